//! The rows in which a button, or a slice of the pie menu, is given something to do.

use tracestitch_input::PushToTalk;
use tracestitch_model::Command;
use tracestitch_panels::egui::{Align2, Popup, ScrollArea, Sense, Ui, vec2};
use tracestitch_panels::theme::{self, ACCENT, MUTED, ROW, TEXT};
use tracestitch_panels::widgets::{self, Emphasis};
use tracestitch_panels::{Action, capitalised, icon, ordered_radius};

/// Any action can be picked from a menu, and any line of a script typed. The name lights up while the button is down.
pub fn row(ui: &mut Ui, name: &str, is_down: bool, text: &mut String) {
    ui.push_id(name, |ui| {
        ui.horizontal(|ui| {
            let (rect, _) = ui.allocate_exact_size(vec2(76.0, ROW), Sense::hover());
            let ink = if is_down { *ACCENT } else { *MUTED };
            ui.painter().text(rect.left_center(), Align2::LEFT_CENTER, capitalised(name), theme::text(13.0), ink);
            let fault = fault(text);
            let colour = if fault.is_some() { theme::of_tone(tracestitch_input::Tone::Error).1 } else { *TEXT };
            let width = ui.available_width() - ROW - ui.spacing().item_spacing.x;
            let field = ui.add(widgets::field(text).desired_width(width).hint_text("nothing").text_color(colour));
            if let Some(fault) = fault {
                field.on_hover_text(fault);
            }
            let button = widgets::button(ui, 0.0, icon::CARET_DOWN, "", Emphasis::Plain);
            Popup::menu(&button).show(|ui| menu(ui, text));
        });
    });
}

fn fault(text: &str) -> Option<String> {
    let text = text.trim();
    let is_known = text.is_empty()
        || text.eq_ignore_ascii_case(PushToTalk::ACTION)
        || ordered_radius(text).is_some()
        || Action::named(text).is_some();
    if is_known { None } else { text.parse::<Command>().err().map(|error| error.to_string()) }
}

fn menu(ui: &mut Ui, text: &mut String) {
    for (caption, wanted) in [("Nothing", ""), ("Push to talk", PushToTalk::ACTION)] {
        if ui.button(caption).clicked() {
            *text = wanted.into();
        }
    }
    ui.separator();
    let actions: Vec<(String, Action)> = Action::all().collect();
    for group in actions.chunk_by(|a, b| a.0 == b.0) {
        ui.menu_button(&group[0].0, |ui| {
            ScrollArea::vertical().max_height(480.0).show(ui, |ui| {
                for (_, action) in group {
                    if widgets::menu_item(ui, action.icon(), &action.label(), None, false).clicked() {
                        *text = action.label().to_lowercase();
                    }
                }
            });
        });
    }
}
