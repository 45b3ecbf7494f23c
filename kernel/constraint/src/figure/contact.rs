//! A point on a segment, and two segments that touch.

use std::f64::consts::PI;

use super::search::{Least, best_place, distance_within, least_by, nearest_place, sounded};
use super::shape::{Shape, Track};
use super::{Condition, DEGREES, Figure};
use crate::solver::{Pair, Term};

/// Where a point meets a shape.
struct Foot<'t> {
    /// The signed distance from the shape.
    gap: Term<'t>,
    heading: Pair<'t>,
}

impl<'t> Figure<'t> {
    /// Signed. A line counts as endless, and an arc as its whole circle or ellipse.
    pub(super) fn gap(&mut self, point: Pair<'t>, shape: &Shape<'t>) -> Result<Term<'t>, String> {
        Ok(self.foot(point, shape)?.gap)
    }

    fn foot(&mut self, point: Pair<'t>, shape: &Shape<'t>) -> Result<Foot<'t>, String> {
        if let Some((centre, radius)) = shape.as_circle() {
            return Ok(Foot { gap: (point - centre).length() - radius, heading: (point - centre).turned() });
        }
        let [foot, heading] = match shape {
            Shape::Line([start, end]) => [*start, self.unit(*end - *start)?],
            Shape::Chain(spans, _) => {
                let nearest = least_by(spans.iter(), |span| distance_within(point, span));
                return self.foot(point, nearest.expect("a chain has spans"));
            }
            _ => {
                let Least { track, t, .. } = nearest_place(shape, point.start());
                let [foot, heading] = self.slider(track, t)?;
                self.tie(heading.dot(point - foot));
                [foot, heading]
            }
        };
        Ok(Foot { gap: heading.cross(point - foot), heading })
    }

    /// `attached` says, for each end of each, whether another constraint keeps it on something.
    pub(super) fn tangent(&mut self, pair: [&Shape<'t>; 2], attached: [[bool; 2]; 2]) -> Result<(), String> {
        self.provisional = true;
        let each_end = || {
            let end_of =
                move |(own, end): (usize, usize)| Some((own, end, pair[own].ends()?[end], pair[own].heading(end)?));
            [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter().filter_map(end_of)
        };
        // Where an end lies on the other shape, the gap has no slope to go by, but the angle has.
        for (own, end, point, heading) in each_end() {
            let other = pair[1 - own];
            let near = 1e-6 * self.layout.size;
            let met = other.ends().and_then(|ends| (0..2).find(|&at| (ends[at] - point).start().hypot() <= near));
            if let Some((met, other_heading)) = met.and_then(|met| Some((met, other.heading(met)?))) {
                let other_end = other.ends().map_or(point, |ends| ends[met]);
                if !(attached[own][end] || attached[1 - own][met] || point.is(other_end)) {
                    self.tie((point - other_end).x);
                    self.tie((point - other_end).y);
                }
                return self.parallel(heading, other_heading);
            }
        }
        for (own, end, point, heading) in each_end() {
            let other = pair[1 - own];
            // An end that is merely near the contact lies close too, since the gap grows with the square.
            if distance_within(point, other) <= 1e-11 * self.layout.size {
                let foot = self.foot(point, other)?;
                if !attached[own][end] {
                    self.tie(foot.gap);
                }
                return self.parallel(heading, foot.heading);
            }
        }
        let gap = self.gap_between(pair)?;
        self.demand(gap);
        Ok(())
    }

    /// How far two shapes are from touching.
    fn gap_between(&mut self, pair: [&Shape<'t>; 2]) -> Result<Term<'t>, String> {
        let size = self.layout.size;
        let askew = |a: Pair, b: Pair| size * a.start().normalize().cross(b.start().normalize());
        match (pair, pair.map(Shape::as_circle)) {
            (_, [Some((a, first)), Some((b, second))]) => {
                let gaps = [first + second, (first - second).unsigned()].map(|reach| (b - a).length() - reach);
                Ok(if gaps[0].start.abs() <= gaps[1].start.abs() { gaps[0] } else { gaps[1] })
            }
            ([line @ Shape::Line(_), _], [_, Some((centre, radius))]) => {
                Ok(self.gap(centre, line)?.unsigned() - radius)
            }
            ([line @ Shape::Line([start, end]), curved], _) => {
                let along = self.unit(*end - *start)?;
                let Least { track, t, .. } = best_place(curved, |[at, heading]| {
                    askew(along, heading).hypot(0.1 * along.start().cross(at.start() - start.start()))
                });
                let [contact, heading] = self.slider(track, t)?;
                self.tie(along.cross(heading));
                self.gap(contact, line)
            }
            ([first, second @ Shape::Line(_)], _) | ([first, second], [Some(_), None]) => {
                self.gap_between([second, first])
            }
            ([first, second], [_, circle]) => {
                let Least { track, t, .. } = match circle {
                    // Two contacts may lie close together, and here a fine search is cheap.
                    Some((centre, radius)) => sounded(first, 192, |[at, heading]| {
                        let out = at.start() - centre.start();
                        (size * out.normalize().dot(heading.start().normalize())).hypot(out.hypot() - radius.start)
                    }),
                    None => best_place(first, |[at, heading]| {
                        let nearest = nearest_place(second, at.start());
                        askew(heading, nearest.track.still().at(nearest.t.into())[1]).hypot(nearest.cost)
                    }),
                };
                let [contact, heading] = self.slider(track, t)?;
                let foot = self.foot(contact, second)?;
                self.tie(heading.cross(foot.heading));
                Ok(foot.gap)
            }
        }
    }

    /// Either way round. The condition is in degrees.
    pub(super) fn parallel(&mut self, a: Pair<'t>, b: Pair<'t>) -> Result<(), String> {
        self.unit(a)?;
        self.unit(b)?;
        let angle = a.angle_to(b);
        self.demand((angle - (angle.start / PI).round() * PI) * DEGREES);
        Ok(())
    }

    /// A place on a track as a new unknown: its point and its unit direction.
    fn slider(&mut self, track: Track<'t>, start: f64) -> Result<[Pair<'t>; 2], String> {
        // A cubic whose handle has no length stands still at that end.
        let speed = |t: f64| track.still().at(t.into())[1].start().hypot();
        let start = if speed(start) > 1e-6 * speed(0.5) { start } else { start.clamp(1e-5, 1.0 - 1e-5) };
        let t = self.unknown(start, self.layout.size / speed(start).max(speed(0.5)));
        if let Track::Cubic(_) = track {
            self.keep_not_negative(t);
            self.keep_not_negative(-t + 1.0);
        }
        let [point, velocity] = track.at(t);
        Ok([point, self.unit(velocity)?])
    }

    /// Keeps a term at zero, as an auxiliary condition.
    fn tie(&mut self, term: Term<'t>) {
        self.demands.conditions.push(Condition { term, one_sided: false, auxiliary: true });
    }

    fn keep_not_negative(&mut self, term: Term<'t>) {
        self.demands.conditions.push(Condition { term, one_sided: true, auxiliary: true });
    }
}
