//! Making, choosing and switching layers.

use serde_json::json;

use super::needs;
use crate::language::{Name, commands, name_text, suggestion};
use crate::object::check_name;
use crate::outcome::counted;
use crate::{Document, Error, Layer, LayerId, Outcome, Result};

const MOST_LAYERS: usize = 256;

commands! {
    /// Adds a layer, on which new drawings then go.
    "layer new" in Layout, say ["(new|another) layer [[called|named] {layer}]"];
    pub struct LayerNew {
        /// Name
        layer: Option<String>,
    }

    /// Chooses the layer on which new drawings go, and shows it.
    "layer use" in Layout, say ["(use|switch to) [the] layer {layer}"];
    pub struct LayerUse {
        /// Layer
        layer: String,
    }

    /// Moves drawings to a layer.
    "layer put" in Layout, if needs::drawing, say ["put {drawings} on [the] layer {layer}"];
    pub struct LayerPut {
        /// Drawings
        drawings: Vec<Name>,
        /// Layer
        "on" layer: String,
    }

    /// Hides a layer's drawings.
    "layer hide" in Layout, say ["hide [the] layer {layer}"];
    pub struct LayerHide {
        /// Layer
        layer: String,
    }

    /// Shows a hidden layer.
    "layer show" in Layout, say ["show [the] layer {layer}"];
    pub struct LayerShow {
        /// Layer
        layer: String,
    }

    /// Protects a layer's drawings from every change. They still attract the pen.
    "layer lock" in Layout, say ["protect [the] layer {layer}"];
    pub struct LayerLock {
        /// Layer
        layer: String,
    }

    /// Lets a layer's drawings be changed again.
    "layer unlock" in Layout, say ["unlock [the] layer {layer}"];
    pub struct LayerUnlock {
        /// Layer
        layer: String,
    }

    /// Lets a layer's drawings attract the pen and the guides.
    "layer snap" in Layout, say ["snap to [the] layer {layer}"];
    pub struct LayerSnap {
        /// Layer
        layer: String,
    }

    /// Makes the pen, the guides and new pieces ignore a layer's drawings.
    "layer unsnap" in Layout, say ["ignore [the] layer {layer}"];
    pub struct LayerUnsnap {
        /// Layer
        layer: String,
    }

    /// Gives a layer another name.
    "layer rename" in Layout, say ["rename [the] layer {layer} (as|to) {name}"];
    pub struct LayerRename {
        /// Layer
        layer: String,
        /// New name
        "as" name: String,
    }

    /// Removes a layer. Its drawings go to the first of the others.
    "layer delete" in Layout, say ["(delete|remove) [the] layer {layer}"];
    pub struct LayerDelete {
        /// Layer
        layer: String,
    }

    /// Lists the layers.
    "layer list" in Inspect, say ["list [the] layers"];
    pub struct LayerList {}
}

macro_rules! switches {
    ($($command:ident: $field:ident = $value:literal, $done:literal;)*) => {$(
        impl $command {
            fn run(self, document: &mut Document) -> Result<Outcome> {
                find(document, &self.layer)?.$field = $value;
                Ok(report($done, &self.layer))
            }
        }
    )*};
}

switches! {
    LayerHide: hidden = true, "Hid";
    LayerShow: hidden = false, "Showing";
    LayerLock: locked = true, "Locked";
    LayerUnlock: locked = false, "Unlocked";
    LayerSnap: snaps = true, "Snapping to";
    LayerUnsnap: snaps = false, "No longer snapping to";
}

impl LayerNew {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let layers = &document.layout().layers;
        if layers.len() >= MOST_LAYERS {
            return Err(Error::refused(format!(
                "a document has at most {MOST_LAYERS} layers; `layer delete` one first"
            )));
        }
        let mut numbered = (layers.len() + 1..).map(|number| format!("layer{number}"));
        let name = self.layer.or_else(|| numbered.find(|name| check_free(document, name).is_ok())).unwrap_or_default();
        check_free(document, &name)?;
        let id = LayerId(layers.last().map_or(0, |last| last.id.0 + 1));
        document.state.layout.layers.push(Layer::new(id, name.clone()));
        document.state.layout.current_layer = id;
        Ok(report("Drawing on the new", &name))
    }
}

