//! The spelling of words, numbers and quoted text, both ways.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use tracestitch_mesh::Mesh;

use crate::{Error, Result};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Token<'a> {
    Word(&'a str),
    /// Bytes, because a file's name need not be UTF-8.
    Quoted(Vec<u8>),
    Tuple(Vec<f64>),
}

impl Token<'_> {
    /// How an error message shows the token.
    pub fn describe(&self) -> String {
        shortened(&match self {
            Self::Word(word) => word.to_string(),
            Self::Quoted(bytes) => quoted(bytes),
            Self::Tuple(numbers) => tuple_text(numbers),
        })
    }
}

/// A line, read a token at a time.
#[derive(Clone, Copy)]
pub(crate) struct Words<'a> {
    rest: &'a str,
}

impl<'a> Words<'a> {
    pub fn new(line: &'a str) -> Self {
        Self { rest: line.trim_start() }
    }

    /// What has not been read, with any comment.
    pub fn rest(&self) -> &'a str {
        self.rest
    }

    pub fn is_finished(&self) -> bool {
        self.rest.is_empty() || self.rest.starts_with('#')
    }

    /// Passes over that many bytes of [`Self::rest`].
    pub fn skip(&mut self, bytes: usize) {
        self.rest = self.rest[bytes..].trim_start();
    }

    pub fn peek(&self) -> Result<Option<Token<'a>>> {
        { *self }.take()
    }

    /// Takes the next token if it is this word.
    pub fn accept(&mut self, word: &str) -> bool {
        let found = self.rest.starts_with(word) && self.peek().is_ok_and(|next| next == Some(Token::Word(word)));
        if found {
            self.skip(word.len());
        }
        found
    }

    /// Takes the next token if it is numbers in brackets.
    pub fn tuple(&mut self) -> Result<Option<Vec<f64>>> {
        if !self.rest.starts_with('(') {
            return Ok(None);
        }
        let end = self.rest[1..].find(['(', ')', '#']).filter(|&end| self.rest[end + 1..].starts_with(')'));
        let end = end.ok_or_else(|| Error::syntax("a `(` has no `)`"))? + 1;
        let numbers = self.rest[1..end].split_whitespace().map(number).collect::<Result<_>>()?;
        self.skip(end + 1);
        Ok(Some(numbers))
    }

    pub fn take(&mut self) -> Result<Option<Token<'a>>> {
        let rest = self.rest;
        let (token, after) = match rest.chars().next() {
            None | Some('#') => return Ok(None),
            Some('"') => unquote(&rest[1..])?,
            Some('(') => return Ok(self.tuple()?.map(Token::Tuple)),
            Some(')') => return Err(Error::syntax("a `)` has no `(`")),
            Some(mark @ ('\'' | '‘' | '“' | '”' | '„')) => {
                return Err(Error::syntax(format!("quote with the straight double mark \", not with {mark}")));
            }
            Some(_) => {
                let end = rest.find(|c: char| c.is_whitespace() || "\"()#".contains(c)).unwrap_or(rest.len());
                (Token::Word(&rest[..end]), &rest[end..])
            }
        };
        self.skip(rest.len() - after.len());
        Ok(Some(token))
    }
}

pub(crate) fn number(word: &str) -> Result<f64> {
    let hint = match word {
        _ if word.contains([',', ';']) => "; put spaces between numbers, and a point before decimals",
        _ if word.contains(['−', '–']) => "; write its minus as the hyphen -",
        _ => "",
    };
    let refuse = |what| Error::syntax(format!("`{}` is not a number{what}", shortened(word)));
    let number: f64 = word.parse().ok().or_else(|| with_decimal_comma(word)).ok_or_else(|| refuse(hint))?;
    if number.abs() <= Mesh::FARTHEST { Ok(number) } else { Err(refuse(" between -1e50 and 1e50")) }
}

/// `2,5`, but not `2,500`, whose comma could part thousands.
fn with_decimal_comma(word: &str) -> Option<f64> {
    let (whole, decimals) = word.split_once(',').filter(|parts| parts.1.starts_with(|c: char| c.is_ascii_digit()))?;
    let number: f64 = format!("{whole}.{decimals}").parse().ok()?;
    (decimals.len() != 3 || !(1.0..1000.0).contains(&number.abs())).then_some(number)
}

