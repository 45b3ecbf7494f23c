//! Ends that meet, touch or run smoothly into something, and points that line up.

use kurbo::{Point, Vec2};

use super::{Part, Proposer, Slot, Terms, Thing, pair};
use crate::figure::{Oval, Side, turned, turned_back};
use crate::relation::RelationKind::{Centred, Coincident, Level, On, Plumb, Tangent};
use crate::surroundings::Edge;
use crate::tidy::unknowns::Unknowns;

impl<'a> Proposer<'a> {
    pub(super) fn connect(&mut self, point: usize) {
        let (unknowns, near, this) = (self.unknowns, self.near, Thing::Point(point));
        let is_end = !unknowns.figure.is_closed() && (point == 0 || point + 1 == unknowns.point_count());
        let weight = if is_end { 1.0 } else { 0.65 };
        let (drawn, slot) = (self.drawn(this), Slot::Connection(point));
        let beside: Vec<&Edge> = near.edges.iter().filter(|edge| self.runs_beside(edge)).collect();
        for vertex in &near.vertices {
            if vertex.point.distance(drawn) < 4.0 * self.spread
                && beside.iter().all(|edge| edge.gap(vertex.point) > 1e-6)
            {
                let errors = move |x: &[f64]| pair(unknowns.point(x, point) - vertex.point);
                self.offer(self.terms(Coincident, slot, 7.5 * weight), &[this, Thing::Vertex(vertex)], errors);
            }
        }
        for edge in near.edges.iter().filter(|edge| !beside.iter().any(|other| std::ptr::eq(*edge, *other))) {
            let reach = 4.0 * self.spread;
            if edge.distance(drawn).0.abs() > reach || edge.gap(drawn) > reach {
                continue;
            }
            let errors = move |x: &[f64]| [edge.distance(unknowns.point(x, point)).0];
            // Whoever stops this near to the end of an edge means the end.
            let ends = [edge.segment.start(), edge.segment.end()];
            let is_by_end = !edge.is_whole && ends.iter().any(|end| end.distance(drawn) < 1.5 * self.spread);
            self.offer(
                self.terms(On, slot, if is_by_end { 2.0 } else { 4.0 } * weight),
                &[this, Thing::Part(Part::Old(edge))],
                errors,
            );
            if is_end {
                self.run_into(point, edge);
            }
        }
    }

    /// Whether a lone line was drawn along an edge. It is then not meant to meet it, however near.
    fn runs_beside(&self, edge: &Edge) -> bool {
        let (Some(line), 1, Some(Side::Line)) = (edge.line(), self.unknowns.side_count(), self.unknowns.drawn_side(0))
        else {
            return false;
        };
        let (start, chord) = (self.drawn(Thing::Point(0)), self.unknowns.chord(&self.unknowns.drawn, 0));
        let [a, b] = [line.p0, line.p1].map(|end| ((end - start).dot(chord) / chord.length_squared()).clamp(0.0, 1.0));
        (a - b).abs() > 0.5 && chord.normalize().cross((line.p1 - line.p0).normalize()).abs() < 0.14
    }

    /// An end that leaves an edge along its tangent.
    fn run_into(&mut self, point: usize, edge: &'a Edge) {
        let unknowns = self.unknowns;
        let (side, t) = if point == 0 { (0, 0.0) } else { (point - 1, 1.0) };
        let is_line = Part::New(side).is_line(unknowns);
        if matches!(unknowns.drawn_side(side), Some(Side::Spline(_))) || (is_line && edge.line().is_some()) {
            return;
        }
        let across = move |x: &[f64]| unknowns.segment(x, side).tangent(t).turn_90();
        let things = [Thing::Part(Part::New(side)), Thing::Part(Part::Old(edge)), Thing::Point(point)];
        let terms = self.curved_terms(side, Tangent, Slot::Tangency(point), 6.0);
        let drawn = self.drawn(Thing::Point(point));
        if let Some(oval) = edge.oval.filter(|_| is_line) {
            let outwards = across(&unknowns.drawn).dot(drawn - oval.centre).signum();
            self.offer(terms, &things, move |x| pair(unknowns.point(x, point) - oval.farthest(across(x) * outwards)));
        } else {
            self.offer(terms, &things, move |x| {
                let (distance, normal) = edge.distance(unknowns.point(x, point));
                [distance, 0.4 * normal.cross(across(x))]
            });
        }
    }

    /// What a side meets between its ends.
    pub(super) fn touch(&mut self, side: usize) {
        let (unknowns, near, this, slot) = (self.unknowns, self.near, Part::New(side), Slot::Contact(side));
        let oval = self.drawn_oval(this);
        if oval.is_none() && !this.is_line(unknowns) {
            return;
        }
        let reach = 2.5 * self.spread;
        let ends: Vec<Point> = match unknowns.point_count() {
            0 => Vec::new(),
            _ => unknowns.ends(side).map(|end| self.drawn(Thing::Point(end))).to_vec(),
        };
        let is_midway = |point: Point| {
            distance(unknowns, &unknowns.drawn, side, point).abs() < reach
                && ends.iter().all(|end| end.distance(point) > 2.0 * reach)
                && (ends.is_empty() || unknowns.segment(&unknowns.drawn, side).distance_to(point) < reach)
        };
        let beside: Vec<&Edge> = near.edges.iter().filter(|edge| self.runs_beside(edge)).collect();
        for vertex in near.vertices.iter().filter(|vertex| vertex.is_end && is_midway(vertex.point)) {
            if beside.iter().all(|edge| edge.gap(vertex.point) > 1e-6) {
                let errors = move |x: &[f64]| [distance(unknowns, x, side, vertex.point)];
                self.offer(self.terms(On, slot, 2.8), &[Thing::Vertex(vertex), Thing::Part(this)], errors);
            }
        }
        for edge in &near.edges {
            let things = [Thing::Part(this), Thing::Part(Part::Old(edge))];
            for way in [-1.0, 1.0] {
                let Some((_, contact)) = graze(unknowns, &unknowns.drawn, side, edge, way) else { break };
                if is_midway(contact) && edge.distance(contact).0.abs() < reach && edge.gap(contact) < 2.0 * reach {
                    let errors =
                        move |x: &[f64]| [graze(unknowns, x, side, edge, way).map_or(f64::NAN, |(gap, _)| gap)];
                    self.offer(Terms { window: reach, ..self.terms(Tangent, slot, 3.5) }, &things, errors);
                }
            }
        }
    }

