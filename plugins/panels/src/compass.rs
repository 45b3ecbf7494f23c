//! The axes in the corner of the canvas. A click on one looks along it, and a drag orbits.

use bevy::math::DVec2;
use bevy_egui::egui::{Align2, Area, Context, Id, Rect, Sense, Stroke, Ui, vec2};
use tracestitch_mesh::DVec3;
use tracestitch_viewport::{Side, palette};

use crate::actions::{Action, SHADINGS};
use crate::desk::Desk;
use crate::theme::{self, CARD, ON_ACCENT};
use crate::widgets;

const ARM: f32 = 32.0;
const KNOB: f32 = 9.5;

pub fn show(context: &Context, canvas: Rect, desk: &mut Desk) {
    let area = Area::new(Id::new("compass")).pivot(Align2::RIGHT_TOP).fixed_pos(canvas.right_top() + vec2(-8.0, 8.0));
    area.show(context, |ui| axes(ui, desk));
    widgets::float(context, "view", Align2::RIGHT_TOP, canvas.right_top() + vec2(-12.0, 112.0), 4, |ui| {
        ui.set_width(theme::ROW);
        ui.spacing_mut().item_spacing.y = 2.0;
        [Action::Fit, Action::Perspective].into_iter().for_each(|action| desk.icon_button(ui, action));
        ui.separator();
        SHADINGS.into_iter().for_each(|action| desk.icon_button(ui, action));
    });
}

fn axes(ui: &mut Ui, desk: &mut Desk) {
    let (rect, response) = ui.allocate_exact_size(vec2(96.0, 96.0), Sense::CLICK | Sense::DRAG);
    let (lens, painter) = (&mut *desk.lens, ui.painter());
    if response.hovered() || response.dragged() {
        painter.circle_filled(rect.center(), 47.0, theme::TEXT.gamma_multiply(0.05));
    }
    let on_screen = |axis: DVec3| rect.center() + ARM * vec2(axis.dot(lens.right) as f32, -axis.dot(lens.up) as f32);
    let mut ends: Vec<_> = (0..3).flat_map(|axis| [1.0, -1.0].map(|sign| (axis, DVec3::AXES[axis] * sign))).collect();
    ends.sort_by(|a, b| b.1.dot(lens.forward()).total_cmp(&a.1.dot(lens.forward())));
    let is_near = |end: DVec3| response.hover_pos().is_some_and(|at| at.distance(on_screen(end)) < KNOB + 4.0);
    let pointed = ends.iter().map(|&(_, end)| end).rfind(|&end| is_near(end));
    for (axis, end) in ends {
        let (at, colour) = (on_screen(end), theme::colour(palette::AXES[axis]));
        let colour = if pointed == Some(end) { *theme::TEXT } else { colour };
        if end[axis] > 0.0 {
            painter.line_segment([rect.center(), at], Stroke::new(2.0, colour));
            painter.circle_filled(at, KNOB, colour);
            painter.text(
                at,
                Align2::CENTER_CENTER,
                ["X", "Y", "Z"][axis],
                bevy_egui::egui::FontId::monospace(12.0),
                *ON_ACCENT,
            );
        } else {
            painter.circle(at, KNOB - 3.0, *CARD, Stroke::new(1.3, colour.gamma_multiply(0.7)));
        }
    }
    if let Some(end) = pointed.filter(|_| response.clicked()) {
        // The end that faces the viewer hides its opposite, so a second click goes round.
        let end = if lens.forward() == -end { -end } else { end };
        let [right, away, up] = lens.upright.axes();
        let sides =
            [(right, Side::Right), (-right, Side::Left), (away, Side::Back), (-away, Side::Front), (up, Side::Top)];
        lens.look_from(sides.into_iter().find(|side| side.0 == end).map_or(Side::Bottom, |side| side.1));
    } else if response.drag_delta() != vec2(0.0, 0.0) {
        lens.orbit(lens.target, DVec2::new(response.drag_delta().x.into(), response.drag_delta().y.into()) * 2.0);
    }
}
