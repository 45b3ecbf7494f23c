//! The `[voice]` table of the settings file.

use std::collections::BTreeMap;
use std::path::PathBuf;

use bevy::prelude::*;
use bevy::reflect::enums::DynamicEnum;
use serde::{Deserialize, Serialize};
use tracestitch_input::{Preferred, PushToTalk, Source, Typing};
use tracestitch_model::Unit;
use tracestitch_model::spoken::Grammar;
use tracestitch_preferences::Section;

const MOST_PHRASES: usize = 1000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Listen {
    #[default]
    Off,
    PushToTalk,
    Always,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct VoiceSettings {
    pub listen: Listen,
    /// For push-to-talk.
    pub key: String,
    /// By name. Without one, the system's default is used.
    pub microphone: Option<String>,
    /// A folder with Whisper's files. Without one, they are downloaded.
    pub model: Option<PathBuf>,
    /// The microphone cannot hear the program, and so may listen while that speaks.
    pub headphones: bool,
    /// Patterns, and the orders that they stand for.
    pub phrases: BTreeMap<String, String>,
}

impl Default for VoiceSettings {
    fn default() -> Self {
        let (listen, microphone, model, headphones, phrases) = Default::default();
        Self { listen, key: "F4".into(), microphone, model, headphones, phrases }
    }
}

impl VoiceSettings {
    fn key_code(&self) -> Option<KeyCode> {
        // Reflection panics on a name that is no variant.
        let bevy::reflect::TypeInfo::Enum(keys) = <KeyCode as bevy::reflect::Typed>::type_info() else { return None };
        keys.contains_variant(&self.key).then(|| KeyCode::from_reflect(&DynamicEnum::new(&self.key, ())))?
    }
}

impl Section for VoiceSettings {
    const NAME: &'static str = "voice";

    fn check(&self) -> Result<(), String> {
        if self.key == "Unidentified" || self.key_code().is_none() {
            return Err(format!("`{}` is no key; try F4, Backquote, Pause or ControlRight", self.key));
        }
        if self.phrases.len() > MOST_PHRASES {
            return Err(format!("there are over {MOST_PHRASES} phrases"));
        }
        let mut grammar = Grammar::new([], Unit::default());
        self.phrases.iter().try_for_each(|(pattern, order)| grammar.add(pattern, order))
    }
}

pub(crate) fn read_key(
    (settings, keys, typing): (Res<Preferred<VoiceSettings>>, Res<ButtonInput<KeyCode>>, Res<Typing>),
    mut talk: ResMut<PushToTalk>,
) {
    let is_text = typing.0 && !settings.key.starts_with('F');
    talk.set(Source::Keyboard, !is_text && settings.key_code().is_some_and(|key| keys.pressed(key)));
}
