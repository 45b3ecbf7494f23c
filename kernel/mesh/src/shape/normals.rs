//! The faces round a vertex, and the direction in which they carry it when they move along their normals.

use smallvec::SmallVec;

use crate::{DVec3, Halfedge, Mesh};

/// At a sharper corner the mitre is cut short, or it would be a spike.
const LONGEST_MITRE: f64 = 2.0;

/// How a vertex moves when its faces move forward by 1. `corners` are their halfedges out of it.
///
/// This is the angle-weighted normal, lengthened so that creases and the corners of a box keep their faces flat.
pub(crate) fn mitre(mesh: &Mesh, corners: impl IntoIterator<Item = Halfedge>) -> DVec3 {
    let (mut sum, mut angles) = (DVec3::ZERO, 0.0);
    let mut normals: SmallVec<[DVec3; 12]> = SmallVec::new();
    for out in corners {
        let [at, a, b] = [out, out.next(), out.previous()].map(|side| mesh.position(mesh.start(side)));
        let normal = (a - at).cross(b - at);
        // The normal of a face without width is noise.
        if normal.length() > 1e-9 * a.distance_squared(at).max(b.distance_squared(at)) {
            let angle = normal.length().atan2((a - at).dot(b - at));
            sum += normal.normalize_or_zero() * angle;
            angles += angle;
            normals.push(normal.normalize_or_zero());
        }
    }
    let mut mean = sum / angles.max(f64::MIN_POSITIVE);
    // In a tight fold the mean can point behind a small face. Gilbert's steps turn it to where it clears them all.
    for _ in 0..32 {
        let worst = normals.iter().copied().min_by(|a, b| a.dot(mean).total_cmp(&b.dot(mean)));
        let Some(worst) = worst.filter(|worst| worst.dot(mean) < 0.6 * mean.length_squared()) else { break };
        mean += (worst - mean) * (0.5 * mean.dot(mean - worst) / mean.distance_squared(worst));
    }
    mean.normalize_or_zero() * mean.length().recip().min(LONGEST_MITRE)
}

/// The halfedges out of the start of `out`, anticlockwise from wall to wall, and whether they meet none and close.
pub(super) fn sector(
    mesh: &Mesh,
    out: Halfedge,
    is_wall: impl Fn(Halfedge) -> bool,
) -> (SmallVec<[Halfedge; 8]>, bool) {
    let across =
        |side: Halfedge| mesh.twin(side).filter(|&twin| mesh.start(twin) != mesh.start(side) && !is_wall(side));
    let mut corners = SmallVec::new();
    for corner in std::iter::successors(Some(out), |&at| across(at.previous())) {
        if corner == out && !corners.is_empty() {
            return (corners, true);
        }
        corners.push(corner);
    }
    let before: SmallVec<[Halfedge; 8]> =
        std::iter::successors(Some(out), |&at| across(at).map(Halfedge::next)).skip(1).collect();
    corners.insert_many(0, before.into_iter().rev());
    (corners, false)
}
