//! A simulated hand. Its errors are shares of the stroke's size.

use std::f64::consts::{PI, TAU};

use tracestitch_curve::{Curve, Point, Vec2};
use tracestitch_sketch::Sample;

/// The standard deviation of each coordinate of an end or a corner.
const AIM: f64 = 0.02;
/// The same for the slow sway between them, and for each sample.
const SWAY: f64 = 0.01;
const TREMOR: f64 = 0.002;

pub struct Hand(pub fastrand::Rng);

impl Hand {
    pub fn new(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed))
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.0.f64()
    }

    fn error(&mut self, deviation: f64) -> Vec2 {
        Vec2::from_angle(TAU * self.0.f64()) * (-2.0 * (1.0 - self.0.f64()).ln()).sqrt() * deviation
    }

    /// Draws along a curve in either direction, slowing at its ends. One stroke in four starts with a hook.
    pub fn draw(&mut self, curve: &Curve) -> Vec<Sample> {
        let (bounds, length) = (curve.bounds(), curve.length());
        let size = if curve.is_closed() { bounds.size().max_side() } else { bounds.width().hypot(bounds.height()) };
        let (start, span) = if curve.is_closed() { (self.0.f64(), self.between(0.97, 1.08)) } else { (0.0, 1.0) };
        // A closed shape is misplaced as a whole, and the hand sees where it began.
        let first = self.error(AIM * size);
        let last = if curve.is_closed() { first + self.error(AIM * size / 2.0) } else { self.error(AIM * size) };
        let sways = [self.error(SWAY * size), self.error(SWAY * size / 2.0), self.error(SWAY * size / 3.0)];
        let count = (self.between(25.0, 60.0) * length / size) as u32;
        let mut points: Vec<Point> = (0..=count)
            .map(|step| {
                let t = f64::from(step) / f64::from(count);
                let t = t - 0.8 * (TAU * t).sin() / TAU;
                let along = if curve.is_closed() { (start + span * t).fract() } else { t };
                let sway: Vec2 = (1..).zip(sways).map(|(waves, sway)| sway * (f64::from(waves) * PI * t).sin()).sum();
                curve.point_at(curve.place_at_length(along * length))
                    + first.lerp(last, t)
                    + sway
                    + self.error(TREMOR * size)
            })
            .collect();
        if self.0.bool() {
            points.reverse();
        }
        if self.0.u8(..4) == 0 {
            let back =
                (points[8] - points[0]).atan2() + self.between(0.5, 1.2) * if self.0.bool() { 1.0 } else { -1.0 };
            points.insert(0, points[0] + Vec2::from_angle(back) * 0.04 * size);
        }
        timed(points)
    }
}

/// At 100 samples a second.
pub fn timed(points: impl IntoIterator<Item = impl Into<Point>>) -> Vec<Sample> {
    (0..).zip(points).map(|(step, point)| Sample { point: point.into(), ms: 10.0 * f64::from(step) }).collect()
}

/// Exactly along a curve, at an unhurried pace.
pub fn steady(curve: &Curve) -> Vec<Sample> {
    timed((0..=200).map(|step| curve.point_at(curve.place_at_length(curve.length() * f64::from(step) / 200.0))))
}

/// Seven passes of `swing`, which move on by `advance` in all.
pub fn scribble(centre: (f64, f64), swing: (f64, f64), advance: (f64, f64)) -> Vec<Sample> {
    let at =
        |t: f64| Point::from(centre) + Vec2::from(swing) * (7.0 * PI * t).cos() / 2.0 + Vec2::from(advance) * (t - 0.5);
    timed((0..=90).map(|step| at(f64::from(step) / 90.0)))
}

pub fn polyline(points: &[(f64, f64)], closed: bool) -> Curve {
    Curve::polyline(&points.iter().map(|&point| point.into()).collect::<Vec<_>>(), closed).unwrap()
}

pub fn line(from: (f64, f64), to: (f64, f64)) -> Curve {
    Curve::line(from.into(), to.into())
}
