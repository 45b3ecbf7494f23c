//! Watching a long read from another thread, and calling it off.

use std::cell::RefCell;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use crate::{Error, Fault};

thread_local! {
    static WATCHER: RefCell<Progress> = RefCell::default();
}

/// Clones share their state.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<Counts>);

#[derive(Debug, Default)]
struct Counts {
    done: AtomicU64,
    total: AtomicU64,
    cancelled: AtomicBool,
    finished: AtomicBool,
}

impl Progress {
    /// Follows the files that `work` reads on this thread.
    pub fn watch<R>(&self, work: impl FnOnce() -> R) -> R {
        let former = WATCHER.replace(self.clone());
        let result = work();
        WATCHER.set(former);
        result
    }

    /// The one that watches this thread.
    pub fn current() -> Self {
        WATCHER.with_borrow(Self::clone)
    }

    /// Reports on a file of that length which is parsed as it is read. Reading fails once that is cancelled.
    pub fn follow(file: impl Read, bytes: u64) -> impl Read {
        let progress = Self::current();
        progress.start(bytes);
        Followed(file, progress)
    }

    /// From 0 to 1, once a file is being read.
    pub fn fraction(&self) -> Option<f32> {
        let (done, total) = (self.0.done.load(Relaxed), self.0.total.load(Relaxed));
        (total > 0).then(|| (done as f32 / total as f32).min(1.0))
    }

    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.cancelled.load(Relaxed)
    }

    /// Whether it is too late to cancel.
    pub fn is_finished(&self) -> bool {
        self.0.finished.load(Relaxed)
    }

    /// For the work that follows the parsing of a file.
    pub fn go_on(&self, path: &Path) -> Result<(), Error> {
        self.advance(0).map_err(|fault| fault.in_file(path))
    }

    /// The last [`Self::go_on`].
    pub fn finish(&self, path: &Path) -> Result<(), Error> {
        self.go_on(path).inspect(|()| self.0.finished.store(true, Relaxed))
    }

    /// Each byte counts twice: loaded, then parsed.
    pub(crate) fn start(&self, bytes: u64) {
        self.0.done.store(0, Relaxed);
        self.0.total.store(2 * bytes, Relaxed);
    }

    pub(crate) fn advance(&self, bytes: usize) -> Result<(), Fault> {
        self.0.done.fetch_add(bytes as u64, Relaxed);
        if self.is_cancelled() { Err(Fault::new("the reading was cancelled")) } else { Ok(()) }
    }
}

struct Followed<File>(File, Progress);

impl<File: Read> Read for Followed<File> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let bytes = self.0.read(buffer)?;
        self.1.advance(2 * bytes).map_err(|fault| io::Error::other(fault.cause))?;
        Ok(bytes)
    }
}

/// Reports for a reader that goes through its file on one thread.
pub(crate) struct Pace {
    progress: Progress,
    left: usize,
}

impl Pace {
    pub fn new(left: usize) -> Self {
        Self { progress: Progress::current(), left }
    }

    #[inline]
    pub fn now(&mut self, left: usize) -> Result<(), Fault> {
        if self.left - left < 1 << 20 {
            Ok(())
        } else {
            self.progress.advance(std::mem::replace(&mut self.left, left) - left)
        }
    }
}
