//! Faces that lie in one plane as far as their coordinates can tell.
//!
//! Turning two blocks that touch, or adding 0.1 to 0.2, leaves their faces a rounding error apart or crossing at
//! random. Exact arithmetic would report that noise faithfully, so such pairs are singled out first.

use crate::{DVec3, exact};

pub(super) enum Relation {
    /// One triangle is clearly on one side of the other.
    Apart,
    Flush,
    /// Only exact arithmetic can say more.
    Close,
}

/// How parallel flush faces are at least. A face narrower than the noise divided by this has no plane to speak of.
const TILT: f64 = 1e-4;

/// `noise` is how far a corner may be from where it was meant to be.
#[inline]
pub(super) fn relation([a, b]: [&[DVec3; 3]; 2], noise: f64) -> Relation {
    let Some(b_on_a) = lies_on(b, a, noise) else { return Relation::Apart };
    let Some(a_on_b) = lies_on(a, b, noise) else { return Relation::Apart };
    let parallel = || Some(plane_normal(a, noise)?.cross(plane_normal(b, noise)?).length() <= TILT);
    if (b_on_a || a_on_b) && parallel() == Some(true) { Relation::Flush } else { Relation::Close }
}

/// Whether all `corners` may be in the triangle's plane. `None` if all are clearly on one side of it.
#[inline]
fn lies_on(corners: &[DVec3; 3], &[a, b, c]: &[DVec3; 3], noise: f64) -> Option<bool> {
    let size = |vector: DVec3| vector.abs().element_sum();
    let (normal, reach) = ((b - a).cross(c - a), size(b - a) + size(c - a));
    let [p, q, r] = [corners[0] - a, corners[1] - a, corners[2] - a];
    let heights = DVec3::new(normal.dot(p), normal.dot(q), normal.dot(r));
    // Noise shifts the plane and tilts it, and the arithmetic here adds its own.
    let tilt = (noise + 4.0 * f64::EPSILON * reach) * reach;
    let doubt = noise * size(normal) + tilt * size(p).max(size(q)).max(size(r));
    (heights.min_element() <= doubt && heights.max_element() >= -doubt).then(|| heights.abs().max_element() <= doubt)
}

fn plane_normal(&[a, b, c]: &[DVec3; 3], noise: f64) -> Option<DVec3> {
    (crate::geometry::height([a, b, c]) * TILT > noise).then(|| (b - a).cross(c - a).normalize())
}

/// Whether two flush triangles share more than points of their sides.
pub(crate) fn share_area(a: [DVec3; 3], b: [DVec3; 3]) -> bool {
    let Some((axis, _)) = exact::best_axis(a) else { return false };
    [[a, b], [b, a]].into_iter().all(|[own, other]| {
        let inside = exact::turn(own, axis);
        (0..3).all(|k| other.iter().any(|&corner| exact::turn([own[k], own[(k + 1) % 3], corner], axis) == inside))
    })
}
