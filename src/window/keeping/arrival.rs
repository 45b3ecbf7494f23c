//! A mesh on its way in: the progress of reading it, and then the offer to repair, scale and turn it.

use std::time::Duration;

use bevy::prelude::*;
use tracestitch_input::Tone;
use tracestitch_model::commands::arrivals::{Interpret, Repair, Up};
use tracestitch_model::commands::files::Import;
use tracestitch_model::{Command, ObjectId, Outcome, Unit};
use tracestitch_panels::egui::{Align2, Key, ProgressBar, Ui, vec2};
use tracestitch_panels::widgets::{self, Emphasis};
use tracestitch_panels::{Action, Desk, figure, icon, theme};
use tracestitch_workbench::{Epoch, Reframe, Request, Workbench};

const NOTICEABLE: Duration = Duration::from_millis(300);

/// The offer lasts until something else is done to the document.
#[derive(Resource, Default)]
pub struct Arrival(Option<Offer>);

struct Offer {
    object: ObjectId,
    epoch: Epoch,
    revision: usize,
    findings: Vec<String>,
    is_repairable: bool,
    unit: Option<Unit>,
    up: Option<Up>,
    repair: bool,
}

impl Arrival {
    pub fn follow(&mut self, command: &Command, outcome: &Outcome, bench: &Workbench) {
        let (summary, repairable) = (bench.summary(), outcome.fields.get("repairable"));
        let item =
            summary.items.iter().find(|item| outcome.fields.get("name").is_some_and(|name| *name == *item.object.name));
        // A script that imports knows its file.
        let by_hand = command.declaration().name == Import::DECLARATION.name && bench.is_idle();
        self.0 = item.zip(repairable).filter(|_| by_hand).map(|(item, repairable)| Offer {
            object: item.object.id,
            epoch: summary.epoch,
            revision: summary.revision,
            findings: serde_json::from_value(outcome.fields["findings"].clone()).unwrap_or_default(),
            is_repairable: repairable == true,
            unit: None,
            up: None,
            repair: repairable == true,
        });
    }
}

pub fn progress(InMut(ui): InMut<Ui>, desk: Desk) {
    let Some(progress) = desk.bench.progress().filter(|_| desk.bench.busy().is_some_and(|busy| busy.1 > NOTICEABLE))
    else {
        return;
    };
    let Some(fraction) = progress.fraction() else { return };
    widgets::float(ui.ctx(), "progress", Align2::CENTER_CENTER, ui.max_rect().center(), 18, |ui| {
        ui.set_width(320.0);
        ui.heading(match fraction {
            _ if progress.is_cancelled() => "Cancelling",
            ..0.99 => "Reading the file",
            _ => "Preparing the surface",
        });
        ui.add_space(6.0);
        // Preparing takes about as long again as parsing.
        ui.add(
            ProgressBar::new(if progress.is_finished() { 0.9 } else { 0.5 * fraction })
                .fill(*theme::ACCENT)
                .desired_height(6.0),
        );
        ui.add_space(8.0);
        let button = |ui: &mut Ui| widgets::button(ui, ui.available_width(), "", "Cancel (Esc)", Emphasis::Plain);
        let clicked = ui.add_enabled(!progress.is_finished(), button).clicked();
        if clicked || !progress.is_finished() && ui.input(|input| input.key_pressed(Key::Escape)) {
            progress.cancel();
        }
    });
}

pub fn card(
    InMut(ui): InMut<Ui>,
    mut desk: Desk,
    mut arrival: ResMut<Arrival>,
    mut reframes: MessageWriter<Reframe>,
    mut awaits_fit: Local<bool>,
) {
    if desk.bench.is_idle() && std::mem::take(&mut *awaits_fit) {
        reframes.write(Reframe::Present { y_up: false });
        ui.ctx().request_repaint();
    }
    let summary = desk.bench.summary();
    arrival.0.take_if(|offer| (offer.epoch, offer.revision) != (summary.epoch, summary.revision));
    let Some((offer, item)) = arrival.0.as_mut().and_then(|offer| summary.item(offer.object).map(|item| (offer, item)))
    else {
        return;
    };
    let (own, name) = (summary.layout.unit, item.object.name.clone());
    let size = 2.0 * item.bounds().half_extents() * offer.unit.unwrap_or(own).millimetres() / own.millimetres();
    let at = ui.max_rect().right_bottom() - vec2(12.0, 12.0);
    let (closed, applied) = widgets::float(ui.ctx(), "arrival", Align2::RIGHT_BOTTOM, at, 12, |ui| {
        ui.set_width(236.0);
        findings(ui, offer);
        choices(ui, offer, own);
        widgets::note(ui, format!("Size {} {}", size.to_array().map(figure).join(" × "), own.symbol()));
        let (width, has_changes) = (widgets::share(ui, 2), offer.repair || offer.unit.is_some() || offer.up.is_some());
        let row = ui.horizontal(|ui| {
            let closed = widgets::button(ui, width, "", "Leave as it is", Emphasis::Plain).clicked();
            (
                closed,
                ui.add_enabled(has_changes, |ui: &mut Ui| {
                    widgets::button(ui, width, icon::CHECK, "Apply", Emphasis::Primary)
                })
                .clicked(),
            )
        });
        row.inner
    });
    if applied {
        let (unit, up) = (offer.unit, offer.up);
        *awaits_fit = unit.is_some() || up.is_some();
        let repair = offer.repair.then(|| Repair { object: name.clone().into(), tolerance: None }.into());
        let interpret = awaits_fit.then(|| Interpret { object: name.into(), unit, up }.into());
        desk.bench.ask(Request::Run(repair.into_iter().chain(interpret).collect()));
    }
    if closed || applied {
        arrival.0 = None;
        ui.ctx().request_repaint();
    }
}

fn findings(ui: &mut Ui, offer: &mut Offer) {
    widgets::title(ui, "Found in the file");
    let sound = offer.findings.is_empty().then_some((Tone::Result, "One closed, sound surface"));
    for (tone, text) in offer.findings.iter().map(|text| (Tone::Warning, text.as_str())).chain(sound) {
        let (icon, colour) = theme::of_tone(tone);
        ui.horizontal(|ui| (ui.colored_label(colour, icon), ui.label(text)));
    }
    if offer.is_repairable {
        let switch = widgets::switch(ui, &mut offer.repair, "Repair it");
        widgets::explain(switch, "Repair", None, Action::Command(Repair::DECLARATION).help(), None);
    }
}

fn choices(ui: &mut Ui, offer: &mut Offer, own: Unit) {
    widgets::heading(ui, "The file's unit");
    widgets::grid(ui, Unit::ALL.len(), Unit::ALL, |ui, width, unit| {
        if widgets::choice(ui, width, unit.symbol(), offer.unit.unwrap_or(own) == unit) {
            offer.unit = Some(unit).filter(|&unit| unit != own);
        }
    });
    widgets::heading(ui, "Its upward axis");
    widgets::grid(ui, 3, [("X", Some(Up::X)), ("Y", Some(Up::Y)), ("Z", None)], |ui, width, (caption, up)| {
        if widgets::choice(ui, width, caption, offer.up == up) {
            offer.up = up;
        }
    });
}
