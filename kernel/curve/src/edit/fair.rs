//! The smoothing brush.
//!
//! The curve is sampled evenly and blurred along its length by a Gaussian. The blur's own residue is blurred and added
//! back, so that wiggles go and broad bends do not shrink. Under the brush the curve then moves towards that.

use kurbo::{Point, Rect, Vec2};
use rstar::primitives::Line;
use rstar::{PointDistance, RTree};

use super::chain::chain;
use super::hermite::push_cubics;
use crate::{Continuity, Curve, Place};

const SAMPLES_PER_RADIUS: usize = 16;
const MOST_SAMPLES: usize = 200_000;

/// The curve with its wiggles taken out within `radius` of a stroke. Ends stay where they are.
///
/// `None` if it is smooth there already, is not reached, or is over 12,500 radii long.
pub fn fair(curve: &Curve, stroke: &[Point], radius: f64) -> Option<Curve> {
    let reach = stroke.iter().map(|&point| Rect::from_points(point, point)).reduce(|a, b| a.union(b))?;
    if !reach.inflate(radius, radius).overlaps(curve.bounds()) {
        return None;
    }
    let places = even_places(curve, radius / SAMPLES_PER_RADIUS as f64)?;
    let points: Vec<Point> = places.iter().map(|&place| curve.point_at(place)).collect();
    let weights = weights(&points, stroke, radius);
    let once = blurred(&points, curve.closed);
    let smooth = once.iter().zip(blurred(&once, curve.closed)).map(|(&once, twice)| once + (once - twice));
    let moved: Vec<Point> = points.iter().zip(smooth).zip(&weights).map(|((a, b), &share)| a.lerp(b, share)).collect();
    let across = |i: usize| curve.tangent_at(places[i]).cross(moved[i] - points[i]).abs();
    if (0..points.len()).all(|i| across(i) <= 1e-4 * radius) {
        return None;
    }
    match curve.subdivision {
        Some(_) => Some(with_moved_nodes(curve, &places, &points, &moved, &weights)),
        None => refitted(curve, &places, &moved, &weights, 2e-3 * radius),
    }
}

/// A closed curve's first place is not repeated.
fn even_places(curve: &Curve, step: f64) -> Option<Vec<Place>> {
    let length = curve.length();
    let count = (length / step).ceil().max(8.0);
    if !(length > 0.0 && count <= MOST_SAMPLES as f64) {
        return None;
    }
    let (step, mut places, mut gone) = (length / count, Vec::new(), 0.0);
    for (index, segment) in curve.segments.iter().enumerate() {
        let parts = (segment.length() / step).ceil().max(4.0);
        for part in 0..parts as usize {
            let (from, to) = (part as f64 / parts, (part + 1) as f64 / parts);
            let own = segment.length_between(from, to);
            while places.len() < count as usize && places.len() as f64 * step < gone + own {
                places.push(Place::new(index, from + (places.len() as f64 * step - gone) / own / parts));
            }
            gone += own;
        }
    }
    places.extend((!curve.closed).then(|| curve.end_place()));
    Some(places)
}

/// One within half the radius of the stroke, falling smoothly to none at the radius.
fn weights(points: &[Point], stroke: &[Point], radius: f64) -> Vec<f64> {
    let nexts = stroke.iter().skip(1).chain(stroke.last());
    // The tree cannot measure to a line of no length.
    let line = |(a, b): (&Point, &Point)| Line::new([a.x, a.y], [b.x + if a == b { 1e-3 * radius } else { 0.0 }, b.y]);
    let tree = RTree::bulk_load(stroke.iter().zip(nexts).map(line).filter(|line| line.length_2() > 0.0).collect());
    let weight = |point: &Point| {
        let at = [point.x, point.y];
        let distance = tree.nearest_neighbor(at).map_or(radius, |line| line.distance_2(&at).sqrt());
        let x = (2.0 - 2.0 * distance / radius).clamp(0.0, 1.0);
        x * x * (3.0 - 2.0 * x)
    };
    points.iter().map(weight).collect()
}

