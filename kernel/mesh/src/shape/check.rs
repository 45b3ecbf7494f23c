//! What keeps a surface from being a printable solid.

use rayon::prelude::*;

use crate::boolean::solid::inside_out;
use crate::intersect::self_crossings;
use crate::{DVec3, Halfedge, Placed, Pose, Surface, measure, orient};

/// Places in world coordinates.
#[derive(Debug, Default, PartialEq)]
pub struct Faults {
    pub borders: Vec<[DVec3; 2]>,
    /// Edges with more than two faces.
    pub branching: Vec<[DVec3; 2]>,
    /// Vertices in which separate fans of faces meet.
    pub pinches: Vec<DVec3>,
    /// Edges whose two faces disagree about which side is the front.
    pub flipped: Vec<[DVec3; 2]>,
    pub crossings: Vec<[DVec3; 2]>,
}

pub fn check(placed: &Placed) -> Faults {
    let mesh = placed.mesh();
    let (mut valences, mut some_corner) = (vec![0; mesh.vertex_slots()], vec![None; mesh.vertex_slots()]);
    for out in mesh.halfedges() {
        valences[mesh.start(out).index()] += 1;
        some_corner[mesh.start(out).index()] = Some(out);
    }
    let branching: Vec<Halfedge> = measure::branching_edges(mesh).collect();
    branching.iter().flat_map(|&edge| mesh.ends(edge)).for_each(|end| some_corner[end.index()] = None);
    let pinched = |&out: &Halfedge| mesh.fan(out).count() != valences[mesh.start(out).index()];
    Faults {
        borders: measure::borders(mesh).map(|edge| placed.segment(edge)).collect(),
        branching: branching.into_iter().map(|edge| placed.segment(edge)).collect(),
        pinches: some_corner.into_par_iter().flatten().filter(pinched).map(|out| placed.segment(out)[0]).collect(),
        flipped: measure::flipped_edges(mesh).map(|edge| placed.segment(edge)).collect(),
        // In its own coordinates the mesh is not rounded again, which could fold a sliver.
        crossings: (self_crossings(&placed.surface.placed(Pose::IDENTITY)).into_iter())
            .map(|ends| ends.map(|end| placed.pose.transform_point3(end)))
            .collect(),
    }
}

/// Makes the faces agree, and a closed surface face outward apart from its cavities. Returns how many faces it
/// turned over, or the edges at which a one-sided surface cannot agree.
pub fn face_outward(surface: &mut Surface) -> Result<usize, Vec<[DVec3; 2]>> {
    let before = surface.corners.clone();
    let twisted = surface.edit(orient::orient);
    if !twisted.is_empty() {
        return Err(twisted.into_iter().map(|edge| surface.segment(edge)).collect());
    }
    if surface.halfedges().all(|edge| surface.twin(edge).is_some()) {
        let wrong = inside_out(&surface.placed(Pose::IDENTITY));
        surface.edit(|editor| orient::flip(editor, wrong));
    }
    Ok(surface.faces().filter(|&face| surface.corners(face) != before[face.index()]).count())
}
