//! A point on a segment, and two segments that touch.

use std::f64::consts::{PI, TAU};

use kurbo::Vec2;

use super::shape::{Shape, Track};
use super::{Condition, Figure};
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
                return self.foot(point, nearest.expect("a chain has spans").0);
            }
            _ => {
                let (track, t, _) = nearest_place(shape, point.start());
                let [foot, heading] = self.slider(track, t)?;
                self.tie(heading.dot(point - foot), false);
                [foot, heading]
            }
        };
        Ok(Foot { gap: heading.cross(point - foot), heading })
    }

    /// `attached` says, for each end of each, whether another constraint keeps it on something.
    pub(super) fn tangent(&mut self, pair: [&Shape<'t>; 2], attached: [[bool; 2]; 2]) -> Result<(), String> {
        self.provisional = true;
        // Where an end lies on the other shape, the gap has no slope to go by, but the angle has.
        for (own, end) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let (shape, other) = (pair[own], pair[1 - own]);
            let (Some(point), Some(heading)) = (shape.ends().map(|ends| ends[end]), shape.heading(end)) else {
                continue;
            };
            let near = 1e-6 * self.layout.size;
            let met = other.ends().and_then(|ends| (0..2).find(|&at| (ends[at] - point).start().hypot() <= near));
            if let Some((met, other_heading)) = met.and_then(|met| Some((met, other.heading(met)?))) {
                let other_end = other.ends().map_or(point, |ends| ends[met]);
                if !(attached[own][end] || attached[1 - own][met] || point.is(other_end)) {
                    self.tie((point - other_end).x, false);
                    self.tie((point - other_end).y, false);
                }
                return self.parallel(heading, other_heading);
            }
        }
        for (own, end) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let (shape, other) = (pair[own], pair[1 - own]);
            let (Some(point), Some(heading)) = (shape.ends().map(|ends| ends[end]), shape.heading(end)) else {
                continue;
            };
            // An end that is merely near the contact lies close too, since the gap grows with the square.
            if distance_within(point, other) <= 1e-11 * self.layout.size {
                let foot = self.foot(point, other)?;
                if !attached[own][end] {
                    self.tie(foot.gap, false);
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
                let (track, t, _) = best_place(curved, |[at, heading]| {
                    askew(along, heading).hypot(0.1 * along.start().cross(at.start() - start.start()))
                });
                let [contact, heading] = self.slider(track, t)?;
                self.tie(along.cross(heading), false);
                self.gap(contact, line)
            }
            ([first, second @ Shape::Line(_)], _) | ([first, second], [Some(_), None]) => {
                self.gap_between([second, first])
            }
            ([first, second], [_, circle]) => {
                let (track, t, _) = match circle {
                    // Two contacts may lie close together, and here a fine search is cheap.
                    Some((centre, radius)) => sounded(first, 192, |[at, heading]| {
                        let out = at.start() - centre.start();
                        (size * out.normalize().dot(heading.start().normalize())).hypot(out.hypot() - radius.start)
                    }),
                    None => best_place(first, |[at, heading]| {
                        let (other, s, distance) = nearest_place(second, at.start());
                        askew(heading, other.still().at(s.into())[1]).hypot(distance)
                    }),
                };
                let [contact, heading] = self.slider(track, t)?;
                let foot = self.foot(contact, second)?;
                self.tie(heading.cross(foot.heading), false);
                Ok(foot.gap)
            }
        }
    }

    /// Either way round. The condition is in degrees.
    pub(super) fn parallel(&mut self, a: Pair<'t>, b: Pair<'t>) -> Result<(), String> {
        self.unit(a)?;
        self.unit(b)?;
        let angle = a.angle_to(b);
        self.demand((angle - (angle.start / PI).round() * PI) * (180.0 / PI));
        Ok(())
    }

    /// A place on a track as a new unknown: its point and its unit direction.
    fn slider(&mut self, track: Track<'t>, start: f64) -> Result<[Pair<'t>; 2], String> {
        // A cubic whose handle has no length stands still at that end.
        let speed = |t: f64| track.still().at(t.into())[1].start().hypot();
        let start = if speed(start) > 1e-6 * speed(0.5) { start } else { start.clamp(1e-5, 1.0 - 1e-5) };
        let t = self.unknown(start, self.layout.size / speed(start).max(speed(0.5)));
        if let Track::Cubic(_) = track {
            self.tie(t, true);
            self.tie(-t + 1.0, true);
        }
        let [point, velocity] = track.at(t);
        Ok([point, self.unit(velocity)?])
    }

    fn tie(&mut self, term: Term<'t>, one_sided: bool) {
        self.demands.conditions.push(Condition { term, one_sided, auxiliary: true });
    }
}

