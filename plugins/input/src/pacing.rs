//! Spreads a burst of input over several frames.
//!
//! The panels see one state of buttons, modifiers and focus per frame. Where frames are slow, Ctrl+Z would lose its
//! Ctrl, and a stroke would go to the tool that was in use before the key that chose another. So a frame gets events
//! up to the first one that changes such state, and the rest wait. Moves and typed text pass in bulk.

use std::collections::VecDeque;

use bevy::ecs::message::MessageCursor;
use bevy::input::keyboard::{Key, KeyboardInput};
use bevy::input::mouse::MouseWheel;
use bevy::prelude::*;
use bevy::window::{RequestRedraw, WindowEvent};

/// Whether a text field has the keyboard, so that letters are text and not shortcuts.
#[derive(Resource, Default, PartialEq)]
pub struct Typing(pub bool);

#[derive(Default)]
pub(crate) struct Backlog {
    read: MessageCursor<WindowEvent>,
    waiting: VecDeque<WindowEvent>,
    /// A dialog that a key or a click opens needs frames to appear and to take the keyboard.
    rest: u8,
}

pub(crate) fn pace_events(
    mut events: ResMut<Messages<WindowEvent>>,
    mut keys: ResMut<Messages<KeyboardInput>>,
    mut wheel: ResMut<Messages<MouseWheel>>,
    mut redraw: MessageWriter<RequestRedraw>,
    typing: Res<Typing>,
    mut backlog: Local<Backlog>,
) {
    let Backlog { read, waiting, rest } = &mut *backlog;
    waiting.extend(read.read(&events).cloned());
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
    while let Some(event) = waiting.pop_front_if(|event| !(pressed && releases_modifier(event))) {
        pressed |= matches!(&event, WindowEvent::KeyboardInput(key) if key.state.is_pressed());
        match &event {
            WindowEvent::KeyboardInput(key) => _ = keys.write(key.clone()),
            WindowEvent::MouseWheel(turn) => _ = wheel.write(*turn),
            _ => {}
        }
        let pause = pause_after(&event, typing.0);
        events.write(event);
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
