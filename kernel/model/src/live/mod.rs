//! Surfaces that follow the drawings they were made from (Arangarasan 2007, 5.5.2).
//!
//! The mesh is made in world coordinates, so it goes where its drawings go. The surface's own pose comes on top.

mod build;
mod chains;
mod handle;
mod recipe;

use serde::{Deserialize, Serialize};
use tracestitch_mesh::Surface;

pub(crate) use chains::{centreline_of, flattened};
pub use handle::Handle;
pub use recipe::{Form, Recipe};

use crate::document::State;
use crate::language::{NewName, name_text};
use crate::{Document, ObjectId, Outcome, Result, ShapeStamp};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Live {
    surfaces: Vec<Link>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Link {
    surface: ObjectId,
    recipe: Recipe,
    /// The surface as it was made. Reshaping renews the stamp, and cutting or erasing changes the count.
    shape: ShapeStamp,
    triangles: usize,
}

impl Link {
    fn is_untouched(&self, document: &Document) -> bool {
        let surface = document.surface(self.surface);
        document.object(self.surface).shape == self.shape
            && [surface.face_count(), surface.face_slots()] == [self.triangles; 2]
    }
}

impl Document {
    /// How a surface is made, while it is live.
    pub fn recipe(&self, id: ObjectId) -> Option<&Recipe> {
        self.state.live.surfaces.iter().find(|link| link.surface == id).map(|link| &link.recipe)
    }

    /// Adds a live surface. Returns it with the warnings of its making.
    pub(crate) fn add_live(&mut self, name: &NewName, recipe: Recipe) -> Result<(ObjectId, Vec<String>)> {
        let name = NewName(Some(self.free_name(name, recipe.form.noun())?));
        let made = recipe.build(self)?;
        let id = self.add(&name, "", Surface::from(made.mesh))?;
        self.link(id, recipe);
        Ok((id, made.warnings))
    }

    /// Makes a surface anew. If that fails, nothing has changed.
    pub(crate) fn rebuild(&mut self, id: ObjectId, recipe: Recipe) -> Result<Vec<String>> {
        let (made, pose) = (recipe.build(self)?, self.object(id).pose);
        crate::object::check_pose(&pose, made.mesh.bounds(&tracestitch_mesh::Pose::IDENTITY))?;
        self.replace(id, Surface::from(made.mesh), pose);
        self.link(id, recipe);
        Ok(made.warnings)
    }

    pub(crate) fn unlink(&mut self, id: ObjectId) {
        self.state.live.surfaces.retain(|link| link.surface != id);
    }

    fn link(&mut self, id: ObjectId, recipe: Recipe) {
        self.surface(id).prepare();
        let link = Link { surface: id, recipe, shape: self.object(id).shape, triangles: self.surface(id).face_count() };
        self.unlink(id);
        self.state.live.surfaces.push(link);
    }
}

/// Runs after every command on the document, which started from `before`.
///
/// An edit that leaves a profile unfit for its surface is let through, since it is often one step of several.
pub(crate) fn update(document: &mut Document, before: &State, outcome: &mut Outcome) {
    for link in document.state.live.surfaces.clone() {
        let Some(surface) = document.get(link.surface) else {
            document.unlink(link.surface);
            continue;
        };
        let (name, sources) = (name_text(&surface.name), link.recipe.form.sources());
        let stance = |state: &State, id| state.object(id).map(|object| (object.shape, object.pose));
        let ended = if sources.iter().any(|&id| document.get(id).is_none()) {
            Some("a drawing that it was made from is gone")
        } else {
            (!link.is_untouched(document)).then_some("it has been cut or reshaped")
        };
        if let Some(reason) = ended {
            document.unlink(link.surface);
            outcome.warnings.push(format!("`{name}` is no longer live: {reason}"));
        } else if sources.iter().any(|&id| stance(before, id) != stance(&document.state, id)) {
            match document.rebuild(link.surface, link.recipe) {
                Ok(warnings) => outcome.warnings.extend(warnings),
                Err(error) => {
                    outcome.warnings.push(format!("`{name}` keeps its last shape for now: {}", error.message));
                    outcome.places.extend(error.places);
                }
            }
        }
    }
}

/// What is wrong with a document that was read from a file.
pub(crate) fn check(document: &Document) -> Result<(), String> {
    let is_drawing = |id: ObjectId| document.get(id).map(|object| object.is_drawing());
    let sound = |link: &Link| {
        is_drawing(link.surface) == Some(false)
            && link.shape == document.object(link.surface).shape
            && link.recipe.form.sources().into_iter().all(|id| is_drawing(id) == Some(true))
    };
    if document.state.live.surfaces.iter().all(sound) {
        Ok(())
    } else {
        Err("a live surface has lost its drawings".into())
    }
}
