//! The triangles that close one rim.
//!
//! The rim is laid flat, triangulated there, and lifted again with mean value coordinates (Floater 2003). Adding half
//! of the slope at each rim vertex makes that lift exact for quadratic surfaces, with no system to solve.

use std::f64::consts::TAU;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::imprint::Node;
use crate::imprint::plane::{FRAME, Plane};
use crate::segments::Segments;
use crate::{DVec2, DVec3};

/// The longest edge inside a cap, as a share of the rim's width.
const COARSEST: f64 = 1.0 / 16.0;
/// The shortest, likewise. With the number of rim vertices it bounds the work.
const FINEST: f64 = 1.0 / 128.0;

/// Corners number the rim's points and then the inner ones. They turn the way the rim does.
pub(super) struct Lid {
    pub inner: Vec<DVec3>,
    pub triangles: Vec<[usize; 3]>,
}

/// `rim` runs anticlockwise about `axis`. With `normals`, one for each point and on the side of `axis`, the lid
/// follows the surface's curvature. Without `inner_points` it has only the rim's.
pub(super) fn lid(rim: &[DVec3], axis: DVec3, normals: Option<&[DVec3]>, inner_points: bool) -> Lid {
    let points: Vec<DVec3> = rim.iter().map(|&point| point - rim[0]).collect();
    let (right, up) = axis.any_orthonormal_pair();
    let seen: Vec<DVec2> = points.iter().map(|point| DVec2::new(point.dot(right), point.dot(up))).collect();
    let fan =
        || Flat { outline: Vec::new(), inner: Vec::new(), triangles: (2..rim.len()).map(|k| [0, k - 1, k]).collect() };
    // A rim that hides part of itself is laid out as a circle instead.
    let flat = Flat::new(seen, inner_points).or_else(|| Flat::new(circle(&points), true)).unwrap_or_else(fan);
    // Twice the tangent of half the angle: the slope where that is small, and right for the top of a spherical cap.
    let slope = |normal: &DVec3| normal.reject_from_normalized(axis) * -2.0 / (1.0 + normal.dot(axis).max(0.0));
    let slopes: Vec<DVec3> =
        normals.map_or_else(|| vec![DVec3::ZERO; rim.len()], |all| all.iter().map(slope).collect());
    let lift = |&at: &DVec2| {
        let weights = mean_value_weights(&flat.outline, at);
        let taut: DVec3 = weights.iter().zip(&points).map(|(weight, point)| *point * *weight).sum();
        let rise: f64 = (0..points.len()).map(|k| weights[k] * slopes[k].dot(taut - points[k])).sum();
        rim[0] + (taut + axis * (rise / 2.0))
    };
    Lid { inner: flat.inner.par_iter().map(lift).collect(), triangles: flat.triangles }
}

/// The points on a circle, spaced roughly as they are along the rim.
fn circle(points: &[DVec3]) -> Vec<DVec2> {
    let lengths: Vec<f64> = (0..points.len()).map(|k| points[k].distance(points[(k + 1) % points.len()])).collect();
    let total = lengths.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    let mut share = 0.0;
    let place = |length: &f64| {
        share += 0.9 * length / total + 0.1 / points.len() as f64;
        DVec2::from_angle(TAU * share)
    };
    let mut circle: Vec<DVec2> = lengths.iter().map(place).collect();
    circle.rotate_right(1);
    circle
}

fn mean_value_weights(outline: &[DVec2], at: DVec2) -> Vec<f64> {
    let count = outline.len();
    let spokes: Vec<(DVec2, f64)> = outline.iter().map(|&point| (point - at, point.distance(at))).collect();
    let half_tangent = |k: usize| {
        let ((a, a_length), (b, b_length)) = (spokes[k], spokes[(k + 1) % count]);
        a.perp_dot(b) / (a_length * b_length + a.dot(b))
    };
    let tangents: Vec<f64> = (0..count).map(half_tangent).collect();
    let mut weights: Vec<f64> =
        (0..count).map(|k| (tangents[k] + tangents[(k + count - 1) % count]) / spokes[k].1).collect();
    let sum: f64 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= sum);
    weights
}

/// A triangulated polygon.
struct Flat {
    outline: Vec<DVec2>,
    inner: Vec<DVec2>,
    triangles: Vec<[usize; 3]>,
}

impl Flat {
    /// `None` unless the outline is simple and runs anticlockwise.
    fn new(outline: Vec<DVec2>, inner_points: bool) -> Option<Self> {
        let count = outline.len();
        let size = 2.0 * outline.iter().map(|point| point.distance(outline[0])).fold(0.0, f64::max);
        let frame = FRAME.map(|at| outline[0] + at * size);
        let scattered = if inner_points { scatter(&outline) } else { Vec::new() };
        let mut plane = Plane([&frame[..], &outline, &scattered].concat());
        let cuts: Vec<_> = (0..count).map(|k| [k, (k + 1) % count].map(|end| FRAME.len() + end)).collect();
        let (all, mut inside) = plane.enclosed(&cuts)?;
        inside.sort_unstable();
        let (mut inner, mut numbers) = (Vec::new(), FxHashMap::default());
        let mut number = |node: Node| match node.checked_sub(FRAME.len())? {
            on_rim if on_rim < count => Some(on_rim),
            _ => Some(*numbers.entry(node).or_insert_with(|| {
                inner.push(plane.0[node]);
                count + inner.len() - 1
            })),
        };
        let kept = inside.into_iter().map(|index| all[index].corners);
        let triangles = kept.map(|[a, b, c]| Some([number(a)?, number(b)?, number(c)?])).collect::<Option<_>>()?;
        Some(Self { outline, inner, triangles })
    }
}

/// Points in and around the outline, as dense near it as its own vertices are: the centres of a quadtree's cells.
fn scatter(outline: &[DVec2]) -> Vec<DVec2> {
    let ends = (0..outline.len()).map(|k| [outline[k], outline[(k + 1) % outline.len()]].map(|end| end.extend(0.0)));
    let edges = Segments::new(ends.collect());
    let bounds = crate::Bounds::of(outline.iter().map(|point| point.extend(0.0)));
    let width = 2.0 * bounds.half_extents().max_element();
    let spacing = edges.ends.iter().map(|[a, b]| a.distance(*b)).sum::<f64>() / outline.len() as f64;
    let (mut points, mut cells) = (Vec::new(), vec![(bounds.centre(), width)]);
    while let Some((centre, size)) = cells.pop() {
        let clearance = edges.distance(centre);
        let wanted = (clearance / 2.0).min(COARSEST * width).max(1.4 * spacing.min(width / 8.0)).max(FINEST * width);
        if size > wanted {
            let corners = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)];
            cells.extend(corners.map(|(x, y)| (centre + DVec3::new(x, y, 0.0) * (size / 4.0), size / 2.0)));
        } else if clearance > 0.5 * size {
            points.push(centre.truncate());
        }
    }
    points
}
