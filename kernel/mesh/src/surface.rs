//! A mesh that a document holds: searchable in space, and edited undoably.

use std::sync::OnceLock;

use crate::index::Index;
use crate::measure::{Totals, components};
use crate::{Chunk, Delta, Editor, Mesh, Placed, Pose};

/// A mesh with its spatial index and the edits that nobody has collected yet. It reads like the mesh itself.
#[derive(Clone, Default)]
pub struct Surface {
    mesh: Mesh,
    index: OnceLock<Index>,
    one_solid: OnceLock<bool>,
    edits: Vec<Delta>,
}

impl From<Mesh> for Surface {
    fn from(mut mesh: Mesh) -> Self {
        mesh.make_room();
        Self { mesh, ..Self::default() }
    }
}

impl std::ops::Deref for Surface {
    type Target = Mesh;

    fn deref(&self) -> &Mesh {
        &self.mesh
    }
}

impl Surface {
    pub fn placed(&self, pose: Pose) -> Placed<'_> {
        Placed::new(self, pose)
    }

    /// Builds the spatial index and checks for closedness now. Otherwise the first search or boolean does.
    pub fn prepare(&self) {
        rayon::join(|| self.index().lines(self).for_each(drop), || self.is_one_solid());
        self.index().tiles.prepare(self);
    }

    /// Whether this is a single closed part that faces outward.
    pub(crate) fn is_one_solid(&self) -> bool {
        self.one_solid.get().copied().unwrap_or_else(|| {
            let totals = Totals::of(self, &Pose::IDENTITY);
            let solid = totals.is_closed() && totals.volume > 0.0 && components(self) == 1;
            *self.one_solid.get_or_init(|| solid)
        })
    }

    /// Frees the spatial index of a surface that is put aside. The next search builds it again.
    pub fn shelve(&mut self) {
        self.index.take();
    }

    pub fn chunks(&self) -> impl ExactSizeIterator<Item = Chunk<'_>> {
        self.index().chunks()
    }

    /// Makes one edit and keeps its record for [`Self::take_edits`], unless it changed nothing.
    pub fn edit<R>(&mut self, change: impl FnOnce(&mut Editor) -> R) -> R {
        let (result, delta) = Editor::record(&mut self.mesh, change);
        if !delta.changed_nothing(&self.mesh) {
            self.follow(&delta);
            self.edits.push(delta);
        }
        result
    }

    /// The edits made since the last call, oldest first.
    pub fn take_edits(&mut self) -> Vec<Delta> {
        std::mem::take(&mut self.edits)
    }

    /// Takes back the latest edit that is still in force, which `delta` must be.
    pub fn undo(&mut self, delta: &mut Delta) {
        delta.undo(&mut self.mesh);
        self.follow(delta);
    }

    /// Makes again the edit that was undone last.
    pub fn redo(&mut self, delta: &mut Delta) {
        delta.redo(&mut self.mesh);
        self.follow(delta);
    }

    /// A moment that [`Self::roll_back`] can return to, until the edits are taken.
    pub(crate) fn checkpoint(&self) -> Checkpoint {
        Checkpoint(self.edits.len())
    }

    pub(crate) fn roll_back(&mut self, to: Checkpoint) {
        for mut delta in self.edits.split_off(to.0).into_iter().rev() {
            self.undo(&mut delta);
        }
    }

    pub(crate) fn index(&self) -> &Index {
        // Not `get_or_init`: the build waits on the thread pool, whose jobs may ask for this same index.
        self.index.get().unwrap_or_else(|| {
            let index = Index::new(&self.mesh);
            self.index.get_or_init(|| index)
        })
    }

    fn follow(&mut self, delta: &Delta) {
        self.one_solid.take();
        if let Some(index) = self.index.get_mut() {
            index.follow(&self.mesh, delta);
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Checkpoint(usize);
