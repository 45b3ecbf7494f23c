//! The inner control points of cubic segments.

use kurbo::Point;

use crate::{Continuity, Curve, Kind, Place, Segment};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Handle {
    pub segment: usize,
    /// Whether it belongs to the segment's end rather than its start.
    pub at_end: bool,
    /// The node that it reaches out from.
    pub root: Point,
    pub tip: Point,
}

/// A spline and a subdivision curve have none, since their nodes decide their shape.
pub fn handles(curve: &Curve) -> Vec<Handle> {
    let of = |(segment, shape): (usize, &Segment)| {
        let Segment::Cubic(c) = shape else { return None };
        Some([(false, c.p0, c.p1), (true, c.p3, c.p2)].map(|(at_end, root, tip)| Handle { segment, at_end, root, tip }))
    };
    let free = curve.subdivision.is_none() && curve.kind != Kind::Spline;
    curve.segments.iter().enumerate().filter(|_| free).filter_map(of).flatten().collect()
}

/// Moves a handle's tip. At a smooth node the opposite handle turns with it; beside a line or an arc it can only slide.
pub fn move_handle(curve: &Curve, handle: Handle, to: Point) -> Curve {
    let (mut curve, mut reach) = (curve.clone(), to - handle.root);
    let node = (handle.segment + usize::from(handle.at_end)) % curve.nodes.len();
    let continuity = curve.nodes[node].continuity;
    if let Some((before, after)) = curve.segments_around(node).filter(|_| continuity > Continuity::C0) {
        let (other, t, sign) = if handle.at_end { (after, 0.0, -1.0) } else { (before, 1.0, 1.0) };
        let way = curve.tangent_at(Place::new(other, t)) * sign;
        // A handle of no length has no direction to share.
        let least = 1e-3 * handle.root.distance(handle.tip);
        match tip(&mut curve.segments[other], !handle.at_end) {
            Some(opposite) if reach.hypot() > least => {
                let own = opposite.distance(handle.root) / reach.hypot();
                *opposite = handle.root - reach * if continuity == Continuity::C1 { 1.0 } else { own };
            }
            _ => reach = way * way.dot(reach).max(least),
        }
    }
    if let Some(tip) = tip(&mut curve.segments[handle.segment], handle.at_end) {
        *tip = handle.root + reach;
    }
    curve.restore_continuity();
    curve
}

fn tip(segment: &mut Segment, at_end: bool) -> Option<&mut Point> {
    let Segment::Cubic(cubic) = segment else { return None };
    Some(if at_end { &mut cubic.p2 } else { &mut cubic.p1 })
}
