//! Spoken commands: a microphone in, [`News`] of what was said out.
//!
//! One thread listens and cuts the sound into utterances, and another recognises them. The window only tells the
//! [`Listener`] which phrases there are. Sound stays in memory, and only until it has been recognised.

mod ear;
mod listener;
mod microphone;
mod recogniser;
mod settings;
mod verdict;

use bevy::prelude::*;
use tracestitch_input::{AddPreferences, Step};

pub use listener::{Heard, Listener, News, Status};
pub use microphone::microphones;
pub use recogniser::{Phrasebook, Recogniser, Recognition};
pub use settings::{Listen, VoiceSettings};

pub struct VoicePlugin;

impl Plugin for VoicePlugin {
    fn build(&self, app: &mut App) {
        app.add_preferences::<VoiceSettings>()
            .init_resource::<Listener>()
            .add_message::<News>()
            .add_systems(Update, (settings::read_key, listener::listen).chain().in_set(Step::Devices));
    }
}
