//! Keeps the sketch plane in view: a clean sheet to start on, and a camera that shows what has just been made.

use bevy::math::DVec2 as Pixels;
use bevy::prelude::*;
use tracestitch_mesh::{Bounds, DVec3};
use tracestitch_model::commands::planes::{PlaneFace, PlaneOf};
use tracestitch_model::{ObjectId, Role};
use tracestitch_viewport::{Lens, Pen, PenPhase};
use tracestitch_workbench::{Epoch, Item, Request, Tool, ToolSettings, Workbench};

use crate::window::handles::object_under;

/// How many millimetres of an empty sheet are in view.
const SHEET_HEIGHT: f64 = 420.0;
/// The drag that turns a view from above into one from the side and above.
const TILT: Pixels = Pixels::new(0.0, -125.0);

#[derive(Default)]
pub struct Seen {
    was_drafting: bool,
    /// Whether the start scene was cleared away for drafting.
    is_cleared: bool,
    epoch: Epoch,
    objects: Vec<ObjectId>,
}

pub fn lay_out(
    mut bench: ResMut<Workbench>,
    mut lens: ResMut<Lens>,
    mut settings: ResMut<ToolSettings>,
    mut seen: Local<Seen>,
) {
    if !bench.is_idle() {
        return;
    }
    let summary = bench.pictured();
    let is_other = std::mem::replace(&mut seen.epoch, summary.epoch) != summary.epoch;
    let known = std::mem::replace(&mut seen.objects, summary.items.iter().map(|item| item.object.id).collect());
    let is_new = |item: &&Item| is_other || known.binary_search(&item.object.id).is_err();
    let is_facing = lens.forward().dot(summary.plane.z_axis).abs() > 0.95;
    if let Some(newest) = summary.items.iter().rfind(is_new) {
        let is_live = bench.pictured_document().is_some_and(|document| document.recipe(newest.object.id).is_some());
        let is_opened_drawing =
            is_other && summary.path.is_some() && summary.items.iter().all(|item| item.drawing.is_some());
        if (newest.drawing.is_some() && newest.object.role == Role::Guide && !is_other) || is_opened_drawing {
            settings.tool = if settings.tool.is_for_curves() { settings.tool } else { Tool::Follow };
        } else if is_live && is_facing && settings.tool.is_for_curves() && !is_other {
            present(&mut lens, summary.plane.z_axis, newest.bounds());
        }
    }
    let (is_drafting, is_blank) =
        (settings.tool.is_for_curves(), summary.items.is_empty() && summary.next_redo.is_none());
    let has_switched = std::mem::replace(&mut seen.was_drafting, is_drafting) != is_drafting;
    if is_drafting && (has_switched || is_other) && (is_blank || bench.shows_untouched_start_scene()) {
        (lens.target, lens.height) = (summary.plane.translation, SHEET_HEIGHT / summary.layout.unit.millimetres());
        lens.face(summary.plane);
        if bench.shows_untouched_start_scene() {
            seen.is_cleared = true;
            bench.ask(Request::CleanSheet);
        }
    } else if has_switched
        && std::mem::take(&mut seen.is_cleared)
        && is_blank
        && summary.next_undo.is_none()
        && summary.path.is_none()
    {
        bench.ask(Request::StartScene);
    }
}

/// Seen from straight above, a surface would look like its profile.
fn present(lens: &mut Lens, normal: DVec3, surface: Bounds) {
    let is_level = normal.dot(lens.upright.axes()[2]).abs() > 0.9;
    lens.orbit(lens.target, if is_level { TILT + Pixels::X * -50.0 } else { Pixels::new(-70.0, 45.0) });
    lens.perspective = true;
    lens.fit(surface);
    lens.height *= 1.15;
}

/// The plane tool: a click on a surface or a drawing puts the sketch plane there.
pub fn pick_plane(pen: Res<Pen>, mut bench: ResMut<Workbench>) {
    for sample in pen.samples.iter().filter(|each| each.phase == PenPhase::Up && each.settings.tool == Tool::Plane) {
        let under = object_under(&bench, &sample.lens, sample.point).and_then(|(id, _)| bench.summary().item(id));
        match under.filter(|item| item.drawing.is_some()).map(|item| item.object.name.as_str().into()) {
            Some(drawing) => bench.ask(PlaneOf { drawing }),
            None => bench.gesture(sample.lens.view(), PlaneFace { point: sample.point }),
        }
    }
}
