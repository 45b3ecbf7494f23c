//! The HID reports of 3Dconnexion's 3D mice.

use crate::Signal;
use crate::descriptor::{DESKTOP, Layout, SLIDES, TURNS};

/// The count at full deflection.
const FULL: f64 = 350.0;

const LOGITECH: u16 = 0x046D;
const CONNEXION: u16 = 0x256F;

// The ids of reports.
/// The three slides, and on some models the three turns after them.
const MOTION: u8 = 1;
const ROTATION: u8 = 2;
const BUTTON_MASK: u8 = 3;
const BATTERY: u8 = 0x17;
const BUTTON_LIST: u8 = 0x1C;

/// By the bits of the button mask.
const BUTTONS: &[&str] = &[
    "menu",
    "fit",
    "top",
    "left",
    "right",
    "front",
    "bottom",
    "back",
    "roll",
    "roll back",
    "iso",
    "iso 2",
    "1",
    "2",
    "3",
    "4",
    "5",
    "6",
    "7",
    "8",
    "9",
    "10",
    "esc",
    "alt",
    "shift",
    "ctrl",
    "rotation",
    "pan",
    "dominant",
    "plus",
    "minus",
];
const EXPLORER_BUTTONS: &[&str] = &[
    "1", "2", "top", "left", "right", "front", "esc", "alt", "shift", "ctrl", "fit", "menu", "plus", "minus",
    "rotation",
];
const PILOT_BUTTONS: &[&str] = &[
    "1", "2", "3", "4", "5", "6", "top", "left", "right", "front", "esc", "alt", "shift", "ctrl", "fit", "menu",
    "plus", "minus", "dominant", "rotation",
];
const NUMBERED_BUTTONS: &[&str] = &["1", "2", "3", "4", "5", "6", "7", "8", "9", "10", "11", "12"];

/// Whether these are the ids of a known model. Others are found by their usage.
pub fn is_3d_mouse(vendor: u16, product: u16) -> bool {
    match vendor {
        LOGITECH => matches!(product, 0xC603 | 0xC605 | 0xC606 | 0xC621 | 0xC623 | 0xC625..=0xC629 | 0xC62B),
        CONNEXION => matches!(product, 0xC62E..=0xC63A | 0xC652 | 0xC65A | 0xC65C),
        _ => false,
    }
}

/// Of full deflection, from -1 to 1.
pub(crate) fn fractions(counts: [i32; 6]) -> [f64; 6] {
    counts.map(|count| (f64::from(count) / FULL).clamp(-1.0, 1.0))
}

/// The device counts X to the right, Y toward the user and Z down.
pub(crate) fn deflection(counts: [i32; 6]) -> Signal {
    let [x, y, z, rx, ry, rz] = fractions(counts);
    Signal::Deflection { counts, axes: [x, 0.0 - z, y, rx, 0.0 - rz, ry] }
}

/// The buttons that are down, each by its bit.
pub(crate) struct Buttons {
    names: &'static [&'static str],
    held: Vec<u32>,
}

impl Buttons {
    pub fn named(names: &'static [&'static str]) -> Self {
        Self { names, held: Vec::new() }
    }

    pub fn of_model(vendor: u16, product: u16) -> Self {
        Self::named(match (vendor, product) {
            (LOGITECH, 0xC627) => EXPLORER_BUTTONS,
            (LOGITECH, 0xC625) => PILOT_BUTTONS,
            (LOGITECH, 0xC603..=0xC623) => NUMBERED_BUTTONS,
            _ => BUTTONS,
        })
    }

    pub fn held(&self) -> &[u32] {
        &self.held
    }

    /// Tells of each button that went up or down.
    pub fn hold(&mut self, mut now: Vec<u32>) -> Vec<Signal> {
        now.sort_unstable();
        now.dedup();
        let before = std::mem::replace(&mut self.held, now);
        let up = before.iter().filter(|bit| !self.held.contains(bit)).map(|&bit| (bit, false));
        let down = self.held.iter().filter(|bit| !before.contains(bit)).map(|&bit| (bit, true));
        up.chain(down).map(|(bit, down)| Signal::Button { name: self.name(bit), down }).collect()
    }

    pub fn hold_mask(&mut self, mask: u64) -> Vec<Signal> {
        self.hold((0..64).filter(|bit| mask >> bit & 1 == 1).collect())
    }

    fn name(&self, bit: u32) -> String {
        match (self.names.get(bit as usize), bit + 1) {
            (Some(name), _) => name,
            (_, 36) => "enter",
            (_, 37) => "delete",
            (_, 77) => "11",
            (_, 78) => "12",
            (_, id @ 103..=105) => return format!("v{}", id - 102),
            (_, 175) => "tab",
            (_, 176) => "space",
            (_, id) => return format!("button {id}"),
        }
        .into()
    }
}

pub(crate) struct Puck {
    /// Whether the motion report holds all six axes. Length alone would mistake a cut or a padded report.
    is_combined: Option<bool>,
    /// The length of the button mask's report, with its id.
    mask_bytes: usize,
    counts: [i32; 6],
    pub buttons: Buttons,
}

impl Puck {
    pub fn bare(buttons: Buttons) -> Self {
        Self { is_combined: None, mask_bytes: 3, counts: [0; 6], buttons }
    }

    /// `None` unless the descriptor has six axes in one of the two layouts.
    pub fn described(descriptor: &[u8], buttons: Buttons) -> Option<Self> {
        let layouts = Layout::all(descriptor);
        let report = |id| layouts.iter().find(|layout| layout.id == Some(id));
        let has = |id, usages: [u16; 3]| {
            report(id).is_some_and(|layout| usages.iter().all(|&usage| layout.slot(DESKTOP, usage).is_some()))
        };
        let is_combined = has(MOTION, TURNS);
        let mask_bytes = report(BUTTON_MASK).map_or(3, |layout| layout.bytes);
        (has(MOTION, SLIDES) && (is_combined || has(ROTATION, TURNS))).then(|| Self {
            is_combined: Some(is_combined),
            mask_bytes,
            ..Self::bare(buttons)
        })
    }

    /// Nothing for a report that is cut short or unknown.
    pub fn decode(&mut self, report: &[u8]) -> Vec<Signal> {
        let [id, data @ ..] = report else { return Vec::new() };
        let words = data.as_chunks::<2>().0.iter();
        let axes = match (*id, data.len(), self.is_combined) {
            (MOTION, 12.., None | Some(true)) => 0..6,
            (MOTION, 6, None) | (MOTION, 6.., Some(false)) => 0..3,
            (ROTATION, 6.., None | Some(false)) => 3..6,
            (BUTTON_MASK, ..) if report.len() >= self.mask_bytes => {
                return self.buttons.hold_mask(data.iter().take(8).rev().fold(0, |mask, &b| mask << 8 | u64::from(b)));
            }
            (BUTTON_LIST, 12.., _) => {
                let bits = words.take(6).filter_map(|&id| u32::from(u16::from_le_bytes(id)).checked_sub(1));
                return self.buttons.hold(bits.collect());
            }
            (BATTERY, 2.., _) => return vec![Signal::Battery(data[0].min(100))],
            _ => return Vec::new(),
        };
        if axes != (0..3) {
            self.is_combined = Some(axes.len() == 6);
        }
        self.counts[axes].iter_mut().zip(words).for_each(|(count, &word)| *count = i16::from_le_bytes(word).into());
        vec![deflection(self.counts)]
    }
}
