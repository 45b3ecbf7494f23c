//! Joining surfaces to each other and to their mirror images.

use tracestitch_mesh::extract::extract;
use tracestitch_mesh::stitch::{self, Join, NotManifold, StitchError, Stitched, Strip};
use tracestitch_mesh::{Mesh, Pose, measure, orient};

use super::needs;
use super::workpiece::{self, crossing_warning};
use crate::language::{Direction, Name, NewName, choice, commands, name_text};
use crate::measures::Measures;
use crate::outcome::rounded;
use crate::{Document, Error, ObjectId, Outcome, PlaceKind, Result};

choice!(Strip { Straight = "straight", Tangent = "tangent" });

commands! {
    /// Joins two surfaces into one. Borders that match are welded, surfaces that overlap are trimmed at their
    /// intersection, and a gap is bridged by a strip. The two are hidden, and otherwise stay as they are.
    "stitch" in Stitch, if needs::two_objects, say [
        "stitch [{first} (to|and|with) {second}] [with a {strip} strip]",
        "stitch (these|them) [together]",
    ];
    pub struct Stitch {
        /// First
        first: Name,
        /// Second
        second: Name,
        /// Strip across a gap, if not automatic
        strip: Option<Strip>,
        /// Name of the result
        name: NewName,
    }

    /// Adds an object's mirror image to it and welds the seam. What reaches beyond the plane is cut off first.
    "mirror" in Stitch, if needs::object, say [
        "mirror [{object}] (in|across|along) {axis} [at {offset}]",
        "mirror [{object}]",
    ];
    pub struct Mirror {
        /// Object
        object: Name,
        /// Axis
        axis: Direction,
        /// Where the plane crosses the axis
        "at" offset: f64 = "0",
    }
}

impl Stitch {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let name = document.free_name(&self.name, "stitched")?;
        let ids = [document.find_surface(&self.first)?, document.find_surface(&self.second)?];
        if ids[0] == ids[1] {
            return Err(Error::refused("`stitch` joins two different objects; to close a hole in one, use `fill`"));
        }
        let (a, b) = (piece(document, ids[0])?, piece(document, ids[1])?);
        let mut tolerance = a.bounds(&Pose::IDENTITY).union(b.bounds(&Pose::IDENTITY)).tolerance();
        for own in ids.map(|id| document.placed(id).tolerance) {
            (tolerance.rounding, tolerance.weld) = (tolerance.rounding.max(own.rounding), tolerance.weld.max(own.weld));
        }
        let given = measure::area(&a, &Pose::IDENTITY) + measure::area(&b, &Pose::IDENTITY);
        let Stitched { mesh: surface, join, crossings } =
            stitch::stitch(a, b, self.strip, tolerance).map_err(|error| self.explain(error))?;

        let change = rounded((measure::area(&surface, &Pose::IDENTITY) - given).abs());
        let (how, word) = match join {
            Join::Matched => ("along matching borders".into(), "matched"),
            Join::Trimmed => (format!("after trimming away an area of {change}"), "trimmed"),
            Join::Bridged => (format!("with a strip of area {change}"), "bridged"),
        };
        let outcome = Measures::of(&surface, &Pose::IDENTITY).report(&format!("Stitched the two {how}, as {name}"));

        document.add(&NewName(Some(name.clone())), "", surface)?;
        ids.into_iter().for_each(|id| document.object_mut(id).hidden = true);
        let outcome = outcome.with("name", name.as_str()).with("join", word);
        Ok(crossing_warning(outcome, crossings, "the result crosses itself; undo, then trim or move a piece there"))
    }

    fn explain(&self, error: StitchError) -> Error {
        match error {
            StitchError::NotManifold(fault) => not_manifold(fault),
            StitchError::Solids(refusal) => {
                super::booleans::explain([&self.first, &self.second][refusal.operand], refusal)
            }
            StitchError::Uncuttable(_) => Error::refused(error),
            StitchError::Apart => {
                Error::refused(format!("{error}; move them together, or erase a region to open a closed one"))
            }
        }
    }
}

impl Mirror {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let id = document.find(&self.object)?;
        if self.offset.abs() > Mesh::FARTHEST / 4.0 {
            return Err(Error::refused("that would take the image beyond 1e50; use a smaller number"));
        }
        if document.object(id).is_drawing() {
            return super::joining::mirror_drawing(document, id, self.axis.unit(), self.offset);
        }
        let tolerance = document.placed(id).tolerance.weld;
        let made =
            stitch::mirror(piece(document, id)?, self.axis.unit(), self.offset, tolerance).map_err(not_manifold)?;
        if made.mesh.face_count() == 0 {
            let name = name_text(&self.object.0);
            return Err(Error::refused(format!(
                "`{name}` lies in that plane and is its own image; choose another axis"
            )));
        }
        let mut outcome = (Measures::of(&made.mesh, &Pose::IDENTITY).report(&format!("Mirrored {}", self.object.0)))
            .with("name", self.object.0.as_str())
            .with("seam_edges", made.seam_edges)
            .with("trimmed_area", made.trimmed_area);
        if made.trimmed_area > 0.0 {
            let area = rounded(made.trimmed_area);
            outcome = outcome.warn(format!("an area of {area} lay beyond the plane, and gave way to the image"));
        }
        if made.seam_edges == 0 {
            outcome = outcome.warn("the surface does not reach the plane, so the halves are not joined");
        }
        document.replace(id, made.mesh, Pose::IDENTITY);
        Ok(outcome)
    }
}

/// An oriented copy in world coordinates, without marks.
fn piece(document: &Document, id: ObjectId) -> Result<Mesh> {
    workpiece::refuse_branching(document, id, |_| true)?;
    let surface = document.surface(id);
    let mut mesh = extract(surface, &document.object(id).pose, surface.faces());
    if measure::flipped_edges(&mesh).next().is_some() {
        let twisted = mesh.edit(orient::orient);
        let places = twisted.into_iter().map(|edge| mesh.ends(edge).map(|end| mesh.position(end)));
        workpiece::refuse_one_sided(document, id, places.collect())?;
    }
    Ok(mesh)
}

fn not_manifold(fault: NotManifold) -> Error {
    let advice = match fault.one_sided {
        true => "cut one of the joins away",
        false => "trace along that place and erase one side, or push the surfaces right through each other",
    };
    Error::refused(format!("{fault}; {advice}")).at(PlaceKind::NonManifold, fault.places)
}
