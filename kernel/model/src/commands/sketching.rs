//! Tidying freehand strokes.

use std::fmt::{self, Display};
use std::sync::Arc;

use tracestitch_curve::{Affine, Drawing, Point};
use tracestitch_sketch::{Candidate, Erasure, Hints, Sample, Shape, Sheet, Stroke};

use super::needs::{Need, require};
use crate::constraints::{Constraint, Entry, Expression, Word};
use crate::language::{Custom, NewName, Words, commands, custom, name_text, tuple_text};
use crate::outcome::counted;
use crate::{Document, Error, Object, ObjectId, Outcome, Result, Role, Session};

commands! {
    /// Turns a freehand stroke into an exact line, arc, circle, ellipse, polygon or curve that fits the drawing.
    /// A scribble erases the piece under it, up to the nearest crossings.
    "sketch" in Sketch, say [];
    pub struct Sketch {
        /// Pen points and their times
        stroke: Samples,
        /// Keep the stroke as it was drawn
        freehand: bool,
        /// Connect ends this near, even if the stroke is small
        "reach" reach: f64 = "0",
        /// Relate it to the segment nearest to this point
        "reference" reference: Option<Point>,
        /// Start a new drawing
        name: NewName,
    }

    /// Takes another candidate for the last stroke.
    "choose" in Sketch, if candidates, say ["(choose|candidate|take candidate) {number}"];
    pub struct Choose {
        /// Number of the candidate
        number: u32,
    }

    /// Narrows the candidates for the last stroke to those related to one segment.
    "reference" in Sketch, if stroke, say ["(refer to|same as) this (segment|one)"];
    pub struct Reference {
        /// A point near the segment
        point: Point,
    }
}

/// `(x y ms)...`
#[derive(Clone, Debug, PartialEq)]
pub struct Samples(pub Vec<Sample>);
custom!(Samples);

impl Custom for Samples {
    const USAGE: &'static str = "(x y ms)...";
    const DESCRIPTION: &'static str = "points with their times in milliseconds, such as (0 0 0) (40 1 120)";
    const EXAMPLE: &'static str = "(0 0 0) (40 1 120)";

    fn read(words: &mut Words) -> Result<Self> {
        let wrong = || Error::syntax(format!("a stroke must be {}", Self::DESCRIPTION));
        let mut samples = Vec::new();
        while let Some(numbers) = words.tuple()? {
            samples.push(match numbers[..] {
                [x, y, ms] => Sample { point: Point::new(x, y), ms },
                [x, y] => Sample { point: Point::new(x, y), ms: 0.0 },
                _ => return Err(wrong()),
            });
        }
        if samples.is_empty() { Err(wrong()) } else { Ok(Self(samples)) }
    }
}

impl Display for Samples {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let texts: Vec<String> =
            self.0.iter().map(|Sample { point, ms }| tuple_text(&[point.x, point.y, *ms])).collect();
        out.write_str(&texts.join(" "))
    }
}

/// The candidates for the last stroke, in the coordinates of the sketch plane.
#[derive(Debug, PartialEq)]
pub struct Offer {
    pub candidates: Vec<Candidate>,
    /// The place of the one that is in the document.
    pub chosen: usize,
    pub command: Sketch,
    /// Where the next stroke goes.
    drawing: Option<ObjectId>,
}

impl Document {
    /// It can be acted on only while the stroke is the last step.
    pub fn offer(&self) -> Option<&Arc<Offer>> {
        self.state.offer.as_ref()
    }
}

fn open_offer(session: &Session) -> Option<&Arc<Offer>> {
    session.document().offer().filter(|_| session.next_undo() == Some(Sketch::DECLARATION.name))
}

fn stroke(session: &Session) -> Need {
    require(open_offer(session).is_some(), "the last step was not a stroke; `sketch` one first")
}

fn candidates(session: &Session) -> Need {
    stroke(session)?;
    require(
        open_offer(session).is_some_and(|offer| offer.candidates.len() > 1),
        "the last stroke has only one candidate",
    )
}

