//! Scripts: a command on each line.

use std::fs::File;
use std::io::{self, BufRead, Read};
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
    first_line: usize,
}

impl Script {
    pub const EXTENSION: &str = "trace";
    const LARGEST: u64 = 64 << 20;

    pub fn is_named(path: &Path) -> bool {
        path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(Self::EXTENSION))
    }

    pub fn read(path: &Path) -> Result<Self> {
        let (name, mut bytes) = (path.display().to_string(), Vec::new());
        let read = File::open(path).and_then(|file| file.take(Self::LARGEST + 1).read_to_end(&mut bytes));
        read.map_err(|error| unreadable(&name, &error))?;
        Ok(Self { folder: path.parent().unwrap_or(path).into(), ..Self::decode(&name, &bytes, 1)? })
    }

    /// A script in parts, each given as soon as it has arrived, so that a program at the other end of a pipe can wait
    /// for one answer before it sends the next command. Paths are relative to the working folder.
    pub fn stream(name: &str, mut reader: impl BufRead) -> impl Iterator<Item = Result<Self>> {
        let mut next_line = 1;
        std::iter::from_fn(move || {
            let (mut bytes, mut reader) = (Vec::new(), reader.by_ref().take(Self::LARGEST + 1));
            // Zero bytes mean UTF-16, whose lines cannot be told apart before it is decoded.
            let read = reader.read_until(b'\n', &mut bytes).and_then(|length| match bytes[..] {
                [0xFF, 0xFE, ..] => reader.read_to_end(&mut bytes),
                _ if bytes.contains(&0) => reader.read_to_end(&mut bytes),
                _ => Ok(length),
            });
            let part = match read {
                Ok(_) if bytes.is_empty() => return None,
                Ok(_) => Self::decode(name, &bytes, next_line),
                Err(error) => Err(unreadable(name, &error)),
            };
            Some(part.inspect(|part| next_line += part.text.lines().count()))
        })
    }

    fn decode(name: &str, bytes: &[u8], first_line: usize) -> Result<Self> {
        if bytes.len() as u64 > Self::LARGEST {
            return Err(unreadable(
                name,
                &io::Error::other(format!("it is larger than the limit of {} MiB", Self::LARGEST >> 20)),
            ));
        }
        let text = tracestitch_formats::decode_text(bytes).replace("\r\n", "\n").replace('\r', "\n");
        Ok(Self { name: name.into(), folder: PathBuf::new(), text, first_line })
    }

    /// Each command with its line, counted from 1. A line is parsed only when its turn comes.
    pub fn commands(&self) -> impl Iterator<Item = Result<(usize, Command)>> {
        // Joined files have a byte-order mark in the middle, and old DOS editors end with Ctrl+Z.
        let lines = self.text.lines().map(|text| text.trim_matches(['\u{FEFF}', '\u{1A}']).trim());
        (self.first_line..).zip(lines).filter(|(_, text)| !text.is_empty() && !text.starts_with('#')).map(
            |(line, text)| {
                let command: Command = text.parse().map_err(|error| self.locate(line, error))?;
                Ok((line, command.with_paths(|path| self.folder.join(path))))
            },
        )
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
