//! Where whole curves cross or touch.

use kurbo::Rect;
use rstar::RTree;

use crate::index::{Boxed, envelope};
use crate::meet::{Effort, meetings};
use crate::{Curve, Place, rounding};

/// The places on `a` and on `b` where they cross or touch, in order along `a`. A shared stretch gives its two ends.
pub fn crossings(a: &Curve, b: &Curve) -> Vec<[Place; 2]> {
    let found = all_meetings(a, b, |_, _| true);
    // Whether the curves stay together from one meeting to the next.
    let together = |from: &[Place; 2], to: &[Place; 2]| {
        let slack = 1e3 * rounding(a.segments[from[0].segment].bounds().union(b.segments[from[1].segment].bounds()));
        let near = [from[1].segment, to[1].segment].into_iter();
        let near =
            near.flat_map(|i| [Some(i), b.beside(i, true), b.beside(i, false)]).flatten().map(|i| &b.segments[i]);
        let end = if to[0].segment == from[0].segment { to[0].t } else { 1.0 };
        let adjacent = to[0].segment == from[0].segment
            || (to[0].t == 0.0 && a.beside(from[0].segment, true) == Some(to[0].segment));
        adjacent
            && [0.3, 0.7].into_iter().all(|share| {
                let point = a.point_at(Place::new(from[0].segment, from[0].t + (end - from[0].t) * share));
                near.clone().any(|segment| segment.distance_to(point) <= slack)
            })
    };
    let count = found.len();
    let joined: Vec<bool> = (0..count)
        .map(|i| {
            (a.closed || i + 1 < count) && count > 1 && {
                let (from, to) = (&found[i], &found[(i + 1) % count]);
                (i + 1 < count || to[0].segment != from[0].segment) && together(from, to)
            }
        })
        .collect();
    (0..count).filter(|&i| !(joined[i] && joined[(i + count - 1) % count])).map(|i| found[i]).collect()
}

/// The pairs of places at which a curve crosses or touches itself, the earlier first.
pub fn self_crossings(curve: &Curve) -> Vec<[Place; 2]> {
    let mut found = all_meetings(curve, curve, |i, j| i < j);
    for (i, segment) in curve.segments.iter().enumerate() {
        found.extend(segment.own_loop().map(|pair| pair.map(|t| Place::new(i, t))));
    }
    // Neighbours meet at their node, also across segments of no length.
    let slack = 1e3 * rounding(curve.bounds());
    let mut passed = vec![0.0];
    passed.extend(curve.segments.iter().scan(0.0, |sum, segment| {
        *sum += segment.length();
        Some(*sum)
    }));
    let along = |place: Place| passed[place.segment] + curve.segments[place.segment].length_between(0.0, place.t);
    found.retain(|&[first, second]| {
        let apart = (along(second) - along(first)).abs();
        apart > slack && !(curve.closed && passed[passed.len() - 1] - apart <= slack)
    });
    for pair in found.iter_mut().filter(|pair| pair[1] < pair[0]) {
        pair.swap(0, 1);
    }
    found.sort_by(|x, y| x[0].order(&y[0]).then(x[1].order(&y[1])));
    found.dedup();
    found
}

fn all_meetings(a: &Curve, b: &Curve, wanted: impl Fn(usize, usize) -> bool) -> Vec<[Place; 2]> {
    let margin = 1e3 * rounding(a.bounds().union(b.bounds()));
    let padded = |bounds: Rect| bounds.inflate(margin, margin);
    if !padded(a.bounds()).overlaps(b.bounds()) || a.check().and(b.check()).is_err() {
        return Vec::new();
    }
    let solid = |curve: &Curve, i: usize| curve.segments[i].bounds().size().max_side() > 0.0;
    let tree = RTree::bulk_load(
        (0..b.segments.len()).filter(|&j| solid(b, j)).map(|j| Boxed::new(b.segments[j].bounds(), j)).collect(),
    );
    let mut found = Vec::new();
    for (i, segment) in a.segments.iter().enumerate().filter(|&(i, _)| solid(a, i)) {
        for j in tree.locate_in_envelope_intersecting(envelope(padded(segment.bounds()))).map(|entry| entry.item) {
            if wanted(i, j) {
                let places = |[s, t]: [f64; 2]| [a.tidy(Place::new(i, s)), b.tidy(Place::new(j, t))];
                found.extend(meetings(segment, &b.segments[j], Effort::Exact).into_iter().map(places));
            }
        }
    }
    found.sort_by(|x, y| x[0].order(&y[0]).then(x[1].order(&y[1])));
    // A meeting at a node is found from the segments on both sides of it.
    let near = |curve: &Curve, p: Place, q: Place| {
        let (p, q) = if p <= q { (p, q) } else { (q, p) };
        let between =
            if p.segment == q.segment { Place::new(p.segment, p.t.midpoint(q.t)) } else { Place::new(q.segment, 0.0) };
        let close = |place: Place| curve.point_at(place).distance(curve.point_at(p)) <= margin;
        close(q) && (close(between) || close(Place::START)) && (q.segment - p.segment <= 2 || close(Place::START))
    };
    let same = |x: &[Place; 2], y: &[Place; 2]| near(a, x[0], y[0]) && near(b, x[1], y[1]);
    found.dedup_by(|later, kept| same(later, kept));
    if a.closed && found.len() > 1 && same(&found[0], &found[found.len() - 1]) {
        found.pop();
    }
    found
}

impl crate::Segment {
    /// The two parameters at which a cubic crosses itself.
    pub(crate) fn own_loop(&self) -> Option<[f64; 2]> {
        let Self::Cubic(cubic) = self else { return None };
        let c = (cubic.p1 - cubic.p0) * 3.0;
        let b = (cubic.p2 - cubic.p1) * 3.0 - c;
        let a = cubic.p3 - cubic.p0 - b - c;
        // From a (s² + st + t²) + b (s + t) + c = 0.
        let sum = -a.cross(c) / a.cross(b);
        let product = sum * sum - b.cross(c) / a.cross(b);
        let half = (sum * sum / 4.0 - product).sqrt();
        let (s, t) = (sum / 2.0 - half, sum / 2.0 + half);
        (half > 1e-6 && s >= 0.0 && t <= 1.0).then_some([s, t])
    }
}
