//! The objects being worked on: finding, adding and editing them.

mod changes;

use std::collections::{BTreeMap, BTreeSet};
use std::mem::take;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use tracestitch_curve::Drawing;
use tracestitch_mesh::{Bounds, Placed, Pose, Surface, View};

use changes::Change;
pub(crate) use changes::Changes;

use crate::commands::sketching::Offer;
use crate::constraints::Constraints;
use crate::crossings::Crossings;
use crate::drafting::{Drawer, SceneCache, drawing_bounds};
use crate::geometry::Geometry;
use crate::language::{Name, NewName, name_text, suggestion};
use crate::live::Live;
use crate::object::{check_name, check_pose, check_size};
use crate::selection::Selecting;
use crate::{Error, Layout, Object, ObjectId, Result, Role, ShapeStamp};

/// All that is cheap to copy. An undo step keeps one, and a saved file has one as its header.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct State {
    /// In the order of their ids.
    pub objects: Vec<Object>,
    pub crossings: Crossings,
    pub selecting: Selecting,
    pub layout: Layout,
    pub constraints: Constraints,
    pub live: Live,
    #[serde(skip)]
    pub offer: Option<Arc<Offer>>,
}

impl State {
    pub fn object(&self, id: ObjectId) -> Option<&Object> {
        self.place_of(id).map(|place| &self.objects[place])
    }

    fn place_of(&self, id: ObjectId) -> Option<usize> {
        self.objects.binary_search_by_key(&id, |object| object.id).ok()
    }
}

/// Only commands change a document. Looking up an [`ObjectId`] that it does not hold is a bug, and panics.
pub struct Document {
    pub(crate) state: State,
    pub(crate) view: View,
    pub(crate) drawer: Drawer,
    pub(crate) scene: SceneCache,
    geometry: BTreeMap<ObjectId, Geometry>,
    /// The last id or stamp given out. Undo leaves it alone, so that none is used for two things.
    last_number: u64,
    /// What the running command has done, apart from the edits that the `borrowed` surfaces still hold.
    changes: Vec<Change>,
    borrowed: BTreeSet<ObjectId>,
}

/// A whole document, as a file holds it.
#[derive(Clone)]
pub(crate) struct Content {
    pub state: State,
    /// One for each object.
    pub geometry: Vec<Geometry>,
    pub view: View,
}

impl Default for Document {
    fn default() -> Self {
        Self {
            state: State::default(),
            view: View::TOP,
            drawer: Drawer::default(),
            scene: SceneCache::default(),
            geometry: BTreeMap::new(),
            last_number: 0,
            changes: Vec::new(),
            borrowed: BTreeSet::new(),
        }
    }
}

impl Document {
    /// Oldest first.
    pub fn objects(&self) -> &[Object] {
        &self.state.objects
    }

    pub(crate) fn shown_surfaces(&self) -> impl Iterator<Item = &Object> + Clone {
        self.objects().iter().filter(|object| !object.hidden && !object.is_drawing())
    }

    /// Only surfaces, not guide curves.
    pub fn shown_guides(&self) -> impl Iterator<Item = &Object> + Clone {
        self.objects().iter().filter(|object| object.is_shown_guide())
    }

    pub fn get(&self, id: ObjectId) -> Option<&Object> {
        self.state.object(id)
    }

    pub fn object(&self, id: ObjectId) -> &Object {
        self.get(id).expect("the object is in the document")
    }

    /// In the object's own coordinates. An edit copies the mesh if a clone of this is still held elsewhere. A
    /// drawing's surface is empty.
    pub fn surface(&self, id: ObjectId) -> &Arc<Surface> {
        self.geometry[&id].surface()
    }

    /// In the object's own coordinates. `None` for a surface.
    pub fn drawing(&self, id: ObjectId) -> Option<&Arc<Drawing>> {
        self.geometry[&id].drawing()
    }

    /// In world coordinates.
    pub fn bounds(&self, id: ObjectId) -> Bounds {
        match &self.geometry[&id] {
            Geometry::Surface(surface) => surface.bounds(&self.object(id).pose),
            Geometry::Drawing(drawing) => drawing_bounds(drawing, &self.object(id).pose),
        }
    }

