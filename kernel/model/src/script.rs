//! Scripts: a command on each line.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::outcome::reason;
use crate::{Cause, Command, Error, Result};

#[derive(Clone, Debug)]
pub struct Script {
    /// What errors call it.
    name: String,
    /// What its paths are relative to.
    folder: PathBuf,
    /// With `\n` ending each line.
    text: String,
}

impl Script {
    pub const EXTENSION: &str = "trace";
    const LARGEST_MIB: u64 = 256;

    pub fn read(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| unreadable(&name, &error))?;
        Ok(Self { folder: path.parent().unwrap_or(path).into(), ..Self::from_reader(&name, file)? })
    }

    /// A script whose paths are relative to the working folder.
    pub fn from_reader(name: &str, reader: impl Read) -> Result<Self> {
        let (mut bytes, limit) = (Vec::new(), Self::LARGEST_MIB << 20);
        reader.take(limit + 1).read_to_end(&mut bytes).map_err(|error| unreadable(name, &error))?;
        if bytes.len() as u64 > limit {
            return Err(unreadable(name, &io::Error::other(format!("a script has at most {limit} bytes"))));
        }
        let text = tracestitch_formats::decode_text(&bytes).replace("\r\n", "\n").replace('\r', "\n");
        Ok(Self { name: name.into(), folder: PathBuf::new(), text })
    }

    /// Each command with its line, counted from 1. A line is parsed only when its turn comes.
    pub fn commands(&self) -> impl Iterator<Item = Result<(usize, Command)>> {
        // Joined files have a byte-order mark in the middle, and old DOS editors end with Ctrl+Z.
        let lines = self.text.lines().map(|text| text.trim_matches(['\u{FEFF}', '\u{1A}']).trim());
        (1..).zip(lines).filter(|(_, text)| !text.is_empty() && !text.starts_with('#')).map(|(line, text)| {
            let command: Command = text.parse().map_err(|error| self.locate(line, error))?;
            Ok((line, command.with_paths(|path| self.folder.join(path))))
        })
    }

    /// Puts `file:line:` before the error of the command on `line`.
    pub fn locate(&self, line: usize, error: Error) -> Error {
        Error { message: format!("{}:{line}: {}", self.name, error.message), ..error }
    }

    pub fn name(&self) -> &str {
        &self.name
    }
}

fn unreadable(name: &str, error: &io::Error) -> Error {
    Error::new(Cause::File, format!("{name}: cannot be read: {}", reason(error)))
}
