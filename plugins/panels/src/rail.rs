//! The tools, on targets that a pen cannot miss.

use bevy_egui::egui::{Ui, vec2};

use crate::actions::{Action, TOOLS};
use crate::desk::Desk;
use crate::widgets::{self, Emphasis};

pub fn show(ui: &mut Ui, desk: &mut Desk, console_is_open: bool) {
    ui.spacing_mut().item_spacing.y = 4.0;
    let size = vec2(ui.available_width(), (ui.available_height() / 9.0 - 7.0).clamp(44.0, 58.0));
    let mut tile = |ui: &mut Ui, action: Action, is_on: bool| {
        let emphasis = Emphasis::on_if(is_on || desk.is_on(action), Emphasis::Quiet);
        desk.control(ui, action, |ui| widgets::tile(ui, size, action.icon(), &action.caption(), emphasis));
    };
    for (place, tools) in TOOLS.into_iter().enumerate() {
        if place > 0 {
            ui.separator();
        }
        tools.iter().for_each(|&tool| tile(ui, Action::Tool(tool), false));
    }
    ui.add_space((ui.available_height() - size.y).max(0.0));
    tile(ui, Action::Console, console_is_open);
}
