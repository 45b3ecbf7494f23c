//! The built-in measures. Angles are in degrees.

use super::evaluate::{Operands, misuse};
use super::shape::{Conic, Shape, sum};
use super::{DEGREES, Figure, Value};
use crate::Word;
use crate::solver::{Pair, Term};

impl<'t> Figure<'t> {
    pub(super) fn measure(&mut self, word: Word, operands: &Operands<'t>) -> Result<Value<'t>, String> {
        use Shape::{Chain, Line, Point};
        let (shapes, lines) = (&operands.shapes[..], operands.lines(0));
        let points: Vec<Pair> = shapes.iter().map(Shape::as_point).collect::<Option<_>>().unwrap_or_default();
        let [right, up] = [operands.right, operands.up].map(Pair::from);
        let bearing = |along: Pair<'t>| Pair { x: along.dot(right), y: along.dot(up) }.angle() * DEGREES;
        Ok(Value::Number(match (word, shapes, lines.as_deref()) {
            (Word::Distance, [Point(a), Point(b)], _) => (*b - *a).length(),
            (Word::Distance, [Point(point), ..], _) if let Some(track) = operands.track(1) => {
                self.clearance(*point, &track)?
            }
            (Word::Distance, _, Some([first, [start, end]])) => self.clearance((*start + *end) * 0.5, &Line(*first))?,
            (Word::Distance, [track, Point(point)], _) => self.clearance(*point, track)?,
            (Word::Length, _, _) if points.len() > 1 => sum(points.windows(2).map(|ends| (ends[1] - ends[0]).length())),
            (Word::Length, [shape], _) if points.is_empty() => shape.length(),
            (Word::Radius, [shape], _) if let Some((_, radius)) = shape.as_circle() => radius,
            (Word::Angle, [Point(a), Point(corner), Point(b)], _) => self.angle(*a - *corner, *b - *corner)?,
            (Word::Angle, [Shape::Conic(conic)], _) if conic.radius.is_some() && conic.ends.is_some() => {
                conic.sweep * DEGREES
            }
            (Word::Angle, _, Some(&[[a, b], [c, d]])) => {
                // Two sides of a corner are both taken as leaving it.
                let meet = |p: Pair, q: Pair| (p.start() - q.start()).hypot() <= 1e-9 * self.layout.size;
                self.angle(b - a, if meet(b, c) || meet(a, d) { c - d } else { d - c })?
            }
            (Word::Direction, _, Some([[start, end]])) => {
                self.unit(*end - *start)?;
                return Ok(Value::Turning(bearing(*end - *start), 360.0));
            }
            (Word::Direction, [Shape::Conic(ellipse @ Conic { radius: None, .. })], _) => {
                return Ok(Value::Turning(bearing(ellipse.axis()), 180.0));
            }
            (Word::Area, _, _) if points.len() > 2 => {
                let arms: Vec<Pair> = points[1..].iter().map(|&point| point - points[0]).collect();
                self.unsigned(sum(arms.windows(2).map(|arms| arms[0].cross(arms[1]))) / 2.0)
            }
            (Word::Area, [closed @ (Chain(_, true) | Shape::Conic(Conic { ends: None, .. }))], _) => {
                self.unsigned(closed.swept_area())
            }
            (Word::X, [Point(point)], _) => (*point - operands.origin.into()).dot(right),
            (Word::Y, [Point(point)], _) => (*point - operands.origin.into()).dot(up),
            _ => return Err(misuse(word)),
        }))
    }

    fn clearance(&mut self, point: Pair<'t>, shape: &Shape<'t>) -> Result<Term<'t>, String> {
        self.gap(point, shape).map(|gap| self.unsigned(gap))
    }

    /// From 0 to 180.
    fn angle(&mut self, a: Pair<'t>, b: Pair<'t>) -> Result<Term<'t>, String> {
        self.unit(a)?;
        self.unit(b)?;
        Ok(self.unsigned(a.angle_to(b)) * DEGREES)
    }

    fn unsigned(&mut self, term: Term<'t>) -> Term<'t> {
        self.provisional = true;
        term.unsigned()
    }
}
