//! The tools, on targets that a pen cannot miss: those for curves, or those for surfaces.

use bevy_egui::egui::{Shape, Stroke, Ui, vec2};
use tracestitch_workbench::Tool;

use crate::actions::Action;
use crate::desk::Desk;
use crate::theme::FAINT;
use crate::tools::{CURVE_RAIL, SURFACE_RAIL};
use crate::widgets::{self, Emphasis};

/// The tools that were in hand, the latest first.
#[derive(Default)]
pub struct Recent(Vec<Tool>);

impl Recent {
    pub fn note(&mut self, tool: Tool) {
        self.0.retain(|&other| other != tool);
        self.0.insert(0, tool);
    }

    pub fn latest(&self, suits: impl Fn(Tool) -> bool) -> Option<Tool> {
        self.0.iter().copied().find(|&tool| suits(tool))
    }
}

pub fn show(ui: &mut Ui, desk: &mut Desk, recent: &Recent, console_is_open: bool) {
    ui.spacing_mut().item_spacing.y = 4.0;
    let rail = if desk.settings.tool.is_for_curves() { CURVE_RAIL } else { SURFACE_RAIL };
    let tiles = rail.iter().map(|group| group.len()).sum::<usize>() + 1;
    let size = vec2(ui.available_width(), (ui.available_height() / tiles as f32 - 7.0).clamp(40.0, 58.0));
    let mut tile = |ui: &mut Ui, action: Action, is_on: bool| {
        let emphasis = Emphasis::on_if(is_on || desk.is_on(action), Emphasis::Quiet);
        desk.control(ui, action, |ui| widgets::tile(ui, size, action.icon(), &action.caption(), emphasis));
    };
    for (place, families) in rail.iter().enumerate() {
        if place > 0 {
            ui.separator();
        }
        for family in *families {
            tile(ui, Action::Tool(recent.latest(|tool| family.contains(&tool)).unwrap_or(family[0])), false);
            if family.len() > 1 {
                let corner = ui.cursor().left_top() + vec2(size.x - 3.0, -size.y);
                let notch = vec![corner, corner - vec2(5.0, 0.0), corner + vec2(0.0, 5.0)];
                ui.painter().add(Shape::convex_polygon(notch, *FAINT, Stroke::NONE));
            }
        }
    }
    ui.add_space((ui.available_height() - size.y).max(0.0));
    tile(ui, Action::Console, console_is_open);
}
