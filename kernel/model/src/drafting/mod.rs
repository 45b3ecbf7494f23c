//! Drawings in the document, and the desk that they lie on: sketch plane, layers and units.

mod drawings;
mod layers;
mod plane;
mod units;

use serde::{Deserialize, Serialize};

pub use layers::{Layer, LayerId};
pub use plane::SketchPlane;
pub use units::Unit;

pub(crate) use drawings::{drawing_bounds, report_drawing};

use crate::Document;

/// The settings that belong to a document's drawings as a whole.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Layout {
    pub plane: SketchPlane,
    pub unit: Unit,
    /// In the order of their ids, and never none.
    pub layers: Vec<Layer>,
    /// Where new drawings go.
    pub current_layer: LayerId,
}

impl Default for Layout {
    fn default() -> Self {
        let base = Layer::new(LayerId::default(), "base".into());
        Self { plane: SketchPlane::TOP, unit: Unit::default(), current_layer: base.id, layers: vec![base] }
    }
}

impl Document {
    pub fn layout(&self) -> &Layout {
        &self.state.layout
    }

    /// What is wrong with the layout of a document that was read from a file.
    pub(crate) fn check_layout(&self) -> Result<(), String> {
        self.check_layers()?;
        if self.layout().plane.is_sound() { Ok(()) } else { Err("its sketch plane is impossible".into()) }
    }
}
