//! Sizes and counts of a mesh, and the test of its validity.

use rayon::prelude::*;

use crate::mesh::FaceState;
use crate::{FaceId, Halfedge, Mesh, Pose};

/// The sums and counts of the functions below, from one parallel pass.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Totals {
    pub area: f64,
    pub volume: f64,
    pub borders: usize,
    pub branching_edges: usize,
    pub flipped_edges: usize,
}

impl Totals {
    pub fn of(mesh: &Mesh, pose: &Pose) -> Self {
        // Runs of a fixed length, added in order, round alike on every machine.
        const RUN: usize = 8192;
        let Some(apex) = mesh.faces().next().map(|face| mesh.triangle(face)[0]) else { return Self::default() };
        let run = |run: usize| {
            let mut totals = Self::default();
            let faces = (RUN * run..mesh.face_slots().min(RUN * (run + 1))).map(|face| FaceId(face as u32));
            let faces = faces.filter(|&face| mesh.contains(face));
            for face in faces.clone() {
                let [a, b, c] = mesh.triangle(face);
                let normal = (pose.matrix3 * (b - a)).cross(pose.matrix3 * (c - a));
                totals.area += normal.length();
                totals.volume += (pose.matrix3 * (a - apex)).dot(normal);
            }
            for face in faces {
                for halfedge in face.halfedges() {
                    match mesh.twin(halfedge) {
                        Some(twin) => {
                            totals.flipped_edges +=
                                usize::from((mesh.start(twin) == mesh.start(halfedge)) & (halfedge < twin))
                        }
                        None if mesh.is_border(halfedge) => totals.borders += 1,
                        None => totals.branching_edges += usize::from(leads_branching_edge(mesh, halfedge)),
                    }
                }
            }
            totals
        };
        let runs: Vec<Self> = (0..mesh.face_slots().div_ceil(RUN)).into_par_iter().map(run).collect();
        let sum = runs.into_iter().fold(Self::default(), Self::plus);
        Self { area: sum.area / 2.0, volume: sum.volume / 6.0, ..sum }
    }

    /// Whether every edge has two faces that agree about the front.
    pub(crate) fn is_closed(&self) -> bool {
        self.borders + self.branching_edges + self.flipped_edges == 0
    }

    pub fn plus(self, other: Self) -> Self {
        Self {
            area: self.area + other.area,
            volume: self.volume + other.volume,
            borders: self.borders + other.borders,
            branching_edges: self.branching_edges + other.branching_edges,
            flipped_edges: self.flipped_edges + other.flipped_edges,
        }
    }
}

pub fn area(mesh: &Mesh, pose: &Pose) -> f64 {
    area_of(mesh, pose, mesh.faces())
}

pub fn selected_area(mesh: &Mesh, pose: &Pose) -> f64 {
    // Runs of a fixed length, added in order, round alike on every machine. Most hold nothing selected.
    const RUN: usize = 1024;
    let run = |(run, states): (usize, &[FaceState])| {
        let any = states.iter().fold(false, |any, &state| any | (state == FaceState::Selected));
        let faces = (RUN * run..).zip(if any { states } else { &[] });
        area_of(mesh, pose, faces.filter(|face| *face.1 == FaceState::Selected).map(|face| FaceId(face.0 as u32)))
    };
    mesh.states.par_chunks(RUN).enumerate().map(run).collect::<Vec<f64>>().into_iter().fold(0.0, |sum, area| sum + area)
}

pub(crate) fn area_of(mesh: &Mesh, pose: &Pose, faces: impl IntoIterator<Item = FaceId>) -> f64 {
    let area = |face| {
        let [a, b, c] = mesh.triangle(face);
        (pose.matrix3 * (b - a)).cross(pose.matrix3 * (c - a)).length() / 2.0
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
    mesh.halfedges().filter(|&halfedge| leads_branching_edge(mesh, halfedge))
}

#[inline]
fn leads_branching_edge(mesh: &Mesh, halfedge: Halfedge) -> bool {
    mesh.is_branching(halfedge) && mesh.ring(halfedge).all(|other| other <= halfedge)
}

/// One halfedge for each edge whose two faces disagree about which side is the front.
pub fn flipped_edges(mesh: &Mesh) -> impl Iterator<Item = Halfedge> {
    mesh.halfedges().filter(|&h| mesh.twin(h).is_some_and(|twin| h < twin && mesh.start(h) == mesh.start(twin)))
}

/// The number of parts that share no edge.
pub fn components(mesh: &Mesh) -> usize {
    let mut seen = vec![false; mesh.face_slots()];
    // Breadth first: the faces that wait do not depend on each other, so the processor fetches many at once.
    let mut waiting = std::collections::VecDeque::new();
    let mut count = 0;
    for seed in mesh.faces() {
        if std::mem::replace(&mut seen[seed.index()], true) {
            continue;
        }
        count += 1;
        waiting.push_back(seed);
        while let Some(face) = waiting.pop_front() {
            for halfedge in face.halfedges() {
                let neighbour = mesh.rings[halfedge.index()].face();
                if !std::mem::replace(&mut seen[neighbour.index()], true) {
                    waiting.push_back(neighbour);
                }
            }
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
