//! Tracing guide curves, and handling them.

use tracestitch_curve::{Affine, Drawing, Point, Snapper, Snapping, Stitching, Vec2, catalogue, follow};

use super::figures::{check_count, check_size};
use super::needs::{self, Need, require};
pub use super::stroke::{Sample, Stroke};
use crate::drafting::{exact_stitching, report_drawing, rotation};
use crate::language::{Name, NewName, commands};
use crate::{Document, Error, Outcome, Result, Role, Session};

commands! {
    /// Traces along guide curves. Each point snaps to the nearest guide, and the path changes guides where they cross.
    /// Unless it is given a name, it joins a loose end that it meets.
    "follow" in Draw, if guide_curve, say [];
    pub struct Follow {
        /// Points
        points: Vec<Point>,
        /// Close the loop
        close: bool,
        /// Name
        name: NewName,
    }

    /// Draws as the pen does in the window: exactly along a guide that is near, and freehand elsewhere. Between its
    /// points, `guide NAME (a b c d e f)` puts the guide's own (x y) at (ax+cy+e bx+dy+f).
    "stroke" in Draw, say [];
    pub struct DrawStroke {
        /// Pen points
        stroke: Stroke,
        /// How near a guide or a loose end attracts the pen
        "gravity" gravity: f64,
        /// Close the loop
        close: bool,
        /// Name
        name: NewName,
    }

    /// Slides, turns, scales or flips a drawing within the sketch plane. With `snap` it is then drawn to ends, corners
    /// and the grid, as a guide is in the window. The result `snap` says how it holds: `pivot`, `slide`, `tangent`,
    /// `perpendicular`, `fixed`, `grid`, `polar` or null.
    "place" in Draw, if needs::drawing, say [
        "(spin|twist) {drawing} [by] {degrees}", "flip {drawing} over {flip=flip}",
    ];
    pub struct Place {
        /// Drawing
        drawing: Name,
        /// Slide
        "by" offset: Vec2 = "(0 0)",
        /// Degrees anticlockwise
        "turn" degrees: f64 = "0",
        /// Factor
        "scale" factor: f64 = "1",
        /// Swap left and right
        flip: bool,
        /// Fixed point of the turn, scaling and flip, if not the centre of the drawing's box
        "about" pivot: Option<Point>,
        /// How near a snap takes hold
        "snap" reach: Option<f64>,
    }

    /// Draws the whole of a guide where it lies.
    "stamp" in Draw, if needs::drawing, say ["stamp {guide}"];
    pub struct Stamp {
        /// Guide
        guide: Name,
        /// Name
        name: NewName,
    }

    /// Lays a guide from the drawer on the sketch plane, at its true size.
    "drawer take" in Draw, say ["take [the] {guide} (from|out of) the drawer"];
    pub struct DrawerTake {
        /// Guide
        guide: String,
        /// Where the centre of its box goes
        "at" centre: Point = "(0 0)",
        /// Name, if not the guide's
        name: NewName,
    }

    /// Keeps a drawing in the drawer, as a guide for any document.
    "drawer save" in Draw, if needs::drawing, say ["(save|put) {drawing} (in|to) the drawer"];
    pub struct DrawerSave {
        /// Drawing
        drawing: Name,
        /// Name in the drawer, if not the drawing's
        name: NewName,
    }

    /// Takes one of your own guides out of the drawer.
    "drawer remove" in Draw, say ["(remove|delete) [the] {guide} from the drawer"];
    pub struct DrawerRemove {
        /// Guide
        guide: String,
    }

    /// Lists the guides in the drawer.
    "drawer list" in Inspect, say ["what is in the drawer"];
    pub struct DrawerList {}
}

fn guide_curve(session: &Session) -> Need {
    let layout = session.document().layout();
    let traceable = session
        .document()
        .drawings_in_plane()
        .any(|(object, ..)| object.role == Role::Guide && layout.snaps_to(object));
    require(
        traceable,
        "the sketch plane has no guide curve that snaps; make one with `guide NAME` or `drawer take NAME`",
    )
}

impl Follow {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        check_count(self.points.len())?;
        let curve = follow(&document.scene(), &self.points, self.close).map_err(Error::refused)?;
        let how = exact_stitching(&curve);
        document.add_piece(&self.name, "curve", curve, how)
    }
}

impl DrawStroke {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let curve = self.stroke.trace(document, self.gravity, self.close)?;
        // A stroke shorter than the gravity must not meet one loose end with both of its own.
        let gap = self.gravity.min(curve.length() / 3.0);
        document.add_piece(&self.name, "curve", curve, Stitching::within(gap))
    }
}

