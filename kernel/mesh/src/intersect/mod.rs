//! Where surfaces meet each other or themselves. They may be open, touch, or lie in one plane.
//!
//! All decisions are exact. A point of an intersection is known by the two elements that make it, so the faces around
//! it agree on it without comparing distances.

mod candidates;
mod contacts;
mod flush;
mod itself;
mod pair;

use rayon::prelude::*;

use crate::imprint::snapped::{Cut, Site};
use crate::{CrossingId, DVec3, Guide, Placed, Pose, Seam, Surface, Uncuttable};
use contacts::curve_contacts;
pub(crate) use contacts::{Contact, Meeting, exact_contacts, flush_pairs, locate, noise};
pub use itself::self_crossings;
pub(crate) use itself::{SelfCrossing, crossing_faces, crossings_at};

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
pub(crate) fn cut_along_crossing(a: &mut Surface, b: &mut Surface) -> Result<bool, Uncuttable> {
    let [mut a, mut b] = [a, b].map(|surface| Guide { surface, pose: Pose::IDENTITY });
    cross([&mut a, &mut b], CrossingId::FIRST)
}
