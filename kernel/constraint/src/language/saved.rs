//! Expressions in a file: their text, with `@12.p3` for point 3 of object 12.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Element, Expression, Names, Owner, Part, Reader};

struct Numbered;

impl Names for Numbered {
    fn element(&self, text: &str) -> Result<Option<(Element, usize)>, String> {
        let Some(name) = text.strip_prefix('@') else { return Ok(None) };
        let name = &name[..name.find([' ', ')']).unwrap_or(name.len())];
        let element = name.split_once('.').and_then(|(owner, ending)| {
            let (part, node) = Part::from_ending(ending)?;
            Some(part.of(Owner(owner.parse().ok()?), node))
        });
        Ok(Some((element.ok_or("this names no element")?, 1 + name.len())))
    }

    fn is_defined(&self, name: &str) -> bool {
        super::Word::named(name).is_none() && name != "and"
    }

    fn unknown(&self, word: &str) -> String {
        format!("`{word}` means nothing here")
    }
}

fn numbered(element: Element) -> String {
    format!("@{}.{}", element.owner.0, element.ending())
}

impl Serialize for Expression {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.text(&numbered).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Expression {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        let mut reader = Reader::new(&text, &Numbered);
        reader.expression().and_then(|expression| reader.finish().map(|()| expression)).map_err(D::Error::custom)
    }
}

impl Serialize for Element {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        numbered(*self).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Element {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match Expression::deserialize(deserializer)? {
            Expression::Element(element) => Ok(element),
            _ => Err(D::Error::custom("an element is written as @12.p3")),
        }
    }
}
