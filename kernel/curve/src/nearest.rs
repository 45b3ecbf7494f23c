//! Where a segment comes closest to a point.

use kurbo::{CubicBez, ParamCurve, Point};
use smallvec::{SmallVec, smallvec};

use crate::{Curve, Place, Segment};

impl Segment {
    /// The parameter of the point nearest to `target`.
    pub fn nearest(&self, target: Point) -> f64 {
        self.nearest_between(target, 0.0, 1.0)
    }

    pub fn distance_to(&self, target: Point) -> f64 {
        self.point(self.nearest(target)).distance(target)
    }

    pub(crate) fn nearest_between(&self, target: Point, from: f64, to: f64) -> f64 {
        let distances = self.dips(target, from, to).into_iter().map(|t| (t, self.point(t).distance_squared(target)));
        distances.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(from, |(t, _)| t)
    }

    /// The parameters in a range at which the distance to `target` has a local minimum, in rising order.
    pub(crate) fn dips(&self, target: Point, from: f64, to: f64) -> SmallVec<[f64; 4]> {
        if let Self::Line(line) = self {
            let along = line.p1 - line.p0;
            let t = along.dot(target - line.p0) / along.hypot2();
            return smallvec![if t > from { t.min(to) } else { from }];
        }
        let slope = |t: f64| {
            let velocity = self.velocity(t);
            (if velocity.hypot2() > 0.0 { velocity } else { self.tangent(t) }).dot(self.point(t) - target)
        };
        let (mut dips, mut low) = (SmallVec::new(), (from, slope(from)));
        if low.1 >= 0.0 {
            dips.push(from);
        }
        let mut stops = Stops::new();
        match self {
            Self::Cubic(cubic) => {
                part_roots(slope_coefficients(cubic.subsegment(from..to), target), [from, to], 16, &mut stops)
            }
            // The roots of a circle are known, but for rounding.
            Self::Arc(arc) if arc.radius().is_some() => {
                let around = arc.extremes(target - arc.centre()).flat_map(|t| [t - 1e-6, t + 1e-6]);
                stops.extend(around.filter(|&t| from < t && t < to).chain([to]));
            }
            _ => {
                let steps = ((to - from) * 16.0).ceil().max(1.0) as usize;
                stops.extend((1..steps).map(|step| from + (to - from) * step as f64 / steps as f64).chain([to]));
            }
        }
        for t in stops {
            let high = (t, slope(t));
            if low.1 < 0.0 && high.1 >= 0.0 {
                dips.push(root(slope, low, high));
            }
            low = high;
        }
        if low.1 < 0.0 {
            dips.push(to);
        }
        dips
    }
}

/// Parameters in rising order.
type Stops = SmallVec<[f64; 16]>;

/// The slope of the squared distance is a quintic. These are its Bernstein coefficients, up to a factor.
fn slope_coefficients(CubicBez { p0, p1, p2, p3 }: CubicBez, target: Point) -> [f64; 6] {
    let offsets = [p0 - target, 3.0 * (p1 - target), 3.0 * (p2 - target), p3 - target];
    let mut sums = [0.0; 6];
    for (j, velocity) in [p1 - p0, 2.0 * (p2 - p1), p3 - p2].into_iter().enumerate() {
        offsets.iter().enumerate().for_each(|(i, offset)| sums[i + j] += offset.dot(velocity));
    }
    std::array::from_fn(|k| sums[k] / [1.0, 5.0, 10.0, 10.0, 5.0, 1.0][k])
}

/// Adds the ends of stretches that each hold at most one root. There are no more roots than changes of sign.
fn part_roots(mut right: [f64; 6], [from, to]: [f64; 2], depth: u32, stops: &mut Stops) {
    if depth == 0 || right.windows(2).filter(|pair| (pair[0] < 0.0) != (pair[1] < 0.0)).count() < 2 {
        return stops.push(to);
    }
    let left = std::array::from_fn(|level| {
        let first = right[0];
        (0..5 - level).for_each(|i| right[i] = right[i].midpoint(right[i + 1]));
        first
    });
    part_roots(left, [from, from.midpoint(to)], depth - 1, stops);
    part_roots(right, [from.midpoint(to), to], depth - 1, stops);
}

impl Curve {
    /// The place nearest to `target`. It looks at every segment.
    pub fn nearest(&self, target: Point) -> Place {
        let mut best = (Place::START, self.start().distance(target));
        for (i, segment) in self.segments.iter().enumerate() {
            if segment.bounds().inflate(best.1, best.1).contains(target) {
                let t = segment.nearest(target);
                let distance = segment.point(t).distance(target);
                if distance < best.1 {
                    best = (Place::new(i, t), distance);
                }
            }
        }
        best.0
    }

    pub fn distance_to(&self, target: Point) -> f64 {
        self.point_at(self.nearest(target)).distance(target)
    }
}

/// Where `f` is zero, between two samples `(t, f(t))` of opposite sign: the Illinois form of false position.
pub(crate) fn root(f: impl Fn(f64) -> f64, mut a: (f64, f64), mut b: (f64, f64)) -> f64 {
    for _ in 0..64 {
        if b.1 == 0.0 || (a.0 - b.0).abs() < 1e-15 {
            break;
        }
        let t = b.0 - b.1 * (b.0 - a.0) / (b.1 - a.1);
        if !t.is_finite() || t == b.0 {
            break;
        }
        let t = t.clamp(a.0.min(b.0), a.0.max(b.0));
        let next = (t, f(t));
        a = if (next.1 < 0.0) == (b.1 < 0.0) { (a.0, a.1 / 2.0) } else { b };
        b = next;
    }
    b.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_point_of_a_cubic_is_found_on_it_even_in_a_hook_or_with_a_handle_of_no_length() {
        let mut random = fastrand::Rng::with_seed(1);
        for case in 0..20_000 {
            let [a, b, c, d] = [(); 4].map(|()| Point::new(random.f64(), random.f64()));
            let cubic = Segment::cubic(a, if case % 4 == 0 { a } else { b }, if case % 3 == 0 { d } else { c }, d);
            let gap = cubic.distance_to(cubic.point(random.f64()));
            assert!(gap < 1e-8, "{gap} from {cubic:?}");
        }
    }

    #[test]
    fn no_sample_of_a_circular_arc_is_nearer_than_its_nearest_point() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..5000 {
            let [a, b, target] = [(); 3].map(|()| Point::new(random.f64(), random.f64()));
            let sweep = 6.2 * (2.0 * random.f64() - 1.0) * random.choice([1.0, 1.0, 1e-3, 1e-7]).unwrap();
            let arc = Segment::Arc(crate::EllipticArc::circular(a, b, sweep));
            let sampled = (0..=100).map(|step| arc.point(f64::from(step) / 100.0).distance(target));
            assert!(arc.distance_to(target) <= sampled.fold(f64::MAX, f64::min) + 1e-12, "{target} and {arc:?}");
            assert!(arc.distance_to(arc.point(random.f64())) < 1e-9, "{arc:?}");
        }
    }
}
