//! The phrases that sound most like some misheard words.
//!
//! It is the edit distance between sounds, taken over all that a pattern allows at once: each part turns one row of the
//! usual table into the next, and a choice keeps the best of its rows.

use std::sync::LazyLock;

use super::numbers::{Quantity, SMALL, TENS};
use super::pattern::{Part, fixed};
use super::sounds::{Sound, sounds};
use super::words::plain;
use super::{Form, Grammar, Names};

/// No phrase has more sounds.
const MOST_SOUNDS: usize = 120;

static NUMBER: LazyLock<Vec<Part>> = LazyLock::new(|| {
    let [small, ones, tens] = [&SMALL[..], &SMALL[1..10], &TENS].map(|words| words.join("|"));
    let below_hundred = format!("{small}|({tens}) [{ones}]");
    fixed(&format!("[minus] ({below_hundred}|({ones}) hundred [[and] ({below_hundred})]) [point ({ones})]"))
});
static LENGTH: LazyLock<Vec<Part>> = LazyLock::new(|| fixed("[millimeters|centimeters|meters|inches]"));
static ANGLE: LazyLock<Vec<Part>> = LazyLock::new(|| fixed("[degrees]"));
static FACTOR: LazyLock<Vec<Part>> = LazyLock::new(|| fixed("[percent]"));

impl Grammar {
    /// Of each pattern, the phrase that sounds most like one of `texts`, nearest first. At most the share `leeway` of
    /// the text's sounds differs from it.
    pub fn resembling(&self, texts: &[&str], leeway: f32) -> Vec<String> {
        let mut found: Vec<_> = texts.iter().flat_map(|text| self.likenesses(text, leeway)).collect();
        found.sort_by(|a, b| a.difference.total_cmp(&b.difference));
        let mut nearest: Vec<Likeness> = Vec::new();
        for one in found {
            if nearest.iter().all(|nearer| nearer.form != one.form && nearer.phrase != one.phrase) {
                nearest.push(one);
            }
        }
        nearest.into_iter().map(|one| one.phrase).collect()
    }

    fn likenesses(&self, text: &str, leeway: f32) -> Vec<Likeness> {
        let heard = sounds(&plain(text));
        if !(1..=MOST_SOUNDS).contains(&heard.len()) {
            return Vec::new();
        }
        let whole: f32 = heard.iter().map(|sound| sound.weight()).sum();
        let mut table = Table { grammar: self, heard: &heard, most: leeway * whole, words: Vec::new() };
        let mut start = vec![Cell { cost: 0.0, last: None }];
        heard.iter().for_each(|sound| start.push(start[start.len() - 1].plus(sound.weight())));
        let start = table.after(&self.padding[0], start);
        let nearest = self.forms.iter().enumerate().filter_map(|(form, Form { parts, .. })| {
            let row = table.after(parts, start.clone());
            let end = table.after(&self.padding[1], row)[heard.len()];
            (end.cost <= table.most).then(|| Likeness { form, phrase: table.phrase(end), difference: end.cost / whole })
        });
        nearest.collect()
    }
}

struct Likeness {
    form: usize,
    phrase: String,
    difference: f32,
}

/// The cheapest words that account for the sounds up to one place.
#[derive(Clone, Copy)]
struct Cell {
    cost: f32,
    /// In [`Table::words`].
    last: Option<usize>,
}

impl Cell {
    const NONE: Self = Self { cost: f32::INFINITY, last: None };

    fn plus(self, cost: f32) -> Self {
        Self { cost: self.cost + cost, ..self }
    }

    fn or_cheaper(self, other: Self) -> Self {
        if other.cost < self.cost { other } else { self }
    }
}

/// A cell for the start, and one after each sound.
type Row = Vec<Cell>;

struct Table<'a> {
    grammar: &'a Grammar,
    heard: &'a [Sound],
    /// A row that costs more throughout is given up.
    most: f32,
    /// Each with the place of the word before it.
    words: Vec<(&'a str, Option<usize>)>,
}

impl<'a> Table<'a> {
    fn after(&mut self, parts: &'a [Part], mut row: Row) -> Row {
        for part in parts {
            if row.iter().all(|cell| cell.cost > self.most) {
                break;
            }
            row = match part {
                Part::Word(word) => self.after_word(word, row),
                Part::Choice(choices) => self.after_any(choices.iter().map(Vec::as_slice), &row),
                Part::Optional(parts) => self.after_any([&[], &parts[..]], &row),
                Part::Field { parts, .. } => self.after(parts, row),
                Part::Give(_) => row,
                Part::Number(quantity, _) => {
                    let row = self.after(&NUMBER, row);
                    self.after(units(*quantity), row)
                }
                Part::ObjectName => self.after_name(&self.grammar.objects, &row),
                Part::AnyWord => self.after_name(&self.grammar.others, &row),
            };
        }
        row
    }

    fn after_name(&mut self, names: &'a Names, row: &Row) -> Row {
        self.after_any(names.iter().map(|(_, parts)| &parts[..]), row)
    }

    fn after_any(&mut self, choices: impl IntoIterator<Item = &'a [Part]>, row: &Row) -> Row {
        let mut best = vec![Cell::NONE; row.len()];
        for choice in choices {
            best.iter_mut().zip(self.after(choice, row.clone())).for_each(|(best, cell)| *best = best.or_cheaper(cell));
        }
        best
    }

    fn after_word(&mut self, word: &'a str, mut row: Row) -> Row {
        for said in sounds(word) {
            let mut diagonal = row[0];
            row[0] = diagonal.plus(said.weight());
            for (place, &heard) in self.heard.iter().enumerate() {
                let (missed, added) = (row[place + 1].plus(said.weight()), row[place].plus(heard.weight()));
                let best = diagonal.plus(said.distance(heard)).or_cheaper(missed).or_cheaper(added);
                diagonal = std::mem::replace(&mut row[place + 1], best);
            }
        }
        for cell in row.iter_mut().filter(|cell| cell.cost <= self.most) {
            self.words.push((word, cell.last));
            cell.last = Some(self.words.len() - 1);
        }
        row
    }

    fn phrase(&self, end: Cell) -> String {
        let places = std::iter::successors(end.last, |&place| self.words[place].1);
        let mut words: Vec<&str> = places.map(|place| self.words[place].0).collect();
        words.reverse();
        words.join(" ")
    }
}

fn units(quantity: Quantity) -> &'static [Part] {
    match quantity {
        Quantity::Length => &LENGTH,
        Quantity::Angle => &ANGLE,
        Quantity::Factor => &FACTOR,
        Quantity::Area | Quantity::Plain | Quantity::Count => &[],
    }
}
