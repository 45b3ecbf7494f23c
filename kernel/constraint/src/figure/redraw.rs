//! From solved unknowns back to curves.

use std::sync::Arc;

use kurbo::{Affine, Point, Vec2};
use rustc_hash::FxHashMap;
use tracestitch_curve::{Continuity, Curve, Drawing, EllipticArc, Kind, Segment};

use super::Slot;
use crate::paper::{CurveId, is_oval};
use crate::{Owner, Paper};

/// A displacement of less than this fraction of the figure is the solver's rounding, and is not made.
const STILL: f64 = 2e-13;

/// What each unknown stands for.
pub struct Layout {
    /// The middle of the figure, in the plane.
    pub origin: Point,
    pub size: f64,
    pub scales: Vec<f64>,
    pub(super) slots: FxHashMap<(CurveId, Slot), usize>,
}

impl Layout {
    /// The drawings that differ from those of `paper`, which the unknowns started from, in the order of their owners.
    pub fn drawings(&self, paper: &Paper, x: &[f64]) -> Vec<(Owner, Arc<Drawing>)> {
        let moved = self.slots.iter().filter(|&(_, &unknown)| x[unknown].abs() > STILL);
        let mut moved: Vec<CurveId> = moved.map(|(key, _)| key.0).collect();
        moved.sort_unstable();
        moved.dedup();
        let redrawn = |&id: &CurveId| {
            let change = |slot: Slot| {
                let unknown = self.slots.get(&(id, slot)).filter(|&&unknown| x[unknown].abs() > STILL);
                unknown.map_or(0.0, |&unknown| x[unknown] * self.scales[unknown])
            };
            let curve = paper.curve(id);
            (id.1, if is_oval(curve) { oval(curve, &change) } else { chain(curve, &change) })
        };
        let drawing = |curves: &[CurveId]| {
            let CurveId(owner, _) = curves[0];
            (owner, Arc::new(paper.drawing(owner).with_curves(curves.iter().map(redrawn))))
        };
        moved.chunk_by(|a, b| a.0 == b.0).map(drawing).collect()
    }
}

fn shift(change: &dyn Fn(Slot) -> f64, slot: impl Fn(usize) -> Slot) -> Vec2 {
    Vec2::new(change(slot(0)), change(slot(1)))
}

fn oval(curve: &Curve, change: &dyn Fn(Slot) -> f64) -> Curve {
    let centre = curve.handle().to_vec2();
    let [u, v] = [0, 1].map(|node| curve.nodes()[node].point.to_vec2() - centre);
    let growth = [(0, u), (1, v)].map(|(axis, arm)| 1.0 + change(Slot::Radius { axis }) / arm.hypot());
    let frame = Affine::new([u.x, u.y, v.x, v.y, 0.0, 0.0]);
    let stretch = match curve.kind() {
        Kind::Circle => Affine::scale(growth[0]),
        _ => frame * Affine::scale_non_uniform(growth[0], growth[1]) * frame.inverse(),
    };
    let place = Affine::translate(centre + shift(change, |axis| Slot::Centre { axis }));
    curve.transformed(place * Affine::rotate(change(Slot::Turn)) * stretch * Affine::translate(-centre))
}

fn chain(curve: &Curve, change: &dyn Fn(Slot) -> f64) -> Curve {
    let (mut curve, mut nodes) = (curve.clone(), 0..);
    curve.move_nodes(|each| {
        let node = nodes.next().unwrap_or_default();
        each.point + shift(change, |axis| Slot::Node { node, axis })
    });
    if curve.subdivision().is_some() || matches!(curve.kind(), Kind::Point | Kind::Spline) {
        return curve;
    }
    let bent = |(node, segment): (usize, &Segment)| match *segment {
        Segment::Arc(arc) if change(Slot::Sweep { node }) != 0.0 => {
            let sweep = arc.sweep + change(Slot::Sweep { node });
            Segment::Arc(EllipticArc {
                sweep,
                bulge: arc.bulge * ((sweep / 4.0).tan() / (arc.sweep / 4.0).tan()),
                ..arc
            })
        }
        Segment::Cubic(cubic) => {
            let [first, second] = [0, 1].map(|end| shift(change, |axis| Slot::Handle { node, end, axis }));
            Segment::cubic(cubic.p0, cubic.p1 + first, cubic.p2 + second, cubic.p3)
        }
        other => other,
    };
    let segments: Vec<Segment> = curve.segments().iter().enumerate().map(bent).collect();
    match (curve.kind(), &segments[..]) {
        _ if segments == curve.segments() => {}
        (Kind::Arc, [Segment::Arc(arc)]) if arc.radius().is_some() => {
            curve.move_control_point(2, segments[0].point(0.5))
        }
        _ => curve = Curve::from_nodes(curve.nodes().to_vec(), segments).expect("the nodes are the same"),
    }
    admit_corners(&mut curve);
    curve.restore_continuity();
    curve
}

/// A joint between lines and arcs that the solver has bent is a corner from now on. Mending it would unmake the arc.
fn admit_corners(curve: &mut Curve) {
    let mut nodes = curve.nodes().to_vec();
    for (index, node) in nodes.iter_mut().enumerate().filter(|(_, node)| node.continuity > Continuity::C0) {
        let Some(around) = curve.segments_around(index) else { continue };
        let stiff = <[usize; 2]>::from(around).iter().all(|&at| !matches!(curve.segments()[at], Segment::Cubic(_)));
        let has = curve.measured_continuity(index);
        if stiff && has < node.continuity {
            node.continuity = has.min(Continuity::G1);
        }
    }
    if nodes != curve.nodes() {
        *curve = Curve::from_nodes(nodes, curve.segments().to_vec()).expect("the nodes are the same");
    }
}
