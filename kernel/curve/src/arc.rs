//! Circular and elliptical arcs.

use std::f64::consts::{PI, TAU};

use kurbo::{Affine, Point, Vec2};

use crate::vector::{map_vector, turn_between};

/// An arc of a circle or an ellipse: the affine image of `sweep` radians of a circle.
///
/// It is held by its ends, so that it meets its neighbours exactly and stays accurate however flat it is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EllipticArc {
    pub start: Point,
    pub end: Point,
    /// From the middle of the chord to the middle of the arc.
    pub bulge: Vec2,
    /// Above zero and below a full turn, whichever way the arc runs.
    pub sweep: f64,
}

impl EllipticArc {
    /// The points `centre + u cos a + v sin a`, for `a` from `start` through the signed angle `sweep`.
    pub fn on_ellipse(centre: Point, u: Vec2, v: Vec2, start: f64, sweep: f64) -> Self {
        let radius = |angle: f64| u * angle.cos() + v * angle.sin();
        Self {
            start: centre + radius(start),
            end: centre + radius(start + sweep),
            bulge: radius(start + sweep / 2.0) * versine(sweep / 2.0),
            sweep: sweep.abs(),
        }
    }

    /// The circular arc that turns through `sweep` radians, anticlockwise if positive. `sweep` must not be zero.
    pub fn circular(start: Point, end: Point, sweep: f64) -> Self {
        Self { start, end, bulge: (start - end).turn_90() * ((sweep / 4.0).tan() / 2.0), sweep: sweep.abs() }
    }

    /// The circular arc through three points, unless they are in line.
    pub fn through(start: Point, middle: Point, end: Point) -> Option<Self> {
        let turn = turn_between(middle - start, end - middle);
        (turn.abs() > 1e-9 && turn.abs() < PI - 1e-9).then(|| Self::circular(start, end, 2.0 * turn))
    }

    /// The centre and the two radii to the arc's middle and to a quarter turn further on.
    pub fn frame(&self) -> (Point, Vec2, Vec2) {
        let (u, v) = self.radii();
        (self.start.midpoint(self.end) + self.bulge - u, u, v)
    }

    fn radii(&self) -> (Vec2, Vec2) {
        let (versine, sine) = versine_and_sine(self.sweep / 2.0);
        (self.bulge / versine, (self.end - self.start) / (2.0 * sine))
    }

    pub fn centre(&self) -> Point {
        self.frame().0
    }

    /// The radius, if the arc is circular.
    pub fn radius(&self) -> Option<f64> {
        let (u, v) = self.radii();
        let radius = u.hypot();
        ((v - u.turn_90() * u.cross(v).signum()).hypot() <= 1e-8 * radius).then_some(radius)
    }

    /// The sweep, negative if the arc runs clockwise.
    pub fn signed_sweep(&self) -> f64 {
        self.sweep.copysign(self.bulge.cross(self.end - self.start))
    }

    /// The same arc by its centre, principal radii and angles.
    pub fn to_kurbo(&self) -> kurbo::Arc {
        let (center, u, v) = self.frame();
        let major_at =
            if self.radius().is_some() { 0.0 } else { (2.0 * u.dot(v)).atan2(u.hypot2() - v.hypot2()) / 2.0 };
        let major = u * major_at.cos() + v * major_at.sin();
        let minor = v * major_at.cos() - u * major_at.sin();
        let sweep_angle = self.signed_sweep();
        kurbo::Arc {
            center,
            radii: Vec2::new(major.hypot(), minor.hypot()),
            start_angle: -sweep_angle / 2.0 - major_at * sweep_angle.signum(),
            sweep_angle,
            x_rotation: major.atan2(),
        }
    }

    fn angle(&self, t: f64) -> f64 {
        (t - 0.5) * self.sweep
    }

    pub(crate) fn point(&self, t: f64) -> Point {
        let ((u, v), (versine, sine)) = (self.radii(), versine_and_sine(self.angle(t)));
        self.start.midpoint(self.end) + self.bulge - u * versine + v * sine
    }

    pub(crate) fn velocity(&self, t: f64) -> Vec2 {
        let ((u, v), (sin, cos)) = (self.radii(), self.angle(t).sin_cos());
        (v * cos - u * sin) * self.sweep
    }

    pub(crate) fn acceleration(&self, t: f64) -> Vec2 {
        let ((u, v), (sin, cos)) = (self.radii(), self.angle(t).sin_cos());
        (u * cos + v * sin) * -self.sweep.powi(2)
    }

    /// The bulge and sweep of the part between two parameters.
    pub(crate) fn part(&self, from: f64, to: f64) -> (Vec2, f64) {
        let ((u, v), (sin, cos)) = (self.radii(), self.angle(from.midpoint(to)).sin_cos());
        let sweep = self.sweep * (to - from).abs();
        ((u * cos + v * sin) * versine(sweep / 2.0), sweep)
    }

    /// The parameters at which the arc runs square to `direction`.
    pub(crate) fn extremes(&self, direction: Vec2) -> impl Iterator<Item = f64> {
        let (u, v) = self.radii();
        let (angle, sweep) = (v.dot(direction).atan2(u.dot(direction)), self.sweep);
        [angle - PI, angle, angle + PI].into_iter().map(move |a| a / sweep + 0.5).filter(|t| (0.0..=1.0).contains(t))
    }

    /// The signed area between the arc and its chord.
    pub(crate) fn area_over_chord(&self) -> f64 {
        let ((u, v), s) = (self.radii(), self.sweep);
        // The series avoids cancellation in a flat arc.
        let excess = if s < 0.01 { s.powi(3) / 6.0 * (1.0 - s * s / 20.0) } else { s - s.sin() };
        u.cross(v) * excess / 2.0
    }

    pub(crate) fn transformed(&self, map: Affine) -> Self {
        Self { start: map * self.start, end: map * self.end, bulge: map_vector(map, self.bulge), sweep: self.sweep }
    }

    pub(crate) fn has_valid_sweep(&self) -> bool {
        self.sweep > 1e-100 && self.sweep < TAU
    }
}

/// `1 - cos`, accurate for small angles.
fn versine(angle: f64) -> f64 {
    versine_and_sine(angle).0
}

fn versine_and_sine(angle: f64) -> (f64, f64) {
    let (sin, cos) = (angle / 2.0).sin_cos();
    (2.0 * sin * sin, 2.0 * sin * cos)
}
