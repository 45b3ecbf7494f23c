//! The built-in relations.

use kurbo::Vec2;

use super::evaluate::{Operands, misuse};
use super::shape::Shape;
use super::{Figure, Value};
use crate::paper::is_oval;
use crate::solver::{Pair, Term};
use crate::{Element, Part, Word};

impl<'t> Figure<'t> {
    pub(super) fn relate(&mut self, word: Word, values: &[Value<'t>], operands: &Operands<'t>) -> Result<(), String> {
        use Shape::{Conic, Cubics, Line, Point};
        let (shapes, lines) = (&operands.shapes[..], operands.lines(0));
        match (word, shapes, lines.as_deref()) {
            (Word::Fix, [Point(point), Point(place)], _) if matches!(values[1], Value::Place(_)) => {
                self.coincide(*point, *place);
            }
            (Word::Fix, [_, ..], _) => {
                for value in values {
                    let Value::Element(element) = value else { return Err(misuse(word)) };
                    self.fix(*element);
                }
            }
            (Word::Coincident, [Point(a), Point(b)], _) => self.coincide(*a, *b),
            (Word::Concentric, [Conic(a), Conic(b)], _) => self.coincide(a.centre, b.centre),
            (Word::On, [Point(point), ..], _) => {
                let gap = self.gap(*point, &operands.track(1).ok_or_else(|| misuse(word))?)?;
                self.demand(gap);
            }
            (Word::Midpoint, [Point(point), ..], _) if let Some([[start, end]]) = operands.lines(1).as_deref() => {
                self.coincide(*point, (*start + *end) * 0.5);
            }
            (Word::Horizontal | Word::Vertical, _, Some([[start, end]])) => {
                let along = Pair::from(if word == Word::Horizontal { operands.right } else { operands.up });
                self.level(*end - *start, along, shapes.len() == 1)?;
            }
            (Word::Horizontal | Word::Vertical, [Conic(ellipse)], _) if ellipse.radius.is_none() => {
                let along = if word == Word::Horizontal { operands.right } else { operands.up };
                self.parallel(along.into(), ellipse.axis())?;
            }
            (Word::Parallel | Word::Perpendicular, ..) if let Some(&[a, b]) = operands.directions().as_deref() => {
                self.parallel(a, if word == Word::Parallel { b } else { b.turned() })?;
            }
            (Word::Equal, _, Some([[a, b], [c, d]])) => self.demand((*b - *a).length() - (*d - *c).length()),
            (Word::Equal, [a, b], _) if let [Some(a), Some(b)] = [a.as_circle(), b.as_circle()] => {
                self.demand(a.1 - b.1)
            }
            (Word::Equal, [Conic(a), Conic(b)], _) if a.radius.is_none() && b.radius.is_none() => {
                a.proportions().into_iter().zip(b.proportions()).for_each(|(a, b)| self.demand(a - b));
            }
            (Word::Tangent, [a @ (Line(_) | Conic(_) | Cubics(_)), b @ (Line(_) | Conic(_) | Cubics(_))], None) => {
                self.tangent([a, b], [0, 1].map(|which| self.attached_ends(&values[which])))?;
            }
            (Word::Symmetric, [a, b, ..], _) if let Some([[start, end]]) = operands.lines(2).as_deref() => {
                let along = self.unit(*end - *start)?;
                self.symmetric([a, b], *start, along).ok_or_else(|| misuse(word))?;
            }
            (Word::Mirrored, _, Some([a, b])) => self.mirrored([*a, *b], operands),
            (Word::Mirrored, [Conic(a), Conic(b)], _) if let [Some(first), Some(second)] = [a.ends, b.ends] => {
                self.mirrored([first, second], operands);
                self.demand(shapes[0].length() - shapes[1].length());
            }
            _ => return Err(misuse(word)),
        }
        Ok(())
    }

    fn coincide(&mut self, a: Pair<'t>, b: Pair<'t>) {
        self.demand(a.x - b.x);
        self.demand(a.y - b.y);
    }

    fn fix(&mut self, element: Element) {
        self.demands.fixed.push(element);
        let terms: Vec<Term> = match self.point(element) {
            Some(point) => vec![point.x, point.y],
            None => self.unknowns_of(element).into_iter().map(|unknown| self.terms[unknown]).collect(),
        };
        terms.into_iter().for_each(|term| self.demand(term - term.start));
    }

    /// Two points may come to coincide, but a segment keeps a length.
    fn level(&mut self, vector: Pair<'t>, along: Pair<'t>, is_segment: bool) -> Result<(), String> {
        let rise = along.cross(vector);
        if is_segment && self.unit(vector).is_ok() && rise.start.abs() > 0.97 * vector.start().hypot() {
            // Only its angle can tell a line that stands upright which way to fall.
            return self.parallel(along, vector);
        }
        self.demand(rise);
        Ok(())
    }

    fn symmetric(&mut self, pair: [&Shape<'t>; 2], origin: Pair<'t>, along: Pair<'t>) -> Option<()> {
        let misfits = |a: Pair<'t>, b: Pair<'t>| [along.dot(b - a), along.cross((a + b) * 0.5 - origin)];
        let terms: Vec<Term> = match pair {
            [Shape::Point(a), Shape::Point(b)] => misfits(*a, *b).into(),
            [Shape::Line(_), Shape::Line(_)] | [Shape::Conic(_), Shape::Conic(_)] => {
                let ends = match pair.map(Shape::ends) {
                    [Some([a, b]), Some([c, d])] => {
                        let ways = [[misfits(a, c), misfits(b, d)].concat(), [misfits(a, d), misfits(b, c)].concat()];
                        let error = |terms: &Vec<Term>| terms.iter().map(|term| term.start.powi(2)).sum::<f64>();
                        ways.into_iter().min_by(|a, b| error(a).total_cmp(&error(b)))?
                    }
                    _ => misfits(pair[0].as_circle()?.0, pair[1].as_circle()?.0).into(),
                };
                let is_curved = matches!(pair[0], Shape::Conic(_));
                ends.into_iter().chain(is_curved.then(|| pair[0].length() - pair[1].length())).collect()
            }
            _ => return None,
        };
        terms.into_iter().for_each(|term| self.demand(term));
        Some(())
    }

    /// One is the other with left and right exchanged, wherever it lies.
    fn mirrored(&mut self, lines: [[Pair<'t>; 2]; 2], operands: &Operands<'t>) {
        let parts = |[start, end]: [Pair<'t>; 2]| {
            [operands.right, operands.up].map(|axis: Vec2| (end - start).dot(axis.into()))
        };
        let [[ax, ay], [bx, by]] = lines.map(parts);
        let same_way = if ay.start * by.start >= ax.start * bx.start { 1.0 } else { -1.0 };
        self.demand(ax + bx * same_way);
        self.demand(ay - by * same_way);
    }

    fn attached_ends(&self, segment: &Value) -> [bool; 2] {
        let Value::Element(element) = *segment else { return [false; 2] };
        let found = self.paper.find(element).map(|(id, node)| (self.paper.curve(id), node));
        let Some((curve, node)) = found.filter(|(curve, _)| !is_oval(curve)) else { return [false; 2] };
        let first = if element.part == Part::Outline { 0 } else { node };
        let end = |node: usize| Part::Point.of(element.owner, curve.nodes()[node % curve.nodes().len()].id);
        [first, first + 1].map(|node| self.attached.contains(&end(node)))
    }
}
