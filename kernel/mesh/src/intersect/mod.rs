//! Where surfaces meet each other or themselves. They may be open, touch, or lie in one plane.
//!
//! All decisions are exact. A point of an intersection is known by the two elements that make it, so the faces around
//! it agree on it without comparing distances.

mod candidates;
mod contacts;
mod flush;
mod pair;

use rayon::prelude::*;

use crate::exact;
use crate::imprint::snapped::{Cut, Site};
use crate::{CrossingId, DVec3, FaceId, Guide, Placed, Pose, Seam, Surface, Uncuttable};
use candidates::for_pairs;
pub(crate) use contacts::{Contact, Meeting, exact_contacts, flush_pairs, locate, noise};
use contacts::{curve_contacts, meeting};
use pair::{Overlap, coplanar_corners, overlap};

/// The intersection curves of two surfaces, as segments in no order.
///
/// Where the surfaces lie on each other, the curves are the outline of the common part.
pub fn curves(a: &Placed, b: &Placed) -> Vec<[DVec3; 2]> {
    let mut segments: Vec<[Meeting; 2]> = (curve_contacts([a, b]).into_iter())
        .map(|Contact { ends: [from, to], .. }| [from.min(to), from.max(to)])
        .collect();
    segments.par_sort_unstable();
    segments.dedup();
    segments.par_iter().map(|ends| ends.map(|end| locate([a, b], end).rounded())).collect()
}

/// Cuts the intersection curves into both guides and marks them with `id`. Returns whether there are any.
pub fn cross(guides: [&mut Guide; 2], id: CrossingId) -> Result<bool, Uncuttable> {
    let placed = guides.each_ref().map(|guide| guide.surface.placed(guide.pose));
    let cuts = |contact: &Contact| {
        let positions = contact.ends.map(|end| locate(placed.each_ref(), end).rounded());
        let site = |own: usize, end: usize| Site::nearest(&placed[own], contact.ends[end][own], positions[end]);
        [0, 1].map(|own| Cut { face: contact.faces[own], ends: [site(own, 0), site(own, 1)] }).into()
    };
    let contacts = curve_contacts(placed.each_ref());
    let (of_a, of_b): (Vec<Cut>, Vec<Cut>) = contacts.par_iter().map(cuts).unzip::<Cut, Cut, _, _>();
    for (guide, cuts) in guides.into_iter().zip([&of_a, &of_b]) {
        guide.cut(cuts, Seam::of_crossing(id))?;
    }
    Ok(!of_a.is_empty())
}

/// [`cross`] for two surfaces in world coordinates that have no other crossings.
pub fn cut_along_crossing(a: &mut Surface, b: &mut Surface) -> Result<bool, Uncuttable> {
    let [mut a, mut b] = [a, b].map(|surface| Guide { surface, pose: Pose::IDENTITY });
    cross([&mut a, &mut b], CrossingId::FIRST)
}

/// Where a surface passes through itself or lies on itself. Faces that only touch along their edges do not count.
pub fn self_crossings(placed: &Placed) -> Vec<[DVec3; 2]> {
    crossing_faces(placed).into_iter().map(|(_, segment)| segment).collect()
}

/// [`self_crossings`], each with the two faces that make it.
pub(crate) fn crossing_faces(placed: &Placed) -> Vec<([FaceId; 2], [DVec3; 2])> {
    let mesh = placed.mesh();
    let segments = for_pairs([placed; 2], true, |pair @ [a, b], found| {
        let shared = mesh.corners(a.face).map(|vertex| mesh.corners(b.face).contains(&vertex));
        if shared.iter().filter(|&&shared| shared).count() > 1 || seen_apart(a.triangle, b.triangle) {
            return;
        }
        let (corners, least) = match overlap([a.triangle, b.triangle]) {
            Overlap::Across(corners) => (corners, 2),
            Overlap::Coplanar => (coplanar_corners([a.triangle, b.triangle]), 3),
            Overlap::Degenerate(_) => return,
        };
        let on_one_side = |own: usize| corners.iter().fold(7, |sides, corner| sides & corner[own].0) != 0;
        if corners.len() >= least && !(on_one_side(0) && on_one_side(1)) {
            let position = |corner| locate([placed; 2], meeting([mesh; 2], pair, corner)).rounded();
            found.extend(corners.windows(2).map(|ends| ([a.face, b.face], [position(ends[0]), position(ends[1])])));
        }
    });
    segments.into_iter().filter(|(_, [a, b])| a.distance(*b) > placed.tolerance.rounding).collect()
}

/// Whether, looking at the first triangle, a side of either has the other outside it. Far quicker than the full test
/// for the neighbours on a smooth surface.
fn seen_apart(a: [DVec3; 3], b: [DVec3; 3]) -> bool {
    let Some((axis, _)) = exact::best_axis(a) else { return true };
    [[a, b], [b, a]].into_iter().any(|[own, other]| {
        let outside = exact::turn(own, axis).reverse();
        let parts = |k: usize| {
            let (from, to) = (own[k], own[(k + 1) % 3]);
            other
                .iter()
                .all(|&corner| corner == from || corner == to || exact::turn([from, to, corner], axis) == outside)
        };
        outside.is_ne() && (0..3).any(parts)
    })
}
