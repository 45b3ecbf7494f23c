//! What a stroke is read as.

use std::f64::consts::TAU;

use kurbo::{Arc, Point, TranslateScale, Vec2};
use tracestitch_curve::{Continuity, Curve, EllipticArc, Node, Segment, fit_smooth};

/// How closely a spline follows the stroke, as a share of its size.
const SMOOTHING: f64 = 0.012;

/// The word for a figure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Line,
    Circle,
    Ellipse,
    /// Circular or elliptical.
    Arc,
    Polyline,
    Polygon,
    /// A spline, or parts between corners that are not all straight.
    Curve,
}

impl Kind {
    pub const ALL: [Self; 7] =
        [Self::Line, Self::Circle, Self::Ellipse, Self::Arc, Self::Polyline, Self::Polygon, Self::Curve];

    pub fn word(self) -> &'static str {
        ["line", "circle", "ellipse", "arc", "polyline", "polygon", "curve"][self as usize]
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Figure {
    Oval(Oval),
    /// Side `i` leaves point `i`. A closed chain has as many sides as points.
    Chain {
        points: Vec<Point>,
        sides: Vec<Side>,
    },
    /// A closed spline with no corner, through these points.
    Loop(Vec<Point>),
}

/// An ellipse, or a circle if its radii are equal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Oval {
    pub centre: Point,
    pub radii: Vec2,
    /// The direction of the first radius, of unit length.
    pub axis: Vec2,
}

/// The shape between two points of a chain. It follows them when they move.
#[derive(Clone, Debug, PartialEq)]
pub enum Side {
    Line,
    /// Turning anticlockwise by `sweep` radians.
    Arc {
        sweep: f64,
    },
    /// An arc of an oval whose second radius is `ratio` times its first.
    Elliptic {
        sweep: f64,
        ratio: f64,
        tilt: f64,
    },
    /// Through these points, of which the first and last are where the ends were drawn.
    Spline(Vec<Point>),
}

impl Figure {
    pub fn kind(&self) -> Kind {
        match self {
            Self::Oval(oval) if oval.is_circle() => Kind::Circle,
            Self::Oval(_) => Kind::Ellipse,
            Self::Loop(_) => Kind::Curve,
            Self::Chain { sides, .. } => match sides[..] {
                [Side::Line] => Kind::Line,
                [Side::Arc { .. } | Side::Elliptic { .. }] => Kind::Arc,
                _ if sides.iter().any(|side| *side != Side::Line) => Kind::Curve,
                _ if self.is_closed() => Kind::Polygon,
                _ => Kind::Polyline,
            },
        }
    }

    /// The ends of an open figure do not count.
    pub fn corners(&self) -> usize {
        match self {
            Self::Chain { sides, .. } => sides.len() - usize::from(!self.is_closed()),
            Self::Oval(_) | Self::Loop(_) => 0,
        }
    }

    pub fn is_closed(&self) -> bool {
        !matches!(self, Self::Chain { points, sides } if points.len() > sides.len())
    }

    pub(crate) fn open(from: Point, side: Side, to: Point) -> Self {
        Self::Chain { points: vec![from, to], sides: vec![side] }
    }

    /// A few points along it, which correspond between figures that differ only in their numbers.
    /// They are spaced unevenly, so that they do not all fall on the lines of a grid.
    pub(crate) fn outline(&self) -> Vec<Point> {
        match self {
            Self::Oval(oval) => {
                (0..9).map(|step| oval.farthest(Vec2::from_angle(f64::from(step) * TAU / 9.0))).collect()
            }
            Self::Loop(points) => points.iter().step_by(points.len() / 8 + 1).copied().collect(),
            Self::Chain { points, sides } => {
                let segments = sides
                    .iter()
                    .enumerate()
                    .map(|(i, side)| segment_of(points[i], side, points[(i + 1) % points.len()]));
                let along = segments.flat_map(|segment| [0.0, 0.2718, 0.5, 0.7183].map(|t| segment.point(t)));
                along.chain(points.get(sides.len()).copied()).collect()
            }
        }
    }

    /// The points whose neighbourhood matters most.
    pub(crate) fn landmarks(&self) -> Vec<Point> {
        match self {
            Self::Chain { points, sides } if sides.len() > 1 => {
                points.iter().step_by(points.len() / 12 + 1).chain(points.last()).copied().collect()
            }
            Self::Oval(oval) => self.outline().into_iter().chain([oval.centre]).collect(),
            _ => self.outline().into_iter().step_by(2).collect(),
        }
    }

    /// The curve, and the place among its nodes of each point of a chain. `size` is the stroke's.
    pub(crate) fn curve(&self, size: f64) -> (Curve, Vec<usize>) {
        let spline = |points: &[Point], closed| {
            fit_smooth(points, closed, SMOOTHING * size)
                .unwrap_or_else(|| Curve::line(points[0], points[points.len() - 1]))
        };
        let (points, sides) = match self {
            Self::Oval(oval) => return (oval.curve(), vec![0]),
            Self::Loop(points) => return (spline(points, true), Vec::new()),
            Self::Chain { points, sides } => (points, sides),
        };
        if sides.iter().all(|side| *side == Side::Line)
            && let Some(polyline) =
                Curve::polyline(points, self.is_closed()).filter(|curve| curve.nodes().len() == points.len())
        {
            return (polyline, (0..points.len()).collect());
        }
        let (mut nodes, mut segments, mut places) = (Vec::new(), Vec::new(), Vec::new());
        for (i, side) in sides.iter().enumerate() {
            let (from, to) = (points[i], points[(i + 1) % points.len()]);
            places.push(nodes.len());
            nodes.push(Node::new(from, Continuity::C0));
            let Side::Spline(drawn) = side else {
                segments.push(segment_of(from, side, to));
                continue;
            };
            let (shifts, last) = ([from - drawn[0], to - drawn[drawn.len() - 1]], drawn.len() as f64 - 1.0);
            let shifted =
                drawn.iter().enumerate().map(|(i, &point)| point + shifts[0].lerp(shifts[1], i as f64 / last));
            let spline = spline(&shifted.collect::<Vec<_>>(), false);
            nodes.extend(&spline.nodes()[1..spline.segments().len()]);
            segments.extend(spline.segments());
        }
        places.push(nodes.len());
        nodes.extend(points.get(sides.len()).map(|&end| Node::new(end, Continuity::C0)));
        (crate::join::chain(nodes, segments), places)
    }