impl Place {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let sheet = document.sheet(&self.drawing)?;
        if self.factor <= 0.0 {
            return Err(Error::refused("the factor must be greater than zero; for a mirror image use `flip`"));
        }
        let (plane, map) = (document.layout().plane, document.plane_map(sheet.id)?);
        let centre = || sheet.drawing.transformed(map).bounds().unwrap_or_default().center();
        let pivot = self.pivot.unwrap_or_else(centre).to_vec2();
        let size = Affine::scale_non_uniform(if self.flip { -self.factor } else { self.factor }, self.factor);
        let about = (rotation(self.degrees) * size).pre_translate(-pivot).then_translate(pivot);
        let (mut placed, name) = (about.then_translate(self.offset) * map, self.drawing.0.as_str());
        let mut outcome = Outcome::new(format!("Placed {name}."));
        if let Some(gravity) = self.reach {
            check_size(placed.translation().to_point(), gravity, "distance to snap from")?;
            let (mut scene, snapping) = (document.scene(), Snapping { gravity, grid: document.layout().grid });
            scene.set(sheet.id.into(), sheet.drawing, map, tracestitch_curve::Role::Guide);
            let snapper = Snapper::laid_down(&scene, sheet.id.into(), placed, &snapping);
            let kind = snapper.snap().map(|snap| format!("{:?}", snap.kind).to_lowercase());
            let how = kind.as_ref().map_or("nothing is near enough to snap to".into(), |kind| format!("{kind} snap"));
            (placed, outcome) = (snapper.pose(), Outcome::new(format!("Placed {name}: {how}.")).with("snap", kind));
        }
        let mut pose = plane.pose_for(placed);
        // A flipped drawing goes on facing the way it did.
        pose.z_axis = document.object(sheet.id).pose.z_axis;
        document.set_pose(sheet.id, pose)?;
        Ok(outcome.with("name", name))
    }
}

impl Stamp {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let (guide, drawing) = document.find_drawing(&self.guide)?;
        let (pose, drawing) = (document.object(guide).pose, Drawing::clone(drawing));
        let map = document.plane_map(guide).ok();
        let id = document.add_drawing(&self.name, "stamp", drawing.transformed(map.unwrap_or_default()))?;
        if map.is_none() {
            document.set_pose(id, pose)?;
        }
        Ok(report_drawing(document, id, "Stamped"))
    }
}

impl DrawerTake {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let size = Affine::scale(document.layout().unit.millimetres().recip());
        let drawing = document.drawer().guide(&self.guide)?.transformed(size);
        let shift = Affine::translate(self.centre - drawing.bounds().unwrap_or_default().center());
        let id = document.add_drawing(&self.name, &self.guide, drawing)?;
        document.object_mut(id).role = Role::Guide;
        document.set_pose(id, document.layout().plane.pose_for(shift))?;
        Ok(report_drawing(document, id, "Took"))
    }
}

impl DrawerSave {
    fn run(self, session: &mut Session) -> Result<Outcome> {
        let document = session.document();
        let (id, drawing) = document.find_drawing(&self.drawing)?;
        let seen = document.plane_map(id).unwrap_or_default().then_scale(document.layout().unit.millimetres());
        let drawing = drawing.transformed(seen);
        drawing.check().map_err(Error::refused)?;
        let name = self.name.0.unwrap_or_else(|| document.drawer().name_for(&self.drawing.0, &drawing));
        document.drawer().save(&name, &drawing)?;
        Ok(Outcome::new(format!("Saved {name} to the drawer.")).with("guide", name))
    }
}

impl DrawerRemove {
    fn run(self, session: &mut Session) -> Result<Outcome> {
        let aside = session.document().drawer().remove(&self.guide)?;
        let message = format!("Took {} out of the drawer. Its file is now {}.", self.guide, aside.display());
        Ok(Outcome::new(message).with("guide", self.guide))
    }
}

impl DrawerList {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let (given, saved) =
            (Vec::from_iter(catalogue().iter().map(|template| template.name)), document.drawer().saved());
        let own = if saved.is_empty() { "none yet; `drawer save` adds one".into() } else { saved.join(", ") };
        let message = format!("Guides: {}.\nYour own: {own}.", given.join(", "));
        Ok(Outcome::new(message).with("guides", given).with("saved", saved))
    }
}
