//! The menu bar: a menu for each group of commands.

use bevy_egui::egui::{Align, Layout, MenuBar, RichText, Ui};
use tracestitch_model::commands::history::{Redo, Undo};
use tracestitch_model::language::Group;

use crate::actions::{Action, HELP, capitalised};
use crate::desk::Desk;
use crate::theme::{ACCENT, ROW};
use crate::widgets::{self, Emphasis};
use crate::{Room, Slot, keys};

/// These share one menu.
const FOR_CURVES: [Group; 7] = {
    use Group::*;
    [Draw, Curve, Layout, Sketch, Constrain, Piece, Surface]
};

/// In a longer menu, commands that start with the same word go into a menu of their own.
const LONGEST: usize = 20;

pub fn show(ui: &mut Ui, room: &mut Room) {
    ui.spacing_mut().interact_size.y = ROW;
    MenuBar::new().ui(ui, |ui| {
        ui.add_sized(
            [60.0, ROW],
            bevy_egui::egui::Label::new(RichText::new(egui_phosphor::regular::NEEDLE).size(22.0).color(*ACCENT)),
        );
        ui.spacing_mut().button_padding.x = 9.0;
        ui.spacing_mut().item_spacing.x = 2.0;
        for group in Group::ALL.into_iter().filter(|group| !FOR_CURVES[1..].contains(group)) {
            match group == FOR_CURVES[0] {
                true => ui.menu_button("Curves", |ui| curves(ui, room)),
                false => ui.menu_button(group.title(), |ui| menu(ui, room, group)),
            };
        }
        Slot::Menus.show(ui, room.world);
        let desk = &mut room.desk();
        ui.menu_button("Help", |ui| items(ui, desk, HELP));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if ui.available_width() > 380.0 {
                let caption = "Search commands    Ctrl+K";
                desk.control(ui, Action::Search, |ui| {
                    widgets::button(ui, 304.0, Action::Search.icon(), caption, Emphasis::Well)
                });
            } else {
                desk.icon_button(ui, Action::Search);
            }
            ui.add_space(12.0);
            desk.icon_button(ui, Action::Command(Redo::DECLARATION));
            desk.icon_button(ui, Action::Command(Undo::DECLARATION));
        });
    });
}

fn curves(ui: &mut Ui, room: &mut Room) {
    ui.set_min_width(150.0);
    ui.spacing_mut().item_spacing.y = 1.0;
    ui.menu_button("Tools", |ui| widgets::scrolled_menu(ui, |ui| items(ui, &mut room.desk(), Action::curve_tools())));
    for group in FOR_CURVES {
        ui.menu_button(group.title(), |ui| menu(ui, room, group));
    }
}

fn menu(ui: &mut Ui, room: &mut Room, group: Group) {
    widgets::scrolled_menu(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        let commands: Vec<Action> = Action::commands(group).collect();
        for family in commands.chunk_by(|&a, &b| first_word(a) == first_word(b)) {
            let mut show = |ui: &mut Ui| items(ui, &mut room.desk(), family.iter().copied());
            match commands.len() > LONGEST && family.len() > 2 {
                true => widgets::submenu(ui, family[0].icon(), &capitalised(first_word(family[0])), show),
                false => show(ui),
            }
        }
        for section in Action::extras(group) {
            if matches!(section[..], [Action::Quit]) {
                Slot::FileMenu.show(ui, room.world);
            }
            ui.separator();
            items(ui, &mut room.desk(), section);
        }
    });
}

fn first_word(action: Action) -> &'static str {
    let Action::Command(command) = action else { return "" };
    command.name.split(' ').next().unwrap_or_default()
}

pub fn items(ui: &mut Ui, desk: &mut Desk, actions: impl IntoIterator<Item = Action>) {
    ui.spacing_mut().item_spacing.y = 1.0;
    for action in actions {
        let step = match action {
            Action::Command(command) if desk.why_not(action).is_none() => match command.name {
                name if name == Undo::DECLARATION.name => desk.bench.summary().next_undo,
                name if name == Redo::DECLARATION.name => desk.bench.summary().next_redo,
                _ => None,
            },
            _ => None,
        };
        let more = step.map_or(if action.opens_dialog() { "…" } else { "" }.into(), |step| format!(" {step}"));
        let (label, is_on) = (action.label() + &more, desk.is_on(action));
        desk.control(ui, action, |ui| widgets::menu_item(ui, action.icon(), &label, keys::shortcut(action), is_on));
    }
}