/// An open curve goes on beyond each end as its own half turn about that end, which keeps the end in place.
fn blurred(points: &[Point], closed: bool) -> Vec<Point> {
    let count = points.len() as isize;
    // A small loop under a wide brush must not shrink to a dot.
    let reach = (SAMPLES_PER_RADIUS as isize * 3 / 2).min(if closed { count / 6 } else { count - 1 }).max(1);
    let at = |i: isize| match i {
        _ if closed || (0..count).contains(&i) => points[i.rem_euclid(count) as usize],
        ..0 => points[0] + (points[0] - points[-i as usize]),
        _ => points[count as usize - 1] + (points[count as usize - 1] - points[(2 * count - 2 - i) as usize]),
    };
    let bell: Vec<(isize, f64)> =
        (-reach..=reach).map(|k| (k, (-4.5 * (k as f64 / reach as f64).powi(2)).exp())).collect();
    let total: f64 = bell.iter().map(|(_, weight)| weight).sum();
    let pull = |i: isize| bell.iter().map(|&(k, weight)| (at(i + k) - at(i)) * weight).sum::<Vec2>() / total;
    (0..count).map(|i| if !closed && (i == 0 || i == count - 1) { at(i) } else { at(i) + pull(i) }).collect()
}

fn with_moved_nodes(curve: &Curve, places: &[Place], points: &[Point], moved: &[Point], weights: &[f64]) -> Curve {
    let mut faired = curve.clone();
    for (index, node) in faired.nodes.iter_mut().enumerate() {
        let before = places.partition_point(|&place| place <= curve.node_place(index)).saturating_sub(1);
        let after = (before + 1) % places.len();
        let (behind, ahead) = (node.point.distance(points[before]), node.point.distance(points[after]));
        let share = if behind > 0.0 { behind / (behind + ahead) } else { 0.0 };
        // The samples cut across a corner, so what lies beyond their chord goes too.
        let beyond = node.point - points[before].lerp(points[after], share);
        node.point +=
            (moved[before] - points[before]).lerp(moved[after] - points[after], share) - beyond * weights[before];
        if weights[before] > 0.5 && curve.segments_around(index).is_some() {
            node.continuity = node.continuity.max(Continuity::C1);
        }
    }
    faired.resubdivide();
    faired
}

/// Keeps what the brush did not reach, and fits cubics to the rest.
fn refitted(curve: &Curve, places: &[Place], moved: &[Point], weights: &[f64], tolerance: f64) -> Option<Curve> {
    let count = places.len();
    let edge = (0..count).find(|&i| weights[i] == 0.0 && weights[(i + 1) % count] > 0.0);
    let first = edge.filter(|_| curve.closed).unwrap_or(0);
    let order: Vec<usize> = (first..first + count + usize::from(curve.closed)).map(|i| i % count).collect();
    let sample = |i: usize| {
        let near = |j: usize| moved[if curve.closed { j % count } else { j.clamp(count, 2 * count - 1) - count }];
        let chord = near(i + count + 1) - near(i + count - 1);
        let still = weights[i] == 0.0 || chord.hypot() == 0.0;
        (moved[i], if still { curve.tangent_at(places[i]) } else { chord.normalize() })
    };
    let steps: Vec<(usize, bool)> =
        (1..order.len()).map(|k| (k, weights[order[k - 1]].max(weights[order[k]]) > 0.0)).collect();
    let part = |run: &[(usize, bool)]| {
        let (from, to) = (run[0].0 - 1, run[run.len() - 1].0);
        if !run[0].1 {
            return Some(curve.part(places[order[from]], places[order[to]]));
        }
        let (samples, mut segments) = (Vec::from_iter(order[from..=to].iter().map(|&i| sample(i))), Vec::new());
        push_cubics(&samples, tolerance, &mut segments);
        let mut part = Curve::from_segments(segments, false)?;
        part.nodes.iter_mut().for_each(|node| node.continuity = node.continuity.min(Continuity::G1));
        Some(part)
    };
    let parts: Option<Vec<Curve>> = steps.chunk_by(|a, b| a.1 == b.1).map(part).collect();
    let mut faired = chain(parts?, curve.closed)?;
    if !curve.closed {
        let last = faired.nodes.len() - 1;
        (faired.nodes[0].id, faired.nodes[last].id) = (curve.nodes[0].id, curve.nodes[curve.nodes.len() - 1].id);
    }
    Some(faired)
}
