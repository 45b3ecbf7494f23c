//! A command with its arguments, and its script text.

use std::fmt::{self, Debug, Display};
use std::path::{Path, PathBuf};

use tracestitch_mesh::{DVec2, DVec3, Mesh};

use super::parse::AXES;
use super::text::{quoted, tuple_text};
use super::{Declaration, Kind, Parameter, Value, Words, name_text, number_text, path_text};
use crate::{Error, Outcome, Result, Session};

/// Made from one of the structs in [`crate::commands`], or parsed from text. It prints as text that parses to the
/// same command, bit for bit.
#[derive(Clone)]
pub struct Command {
    declaration: &'static Declaration,
    /// One for each parameter.
    values: Vec<Value>,
}

impl Command {
    pub(crate) fn new(declaration: &'static Declaration, values: Vec<Value>) -> Self {
        Self { declaration, values }
    }

    pub fn declaration(&self) -> &'static Declaration {
        self.declaration
    }

    /// Its list of points, which is empty if it takes none.
    pub fn points(&self) -> &[DVec2] {
        let points =
            self.values.iter().find_map(|value| if let Value::Points(points) = value { Some(points) } else { None });
        points.map_or(&[], Vec::as_slice)
    }

    /// The file that it names. No command names more than one.
    pub fn file(&self) -> Option<PathBuf> {
        self.values.iter().find_map(|value| if let Value::Path(path) = value { Some(path.clone()) } else { None })
    }

    pub(crate) fn with_paths(&self, change: impl Fn(&Path) -> PathBuf) -> Self {
        let changed =
            |value: &Value| if let Value::Path(path) = value { Value::Path(change(path)) } else { value.clone() };
        Self::new(self.declaration, self.values.iter().map(changed).collect())
    }

    /// What all commands check alike. One made from a struct has not been through the parser.
    pub(crate) fn check(&self, session: &Session) -> Result<()> {
        for (parameter, value) in self.arguments() {
            let in_range = |numbers: &[f64]| numbers.iter().all(|number| number.abs() <= Mesh::FARTHEST);
            let sound = match value {
                Value::Object(name) => session.document().find(name).map(|_| true)?,
                Value::Objects(names) => !session.document().find_all(names)?.is_empty(),
                Value::Number(number) => in_range(&[*number]),
                Value::Point(point) => in_range(&point.to_array()),
                Value::Points(points) => !points.is_empty() && points.iter().all(|point| in_range(&point.to_array())),
                Value::Vector(DVec3::ZERO) => parameter.kind != Kind::Direction,
                Value::Vector(vector) => in_range(&vector.to_array()),
                Value::Custom(text) if let Kind::Custom(syntax) = parameter.kind => {
                    let mut words = Words::new(text);
                    (syntax.respell)(&mut words).map(|_| words.is_finished())?
                }
                _ => true,
            };
            if !sound {
                let (name, usage) = (self.declaration.name, parameter.usage());
                return Err(Error::refused(format!("{usage} of `{name}` must be {}", parameter.kind.describe())));
            }
        }
        self.declaration.applies(session).map_err(Error::refused)
    }

    pub(crate) fn perform(&self, session: &mut Session) -> Result<Outcome> {
        (self.declaration.perform)(self.values.clone(), session)
    }

    fn arguments(&self) -> impl Iterator<Item = (&Parameter, &Value)> {
        self.declaration.parameters.iter().zip(&self.values)
    }

    fn words(&self, parameter: &Parameter, value: &Value) -> Vec<String> {
        let name = |name: &str| {
            let reserved = self.declaration.parameters.iter().any(|other| other.markers().contains(&name))
                || Declaration::named(&format!("{} {name}", self.declaration.name)).is_some();
            if reserved { quoted(name.as_bytes()) } else { name_text(name) }
        };
        let bits = |vector: &DVec3| vector.to_array().map(f64::to_bits);
        vec![match (value, parameter.kind) {
            (Value::Objects(names), _) => return names.iter().map(|each| name(&each.0)).collect(),
            (Value::Points(points), _) => return points.iter().map(|point| tuple_text(&point.to_array())).collect(),
            (Value::Object(object), _) => name(&object.0),
            (Value::Text(text), _) => name(text),
            (Value::Custom(text), _) => text.clone(),
            (Value::Path(path), _) => path_text(path),
            (Value::Number(number), _) => number_text(*number),
            (Value::Count(count), _) => count.to_string(),
            (Value::Point(point), _) => tuple_text(&point.to_array()),
            (Value::Vector(v), Kind::Direction) if let Some(axis) = AXES.iter().find(|a| bits(&a.1) == bits(v)) => {
                axis.0.into()
            }
            (Value::Vector(v), Kind::Factors) if bits(v) == bits(&DVec3::splat(v.x)) => number_text(v.x),
            (Value::Vector(vector), _) => tuple_text(&vector.to_array()),
            (Value::Choice(place), Kind::Choice(words)) => words[*place].into(),
            (Value::Flag(true), _) => parameter.name.into(),
            (Value::Absent | Value::Flag(false) | Value::Choice(_), _) => return Vec::new(),
        }]
    }
}

impl Display for Command {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.declaration.name)?;
        for (parameter, value) in self.arguments() {
            let words = self.words(parameter, value);
            let keyword = parameter.keyword.filter(|_| !words.is_empty());
            keyword.into_iter().chain(words.iter().map(String::as_str)).try_for_each(|word| write!(out, " {word}"))?;
        }
        Ok(())
    }
}

impl Debug for Command {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        Display::fmt(self, out)
    }
}

impl PartialEq for Command {
    fn eq(&self, other: &Self) -> bool {
        self.declaration.name == other.declaration.name && self.values == other.values
    }
}
