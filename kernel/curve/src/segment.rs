//! One exact stretch of a curve, with a parameter `t` from 0 to 1.

use kurbo::common::GAUSS_LEGENDRE_COEFFS_8;
use kurbo::{Affine, CubicBez, Line, ParamCurve, ParamCurveDeriv, ParamCurveExtrema, Point, Rect, Vec2};

use crate::EllipticArc;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Segment {
    Line(Line),
    Arc(EllipticArc),
    Cubic(CubicBez),
}

impl Segment {
    pub fn line(start: Point, end: Point) -> Self {
        Self::Line(Line::new(start, end))
    }

    pub fn cubic(p0: Point, p1: Point, p2: Point, p3: Point) -> Self {
        Self::Cubic(CubicBez::new(p0, p1, p2, p3))
    }

    pub fn start(&self) -> Point {
        match self {
            Self::Line(line) => line.p0,
            Self::Arc(arc) => arc.start,
            Self::Cubic(cubic) => cubic.p0,
        }
    }

    pub fn end(&self) -> Point {
        match self {
            Self::Line(line) => line.p1,
            Self::Arc(arc) => arc.end,
            Self::Cubic(cubic) => cubic.p3,
        }
    }

    pub fn point(&self, t: f64) -> Point {
        match self {
            _ if t <= 0.0 => self.start(),
            _ if t >= 1.0 => self.end(),
            Self::Line(line) => line.eval(t),
            Self::Arc(arc) => arc.point(t),
            Self::Cubic(cubic) => cubic.eval(t),
        }
    }

    /// The first derivative by `t`.
    pub fn velocity(&self, t: f64) -> Vec2 {
        match self {
            Self::Line(line) => line.p1 - line.p0,
            Self::Arc(arc) => arc.velocity(t),
            Self::Cubic(cubic) => cubic.deriv().eval(t).to_vec2(),
        }
    }

    /// The second derivative by `t`.
    pub fn acceleration(&self, t: f64) -> Vec2 {
        match self {
            Self::Line(_) => Vec2::ZERO,
            Self::Arc(arc) => arc.acceleration(t),
            Self::Cubic(cubic) => cubic.deriv().deriv().eval(t).to_vec2(),
        }
    }

    /// The unit direction, also where a handle has no length. It is +X on a segment that is a single point.
    pub fn tangent(&self, t: f64) -> Vec2 {
        let (chord, bend) = (self.end() - self.start(), self.acceleration(t));
        let least = 1e-10 * (chord.hypot() + bend.hypot());
        let ways = [self.velocity(t), if t < 1.0 { bend } else { -bend }, chord];
        ways.into_iter().find(|way| way.hypot() > least).map_or(Vec2::new(1.0, 0.0), Vec2::normalize)
    }

    /// Positive in a left turn. Zero where the segment stands still, since it has no value there.
    pub fn curvature(&self, t: f64) -> f64 {
        let (velocity, bend) = (self.velocity(t), self.acceleration(t));
        let speed = velocity.hypot();
        if speed > 1e-10 * bend.hypot() { (velocity / speed).cross(bend) / (speed * speed) } else { 0.0 }
    }

    /// The length, to about twelve digits.
    pub fn length(&self) -> f64 {
        self.length_between(0.0, 1.0)
    }

    pub(crate) fn length_between(&self, from: f64, to: f64) -> f64 {
        if let Self::Line(line) = self {
            return line.length() * (to - from);
        }
        let rough = self.quadrature(from, to);
        self.refined_length(from, to, rough, rough.abs() * 1e-12, 20)
    }

    fn quadrature(&self, from: f64, to: f64) -> f64 {
        let (middle, half) = (from.midpoint(to), (to - from) / 2.0);
        GAUSS_LEGENDRE_COEFFS_8.iter().map(|(w, x)| w * self.velocity(middle + half * x).hypot()).sum::<f64>() * half
    }

    fn refined_length(&self, from: f64, to: f64, rough: f64, accuracy: f64, depth: u32) -> f64 {
        let middle = from.midpoint(to);
        let (left, right) = (self.quadrature(from, middle), self.quadrature(middle, to));
        if depth > 0 && (left + right - rough).abs() > accuracy {
            self.refined_length(from, middle, left, accuracy, depth - 1)
                + self.refined_length(middle, to, right, accuracy, depth - 1)
        } else {
            left + right
        }
    }

    /// The parameter at a distance along the segment, clamped to its ends.
    pub(crate) fn t_at_length(&self, length: f64) -> f64 {
        let whole = self.length();
        if !(length > 0.0 && length < whole) {
            return if length > 0.0 { 1.0 } else { 0.0 };
        }
        let miss = |t| self.length_between(0.0, t) - length;
        kurbo::common::solve_itp(miss, 0.0, 1.0, 1e-13, 1, 0.2, -length, whole - length)
    }

