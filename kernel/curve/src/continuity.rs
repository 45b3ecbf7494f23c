//! Giving joints the continuity that their nodes ask for. No node moves.
//!
//! Lines never bend and cubics give way first. An arc that must turn becomes a slightly different ellipse.

use kurbo::{CubicBez, Point, Vec2};

use crate::vector::turn_between;
use crate::{Continuity, Curve, EllipticArc, Kind, Node, Segment};

/// Directions, speeds and curvatures agree if they differ by no more than this share.
const AGREE: f64 = 1e-6;

impl Continuity {
    /// The highest continuity with which `after` follows `before`.
    pub fn between(before: &Segment, after: &Segment) -> Self {
        [Self::C2, Self::C1, Self::G1].into_iter().find(|level| level.holds(before, after, AGREE)).unwrap_or(Self::C0)
    }

    fn holds(self, before: &Segment, after: &Segment, slack: f64) -> bool {
        let (speed_in, speed_out) = (before.velocity(1.0).hypot(), after.velocity(0.0).hypot());
        let aligned = || (before.tangent(1.0) - after.tangent(0.0)).hypot() <= slack;
        match self {
            Self::C0 => true,
            Self::G1 => aligned(),
            _ if speed_in.min(speed_out) == 0.0 => false,
            Self::C1 => aligned() && (speed_in - speed_out).abs() <= slack * speed_in,
            Self::C2 => {
                let (bend_in, bend_out) = (before.curvature(1.0), after.curvature(0.0));
                aligned() && (bend_in - bend_out).abs() <= slack * bend_in.abs().max(1.0 / speed_in.max(speed_out))
            }
        }
    }
}

impl Curve {
    /// Asks for a continuity at the node of this index, and reshapes the joint to have it. C0 makes a crease.
    ///
    /// Two lines at an angle stay C0, and a subdivision curve is either creased or C1.
    pub fn set_continuity(&mut self, node: usize, continuity: Continuity) {
        if self.segments_around(node).is_none() {
            return;
        }
        self.nodes[node].continuity = continuity;
        if self.subdivision.is_some() {
            self.nodes[node].continuity = if continuity == Continuity::C0 { continuity } else { Continuity::C1 };
            self.resubdivide();
        } else if self.kind == Kind::Spline && matches!(continuity, Continuity::C0 | Continuity::C2) {
            self.move_nodes(|node| node.point);
        } else {
            self.kind = if self.kind == Kind::Spline { Kind::Path } else { self.kind };
            self.restore_continuity();
        }
    }

    /// Mends every joint that an edit has left less smooth than its node asks. A joint that cannot be mended is marked
    /// as what it is. Where a line or an arc must be met with its own curvature, two nodes may be added beside it.
    pub fn restore_continuity(&mut self) {
        if self.subdivision.is_some() {
            return;
        }
        let mut waiting: Vec<usize> = (0..self.nodes.len()).filter(|&node| !self.holds_at(node, AGREE)).collect();
        if waiting.is_empty() {
            return;
        }
        // Mending a joint disturbs the curvature at the next, by less each time.
        for _ in 0..100 {
            waiting.retain(|&node| !self.holds_at(node, AGREE / 1e3) && self.mend(node));
            let count = self.nodes.len();
            waiting = waiting.iter().flat_map(|node| [(node + count - 1) % count, (node + 1) % count]).collect();
            waiting.sort_unstable();
            waiting.dedup();
        }
        for node in (0..self.nodes.len()).rev() {
            if self.nodes[node].continuity == Continuity::C2 && !self.holds_at(node, AGREE) {
                self.blend(node);
            }
        }
        self.admit_continuity();
        self.review_kind();
    }

    /// Lowers each node's continuity to what the geometry has.
    pub(crate) fn admit_continuity(&mut self) {
        for node in 0..self.nodes.len() {
            if !self.holds_at(node, AGREE) {
                let smooth = self.measured_continuity(node) > Continuity::C0;
                self.nodes[node].continuity = if smooth { Continuity::G1 } else { Continuity::C0 };
            }
        }
    }

    fn holds_at(&self, node: usize, slack: f64) -> bool {
        let holds =
            |(i, j): (usize, usize)| self.nodes[node].continuity.holds(&self.segments[i], &self.segments[j], slack);
        self.segments_around(node).is_none_or(holds)
    }

    /// Turns and stretches the handles at a node. Returns whether that changed anything.
    fn mend(&mut self, node: usize) -> bool {
        let Some((i, j)) = self.segments_around(node).filter(|(i, j)| i != j) else { return false };
        // Both sides are seen as leaving the node.
        let (back, ahead, wanted) = (self.segments[i].reversed(), self.segments[j], self.nodes[node].continuity);
        let (mut reach_back, mut reach_ahead) = (back.handle_length(), ahead.handle_length());
        let mut way = match back.stiffness().cmp(&ahead.stiffness()) {
            std::cmp::Ordering::Greater => -back.tangent(0.0),
            std::cmp::Ordering::Less => ahead.tangent(0.0),
            std::cmp::Ordering::Equal => ahead.tangent(0.0) * reach_ahead - back.tangent(0.0) * reach_back,
        };
        match (wanted, back, ahead) {
            (_, Segment::Line(_), Segment::Line(_)) => return false,
            (Continuity::C2, Segment::Cubic(b), Segment::Cubic(a)) => {
                way = (a.p2 - a.p0) / reach_ahead.powi(2) - (b.p2 - b.p0) / reach_back.powi(2);
            }
            (Continuity::C1, Segment::Cubic(_), Segment::Cubic(_)) => {
                reach_back = reach_back.midpoint(reach_ahead);
                reach_ahead = reach_back;
            }
            (Continuity::C1, Segment::Cubic(_), _) => reach_back = reach_ahead,
            (Continuity::C1, _, Segment::Cubic(_)) => reach_ahead = reach_back,
            _ => {}
        }
        let way = way.normalize();
        if !way.is_finite() {
            return false;
        }
        let mended = (back.aimed(-way, reach_back).reversed(), ahead.aimed(way, reach_ahead));
        let changed = mended != (self.segments[i], self.segments[j]);
        (self.segments[i], self.segments[j]) = mended;
        changed
    }

