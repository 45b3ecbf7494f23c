//! A drawing's plane as the camera sees it.

use bevy::math::Vec2;
use tracestitch_mesh::{DVec2, Pose};

use crate::{Lens, PenSample};

/// A plane that is seen more nearly edge-on than this cosine cannot be drawn on.
const GRAZING: f64 = 0.02;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Paper {
    pub lens: Lens,
    /// Places the XY plane in the world.
    pub pose: Pose,
}

/// A place on paper.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spot {
    pub point: DVec2,
    /// The length on paper of one logical pixel there.
    pub pixel: f64,
}

impl Paper {
    /// What lies under a pen point. `None` if the plane is seen edge-on, or the point is beyond its horizon.
    pub fn under(&self, pen_point: DVec2) -> Option<Spot> {
        let (ray, from_world) = (self.lens.view().ray(pen_point, 0.0), self.pose.inverse());
        let (origin, direction) =
            (from_world.transform_point3(ray.origin), from_world.transform_vector3(ray.direction));
        let distance = -origin.z / direction.z;
        let is_seen = direction.z.abs() > GRAZING * direction.length() && (distance > 0.0 || !self.lens.perspective);
        let point = (origin + direction * distance).truncate();
        is_seen.then(|| Spot { point, pixel: self.pixel_at(point) })
    }

    pub fn pixel_at(&self, point: DVec2) -> f64 {
        let scale = self.pose.matrix3.x_axis.cross(self.pose.matrix3.y_axis).length().sqrt();
        self.lens.pixel_at(self.pose.transform_point3(point.extend(0.0))) / scale
    }

    /// `None` behind the eye.
    pub fn on_screen(&self, point: DVec2) -> Option<Vec2> {
        self.lens.on_screen(self.pose.transform_point3(point.extend(0.0)))
    }

    /// Those of `points` that are in front of the eye.
    pub fn line_on_screen(&self, points: impl IntoIterator<Item = DVec2>) -> Vec<Vec2> {
        points.into_iter().filter_map(|point| self.on_screen(point)).collect()
    }
}

impl Lens {
    pub fn paper(&self, pose: Pose) -> Paper {
        Paper { lens: *self, pose }
    }
}

impl PenSample {
    /// Where the pen is on the XY plane of `pose`.
    pub fn on(&self, pose: Pose) -> Option<Spot> {
        self.lens.paper(pose).under(self.point)
    }
}

#[cfg(test)]
mod tests {
    use tracestitch_mesh::{DQuat, DVec3};

    use super::*;
    use crate::Side;

    #[test]
    fn a_point_of_a_tilted_plane_is_found_under_its_picture() {
        let pose = Pose::from_rotation_translation(DQuat::from_rotation_x(0.6), DVec3::new(3.0, -8.0, 5.0));
        for perspective in [true, false] {
            let (lens, point) = (Lens { perspective, ..Lens::default() }, DVec2::new(12.0, -7.0));
            let seen = lens.view().project(pose.transform_point3(point.extend(0.0))).unwrap();
            assert!(lens.paper(pose).under(seen).unwrap().point.distance(point) < 1e-9);
        }
    }

    #[test]
    fn a_plane_seen_edge_on_has_no_point_under_the_pen() {
        let mut lens = Lens::default();
        lens.look_from(Side::Front);
        assert_eq!(lens.paper(Pose::IDENTITY).under(DVec2::ZERO), None);
    }
}
