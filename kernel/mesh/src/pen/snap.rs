//! The places that attract the pen: ends of traces, borders, intersection curves and earlier traces.

use super::section::HalfSpace;
use crate::geometry::fraction_nearest;
use crate::{Bounds, DVec2, DVec3, Halfedge, Mesh, Placed, View};

/// In order of strength: the end of a trace wins over anything else within reach.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum SnapKind {
    TraceEnd,
    Border,
    Crossing,
    Trace,
}

#[derive(Clone, Copy, Debug)]
pub struct Snap {
    /// The pen point whose ray passes through `position`.
    pub point: DVec2,
    pub position: DVec3,
    pub kind: SnapKind,
}

/// The visible place within `reach` pen units that attracts the pen most. `curves` are the intersection curves.
pub fn snap(guides: &[Placed], view: &View, point: DVec2, reach: f64, curves: &[[DVec3; 2]]) -> Option<Snap> {
    /// More would only find hidden layers, and slow the pen down.
    const MOST_RAYS: usize = 24;
    let mut found: Vec<Snap> = Vec::new();
    let mut offer = |segment: [DVec3; 2], kind| {
        found.extend(nearest_in_view(view, segment, point, kind).filter(|snap| snap.point.distance(point) <= reach));
    };
    curves.iter().for_each(|&segment| offer(segment, SnapKind::Crossing));
    for guide in guides {
        let mesh = guide.mesh();
        let walls = [DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y]
            .map(|inward| HalfSpace::new(view, point - inward * reach, inward).within(guide));
        let is_near = |bounds| walls.iter().all(|wall| wall.heights(bounds).1 >= 0.0);
        let near = guide.surface.index().lines(mesh).filter(|lines| is_near(lines.bounds));
        for &halfedge in near.flat_map(|lines| &lines.halfedges) {
            let [start, end] = mesh.ends(halfedge);
            if !is_near(Bounds::of([mesh.position(start), mesh.position(end)])) {
                continue;
            }
            let segment = [guide.position(start), guide.position(end)];
            if mesh.twin(halfedge).is_none() {
                offer(segment, SnapKind::Border);
            } else {
                // Each trace has a halfedge on either side.
                if mesh.twin(halfedge) > Some(halfedge) {
                    offer(segment, SnapKind::Trace);
                }
                if starts_a_trace(mesh, halfedge) {
                    offer([segment[0]; 2], SnapKind::TraceEnd);
                }
            }
        }
    }
    // The bits of numbers that are not negative sort as the numbers do.
    found.sort_by_cached_key(|snap| (snap.kind != SnapKind::TraceEnd, snap.point.distance(point).to_bits()));
    found.into_iter().take(MOST_RAYS).find(|snap| {
        let slack = 100.0 * guides.iter().map(|guide| guide.tolerance.weld).fold(0.0, f64::max);
        super::hit(guides, view, snap.point)
            .is_none_or(|hit| (snap.position - hit.position).dot(view.forward()) <= slack)
    })
}

fn nearest_in_view(view: &View, [a, b]: [DVec3; 2], point: DVec2, kind: SnapKind) -> Option<Snap> {
    let flat = [view.project(a)?.extend(0.0), view.project(b)?.extend(0.0)];
    let fraction = fraction_nearest(point.extend(0.0), flat);
    let (past, ahead) = (fraction * view.spread(view.see(a).z), (1.0 - fraction) * view.spread(view.see(b).z));
    let position = a + (b - a) * (past / (past + ahead));
    Some(Snap { point: view.project(position)?, position, kind })
}

fn starts_a_trace(mesh: &Mesh, halfedge: Halfedge) -> bool {
    // Each edge at the vertex is a side of two faces of the fan.
    let sides = mesh.fan(halfedge).flat_map(|out| [out, out.previous()]);
    sides.filter(|&side| mesh.seam(side).is_trace()).take(3).count() == 2
}
