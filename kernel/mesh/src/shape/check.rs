//! What keeps a surface from being a printable solid.

use rayon::prelude::*;

use crate::boolean::solid::inside_out;
use crate::intersect::{crossing_faces, self_crossings};
use crate::stitch::segments::segment;
use crate::{Bounds, DVec3, FaceId, Halfedge, Mesh, Placed, Pose, Surface, measure, orient};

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
        return Err(twisted.into_iter().map(|edge| segment(surface, edge)).collect());
    }
    if surface.halfedges().all(|edge| surface.twin(edge).is_some()) {
        let wrong = inside_out(&surface.placed(Pose::IDENTITY));
        surface.edit(|editor| orient::flip(editor, wrong));
    }
    Ok(surface.faces().filter(|&face| surface.corners(face) != before[face.index()]).count())
}

/// Two faces, and a segment that they share.
pub(crate) type Crossing = ([FaceId; 2], [DVec3; 2]);

/// The self-crossings in which any of `faces` has a part. Only the faces near them are tested.
pub(crate) fn crossings_at(mesh: &Mesh, faces: &[FaceId]) -> Vec<Crossing> {
    let mut asked = vec![false; mesh.face_slots()];
    faces.iter().for_each(|face| asked[face.index()] = true);
    let zone = Zone::around(mesh, faces);
    let near: Vec<FaceId> = mesh.par_faces().filter(|&face| zone.meets(Bounds::of(mesh.triangle(face)))).collect();
    let part = Surface::from(crate::extract::extract(mesh, &Pose::IDENTITY, near.iter().copied()));
    let crossings = crossing_faces(&part.placed(Pose::IDENTITY)).into_iter();
    let crossings = crossings.map(|(pair, ends)| (pair.map(|face| near[face.index()]), ends));
    crossings.filter(|(pair, _)| pair.iter().any(|face| asked[face.index()])).collect()
}

/// The cells of a coarse grid that some faces reach into.
struct Zone {
    bounds: Bounds,
    /// For each row along X, a bit for each of its cells.
    rows: Vec<[u64; 64]>,
}

impl Zone {
    fn around(mesh: &Mesh, faces: &[FaceId]) -> Self {
        let boxes = || faces.iter().map(|&face| Bounds::of(mesh.triangle(face)));
        let mut zone = Self { bounds: boxes().fold(Bounds::EMPTY, Bounds::union), rows: vec![[0; 64]; 64] };
        boxes().for_each(|bounds| zone.cells(bounds).for_each(|(y, z, bits)| zone.rows[y][z] |= bits));
        zone
    }

    fn meets(&self, bounds: Bounds) -> bool {
        bounds.overlaps(self.bounds) && self.cells(bounds).any(|(y, z, bits)| self.rows[y][z] & bits != 0)
    }

    fn cells(&self, bounds: Bounds) -> impl Iterator<Item = (usize, usize, u64)> + use<> {
        let scale = 64.0 / self.bounds.half_extents().max_element() / 2.0;
        let [low, high] = [bounds.min, bounds.max]
            .map(|corner| ((corner - self.bounds.min) * scale).to_array().map(|cell| (cell as usize).min(63)));
        let bits = (u64::MAX << low[0]) & (u64::MAX >> (63 - high[0]));
        (low[1]..=high[1]).flat_map(move |y| (low[2]..=high[2]).map(move |z| (y, z, bits)))
    }
}
