//! The settings for how the window looks.

use serde::{Deserialize, Serialize};
use tracestitch_preferences::Section;
use tracestitch_viewport::palette::Theme;

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Appearance {
    pub theme: Theme,
    /// Whether the offer of the lesson was taken or turned down.
    pub lesson_offered: bool,
}

impl Section for Appearance {
    const NAME: &str = "appearance";
}
