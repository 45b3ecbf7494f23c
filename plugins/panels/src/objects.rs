//! The list of objects.

use bevy_egui::egui::{Align, Align2, Layout, Rect, ScrollArea, Sense, Ui, UiBuilder, pos2, vec2};
use egui_phosphor::regular as icon;
use tracestitch_model::Role;
use tracestitch_model::commands::files::{Export, Import};
use tracestitch_model::commands::objects::{Guide, Hide, Rename, Show, Unguide};
use tracestitch_model::language::{Group, Name};
use tracestitch_viewport::palette;
use tracestitch_workbench::Item;

use crate::actions::Action;
use crate::desk::Desk;
use crate::theme::{self, FAINT, MUTED, RADIUS, TEXT};
use crate::widgets::{self, Emphasis};
use crate::{menus, status};

const ROW_HEIGHT: f32 = 34.0;

pub fn show(ui: &mut Ui, desk: &mut Desk) {
    ui.horizontal(|ui| {
        ui.set_height(theme::ROW);
        widgets::title(ui, "Objects");
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.spacing_mut().item_spacing.x = 0.0;
            for command in [Export::DECLARATION, Import::DECLARATION] {
                desk.button(ui, 0.0, Action::Command(command), Emphasis::Quiet);
            }
        });
    });
    // Its height is fixed, so that the buttons below never move from under the pen.
    let height = ROW_HEIGHT * (ui.available_height() / 5.0 / ROW_HEIGHT).ceil().max(3.0);
    let items = desk.bench.summary().items.clone();
    theme::well().show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        let list =
            ScrollArea::vertical().id_salt("objects").auto_shrink(false).max_height(height).stick_to_bottom(true);
        let rect = list
            .show_rows(ui, ROW_HEIGHT, items.len(), |ui, rows| items[rows].iter().for_each(|item| row(ui, desk, item)))
            .inner_rect;
        if items.is_empty() {
            ui.painter().text(rect.center(), Align2::CENTER_CENTER, "Nothing here yet", theme::text(13.0), *FAINT);
        }
    });
}

fn row(ui: &mut Ui, desk: &mut Desk, item: &Item) {
    let (object, is_guide) = (&item.object, item.object.role == Role::Guide);
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::click());
    let is_chosen = desk.bench.chosen.contains(&object.id);
    if is_chosen || response.hovered() || response.has_focus() {
        ui.painter().rect_filled(
            rect.shrink2(vec2(0.0, 1.0)),
            RADIUS,
            if is_chosen { *theme::RAISED } else { *theme::CARD },
        );
    }
    if is_chosen {
        ui.painter().rect_filled(
            Rect::from_center_size(rect.left_center() + vec2(1.5, 0.0), vec2(3.0, 18.0)),
            2,
            *theme::ACCENT,
        );
    }
    let (glyph, size) = match &item.drawing {
        Some(drawing) => (icon::BEZIER_CURVE, drawing.nodes().count()),
        None => (if is_guide { icon::COMPASS_TOOL } else { icon::CUBE }, item.triangles),
    };
    let colour = if is_guide { palette::GUIDE } else { palette::OBJECT };
    let (ink, colour) =
        if !desk.bench.summary().layout.shows(object) { (*FAINT, *FAINT) } else { (*TEXT, theme::colour(colour)) };
    ui.painter().text(rect.left_center() + vec2(19.0, 0.0), Align2::CENTER_CENTER, glyph, theme::text(17.0), colour);
    let left = rect.left_center() + vec2(35.0, 0.0);
    let name = widgets::clipped(ui.painter(), left, rect.width() - 130.0, &object.name, 14.0, ink);
    if name.right() + 56.0 < rect.right() - 92.0 {
        widgets::clipped(
            ui.painter(),
            pos2(name.right() + 8.0, left.y + 1.0),
            60.0,
            &status::grouped(size),
            11.5,
            *FAINT,
        );
    }

    let objects = || vec![Name::from(object.name.as_str())];
    let buttons =
        UiBuilder::new().id_salt(object.id).max_rect(rect.shrink(3.0)).layout(Layout::right_to_left(Align::Center));
    let ui = &mut ui.new_child(buttons);
    ui.spacing_mut().item_spacing.x = 2.0;
    let (eye, help) = if object.hidden { (icon::EYE_SLASH, "Show") } else { (icon::EYE, "Hide") };
    match widgets::button(ui, 0.0, eye, "", Emphasis::Quiet).on_hover_text(help).clicked() {
        true if object.hidden => desk.bench.ask(Show { objects: objects() }),
        true => desk.bench.ask(Hide { objects: objects() }),
        false => {}
    }
    let (role, help) = match is_guide {
        true => ("Guide", "The pen traces on it. Click to make it an ordinary object."),
        false => ("Object", "The pen passes through it. Click to make it a guide."),
    };
    let (tag, clicked) = ui.allocate_exact_size(vec2(54.0, 22.0), Sense::click());
    widgets::face(ui, &clicked, Emphasis::Quiet);
    ui.painter().text(
        tag.center(),
        Align2::CENTER_CENTER,
        role,
        theme::text(12.0),
        if is_guide { colour } else { *MUTED },
    );
    match clicked.on_hover_text(help).clicked() {
        true if is_guide => desk.bench.ask(Unguide { objects: objects() }),
        true => desk.bench.ask(Guide { objects: objects() }),
        false => {}
    }

    if response.clicked() || (response.secondary_clicked() && !is_chosen) {
        desk.bench.choose(object.id, ui.input(|input| input.modifiers.shift || input.modifiers.command));
    }
    if response.double_clicked() {
        desk.act(Action::Command(Rename::DECLARATION));
    }
    response.context_menu(|ui| menus::items(ui, desk, Action::commands(Group::Object)));
}
