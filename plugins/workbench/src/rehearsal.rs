//! Shows what commands would do before they are asked for, by running them on a copy of the document.

use tracestitch_model::{Command, Document};

use crate::{Summary, Workbench};

pub(crate) struct Rehearsal {
    commands: Vec<Command>,
    /// `None` once a job has started: a surface that is held here would be copied by its next edit.
    pub document: Option<Document>,
    outcome: Result<Summary, String>,
}

impl Rehearsal {
    fn of(commands: Vec<Command>, document: &Document, summary: &Summary) -> Self {
        match document.after(&commands) {
            Ok(after) => Self { commands, outcome: Ok(summary.showing(&after)), document: Some(after) },
            Err(error) => Self { commands, outcome: Err(error.to_string()), document: None },
        }
    }
}

impl Workbench {
    /// Shows the document as these commands would leave it, for as long as this is called in every frame.
    pub fn rehearse(&mut self, commands: Vec<Command>) {
        self.to_rehearse = commands;
    }

    /// Like [`Self::rehearse`], for a tool that has a quicker way to what the commands would leave.
    pub fn rehearse_as(&mut self, commands: Vec<Command>, after: Document) {
        self.to_rehearse.clone_from(&commands);
        self.rehearsal = Some(Rehearsal { commands, outcome: Ok(self.summary.showing(&after)), document: Some(after) });
    }

    /// Whether the picture has yet to show what is to be rehearsed, or to stop showing it.
    pub fn is_rehearsal_due(&self) -> bool {
        self.to_rehearse != self.rehearsal.as_ref().map_or(&[][..], |rehearsal| &rehearsal.commands)
    }

    /// Why the commands that are rehearsed would fail.
    pub fn objection(&self) -> Option<&str> {
        self.rehearsal.as_ref()?.outcome.as_ref().err().map(String::as_str)
    }

    /// The summary that the picture shows.
    pub fn pictured(&self) -> &Summary {
        self.rehearsal.as_ref().and_then(|rehearsal| rehearsal.outcome.as_ref().ok()).unwrap_or(&self.summary)
    }

    /// The document that the picture shows. `None` while a command runs.
    pub fn pictured_document(&self) -> Option<&Document> {
        self.rehearsal.as_ref().and_then(|rehearsal| rehearsal.document.as_ref()).or(self.document())
    }

    /// Returns whether the picture changes.
    pub(crate) fn update_rehearsal(&mut self) -> bool {
        let (is_due, commands) = (self.is_rehearsal_due(), std::mem::take(&mut self.to_rehearse));
        let Some(document) = self.document().filter(|_| is_due) else { return false };
        self.rehearsal = (!commands.is_empty()).then(|| Rehearsal::of(commands, document, &self.summary));
        true
    }
}
