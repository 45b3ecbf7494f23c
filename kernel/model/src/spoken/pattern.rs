//! The syntax of patterns: words, `(this|that)`, `[optional]`, `<draw>`, `<radius>` and `{field}`.

use super::intent::Piece;
use super::numbers::Quantity;
use super::slots::Slot;
use super::words::spellings;

const DRAW: &str = "(draw|sketch|add|create|make) (a|an|the|another|me a|)";
pub const RADIUS: &str = "((of|with|) [a] (radius [of] {radius}|diameter [of] {radius/2})\
    |[of|with] [a] ({radius/2} ([in] diameter|across|wide)|{radius} [[in] radius]))";
const MOST_BYTES: usize = 1000;
const DEEPEST: usize = 8;

#[derive(Clone, Debug)]
pub enum Part {
    Word(String),
    /// One of these sequences, tried in order.
    Choice(Vec<Vec<Part>>),
    Optional(Vec<Part>),
    /// What `parts` give is the value of a field.
    Field {
        name: String,
        parts: Vec<Part>,
        needed: bool,
    },
    /// Gives a piece of a value, and takes no words.
    Give(Piece),
    /// Gives what was said, divided.
    Number(Quantity, f64),
    ObjectName,
    AnyWord,
}

/// How a field is said, and whether it is needed.
type Fields<'a> = &'a dyn Fn(&str) -> Result<(Slot, bool), String>;

pub fn parse(text: &str, fields: Fields) -> Result<Vec<Part>, String> {
    if text.len() > MOST_BYTES {
        return Err(format!("there are over {MOST_BYTES} letters"));
    }
    let text = text.replace("<draw>", DRAW).replace("<radius>", RADIUS);
    Parser { rest: &text, fields }.choices(None, 0).map(sequence)
}

fn sequence(mut choices: Vec<Vec<Part>>) -> Vec<Part> {
    if choices.len() == 1 { choices.remove(0) } else { vec![Part::Choice(choices)] }
}

/// For a pattern of this module's own, without fields.
pub fn fixed(text: &str) -> Vec<Part> {
    parse(text, &|field| Err(field.into())).expect("the pattern is sound")
}

struct Parser<'a> {
    rest: &'a str,
    fields: Fields<'a>,
}

impl Parser<'_> {
    fn choices(&mut self, closer: Option<char>, depth: usize) -> Result<Vec<Vec<Part>>, String> {
        let (mut choices, mut parts) = (Vec::new(), Vec::new());
        loop {
            let (words, rest) =
                self.rest.split_at(self.rest.find(|c| "()[]{}|<>".contains(c)).unwrap_or(self.rest.len()));
            parts.extend(super::slots::spelt(words));
            let mut rest = rest.chars();
            let mark = rest.next();
            self.rest = rest.as_str();
            match mark {
                Some('(' | '[') if depth == DEEPEST => return Err("there are too many brackets in brackets".into()),
                Some('(') => parts.push(Part::Choice(self.choices(Some(')'), depth + 1)?)),
                Some('[') => parts.push(Part::Optional(sequence(self.choices(Some(']'), depth + 1)?))),
                Some('{') => parts.push(self.field()?),
                Some('|') => choices.push(std::mem::take(&mut parts)),
                _ if mark == closer => return Ok([choices, vec![parts]].concat()),
                Some(mark) => return Err(format!("`{mark}` does not belong there")),
                None => return Err("a bracket is not closed".into()),
            }
        }
    }

    /// `name`, `name:slot`, `name/divisor` or `name=script text`.
    fn field(&mut self) -> Result<Part, String> {
        let (text, rest) = self.rest.split_once('}').ok_or("a `{` has no `}`")?;
        self.rest = rest;
        let (name, detail) = text.split_at(text.find([':', '/', '=']).unwrap_or(text.len()));
        let (slot, needed) = (self.fields)(name)?;
        let parts = match detail.split_at_checked(1) {
            Some(("=", value)) => vec![Part::Give(Piece::Text(value.into()))],
            Some((":", kind)) => Slot::named(kind)?.parts(),
            Some((_, divisor)) => match (slot, divisor.parse::<f64>()) {
                (Slot::Number(quantity), Ok(divisor)) if divisor.is_normal() => vec![Part::Number(quantity, divisor)],
                _ => return Err(format!("`{name}` cannot be divided by `{divisor}`")),
            },
            None => slot.parts(),
        };
        Ok(Part::Field { name: name.into(), parts, needed })
    }
}

/// One word in all of its spellings.
pub fn word(text: &str) -> Part {
    sequence(spellings(text).into_iter().map(|each| vec![Part::Word(each)]).collect()).remove(0)
}

/// The first of each choice, and of what is optional only the fields that are needed.
pub fn example(parts: &[Part]) -> String {
    let mut words = Vec::new();
    collect_example(parts, &mut words);
    for place in 1..words.len() {
        if words[place - 1] == "a" && words[place].starts_with(['a', 'e', 'i', 'o']) {
            words[place - 1] = "an";
        }
    }
    words.join(" ")
}

fn collect_example<'a>(parts: &'a [Part], words: &mut Vec<&'a str>) {
    for part in parts {
        match part {
            Part::Word(word) => words.push(if word == "i" { "I" } else { word }),
            Part::Choice(choices) => collect_example(&choices[0], words),
            Part::Optional(parts) if has_needed_field(parts) => collect_example(parts, words),
            Part::Field { parts, .. } => collect_example(parts, words),
            Part::Optional(_) | Part::Give(_) => {}
            Part::Number(Quantity::Angle, _) => words.push("30 degrees"),
            Part::Number(Quantity::Factor | Quantity::Count, _) => words.push("2"),
            Part::Number(..) => words.push("5"),
            Part::ObjectName | Part::AnyWord => words.push("lid"),
        }
    }
}

fn has_needed_field(parts: &[Part]) -> bool {
    parts.iter().any(|part| matches!(part, Part::Field { needed: true, .. }))
}
