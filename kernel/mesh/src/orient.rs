//! Making the faces of a mesh agree about which side is the front.

use crate::measure::volume_of;
use crate::{Editor, FaceId, Halfedge, Mesh};

/// Turns faces over until neighbours agree. A closed part that had to be mended then faces outward, and an open one
/// the way most of its area did. Parts that already agree are left alone.
///
/// Returns the edges that still disagree, which only a one-sided surface such as a Möbius strip has.
pub fn orient(editor: &mut Editor) -> Vec<Halfedge> {
    let wrong: Vec<FaceId> = parts(editor).iter().flat_map(|part| part.wrong_faces(editor)).collect();
    flip(editor, wrong);
    crate::measure::flipped_edges(editor).collect()
}

/// Turns the given faces over.
pub fn flip(editor: &mut Editor, faces: impl IntoIterator<Item = FaceId>) {
    for face in faces {
        let [a, b, c] = editor.corners(face);
        let [ab, bc, ca] = face.halfedges().map(|halfedge| editor.seam(halfedge));
        editor.set_face(face, [a, c, b], [ca, bc, ab]);
    }
    editor.relink();
}

impl Mesh {
    /// Turns every face over, far faster than [`flip`].
    pub fn reverse(&mut self) {
        self.corners.iter_mut().for_each(|corners| corners.swap(1, 2));
        self.seams.chunks_exact_mut(3).for_each(|seams| seams.swap(0, 2));
        self.rings.chunks_exact_mut(3).for_each(|rings| rings.swap(0, 2));
        self.rings.iter_mut().for_each(|ring| *ring = ring.face().halfedges()[2 - ring.side()]);
    }
}

/// Faces that ordinary edges connect, sorted by whether they agree with the first.
pub(crate) struct Part {
    pub camps: [Vec<FaceId>; 2],
    closed: bool,
}

impl Part {
    fn wrong_faces(&self, mesh: &Mesh) -> Vec<FaceId> {
        if self.camps[1].is_empty() {
            return Vec::new();
        }
        let apex = self.camps[0][0];
        let weight = |camp: &[FaceId]| match self.closed {
            // Leading with one face, which adds nothing to the sum, gives both camps the same apex.
            true => volume_of(mesh, std::iter::once(apex).chain(camp.iter().copied())),
            false => camp.iter().map(|&face| mesh.area_vector(face).length()).sum(),
        };
        self.camps[usize::from(weight(&self.camps[0]) >= weight(&self.camps[1]))].clone()
    }
}

pub(crate) fn parts(mesh: &Mesh) -> Vec<Part> {
    let mut seen = vec![false; mesh.face_slots()];
    let mut parts = Vec::new();
    for seed in mesh.faces() {
        if std::mem::replace(&mut seen[seed.index()], true) {
            continue;
        }
        let mut part = Part { camps: Default::default(), closed: true };
        let mut stack = vec![(seed, false)];
        while let Some((face, opposed)) = stack.pop() {
            part.camps[usize::from(opposed)].push(face);
            for halfedge in face.halfedges() {
                match mesh.twin(halfedge) {
                    None => part.closed = false,
                    Some(twin) if std::mem::replace(&mut seen[twin.face().index()], true) => {}
                    Some(twin) => stack.push((twin.face(), opposed != (mesh.start(twin) == mesh.start(halfedge)))),
                }
            }
        }
        parts.push(part);
    }
    parts
}
