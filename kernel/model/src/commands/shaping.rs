//! Shaping surfaces: bumps, smoothing, subdivision and shells.

use tracestitch_mesh::shape::{self, Edge};
use tracestitch_mesh::{DVec2, DVec3, FaceId, Pose, pen};

use super::needs;
use super::tracing::check_stroke;
use super::workpiece::{Workpiece, check_length, crossing_warning, refuse_branching};
use crate::language::{Name, choice, commands};
use crate::measures::Measures;
use crate::outcome::{counted, rounded};
use crate::{Document, Error, ObjectId, Outcome, PlaceKind, Result};

choice!(Edge { Soft = "soft", Sharp = "sharp" });

/// Subdivision takes about 300 bytes for each triangle that it makes.
const MOST_SUBDIVIDED: usize = 5_000_000;

commands! {
    /// Makes an open surface a closed shell for printing, growing along its normals. A negative distance grows
    /// the other way. The surface itself stays exactly as it is, as one side of the shell.
    "thicken" in Shape, if needs::object, say [
        "thicken [{object}] (by|to|) {distance}",
        "make {object} {distance} thick",
        "thicken [{object}]",
    ];
    pub struct Thicken {
        /// Object
        object: Name,
        /// Thickness
        distance: f64,
    }

    /// Raises the selected region along its normals.
    "bump" in Shape, if needs::selection, say [
        "(raise|bump) [the selection|this|that|it] (by|) {height} [with [a] {edge} edge]",
    ];
    pub struct Bump {
        /// Height
        height: f64,
        /// Edge
        edge: Edge = "soft",
    }

    /// Lowers the selected region along its normals.
    "dip" in Shape, if needs::selection, say [
        "(lower|dip) [the selection|this|that|it] (by|) {depth} [with [a] {edge} edge]",
    ];
    pub struct Dip {
        /// Depth
        depth: f64,
        /// Edge
        edge: Edge = "soft",
    }

    /// Smooths the shown surfaces along a brush stroke. Borders stay where they are.
    "smooth" in Shape, if needs::object;
    pub struct Smooth {
        /// Radius
        radius: f64,
        /// Pen points
        points: Vec<DVec2>,
    }

    /// Splits each triangle in four, on a smooth surface through the vertices. Creases and borders are kept.
    "subdivide" in Shape, if needs::object, say [
        "subdivide [{object}|[the] selection] [[with] creases [of|at] {crease_angle}]",
    ];
    pub struct Subdivide {
        /// Object, if not the selected region
        object: Option<Name>,
        /// Least angle of a crease, in degrees
        "creases" crease_angle: f64 = "45",
    }
}

impl Thicken {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let id = document.find_surface(&self.object)?;
        refuse_branching(document, id, |_| true)?;
        check_length(document, id, "thickness", self.distance.abs())?;
        let Workpiece { surface, pose, .. } = Workpiece::new(document, id)?;
        // Without the translation, a surface far from the origin keeps its precision.
        let shell = shape::thicken(surface, &Pose::from_mat3(pose.matrix3), self.distance);
        let pose = Pose::from_translation(pose.translation);
        let placed = |places: Vec<[DVec3; 2]>| places.into_iter().map(|ends| ends.map(|end| end + pose.translation));
        let done = format!("Thickened {} by {}", self.object.0, rounded(self.distance));
        let outcome = Measures::of(&shell.surface, &pose).report(&done).with("name", self.object.0.as_str());
        let advice = "use a smaller distance or the other sign, or smooth that place first";
        let warning = format!("the shell crosses itself; {advice}");
        let mut outcome = crossing_warning(outcome, placed(shell.crossings).collect(), &warning);
        if !shell.thin.is_empty() {
            let warning = format!("the shell would cross itself, so it is thinner in places; {advice}");
            outcome = outcome.warn(warning).at(PlaceKind::SelfCrossing, placed(shell.thin));
        }
        document.replace(id, shell.surface, pose);
        Ok(outcome)
    }
}

impl Bump {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        displace(document, self.height, self.edge)
    }
}

impl Dip {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        displace(document, -self.depth, self.edge)
    }
}

