//! The tool's options, and the card that lists the candidates.

use bevy::prelude::{InMut, ResMut};
use tracestitch_model::commands::sketching::Offer;
use tracestitch_panels::egui::{Align2, Key, Pos2, Rect, RichText, Ui, pos2, vec2};
use tracestitch_panels::widgets::{self, Emphasis};
use tracestitch_panels::{Desk, icon, theme};
use tracestitch_sketch::{Candidate, MOST_CANDIDATES};

use super::markers::{self, symbol};
use super::{Sketching, choose, on_screen};

const DIGITS: [Key; MOST_CANDIDATES] = [Key::Num1, Key::Num2, Key::Num3, Key::Num4, Key::Num5, Key::Num6];

pub(super) fn options(InMut(ui): InMut<Ui>, desk: Desk, mut sketching: ResMut<Sketching>) {
    let is_tidy = sketching.is_freehand == desk.pen.at.is_some_and(|pen| pen.held.alt);
    let help = "Recognises each stroke and fits it to the drawing. Holding Alt turns this round.";
    sketching.is_freehand ^= widgets::toggle(ui, is_tidy, icon::MAGIC_WAND, "Tidy", help);
    ui.add_enabled_ui(sketching.offer.is_some(), |ui| {
        let help = "Narrows the candidates to those related to the segment that you tap next, as Shift and a tap do.";
        sketching.awaits_reference ^=
            widgets::toggle(ui, sketching.awaits_reference, icon::PUSH_PIN, "Reference", help);
    });
}

pub(super) fn candidates(InMut(ui): InMut<Ui>, mut desk: Desk, mut sketching: ResMut<Sketching>) {
    let Some(offer) = sketching.offer.clone() else { return };
    let is_typing = ui.ctx().text_edit_focused();
    let is_pressed = |&place: &usize| ui.input(|input| input.key_pressed(DIGITS[place]) && input.modifiers.is_none());
    let mut wanted = (0..offer.candidates.len()).find(is_pressed).filter(|_| !is_typing);
    let mut shown = offer.chosen;
    if offer.candidates.len() > 1 || !offer.candidates[0].relations().is_empty() {
        let (corner, at) = place(ui.max_rect(), &offer, &desk);
        widgets::float(ui.ctx(), "candidates", corner, at, 6, |ui| {
            ui.spacing_mut().item_spacing = vec2(3.0, 5.0);
            ui.horizontal(|ui| {
                for place in 0..offer.candidates.len() {
                    let emphasis = Emphasis::on_if(place == offer.chosen, Emphasis::Plain);
                    let button = widgets::button(ui, 0.0, "", &caption(&offer, place), emphasis);
                    wanted = wanted.or(button.clicked().then_some(place));
                    shown = if button.hovered() { place } else { shown };
                }
            });
            ui.horizontal(|ui| legend(ui, &offer.candidates[shown]));
        });
    }
    if let Some(place) = wanted.filter(|&place| place != offer.chosen) {
        desk.bench.ask(choose(place));
    }
    sketching.badges = markers::paint(ui.painter(), &desk.lens, desk.bench.summary().plane, &offer, shown);
}

/// At the bottom, unless it would cover less of the stroke at the top.
fn place(canvas: Rect, offer: &Offer, desk: &Desk) -> (Align2, Pos2) {
    let segments = offer.candidates[0].curve().segments().iter();
    let points = segments.flat_map(|segment| (0..=16).map(|step| segment.point(f64::from(step) / 16.0)));
    let stroke = on_screen(&desk.lens, desk.bench.summary().plane, points);
    let covered = |&(corner, at): &(Align2, Pos2)| {
        let card = corner.anchor_size(at, vec2(460.0, 76.0)).expand(12.0);
        stroke.iter().filter(|point| card.contains(pos2(point.x, point.y))).count()
    };
    let bottom = (Align2::CENTER_BOTTOM, canvas.center_bottom() - vec2(0.0, 12.0));
    std::cmp::min_by_key(bottom, (Align2::CENTER_TOP, canvas.center_top() + vec2(0.0, 64.0)), covered)
}

/// The number, the kind where that differs from the first's, and the symbols of the relations.
fn caption(offer: &Offer, place: usize) -> String {
    let kind = |place: usize| match &offer.candidates[place] {
        Candidate::Draw(shape) => shape.figure.kind().word(),
        Candidate::Erase(_) => "erase",
    };
    let mut words: Vec<&str> =
        offer.candidates[place].relations().iter().map(|relation| symbol(relation.kind)).collect();
    words.dedup();
    words.truncate(4);
    if place == 0 || kind(place) != kind(0) || kind(place) == "erase" {
        words.insert(0, kind(place));
    } else if words.is_empty() {
        words.push("as drawn");
    }
    format!("{}  {}", place + 1, words.join(" "))
}

fn legend(ui: &mut Ui, candidate: &Candidate) {
    let mut kinds: Vec<_> = candidate.relations().iter().map(|relation| relation.kind).collect();
    kinds.dedup();
    ui.add_space(4.0);
    for kind in &kinds {
        ui.label(RichText::new(symbol(*kind)).size(13.0).color(theme::colour(markers::RELATED)));
        ui.label(RichText::new(kind.words()).size(12.5).color(*theme::MUTED));
        ui.add_space(6.0);
    }
    if kinds.is_empty() {
        let words = if let Candidate::Erase(_) = candidate { "Removes the marked piece" } else { "No relations" };
        ui.label(RichText::new(words).size(12.5).color(*theme::MUTED));
    }
}
