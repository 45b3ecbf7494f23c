//! What the pen touches: the point under it, the path of a stroke, and the places that attract it.
//!
//! `guide` in a result is an index into the slice that was passed.

mod curtain;
pub(crate) mod section;
mod snap;
pub(crate) mod visible;

use crate::geometry::area_vector;
use crate::{DVec2, DVec3, FaceId, Placed, Ray, View};
pub use snap::{Snap, SnapKind, snap};

#[derive(Clone, Copy, Debug)]
pub struct Hit {
    pub guide: usize,
    pub face: FaceId,
    pub position: DVec3,
    /// Of unit length, on the side that is seen.
    pub normal: DVec3,
}

/// A straight stretch of a stroke within one face.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub guide: usize,
    pub face: FaceId,
    pub ends: [DVec3; 2],
    /// The length of stroke, in pen units, up to each end.
    pub along: [f64; 2],
}

/// The surface seen at a pen point. Where surfaces coincide, the earlier one is seen.
pub fn hit(guides: &[Placed], view: &View, point: DVec2) -> Option<Hit> {
    let ray = ray(guides, view, point);
    let (guide, face, distance) = first_met(guides, ray, |_, _| true)?;
    let normal = area_vector(guides[guide].triangle(face)).normalize_or(-ray.direction);
    Some(Hit { guide, face, position: ray.at(distance), normal: normal * -normal.dot(ray.direction).signum() })
}

/// The visible path of a stroke on the surfaces, in the order of drawing.
pub fn path(guides: &[Placed], view: &View, points: &[DVec2]) -> Vec<Span> {
    let strands = visible::strands(guides, view, points);
    let span = |strand: &visible::Strand| Span {
        guide: strand.guide,
        face: strand.cut.face,
        ends: strand.cut.ends.map(|site| site.position(&guides[strand.guide])),
        along: strand.along,
    };
    let mut seen: Vec<_> = strands.iter().filter(|strand| strand.visible).collect();
    seen.sort_by(|a, b| a.along[0].total_cmp(&b.along[0]));
    seen.into_iter().map(span).collect()
}

/// The ray of a pen point, starting in front of every guide.
pub(crate) fn ray(guides: &[Placed], view: &View, point: DVec2) -> Ray {
    let front = |guide: &Placed| view.see(guide.bounds.centre()).z - guide.bounds.diagonal();
    view.ray(point, guides.iter().filter(|guide| !guide.bounds.is_empty()).map(front).fold(f64::MAX, f64::min))
}

/// The guide, face and distance at which the ray first meets a face that `counts`.
pub(crate) fn first_met(
    guides: &[Placed],
    ray: Ray,
    counts: impl Fn(usize, FaceId) -> bool,
) -> Option<(usize, FaceId, f64)> {
    let tie = rounding(guides);
    let met = guides.iter().enumerate().filter_map(|(index, guide)| {
        let (face, distance) = guide.cast_at(ray, |face| counts(index, face))?;
        Some((index, face, distance))
    });
    met.reduce(|first, other| if other.2 < first.2 - tie { other } else { first })
}

/// The coarsest rounding error among the guides.
pub(crate) fn rounding(guides: &[Placed]) -> f64 {
    guides.iter().map(|guide| guide.tolerance.rounding).fold(0.0, f64::max)
}

/// The direction in which `position` is looked at.
pub(crate) fn sight(view: &View, position: DVec3) -> DVec3 {
    view.project(position).map_or(view.forward(), |point| view.ray(point, 0.0).direction)
}