/// Reads up to the closing quote.
fn unquote(text: &str) -> Result<(Token<'static>, &str)> {
    let (mut bytes, mut rest) = (Vec::new(), text);
    loop {
        let stop = rest.find(['"', '\\']).ok_or_else(|| Error::syntax("a quote is not closed"))?;
        bytes.extend(&rest.as_bytes()[..stop]);
        let (byte, length) = match rest.as_bytes()[stop..] {
            [b'"', ..] => return Ok((Token::Quoted(bytes), &rest[stop + 1..])),
            [_, byte @ (b'"' | b'\\'), ..] => (byte, 2),
            [_, b'x', high, low, ..] if let (Some(high), Some(low)) = (hex(high), hex(low)) => (16 * high + low, 4),
            _ => return Err(Error::syntax(r#"in quotes, a backslash starts \\, \" or \xFF; write / between folders"#)),
        };
        bytes.push(byte);
        rest = &rest[stop + length..];
    }
}

fn hex(digit: u8) -> Option<u8> {
    char::from(digit).to_digit(16).map(|value| value as u8)
}

pub(super) fn quoted(bytes: &[u8]) -> String {
    fn escape(text: &mut String, bytes: &[u8]) {
        bytes.iter().for_each(|byte| _ = write!(text, "\\x{byte:02X}"));
    }
    let mut text = String::from('"');
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            match c {
                '"' | '\\' => text.extend(['\\', c]),
                _ if c.is_control() => escape(&mut text, c.encode_utf8(&mut [0; 4]).as_bytes()),
                _ => text.push(c),
            }
        }
        escape(&mut text, chunk.invalid());
    }
    text + "\""
}

pub(super) fn path_from(bytes: Vec<u8>) -> PathBuf {
    #[cfg(unix)]
    return <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes).into();
    #[cfg(not(unix))]
    return String::from_utf8_lossy(&bytes).into_owned().into();
}

/// A path as a script spells it.
pub fn path_text(path: &Path) -> String {
    quoted(path.as_os_str().as_encoded_bytes())
}

/// A name as a script spells it: in quotes unless it is a plain word.
pub fn name_text(name: &str) -> String {
    let plain = name.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c))
        && name != "as";
    if plain { name.into() } else { quoted(name.as_bytes()) }
}

/// The shortest text that parses to the same bits.
pub fn number_text(number: f64) -> String {
    let mut text = String::new();
    push_number(&mut text, number);
    text
}

fn push_number(text: &mut String, number: f64) {
    _ = write!(text, "{number:?}");
    text.truncate(text.strip_suffix(".0").unwrap_or(text).len());
}

pub(crate) fn tuple_text(numbers: &[f64]) -> String {
    let mut text = String::with_capacity(24 * numbers.len());
    text.push('(');
    for (place, &number) in numbers.iter().enumerate() {
        text.extend((place > 0).then_some(' '));
        push_number(&mut text, number);
    }
    text + ")"
}

/// The start of what the user typed, safe to show.
pub(super) fn shortened(text: &str) -> String {
    const LONGEST: usize = 40;
    let start = text.chars().take(LONGEST).map(|c| if c.is_control() { char::REPLACEMENT_CHARACTER } else { c });
    start.chain(text.chars().nth(LONGEST).map(|_| '…')).collect()
}

/// The known word that `typed` most likely meant, if any is near.
pub(crate) fn suggestion<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let typed = shortened(typed).to_lowercase();
    let slack = (typed.chars().count() / 3).max(1);
    let distance = |word: &str| {
        let word = word.to_lowercase();
        let edits = strsim::osa_distance(&typed, &word);
        if typed.len() >= 3 && word.starts_with(&typed) { edits.min(slack) } else { edits }
    };
    let near = known.into_iter().map(|word| (distance(word), word)).filter(|&(edits, _)| edits <= slack);
    near.min_by_key(|&(edits, _)| edits).map(|(_, word)| word)
}
