//! Restoring the corners that blur has rounded, and fitting the stretches between them.

use tracestitch_curve::{Curve, Point, Segment, Vec2, fit_smooth};

use super::edge::Edge;
use super::quantile;

/// The least turn of a corner, in radians.
const CORNER: f64 = 0.3;
/// The most points from which a side is continued into its corner.
const ARM: usize = 24;
/// How closely the curves follow a clean edge, in steps.
const TOLERANCE: f64 = 0.2;

struct Corner {
    point: Point,
    index: usize,
    /// How many points to either side of `index` the blur has bent.
    bent: usize,
}

pub(super) fn fitted(edge: &Edge) -> Option<Curve> {
    let (points, count) = (&edge.points, edge.points.len());
    let at = |index: usize| points[index % count];
    // A fourth difference leaves the noise and removes the shape. Points this far apart err independently.
    let wobble = |k: usize| {
        let [a, b, c, d, e] = [0, 4, 8, 12, 16].map(|ahead| at(k + ahead).to_vec2());
        (a + e - (b + d) * 4.0 + c * 6.0).cross((d - b).normalize()).abs() / 70.0_f64.sqrt()
    };
    let noise = 1.5 * quantile((0..count).map(wobble).filter(|wobble| wobble.is_finite()), 0.5);
    let tolerance = (3.5 * noise).clamp(TOLERANCE * edge.step, 1.5 * edge.step);
    let follows = |misses: &mut dyn Iterator<Item = f64>| {
        let misses: Vec<f64> = misses.collect();
        quantile(misses.iter().copied(), 0.9) <= tolerance && quantile(misses, 1.0) <= 3.0 * tolerance
    };

    let centre = (points.iter().fold(Vec2::ZERO, |sum, point| sum + point.to_vec2()) / count as f64).to_point();
    let radius = points.iter().map(|point| point.distance(centre)).sum::<f64>() / count as f64;
    if follows(&mut points.iter().map(|point| (point.distance(centre) - radius).abs() / 1.5)) {
        return Some(Curve::circle(centre, radius));
    }
    let corners = corners(edge, noise);
    if corners.is_empty() {
        return fit_smooth(points, true, tolerance);
    }
    let mut segments = Vec::new();
    for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
        let end = if to.index > from.index { to.index } else { to.index + count };
        let between = (from.index + from.bent..=end.saturating_sub(to.bent)).map(at);
        let run: Vec<Point> = [from.point].into_iter().chain(between).chain([to.point]).collect();
        let chord = Segment::line(from.point, to.point);
        if follows(&mut run.iter().map(|&point| chord.distance_to(point) / 1.5)) {
            segments.push(chord);
        } else {
            segments.extend(fit_smooth(&run, false, tolerance)?.segments());
        }
    }
    Curve::from_segments(segments, true).map(crate::chain::plainest)
}

/// Where the two sides of a sharp turn, continued, meet no farther away than blur explains.
fn corners(edge: &Edge, noise: f64) -> Vec<Corner> {
    let count = edge.points.len();
    let at = |index: usize, by: isize| edge.points[(index as isize + by).rem_euclid(count as isize) as usize];
    let reach = (1.5 * edge.blur / edge.step + 2.0).round() as isize;
    let turn = |k: usize| angle(at(k, 0) - at(k, -reach - 1), at(k, reach + 1) - at(k, 0));
    let turns: Vec<f64> = (0..count).map(turn).collect();
    let least = 0.6 * CORNER + 4.0 * noise / (reach as f64 * edge.step);
    let is_peak = |&k: &usize| {
        let beats =
            |by: usize| turns[k] > turns[(k + by) % count] && turns[k] >= turns[(k + count - by % count) % count];
        turns[k] > least && (1..=reach as usize).all(beats)
    };
    let peaks: Vec<usize> = (0..count).filter(is_peak).collect();
    // The sides of a spike blur into each other for longer.
    let bent = |peak: usize| (reach as f64 * (0.8 * (turns[peak] / 2.0).tan()).clamp(1.0, 3.0)).round() as usize;
    let corner = |(rank, &peak): (usize, &usize)| {
        let arm = |way: isize| {
            let next = peaks[(rank as isize + way).rem_euclid(peaks.len() as isize) as usize];
            let apart = ((next as isize - peak as isize) * way - 1).rem_euclid(count as isize) as usize + 1;
            let length = (apart + 1).saturating_sub(bent(peak) + bent(next)).clamp(3, ARM);
            let first = bent(peak).min(apart.saturating_sub(2) / 2).max(1);
            Arm::through(&(first..first + length).map(|by| at(peak, way * by as isize)).collect::<Vec<_>>())
        };
        let (point, turn) = arm(-1).meet(&arm(1))?;
        let rounding = (edge.blur + 0.4 * edge.step) * (turn / 2.0).tan().min(8.0) + 0.2 * edge.step + 3.0 * noise;
        let gap = (-2..=2).map(|by| at(peak, by).distance(point)).fold(f64::MAX, f64::min);
        (turn > CORNER && gap <= rounding.hypot(edge.step / 2.0)).then(|| Corner {
            point,
            index: peak,
            bent: bent(peak),
        })
    };
    peaks.iter().enumerate().filter_map(corner).collect()
}

fn angle(a: Vec2, b: Vec2) -> f64 {
    a.cross(b).atan2(a.dot(b)).abs()
}

/// The least-squares parabola through evenly spaced points, by their number from the middle one. Too few get a line.
struct Arm {
    middle: Point,
    slope: Vec2,
    bend: Vec2,
    first: f64,
}

impl Arm {
    fn through(points: &[Point]) -> Self {
        let first = -(points.len() as f64 - 1.0) / 2.0;
        let places = || (0..points.len()).map(|k| first + k as f64);
        // The three terms are orthogonal over the places, so each is found by itself.
        let term = |shape: &dyn Fn(f64) -> f64| {
            let sum = places().zip(points).fold(Vec2::ZERO, |sum, (s, &point)| sum + (point - points[0]) * shape(s));
            sum / places().map(|s| shape(s).powi(2)).sum::<f64>()
        };
        let mean_square = places().map(|s| s * s).sum::<f64>() / points.len() as f64;
        let bend = if points.len() < ARM / 2 { Vec2::ZERO } else { term(&|s| s * s - mean_square) };
        Self { middle: points[0] + term(&|_| 1.0) - bend * mean_square, slope: term(&|s| s), bend, first }
    }

    fn point(&self, s: f64) -> Point {
        self.middle + self.slope * s + self.bend * (s * s)
    }

    fn direction(&self, s: f64) -> Vec2 {
        self.slope + self.bend * (2.0 * s)
    }

    /// Where two arms that lead away from a corner meet, and the angle by which the outline turns there.
    fn meet(&self, other: &Self) -> Option<(Point, f64)> {
        let (mut s, mut t) = (self.first, other.first);
        for _ in 0..8 {
            let (own, theirs, gap) = (self.direction(s), other.direction(t), other.point(t) - self.point(s));
            (s, t) = (s + gap.cross(theirs) / own.cross(theirs), t + gap.cross(own) / own.cross(theirs));
        }
        (self.point(s).distance(other.point(t)) < 1e-3)
            .then(|| (self.point(s), angle(-self.direction(s), other.direction(t))))
    }
}
