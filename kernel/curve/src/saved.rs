//! How a curve is written down, and what makes one valid. Reading checks it.

use kurbo::{Point, Vec2};
use serde::{Deserialize, Serialize};

use crate::{Curve, EllipticArc, Kind, Node, NodeId, Segment, Subdivision};

/// No coordinate is further from zero than this.
pub const MAX_COORDINATE: f64 = 1e50;

/// False also for a coordinate that is no number.
pub(crate) fn in_range(point: Point) -> bool {
    point.x.abs() <= MAX_COORDINATE && point.y.abs() <= MAX_COORDINATE
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum BadCurve {
    #[error("a curve's nodes and the spans between them do not match")]
    Spans,
    #[error("a curve has a coordinate that is not a number between -1e50 and 1e50")]
    Coordinate,
    #[error("an arc sweeps no angle, or a full turn or more")]
    Sweep,
    #[error("node number {} is repeated or was never given out", .0.0)]
    Id(NodeId),
}

#[derive(Serialize, Deserialize)]
pub(crate) struct SavedCurve {
    kind: Kind,
    nodes: Vec<Node>,
    #[serde(flatten)]
    form: Form,
}

/// One entry for each span: as many as there are nodes in a closed curve, and one fewer in an open one.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Form {
    Segments(Vec<Link>),
    Subdivision(Subdivision),
}

/// A segment without its ends.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Link {
    Line,
    Arc { bulge: Vec2, sweep: f64 },
    Cubic(Point, Point),
}

impl From<Curve> for SavedCurve {
    fn from(curve: Curve) -> Self {
        let link = |segment: &Segment| match *segment {
            Segment::Line(_) => Link::Line,
            Segment::Arc(EllipticArc { bulge, sweep, .. }) => Link::Arc { bulge, sweep },
            Segment::Cubic(cubic) => Link::Cubic(cubic.p1, cubic.p2),
        };
        let form = curve
            .subdivision
            .map_or_else(|| Form::Segments(curve.segments.iter().map(link).collect()), Form::Subdivision);
        Self { kind: curve.kind, nodes: curve.nodes, form }
    }
}

impl TryFrom<SavedCurve> for Curve {
    type Error = BadCurve;

    fn try_from(SavedCurve { kind, nodes, form }: SavedCurve) -> Result<Self, BadCurve> {
        let curve = match form {
            Form::Subdivision(subdivision) => Self::from_subdivision(nodes, subdivision),
            Form::Segments(_) if nodes.is_empty() => None,
            Form::Segments(links) => {
                let segment = |(i, link)| {
                    let [start, end] = [i, i + 1].map(|node: usize| nodes[node % nodes.len()].point);
                    match link {
                        Link::Line => Segment::line(start, end),
                        Link::Arc { bulge, sweep } => Segment::Arc(EllipticArc { start, end, bulge, sweep }),
                        Link::Cubic(p1, p2) => Segment::cubic(start, p1, p2, end),
                    }
                };
                let segments = links.into_iter().enumerate().map(segment).collect();
                Self::from_nodes(nodes, segments)
            }
        };
        let mut curve = Self { kind, ..curve.ok_or(BadCurve::Spans)? };
        curve.check()?;
        curve.review_kind();
        Ok(curve)
    }
}

impl Curve {
    /// Checks the numbers, which constructors take on trust.
    pub fn check(&self) -> Result<(), BadCurve> {
        let mut inside = self.nodes.iter().all(|node| in_range(node.point));
        for segment in &self.segments {
            inside &= match segment {
                Segment::Line(_) => true,
                Segment::Arc(arc) if !arc.has_valid_sweep() => return Err(BadCurve::Sweep),
                Segment::Arc(arc) => [0.25, 0.5, 0.75].into_iter().all(|t| in_range(arc.point(t))),
                Segment::Cubic(cubic) => in_range(cubic.p1) && in_range(cubic.p2),
            };
        }
        if inside { Ok(()) } else { Err(BadCurve::Coordinate) }
    }
}
