//! The mesh: positions, faces, edge adjacency and marks in flat arrays.

mod arrangement;
mod colours;

use std::sync::Arc;

use rayon::prelude::*;

use crate::geometry::area_vector;
use crate::rings::link_rings;
use crate::{Bounds, DVec3, FaceId, Halfedge, Pose, Seam, VertexId};
pub use colours::{Colour, Colours};

/// Triangles as a file or an edit left them: holes, flipped faces and non-manifold edges are all allowed.
///
/// The halfedges on one edge form a ring: one on a border, two on an ordinary edge, more where sheets branch.
/// A removed face keeps its slot, so that ids stay valid across edits and their undoing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    pub(crate) positions: Vec<DVec3>,
    pub(crate) corners: Vec<[VertexId; 3]>,
    pub(crate) rings: Vec<Halfedge>,
    pub(crate) seams: Vec<Seam>,
    pub(crate) states: Vec<FaceState>,
    pub(crate) tally: Tally,
    pub(crate) colours: Colours,
    arrangement: Arc<arrangement::Arrangement>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FaceState {
    Plain,
    Selected,
    Removed,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tally {
    pub faces: usize,
    pub selected: usize,
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum BadMesh {
    #[error("triangle {triangle} uses vertex {vertex}, but there are only {vertices} vertices")]
    MissingVertex { triangle: usize, vertex: u32, vertices: usize },
    #[error("vertex {0} has a coordinate that is not a number between -1e50 and 1e50")]
    OutOfRange(usize),
    #[error("there are more than {} triangles or vertices", Mesh::MOST_FACES)]
    TooLarge,
}

impl Mesh {
    /// Keeps halfedge ids well inside 32 bits.
    pub const MOST_FACES: usize = 500_000_000;
    /// Keeps the products that the predicates form finite.
    pub const FARTHEST: f64 = 1e50;

    pub fn new(positions: Vec<[f64; 3]>, triangles: Vec<[u32; 3]>) -> Result<Self, BadMesh> {
        let vertices = positions.len();
        if triangles.len().max(vertices) > Self::MOST_FACES {
            return Err(BadMesh::TooLarge);
        }
        if let Some(vertex) = positions.iter().position(|p| !p.iter().all(|x| x.abs() <= Self::FARTHEST)) {
            return Err(BadMesh::OutOfRange(vertex));
        }
        if let Some(at) = triangles.as_flattened().iter().position(|&vertex| vertex as usize >= vertices) {
            return Err(BadMesh::MissingVertex { triangle: at / 3, vertex: triangles[at / 3][at % 3], vertices });
        }
        Ok(Self::from_faces(
            positions.into_iter().map(DVec3::from_array).collect(),
            triangles.into_iter().map(|[a, b, c]| [VertexId(a), VertexId(b), VertexId(c)]).collect(),
        ))
    }

    pub(crate) fn from_faces(positions: Vec<DVec3>, corners: Vec<[VertexId; 3]>) -> Self {
        let rings = link_rings(positions.len(), &corners);
        Self::from_linked(positions, corners, rings)
    }

    pub(crate) fn from_linked(positions: Vec<DVec3>, corners: Vec<[VertexId; 3]>, rings: Vec<Halfedge>) -> Self {
        let faces = corners.len();
        Self {
            positions,
            corners,
            rings,
            seams: vec![Seam::NONE; 3 * faces],
            states: vec![FaceState::Plain; faces],
            tally: Tally { faces, selected: 0 },
            colours: Colours::default(),
            arrangement: Arc::default(),
        }
    }

    /// Positions and triangles for a file, as [`Self::faces_as_filed`] lists them, without unused vertices.
    pub fn to_arrays(&self, pose: &Pose) -> (Vec<[f64; 3]>, Vec<[u32; 3]>) {
        let used = self.used_vertices();
        let mut positions = Vec::with_capacity(used.len());
        let mut renumbered = vec![0; used.len()];
        for vertex in self.vertices_as_filed().filter(|vertex| used[vertex.index()]) {
            renumbered[vertex.index()] = positions.len() as u32;
            let position = self.position(vertex);
            // Multiplying by the identity would lose the sign of a zero.
            positions.push(if *pose == Pose::IDENTITY { position } else { pose.transform_point3(position) }.to_array());
        }
        let mut triangles = Vec::with_capacity(self.face_count());
        triangles.extend(self.faces_as_filed().map(|face| self.corners(face).map(|vertex| renumbered[vertex.index()])));
        (positions, triangles)
    }

    pub(crate) fn used_vertices(&self) -> Vec<bool> {
        let mut used = vec![false; self.positions.len()];
        for face in self.faces() {
            self.corners[face.index()].iter().for_each(|vertex| used[vertex.index()] = true);
        }
        used
    }

    /// Counts the vertices that faces use, which takes a pass over the mesh.
    pub fn vertex_count(&self) -> usize {
        self.used_vertices().into_iter().filter(|&used| used).count()
    }

    pub fn face_count(&self) -> usize {
        self.tally.faces
    }

    pub fn selected_count(&self) -> usize {
        self.tally.selected
    }

    /// The length of an array indexed by [`FaceId::index`].
    pub fn face_slots(&self) -> usize {
        self.corners.len()
    }

    /// The length of an array indexed by [`VertexId::index`].
    pub(crate) fn vertex_slots(&self) -> usize {
        self.positions.len()
    }

    /// Every vertex, also those that no face uses any more.
    pub fn vertices(&self) -> impl Iterator<Item = VertexId> + use<> {
        (0..self.positions.len() as u32).map(VertexId)
    }

    pub fn faces(&self) -> impl Iterator<Item = FaceId> + Clone {
        (0..self.corners.len() as u32).map(FaceId).filter(|&face| self.contains(face))
    }

    pub(crate) fn par_faces(&self) -> impl ParallelIterator<Item = FaceId> {
        (0..self.corners.len() as u32)
            .into_par_iter()
            .with_min_len(4096)
            .map(FaceId)
            .filter(|&face| self.contains(face))
    }

    pub fn selected_faces(&self) -> impl Iterator<Item = FaceId> + Clone {
        self.faces().filter(|&face| self.is_selected(face)).take(self.tally.selected)
    }

    pub fn halfedges(&self) -> impl Iterator<Item = Halfedge> + Clone {
        self.faces().flat_map(FaceId::halfedges)
    }

    /// False for a face that was removed.
    #[inline]
    pub fn contains(&self, face: FaceId) -> bool {
        self.states[face.index()] != FaceState::Removed
    }

    #[inline]
    pub fn is_selected(&self, face: FaceId) -> bool {
        self.states[face.index()] == FaceState::Selected
    }

    #[inline]
    pub fn seam(&self, halfedge: Halfedge) -> Seam {
        self.seams[halfedge.index()]
    }

    #[inline]
    pub fn position(&self, vertex: VertexId) -> DVec3 {
        self.positions[vertex.index()]
    }

    #[inline]
    pub fn corners(&self, face: FaceId) -> [VertexId; 3] {
        self.corners[face.index()]
    }

    #[inline]
    pub fn triangle(&self, face: FaceId) -> [DVec3; 3] {
        // Spelt out, because the compiler leaves `map` on an array as a call.
        let [a, b, c] = self.corners(face);
        [self.position(a), self.position(b), self.position(c)]
    }

    /// The face's normal, as long as the face's area.
    #[inline]
    pub fn area_vector(&self, face: FaceId) -> DVec3 {
        area_vector(self.triangle(face))
    }

    #[inline]
    pub fn start(&self, halfedge: Halfedge) -> VertexId {
        self.corners.as_flattened()[halfedge.index()]
    }

    #[inline]
    pub fn ends(&self, halfedge: Halfedge) -> [VertexId; 2] {
        [self.start(halfedge), self.start(halfedge.next())]
    }

    #[inline]
    pub(crate) fn segment(&self, halfedge: Halfedge) -> [DVec3; 2] {
        self.ends(halfedge).map(|vertex| self.position(vertex))
    }

    #[inline]
    pub(crate) fn edge_length(&self, halfedge: Halfedge) -> f64 {
        let [a, b] = self.segment(halfedge);
        a.distance(b)
    }

    /// The ends in rising order, which is the same for every halfedge of the edge.
    #[inline]
    pub fn edge(&self, halfedge: Halfedge) -> [VertexId; 2] {
        let [a, b] = self.ends(halfedge);
        [a.min(b), a.max(b)]
    }

    /// Every halfedge on the same edge, starting with this one.
    pub fn ring(&self, halfedge: Halfedge) -> impl Iterator<Item = Halfedge> {
        std::iter::successors(Some(halfedge), move |at| Some(self.rings[at.index()]).filter(|&next| next != halfedge))
    }

    /// The other halfedge of an edge with exactly two faces. It runs the same way if one of the faces is flipped.
    #[inline]
    pub fn twin(&self, halfedge: Halfedge) -> Option<Halfedge> {
        let other = self.rings[halfedge.index()];
        (other != halfedge && self.rings[other.index()] == halfedge).then_some(other)
    }

    /// Whether this face is the only one on the edge.
    #[inline]
    pub fn is_border(&self, halfedge: Halfedge) -> bool {
        self.rings[halfedge.index()] == halfedge && self.start(halfedge) != self.start(halfedge.next())
    }

    /// Whether the edge has more than two faces.
    #[inline]
    pub(crate) fn is_branching(&self, halfedge: Halfedge) -> bool {
        self.rings[self.rings[halfedge.index()].index()] != halfedge
    }

    /// The faces round the start of `halfedge` that ordinary edges connect, each as its halfedge out of that vertex.
    pub fn fan(&self, halfedge: Halfedge) -> impl Iterator<Item = Halfedge> {
        let vertex = self.start(halfedge);
        let (mut leave_by, mut other_way) = (Some(halfedge.previous()), Some(halfedge));
        std::iter::once(halfedge).chain(std::iter::from_fn(move || {
            loop {
                let Some(entered) = self.twin(leave_by?) else {
                    leave_by = other_way.take();
                    continue;
                };
                let outgoing = self.start(entered) == vertex;
                let out = if outgoing { entered } else { entered.next() };
                leave_by = Some(if outgoing { entered.previous() } else { out }).filter(|_| out != halfedge);
                return leave_by.and(Some(out));
            }
        }))
    }

    /// The exact box of the faces after `pose` has moved them.
    pub fn bounds(&self, pose: &Pose) -> Bounds {
        let used = self.used_vertices();
        Bounds::of(self.positions.iter().zip(used).filter(|(_, used)| *used).map(|(&p, _)| pose.transform_point3(p)))
    }

    /// A copy with the same ids whose own coordinates are where `pose` puts this one.
    pub fn posed(&self, pose: &Pose) -> Self {
        fn copy<T: Copy>(array: &[T]) -> Vec<T> {
            let mut copy = roomy(array.len());
            copy.extend_from_slice(array);
            copy
        }
        let mut posed = Self {
            positions: copy(&self.positions),
            corners: copy(&self.corners),
            rings: copy(&self.rings),
            seams: copy(&self.seams),
            states: copy(&self.states),
            tally: self.tally,
            colours: self.colours.clone(),
            arrangement: self.arrangement.clone(),
        };
        if *pose != Pose::IDENTITY {
            posed.positions.iter_mut().for_each(|position| *position = pose.transform_point3(*position));
        }
        posed
    }

    /// Lets the first edit add faces without moving the whole mesh in memory.
    pub(crate) fn make_room(&mut self) {
        make_room(&mut self.positions);
        make_room(&mut self.corners);
        make_room(&mut self.rings);
        make_room(&mut self.seams);
        make_room(&mut self.states);
    }

    /// Adds the faces of `other` as a separate part. Its ids grow by this mesh's former slot counts.
    pub fn append(&mut self, other: &Self) {
        let (vertices, halfedges) = (self.positions.len() as u32, self.rings.len() as u32);
        self.colours.append(&other.colours, [self.vertex_slots(), self.face_slots()]);
        let shifted = |&[a, b, c]: &[VertexId; 3]| [a, b, c].map(|vertex| VertexId(vertex.0 + vertices));
        rayon::join(
            || {
                self.positions.extend(&other.positions);
                self.corners.extend(other.corners.iter().map(shifted));
            },
            || {
                self.rings.extend(other.rings.iter().map(|halfedge| Halfedge(halfedge.0 + halfedges)));
                self.seams.extend(&other.seams);
                self.states.extend(&other.states);
            },
        );
        self.tally.faces += other.tally.faces;
        self.tally.selected += other.tally.selected;
    }
}

/// An empty array with room for `length` entries and some more. Room that is never written takes no memory.
pub(crate) fn roomy<T>(length: usize) -> Vec<T> {
    Vec::with_capacity(length + length / 8)
}

pub(crate) fn make_room<T>(array: &mut Vec<T>) {
    if array.capacity() - array.len() < array.len() / 64 {
        array.reserve_exact(array.len() / 8);
    }
}
