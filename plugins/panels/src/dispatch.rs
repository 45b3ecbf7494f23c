//! Carries out actions. A command runs at once if the chosen objects are all that it needs, and else asks for more.

use std::collections::VecDeque;

use bevy::prelude::*;
use tracestitch_input::Order;
use tracestitch_mesh::Bounds;
use tracestitch_model::commands::files::Save;
use tracestitch_model::language::Kind;
use tracestitch_model::{Command, Declaration};
use tracestitch_viewport::{Stereo, round_length};
use tracestitch_workbench::{GuideFlip, GuideMotion, Item, Request, ToolKey};

use crate::Panels;
use crate::actions::{Action, Nudge};
use crate::desk::Desk;
use crate::form::Form;

const BRUSH_STEP: f64 = 1.2;
const TURN_STEP: f64 = 3f64.to_radians();
const GROWTH_STEP: f64 = 0.03;

/// What is to be done at the end of the frame, in order.
#[derive(Resource, Default)]
pub struct Agenda(VecDeque<Task>);

enum Task {
    Action(Action),
    Command(Command),
}

impl Agenda {
    pub fn add(&mut self, action: Action) {
        self.0.push_back(Task::Action(action));
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// The length in an order such as `brush radius 5`.
pub fn ordered_radius(order: &str) -> Option<f64> {
    order.strip_prefix("brush radius ")?.trim().parse().ok()
}

/// An order is the label of an action, `brush radius` and a length, or a line of a script.
pub(crate) fn take_orders(mut orders: MessageReader<Order>, mut desk: Desk) {
    for order in orders.read() {
        if !desk.admitted.admit(order) {
            continue;
        }
        match (Action::named(&order.text), ordered_radius(&order.text)) {
            (Some(action), _) => desk.agenda.add(action),
            (_, Some(radius)) if radius > 0.0 && radius.is_finite() => desk.settings.set_radius(radius),
            (_, Some(_)) => desk.complain("the brush's radius must be more than 0"),
            (None, None) => match order.text.parse() {
                Ok(command) => desk.agenda.0.push_back(Task::Command(command)),
                Err(error) => desk.complain(error.to_string()),
            },
        }
    }
}

impl Panels {
    /// Returns whether anything was done.
    pub(crate) fn dispatch(&mut self, desk: &mut Desk) -> bool {
        let (tasks, mut acted) = (std::mem::take(&mut desk.agenda.0), false);
        for task in tasks {
            // A command is about the document as the strokes and the commands before it leave it.
            let is_ready = desk.bench.is_idle() && desk.pen.is_caught_up();
            let waits = match task {
                Task::Action(action @ Action::Command(_)) => action.tool().is_none() && action.side().is_none(),
                Task::Action(_) => false,
                Task::Command(_) => true,
            };
            acted |= is_ready || !waits;
            match task {
                _ if waits && !is_ready => desk.agenda.0.push_back(task),
                Task::Action(action) => self.perform(action, desk),
                Task::Command(command) => {
                    desk.share_view();
                    desk.bench.ask(command);
                }
            }
        }
        acted
    }

    fn perform(&mut self, action: Action, desk: &mut Desk) {
        let (scene, radius) = (desk.bench.summary().bounds(), desk.settings.radius);
        match action {
            _ if let Some(side) = action.side() => desk.lens.look_from(side),
            Action::Command(_) if let Some(tool) = action.tool() => desk.settings.tool = tool,
            Action::Command(command) => self.start(command, desk),
            Action::Tool(tool) => desk.settings.tool = tool,
            Action::Gesture(ToolKey::Cancel) => desk.cancel(),
            Action::Gesture(key) => _ = desk.tool_keys.write(key),
            Action::Shading(shading) => desk.display.shading = shading,
            Action::Control(control) => _ = desk.controls.write(control),
            Action::SaveAs => self.files.ask(Save::DECLARATION, desk),
            Action::Quit => desk.bench.ask(Request::Quit),
            Action::ChooseAll => desk.bench.chosen = desk.bench.summary().shown().map(|item| item.object.id).collect(),
            Action::Fit => desk.lens.fit(scene),
            Action::FitChosen => {
                let chosen = desk.bench.chosen_items().map(Item::bounds).reduce(Bounds::union);
                desk.lens.fit(chosen.unwrap_or(scene));
            }
            Action::FacePlane => desk.lens.face(desk.bench.summary().plane),
            Action::Nudge(_) | Action::FlipGuide if let Some(reason) = desk.why_not(action) => desk.complain(reason),
            Action::Nudge(nudge) => {
                let (turn, growth) = match nudge {
                    Nudge::Anticlockwise => (TURN_STEP, 0.0),
                    Nudge::Clockwise => (-TURN_STEP, 0.0),
                    Nudge::Larger => (0.0, GROWTH_STEP),
                    Nudge::Smaller => (0.0, -GROWTH_STEP),
                };
                desk.guide_motions.write(GuideMotion { turn, growth, ..default() });
            }
            Action::FlipGuide => _ = desk.guide_flips.write(GuideFlip),
            Action::Zebra => desk.display.zebra ^= true,
            Action::Stereo(stereo) => {
                // Half a canvas is to show about what the whole one did.
                let room = |stereo| if stereo == Stereo::SideBySide { 1.8 } else { 1.0 };
                desk.lens.height *= room(stereo) / room(std::mem::replace(&mut desk.display.stereo, stereo));
            }
            Action::Theme(theme) => desk.appearance.theme = theme,
            Action::SavePicture => self.snapshot.ask(desk),
            Action::Comb => desk.display.comb ^= true,
            Action::Perspective => desk.lens.perspective ^= true,
            Action::WiderBrush => desk.settings.set_radius(round_length(radius * BRUSH_STEP)),
            Action::NarrowerBrush => desk.settings.set_radius(round_length(radius / BRUSH_STEP)),
            Action::Search => self.search = Some(Default::default()),
            Action::Console => self.console.toggle(),
            Action::Keys => self.shows_keys = true,
        }
    }

    fn start(&mut self, command: &'static Declaration, desk: &mut Desk) {
        if let Some(reason) = desk.bench.why_not(command) {
            return desk.complain(reason);
        }
        if command.name == Save::DECLARATION.name && desk.bench.summary().path.is_some() {
            desk.share_view();
            return desk.bench.ask(Save { file: None });
        }
        if command.parameters.iter().any(|parameter| matches!(parameter.kind, Kind::Path { .. })) {
            return self.files.ask(command, desk);
        }
        let form = Form::new(command, &desk.bench, &desk.lens);
        match form.without_asking(&desk.bench) {
            Some(commands) => desk.bench.ask(Request::Run(commands)),
            None => self.forms.open(form, &desk.bench),
        }
    }
}
