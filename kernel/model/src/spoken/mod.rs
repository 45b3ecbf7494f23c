//! What can be said, and what it means.
//!
//! A [`Grammar`] holds patterns, each for a command or for an order of the window's. A command's patterns are in its
//! declaration, or else follow from its name and parameters. Matching text gives an [`Intent`], which becomes a line
//! of script once it is known what the pen [`Pointed`] at. docs/voice.md has the syntax of patterns.

mod forms;
mod intent;
mod matching;
mod numbers;
mod pattern;
mod resembling;
mod slots;
mod sounds;
mod words;

use std::cmp::Reverse;

use crate::{Declaration, Unit};
pub use intent::{Intent, Meaning, Pointed};
use matching::Matcher;
use pattern::Part;
use words::Words;

const BEFORE: &str =
    "[okay|ok|now] [please] [(could|can|would|will) you [please]|i (want|need|would like|'d like) to|let's]";
const AFTER: &str = "[now|for me] [please|thanks|thank you]";

pub struct Grammar {
    forms: Vec<Form>,
    objects: Names,
    /// Of layers and the like.
    others: Names,
    unit: Unit,
    padding: [Vec<Part>; 2],
}

/// Each name, and how it is said. The longest come first.
type Names = Vec<(String, Vec<Part>)>;

fn names<'a>(names: impl IntoIterator<Item = &'a str>) -> Names {
    let mut names: Names = names.into_iter().map(|name| (name.to_owned(), slots::spelt(name))).collect();
    names.retain(|(_, parts)| !parts.is_empty());
    names.sort_by_key(|(name, _)| Reverse(name.len()));
    names
}

struct Form {
    parts: Vec<Part>,
    meaning: Meaning,
}

pub enum Understanding {
    /// No phrase starts like this.
    None,
    Start,
    Whole(Intent),
}

impl Grammar {
    /// With no phrases yet, for a document of these objects and this unit.
    pub fn new<'a>(objects: impl IntoIterator<Item = &'a str>, unit: Unit) -> Self {
        let padding = [BEFORE, AFTER].map(pattern::fixed);
        Self { forms: Vec::new(), objects: names(objects), others: Names::new(), unit, padding }
    }

    /// Where any one word may be said, so may these names of things that are no objects, however they are spelt.
    pub fn with_names<'a>(self, others: impl IntoIterator<Item = &'a str>) -> Self {
        Self { others: names(others), ..self }
    }

    /// Of two phrases that sound the same, the one added first counts.
    pub fn add_command(&mut self, command: &'static Declaration) -> Result<(), String> {
        for text in forms::of(command) {
            let parts = pattern::parse(&text, &|field| forms::slot_of(command, field));
            let parts = parts.map_err(|cause| format!("in `{text}` of `{}`, {cause}", command.name))?;
            self.forms.push(Form { parts, meaning: Meaning::Command(command) });
        }
        Ok(())
    }

    /// Makes `pattern` mean `order`, in which each `{field}` is replaced by what was said for it.
    pub fn add(&mut self, pattern: &str, order: &str) -> Result<(), String> {
        let slot = |field: &str| match order.contains(&format!("{{{field}}}")) {
            true => Ok((slots::Slot::by_name(field), true)),
            false => Err(format!("`{order}` has no {{{field}}}")),
        };
        let parts = pattern::parse(pattern, &slot).map_err(|cause| format!("in the phrase `{pattern}`, {cause}"))?;
        if pattern::example(&parts).is_empty() {
            return Err(format!("the phrase `{pattern}` needs a word that cannot be left out"));
        }
        self.forms.push(Form { parts, meaning: Meaning::Order(order.into()) });
        Ok(())
    }

    /// Case, punctuation and spaces make no difference, and numbers may be digits or words.
    pub fn understand(&self, text: &str) -> Understanding {
        let Some(words) = Words::new(text) else { return Understanding::None };
        let mut matcher = Matcher::new(&words, self);
        let ([before, after], mut found) = (&self.padding, None);
        matcher.walk(before, 0, &mut |matcher, at| {
            found = self.forms.iter().find(|form| {
                matcher
                    .walk(&form.parts, at, &mut |matcher, at| matcher.walk(after, at, &mut |_, at| words.ends_at(at)))
            });
            found.is_some()
        });
        match found {
            Some(form) => Understanding::Whole(Intent::new(form.meaning.clone(), matcher.said)),
            None if words.ran_out() => Understanding::Start,
            None => Understanding::None,
        }
    }

    /// The plainest way to say each pattern.
    pub fn examples(&self) -> impl Iterator<Item = (String, &Meaning)> {
        self.forms.iter().map(|form| (pattern::example(&form.parts), &form.meaning))
    }
}

impl Declaration {
    /// The plainest way to say it, such as "thicken this by 5". `None` for a command that only the pen can give.
    pub fn example_phrase(&self) -> Option<String> {
        let parts = pattern::parse(forms::of(self).first()?, &|field| forms::slot_of(self, field)).ok()?;
        Some(pattern::example(&parts))
    }
}
