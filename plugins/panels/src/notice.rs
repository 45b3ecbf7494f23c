//! The card for what the last command had to say.

use bevy_egui::egui::{Align2, Context, Label, Rect, RichText, ScrollArea, Ui};
use egui_phosphor::regular as icon;
use tracestitch_input::{Feedback, Tone};
use tracestitch_model::commands::sketching::Reference;
use tracestitch_workbench::Tool;

use crate::actions::capitalised;
use crate::desk::Desk;
use crate::strip::{Edge, free_strip};
use crate::theme;
use crate::widgets::{self, Emphasis};

/// The most letters of a result that the status bar shows. A longer one gets the card.
const BRIEF: usize = 64;

pub fn is_due(line: &Feedback) -> bool {
    match line.tone {
        Tone::Echo => false,
        Tone::Result => line.text.contains('\n') || line.text.chars().count() > BRIEF,
        Tone::Warning | Tone::Error => true,
    }
}

/// `last_shown` is the log's count at the card of the last frame.
pub fn show(context: &Context, canvas: Rect, desk: &mut Desk, last_shown: &mut usize) {
    // The card of a sketch's candidates tells the result.
    let has_card = desk.settings.tool == Tool::Sketch && desk.bench.why_not(Reference::DECLARATION).is_none();
    let is_news = |line: &&Feedback| is_due(line) && !(has_card && line.tone == Tone::Result);
    let lines: Vec<Feedback> = desk.log.latest().iter().filter(is_news).cloned().collect();
    if lines.is_empty() || desk.bench.busy().is_some() {
        return;
    }
    // A card keeps its size from frame to frame, so each message has its own.
    let name = |count: usize| format!("notice {count}");
    let own = [desk.log.count(), *last_shown].map(|count| widgets::card_id(&name(count)));
    let strip = free_strip(context, canvas, Edge::Bottom, &own);
    *last_shown = desk.log.count();
    widgets::float(context, &name(*last_shown), Align2::CENTER_BOTTOM, strip.center_bottom(), 10, |ui| {
        ui.set_max_width((strip.width() - 20.0).clamp(200.0, 620.0));
        ui.horizontal_top(|ui| {
            ui.vertical(|ui| {
                ui.set_max_width(ui.available_width() - 36.0);
                ScrollArea::vertical().max_height(0.4 * canvas.height()).show(ui, |ui| {
                    ui.add_space(4.0);
                    lines.iter().for_each(|line| message(ui, line));
                });
            });
            if widgets::button(ui, 0.0, icon::X, "", Emphasis::Quiet).clicked() {
                desk.log.dismiss();
            }
        });
    });
}

fn message(ui: &mut Ui, line: &Feedback) {
    let (glyph, colour) = theme::of_tone(line.tone);
    ui.horizontal_top(|ui| {
        ui.label(RichText::new(glyph).size(18.0).color(colour));
        ui.add(Label::new(RichText::new(typeset(line)).size(13.5).line_height(Some(19.0))).wrap());
    });
}

/// A message is written for a terminal. Here it is a sentence, and a size stays on one line.
pub fn typeset(line: &Feedback) -> String {
    // The picture shows the place, and the console has its coordinates.
    let place = line.text.rsplit_once(" [first ").filter(|(_, place)| place.ends_with(")]"));
    let text = place.map_or(&line.text[..], |(text, _)| text).replace('`', "");
    let join = |text: String, next: &str| {
        let is_size = text.ends_with(|c: char| c.is_ascii_digit()) && next.starts_with(|c: char| c.is_ascii_digit());
        text + if is_size { "\u{a0}×\u{a0}" } else { " x " } + next
    };
    let mut parts = text.split(" x ");
    let mut text = parts.next().map(|first| parts.fold(first.to_owned(), join)).unwrap_or_default();
    if line.tone == Tone::Error {
        // A message may start with the name of a file or an object, which must stay as it is.
        let starts_with_word = line.text.split(' ').next().is_some_and(|word| word.chars().all(char::is_alphabetic));
        text = if starts_with_word { capitalised(&text) } else { text };
        text.extend(text.ends_with(char::is_alphanumeric).then_some('.'));
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn messages_become_sentences_and_names_stay_as_they_are() {
        let shown = |tone, text| typeset(&Feedback::new(tone, text));
        assert_eq!(shown(Tone::Result, "At x 3, size 1 x 2.5 x 3."), "At x 3, size 1\u{a0}×\u{a0}2.5\u{a0}×\u{a0}3.");
        assert_eq!(shown(Tone::Error, "it is open; `fill` it [first gap at (1 2 3)]"), "It is open; fill it.");
        assert_eq!(shown(Tone::Error, "`ball` is hidden"), "ball is hidden.");
    }
}
