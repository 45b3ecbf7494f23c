//! Paints over the picture: the marks of the tools, the scale, and a first invitation.

use bevy::math::Vec2;
use bevy_egui::egui::{Align2, CursorIcon, FontId, Painter, Pos2, Rect, Shape, Stroke, StrokeKind, Ui, pos2, vec2};
use tracestitch_viewport::{Mark, palette};
use tracestitch_workbench::Tool;

use crate::desk::Desk;
use crate::status::figure;
use crate::theme::{self, ACCENT, MUTED, TEXT};

pub fn paint(ui: &Ui, canvas: Rect, desk: &Desk) {
    let painter = ui.painter_at(canvas);
    desk.overlay.marks.iter().for_each(|mark| paint_mark(&painter, mark));
    if desk.pen.at.is_some() && !desk.settings.tool.has_handles() {
        ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
    }
    let words = |at: Pos2, title: &str, more: &str| {
        painter.text(at, Align2::CENTER_BOTTOM, title, theme::text(22.0), *TEXT);
        painter.text(at + vec2(0.0, 6.0), Align2::CENTER_TOP, more, theme::text(14.0), *MUTED);
    };
    if ui.input(|input| !input.raw.hovered_files.is_empty()) {
        painter.rect(canvas.shrink(10.0), 12, *theme::VEIL, Stroke::new(2.0, *ACCENT), StrokeKind::Inside);
        words(
            canvas.center(),
            "Drop it here",
            "A mesh, a drawing or a scan becomes a guide, a document opens and a script plays.",
        );
    } else if desk.settings.tool.is_for_curves() {
        if desk.bench.pictured().items.is_empty() && desk.overlay.hint.is_none() {
            let more = "Or just draw, or drop an SVG, a DXF or a scan of a template here.";
            words(canvas.center_bottom() - vec2(0.0, 44.0), "Take a guide from the drawer, and trace it", more);
        }
    } else if desk.bench.summary().items.is_empty() && desk.bench.jobs_done() > 0 {
        words(
            canvas.center(),
            "Start with something to trace on",
            "Drop an OFF, OBJ, STL or PLY file here, or add a shape.",
        );
    } else if desk.bench.shows_untouched_start_scene()
        && desk.settings.tool == Tool::Trace
        && desk.log.latest().is_empty()
    {
        let more = "It can run from the ball onto the ring. Or drop a scan of your own here.";
        words(canvas.center_bottom() - vec2(0.0, 44.0), "Draw a loop on the shapes", more);
    }
    scale(&painter, canvas.left_bottom() + vec2(18.0, -18.0), desk.lens.pixel());
}

/// A bar of a round length, true at the depth that the view is centred on.
fn scale(painter: &Painter, left: Pos2, pixel: f64) {
    let decade = 10f64.powf((100.0 * pixel).log10().floor());
    let length = [5.0, 2.0].map(|times| times * decade).into_iter().find(|&x| x <= 100.0 * pixel).unwrap_or(decade);
    let (right, tick) = (left + vec2((length / pixel) as f32, 0.0), vec2(0.0, -5.0));
    // The model may lie behind it.
    let backing = Rect::from_min_max(left - vec2(8.0, 24.0), right + vec2(8.0, 7.0));
    painter.rect_filled(backing, theme::RADIUS, theme::colour(palette::GROUND));
    painter.line(vec![left + tick, left, right, right + tick], Stroke::new(1.0, *MUTED));
    painter.text(left.lerp(right, 0.5) + tick, Align2::CENTER_BOTTOM, figure(length), theme::text(12.0), *MUTED);
}

fn paint_mark(painter: &Painter, mark: &Mark) {
    let at = |point: &Vec2| pos2(point.x, point.y);
    let path = |points: &[Vec2]| points.iter().map(at).collect::<Vec<_>>();
    match mark {
        Mark::Line { points, width, colour } => {
            painter.line(path(points), Stroke::new(width + 2.5, theme::colour(palette::CASING)));
            painter.line(path(points), Stroke::new(*width, theme::colour(*colour)));
        }
        Mark::Dashes { points, colour } => {
            painter.extend(Shape::dashed_line(&path(points), (1.3, theme::colour(*colour)), 5.0, 5.0))
        }
        Mark::Solid { points, colour } => {
            _ = painter.add(Shape::convex_polygon(
                path(points),
                theme::colour(*colour),
                (1.2, theme::colour(palette::CASING)),
            ))
        }
        Mark::Ring { centre, radius, colour } => {
            painter.circle_stroke(at(centre), *radius, (4.0, theme::colour(palette::CASING)));
            painter.circle_stroke(at(centre), *radius, (2.0, theme::colour(*colour)));
        }
        Mark::Letter { centre, letter, colour } => {
            painter.circle_filled(at(centre), 8.5, theme::colour(palette::CASING));
            painter.text(at(centre), Align2::CENTER_CENTER, letter, FontId::monospace(12.0), theme::colour(*colour));
        }
        Mark::Knob { centre, icon, is_lit } => {
            let (fill, ink) = if *is_lit { (*ACCENT, *theme::ON_ACCENT) } else { (*theme::CARD, *TEXT) };
            painter.circle(at(centre), 13.0, fill, (1.2, theme::colour(palette::ACRYLIC).gamma_multiply(0.7)));
            painter.text(at(centre), Align2::CENTER_CENTER, icon, theme::text(15.0), ink);
        }
        Mark::Hairs { lines, colour } => {
            let stroke = Stroke::new(1.0, theme::colour(*colour).gamma_multiply(0.6));
            painter.extend(lines.iter().map(|ends| Shape::line_segment(ends.each_ref().map(at), stroke)));
        }
        Mark::Caption { centre, text, colour } => {
            painter.text(
                at(centre) + vec2(1.0, 1.0),
                Align2::CENTER_CENTER,
                text,
                theme::text(11.5),
                theme::colour(palette::CASING),
            );
            painter.text(at(centre), Align2::CENTER_CENTER, text, theme::text(11.5), theme::colour(*colour));
        }
        Mark::Label { beside, text } => {
            let text = painter.layout_no_wrap(text.clone(), theme::text(12.5), *TEXT);
            // Near the canvas's edges it goes to the other side.
            let (room, size) = (painter.clip_rect().shrink(8.0), text.size());
            let x = if beside.x + 22.0 + size.x > room.right() { -22.0 - size.x } else { 22.0 };
            let y = if beside.y - 28.0 < room.top() { 16.0 } else { -28.0 };
            let rect = Rect::from_min_size((at(beside) + vec2(x, y)).round(), size);
            painter.rect_filled(rect.expand2(vec2(7.0, 4.0)), 5, theme::colour(palette::CASING));
            painter.galley(rect.min, text, *TEXT);
        }
    }
}
