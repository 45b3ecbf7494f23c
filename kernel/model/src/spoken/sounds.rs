//! Roughly how English text sounds, and which sounds are taken for each other in noise.

use super::numbers::{UNITS, in_words};

#[derive(Clone, Copy, PartialEq)]
pub struct Sound {
    /// It stands for its usual sound, `T` for "th" and `S` for "sh".
    letter: u8,
    /// A bit for each of [`FAMILIES`] that it is in.
    families: u8,
}

/// The first that fits counts. They need not be right, only the same for words that sound the same.
#[rustfmt::skip]
const SPELLINGS: &[(&str, &str)] = &[
    ("iew", "u"), ("eigh", "a"), ("two", "tu"), ("gui", "gi"), ("oa", "o"), ("ir", "er"), ("ur", "er"),
    ("tion", "Son"), ("tch", "S"), ("igh", "i"), ("gh", ""), ("ph", "f"), ("th", "T"), ("sh", "S"), ("ch", "S"),
    ("wh", "w"), ("wr", "r"), ("kn", "n"), ("ng", "n"), ("qu", "kw"), ("dg", "j"), ("ce", "se"), ("ci", "si"),
    ("cy", "si"), ("c", "k"), ("x", "ks"), ("ee", "i"), ("ea", "i"), ("ie", "i"), ("oo", "u"), ("ew", "u"),
    ("ou", "u"), ("ow", "o"), ("aw", "o"), ("ai", "a"), ("ay", "a"), ("y", "i"),
];
/// The vowels come first.
const FAMILIES: [&[u8]; 8] = [b"aeiou", b"ptkbdg", b"fTsSzvh", b"mnl", b"lrw", b"bvw", b"dTtj", b"jSg"];

/// Of lower-case words and numerals.
pub fn sounds(text: &str) -> Vec<Sound> {
    let mut sounds = Vec::new();
    for word in text.split(' ').flat_map(written_out) {
        let mut rest = word.as_bytes();
        while let [letter, after @ ..] = rest {
            let spelling = SPELLINGS.iter().find(|(letters, _)| rest.starts_with(letters.as_bytes()));
            match spelling {
                Some((_, heard)) => sounds.extend(heard.bytes().map(Sound::new)),
                None => sounds.push(Sound::new(*letter)),
            }
            rest = spelling.map_or(after, |(letters, _)| &rest[letters.len()..]);
        }
        if word.len() > 3 {
            sounds.pop_if(|last| last.letter == b'e');
        }
    }
    sounds.dedup();
    sounds
}

/// "2.5mm" is "two", "point", "five" and "millimeters".
fn written_out(word: &str) -> Vec<String> {
    let (numeral, letters) = word.split_at(word.find(char::is_alphabetic).unwrap_or(word.len()));
    let (whole, decimals) = numeral.split_once('.').unwrap_or((numeral, ""));
    let mut words = Vec::new();
    match whole.parse::<usize>() {
        Ok(number @ 100..1000) => {
            words.extend(in_words(number / 100).into_iter().chain(["hundred".into()]));
            words.extend(in_words(number % 100).filter(|_| number % 100 > 0));
        }
        number => words.push(number.ok().and_then(in_words).unwrap_or(whole.into())),
    }
    words.extend((!decimals.is_empty()).then(|| "point".into()));
    words.extend(decimals.chars().filter_map(|digit| in_words(digit.to_digit(10)? as usize)));
    let unit = UNITS.iter().find(|(unit, _)| unit.symbol() == letters && letters.ends_with('m'));
    words.push(unit.map_or(letters, |(_, names)| names[1]).into());
    words
}

impl Sound {
    fn new(letter: u8) -> Self {
        let bits = FAMILIES.iter().enumerate().map(|(place, family)| u8::from(family.contains(&letter)) << place);
        Self { letter, families: bits.sum() }
    }

    /// What it costs to miss it, or to hear it where it was not.
    pub fn weight(self) -> f32 {
        if self.families & 1 == 1 { 0.6 } else { 0.8 }
    }

    /// What it costs to take it for another.
    pub fn distance(self, other: Self) -> f32 {
        match self.families & other.families {
            _ if self == other => 0.0,
            0 => 1.0,
            _ => 0.45,
        }
    }
}
