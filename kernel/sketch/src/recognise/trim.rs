//! Cutting off what the hand added: hooks, second passes and overshoot.

use kurbo::{Point, Vec2};

use crate::figure::turn;
use crate::stroke::{diameter, length};

/// The turn at a point, between the chords to the points `reach` places before and after it.
pub(super) fn turn_at(points: &[Point], place: usize, reach: usize) -> f64 {
    let (before, after) = (points[place.saturating_sub(reach)], points[(place + reach).min(points.len() - 1)]);
    turn(points[place] - before, after - points[place])
}

/// Without the flicks that a pen makes as it lands and lifts.
pub(super) fn unhooked(points: &[Point]) -> &[Point] {
    const LONGEST: usize = 11;
    let hook = |inwards: Vec<Point>| {
        let bend = |place: usize| turn_at(&inwards, place, 4).abs();
        let sharpest = (1..=LONGEST + 2).max_by(|&a, &b| bend(a).total_cmp(&bend(b))).unwrap_or(0);
        // A long one must turn well back, or it may be a short side.
        let least = if sharpest <= 8 { 0.6 + 0.05 * sharpest as f64 } else { 1.9 };
        if sharpest <= LONGEST && bend(sharpest) > least { sharpest } else { 0 }
    };
    if points.len() < 4 * LONGEST {
        return points;
    }
    let head = hook(points[..2 * LONGEST].to_vec());
    let tail = hook(points.iter().rev().take(2 * LONGEST).copied().collect());
    &points[head..points.len() - tail]
}

/// The stretches between the places where the pen turned right back, within `reach` points.
pub(crate) fn passes(points: &[Point], reach: usize) -> Vec<&[Point]> {
    split_at_turns(points, reach, 2.2)
}

fn split_at_turns(points: &[Point], reach: usize, least_turn: f64) -> Vec<&[Point]> {
    let (mut passes, mut start, mut place) = (Vec::new(), 0, 3);
    let bend = |place: usize| turn_at(points, place, reach).abs();
    while place + 3 < points.len() {
        if bend(place) > least_turn {
            let back: Vec2 = points[place] - points[place.saturating_sub(reach)];
            let progress = |&i: &usize| back.dot(points[i].to_vec2());
            let ahead = place..(place + reach).min(points.len() - 1);
            place = ahead.max_by(|a, b| progress(a).total_cmp(&progress(b))).unwrap_or(place);
            passes.push(&points[start..=place]);
            start = place;
            place += reach / 2;
        }
        place += 1;
    }
    passes.push(&points[start..]);
    passes
}

/// The mean and the greatest distance of some points from a path.
pub(super) fn straying(points: &[Point], path: &[Point]) -> (f64, f64) {
    let nearest = |point: &Point| path.iter().map(|on| on.distance_squared(*point)).fold(f64::MAX, f64::min).sqrt();
    let distances: Vec<f64> = points.iter().step_by(points.len() / 64 + 1).map(nearest).collect();
    (distances.iter().sum::<f64>() / distances.len().max(1) as f64, distances.into_iter().fold(0.0, f64::max))
}

/// The course of a feathered stroke, which goes forward, a little way back over itself, and on again.
pub(super) fn unfeathered(points: &[Point], haste: f64) -> Option<Vec<Point>> {
    /// The step from one pass to the next is spread over this many points.
    const BLEND: f64 = 24.0;
    // A sharp corner is no way back.
    let passes = split_at_turns(points, 3, 2.6);
    let course = |passes: &[&[Point]]| {
        let mut course = passes.first()?.to_vec();
        for [back, on] in passes[1..].as_chunks().0 {
            let (end, overlap) = (course[course.len() - 1], &on[..on.len().min(back.len() + 8)]);
            let gap = |&place: &usize| on[place].distance(end);
            let nearest = (0..overlap.len()).min_by(|a, b| gap(a).total_cmp(&gap(b)))?;
            if gap(&nearest) > (0.5 * length(back)).min(0.1 * haste) {
                return None;
            }
            let eased = |(i, &point): (usize, &Point)| point + (end - on[nearest]) * (1.0 - i as f64 / BLEND).max(0.0);
            course.extend(on[nearest..].iter().enumerate().skip(1).map(eased));
        }
        let (mean, most) = straying(points, &course);
        (passes.len() > 2 && course.len() > 3 * passes[0].len() / 2 && mean < 0.03 * haste && most < 0.11)
            .then_some(course)
    };
    // It may start with a stroke backwards.
    course(&passes).or_else(|| course(&passes[1..]))
}

/// The longest pass, if all the others only go over it again.
pub(super) fn single_pass(points: &[Point], haste: f64) -> &[Point] {
    let passes = passes(points, 10);
    let longest = passes.iter().copied().max_by_key(|pass| pass.len()).unwrap_or(points);
    let retraces = |pass: &&[Point]| {
        let (mean, most) = straying(pass, longest);
        mean < if passes.len() > 2 { 0.065 } else { 0.04 } * haste && most < 0.13
    };
    if passes.len() > 1 && passes.iter().all(retraces) { longest } else { points }
}

/// The first time round, if the stroke comes back to its start and adds nothing new after that.
pub(super) fn lap(points: &[Point], haste: f64) -> Option<&[Point]> {
    const OVERSHOOT: usize = 16;
    const WIDEST_GAP: f64 = 0.42;
    let count = points.len();
    let step = length(points) / count as f64;
    let shortest = (1.7 / step) as usize;
    // Of two ways to close, the one that drops less of the head is better.
    let gap = |head: usize, tail: usize| points[head].distance_squared(points[tail]).sqrt() + 0.2 * step * head as f64;
    let closest = |tail: usize| {
        let gaps = (0..OVERSHOOT.min(count)).map(|head| (gap(head, tail), head, tail));
        gaps.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((f64::MAX, 0, tail))
    };
    let mut returns = (shortest..count).map(closest).peekable();
    while returns.peek().is_some() {
        let near = returns.by_ref().skip_while(|way| way.0 > WIDEST_GAP).take_while(|way| way.0 <= WIDEST_GAP);
        let (gap, head, tail) = near.min_by(|a, b| a.0.total_cmp(&b.0))?;
        let ring = &points[head..=tail];
        let adds_nothing = |rest: &[Point]| {
            let (mean, most) = straying(rest, ring);
            most < 0.2 && (mean < 0.06 * haste || rest.len() < 2 * OVERSHOOT)
        };
        if gap < 0.15 * length(ring) && diameter(ring) > 0.8 && adds_nothing(&points[tail..]) {
            return Some(ring);
        }
    }
    None
}
