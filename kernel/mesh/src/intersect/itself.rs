//! Where a surface meets itself.

use rayon::prelude::*;

use super::candidates::for_pairs;
use super::contacts::{locate, meeting};
use super::pair::{Overlap, coplanar_corners, overlap};
use crate::extract::extract;
use crate::{Bounds, DVec3, FaceId, Mesh, Placed, Pose, Surface, exact};

/// Two faces, and a segment that they share.
pub(crate) type SelfCrossing = ([FaceId; 2], [DVec3; 2]);

/// Where a surface passes through itself or lies on itself. Faces that only touch along their edges do not count.
pub fn self_crossings(placed: &Placed) -> Vec<[DVec3; 2]> {
    crossing_faces(placed).into_iter().map(|(_, segment)| segment).collect()
}

/// [`self_crossings`], each with the two faces that make it.
pub(crate) fn crossing_faces(placed: &Placed) -> Vec<SelfCrossing> {
    let mesh = placed.mesh();
    let segments = for_pairs([placed; 2], true, |pair @ [a, b], found| {
        let shared = mesh.corners(a.face).map(|vertex| mesh.corners(b.face).contains(&vertex));
        if shared.iter().filter(|&&shared| shared).count() > 1 || seen_apart(a.triangle, b.triangle) {
            return;
        }
        let (corners, least) = match overlap([a.triangle, b.triangle]) {
            Overlap::Across(corners) => (corners, 2),
            Overlap::Coplanar => (coplanar_corners([a.triangle, b.triangle]), 3),
            Overlap::Degenerate(_) => return,
        };
        let on_one_side = |own: usize| corners.iter().fold(7, |sides, corner| sides & corner[own].0) != 0;
        if corners.len() >= least && !(on_one_side(0) && on_one_side(1)) {
            let position = |corner| locate([placed; 2], meeting([mesh; 2], pair, corner)).rounded();
            found.extend(corners.windows(2).map(|ends| ([a.face, b.face], [position(ends[0]), position(ends[1])])));
        }
    });
    segments.into_iter().filter(|(_, [a, b])| a.distance(*b) > placed.tolerance.rounding).collect()
}

/// Whether, looking at the first triangle, a side of either has the other outside it. Far quicker than the full test
/// for the neighbours on a smooth surface.
fn seen_apart(a: [DVec3; 3], b: [DVec3; 3]) -> bool {
    let Some((axis, _)) = exact::best_axis(a) else { return true };
    [[a, b], [b, a]].into_iter().any(|[own, other]| {
        let outside = exact::turn(own, axis).reverse();
        let parts = |k: usize| {
            let (from, to) = (own[k], own[(k + 1) % 3]);
            other
                .iter()
                .all(|&corner| corner == from || corner == to || exact::turn([from, to, corner], axis) == outside)
        };
        outside.is_ne() && (0..3).any(parts)
    })
}

/// The self-crossings in which any of `faces` has a part. Only the faces near them are tested.
pub(crate) fn crossings_at(mesh: &Mesh, faces: &[FaceId]) -> Vec<SelfCrossing> {
    let mut asked = vec![false; mesh.face_slots()];
    faces.iter().for_each(|face| asked[face.index()] = true);
    let zone = Zone::around(mesh, faces);
    let near: Vec<FaceId> = mesh.par_faces().filter(|&face| zone.meets(Bounds::of(mesh.triangle(face)))).collect();
    let part = Surface::from(extract(mesh, &Pose::IDENTITY, near.iter().copied()));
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
