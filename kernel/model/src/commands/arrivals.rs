//! Making an imported mesh fit for work: its faults, its unit and its upward axis.

use tracestitch_mesh::shape::{self, Findings};
use tracestitch_mesh::{DMat3, DVec3, Pose};

use super::needs;
use super::workpiece::refuse_empty;
use crate::language::{Name, choice, commands};
use crate::mesh_files::{describe, with_findings};
use crate::outcome::{counted, rounded};
use crate::{Document, Error, Outcome, Result, Unit};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Up {
    X,
    Y,
    Z,
}

choice!(Up { X = "x-up", Y = "y-up", Z = "z-up" });

commands! {
    /// Welds the cracks that rounding left, removes triangles with no area, and makes the faces agree. Holes and loose
    /// parts stay; traces and the selection do not.
    "repair" in Shape, if needs::object, say ["repair [{object}]"];
    pub struct Repair {
        /// Object
        object: Name,
        /// Widest crack, if not a millionth of its size
        "within" tolerance: Option<f64>,
    }

    /// Scales and turns an imported object about the origin, from the unit and the upward axis that its file meant to
    /// those of the document.
    "interpret" in Object, if needs::object, say ["interpret [{object}] (as|in) {unit}"];
    pub struct Interpret {
        /// Object
        object: Name,
        /// The file's unit
        unit: Option<Unit>,
        /// The file's upward axis
        up: Option<Up>,
    }
}

impl Repair {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let id = document.find_surface(&self.object)?;
        refuse_empty(document, id)?;
        let (surface, pose, name) = (document.surface(id), document.object(id).pose, &self.object.0);
        let (bounds, scale) = (surface.placed(Pose::IDENTITY).bounds, pose.matrix3.determinant().cbrt());
        let widest = 1e-2 * bounds.diagonal() * scale;
        if self.tolerance.is_some_and(|given| !(0.0..=widest).contains(&given)) {
            return Err(Error::refused(format!(
                "a crack is at most {} wide here; `fill` closes holes",
                rounded(widest)
            )));
        }
        let tolerance = self.tolerance.map_or(bounds.tolerance().weld, |given| given / scale);
        let repaired = shape::repair(surface, tolerance.max(bounds.tolerance().rounding));
        if repaired.surface.face_count() == 0 {
            return Err(Error::refused(format!("no triangle of {name} has an area, so nothing would be left")));
        }
        let (welded, turned) = (repaired.welded_edges.unwrap_or(0), repaired.turned_faces.unwrap_or(0));
        let (removed, left) = (repaired.removed_faces, Findings::of(&repaired.surface));
        let done = [("welded", welded, "edge"), ("removed", removed, "triangle"), ("turned over", turned, "triangle")];
        let done = Vec::from_iter(
            done.iter()
                .filter(|done| done.1 > 0)
                .map(|&(verb, count, noun)| format!("{verb} {}", counted(count, noun))),
        );
        let mut outcome = match done[..] {
            [] => Outcome::new(format!("There is nothing to repair in {name}.")),
            _ => Outcome::new(format!("Repaired {name}: {}.", done.join(", "))),
        };
        outcome.message.extend(describe(&left).map(|left| format!(" It has {left}.")));
        if repaired.welded_edges.is_none() && left.cracked_edges > 0 {
            outcome = outcome.warn("the cracks stay, since more than two faces meet there; `check` shows the borders");
        }
        if repaired.turned_faces.is_none() {
            outcome = outcome.warn("it has only one side, like a Möbius strip, so its faces cannot all agree");
        }
        if !done.is_empty() {
            document.replace(id, repaired.surface, pose);
        }
        let outcome = outcome.with("welded_edges", welded).with("removed_triangles", removed);
        Ok(with_findings(outcome.with("turned_triangles", turned), &left))
    }
}

impl Interpret {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        if self.unit.is_none() && self.up.is_none() {
            return Err(Error::refused("give the file's unit, such as `cm`, or its upward axis, such as `y-up`"));
        }
        let (id, own) = (document.find(&self.object)?, document.layout().unit);
        let turn = match self.up.unwrap_or(Up::Z) {
            Up::X => DMat3::from_cols(DVec3::Z, DVec3::Y, DVec3::NEG_X),
            Up::Y => DMat3::from_cols(DVec3::X, DVec3::Z, DVec3::NEG_Y),
            Up::Z => DMat3::IDENTITY,
        };
        let factor = self.unit.unwrap_or(own).millimetres() / own.millimetres();
        document.set_pose(id, Pose::from_mat3(turn * factor) * document.object(id).pose)?;
        let size = (2.0 * document.bounds(id).half_extents()).to_array();
        let message = format!("{} now measures {} {}.", self.object.0, size.map(rounded).join(" x "), own.symbol());
        Ok(Outcome::new(message).with("name", self.object.0).with("size", size.to_vec()))
    }
}
