//! Making one curve of those that meet end to end, so that a ring of strokes is a closed profile.

use tracestitch_curve::{Continuity, Curve, Kind, Node, NodeId, Place, Point, Segment, rounding};

/// A curve of the plainest kind that the segments allow.
pub(crate) fn chain(nodes: Vec<Node>, segments: Vec<Segment>) -> Curve {
    let curve = Curve::from_nodes(nodes, segments).expect("a chain has a node for each segment");
    if curve.is_closed() { curve } else { curve.part(Place::START, curve.end_place()) }
}

pub(crate) fn is_joinable(curve: &Curve) -> bool {
    !curve.is_closed() && !matches!(curve.kind(), Kind::Point | Kind::Centreline) && curve.subdivision().is_none()
}

/// Adds a curve, last, joined to those that have a loose end where it has one. They keep their nodes, and one of them
/// its direction.
pub(crate) fn add_joined(curves: &mut Vec<Curve>, mut curve: Curve) {
    let slack = rounding(curve.bounds());
    let meet = |a: Point, b: Point| a.distance_squared(b) <= slack * slack;
    for end in [curve.start(), curve.end()] {
        if !is_joinable(&curve) || meet(curve.start(), curve.end()) {
            break;
        }
        let Some(place) =
            curves.iter().rposition(|old| is_joinable(old) && (meet(old.start(), end) || meet(old.end(), end)))
        else {
            continue;
        };
        let old = curves.remove(place);
        let leaves = meet(curve.start(), end);
        curve = match meet(old.end(), end) {
            true => appended(&old, &if leaves { curve } else { curve.reversed() }),
            false => appended(&if leaves { curve.reversed() } else { curve }, &old),
        };
    }
    if is_joinable(&curve) && curve.segments().len() > 1 && meet(curve.start(), curve.end()) {
        let (mut nodes, segments) = (curve.nodes().to_vec(), curve.segments());
        nodes[0] = joint(nodes[nodes.len() - 1], nodes[0], &segments[segments.len() - 1], &segments[0]);
        nodes.pop();
        curve = chain(nodes, segments.to_vec());
    }
    curves.push(curve);
}

fn appended(first: &Curve, second: &Curve) -> Curve {
    let (mut nodes, last) = (first.nodes().to_vec(), first.segments().len());
    nodes[last] = joint(nodes[last], second.nodes()[0], &first.segments()[last - 1], &second.segments()[0]);
    nodes.extend(&second.nodes()[1..]);
    chain(nodes, [first.segments(), second.segments()].concat())
}

/// The older of two nodes.
fn joint(a: Node, b: Node, before: &Segment, after: &Segment) -> Node {
    let node = if b.id == NodeId::NEW || (a.id != NodeId::NEW && a.id < b.id) { a } else { b };
    Node { continuity: Continuity::between(before, after).min(Continuity::G1), ..node }
}

/// The place in a curve of a segment that joining may have reversed, and whether it did.
pub(crate) fn find_segment(curve: &Curve, wanted: &Segment) -> Option<(usize, bool)> {
    let slack = 100.0 * rounding(wanted.bounds());
    curve.segments().iter().enumerate().find_map(|(place, segment)| {
        let runs =
            |from: Point, to: Point| segment.start().distance(from) <= slack && segment.end().distance(to) <= slack;
        let is_reversed = !runs(wanted.start(), wanted.end());
        let is_same = !is_reversed || runs(wanted.end(), wanted.start());
        (is_same && segment.point(0.5).distance(wanted.point(0.5)) <= slack).then_some((place, is_reversed))
    })
}
