//! The stream of the spacenavd daemon: events of eight native 32-bit words, which a read may cut anywhere.

use crate::Signal;
use crate::puck::{Buttons, fractions};

/// As the daemon numbers those of a SpaceMouse Pro. On a model with two, they are the first two.
const BUTTONS: &[&str] =
    &["1", "2", "3", "4", "menu", "fit", "top", "right", "front", "roll", "rotation", "esc", "alt", "shift", "ctrl"];
const MOST_BUTTONS: i32 = 256;

// The first word of an event.
const MOTION: i32 = 0;
const PRESS: i32 = 1;
const RELEASE: i32 = 2;

#[derive(Default)]
pub(crate) struct Framer(Vec<u8>);

impl Framer {
    /// The events that `bytes` complete.
    pub fn events(&mut self, bytes: &[u8]) -> Vec<[i32; 8]> {
        self.0.extend(bytes);
        let words = |event: &[u8; 32]| std::array::from_fn(|k| i32::from_ne_bytes(event.as_chunks().0[k]));
        let events: Vec<_> = self.0.as_chunks().0.iter().map(words).collect();
        self.0.drain(..32 * events.len());
        events
    }
}

pub(crate) struct Spacenavd {
    framer: Framer,
    pub buttons: Buttons,
}

impl Spacenavd {
    pub fn new() -> Self {
        Self { framer: Framer::default(), buttons: Buttons::named(BUTTONS) }
    }

    pub fn decode(&mut self, bytes: &[u8]) -> Vec<Signal> {
        let signals = |event: [i32; 8]| match event {
            [MOTION, counts @ .., _] => {
                // The daemon's Z points away from the user.
                let [x, y, z, rx, ry, rz] = fractions(counts);
                vec![Signal::Deflection { counts, axes: [x, y, 0.0 - z, rx, ry, 0.0 - rz] }]
            }
            [kind @ (PRESS | RELEASE), button @ 0..MOST_BUTTONS, ..] => {
                let others = self.buttons.held().iter().copied().filter(|&held| held != button as u32);
                self.buttons.hold(others.chain((kind == PRESS).then_some(button as u32)).collect())
            }
            _ => Vec::new(),
        };
        self.framer.events(bytes).into_iter().flat_map(signals).collect()
    }
}
