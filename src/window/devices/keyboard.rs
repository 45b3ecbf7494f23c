//! Shows keys on the screen when a pen taps a text field.

use bevy::input::keyboard::Key;
use bevy::prelude::*;
use tracestitch_input::{Admitted, SoftKeys, Source};
use tracestitch_panels::egui::{self, Align2, Id, LayerId, Order, Ui, pos2, vec2};
use tracestitch_panels::in_bevy;
use tracestitch_panels::theme::{self, ACCENT_WASH, HOVER, RADIUS, RAISED, TEXT};

const ROWS: [&str; 4] = ["1234567890-+", "qwertyuiop()", "asdfghjkl_=/", "zxcvbnm.,:\"*"];
/// In logical pixels, with the gap between two keys.
const PITCH: f32 = 36.0;
const MARGIN: f32 = 6.0;

pub fn paint(InMut(ui): InMut<Ui>, admitted: Res<Admitted>, mut soft: ResMut<SoftKeys>) {
    soft.keys.clear();
    soft.area = None;
    let Some(focused) = ui.memory(egui::Memory::focused).filter(|_| ui.ctx().text_edit_focused()) else { return };
    if admitted.pointer != Source::Pen {
        return;
    }
    let (size, screen) = (vec2(14.0, 4.0) * PITCH + egui::Vec2::splat(2.0 * MARGIN), ui.ctx().content_rect());
    let room = egui::Rect::from_x_y_ranges(ui.max_rect().x_range(), screen.y_range().shrink(44.0));
    let placed = |align: Align2| align.align_size_within_rect(size, room);
    let field = ui.ctx().read_response(focused).map_or(egui::Rect::NOTHING, |field| field.rect);
    let area = Some(placed(Align2::CENTER_BOTTOM))
        .filter(|area| !area.intersects(field))
        .unwrap_or(placed(Align2::CENTER_TOP));
    let painter = ui.ctx().layer_painter(LayerId::new(Order::Debug, Id::new("keyboard")));
    painter.add(theme::card(0).paint(area));
    soft.area = Some(in_bevy(area));
    let wide = [("Delete", Key::Backspace), ("Enter", Key::Enter), ("Shift", Key::Shift), ("Space", Key::Space)];
    for (row, (letters, (name, key))) in ROWS.into_iter().zip(wide).enumerate() {
        let letters = if soft.is_shifted { letters.to_uppercase() } else { letters.into() };
        let cells = letters.chars().map(|letter| (letter.to_string(), Key::Character(letter.to_string().into()), 1.0));
        for (column, (caption, key, width)) in cells.chain([(name.into(), key, 2.0)]).enumerate() {
            let corner = pos2(area.min.x + MARGIN, area.min.y + MARGIN) + vec2(column as f32, row as f32) * PITCH;
            let cell = egui::Rect::from_min_size(corner, vec2(width, 1.0) * PITCH);
            let fill = if soft.is_under_pointer(in_bevy(cell)) { *HOVER } else { *RAISED };
            painter.rect_filled(
                cell.shrink(2.0),
                RADIUS,
                if key == Key::Shift && soft.is_shifted { *ACCENT_WASH } else { fill },
            );
            painter.text(cell.center(), Align2::CENTER_CENTER, caption, theme::text(14.5), *TEXT);
            soft.keys.push((in_bevy(cell), key));
        }
    }
}
