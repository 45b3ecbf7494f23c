//! Splitting and removing, each the inverse of the other.

use kurbo::ParamCurve;
use tracestitch_curve::{Continuity, CubicBez, Curve, EllipticArc, NodeId, Place, Point, Segment, Vec2, crossings};

use super::{Piece, Refusal, Side, check_between_ends};

/// The share of each side that makes room for the line into which a point is split.
const ROOM: f64 = 1.0 / 6.0;

impl Piece {
    /// Puts a point at parameter `t` of a side. The shape stays.
    pub fn split_side(&mut self, side: NodeId, t: f64) -> Result<(), Refusal> {
        let at = self.find(side)?;
        check_between_ends(t)?;
        let whole = self.sides[at].segment;
        self.sides[at].segment = whole.part(0.0, t);
        // A line is split to get a corner, and a curve to get a finer hold of it.
        let continuity = if matches!(whole, Segment::Line(_)) { Continuity::C0 } else { Continuity::G1 };
        self.sides.insert(at + 1, Side::new(whole.part(t, 1.0), continuity));
        Ok(())
    }

    /// Makes one side of the two at a point. If they were split from one, it is that one.
    pub fn remove_point(&mut self, point: NodeId) -> Result<(), Refusal> {
        let at = self.find_unlocked(point)?;
        let before = self.before(at);
        self.sides[before].segment = united(self.sides[before].segment, self.sides[at].segment);
        self.sides.remove(at);
        self.check_enough_sides()
    }

    /// Makes two points of one, with a line between them. Its sides are shortened and keep their shapes.
    pub fn split_point(&mut self, point: NodeId) -> Result<(), Refusal> {
        let at = self.find_unlocked(point)?;
        let before = self.before(at);
        let (arriving, leaving) =
            (self.sides[before].segment.part(0.0, 1.0 - ROOM), self.sides[at].segment.part(ROOM, 1.0));
        self.sides[before].segment = arriving;
        self.sides[at].segment = Segment::line(arriving.end(), leaving.start());
        self.sides.insert(at + 1, Side::new(leaving, Continuity::C0));
        Ok(())
    }

    /// Makes one point of a side's two. If they were split from one, it is that one; otherwise it is the side's middle.
    pub fn remove_side(&mut self, side: NodeId) -> Result<(), Refusal> {
        let at = self.find_unlocked(side)?;
        let (before, after) = (self.before(at), self.find_unlocked(self.sides[self.after(at)].start.id)?);
        if before == after {
            return Err(Refusal::TooLittle);
        }
        let [arriving, gone, leaving] = [before, at, after].map(|at| self.sides[at].segment);
        let grown = ROOM / (1.0 - ROOM);
        let (mut first, mut second) = (extended(arriving, 0.0, 1.0 + grown), extended(leaving, -grown, 1.0));
        let mut continuity = Continuity::between(&first, &second).min(Continuity::G1);
        let mut meeting = first.end();
        if !same(meeting, second.start(), gone.length()) {
            (first, second, meeting, continuity) = (arriving, leaving, gone.point(0.5), Continuity::C0);
        }
        self.sides[before].segment = first.with_ends(arriving.start(), meeting);
        self.sides[at].segment = second.with_ends(meeting, leaving.end());
        self.sides[at].start.continuity = continuity;
        self.sides.remove(after);
        self.check_enough_sides()
    }

