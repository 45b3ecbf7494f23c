//! Matches patterns with words, by backtracking.

use super::intent::{Piece, Said};
use super::numbers::quantities;
use super::pattern::Part;
use super::words::Words;
use super::{Grammar, Names};
use crate::language::name_text;

/// Bounds the work on a pattern that has very many ways to match.
const MOST_STEPS: usize = 200_000;

pub struct Matcher<'a> {
    words: &'a Words,
    grammar: &'a Grammar,
    /// The field whose parts are being matched.
    field: &'a str,
    steps: usize,
    /// After a match, all that it gave.
    pub said: Vec<Said>,
}

/// Matches whatever must follow, from a place in the words.
type Then<'t, 'a> = &'t mut dyn FnMut(&mut Matcher<'a>, usize) -> bool;

impl<'a> Matcher<'a> {
    pub fn new(words: &'a Words, grammar: &'a Grammar) -> Self {
        Self { words, grammar, field: "", steps: 0, said: Vec::new() }
    }

    /// Whether `parts` match at `at` in some way that `then` accepts.
    pub fn walk(&mut self, parts: &'a [Part], at: usize, then: Then<'_, 'a>) -> bool {
        let Some((first, rest)) = parts.split_first() else { return then(self, at) };
        let go_on: Then = &mut |matcher, at| matcher.walk(rest, at, then);
        self.steps += 1;
        match first {
            _ if self.steps > MOST_STEPS => false,
            Part::Word(word) => self.words.word(at, word).is_some_and(|end| go_on(self, end)),
            Part::Choice(choices) => choices.iter().any(|choice| self.walk(choice, at, go_on)),
            Part::Optional(parts) => self.walk(parts, at, go_on) || go_on(self, at),
            Part::Field { name, parts, .. } => {
                let outer = std::mem::replace(&mut self.field, name);
                let matched = self.walk(parts, at, go_on);
                self.field = outer;
                matched
            }
            Part::Give(piece) => self.give(piece.clone(), at, at, go_on),
            Part::Number(quantity, divisor) => {
                let mut found = quantities(self.words, at, *quantity, self.grammar.unit).into_iter();
                found.any(|(value, end)| self.give(Piece::Number(value / divisor), at, end, go_on))
            }
            Part::ObjectName => self.name(&self.grammar.objects, at, go_on),
            Part::AnyWord if self.name(&self.grammar.others, at, go_on) => true,
            Part::AnyWord => {
                let word = self.words.run(at, char::is_alphanumeric).filter(|_| self.words.starts_word(at));
                word.is_some_and(|(word, end)| self.give(Piece::Text(quoted(word)), at, end, go_on))
            }
        }
    }

    fn name(&mut self, names: &'a Names, at: usize, then: Then<'_, 'a>) -> bool {
        names.iter().any(|(name, parts)| {
            self.walk(parts, at, &mut |matcher, end| matcher.give(Piece::Text(quoted(name)), at, end, then))
        })
    }

    fn give(&mut self, piece: Piece, at: usize, end: usize, then: Then<'_, 'a>) -> bool {
        // A little past the start of a word is where a hand that goes with it has arrived.
        self.said.push(Said { field: self.field.into(), piece, when: self.words.share(at + 3).min(1.0) });
        let matched = then(self, end);
        if !matched {
            self.said.pop();
        }
        matched
    }
}

/// Always in quotes, so that no name is taken for a keyword.
pub fn quoted(name: &str) -> String {
    let text = name_text(name);
    if text.starts_with('"') { text } else { format!("\"{text}\"") }
}
