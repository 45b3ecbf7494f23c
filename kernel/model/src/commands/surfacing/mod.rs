//! Surfaces from curves, and curves projected onto surfaces.

use tracestitch_mesh::Combine;
use tracestitch_mesh::sweep::{Ends, Transition};
use tracestitch_mesh::trace::Layers;

use super::needs::{self, Need, require};
use crate::language::{Name, NewName, choice, commands, name_text};
use crate::live::{Form, Recipe, centreline_of};
use crate::measures::Measures;
use crate::{Document, Error, ObjectId, Outcome, Result, Session, SketchPlane};

mod projection;

choice!(Ends { Capped = "caps", Open = "open" });
choice!(Transition { Smooth = "smooth", Straight = "straight" });

commands! {
    /// Raises a drawing's curves out of their plane, as a live surface. A negative distance goes the other way.
    "extrude" in Surface, if a_profile,
        say ["extrude [{curve}] [by] {distance}", "extrude [{curve}] [by] {distance} with caps {caps=caps}",
            "extrude [{curve}]"];
    pub struct Extrude {
        /// Profile
        curve: Name,
        /// Distance
        distance: f64,
        /// Close the ends, leaving holes open
        caps: bool,
        /// Tolerance, if not automatic
        "within" within: Option<f64>,
        /// Name
        name: NewName,
    }

    /// Turns a drawing's curves about a centreline, as a live surface. The angle follows the right-hand rule about
    /// the direction in which the centreline was drawn.
    "revolve" in Surface, if a_profile, say ["revolve [{curve}] [[by|through] {angle}]"];
    pub struct Revolve {
        /// Profile
        curve: Name,
        /// Degrees
        angle: f64 = "360",
        /// Centreline, if not the newest in the profile's plane
        "about" centreline: Option<Name>,
        /// Close the ends of a part turn
        caps: bool,
        /// Tolerance, if not automatic
        "within" within: Option<f64>,
        /// Name
        name: NewName,
    }

    /// Carries a profile along a path, as a live surface. A profile drawn across the path keeps its place; any other
    /// is stood up and centred on it.
    "sweep" in Surface, if a_path, say ["sweep [{curve}] along {path}"];
    pub struct Sweep {
        /// Profile
        curve: Name,
        /// Path
        "along" path: Name,
        /// Close the ends, leaving holes open
        caps: bool,
        /// Tolerance, if not automatic
        "within" within: Option<f64>,
        /// Name
        name: NewName,
    }

    /// Stretches a live surface through curves, in the order given. The first and the last may be points.
    "loft" in Surface, if two_sections, say ["make a loft [of|through] [{sections}]"];
    pub struct Loft {
        /// Sections
        sections: Vec<Name>,
        /// Go straight from each section to the next
        straight: bool,
        /// Close the ends
        caps: bool,
        /// Tolerance, if not automatic
        "within" within: Option<f64>,
        /// Name
        name: NewName,
    }

    /// Changes the distance, angle, caps or tolerance of a live surface.
    "redefine" in Surface, if a_live_surface,
        say ["(set|change) [the] distance [of {surface}] to {distance}", "(set|change) [the] angle [of {surface}] to {angle}"];
    pub struct Redefine {
        /// Surface
        surface: Name,
        /// Distance of an extrusion
        "distance" distance: Option<f64>,
        /// Degrees of a revolution
        "angle" angle: Option<f64>,
        /// Ends
        ends: Option<Ends>,
        /// Course of a loft
        transition: Option<Transition>,
        /// Tolerance
        "within" within: Option<f64>,
    }

    /// Makes a live surface stay as it is, whatever happens to its drawings.
    "detach" in Surface, if a_live_surface;
    pub struct Detach {
        /// Surface
        surface: Name,
    }

    /// Cuts a drawing's curves into the guide surfaces, square to its plane and from the side that is in view. Closed
    /// curves select what is inside them, without their holes.
    "project" in Surface, if a_curve_and_a_guide, say ["project [{curve}] onto the (guide|surface)"];
    pub struct Project {
        /// Drawing
        curve: Name,
        /// Cut hidden layers too
        through: bool,
        /// What to do with the selection
        combine: Option<Combine>,
    }
}

fn drawings(session: &Session, least: usize, otherwise: &'static str) -> Need {
    require(session.document().drawings().nth(least - 1).is_some(), otherwise)
}

fn a_profile(session: &Session) -> Need {
    drawings(session, 1, "No profile yet. Draw or import a curve, then make a surface from it.")
}

fn a_path(session: &Session) -> Need {
    a_profile(session).and(drawings(session, 2, "No path yet. Draw one, then sweep."))
}

fn two_sections(session: &Session) -> Need {
    drawings(session, 2, "A loft needs two sections. Draw them on different planes, then loft.")
}

fn a_live_surface(session: &Session) -> Need {
    let document = session.document();
    let any = document.objects().iter().any(|object| document.recipe(object.id).is_some());
    require(any, "No live surface yet. Extrude, revolve, sweep or loft a drawing first.")
}

