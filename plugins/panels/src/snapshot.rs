//! Saves the view as a PNG file.

use std::path::{Path, PathBuf};

use bevy::prelude::*;
use bevy::render::view::screenshot::{Screenshot, ScreenshotCaptured};
use bevy::window::RequestRedraw;
use bevy_egui::egui::{Context, Order};
use egui_file_dialog::FileDialog;
use tracestitch_input::{Feedback, Tone};

use crate::actions::Action;
use crate::desk::Desk;
use crate::dialog::{Dialog, Reply, config};
use crate::files;

const EXTENSION: &str = "png";

#[derive(Default)]
pub struct Snapshot {
    dialog: Option<Dialog>,
    /// Chosen in the last frame, in which the dialog still showed.
    file: Option<PathBuf>,
}

impl Snapshot {
    pub fn is_asking(&self) -> bool {
        self.dialog.is_some()
    }

    pub fn ask(&mut self, desk: &Desk) {
        let summary = desk.bench.summary();
        let folder = summary.path.as_deref().and_then(Path::parent).unwrap_or(Path::new(".")).to_owned();
        let mut dialog = FileDialog::with_config(config(Action::SavePicture.label(), "Save".into(), folder))
            .add_save_extension("PNG", EXTENSION)
            .default_save_extension("PNG")
            .default_file_name(&format!("{}.{EXTENSION}", files::document_name(summary)));
        dialog.save_file();
        self.dialog = Some(dialog.into());
    }

    /// Call it last in a frame, since it wipes away the cards that float over the canvas.
    pub fn show(&mut self, context: &Context, canvas: Rect, world: &mut World) {
        if let Some(file) = self.file.take() {
            let layers = context.memory(|memory| memory.areas().visible_layer_ids());
            for layer in layers.into_iter().filter(|layer| layer.order != Order::Background) {
                context.graphics_mut(|graphics| *graphics.entry(layer) = default());
            }
            let scale = context.pixels_per_point();
            let pixels = Rect::from_corners(canvas.min * scale, canvas.max * scale).as_urect();
            world.spawn(Screenshot::primary_window()).observe(
                move |shot: On<ScreenshotCaptured>, mut feedback: MessageWriter<Feedback>| {
                    feedback.write(match write(&file, &shot.image, pixels) {
                        Ok(()) => Feedback::new(Tone::Result, format!("Saved {}.", file.display())),
                        Err(error) => Feedback::new(Tone::Error, error.to_string()),
                    });
                },
            );
        }
        if let Some(mut dialog) = self.dialog.take() {
            match dialog.show(context) {
                Reply::NotYet => self.dialog = Some(dialog),
                Reply::Cancelled => {}
                Reply::File(file) => match completed(file) {
                    Ok(file) => self.file = Some(file),
                    Err(problem) => _ = world.write_message(Feedback::new(Tone::Error, problem)),
                },
            }
        }
        // The picture comes back from the GPU some frames later.
        if self.file.is_some() || world.query::<&Screenshot>().iter(world).next().is_some() {
            world.write_message(RequestRedraw);
        }
    }
}

fn completed(file: PathBuf) -> Result<PathBuf, String> {
    if files::has_extension(&file, &[EXTENSION]) { Ok(file) } else { files::with_extension_added(file, EXTENSION) }
}

fn write(file: &Path, window: &Image, part: URect) -> Result<(), Box<dyn std::error::Error>> {
    let picture = window.clone().try_into_dynamic()?;
    let picture = picture.crop_imm(part.min.x, part.min.y, part.width(), part.height()).into_rgb8();
    Ok(tracestitch_formats::write_atomically(file, |out| {
        let mut encoder = png::Encoder::new(out, picture.width(), picture.height());
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&picture)?;
        Ok(writer.finish()?)
    })?)
}
