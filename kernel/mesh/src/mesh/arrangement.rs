//! Storing neighbours next to each other, whatever order a file had them in.
//!
//! Work on a large mesh mostly waits for memory, and waits far less when nearby faces share cache lines. The file's own
//! order is remembered, so that the mesh is written back as it came.

use std::sync::Arc;

use rayon::prelude::*;

use super::roomy;
use crate::index::spatial_order;
use crate::{FaceId, Halfedge, Mesh, VertexId};

/// A smaller mesh fits in the processor's caches.
const LEAST_FACES: usize = 1 << 15;

/// Where each face and vertex of the file went.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Arrangement {
    faces: Vec<FaceId>,
    vertices: Vec<VertexId>,
}

impl Mesh {
    /// The same mesh with other ids, which is quicker to search and to edit.
    pub fn arranged(mut self) -> Self {
        if self.face_slots() < LEAST_FACES || self.arranged_faces() > 0 {
            return self;
        }
        let order = spatial_order(&self, 0);
        self.corners = gather(&order, |face| self.corners(*face));
        self.states = gather(&order, |face| self.states[face.index()]);
        let (faces, (vertices, vertex_order)) = rayon::join(|| places(&order), || self.vertices_by_first_use());
        self.colours = self.colours_of(vertex_order.iter().copied(), order.iter().copied());
        self.positions = gather(&vertex_order, |vertex| self.position(*vertex));
        self.corners.as_flattened_mut().par_iter_mut().for_each(|vertex| *vertex = vertices[vertex.index()]);
        let moved = |halfedge: Halfedge| faces[halfedge.face().index()].halfedges()[halfedge.side()];
        let ring = |halfedge: Halfedge| moved(self.rings[halfedge.index()]);
        self.rings = gather(&order, |face| face.halfedges().map(ring)).into_flattened();
        self.seams = gather(&order, |face| face.halfedges().map(|halfedge| self.seam(halfedge))).into_flattened();
        Self { arrangement: Arc::new(Arrangement { faces, vertices }), ..self }
    }

    /// The faces that came from a file in its order, and then the later ones.
    pub fn faces_as_filed(&self) -> impl Iterator<Item = FaceId> {
        let later = (self.arranged_faces() as u32..self.face_slots() as u32).map(FaceId);
        self.arrangement.faces.iter().copied().chain(later).filter(|&face| self.contains(face))
    }

    pub(super) fn vertices_as_filed(&self) -> impl Iterator<Item = VertexId> {
        let filed = &self.arrangement.vertices;
        filed.iter().copied().chain((filed.len() as u32..self.vertex_slots() as u32).map(VertexId))
    }

    /// How many of the first faces are in [`spatial_order`].
    #[inline]
    pub(crate) fn arranged_faces(&self) -> usize {
        self.arrangement.faces.len()
    }

    /// The place of each vertex in that order, and the order.
    fn vertices_by_first_use(&self) -> (Vec<VertexId>, Vec<VertexId>) {
        const UNUSED: VertexId = VertexId(u32::MAX);
        let (mut places, mut order) = (vec![UNUSED; self.vertex_slots()], Vec::with_capacity(self.vertex_slots()));
        for vertex in self.corners.as_flattened().iter().copied().chain(self.vertices()) {
            if places[vertex.index()] == UNUSED {
                places[vertex.index()] = VertexId(order.len() as u32);
                order.push(vertex);
            }
        }
        (places, order)
    }
}

fn places(order: &[FaceId]) -> Vec<FaceId> {
    let mut places = vec![FaceId(0); order.len()];
    order.iter().zip(0..).for_each(|(face, place)| places[face.index()] = FaceId(place));
    places
}

fn gather<Id: Sync, T: Send>(order: &[Id], entry: impl Fn(&Id) -> T + Sync + Send) -> Vec<T> {
    let mut array = roomy(order.len());
    array.par_extend(order.par_iter().map(entry));
    array
}
