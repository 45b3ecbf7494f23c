//! The directions of lines, and of the long axes of ellipses.

use kurbo::Vec2;

use super::{Part, Proposer, Slot, Terms, Thing};
use crate::relation::RelationKind::{Horizontal, Isometric, Parallel, Perpendicular, Vertical};
use crate::tidy::unknowns::Unknowns;

/// The sine of the most that a side is turned: just under half way from the horizontal to an isometric axis.
const MOST_TURN: f64 = 0.25;
const COS_30: f64 = 0.866_025_403_784_438_6;
const ISOMETRIC: [Vec2; 2] = [Vec2::new(COS_30, 0.5), Vec2::new(COS_30, -0.5)];

/// Whether a direction is exactly horizontal or vertical.
pub(super) fn is_upright(direction: Vec2) -> bool {
    direction.x.abs().min(direction.y.abs()) < 1e-9 * direction.length()
}

fn is_isometric(direction: Vec2) -> bool {
    ISOMETRIC.iter().any(|axis| axis.cross(direction).abs() < 1e-9 * direction.length())
}

fn direction(part: Part, unknowns: &Unknowns, x: &[f64]) -> Vec2 {
    part.find_oval(unknowns, x).map_or_else(|| part.chord(unknowns, x), |oval| oval.axis / 2.0)
}

impl<'a> Proposer<'a> {
    fn has_direction(&self, part: Part) -> bool {
        part.is_line(self.unknowns) || self.drawn_oval(part).is_some_and(|oval| oval.radii.y < 0.9 * oval.radii.x)
    }

    pub(super) fn direct(&mut self, side: usize) {
        let (unknowns, this) = (self.unknowns, Part::New(side));
        if !self.has_direction(this) {
            return;
        }
        let (slot, window) = (Slot::Direction(side), MOST_TURN * direction(this, unknowns, &unknowns.drawn).length());
        // The axis of an elliptical arc is so loosely fixed by the stroke that any direction is a near miss.
        let weight = if this.is_line(unknowns) || unknowns.point_count() == 0 { 1.0 } else { 0.4 };
        let terms = |kind, reward: f64| Terms { kind, slot, reward: reward * weight, window };
        let mut lines = self.near.edges.iter().filter_map(|edge| edge.line());
        let isometric = if lines.any(|line| is_isometric(line.p1 - line.p0)) { 3.2 } else { 1.7 };
        let axes = [
            (Horizontal, Vec2::new(1.0, 0.0), 3.6),
            (Vertical, Vec2::new(0.0, 1.0), 3.6),
            (Isometric, ISOMETRIC[0], isometric),
            (Isometric, ISOMETRIC[1], isometric),
        ];
        for (kind, axis, reward) in axes {
            self.offer(terms(kind, reward), &[Thing::Part(this)], move |x| [axis.cross(direction(this, unknowns, x))]);
        }
        for other in self.models(side) {
            if !self.has_direction(other) {
                continue;
            }
            let (things, drawn) =
                ([Thing::Part(this), Thing::Part(other)], direction(other, unknowns, &unknowns.drawn));
            let is_plain = |direction| {
                matches!(other, Part::Old(edge) if !edge.is_reference)
                    && (is_upright(direction) || is_isometric(direction))
            };
            let both = move |x: &[f64]| (direction(this, unknowns, x), direction(other, unknowns, x).normalize());
            if !is_plain(drawn) {
                self.offer(terms(Parallel, 2.6), &things, move |x| [both(x)].map(|(a, b)| a.cross(b)));
            }
            if !is_plain(drawn.turn_90()) {
                let reward = if is_isometric(drawn) { 0.8 } else { 2.2 };
                self.offer(terms(Perpendicular, reward), &things, move |x| [both(x)].map(|(a, b)| a.dot(b)));
            }
        }
    }
}
