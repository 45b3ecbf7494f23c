//! Curves through measured points.
//!
//! The points are cut at corners. A stretch that is straight becomes a line, and any other a least-squares cubic
//! B-spline, whose spans are halved until it is close enough. So a fitted curve is C2 between its corners.

use kurbo::{Point, Vec2};

use crate::bspline::fit_spline;
use crate::saved::in_range;
use crate::vector::turn_between;
use crate::{Curve, Segment};

/// The least turn, in radians, that makes a corner.
const CORNER: f64 = 0.6;

/// Lines and cubics that pass within `tolerance` of the points, with corners where they turn sharply.
///
/// The ends of an open curve are met exactly. Noise beyond the tolerance, from one point to the next, is smoothed over
/// rather than followed. `None` if there are no points, or one is out of range.
pub fn fit(points: &[Point], closed: bool, tolerance: f64) -> Option<Curve> {
    fitted(points, closed, tolerance, corners)
}

/// As [`fit`], but without corners.
pub fn fit_smooth(points: &[Point], closed: bool, tolerance: f64) -> Option<Curve> {
    fitted(points, closed, tolerance, |_, _, _| Vec::new())
}

fn fitted(
    points: &[Point],
    closed: bool,
    tolerance: f64,
    corners: fn(&[Point], bool, f64) -> Vec<usize>,
) -> Option<Curve> {
    if !points.iter().all(|&point| in_range(point)) {
        return None;
    }
    let first = *points.first()?;
    let close = crate::rounding(points.iter().fold(kurbo::Rect::from_points(first, first), |all, &p| all.union_pt(p)));
    let (mut points, tolerance) = (points.to_vec(), tolerance.max(close));
    points.dedup_by(|a, b| a.distance(*b) <= close);
    if closed && points.len() > 1 && points[points.len() - 1].distance(first) <= close {
        points.pop();
    }
    if points.len() < 3 {
        return Curve::polyline(&points, false);
    }
    points.extend(closed.then_some(first));
    let mut cuts = corners(&points, closed, tolerance);
    let last = points.len() - 1;
    if closed {
        let Some(&start) = cuts.first() else {
            return Curve::from_segments(fit_spline(&filled(&points, true, tolerance), true, tolerance), true);
        };
        points.pop();
        points.rotate_left(start);
        points.push(points[0]);
        cuts.iter_mut().for_each(|cut| *cut -= start);
    } else {
        cuts.insert(0, 0);
    }
    cuts.push(last);
    let stretch = |ends: &[usize]| {
        let run = &points[ends[0]..=ends[1]];
        let chord = Segment::line(run[0], run[run.len() - 1]);
        if run.iter().all(|&point| chord.distance_to(point) <= tolerance) {
            vec![chord]
        } else {
            fit_spline(&filled(run, false, tolerance), false, tolerance)
        }
    };
    let mut curve = Curve::from_segments(cuts.windows(2).flat_map(stretch), closed)?;
    curve.kind = curve.plain_kind();
    Some(curve)
}

/// The distance along a polyline to each of its points.
pub(crate) fn distances(points: &[Point]) -> Vec<f64> {
    let steps = points.windows(2).scan(0.0, |sum, pair| {
        *sum += pair[0].distance(pair[1]);
        Some(*sum)
    });
    std::iter::once(0.0).chain(steps).collect()
}

/// The indices of corners. A corner turns about as much seen from near as from further off, while a bend turns less.
fn corners(points: &[Point], closed: bool, tolerance: f64) -> Vec<usize> {
    let along = distances(points);
    let (last, total) = (points.len() - 1, along[points.len() - 1]);
    let reach = (5.0 * tolerance).min(total / 16.0);
    let at = |distance: f64| {
        let distance = if closed { distance.rem_euclid(total) } else { distance.clamp(0.0, total) };
        let i = along.partition_point(|&passed| passed <= distance).clamp(1, last);
        points[i - 1].lerp(points[i], (distance - along[i - 1]) / (along[i] - along[i - 1]).max(f64::MIN_POSITIVE))
    };
    let turn = |i: usize, reach: f64| {
        let (before, after) = (points[i] - at(along[i] - reach), at(along[i] + reach) - points[i]);
        turn_between(before, after).abs()
    };
    let inner = (0..last).filter(|&i| closed || (along[i] >= reach && along[i] <= total - reach));
    let mut sharp: Vec<(usize, f64)> = inner
        .map(|i| (i, turn(i, reach), turn(i, 2.0 * reach)))
        .filter(|&(_, near, far)| near > CORNER && far > 0.75 * CORNER && (near > 0.7 * far || near > 2.0 * CORNER))
        .map(|(i, near, _)| (i, near))
        .collect();
    sharp.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut kept = std::collections::BTreeSet::new();
    for (i, _) in sharp {
        let around = [kept.range(..i).next_back(), kept.range(i..).next(), kept.first(), kept.last()];
        let apart = |&j: &usize| {
            let apart = (along[i] - along[j]).abs();
            if closed { apart.min(total - apart) } else { apart }
        };
        if around.into_iter().flatten().all(|j| apart(j) > 1.5 * reach) {
            kept.insert(i);
        }
    }
    kept.into_iter().collect()
}

/// The points with their long gaps filled smoothly, so that every span of the fit has something to hold on to.
fn filled(points: &[Point], closed: bool, tolerance: f64) -> Vec<Point> {
    let (last, total) = (points.len() - 1, distances(points)[points.len() - 1]);
    let spacing = tolerance.clamp(total / 4096.0, total / 32.0);
    let direction = |i: usize| {
        let way = match i {
            _ if closed && i.is_multiple_of(last) => points[1] - points[last - 1],
            _ => points[(i + 1).min(last)] - points[i.saturating_sub(1)],
        };
        if way.hypot2() > 0.0 { way.normalize() } else { Vec2::ZERO }
    };
    let mut all = Vec::new();
    for (i, pair) in points.windows(2).enumerate() {
        let (chord, length) = (pair[1] - pair[0], pair[0].distance(pair[1]));
        let (mut leaving, mut arriving) = (direction(i), direction(i + 1));
        // An end gets the direction that makes its gap an arc.
        let mirrored = |way: Vec2| chord * (2.0 * way.dot(chord) / chord.hypot2()) - way;
        if !closed && i == 0 {
            leaving = mirrored(arriving);
        } else if !closed && i + 1 == last {
            arriving = mirrored(leaving);
        }
        let gap =
            Segment::cubic(pair[0], pair[0] + leaving * (length / 3.0), pair[1] - arriving * (length / 3.0), pair[1]);
        let steps = (length / spacing).ceil().max(1.0);
        all.extend((0..steps as usize).map(|step| gap.point(step as f64 / steps)));
    }
    all.push(points[last]);
    all
}
