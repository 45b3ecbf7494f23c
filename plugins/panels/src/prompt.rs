//! The question before unsaved work is discarded.

use bevy_egui::egui::{Context, Key};
use tracestitch_model::commands::files::Save;
use tracestitch_workbench::Answer;

use crate::desk::Desk;
use crate::files::{Files, document_name};
use crate::widgets::{self, Emphasis};

pub fn show(context: &Context, desk: &mut Desk, files: &mut Files) {
    if !desk.bench.needs_answer() {
        return;
    }
    let modal = widgets::modal("unsaved", 20).show(context, |ui| {
        ui.set_width(380.0);
        ui.heading(format!("Save the changes to {}?", document_name(desk.bench.summary())));
        widgets::note(ui, "Enter saves, D discards the changes, and Esc goes back to your work.");
        ui.add_space(10.0);
        let width = widgets::share(ui, 3);
        let row = ui.horizontal(|ui| {
            [("Discard", Emphasis::Plain), ("Cancel", Emphasis::Plain), ("Save", Emphasis::Primary)]
                .map(|(caption, emphasis)| widgets::button(ui, width, "", caption, emphasis).clicked())
        });
        row.inner
    });
    let [discard, cancel, save] = modal.inner;
    // The key that led to the question must not also answer it.
    let pressed =
        |key| modal.is_top_modal && context.input(|input| input.key_pressed(key) && input.modifiers.is_none());
    if cancel || modal.should_close() {
        desk.bench.answer(Answer::Cancel);
    } else if discard || pressed(Key::D) {
        desk.bench.answer(Answer::Discard);
    } else if save || pressed(Key::Enter) {
        match desk.bench.summary().path {
            Some(_) => desk.bench.answer(Answer::After(vec![Save { file: None }.into()])),
            None => files.ask(Save::DECLARATION, desk),
        }
    }
}
