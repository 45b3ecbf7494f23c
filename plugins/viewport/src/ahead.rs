//! Tessellates what a command has changed on the command's own thread, so that the frame has only to hand it over.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bevy::prelude::*;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use tracestitch_mesh::Pose;
use tracestitch_model::{Document, ObjectId};
use tracestitch_workbench::Workbench;

use crate::tessellate::{Frame, Parts, tessellate};

/// More would hold the command's result back. They fill in over the next frames instead.
const MOST_CHUNKS: usize = 256;

/// A chunk's revision, and whether it is built with wires.
pub(crate) type Source = (u64, bool);

#[derive(Resource, Clone, Default)]
pub(crate) struct Ahead(Arc<Mutex<FxHashMap<ObjectId, Shown>>>);

/// An object as the picture has it.
pub(crate) struct Shown {
    pub frame: Frame,
    pub wireframe: bool,
    pub sources: Vec<Option<Source>>,
    /// By the place and the source of the chunk.
    pub ready: FxHashMap<(usize, Source), Parts>,
}

pub(crate) fn start(mut bench: ResMut<Workbench>, ahead: Res<Ahead>) {
    let ahead = ahead.clone();
    bench.after_each_command(move |document| {
        ahead.objects().iter_mut().for_each(|(&id, shown)| shown.catch_up(id, document));
    });
}

impl Ahead {
    pub fn objects(&self) -> MutexGuard<'_, FxHashMap<ObjectId, Shown>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Shown {
    fn catch_up(&mut self, id: ObjectId, document: &Document) {
        self.ready.clear();
        let is_shown = document.get(id).is_some_and(|object| !object.hidden && !object.is_drawing());
        let Some(surface) = is_shown.then(|| document.surface(id)) else { return };
        let chunks =
            surface.chunks().enumerate().map(|(place, new)| ((place, (new.revision, self.wireframe)), new.faces));
        let stale: Vec<_> =
            chunks.filter(|&((place, source), _)| self.sources.get(place) != Some(&Some(source))).collect();
        if stale.len() <= MOST_CHUNKS && self.frame.suits(surface.placed(Pose::IDENTITY).bounds) {
            let built =
                stale.par_iter().map(|&(key, faces)| (key, tessellate(surface, faces, self.frame, self.wireframe)));
            self.ready = built.collect();
        }
    }
}
