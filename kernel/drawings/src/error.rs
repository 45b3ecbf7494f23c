//! What went wrong, and where.

use std::path::{Path, PathBuf};

/// Prints as `file:line: cause`.
#[derive(Debug, thiserror::Error)]
#[error("{}{}: {}", path.display(), fault.line.map(|line| format!(":{line}")).unwrap_or_default(), fault.cause)]
pub struct Error {
    path: PathBuf,
    fault: Fault,
}

/// An error that does not know its file yet.
#[derive(Debug)]
pub(crate) struct Fault {
    line: Option<usize>,
    cause: String,
}

impl<T: Into<String>> From<T> for Fault {
    fn from(cause: T) -> Self {
        Self { line: None, cause: cause.into() }
    }
}

impl Fault {
    /// Gives it a line, unless it has one.
    pub fn at(self, line: Option<usize>) -> Self {
        Self { line: self.line.or(line), ..self }
    }

    pub fn has_line(&self) -> bool {
        self.line.is_some()
    }

    pub fn in_file(self, path: &Path) -> Error {
        Error { path: path.to_owned(), fault: self }
    }
}

/// A file's own text, made short and printable for a message.
pub(crate) fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(40).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("`{shown}{}`", if text.chars().nth(40).is_some() { "…" } else { "" })
}
