//! The guides that a stroke works on, taken together as one surface.

use std::f64::consts::TAU;

use crate::geometry::{area_vector, centroid, distance_to_segment};
use crate::imprint::Imprinted;
use crate::imprint::snapped::{self, Cut};
use crate::{Bounds, Checkpoint, CrossingId, DVec3, FaceId, Halfedge, Placed, Pose, Seam, Surface};

pub struct Guide<'a> {
    pub surface: &'a mut Surface,
    pub pose: Pose,
}

/// Intersection curves that are cut into two guides and still hold.
#[derive(Clone, Copy, Debug)]
pub struct Crossing {
    pub id: CrossingId,
    /// Indices of [`Guides::members`].
    pub between: [usize; 2],
}

/// An operation that fails may leave edits behind, which the owner of the surfaces takes back.
pub struct Guides<'a> {
    pub members: Vec<Guide<'a>>,
    pub crossings: Vec<Crossing>,
}

/// Some faces of each guide.
pub type Region = Vec<Vec<FaceId>>;

/// What a new region does to the selection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Combine {
    Add,
    Subtract,
    Only,
}

/// Cuts came so near each other at this place that they could not be put in order.
#[derive(Debug, PartialEq, thiserror::Error)]
#[error("the cut could not be made near ({} {} {}); move it slightly and try again", .0.x, .0.y, .0.z)]
pub struct Uncuttable(pub DVec3);

impl Guide<'_> {
    pub(crate) fn cut(&mut self, cuts: &[Cut], seam: Seam) -> Result<Imprinted, Uncuttable> {
        if cuts.is_empty() {
            return Ok(Imprinted::default());
        }
        let placed = self.surface.placed(self.pose);
        let imprint = snapped::plan(&placed, cuts).map_err(|face| Uncuttable(centroid(placed.triangle(face))))?;
        Ok(self.surface.edit(|editor| imprint.apply(editor, seam)))
    }
}

impl Guides<'_> {
    pub fn placed(&self) -> Vec<Placed<'_>> {
        self.members.iter().map(|guide| guide.surface.placed(guide.pose)).collect()
    }

    pub fn select(&mut self, region: &Region, combine: Combine) {
        for (guide, faces) in self.members.iter_mut().zip(region) {
            let former: Vec<FaceId> = match combine {
                Combine::Only => guide.surface.selected_faces().collect(),
                _ => Vec::new(),
            };
            if !(former.is_empty() && faces.is_empty()) {
                guide.surface.edit(|editor| {
                    former.into_iter().for_each(|face| editor.select(face, false));
                    faces.iter().for_each(|&face| editor.select(face, combine != Combine::Subtract));
                });
            }
        }
    }

    pub fn selection(&self) -> Region {
        self.members.iter().map(|guide| guide.surface.selected_faces().collect()).collect()
    }

    /// Makes each guide's cuts in it.
    pub(crate) fn cut(&mut self, cuts: &[Vec<Cut>], seam: Seam) -> Result<Vec<Imprinted>, Uncuttable> {
        self.members.iter_mut().zip(cuts).map(|(guide, cuts)| guide.cut(cuts, seam)).collect()
    }

    pub(crate) fn checkpoints(&self) -> Vec<Checkpoint> {
        self.members.iter().map(|guide| guide.surface.checkpoint()).collect()
    }

    /// Returns the guides that `region` does not reach to how they were.
    pub(crate) fn restore_unreached(&mut self, checkpoints: &[Checkpoint], region: &Region) {
        for (index, (guide, &checkpoint)) in self.members.iter_mut().zip(checkpoints).enumerate() {
            if region.get(index).is_none_or(Vec::is_empty) {
                guide.surface.roll_back(checkpoint);
            }
        }
    }

    pub(crate) fn terrain(&self) -> Terrain<'_> {
        Terrain { guides: self.placed(), crossings: &self.crossings }
    }
}

/// The guides, for reading only.
pub(crate) struct Terrain<'a> {
    pub guides: Vec<Placed<'a>>,
    crossings: &'a [Crossing],
}

/// One side of a face of a guide.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Foothold {
    pub guide: usize,
    pub face: FaceId,
    pub front: bool,
}

