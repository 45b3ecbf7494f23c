//! A document at work: running commands on it, undo, and the file that it belongs to.

mod bug_report;
pub mod journal;
mod rebuilding;

use std::mem::{replace, swap, take};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use tracestitch_mesh::View;

use crate::document::{Changes, Content, State};
use crate::language::Group;
use crate::{Cause, Command, Document, Drawer, Error, Outcome, Result, constraints, live};

#[derive(Default)]
pub struct Session {
    document: Document,
    done: Vec<Step>,
    undone: Vec<Step>,
    home: Home,
    history: Vec<String>,
    is_preview: bool,
}

struct Step {
    /// See [`Session::revision`].
    revision: usize,
    command: &'static str,
    /// The places in the history of the command, and of those that amended it.
    lines: Vec<usize>,
    /// What its pen points were meant in.
    view: View,
    changes: Changes,
    joins_previous: bool,
    /// For `open` and `new`: the home of the other document.
    home: Option<Home>,
}

/// Where the document came from or went to.
#[derive(Default)]
struct Home {
    path: Option<PathBuf>,
    /// The revision at which the document equals its file, or is new.
    saved_at: usize,
    /// The revision that opened the document.
    opened_at: usize,
}

impl Session {
    /// A session that keeps saved guides elsewhere than in the user's own drawer.
    pub fn with_drawer(drawer: Drawer) -> Self {
        let mut session = Self::default();
        session.document.drawer = drawer;
        session
    }

    pub fn document(&self) -> &Document {
        &self.document
    }

    /// Runs one command. If it fails, or even panics, the document is as it was.
    pub fn run(&mut self, command: &Command) -> Result<Outcome> {
        self.run_by(command, |session| command.perform(session))
    }

    fn run_by(&mut self, command: &Command, perform: impl FnOnce(&mut Self) -> Result<Outcome>) -> Result<Outcome> {
        let (before, view) = (self.document.state.clone(), self.document.view);
        let name = command.declaration().name;
        let result = guarded(name, || {
            command.check(self)?;
            let outcome = perform(self)?;
            if command.declaration().takes_document {
                settle(&mut self.document, &before, outcome)
            } else {
                Ok(outcome)
            }
        });
        // A command that works on the session keeps its own steps.
        if command.declaration().takes_document {
            let mut changes = self.document.take_changes(before);
            let only_looks = matches!(command.declaration().group, Group::View | Group::Inspect);
            if result.is_err() {
                self.document.undo(&mut changes);
            } else if changes.any || !only_looks {
                self.push_step(name, changes, None);
            }
        }
        match result {
            Ok(_) => self.history.push(command.with_paths(absolute).to_string()),
            Err(_) => self.document.view = view,
        }
        result.map_err(|error| self.with_bug_report(command, error))
    }

    /// Runs commands as one undo step, all or none. None may undo, redo, replace the document or write a file.
    ///
    /// A stroke that misses after one of its kind has worked is left out: an eraser may return into its own hole.
    pub fn run_as_one(&mut self, commands: &[Command]) -> Result<Vec<Outcome>> {
        if let Some(command) = commands.iter().find(|command| !command.declaration().takes_document) {
            return Err(Error::refused(format!("`{}` must run by itself", command.declaration().name)));
        }
        let (steps, lines, view) = (self.done.len(), self.history.len(), self.document.view);
        let undone = take(&mut self.undone);
        let outcomes = commands.iter().try_fold(Vec::<Outcome>::new(), |mut outcomes, command| {
            let is_alike = |other: &Command| other.declaration().name == command.declaration().name;
            outcomes.push(match (self.run(command), commands[..outcomes.len()].iter().rposition(is_alike)) {
                (Err(error), Some(leg)) if error.cause == Cause::Missed => Outcome::new(&outcomes[leg].message),
                (result, _) => result?,
            });
            Ok(outcomes)
        });
        if outcomes.is_err() {
            self.done.drain(steps..).rev().for_each(|mut step| self.document.undo(&mut step.changes));
            self.history.truncate(lines);
            self.document.view = view;
        }
        if self.done.len() == steps {
            self.undone = undone;
        }
        self.done.iter_mut().skip(steps + 1).for_each(|step| step.joins_previous = true);
        outcomes
    }

    /// Parses and runs one command. Its paths are relative to the working folder.
    pub fn run_line(&mut self, line: &str) -> Result<Outcome> {
        self.run(&line.parse()?)
    }

    /// Every command that worked, with absolute paths: a script that arrives at the same document.
    pub fn history(&self) -> &[String] {
        &self.history
    }

