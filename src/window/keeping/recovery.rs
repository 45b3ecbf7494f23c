//! The offer of work that a crashed window left behind.

use std::time::Duration;

use bevy::prelude::*;
use tracestitch_model::Outcome;
use tracestitch_model::commands::recovering::Recover;
use tracestitch_model::journal::Abandoned;
use tracestitch_model::language::DocumentIn;
use tracestitch_panels::egui::{Align2, Ui, vec2};
use tracestitch_panels::widgets::{self, Emphasis};
use tracestitch_panels::{Desk, icon};

/// Latest first. One is shown at a time.
#[derive(Resource)]
pub struct Offers(pub Vec<Abandoned>);

impl Offers {
    pub fn follow(&mut self, outcome: &Outcome) {
        if let Some(file) = outcome.fields.get("journal") {
            self.0.retain(|work| *file != *work.file.to_string_lossy());
        }
    }
}

pub fn card(InMut(ui): InMut<Ui>, mut desk: Desk, mut offers: ResMut<Offers>, mut is_sure: Local<bool>) {
    // Another window may have taken it.
    offers.0.retain(|work| work.file.exists());
    let Some(work) = offers.0.first().filter(|_| desk.bench.is_idle() && !desk.bench.needs_answer()) else { return };
    let name = work.path.as_ref().and_then(|path| path.file_name()).map(|name| name.to_string_lossy());
    let subject = name.map_or("an untitled document".into(), |name| name.chars().take(60).collect::<String>());
    let more = match offers.0.len() - 1 {
        0 => String::new(),
        more => format!(" There is work from {more} more."),
    };
    let age = ago(work.changed.elapsed().unwrap_or_default());
    let at = ui.max_rect().center_top() + vec2(0.0, 64.0);
    let [discard, later, recover] = widgets::float(ui.ctx(), "recovery", Align2::CENTER_TOP, at, 18, |ui| {
        ui.set_width(400.0);
        ui.heading("Recover unsaved work?");
        widgets::note(ui, format!("A window ended without saving {subject}, last changed {age}.{more}"));
        ui.add_space(8.0);
        let width = widgets::share(ui, 3);
        let buttons = [
            (icon::TRASH, if *is_sure { "For good?" } else { "Discard" }, Emphasis::on_if(*is_sure, Emphasis::Plain)),
            ("", "Later", Emphasis::Plain),
            (icon::LIFEBUOY, "Recover", Emphasis::Primary),
        ];
        ui.horizontal(|ui| {
            buttons.map(|(icon, caption, look)| widgets::button(ui, width, icon, caption, look).clicked())
        })
        .inner
    });
    if recover {
        desk.bench.ask(Recover { file: Some(DocumentIn(work.file.clone())) });
    } else if later {
        offers.0.remove(0);
    } else if discard && *is_sure {
        offers.0.remove(0).discard();
    }
    if recover || later || discard {
        *is_sure = discard && !*is_sure;
        ui.ctx().request_repaint();
    }
}

fn ago(age: Duration) -> String {
    match age.as_secs() / 60 {
        0..2 => "a moment ago".into(),
        minutes @ 2..120 => format!("{minutes} minutes ago"),
        minutes @ 120..2880 => format!("{} hours ago", minutes / 60),
        minutes => format!("{} days ago", minutes / 1440),
    }
}