    pub fn placed(&self, id: ObjectId) -> Placed<'_> {
        self.surface(id).placed(self.object(id).pose)
    }

    /// The view in which pen points are meant.
    pub fn view(&self) -> View {
        self.view
    }

    pub fn find(&self, name: &Name) -> Result<ObjectId> {
        self.named(&name.0).map(|object| object.id).ok_or_else(|| {
            let names = self.objects().iter().map(|object| object.name.as_str());
            let hint = match suggestion(&name.0, names) {
                Some(near) => format!("did you mean `{}`?", name_text(near)),
                None if self.objects().is_empty() => "the document is empty".into(),
                None => "`list` shows the names".into(),
            };
            Error::refused(format!("there is no object named `{}`; {hint}", name_text(&name.0)))
        })
    }

    /// Each object once, in the order of first mention.
    pub(crate) fn find_all(&self, names: &[Name]) -> Result<Vec<ObjectId>> {
        let mut seen = BTreeSet::new();
        names.iter().filter(|name| seen.insert(&name.0)).map(|name| self.find(name)).collect()
    }

    /// The name that was asked for, if it is free. If none was, the first free one of `stem`, `stem2`, `stem3`...
    pub(crate) fn free_name(&self, wanted: &NewName, stem: &str) -> Result<String> {
        let Some(name) = &wanted.0 else {
            let taken: BTreeSet<&str> = self.objects().iter().map(|object| object.name.as_str()).collect();
            let stem: String = stem.chars().take(64).collect();
            let mut names = std::iter::once(stem.clone()).chain((2..).map(|number| format!("{stem}{number}")));
            return Ok(names.find(|name| !taken.contains(name.as_str())).unwrap_or_default());
        };
        check_name(name)?;
        if self.named(name).is_some() {
            let name = name_text(name);
            return Err(Error::refused(format!(
                "the name `{name}` is taken; choose another, or `delete {name}` first"
            )));
        }
        Ok(name.clone())
    }

    /// Adds a shown model object whose own coordinates are the world's. See [`Self::free_name`] for its name.
    pub(crate) fn add(&mut self, wanted: &NewName, stem: &str, surface: impl Into<Surface>) -> Result<ObjectId> {
        self.add_geometry(wanted, stem, surface.into().into())
    }

    pub(crate) fn add_geometry(&mut self, wanted: &NewName, stem: &str, geometry: Geometry) -> Result<ObjectId> {
        let (name, pose) = (self.free_name(wanted, stem)?, Pose::IDENTITY);
        let (id, shape) = (ObjectId(self.next_number()), ShapeStamp(self.next_number()));
        self.state.objects.push(Object { id, name, role: Role::Model, hidden: false, pose, shape, layer: None });
        self.swap_geometry(id, Some(geometry));
        Ok(id)
    }

    pub(crate) fn remove(&mut self, id: ObjectId) {
        self.state.objects.retain(|object| object.id != id);
        self.swap_geometry(id, None);
    }

    /// Gives an object other geometry, which `pose` places, and a new shape stamp.
    pub(crate) fn replace(&mut self, id: ObjectId, surface: impl Into<Surface>, pose: Pose) {
        self.object_mut(id).pose = pose;
        self.replace_geometry(id, surface.into().into());
    }

    pub(crate) fn replace_geometry(&mut self, id: ObjectId, geometry: Geometry) {
        assert_eq!(self.object(id).is_drawing(), geometry.drawing().is_some(), "an object keeps its kind");
        self.renew_shape(id);
        self.swap_geometry(id, Some(geometry));
    }

    pub(crate) fn object_mut(&mut self, id: ObjectId) -> &mut Object {
        let place = self.state.place_of(id).expect("the object is in the document");
        &mut self.state.objects[place]
    }

    pub(crate) fn set_pose(&mut self, id: ObjectId, pose: Pose) -> Result<()> {
        if self.object(id).is_drawing() {
            return self.pose_drawing(id, pose);
        }
        let local = self.surface(id).placed(Pose::IDENTITY).bounds;
        check_pose(&pose, local)?;
        check_size(&pose, local)?;
        self.object_mut(id).pose = pose;
        Ok(())
    }

    /// For cutting, selecting and erasing, after which what remains lies where it lay.
    pub(crate) fn surface_mut(&mut self, id: ObjectId) -> &mut Surface {
        let surface = self.geometry.get_mut(&id).expect("the object is in the document").surface_mut();
        self.borrowed.insert(id);
        surface
    }

    /// For edits that move or add surface. It renews the shape stamp.
    pub(crate) fn reshape(&mut self, id: ObjectId) -> &mut Surface {
        self.renew_shape(id);
        self.surface_mut(id)
    }

    /// [`Self::surface_mut`] for all of [`Self::shown_guides`] at once, in the same order.
    pub(crate) fn shown_guides_mut(&mut self) -> Vec<(Pose, &mut Surface)> {
        let objects = self.state.objects.iter().zip(self.geometry.values_mut());
        let guides = objects.filter(|(object, _)| object.is_shown_guide());
        let guides = guides.inspect(|(object, _)| _ = self.borrowed.insert(object.id));
        guides.map(|(object, geometry)| (object.pose, geometry.surface_mut())).collect()
    }

    /// A copy between commands, which shares all geometry.
    pub(crate) fn fork(&self) -> Self {
        let (state, geometry) = (self.state.clone(), self.geometry.clone());
        let (drawer, scene) = (self.drawer.clone(), self.scene.clone());
        Self { state, geometry, drawer, scene, view: self.view, last_number: self.last_number, ..Self::default() }
    }

    pub(crate) fn into_content(self) -> Content {
        Content { state: self.state, geometry: self.geometry.into_values().collect(), view: self.view }
    }

    /// Replaces everything.
    pub(crate) fn load(&mut self, Content { state, geometry, view }: Content) {
        // The former document stays for undo, which is too rare to keep its indices for.
        for former in self.geometry.values_mut() {
            if let Geometry::Surface(surface) = former {
                Arc::get_mut(surface).into_iter().for_each(Surface::shelve);
            }
        }
        take(&mut self.state.objects).into_iter().for_each(|object| self.swap_geometry(object.id, None));
        for (object, geometry) in state.objects.iter().zip(geometry) {
            self.last_number = self.last_number.max(object.id.0).max(object.shape.0);
            self.swap_geometry(object.id, Some(geometry));
        }
        self.last_number = self.last_number.max(state.crossings.last_stamp());
        (self.state, self.view) = (state, view);
    }

    fn renew_shape(&mut self, id: ObjectId) {
        self.object_mut(id).shape = ShapeStamp(self.next_number());
    }

    fn next_number(&mut self) -> u64 {
        self.last_number += 1;
        self.last_number
    }

    fn named(&self, name: &str) -> Option<&Object> {
        self.objects().iter().find(|object| object.name == name)
    }
}
