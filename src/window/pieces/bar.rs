//! The bar of the piece tool: what a drag does, and what can be done with the chosen elements.

use bevy::prelude::{InMut, Res, ResMut};
use tracestitch_model::Command;
use tracestitch_model::commands::pieces::{Lock, Remove, Split, Straighten, Unlock};
use tracestitch_model::constraints::Part;
use tracestitch_panels::egui::Ui;
use tracestitch_panels::{Desk, icon, widgets};

use super::{Mode, Piecing, names, place};
use crate::window::constraints::elements::Elements;

pub fn show(InMut(ui): InMut<Ui>, mut desk: Desk, mut piecing: ResMut<Piecing>, elements: Res<Elements>) {
    for (mode, icon, caption, help) in [
        (Mode::Move, icon::CURSOR, "Move", "Chooses and drags pieces, sides and points."),
        (Mode::Cut, icon::KNIFE, "Cut", "Splits a piece in two along a line."),
        (Mode::Grade, icon::STACK, "Grade", "Drags points to where they lie in the next size."),
    ] {
        if widgets::toggle(ui, piecing.mode == mode, icon, caption, help) {
            piecing.mode = mode;
        }
    }
    widgets::divider(ui);
    let (chosen, document) = (&elements.chosen, desk.bench.document());
    let all = |parts: &[Part]| !chosen.is_empty() && chosen.iter().all(|each| parts.contains(&each.part));
    let are_locked = all(&[Part::Point]) && document.is_some_and(|it| chosen.iter().all(|&point| it.is_locked(point)));
    let mut offer = |fits: bool, on: bool, icon: &str, caption: &str, help: &str| {
        let is_clicked = ui.add_enabled_ui(fits, |ui| widgets::toggle(ui, on, icon, caption, help)).inner;
        document.filter(|_| is_clicked).map(|document| names(document, chosen))
    };
    let mut command: Option<Command> = None;
    let help = "Gives a side a new point where it was clicked, makes two points of one, or cuts a piece in two.";
    let splits = all(&[Part::Point, Part::Segment]) || all(&[Part::Outline]);
    match offer(splits, false, icon::ARROWS_SPLIT, "Split", help) {
        Some(_) if all(&[Part::Outline]) => piecing.mode = Mode::Cut,
        Some(elements) => {
            let place = piecing.clicked.take().filter(|hit| *chosen == [hit.element]).map_or(0.5, place);
            command = Some(Split { elements, place }.into());
        }
        None => {}
    }
    let help = "Removes a piece, makes one point of a side, or one side of the two at a point. Delete does so too.";
    if let Some(elements) = offer(!chosen.is_empty(), false, icon::TRASH, "Remove", help) {
        command = Some(Remove { elements }.into());
    }
    let (fits, help) = (all(&[Part::Segment, Part::Outline]), "Replaces a side by a line, or all sides of a piece.");
    if let Some(elements) = offer(fits, false, icon::LINE_SEGMENT, "Straighten", help) {
        command = Some(Straighten { elements }.into());
    }
    let help = "Makes the two sides at a point act as one, and keep their angle.";
    if let Some(points) = offer(all(&[Part::Point]), are_locked, icon::LOCK_SIMPLE, "Lock", help) {
        command = Some(if are_locked { Unlock { points }.into() } else { Lock { points }.into() });
    }
    command.into_iter().for_each(|command| desk.bench.ask(command));
}
