//! Curves that remember what they are, and the control points that reshape them as such.

use std::f64::consts::{FRAC_PI_2, TAU};

use kurbo::{Affine, Point, Vec2};
use serde::{Deserialize, Serialize};

use crate::{Continuity, Curve, EllipticArc, Node, Segment};

/// What a curve was drawn as. An edit that breaks the shape makes it a plainer kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    Point,
    Line,
    /// A line to revolve or mirror about.
    Centreline,
    Polyline,
    Rectangle,
    Circle,
    Ellipse,
    Arc,
    Spline,
    /// Any chain of segments, and any subdivision curve.
    Path,
}

impl Curve {
    pub fn point(at: Point) -> Self {
        Self::from_nodes(vec![Node::new(at, Continuity::C0)], Vec::new()).expect("one node needs no segment")
    }

    pub fn line(start: Point, end: Point) -> Self {
        Self::of_kind(Kind::Line, [Segment::line(start, end)], false)
    }

    pub fn centreline(start: Point, end: Point) -> Self {
        Self { kind: Kind::Centreline, ..Self::line(start, end) }
    }

    /// Repeated points count once. `None` if there are no points.
    pub fn polyline(points: &[Point], closed: bool) -> Option<Self> {
        let (nodes, closed) = distinct_nodes(points, closed, Continuity::C0)?;
        let side = |i: usize| Segment::line(nodes[i].point, nodes[(i + 1) % nodes.len()].point);
        let segments = (0..nodes.len() - usize::from(!closed)).map(side).collect();
        let curve = Self::from_nodes(nodes, segments)?;
        Some(Self { kind: curve.plain_kind(), ..curve })
    }

    /// Upright and anticlockwise, between two opposite corners.
    pub fn rectangle(corner: Point, opposite: Point) -> Self {
        let r = kurbo::Rect::from_points(corner, opposite);
        let corners = [(r.x0, r.y0), (r.x1, r.y0), (r.x1, r.y1), (r.x0, r.y1)].map(Point::from);
        Self::of_kind(Kind::Rectangle, (0..4).map(|i| Segment::line(corners[i], corners[(i + 1) % 4])), true)
    }

    /// Four quarter arcs, anticlockwise from +X.
    pub fn circle(centre: Point, radius: f64) -> Self {
        Self { kind: Kind::Circle, ..Self::ellipse(centre, Vec2::new(radius, radius), 0.0) }
    }

    /// Four quarter arcs, anticlockwise from the first radius, which is turned by `rotation` radians from +X.
    pub fn ellipse(centre: Point, radii: Vec2, rotation: f64) -> Self {
        let axis = Vec2::from_angle(rotation);
        Self::of_kind(Kind::Ellipse, quarters(centre, axis * radii.x, axis.turn_90() * radii.y), true)
    }

    /// A circular arc from `start_angle` through the signed angle `sweep`, in radians. A full turn gives a circle.
    pub fn arc(centre: Point, radius: f64, start_angle: f64, sweep: f64) -> Self {
        Self::elliptical_arc(centre, Vec2::new(radius, 0.0), Vec2::new(0.0, radius), start_angle, sweep)
    }

    /// As [`EllipticArc::on_ellipse`], for any sweep: none gives a point, and a full turn the whole ellipse.
    pub fn elliptical_arc(centre: Point, u: Vec2, v: Vec2, start_angle: f64, sweep: f64) -> Self {
        let part = |start, sweep| Segment::Arc(EllipticArc::on_ellipse(centre, u, v, start, sweep));
        let mut curve = match sweep.abs() {
            turn if turn < 1e-12 => Self::point(part(start_angle, sweep).start()),
            turn if turn >= TAU - 1e-9 => {
                let quarter = FRAC_PI_2.copysign(sweep);
                Self::of_kind(Kind::Circle, (0..4).map(|i| part(start_angle + f64::from(i) * quarter, quarter)), true)
            }
            // The ends of an arc that nearly closes are too close together to define it.
            turn if turn > TAU - 1e-3 => {
                let half = sweep / 2.0;
                Self::of_kind(Kind::Path, [part(start_angle, half), part(start_angle + half, half)], false)
            }
            _ => Self::of_kind(Kind::Arc, [part(start_angle, sweep)], false),
        };
        curve.review_kind();
        curve
    }

