//! Settling faces that lie on each other only to within rounding error.
//!
//! Taken exactly, such faces would leave films and cracks of no thickness. Moving those of the second solid by a few
//! units in the last place decides the whole contact one way: solids that touch are joined, and a flush cut is clean.

use rustc_hash::FxHashMap;

use super::Operation;
use crate::geometry::area_vector;
use crate::intersect::noise;
use crate::{DVec3, FaceId, Placed, Surface, VertexId};

/// How far a face moves, in units of noise.
const STEP: f64 = 2.0;
/// The tip of a thin wedge must go further than its faces, but not without bound.
pub(super) const FARTHEST: f64 = 32.0;

/// The second solid, moved, in world coordinates. `None` if none of the `flush` pairs would leave a film.
pub(super) fn nudged(operation: Operation, placed: [&Placed; 2], flush: &[[FaceId; 2]]) -> Option<Surface> {
    let normal = |own: usize, face| area_vector(placed[own].triangle(face)).normalize();
    let same_way = |pair: &[FaceId; 2]| normal(0, pair[0]).dot(normal(1, pair[1])) > 0.0;
    let troubles = |pair: &&[FaceId; 2]| same_way(pair) == (operation == Operation::Difference);
    flush.iter().find(troubles)?;
    let outward = if operation == Operation::Common { -1.0 } else { 1.0 };
    let mut ways: FxHashMap<VertexId, Vec<DVec3>> = FxHashMap::default();
    // Faces that coincide exactly go too, or their moved corners would tilt them at random.
    for [_, face] in crate::intersect::flush_pairs(placed).iter().filter(troubles) {
        for corner in placed[1].mesh().corners(*face) {
            ways.entry(corner).or_default().push(normal(1, *face) * outward);
        }
    }
    let mut mesh = placed[1].mesh().posed(&placed[1].pose);
    for (vertex, ways) in ways {
        mesh.positions[vertex.index()] += (clearing(&ways) * STEP).clamp_length_max(FARTHEST) * noise(placed);
    }
    Some(Surface::from(mesh))
}

/// A short vector that goes about one unit, or more, along each of the directions.
fn clearing(ways: &[DVec3]) -> DVec3 {
    const ROUNDS: usize = 200;
    let mut shift = DVec3::ZERO;
    for _ in 0..ROUNDS {
        let Some(way) = ways.iter().find(|way| way.dot(shift) < 0.9) else { break };
        shift += *way * (1.1 - way.dot(shift));
    }
    shift
}