    /// A point that is level with another, plumb above it, or opposite the middle of a line.
    pub(super) fn align(&mut self, this: Thing<'a>, slots: [Slot; 2]) {
        let (unknowns, near) = (self.unknowns, self.near);
        let is_apart = |other: &usize| match this {
            Thing::Point(point)
                if unknowns.figure.is_closed() && point + 1 == unknowns.point_count() && *other == 0 =>
            {
                !Part::New(point).is_line(unknowns)
            }
            Thing::Point(point) => other + 1 < point || (other + 1 == point && !Part::New(*other).is_line(unknowns)),
            _ => false,
        };
        let own = (0..unknowns.point_count()).rev().filter(is_apart).take(8).map(Thing::Point);
        let ends_reference = |point: Point| near.models().iter().any(|edge| edge.gap(point) < 1e-9);
        let vertices = near.vertices.iter().filter(|vertex| !near.has_reference || ends_reference(vertex.point));
        let centres =
            near.models().iter().filter(|edge| edge.oval.is_some()).map(|edge| Thing::Centre(Part::Old(edge)));
        let (drawn, is_centre) = (self.drawn(this), matches!(this, Thing::Centre(_)));
        for other in own.chain(vertices.map(Thing::Vertex)).chain(centres) {
            let apart = drawn - self.drawn(other);
            let is_alike = is_centre == matches!(other, Thing::Centre(_));
            let is_flush = matches!(other, Thing::Vertex(vertex) if vertex.is_end) && apart.length() < 0.5;
            let reward =
                if is_alike { 1.5 } else { 0.7 } + if is_flush { 0.9 } else { 0.0 } - 0.2 * apart.length().ln_1p();
            for (kind, slot, axis) in [(Plumb, slots[0], Vec2::new(1.0, 0.0)), (Level, slots[1], Vec2::new(0.0, 1.0))] {
                // Points that are this close are connected or distinct, not aligned.
                if apart.dot(axis).abs() < 3.0 * self.spread && apart.cross(axis).abs() > 1.5 * self.spread {
                    let errors = move |x: &[f64]| [(this.point(unknowns, x) - other.point(unknowns, x)).dot(axis)];
                    self.offer(self.terms(kind, slot, reward), &[this, other], errors);
                }
            }
        }
        for edge in near.models() {
            let Some(line) = edge.line().filter(|line| line.midpoint().distance(drawn) < 8.0 * line.length()) else {
                continue;
            };
            let along = (line.p1 - line.p0).normalize();
            let (slot, window) =
                (slots[usize::from(along.y.abs() > along.x.abs())], (3.0 * self.spread).min(0.15 * line.length()));
            let errors = move |x: &[f64]| [(this.point(unknowns, x) - line.midpoint()).dot(along)];
            self.offer(
                Terms { kind: Centred, slot, reward: 1.3, window },
                &[this, Thing::Part(Part::Old(edge))],
                errors,
            );
        }
    }
}

/// From the whole line or oval of a side.
fn distance(unknowns: &Unknowns, x: &[f64], side: usize, point: Point) -> f64 {
    match unknowns.oval(x, side) {
        Some(oval) => oval.distance(point),
        None => unknowns.chord(x, side).normalize().cross(point - unknowns.point(x, side)),
    }
}

/// The gap where a side runs parallel to an edge, and that place. There are two, and `way` is ±1 to choose.
fn graze(unknowns: &Unknowns, x: &[f64], side: usize, edge: &Edge, way: f64) -> Option<(f64, Point)> {
    let Some(own) = unknowns.oval(x, side) else {
        let contact = edge.oval?.farthest(unknowns.chord(x, side).turn_90() * way);
        return Some((distance(unknowns, x, side, contact), contact));
    };
    let start = own.farthest(edge.distance(own.centre).1 * way);
    let contact = match edge.oval {
        // Ovals about one centre are parallel all round.
        Some(oval) if oval.centre.distance(own.centre) < 0.12 => return None,
        Some(oval) if !(oval.is_circle() && own.is_circle()) => slide(&own, &oval, start)?,
        Some(_) => start,
        None => edge.line().map(|_| start)?,
    };
    Some((edge.distance(contact).0, contact))
}

/// Moves a point along one oval to where its distance from another stands still. Anywhere else they would cross.
fn slide(own: &Oval, other: &Oval, start: Point) -> Option<Point> {
    const NUDGE: f64 = 1e-4;
    let (mut spoke, nudge) = (own.local(start).normalize(), Vec2::from_angle(NUDGE));
    for _ in 0..8 {
        let spokes = [turned_back(spoke, nudge), spoke, turned(spoke, nudge)];
        let [before, at, after] = spokes.map(|spoke| other.distance(own.place(spoke)));
        let step = NUDGE / 2.0 * (after - before) / (after - 2.0 * at + before);
        spoke = (spoke - spoke.turn_90() * step.clamp(-0.42, 0.42)).normalize();
        if step.abs() < 1e-5 {
            return Some(own.place(spoke));
        }
    }
    None
}