    /// The circular arc through three points, unless they are in line.
    pub fn arc_through(start: Point, middle: Point, end: Point) -> Option<Self> {
        EllipticArc::through(start, middle, end).map(|arc| Self::of_kind(Kind::Arc, [Segment::Arc(arc)], false))
    }

    /// The C2 cubic spline through the points. Repeated points count once. `None` if there are no points.
    pub fn spline(points: &[Point], closed: bool) -> Option<Self> {
        let (nodes, closed) = distinct_nodes(points, closed, Continuity::C2)?;
        let segments = crate::spline::through(&nodes, closed);
        let curve = Self::from_nodes(nodes, segments)?;
        Some(if curve.kind == Kind::Point { curve } else { Self { kind: Kind::Spline, ..curve } })
    }

    fn of_kind(kind: Kind, segments: impl IntoIterator<Item = Segment>, closed: bool) -> Self {
        Self { kind, ..Self::from_segments(segments, closed).expect("a primitive has segments") }
    }

    /// The centre of a circle, ellipse, arc or rectangle.
    pub fn centre(&self) -> Option<Point> {
        match (self.kind, self.segments.first()?) {
            (Kind::Circle | Kind::Ellipse | Kind::Rectangle, _) => Some(self.start().midpoint(self.nodes[2].point)),
            (Kind::Arc, Segment::Arc(arc)) => Some(arc.centre()),
            _ => None,
        }
    }

    /// The point by which the whole curve is moved: its centre, or else the middle of its bounds.
    pub fn handle(&self) -> Point {
        self.centre().unwrap_or_else(|| self.bounds().center())
    }

    /// The points that reshape the curve: its nodes, and after them an arc's middle.
    pub fn control_points(&self) -> Vec<Point> {
        let middle = (self.kind == Kind::Arc).then(|| self.segments[0].point(0.5));
        self.nodes.iter().map(|node| node.point).chain(middle).collect()
    }

    /// Moves one of the [`Curve::control_points`]. A rectangle, circle, ellipse, arc or spline stays one, and
    /// every joint keeps its continuity.
    pub fn move_control_point(&mut self, index: usize, to: Point) {
        let mut points = self.control_points();
        let Some(&from) = points.get(index) else { return };
        let (centre, around) = (self.handle(), |step: usize| points[(index + step) % points.len()]);
        match (self.kind, self.segments.first()) {
            (Kind::Circle, _) => {
                let (old, new) = (from - centre, to - centre);
                self.reframe(centre, [old, old.turn_90()], [new, new.turn_90()]);
            }
            (Kind::Ellipse, _) => {
                let (old, new, other) = (from - centre, to - centre, around(1) - centre);
                self.reframe(
                    centre,
                    [old, other],
                    [new, Vec2::from_angle(new.atan2() - old.atan2() + other.atan2()) * other.hypot()],
                );
            }
            (Kind::Rectangle, _) => {
                let (opposite, sides) = (around(2), [around(1) - around(2), around(3) - around(2)]);
                self.reframe(opposite, sides, sides.map(|side| side * (side.dot(to - opposite) / side.hypot2())));
            }
            (Kind::Arc, Some(&Segment::Arc(old))) => {
                points[index] = to;
                let (start, end, middle) = (points[0], points[1], points[2]);
                let elliptical = EllipticArc { start, end, bulge: middle - start.midpoint(end), ..old };
                if let Some(arc) =
                    if old.radius().is_some() { EllipticArc::through(start, middle, end) } else { Some(elliptical) }
                {
                    (self.nodes[0].point, self.nodes[1].point, self.segments[0]) = (start, end, Segment::Arc(arc));
                }
            }
            _ => {
                points[index] = to;
                let mut points = points.into_iter();
                self.move_nodes(|node| points.next().unwrap_or(node.point));
                self.restore_continuity();
            }
        }
    }

