//! Commands that devices ask for, and the rule that the same one from two devices at once runs once.

use std::time::{Duration, Instant};

use bevy::prelude::*;

/// A word and a button that are meant as one are about this far apart at most.
const AT_ONCE: Duration = Duration::from_millis(1000);
/// Longer than recognising any utterance takes.
const MEMORY: Duration = Duration::from_secs(30);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Source {
    #[default]
    Mouse,
    Keyboard,
    Pen,
    SpaceMouse,
    Gamepad,
    Voice,
}

impl Source {
    pub fn name(self) -> &'static str {
        match self {
            Self::Mouse => "mouse",
            Self::Keyboard => "keyboard",
            Self::Pen => "pen",
            Self::SpaceMouse => "3D mouse",
            Self::Gamepad => "gamepad",
            Self::Voice => "voice",
        }
    }
}

/// Something that a device asks for: a line of a script, or the name of anything in the menus.
#[derive(Message, Clone, Debug, PartialEq)]
pub struct Order {
    pub text: String,
    pub source: Source,
    /// When the button went down, or when the words ended.
    pub time: Instant,
}

impl Order {
    pub fn now(text: impl Into<String>, source: Source) -> Self {
        Self { text: text.into(), source, time: Instant::now() }
    }
}

/// The orders that were carried out lately. Whoever carries one out asks here first.
#[derive(Resource, Default)]
pub struct Admitted {
    /// Each with the other devices whose twin of it was dropped.
    recent: Vec<(Order, Vec<Source>)>,
    count: usize,
    /// Whether the mouse or the pen moved the pointer last. The panels cannot tell.
    pub pointer: Source,
}

impl Admitted {
    /// Whether `order` is to be carried out: not if another device asked for the same at the same time.
    pub fn admit(&mut self, order: &Order) -> bool {
        let source = if order.source == Source::Mouse { self.pointer } else { order.source };
        let order = &Order { source, ..order.clone() };
        self.recent.retain(|(earlier, _)| order.time.saturating_duration_since(earlier.time) < MEMORY);
        let twin = self.recent.iter_mut().find(|(earlier, dropped)| {
            earlier.source != order.source
                && !dropped.contains(&order.source)
                && earlier.text.eq_ignore_ascii_case(&order.text)
                && earlier.time.max(order.time) - earlier.time.min(order.time) <= AT_ONCE
        });
        if let Some((_, dropped)) = twin {
            dropped.push(order.source);
            return false;
        }
        self.recent.push((order.clone(), Vec::new()));
        self.count += 1;
        true
    }

    /// The orders since this was last called with the same `seen`.
    pub fn news(&self, seen: &mut usize) -> impl Iterator<Item = &Order> + use<'_> {
        let new = self.count - std::mem::replace(seen, self.count);
        self.recent[self.recent.len().saturating_sub(new)..].iter().map(|(order, _)| order)
    }
}

/// The devices on which a button for [`PushToTalk::ACTION`] is down.
#[derive(Resource, Default)]
pub struct PushToTalk(Vec<Source>);

impl PushToTalk {
    /// What such a button is set to.
    pub const ACTION: &str = "push to talk";

    pub fn is_held(&self) -> bool {
        !self.0.is_empty()
    }

    pub fn set(&mut self, source: Source, held: bool) {
        self.0.retain(|&other| other != source);
        self.0.extend(held.then_some(source));
    }
}
