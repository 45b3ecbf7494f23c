//! Local edits to a mesh, recorded so that they can be taken back and made again.

use std::mem::{replace, swap, take};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use rayon::prelude::*;

use crate::mesh::{FaceState, Tally};
use crate::{Colour, DVec3, FaceId, Halfedge, Mesh, Seam, VertexId};

/// The overwritten and the appended entries of one array.
#[derive(Clone, Debug)]
pub(crate) struct Log<T> {
    pub length: usize,
    pub overwritten: Vec<(u32, T)>,
    /// Filled only while the edit is undone.
    appended: Vec<T>,
}

impl<T: Copy + PartialEq> Log<T> {
    fn new(array: &[T]) -> Self {
        Self { length: array.len(), overwritten: Vec::new(), appended: Vec::new() }
    }

    fn set(&mut self, array: &mut [T], index: usize, value: T) {
        if index < self.length && array[index] != value {
            self.overwritten.push((index as u32, array[index]));
        }
        array[index] = value;
    }

    fn is_void(&self, array: &[T]) -> bool {
        array.len() == self.length && self.overwritten.is_empty()
    }

    fn undo(&mut self, array: &mut Vec<T>) {
        self.overwritten.iter_mut().rev().for_each(|(index, value)| swap(&mut array[*index as usize], value));
        self.appended = array.drain(self.length..).collect();
    }

    fn redo(&mut self, array: &mut Vec<T>) {
        array.extend(take(&mut self.appended));
        self.overwritten.iter_mut().for_each(|(index, value)| swap(&mut array[*index as usize], value));
    }
}

impl Log<Colour> {
    #[inline]
    fn paint(&mut self, array: &mut Vec<Colour>, index: usize, colour: Colour) {
        if colour.is_some() {
            array.resize(array.len().max(index + 1), None);
            self.set(array, index, colour);
        }
    }
}

/// What one edit changed. Its size follows the edit, not the mesh.
#[derive(Clone, Debug)]
pub struct Delta {
    pub(crate) positions: Log<DVec3>,
    pub(crate) corners: Log<[VertexId; 3]>,
    pub(crate) rings: Log<Halfedge>,
    pub(crate) seams: Log<Seam>,
    pub(crate) states: Log<FaceState>,
    vertex_colours: Log<Colour>,
    face_colours: Log<Colour>,
    tally: Tally,
}

impl Delta {
    /// Whether the edit left `mesh`, to which it was just made, as it was.
    pub(crate) fn changed_nothing(&self, mesh: &Mesh) -> bool {
        self.positions.is_void(&mesh.positions)
            && self.corners.is_void(&mesh.corners)
            && self.rings.is_void(&mesh.rings)
            && self.seams.is_void(&mesh.seams)
            && self.states.is_void(&mesh.states)
    }

    pub(crate) fn undo(&mut self, mesh: &mut Mesh) {
        self.positions.undo(&mut mesh.positions);
        self.corners.undo(&mut mesh.corners);
        self.rings.undo(&mut mesh.rings);
        self.seams.undo(&mut mesh.seams);
        self.states.undo(&mut mesh.states);
        self.vertex_colours.undo(&mut mesh.colours.vertices);
        self.face_colours.undo(&mut mesh.colours.faces);
        swap(&mut self.tally, &mut mesh.tally);
    }

    pub(crate) fn redo(&mut self, mesh: &mut Mesh) {
        self.positions.redo(&mut mesh.positions);
        self.corners.redo(&mut mesh.corners);
        self.rings.redo(&mut mesh.rings);
        self.seams.redo(&mut mesh.seams);
        self.states.redo(&mut mesh.states);
        self.vertex_colours.redo(&mut mesh.colours.vertices);
        self.face_colours.redo(&mut mesh.colours.faces);
        swap(&mut self.tally, &mut mesh.tally);
    }
}

/// Changes a mesh and records the change. It reads like the mesh itself.
///
/// After faces were added, changed or removed, adjacency near them is stale until `relink`, which also runs
/// when the edit ends.
pub struct Editor<'a> {
    mesh: &'a mut Mesh,
    delta: Delta,
    /// Those of the first `linked` halfedges that wait for [`Self::relink`]. All later ones do.
    unlinked: Vec<Halfedge>,
    linked: usize,
    /// How many of the new faces were cut from others.
    pub(crate) parts: usize,
}

impl Mesh {
    /// Edits a mesh that no document holds, so that nothing needs undoing.
    pub fn edit<R>(&mut self, change: impl FnOnce(&mut Editor) -> R) -> R {
        Editor::record(self, change).0
    }
}

impl std::ops::Deref for Editor<'_> {
    type Target = Mesh;

    fn deref(&self) -> &Mesh {
        self.mesh
    }
}

