//! Moving, turning, scaling and reflecting whole objects.

use tracestitch_mesh::primitives::on_circle;
use tracestitch_mesh::{DMat3, DVec3, Pose, Surface};

use super::needs;
use crate::language::{Direction, Factors, Name, commands};
use crate::{Document, Error, Outcome, Result};

commands! {
    /// Moves an object by a vector.
    "move" in Object, if needs::object, say ["(move|shift) [{object}] {by}"];
    pub struct Move {
        /// Object
        object: Name,
        /// By
        by: DVec3,
    }

    /// Turns an object, anticlockwise as seen from the tip of the axis. Quarter turns about X, Y and Z are exact.
    "turn" in Object, if needs::object, say [
        "(rotate|turn) [{object}] [by] {degrees} (about|around) {axis}",
        "(rotate|turn) [{object}] (about|around) {axis} [by] {degrees}",
        "(rotate|turn) [{object}] [by] {degrees} {axis=z}",
    ];
    pub struct Turn {
        /// Object
        object: Name,
        /// Axis
        axis: Direction,
        /// Degrees
        degrees: f64,
        /// Pivot, if not the centre of the object's box
        "about" pivot: Option<DVec3>,
    }

    /// Scales an object by one factor, or by one for each of X, Y and Z.
    "scale" in Object, if needs::object, say [
        "(scale|resize) [{object}] (by|to|) [a factor of] {factor}",
        "double [the size of] {object} {factor=2}",
        "make {object} half (the size|as big) {factor=0.5}",
    ];
    pub struct Scale {
        /// Object
        object: Name,
        /// Factor
        factor: Factors,
        /// Fixed point, if not the centre of the object's box
        "about" pivot: Option<DVec3>,
    }

    /// Replaces an object by its mirror image in a plane across the axis.
    "reflect" in Object, if needs::object, say ["reflect [{object}] (in|across|along) {axis} [at {offset}]"];
    pub struct Reflect {
        /// Object
        object: Name,
        /// Axis
        axis: Direction,
        /// Where the plane crosses the axis
        "at" offset: f64 = "0",
    }
}

impl Move {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        repose(document, &self.object, "Moved", |pose| Pose { translation: pose.translation + self.by, ..pose })
    }
}

impl Turn {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let (axis, [cos, sin]) = (self.axis.unit(), on_circle(self.degrees, 360.0).to_array());
        let turned = |v: DVec3| axis * axis.dot(v) + (v - axis * axis.dot(v)) * cos + axis.cross(v) * sin;
        transform(document, &self.object, "Turned", matrix_of(turned), self.pivot)
    }
}

impl Scale {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        if self.factor.0.min_element() <= 0.0 {
            return Err(Error::refused("factors must be greater than zero; for a mirror image use `reflect`"));
        }
        transform(document, &self.object, "Scaled", DMat3::from_diagonal(self.factor.0), self.pivot)
    }
}

impl Reflect {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let (id, normal) = (document.find(&self.object)?, self.axis.unit());
        let reflection = matrix_of(|v| v - normal * (2.0 * normal.dot(v)));
        let mirror = Pose::from_mat3_translation(reflection, normal * (2.0 * self.offset));
        if document.object(id).is_drawing() {
            return repose(document, &self.object, "Reflected", |pose| mirror * pose);
        }
        // A pose may not reflect. The geometry takes a flip in X, which is exact, and the pose undoes that flip.
        let flip = Pose::from_scale(DVec3::new(-1.0, 1.0, 1.0));
        let mut image = document.surface(id).posed(&flip);
        image.reverse();
        document.replace(id, Surface::from(image), document.object(id).pose);
        repose(document, &self.object, "Reflected", |pose| mirror * pose * flip)
    }
}

fn matrix_of(map: impl Fn(DVec3) -> DVec3) -> DMat3 {
    DMat3::from_cols(map(DVec3::X), map(DVec3::Y), map(DVec3::Z))
}

fn transform(document: &mut Document, name: &Name, done: &str, by: DMat3, pivot: Option<DVec3>) -> Result<Outcome> {
    let id = document.find(name)?;
    let pivot = pivot.unwrap_or_else(|| {
        let bounds = document.bounds(id);
        if bounds.is_empty() { DVec3::ZERO } else { bounds.centre() }
    });
    repose(document, name, done, |pose| match by == DMat3::IDENTITY {
        true => pose,
        false => Pose::from_mat3_translation(by * pose.matrix3, by * (pose.translation - pivot) + pivot),
    })
}

fn repose(document: &mut Document, name: &Name, done: &str, change: impl FnOnce(Pose) -> Pose) -> Result<Outcome> {
    let id = document.find(name)?;
    document.set_pose(id, change(document.object(id).pose))?;
    let mut outcome = Outcome::new(format!("{done} {}.", name.0)).with("name", name.0.as_str());
    outcome.fields.extend(document.intersection_length().map(|length| ("intersection_length".into(), length.into())));
    Ok(outcome)
}
