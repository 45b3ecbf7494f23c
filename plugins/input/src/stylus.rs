//! Makes a pen the window's pointer.
//!
//! The system reports a pen a second time, as a mouse or a finger, and a resting palm in the same way. So while a pen
//! is near, only its own reports point and click.

use std::time::{Duration, Instant};

use bevy::input::ButtonState;
use bevy::input::mouse::MouseButtonInput;
use bevy::prelude::*;
use bevy::window::WindowEvent;

use crate::Stylus;
use crate::pacing::Paced;

/// A pen that hovers keeps reporting, if only the tremor of the hand.
const NEAR: Duration = Duration::from_millis(400);

/// One report of a pen, from any back end.
#[derive(Message, Clone, Copy, Debug)]
pub struct PenInput {
    pub window: Entity,
    /// In logical pixels. `None` out of range.
    pub position: Option<Vec2>,
    pub contact: bool,
    pub stylus: Stylus,
    pub time: Instant,
}

#[derive(Default)]
pub(crate) struct Merger {
    heard: Option<Instant>,
    in_range: bool,
    contact: bool,
    /// The mouse's buttons whose presses were admitted, so that their releases are too.
    mouse_down: Vec<MouseButton>,
}

impl Merger {
    pub fn events_of(&mut self, input: &PenInput, now: Instant) -> Vec<Paced> {
        let (window, contact) = (input.window, input.contact && input.position.is_some());
        let was_in_range = std::mem::replace(&mut self.in_range, input.position.is_some());
        let state = if contact { ButtonState::Pressed } else { ButtonState::Released };
        let events = [
            input.position.map(|position| CursorMoved { window, position, delta: None }.into()),
            (std::mem::replace(&mut self.contact, contact) != contact)
                .then(|| MouseButtonInput { button: MouseButton::Left, state, window }.into()),
            (was_in_range && !self.in_range).then(|| CursorLeft { window }.into()),
        ];
        self.heard = self.heard.max((was_in_range || self.in_range).then_some(now));
        events
            .into_iter()
            .flatten()
            .map(|event| Paced { event, time: input.time, stylus: Some(input.stylus) })
            .collect()
    }

    pub fn pen_is_near(&self, now: Instant) -> bool {
        self.contact || self.heard.is_some_and(|heard| now - heard < NEAR)
    }

    /// Whether an event of the window's own is to be used.
    pub fn admits(&mut self, event: &WindowEvent, now: Instant) -> bool {
        let is_free = !self.pen_is_near(now);
        match event {
            WindowEvent::CursorMoved(_) | WindowEvent::TouchInput(_) => is_free,
            WindowEvent::CursorLeft(_) => !self.contact,
            WindowEvent::MouseButtonInput(input) if input.state.is_pressed() => {
                self.mouse_down.extend(is_free.then_some(input.button));
                is_free
            }
            WindowEvent::MouseButtonInput(input) => {
                let was_down = self.mouse_down.extract_if(.., |button| *button == input.button).count() > 0;
                is_free || (was_down && !(self.contact && input.button == MouseButton::Left))
            }
            _ => true,
        }
    }
}
