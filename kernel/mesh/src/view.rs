//! How pen points map to rays.

use crate::{DVec2, DVec3, Ray};

/// A drawing plane and the way it is looked through. Pen points are coordinates in that plane, in model units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    /// The pen point `(0, 0)`.
    pub origin: DVec3,
    /// Of unit length, and at a right angle to `up`.
    pub right: DVec3,
    pub up: DVec3,
    /// How far in front of `origin` the eye is. `None` is an orthographic view, which sees both sides of the plane.
    pub eye_distance: Option<f64>,
}

impl View {
    pub const TOP: Self = Self::orthographic(DVec3::X, DVec3::Y);
    pub const FRONT: Self = Self::orthographic(DVec3::X, DVec3::Z);
    pub const RIGHT: Self = Self::orthographic(DVec3::Y, DVec3::Z);

    pub const fn orthographic(right: DVec3, up: DVec3) -> Self {
        Self { origin: DVec3::ZERO, right, up, eye_distance: None }
    }

    /// The direction of looking.
    #[inline]
    pub fn forward(&self) -> DVec3 {
        self.up.cross(self.right)
    }

    /// The pen point over `position`, unless that is behind the eye.
    pub fn project(&self, position: DVec3) -> Option<DVec2> {
        let seen = self.see(position);
        let spread = self.spread(seen.z);
        (spread > 0.0).then(|| seen.truncate() / spread)
    }

    /// The ray of a pen point. It starts at the eye or, in an orthographic view, at `depth` behind the plane.
    pub fn ray(&self, point: DVec2, depth: f64) -> Ray {
        let in_plane = self.right * point.x + self.up * point.y;
        let forward = self.forward();
        match self.eye_distance {
            Some(distance) => {
                Ray { origin: self.origin - forward * distance, direction: (in_plane + forward * distance).normalize() }
            }
            None => Ray { origin: self.origin + in_plane + forward * depth, direction: forward },
        }
    }

    /// `position` as right, up and depth behind the drawing plane.
    #[inline]
    pub fn see(&self, position: DVec3) -> DVec3 {
        let vector = position - self.origin;
        DVec3::new(vector.dot(self.right), vector.dot(self.up), vector.dot(self.forward()))
    }

    /// How many model units one pen unit covers at `depth`.
    #[inline]
    pub fn spread(&self, depth: f64) -> f64 {
        self.eye_distance.map_or(1.0, |distance| 1.0 + depth / distance)
    }
}
