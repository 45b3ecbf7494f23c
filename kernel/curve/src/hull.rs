//! A cheap region round a segment, to rule out crossings.

use kurbo::{Affine, Point, Rect, Vec2};

use crate::Segment;

/// Four points whose convex hull holds something, and the box and the strip that hold them in turn.
#[derive(Clone, Copy)]
pub(crate) struct Hull {
    points: [Point; 4],
    pub bounds: Rect,
    /// The unit vector from the first point to the last.
    pub along: Vec2,
    /// How far the strip reaches to the right (negative) and to the left of that line.
    across: (f64, f64),
    /// How far beyond the points it reaches.
    margin: f64,
}

impl Hull {
    fn new(points: [Point; 4], margin: f64) -> Self {
        let [a, b, c, d] = points;
        let along = if (d - a).hypot2() > 0.0 { (d - a).normalize() } else { Vec2::new(1.0, 0.0) };
        let (first, second) = (along.cross(b - a), along.cross(c - a));
        let across = (first.min(second).min(0.0) - margin, first.max(second).max(0.0) + margin);
        let bounds = Rect::from_points(a, d).union_pt(b).union_pt(c).inflate(margin, margin);
        Self { points, bounds, along, across, margin }
    }

    pub fn of_rect(rect: Rect) -> Self {
        Self::new(corners(rect), 0.0)
    }

    pub fn around(point: Point, radius: f64) -> Self {
        Self::new([point; 4], radius)
    }

    pub fn of(segment: &Segment, margin: f64) -> Self {
        let points = match segment {
            Segment::Line(line) => [line.p0, line.p0, line.p1, line.p1],
            Segment::Cubic(cubic) => [cubic.p0, cubic.p1, cubic.p2, cubic.p3],
            Segment::Arc(arc) if arc.sweep < 2.0 => {
                let apex = arc.start.midpoint(arc.end) + arc.bulge * (1.0 + 1.0 / (arc.sweep / 2.0).cos());
                [arc.start, apex, apex, arc.end]
            }
            Segment::Arc(_) => corners(segment.bounds()),
        };
        Self::new(points, margin)
    }

    /// A hull round the image of this one, margin included.
    pub fn transformed(&self, map: Affine) -> Self {
        let (a, left) = (self.points[0], self.along.turn_90());
        let reach = corners(self.bounds).map(|corner| self.along.dot(corner - a));
        let (back, front) = reach.into_iter().fold((0.0, 0.0), |(low, high), x| (x.min(low), x.max(high)));
        let (right_side, left_side) = self.across;
        let strip = [(back, right_side), (back, left_side), (front, left_side), (front, right_side)];
        let hull = Self::new(strip.map(|(x, y)| map * (a + self.along * x + left * y)), 0.0);
        Self { bounds: map.transform_rect_bbox(self.bounds), ..hull }
    }

    /// A bound on the angle between the chord and any tangent of the segment that this hull was made of.
    pub fn spread(&self) -> f64 {
        let least = 1e-18 * self.points[0].distance_squared(self.points[3]);
        let legs = self.points.windows(2).map(|pair| pair[1] - pair[0]).filter(|leg| leg.hypot2() > least);
        legs.map(|leg| {
            self.along.cross(leg).abs() / self.along.dot(leg).max(f64::MIN_POSITIVE)
                + f64::from(self.along.dot(leg) <= 0.0)
        })
        .fold(0.0, f64::max)
    }

    pub fn may_meet(&self, other: &Self) -> bool {
        self.bounds.overlaps(other.bounds)
            && self.strip_meets(other.points, other.margin)
            && other.strip_meets(self.points, self.margin)
    }

    pub fn may_meet_rect(&self, rect: Rect) -> bool {
        self.bounds.overlaps(rect) && self.strip_meets(corners(rect), 0.0)
    }

    fn strip_meets(&self, points: [Point; 4], margin: f64) -> bool {
        let sides = points.map(|point| self.along.cross(point - self.points[0]));
        sides.iter().any(|&side| side + margin >= self.across.0)
            && sides.iter().any(|&side| side - margin <= self.across.1)
    }
}

fn corners(r: Rect) -> [Point; 4] {
    [(r.x0, r.y0), (r.x0, r.y1), (r.x1, r.y1), (r.x1, r.y0)].map(Point::from)
}
