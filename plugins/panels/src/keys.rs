//! Shortcuts, and the sheet that lists them.

use bevy_egui::egui::{Align, Context, Event, Key, KeyboardShortcut, Layout, Modifiers, ScrollArea, Ui};
use tracestitch_input::Source;
use tracestitch_workbench::{Tool, ToolKey};

use crate::actions::Action;
use crate::desk::Desk;
use crate::widgets;

const GESTURES: [(&str, &str); 13] = [
    ("Use the tool", "Left drag"),
    ("Orbit", "Right drag"),
    ("Orbit with a pen", "Space+drag"),
    ("Pan", "Middle drag"),
    ("Pan while orbiting", "Shift"),
    ("Zoom", "Wheel"),
    ("Steer with the other hand", "Arrows"),
    ("Add to the selection", "Shift"),
    ("Subtract from it", "Ctrl"),
    ("Trace without snapping", "Alt"),
    ("End a clicked trace", "Enter"),
    ("Take back a corner", "Backspace"),
    ("Give up a gesture", "Esc"),
];

pub fn shortcut(action: Action) -> Option<KeyboardShortcut> {
    let text = action.key()?;
    let held = |name, modifier| if text.contains(name) { modifier } else { Modifiers::NONE };
    let modifiers = held("Ctrl+", Modifiers::COMMAND) | held("Shift+", Modifiers::SHIFT) | held("Alt+", Modifiers::ALT);
    Some(KeyboardShortcut::new(modifiers, Key::from_name(text.rsplit('+').next()?)?))
}

pub fn read(context: &Context, desk: &mut Desk, typing: bool, has_form: bool) {
    let actions = std::cell::LazyCell::new(|| Action::all().map(|(_, action)| action).collect::<Vec<_>>());
    for event in context.input(|input| input.events.clone()) {
        let Event::Key { key, pressed: true, modifiers, .. } = event else { continue };
        let matches = |keys: KeyboardShortcut| keys.logical_key == key && modifiers.matches_exact(keys.modifiers);
        let action = actions.iter().copied().find(|&action| shortcut(action).is_some_and(matches));
        let edits_text = !modifiers.command || [Key::A, Key::Z, Key::Y, Key::Backspace, Key::Delete].contains(&key);
        match (key, action) {
            _ if typing && edits_text => {}
            // These tools choose points and sides, and the key must not take the whole drawing.
            (Key::Delete, _) if matches!(desk.settings.tool, Tool::Constrain | Tool::Piece) => {
                desk.tool_keys.write(ToolKey::Back);
            }
            _ if desk.overlay.takes_digits && modifiers.is_none() && (Key::Num1..=Key::Num6).contains(&key) => {}
            (_, Some(action)) => {
                context.input_mut(|input| input.consume_key(modifiers, key));
                desk.act_for(Source::Keyboard, action);
            }
            (Key::Enter, _) if !has_form => _ = desk.tool_keys.write(ToolKey::Finish),
            (Key::Backspace, _) => _ = desk.tool_keys.write(ToolKey::Back),
            (Key::Escape, _) => desk.cancel(),
            _ => {}
        }
    }
}

/// Returns whether the sheet stays open.
pub fn sheet(context: &Context) -> bool {
    let keys = Action::all().filter_map(|(_, action)| Some((action.label(), widgets::spell(shortcut(action)?))));
    let rows: Vec<_> = GESTURES.iter().map(|&(what, how)| (what.to_owned(), how.to_owned())).chain(keys).collect();
    let room = context.content_rect().size() - bevy_egui::egui::vec2(100.0, 140.0);
    let modal = widgets::modal("keys", 20).show(context, |ui| {
        ui.set_width(room.x.min(960.0));
        ui.heading(Action::Keys.label());
        ui.add_space(6.0);
        ScrollArea::vertical().max_height(room.y).min_scrolled_height(room.y).show(ui, |ui| {
            ui.spacing_mut().item_spacing = [28.0, 2.0].into();
            ui.spacing_mut().interact_size.y = 20.0;
            ui.columns(4, |columns| {
                for (ui, rows) in columns.iter_mut().zip(rows.chunks(rows.len().div_ceil(4))) {
                    rows.iter().for_each(|(what, how)| row(ui, what, how));
                }
            });
        });
    });
    !modal.should_close()
}

fn row(ui: &mut Ui, what: &str, how: &str) {
    ui.horizontal(|ui| {
        ui.label(bevy_egui::egui::RichText::new(what).size(13.0));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| widgets::key_cap(ui, how));
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_shortcut_is_a_real_key_and_does_one_thing() {
        let mut taken = std::collections::HashMap::new();
        for (_, action) in Action::all().filter(|(_, action)| action.key().is_some()) {
            let keys = shortcut(action).unwrap_or_else(|| panic!("{} has no such key", action.label()));
            assert_eq!(taken.insert(keys, action.label()), None, "{} has the same key", action.label());
        }
    }
}