impl Terrain<'_> {
    /// The crossing that runs along the edge, if it still holds.
    #[inline]
    pub fn crossing(&self, guide: usize, halfedge: Halfedge) -> Option<Crossing> {
        let id = self.guides[guide].mesh().seam(halfedge).crossing()?;
        self.crossings.iter().copied().find(|crossing| crossing.id == id && crossing.between.contains(&guide))
    }

    /// The twin, unless an intersection curve is in the way.
    #[inline]
    pub fn across(&self, guide: usize, halfedge: Halfedge) -> Option<Halfedge> {
        self.guides[guide].mesh().twin(halfedge).filter(|_| self.crossing(guide, halfedge).is_none())
    }

    /// The other guide that meets this edge, and its own edge there.
    pub fn partner(&self, guide: usize, halfedge: Halfedge) -> Option<(usize, Halfedge)> {
        let crossing = self.crossing(guide, halfedge)?;
        let other = crossing.between[usize::from(crossing.between[0] == guide)];
        let ([a, b], placed) = (self.guides[guide].segment(halfedge), &self.guides[other]);
        let (middle, reach) = (a.midpoint(b), self.seam_tolerance());
        // An edge this short has no direction to speak of.
        if a.distance(b) < 4.0 * reach {
            return None;
        }
        let spot = Bounds::of([middle]).grown(reach);
        let sides = placed.faces_near(|bounds| bounds.overlaps(spot)).flat_map(FaceId::halfedges);
        let gaps = sides
            .filter(|&side| placed.mesh().seam(side).crossing().is_some())
            .map(|side| (side, distance_to_segment(middle, placed.segment(side))));
        gaps.filter(|&(_, gap)| gap <= reach).min_by(|a, b| a.1.total_cmp(&b.1)).map(|(side, _)| (other, side))
    }

    /// How far apart two guides' copies of an intersection curve can be, after snapping on each.
    pub fn seam_tolerance(&self) -> f64 {
        16.0 * crate::pen::rounding(&self.guides)
    }

    /// The side of a face from which it is looked at along `direction`.
    pub fn foothold(&self, guide: usize, face: FaceId, direction: DVec3) -> Foothold {
        Foothold { guide, face, front: area_vector(self.guides[guide].triangle(face)).dot(direction) < 0.0 }
    }

    /// Where an ant gets to by walking over an edge: the next face or, at an intersection curve, the guide in its way.
    pub fn walk(&self, from: Foothold, over: Halfedge) -> Option<Foothold> {
        let mesh = self.guides[from.guide].mesh();
        if self.crossing(from.guide, over).is_none() {
            let twin = mesh.twin(over)?;
            return Some(Foothold {
                face: twin.face(),
                front: from.front == (mesh.start(twin) != mesh.start(over)),
                ..from
            });
        }
        let (other, side) = self.partner(from.guide, over)?;
        let [a, b] = self.guides[from.guide].segment(over);
        let up = area_vector(self.guides[from.guide].triangle(from.face)).try_normalize()?;
        let inward = up.cross(b - a).try_normalize()?;
        let air = if from.front { up } else { -up };
        let own = mesh.twin(over).map(|twin| (from.guide, twin));
        let ways = self.guides[other].mesh().ring(side).map(|side| (other, side)).chain(own).map(|(guide, side)| {
            let [a, b] = self.guides[guide].segment(side);
            let normal = area_vector(self.guides[guide].triangle(side.face()));
            let onward = normal.cross(b - a);
            let angle = onward.dot(air).atan2(onward.dot(inward));
            // A face that lies on this one is passed under. Of two that lie on each other, the earlier guide's is seen.
            let angle = if angle < 1e-6 { angle + TAU } else { angle };
            let front = (inward * angle.sin() - air * angle.cos()).dot(normal) > 0.0;
            (angle + 1e-6 * guide as f64, Foothold { guide, face: side.face(), front })
        });
        ways.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, foothold)| foothold)
    }

    /// Whether each face of each guide is in the region.
    pub fn membership(&self, region: &Region) -> Vec<Vec<bool>> {
        let mut inside = self.per_face(false);
        for (faces, inside) in region.iter().zip(&mut inside) {
            faces.iter().for_each(|face| inside[face.index()] = true);
        }
        inside
    }

    /// An entry for each face of each guide.
    pub fn per_face<T: Clone>(&self, value: T) -> Vec<Vec<T>> {
        self.guides.iter().map(|guide| vec![value.clone(); guide.mesh().face_slots()]).collect()
    }
}
