//! A command's patterns: those that it declares, or one made from its name and parameters.

use super::intent::Space;
use super::numbers::Quantity;
use super::slots::{Slot, quantity_of};
use crate::Declaration;
use crate::language::{Group, Kind, Parameter};

pub fn of(command: &Declaration) -> Vec<String> {
    match command.spoken {
        Some(patterns) => patterns.iter().map(|pattern| with_ending(command, pattern)).collect(),
        None => derived(command).into_iter().collect(),
    }
}

/// How a field is said, and whether the command needs it.
pub fn slot_of(command: &Declaration, field: &str) -> Result<(Slot, bool), String> {
    let parameter = command.parameters.iter().find(|parameter| parameter.name == field);
    parameter.map(|parameter| (slot(parameter), !parameter.optional)).ok_or(format!("there is no field `{field}`"))
}

pub fn slot(parameter: &Parameter) -> Slot {
    match parameter.kind {
        Kind::Object => Slot::Object,
        Kind::Objects => Slot::Objects,
        Kind::Text => Slot::Word,
        Kind::Number if parameter.label.to_lowercase().contains("degrees") => Slot::Number(Quantity::Angle),
        Kind::Number => Slot::Number(quantity_of(parameter.name)),
        Kind::Count => Slot::Number(Quantity::Count),
        Kind::Factors => Slot::Number(Quantity::Factor),
        Kind::Point => Slot::Place(Space::Pen),
        Kind::PlanePoint => Slot::Place(Space::Plane),
        Kind::PlaneOffset => Slot::Step(Space::Plane),
        Kind::Vector if parameter.name == "by" => Slot::Step(Space::World),
        Kind::Vector if parameter.name == "size" => Slot::Size,
        Kind::Vector => Slot::Place(Space::World),
        Kind::Direction => Slot::Axis,
        Kind::Choice(words) => Slot::Choice(words),
        Kind::Flag => Slot::Flag(parameter.name),
        _ => Slot::Unsayable,
    }
}

/// Any form may end with where the thing goes, and with what it is called.
fn with_ending(command: &Declaration, pattern: &str) -> String {
    let pattern = pattern.replace("<radius>", super::pattern::RADIUS);
    let is_left_out = |parameter: &&Parameter| {
        !["}", ":", "/", "="].iter().any(|after| pattern.contains(&format!("{{{}{after}", parameter.name)))
    };
    let left_out = command.parameters.iter().filter(is_left_out);
    let places: Vec<_> = left_out.clone().filter(|parameter| matches!(slot(parameter), Slot::Place(_))).collect();
    let place = if let [only] = places[..] { format!("[[at|around|about] {{{}}}]", only.name) } else { String::new() };
    let name = left_out.filter(|parameter| parameter.keyword == Some("as") && parameter.optional).map(spoken);
    format!("({pattern}) {place} {}", name.collect::<String>())
}

/// `None` for a command that needs a stroke, or text that cannot be said.
fn derived(command: &Declaration) -> Option<String> {
    let needed = || command.parameters.iter().filter(|parameter| !parameter.optional);
    if needed().any(|parameter| matches!(parameter.kind, Kind::Path { .. })) {
        return Some(format!("{} [a] file", command.name));
    }
    if needed().any(|parameter| matches!(slot(parameter), Slot::Unsayable)) {
        return None;
    }
    let is_figure = command.group == Group::Create || command.group == Group::Draw && needed().count() > 0;
    let start = if is_figure { format!("(<draw>|) {}", command.name) } else { command.name.into() };
    Some(command.parameters.iter().fold(start, |pattern, parameter| pattern + " " + &spoken(parameter)))
}

fn spoken(parameter: &Parameter) -> String {
    let (field, name) = (format!("{{{}}}", parameter.name), parameter.name.replace('_', " "));
    let phrase = match (slot(parameter), parameter.keyword) {
        (Slot::Unsayable, _) => return String::new(),
        (Slot::Word, Some("as")) => format!("(as|called|named) {field}"),
        // Any word at all would make a command of ordinary talk.
        (Slot::Word, None) if parameter.optional => return String::new(),
        (Slot::Number(Quantity::Count), Some(keyword)) => format!("[with] {field} {keyword}|{keyword} {field}"),
        (Slot::Place(_), Some("at")) => format!("[at] {field}"),
        (_, Some(keyword)) => format!("{keyword} {field}"),
        (Slot::Object | Slot::Objects, None) => format!("[and|to|with|from|of|on] {field}"),
        (Slot::Number(_), None) => format!("[of|by|to|with|and] [[a] {name} [of]] {field}"),
        (Slot::Place(_), None) => format!("[at|from|to|through|and] {field}"),
        (Slot::Axis, None) => format!("[about|around|along|across|in] {field}"),
        (_, None) => field,
    };
    let can_be_pointed = matches!(slot(parameter), Slot::Object | Slot::Objects | Slot::Place(_));
    if parameter.optional || can_be_pointed { format!("[{phrase}]") } else { format!("({phrase})") }
}
