//! The cards over the canvas: what fits the chosen elements, and the constraint whose mark was clicked.

use bevy::prelude::{InMut, Res, ResMut};
use tracestitch_model::commands::constraining::{Constrain, Edit};
use tracestitch_model::constraints::{Formula, Offer};
use tracestitch_model::language::number_text;
use tracestitch_panels::egui::{Align2, Id, RichText, Ui, vec2};
use tracestitch_panels::widgets::{self, Emphasis};
use tracestitch_panels::{Desk, capitalised, theme};
use tracestitch_workbench::Tool;

use super::elements::Elements;
use super::ledger::{Ledger, Row, compared, unit_of};
use super::typist::Typist;
use super::{Constraining, list, symbol};

const PER_ROW: usize = 5;

pub fn value_field(place: usize) -> Id {
    Id::new(("value of the chosen", place))
}

pub fn editor_field() -> Id {
    Id::new("opened constraint")
}

pub fn offers(
    InMut(ui): InMut<Ui>,
    mut desk: Desk,
    (ledger, elements): (Res<Ledger>, Res<Elements>),
    mut typist: ResMut<Typist>,
) {
    if desk.settings.tool != Tool::Constrain || elements.chosen.is_empty() {
        return;
    }
    let (measures, relations): (Vec<&Offer>, Vec<&Offer>) = ledger.offers.iter().partition(|it| it.value.is_some());
    let (name, at) = (format!("{} offers", ledger.offers.len()), ui.max_rect().left_top() + vec2(12.0, 58.0));
    widgets::float(ui.ctx(), &name, Align2::LEFT_TOP, at, 5, |ui| {
        ui.spacing_mut().item_spacing = vec2(4.0, 5.0);
        ui.spacing_mut().interact_size.y = theme::ROW;
        for row in relations.chunks(PER_ROW) {
            ui.horizontal(|ui| row.iter().for_each(|offer| relation(ui, offer, &mut desk)));
        }
        for (row, offers) in measures.chunks(3).enumerate() {
            ui.horizontal(|ui| {
                for (place, offer) in (3 * row..).zip(offers) {
                    measure(ui, value_field(place), offer, &ledger, &mut typist, &mut desk);
                }
            });
        }
        if ledger.offers.is_empty() {
            widgets::note(ui, "Nothing fits these together. Backspace takes back the last.");
        }
    });
}

fn relation(ui: &mut Ui, offer: &Offer, desk: &mut Desk) {
    let caption = offer.word.map_or(offer.name.clone(), |_| capitalised(&offer.name));
    let button = widgets::button(ui, 0.0, symbol(offer.word), &caption, Emphasis::Plain);
    if button.on_hover_text(&offer.text).clicked() {
        desk.bench.ask(Constrain { formula: Formula(offer.text.clone()) });
    }
}

/// Typing over a value constrains it or, if it is constrained already, changes that.
fn measure(ui: &mut Ui, id: Id, offer: &Offer, ledger: &Ledger, typist: &mut Typist, desk: &mut Desk) {
    let label = |ui: &mut Ui, text: String| ui.label(RichText::new(text).size(13.5).color(*theme::MUTED));
    let is_set = |row: &&Row| {
        let is_same = row.dimension.as_ref().is_some_and(|it| it.measure == offer.text && it.sign.is_empty());
        is_same && row.constraint.sigma.is_none() && !row.constraint.off
    };
    // What is left of rounding would show as a tiny power of ten.
    let value = offer.value.filter(|value| value.abs() > 1e-11).unwrap_or_default();
    let shown = number_text(format!("{value:.5e}").parse().unwrap_or(value) + 0.0);
    ui.add_space(5.0);
    label(ui, capitalised(&offer.name)).on_hover_text("Type a value, such as 5, 5 +- 0.1, <= 5 or 2 * width.");
    if let Some(typed) = typist.field(ui, id, 92.0, &shown, "") {
        let formula = Formula(compared(&offer.text, &typed));
        match ledger.rows.iter().find(is_set) {
            Some(row) => desk.bench.ask(Edit { number: row.line.number.0, formula }),
            None => desk.bench.ask(Constrain { formula }),
        }
    }
    label(ui, format!("{} ", unit_of(offer.word, desk.bench.summary().layout.unit).trim()));
}

pub fn editor(
    InMut(ui): InMut<Ui>,
    mut desk: Desk,
    ledger: Res<Ledger>,
    (mut state, mut typist): (ResMut<Constraining>, ResMut<Typist>),
    mut was_entered: bevy::prelude::Local<bool>,
) {
    let is_done = *was_entered && !typist.is_open(editor_field());
    *was_entered &= !is_done;
    let row = state.opened.and_then(|number| ledger.row(number)).filter(|_| !is_done);
    let mark = state.marks.iter().find(|mark| Some(mark.0) == state.opened);
    let Some((row, &(_, mark))) = row.zip(mark) else {
        state.opened = None;
        return;
    };
    let (width, room) = (if row.dimension.is_some() { 150.0 } else { 260.0 }, ui.max_rect());
    let below = mark.bottom() + 6.0;
    let top = if below < room.bottom() - 50.0 { below } else { mark.top() - 46.0 };
    let at = room.shrink2(vec2(0.5 * width + 80.0, 50.0)).clamp(mark.center_top() + vec2(0.0, top - mark.top()));
    widgets::float(ui.ctx(), &format!("constraint {width}"), Align2::CENTER_TOP, at, 5, |ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        ui.spacing_mut().interact_size.y = theme::ROW;
        ui.horizontal(|ui| {
            widgets::note(ui, format!(" {} ", row.line.number));
            if let Some(typed) = typist.field(ui, editor_field(), width, &row.editable(), "") {
                let text = row.dimension.as_ref().map_or(typed.clone(), |it| compared(&it.measure, &typed));
                desk.bench.ask(Edit { number: row.line.number.0, formula: Formula(text) });
                *was_entered = true;
            }
            list::switch(ui, row, &mut desk);
            list::bin(ui, row, &mut desk);
        });
    });
}
