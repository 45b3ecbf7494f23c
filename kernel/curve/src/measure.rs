//! Lengths, areas, bounds and polylines of a curve.

use kurbo::{BezPath, Point, Rect};

use crate::{Curve, Place, Segment};

impl Curve {
    pub fn length(&self) -> f64 {
        self.segments.iter().fold(0.0, |sum, segment| sum + segment.length())
    }

    /// The area enclosed, positive if the curve runs anticlockwise. An open curve counts as closed by a line.
    pub fn signed_area(&self) -> f64 {
        self.segments.iter().fold(0.0, |sum, segment| sum + segment.swept_area(self.start()))
    }

    pub fn area(&self) -> f64 {
        self.signed_area().abs()
    }

    pub fn bounds(&self) -> Rect {
        self.segments.iter().fold(Rect::from_points(self.start(), self.start()), |all, one| all.union(one.bounds()))
    }

    /// The distance along the curve from its start.
    pub fn length_to(&self, place: Place) -> f64 {
        let last = self.segments.get(place.segment).map_or(0.0, |segment| segment.length_between(0.0, place.t));
        self.segments.iter().take(place.segment).map(Segment::length).sum::<f64>() + last
    }

    /// The place at a distance from the start, clamped to the ends.
    pub fn place_at_length(&self, length: f64) -> Place {
        self.places_at_lengths([length])[0]
    }

    /// The places at rising distances from the start, in one pass.
    pub fn places_at_lengths(&self, lengths: impl IntoIterator<Item = f64>) -> Vec<Place> {
        let (mut segment, mut passed, mut own) = (0, 0.0, self.segments.first().map_or(0.0, Segment::length));
        let place = |length: f64| {
            while length > passed + own && segment + 1 < self.segments.len() {
                (segment, passed, own) = (segment + 1, passed + own, self.segments[segment + 1].length());
            }
            Place::new(segment, self.segments.get(segment).map_or(0.0, |found| found.t_at_length(length - passed)))
        };
        lengths.into_iter().map(place).collect()
    }

    /// Points whose chords stay within `tolerance` of the curve. Every node is among them, and a closed curve's first
    /// is not repeated at the end.
    pub fn flatten(&self, tolerance: f64) -> Vec<Point> {
        let steps = |&segment: &Segment| {
            let count = segment.steps(tolerance);
            (0..count).map(move |step| segment.point(step as f64 / count as f64))
        };
        self.segments.iter().flat_map(steps).chain((!self.closed).then(|| self.end())).collect()
    }

    /// The curve as lines and cubics, with arcs kept within `tolerance`.
    pub fn to_path(&self, tolerance: f64) -> BezPath {
        let mut path = BezPath::new();
        path.move_to(self.start());
        for segment in &self.segments {
            match segment {
                Segment::Line(line) => path.line_to(line.p1),
                _ => segment.to_cubics(tolerance).into_iter().for_each(|c| path.curve_to(c.p1, c.p2, c.p3)),
            }
        }
        if self.closed {
            path.close_path();
        }
        path
    }

    /// Whether the curve is closed and winds round `point`, to a millionth of its size.
    pub fn contains(&self, point: Point) -> bool {
        use kurbo::Shape;
        let bounds = self.bounds();
        self.closed && bounds.contains(point) && self.to_path(1e-6 * bounds.size().max_side()).contains(point)
    }
}
