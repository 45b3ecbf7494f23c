//! Finding and mending what is wrong with a surface.

use tracestitch_mesh::shape::{self, Cap, Faults, Holes};
use tracestitch_mesh::{DVec2, FaceId, Pose, orient};

use super::needs;
use super::workpiece::{Workpiece, crossing_warning, refuse_empty, refuse_one_sided};
use crate::language::{Name, choice, commands, name_text};
use crate::outcome::{counted, rounded};
use crate::{Document, Error, ObjectId, Outcome, PlaceKind, Result};

choice!(Cap { Flat = "flat", Curved = "curved" });

/// How far `tidy` may move a surface unless told, as a share of the diagonal of its box.
const TIDY_TOLERANCE: f64 = 5e-4;

commands! {
    /// Fills the holes of an object, or the one at a pen point. The outline of a sheet is closed only when no hole is
    /// left.
    "fill" in Shape, if needs::object, say [
        "fill (the|all|all the|) holes [(of|in) {object}]",
        "fill [the] hole {point}",
    ];
    pub struct Fill {
        /// Object
        object: Name,
        /// Pen point, for one hole
        "at" point: Option<DVec2>,
        /// Shape, if not to suit the hole
        cap: Option<Cap>,
    }

    /// Removes the sliver triangles that cuts leave along seams and borders.
    "tidy" in Shape, if needs::object, say [
        "(tidy|clean) up [{object}] [within {tolerance}]",
        "tidy [{object}] [up] [within {tolerance}]",
    ];
    pub struct Tidy {
        /// Object
        object: Name,
        /// How far the surface may move, if not 0.05% of its size
        "within" tolerance: Option<f64>,
    }

    /// Makes all faces agree about which side is the front. A closed surface then faces outward.
    "orient" in Shape, if needs::object, say [
        "orient [{object}]",
        "(flip [the] normals [of {object}]|turn {object} inside out) {flip=flip}",
    ];
    pub struct Orient {
        /// Object
        object: Name,
        /// Then turn the whole surface over
        flip: bool,
    }

    /// Finds open borders, non-manifold edges and self-crossings, which keep a surface from being printed.
    "check" in Inspect, if needs::object, say ["check {object}", "check (the model|everything|for printing)"];
    pub struct Check {
        /// Object, if not all that are shown
        object: Option<Name>,
    }
}

impl Fill {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let (id, view) = (document.find_surface(&self.object)?, document.view());
        let piece = Workpiece::new(document, id)?;
        let holes = self.point.map_or(Holes::All, |point| Holes::At { view: &view, pose: &piece.pose, point });
        let filled = shape::fill(piece.surface, holes, self.cap);
        let name = &self.object.0;
        let message = match (filled.holes, filled.left_open) {
            (0, 0) => format!("{name} has no holes."),
            (0, _) => {
                let text = format!("`{}` is flat and has no holes; `thicken` makes it a solid", name_text(name));
                return Err(Error::refused(text));
            }
            (holes, 0) => format!("Filled {} in {name}.", counted(holes, "hole")),
            (holes, left) => {
                format!("Filled {} in {name}, and left {} open.", counted(holes, "hole"), counted(left, "border"))
            }
        };
        let outcome = Outcome::new(message).with("filled_holes", filled.holes).with("open_borders", filled.left_open);
        let warning = "the filling crosses the surface; undo, and try `flat` or `curved`, or widen the hole first";
        Ok(crossing_warning(outcome, piece.in_world(filled.crossings), warning))
    }
}

impl Tidy {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        if self.tolerance.is_some_and(|tolerance| tolerance < 0.0) {
            return Err(Error::refused("the distance after `within` cannot be negative"));
        }
        let Workpiece { surface, scale, .. } = Workpiece::new(document, document.find_surface(&self.object)?)?;
        let bounds = surface.bounds(&Pose::IDENTITY);
        let tolerance = self.tolerance.map_or(TIDY_TOLERANCE * bounds.diagonal(), |given| given / scale);
        let before = shape::slivers(surface).len();
        surface.edit(|editor| shape::tidy(editor, tolerance.max(bounds.tolerance().rounding)));
        let (name, left, within) = (&self.object.0, shape::slivers(surface).len(), rounded(tolerance * scale));
        let message = format!("Tidied {name} within {within}: it had {}, and has {left}.", counted(before, "sliver"));
        Ok(Outcome::new(message)
            .with("slivers_before", before)
            .with("slivers", left)
            .with("triangles", surface.face_count()))
    }
}

impl Orient {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let id = document.find_surface(&self.object)?;
        refuse_empty(document, id)?;
        let pose = document.object(id).pose;
        let mut turned = match shape::face_outward(document.surface_mut(id)) {
            Ok(turned) => turned,
            Err(places) => {
                let places = places.into_iter().map(|ends| ends.map(|end| pose.transform_point3(end))).collect();
                refuse_one_sided(document, id, places).map(|()| 0)?
            }
        };
        if self.flip {
            let faces: Vec<FaceId> = document.surface(id).faces().collect();
            turned = faces.len() - turned;
            document.surface_mut(id).edit(|editor| orient::flip(editor, faces));
        }
        let message = format!("Turned over {} of {}.", counted(turned, "triangle"), self.object.0);
        Ok(Outcome::new(message).with("turned_triangles", turned))
    }
}

impl Check {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let ids: Vec<ObjectId> = match &self.object {
            Some(name) => vec![document.find_surface(name)?],
            None => document.shown_surfaces().map(|object| object.id).collect(),
        };
        if ids.is_empty() {
            return Err(Error::refused("every object is hidden or a drawing; name a surface, or show it"));
        }
        let (mut all, mut reports) = (Faults::default(), Vec::new());
        for &id in &ids {
            let faults = shape::check(&document.placed(id));
            let verdict = if document.surface(id).face_count() == 0 { "is empty".into() } else { verdict(&faults) };
            reports.push(format!("{} {verdict}.", document.object(id).name));
            all.borders.extend(faults.borders);
            all.branching.extend(faults.branching);
            all.pinches.extend(faults.pinches);
            all.flipped.extend(faults.flipped);
            all.crossings.extend(faults.crossings);
        }
        let printable = all == Faults::default() && ids.iter().all(|&id| document.surface(id).face_count() > 0);
        let pinches = all.pinches.iter().map(|&place| [place; 2]);
        Ok(Outcome::new(reports.join(" "))
            .with("printable", printable)
            .with("boundary_edges", all.borders.len())
            .with("non_manifold_edges", all.branching.len())
            .with("non_manifold_vertices", all.pinches.len())
            .with("flipped_edges", all.flipped.len())
            .with("self_crossings", all.crossings.len())
            .at(PlaceKind::NonManifold, all.branching.into_iter().chain(pinches).chain(all.flipped))
            .at(PlaceKind::SelfCrossing, all.crossings)
            .at(PlaceKind::Border, all.borders))
    }
}

fn verdict(faults: &Faults) -> String {
    let found = [
        (faults.borders.len(), "open border edge", " (`fill` or `thicken` closes them)"),
        (faults.branching.len(), "non-manifold edge", ""),
        (faults.pinches.len(), "pinched point", ""),
        (faults.flipped.len(), "flipped edge", " (`orient` mends them)"),
        (faults.crossings.len(), "self-crossing", ""),
    ];
    let found = found.into_iter().filter(|fault| fault.0 > 0);
    match found.map(|(count, noun, advice)| counted(count, noun) + advice).collect::<Vec<_>>() {
        none if none.is_empty() => "is closed and manifold, and does not cross itself".into(),
        found => format!("has {}", found.join(", ")),
    }
}
