//! What the window needs to know of the session, also while that is away at work.

use std::path::PathBuf;
use std::sync::Arc;

use tracestitch_curve::Drawing;
use tracestitch_mesh::{Bounds, Pose};
use tracestitch_model::{Declaration, Document, Layout, Object, ObjectId, Role, Session};

#[derive(Clone, Default)]
pub struct Summary {
    /// Oldest first.
    pub items: Vec<Item>,
    /// The sketch plane is the XY plane of this pose.
    pub plane: Pose,
    pub layout: Layout,
    pub path: Option<PathBuf>,
    pub next_undo: Option<&'static str>,
    pub next_redo: Option<&'static str>,
    pub epoch: Epoch,
    pub revision: usize,
    pub(crate) differs_from_file: bool,
    /// The commands that do not apply, each with the reason.
    pub(crate) refusals: Vec<(&'static str, &'static str)>,
}

/// Tells one open document from another, as [`Session::epoch`] does. It also changes when the start scene gives way.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Epoch {
    is_start_scene: bool,
    of_session: usize,
}

/// An object and its size figures.
#[derive(Clone)]
pub struct Item {
    pub object: Object,
    /// `None` for a surface.
    pub drawing: Option<Arc<Drawing>>,
    pub triangles: usize,
    pub selected: usize,
    /// What a drag that is not yet a command has done to the object, in world coordinates.
    pub dragged: Pose,
    bounds: Bounds,
}

impl Item {
    /// Where the object is shown.
    pub fn pose(&self) -> Pose {
        self.dragged * self.object.pose
    }

    pub fn bounds(&self) -> Bounds {
        self.bounds.posed(&self.dragged)
    }
}

impl Summary {
    pub(crate) fn of(session: &Session, is_start_scene: bool, before: &Self) -> Self {
        let (document, epoch) = (session.document(), Epoch { is_start_scene, of_session: session.epoch() });
        let shown = if epoch == before.epoch { before.showing(document) } else { Self::default().showing(document) };
        Self {
            path: session.path().map(PathBuf::from),
            next_undo: session.next_undo(),
            next_redo: session.next_redo(),
            epoch,
            revision: session.revision(),
            differs_from_file: session.has_unsaved_changes(),
            refusals: Declaration::all().filter_map(|each| Some((each.name, each.applies(session).err()?))).collect(),
            ..shown
        }
    }

    /// With the objects of a later state of the same document. Also builds their spatial indices.
    pub(crate) fn showing(&self, document: &Document) -> Self {
        let item = |object: &Object| {
            let surface = document.surface(object.id);
            surface.prepare();
            let triangles = surface.face_count();
            let same = |old: &&Item| {
                (old.object.shape, old.object.pose, old.triangles) == (object.shape, object.pose, triangles)
            };
            Item {
                object: object.clone(),
                drawing: document.drawing(object.id).cloned(),
                triangles,
                selected: surface.selected_count(),
                dragged: Pose::IDENTITY,
                bounds: self.item(object.id).filter(same).map_or_else(|| document.bounds(object.id), |old| old.bounds),
            }
        };
        let (items, layout) = (document.objects().iter().map(item).collect(), document.layout().clone());
        Self { items, plane: layout.plane.0, layout, ..self.clone() }
    }

    pub fn item(&self, id: ObjectId) -> Option<&Item> {
        self.items.binary_search_by_key(&id, |item| item.object.id).ok().map(|place| &self.items[place])
    }

    pub fn shown(&self) -> impl Iterator<Item = &Item> + Clone {
        self.items.iter().filter(|item| self.layout.shows(&item.object))
    }

    /// The shown drawings.
    pub fn drawings(&self) -> impl Iterator<Item = (&Item, &Arc<Drawing>)> + Clone {
        self.shown().filter_map(|item| Some((item, item.drawing.as_ref()?)))
    }

    pub fn shown_guides(&self) -> impl Iterator<Item = &Item> + Clone {
        self.items.iter().filter(|item| item.object.is_shown_guide())
    }

    /// The shown surfaces, in the order in which coincident ones cover each other: objects over guides, and newer ones
    /// over older ones.
    pub fn top_first(&self) -> Vec<&Item> {
        let mut items: Vec<&Item> =
            self.items.iter().rev().filter(|item| !item.object.hidden && item.drawing.is_none()).collect();
        items.sort_by_key(|item| item.object.is_shown_guide());
        items
    }

    /// Of all that is shown.
    pub fn bounds(&self) -> Bounds {
        self.shown().map(Item::bounds).fold(Bounds::EMPTY, Bounds::union)
    }

    /// The drawing whose curves have changed, if there is just one and it is no guide.
    pub(crate) fn drawn_on_since(&self, before: &Self) -> Option<ObjectId> {
        let drawn = self.drawings().map(|(item, _)| &item.object).filter(|object| object.role != Role::Guide);
        let mut changed = drawn.filter(|new| before.item(new.id).is_some_and(|old| old.object.shape != new.shape));
        changed.next().filter(|_| changed.next().is_none()).map(|object| object.id)
    }

    /// A name for a new object.
    pub fn free_name(&self, stem: &str) -> String {
        free_name(self.items.iter().map(|item| &item.object), stem)
    }

    /// How many triangles are selected.
    pub fn selected(&self) -> usize {
        self.items.iter().map(|item| item.selected).sum()
    }
}

/// The window names an object before it is made, so that making it a guide can be part of the same undo step.
pub(crate) fn free_name<'a>(objects: impl Iterator<Item = &'a Object> + Clone, stem: &str) -> String {
    let stem: String = stem.chars().take(64).map(|c| if c.is_alphanumeric() || c == '-' { c } else { '_' }).collect();
    let mut names = std::iter::once(stem.clone()).chain((2..).map(|number| format!("{stem}{number}")));
    names.find(|name| objects.clone().all(|object| object.name != *name)).unwrap_or_default()
}
