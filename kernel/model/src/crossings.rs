//! Which intersection curves are cut into the guides, and whether they still hold.
//!
//! Moving a guide cuts nothing. The curves are cut in when a stroke or a pick first needs them.

use serde::{Deserialize, Serialize};
use tracestitch_mesh::{Crossing, CrossingId, Guide, Guides, Pose, Surface, intersect};

use crate::{Document, Error, Object, ObjectId, Result, ShapeStamp};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Crossings {
    cut: Vec<CutPair>,
    /// Edges keep the numbers of curves that no longer hold, so those are not used again.
    last_number: u16,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct CutPair {
    number: u16,
    between: [Stance; 2],
}

/// An object as it was when it was cut.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct Stance {
    object: ObjectId,
    shape: ShapeStamp,
    #[serde(with = "crate::object::pose_columns")]
    pose: Pose,
}

impl Stance {
    fn of(object: &Object) -> Self {
        Self { object: object.id, shape: object.shape, pose: object.pose }
    }
}

impl Crossings {
    /// The greatest id or stamp mentioned, which must not be given out again.
    pub fn last_stamp(&self) -> u64 {
        let stances = self.cut.iter().flat_map(|pair| pair.between);
        stances.map(|stance| stance.object.0.max(stance.shape.0)).max().unwrap_or(0)
    }
}

impl Document {
    /// The shown guides, with the curves between all of them cut in.
    pub(crate) fn crossed_guides(&mut self) -> Result<Guides<'_>> {
        let stances: Vec<Stance> = self.shown_guides().map(Stance::of).collect();
        let standing: Vec<Stance> = self.objects().iter().map(Stance::of).collect();
        self.state.crossings.cut.retain(|pair| pair.between.iter().all(|stance| standing.contains(stance)));
        for pair in self.guide_pairs() {
            let between = pair.map(|index| stances[index]);
            if self.state.crossings.cut.iter().any(|cut| cut.between == between) {
                continue;
            }
            let Some(id) = CrossingId::new(self.state.crossings.last_number.saturating_add(1)) else {
                self.forget_crossings();
                return self.crossed_guides();
            };
            let mut guides = self.guides();
            let pair = guides.members.get_disjoint_mut(pair).expect("a pair is two guides");
            if intersect::cross(pair, id).map_err(Error::refused)? {
                self.state.crossings.cut.push(CutPair { number: id.number(), between });
                self.state.crossings.last_number = id.number();
            }
        }
        Ok(self.guides())
    }

    /// The shown guides, with the curves that are cut in already.
    pub(crate) fn guides(&mut self) -> Guides<'_> {
        let stances: Vec<Stance> = self.shown_guides().map(Stance::of).collect();
        let holding = |pair: &CutPair| {
            let [a, b] = pair.between.map(|stance| stances.iter().position(|&shown| shown == stance));
            Some(Crossing { id: CrossingId::new(pair.number)?, between: [a?, b?] })
        };
        let crossings = self.state.crossings.cut.iter().filter_map(holding).collect();
        let members = self.shown_guides_mut().into_iter().map(|(pose, surface)| Guide { surface, pose }).collect();
        Guides { members, crossings }
    }

    /// The total length of the curves between the shown guides. `None` with fewer than two of them.
    pub(crate) fn intersection_length(&self) -> Option<f64> {
        self.shown_guides().nth(1)?;
        let placed: Vec<_> = self.shown_guides().map(|guide| self.placed(guide.id)).collect();
        let curves = self.guide_pairs().into_iter().flat_map(|[a, b]| intersect::curves(&placed[a], &placed[b]));
        Some(curves.fold(0.0, |length, [from, to]| length + from.distance(to)))
    }

    /// The shown guides whose boxes overlap, by their places among those.
    fn guide_pairs(&self) -> Vec<[usize; 2]> {
        let placed = self.shown_guides().map(|guide| self.placed(guide.id));
        let boxes: Vec<_> = placed.map(|guide| guide.bounds.grown(guide.tolerance.rounding)).collect();
        let pairs = (0..boxes.len()).flat_map(|b| (0..b).map(move |a| [a, b]));
        pairs.filter(|&[a, b]| boxes[a].overlaps(boxes[b])).collect()
    }

    fn forget_crossings(&mut self) {
        self.state.crossings = Crossings::default();
        let ids: Vec<ObjectId> = self.objects().iter().map(|object| object.id).collect();
        ids.into_iter().for_each(|id| unmark_crossings(self.surface_mut(id)));
    }
}

pub(crate) fn unmark_crossings(surface: &mut Surface) {
    let crossed: Vec<_> = surface.halfedges().filter(|&edge| surface.seam(edge).crossing().is_some()).collect();
    surface.edit(|editor| {
        crossed.into_iter().for_each(|edge| editor.set_seam(edge, editor.seam(edge).without_crossing()))
    });
}
