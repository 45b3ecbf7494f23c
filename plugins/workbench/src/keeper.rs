//! Keeps the window's journal, on the worker thread, so that a command is on disk before its result is shown.

use std::path::PathBuf;

use tracestitch_input::{Feedback, Tone};
use tracestitch_model::journal::{Abandoned, Journal};
use tracestitch_model::{Outcome, Result};

use crate::job::Job;

/// The default one keeps nothing.
#[derive(Default)]
pub(crate) struct Keeper {
    state: Option<PathBuf>,
    journal: Option<Journal>,
    /// The revision of the untouched start scene, which is no work.
    start: Option<usize>,
    is_failing: bool,
}

impl Keeper {
    pub fn in_folder(state: PathBuf) -> Self {
        Self { state: Some(state), ..Self::default() }
    }

    pub fn catch_up(&mut self, job: &mut Job) {
        let result = self.record(job);
        // Said once, and tried again after every command.
        if let (Err(error), false) = (&result, self.is_failing) {
            let text = format!("A crash would now lose unsaved work, so save often. {error}");
            job.feedback.push(Feedback::new(Tone::Warning, text));
        }
        self.is_failing = result.is_err();
    }

    pub fn close(&mut self) {
        self.journal.take().into_iter().for_each(Journal::discard);
    }

    fn record(&mut self, job: &Job) -> Result<()> {
        let (Some(state), session) = (&self.state, &job.session) else { return Ok(()) };
        let revision = job.is_start_scene.then(|| session.revision());
        if job.pristine {
            self.start = revision;
        }
        let is_start = revision.is_some() && revision == self.start;
        let journal = match &mut self.journal {
            Some(journal) => journal,
            None if is_start => return Ok(()),
            none => none.insert(Journal::start(state)?),
        };
        journal.record(session, session.has_unsaved_changes() && !is_start)?;
        // Recovered work is now in this journal.
        let is_whole = |outcome: &&Outcome| outcome.fields.get("whole").is_some_and(|whole| whole == true);
        for file in job.filed.iter().map(|filed| &filed.1).filter(is_whole).map(|outcome| &outcome.fields["journal"]) {
            let is_it = |work: &Abandoned| *file == *work.file.to_string_lossy();
            Abandoned::all(state).into_iter().filter(is_it).for_each(Abandoned::discard);
        }
        Ok(())
    }
}
