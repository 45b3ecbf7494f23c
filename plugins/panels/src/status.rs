//! The status bar, which says what to do next.

use std::time::Duration;

use bevy_egui::egui::{Align, Align2, Layout, Rect, Spinner, Ui, UiBuilder, vec2};
use tracestitch_input::Tone;
use tracestitch_model::Role;
use tracestitch_model::commands::regions::Keep;
use tracestitch_model::commands::tracing::Trace;
use tracestitch_model::language::number_text;
use tracestitch_workbench::Tool;

use crate::actions::Action;
use crate::desk::Desk;
use crate::theme::{self, ACCENT, FAINT, MUTED, TEXT};
use crate::{Room, Slot, notice, widgets};

/// A command that is quicker than this ends before its progress could be read.
const NOTICEABLE: Duration = Duration::from_millis(150);

pub fn bar(ui: &mut Ui, room: &mut Room) {
    let (mut rect, painter) = (ui.max_rect(), ui.painter().clone());
    let items = &mut ui.new_child(UiBuilder::new().max_rect(rect).layout(Layout::right_to_left(Align::Center)));
    Slot::Status.show(items, room.world);
    rect.max.x = items.cursor().right() - 6.0;
    let desk = &room.desk();
    let triangles: usize = desk.bench.summary().shown().map(|item| item.triangles).sum();
    let count = match desk.bench.summary().selected() {
        0 => format!("{} triangles", grouped(triangles)),
        selected => format!("{} of {} triangles selected", grouped(selected), grouped(triangles)),
    };
    let mut taken = painter.text(rect.right_center(), Align2::RIGHT_CENTER, count, theme::text(12.5), *FAINT);
    let (glyph, left) = (rect.left_center() + vec2(8.0, 0.0), rect.left_center() + vec2(24.0, 0.0));
    let hint = match desk.bench.busy().filter(|(_, time)| *time > NOTICEABLE) {
        Some((doing, time)) => {
            Spinner::new().color(*ACCENT).paint_at(ui, Rect::from_center_size(glyph, vec2(15.0, 15.0)));
            format!("Working on {doing}, {:.0} s. You can look around meanwhile.", time.as_secs_f32())
        }
        None => {
            let tool = Action::Tool(desk.settings.tool).icon();
            painter.text(glyph, Align2::CENTER_CENTER, tool, theme::text(15.0), *ACCENT);
            desk.overlay.hint.clone().unwrap_or_else(|| next_step(desk).into())
        }
    };
    if let Some(result) = desk.log.latest().iter().find(|line| line.tone == Tone::Result && !notice::is_due(line)) {
        let text = format!("{}  {}", theme::of_tone(Tone::Result).0, notice::typeset(result));
        taken =
            painter.text(taken.left_center() - vec2(24.0, 0.0), Align2::RIGHT_CENTER, text, theme::text(12.5), *MUTED);
    }
    widgets::clipped(&painter, left, taken.left() - left.x - 16.0, &hint, 13.5, *TEXT);
}

fn next_step(desk: &Desk) -> &'static str {
    let (bench, summary) = (&desk.bench, desk.bench.summary());
    let has_just_made = summary.next_undo == Some(Keep::DECLARATION.name)
        && bench.chosen_items().any(|item| item.object.role != Role::Guide);
    match desk.settings.tool {
        tool if tool.is_for_curves() => Action::Tool(tool).help(),
        _ if summary.items.is_empty() => {
            "Drop a mesh file here, import one with Ctrl+I, or add a shape from the Surfaces tab."
        }
        _ if summary.shown().next().is_none() => "Everything is hidden. Click an eye in the object list.",
        tool if tool.has_handles() && bench.chosen.is_empty() => "Click an object to choose it. Shift chooses several.",
        Tool::Move => "Drag the object, or an arrow to keep to its axis. Ctrl moves in steps.",
        Tool::Turn => "Drag a ring to turn about its axis. Ctrl turns in steps of 15°.",
        Tool::Scale => "Drag the middle to scale evenly, or a square to stretch. Ctrl scales in steps.",
        Tool::Fill => "Click a hole to close it.",
        Tool::Smooth => "Drag over a surface to even it out. [ and ] change the radius.",
        _ if has_just_made => "The new surface is chosen. Export it with Ctrl+E, thicken it, or trace the next piece.",
        _ if summary.shown_guides().next().is_none() => {
            "The pen needs a guide. Choose an object in the list and press G."
        }
        Tool::Trace if summary.selected() > 0 => {
            "Keep the selection with K, or trace more: Shift adds and Ctrl subtracts."
        }
        Tool::Trace if summary.next_undo == Some(Trace::DECLARATION.name) => {
            "Go on from an end of the trace to close a loop, or pick a side of it with P."
        }
        Tool::Trace => "Drag a loop on a guide, or click from corner to corner. Right-drag orbits.",
        Tool::Brush if summary.selected() > 0 => "Brush more, hold Ctrl to brush out, or keep the selection with K.",
        Tool::Brush => "Drag over a guide to select a band of it. [ and ] change the radius.",
        _ => "Click a region between traces, intersection curves and borders. Shift adds and Ctrl subtracts.",
    }
}

/// "1,599,904".
pub fn grouped(count: usize) -> String {
    if count < 1000 { count.to_string() } else { format!("{},{:03}", grouped(count / 1000), count % 1000) }
}

/// To four significant digits.
pub fn figure(number: f64) -> String {
    number_text(format!("{number:.3e}").parse().unwrap_or(number))
}
