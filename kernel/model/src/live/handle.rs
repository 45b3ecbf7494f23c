//! The knob by which a live surface's distance or angle is dragged.

use tracestitch_curve::Point;
use tracestitch_mesh::{DVec2, DVec3, Pose, Ray};

use super::Form;
use super::build::lathe;
use super::chains::{Source, flattened};
use crate::commands::surfacing::Redefine;
use crate::{Command, Document, ObjectId};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Handle {
    /// The distance, or the angle in degrees.
    pub value: f64,
    pub is_angle: bool,
    /// A distance runs along its Z. An angle runs round its unit circle, from X towards Y.
    frame: Pose,
}

impl Document {
    /// `None` unless the object is a live extrusion or revolution.
    pub fn live_handle(&self, id: ObjectId) -> Option<Handle> {
        let pose = self.object(id).pose;
        match self.recipe(id)?.form {
            Form::Extrusion { profile, distance, backward } => {
                let profile = Source::of(self, profile);
                let mut frame = Pose { translation: profile.in_world(profile.bounds().ok()?.center()), ..profile.pose };
                frame.z_axis *= if backward { -1.0 } else { 1.0 };
                Some(Handle { value: distance, is_angle: false, frame: pose * frame })
            }
            Form::Revolution { profile, centreline, angle } => {
                let profile = Source::of(self, profile);
                let lathe = lathe(profile, Source::of(self, centreline)).ok()?;
                let (back, points) = (lathe.inverse(), profile.outlines().flat_map(|curve| flattened(curve, 1e-3)));
                let turned = points.map(|point| back.transform_point3(profile.in_world(Point::new(point.x, point.y))));
                let widest = turned.max_by(|a, b| a.x.total_cmp(&b.x)).filter(|widest| widest.x > 0.0)?;
                // Off the surface, or the knob would cover a point of the profile.
                let radius = widest.x + 0.12 * profile.bounds().ok()?.size().max_side();
                let [x, y, z] = [DVec3::X, DVec3::NEG_Z, DVec3::Y].map(|axis| axis * radius);
                let frame = pose * lathe * Pose::from_cols(x, y, z, DVec3::Y * widest.y);
                Some(Handle { value: angle, is_angle: true, frame })
            }
            Form::Sweep { .. } | Form::Loft { .. } => None,
        }
    }
}

impl Handle {
    /// Where the knob is at some value, in world coordinates.
    pub fn point(&self, value: f64) -> DVec3 {
        let own = if self.is_angle { DVec2::from_angle(value.to_radians()).extend(0.0) } else { DVec3::Z * value };
        self.frame.transform_point3(own)
    }

    /// The line or arc from the profile to the knob.
    pub fn track(&self, value: f64) -> Vec<DVec3> {
        let steps = if self.is_angle { 72 } else { 1 };
        (0..=steps).map(|step| self.point(value * f64::from(step) / f64::from(steps))).collect()
    }

    /// The value under a pointer's ray. `None` where the track is seen end-on or edge-on.
    ///
    /// An angle continues from `last`, so that it can be wound past a half turn, and stops at a full one.
    pub fn value_under(&self, ray: &Ray, last: f64) -> Option<f64> {
        const GRAZING: f64 = 0.05;
        if !self.is_angle {
            let across = self.frame.z_axis.reject_from(ray.direction);
            let seen = across.length() > GRAZING * self.frame.z_axis.length();
            return seen.then(|| (ray.origin - self.frame.translation).dot(across) / across.length_squared());
        }
        let back = self.frame.inverse();
        let (origin, direction) =
            (back.transform_point3(ray.origin), back.transform_vector3(ray.direction).normalize());
        let degrees = (origin - direction * (origin.z / direction.z)).truncate().to_angle().to_degrees();
        let wound = last + (degrees - last + 180.0).rem_euclid(360.0) - 180.0;
        (direction.z.abs() > GRAZING).then(|| wound.clamp(-360.0, 360.0))
    }

    /// The command that gives the surface of this name the value.
    pub fn command(&self, surface: &str, value: f64) -> Command {
        let (distance, angle) = ((!self.is_angle).then_some(value), self.is_angle.then_some(value));
        Redefine { surface: surface.into(), distance, angle, ends: None, transition: None, within: None }.into()
    }
}