impl Editor<'_> {
    pub(crate) fn record<R>(mesh: &mut Mesh, change: impl FnOnce(&mut Editor) -> R) -> (R, Delta) {
        let delta = Delta {
            positions: Log::new(&mesh.positions),
            corners: Log::new(&mesh.corners),
            rings: Log::new(&mesh.rings),
            seams: Log::new(&mesh.seams),
            states: Log::new(&mesh.states),
            vertex_colours: Log::new(&mesh.colours.vertices),
            face_colours: Log::new(&mesh.colours.faces),
            tally: mesh.tally,
        };
        let mut editor = Editor { parts: 0, linked: mesh.rings.len(), mesh, delta, unlinked: Vec::new() };
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            let result = change(&mut editor);
            editor.relink();
            editor.spread_colours((editor.delta.corners.length, editor.delta.positions.length));
            result
        }));
        match outcome {
            Ok(result) => (result, editor.delta),
            // Even a fault in the program must not leave the user's mesh half edited.
            Err(panic) => {
                editor.delta.undo(editor.mesh);
                resume_unwind(panic)
            }
        }
    }

    pub(crate) fn add_vertex(&mut self, position: DVec3) -> VertexId {
        self.mesh.positions.push(position);
        VertexId(self.mesh.positions.len() as u32 - 1)
    }

    pub(crate) fn move_vertex(&mut self, vertex: VertexId, position: DVec3) {
        self.delta.positions.set(&mut self.mesh.positions, vertex.index(), position);
    }

    /// Adds an unselected face. It joins other new or changed faces, their former neighbours, and whatever was
    /// passed to [`Self::attach`].
    pub(crate) fn add_face(&mut self, corners: [VertexId; 3]) -> FaceId {
        let face = FaceId(self.mesh.corners.len() as u32);
        self.mesh.corners.push(corners);
        self.mesh.rings.extend(face.halfedges());
        self.mesh.seams.extend([Seam::NONE; 3]);
        self.mesh.states.push(FaceState::Plain);
        self.mesh.tally.faces += 1;
        face
    }

    /// Gives a face other corners and new seams. It also takes on the seams of the neighbours that it joins.
    pub(crate) fn set_face(&mut self, face: FaceId, corners: [VertexId; 3], seams: [Seam; 3]) {
        self.delta.corners.set(&mut self.mesh.corners, face.index(), corners);
        for (halfedge, seam) in face.halfedges().into_iter().zip(seams) {
            self.attach(halfedge);
            self.delta.seams.set(&mut self.mesh.seams, halfedge.index(), seam);
        }
    }

    /// Makes `halfedge` start at another vertex. The face keeps its seams.
    pub(crate) fn set_corner(&mut self, halfedge: Halfedge, vertex: VertexId) {
        let face = halfedge.face();
        let mut corners = self.corners(face);
        corners[halfedge.side()] = vertex;
        self.set_face(face, corners, face.halfedges().map(|halfedge| self.seam(halfedge)));
    }

    pub(crate) fn remove_face(&mut self, face: FaceId) {
        face.halfedges().into_iter().for_each(|halfedge| self.attach(halfedge));
        self.set_state(face, FaceState::Removed);
    }

    /// Offers an edge of an untouched face, usually a border, for new faces to join.
    pub(crate) fn attach(&mut self, halfedge: Halfedge) {
        if halfedge.index() < self.linked {
            self.unlinked.extend(self.mesh.ring(halfedge));
        }
    }

    #[inline]
    pub fn select(&mut self, face: FaceId, selected: bool) {
        self.set_state(face, if selected { FaceState::Selected } else { FaceState::Plain });
    }

    pub(crate) fn colour_vertex(&mut self, vertex: VertexId, colour: Colour) {
        self.delta.vertex_colours.paint(&mut self.mesh.colours.vertices, vertex.index(), colour);
    }

    pub(crate) fn colour_face(&mut self, face: FaceId, colour: Colour) {
        self.delta.face_colours.paint(&mut self.mesh.colours.faces, face.index(), colour);
    }

    /// Marks the edge, on all of its faces.
    pub fn set_seam(&mut self, halfedge: Halfedge, seam: Seam) {
        let mut at = halfedge;
        loop {
            self.delta.seams.set(&mut self.mesh.seams, at.index(), seam);
            at = self.mesh.rings[at.index()];
            if at == halfedge {
                break;
            }
        }
    }

    /// Brings adjacency up to date.
    pub(crate) fn relink(&mut self) {
        let mut unlinked = take(&mut self.unlinked);
        unlinked.sort_unstable();
        unlinked.dedup();
        unlinked.extend((replace(&mut self.linked, self.mesh.rings.len()) as u32..self.linked as u32).map(Halfedge));
        let mut keyed: Vec<(u64, Halfedge)> = Vec::with_capacity(unlinked.len());
        for halfedge in unlinked {
            let [lower, upper] = self.mesh.edge(halfedge);
            if lower != upper && self.mesh.contains(halfedge.face()) {
                keyed.push((u64::from(lower.0) << 32 | u64::from(upper.0), halfedge));
            } else {
                self.delta.rings.set(&mut self.mesh.rings, halfedge.index(), halfedge);
            }
        }
        keyed.par_sort_unstable_by_key(|&(edge, _)| edge);
        for ring in keyed.chunk_by(|a, b| a.0 == b.0) {
            let seam = ring.iter().fold(Seam::NONE, |seam, &(_, halfedge)| seam.with(self.mesh.seam(halfedge)));
            let mut previous = ring[ring.len() - 1].1;
            for &(_, halfedge) in ring {
                self.delta.rings.set(&mut self.mesh.rings, previous.index(), halfedge);
                self.delta.seams.set(&mut self.mesh.seams, halfedge.index(), seam);
                previous = halfedge;
            }
        }
    }

    #[inline]
    fn set_state(&mut self, face: FaceId, state: FaceState) {
        let old = self.mesh.states[face.index()];
        if old != FaceState::Removed {
            let tally = &mut self.mesh.tally;
            tally.faces -= usize::from(state == FaceState::Removed);
            tally.selected += usize::from(state == FaceState::Selected);
            tally.selected -= usize::from(old == FaceState::Selected);
            self.delta.states.set(&mut self.mesh.states, face.index(), state);
        }
    }
}
