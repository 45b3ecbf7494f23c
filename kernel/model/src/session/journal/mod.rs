//! Making each finished command durable, so that a crash loses nothing.
//!
//! Each window has a folder, which it keeps locked. That holds a saved document, `N.stitch`, and `N.log` with the
//! commands since then. Whatever a replay could not repeat by itself, such as reading a file or undoing past the saved
//! document, starts the next pair instead. So recovery needs no other file, and runs nothing that writes one.

mod abandoned;

use std::fs::{self, File};
use std::io::Write;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::commands::files::Save;
use crate::commands::history::{Redo, Undo};
use crate::outcome::unwritable;
use crate::{Command, Result, Session, stitch_file};
pub use abandoned::Abandoned;

const JOURNALS: &str = "journals";
const LOCK: &str = "lock";

/// Where the program keeps what it remembers for a user. `None` for one without a home.
pub fn state_folder() -> Option<PathBuf> {
    let folders = directories::ProjectDirs::from("", "", "tracestitch")?;
    Some(folders.state_dir().unwrap_or(folders.data_local_dir()).into())
}

/// Dropping it leaves the work to be recovered.
pub struct Journal {
    folder: PathBuf,
    lock: File,
    generation: u64,
    /// `None` before the first record, and after one that failed.
    log: Option<Log>,
}

/// A line of the log, as JSON. One that was cut short does not parse.
#[derive(Default, Serialize, Deserialize)]
struct Record {
    commands: Vec<String>,
    unsaved: bool,
    /// The document's own file.
    path: Option<PathBuf>,
}

struct Log {
    file: File,
    seen: Standing,
    /// The numbers of undo steps between which a replay can undo and redo.
    reach: RangeInclusive<usize>,
}

/// How far a session has come.
struct Standing {
    lines: usize,
    last_line: Option<String>,
    steps: usize,
    epoch: usize,
    revision: usize,
}

impl Journal {
    /// Starts one in the [`state_folder`].
    pub fn start(state: &Path) -> Result<Self> {
        let start = || {
            let all = state.join(JOURNALS);
            fs::create_dir_all(&all)?;
            let folder = tempfile::Builder::new().prefix("").tempdir_in(&all)?.keep();
            // It gets its name once it is held, so that no other window takes the folder for abandoned.
            let lock = tempfile::NamedTempFile::new_in(&folder)?;
            lock.as_file().lock()?;
            let lock = lock.persist(folder.join(LOCK))?;
            Ok(Self { folder, lock, generation: 0, log: None })
        };
        start().map_err(|error| unwritable(state, &error))
    }

    /// Catches up with the session. Once this returns, its document is on disk. It is offered back if `unsaved`.
    pub fn record(&mut self, session: &Session, unsaved: bool) -> Result<()> {
        // A change of view is not worth waiting for the disk.
        let only_looked = self.log.as_ref().is_some_and(|log| log.seen.revision == session.revision());
        let going_on = self.log.take().and_then(|mut log| Some((log.news(session)?, log)));
        let (is_fresh, (commands, mut log)) = match going_on {
            Some(news) => (false, news),
            None => (true, (Vec::new(), self.next_generation(session)?)),
        };
        let path = session.path().filter(|path| path.to_str().is_some()).map(Path::to_owned);
        let record = Record { commands, unsaved, path };
        let append = |file: &mut File| {
            file.write_all(&[serde_json::to_vec(&record)?, vec![b'\n']].concat())?;
            if only_looked && !is_fresh { Ok(()) } else { file.sync_data() }
        };
        append(&mut log.file).map_err(|error| unwritable(&self.folder, &error))?;
        if is_fresh {
            self.drop_older_generations();
        }
        self.log = Some(log);
        Ok(())
    }

    /// For a window that the user has closed.
    pub fn discard(self) {
        remove(&self.folder);
    }

    fn next_generation(&mut self, session: &Session) -> Result<Log> {
        self.generation += 1;
        let document = self.folder.join(format!("{}.stitch", self.generation));
        stitch_file::write(&document, session.document())?;
        let file = File::create(document.with_extension("log")).map_err(|error| unwritable(&self.folder, &error))?;
        let seen = Standing::of(session);
        Ok(Log { file, reach: seen.steps..=seen.steps, seen })
    }

    fn drop_older_generations(&self) {
        // The new log's name must outlast a power cut before the old one goes.
        let _ = File::open(&self.folder).and_then(|folder| folder.sync_all());
        let is_older = |path: &PathBuf| generation(path).is_some_and(|number| number < self.generation);
        entries(&self.folder).filter(is_older).for_each(|path| _ = fs::remove_file(path));
    }
}

impl Drop for Journal {
    fn drop(&mut self) {
        // A program that is being started shares the lock for a moment, so closing the file is not enough.
        let _ = self.lock.unlock();
    }
}

impl Log {
    /// The commands that bring a replay to where the session is, if there are such.
    fn news(&mut self, session: &Session) -> Option<Vec<String>> {
        let (now, history) = (Standing::of(session), session.history());
        let (old, new) = history.split_at_checked(self.seen.lines)?;
        if old.last() != self.seen.last_line.as_ref() || now.epoch != self.seen.epoch {
            return None;
        }
        let commands: Vec<Command> = new.iter().map(|line| line.parse().ok()).collect::<Option<_>>()?;
        let has = |name: &str| commands.iter().any(|command| command.declaration().name == name);
        let (floor, mut lines) = (*self.reach.start(), new.to_vec());
        // A save is a pause in which the log can be shortened.
        let goes_on = if has(Save::DECLARATION.name) {
            false
        } else if commands.iter().any(Command::touches_files) {
            lines.clear();
            now.steps == self.seen.steps && commands.len() == 1
        } else if has(Undo::DECLARATION.name) || has(Redo::DECLARATION.name) {
            self.reach.contains(&now.steps)
                && commands.iter().all(|command| command.declaration().name == commands[0].declaration().name)
        } else {
            // What works on the session changes its last step, which the replay must have made itself.
            let amends = commands.iter().any(|command| !command.declaration().takes_document);
            if amends || now.steps != self.seen.steps {
                self.reach = floor..=now.steps;
            }
            !amends || self.seen.steps > floor
        };
        self.seen = now;
        goes_on.then_some(lines)
    }
}

impl Standing {
    fn of(session: &Session) -> Self {
        let (lines, last_line) = (session.history().len(), session.history().last().cloned());
        Self { lines, last_line, steps: session.done.len(), epoch: session.epoch(), revision: session.revision() }
    }
}

impl Command {
    /// Whether it reads or writes anything outside the document. The user's drawer is a folder.
    pub(crate) fn touches_files(&self) -> bool {
        let declaration = self.declaration();
        declaration.group == crate::language::Group::File
            || declaration.name.starts_with("drawer")
            || self.file().is_some()
    }
}

fn generation(path: &Path) -> Option<u64> {
    path.file_stem()?.to_str()?.parse().ok()
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}

/// Removes a journal's own files, and so never more, whatever folder this is.
fn remove(folder: &Path) {
    let is_own = |path: &PathBuf| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let kind = path.extension().is_some_and(|kind| kind == "log" || kind == "stitch");
        name == LOCK || name.starts_with(".tmp") || kind && generation(path).is_some()
    };
    entries(folder).filter(is_own).for_each(|path| _ = fs::remove_file(path));
    let _ = fs::remove_dir(folder);
}
