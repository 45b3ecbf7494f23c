//! The guides that come with tracestitch, and those that a user has saved: a folder with a JSON file for each.

use std::fs;
use std::path::PathBuf;

use directories::ProjectDirs;
use serde::{Deserialize, Serialize};
use tracestitch_curve::{Drawing, Template, catalogue};

use crate::language::{name_text, suggestion};
use crate::outcome::{in_file, reason, unwritable};
use crate::{Error, Result};

const VERSION: u32 = 1;
const LONGEST_NAME: usize = 60;
const MOST_BYTES: u64 = 64 << 20;

/// Guides in the drawer are measured in millimetres.
#[derive(Clone, Debug)]
pub struct Drawer {
    /// `None` for a user without a home.
    folder: Option<PathBuf>,
}

#[derive(Serialize, Deserialize)]
struct Saved<T> {
    version: u32,
    drawing: T,
}

impl Default for Drawer {
    /// `drawer` in the user's data folder.
    fn default() -> Self {
        Self { folder: ProjectDirs::from("", "", "tracestitch").map(|folders| folders.data_dir().join("drawer")) }
    }
}

impl Drawer {
    pub fn at(folder: impl Into<PathBuf>) -> Self {
        Self { folder: Some(folder.into()) }
    }

    /// The names of the user's own guides, in order.
    pub fn saved(&self) -> Vec<String> {
        let entries = self.folder.iter().filter_map(|folder| fs::read_dir(folder).ok()).flatten().flatten();
        let names = entries.filter_map(|entry| Some(entry.file_name().to_str()?.strip_suffix(".json")?.to_owned()));
        let mut names: Vec<String> = names.filter(|name| is_plain(name)).collect();
        names.sort();
        names
    }

    /// The catalogue's names, then the user's.
    pub fn names(&self) -> Vec<String> {
        catalogue().iter().map(|template| template.name.to_owned()).chain(self.saved()).collect()
    }

    /// One of the user's guides, or else of the catalogue's.
    pub fn guide(&self, name: &str) -> Result<Drawing> {
        let Some(path) = self.path(name).ok().filter(|path| path.is_file()) else {
            return given(name).map(|template| template.drawing.clone()).ok_or_else(|| self.unknown(name));
        };
        let fault = |cause: String| in_file(&path, format!("{cause}; `drawer remove {name}` takes it out"));
        if path.metadata().is_ok_and(|metadata| metadata.len() > MOST_BYTES) {
            return Err(fault("is larger than 64 MiB".into()));
        }
        let bytes = fs::read(&path).map_err(|error| fault(format!("cannot be read: {}", reason(&error))))?;
        let text = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&bytes);
        let damaged = |error: serde_json::Error| fault(format!("is damaged ({error})"));
        if serde_json::from_slice::<Saved<serde::de::IgnoredAny>>(text).map_err(damaged)?.version > VERSION {
            return Err(fault("was saved by a newer tracestitch".into()));
        }
        let drawing = serde_json::from_slice::<Saved<Drawing>>(text).map_err(damaged)?.drawing;
        if drawing.curves().is_empty() { Err(fault("holds no curve".into())) } else { Ok(drawing) }
    }

    fn has(&self, name: &str) -> bool {
        given(name).is_some() || self.path(name).is_ok_and(|path| path.exists())
    }

    /// A name like `stem` under which a drawing can be saved.
    pub(crate) fn name_for(&self, stem: &str, drawing: &Drawing) -> String {
        let letters = stem.chars().map(|c| if is_plain_letter(c) { c } else { '-' });
        let stem: String = letters.take(LONGEST_NAME - 6).collect();
        let mut names = std::iter::once(stem.clone()).chain((2..).map(|number| format!("{stem}{number}")));
        names.find(|name| !self.has(name) || self.guide(name).is_ok_and(|there| there == *drawing)).unwrap_or_default()
    }

    /// It never replaces a different guide.
    pub(crate) fn save(&self, name: &str, drawing: &Drawing) -> Result<()> {
        let path = self.path(name)?;
        if self.guide(name).is_ok_and(|there| there == *drawing) {
            return Ok(());
        }
        if self.has(name) {
            return Err(Error::refused(format!(
                "the drawer has a guide `{name}` already; choose another name with `as`"
            )));
        }
        let text = serde_json::to_vec(&Saved { version: VERSION, drawing }).map_err(Error::refused)?;
        if text.len() as u64 > MOST_BYTES {
            return Err(Error::refused("the drawing is too large for the drawer; keep it in a document"));
        }
        path.parent().map_or(Ok(()), fs::create_dir_all).map_err(|error| unwritable(&path, &error))?;
        Ok(tracestitch_formats::write_atomically(&path, |out| out.write_all(&text))?)
    }

    /// The file is only renamed, since `undo` cannot bring it back. Gives its new path.
    pub(crate) fn remove(&self, name: &str) -> Result<PathBuf> {
        let Some(path) = self.path(name).ok().filter(|path| path.exists()) else {
            self.guide(name)?;
            return Err(Error::refused(format!(
                "`{name}` comes with tracestitch; only your own guides can be removed"
            )));
        };
        let mut asides = (1..).map(|number| path.with_extension(format!("removed-{number}")));
        let aside = asides.find(|aside| !aside.exists()).unwrap_or_default();
        fs::rename(&path, &aside).map_err(|error| in_file(&path, format!("cannot be renamed: {}", reason(&error))))?;
        Ok(aside)
    }

    fn path(&self, name: &str) -> Result<PathBuf> {
        if !is_plain(name) {
            let rule =
                format!("a name in the drawer has 1 to {LONGEST_NAME} letters, digits, - or _; give one with `as`");
            return Err(Error::refused(rule));
        }
        let folder =
            self.folder.as_ref().ok_or_else(|| Error::refused("there is no home folder for the drawer; set HOME"))?;
        Ok(folder.join(format!("{name}.json")))
    }

    fn unknown(&self, name: &str) -> Error {
        let names = self.names();
        let hint = suggestion(name, names.iter().map(String::as_str))
            .map_or("`drawer list` shows the names".into(), |near| format!("did you mean `{near}`?"));
        Error::refused(format!("the drawer has no guide `{}`; {hint}", name_text(name)))
    }
}

fn given(name: &str) -> Option<&'static Template> {
    catalogue().iter().find(|template| template.name == name)
}

/// Such a name is safe as a file's, and cannot lead out of the folder.
fn is_plain(name: &str) -> bool {
    (1..=LONGEST_NAME).contains(&name.chars().count()) && name.chars().all(is_plain_letter)
}

fn is_plain_letter(c: char) -> bool {
    c.is_alphanumeric() || "-_".contains(c)
}
