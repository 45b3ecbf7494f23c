//! The dialogs for opening, saving, importing and exporting.

use std::path::{Path, PathBuf};

use bevy_egui::egui::{Align2, Context, Vec2};
use egui_file_dialog::{DialogState, FileDialog, FileDialogConfig, FileDialogLabels, Filter};
use egui_phosphor::regular as icon;
use tracestitch_model::commands::files::{Export, Open, Save};
use tracestitch_model::language::{DocumentOut, Kind, MeshOut, Name};
use tracestitch_model::{Declaration, Role, Script};
use tracestitch_workbench::{Answer, Item, Request, Summary, Workbench};

use crate::actions::Action;
use crate::desk::Desk;
use crate::theme;

#[derive(Default)]
pub struct Files {
    open: Option<(FileDialog, Purpose)>,
    /// Where the last dialog ended.
    folder: Option<PathBuf>,
}

enum Purpose {
    Read,
    Save,
    Export(Vec<Name>),
}

impl Files {
    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    /// Asks for the file of a command that has one.
    pub fn ask(&mut self, command: &'static Declaration, desk: &Desk) {
        let summary = desk.bench.summary();
        let label = Action::Command(command).label();
        let (title, stem, purpose) = if command.name == Export::DECLARATION.name {
            let names: Vec<&str> = to_export(&desk.bench).iter().map(|item| item.object.name.as_str()).collect();
            let (title, stem) = match names[..] {
                [name] => (name.into(), name.replace(std::path::is_separator, "_")),
                [_, _] | [_, _, _] => (names.join(", "), document_name(summary)),
                _ => (format!("{} objects", names.len()), document_name(summary)),
            };
            (format!("{label} {title}"), stem, Purpose::Export(names.into_iter().map(Name::from).collect()))
        } else if command.name == Save::DECLARATION.name {
            (label.clone(), document_name(summary), Purpose::Save)
        } else {
            (label.clone(), String::new(), Purpose::Read)
        };
        let beside_document = summary.path.as_deref().and_then(Path::parent).map(Path::to_owned);
        let folder = self.folder.clone().or(beside_document).unwrap_or_else(|| ".".into());
        let mut dialog = FileDialog::with_config(config(title, label, folder));
        if let Purpose::Read = purpose {
            // Open takes whatever can be dropped on the window.
            let takes_all = command.name == Open::DECLARATION.name;
            let readers = Declaration::all().filter(|each| takes_all || each.name == command.name);
            let known: Vec<_> = readers.flat_map(extensions).chain(takes_all.then_some(Script::EXTENSION)).collect();
            let name = if takes_all { "Known formats" } else { "Meshes, drawings and scans" };
            let filter = Filter::new(move |path: &Path| has_extension(path, &known));
            dialog = dialog.add_file_filter(name, filter).default_file_filter(name);
            dialog.pick_file();
        } else {
            let first = usual_extension(command, &desk.bench);
            dialog =
                extensions(command).fold(dialog, |dialog, each| dialog.add_save_extension(&each.to_uppercase(), each));
            dialog = dialog.default_save_extension(&first.to_uppercase()).default_file_name(&format!("{stem}.{first}"));
            dialog.save_file();
        }
        self.open = Some((dialog, purpose));
    }

    pub fn show(&mut self, context: &Context, desk: &mut Desk) {
        let Some((mut dialog, purpose)) = self.open.take() else { return };
        dialog.update(context);
        let Some(path) = dialog.take_picked() else {
            self.open = matches!(dialog.state(), DialogState::Open).then_some((dialog, purpose));
            return;
        };
        self.folder = path.parent().map(Path::to_owned);
        let request = match purpose {
            Purpose::Read => Ok(Request::File(path)),
            Purpose::Save => completed(path, Save::DECLARATION, &desk.bench)
                .map(|path| Save { file: Some(DocumentOut(path)) }.into()),
            Purpose::Export(objects) => completed(path, Export::DECLARATION, &desk.bench)
                .map(|path| Export { file: MeshOut(path), objects }.into()),
        };
        match request {
            Ok(request) if desk.bench.needs_answer() => desk.bench.answer(Answer::After(vec![request])),
            Ok(request) => {
                desk.share_view();
                desk.bench.ask(request);
            }
            Err(problem) => desk.complain(problem),
        }
    }
}

pub fn document_name(summary: &Summary) -> String {
    summary.path.as_deref().and_then(Path::file_stem).map_or("Untitled".into(), |stem| stem.to_string_lossy().into())
}

/// The chosen objects, or else what has been made, or else all there is. No file holds both kinds, so surfaces go first.
fn to_export(bench: &Workbench) -> Vec<&Item> {
    let made = bench.summary().shown().filter(|item| item.object.role != Role::Guide).collect();
    let choices: [Vec<&Item>; 3] = [bench.chosen_items().collect(), made, bench.summary().items.iter().collect()];
    let mut items = choices.into_iter().find(|items| !items.is_empty()).unwrap_or_default();
    if items.iter().any(|item| item.drawing.is_none()) {
        items.retain(|item| item.drawing.is_none());
    }
    items
}

fn usual_extension(command: &Declaration, bench: &Workbench) -> &'static str {
    let is_drawing = to_export(bench).first().is_some_and(|item| item.drawing.is_some());
    extensions(command).find(|&each| is_drawing && each == "svg").or(extensions(command).next()).unwrap_or_default()
}

fn extensions(command: &Declaration) -> impl Iterator<Item = &'static str> {
    command.parameters.iter().flat_map(|parameter| match parameter.kind {
        Kind::Path { extensions, .. } => extensions.iter().copied(),
        _ => [].iter().copied(),
    })
}

fn has_extension(path: &Path, known: &[&str]) -> bool {
    path.extension().is_some_and(|found| known.iter().any(|each| found.eq_ignore_ascii_case(each)))
}

/// Adds the usual extension to a name without one. The dialog has not asked about replacing that file, so none is.
fn completed(path: PathBuf, command: &Declaration, bench: &Workbench) -> Result<PathBuf, String> {
    let known: Vec<&str> = extensions(command).collect();
    if has_extension(&path, &known) || (path.extension().is_some() && known.len() > 1) {
        return Ok(path);
    }
    let path = path.with_added_extension(usual_extension(command, bench));
    match path.exists() {
        true => Err(format!("{} exists and was left alone; to replace it, give its whole name", path.display())),
        false => Ok(path),
    }
}

fn config(title: String, verb: String, folder: PathBuf) -> FileDialogConfig {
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
