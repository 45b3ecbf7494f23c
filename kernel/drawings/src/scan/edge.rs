//! Placing an outline to a fraction of a pixel.
//!
//! An edge is where the colour changes fastest. Unlike a threshold, that does not shift with the light, nor with a
//! shadow on one side.

use tracestitch_curve::{Point, Vec2};

use super::contour::sides;
use super::field::Colour;
use super::picture::Picture;
use super::quantile;

/// How far to either side of the rough outline the edge is sought, in samples of half a step.
const REACH: usize = 12;

/// A closed row of evenly spaced points, in pixels of the whole picture.
pub(super) struct Edge {
    pub points: Vec<Point>,
    pub step: f64,
    /// The standard deviation of the picture's blur.
    pub blur: f64,
}

/// `rough` is in pixels of a picture that was shrunk by `step`.
pub(super) fn locate(picture: &Picture, rough: &[Point], step: f64) -> Edge {
    let rough: Vec<Point> = evenly(rough).into_iter().map(|point| (point.to_vec2() * step).to_point()).collect();
    let count = rough.len();
    let along = |k: usize| {
        let chord = rough[(k + 2) % count] - rough[(k + count - 2) % count];
        if chord.hypot2() > 0.0 { chord.normalize() } else { Vec2::new(1.0, 0.0) }
    };
    let found: Vec<Option<(f64, f64)>> = (0..count).map(|k| steepest(picture, rough[k], along(k) * step)).collect();
    // The median of five passes over a speck on the edge.
    let offset = |k: usize| quantile((0..5).filter_map(|near| Some(found[(k + count + near - 2) % count]?.0)), 0.5);
    let points = (0..count).map(|k| rough[k] - along(k).turn_90() * (offset(k) * step)).collect();
    Edge { points, step, blur: step * quantile(found.iter().flatten().map(|found| found.1), 0.5) }
}

/// The closed line in steps of about one.
fn evenly(points: &[Point]) -> Vec<Point> {
    let length: f64 = sides(points).map(|(a, b)| a.distance(b)).sum();
    let (count, mut ahead, mut even) = (length.round().max(8.0), 0.0, Vec::new());
    for (a, b) in sides(points) {
        while ahead < a.distance(b) && (even.len() as f64) < count {
            even.push(a.lerp(b, ahead / a.distance(b)));
            ahead += length / count;
        }
        ahead -= a.distance(b);
    }
    even
}

/// How many steps outwards the middle of the steepest change is, and the blur there. `along` is one step long.
fn steepest(picture: &Picture, at: Point, along: Vec2) -> Option<(f64, f64)> {
    let offset = |k: usize| (k as f64 - REACH as f64) / 2.0;
    let sample = |k: usize| {
        [-0.6, 0.0, 0.6].map(|aside| picture.colour(at + along * aside - along.turn_90() * offset(k))).iter().sum()
    };
    let colours: [Colour; 2 * REACH + 1] = std::array::from_fn(sample);
    let fall = (1..=4).map(|k| colours[REACH - k] - colours[REACH + k]).sum::<Colour>().try_normalize()?;
    let slope = |k: usize| f64::from((colours[k - 1] - colours[k + 1]).dot(fall));
    let nearness = |k: usize| slope(k) / (1.0 + (offset(k) / 5.0).powi(2));
    let peak = (1..2 * REACH).max_by(|&a, &b| nearness(a).total_cmp(&nearness(b))).filter(|&peak| slope(peak) > 0.0)?;
    let excess = |k: usize| slope(k) - 0.3 * slope(peak);
    let on_the_hill = |&k: &usize| excess(k) > 0.0;
    let hill = (1..peak).rev().take_while(on_the_hill).chain((peak..2 * REACH).take_while(on_the_hill));
    let (weight, moment) =
        hill.fold((0.0, 0.0), |(weight, moment), k| (weight + excess(k), moment + excess(k) * offset(k)));
    // Above three tenths of its peak, a bell curve has an area of 1.27 times its height times its deviation.
    Some((moment / weight, weight / 2.0 / (1.27 * slope(peak))))
}
