//! The list of layers.

use bevy::prelude::InMut;
use tracestitch_model::commands::layers::*;
use tracestitch_model::language::Name;
use tracestitch_model::{Command, Layer};
use tracestitch_panels::egui::{Align, Layout, Rect, Sense, TextEdit, Ui, UiBuilder, vec2};
use tracestitch_panels::theme::{self, FAINT, MUTED, RADIUS, TEXT};
use tracestitch_panels::widgets::{self, Emphasis};
use tracestitch_panels::{Desk, icon};

pub fn show(InMut(ui): InMut<Ui>, mut desk: Desk) {
    ui.horizontal(|ui| {
        ui.set_height(theme::ROW);
        widgets::title(ui, "Layers");
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if widgets::toggle(ui, false, icon::PLUS, "New layer", "Adds a layer, on which new drawings then go.") {
                desk.bench.ask(LayerNew { layer: None });
            }
        });
    });
    theme::well().show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        for layer in desk.bench.summary().layout.layers.clone() {
            let command = ui.push_id(layer.id, |ui| row(ui, &desk, &layer)).inner;
            command.into_iter().for_each(|command| desk.bench.ask(command));
        }
    });
}

fn row(ui: &mut Ui, desk: &Desk, layer: &Layer) -> Option<Command> {
    let (summary, name) = (desk.bench.summary(), || layer.name.clone());
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 30.0), Sense::CLICK);
    let is_current = summary.layout.current_layer == layer.id;
    if is_current || response.hovered() {
        ui.painter().rect_filled(rect, RADIUS, if is_current { *theme::RAISED } else { *theme::CARD });
    }
    if is_current {
        ui.painter().rect_filled(
            Rect::from_center_size(rect.left_center() + vec2(1.5, 0.0), vec2(3.0, 16.0)),
            2,
            *theme::ACCENT,
        );
    }
    let (left, ink) = (rect.left_center() + vec2(12.0, 0.0), if layer.hidden { *FAINT } else { *TEXT });
    let written = widgets::clipped(ui.painter(), left, rect.width() - 140.0, &layer.name, 13.5, ink);
    let count = summary.items.iter().filter(|item| item.object.layer == Some(layer.id)).count();
    widgets::clipped(ui.painter(), written.right_center() + vec2(8.0, 1.0), 34.0, &count.to_string(), 11.5, *MUTED);

    let mut command = (response.clicked() && !is_current).then(|| LayerUse { layer: name() }.into());
    let buttons =
        &mut ui.new_child(UiBuilder::new().max_rect(rect.shrink(1.0)).layout(Layout::right_to_left(Align::Center)));
    buttons.spacing_mut().item_spacing.x = 0.0;
    let switches: [(bool, [(_, _, Command); 2]); 3] = [
        (
            layer.hidden,
            [
                (icon::EYE, "Hide", LayerHide { layer: name() }.into()),
                (icon::EYE_SLASH, "Show", LayerShow { layer: name() }.into()),
            ],
        ),
        (
            layer.locked,
            [
                (icon::LOCK_SIMPLE_OPEN, "Lock", LayerLock { layer: name() }.into()),
                (icon::LOCK_SIMPLE, "Unlock", LayerUnlock { layer: name() }.into()),
            ],
        ),
        (
            !layer.snaps,
            [
                (icon::MAGNET, "Stop snapping to it", LayerUnsnap { layer: name() }.into()),
                (icon::PROHIBIT, "Snap to it", LayerSnap { layer: name() }.into()),
            ],
        ),
    ];
    for (is_set, [usual, set]) in switches {
        let (icon, help, switch) = if is_set { set } else { usual };
        if widgets::button(buttons, 0.0, icon, "", Emphasis::on_if(is_set, Emphasis::Quiet))
            .on_hover_text(help)
            .clicked()
        {
            command = Some(switch);
        }
    }
    widgets::context_menu(&response, |ui| command = menu(ui, desk, layer).or(command.take()));
    command
}

fn menu(ui: &mut Ui, desk: &Desk, layer: &Layer) -> Option<Command> {
    let (id, old) = (ui.id().with(("name", &layer.name)), layer.name.clone());
    let mut name = ui.data(|data| data.get_temp(id)).unwrap_or_else(|| old.clone());
    let is_typed = ui.add(TextEdit::desired_width(widgets::field(&mut name), 220.0)).lost_focus();
    ui.data_mut(|data| data.insert_temp(id, name.clone()));
    let chosen = desk.bench.chosen_items().filter(|item| item.drawing.is_some());
    let drawings: Vec<Name> = chosen.map(|item| item.object.name.as_str().into()).collect();
    let put = ui.add_enabled_ui(!drawings.is_empty(), |ui| {
        widgets::menu_item(ui, icon::ARROW_SQUARE_IN, "Put the chosen drawings here", None, false)
    });
    let delete = widgets::menu_item(ui, icon::TRASH, "Delete the layer", None, false);
    let command = match () {
        _ if is_typed && name != old => LayerRename { layer: old, name }.into(),
        _ if put.inner.clicked() => LayerPut { drawings, layer: old }.into(),
        _ if delete.clicked() => LayerDelete { layer: old }.into(),
        _ => return None,
    };
    ui.close();
    Some(command)
}
