//! Taking one node, or one span, out of a curve.

use crate::{Continuity, Curve, Kind, Node, Segment, Subdivision};

/// The curve with a node's two neighbours joined directly. `None` if that node was all there is.
pub fn erase_vertex(curve: &Curve, node: usize) -> Option<Curve> {
    let count = curve.nodes.len();
    if curve.segments_around(node).is_none() || count == 1 {
        return (count > 1).then(|| run(curve, usize::from(node == 0), count - 1));
    }
    let flows = curve.subdivision.is_some() || curve.kind == Kind::Spline;
    if curve.closed && count <= if curve.has_only_lines() || flows { 3 } else { 2 } {
        return Some(run(curve, node + 1, count - 1));
    }
    let (mut nodes, before) = (curve.nodes.clone(), (node + count - 1) % count);
    nodes.remove(node);
    if let Some(mut subdivision) = curve.subdivision.clone() {
        let levels = &mut subdivision.levels;
        levels[before] = levels[before].min(levels[node]).saturating_sub(u8::from(levels[before] == levels[node]));
        levels.remove(node);
        return Curve::from_subdivision(nodes, subdivision);
    }
    let mut segments = curve.segments.clone();
    segments[before] = merged(&segments[before], &segments[node]);
    segments.remove(node);
    Some(like(curve, nodes, segments))
}

/// What is left of a curve without the span that starts at a node.
pub fn erase_edge(curve: &Curve, node: usize) -> Vec<Curve> {
    let count = curve.nodes.len();
    let runs = if curve.closed { vec![(node + 1, count)] } else { vec![(0, node + 1), (node + 1, count - node - 1)] };
    let exact = |(first, nodes): (usize, usize)| match curve.subdivision {
        Some(_) => run(curve, first, nodes),
        None => curve.part(curve.node_place(first % count), curve.node_place((first + nodes - 1) % count)),
    };
    runs.into_iter().filter(|&(_, nodes)| nodes > 1).map(exact).collect()
}

/// The open curve of `count` nodes from `first` on, in the same form.
fn run(curve: &Curve, first: usize, count: usize) -> Curve {
    let indices = || (first..first + count).map(|index| index % curve.nodes.len());
    let mut nodes: Vec<Node> = indices().map(|index| curve.nodes[index]).collect();
    (nodes[0].continuity, nodes[count - 1].continuity) = (Continuity::C0, Continuity::C0);
    let spans = indices().take(count - 1);
    match &curve.subdivision {
        Some(Subdivision { scheme, levels }) => {
            let subdivision = Subdivision { scheme: *scheme, levels: spans.map(|span| levels[span]).collect() };
            Curve::from_subdivision(nodes, subdivision).expect("there is a span after each node but the last")
        }
        None => like(curve, nodes, spans.map(|span| curve.segments[span]).collect()),
    }
}

/// A curve of these nodes and segments, which is a spline if `model` is.
fn like(model: &Curve, nodes: Vec<Node>, segments: Vec<Segment>) -> Curve {
    let mut curve = Curve::from_nodes(nodes, segments).expect("nodes and segments were removed together");
    curve.kind = if model.kind == Kind::Spline && curve.nodes.len() > 1 { Kind::Spline } else { curve.plain_kind() };
    curve.move_nodes(|node| node.point);
    curve.restore_continuity();
    curve
}

/// One segment for two. If they are the parts of a line, an arc or a cubic, it is that again.
fn merged(first: &Segment, second: &Segment) -> Segment {
    let nodes = [first.start(), first.end(), second.end()].map(|point| Node::new(point, Continuity::G1));
    let both = Curve::from_nodes(nodes.into(), vec![*first, *second]).expect("there is a node after each segment");
    match both.coarsened(0..2).segments[..] {
        [whole] => whole,
        _ => Segment::line(first.start(), second.end()),
    }
}
