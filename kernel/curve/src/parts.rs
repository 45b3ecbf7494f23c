//! Exact parts of a curve. The parts of a subdivision curve are paths of its segments, since its own rule would change
//! the shape beside a cut.

use crate::{Continuity, Curve, Kind, Node, Place, Segment};

/// A cut this near to a segment's end, in its parameter, falls on the end instead of leaving a sliver.
const SLIVER: f64 = 1e-10;

impl Curve {
    /// The same shape with one exact segment from each node to the next.
    pub fn to_exact(&self) -> Self {
        if self.subdivision.is_none() {
            return self.clone();
        }
        let places = (0..self.segments.len()).map(|i| Place::new(i, 0.0));
        let nodes = places.chain((!self.closed).then(|| self.end_place())).map(|at| self.node_for(at)).collect();
        Self::from_nodes(nodes, self.segments.clone()).expect("there is a node for each segment")
    }

    /// The open curve from one place to another, which keeps the nodes between them.
    ///
    /// On a closed curve it runs forwards, past the start if need be, and all the way round if the places are the same.
    /// On an open curve it runs backwards if `to` comes first.
    pub fn part(&self, from: Place, to: Place) -> Self {
        let (from, to, count) = (self.tidy(from), self.tidy(to), self.segments.len());
        if !self.closed && to < from {
            return self.part(to, from).reversed();
        }
        let last = to.segment + if self.closed && to <= from { count } else { 0 };
        let (mut nodes, mut segments) = (vec![self.node_for(from)], Vec::new());
        for i in (from.segment..=last).filter(|_| count > 0) {
            let (start, end) = (if i == from.segment { from.t } else { 0.0 }, if i == last { to.t } else { 1.0 });
            if end > start {
                segments.push(self.segments[i % count].part(start, end));
                nodes.push(self.node_for(Place::new(i % count, end)));
            }
        }
        for end in [0, segments.len()] {
            nodes[end].continuity = Continuity::C0;
        }
        let mut part = Self::from_nodes(nodes, segments).expect("there is a node after each segment");
        part.admit_continuity();
        part.kind = match (self.kind, &part.segments[..]) {
            (Kind::Centreline, [_]) => Kind::Centreline,
            _ => part.plain_kind(),
        };
        part
    }

    /// Cuts the curve at each place. One cut opens a closed curve; a cut at an open curve's end does nothing.
    pub fn split(&self, places: &[Place]) -> Vec<Self> {
        let mut cuts: Vec<Place> = places.iter().map(|&place| self.tidy(place)).collect();
        if !self.closed {
            cuts.extend([Place::START, self.end_place()]);
        }
        cuts.sort_by(Place::order);
        cuts.dedup_by(|a, b| a.segment == b.segment && a.t - b.t < SLIVER);
        if self.closed {
            cuts.extend(cuts.first().copied());
        }
        if cuts.len() < if self.closed { 2 } else { 3 } {
            return vec![self.clone()];
        }
        cuts.windows(2).map(|ends| self.part(ends[0], ends[1])).collect()
    }

    /// The same shape in exact form with a node at `place`, and that node's index.
    pub fn with_node_at(&self, place: Place) -> (Self, usize) {
        let (mut curve, place) = (self.to_exact(), self.tidy(place));
        if let Some(node) = curve.node_at(place) {
            return (curve, node);
        }
        let (i, whole) = (place.segment, curve.segments[place.segment]);
        curve.nodes.insert(i + 1, Node::new(whole.point(place.t), Continuity::C2));
        curve.segments.splice(i..=i, [whole.part(0.0, place.t), whole.part(place.t, 1.0)]);
        curve.admit_continuity();
        curve.kind = curve.plain_kind();
        (curve, i + 1)
    }

    /// The one spelling of a place: on the curve, and at the start of a segment rather than the end of the last.
    pub(crate) fn tidy(&self, place: Place) -> Place {
        let count = self.segments.len();
        match place {
            _ if place.segment >= count => self.end_place(),
            Place { segment, t } if t > 1.0 - SLIVER && (self.closed || segment + 1 < count) => {
                Place::new((segment + 1) % count, 0.0)
            }
            Place { segment, t } if t > 1.0 - SLIVER => Place::new(segment, 1.0),
            Place { segment, t } => Place::new(segment, if t >= SLIVER { t } else { 0.0 }),
        }
    }

    /// The node at a place, or a new one.
    fn node_for(&self, place: Place) -> Node {
        let mut node = self.node_at(place).map_or(Node::new(self.point_at(place), Continuity::G1), |i| self.nodes[i]);
        if self.subdivision.is_some() {
            let straight = matches!(self.segments.first(), Some(Segment::Line(_)));
            node.continuity = node.continuity.min(if straight { Continuity::C0 } else { Continuity::G1 });
        }
        node
    }
}
