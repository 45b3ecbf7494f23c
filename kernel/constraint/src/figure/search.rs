//! Searching a shape as it lies now, for the place where a contact starts. It leaves nothing on the tape.

use std::f64::consts::TAU;

use kurbo::Vec2;

use super::shape::{Shape, Track};
use crate::solver::Pair;

/// Where on a shape a cost is least.
pub struct Least<'t> {
    pub track: Track<'t>,
    pub t: f64,
    pub cost: f64,
}

/// From a point to the shape as it is drawn, except that an arc counts as whole.
pub fn distance_within<'t>(point: Pair<'t>, shape: &Shape<'t>) -> f64 {
    let point = point.start();
    match shape {
        Shape::Line(ends) => {
            let [start, end] = ends.map(Pair::start);
            let t = ((point - start).dot(end - start) / (end - start).hypot2()).clamp(0.0, 1.0);
            (start.lerp(end, t) - point).hypot()
        }
        _ => nearest_place(shape, point).cost,
    }
}

/// [`best_place`] for the distance from a point. On an ellipse Newton's method is twenty times as quick.
pub fn nearest_place<'t>(shape: &Shape<'t>, point: Vec2) -> Least<'t> {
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
        Least { track, t: angle / TAU + 0.5, cost: at(angle).0.hypot() }
    };
    let slopes: [f64; SAMPLES as usize] = std::array::from_fn(|sample| at(sample as f64 * step).1);
    let is_valley = |&sample: &usize| slopes[sample] < 0.0 && slopes[(sample + 1) % slopes.len()] >= 0.0;
    let valleys = (0..slopes.len()).filter(is_valley).map(|sample| valley(sample as f64 * step));
    least_by(valleys, |place| place.cost).unwrap_or_else(general)
}

/// `cost` takes the point and the velocity.
pub fn best_place<'t>(shape: &Shape<'t>, cost: impl Fn([Pair<'t>; 2]) -> f64) -> Least<'t> {
    sounded(shape, 24, cost)
}

/// [`best_place`] with this many samples on each track.
pub fn sounded<'t>(shape: &Shape<'t>, samples: usize, cost: impl Fn([Pair<'t>; 2]) -> f64) -> Least<'t> {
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
        let (low, _) = narrowed(least_by(valleys, |valley| cost(valley.0)).unwrap_or((0.5, 0.5)), 1e-13);
        Least { track, t: low, cost: cost(low) }
    };
    least_by(shape.tracks().into_iter().map(on_track), |place| place.cost).expect("the shape is curved")
}

/// The first item whose cost has the least magnitude.
pub fn least_by<T>(items: impl Iterator<Item = T>, cost: impl Fn(&T) -> f64) -> Option<T> {
    let costed = items.map(|item| (cost(&item).abs(), item));
    costed.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, item)| item)
}
