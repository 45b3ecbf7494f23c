//! Puts the pictures of the two eyes together on the canvas.

use bevy::prelude::*;
use bevy_egui::egui::{Color32, Rect, Ui};
use bevy_egui::{EguiTextureHandle, EguiUserTextures};
use tracestitch_viewport::{Display, EyePictures, Stereo};

use crate::theme::LINE;

/// Returns the part of `canvas` in which the pen works.
pub fn paint(ui: &Ui, canvas: Rect, world: &mut World) -> Rect {
    let Some(pictures) = world.resource::<EyePictures>().0.clone() else { return canvas };
    let mut textures = world.resource_mut::<EguiUserTextures>();
    let [left, right] = pictures.map(|picture| textures.add_image(EguiTextureHandle::Weak(picture.id())));
    let (painter, window) = (ui.painter(), ui.ctx().viewport_rect().size());
    let part = |rect: Rect| {
        Rect::from_min_max((rect.min.to_vec2() / window).to_pos2(), (rect.max.to_vec2() / window).to_pos2())
    };
    if world.resource::<Display>().stereo == Stereo::SideBySide {
        let (first, second) = canvas.split_left_right_at_fraction(0.5);
        painter.image(left, first, part(first), Color32::WHITE);
        painter.image(right, second, part(first), Color32::WHITE);
        painter.vline(first.right(), canvas.y_range(), (1.0, *LINE));
        return first;
    }
    painter.image(left, canvas, part(canvas), Color32::RED);
    painter.image(right, canvas, part(canvas), Color32::CYAN.additive());
    canvas
}
