//! Groups of drawings that are hidden, locked or left out of snapping together.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::Layout;
use crate::document::State;
use crate::language::name_text;
use crate::object::check_name;
use crate::{Document, Error, Object, Result};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct LayerId(pub(crate) u32);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Layer {
    pub id: LayerId,
    pub name: String,
    pub hidden: bool,
    /// Its drawings cannot be changed, moved or deleted, and it takes no new ones.
    pub locked: bool,
    /// Whether its drawings attract the pen and the guides.
    pub snaps: bool,
}

impl Layer {
    pub(crate) fn new(id: LayerId, name: String) -> Self {
        Self { id, name, hidden: false, locked: false, snaps: true }
    }
}

impl Layout {
    pub fn layer(&self, id: LayerId) -> Option<&Layer> {
        self.layers.iter().find(|layer| layer.id == id)
    }

    /// A surface is on no layer.
    fn layer_of(&self, object: &Object) -> Option<&Layer> {
        self.layer(object.layer?)
    }

    /// Whether neither the object nor its layer is hidden.
    pub fn shows(&self, object: &Object) -> bool {
        !object.hidden && self.layer_of(object).is_none_or(|layer| !layer.hidden)
    }

    pub fn locks(&self, object: &Object) -> bool {
        self.layer_of(object).is_some_and(|layer| layer.locked)
    }

    /// Whether the object is a shown drawing on a layer that snaps.
    pub(crate) fn snaps_to(&self, object: &Object) -> bool {
        !object.hidden && self.layer_of(object).is_some_and(|layer| layer.snaps && !layer.hidden)
    }
}

impl Document {
    /// Fails a command that added, changed, moved or removed a drawing on a layer that was locked and still is.
    pub(crate) fn enforce_locks(&self, before: &State) -> Result<()> {
        if !before.layout.layers.iter().any(|layer| layer.locked) {
            return Ok(());
        }
        let stance = |object: &Object| (object.shape, object.pose, object.layer);
        let differs = |object: &&Object, others: &State| others.object(object.id).map(stance) != Some(stance(object));
        let old = before.objects.iter().filter(|object| differs(object, &self.state));
        let new = self.objects().iter().filter(|object| differs(object, before));
        let Some(object) = old.chain(new).find(|object| before.layout.locks(object) && self.layout().locks(object))
        else {
            return Ok(());
        };
        let layer = name_text(self.layout().layer_of(object).map_or("", |layer| &layer.name));
        Err(Error::refused(format!("the layer `{layer}` is locked; `layer unlock {layer}` first")))
    }

    /// Says so if a drawing that a command added or showed cannot be seen.
    pub(crate) fn hidden_by_layer(&self, before: &State) -> Option<String> {
        self.layout().layers.iter().find(|layer| layer.hidden)?;
        let appeared = |object: &&Object| !object.hidden && before.object(object.id).is_none_or(|old| old.hidden);
        let mut layers = self.objects().iter().filter(appeared).filter_map(|object| self.layout().layer_of(object));
        let layer = name_text(&layers.find(|layer| layer.hidden)?.name);
        Some(format!("it is on the hidden layer `{layer}`; `layer show {layer}` shows it"))
    }

    pub(super) fn check_layers(&self) -> Result<(), String> {
        let (layout, mut names) = (self.layout(), BTreeSet::new());
        let used = self.objects().iter().filter_map(|object| object.layer).chain([layout.current_layer]);
        let ids: BTreeSet<LayerId> = layout.layers.iter().map(|layer| layer.id).collect();
        let sound = layout.layers.is_sorted_by(|a, b| a.id < b.id)
            && layout.layers.iter().all(|layer| check_name(&layer.name).is_ok() && names.insert(&layer.name))
            && ids.last().is_some_and(|last| last.0 <= u32::MAX / 2)
            && used.into_iter().all(|id| ids.contains(&id));
        if sound { Ok(()) } else { Err("its list of layers is inconsistent".into()) }
    }
}
