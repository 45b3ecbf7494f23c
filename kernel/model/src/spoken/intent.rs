//! From what was said, and where the pen was meanwhile, to a line of script.

use tracestitch_mesh::{DVec2, DVec3};

use super::forms::slot;
use super::matching::quoted;
use super::slots::Slot;
use crate::language::{Kind, Parameter, number_text, tuple_text};
use crate::{Command, Declaration, Error, Result};

#[derive(Clone)]
pub enum Meaning {
    Command(&'static Declaration),
    /// Any text, with a `{field}` wherever a value goes.
    Order(String),
}

/// A phrase that was understood, whose "this" and "here" are still open.
#[derive(Clone)]
pub struct Intent {
    pub meaning: Meaning,
    said: Vec<Said>,
}

/// What the pen pointed at, at one moment.
#[derive(Clone, Debug, Default)]
pub struct Pointed {
    pub object: Option<String>,
    /// The objects that were chosen, in their order.
    pub chosen: Vec<String>,
    pub everything: Vec<String>,
    /// In the view, in the sketch plane and in the world. `None` while the pen is away.
    pub pen: Option<DVec2>,
    pub in_plane: Option<DVec2>,
    pub in_world: Option<DVec3>,
    /// The model's axes that come nearest to right, up and toward the viewer. `None` for the front view's.
    pub axes: Option<[DVec3; 3]>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Space {
    Pen,
    Plane,
    World,
}

/// A part of a field's value.
#[derive(Clone, Debug)]
pub enum Piece {
    /// As a script has it.
    Text(String),
    Number(f64),
    This,
    Chosen,
    Everything,
    Here(Space),
    /// With the field's number, a step.
    Toward {
        axis: DVec3,
        space: Space,
        on_screen: bool,
    },
}

#[derive(Clone)]
pub struct Said {
    pub field: String,
    pub piece: Piece,
    /// From 0 at the start of the phrase to 1 at its end.
    pub when: f64,
}

struct Draft {
    line: String,
    /// The number whose `{name}` stands in the line.
    lacking: Option<&'static Parameter>,
}

const NO_OBJECT: &str = "I cannot tell which object you mean; point at it, choose it, or say its name";
const NO_PLACE: &str = "I cannot tell where you mean; hold the pen there while you speak";

impl Intent {
    pub(super) fn new(meaning: Meaning, said: Vec<Said>) -> Self {
        Self { meaning, said }
    }

    /// `pointed` tells where the pen was at each moment of the phrase, from 0 at its start to 1 at its end.
    /// A command that still lacks an argument gives only its name.
    pub fn line(&self, pointed: impl Fn(f64) -> Pointed) -> Result<String> {
        match &self.meaning {
            Meaning::Command(command) => match self.draft(command, &pointed)? {
                Some(Draft { line, lacking: None }) => Ok(line.parse::<Command>()?.to_string()),
                _ => Ok(command.name.into()),
            },
            Meaning::Order(order) => {
                let mut parts = order.split('{');
                let start = parts.next().unwrap_or_default().to_owned();
                parts.try_fold(start, |line, part| match part.split_once('}') {
                    Some((field, rest)) => Ok(line + &self.value(field, true, &pointed)?.unwrap_or_default() + rest),
                    None => Ok(line + "{" + part),
                })
            }
        }
    }

    /// If one number is all that a command lacks: its parameter, and the line with `{name}` in its place.
    pub fn lacking_number(&self, pointed: impl Fn(f64) -> Pointed) -> Option<(&'static Parameter, String)> {
        let Meaning::Command(command) = self.meaning else { return None };
        let Draft { line, lacking } = self.draft(command, &pointed).ok()??;
        Some((lacking?, line))
    }

