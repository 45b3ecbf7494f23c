//! Where a segment comes closest to a point.

use kurbo::Point;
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
        let steps = ((to - from) * 16.0).ceil().max(1.0) as usize;
        for step in 1..=steps {
            let t = if step == steps { to } else { from + (to - from) * step as f64 / steps as f64 };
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
