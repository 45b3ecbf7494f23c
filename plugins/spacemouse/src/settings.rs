//! The `[spacemouse]`, `[gamepad]` and `[keys]` tables of the settings.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};
use tracestitch_devices::Response;
use tracestitch_input::{Bindings, PushToTalk, Source};
use tracestitch_preferences::{Section, within};

/// The settings of a device with six axes and buttons.
pub trait Controller: Section + Send + Sync + 'static {
    const SOURCE: Source;
    /// The buttons that do something unless the settings say otherwise.
    const DEFAULTS: &[(&str, &str)];
    const SPEED: RangeInclusive<f64> = 0.1..=5.0;
    const DEAD_ZONE: RangeInclusive<f64> = 0.0..=0.5;
    const CURVE: RangeInclusive<f64> = 1.0..=3.0;

    fn parts(&mut self) -> (&mut Response, &mut Bindings);
    fn text_of(&self, button: &str) -> &str;
}

macro_rules! controller {
    ($name:ident, $table:literal, $source:expr, dead_zone: $dead_zone:literal, $defaults:expr) => {
        #[derive(Clone, PartialEq, Serialize, Deserialize)]
        #[serde(default, deny_unknown_fields)]
        pub struct $name {
            pub response: Response,
            pub buttons: Bindings,
        }

        impl Default for $name {
            fn default() -> Self {
                let buttons = Self::DEFAULTS.iter().map(|&(button, text)| (button.into(), text.into())).collect();
                Self { response: Response { dead_zone: $dead_zone, ..Response::default() }, buttons }
            }
        }

        impl Controller for $name {
            const SOURCE: Source = $source;
            const DEFAULTS: &[(&str, &str)] = $defaults;

            fn parts(&mut self) -> (&mut Response, &mut Bindings) {
                (&mut self.response, &mut self.buttons)
            }

            fn text_of(&self, button: &str) -> &str {
                let default = || Self::DEFAULTS.iter().find(|pair| pair.0 == button).map_or("", |pair| pair.1);
                self.buttons.get(button).map_or_else(default, String::as_str)
            }
        }

        impl Section for $name {
            const NAME: &str = $table;

            fn check(&self) -> Result<(), String> {
                within("slide_speed", self.response.slide_speed, Self::SPEED)?;
                within("turn_speed", self.response.turn_speed, Self::SPEED)?;
                within("dead_zone", self.response.dead_zone, Self::DEAD_ZONE)?;
                within("curve", self.response.curve, Self::CURVE)
            }
        }
    };
}

// A model with two buttons has `menu` and `fit`, which spacenavd calls 1 and 2.
controller!(SpaceMouseSettings, "spacemouse", Source::SpaceMouse, dead_zone: 0.06, &[
    ("menu", "next target"), ("fit", "fit"), ("1", "next target"), ("2", "fit"), ("3", "scale down"), ("4", "scale up"),
    ("minus", "scale down"), ("plus", "scale up"), ("rotation", "lock rotation"), ("pan", "lock translation"),
    ("alt", "lock translation"), ("roll", "reset target"), ("esc", "cancel"), ("enter", "finish"),
    ("ctrl", PushToTalk::ACTION), ("top", "view top"), ("front", "view front"), ("right", "view right"),
    ("bottom", "view bottom"), ("back", "view back"), ("left", "view left"), ("iso", "view iso"),
]);

controller!(GamepadSettings, "gamepad", Source::Gamepad, dead_zone: 0.12, &[
    ("south", "next target"), ("east", "undo"), ("north", "scale up"), ("west", "scale down"),
    ("left stick", "lock translation"), ("right stick", "lock rotation"), ("start", "reset target"),
    ("select", PushToTalk::ACTION), ("up", "view top"), ("down", "view front"), ("right", "view right"), ("left", "fit"),
]);

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct KeySettings {
    pub speed: f64,
}

impl Default for KeySettings {
    fn default() -> Self {
        Self { speed: 1.0 }
    }
}

impl Section for KeySettings {
    const NAME: &str = "keys";

    fn check(&self) -> Result<(), String> {
        within("speed", self.speed, GamepadSettings::SPEED)
    }
}
