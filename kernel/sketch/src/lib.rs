//! Recognising rough strokes and making them exact.
//!
//! A [`Stroke`] is read as a [`Figure`]. Relations that nearly hold, with the drawing and within the figure, are
//! combined into ranked [`Candidate`]s. A stroke that goes to and fro over a curve offers to erase instead.

mod dense;
mod erase;
mod figure;
mod join;
mod recognise;
mod relation;
mod stored;
mod stroke;
mod surroundings;
mod tidy;

use kurbo::Point;
use tracestitch_curve::{Curve, fit};

pub use erase::{Erased, Erasure};
pub use figure::{Figure, Kind, Oval, Side};
pub use relation::{Item, Owner, Relation, RelationKind};
pub use stroke::{Sample, Stroke, StrokeError};
pub use surroundings::Sheet;
pub use tidy::Shape;

pub const MOST_CANDIDATES: usize = 6;

/// One thing that a stroke may have meant.
#[derive(Clone, Debug, PartialEq)]
pub enum Candidate {
    Draw(Shape),
    Erase(Erasure),
}

/// What the user has said about a stroke.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Hints {
    /// Only candidates related to the segment nearest to this point are wanted.
    pub reference: Option<Point>,
    /// Ends this near connect even on a stroke that is too small for that, up to a third of its size.
    pub reach: f64,
}

impl Stroke {
    /// Best first, and at most [`MOST_CANDIDATES`]. There are none only if nothing relates to the reference.
    pub fn candidates(&self, sheets: &[Sheet], hints: Hints) -> Vec<Candidate> {
        let erasures = if hints.reference.is_none() { erase::erasures(self, sheets, 3) } else { Vec::new() };
        let readings = self.readings();
        // A shape that was gone over several times may cross others without being meant to erase them.
        let is_shape = matches!(readings[0].kind(), Kind::Line | Kind::Arc | Kind::Circle | Kind::Ellipse);
        let erases = erasures
            .first()
            .is_some_and(|best| !is_shape || best.cover > 0.5 || best.piece.length() > 1.5 * self.size());
        if erases && !is_shape {
            return erasures.into_iter().map(Candidate::Erase).collect();
        }
        let room = if erases { 2 } else { MOST_CANDIDATES - erasures.len().min(1) };
        let shapes = tidy::shapes(self, readings, sheets, hints, room).into_iter().map(Candidate::Draw);
        let erasures = erasures.into_iter().map(Candidate::Erase);
        if erases { erasures.chain(shapes).collect() } else { shapes.chain(erasures.take(1)).collect() }
    }

    /// The stroke as a curve that follows it closely, with nothing recognised.
    pub fn freehand(&self) -> Shape {
        let points: Vec<Point> = self.points.iter().map(|&point| self.plane_from_unit * point).collect();
        let (start, end) = (points[0], points[points.len() - 1]);
        let curve = fit(&points, false, 0.004 * self.size()).unwrap_or_else(|| Curve::line(start, end));
        Shape { figure: Figure::open(start, Side::Spline(points), end), curve, relations: Vec::new() }
    }
}

impl Shape {
    /// Its kinds of relation, each once.
    pub fn words(&self) -> Vec<&'static str> {
        let mut words: Vec<_> = self.relations.iter().map(|relation| relation.kind.words()).collect();
        words.dedup();
        words
    }
}

impl Candidate {
    /// What it adds or removes, in the plane's coordinates.
    pub fn curve(&self) -> &Curve {
        match self {
            Self::Draw(shape) => &shape.curve,
            Self::Erase(erasure) => &erasure.piece,
        }
    }

    pub fn relations(&self) -> &[Relation] {
        match self {
            Self::Draw(shape) => &shape.relations,
            Self::Erase(_) => &[],
        }
    }
}
