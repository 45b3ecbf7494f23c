//! The files that were lately opened, imported or saved, in the File menu.

use std::path::{Path, PathBuf};

use bevy::prelude::*;
use tracestitch_model::Command;
use tracestitch_model::commands::files::{Import, Open, Save};
use tracestitch_panels::egui::Ui;
use tracestitch_panels::{Desk, icon, widgets};
use tracestitch_workbench::Request;

const MOST_FILES: usize = 8;
const LONGEST_LABEL: usize = 32;

#[derive(Resource)]
pub struct Recent {
    list: Option<PathBuf>,
    files: Vec<PathBuf>,
}

impl Recent {
    pub fn in_folder(state: Option<PathBuf>) -> Self {
        let list = state.map(|folder| folder.join("recent.json"));
        Self { files: list.as_deref().and_then(read).unwrap_or_default(), list }
    }

    /// `own` is the document's file after the command.
    pub fn follow(&mut self, command: &Command, own: Option<&Path>) {
        let file = match command.declaration().name {
            name if name == Import::DECLARATION.name => command.file().and_then(|file| std::path::absolute(file).ok()),
            name if name == Open::DECLARATION.name || name == Save::DECLARATION.name => own.map(Path::to_owned),
            _ => None,
        };
        let Some(file) = file.filter(|file| file.to_str().is_some()) else { return };
        // Another window may have added to the list.
        self.files = self.list.as_deref().and_then(read).unwrap_or_else(|| std::mem::take(&mut self.files));
        self.files.retain(|known| *known != file);
        self.files.insert(0, file);
        self.files.truncate(MOST_FILES);
        if let Some(list) = &self.list {
            // Losing this list is not worth a message.
            let _ = tracestitch_formats::write_atomically(list, |out| Ok(serde_json::to_writer(out, &self.files)?));
        }
    }
}

fn read(list: &Path) -> Option<Vec<PathBuf>> {
    let files: Vec<PathBuf> = serde_json::from_slice(&std::fs::read(list).ok()?).ok()?;
    Some(files.into_iter().take(MOST_FILES).collect())
}

pub fn menu(InMut(ui): InMut<Ui>, mut desk: Desk, recent: Res<Recent>) {
    if !recent.files.is_empty() {
        ui.separator();
        ui.horizontal(|ui| (ui.add_space(8.0), widgets::title(ui, "Recent")));
    }
    for file in &recent.files {
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        let label: String =
            name.chars().take(LONGEST_LABEL).chain(name.chars().nth(LONGEST_LABEL).map(|_| '…')).collect();
        let item = widgets::menu_item(ui, icon::CLOCK_COUNTER_CLOCKWISE, &label, None, false);
        if item.on_hover_text(file.to_string_lossy()).clicked() {
            desk.bench.ask(Request::File(file.clone()));
        }
    }
}