fn a_curve_and_a_guide(session: &Session) -> Need {
    drawings(session, 1, "No curve yet. Draw one over a guide surface, then project.")?;
    needs::guide(session).or(Err("No guide surface is shown. Make one with `guide NAME`, then project."))
}

impl Extrude {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let profile = document.find_drawing(&self.curve)?.0;
        let backward = document.plane_map(profile).is_ok_and(|map| map.determinant() < 0.0);
        let form = Form::Extrusion { profile, distance: self.distance, backward };
        make(document, &self.name, Recipe { form, caps: self.caps, within: self.within })
    }
}

impl Revolve {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let profile = document.find_drawing(&self.curve)?.0;
        let centreline = match &self.centreline {
            Some(name) => document.find_drawing(name)?.0,
            None => centreline_for(document, profile)?,
        };
        let form = Form::Revolution { profile, centreline, angle: self.angle };
        make(document, &self.name, Recipe { form, caps: self.caps, within: self.within })
    }
}

/// The profile's own centreline, or else the newest in its plane. Shown ones come first.
fn centreline_for(document: &Document, profile: ObjectId) -> Result<ObjectId> {
    let plane = SketchPlane(document.object(profile).pose);
    let all = document.drawings().filter(|(_, drawing)| centreline_of(drawing).is_some()).map(|(object, _)| object);
    let best = all.max_by_key(|it| (it.id == profile, plane.map_from(&it.pose).is_some(), document.layout().shows(it)));
    best.map(|object| object.id).ok_or_else(|| Error::refused("No centreline yet. Draw one, then revolve."))
}

impl Sweep {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let (profile, path) = (document.find_drawing(&self.curve)?.0, document.find_drawing(&self.path)?.0);
        if profile == path {
            return Err(Error::refused("the profile and the path are the same drawing; choose another for the path"));
        }
        make(document, &self.name, Recipe { form: Form::Sweep { profile, path }, caps: self.caps, within: self.within })
    }
}

impl Loft {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        const MOST_SECTIONS: usize = 200;
        if self.sections.len() > MOST_SECTIONS {
            return Err(Error::refused(format!(
                "a loft may have {MOST_SECTIONS} sections; loft it in parts and `stitch`"
            )));
        }
        let sections = self.sections.iter().map(|name| Ok(document.find_drawing(name)?.0)).collect::<Result<_>>()?;
        let form = Form::Loft { sections, straight: self.straight };
        make(document, &self.name, Recipe { form, caps: self.caps, within: self.within })
    }
}

impl Redefine {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let (id, mut recipe) = find_live(document, &self.surface)?;
        let (mut distance, mut angle, mut transition) = (self.distance, self.angle, self.transition);
        match &mut recipe.form {
            Form::Extrusion { distance: own, .. } => *own = distance.take().unwrap_or(*own),
            Form::Revolution { angle: own, .. } => *own = angle.take().unwrap_or(*own),
            Form::Loft { straight, .. } => {
                *straight = transition.take().map_or(*straight, |t| t == Transition::Straight)
            }
            Form::Sweep { .. } => {}
        }
        let unused = distance.map(|_| "distance").or(angle.map(|_| "angle")).or(transition.map(|_| "sections"));
        if let Some(what) = unused {
            let (name, noun) = (name_text(&self.surface.0), recipe.form.noun());
            return Err(Error::refused(format!("the {noun} `{name}` has no {what}; edit its drawings to reshape it")));
        }
        recipe.caps = self.ends.map_or(recipe.caps, |ends| ends == Ends::Capped);
        recipe.within = self.within.or(recipe.within);
        let warnings = document.rebuild(id, recipe)?;
        Ok(report(document, id, "Remade", warnings))
    }
}

impl Detach {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        document.unlink(find_live(document, &self.surface)?.0);
        let message = format!("{} no longer follows its drawings.", self.surface.0);
        Ok(Outcome::new(message).with("name", self.surface.0))
    }
}

impl Project {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let (id, layers) =
            (document.find_drawing(&self.curve)?.0, if self.through { Layers::All } else { Layers::Visible });
        projection::project(document, id, layers, self.combine)
    }
}

fn find_live(document: &Document, name: &Name) -> Result<(ObjectId, Recipe)> {
    let id = document.find(name)?;
    let recipe = document.recipe(id).cloned().ok_or_else(|| {
        let name = name_text(&name.0);
        Error::refused(format!("`{name}` is not a live surface; one that is made from a drawing is, until it is cut"))
    })?;
    Ok((id, recipe))
}

fn make(document: &mut Document, name: &NewName, recipe: Recipe) -> Result<Outcome> {
    let (id, warnings) = document.add_live(name, recipe)?;
    Ok(report(document, id, "Made", warnings))
}

fn report(document: &Document, id: ObjectId, done: &str, warnings: Vec<String>) -> Outcome {
    let object = document.object(id);
    let measures = Measures::of(document.surface(id), &object.pose).report(&format!("{done} {}", object.name));
    Outcome { warnings, ..measures }.with("name", object.name.as_str())
}
