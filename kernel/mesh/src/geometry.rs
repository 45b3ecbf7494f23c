//! Measures of single triangles and segments, in floating point.

use parry3d_f64::query::PointQuery;
use parry3d_f64::shape::Triangle;

use crate::DVec3;

/// The normal, as long as the area.
#[inline]
pub(crate) fn area_vector([a, b, c]: [DVec3; 3]) -> DVec3 {
    (b - a).cross(c - a) * 0.5
}

#[inline]
pub(crate) fn centroid([a, b, c]: [DVec3; 3]) -> DVec3 {
    a + ((b - a) + (c - a)) / 3.0
}

/// The triangle's least width.
pub(crate) fn height([a, b, c]: [DVec3; 3]) -> f64 {
    let longest = a.distance_squared(b).max(b.distance_squared(c)).max(c.distance_squared(a));
    if longest > 0.0 { 2.0 * (area_vector([a, b, c]).length_squared() / longest).sqrt() } else { 0.0 }
}

pub(crate) fn nearest_on_triangle(point: DVec3, [a, b, c]: [DVec3; 3]) -> DVec3 {
    let foot = point + Triangle::new(a - point, b - point, c - point).project_local_point(DVec3::ZERO, true).point;
    if foot.is_finite() { foot } else { a }
}

/// Where along the segment, from 0 to 1, it comes nearest to `point`.
pub(crate) fn fraction_nearest(point: DVec3, [a, b]: [DVec3; 2]) -> f64 {
    let length_squared = a.distance_squared(b);
    if length_squared > 0.0 { ((point - a).dot(b - a) / length_squared).clamp(0.0, 1.0) } else { 0.0 }
}

pub(crate) fn distance_to_segment(point: DVec3, [a, b]: [DVec3; 2]) -> f64 {
    (point - a).distance((b - a) * fraction_nearest(point, [a, b]))
}

pub(crate) fn middle([a, b]: [DVec3; 2]) -> DVec3 {
    a.midpoint(b)
}
