//! Splines as segments. Those up to degree three, and conics, are exact.

use parry3d_f64::glamx::DVec3;
use tracestitch_curve::kurbo::QuadBez;
use tracestitch_curve::{EllipticArc, Point, Segment, Vec2};

use crate::Fault;
use crate::harvest::Harvest;

const HIGHEST_DEGREE: usize = 25;
/// How far the cubics may be from any other spline, as a share of its size.
const TOLERANCE: f64 = 1e-7;
const MOST_HALVINGS: usize = 10;

pub(super) fn nurbs(
    degree: usize,
    controls: &[Point],
    mut weights: Vec<f64>,
    knots: Vec<f64>,
    harvest: &mut Harvest,
) -> Result<Vec<Segment>, Fault> {
    if weights.is_empty() {
        weights = vec![1.0; controls.len()];
    }
    if !(1..=HIGHEST_DEGREE).contains(&degree) || controls.len() <= degree {
        return Err(
            format!("a spline needs a degree from 1 to {HIGHEST_DEGREE}, and more control points than that").into()
        );
    } else if knots.len() != controls.len() + degree + 1 || !knots.is_sorted_by(|a, b| *a <= b + 1e-9 * b.abs()) {
        return Err(format!("this spline needs {} knots in rising order", controls.len() + degree + 1).into());
    } else if weights.len() != controls.len() || weights.iter().any(|&weight| weight <= 0.0) {
        return Err("a spline needs a weight above zero for every control point, or no weights".into());
    }
    harvest.spend(controls.len() * degree.pow(3) / 32)?;
    let size = controls.iter().map(|point| point.distance(controls[0])).fold(0.0, f64::max);
    let weighted: Vec<DVec3> =
        controls.iter().zip(weights).map(|(p, weight)| DVec3::new(p.x, p.y, 1.0) * weight).collect();
    let mut segments = Vec::new();
    for span in (degree..controls.len()).filter(|&span| knots[span] < knots[span + 1]) {
        // De Boor's rule with the span's two ends as arguments gives its Bézier points.
        let blossom = |late: usize| {
            let mut points = weighted[span - degree..=span].to_vec();
            for round in 1..=degree {
                let t = knots[span + usize::from(round <= late)];
                for k in (round..=degree).rev() {
                    let (from, to) = (knots[span - degree + k], knots[span + 1 + k - round]);
                    points[k] = points[k - 1].lerp(points[k], (t - from) / (to - from));
                }
            }
            points[degree]
        };
        bezier((0..=degree).map(blossom).collect(), TOLERANCE * size, 0, &mut segments);
        harvest.check_room(segments.len())?;
    }
    Ok(segments)
}

/// Adds one rational Bézier span, whose points are multiplied by their weights in Z.
fn bezier(weighted: Vec<DVec3>, tolerance: f64, halvings: usize, segments: &mut Vec<Segment>) {
    let plain = |point: DVec3| Point::new(point.x / point.z, point.y / point.z);
    let points: Vec<Point> = weighted.iter().copied().map(plain).collect();
    let polynomial = weighted.iter().all(|point| (point.z / weighted[0].z - 1.0).abs() < 1e-12);
    let cosine = || weighted[1].z / (weighted[0].z * weighted[2].z).sqrt();
    segments.push(match points[..] {
        [a, b] => Segment::line(a, b),
        [a, b, c] if polynomial => Segment::Cubic(QuadBez::new(a, b, c).raise()),
        [a, b, c, d] if polynomial => Segment::cubic(a, b, c, d),
        [a, b, c] if cosine() < 1.0 - 1e-6 && (b - a).cross(c - a).abs() > 1e-9 * (c - a).hypot2() => {
            let bulge = (b - a.midpoint(c)) * (cosine() / (1.0 + cosine()));
            Segment::Arc(EllipticArc { start: a, end: c, bulge, sweep: 2.0 * cosine().acos() })
        }
        _ => {
            let last = points.len() - 1;
            let handle = |end: usize, next: usize| {
                points[end].lerp(points[next], last as f64 / 3.0 * weighted[next].z / weighted[end].z)
            };
            let cubic = Segment::cubic(points[0], handle(0, 1), handle(last, last - 1), points[last]);
            let follows = |&t: &f64| plain(split(&weighted, t).1[0]).distance(cubic.point(t)) <= tolerance;
            if halvings < MOST_HALVINGS && ![0.25, 0.5, 0.75].iter().all(follows) {
                let halves: [Vec<DVec3>; 2] = split(&weighted, 0.5).into();
                return halves.into_iter().for_each(|half| bezier(half, tolerance, halvings + 1, segments));
            }
            cubic
        }
    });
}

fn split(points: &[DVec3], t: f64) -> (Vec<DVec3>, Vec<DVec3>) {
    let (mut before, mut after) = (Vec::new(), points.to_vec());
    for length in (0..points.len()).rev() {
        before.push(after[0]);
        (0..length).for_each(|k| after[k] = after[k].lerp(after[k + 1], t));
    }
    (before, after)
}

/// The cubic spline through fit points, by chord length. An end without a unit tangent has no curvature.
pub(super) fn through(mut points: Vec<Point>, tangents: [Option<Vec2>; 2]) -> Vec<Segment> {
    points.dedup();
    let chords: Vec<Vec2> = points.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let Some(last) = chords.last() else { return Vec::new() };
    // Each row says: below × the slope before + middle × this slope + above × the slope after = sum.
    let end =
        |tangent: Option<Vec2>, chord: Vec2| tangent.map_or((0.5, chord.normalize() * 1.5), |tangent| (0.0, tangent));
    let (first, last) = (end(tangents[0], chords[0]), end(tangents[1], *last));
    let inner = chords.windows(2).map(|pair| {
        let [before, after] = [pair[0].hypot(), pair[1].hypot()];
        (after, 2.0 * (before + after), before, (pair[0] * (after / before) + pair[1] * (before / after)) * 3.0)
    });
    let mut rows = vec![first];
    for (below, middle, above, sum) in inner.chain([(last.0, 1.0, 0.0, last.1)]) {
        let before = rows[rows.len() - 1];
        let pivot = middle - below * before.0;
        rows.push((above / pivot, (sum - before.1 * below) / pivot));
    }
    (0..chords.len()).rev().for_each(|k| rows[k].1 = rows[k].1 - rows[k + 1].1 * rows[k].0);
    let span = |k: usize| {
        let third = chords[k].hypot() / 3.0;
        Segment::cubic(points[k], points[k] + rows[k].1 * third, points[k + 1] - rows[k + 1].1 * third, points[k + 1])
    };
    (0..chords.len()).map(span).collect()
}
