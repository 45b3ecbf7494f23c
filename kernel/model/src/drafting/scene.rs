//! The spatial index over the curves in the sketch plane.

use std::collections::HashSet;
use std::sync::{Arc, Mutex, PoisonError};

use tracestitch_curve::{Role, Scene, SheetId};

use crate::{Document, ObjectId};

/// Outlives commands and undo, so that only drawings that changed are indexed again.
#[derive(Default)]
pub(crate) struct SceneCache(Mutex<Scene>);

impl Clone for SceneCache {
    fn clone(&self) -> Self {
        Self(Mutex::new(self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()))
    }
}

impl From<ObjectId> for SheetId {
    fn from(id: ObjectId) -> Self {
        Self(id.0)
    }
}

impl From<SheetId> for ObjectId {
    fn from(id: SheetId) -> Self {
        Self(id.0)
    }
}

impl Document {
    /// What attracts the pen and the guides: the shown drawings in the sketch plane whose layers snap, in the plane's
    /// coordinates. The copy shares its trees with the document's.
    pub fn scene(&self) -> Scene {
        let mut scene = self.scene.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut present = HashSet::new();
        for (object, drawing, map) in self.drawings_in_plane().filter(|(object, ..)| self.layout().snaps_to(object)) {
            let role = if object.role == crate::Role::Guide { Role::Guide } else { Role::Drawn };
            scene.set(object.id.into(), Arc::clone(drawing), map, role);
            present.insert(object.id);
        }
        scene.retain(|id| present.contains(&id.into()));
        scene.clone()
    }
}
