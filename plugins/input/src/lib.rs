//! Device-neutral messages, and the order in which a frame handles them.
//!
//! A device writes [`PenInput`], [`Motion`] or an [`Order`], and knows nothing else of the program. The mouse and the
//! pen become [`PointerSample`]s. What pens and 3D mice share lives here too: the [`Wire`] and the watch on HID.

mod buttons;
mod controls;
mod floor;
mod hid;
mod log;
mod mouse;
mod orders;
mod pacing;
mod preferences;
mod soft_keys;
mod stylus;
mod wake;
mod wire;

use std::time::Instant;

use bevy::math::{DVec2, DVec3};
use bevy::prelude::*;
use serde::{Deserialize, Serialize};
use tracestitch_preferences::Section;

use crate::pacing::Backlog;

pub use buttons::{Bindings, Buttons, Down};
pub use controls::{Control, Drag, Target};
pub use floor::Floor;
pub use hid::{FoundHid, HidWatch};
pub use log::append_to_log;
pub use orders::{Admitted, Order, PushToTalk, Source};
pub use pacing::Typing;
pub use preferences::{AddPreferences, Preferences, Preferred};
pub use soft_keys::SoftKeys;
pub use stylus::PenInput;
pub use wake::Waker;
pub use wire::{Feed, Link, Reported, Wire};

pub struct InputPlugin;

impl Plugin for InputPlugin {
    fn build(&self, app: &mut App) {
        app.add_message::<PointerSample>()
            .add_message::<Feedback>()
            .add_message::<Motion>()
            .add_message::<Order>()
            .add_message::<Control>()
            .add_message::<PenInput>()
            .add_message::<Reported>()
            .add_message::<pacing::Paced>()
            .init_resource::<Typing>()
            .init_resource::<Admitted>()
            .init_resource::<PushToTalk>()
            .init_resource::<Floor>()
            .init_resource::<Preferences>()
            .init_resource::<Waker>()
            .init_resource::<Wire>()
            .init_resource::<Backlog>()
            .init_resource::<SoftKeys>()
            .init_resource::<Down>()
            .add_preferences::<Habits>()
            .add_systems(Startup, preferences::report_fault)
            .configure_sets(
                Update,
                (Step::Devices, Step::Steering, Step::Camera, Step::Tools, Step::Commands, Step::Picture).chain(),
            )
            .add_systems(PreUpdate, wire::decode.before(ReadPens))
            .add_systems(
                PreUpdate,
                (pacing::gather_events, pacing::pace_events).chain().after(ReadPens).before(bevy::input::InputSystems),
            )
            .add_systems(Update, mouse::read_mouse.in_set(Step::Devices));
    }
}

/// The parts of a frame's `Update`, in order. The panels are drawn after all of them.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    Devices,
    /// The other hand moves things before the pen is told what lies under it.
    Steering,
    Camera,
    Tools,
    Commands,
    Picture,
}

/// In `PreUpdate`: where [`PenInput`] is written, so that it reaches this frame's panels and tools.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ReadPens;

/// The settings that are about no one device.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Habits {
    pub left_handed: bool,
    pub log_commands: bool,
}

impl Section for Habits {
    const NAME: &str = "general";
}

/// One report of a mouse or a pen. None is dropped, however slow the frames are.
#[derive(Message, Clone, Copy, Debug, PartialEq)]
pub struct PointerSample {
    /// In logical pixels from the window's top left corner.
    pub position: DVec2,
    pub change: PointerChange,
    pub held: Held,
    pub time: Instant,
    /// `None` for a mouse.
    pub stylus: Option<Stylus>,
}

/// What a pen tells beyond its place.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stylus {
    /// From 0 to 1.
    pub pressure: f64,
    /// In degrees from upright, to the right and toward the user.
    pub tilt: DVec2,
    pub eraser: bool,
    /// The part of the brush's radius that the pressure stands for.
    pub width: f64,
    pub barrel: [bool; 2],
    /// What a barrel button that is down makes of a drag.
    pub drag: Option<Drag>,
}

/// How far the other hand has pushed and twisted since the last frame, in seconds at full deflection.
///
/// X is to the right, Y up and Z toward the viewer. Turns are about those axes, counter-clockwise.
#[derive(Message, Clone, Copy, Debug, PartialEq)]
pub struct Motion {
    pub slide: DVec3,
    pub turn: DVec3,
    pub source: Source,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PointerChange {
    Moved,
    Pressed(PointerButton),
    Released(PointerButton),
    /// In notches of a wheel; positive is away from the user.
    Scrolled(f64),
    Left,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PointerButton {
    /// The left button, or a pen's tip.
    Primary,
    Secondary,
    Middle,
}

/// The keys that change what the pointer does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Held {
    pub shift: bool,
    pub control: bool,
    pub alt: bool,
    pub space: bool,
}

/// Something to tell the user.
#[derive(Message, Clone, Debug, PartialEq)]
pub struct Feedback {
    pub tone: Tone,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    /// A command, as a script would have it.
    Echo,
    Result,
    Warning,
    Error,
}

impl Feedback {
    pub fn new(tone: Tone, text: impl Into<String>) -> Self {
        Self { tone, text: text.into() }
    }
}
