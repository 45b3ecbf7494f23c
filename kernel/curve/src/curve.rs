//! A chain of nodes, and places on it.

use kurbo::{Affine, Point, Vec2};
use serde::{Deserialize, Serialize};

use crate::saved::SavedCurve;
use crate::{Kind, Segment, Subdivision};

/// Names a node for as long as it stays in its [`Drawing`](crate::Drawing), and is never given to another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct NodeId(pub u32);

impl NodeId {
    /// The id of a node that no drawing has numbered yet.
    pub const NEW: Self = Self(0);
}

/// How smoothly a curve passes through a node.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Continuity {
    /// A corner, a crease or an end.
    #[default]
    C0,
    /// Both sides have one direction.
    G1,
    /// One direction and one speed: the handles mirror each other.
    C1,
    /// One direction and one curvature: twice differentiable by length.
    C2,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Node {
    pub id: NodeId,
    pub point: Point,
    pub continuity: Continuity,
}

impl Node {
    pub fn new(point: Point, continuity: Continuity) -> Self {
        Self { id: NodeId::NEW, point, continuity }
    }
}

/// A place on a curve: an index into [`Curve::segments`], and that segment's parameter. Places order along the curve.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd, Serialize, Deserialize)]
pub struct Place {
    pub segment: usize,
    pub t: f64,
}

impl Place {
    pub const START: Self = Self { segment: 0, t: 0.0 };

    pub fn new(segment: usize, t: f64) -> Self {
        Self { segment, t }
    }

    /// The order along the curve, for sorting.
    pub fn order(&self, other: &Self) -> std::cmp::Ordering {
        self.segment.cmp(&other.segment).then(self.t.total_cmp(&other.t))
    }
}

/// A chain of one or more nodes, open or closed. A lone point is a curve of one node and no segments.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "SavedCurve", into = "SavedCurve")]
pub struct Curve {
    pub(crate) nodes: Vec<Node>,
    pub(crate) closed: bool,
    pub(crate) kind: Kind,
    pub(crate) subdivision: Option<Subdivision>,
    pub(crate) segments: Vec<Segment>,
}

impl Curve {
    /// Chains segments and reads each node's continuity off them. `None` if there are none.
    ///
    /// Each segment is made to end where the next starts. A closed curve gets a line across any gap that is left.
    pub fn from_segments(segments: impl IntoIterator<Item = Segment>, closed: bool) -> Option<Self> {
        let mut segments: Vec<Segment> = segments.into_iter().collect();
        let (start, end) = (segments.first()?.start(), segments.last()?.end());
        let bounds = segments.iter().map(Segment::bounds).reduce(|a, b| a.union(b))?;
        if closed && start.distance(end) > crate::rounding(bounds) {
            segments.push(Segment::line(end, start));
        }
        let points = segments.iter().map(Segment::start).chain((!closed).then_some(end));
        let mut curve = Self::from_nodes(points.map(|point| Node::new(point, Continuity::C0)).collect(), segments)?;
        for node in 0..curve.nodes.len() {
            curve.nodes[node].continuity = curve.measured_continuity(node);
        }
        Some(curve)
    }

    /// A curve that keeps the nodes' ids and continuities; the segments' ends are moved onto the nodes.
    ///
    /// It is closed if there are as many segments as nodes, open if there is one fewer, and otherwise `None`.
    pub fn from_nodes(nodes: Vec<Node>, mut segments: Vec<Segment>) -> Option<Self> {
        let closed = segments.len() == nodes.len();
        if nodes.is_empty() || !(closed || segments.len() + 1 == nodes.len()) {
            return None;
        }
        for (i, segment) in segments.iter_mut().enumerate() {
            *segment = segment.with_ends(nodes[i].point, nodes[(i + 1) % nodes.len()].point);
        }
        let kind = if segments.is_empty() { Kind::Point } else { Kind::Path };
        Some(Self { nodes, closed, kind, subdivision: None, segments })
    }

    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The geometry, in either form. Segment `i` starts at node `i`, except in a subdivision curve, where several
    /// segments lie between two nodes: see [`Curve::node_place`] and [`Curve::node_before`].
    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    pub fn is_closed(&self) -> bool {
        self.closed
    }

    pub(crate) fn has_only_lines(&self) -> bool {
        self.segments.iter().all(|segment| matches!(segment, Segment::Line(_)))
    }

    pub fn kind(&self) -> Kind {
        self.kind
    }

    pub fn subdivision(&self) -> Option<&Subdivision> {
        self.subdivision.as_ref()
    }

