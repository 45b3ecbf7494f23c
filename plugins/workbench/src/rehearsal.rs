//! Shows what commands would do before they are asked for, by running them on a copy of the document.

use tracestitch_model::{Command, Document};

use crate::Summary;

pub(crate) struct Rehearsal {
    pub commands: Vec<Command>,
    /// `None` once a job has started: a surface that is held here would be copied by its next edit.
    pub document: Option<Document>,
    pub outcome: Result<Summary, String>,
}

impl Rehearsal {
    pub fn of(commands: Vec<Command>, document: &Document, summary: &Summary) -> Self {
        match document.after(&commands) {
            Ok(after) => Self { commands, outcome: Ok(summary.showing(&after)), document: Some(after) },
            Err(error) => Self { commands, outcome: Err(error.to_string()), document: None },
        }
    }
}
