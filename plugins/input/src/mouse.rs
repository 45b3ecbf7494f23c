//! Turns the paced events of the mouse and the pen into pointer samples.

use bevy::input::mouse::MouseScrollUnit;
use bevy::prelude::*;
use bevy::window::WindowEvent;

use crate::pacing::Paced;
use crate::{Admitted, PointerButton, PointerChange, PointerSample, Source, Stylus};

/// How far a touchpad scrolls for what a wheel does in one notch.
const PIXELS_PER_NOTCH: f64 = 50.0;

/// Reads the one stream that keeps moves, buttons and keys in the order in which they happened.
pub(crate) fn read_mouse(
    mut events: MessageReader<Paced>,
    mut samples: MessageWriter<PointerSample>,
    mut admitted: ResMut<Admitted>,
    (mut position, mut stylus): (Local<Vec2>, Local<Option<Stylus>>),
    mut held: Local<crate::Held>,
) {
    for Paced { event, time, stylus: reported } in events.read() {
        if let WindowEvent::CursorMoved(_) | WindowEvent::MouseButtonInput(_) = event {
            *stylus = *reported;
            admitted.pointer = if stylus.is_some() { Source::Pen } else { Source::Mouse };
        }
        let change = match event {
            WindowEvent::CursorMoved(moved) => {
                *position = moved.position;
                PointerChange::Moved
            }
            WindowEvent::CursorLeft(_) => PointerChange::Left,
            WindowEvent::MouseButtonInput(input) => {
                let button = match input.button {
                    MouseButton::Left => PointerButton::Primary,
                    MouseButton::Right => PointerButton::Secondary,
                    MouseButton::Middle => PointerButton::Middle,
                    _ => continue,
                };
                if input.state.is_pressed() { PointerChange::Pressed(button) } else { PointerChange::Released(button) }
            }
            WindowEvent::MouseWheel(wheel) => PointerChange::Scrolled(match wheel.unit {
                MouseScrollUnit::Line => f64::from(wheel.y),
                MouseScrollUnit::Pixel => f64::from(wheel.y) / PIXELS_PER_NOTCH,
            }),
            WindowEvent::KeyboardInput(input) => {
                let key = match input.key_code {
                    KeyCode::ShiftLeft | KeyCode::ShiftRight => &mut held.shift,
                    KeyCode::ControlLeft | KeyCode::ControlRight => &mut held.control,
                    KeyCode::AltLeft | KeyCode::AltRight => &mut held.alt,
                    KeyCode::Space => &mut held.space,
                    _ => continue,
                };
                *key = input.state.is_pressed();
                PointerChange::Moved
            }
            WindowEvent::WindowFocused(focus) if !focus.focused => {
                *held = default();
                continue;
            }
            _ => continue,
        };
        samples.write(PointerSample {
            position: position.as_dvec2(),
            change,
            held: *held,
            time: *time,
            stylus: *stylus,
        });
    }
}
