//! Recognised text, reduced to what can be heard, and read from left to right.

use std::cell::Cell;

/// No phrase is longer.
const MOST_BYTES: usize = 300;

pub struct Words {
    /// Lower-case letters, numerals, and single spaces.
    text: String,
    ran_out: Cell<bool>,
}

impl Words {
    /// `None` for what is not speech, such as "[Music]".
    pub fn new(text: &str) -> Option<Self> {
        let is_spoken = |c: char| c.is_alphanumeric() || " .,!?'’\"-–−:;/°%_±".contains(c);
        (text.len() <= MOST_BYTES && text.chars().all(is_spoken))
            .then(|| Self { text: plain(text), ran_out: Cell::new(false) })
    }

    /// Whether something might have matched, had the text gone on.
    pub fn ran_out(&self) -> bool {
        self.ran_out.get()
    }

    pub fn ends_at(&self, at: usize) -> bool {
        at == self.text.len()
    }

    /// How far into the text a place is, from 0 to 1.
    pub fn share(&self, at: usize) -> f64 {
        at as f64 / self.text.len().max(1) as f64
    }

    /// Where `word` ends if it comes at `at`. Spaces do not count, since "wire frame" sounds like "wireframe".
    pub fn word(&self, mut at: usize, word: &str) -> Option<usize> {
        let text = self.text.as_bytes();
        for wanted in word.bytes() {
            at += usize::from(text.get(at) == Some(&b' '));
            self.ran_out.set(self.ran_out() || at == text.len());
            (*text.get(at)? == wanted).then_some(())?;
            at += 1;
        }
        Some(at)
    }

    /// The whole run of such characters at `at`, and where it ends.
    pub fn run(&self, at: usize, belongs: impl Fn(char) -> bool) -> Option<(&str, usize)> {
        let rest = self.text[at..].trim_start();
        let length = rest.find(|c| !belongs(c)).unwrap_or(rest.len());
        self.ran_out.set(self.ran_out() || length == rest.len());
        (length > 0).then(|| (&rest[..length], self.text.len() - rest.len() + length))
    }

    pub fn starts_word(&self, at: usize) -> bool {
        at == 0 || self.text.as_bytes().get(at).is_none_or(|&next| next == b' ')
    }
}

pub fn plain(text: &str) -> String {
    let letters: Vec<char> = text.to_lowercase().chars().collect();
    let digit = |place: usize| letters.get(place).is_some_and(char::is_ascii_digit);
    let mut plain = String::new();
    for (place, &c) in letters.iter().enumerate() {
        let follows_word = place > 0 && letters[place - 1].is_alphanumeric();
        let is_in_numeral = place > 0 && digit(place - 1) && digit(place + 1);
        match c {
            _ if c.is_alphanumeric() => plain.push(c),
            '.' | '/' if is_in_numeral => plain.push(c),
            '.' if !follows_word && digit(place + 1) => plain += " 0.",
            ',' if is_in_numeral && digit(place + 2) && digit(place + 3) && !digit(place + 4) => {}
            '-' | '−' if !follows_word && digit(place + 1) => plain += " minus ",
            '\'' | '’' => {}
            '°' => plain += " degrees ",
            '%' => plain += " percent ",
            '±' => plain += " plus or minus ",
            _ => plain.push(' '),
        }
    }
    plain.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The ways in which the recogniser may spell a word.
pub fn spellings(word: &str) -> Vec<String> {
    const ALIKE: &[&[&str]] = &[
        &["plane", "plain"],
        &["right", "write"],
        &["hole", "whole"],
        &["holes", "wholes"],
        &["piece", "peace"],
        &["pieces", "peaces"],
        &["arc", "ark"],
        &["torus", "taurus"],
        &["draw", "drawer"],
        &["here", "hear"],
        &["guide", "guyed"],
        &["by", "buy", "bye"],
        &["x", "ex"],
        &["y", "why"],
        &["z", "zed", "zee", "c", "see"],
        &["size", "sighs"],
        &["new", "knew"],
    ];
    let alike = ALIKE.iter().find(|alike| alike[0] == word).map_or(&[][..], |alike| &alike[1..]);
    let american = Some(word.replace("centre", "center").replace("metre", "meter")).filter(|other| other != word);
    [word].iter().chain(alike).map(|&each| each.into()).chain(american).collect()
}
