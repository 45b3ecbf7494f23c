//! The Curves tab, and the bars of the tools for curves.

mod bars;
mod drawer;
mod layers;
mod plane;

use bevy::prelude::*;
use tracestitch_model::Declaration;
use tracestitch_panels::egui::Ui;
use tracestitch_panels::widgets::{self, Emphasis};
use tracestitch_panels::{Action, AddPanel, Desk, Slot, Tab};

pub fn plugin(app: &mut App) {
    let tab = Slot::Section(Tab::Curves);
    app.add_plugins(bars::plugin)
        .add_panel(tab, drawer::show)
        .add_panel(tab, make)
        .add_panel(tab, plane::show)
        .add_panel(tab, layers::show)
        .add_panel(Slot::Canvas, plane::warn_if_edge_on)
        .add_panel(Slot::Status, plane::coordinates);
}

fn make(InMut(ui): InMut<Ui>, mut desk: Desk) {
    widgets::heading(ui, "Make");
    let actions = commands(["unfold", "extrude", "revolve", "sweep", "loft", "project"]);
    widgets::grid(ui, 3, actions, |ui, width, action| desk.button(ui, width, action, Emphasis::Plain));
}

fn commands<const N: usize>(names: [&str; N]) -> impl Iterator<Item = Action> {
    names.into_iter().filter_map(Declaration::named).map(Action::Command)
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
