//! What floats over the canvas: the options of the tool in hand, and what can be done with the selection.

use bevy_egui::egui::{Align2, Context, Rect, RichText, Slider, Ui, vec2};
use egui_phosphor::regular as icon;
use tracestitch_mesh::Combine;
use tracestitch_model::commands::mending::Fill;
use tracestitch_model::commands::objects::{Copy, Delete};
use tracestitch_model::commands::poses::{Move, Reflect, Scale, Turn};
use tracestitch_model::commands::regions::Keep;
use tracestitch_model::language::{Group, number_text};
use tracestitch_viewport::round_length;
use tracestitch_workbench::{Tool, ToolSettings};

use crate::actions::Action;
use crate::desk::Desk;
use crate::theme::{MUTED, ROW};
use crate::tools::{self, Family};
use crate::widgets::{self, Emphasis, toggle};
use crate::{Room, Slot};

pub fn show(context: &Context, canvas: Rect, room: &mut Room) {
    let tool = room.desk().settings.tool;
    let (family, is_filled) = (tools::family(tool), Slot::Options(tool).is_filled(room.world));
    if !tool.is_for_curves() || is_filled || family.len() > 1 {
        bar(context, &format!("{tool:?} options"), Align2::LEFT_TOP, canvas, |ui| {
            if family.len() > 1 {
                members(ui, &mut room.desk(), family);
                is_filled.then(|| widgets::divider(ui));
            }
            options(ui, &mut room.desk());
            Slot::Options(tool).show(ui, room.world);
        });
    }
    let desk = &mut room.desk();
    if desk.bench.summary().selected() > 0 {
        bar(context, "selection", Align2::CENTER_BOTTOM, canvas, |ui| {
            let actions = Action::commands(Group::Region).filter(|action| action.tool().is_none());
            for action in actions {
                let is_next = matches!(action, Action::Command(command) if command.name == Keep::DECLARATION.name);
                desk.button(ui, 0.0, action, if is_next { Emphasis::Primary } else { Emphasis::Quiet });
            }
        });
    }
}

fn bar(context: &Context, name: &str, corner: Align2, canvas: Rect, content: impl FnOnce(&mut Ui)) {
    widgets::float(context, name, corner, corner.pos_in_rect(&canvas.shrink2(vec2(12.0, 12.0))), 5, |ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        ui.spacing_mut().interact_size.y = ROW;
        ui.horizontal(content);
    });
}

fn members(ui: &mut Ui, desk: &mut Desk, family: Family) {
    for action in family.iter().copied().map(Action::Tool) {
        match family.len() <= 4 || desk.is_on(action) {
            true => desk.button(ui, 0.0, action, Emphasis::Quiet),
            false => desk.icon_button(ui, action),
        }
    }
}

fn options(ui: &mut Ui, desk: &mut Desk) {
    let (tool, scene) = (desk.settings.tool, desk.bench.summary().bounds().diagonal());
    // Keys that are held show as if their buttons were down.
    let mut shown = desk.pen.at.map_or(*desk.settings, |pen| desk.settings.with(pen.held));
    if let (Some(combine), Some(shown)) = (desk.settings.combine_mut(), shown.combine_mut()) {
        for (choice, icon, caption, help) in [
            (Combine::Only, icon::SELECTION, "New", "Selects only this."),
            (Combine::Add, icon::SELECTION_PLUS, "Add", "Adds to the selection, as holding Shift does."),
            (Combine::Subtract, icon::SUBTRACT_SQUARE, "Subtract", "Takes from the selection, as holding Ctrl does."),
        ] {
            if toggle(ui, *shown == choice, icon, caption, help) {
                *combine = choice;
            }
        }
    }
    if matches!(tool, Tool::Trace | Tool::Brush) {
        widgets::divider(ui);
    }
    match tool {
        Tool::Trace => {
            let help = "Draws the ends of a stroke to borders, intersection curves and traces. Alt does the opposite.";
            desk.settings.snap ^= toggle(ui, shown.snap, icon::MAGNET, "Snap", help);
            let help = "Cuts every layer under the pen, not only the one that is seen.";
            desk.settings.through ^= toggle(ui, shown.through, icon::STACK, "Through", help);
        }
        Tool::Brush | Tool::Smooth | Tool::Fair => radius(ui, &mut desk.settings, scene),
        Tool::Fill => desk.control(ui, Action::Command(Fill::DECLARATION), |ui| {
            widgets::button(ui, 0.0, Action::Tool(tool).icon(), "Fill all holes", Emphasis::Quiet)
        }),
        Tool::Move | Tool::Turn | Tool::Scale => {
            let by_numbers = Action::Command(match tool {
                Tool::Move => Move::DECLARATION,
                Tool::Turn => Turn::DECLARATION,
                _ => Scale::DECLARATION,
            });
            desk.control(ui, by_numbers, |ui| widgets::button(ui, 0.0, icon::NUMPAD, "By numbers", Emphasis::Quiet));
            widgets::divider(ui);
            for command in [Copy::DECLARATION, Reflect::DECLARATION, Delete::DECLARATION] {
                desk.button(ui, 0.0, Action::Command(command), Emphasis::Quiet);
            }
        }
        _ => {}
    }
}

fn radius(ui: &mut Ui, settings: &mut ToolSettings, scene: f64) {
    let scene = if scene > 0.0 { scene } else { 100.0 };
    ui.spacing_mut().item_spacing.x = 8.0;
    ui.label(RichText::new("  Radius").size(13.5).color(*MUTED));
    ui.spacing_mut().slider_width = 110.0;
    let mut radius = settings.radius;
    let slider = Slider::new(&mut radius, scene / 1000.0..=scene / 4.0)
        .logarithmic(true)
        .clamping(bevy_egui::egui::SliderClamping::Never)
        .custom_formatter(|radius, _| number_text(radius));
    let response = ui.add(slider);
    if response.changed() && radius > 0.0 && radius.is_finite() {
        settings.set_radius(if response.dragged() { round_length(radius) } else { radius });
    }
}
