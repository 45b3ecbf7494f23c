//! Choosing the sketch plane, its grid and the document's units.

use bevy::prelude::{InMut, Res};
use tracestitch_curve::{Grid, Point};
use tracestitch_model::Unit;
use tracestitch_model::commands::dimensions::{GridOff, GridPolar, GridSquare, Units};
use tracestitch_model::commands::planes::{PlaneFree, PlaneFront, PlaneOffset, PlaneRight, PlaneTop};
use tracestitch_model::{Command, SketchPlane};
use tracestitch_panels::egui::{Align2, Color32, DragValue, RichText, Ui, vec2};
use tracestitch_panels::widgets::{self, Emphasis};
use tracestitch_panels::{Action, Desk, figure, icon, theme};
use tracestitch_workbench::Tool;

use super::captioned;
use crate::window::drafting::board::Board;
use crate::window::drafting::table::rounded;

/// The plane is too steep to draw on when it faces the camera by less than this cosine.
const EDGE_ON: f64 = 0.1;
const SLANTED: f64 = 0.99;

pub fn show(InMut(ui): InMut<Ui>, mut desk: Desk) {
    let layout = desk.bench.summary().layout.clone();
    widgets::heading(ui, "Sketch plane");
    let standard: [(&str, SketchPlane, Command); 3] = [
        ("Top", SketchPlane::TOP, PlaneTop { offset: 0.0 }.into()),
        ("Front", SketchPlane::FRONT, PlaneFront { offset: 0.0 }.into()),
        ("Right", SketchPlane::RIGHT, PlaneRight { offset: 0.0 }.into()),
    ];
    widgets::grid(ui, 3, &standard, |ui, width, (caption, plane, command)| {
        if widgets::choice(ui, width, caption, layout.plane == *plane) {
            desk.lens.face(plane.0);
            desk.bench.ask(command.clone());
        }
    });
    let width = widgets::share(ui, 3);
    ui.horizontal(|ui| {
        let view = widgets::button(ui, width, "", "This view", Emphasis::Plain);
        if widgets::explain(view, "This view", None, "Draws in the plane that faces the camera.", None).clicked() {
            sketch_in_view(&mut desk);
        }
        let on_surface = Emphasis::on_if(desk.settings.tool == Tool::Plane, Emphasis::Plain);
        captioned(ui, &mut desk, width, Action::Tool(Tool::Plane), ("", "On a surface"), on_surface);
        captioned(ui, &mut desk, width, Action::Command(PlaneOffset::DECLARATION), ("", "Offset…"), Emphasis::Plain);
    });

    widgets::heading(ui, "Grid and units");
    grid(ui, &mut desk, layout.grid);
    widgets::grid(ui, Unit::ALL.len(), Unit::ALL, |ui, width, unit| {
        if widgets::choice(ui, width, unit.symbol(), layout.unit == unit) && layout.unit != unit {
            desk.bench.ask(Units { unit });
        }
    });
}

fn grid(ui: &mut Ui, desk: &mut Desk, grid: Option<Grid>) {
    let (origin, spacing, degrees) = match grid {
        Some(Grid::Cartesian { origin, spacing }) => (origin, spacing, None),
        Some(Grid::Polar { origin, spacing, angle }) => (origin, spacing, Some(rounded(angle.to_degrees(), 1e-9))),
        None => (Point::ORIGIN, 10f64.powf((30.0 * desk.lens.pixel()).log10().round()), None),
    };
    let command = |spacing, degrees| -> Command {
        match degrees {
            Some(degrees) => GridPolar { spacing, degrees, origin }.into(),
            None => GridSquare { spacing, origin }.into(),
        }
    };
    let kinds = [
        ("No snap", grid.is_none(), GridOff {}.into()),
        ("Square", grid.is_some() && degrees.is_none(), command(spacing, None)),
        ("Polar", degrees.is_some(), command(spacing, Some(15.0))),
    ];
    let width = widgets::share(ui, 4);
    ui.horizontal(|ui| {
        for (caption, is_on, command) in kinds {
            if widgets::choice(ui, width, caption, is_on) && !is_on {
                desk.bench.ask(command);
            }
        }
        // The number is typed, not dragged, so that each new spacing is one undo step.
        let mut wanted = spacing;
        let field = DragValue::new(&mut wanted)
            .speed(0.0)
            .update_while_editing(false)
            .custom_formatter(|number, _| figure(number));
        if grid.is_none() {
            ui.visuals_mut().widgets.inactive.weak_bg_fill = Color32::TRANSPARENT;
        }
        let response = ui.add_enabled_ui(grid.is_some(), |ui| ui.add_sized([width, theme::ROW], field)).inner;
        if response.on_hover_text("The grid's spacing. Click to type another.").changed() && wanted != spacing {
            desk.bench.ask(command(wanted, degrees));
        }
    });
}

/// The plane goes through the origin, so that in a standard view its coordinates are the model's.
fn sketch_in_view(desk: &mut Desk) {
    let (right, up, forward) = (desk.lens.right + 0.0, desk.lens.up + 0.0, desk.lens.forward());
    desk.lens.perspective = false;
    let origin = desk.lens.target.project_onto_normalized(forward) * f64::from(desk.lens.side().is_none()) + 0.0;
    desk.bench.ask(PlaneFree { origin, right, up });
}

/// When the plane is seen edge-on, or at a slant before anything is drawn on it.
pub fn offer_to_face(InMut(ui): InMut<Ui>, mut desk: Desk) {
    let (summary, tool) = (desk.bench.summary(), desk.settings.tool);
    let is_blank = || summary.drawings().all(|(item, _)| summary.layout.plane.map_from(&item.object.pose).is_none());
    let text = match desk.lens.forward().dot(summary.plane.z_axis).abs() {
        _ if !tool.is_for_curves() || !desk.bench.is_idle() => return,
        ..EDGE_ON => "  The sketch plane is seen edge-on. ",
        ..SLANTED if is_blank() => "  The sketch plane is seen at a slant. ",
        _ => return,
    };
    let at = ui.max_rect().center_top() + vec2(0.0, 64.0);
    widgets::float(ui.ctx(), "facing", Align2::CENTER_TOP, at, 6, |ui| {
        ui.spacing_mut().interact_size.y = theme::ROW;
        ui.horizontal(|ui| {
            ui.label(RichText::new(text).size(13.5));
            desk.button(ui, 0.0, Action::FacePlane, Emphasis::Plain);
            if widgets::button(ui, 0.0, icon::PENCIL_LINE, "Sketch in this view", Emphasis::Plain).clicked() {
                sketch_in_view(&mut desk);
            }
        });
    });
}

/// Where the pen is, in the status bar.
pub fn coordinates(InMut(ui): InMut<Ui>, desk: Desk, board: Res<Board>) {
    if desk.settings.tool.is_for_curves() {
        let (unit, pixel) = (desk.bench.summary().layout.unit.symbol(), desk.lens.pixel());
        let decimals = (-pixel.log10().floor()).clamp(0.0, 12.0) as usize;
        let text = board.focus.map_or(unit.into(), |Point { x, y }| format!("{x:.decimals$}, {y:.decimals$} {unit}"));
        let (_, rect) = ui.allocate_space(vec2(124.0, theme::ROW));
        ui.painter().text(rect.right_center(), Align2::RIGHT_CENTER, text, theme::text(12.5), *theme::MUTED);
    }
}
