//! Keys on the screen, for a pen alone. A tap on one becomes a key before the panels see it, so the field keeps its focus.

use bevy::input::keyboard::{Key, KeyboardInput, NativeKeyCode};
use bevy::prelude::*;
use bevy::window::WindowEvent;

#[derive(Resource, Default)]
pub struct SoftKeys {
    /// Where the keyboard is shown, in logical pixels.
    pub area: Option<Rect>,
    pub keys: Vec<(Rect, Key)>,
    pub is_shifted: bool,
    pointer: Vec2,
    /// While a tap on the keyboard lasts: its key, unless it fell between two.
    tapped: Option<Option<Key>>,
}

impl SoftKeys {
    pub fn is_under_pointer(&self, rect: Rect) -> bool {
        rect.contains(self.pointer)
    }

    /// What an event stands for, if anything.
    pub(crate) fn translate(&mut self, event: WindowEvent) -> Option<WindowEvent> {
        let tap = match &event {
            WindowEvent::MouseButtonInput(tap) if tap.button == MouseButton::Left => *tap,
            WindowEvent::CursorMoved(moved) => {
                self.pointer = moved.position;
                return Some(event);
            }
            _ => return Some(event),
        };
        if tap.state.is_pressed() && self.area.is_some_and(|area| self.is_under_pointer(area)) {
            let key = self.keys.iter().find(|(rect, _)| self.is_under_pointer(*rect)).map(|(_, key)| key.clone());
            self.is_shifted ^= key == Some(Key::Shift);
            self.tapped = Some(key.filter(|key| *key != Key::Shift));
        }
        let tapped = if tap.state.is_pressed() { self.tapped.clone() } else { self.tapped.take() };
        let Some(key) = tapped else { return Some(event) };
        let (key_code, state, window) = (KeyCode::Unidentified(NativeKeyCode::Unidentified), tap.state, tap.window);
        Some(KeyboardInput { key_code, logical_key: key?, state, text: None, repeat: false, window }.into())
    }
}