impl LayerUse {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let layer = find(document, &self.layer)?;
        layer.hidden = false;
        document.state.layout.current_layer = layer.id;
        Ok(report("Drawing on", &self.layer))
    }
}

impl LayerPut {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let layer = find(document, &self.layer)?.id;
        for name in &self.drawings {
            let (id, _) = document.find_drawing(name)?;
            document.object_mut(id).layer = Some(layer);
        }
        Ok(report(&format!("Put {} on", counted(self.drawings.len(), "drawing")), &self.layer))
    }
}

impl LayerRename {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        if self.name != self.layer {
            check_free(document, &self.name)?;
        }
        find(document, &self.layer)?.name.clone_from(&self.name);
        Ok(report(&format!("{} is now", self.layer), &self.name))
    }
}

impl LayerDelete {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let Layer { id, locked, .. } = *find(document, &self.layer)?;
        let (name, state) = (name_text(&self.layer), &mut document.state);
        if locked {
            return Err(Error::refused(format!("the layer `{name}` is locked; `layer unlock {name}` first")));
        }
        state.layout.layers.retain(|layer| layer.id != id);
        let heir = state
            .layout
            .layers
            .first()
            .ok_or_else(|| Error::refused("the last layer stays; `layer new` adds another"))?
            .id;
        let users = state.objects.iter_mut().filter_map(|object| object.layer.as_mut());
        users.chain([&mut state.layout.current_layer]).filter(|layer| **layer == id).for_each(|layer| *layer = heir);
        Ok(report("Deleted", &self.layer))
    }
}

impl LayerList {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let describe = |layer: &Layer| {
            let Layer { id, name, hidden, locked, snaps } = layer;
            let drawings = document.objects().iter().filter(|object| object.layer == Some(*id)).count();
            let current = *id == document.layout().current_layer;
            let marks =
                [(current, ", current"), (*hidden, ", hidden"), (*locked, ", locked"), (!snaps, ", no snapping")];
            let marks: String = marks.into_iter().filter_map(|(holds, mark)| holds.then_some(mark)).collect();
            let fields = json!({
                "name": name, "drawings": drawings, "current": current, "hidden": hidden, "locked": locked, "snaps": snaps,
            });
            (format!("{}: {}{marks}", name_text(name), counted(drawings, "drawing")), fields)
        };
        let (lines, fields): (Vec<_>, Vec<_>) = document.layout().layers.iter().map(describe).unzip();
        Ok(Outcome::new(lines.join("\n")).with("layers", fields))
    }
}

fn report(done: &str, layer: &str) -> Outcome {
    Outcome::new(format!("{done} layer {layer}.")).with("layer", layer)
}

fn find<'a>(document: &'a mut Document, name: &str) -> Result<&'a mut Layer> {
    let layers = &mut document.state.layout.layers;
    let place = layers.iter().position(|layer| layer.name == name).ok_or_else(|| {
        let near = suggestion(name, layers.iter().map(|layer| layer.name.as_str()));
        let hint =
            near.map_or("`layer list` shows the names".into(), |near| format!("did you mean `{}`?", name_text(near)));
        Error::refused(format!("there is no layer named `{}`; {hint}", name_text(name)))
    })?;
    Ok(&mut layers[place])
}

fn check_free(document: &Document, name: &str) -> Result<()> {
    check_name(name)?;
    if document.layout().layers.iter().any(|layer| layer.name == name) {
        return Err(Error::refused(format!("there is a layer `{}` already; choose another name", name_text(name))));
    }
    Ok(())
}
