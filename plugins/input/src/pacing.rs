//! Merges the window's events with the pen's, and spreads a burst of them over several frames.
//!
//! The panels see one state of buttons, modifiers and focus per frame. Where frames are slow, Ctrl+Z would lose its
//! Ctrl, and a stroke would go to the tool that was in use before the key that chose another. So a frame gets events
//! up to the first one that changes such state, and the rest wait. Moves and typed text pass in bulk.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use bevy::ecs::message::MessageCursor;
use bevy::input::keyboard::{Key, KeyboardInput};
use bevy::input::mouse::MouseWheel;
use bevy::prelude::*;
use bevy::window::{RequestRedraw, WindowEvent};

use crate::stylus::Merger;
use crate::{PenInput, SoftKeys, Stylus};

/// A mouse's events bear no times. Those of a frame are taken to be evenly spaced, over this long at most.
const LONGEST_FRAME: Duration = Duration::from_millis(250);

/// Whether a text field has the keyboard, so that letters are text and not shortcuts.
#[derive(Resource, Default, PartialEq)]
pub struct Typing(pub bool);

/// An event, with what the window does not tell of it.
#[derive(Message, Clone)]
pub(crate) struct Paced {
    pub event: WindowEvent,
    pub time: Instant,
    pub stylus: Option<Stylus>,
}

#[derive(Resource, Default)]
pub(crate) struct Backlog {
    read: MessageCursor<WindowEvent>,
    waiting: VecDeque<Paced>,
    /// A dialog that a key or a click opens needs frames to appear and to take the keyboard.
    rest: u8,
    last_frame: Option<Instant>,
    merger: Merger,
    /// Whether the left button or the pen is down.
    pub is_down: bool,
}

impl Backlog {
    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty() && self.rest == 0
    }
}

pub(crate) fn gather_events(
    events: Res<Messages<WindowEvent>>,
    mut pen: MessageReader<PenInput>,
    mut touches: ResMut<Messages<TouchInput>>,
    mut backlog: ResMut<Backlog>,
) {
    let (Backlog { read, waiting, last_frame, merger, .. }, now) = (&mut *backlog, Instant::now());
    let of_pen: Vec<Paced> = pen.read().flat_map(|input| merger.events_of(input, now)).collect();
    if merger.pen_is_near(now) {
        touches.clear();
    }
    let of_window: Vec<_> = read.read(&events).filter(|event| merger.admits(event, now)).collect();
    let span = last_frame.replace(now).map_or(Duration::ZERO, |last| (now - last).min(LONGEST_FRAME));
    let count = of_window.len() as u32;
    let timed = of_window.into_iter().zip((0..count).rev().map(|later| now - span * later / count));
    waiting.extend(timed.map(|(event, time)| Paced { event: event.clone(), time, stylus: None }).chain(of_pen));
}

pub(crate) fn pace_events(
    (mut events, mut paced): (ResMut<Messages<WindowEvent>>, MessageWriter<Paced>),
    (mut keys, mut wheel): (ResMut<Messages<KeyboardInput>>, ResMut<Messages<MouseWheel>>),
    mut redraw: MessageWriter<RequestRedraw>,
    (typing, mut soft_keys): (Res<Typing>, ResMut<SoftKeys>),
    mut backlog: ResMut<Backlog>,
) {
    let Backlog { read, waiting, rest, is_down, .. } = &mut *backlog;
    events.clear();
    keys.clear();
    wheel.clear();
    if *rest > 0 || !waiting.is_empty() {
        redraw.write(RequestRedraw);
    }
    if *rest > 0 {
        *rest -= 1;
        return;
    }
    let mut pressed = false;
    // A modifier is let go only in a frame after the one with the key that it modifies.
    while let Some(mut next) = waiting.pop_front_if(|next| !(pressed && releases_modifier(&next.event))) {
        let Some(event) = soft_keys.translate(next.event) else { continue };
        pressed |= matches!(&event, WindowEvent::KeyboardInput(key) if key.state.is_pressed());
        match &event {
            WindowEvent::KeyboardInput(key) => _ = keys.write(key.clone()),
            WindowEvent::MouseWheel(turn) => _ = wheel.write(*turn),
            WindowEvent::MouseButtonInput(input) if input.button == MouseButton::Left => {
                *is_down = input.state.is_pressed();
            }
            _ => {}
        }
        // In a drag the wheel turns a guide, which must have happened before the drag goes on or ends.
        let is_wheel = |event: &WindowEvent| matches!(event, WindowEvent::MouseWheel(_));
        let has_turned = *is_down && is_wheel(&event) && !waiting.front().is_some_and(|next| is_wheel(&next.event));
        let pause = pause_after(&event, typing.0).or(has_turned.then_some(0));
        next.event = event.clone();
        events.write(event);
        paced.write(next);
        if let Some(frames) = pause {
            *rest = frames;
            break;
        }
    }
    read.clear(&events);
}

/// `None` if more events may share this one's frame, or else how many empty frames must follow it.
fn pause_after(event: &WindowEvent, typing: bool) -> Option<u8> {
    match event {
        WindowEvent::MouseButtonInput(button) => Some(if button.state.is_pressed() { 0 } else { 1 }),
        // A key that repeats faster than frames are drawn must not build up a queue.
        WindowEvent::KeyboardInput(key) if key.repeat || !key.state.is_pressed() => None,
        WindowEvent::KeyboardInput(key) => match key.logical_key {
            Key::Control | Key::Alt | Key::Super | Key::Shift if !typing => Some(0),
            // These steer, while the pen draws on.
            Key::ArrowLeft | Key::ArrowRight | Key::ArrowUp | Key::ArrowDown => Some(0),
            Key::PageUp | Key::PageDown | Key::Home | Key::End => Some(0),
            Key::Character(_) | Key::Space | Key::Shift | Key::Backspace if typing => None,
            _ => Some(1),
        },
        _ => None,
    }
}

fn releases_modifier(event: &WindowEvent) -> bool {
    let WindowEvent::KeyboardInput(key) = event else { return false };
    !key.state.is_pressed() && matches!(key.logical_key, Key::Control | Key::Alt | Key::Super)
}
