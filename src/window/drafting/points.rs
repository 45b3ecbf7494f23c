//! The points tool: the control points, Bézier handles and centres of the chosen drawings.

use bevy::prelude::*;
use tracestitch_curve::{Continuity, Point, edit};
use tracestitch_model::ObjectId;
use tracestitch_model::commands::bending::{Adjust, Grip};
use tracestitch_panels::icon;
use tracestitch_viewport::{Mark, PenPhase, palette};
use tracestitch_workbench::{Summary, Tool};

use super::aim::Sight;
use super::board::Nib;
use super::markers::node_mark;
use super::table::{REACH, Table};
use crate::window::CLICK;

/// Of more control points than this, only those near the pen are shown.
const MOST_SHOWN: usize = 400;
const NEAR_PEN: f64 = 120.0;

/// The node that was last clicked. It shows its Bézier handles, and the bar sets its continuity.
#[derive(Resource, Default)]
pub struct Active(pub Option<Control>);

#[derive(Clone, Copy)]
pub struct Control {
    pub drawing: ObjectId,
    pub point: Point,
    /// `None` unless it is a node between two segments.
    pub joint: Option<Continuity>,
    grip: Grip,
    /// The node of a Bézier handle.
    root: Point,
}

pub struct Drag {
    control: Control,
    start: Nib,
    to: Option<Point>,
}

pub fn adjust(mut table: Table, mut active: ResMut<Active>, mut drag: Local<Option<Drag>>) {
    for nib in table.samples(&[Tool::Points]) {
        match (nib.phase, drag.as_mut()) {
            (PenPhase::Down, _) => *drag = press(&nib, &mut active, &mut table),
            (_, Some(drag)) if drag.to.is_some() || nib.pixels_from(drag.start.point) >= CLICK => {
                drag.to = Some(table.aim(&nib, drag.sight()).point);
            }
            _ => {}
        }
        if let Some(drag) = drag.take_if(|_| nib.phase == PenPhase::Up)
            && let Some(command) = drag.command(&table)
        {
            active.0.iter_mut().filter(|_| command.grip == Grip::Point).for_each(|node| node.point = command.to);
            table.bench.ask(command);
        }
    }
    if table.gives_up(Tool::Points) {
        (*drag, active.0) = (None, None);
    }
    if table.settings.tool != Tool::Points {
        return;
    }
    let moved = drag.as_ref().filter(|drag| drag.control.grip == Grip::Point).and_then(|drag| drag.to);
    let controls = controls(table.bench.pictured(), moved.or(active.0.map(|node| node.point)), &table);
    if drag.is_none() && table.bench.is_idle() {
        let is_same = |new: &&Control, old: Control| {
            new.grip == Grip::Point && new.point.distance(old.point) < table.pixel_at(old.point)
        };
        active.0 = active.0.and_then(|old| controls.iter().find(|new| is_same(new, old)).copied());
    }
    let pointed = table.board.at.filter(|_| drag.is_none()).and_then(|nib| nearest(&controls, &nib));
    show(&controls, pointed, &mut table);
    active.0.into_iter().for_each(|node| table.ring(moved.unwrap_or(node.point), 9.0, palette::SELECTION));
    if let Some((drag, command)) = drag.as_ref().and_then(|drag| Some((drag, drag.command(&table)?))) {
        let step = table.length_text(command.to.distance(command.from));
        table.board.at.into_iter().for_each(|nib| table.show_aim(table.aim(&nib, drag.sight()), Some(step.clone())));
        table.hint("Let go to finish. Shift keeps to 15° steps, Alt turns snapping off and Esc gives up.");
        table.rehearse(command);
    } else if controls.is_empty() {
        table.hint("Click a curve to see its points.");
    } else {
        table.hint("Drag a point, or the knob to move the curve. Click a point for its handles and its continuity.");
    }
}

impl Drag {
    fn sight(&self) -> Sight {
        Sight { from: Some(self.control.root), moving: Some((self.control.point, self.control.drawing.into())) }
    }

    fn command(&self, table: &Table) -> Option<Adjust> {
        let Control { drawing, point: from, grip, .. } = self.control;
        Some(Adjust { from, to: self.to.filter(|&to| to != from)?, grip, drawing: Some(table.name(drawing)) })
    }
}

/// Takes a control, or else chooses the drawing under the pen.
fn press(nib: &Nib, active: &mut Active, table: &mut Table) -> Option<Drag> {
    let under_pen =
        |table: &Table| nearest(&controls(table.bench.summary(), active.0.map(|node| node.point), table), nib);
    let control = under_pen(table).or_else(|| {
        let on_guide = || table.board.unlocked.nearest(nib.point, REACH * nib.pixel, |_, _| true);
        table.choose(table.drawn_near(nib).or_else(on_guide).map(|spot| spot.sheet.into()), nib);
        under_pen(table)
    });
    if control.is_none_or(|control| control.grip != Grip::Tangent) {
        active.0 = control.filter(|control| control.grip == Grip::Point);
    }
    control.map(|control| Drag { control, start: *nib, to: None })
}

fn nearest(controls: &[Control], nib: &Nib) -> Option<Control> {
    let near = controls.iter().filter(|control| nib.pixels_from(control.point) <= REACH + 3.0);
    near.min_by(|a, b| nib.pixels_from(a.point).total_cmp(&nib.pixels_from(b.point))).copied()
}

fn controls(summary: &Summary, active: Option<Point>, table: &Table) -> Vec<Control> {
    let mut all = Vec::new();
    let chosen = table.bench.chosen.iter().filter_map(|&id| summary.item(id));
    for item in chosen.filter(|item| summary.layout.shows(&item.object) && !summary.layout.locks(&item.object)) {
        let (Some(drawing), Some(map)) = (&item.drawing, summary.layout.plane.map_from(&item.pose())) else { continue };
        let control = |own: Point, grip| Control {
            drawing: item.object.id,
            point: map * own,
            joint: None,
            grip,
            root: map * own,
        };
        for curve in drawing.curves() {
            all.extend((!curve.segments().is_empty()).then(|| control(curve.handle(), Grip::Whole)));
            for (index, own) in curve.control_points().into_iter().enumerate() {
                let joint = curve.nodes().get(index).filter(|_| curve.segments_around(index).is_some());
                all.push(Control { joint: joint.map(|node| node.continuity), ..control(own, Grip::Point) });
                if active.is_some_and(|active| active.distance(map * own) < table.pixel_at(active)) {
                    let handles = edit::handles(curve).into_iter().filter(|it| it.root == own && it.tip != own);
                    all.extend(handles.map(|it| Control { root: map * own, ..control(it.tip, Grip::Tangent) }));
                }
            }
        }
    }
    if all.len() > MOST_SHOWN {
        all.retain(|control| table.board.at.is_some_and(|nib| nib.pixels_from(control.root) < NEAR_PEN));
    }
    all
}

fn show(controls: &[Control], pointed: Option<Control>, table: &mut Table) {
    for control in controls {
        let is_lit = pointed.is_some_and(|pointed| (pointed.point, pointed.grip) == (control.point, control.grip));
        let colour = if is_lit { palette::LIVE } else { palette::TRACE };
        if control.grip == Grip::Tangent {
            table.dashes([control.root, control.point], palette::TRACE);
        }
        table.mark(control.point, |centre| match control.grip {
            Grip::Point => node_mark(centre, control.joint.unwrap_or_default(), colour),
            Grip::Tangent => Mark::Ring { centre, radius: 3.5, colour },
            Grip::Whole => Mark::Knob { centre, icon: icon::ARROWS_OUT_CARDINAL, is_lit },
        });
    }
}
