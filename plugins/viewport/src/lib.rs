//! The camera and the picture of the document.
//!
//! Pointer samples over the canvas either move the [`Lens`] or go on to the tools through [`Pen`]. Each object is an
//! entity with a child for each part of each chunk of its surface, and only chunks that changed are built again.
//! Bevy's own camera never moves: everything is placed in its space by the lens, in `f64`.

mod ahead;
mod backdrop;
mod crossings;
mod drawings;
mod lens;
mod lines;
mod looks;
mod materials;
mod navigation;
mod objects;
mod overlay;
mod paper;
mod stage;
mod stereo;
mod tessellate;

pub mod palette;

use bevy::prelude::*;
use tracestitch_input::Step;

pub use crossings::Crossings;
pub use lens::{Lens, Side, Upright, round_length};
pub use navigation::{Covered, Pen, PenPhase, PenSample};
pub use objects::Traces;
pub use overlay::{Mark, Overlay, Swath};
pub use paper::{Paper, Spot};
pub use stereo::EyePictures;

pub struct ViewportPlugin;

impl Plugin for ViewportPlugin {
    fn build(&self, app: &mut App) {
        app.add_plugins((materials::plugin, stage::plugin))
            .init_resource::<Lens>()
            .init_resource::<Display>()
            .init_resource::<Covered>()
            .init_resource::<Pen>()
            .init_resource::<Overlay>()
            .init_resource::<Crossings>()
            .init_resource::<Traces>()
            .init_resource::<EyePictures>()
            .init_resource::<lines::Inks>()
            .init_resource::<ahead::Ahead>()
            .add_systems(Startup, (backdrop::spawn, ahead::start))
            .add_systems(Update, (overlay::clear, navigation::navigate).in_set(Step::Camera))
            .add_systems(
                Update,
                (
                    navigation::reframe,
                    objects::mirror_document,
                    objects::rebuild_chunks,
                    objects::measure_traces,
                    drawings::mirror_drawings,
                    looks::dress_objects,
                    crossings::follow_guides,
                    lines::show_crossings,
                    lines::show_places,
                    lines::mix_inks,
                    backdrop::follow_lens,
                    stereo::open_eyes,
                )
                    .chain()
                    .in_set(Step::Picture),
            );
    }
}

/// What is drawn, and how.
#[derive(Resource, Clone, Copy, PartialEq)]
pub struct Display {
    pub shading: Shading,
    pub grid: bool,
    pub traces: bool,
    pub borders: bool,
    pub crossings: bool,
    /// Whether the chosen drawings show their curvature.
    pub comb: bool,
    /// Whether surfaces mirror a striped room.
    pub zebra: bool,
    pub stereo: Stereo,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stereo {
    Off,
    SideBySide,
    /// For glasses with a red left eye and a cyan right one.
    Anaglyph,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shading {
    Shaded,
    Wireframe,
    Transparent,
}

impl Default for Display {
    fn default() -> Self {
        Self {
            shading: Shading::Shaded,
            grid: true,
            traces: true,
            borders: true,
            crossings: true,
            comb: false,
            zebra: false,
            stereo: Stereo::Off,
        }
    }
}
