//! Cartesian and polar grids.

use std::f64::consts::PI;

use kurbo::{Point, Vec2};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Grid {
    Cartesian {
        origin: Point,
        spacing: f64,
    },
    /// Rings `spacing` apart, and spokes `angle` radians apart from +X.
    Polar {
        origin: Point,
        spacing: f64,
        angle: f64,
    },
}

impl Grid {
    /// The nearest point of the grid.
    pub fn nearest(&self, point: Point) -> Point {
        let nearest = match *self {
            Self::Cartesian { origin, spacing } => origin + ((point - origin) / spacing).round() * spacing,
            Self::Polar { origin, spacing, angle } => {
                let bearing = (point - origin).atan2().rem_euclid(2.0 * PI);
                // The last gap is narrower if the spokes do not divide a full turn.
                let spoke = (bearing / angle).round() * angle;
                let spoke = Vec2::from_angle(if 2.0 * PI - bearing < (spoke - bearing).abs() { 0.0 } else { spoke });
                origin + spoke * ((spoke.dot(point - origin) / spacing).round() * spacing)
            }
        };
        if nearest.is_finite() { nearest } else { point }
    }

    /// The distance between neighbouring points of the grid, near one of them.
    pub(crate) fn pitch(&self, near: Point) -> f64 {
        match *self {
            Self::Cartesian { spacing, .. } => spacing,
            Self::Polar { origin, spacing, .. } if origin == near => spacing,
            Self::Polar { origin, spacing, angle } => spacing.min(origin.distance(near) * angle),
        }
    }

    /// The step, in radians, to which a guide's angle snaps while it is on the grid.
    pub(crate) fn angle_step(&self) -> f64 {
        match *self {
            Self::Cartesian { .. } => PI / 12.0,
            Self::Polar { angle, .. } => angle,
        }
    }
}
