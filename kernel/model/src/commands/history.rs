//! Undo and redo.

use super::needs::{Need, require};
use crate::language::commands;
use crate::{Outcome, Result, Session};

commands! {
    /// Takes back the last edit. There is no limit to the steps.
    "undo" in Edit, key "Ctrl+Z", if something_done, say [
        "undo [that|it|[the] last (step|command|stroke)]",
        "take that back",
    ];
    pub struct Undo {}

    /// Does again what `undo` took back.
    "redo" in Edit, key "Ctrl+Shift+Z", if something_undone, say ["redo [that|it|[the] last (step|command|stroke)]"];
    pub struct Redo {}
}

fn something_done(session: &Session) -> Need {
    require(session.next_undo().is_some(), "there is nothing to undo")
}

fn something_undone(session: &Session) -> Need {
    require(session.next_redo().is_some(), "there is nothing to redo")
}

impl Undo {
    fn run(self, session: &mut Session) -> Result<Outcome> {
        let command = session.next_undo().unwrap_or_default();
        session.undo();
        Ok(Outcome::new(format!("Undid {command}.")).with("undone", command))
    }
}

impl Redo {
    fn run(self, session: &mut Session) -> Result<Outcome> {
        let command = session.next_redo().unwrap_or_default();
        session.redo();
        Ok(Outcome::new(format!("Redid {command}.")).with("redone", command))
    }
}