    pub fn start(&self) -> Point {
        self.nodes[0].point
    }

    pub fn end(&self) -> Point {
        self.point_at(self.end_place())
    }

    pub fn end_place(&self) -> Place {
        self.segments.len().checked_sub(1).map_or(Place::START, |last| Place::new(last, 1.0))
    }

    /// A span runs from a node to the next.
    pub fn span_count(&self) -> usize {
        self.nodes.len() - usize::from(!self.closed)
    }

    pub(crate) fn segments_per_span(&self) -> usize {
        self.subdivision.as_ref().map_or(1, |subdivision| subdivision.scheme.segments_per_span())
    }

    /// Where the node of this index lies.
    pub fn node_place(&self, node: usize) -> Place {
        let segment = node * self.segments_per_span();
        if segment < self.segments.len() { Place::new(segment, 0.0) } else { self.end_place() }
    }

    /// The index of the node that starts the span in which `place` lies.
    pub fn node_before(&self, place: Place) -> usize {
        place.segment / self.segments_per_span()
    }

    /// The index of the node that lies exactly at `place`.
    pub fn node_at(&self, place: Place) -> Option<usize> {
        let boundary = (place.t <= 0.0 || place.t >= 1.0).then_some(place.segment + usize::from(place.t >= 1.0))?;
        let step = self.segments_per_span();
        boundary.is_multiple_of(step).then_some(boundary / step % self.nodes.len())
    }

    /// The indices of the segments that end and start at a node, unless it is an end of the curve.
    pub fn segments_around(&self, node: usize) -> Option<(usize, usize)> {
        let (after, count) = (node * self.segments_per_span(), self.segments.len());
        (after < count && (after > 0 || self.closed)).then(|| ((after + count - 1) % count, after))
    }

    /// The index of the segment after or before one, unless the curve ends there.
    pub(crate) fn beside(&self, segment: usize, forwards: bool) -> Option<usize> {
        let count = self.segments.len();
        let within = if forwards { segment + 1 < count } else { segment > 0 };
        (within || self.closed).then(|| (segment + if forwards { 1 } else { count - 1 }) % count)
    }

    /// The continuity that the geometry has at a node, whatever the node asks for.
    pub fn measured_continuity(&self, node: usize) -> Continuity {
        let Some((before, after)) = self.segments_around(node) else { return Continuity::C0 };
        Continuity::between(&self.segments[before], &self.segments[after])
    }

    pub fn point_at(&self, place: Place) -> Point {
        self.segments.get(place.segment).map_or(self.start(), |segment| segment.point(place.t))
    }

    /// The unit direction.
    pub fn tangent_at(&self, place: Place) -> Vec2 {
        self.segments.get(place.segment).map_or(Vec2::new(1.0, 0.0), |segment| segment.tangent(place.t))
    }

    /// Positive in a left turn.
    pub fn curvature_at(&self, place: Place) -> f64 {
        self.segments.get(place.segment).map_or(0.0, |segment| segment.curvature(place.t))
    }

    pub fn transformed(&self, map: Affine) -> Self {
        let mut curve = self.clone();
        curve.nodes.iter_mut().for_each(|node| node.point = map * node.point);
        curve.segments.iter_mut().for_each(|segment| *segment = segment.transformed(map));
        curve.resubdivide();
        curve.review_kind();
        curve
    }

    /// The curve run backwards. A closed curve keeps its first node.
    pub fn reversed(&self) -> Self {
        let mut curve = self.clone();
        curve.nodes[usize::from(self.closed)..].reverse();
        curve.segments = self.segments.iter().rev().map(Segment::reversed).collect();
        if let Some(subdivision) = &mut curve.subdivision {
            subdivision.levels.reverse();
        }
        curve.resubdivide();
        curve
    }

    /// Moves each node to where `position` says. Handles go with their nodes, arcs keep their shape, and a spline or a
    /// subdivision curve flows through the new points. Other joints may be left with a kink, for
    /// [`Curve::restore_continuity`] to mend.
    pub fn move_nodes(&mut self, mut position: impl FnMut(&Node) -> Point) {
        self.nodes.iter_mut().for_each(|node| node.point = position(node));
        if self.subdivision.is_some() {
            self.resubdivide();
        } else if self.kind == Kind::Spline {
            self.segments = crate::spline::through(&self.nodes, self.closed);
        } else {
            for (i, segment) in self.segments.iter_mut().enumerate() {
                *segment = segment.with_ends(self.nodes[i].point, self.nodes[(i + 1) % self.nodes.len()].point);
            }
            self.review_kind();
        }
    }
}
