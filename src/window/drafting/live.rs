//! The knob of a live surface: it sets the distance of an extrusion, or the angle of a revolution.

use bevy::prelude::*;
use tracestitch_model::ObjectId;
use tracestitch_model::live::Handle;
use tracestitch_panels::icon;
use tracestitch_viewport::{Mark, Pen, PenPhase, PenSample, palette};
use tracestitch_workbench::{Tool, ToolKey};

use super::grips::KNOB;
use super::table::{Table, rounded};

pub struct Drag {
    id: ObjectId,
    handle: Handle,
    value: f64,
    /// What the pen said as it came down, less the value then.
    slack: f64,
}

pub fn handle(mut table: Table, mut pen: ResMut<Pen>, mut drag: Local<Option<Drag>>) {
    let tool = table.settings.tool;
    let chosen =
        table.bench.chosen_items().filter(|item| !item.object.hidden && item.pose() == item.object.pose).last();
    let live = chosen.and_then(|item| Some((item.object.id, table.bench.document()?.live_handle(item.object.id)?)));
    let live = live.filter(|_| tool.is_for_curves() || tool == Tool::Move);
    for sample in std::mem::take(&mut pen.samples) {
        if sample.phase == PenPhase::Down {
            *drag = live.and_then(|(id, handle)| Drag::begin(id, handle, &sample));
        }
        drag.iter_mut().for_each(|drag| drag.feed(&sample));
        pen.samples.extend(drag.is_none().then_some(sample));
        if let Some(ended) = drag.take_if(|_| sample.phase == PenPhase::Up).filter(|it| it.value != it.handle.value) {
            let command = ended.handle.command(&table.name(ended.id).0, ended.value);
            table.bench.ask(command);
        }
    }
    if table.keys().contains(&ToolKey::Cancel) {
        *drag = None;
    }
    let held = drag.as_ref().map(|drag| (drag.id, drag.handle, drag.value));
    let Some((id, handle, value)) = held.or(live.map(|(id, handle)| (id, handle, handle.value))) else { return };
    let Some(centre) = table.lens.on_screen(handle.point(value)) else { return };
    let is_lit = held.is_some()
        || pen.at.is_some_and(|at| at.phase == PenPhase::Hover && Drag::begin(id, handle, &at).is_some());
    let points = handle.track(value).into_iter().filter_map(|point| table.lens.on_screen(point)).collect();
    let (icon, text) = match handle.is_angle {
        true => (icon::ARROWS_CLOCKWISE, format!("{value}°")),
        false => (icon::ARROWS_VERTICAL, table.length_text(value)),
    };
    table.overlay.marks.push(Mark::Line { points, width: 1.5, colour: palette::SELECTION });
    table.overlay.marks.extend([Mark::Knob { centre, icon, is_lit }, Mark::Label { beside: centre, text }]);
    if is_lit {
        pen.at = None;
        table.hint("Drag the knob, and the surface follows. Ctrl goes in steps, and Esc gives up.");
    }
    if value != handle.value {
        let command = handle.command(&table.name(id).0, value);
        table.rehearse(command);
    }
}

impl Drag {
    fn begin(id: ObjectId, handle: Handle, sample: &PenSample) -> Option<Self> {
        sample.lens.on_screen(handle.point(handle.value)).filter(|knob| knob.distance(sample.on_screen()) <= KNOB)?;
        let slack = handle.value_under(&sample.lens.view().ray(sample.point, 0.0), handle.value)? - handle.value;
        Some(Self { id, handle, value: handle.value, slack: if handle.is_angle { 0.0 } else { slack } })
    }

    fn feed(&mut self, sample: &PenSample) {
        let under = self.handle.value_under(&sample.lens.view().ray(sample.point, 0.0), self.value);
        let Some(value) = under.filter(|_| sample.phase == PenPhase::Drag).map(|under| under - self.slack) else {
            return;
        };
        let pixel = sample.lens.pixel_at(self.handle.point(0.0));
        let value = match (self.handle.is_angle, sample.held.control) {
            (true, true) => (value / 15.0).round() * 15.0,
            (true, false) => value.round(),
            (false, in_steps) => rounded(value, pixel * if in_steps { 80.0 } else { 2.0 }),
        };
        self.value = if value == 0.0 { self.value } else { value };
    }
}
