//! Laying out the panels is a third of a frame. While a drag on the canvas leaves them as they are, their last picture does.

use bevy::math::Rect;
use bevy_egui::egui::epaint::ClippedShape;
use bevy_egui::egui::text::LayoutJob;
use bevy_egui::egui::{Context, Shape, Ui};
use tracestitch_model::ObjectId;
use tracestitch_viewport::palette::Theme;
use tracestitch_viewport::{Crossings, Display};
use tracestitch_workbench::Tool;

use crate::desk::Desk;

/// All that the menu bar, the rail, the object list and the Surfaces tab depend on, when nothing points at them.
#[derive(PartialEq)]
pub struct Showing {
    document: (u64, bool, Vec<ObjectId>),
    traces: Vec<(ObjectId, f64)>,
    crossings: Vec<([ObjectId; 2], f64)>,
    choices: (Tool, Display, Theme),
    canvas: Rect,
    /// Letters refer to places in the font's texture.
    font: (f32, f32),
}

impl Showing {
    /// `None` unless a drag that began on the canvas is under way.
    pub fn in_drag(context: &Context, desk: &Desk) -> Option<Self> {
        let (start, Crossings { pairs, .. }) = (context.input(|input| input.pointer.press_origin())?, &*desk.crossings);
        let is_left_alone = context.memory(|memory| memory.focused().is_none()) && !context.any_popup_open();
        (is_left_alone && desk.lens.canvas.contains([start.x, start.y].into())).then(|| Self {
            document: (desk.bench.jobs_done(), desk.bench.is_idle(), desk.bench.chosen.clone()),
            traces: desk.traces.0.clone(),
            crossings: pairs.clone(),
            choices: (desk.settings.tool, *desk.display, desk.appearance.theme),
            canvas: desk.lens.canvas,
            font: (context.pixels_per_point(), context.fonts(|fonts| fonts.font_atlas_fill_ratio())),
        })
    }
}

/// The last picture of one panel.
#[derive(Default)]
pub struct Still(Vec<ClippedShape>);

impl Still {
    pub fn show(&mut self, ui: &mut Ui, is_unchanged: bool, content: impl FnOnce(&mut Ui)) {
        let layer = ui.layer_id();
        if is_unchanged && !self.0.is_empty() {
            // Text that is not asked for in one frame is forgotten, and would all be set anew when the drag ends.
            ui.ctx().fonts_mut(|fonts| {
                for old in &self.0 {
                    if let Shape::Text(text) = &old.shape {
                        fonts.layout_job(LayoutJob::clone(&text.galley.job));
                    }
                }
            });
            return ui.ctx().graphics_mut(|graphics| {
                let shapes = graphics.entry(layer);
                self.0.iter().for_each(|old| _ = shapes.add(old.clip_rect, old.shape.clone()));
            });
        }
        let first = ui.ctx().graphics_mut(|graphics| graphics.entry(layer).next_idx().0);
        content(ui);
        self.0.clear();
        if is_unchanged {
            ui.ctx().graphics_mut(|graphics| self.0.extend(graphics.entry(layer).all_entries().skip(first).cloned()));
        }
    }
}
