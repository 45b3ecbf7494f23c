//! Splitting one polygon, which may be concave, into triangles.

use std::collections::BinaryHeap;

use crate::Fault;

pub(crate) type Point = [f64; 2];

/// A triangle that is less round than this is a straight line, to the digits that files hold.
const FLAT: f64 = 1e-6;

/// Drops the axis that the polygon faces most, so that it runs anticlockwise.
pub(crate) fn flatten(corners: impl Iterator<Item = [f64; 3]> + Clone, points: &mut Vec<Point>) {
    let origin = corners.clone().next().unwrap_or_default();
    let corners = corners.map(|corner| [0, 1, 2].map(|axis| corner[axis] - origin[axis]));
    let across = |point: [f64; 3], axis: usize| [point[(axis + 1) % 3], point[(axis + 2) % 3]];
    let edges = corners.clone().zip(corners.clone().skip(1));
    let areas = [0, 1, 2].map(|k| edges.clone().map(|(a, b)| turn([0.0; 2], across(a, k), across(b, k))).sum::<f64>());
    let axis = (0..3).max_by(|&a, &b| areas[a].abs().total_cmp(&areas[b].abs())).unwrap_or(0);
    points.clear();
    points.extend(corners.map(|corner| across(corner, axis)).map(|[u, v]| [u, v * areas[axis].signum()]));
}

/// Whether the polygon is a quadrilateral that its fan already splits into two sound triangles.
#[inline]
pub(crate) fn is_sound_fan(points: &[Point]) -> bool {
    matches!(*points, [a, b, c, d] if roundness(a, b, c).min(roundness(a, c, d)) > FLAT)
}

fn turn(a: Point, b: Point, c: Point) -> f64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

/// Twice the signed area over the squared sides: 0 for a line, and 0.29 at most.
fn roundness(a: Point, b: Point, c: Point) -> f64 {
    let squared = |p: Point, q: Point| (p[0] - q[0]).powi(2) + (p[1] - q[1]).powi(2);
    turn(a, b, c) / (squared(a, b) + squared(b, c) + squared(c, a)).max(f64::MIN_POSITIVE)
}

/// Cuts off the roundest ear until one triangle is left. Every corner is used, also one on a straight side, because
/// the neighbouring faces use it. An outline that crosses itself still gives two triangles fewer than corners.
pub(crate) fn clip_ears(points: &[Point]) -> Result<Vec<[usize; 3]>, Fault> {
    const MOST_WORK: usize = 200_000_000;
    let count = points.len();
    let mut ears: Vec<_> = (0..count).map(|at| [(at + count - 1) % count, at, (at + 1) % count]).collect();
    let shape = |ear: [usize; 3]| roundness(points[ear[0]], points[ear[1]], points[ear[2]]);
    let mut dents: Vec<usize> = (0..count).filter(|&at| shape(ears[at]) <= FLAT).collect();
    if count.saturating_mul(dents.len()) > MOST_WORK {
        return Err(Fault::new(format!("a face with {count} corners is too intricate; export it as triangles")));
    }
    let rank = |ear: [usize; 3], dents: &[usize]| {
        let [a, b, c] = ear.map(|corner| points[corner]);
        let slack = -FLAT * turn(a, b, c);
        let inside = |p| [(c, a), (a, b), (b, c)].iter().all(|&(from, to)| turn(from, to, p) >= slack);
        // A hole is joined to the outline by an edge that is used twice, so corners can repeat.
        let clear =
            shape(ear) > 0.0 && !dents.iter().map(|&at| points[at]).any(|p| inside(p) && ![a, b, c].contains(&p));
        (clear || a == b || b == c, (shape(ear) * 1e15) as i64, ear)
    };
    let mut queue: BinaryHeap<_> = ears.iter().map(|&ear| rank(ear, &dents)).collect();
    let mut triangles = Vec::with_capacity(count - 2);
    while let Some((_, _, ear @ [before, at, after])) = queue.pop().filter(|_| triangles.len() < count - 2) {
        if ears[at] == ear {
            triangles.push(ear);
            (ears[before][2], ears[at], ears[after][0]) = (after, [at; 3], before);
            dents.retain(|&dent| dent != at && (dent != before && dent != after || shape(ears[dent]) <= FLAT));
            queue.extend([before, after].map(|neighbour| rank(ears[neighbour], &dents)));
        }
    }
    Ok(triangles)
}
