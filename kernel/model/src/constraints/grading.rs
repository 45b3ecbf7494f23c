//! One piece in several sizes. A body does not scale evenly, so each point has its own offsets.

use std::collections::BTreeMap;
use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};
use tracestitch_curve::{Drawing, MAX_COORDINATE, Vec2};

use super::{Element, Part};
use crate::language::{Custom, Token, Words, custom, name_text};
use crate::object::check_name;
use crate::{Document, Error, ObjectId, Result};

const MOST_SIZES: usize = 32;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Grading {
    /// Smallest first.
    pub sizes: Vec<String>,
    /// The place among them of the size that is drawn.
    pub base: usize,
    pub rules: BTreeMap<Element, Rule>,
}

/// Offsets are in the coordinates of the point's drawing.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Rule {
    /// From each size to the next.
    pub step: Vec2,
    /// From the base size, for the sizes that the steps do not suit.
    pub exceptions: BTreeMap<String, Vec2>,
}

/// The names of sizes, as a command takes them.
#[derive(Clone, Debug, PartialEq)]
pub struct Sizes(pub Vec<String>);

impl Custom for Sizes {
    const USAGE: &'static str = "SIZE...";
    const DESCRIPTION: &'static str = "the names of 2 to 32 sizes, each given once";
    const EXAMPLE: &'static str = "S M L";

    fn read(words: &mut Words) -> Result<Self> {
        let mut sizes = Vec::new();
        while sizes.len() <= MOST_SIZES {
            sizes.push(match words.peek()? {
                Some(Token::Word(word)) if word != "base" => word.into(),
                Some(Token::Quoted(bytes)) => String::from_utf8_lossy(&bytes).into_owned(),
                _ => break,
            });
            words.take()?;
        }
        let grading = Grading { sizes, ..Grading::default() };
        let wrong = || Error::syntax(format!("{} must be {}", Self::USAGE, Self::DESCRIPTION));
        grading.is_sound().then_some(Self(grading.sizes)).ok_or_else(wrong)
    }
}
custom!(Sizes);

impl Display for Sizes {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let text = |size: &String| match size.chars().all(char::is_alphanumeric) {
            true if size == "base" => "\"base\"".into(),
            true => size.clone(),
            false => name_text(size),
        };
        out.write_str(&Vec::from_iter(self.0.iter().map(text)).join(" "))
    }
}

impl Default for Grading {
    fn default() -> Self {
        Self { sizes: ["S", "M", "L"].map(String::from).into(), base: 1, rules: BTreeMap::new() }
    }
}

impl Grading {
    /// From the base size to the size at this place. `None` if the point has no rule.
    pub fn offset(&self, point: Element, size: usize) -> Option<Vec2> {
        let rule = self.rules.get(&point)?;
        let exception = rule.exceptions.get(&self.sizes[size]).filter(|_| size != self.base);
        Some(exception.copied().unwrap_or(rule.step * (size as f64 - self.base as f64)))
    }

    pub(super) fn is_sound(&self) -> bool {
        let is_new = |(place, size): (usize, &String)| check_name(size).is_ok() && !self.sizes[..place].contains(size);
        let mut offsets = self.rules.values().flat_map(|rule| rule.exceptions.values().chain([&rule.step]));
        (self.base < self.sizes.len() && self.sizes.len() <= MOST_SIZES)
            && self.sizes.iter().enumerate().all(is_new)
            && offsets.all(|offset| offset.hypot() <= 2.0 * MAX_COORDINATE)
    }
}

impl Document {
    pub fn is_graded(&self, id: ObjectId) -> bool {
        self.constraints().grading.rules.keys().any(|point| point.owner == id.into())
    }

    /// A drawing in the size at this place, in its own coordinates. Points without a rule stay, unless they are locked.
    pub fn graded(&self, id: ObjectId, size: usize) -> Drawing {
        let (grading, mut drawing) =
            (&self.constraints().grading, self.drawing(id).map(|it| (**it).clone()).unwrap_or_default());
        let offset = |node| grading.offset(Part::Point.of(id.into(), node), size);
        drawing.edit(|curves| curves.iter_mut().for_each(|curve| *curve = self.shifted(id.into(), curve, offset)));
        drawing
    }

    pub fn is_locked(&self, point: Element) -> bool {
        self.constraints().locks.contains(&point)
    }
}
