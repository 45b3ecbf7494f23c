//! More nodes, fewer nodes, and Bézier handles for any curve.

use std::ops::Range;

use super::hermite::push_cubics;
use crate::{Continuity, Curve, Node, Segment};

/// [`Curve::refined`] for any spans, in rising order.
pub fn refine(curve: &Curve, spans: &[usize]) -> Curve {
    runs(spans).fold(curve.clone(), |curve, run| curve.refined(run))
}

/// [`Curve::coarsened`] for any spans, in rising order.
pub fn coarsen(curve: &Curve, spans: &[usize]) -> Curve {
    runs(spans).fold(curve.clone(), |curve, run| curve.coarsened(run))
}

/// Last first, so that a change to one leaves the numbers of the next alone.
fn runs(spans: &[usize]) -> impl Iterator<Item = Range<usize>> {
    spans.chunk_by(|a, b| a + 1 == *b).rev().map(|run| run[0]..run[0] + run.len())
}

/// The curve as cubics whose handles are free, within `tolerance` of it. Its nodes stay.
pub fn to_bezier(curve: &Curve, tolerance: f64) -> Curve {
    let (mut nodes, mut segments) = (Vec::new(), Vec::new());
    for (span, own) in curve.segments.chunks(curve.segments_per_span()).enumerate() {
        let (first, last) = (segments.len(), own[own.len() - 1]);
        if own.len() == 1 {
            segments.extend(last.to_cubics(tolerance).into_iter().map(Segment::Cubic));
        } else {
            let along = own.iter().flat_map(|segment| [0.0, 0.5].map(|t| (segment.point(t), segment.tangent(t))));
            push_cubics(&Vec::from_iter(along.chain([(last.end(), last.tangent(1.0))])), tolerance, &mut segments);
        }
        nodes.push(curve.nodes[span]);
        nodes.extend(segments[first + 1..].iter().map(|cubic| Node::new(cubic.start(), Continuity::G1)));
    }
    nodes.extend(curve.nodes.last().filter(|_| !curve.closed));
    let mut path = Curve::from_nodes(nodes, segments).expect("each segment has its first node");
    path.admit_continuity();
    path
}
