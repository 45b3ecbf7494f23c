//! The events of Linux's input layer, as evemu records them.

use crate::puck::{Buttons, deflection};
use crate::{PenReport, Range, Signal};

const SYNC: u16 = 0;
const KEY: u16 = 1;
const RELATIVE: u16 = 2;
const ABSOLUTE: u16 = 3;

const X: u16 = 0;
const Y: u16 = 1;
const PRESSURE: u16 = 0x18;
const TILT_X: u16 = 0x1A;
const TILT_Y: u16 = 0x1B;
const FINGER_X: u16 = 0x35;

const FIRST_BUTTON: u16 = 0x100;
const TOOL_PEN: u16 = 0x140;
const TOOL_RUBBER: u16 = 0x141;
const TOOL_AIRBRUSH: u16 = 0x144;
const TOUCH: u16 = 0x14A;
const STYLUS: u16 = 0x14B;
const STYLUS_2: u16 = 0x14C;

pub(crate) struct EvdevPen {
    axes: Vec<(u16, Range)>,
    report: PenReport,
}

impl EvdevPen {
    pub fn new(axes: &[(u16, Range)]) -> Option<Self> {
        let has = |wanted| axes.iter().any(|&(code, _)| code == wanted);
        // A recording may start with the pen in range, and then never says so.
        let report = PenReport { in_range: true, ..PenReport::default() };
        (has(X) && has(Y) && has(PRESSURE) && !has(FINGER_X)).then(|| Self { axes: axes.to_vec(), report })
    }

    /// A report at the end of each frame.
    pub fn decode(&mut self, kind: u16, code: u16, value: i32) -> Option<PenReport> {
        let (report, on) = (&mut self.report, value != 0);
        let range = self.axes.iter().find(|axis| axis.0 == code).map(|axis| axis.1);
        match (kind, code, range) {
            (SYNC, 0, _) => return Some(*report),
            (ABSOLUTE, X | Y, Some(range)) => report.position[usize::from(code)] = range.fraction(value.into()),
            (ABSOLUTE, PRESSURE, Some(range)) => report.pressure = range.fraction(value.into()),
            (ABSOLUTE, TILT_X | TILT_Y, Some(range)) => {
                report.tilt[usize::from(code - TILT_X)] = range.degrees(value.into());
            }
            // One end may come into range in the frame in which the other leaves, in either order.
            (KEY, TOOL_PEN..=TOOL_AIRBRUSH, _) if on || report.eraser == (code == TOOL_RUBBER) => {
                (report.in_range, report.eraser) = (on, on && code == TOOL_RUBBER);
            }
            (KEY, TOUCH, _) => report.contact = on,
            (KEY, STYLUS | STYLUS_2, _) => report.barrel[usize::from(code - STYLUS)] = on,
            _ => {}
        }
        None
    }
}

pub(crate) struct EvdevPuck {
    /// Relative axes are left out of a frame when they are zero, and absolute ones when they are unchanged.
    relative: [i32; 6],
    absolute: [i32; 6],
    has_moved: bool,
    held: u64,
    pub buttons: Buttons,
}

impl EvdevPuck {
    pub fn new(buttons: Buttons) -> Self {
        Self { relative: [0; 6], absolute: [0; 6], has_moved: false, held: 0, buttons }
    }

    pub fn decode(&mut self, kind: u16, code: u16, value: i32) -> Vec<Signal> {
        match (kind, code) {
            (RELATIVE | ABSOLUTE, 0..6) => {
                let counts = if kind == RELATIVE { &mut self.relative } else { &mut self.absolute };
                (counts[usize::from(code)], self.has_moved) = (value, true);
            }
            (KEY, FIRST_BUTTON..TOOL_PEN) => {
                let bit = code - FIRST_BUTTON;
                self.held = self.held & !(1 << bit) | u64::from(value != 0) << bit;
                return self.buttons.hold_mask(self.held);
            }
            (SYNC, 0) if std::mem::take(&mut self.has_moved) => {
                let relative = std::mem::take(&mut self.relative);
                return vec![deflection(std::array::from_fn(|k| relative[k].saturating_add(self.absolute[k])))];
            }
            _ => {}
        }
        Vec::new()
    }
}
