//! The `[pen]` table of the settings.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};
use tracestitch_devices::PressureCurve;
use tracestitch_preferences::{Section, within};

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct PenSettings {
    pub lower_button: String,
    pub upper_button: String,
    /// Clockwise from the top.
    pub pie: Vec<String>,
    /// Reads the tablet itself, for one whose driver tells the window system too little.
    pub raw_hid: bool,
    pub pressure: PressureCurve,
}

impl PenSettings {
    pub const BUTTONS: [&str; 2] = ["lower", "upper"];
    pub const LIGHTEST: RangeInclusive<f64> = 0.05..=1.0;
    pub const FULL_AT: RangeInclusive<f64> = 0.1..=1.0;
    pub const FIRMNESS: RangeInclusive<f64> = 0.25..=4.0;
}

impl Default for PenSettings {
    fn default() -> Self {
        let pie = ["orbit", "zoom", "fit", "finish", "search commands", "cancel", "undo", "pan"];
        Self {
            // Windows tells of only one button, so that one must lead to everything.
            lower_button: "pie menu".into(),
            upper_button: "orbit".into(),
            pie: pie.map(String::from).into(),
            raw_hid: false,
            pressure: PressureCurve::default(),
        }
    }
}

impl Section for PenSettings {
    const NAME: &str = "pen";

    fn check(&self) -> Result<(), String> {
        within("lightest", self.pressure.lightest, Self::LIGHTEST)?;
        within("full_at", self.pressure.full_at, Self::FULL_AT)?;
        within("firmness", self.pressure.firmness, Self::FIRMNESS)?;
        (2..=12).contains(&self.pie.len()).then_some(()).ok_or("`pie` must have from 2 to 12 entries".into())
    }
}
