//! The journals of windows that are gone.

use std::cmp::Reverse;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::{JOURNALS, LOCK, Record, entries, generation, remove};
use crate::outcome::{counted, in_file};
use crate::{Command, Error, Outcome, Result, Session, stitch_file};

/// Unsaved work that can be had back.
#[derive(Clone, Debug)]
pub struct Abandoned {
    /// The journal's saved document, by which `recover` knows it.
    pub file: PathBuf,
    /// The user's own file, if the work had one.
    pub path: Option<PathBuf>,
    pub changed: SystemTime,
    commands: Vec<String>,
    unsaved: bool,
}

impl Abandoned {
    /// Those in the state folder, latest first. Journals with nothing unsaved are cleared away.
    pub fn all(state: &Path) -> Vec<Self> {
        let read = |folder: PathBuf| {
            let _lock = unclaimed(&folder)?;
            let work = Self::read(&folder);
            // A log that cannot be read may be a newer version's.
            let is_blank = || logs(&folder).all(|log| log.metadata().is_ok_and(|about| about.len() == 0));
            if work.as_ref().map_or_else(is_blank, |work| !work.unsaved) {
                remove(&folder);
            }
            work.filter(|work| work.unsaved)
        };
        let mut all: Vec<Self> = entries(&state.join(JOURNALS)).filter_map(read).collect();
        all.sort_by_key(|work| Reverse(work.changed));
        all
    }

    pub(crate) fn holding(file: &Path) -> Result<Self> {
        let folder = file.parent().unwrap_or(file);
        unclaimed(folder).and_then(|_lock| Self::read(folder)).ok_or_else(|| {
            in_file(file, "is not in the journal of a window that has ended; an ordinary document needs `open`")
        })
    }

    pub fn discard(self) {
        self.file.parent().into_iter().for_each(remove);
    }

    /// The journal itself stays, since the work is no safer until it is in another one, or saved.
    pub(crate) fn recover(&self, command: &'static str, session: &mut Session) -> Result<Outcome> {
        let mut replay = Session::default();
        replay.switch_to(command, stitch_file::open(&self.file)?, None);
        let mut repeat = |line: &String| {
            let command: Command = line.parse()?;
            if command.touches_files() { Err(Error::refused("it would use a file")) } else { replay.run(&command) }
        };
        let failure = self.commands.iter().enumerate().find_map(|(done, line)| Some((done, repeat(line).err()?)));
        session.switch_to(command, replay.document.into_content(), self.path.as_deref());
        session.home.saved_at = usize::MAX;
        let objects = session.document.objects();
        objects.iter().for_each(|object| session.document.surface(object.id).prepare());
        let mut outcome =
            Outcome::new(format!("Recovered {}. The work is not saved yet.", counted(objects.len(), "object")));
        outcome.warnings.extend(failure.as_ref().map(|(done, error)| {
            let (rest, log) = (counted(self.commands.len() - done, "command"), self.file.with_extension("log"));
            format!("the last {rest} could not be repeated ({error}); {} lists them", log.display())
        }));
        Ok(outcome
            .with("objects", objects.len())
            .with("journal", self.file.to_string_lossy())
            .with("whole", failure.is_none()))
    }

    /// The latest generation that has a whole first record.
    fn read(folder: &Path) -> Option<Self> {
        let mut logs: Vec<PathBuf> = logs(folder).collect();
        logs.sort_by_key(|log| Reverse(generation(log)));
        logs.into_iter().find_map(|log| {
            let (text, changed) = (fs::read(&log).ok()?, log.metadata().and_then(|about| about.modified()).ok()?);
            let records =
                text.split(|&byte| byte == b'\n').map_while(|line| serde_json::from_slice::<Record>(line).ok());
            let Record { commands, unsaved, path } = records.reduce(|mut all, record| {
                all.commands.extend(record.commands);
                Record { commands: all.commands, ..record }
            })?;
            Some(Self { file: log.with_extension("stitch"), path, changed, commands, unsaved })
        })
    }
}

fn logs(folder: &Path) -> impl Iterator<Item = PathBuf> {
    entries(folder).filter(|path| path.extension() == Some("log".as_ref()))
}

/// Locks the folder, unless its window still runs. Several may look at once.
fn unclaimed(folder: &Path) -> Option<File> {
    File::open(folder.join(LOCK)).ok().filter(|lock| lock.try_lock_shared().is_ok())
}