/// From a point to the shape as it is drawn, except that an arc counts as whole.
fn distance_within<'t>(point: Pair<'t>, shape: &Shape<'t>) -> f64 {
    let point = point.start();
    match shape {
        Shape::Line(ends) => {
            let [start, end] = ends.map(Pair::start);
            let t = ((point - start).dot(end - start) / (end - start).hypot2()).clamp(0.0, 1.0);
            (start.lerp(end, t) - point).hypot()
        }
        _ => nearest_place(shape, point).2,
    }
}

/// [`best_place`] for the distance from a point. On an ellipse Newton's method is twenty times as quick.
fn nearest_place<'t>(shape: &Shape<'t>, point: Vec2) -> (Track<'t>, f64, f64) {
    const SAMPLES: u32 = 32;
    let general = || best_place(shape, |[at, _]| (at.start() - point).hypot());
    let [track @ Track::Round(frame)] = shape.tracks()[..] else { return general() };
    let ([centre, u, v], step) = (frame.map(Pair::start), TAU / f64::from(SAMPLES));
    // The offset from the point, and the first two derivatives of half its square.
    let at = |angle: f64| {
        let (sin, cos) = angle.sin_cos();
        let (radius, heading) = (u * cos + v * sin, v * cos - u * sin);
        let offset = centre + radius - point;
        (offset, offset.dot(heading), heading.hypot2() - offset.dot(radius))
    };
    let valley = |mut low: f64| {
        let (mut high, mut angle) = (low + step, low + step / 2.0);
        for _ in 0..40 {
            let (_, slope, bend) = at(angle);
            *if slope < 0.0 { &mut low } else { &mut high } = angle;
            let next = Some(angle - slope / bend).filter(|next| (low..=high).contains(next));
            let former = std::mem::replace(&mut angle, next.unwrap_or(low.midpoint(high)));
            if (angle - former).abs() < 1e-14 {
                break;
            }
        }
        (track, angle / TAU + 0.5, at(angle).0.hypot())
    };
    let slopes: [f64; SAMPLES as usize] = std::array::from_fn(|sample| at(sample as f64 * step).1);
    let is_valley = |&sample: &usize| slopes[sample] < 0.0 && slopes[(sample + 1) % slopes.len()] >= 0.0;
    let valleys = (0..slopes.len()).filter(is_valley).map(|sample| valley(sample as f64 * step));
    least_by(valleys, |place| place.2).map_or_else(general, |best| best.0)
}

/// The track and the parameter at which `cost` of the point and the velocity is least, and that cost.
fn best_place<'t>(shape: &Shape<'t>, cost: impl Fn([Pair<'t>; 2]) -> f64) -> (Track<'t>, f64, f64) {
    sounded(shape, 24, cost)
}

fn sounded<'t>(shape: &Shape<'t>, samples: usize, cost: impl Fn([Pair<'t>; 2]) -> f64) -> (Track<'t>, f64, f64) {
    let on_track = |track: Track<'t>| {
        let still = track.still();
        let cost = |t: f64| cost(still.at(t.into()));
        let step = 1.0 / samples as f64;
        let narrowed = |(mut low, mut high): (f64, f64), width: f64| {
            while high - low > width {
                let (left, right) = (0.51 * low + 0.49 * high, 0.49 * low + 0.51 * high);
                (low, high) = if cost(left) < cost(right) { (low, right) } else { (left, high) };
            }
            (low, high)
        };
        // The lowest sample need not lie in the deepest valley, so each valley is sounded.
        let costs: Vec<f64> = (0..=samples).map(|sample| cost(sample as f64 * step)).collect();
        let is_valley = |&at: &usize| costs[at] <= costs[at.saturating_sub(1)].min(costs[(at + 1).min(samples)]);
        let valleys = (0..=samples).filter(is_valley).map(|sample| sample as f64 * step).map(|t| match track {
            Track::Round(_) => narrowed((t - step, t + step), 1e-9),
            Track::Cubic(_) => narrowed(((t - step).max(0.0), (t + step).min(1.0)), 1e-9),
        });
        let (low, _) = narrowed(least_by(valleys, |valley| cost(valley.0)).map_or((0.5, 0.5), |best| best.0), 1e-13);
        (track, low, cost(low))
    };
    least_by(shape.tracks().into_iter().map(on_track), |place| place.2).expect("the shape is curved").0
}

fn least_by<T>(items: impl Iterator<Item = T>, cost: impl Fn(&T) -> f64) -> Option<(T, f64)> {
    let costed = items.map(|item| (cost(&item), item)).map(|(cost, item)| (item, cost.abs()));
    costed.min_by(|a, b| a.1.total_cmp(&b.1))
}
