//! The Curves tab, and the bars of the tools for curves.

mod bars;
mod drawer;
mod layers;
mod plane;

use bevy::prelude::*;
use tracestitch_model::commands::joining::Unfold;
use tracestitch_model::commands::surfacing::{Extrude, Loft, Project, Revolve, Sweep};
use tracestitch_panels::egui::{CursorIcon, Ui};
use tracestitch_panels::widgets::{self, Emphasis};
use tracestitch_panels::{Action, AddPanel, Desk, Slot, Tab};
use tracestitch_viewport::Mark;

pub fn plugin(app: &mut App) {
    let tab = Slot::Section(Tab::Curves);
    app.add_plugins(bars::plugin)
        .add_panel(tab, drawer::show)
        .add_panel(tab, make)
        .add_panel(tab, plane::show)
        .add_panel(tab, layers::show)
        .add_panel(Slot::Canvas, plane::offer_to_face)
        .add_panel(Slot::Canvas, cursor)
        .add_panel(Slot::Status, plane::coordinates);
}

fn make(InMut(ui): InMut<Ui>, mut desk: Desk) {
    widgets::heading(ui, "Make");
    let commands = [
        (Unfold::DECLARATION, "Mirror"),
        (Extrude::DECLARATION, "Extrude"),
        (Revolve::DECLARATION, "Revolve"),
        (Sweep::DECLARATION, "Sweep"),
        (Loft::DECLARATION, "Loft"),
        (Project::DECLARATION, "Project"),
    ];
    widgets::grid(ui, 3, commands, |ui, width, (command, caption)| {
        let action = Action::Command(command);
        captioned(ui, &mut desk, width, action, (action.icon(), caption), Emphasis::Plain);
    });
}

/// A hand shows over whatever a drag would take hold of.
fn cursor(InMut(ui): InMut<Ui>, desk: Desk) {
    if desk.overlay.marks.iter().any(|mark| matches!(mark, Mark::Knob { is_lit: true, .. })) {
        let is_down = ui.input(|input| input.pointer.primary_down());
        ui.ctx().set_cursor_icon(if is_down { CursorIcon::Grabbing } else { CursorIcon::Grab });
    }
}

/// A button for an action under a caption of its own. A `width` of 0 fits the content.
fn captioned(
    ui: &mut Ui,
    desk: &mut Desk,
    width: f32,
    action: Action,
    (icon, caption): (&str, &str),
    emphasis: Emphasis,
) {
    desk.control(ui, action, |ui| widgets::button(ui, width, icon, caption, emphasis));
}