    /// The name of the command that `undo` would take back.
    pub fn next_undo(&self) -> Option<&'static str> {
        self.done.iter().rfind(|step| !step.joins_previous).map(|step| step.command)
    }

    pub fn next_redo(&self) -> Option<&'static str> {
        self.undone.last().map(|step| step.command)
    }

    /// The file that was opened or last saved.
    pub fn path(&self) -> Option<&Path> {
        self.home.path.as_deref()
    }

    /// A change of view alone does not count.
    pub fn has_unsaved_changes(&self) -> bool {
        self.revision() != self.home.saved_at
    }

    /// Names the document's content, view aside. Undo returns to an earlier value; a new edit never does.
    pub fn revision(&self) -> usize {
        self.done.last().map_or(0, |step| step.revision)
    }

    /// Changes with `open` and `new`, and their undoing. Ids and shape stamps are comparable only within an epoch.
    pub fn epoch(&self) -> usize {
        self.home.opened_at
    }

    pub(crate) fn undo(&mut self) {
        while let Some(mut step) = self.done.pop() {
            self.document.undo(&mut step.changes);
            step.home.iter_mut().for_each(|home| swap(home, &mut self.home));
            if !self.undone.push_mut(step).joins_previous {
                break;
            }
            // Played as a script, each of the joined commands is a step of its own.
            self.history.push("undo".into());
        }
    }

    pub(crate) fn redo(&mut self) {
        while let Some(mut step) = self.undone.pop() {
            self.document.redo(&mut step.changes);
            step.home.iter_mut().for_each(|home| swap(home, &mut self.home));
            self.done.push(step);
            if !self.undone.last().is_some_and(|next| next.joins_previous) {
                break;
            }
            self.history.push("redo".into());
        }
    }

    /// Puts what `change` does in place of the last step, which `command` must have made. On failure that step stays.
    pub(crate) fn amend(
        &mut self,
        command: &str,
        change: impl FnOnce(&mut Document) -> Result<Outcome>,
    ) -> Result<Outcome> {
        let Some(mut step) = self.done.pop_if(|step| step.command == command) else {
            return Err(Error::refused(format!("this applies only straight after `{command}`")));
        };
        let document = &mut self.document;
        document.undo(&mut step.changes);
        let before = document.state.clone();
        let result = guarded(command, || change(document).and_then(|outcome| settle(document, &before, outcome)));
        let mut changes = document.take_changes(before);
        if result.is_ok() {
            self.undone.clear();
            step.lines.push(self.history.len());
            (step.revision, step.changes) = (self.revision_after(&changes), changes);
        } else {
            document.undo(&mut changes);
            document.redo(&mut step.changes);
        }
        self.done.push(step);
        result
    }

    pub(crate) fn mark_saved(&mut self, path: &Path) {
        self.home.path = Some(absolute(path));
        self.home.saved_at = self.revision();
    }

    /// Replaces the document in a step that can be undone, so that not even this loses work.
    pub(crate) fn switch_to(&mut self, command: &'static str, content: Content, path: Option<&Path>) {
        let before = self.document.state.clone();
        self.document.load(content);
        let changes = self.document.take_changes(before);
        let now = self.revision_after(&changes);
        let former = replace(&mut self.home, Home { path: path.map(absolute), saved_at: now, opened_at: now });
        self.push_step(command, changes, Some(former));
    }

    /// The place of the running command in the history makes a number that no other edit has.
    fn revision_after(&self, changes: &Changes) -> usize {
        if changes.any { self.history.len() + 1 } else { self.revision() }
    }

    fn push_step(&mut self, command: &'static str, changes: Changes, home: Option<Home>) {
        self.undone.clear();
        let (revision, lines, view) = (self.revision_after(&changes), vec![self.history.len()], self.document.view);
        self.done.push(Step { revision, command, lines, view, changes, joins_previous: false, home });
    }
}

impl Document {
    /// The document as it would be after these commands, for a preview. Geometry that they leave alone is shared.
    pub fn after(&self, commands: &[Command]) -> Result<Self> {
        let mut session = Session { document: self.fork(), is_preview: true, ..Session::default() };
        session.run_as_one(commands)?;
        Ok(session.document)
    }
}

/// Turns a panic into an error.
fn guarded(name: &str, work: impl FnOnce() -> Result<Outcome>) -> Result<Outcome> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        let text = text.unwrap_or("no details");
        Err(Error::new(Cause::Bug, format!("`{name}` met a bug and changed nothing; please report it ({text})")))
    })
}

/// Brings what depends on a command's changes up to date, as part of the same step.
fn settle(document: &mut Document, before: &State, mut outcome: Outcome) -> Result<Outcome> {
    constraints::update(document, before, &mut outcome)?;
    document.enforce_locks(before)?;
    outcome.warnings.extend(document.hidden_by_layer(before));
    live::update(document, before, &mut outcome);
    Ok(outcome)
}

/// What a command's `run` method may take: the document or, to reach undo and files, the session.
pub(crate) trait Target {
    const IS_DOCUMENT: bool;

    fn of(session: &mut Session) -> &mut Self;
}

impl Target for Document {
    const IS_DOCUMENT: bool = true;

    fn of(session: &mut Session) -> &mut Self {
        &mut session.document
    }
}

impl Target for Session {
    const IS_DOCUMENT: bool = false;

    fn of(session: &mut Session) -> &mut Self {
        session
    }
}

fn absolute(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or_else(|_| path.into())
}
