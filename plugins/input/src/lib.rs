//! Device-neutral messages, and the order in which a frame handles them.
//!
//! A device writes [`PointerSample`]s and knows nothing else of the program. The mouse, which is also
//! how a pen without a driver of its own arrives, is the one device that lives here.

mod mouse;
mod pacing;

use bevy::math::DVec2;
use bevy::prelude::*;

pub use pacing::Typing;

pub struct InputPlugin;

impl Plugin for InputPlugin {
    fn build(&self, app: &mut App) {
        app.add_message::<PointerSample>()
            .add_message::<Feedback>()
            .init_resource::<Typing>()
            .configure_sets(Update, (Step::Devices, Step::Camera, Step::Tools, Step::Commands, Step::Picture).chain())
            .add_systems(PreUpdate, pacing::pace_events.before(bevy::input::InputSystems))
            .add_systems(Update, mouse::read_mouse.in_set(Step::Devices));
    }
}

/// The parts of a frame's `Update`, in order. The panels are drawn after all of them.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    Devices,
    Camera,
    Tools,
    Commands,
    Picture,
}

/// One report of a mouse or a pen. None is dropped, however slow the frames are.
#[derive(Message, Clone, Copy, Debug, PartialEq)]
pub struct PointerSample {
    /// In logical pixels from the window's top left corner.
    pub position: DVec2,
    pub change: PointerChange,
    pub held: Held,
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
