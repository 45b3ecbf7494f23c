//! Runs of faces with neighbouring ids. They mostly hang together, and then a walk can take a whole run in one stride.

use std::ops::Range;
use std::sync::OnceLock;

use rayon::prelude::*;
use smallvec::SmallVec;

use crate::{FaceId, Halfedge, Mesh};

pub(crate) const TILE: usize = 128;

/// For each full tile, its core once that is known.
#[derive(Clone, Default)]
pub(crate) struct Tiles(Vec<OnceLock<Core>>);

/// The faces of a tile that ordinary edges within it connect to its middle one.
#[derive(Clone)]
pub(crate) struct Core {
    /// A bit for each face of the tile.
    members: u128,
    /// Their other halfedges, each with the next in its ring, so that a walk need not wait for the mesh's memory.
    pub exits: Box<[[Halfedge; 2]]>,
}

impl Tiles {
    pub fn core(&self, mesh: &Mesh, tile: usize) -> Option<&Core> {
        Some(self.0.get(tile)?.get_or_init(|| Core::of(mesh, tile)))
    }

    pub fn prepare(&self, mesh: &Mesh) {
        (0..self.0.len()).into_par_iter().with_min_len(256).for_each(|tile| _ = self.core(mesh, tile));
    }

    /// Catches up with `mesh`, in which the corners, neighbours or seams of these faces have changed.
    pub fn follow(&mut self, mesh: &Mesh, changed: impl Iterator<Item = FaceId>) {
        self.0.resize_with(mesh.face_slots() / TILE, OnceLock::new);
        changed.for_each(|face| _ = self.0.get_mut(face.index() / TILE).map(OnceLock::take));
    }
}

pub(crate) fn ids(tile: usize) -> Range<u32> {
    (tile * TILE) as u32..((tile + 1) * TILE) as u32
}

impl Core {
    #[inline]
    pub fn holds(&self, face: FaceId) -> bool {
        self.members >> (face.index() % TILE) & 1 == 1
    }

    fn of(mesh: &Mesh, tile: usize) -> Self {
        let (mut reached, mut exits) = ([false; TILE], SmallVec::<[[Halfedge; 2]; TILE]>::new());
        let mut waiting = SmallVec::<[FaceId; TILE]>::from_elem(FaceId(ids(tile).start + TILE as u32 / 2), 1);
        reached[TILE / 2] = true;
        while let Some(face) = waiting.pop() {
            for halfedge in face.halfedges() {
                let twin = mesh.rings[halfedge.index()];
                if twin.face().index() / TILE != tile || !is_ordinary(mesh, halfedge) {
                    exits.push([halfedge, twin]);
                } else if !std::mem::replace(&mut reached[twin.face().index() % TILE], true) {
                    waiting.push(twin.face());
                }
            }
        }
        let members = reached.iter().rev().fold(0, |members, &is_member| members << 1 | u128::from(is_member));
        Self { members, exits: exits[..].into() }
    }
}

/// Whether the edge leads to one other face, which is oriented alike, and is on no intersection curve.
fn is_ordinary(mesh: &Mesh, halfedge: Halfedge) -> bool {
    mesh.twin(halfedge).is_some_and(|twin| mesh.start(twin) != mesh.start(halfedge))
        && mesh.seam(halfedge).crossing().is_none()
}