/// A drawing that a stroke can relate to.
struct Neighbour {
    id: ObjectId,
    drawing: Arc<Drawing>,
    to_plane: Affine,
    is_editable: bool,
}

impl Neighbour {
    fn sheet(&self) -> Sheet<'_> {
        Sheet { drawing: &self.drawing, owner: self.id.into(), to_plane: self.to_plane, erasable: self.is_editable }
    }

    /// Its horizontal must be the plane's.
    fn takes_strokes(&self) -> bool {
        self.is_editable && self.to_plane.as_coeffs()[..4] == Affine::IDENTITY.as_coeffs()[..4]
    }
}

/// Guides are left out: they are there to be moved, and a relation would tie the stroke to one.
fn neighbours(document: &Document) -> Vec<Neighbour> {
    let layout = document.layout();
    let drawn =
        document.drawings_in_plane().filter(|(object, ..)| object.role == Role::Model && layout.snaps_to(object));
    let neighbour = |(object, drawing, to_plane): (&Object, &Arc<Drawing>, Affine)| Neighbour {
        id: object.id,
        drawing: Arc::clone(drawing),
        to_plane,
        is_editable: !layout.locks(object),
    };
    drawn.map(neighbour).collect()
}

impl Sketch {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        self.take(0, document)
    }

    fn take(self, chosen: usize, document: &mut Document) -> Result<Outcome> {
        if self.reach < 0.0 {
            return Err(Error::refused("the reach cannot be negative"));
        }
        let stroke = Stroke::new(&self.stroke.0).map_err(Error::refused)?;
        let neighbours = neighbours(document);
        let sheets: Vec<Sheet> = neighbours.iter().map(Neighbour::sheet).collect();
        let candidates = match self.freehand {
            true => vec![Candidate::Draw(stroke.freehand())],
            false => stroke.candidates(&sheets, Hints { reference: self.reference, reach: self.reach }),
        };
        let candidate = candidates.get(chosen).ok_or_else(|| {
            Error::refused("the stroke is near no relation to that segment; name another one, or draw the stroke again")
        })?;
        let mut drawing = document.offer().and_then(|offer| offer.drawing);
        let mut outcome = match candidate {
            Candidate::Erase(erasure) => erase(erasure, &neighbours[erasure.sheet], document)?,
            Candidate::Draw(shape) => {
                let target = self.target(shape, &neighbours, &sheets, document);
                let id = *drawing.insert(add(shape, target, &self.name, &sheets, document)?);
                report(shape, &document.object(id).name)
            }
        };
        if candidates.len() > 1 {
            outcome.message += &format!(" Candidate {} of {}.", chosen + 1, candidates.len());
        }
        let outcome = outcome.with("candidates", candidates.len());
        document.state.offer = Some(Arc::new(Offer { candidates, chosen, command: self, drawing }));
        Ok(outcome)
    }

    /// The drawing whose loose end the shape carries on, or else the last one sketched in.
    fn target<'a>(
        &self,
        shape: &Shape,
        all: &'a [Neighbour],
        sheets: &[Sheet],
        document: &Document,
    ) -> Option<&'a Neighbour> {
        let last = document.offer().and_then(|offer| offer.drawing);
        let is_named_sketch =
            |one: &&Neighbour| document.object(one.id).name.trim_end_matches(|c: char| c.is_ascii_digit()) == STEM;
        let earlier = all.iter().filter(|one| Some(one.id) == last).chain(all.iter().rev().filter(is_named_sketch));
        let earlier = earlier.filter(|one| document.object(one.id).layer == Some(document.layout().current_layer));
        let earlier = earlier.filter(|one| one.drawing.curves().len() < MOST_CURVES);
        let continued = shape.continues(sheets).map(|place| &all[place]);
        let mut choices = continued.filter(|one| one.drawing.curves().len() < 4 * MOST_CURVES).chain(earlier);
        choices.find(|one| self.name.0.is_none() && one.takes_strokes())
    }
}

const STEM: &str = "sketch";
/// Every stroke copies its drawing, so after this many curves they go to a new one. A far larger one is not continued.
const MOST_CURVES: usize = 500;

