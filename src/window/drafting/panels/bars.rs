//! The options of each tool for curves.

use bevy::prelude::*;
use tracestitch_curve::{Continuity, Scheme};
use tracestitch_model::commands::bending::SetContinuity;
use tracestitch_model::commands::cutting::CutAlong;
use tracestitch_model::commands::dimensions::TagClear;
use tracestitch_model::commands::following::{DrawerSave, Place, Stamp};
use tracestitch_model::commands::forms::{Coarsen, Convert, Refine};
use tracestitch_model::commands::joining::Join;
use tracestitch_model::commands::objects::{Copy, Delete, Guide, Unguide};
use tracestitch_model::language::{Name, NewName};
use tracestitch_model::{Command, Declaration, Role};
use tracestitch_panels::egui::Ui;
use tracestitch_panels::widgets::{self, Emphasis, toggle};
use tracestitch_panels::{Action, AddPanel, Desk, Slot, icon};
use tracestitch_workbench::{InHand, Item, Tool};

use super::captioned;
use crate::window::drafting::bend::{Marked, Stretch};
use crate::window::drafting::points::Active;
use crate::window::drafting::{Options, shapes};

pub fn plugin(app: &mut App) {
    app.add_panel(Slot::Options(Tool::Place), snap)
        .add_panel(Slot::Options(Tool::Place), place)
        .add_panel(Slot::Options(Tool::Follow), snap)
        .add_panel(Slot::Options(Tool::Follow), follow)
        .add_panel(Slot::Options(Tool::Spline), spline)
        .add_panel(Slot::Options(Tool::Points), points)
        .add_panel(Slot::Options(Tool::Drag), detail)
        .add_panel(Slot::Options(Tool::Join), join)
        .add_panel(Slot::Options(Tool::Cut), cut)
        .add_panel(Slot::Options(Tool::Tag), tag);
    for tool in [Tool::Points, Tool::Drag, Tool::Fair] {
        app.add_panel(Slot::Options(tool), comb);
    }
    for tool in shapes::TOOLS {
        app.add_panel(Slot::Options(tool), snap).add_panel(Slot::Options(tool), by_numbers);
    }
}

fn snap(InMut(ui): InMut<Ui>, mut desk: Desk) {
    let is_on = desk.pen.at.map_or(desk.settings.snap, |pen| pen.settings.snap);
    let help = "Draws the pen and the guide to ends, crossings and the grid. Alt does the opposite.";
    desk.settings.snap ^= toggle(ui, is_on, icon::MAGNET, "Snap", help);
}

fn by_numbers(InMut(ui): InMut<Ui>, mut desk: Desk) {
    let name = Action::Tool(desk.settings.tool).caption().to_lowercase();
    if let Some(action) = Declaration::named(&name).map(Action::Command) {
        captioned(ui, &mut desk, 0.0, action, (icon::NUMPAD, "By numbers"), Emphasis::Quiet);
    }
}

fn held(desk: &Desk, hand: &InHand) -> Option<(Item, Name)> {
    hand.0.and_then(|id| desk.bench.summary().item(id)).map(|item| (item.clone(), item.object.name.as_str().into()))
}

fn place(InMut(ui): InMut<Ui>, mut desk: Desk, hand: Res<InHand>) {
    let Some((item, name)) = held(&desk, &hand) else { return };
    let (is_guide, objects) = (item.object.role == Role::Guide, || vec![name.clone()]);
    widgets::divider(ui);
    desk.button(ui, 0.0, Action::FlipGuide, Emphasis::Quiet);
    if is_guide {
        stamp(ui, &mut desk, name.clone());
    }
    if toggle(ui, false, icon::COPY, "Copy", "Lays a copy on top of it.") {
        desk.bench.chosen = vec![item.object.id];
        desk.act(Action::Command(Copy::DECLARATION));
    }
    match toggle(ui, is_guide, icon::COMPASS_TOOL, "Guide", "Turns a drawing into a guide, or a guide into a drawing.")
    {
        true if is_guide => desk.bench.ask(Unguide { objects: objects() }),
        true => desk.bench.ask(Guide { objects: objects() }),
        false => {}
    }
    let save = (DrawerSave::DECLARATION, icon::BOOKMARK_SIMPLE, "To drawer");
    for (command, icon, caption) in [save, (Place::DECLARATION, icon::NUMPAD, "By numbers")] {
        if toggle(ui, false, icon, caption, command.summary()) {
            desk.bench.chosen = vec![item.object.id];
            desk.act(Action::Command(command));
        }
    }
    if is_guide {
        put_away(ui, &mut desk, name);
    }
}

fn stamp(ui: &mut Ui, desk: &mut Desk, guide: Name) {
    if toggle(ui, false, icon::STAMP, "Stamp", "Draws the whole guide where it lies.") {
        desk.bench.ask(Stamp { guide, name: NewName(None) });
    }
}

fn put_away(ui: &mut Ui, desk: &mut Desk, guide: Name) {
    if toggle(ui, false, icon::X, "Put away", "Takes the guide off the sheet.") {
        desk.bench.ask(Delete { objects: vec![guide] });
    }
}