fn displace(document: &mut Document, height: f64, edge: Edge) -> Result<Outcome> {
    let (done, what) = if height < 0.0 { ("Lowered", "depth") } else { ("Raised", "height") };
    let (mut held_back, mut crossings) = (Vec::new(), Vec::new());
    for id in with_selection(document)? {
        let surface = document.surface(id);
        refuse_branching(document, id, |edge| surface.ring(edge).any(|side| surface.is_selected(side.face())))?;
        check_length(document, id, what, height.abs())?;
        let piece = Workpiece::new(document, id)?;
        let bumped = shape::bump(piece.surface, height / piece.scale, edge);
        held_back.extend(piece.in_world(bumped.held_back));
        crossings.extend(piece.in_world(bumped.crossings));
    }
    let outcome = document.report_selection(&format!("{done} the region by {}.", rounded(height.abs())));
    let outcome = crossing_warning(outcome, crossings, &format!("the surface now crosses itself; use less {what}"));
    if held_back.is_empty() {
        return Ok(outcome);
    }
    Ok(outcome
        .warn("part of the region moved less, so as not to cross the surface")
        .at(PlaceKind::SelfCrossing, held_back))
}

impl Smooth {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        check_stroke(&self.points, 1, "a stroke")?;
        let shown: Vec<ObjectId> = document.shown_surfaces().map(|object| object.id).collect();
        // What was made from a guide lies on it, and is what the user means.
        let (mut ids, guides): (Vec<_>, Vec<_>) =
            shown.iter().rev().partition(|&&id| !document.object(id).is_shown_guide());
        ids.extend(guides);
        let placed: Vec<_> = ids.iter().map(|&id| document.placed(id)).collect();
        let view = document.view();
        let mut path = pen::path(&placed, &view, &self.points);
        if path.is_empty() {
            let missed = || Error::refused("the stroke missed every surface; draw over one, or check the view");
            let dab = pen::hit(&placed, &view, self.points[0]).ok_or_else(missed)?;
            path.push(pen::Span { guide: dab.guide, face: dab.face, ends: [dab.position; 2], along: [0.0; 2] });
        }
        path.sort_by_key(|span| span.guide);
        let mut vertices = 0;
        for spans in path.chunk_by(|a, b| a.guide == b.guide) {
            let id = ids[spans[0].guide];
            check_length(document, id, "radius", self.radius)?;
            let Workpiece { surface, pose, scale } = Workpiece::new(document, id)?;
            let inverse = pose.inverse();
            let own = |span: &pen::Span| (span.face, span.ends.map(|end| inverse.transform_point3(end)));
            let path: Vec<_> = spans.iter().map(own).collect();
            vertices += surface.edit(|editor| shape::smooth(editor, &path, self.radius / scale));
        }
        if vertices == 0 {
            return Err(Error::refused(
                "the brush reached no vertex off the border; use a larger radius, or `subdivide`",
            ));
        }
        Ok(Outcome::new("Smoothed along the stroke.").with("smoothed_vertices", vertices))
    }
}

impl Subdivide {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        if !(0.0..=180.0).contains(&self.crease_angle) {
            return Err(Error::refused("the angle of a crease must be between 0 and 180 degrees"));
        }
        let ids = match &self.object {
            Some(name) => vec![document.find_surface(name)?],
            None => with_selection(document)?,
        };
        let (mut split, mut triangles) = (0, 0);
        for id in ids {
            let mesh = document.surface(id);
            let faces: Vec<FaceId> =
                mesh.faces().filter(|&face| self.object.is_some() || mesh.is_selected(face)).collect();
            if faces.len() > MOST_SUBDIVIDED {
                let text = format!("at most {MOST_SUBDIVIDED} triangles can be subdivided at once; select a region");
                return Err(Error::refused(text));
            }
            let surface = Workpiece::new(document, id)?.surface;
            surface.edit(|editor| shape::subdivide(editor, &faces, self.crease_angle.to_radians()));
            (split, triangles) = (split + faces.len(), triangles + surface.face_count());
        }
        let message = format!("Subdivided {}; the surface now has {triangles}.", counted(split, "triangle"));
        Ok(Outcome::new(message).with("triangles", triangles))
    }
}

fn with_selection(document: &Document) -> Result<Vec<ObjectId>> {
    let ids = document.shown_guides().map(|guide| guide.id).filter(|&id| document.surface(id).selected_count() > 0);
    match ids.collect::<Vec<_>>() {
        none if none.is_empty() => Err(Error::refused(needs::NO_SELECTION)),
        ids => Ok(ids),
    }
}