fn add(
    shape: &Shape,
    target: Option<&Neighbour>,
    name: &NewName,
    sheets: &[Sheet],
    document: &mut Document,
) -> Result<ObjectId> {
    let empty = Arc::new(Drawing::default());
    let target = match target {
        Some(target) => target,
        None => {
            let id = document.add_drawing(name, STEM, Drawing::default())?;
            &Neighbour { id, drawing: empty, to_plane: Affine::IDENTITY, is_editable: true }
        }
    };
    let (drawing, relations) = shape.added_to(target.sheet(), sheets);
    document.replace_drawing(target.id, drawing)?;
    for constraint in relations.into_iter().map(Constraint::inferred) {
        if !is_misread(&constraint, document) {
            document.state.constraints.add(constraint);
        }
    }
    Ok(target.id)
}

/// Of two contacts that nearly coincide, the solver may find the other one. It would then move earlier strokes.
fn is_misread(constraint: &Constraint, document: &Document) -> bool {
    let holds = |paper: tracestitch_constraint::Paper| paper.meets(&[constraint]).is_ok_and(|holds| holds);
    matches!(constraint.says, Expression::Call(Word::Tangent, _))
        && !document.common_paper(&constraint.says.elements()).is_some_and(holds)
}

fn report(shape: &Shape, name: &str) -> Outcome {
    let (kind, corners) = (shape.figure.kind().word(), shape.figure.corners());
    let article = if kind.starts_with(['a', 'e']) { "an" } else { "a" };
    let corners_text = if corners > 0 { format!(" with {}", counted(corners, "corner")) } else { String::new() };
    let relations = shape.words();
    let relations_text = if relations.is_empty() { String::new() } else { format!(": {}", relations.join(", ")) };
    Outcome::new(format!("Sketched {article} {kind}{corners_text} in {}{relations_text}.", name_text(name)))
        .with("kind", kind)
        .with("corners", corners)
        .with("name", name)
        .with("relations", relations)
}

fn erase(erasure: &Erasure, from: &Neighbour, document: &mut Document) -> Result<Outcome> {
    let (erased, name) = (erasure.applied(from.sheet()), document.object(from.id).name.clone());
    let constraints = &mut document.state.constraints;
    let is_affected = |entry: &&Entry| entry.constraint.says.elements().into_iter().any(|each| erased.affects(each));
    let affected: Vec<_> = constraints.mentioning(|each| erased.affects(each)).filter(is_affected).cloned().collect();
    for entry in affected {
        constraints.remove(entry.number);
        if let Some(says) = erased.carry(&entry.constraint.says) {
            constraints.add(Constraint { says, ..entry.constraint });
        }
    }
    match erased.drawing.curves() {
        [] => document.remove(from.id),
        _ => document.replace_drawing(from.id, erased.drawing)?,
    }
    let outcome = Outcome::new(format!("Erased a piece of {}.", name_text(&name)));
    Ok(outcome.with("kind", "erase").with("corners", 0).with("name", name).with("relations", Vec::<String>::new()))
}

/// Runs the last stroke again in place of its step.
fn again(session: &mut Session, chosen: usize, change: impl FnOnce(&mut Sketch)) -> Result<Outcome> {
    let mut command = open_offer(session).expect("the command applies").command.clone();
    change(&mut command);
    session.amend(Sketch::DECLARATION.name, |document| command.take(chosen, document))
}

impl Choose {
    fn run(self, session: &mut Session) -> Result<Outcome> {
        let count = open_offer(session).map_or(0, |offer| offer.candidates.len());
        if !(1..=count).contains(&(self.number as usize)) {
            return Err(Error::refused(format!("there is no candidate {}; choose from 1 to {count}", self.number)));
        }
        again(session, self.number as usize - 1, |_| {})
    }
}

impl Reference {
    fn run(self, session: &mut Session) -> Result<Outcome> {
        again(session, 0, |command| (command.reference, command.freehand) = (Some(self.point), false))
    }
}
