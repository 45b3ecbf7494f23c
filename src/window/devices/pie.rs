//! Opens and paints the pie menu.

use std::f32::consts::TAU;

use bevy::prelude::*;
use tracestitch_input::{Control, Preferred};
use tracestitch_panels::egui::{self, Align2, Area, Id, Order, Sense, Shape, Stroke, Ui, pos2, vec2};
use tracestitch_panels::theme::{self, ACCENT, ACCENT_WASH, CARD, FAINT, LINE, TEXT};
use tracestitch_panels::{Action, Desk, icon};
use tracestitch_pen::{LastPen, PenSettings};
use tracestitch_viewport::{Lens, Overlay, Pen, PenPhase};
use tracestitch_workbench::ToolKey;

pub fn open(
    (mut controls, mut keys): (MessageReader<Control>, MessageReader<ToolKey>),
    (settings, lens): (Res<Preferred<PenSettings>>, Res<Lens>),
    mut pen: ResMut<Pen>,
) {
    if keys.read().filter(|&&key| key == ToolKey::Cancel).count() > 0 {
        (pen.pie, pen.next_drag) = (None, None);
    }
    for control in controls.read() {
        // A finger may lie on the barrel button all through a stroke.
        let is_drawing = pen.at.is_some_and(|at| at.phase != PenPhase::Hover);
        match *control {
            Control::PieMenu if pen.pie.take().is_none() && !is_drawing => {
                pen.open_pie(settings.pie.clone(), lens.canvas)
            }
            Control::Drag(drag) => pen.next_drag = Some(drag),
            _ => {}
        }
    }
}

pub fn hint(pen: Res<Pen>, mut overlay: ResMut<Overlay>) {
    if pen.pie.is_some() {
        overlay.hint = Some("Tap a slice. Drag from Orbit, Pan or Zoom to move the view. The middle closes it.".into());
    } else if let Some(drag) = pen.next_drag {
        overlay.hint = Some(format!("Drag to {}.", Control::Drag(drag).card().0));
    }
}

pub fn paint(InMut(ui): InMut<Ui>, desk: Desk, last: Res<LastPen>) {
    if let Some(report) = last.report.filter(|report| last.is_raw && report.in_range) {
        // The system's cursor is not where a pen that is read directly points.
        let (painter, at) = (ui.ctx().debug_painter(), pos2(report.position[0] as f32, report.position[1] as f32));
        painter.circle(at, 3.0, *TEXT, Stroke::new(1.5, *theme::WELL));
    }
    let Some(pie) = &desk.pen.pie else { return };
    let (centre, [hole, rim], step) = (pos2(pie.centre.x, pie.centre.y), pie.radii, TAU / pie.entries.len() as f32);
    let at = |angle: f32, radius: f32| centre + radius * vec2(angle.sin(), -angle.cos());
    // As an area, it keeps taps from the bars that lie under it.
    let area = Area::new(Id::new("pie")).order(Order::Foreground).fixed_pos(centre - vec2(rim, rim)).fade_in(false);
    area.show(ui.ctx(), |ui| ui.allocate_exact_size(vec2(2.0 * rim, 2.0 * rim), Sense::click()));
    let painter = ui.ctx().layer_painter(egui::LayerId::new(Order::Tooltip, Id::new("pie")));
    let middle = (hole + rim) / 2.0;
    painter.circle_stroke(centre, hole, Stroke::new(rim - hole, *CARD));
    for (slice, text) in pie.entries.iter().enumerate() {
        let (angle, action) = (step * slice as f32, Action::named(text));
        let is_pointed = pie.pointed == Some(slice);
        if is_pointed {
            let arc = (-8..=8i8).map(|part| at(angle + step * f32::from(part) / 16.0, middle));
            painter.add(Shape::line(arc.collect(), Stroke::new(rim - hole, *ACCENT_WASH)));
        }
        painter.line_segment([hole, rim].map(|radius| at(angle - step / 2.0, radius)), Stroke::new(1.0, *LINE));
        let is_idle = action.is_some_and(|action| desk.why_not(action).is_some());
        let ink = if is_idle {
            *FAINT
        } else if is_pointed {
            *ACCENT
        } else {
            *TEXT
        };
        let (glyph, caption) =
            action.map_or((icon::TERMINAL, text.clone()), |action| (action.icon(), action.caption()));
        let place = at(angle, middle + 6.0);
        painter.text(place - vec2(0.0, 9.0), Align2::CENTER_CENTER, glyph, theme::text(21.0), ink);
        let mut job = egui::text::LayoutJob::simple(caption, theme::text(12.0), ink, (step * middle).min(76.0));
        (job.halign, job.wrap.max_rows) = (egui::Align::Center, 2);
        painter.galley((place + vec2(0.0, 4.0)).round(), painter.layout_job(job), ink);
    }
    for radius in [hole, rim] {
        painter.circle_stroke(centre, radius, Stroke::new(1.0, *theme::HOVER));
    }
}
