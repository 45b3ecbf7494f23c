//! Lines at a set distance from others: in line with one, or as far from one as two others are apart.

use kurbo::Line;

use super::{Part, Proposer, Slot, Terms, Thing};
use crate::recognise::fit::offset;
use crate::relation::RelationKind::{Collinear, Interval, Mitre};
use crate::surroundings::Edge;

/// How far `other` is to the left of `line`, if it is parallel within `sine`, and the share of the shorter that faces
/// the longer.
fn beside(line: Line, other: Line, sine: f64) -> Option<(f64, f64)> {
    let (along, across) = (line.p1 - line.p0, other.p1 - other.p0);
    if along.cross(across).powi(2) > sine * sine * along.length_squared() * across.length_squared() {
        return None;
    }
    let length = along.length();
    let [a, b] = [other.p0, other.p1].map(|end| ((end - line.p0).dot(along) / length).clamp(0.0, length));
    Some((offset(line, other.midpoint()), (a - b).abs() / length.min(across.length())))
}

impl<'a> Proposer<'a> {
    pub(super) fn space(&mut self, side: usize) {
        let (unknowns, this) = (self.unknowns, Thing::Part(Part::New(side)));
        if !Part::New(side).is_line(unknowns) {
            return;
        }
        let ends = unknowns.ends(side);
        let drawn = Line::new(self.drawn(Thing::Point(ends[0])), self.drawn(Thing::Point(ends[1])));
        let at_offset =
            move |line: Line, gap: f64| move |x: &[f64]| ends.map(|end| offset(line, unknowns.point(x, end)) - gap);
        let mut neighbours: Vec<(f64, &Edge, Line)> = Vec::new();
        for edge in self.near.models() {
            let Some(line) = edge.line() else { continue };
            match beside(drawn, line, 0.2) {
                Some((gap, facing)) if facing > 0.3 => neighbours.push((gap, edge, line)),
                Some((_, facing)) if facing < 0.15 && edge.gap(drawn.midpoint()) < 3.0 => {
                    let terms = self.terms(Collinear, Slot::Offset(side), 3.6);
                    self.offer(terms, &[this, Thing::Part(Part::Old(edge))], at_offset(line, 0.0));
                }
                _ => {}
            }
        }
        neighbours.sort_by(|a, b| a.0.abs().total_cmp(&b.0.abs()));
        for way in [-1.0, 1.0] {
            let Some(&(_, edge, line)) = neighbours.iter().find(|(gap, ..)| gap * way > 0.0) else { continue };
            let (gap, neighbour) = (offset(line, drawn.midpoint()), Thing::Part(Part::Old(edge)));
            for &(width, first, second) in self.intervals {
                let pair = [first, second].map(|place| &self.near.edges[place]);
                let goes_on = pair.iter().any(|other| meet(other, edge));
                let terms = self.terms(Interval, Slot::Offset(side), if goes_on { 6.0 } else { 3.5 });
                if (width - gap.abs()).abs() < 0.5 * width {
                    let [first, second] = pair.map(|other| Thing::Part(Part::Old(other)));
                    self.offer(terms, &[this, neighbour, first, second], at_offset(line, width.copysign(gap)));
                }
            }
            if gap.abs() < 0.5 {
                ends.into_iter().for_each(|end| self.mitre(end, edge, line));
            }
        }
    }

    /// An end that stops where a line beside `edge` must turn to stay beside the next edge.
    fn mitre(&mut self, end: usize, edge: &'a Edge, line: Line) {
        let (unknowns, drawn) = (self.unknowns, self.drawn(Thing::Point(end)));
        let line = if line.p0.distance(drawn) < line.p1.distance(drawn) { line.reversed() } else { line };
        for other in self.near.edges.iter().filter(|other| !std::ptr::eq(*other, edge)) {
            let next = other
                .line()
                .into_iter()
                .flat_map(|next| [next, next.reversed()])
                .find(|next| next.p0.distance(line.p1) < 1e-9);
            let Some(next) = next.filter(|&next| beside(line, next, 0.3).is_none()) else { continue };
            let things = [Thing::Point(end), Thing::Part(Part::Old(edge)), Thing::Part(Part::Old(other))];
            let errors =
                move |x: &[f64]| [unknowns.point(x, end)].map(|point| offset(line, point) - offset(next, point));
            let window = (4.0 * self.spread).min(0.8 * offset(line, drawn).abs());
            self.offer(Terms { window, ..self.terms(Mitre, Slot::Connection(end), 3.2) }, &things, errors);
        }
    }
}

/// Whether two edges are the same or share an end.
fn meet(a: &Edge, b: &Edge) -> bool {
    let ends = |edge: &Edge| [edge.segment.start(), edge.segment.end()];
    ends(a).iter().any(|end| ends(b).iter().any(|other| end.distance_squared(*other) < 1e-18))
}

/// The distance from each line to the next parallel one on either side, with the places of the two.
pub(crate) fn intervals(edges: &[Edge]) -> Vec<(f64, usize, usize)> {
    let lines: Vec<(usize, Line)> = edges.iter().enumerate().filter_map(|(i, edge)| Some((i, edge.line()?))).collect();
    let mut intervals = Vec::new();
    for &(first, line) in &lines {
        let mut nearest = [(f64::INFINITY, 0); 2];
        for &(second, other) in &lines {
            let Some((gap, 0.3..)) = beside(line, other, 1e-10) else { continue };
            let nearest = &mut nearest[usize::from(gap > 0.0)];
            if (1e-6..nearest.0).contains(&gap.abs()) {
                *nearest = (gap.abs(), second);
            }
        }
        intervals
            .extend(nearest.into_iter().filter(|found| found.0.is_finite()).map(|(gap, second)| (gap, first, second)));
    }
    intervals
}
