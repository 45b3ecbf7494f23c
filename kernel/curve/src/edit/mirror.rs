//! Making curves symmetric.

use kurbo::{Affine, Point, Vec2};

use super::chain::chain;
use crate::{Continuity, Curve, Kind, Node, NodeId, Place, Subdivision, crossings};

/// The sine of the greatest angle to the axis's normal at which a subdivision curve crosses it without a crease.
const SQUARE_ENOUGH: f64 = 0.17;

/// The curves on the fuller side of the line through `origin` along `direction`, joined to their mirror images.
///
/// What lies beyond the line or along it is dropped, and an end within `gap` of it is put on it. Centrelines, and
/// points on the line, stay as they are.
pub fn mirror(curves: &[Curve], origin: Point, direction: Vec2, gap: f64) -> Vec<Curve> {
    let (along, reflection) = (direction.normalize(), Affine::reflect(origin, direction));
    let side = |point: Point| along.cross(point - origin);
    let foot = |point: Point| point - along.turn_90() * side(point);
    let stays =
        |curve: &Curve| curve.kind == Kind::Centreline || curve.segments.is_empty() && side(curve.start()).abs() <= gap;
    let (mut whole, halved): (Vec<Curve>, Vec<Curve>) = curves.iter().cloned().partition(stays);
    let mut parts = Vec::new();
    for curve in halved {
        let (middle, reach) = (foot(curve.bounds().center()), along * 2.0 * curve.bounds().size().max_side());
        let axis = Curve::line(middle - reach, middle + reach);
        let is_end = |place: &Place| {
            let (gone, whole) = (curve.length_to(*place), curve.length());
            !curve.closed && gone.min(whole - gone) <= gap
        };
        let cuts = crossings(&curve, &axis).into_iter().map(|[own, _]| own).filter(|place| !is_end(place));
        for part in curve.split(&cuts.collect::<Vec<_>>()) {
            let points = part.segments.iter().flat_map(|segment| [0.25, 0.5, 0.75].map(|t| segment.point(t)));
            let farthest = points.chain([part.start()]).map(side).max_by(|a, b| a.abs().total_cmp(&b.abs()));
            parts.extend(farthest.filter(|off| off.abs() > 1e-3 * gap).map(|off| (off > 0.0, part)));
        }
    }
    let lead = parts.iter().map(|(left, part)| (part.length() + gap) * if *left { 1.0 } else { -1.0 }).sum::<f64>();
    // Of two equal halves, the one on the right of the direction stays.
    let keeps_left = lead > gap;
    for (_, mut half) in parts.into_iter().filter(|(left, _)| *left == keeps_left) {
        let touches = |point: Point| !half.closed && !half.segments.is_empty() && side(point).abs() <= gap;
        let (starts_on, ends_on) = (touches(half.start()), touches(half.end()));
        let (last, mut index) = (half.nodes.len() - 1, 0..);
        let on_line = |index| starts_on && index == Some(0) || ends_on && index == Some(last);
        if starts_on || ends_on {
            half.move_nodes(|node| if on_line(index.next()) { foot(node.point) } else { node.point });
        }
        let half = if starts_on && !ends_on { half.reversed() } else { half };
        let mut image = half.transformed(reflection).reversed();
        image.nodes.iter_mut().for_each(|node| node.id = NodeId::NEW);
        match starts_on || ends_on {
            true => whole.extend(joined(half, image, starts_on && ends_on, along)),
            false => whole.extend([half, image]),
        }
    }
    whole
}

fn joined(half: Curve, image: Curve, closed: bool, along: Vec2) -> Option<Curve> {
    let (Some(own), Some(other)) = (&half.subdivision, &image.subdivision) else { return chain([half, image], closed) };
    let (mut nodes, last): (Vec<Node>, _) = (half.nodes.clone(), half.nodes.len() - 1);
    for node in [last, 0].into_iter().take(1 + usize::from(closed)) {
        let square = half.tangent_at(half.node_place(node)).dot(along).abs() <= SQUARE_ENOUGH;
        nodes[node].continuity = if square { Continuity::C1 } else { Continuity::C0 };
    }
    nodes.extend(&image.nodes[1..=last - usize::from(closed)]);
    Curve::from_subdivision(
        nodes,
        Subdivision { scheme: own.scheme, levels: [&own.levels[..], &other.levels].concat() },
    )
}
