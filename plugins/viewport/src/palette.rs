//! The colours of the picture. The panels use the same ones to explain it.
//!
//! No two things differ by hue alone: guides are dotted, the selection is striped, intersection curves are dashed,
//! traces are light in a dark casing and borders are dark.

use std::sync::atomic::{AtomicBool, Ordering};

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Theme {
    #[default]
    Dark,
    Light,
}

/// Everything that paints needs the theme, and a process has one window.
static IS_LIGHT: AtomicBool = AtomicBool::new(false);

impl Theme {
    pub fn current() -> Self {
        if IS_LIGHT.load(Ordering::Relaxed) { Self::Light } else { Self::Dark }
    }

    pub fn make_current(self) {
        IS_LIGHT.store(self == Self::Light, Ordering::Relaxed);
    }

    pub fn either<T>(self, dark: T, light: T) -> T {
        if self == Self::Dark { dark } else { light }
    }
}

/// In sRGB, as the dark theme has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rgb(pub u8, pub u8, pub u8);

pub const GUIDE: Rgb = Rgb(132, 164, 200);
pub const GUIDE_BACK: Rgb = Rgb(84, 84, 124);
/// The rim of a guide curve, and the band behind it.
pub const ACRYLIC: Rgb = Rgb(150, 206, 255);
pub const ACRYLIC_BAND: Rgb = Rgb(58, 88, 124);
pub const FAINT: Rgb = Rgb(140, 146, 158);
pub const COMB: Rgb = Rgb(196, 150, 255);
pub const OBJECT: Rgb = Rgb(236, 228, 214);
pub const OBJECT_BACK: Rgb = Rgb(158, 116, 110);
pub const SELECTION: Rgb = Rgb(255, 170, 52);
pub const LIVE: Rgb = Rgb(255, 228, 84);
pub const SUBTRACT: Rgb = Rgb(58, 50, 110);
pub const TRACE: Rgb = Rgb(255, 255, 255);
pub const BORDER: Rgb = Rgb(16, 18, 24);
pub const CROSSING: Rgb = Rgb(72, 240, 214);
pub const PROBLEM: Rgb = Rgb(255, 72, 120);
pub const CASING: Rgb = Rgb(14, 16, 22);
pub const GROUND: Rgb = Rgb(33, 36, 43);
/// X, Y and Z.
pub const AXES: [Rgb; 3] = [Rgb(244, 112, 96), Rgb(126, 206, 120), Rgb(98, 164, 255)];

/// The top and the bottom of the backdrop.
pub(crate) fn backdrop() -> [Rgb; 2] {
    Theme::current().either([Rgb(58, 63, 73), GROUND], [Rgb(236, 239, 244), GROUND.as_ink()])
}

impl Rgb {
    /// For a line or a mark. The light theme keeps its hue and turns its lightness over, so that it still stands out.
    pub fn as_ink(self) -> Self {
        let Self(red, green, blue) = self;
        let (least, most) = (red.min(green).min(blue), red.max(green).max(blue));
        let turned = |channel: u8| channel - least + (u8::MAX - most);
        let turned = [red, green, blue].map(|channel| f32::from(turned(channel)));
        // Green stays bright all the same, and would be lost on the light ground.
        let luma = 0.3 * turned[0] + 0.59 * turned[1] + 0.11 * turned[2];
        let dimming = if green == most && most > 200 { (112.0 / luma).min(1.0) } else { 1.0 };
        let [red, green, blue] = turned.map(|channel| (channel * dimming) as u8);
        Theme::current().either(self, Self(red, green, blue))
    }

    pub(crate) fn linear(self, alpha: f32) -> bevy::math::Vec4 {
        use bevy::color::{Color, ColorToComponents};
        Color::srgb_u8(self.0, self.1, self.2).to_linear().to_vec3().extend(alpha)
    }
}
