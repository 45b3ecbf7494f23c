//! Putting parts end to end without changing their shape.

use crate::{Curve, Node, NodeId};

/// Each part starts where the one before it ends. Joints get the continuity that they have.
pub(super) fn chain(parts: impl IntoIterator<Item = Curve>, closed: bool) -> Option<Curve> {
    let (mut nodes, mut segments, mut joints) = (Vec::<Node>::new(), Vec::new(), Vec::new());
    for part in parts.into_iter().filter(|part| !part.segments.is_empty()) {
        let (part, shared) = (part.to_exact(), nodes.pop());
        joints.push(nodes.len());
        nodes.push(shared.filter(|node| node.id != NodeId::NEW).unwrap_or(part.nodes[0]));
        nodes.extend(part.nodes[1..].iter().chain(part.nodes.first().filter(|_| part.closed)));
        segments.extend(part.segments);
    }
    if closed {
        let last = nodes.pop()?;
        nodes[0].id = if nodes[0].id == NodeId::NEW { last.id } else { nodes[0].id };
    }
    let mut curve = Curve::from_nodes(nodes, segments)?;
    for joint in joints {
        curve.nodes[joint].continuity = curve.measured_continuity(joint);
    }
    curve.kind = curve.plain_kind();
    Some(curve)
}
