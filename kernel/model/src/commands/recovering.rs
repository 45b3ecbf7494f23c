//! Getting back the work of a window that ended without saving.

use crate::journal::{self, Abandoned};
use crate::language::{DocumentIn, commands};
use crate::{Error, Outcome, Result, Session};

commands! {
    /// Opens the unsaved work of a window that crashed or was killed, in place of this document.
    "recover" in File, say ["recover [my|the] [unsaved] work"];
    pub struct Recover {
        /// A journal's document, if not the latest
        file: Option<DocumentIn>,
    }
}

impl Recover {
    fn run(self, session: &mut Session) -> Result<Outcome> {
        let work = match self.file {
            Some(DocumentIn(file)) => Abandoned::holding(&file)?,
            None => (journal::state_folder().and_then(|folder| Abandoned::all(&folder).into_iter().next()))
                .ok_or_else(|| Error::refused("no window has left unsaved work behind"))?,
        };
        work.recover(Self::DECLARATION.name, session)
    }
}
