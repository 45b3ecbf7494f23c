//! The dialogs for opening, saving, importing and exporting.

use std::path::{Path, PathBuf};

use bevy_egui::egui::Context;
use egui_file_dialog::{FileDialog, Filter};
use tracestitch_model::commands::files::{Import, Open};
use tracestitch_model::commands::recovering::Recover;
use tracestitch_model::language::{Kind, name_text, path_text};
use tracestitch_model::{Command, Declaration, Error, Role, Script};
use tracestitch_workbench::{Answer, Item, Request, Summary, Workbench};

use crate::actions::Action;
use crate::desk::Desk;
use crate::dialog::{Dialog, Reply, config};

#[derive(Default)]
pub struct Files {
    open: Option<(Dialog, Purpose)>,
    /// Where the last dialog ended.
    folder: Option<PathBuf>,
}

enum Purpose {
    Read,
    Write(Writing),
}

/// A command that waits for its file.
struct Writing {
    command: &'static Declaration,
    objects: Vec<String>,
    /// The usual one first.
    extensions: Vec<&'static str>,
}

impl Files {
    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    /// Asks for the file of a command that has one.
    pub fn ask(&mut self, command: &'static Declaration, desk: &mut Desk) {
        if command.name == Recover::DECLARATION.name {
            return desk.bench.ask(Recover { file: None });
        }
        let (summary, label) = (desk.bench.summary(), Action::Command(command).label());
        let beside_document = summary.path.as_deref().and_then(Path::parent).map(Path::to_owned);
        let folder = self.folder.clone().or(beside_document).unwrap_or_else(|| ".".into());
        self.open = Some(match command.parameters[0].kind {
            Kind::Path { written: true, .. } => {
                let writing = Writing::of(command, &desk.bench);
                (writing.dialog(label, folder, summary), Purpose::Write(writing))
            }
            _ => (reading_dialog(command, label, folder), Purpose::Read),
        });
    }

    pub fn show(&mut self, context: &Context, desk: &mut Desk) {
        let Some((mut dialog, purpose)) = self.open.take() else { return };
        let path = match dialog.show(context) {
            Reply::NotYet => return self.open = Some((dialog, purpose)),
            Reply::Cancelled => return,
            Reply::File(path) => path,
        };
        self.folder = path.parent().map(Path::to_owned);
        let request = match purpose {
            Purpose::Read => Ok(Request::File(path)),
            Purpose::Write(writing) => writing.command_for(path).map(Request::from),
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

impl Writing {
    fn of(command: &'static Declaration, bench: &Workbench) -> Self {
        let list = command.parameters.iter().find(|parameter| parameter.kind == Kind::Objects);
        let items = list.map_or_else(Vec::new, |list| to_export(bench, list.name == "drawings"));
        let suits = |each: &&str| items.iter().all(|item| item.drawing.is_some() == ["svg", "dxf"].contains(each));
        let objects = items.iter().map(|item| item.object.name.clone()).collect();
        Self { command, objects, extensions: extensions(command).filter(suits).collect() }
    }

    fn dialog(&self, label: String, folder: PathBuf, summary: &Summary) -> Dialog {
        let (subject, stem) = match &self.objects[..] {
            [name] => (name.clone(), name.replace(std::path::is_separator, "_")),
            few @ ([] | [_, _] | [_, _, _]) => (few.join(", "), document_name(summary)),
            many => (format!("{} objects", many.len()), document_name(summary)),
        };
        let dialog = FileDialog::with_config(config(format!("{label} {subject}"), label, folder));
        let usual = self.extensions[0];
        let mut dialog = (self.extensions.iter())
            .fold(dialog, |dialog, each| dialog.add_save_extension(&each.to_uppercase(), each))
            .default_save_extension(&usual.to_uppercase())
            .default_file_name(&format!("{stem}.{usual}"));
        dialog.save_file();
        dialog.into()
    }

    /// Adds the usual extension to a name without one.
    fn command_for(&self, mut path: PathBuf) -> Result<Command, String> {
        if !has_extension(&path, &self.extensions) && (path.extension().is_none() || self.extensions.len() == 1) {
            path = with_extension_added(path, self.extensions[0])?;
        }
        let objects: String = self.objects.iter().map(|name| format!(" {}", name_text(name))).collect();
        format!("{} {}{objects}", self.command.name, path_text(&path)).parse().map_err(|error: Error| error.message)
    }
}

fn reading_dialog(command: &Declaration, label: String, folder: PathBuf) -> Dialog {
    // Open takes whatever can be dropped on the window.
    let (name, known): (_, Vec<_>) = match command.name == Open::DECLARATION.name {
        true => {
            let others = extensions(Import::DECLARATION).chain([Script::EXTENSION]);
            ("Known formats", extensions(command).chain(others).collect())
        }
        false => ("Meshes, drawings and scans", extensions(command).collect()),
    };
    let mut dialog = FileDialog::with_config(config(label.clone(), label, folder))
        .add_file_filter(name, Filter::new(move |path: &Path| has_extension(path, &known)))
        .default_file_filter(name);
    dialog.pick_file();
    dialog.into()
}

pub fn document_name(summary: &Summary) -> String {
    summary.path.as_deref().and_then(Path::file_stem).map_or("Untitled".into(), |stem| stem.to_string_lossy().into())
}

/// The chosen objects, or else what has been made, or else all there is. No file holds both kinds, so surfaces go first.
fn to_export(bench: &Workbench, only_drawings: bool) -> Vec<&Item> {
    let made = bench.summary().shown().filter(|item| item.object.role != Role::Guide).collect();
    let mut choices: [Vec<&Item>; 3] = [bench.chosen_items().collect(), made, bench.summary().items.iter().collect()];
    choices.iter_mut().for_each(|items| items.retain(|item| item.drawing.is_some() || !only_drawings));
    let mut items = choices.into_iter().find(|items| !items.is_empty()).unwrap_or_default();
    if items.iter().any(|item| item.drawing.is_none()) {
        items.retain(|item| item.drawing.is_none());
    }
    items
}

fn extensions(command: &Declaration) -> impl Iterator<Item = &'static str> {
    command.parameters.iter().flat_map(|parameter| match parameter.kind {
        Kind::Path { extensions, .. } => extensions.iter().copied(),
        _ => [].iter().copied(),
    })
}

pub fn has_extension(path: &Path, known: &[&str]) -> bool {
    path.extension().is_some_and(|found| known.iter().any(|each| found.eq_ignore_ascii_case(each)))
}

/// The dialog has not asked about replacing the file of that name, so none is.
pub fn with_extension_added(mut path: PathBuf, extension: &str) -> Result<PathBuf, String> {
    path.add_extension(extension);
    match path.exists() {
        true => Err(format!("{} exists and was left alone; to replace it, give its whole name", path.display())),
        false => Ok(path),
    }
}
