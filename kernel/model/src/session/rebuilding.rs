//! A script that makes the document again.

use std::path::Path;

use tracestitch_formats::write_atomically;
use tracestitch_mesh::View;

use super::absolute;
use crate::commands::files::{New, Open};
use crate::commands::views::{ViewFree, ViewFront, ViewRight, ViewTop};
use crate::language::DocumentIn;
use crate::outcome::counted;
use crate::{Command, Declaration, Outcome, Result, Session, stitch_file};

impl Session {
    /// Writes the steps that are in force, and then `last`. Nothing in those steps writes a file.
    pub(crate) fn write_script(&mut self, path: &Path, last: Option<Command>) -> Result<Outcome> {
        let first = self.done.iter().rposition(|step| step.home.is_some()).map_or(0, |switch| switch + 1);
        let (mut commands, mut warnings) = (Vec::<Command>::new(), Vec::new());
        let mut view = Some(View::TOP);
        // The file that was opened may have been saved over since, and a journal is gone once it is recovered.
        if self.done[..first].last().is_some_and(|switch| switch.command != New::DECLARATION.name) {
            let start = absolute(&path.with_extension("start.stitch"));
            self.write_start(&start, first)?;
            commands.push(Open { file: DocumentIn(start) }.into());
            view = None;
        }
        let mut look = |wanted: View| (view.replace(wanted) != Some(wanted)).then(|| looking(wanted));
        for step in &self.done[first..] {
            commands.extend(look(step.view));
            for &line in &step.lines {
                let command: Command = self.history[line].parse()?;
                warnings.extend(
                    command
                        .file()
                        .filter(|file| self.has_lost(file, line))
                        .map(|file| format!("the script reads {}, which is no longer as it was", file.display())),
                );
                commands.push(command);
            }
        }
        commands.extend(look(self.document.view).into_iter().chain(last));
        let whole = absolute(path);
        let near = |file: &Path| whole.parent().and_then(|own| file.strip_prefix(own).ok()).unwrap_or(file).into();
        write_atomically(path, |out| {
            writeln!(out, "# Written by tracestitch {}.", env!("CARGO_PKG_VERSION"))?;
            commands.iter().try_for_each(|command| writeln!(out, "{}", command.with_paths(near)))
        })?;
        let message = format!("Wrote {} to {}.", counted(commands.len(), "command"), path.display());
        Ok(Outcome { warnings, ..Outcome::new(message) }.with("commands", commands.len()))
    }

    /// Saves the document as it was before the step at `first`.
    fn write_start(&mut self, path: &Path, first: usize) -> Result<()> {
        self.done[first..].iter_mut().rev().for_each(|step| self.document.undo(&mut step.changes));
        let written = stitch_file::write(path, &self.document);
        self.done[first..].iter_mut().for_each(|step| self.document.redo(&mut step.changes));
        written
    }

    /// Whether a file that was read on that line of the history is gone, or was written over.
    fn has_lost(&self, file: &Path, line: usize) -> bool {
        let writers: Vec<_> = Declaration::all().filter(|command| command.writes_file()).collect();
        let writing = self.history[line..].iter().filter(|later| writers.iter().any(|it| later.starts_with(it.name)));
        let mut written = writing.filter_map(|later| later.parse::<Command>().ok()?.file());
        !file.exists() || written.any(|other| other == file)
    }
}

fn looking(view: View) -> Command {
    match view {
        _ if view == View::TOP => ViewTop {}.into(),
        _ if view == View::FRONT => ViewFront {}.into(),
        _ if view == View::RIGHT => ViewRight {}.into(),
        _ => ViewFree::from(view).into(),
    }
}
