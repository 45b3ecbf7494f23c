//! Choosing the plane in which curves are drawn.

use tracestitch_mesh::{DVec2, DVec3, Mesh, Pose, pen};

use super::needs;
use super::views::ViewFree;
use crate::language::{Name, commands};
use crate::outcome::rounded;
use crate::{Document, Error, Outcome, Result, SketchPlane};

commands! {
    /// Draws in the XY plane. A point is `(x y)`.
    "sketchplane top" in Layout, say ["(draw|sketch) on [the] top plane"];
    pub struct PlaneTop {
        /// Z of the plane
        "at" offset: f64 = "0",
    }

    /// Draws in the XZ plane. A point is `(x z)`, and the normal is -Y.
    "sketchplane front" in Layout, say ["(draw|sketch) on [the] front plane"];
    pub struct PlaneFront {
        /// Y of the plane
        "at" offset: f64 = "0",
    }

    /// Draws in the YZ plane. A point is `(y z)`.
    "sketchplane right" in Layout, say ["(draw|sketch) on [the] (right|side) plane"];
    pub struct PlaneRight {
        /// X of the plane
        "at" offset: f64 = "0",
    }

    /// Draws in any plane.
    "sketchplane free" in Layout, say ["set up a free sketch plane"];
    pub struct PlaneFree {
        /// Where the point (0 0) is
        "origin" origin: DVec3 = "(0 0 0)",
        /// Direction of x
        "right" right: DVec3,
        /// Direction of y
        "up" up: DVec3,
    }

    /// Draws in the plane of a drawing, with its axes.
    "sketchplane of" in Layout, if needs::drawing, say ["(draw|sketch) on the plane of {drawing}"];
    pub struct PlaneOf {
        /// Drawing
        drawing: Name,
    }

    /// Draws in the plane that touches a surface under a pen point.
    "sketchplane face" in Layout, if needs::object, say ["(draw|sketch) on this (face|surface)"];
    pub struct PlaneFace {
        /// Pen point
        point: DVec2,
    }

    /// Moves the sketch plane along its normal.
    "sketchplane offset" in Layout, say ["offset the sketch plane [by] {distance}"];
    pub struct PlaneOffset {
        /// Distance
        distance: f64,
    }
}

impl PlaneTop {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        shift(document, SketchPlane::TOP, DVec3::Z * self.offset)
    }
}

impl PlaneFront {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        shift(document, SketchPlane::FRONT, DVec3::Y * self.offset)
    }
}

impl PlaneRight {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        shift(document, SketchPlane::RIGHT, DVec3::X * self.offset)
    }
}

impl PlaneFree {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let view = ViewFree { origin: self.origin, right: self.right, up: self.up, distance: None }.view()?;
        set(document, SketchPlane::new(view.origin, view.right, view.up))
    }
}

impl PlaneOf {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let (id, _) = document.find_drawing(&self.drawing)?;
        set(document, SketchPlane(document.object(id).pose))
    }
}

impl PlaneFace {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let surfaces: Vec<_> = document.shown_surfaces().map(|object| document.placed(object.id)).collect();
        let hit = pen::hit(&surfaces, &document.view(), self.point);
        let hit = hit.ok_or_else(|| Error::refused("there is no surface under that point; check the view"))?;
        // As in the standard planes, x is level and y points upwards.
        let level = DVec3::Z.cross(hit.normal);
        let right = if level.length() > 1e-6 { level } else { DVec3::X.reject_from(hit.normal) }.normalize();
        set(document, SketchPlane::new(hit.position, right, hit.normal.cross(right)))
    }
}

impl PlaneOffset {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let plane = document.layout().plane;
        shift(document, plane, plane.normal() * self.distance)
    }
}

fn shift(document: &mut Document, SketchPlane(pose): SketchPlane, by: DVec3) -> Result<Outcome> {
    set(document, SketchPlane(Pose { translation: pose.translation + by, ..pose }))
}

fn set(document: &mut Document, plane: SketchPlane) -> Result<Outcome> {
    let (origin, normal) = (plane.0.translation, plane.normal());
    if origin.abs().max_element() > Mesh::FARTHEST {
        return Err(Error::refused("that would take the plane beyond 1e50; use a smaller number"));
    }
    if !plane.is_sound() {
        return Err(Error::refused("those directions give no plane; use two that are further from parallel"));
    }
    document.state.layout.plane = plane;
    let [through, facing] = [origin, normal].map(|vector| vector.to_array().map(rounded).join(" "));
    let message = format!("The sketch plane goes through ({through}) and faces ({facing}).");
    Ok(Outcome::new(message).with("origin", origin.to_array().to_vec()).with("normal", normal.to_array().to_vec()))
}