    /// Replaces the softer side of a joint by three cubics that take on the other side's curvature.
    fn blend(&mut self, node: usize) {
        let Some((i, j)) = self.segments_around(node) else { return };
        let (back, ahead) = (self.segments[i].reversed(), self.segments[j]);
        let backwards = back.stiffness() < ahead.stiffness();
        let (index, soft, firm) = if backwards { (i, back, ahead) } else { (j, ahead, back) };
        if matches!(soft, Segment::Line(_)) || self.measured_continuity(node) == Continuity::C0 {
            return;
        }
        let share = if let Segment::Arc(arc) = soft { (1.6 / arc.sweep).min(1.0) } else { 1.0 };
        let near = soft.part(0.0, share);
        let mut pieces =
            with_curvatures(near.to_cubics(f64::INFINITY)[0], -firm.curvature(0.0), near.curvature(1.0)).to_vec();
        pieces.extend((share < 1.0).then(|| soft.part(share, 1.0)));
        if backwards {
            pieces = pieces.iter().rev().map(Segment::reversed).collect();
        }
        let nodes = pieces[1..].iter().map(|piece| Node::new(piece.start(), Continuity::C2));
        self.nodes.splice(index + 1..index + 1, nodes);
        self.segments.splice(index..=index, pieces);
    }
}

/// A cubic as three C2 pieces, with the same ends and end directions but given end curvatures.
fn with_curvatures(cubic: CubicBez, start: f64, end: f64) -> [Segment; 3] {
    let whole = Segment::Cubic(cubic);
    // The two B-spline control points next to an end. The second sets the curvature there and nothing else at the ends.
    let controls = |side: Segment, curvature: f64| {
        let (origin, way, reach) = (side.start(), side.tangent(0.0), side.handle_length() / 3.0);
        let first = origin + way * reach;
        let second = first + way * (2.0 * reach) + side.acceleration(0.0) / 27.0;
        (first, second + way.turn_90() * (3.0 * curvature * reach * reach - way.cross(second - origin)))
    };
    let ((d1, d2), (d4, d3)) = (controls(whole, start), controls(whole.reversed(), -end));
    let (a, b, c, d): (Point, Point, Point, Point) =
        (d1.midpoint(d2), d2.lerp(d3, 1.0 / 3.0), d2.lerp(d3, 2.0 / 3.0), d3.midpoint(d4));
    let (first, second) = (a.midpoint(b), c.midpoint(d));
    [
        Segment::cubic(cubic.p0, d1, a, first),
        Segment::cubic(first, b, c, second),
        Segment::cubic(second, d, d4, cubic.p3),
    ]
}

impl Segment {
    fn stiffness(&self) -> u8 {
        match self {
            Self::Cubic(_) => 0,
            Self::Arc(_) => 1,
            Self::Line(_) => 2,
        }
    }

    /// The length of the handle at the start, or of one that would suit if there is none.
    pub(crate) fn handle_length(&self) -> f64 {
        let speed = self.velocity(0.0).hypot();
        (if speed > 0.0 { speed } else { self.start().distance(self.end()) }) / 3.0
    }

    /// The segment leaving its start in the unit direction `way`, and arriving as before. A line stays as it is.
    pub(crate) fn aimed(&self, way: Vec2, reach: f64) -> Self {
        let (start, end, turn) = (self.start(), self.end(), turn_between(self.tangent(0.0), way));
        match *self {
            Self::Line(_) => *self,
            _ if turn.abs() < 1e-12
                && (self.stiffness() > 0 || (3.0 * reach - self.velocity(0.0).hypot()).abs() < 1e-12 * reach) =>
            {
                *self
            }
            Self::Cubic(cubic) => Self::Cubic(CubicBez { p1: start + way * reach, ..cubic }),
            Self::Arc(arc) => {
                let (chord, arriving) = (end - start, self.tangent(1.0));
                let sweep = arc.sweep - turn * arc.signed_sweep().signum();
                // The tangents meet at the apex, and the arc's middle lies a fixed share of the way to it.
                let apex = way * (chord.cross(arriving) / way.cross(arriving)) - chord / 2.0;
                let cos = (sweep / 2.0).cos();
                let bent = EllipticArc { bulge: apex * (cos / (1.0 + cos)), sweep, ..arc };
                let fits = bent.has_valid_sweep()
                    && bent.bulge.hypot() < 4.0 * (arc.bulge.hypot() + chord.hypot())
                    && Self::Arc(bent).tangent(0.0).dot(way) > 1.0 - 1e-14
                    && Self::Arc(bent).tangent(1.0).dot(arriving) > 1.0 - 1e-14;
                if fits {
                    Self::Arc(bent)
                } else {
                    Self::cubic(start, start + way * reach, end - arriving * reach, end)
                }
            }
        }
    }
}
