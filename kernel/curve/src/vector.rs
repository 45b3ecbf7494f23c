//! What kurbo's vectors lack.

use kurbo::{Affine, Vec2};

/// In radians, anticlockwise, and within half a turn.
pub(crate) fn turn_between(from: Vec2, to: Vec2) -> f64 {
    from.cross(to).atan2(from.dot(to))
}

/// Without the map's translation.
pub(crate) fn map_vector(map: Affine, vector: Vec2) -> Vec2 {
    (map.with_translation(Vec2::ZERO) * vector.to_point()).to_vec2()
}