fn follow(InMut(ui): InMut<Ui>, mut desk: Desk, hand: Res<InHand>, mut options: ResMut<Options>) {
    if desk.bench.summary().shown_guides().next().is_some() {
        let help = "Cuts the line into the guide surfaces behind it. A loop selects the patch inside.";
        options.projects ^= toggle(ui, options.projects, icon::PROJECTOR_SCREEN, "Project", help);
    }
    if let Some((_, name)) = held(&desk, &hand) {
        widgets::divider(ui);
        desk.button(ui, 0.0, Action::FlipGuide, Emphasis::Quiet);
        stamp(ui, &mut desk, name.clone());
        put_away(ui, &mut desk, name);
    }
}

fn spline(InMut(ui): InMut<Ui>, mut options: ResMut<Options>) {
    for (scheme, caption, help) in [
        (None, "Cubic", "A Bézier spline without a jump in curvature."),
        (Some(Scheme::TwoPoint), "2-point", "A two-point subdivision curve, which stays straight between its points."),
        (Some(Scheme::FourPoint), "4-point", "A four-point subdivision curve."),
        (Some(Scheme::SixPoint), "6-point", "A six-point subdivision curve, which is the smoothest."),
    ] {
        if toggle(ui, options.scheme == scheme, "", caption, help) {
            options.scheme = scheme;
        }
    }
    widgets::divider(ui);
}

fn points(InMut(ui): InMut<Ui>, mut desk: Desk, active: Res<Active>) {
    if let Some((node, joint)) = active.0.and_then(|node| Some((node, node.joint?))) {
        for (continuity, help) in [
            (Continuity::C0, "A corner or a crease."),
            (Continuity::G1, "Both sides have one direction."),
            (Continuity::C1, "One direction and one speed: the handles mirror each other."),
            (Continuity::C2, "One direction and one curvature."),
        ] {
            if toggle(ui, joint == continuity, "", &format!("{continuity:?}"), help) {
                let drawing = Some(desk.name_of(node.drawing).into());
                desk.bench.ask(SetContinuity { near: node.point, continuity, drawing });
            }
        }
    } else {
        detail_of(ui, &mut desk, None);
        desk.button(ui, 0.0, Action::Command(Convert::DECLARATION), Emphasis::Quiet);
    }
}

fn detail(InMut(ui): InMut<Ui>, mut desk: Desk, marked: Res<Marked>) {
    detail_of(ui, &mut desk, marked.0.as_ref());
}

/// Refines and coarsens a stretch, or else the chosen drawing.
fn detail_of(ui: &mut Ui, desk: &mut Desk, stretch: Option<&Stretch>) {
    let [start, end] = stretch.map_or([None; 2], |stretch| stretch.ends().map(Some));
    let chosen = desk.bench.chosen_items().filter(|item| item.drawing.is_some()).last().map(|item| item.object.id);
    let id = stretch.map(|stretch| stretch.sheet.into()).or(chosen);
    let drawing: Name = id.map_or("", |id| desk.name_of(id)).into();
    let refine: Command = Refine { drawing: drawing.clone(), start, end }.into();
    ui.add_enabled_ui(id.is_some(), |ui| {
        for command in [refine, Coarsen { drawing, start, end }.into()] {
            let action = Action::Command(command.declaration());
            if toggle(ui, false, action.icon(), &action.caption(), action.help()) {
                desk.bench.ask(command);
            }
        }
    });
}

fn comb(InMut(ui): InMut<Ui>, mut desk: Desk) {
    widgets::divider(ui);
    let comb = Emphasis::on_if(desk.display.comb, Emphasis::Quiet);
    captioned(ui, &mut desk, 0.0, Action::Comb, (Action::Comb.icon(), "Comb"), comb);
}

fn join(InMut(ui): InMut<Ui>, mut desk: Desk, mut options: ResMut<Options>) {
    let help = "Bridges the gap with a curve that is tangent to both ends, and not with a straight line.";
    options.joins_smoothly ^= toggle(ui, options.joins_smoothly, icon::WAVE_SINE, "Tangent", help);
    captioned(
        ui,
        &mut desk,
        0.0,
        Action::Command(Join::DECLARATION),
        (icon::LINK_SIMPLE, "Join drawings…"),
        Emphasis::Quiet,
    );
}

fn cut(InMut(ui): InMut<Ui>, mut desk: Desk, hand: Res<InHand>) {
    let (guide, help) = (held(&desk, &hand), "Cuts along the whole of the guide in hand.");
    let is_clicked =
        ui.add_enabled_ui(guide.is_some(), |ui| toggle(ui, false, icon::COMPASS_TOOL, "Along the guide", help));
    if let Some((_, guide)) = guide.filter(|_| is_clicked.inner) {
        desk.bench.ask(CutAlong { guide, drawing: None });
    }
}

fn tag(InMut(ui): InMut<Ui>, mut desk: Desk) {
    captioned(ui, &mut desk, 0.0, Action::Command(TagClear::DECLARATION), (icon::BROOM, "Clear tags"), Emphasis::Quiet);
}
