//! Sizes and counts of a mesh, and the test of its validity.

use crate::mesh::area_vector;
use crate::{FaceId, Halfedge, Mesh, Pose};

pub fn area(mesh: &Mesh, pose: &Pose) -> f64 {
    area_of(mesh, pose, mesh.faces())
}

pub fn area_of(mesh: &Mesh, pose: &Pose, faces: impl IntoIterator<Item = FaceId>) -> f64 {
    let area = |face| {
        let [a, b, c] = mesh.triangle(face);
        area_vector([a - a, pose.matrix3 * (b - a), pose.matrix3 * (c - a)]).length()
    };
    faces.into_iter().map(area).fold(0.0, |sum, area| sum + area)
}

/// Positive for a closed surface that faces outward. It means nothing for an open one.
pub fn volume(mesh: &Mesh, pose: &Pose) -> f64 {
    volume_of(mesh, mesh.faces()) * pose.matrix3.determinant()
}

pub(crate) fn volume_of(mesh: &Mesh, faces: impl IntoIterator<Item = FaceId>) -> f64 {
    let mut faces = faces.into_iter().peekable();
    // An apex on the surface keeps the terms small, also far from the origin.
    let Some(apex) = faces.peek().map(|&face| mesh.triangle(face)[0]) else { return 0.0 };
    faces.map(|face| (mesh.triangle(face)[0] - apex).dot(mesh.area_vector(face))).sum::<f64>() / 3.0
}

/// The edges with exactly one face.
pub fn borders(mesh: &Mesh) -> impl Iterator<Item = Halfedge> {
    mesh.halfedges().filter(|&halfedge| mesh.is_border(halfedge))
}

/// One halfedge for each edge with more than two faces.
pub fn branching_edges(mesh: &Mesh) -> impl Iterator<Item = Halfedge> {
    mesh.halfedges().filter(|&halfedge| mesh.is_branching(halfedge) && mesh.ring(halfedge).min() == Some(halfedge))
}

/// One halfedge for each edge whose two faces disagree about which side is the front.
pub fn flipped_edges(mesh: &Mesh) -> impl Iterator<Item = Halfedge> {
    mesh.halfedges().filter(|&h| mesh.twin(h).is_some_and(|twin| h < twin && mesh.start(h) == mesh.start(twin)))
}

/// The number of parts that share no edge.
pub fn components(mesh: &Mesh) -> usize {
    let mut seen = vec![false; mesh.face_slots()];
    let mut stack = Vec::new();
    let mut count = 0;
    for seed in mesh.faces() {
        if std::mem::replace(&mut seen[seed.index()], true) {
            continue;
        }
        count += 1;
        stack.push(seed);
        while let Some(face) = stack.pop() {
            let neighbours = face.halfedges().map(|halfedge| mesh.rings[halfedge.index()].face());
            stack.extend(neighbours.into_iter().filter(|face| !std::mem::replace(&mut seen[face.index()], true)));
        }
    }
    count
}

/// The first reason why a mesh is not a consistently oriented manifold.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Invalid {
    #[error("{0:?} has a corner twice, or one that is not finite")]
    Face(FaceId),
    #[error("{0:?} is not linked to the other faces on its edge")]
    Adjacency(Halfedge),
    #[error("{0:?} is on an edge with more than two faces")]
    Branching(Halfedge),
    #[error("the two faces on {0:?} face opposite ways")]
    Flipped(Halfedge),
    #[error("separate fans of faces meet at the start of {0:?}")]
    Pinched(Halfedge),
}

/// Checks that the mesh is an oriented manifold, with or without borders, and that its adjacency is true.
pub fn validate(mesh: &Mesh) -> Result<(), Invalid> {
    let refuse = |found: Option<Halfedge>, reason: fn(Halfedge) -> Invalid| found.map(reason).map_or(Ok(()), Err);
    let sound =
        |[a, b, c]: [_; 3]| a != b && b != c && c != a && [a, b, c].iter().all(|&v| mesh.position(v).is_finite());
    if let Some(face) = mesh.faces().find(|&face| !sound(mesh.corners(face))) {
        return Err(Invalid::Face(face));
    }
    let mut by_edge: Vec<Halfedge> = mesh.halfedges().collect();
    by_edge.sort_by_cached_key(|&halfedge| mesh.edge(halfedge));
    let linked = |edge: &[Halfedge]| {
        mesh.ring(edge[0]).take(edge.len() + 1).count() == edge.len()
            && mesh.ring(edge[0]).all(|h| edge.contains(&h) && mesh.seam(h) == mesh.seam(edge[0]))
    };
    let mut edges = by_edge.chunk_by(|&a, &b| mesh.edge(a) == mesh.edge(b));
    refuse(edges.find(|edge| !linked(edge)).map(|edge| edge[0]), Invalid::Adjacency)?;
    refuse(branching_edges(mesh).next(), Invalid::Branching)?;
    refuse(flipped_edges(mesh).next(), Invalid::Flipped)?;
    let mut valence = vec![0; mesh.vertex_slots()];
    mesh.halfedges().for_each(|halfedge| valence[mesh.start(halfedge).index()] += 1);
    let pinched = mesh.halfedges().find(|&halfedge| {
        let valence = std::mem::take(&mut valence[mesh.start(halfedge).index()]);
        valence > 0 && mesh.fan(halfedge).count() != valence
    });
    refuse(pinched, Invalid::Pinched)
}
