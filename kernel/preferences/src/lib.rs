//! The user's settings file: TOML, with a table for each part of the program that has settings.
//!
//! Each part defines its own [`Section`]. A file that cannot be understood is never written to.

mod splice;

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::{fs, io};

use directories::ProjectDirs;
use serde::Serialize;
use serde::de::DeserializeOwned;
use toml::de::{DeTable, ValueDeserializer};

/// Far more than anyone's settings, so a larger file is something else.
const MOST_BYTES: u64 = 1 << 20;

/// One table of the file. Mark it `#[serde(default, deny_unknown_fields)]`, so that a misspelt key is reported.
pub trait Section: Serialize + DeserializeOwned + Default + Clone + PartialEq {
    const NAME: &'static str;

    /// Says what is wrong with values that have the right type.
    fn check(&self) -> Result<(), String> {
        Ok(())
    }
}

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{}{}: {cause}; the file is left as it is, so mend or delete it", path.display(), at(*line))]
    Broken { path: PathBuf, line: Option<usize>, cause: String },
    #[error("the settings are not saved: {0}")]
    Unsaved(String),
}

fn at(line: Option<usize>) -> String {
    line.map(|line| format!(":{line}")).unwrap_or_default()
}

/// Where the settings are. The file need not exist.
#[derive(Clone, Debug)]
pub struct SettingsFile {
    path: PathBuf,
}

impl SettingsFile {
    /// `settings.toml` in the user's configuration folder, or `None` for a user without a home.
    pub fn of_user() -> Option<Self> {
        ProjectDirs::from("", "", "tracestitch").map(|folders| Self::at(folders.config_dir().join("settings.toml")))
    }

    pub fn at(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into() }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// A missing file or table gives the defaults.
    pub fn read<S: Section>(&self) -> Result<S, Error> {
        self.section(&self.text()?)
    }

    /// Refuses a file with a table that is not among `known`, since a misspelt one would quietly do nothing.
    pub fn check_tables(&self, known: &[&str]) -> Result<(), Error> {
        let text = self.text()?;
        let tables = DeTable::parse(&text).map_err(|error| self.located(&text, error))?.into_inner();
        let Some(name) = tables.keys().find(|name| !known.contains(&name.get_ref().as_ref())) else { return Ok(()) };
        let cause = format!("`{}` is none of the tables [{}]", name.get_ref().escape_debug(), known.join("], ["));
        Err(self.broken(Some(line_at(&text, name.span().start)), cause))
    }

    /// Changes one table, and keeps the rest of the file.
    pub fn write<S: Section>(&self, section: &S) -> Result<(), Error> {
        let unsaved = |cause: &dyn std::fmt::Display| Error::Unsaved(cause.to_string());
        let text = self.text()?;
        self.section::<S>(&text)?;
        let table = toml::Table::try_from(section).map_err(|error| unsaved(&error))?;
        let reads_back = |text: &String| self.section::<S>(text).is_ok_and(|read| read == *section);
        let text = match splice::spliced(&text, S::NAME, &table).filter(reads_back) {
            Some(text) => text,
            None => {
                let mut tables: toml::Table = text.parse().map_err(|error| unsaved(&error))?;
                tables.insert(S::NAME.into(), table.into());
                tables.to_string()
            }
        };
        if let Some(folder) = self.path.parent() {
            fs::create_dir_all(folder).map_err(|error| unsaved(&format!("{}: {error}", folder.display())))?;
        }
        tracestitch_formats::write_atomically(&self.path, |out| out.write_all(text.as_bytes()))
            .map_err(|error| unsaved(&error))
    }

    fn text(&self) -> Result<String, Error> {
        let bytes = fs::metadata(&self.path).and_then(|file| match file.is_file() && file.len() <= MOST_BYTES {
            true => fs::read(&self.path),
            false => Err(io::Error::other("this is not a text file of at most 1 MB")),
        });
        match bytes {
            Ok(bytes) => Ok(tracestitch_formats::decode_text(&bytes).replace("\r\n", "\n").replace('\r', "\n")),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(String::new()),
            Err(error) => Err(self.broken(None, error.to_string())),
        }
    }

    fn section<S: Section>(&self, text: &str) -> Result<S, Error> {
        let located = |error| self.located(text, error);
        let Some(table) = DeTable::parse(text).map_err(located)?.into_inner().remove(S::NAME) else {
            return Ok(S::default());
        };
        let line = line_at(text, table.span().start);
        let section = S::deserialize(ValueDeserializer::from(table)).map_err(located)?;
        section.check().map_err(|cause| self.broken(Some(line), format!("in [{}], {cause}", S::NAME)))?;
        Ok(section)
    }

    fn located(&self, text: &str, error: toml::de::Error) -> Error {
        self.broken(error.span().map(|span| line_at(text, span.start)), error.message().into())
    }

    fn broken(&self, line: Option<usize>, cause: String) -> Error {
        Error::Broken { path: self.path.clone(), line, cause }
    }
}

fn line_at(text: &str, byte: usize) -> usize {
    text.bytes().take(byte).filter(|&byte| byte == b'\n').count() + 1
}

/// For [`Section::check`].
pub fn within(name: &str, value: f64, range: RangeInclusive<f64>) -> Result<(), String> {
    range
        .contains(&value)
        .then_some(())
        .ok_or_else(|| format!("`{name}` must be from {} to {}", range.start(), range.end()))
}