    /// Cuts along the line through two points, where it runs inside the piece and most between those points.
    /// The half with the piece's first point comes first.
    pub fn cut(&self, from: Point, to: Point) -> Result<[Curve; 2], Refusal> {
        let curve = self.curve();
        let (bounds, along) = (curve.bounds(), (to - from).normalize());
        let distance = |point: Point| (point - from).dot(along);
        let (middle, size) = (from + along * distance(bounds.center()), bounds.width() + bounds.height());
        if !along.is_finite() {
            return Err(Refusal::Misses);
        }
        let blade = Curve::line(middle - along * size, middle + along * size);
        let mut places: Vec<(f64, Place)> =
            crossings(&curve, &blade).into_iter().map(|[place, _]| (distance(curve.point_at(place)), place)).collect();
        places.sort_by(|a, b| a.0.total_cmp(&b.0));
        let overlap = |ends: &[(f64, Place)]| ends[1].0.min(distance(to)) - ends[0].0.max(0.0);
        let is_inside = |ends: &&[(f64, Place)]| {
            let centre = from + along * ends[0].0.midpoint(ends[1].0);
            overlap(ends) > 0.0 && curve.contains(centre) && !same(centre, curve.point_at(curve.nearest(centre)), size)
        };
        let ends = places
            .windows(2)
            .filter(is_inside)
            .max_by(|a, b| overlap(a).total_cmp(&overlap(b)))
            .ok_or(Refusal::Misses)?;
        let mut halves = [[0, 1], [1, 0]].map(|[start, end]| closed(&curve.part(ends[start].1, ends[end].1)));
        if halves[0].signed_area() * halves[1].signed_area() <= 0.0 {
            return Err(Refusal::Tangled);
        }
        if !halves[0].nodes().iter().any(|node| node.id == curve.nodes()[0].id) {
            halves.swap(0, 1);
        }
        Ok(halves)
    }
}

/// With a line from its end to its start.
fn closed(open: &Curve) -> Curve {
    let segments = open.segments().iter().copied().chain([Segment::line(open.end(), open.start())]).collect();
    Curve::from_nodes(open.nodes().to_vec(), segments).expect("a ring has a node for each side")
}

/// A part of a segment that may reach beyond its ends.
fn extended(segment: Segment, from: f64, to: f64) -> Segment {
    match segment {
        Segment::Line(line) => Segment::Line(line.subsegment(from..to)),
        Segment::Cubic(cubic) => Segment::Cubic(cubic.subsegment(from..to)),
        Segment::Arc(arc) => {
            let (centre, u, v) = arc.frame();
            Segment::Arc(EllipticArc::on_ellipse(centre, u, v, (from - 0.5) * arc.sweep, (to - from) * arc.sweep))
        }
    }
}

fn same(a: Point, b: Point, size: f64) -> bool {
    a.distance(b) <= 1e-8 * size + 1e-13 * a.to_vec2().hypot()
}

/// The one segment that two were split from, or else a cubic with their outer tangents.
fn united(first: Segment, second: Segment) -> Segment {
    let (start, end, lengths) = (first.start(), second.end(), [first.length(), second.length()]);
    let size = lengths[0] + lengths[1];
    let splits_so = |whole: &Segment, t: f64| {
        let parts = [(whole.part(0.0, t), first), (whole.part(t, 1.0), second)];
        parts.iter().all(|(a, b)| [0.3, 0.7, 1.0].iter().all(|&t| same(a.point(t), b.point(t), size)))
    };
    match (first, second) {
        (Segment::Line(_), Segment::Line(_)) => return Segment::line(start, end),
        (Segment::Arc(a), Segment::Arc(b)) if a.sweep + b.sweep < 6.2 => {
            let t = a.sweep / (a.sweep + b.sweep);
            // The longer part is the surer guide.
            let whole = if t > 0.5 { extended(first, 0.0, 1.0 / t) } else { extended(second, -t / (1.0 - t), 1.0) };
            if splits_so(&whole, t) {
                return whole.with_ends(start, end);
            }
        }
        _ => {}
    }
    // De Casteljau's construction, run backwards from the parameter at which it was split.
    let handles = [first.velocity(0.0) / 3.0, second.velocity(1.0) / -3.0];
    let through = |t: f64| Segment::cubic(start, start + handles[0] / t, end + handles[1] / (1.0 - t), end);
    let jerk = |segment: Segment| (segment.acceleration(1.0) - segment.acceleration(0.0)).hypot().cbrt();
    let shares = [[first.velocity(1.0), second.velocity(0.0)].map(Vec2::hypot), [jerk(first), jerk(second)]];
    let exact = shares.iter().map(|[a, b]| a / (a + b)).find(|&t| t > 0.0 && t < 1.0 && splits_so(&through(t), t));
    match exact.unwrap_or(lengths[0] / size) {
        t if t > 0.0 && t < 1.0 => through(t),
        _ => Segment::Cubic(CubicBez::new(start, start + handles[0], end + handles[1], end)),
    }
}
