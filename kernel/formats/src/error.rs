//! What went wrong, and where.

use std::io;
use std::path::{Path, PathBuf};

/// Prints as `file:line: cause`.
#[derive(Debug, thiserror::Error)]
#[error("{}{}: {cause}", path.display(), line.map(|line| format!(":{line}")).unwrap_or_default())]
#[non_exhaustive]
pub struct Error {
    pub path: PathBuf,
    /// Counted from 1. Binary data has no lines.
    pub line: Option<usize>,
    pub cause: String,
}

/// An error that does not know its file yet.
#[derive(Debug)]
pub(crate) struct Fault {
    pub line: Option<usize>,
    pub cause: String,
}

impl Fault {
    #[cold]
    pub fn new(cause: impl Into<String>) -> Self {
        Self { line: None, cause: cause.into() }
    }

    pub fn of_io(what: &str, error: &io::Error) -> Self {
        let reason = error.to_string().to_lowercase();
        Self::new(format!("{what}: {}", reason.split(" (os error").next().unwrap_or_default()))
    }

    pub fn in_file(self, path: &Path) -> Error {
        Error { path: path.to_owned(), line: self.line, cause: self.cause }
    }
}
