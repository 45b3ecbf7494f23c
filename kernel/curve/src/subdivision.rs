//! Interpolating subdivision curves: the 2-, 4- and 6-point schemes of Deslauriers and Dubuc.
//!
//! A new point lies on the polynomial through its neighbours. That gives the masks (1, 1)/2, (-1, 9, 9, -1)/16 and
//! (3, -25, 150, 150, -25, 3)/256, and one-sided ones beside an end or a crease, which is a C0 node.

use kurbo::{Point, Vec2};
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use crate::primitive::distinct_nodes;
use crate::{Continuity, Curve, Kind, Node, Segment};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Scheme {
    TwoPoint,
    FourPoint,
    SixPoint,
}

impl Scheme {
    /// How many neighbours on each side make a new point.
    fn reach(self) -> usize {
        self as usize + 1
    }

    /// How many rounds of subdivision a span gets before cubics take over.
    fn rounds(self) -> u8 {
        if self == Self::TwoPoint { 0 } else { 3 }
    }

    pub(crate) fn segments_per_span(self) -> usize {
        1 << self.rounds()
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Subdivision {
    pub scheme: Scheme,
    /// For the span after each node, its level of detail: how often it has been halved.
    pub levels: Vec<u8>,
}

impl Subdivision {
    pub const MAX_LEVEL: u8 = 16;
}

impl Curve {
    /// The subdivision curve through the points. Repeated points count once. `None` if there are no points.
    pub fn subdivided(points: &[Point], closed: bool, scheme: Scheme) -> Option<Self> {
        let (nodes, closed) = distinct_nodes(points, closed, Continuity::C1)?;
        let levels = vec![0; nodes.len() - usize::from(!closed)];
        Self::from_subdivision(nodes, Subdivision { scheme, levels })
    }

    /// A subdivision curve that keeps the nodes' ids and creases. As in [`Curve::from_nodes`], the count of levels says
    /// whether it is closed.
    pub(crate) fn from_subdivision(nodes: Vec<Node>, subdivision: Subdivision) -> Option<Self> {
        let (spans, closed) = (subdivision.levels.len(), subdivision.levels.len() == nodes.len());
        if spans == 0 {
            return Self::from_nodes(nodes, Vec::new());
        }
        if !(closed || spans + 1 == nodes.len())
            || subdivision.levels.iter().any(|&level| level > Subdivision::MAX_LEVEL)
        {
            return None;
        }
        let mut curve = Self { nodes, closed, kind: Kind::Path, subdivision: Some(subdivision), segments: Vec::new() };
        curve.resubdivide();
        Some(curve)
    }

    pub(crate) fn resubdivide(&mut self) {
        let Some(subdivision) = &self.subdivision else { return };
        let (scheme, count) = (subdivision.scheme, self.nodes.len());
        if scheme == Scheme::TwoPoint {
            let side = |i: usize| Segment::line(self.nodes[i].point, self.nodes[(i + 1) % count].point);
            self.segments = (0..subdivision.levels.len()).map(side).collect();
            return;
        }
        let polygon = Polygon::of(self, subdivision).subdivided();
        let cubic = |i: usize| {
            let next = (i + 1) % polygon.vertices.len();
            let (start, end) = (polygon.vertices[i].point, polygon.vertices[next].point);
            let third = width(polygon.vertices[i].level) / 3.0;
            Segment::cubic(
                start,
                start + polygon.velocity(i, true) * third,
                end - polygon.velocity(next, false) * third,
                end,
            )
        };
        self.segments = (0..polygon.vertices.len() - usize::from(!self.closed)).map(cubic).collect();
    }
}

/// A span's share of the parameter.
fn width(level: u8) -> f64 {
    1.0 / f64::from(1u32 << level)
}

#[derive(Clone, Copy)]
struct Vertex {
    point: Point,
    crease: bool,
    /// The level of the span that follows, and the level that it is to reach.
    level: u8,
    goal: u8,
}

/// Points by their distance in parameter from a vertex.
type Stencil = SmallVec<[(f64, Point); 8]>;

struct Polygon {
    vertices: Vec<Vertex>,
    closed: bool,
    scheme: Scheme,
}

impl Polygon {
    fn of(curve: &Curve, subdivision: &Subdivision) -> Self {
        let vertex = |(i, node): (usize, &Node)| {
            let (level, rounds) =
                subdivision.levels.get(i).map_or((0, 0), |&level| (level, subdivision.scheme.rounds()));
            let crease = node.continuity == Continuity::C0 || (!curve.closed && (i == 0 || i + 1 == curve.nodes.len()));
            Vertex { point: node.point, crease, level, goal: level + rounds }
        };
        Self {
            vertices: curve.nodes.iter().enumerate().map(vertex).collect(),
            closed: curve.closed,
            scheme: subdivision.scheme,
        }
    }

    /// Halves the coarsest spans first, so that each finds neighbours as far apart as its own ends.
    fn subdivided(mut self) -> Self {
        while let Some(level) = self.vertices.iter().filter(|v| v.level < v.goal).map(|v| v.level).min() {
            let mut finer = Vec::with_capacity(2 * self.vertices.len());
            for (i, &vertex) in self.vertices.iter().enumerate() {
                if vertex.level == level && level < vertex.goal {
                    let half = Vertex { level: level + 1, ..vertex };
                    finer.extend([half, Vertex { point: self.middle(i), crease: false, ..half }]);
                } else {
                    finer.push(vertex);
                }
            }
            self.vertices = finer;
        }
        self
    }

    /// Up to `count` vertices on one side of `from`, at least `step` apart, as far as the next crease.
    fn neighbours(&self, from: usize, forwards: bool, step: f64, count: usize) -> Stencil {
        let (total, mut found) = (self.vertices.len(), Stencil::new());
        let (mut at, mut gone, mut last) = (from, 0.0, 0.0);
        while found.len() < count && (self.closed || if forwards { at + 1 < total } else { at > 0 }) {
            let next = if forwards { (at + 1) % total } else { (at + total - 1) % total };
            gone += width(self.vertices[if forwards { at } else { next }].level);
            at = next;
            if gone - last >= step {
                found.push((if forwards { gone } else { -gone }, self.vertices[at].point));
                last = gone;
            }
            if self.vertices[at].crease {
                break;
            }
        }
        found
    }

    /// The `size` points nearest to a vertex, itself included, on the side of any crease there that `forwards` names.
    fn stencil(&self, at: usize, forwards: bool, step: f64, size: usize) -> Stencil {
        let side = |way: bool| {
            let open = way == forwards || !self.vertices[at].crease;
            self.neighbours(at, way, step, if open { size - 1 } else { 0 })
        };
        let (behind, ahead) = (side(false), side(true));
        let take_ahead = ahead.len().min((size / 2).max(size - 1 - behind.len()));
        let rest = behind.into_iter().take(size - 1 - take_ahead).chain(ahead.into_iter().take(take_ahead));
        std::iter::once((0.0, self.vertices[at].point)).chain(rest).collect()
    }

    /// The new point in the span after a vertex.
    fn middle(&self, at: usize) -> Point {
        let (step, origin) = (width(self.vertices[at].level), self.vertices[at].point);
        let stencil = self.stencil(at, true, step, 2 * self.scheme.reach());
        let weight = |own: f64| {
            stencil.iter().filter(|(x, _)| *x != own).map(|(x, _)| (step / 2.0 - x) / (own - x)).product::<f64>()
        };
        stencil.iter().fold(origin, |sum, &(x, point)| sum + (point - origin) * weight(x))
    }

    /// The derivative at a vertex, leaving it or arriving. Among even spans it is that of the 4-point limit curve.
    fn velocity(&self, at: usize, leaving: bool) -> Vec2 {
        let (stencil, origin) = (self.stencil(at, leaving, 0.0, 5), self.vertices[at].point);
        let others = &stencil[1..];
        let weight =
            |own: f64| others.iter().filter(|(x, _)| *x != own).map(|(x, _)| x / (x - own)).product::<f64>() / own;
        others.iter().fold(Vec2::ZERO, |sum, &(x, point)| sum + (point - origin) * weight(x))
    }
}
