//! Drawings in the document, and the desk that they lie on: sketch plane, layers, units, grid, tags and drawer.

mod drawer;
mod drawings;
mod layers;
mod picking;
mod plane;
mod scene;
mod stitching;
mod tags;
mod units;

use serde::{Deserialize, Serialize};
use tracestitch_curve::{Affine, Grid, MAX_COORDINATE};
use tracestitch_mesh::primitives::on_circle;

pub use drawer::Drawer;
pub use layers::{Layer, LayerId};
pub use plane::SketchPlane;
pub use tags::{Reading, Tag};
pub use units::Unit;

pub(crate) use drawings::{drawing_bounds, measure_drawing, report_drawing};
pub(crate) use picking::{ANY_CURVE, Picked, Sheet};
pub(crate) use scene::SceneCache;
pub(crate) use stitching::{exact_stitching, loose_ends};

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
    /// In the coordinates of whichever plane is the sketch plane.
    pub grid: Option<Grid>,
    pub tags: Vec<Tag>,
}

impl Default for Layout {
    fn default() -> Self {
        let base = Layer::new(LayerId::default(), "base".into());
        Self {
            plane: SketchPlane::TOP,
            unit: Unit::default(),
            current_layer: base.id,
            layers: vec![base],
            grid: None,
            tags: Vec::new(),
        }
    }
}

impl Document {
    pub fn layout(&self) -> &Layout {
        &self.state.layout
    }

    pub fn drawer(&self) -> &Drawer {
        &self.drawer
    }

    /// What is wrong with the layout of a document that was read from a file.
    pub(crate) fn check_layout(&self) -> Result<(), String> {
        self.check_layers()?;
        let Layout { plane, grid, tags, .. } = self.layout();
        let sound = plane.is_sound()
            && grid.as_ref().is_none_or(grid_is_sound)
            && tags.len() <= Layout::MOST_TAGS
            && tags.iter().all(|tag| tag.0.is_sound());
        if sound { Ok(()) } else { Err("its sketch plane, grid or tags are impossible".into()) }
    }
}

pub(crate) fn grid_is_sound(grid: &Grid) -> bool {
    let (Grid::Cartesian { origin, spacing } | Grid::Polar { origin, spacing, .. }) = *grid;
    let spokes = 0.1f64.to_radians()..=180f64.to_radians();
    (MAX_COORDINATE.recip()..=MAX_COORDINATE).contains(&spacing)
        && origin.x.abs().max(origin.y.abs()) <= MAX_COORDINATE
        && !matches!(grid, Grid::Polar { angle, .. } if !spokes.contains(angle))
}

/// Anticlockwise about the origin. Quarter turns are exact.
pub(crate) fn rotation(degrees: f64) -> Affine {
    let [cos, sin] = on_circle(degrees, 360.0).to_array();
    Affine::new([cos, sin, -sin, cos, 0.0, 0.0])
}
