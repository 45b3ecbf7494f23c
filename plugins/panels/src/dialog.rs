//! The library's file dialog, with the looks and the keys of this window.

use std::path::PathBuf;

use bevy_egui::egui::layers::ShapeIdx;
use bevy_egui::egui::{Align2, Context, Frame, Id, Key, Memory, Shape, Vec2};
use egui_file_dialog::{DialogMode, DialogState, FileDialog, FileDialogConfig, FileDialogLabels};
use egui_phosphor::regular as icon;

use crate::theme;

pub struct Dialog {
    inner: FileDialog,
    /// A dialog for saving starts with the keyboard in this field.
    name_field: Option<Id>,
    is_naming: bool,
}

pub enum Reply {
    NotYet,
    Cancelled,
    File(PathBuf),
}

impl From<FileDialog> for Dialog {
    fn from(inner: FileDialog) -> Self {
        Self { inner, name_field: None, is_naming: false }
    }
}

impl Dialog {
    pub fn show(&mut self, context: &Context) -> Reply {
        // For the library, this Esc would only leave the field.
        if self.is_naming && context.input(|input| input.key_pressed(Key::Escape)) {
            return Reply::Cancelled;
        }
        let before = context.memory(Memory::focused);
        self.inner.update(context);
        recolour_fields(context);
        let focused = context.memory(Memory::focused).filter(|_| self.inner.mode() == DialogMode::SaveFile);
        self.name_field = self.name_field.or(focused.filter(|_| focused != before));
        self.is_naming = focused.is_some() && focused == self.name_field;
        match self.inner.take_picked() {
            Some(path) => Reply::File(path),
            None if matches!(self.inner.state(), DialogState::Open) => Reply::NotYet,
            None => Reply::Cancelled,
        }
    }
}

/// The library paints its search and path fields black, whatever the colour of their text.
fn recolour_fields(context: &Context) {
    let black = Frame::dark_canvas(&context.global_style()).fill;
    let layers = context.memory(|memory| memory.areas().visible_layer_ids());
    context.graphics_mut(|graphics| {
        for layer in layers {
            let shapes = graphics.entry(layer);
            for place in 0..shapes.next_idx().0 {
                shapes.mutate_shape(ShapeIdx(place), |clipped| match &mut clipped.shape {
                    Shape::Rect(field) if field.fill == black => field.fill = *theme::WELL,
                    _ => {}
                });
            }
        }
    });
}

pub fn config(title: String, verb: String, folder: PathBuf) -> FileDialogConfig {
    let labels = FileDialogLabels {
        open_button: verb.clone(),
        save_button: verb,
        cancel_button: "Cancel".into(),
        home_dir: format!("{}  Home", icon::HOUSE),
        desktop_dir: format!("{}  Desktop", icon::DESKTOP),
        documents_dir: format!("{}  Documents", icon::FILES),
        downloads_dir: format!("{}  Downloads", icon::DOWNLOAD_SIMPLE),
        ..Default::default()
    };
    FileDialogConfig {
        title: Some(title),
        labels,
        initial_directory: folder,
        default_size: Vec2::new(760.0, 440.0),
        anchor: Some((Align2::CENTER_CENTER, Vec2::ZERO)),
        modal_overlay_color: *theme::VEIL,
        show_devices: false,
        show_pinned_folders: false,
        default_file_icon: icon::FILE.into(),
        default_folder_icon: icon::FOLDER.into(),
        removable_device_icon: icon::USB.into(),
        parent_directory_icon: icon::ARROW_UP.into(),
        back_icon: icon::ARROW_LEFT.into(),
        forward_icon: icon::ARROW_RIGHT.into(),
        new_folder_icon: icon::FOLDER_PLUS.into(),
        menu_icon: icon::LIST.into(),
        search_icon: icon::MAGNIFYING_GLASS.into(),
        path_edit_icon: icon::PENCIL_SIMPLE.into(),
        ..Default::default()
    }
}
