//! What a command reports, whether it worked or not.

use std::fmt::{self, Display};
use std::path::Path;

use serde_json::{Map, Value};
use tracestitch_mesh::DVec3;
use tracestitch_mesh::trace::TraceError;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The report of a command that worked.
#[derive(Clone, Debug, Default)]
pub struct Outcome {
    /// One sentence for a person.
    pub message: String,
    /// The results for a program, in the order in which they were added.
    pub fields: Map<String, Value>,
    pub warnings: Vec<String>,
    pub places: Vec<Place>,
}

impl Outcome {
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), ..Self::default() }
    }

    pub fn with(mut self, field: &str, value: impl Into<Value>) -> Self {
        self.fields.insert(field.into(), value.into());
        self
    }

    pub fn warn(mut self, warning: impl Into<String>) -> Self {
        self.warnings.push(warning.into());
        self
    }

    /// Adds segments to highlight. The text then names the first of all places.
    pub fn at(mut self, kind: PlaceKind, segments: impl IntoIterator<Item = [DVec3; 2]>) -> Self {
        self.places.extend(segments.into_iter().map(|segment| Place { kind, segment }));
        self
    }
}

/// The message and the first place, without the warnings.
impl Display for Outcome {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}{}", self.message, first_place(&self.places))
    }
}

/// Why a command did nothing. Its text gives the cause and the way out.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}{}", first_place(places))]
pub struct Error {
    pub cause: Cause,
    pub message: String,
    pub places: Vec<Place>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// The text is not a command.
    Syntax,
    /// The command does not suit the document or its geometry.
    Refused,
    /// A stroke touched nothing.
    Missed,
    /// A file could not be read or written.
    File,
    /// The program is at fault.
    Bug,
}

impl Error {
    pub fn refused(message: impl Display) -> Self {
        Self::new(Cause::Refused, message)
    }

    pub(crate) fn syntax(message: impl Display) -> Self {
        Self::new(Cause::Syntax, message)
    }

    pub(crate) fn new(cause: Cause, message: impl Display) -> Self {
        Self { cause, message: message.to_string(), places: Vec::new() }
    }

    /// Adds segments to highlight. The text then names the first of all places.
    pub fn at(mut self, kind: PlaceKind, segments: impl IntoIterator<Item = [DVec3; 2]>) -> Self {
        self.places.extend(segments.into_iter().map(|segment| Place { kind, segment }));
        self
    }
}

impl From<TraceError> for Error {
    fn from(error: TraceError) -> Self {
        Self::new(if error == TraceError::Missed { Cause::Missed } else { Cause::Refused }, error)
    }
}

impl From<tracestitch_formats::Error> for Error {
    fn from(error: tracestitch_formats::Error) -> Self {
        Self::new(Cause::File, error)
    }
}

impl From<tracestitch_drawings::Error> for Error {
    fn from(error: tracestitch_drawings::Error) -> Self {
        Self::new(Cause::File, error)
    }
}

/// A file error that starts with the path.
pub(crate) fn in_file(path: &Path, cause: impl Display) -> Error {
    Error::new(Cause::File, format!("{}: {cause}", path.display()))
}

pub(crate) fn unwritable(path: &Path, error: &std::io::Error) -> Error {
    in_file(path, format!("cannot be written: {}", reason(error)))
}

/// What the system said, without its error number.
pub(crate) fn reason(error: &std::io::Error) -> String {
    let text = error.to_string().to_lowercase();
    text.find(" (os error").map_or(&*text, |end| &text[..end]).into()
}

/// A line segment, in world coordinates, that the user should look at.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    pub kind: PlaceKind,
    pub segment: [DVec3; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PlaceKind {
    Border,
    NonManifold,
    SelfCrossing,
}

fn first_place(places: &[Place]) -> String {
    places.first().map_or_else(String::new, |place| {
        let what = match place.kind {
            PlaceKind::Border => "open border",
            PlaceKind::NonManifold => "non-manifold place",
            PlaceKind::SelfCrossing => "self-crossing",
        };
        let [x, y, z] = place.segment[0].to_array().map(|x| rounded_to(x, 9));
        format!(" [first {what} at ({x} {y} {z})]")
    })
}

/// A number as a message shows it: to six significant digits.
pub(crate) fn rounded(number: f64) -> String {
    rounded_to(number, 6)
}

pub(crate) fn rounded_to(number: f64, digits: usize) -> String {
    crate::language::number_text(format!("{number:.*e}", digits - 1).parse().unwrap_or(number) + 0.0)
}

/// "1 triangle", "2 triangles".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