    /// `None` if more is lacking than a number.
    fn draft(&self, command: &Declaration, pointed: &dyn Fn(f64) -> Pointed) -> Result<Option<Draft>> {
        let needed = || command.parameters.iter().filter(|parameter| !parameter.optional).map(slot);
        let places = needed().filter(|slot| matches!(slot, Slot::Place(_))).count();
        let objects = needed().filter(|slot| matches!(slot, Slot::Object | Slot::Objects)).count();
        let mut values = Vec::new();
        for parameter in command.parameters {
            let takes_many = matches!(slot(parameter), Slot::Objects);
            values.push((parameter, self.value(parameter.name, takes_many, pointed)?));
        }
        let start = pointed(0.0);
        let named: Vec<String> = values.iter().filter_map(|(_, value)| value.clone()).collect();
        let mut at_hand: Vec<String> = start.chosen.iter().chain(&start.object).map(|name| quoted(name)).collect();
        at_hand.retain(|name| !named.contains(name));
        at_hand.dedup();
        let (mut at_hand, mut lacking) = (at_hand.into_iter(), None);
        for (parameter, value) in values.iter_mut().filter(|(parameter, value)| value.is_none() && !parameter.optional)
        {
            *value = match slot(parameter) {
                Slot::Objects if objects == 1 && !start.chosen.is_empty() => Some(names(&start.chosen)),
                Slot::Object | Slot::Objects => at_hand.next(),
                Slot::Place(Space::Plane) if places == 1 => Some(here(&start, Space::Plane).unwrap_or("(0 0)".into())),
                Slot::Place(space) if places == 1 => Some(here(&start, space)?),
                _ if parameter.kind == Kind::Number && lacking.replace(*parameter).is_none() => {
                    Some(format!("{{{}}}", parameter.name))
                }
                _ => None,
            };
            if value.is_none() {
                // A form would ask again for what has just been said.
                let is_object = matches!(slot(parameter), Slot::Object | Slot::Objects);
                return if is_object && !self.said.is_empty() { Err(Error::refused(NO_OBJECT)) } else { Ok(None) };
            }
        }
        let word = |(parameter, value): (&Parameter, Option<String>)| {
            let value = value.or(parameter.default.map(String::from))?;
            Some(format!(" {} {value}", parameter.keyword.unwrap_or_default()))
        };
        let line = command.name.to_owned() + &values.into_iter().filter_map(word).collect::<String>();
        Ok(Some(Draft { line, lacking }))
    }

    fn value(&self, field: &str, takes_many: bool, pointed: &dyn Fn(f64) -> Pointed) -> Result<Option<String>> {
        let said: Vec<&Said> = self.said.iter().filter(|said| said.field == field).collect();
        let toward = said.iter().find_map(|said| match said.piece {
            Piece::Toward { axis, on_screen: true, space } => {
                let [right, up, near] = pointed(said.when).axes.unwrap_or([DVec3::X, DVec3::Z, DVec3::NEG_Y]);
                Some((right * axis.x + up * axis.y + near * axis.z, space))
            }
            Piece::Toward { axis, space, .. } => Some((axis, space)),
            _ => None,
        });
        let text = |said: &&Said| {
            let pointed = || pointed(said.when);
            let some_of = |all: Vec<String>| match all.len() {
                0 => Err(Error::refused(NO_OBJECT)),
                count => Ok(names(&all[..if takes_many { count } else { 1 }])),
            };
            match (&said.piece, toward) {
                (Piece::Text(text), _) => Ok(text.clone()),
                (Piece::Number(length), Some((axis, space))) => {
                    Ok(tuple_text(&(axis * *length + 0.0).to_array()[..if space == Space::World { 3 } else { 2 }]))
                }
                (Piece::Number(number), None) => Ok(number_text(*number + 0.0)),
                (Piece::This, _) => some_of(pointed().object.map_or_else(|| pointed().chosen, |name| vec![name])),
                (Piece::Chosen, _) if pointed().chosen.is_empty() => some_of(pointed().object.into_iter().collect()),
                (Piece::Chosen, _) => some_of(pointed().chosen),
                (Piece::Everything, _) => some_of(pointed().everything),
                (Piece::Here(space), _) => here(&pointed(), *space),
                (Piece::Toward { .. }, _) => Ok(String::new()),
            }
        };
        let texts = said.iter().map(text).collect::<Result<Vec<_>>>()?;
        Ok((!texts.is_empty()).then(|| texts.join(" ").trim().into()))
    }
}

fn names(names: &[String]) -> String {
    names.iter().map(|name| quoted(name)).collect::<Vec<_>>().join(" ")
}

fn here(pointed: &Pointed, space: Space) -> Result<String> {
    let text = match space {
        Space::Pen => pointed.pen.map(|point| tuple_text(&point.to_array())),
        Space::Plane => pointed.in_plane.map(|point| tuple_text(&point.to_array())),
        Space::World => pointed.in_world.map(|point| tuple_text(&point.to_array())),
    };
    text.ok_or_else(|| Error::refused(NO_PLACE))
}