    /// Maps the axes `old` at `origin` onto `new`, unless that would flatten the curve.
    fn reframe(&mut self, origin: Point, old: [Vec2; 2], new: [Vec2; 2]) {
        let frame = |[u, v]: [Vec2; 2]| Affine::new([u.x, u.y, v.x, v.y, origin.x, origin.y]);
        let map = frame(new) * frame(old).inverse();
        if map.is_finite() && map.determinant().abs() > 1e-18 {
            *self = self.transformed(map);
        }
    }

    /// The kind that the segments alone show.
    pub(crate) fn plain_kind(&self) -> Kind {
        match &self.segments[..] {
            [] => Kind::Point,
            _ if self.subdivision.is_some() => Kind::Path,
            [Segment::Line(_)] if !self.closed => Kind::Line,
            [Segment::Arc(_)] if !self.closed => Kind::Arc,
            _ if self.has_only_lines() => Kind::Polyline,
            _ => Kind::Path,
        }
    }

    /// Gives up a kind that the geometry no longer bears out.
    pub(crate) fn review_kind(&mut self) {
        let plain = self.plain_kind();
        self.kind = match self.kind {
            Kind::Centreline if plain == Kind::Line => Kind::Centreline,
            Kind::Spline if plain == Kind::Path && self.subdivision.is_none() => Kind::Spline,
            Kind::Path if plain != Kind::Point => Kind::Path,
            Kind::Rectangle | Kind::Circle | Kind::Ellipse => self.four_node_kind(plain).unwrap_or(plain),
            _ => plain,
        };
    }

    fn four_node_kind(&self, plain: Kind) -> Option<Kind> {
        let [a, b, c, d] = <[Node; 4]>::try_from(&self.nodes[..]).ok().filter(|_| self.closed)?.map(|node| node.point);
        let (centre, slack) = (a.midpoint(c), 10.0 * crate::rounding(self.bounds()));
        let (u, v) = (a - centre, b - centre);
        let equal_radii = (u.hypot() - v.hypot()).abs() <= slack;
        if plain == Kind::Polyline {
            return (equal_radii && centre.distance(b.midpoint(d)) <= slack).then_some(Kind::Rectangle);
        }
        let same = |(own, ideal): (&Segment, Segment)| {
            matches!(own, Segment::Arc(_))
                && [0.0, 0.25, 0.5].iter().all(|&t| own.point(t).distance(ideal.point(t)) <= slack)
        };
        let round = self.kind == Kind::Circle && equal_radii && u.dot(v).abs() <= slack * u.hypot();
        self.segments.iter().zip(quarters(centre, u, v)).all(same).then_some(if round {
            Kind::Circle
        } else {
            Kind::Ellipse
        })
    }
}

fn quarters(centre: Point, u: Vec2, v: Vec2) -> [Segment; 4] {
    [(u, v), (v, -u), (-u, -v), (-v, u)].map(|(u, v)| {
        Segment::Arc(EllipticArc { end: centre + v, ..EllipticArc::on_ellipse(centre, u, v, 0.0, FRAC_PI_2) })
    })
}

/// Nodes at the points without repeats, and whether enough are left to close. The ends of an open chain are C0.
pub(crate) fn distinct_nodes(points: &[Point], closed: bool, continuity: Continuity) -> Option<(Vec<Node>, bool)> {
    let mut nodes: Vec<Node> = points.iter().map(|&point| Node::new(point, continuity)).collect();
    nodes.dedup();
    if closed && nodes.len() > 1 && nodes.first() == nodes.last() {
        nodes.pop();
    }
    let (last, closed) = (nodes.len().checked_sub(1)?, closed && nodes.len() > 2);
    if !closed {
        (nodes[0].continuity, nodes[last].continuity) = (Continuity::C0, Continuity::C0);
    }
    Some((nodes, closed))
}