    /// The signed area that a ray from `origin` sweeps along the segment.
    pub(crate) fn swept_area(&self, origin: Point) -> f64 {
        let (start, chord) = (self.start(), self.end() - self.start());
        let over_chord = match self {
            Self::Line(_) => 0.0,
            Self::Arc(arc) => arc.area_over_chord(),
            Self::Cubic(cubic) => {
                let (a, b) = (cubic.p1 - start, cubic.p2 - start);
                0.15 * (a.cross(b) + a.cross(chord) + 2.0 * b.cross(chord))
            }
        };
        (start - origin).cross(chord) / 2.0 + over_chord
    }

    pub fn bounds(&self) -> Rect {
        let ends = Rect::from_points(self.start(), self.end());
        match self {
            Self::Line(_) => ends,
            Self::Arc(arc) => (arc.extremes(Vec2::new(1.0, 0.0)).chain(arc.extremes(Vec2::new(0.0, 1.0))))
                .fold(ends, |bounds, t| bounds.union_pt(arc.point(t))),
            Self::Cubic(cubic) => cubic.bounding_box(),
        }
    }

    /// The part between two parameters. It runs backwards if `to` is the smaller.
    pub fn part(&self, from: f64, to: f64) -> Self {
        let (start, end) = (self.point(from), self.point(to));
        match self {
            _ if (from, to) == (0.0, 1.0) => *self,
            _ if (from, to) == (1.0, 0.0) => self.reversed(),
            Self::Arc(arc) if (to - from).abs() * arc.sweep > 1e-50 => {
                let (bulge, sweep) = arc.part(from, to);
                Self::Arc(EllipticArc { start, end, bulge, sweep })
            }
            Self::Line(_) | Self::Arc(_) => Self::line(start, end),
            Self::Cubic(_) => {
                let third = (to - from) / 3.0;
                Self::cubic(start, start + self.velocity(from) * third, end - self.velocity(to) * third, end)
            }
        }
    }

    pub fn reversed(&self) -> Self {
        match *self {
            Self::Line(line) => Self::line(line.p1, line.p0),
            Self::Arc(arc) => Self::Arc(EllipticArc { start: arc.end, end: arc.start, ..arc }),
            Self::Cubic(c) => Self::cubic(c.p3, c.p2, c.p1, c.p0),
        }
    }

    pub fn transformed(&self, map: Affine) -> Self {
        match self {
            Self::Line(line) => Self::Line(map * *line),
            Self::Arc(arc) => Self::Arc(arc.transformed(map)),
            Self::Cubic(cubic) => Self::Cubic(map * *cubic),
        }
    }

    /// The segment with its ends moved. A cubic's handles move with their ends, and an arc keeps its shape.
    pub fn with_ends(&self, start: Point, end: Point) -> Self {
        match *self {
            _ if (start, end) == (self.start(), self.end()) => *self,
            Self::Arc(arc) if arc.start != arc.end => {
                let (old, new) = (arc.end - arc.start, end - start);
                let bulge = (new * old.dot(arc.bulge) + new.turn_90() * old.cross(arc.bulge)) / old.hypot2();
                Self::Arc(EllipticArc { start, end, bulge, ..arc })
            }
            Self::Line(_) | Self::Arc(_) => Self::line(start, end),
            Self::Cubic(c) => Self::cubic(start, c.p1 + (start - c.p0), c.p2 + (end - c.p3), end),
        }
    }

    /// How many equal steps of `t` keep the chords within `tolerance` of the segment; at most 4096.
    pub fn steps(&self, tolerance: f64) -> usize {
        let bend = match self {
            Self::Line(_) => return 1,
            Self::Arc(arc) => arc.to_kurbo().radii.x * arc.sweep.powi(2),
            Self::Cubic(_) => self.acceleration(0.0).hypot().max(self.acceleration(1.0).hypot()),
        };
        ((bend / (8.0 * tolerance)).sqrt().ceil() as usize).clamp(1, 4096)
    }

    /// Cubics within `tolerance` of the segment. A line or a cubic gives one, exactly.
    pub fn to_cubics(&self, tolerance: f64) -> Vec<CubicBez> {
        let piece = |part: Self, reach: f64| {
            let (start, end) = (part.start(), part.end());
            CubicBez::new(start, start + part.velocity(0.0) * reach, end - part.velocity(1.0) * reach, end)
        };
        match self {
            Self::Cubic(cubic) => vec![*cubic],
            Self::Line(_) => vec![piece(*self, 1.0 / 3.0)],
            Self::Arc(arc) => {
                // A cubic misses an arc of angle a by about a⁶ / 55,000 of its radius.
                let widest = (50_000.0 * tolerance / arc.to_kurbo().radii.x).powf(1.0 / 6.0).clamp(0.01, 1.6);
                let count = (arc.sweep / widest).ceil().max(1.0);
                let angle = arc.sweep / count;
                let reach = 4.0 / 3.0 * (angle / 4.0).tan() / angle;
                (0..count as usize).map(|i| piece(self.part(i as f64 / count, (i + 1) as f64 / count), reach)).collect()
            }
        }
    }
}
