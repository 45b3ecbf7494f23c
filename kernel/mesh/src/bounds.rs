//! Axis-aligned boxes, and the tolerances that derive from a model's box.

use crate::{DVec3, Pose};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub min: DVec3,
    pub max: DVec3,
}

impl Bounds {
    pub const EMPTY: Self = Self { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY };

    pub fn of(points: impl IntoIterator<Item = DVec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, |bounds, point| bounds.union(Self { min: point, max: point }))
    }

    #[inline]
    pub(crate) fn around([a, b, c]: [DVec3; 3]) -> Self {
        Self { min: a.min(b).min(c), max: a.max(b).max(c) }
    }

    pub fn is_empty(self) -> bool {
        self.min.x > self.max.x
    }

    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    #[inline]
    pub fn grown(self, margin: f64) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    #[inline]
    pub fn overlaps(self, other: Self) -> bool {
        (self.min.cmple(other.max) & other.min.cmple(self.max)).all()
    }

    #[inline]
    pub fn centre(self) -> DVec3 {
        (self.min + self.max) * 0.5
    }

    #[inline]
    pub fn half_extents(self) -> DVec3 {
        (self.max - self.min) * 0.5
    }

    pub fn diagonal(self) -> f64 {
        if self.is_empty() { 0.0 } else { self.min.distance(self.max) }
    }

    /// The box around this one after `pose` has moved it.
    pub fn posed(self, pose: &Pose) -> Self {
        if self.is_empty() {
            return self;
        }
        let (centre, half) = (pose.transform_point3(self.centre()), pose.matrix3.abs() * self.half_extents());
        Self { min: centre - half, max: centre + half }
    }

    pub fn tolerance(self) -> Tolerance {
        let magnitude = if self.is_empty() { 0.0 } else { self.min.abs().max(self.max.abs()).max_element() };
        // Far from the origin, as in survey coordinates, the spacing of `f64` outweighs the model's size.
        let noise = 8.0 * f64::EPSILON * magnitude;
        let rounding = 1e-10 * self.diagonal() + 2.0 * noise;
        Tolerance { noise, rounding, weld: 1e-6 * self.diagonal() + 16.0 * rounding }
    }
}

/// Distances, in model units, below which two places count as one.
#[derive(Clone, Copy, Debug)]
pub struct Tolerance {
    /// What a few roundings do to a coordinate. Faces this near each other were meant to touch.
    pub(crate) noise: f64,
    /// What arithmetic may get wrong. A cut this near to a vertex or an edge goes through it.
    pub rounding: f64,
    /// What a user cannot tell apart, and what single-precision files lose. Borders this near match.
    pub weld: f64,
}
