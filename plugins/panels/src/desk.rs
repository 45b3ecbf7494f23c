//! All that a panel may read and change.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy_egui::egui::{Response, Ui};
use tracestitch_input::{Admitted, Control, Feedback, Order, Preferred, Source, Tone};
use tracestitch_mesh::View;
use tracestitch_model::ObjectId;
use tracestitch_viewport::{Crossings, Display, Lens, Overlay, Pen, Traces};
use tracestitch_workbench::{GuideFlip, GuideMotion, InHand, Request, ToolKey, ToolSettings, Workbench};

use crate::Appearance;
use crate::actions::Action;
use crate::console::Log;
use crate::dispatch::Agenda;
use crate::widgets::{self, Emphasis};

#[derive(SystemParam)]
pub struct Desk<'w> {
    pub bench: ResMut<'w, Workbench>,
    pub settings: ResMut<'w, ToolSettings>,
    pub lens: ResMut<'w, Lens>,
    pub display: ResMut<'w, Display>,
    pub appearance: ResMut<'w, Preferred<Appearance>>,
    pub log: ResMut<'w, Log>,
    pub pen: Res<'w, Pen>,
    pub overlay: Res<'w, Overlay>,
    pub crossings: Res<'w, Crossings>,
    pub traces: Res<'w, Traces>,
    pub tool_keys: MessageWriter<'w, ToolKey>,
    pub(crate) in_hand: Res<'w, InHand>,
    pub(crate) guide_motions: MessageWriter<'w, GuideMotion>,
    pub(crate) guide_flips: MessageWriter<'w, GuideFlip>,
    pub(crate) controls: MessageWriter<'w, Control>,
    pub agenda: ResMut<'w, Agenda>,
    pub admitted: ResMut<'w, Admitted>,
}

impl Desk<'_> {
    pub fn act(&mut self, action: Action) {
        self.act_for(Source::Mouse, action);
    }

    /// Acts, unless another device has just asked for the same. Taking a tool twice does no harm.
    pub(crate) fn act_for(&mut self, source: Source, action: Action) {
        if self.admitted.admit(&Order::now(action.label(), source)) || action.tool().is_some() {
            self.agenda.add(action);
        }
    }

    pub(crate) fn cancel(&mut self) {
        self.tool_keys.write(ToolKey::Cancel);
        self.log.dismiss();
        self.bench.places.clear();
    }

    pub fn complain(&mut self, text: impl Into<String>) {
        self.log.add(Feedback::new(Tone::Error, text));
    }

    /// Whether the next frame has something to do, though nobody touches anything.
    pub fn has_work(&self) -> bool {
        let is_done = self.bench.is_idle() && self.agenda.is_empty();
        !is_done && !self.bench.needs_answer() && !self.bench.is_unwatched()
    }

    /// Gives the document the camera's view, unless it looks that way already. Without perspective, pen points are
    /// then model coordinates, as in a script.
    pub fn share_view(&mut self) {
        let view = self.lens.view();
        let view = if self.lens.perspective { view } else { View::orthographic(view.right, view.up) };
        let looks_alike =
            |own: View| own == view || (own.eye_distance.is_none() && View { origin: view.origin, ..own } == view);
        if self.bench.is_idle() && self.bench.document().is_some_and(|document| !looks_alike(document.view())) {
            self.bench.ask(Request::Look(view));
        }
    }

    pub fn name_of(&self, id: ObjectId) -> &str {
        self.bench.summary().item(id).map_or("", |item| &item.object.name)
    }

    pub fn why_not(&self, action: Action) -> Option<&'static str> {
        match action {
            Action::Nudge(_) | Action::FlipGuide if self.in_hand.0.is_none() => {
                Some("no guide curve is in hand; take one from the drawer in the Curves tab")
            }
            _ => action.why_not(&self.bench),
        }
    }

    /// Whether the action's tool or option is the one in use.
    pub fn is_on(&self, action: Action) -> bool {
        match action {
            Action::Shading(shading) => self.display.shading == shading,
            Action::Zebra => self.display.zebra,
            Action::Stereo(stereo) => self.display.stereo == stereo,
            Action::Theme(theme) => self.appearance.theme == theme,
            Action::Comb => self.display.comb,
            Action::Perspective => self.lens.perspective,
            _ if let Some(side) = action.side() => self.lens.side() == Some(side),
            _ => action.tool() == Some(self.settings.tool),
        }
    }

    /// Makes a control stand for an action: greyed while that cannot be done, and explained when pointed at.
    pub fn control(&mut self, ui: &mut Ui, action: Action, add: impl FnOnce(&mut Ui) -> Response) {
        let why_not = self.why_not(action);
        let response = ui.add_enabled(why_not.is_none(), add);
        if widgets::explain_action(response, action, why_not).clicked() {
            self.act(action);
        }
    }

    /// A `width` of 0 fits the content.
    pub fn button(&mut self, ui: &mut Ui, width: f32, action: Action, emphasis: Emphasis) {
        let emphasis = Emphasis::on_if(self.is_on(action), emphasis);
        self.control(ui, action, |ui| widgets::button(ui, width, action.icon(), &action.caption(), emphasis));
    }

    pub fn icon_button(&mut self, ui: &mut Ui, action: Action) {
        let emphasis = Emphasis::on_if(self.is_on(action), Emphasis::Quiet);
        self.control(ui, action, |ui| widgets::button(ui, 0.0, action.icon(), "", emphasis));
    }
}