    pub(crate) fn transformed(mut self, map: TranslateScale) -> Self {
        let apply = |points: &mut [Point]| points.iter_mut().for_each(|point| *point = map * *point);
        match &mut self {
            Self::Oval(oval) => *oval = Oval { centre: map * oval.centre, radii: oval.radii * map.scale, ..*oval },
            Self::Loop(points) => apply(points),
            Self::Chain { points, sides } => {
                apply(points);
                for side in sides {
                    if let Side::Spline(points) = side {
                        apply(points);
                    }
                }
            }
        }
        self
    }
}

impl Oval {
    pub fn circle(centre: Point, radius: f64) -> Self {
        Self { centre, radii: Vec2::new(radius, radius), axis: Vec2::new(1.0, 0.0) }
    }

    pub fn is_circle(&self) -> bool {
        self.radii.x == self.radii.y
    }

    pub(crate) fn of(arc: &Arc) -> Self {
        Self { centre: arc.center, radii: arc.radii, axis: Vec2::from_angle(arc.x_rotation) }
    }

    /// The one of the given proportions on which an arc runs from one point to another.
    pub(crate) fn through(from: Point, to: Point, sweep: f64, ratio: f64, axis: Vec2) -> Self {
        let chord = turned_back(to - from, axis);
        let half = Vec2::new(chord.x, chord.y / ratio) / 2.0;
        let to_centre = half.turn_90() / (sweep / 2.0).tan();
        let centre = from.midpoint(to) + turned(Vec2::new(to_centre.x, to_centre.y * ratio), axis);
        Self { centre, radii: Vec2::new(1.0, ratio) * (half + to_centre).length(), axis }
    }

    /// The angle of its axis, in radians.
    pub fn tilt(&self) -> f64 {
        self.axis.atan2()
    }

    pub(crate) fn curve(&self) -> Curve {
        match self.is_circle() {
            true => Curve::circle(self.centre, self.radii.x),
            false => Curve::ellipse(self.centre, self.radii, self.tilt()),
        }
    }

    /// Its point that lies farthest in a direction.
    pub(crate) fn farthest(&self, direction: Vec2) -> Point {
        let direction = turned_back(direction, self.axis);
        self.place(Vec2::new(direction.x * self.radii.x, direction.y * self.radii.y).normalize())
    }

    /// Where a point is when the oval is made the unit circle.
    pub(crate) fn local(&self, point: Point) -> Vec2 {
        let offset = turned_back(point - self.centre, self.axis);
        Vec2::new(offset.x / self.radii.x, offset.y / self.radii.y)
    }

    /// The inverse of [`Self::local`].
    pub(crate) fn place(&self, local: Vec2) -> Point {
        self.centre + turned(Vec2::new(local.x * self.radii.x, local.y * self.radii.y), self.axis)
    }

    pub(crate) fn at(&self, angle: f64) -> Point {
        self.place(Vec2::from_angle(angle))
    }

    /// Points outwards.
    pub(crate) fn normal(&self, point: Point) -> Vec2 {
        let local = self.local(point);
        turned(Vec2::new(local.x / self.radii.x, local.y / self.radii.y), self.axis).normalize()
    }

    /// How far outside a point is: exact for a circle, and right to first order for an ellipse.
    pub(crate) fn distance(&self, point: Point) -> f64 {
        let local = self.local(point);
        let slope = Vec2::new(local.x / self.radii.x, local.y / self.radii.y).length();
        if slope == 0.0 { -self.radii.x.min(self.radii.y) } else { (local.length() - 1.0) * local.length() / slope }
    }
}

/// A spline gives its chord.
pub(crate) fn segment_of(start: Point, side: &Side, end: Point) -> Segment {
    match *side {
        Side::Line | Side::Spline(_) => Segment::line(start, end),
        Side::Arc { sweep } => Segment::Arc(EllipticArc::circular(start, end, sweep)),
        Side::Elliptic { sweep, ratio, tilt } => {
            let axis = Vec2::from_angle(tilt);
            let chord = turned_back(end - start, axis);
            let bulge = turned(Vec2::new(chord.y / ratio, -chord.x * ratio), axis) * ((sweep / 4.0).tan() / 2.0);
            Segment::Arc(EllipticArc { start, end, bulge, sweep: sweep.abs() })
        }
    }
}

/// By the angle of a unit vector.
pub(crate) fn turned(vector: Vec2, by: Vec2) -> Vec2 {
    vector * by.x + vector.turn_90() * by.y
}

pub(crate) fn turned_back(vector: Vec2, by: Vec2) -> Vec2 {
    vector * by.x - vector.turn_90() * by.y
}

/// From one direction to another, anticlockwise, between -π and π.
pub(crate) fn turn(from: Vec2, to: Vec2) -> f64 {
    from.cross(to).atan2(from.dot(to))
}
