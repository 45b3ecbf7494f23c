//! The move, turn and scale tools: choosing objects, and dragging them by handles.
//!
//! A drag only changes where the objects are shown. It becomes a command when the pen lifts.

mod change;
mod choice;
mod gizmo;

use bevy::prelude::*;
use tracestitch_mesh::Pose;
use tracestitch_model::Command;
use tracestitch_viewport::{Lens, Mark, Overlay, Pen, PenPhase, PenSample};
use tracestitch_workbench::{Request, Tool, ToolKey, ToolSettings, Workbench};

use self::change::Change;
pub use self::change::nearest_multiple;
pub use self::choice::object_under;
use self::gizmo::{Gizmo, Handle};
use super::CLICK;

pub struct Drag {
    gizmo: Gizmo,
    handle: Handle,
    start: PenSample,
    change: Option<Change>,
}

pub fn handles(
    (pen, settings, lens): (Res<Pen>, Res<ToolSettings>, Res<Lens>),
    mut keys: MessageReader<ToolKey>,
    mut bench: ResMut<Workbench>,
    mut overlay: ResMut<Overlay>,
    mut drag: Local<Option<Drag>>,
) {
    for sample in &pen.samples {
        match (sample.phase, drag.as_mut()) {
            (PenPhase::Down, _) if sample.settings.tool.has_handles() => *drag = press(sample, &mut bench),
            (PenPhase::Drag, Some(drag)) if drag.change.is_some() || sample.pixels_from(drag.start.point) >= CLICK => {
                drag.change = Change::of(drag, sample).or(drag.change);
                bench.preview(drag.change.map_or(Pose::IDENTITY, Change::pose));
            }
            (PenPhase::Up, _) => {
                let Some(change) = drag.take().and_then(|drag| drag.change) else { continue };
                let shown = bench.chosen_items().filter(|item| !item.object.hidden);
                let commands: Vec<Command> = shown.map(|item| change.command(&item.object.name)).collect();
                if change.pose() != Pose::IDENTITY && !commands.is_empty() {
                    bench.ask(Request::Run(commands));
                }
            }
            _ => {}
        }
    }
    if keys.read().filter(|&&key| key == ToolKey::Cancel).count() > 0 && drag.take().is_some() {
        bench.preview(Pose::IDENTITY);
    }
    match (&*drag, Gizmo::around_chosen(&bench, settings.tool)) {
        (Some(Drag { gizmo, handle, change: Some(change), .. }), _) => {
            let moved = Gizmo { centre: change.pose().transform_point3(gizmo.centre), ..*gizmo };
            overlay.marks.extend(moved.marks(&lens, Some(*handle), true));
            overlay.marks.extend(pen.at.map(|pen| Mark::Label { beside: pen.on_screen(), text: change.to_string() }));
            overlay.hint = Some("Let go to finish. Ctrl goes in steps, and Esc gives up.".into());
        }
        (_, Some(gizmo)) => {
            overlay.marks.extend(gizmo.marks(&lens, pen.at.and_then(|pen| gizmo.handle_at(&pen)), false))
        }
        _ => {}
    }
}

/// Takes a handle, or else chooses the object under the pen, which the move tool then drags.
fn press(sample: &PenSample, bench: &mut Workbench) -> Option<Drag> {
    let tool = sample.settings.tool;
    let drag = |gizmo, handle| Drag { gizmo, handle, start: *sample, change: None };
    if let Some(gizmo) = Gizmo::around_chosen(bench, tool)
        && let Some(handle) = gizmo.handle_at(sample)
    {
        return Some(drag(gizmo, handle));
    }
    let Some((id, position)) = object_under(bench, &sample.lens, sample.point) else {
        bench.chosen.retain(|_| sample.held.shift);
        return None;
    };
    if sample.held.shift || !bench.chosen.contains(&id) {
        bench.choose(id, sample.held.shift);
    }
    (tool == Tool::Move && !sample.held.shift).then(|| drag(Gizmo { tool, centre: position }, Handle::Free))
}
