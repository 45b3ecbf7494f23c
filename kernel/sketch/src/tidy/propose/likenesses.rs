//! Sides that are copies of others, or share a size or a centre with them.

use kurbo::{Affine, Vec2};
use tracestitch_curve::Segment;

use super::directions::is_upright;
use super::{Part, Proposer, Slot, Terms, Thing, pair};
use crate::relation::RelationKind::{
    self, Coincident, Concentric, Congruent, EqualLength, EqualRadius, Mirrored, On, Symmetric,
};

/// What is left of a line or an arc when its place is forgotten.
fn form(segment: Segment) -> [f64; 5] {
    let chord = segment.end() - segment.start();
    let (bulge, sweep) = if let Segment::Arc(arc) = segment { (arc.bulge, arc.sweep) } else { (Vec2::ZERO, 0.0) };
    [chord.x, chord.y, bulge.x, bulge.y, 0.05 * sweep]
}

fn difference(a: Segment, b: Segment) -> [f64; 5] {
    let (a, b) = (form(a), form(b));
    std::array::from_fn(|i| a[i] - b[i])
}

impl<'a> Proposer<'a> {
    pub(super) fn liken(&mut self, side: usize) {
        let (unknowns, this) = (self.unknowns, Part::New(side));
        let oval = self.drawn_oval(this);
        for other in self.models(side) {
            let (things, slot) = ([Thing::Part(this), Thing::Part(other)], Slot::Size(side));
            if this.is_line(unknowns) && other.is_line(unknowns) {
                let length = move |part: Part, x: &[f64]| part.chord(unknowns, x).length();
                let window = (3.0 * self.spread).min(0.25 * length(this, &unknowns.drawn));
                let terms = Terms { window, ..self.terms(EqualLength, slot, 1.0) };
                self.offer(terms, &things, move |x| [length(this, x) - length(other, x)]);
                self.copy(side, other, 2);
            }
            let (Some(own), Some(model)) = (oval, self.drawn_oval(other)) else { continue };
            let ovals = move |x: &[f64]| (this.oval(unknowns, x), other.oval(unknowns, x));
            let wide = self.curved_terms(side, Concentric, Slot::Centre(side), 5.0);
            self.offer(wide, &things, move |x| pair(ovals(x).0.centre - ovals(x).1.centre));
            let wide = |reward| self.curved_terms(side, EqualRadius, slot, reward);
            match (own.is_circle(), model.is_circle()) {
                (true, true) => self.offer(wide(2.0), &things, move |x| [ovals(x)].map(|(a, b)| a.radii.x - b.radii.x)),
                (false, false) => self.offer(wide(4.5), &things, move |x| pair(ovals(x).0.radii - ovals(x).1.radii)),
                _ => continue,
            };
            if unknowns.point_count() > 0 && !matches!(other, Part::Old(edge) if edge.is_whole) {
                self.copy(side, other, if own.is_circle() { 3 } else { 5 });
            }
        }
        if oval.is_some_and(|oval| oval.radii.x < 1.0) {
            self.centre(side);
        }
    }

    /// A line or an arc that is another one shifted, flipped, or reflected in a line.
    fn copy(&mut self, side: usize, other: Part<'a>, freedoms: usize) {
        let (unknowns, near, this) = (self.unknowns, self.near, Part::New(side));
        let (drawn, model) = (this.segment(unknowns, &unknowns.drawn), other.segment(unknowns, &unknowns.drawn));
        let [chord, model_chord] = [drawn, model].map(|segment| segment.end() - segment.start());
        let (is_line, window) = (freedoms == 2, (4.5 * self.spread).min(0.3 * chord.length().max(0.3)));
        if (chord.length() - model_chord.length()).abs() > 1.8 * window {
            return;
        }
        let image = |map: Affine| {
            let is_backwards = (map * model.end() - map * model.start()).dot(chord) < 0.0;
            move |x: &[f64]| {
                let image = other.segment(unknowns, x).transformed(map);
                if is_backwards { image.reversed() } else { image }
            }
        };
        let things = [Thing::Part(this), Thing::Part(other)];
        let maps: &[(RelationKind, Affine)] = match is_line {
            true if is_upright(model_chord) => &[(Congruent, Affine::IDENTITY)],
            true => &[(Congruent, Affine::IDENTITY), (Mirrored, Affine::FLIP_X)],
            false => &[(Congruent, Affine::IDENTITY), (Mirrored, Affine::FLIP_X), (Mirrored, Affine::FLIP_Y)],
        };
        for &(kind, map) in maps {
            let (image, reward) = (image(map), if is_line { 4.2 } else { 6.5 });
            let terms = Terms { kind, slot: Slot::Size(side), reward, window };
            if let Some(proposal) = self.offer(terms, &things, move |x| difference(this.segment(unknowns, x), image(x)))
            {
                (proposal.freedoms, proposal.rows) = (freedoms, if is_line { 2 } else { 5 });
            }
        }
        let Part::Old(edge) = other else { return };
        for axis in &near.edges {
            let Some(line) = axis.line().filter(|_| !std::ptr::eq(axis, edge)) else { continue };
            let offsets = [model.start(), model.end()].map(|end| axis.distance(end).0.abs());
            let leaves_it = offsets[0].min(offsets[1]) < 1e-9
                && [model.start(), model.end()].iter().any(|&end| axis.gap(end) < 1e-9);
            let along = line.p1 - line.p0;
            // Reflected in a line that it leaves at a right angle, a line only goes straight on.
            let is_trivial =
                is_line && (offsets[0].max(offsets[1]) < 1e-9 || along.normalize().dot(model_chord).abs() < 1e-9);
            if axis.is_centreline || (leaves_it && !is_trivial) {
                let image = image(Affine::reflect(line.p0, along))(&unknowns.drawn);
                let errors = move |x: &[f64]| {
                    let own = this.segment(unknowns, x);
                    let ([x, y], [a, b, c, d, e]) = (pair(own.start() - image.start()), difference(own, image));
                    [x, y, a, b, c, d, e]
                };
                let reward = if axis.is_centreline { 10.0 } else { 7.0 } + if is_line { 0.0 } else { 2.0 };
                let terms = Terms { kind: Symmetric, slot: Slot::Size(side), reward, window: 1.3 * window };
                if let Some(proposal) = self.offer(terms, &[things[0], things[1], Thing::Part(Part::Old(axis))], errors)
                {
                    (proposal.freedoms, proposal.rows) = (freedoms + 2, if is_line { 4 } else { 7 });
                }
            }
        }
    }

    /// A centre that is on something, or in line with it.
    fn centre(&mut self, side: usize) {
        let (unknowns, this, slot) = (self.unknowns, Thing::Centre(Part::New(side)), Slot::Centre(side));
        let (drawn, reach) = (self.drawn(this), 4.0 * self.spread);
        for vertex in self.near.vertices.iter().filter(|vertex| vertex.point.distance(drawn) < reach) {
            let errors = move |x: &[f64]| pair(this.point(unknowns, x) - vertex.point);
            self.offer(self.terms(Coincident, slot, 4.5), &[this, Thing::Vertex(vertex)], errors);
        }
        for edge in self.near.edges.iter().filter(|edge| edge.line().is_some() && edge.gap(drawn) < reach) {
            let errors = move |x: &[f64]| [edge.distance(this.point(unknowns, x)).0];
            let reward = if edge.is_centreline { 4.0 } else { 2.0 };
            self.offer(self.terms(On, slot, reward), &[this, Thing::Part(Part::Old(edge))], errors);
        }
        self.align(this, [Slot::CentreX(side), Slot::CentreY(side)]);
    }
}
