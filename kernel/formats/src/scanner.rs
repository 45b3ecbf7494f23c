//! Fast scanning of the words and numbers of a text.

use std::ops::Range;

use rayon::prelude::*;

use crate::{Fault, decode_text};

/// A place in a text of words on lines. `#` starts a comment, and a backslash at a line's end continues the line.
#[derive(Clone, Copy)]
pub(crate) struct Scanner<'a> {
    /// From the start of the file, so that a fault can count its line.
    text: &'a [u8],
    at: usize,
    /// Whether the text is known to write decimal commas, so that `1,234` is not a thousand and more.
    has_decimal_commas: bool,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self { text, at: 0, has_decimal_commas: false }
    }

    pub fn rest(&self) -> &'a [u8] {
        &self.text[self.at..]
    }

    pub fn advance(&mut self, bytes: usize) {
        self.at += bytes;
    }

    #[cold]
    pub fn fault(&self, cause: impl Into<String>) -> Fault {
        let before = &self.text[..self.at];
        let ends = memchr::memchr2_iter(b'\n', b'\r', before).filter(|&at| !before[at..].starts_with(b"\r\n"));
        Fault { line: Some(ends.count() + 1), cause: cause.into() }
    }

    /// Moves to the next word of this line, if there is one.
    #[inline(always)]
    pub fn more_on_line(&mut self) -> bool {
        loop {
            match self.text.get(self.at) {
                Some(b'\n' | b'\r' | b'#') | None => return false,
                Some(..=b' ') => self.at += 1,
                Some(b'\\') => match self.rest() {
                    [_, b'\r', b'\n', ..] => self.at += 3,
                    [_, b'\r' | b'\n', ..] => self.at += 2,
                    _ => return true,
                },
                Some(_) => return true,
            }
        }
    }

    /// Moves to the next word of any line, if there is one.
    #[inline(always)]
    pub fn more(&mut self) -> bool {
        while !self.more_on_line() {
            if self.at == self.text.len() {
                return false;
            }
            self.skip_line();
        }
        true
    }

    /// Moves past the next line break.
    #[inline]
    pub fn skip_line(&mut self) {
        let rest = self.rest();
        let end = if rest.first() == Some(&b'\n') { Some(0) } else { memchr::memchr2(b'\n', b'\r', rest) };
        self.at += end.map_or(rest.len(), |end| end + if rest[end..].starts_with(b"\r\n") { 2 } else { 1 });
    }

    /// The next word of this line, or an empty one.
    #[inline]
    pub fn word(&mut self) -> &'a [u8] {
        self.more_on_line();
        let rest = self.rest();
        let length = (0..rest.len()).find(|&at| ends_word(&rest[at..])).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    #[inline(always)]
    pub fn number(&mut self) -> Result<f64, Fault> {
        self.more_on_line();
        match fast_float2::parse_partial::<f64, _>(self.rest()) {
            Ok((number, length)) if number.is_finite() && ends_word(&self.rest()[length..]) => {
                self.at += length;
                Ok(number)
            }
            _ => self.number_with_comma().ok_or_else(|| self.expected("a finite number")),
        }
    }

    /// The next word of this line, if it is a number.
    pub fn optional_number(&mut self) -> Option<f64> {
        let mut ahead = *self;
        let word = ahead.word();
        fast_float2::parse(word).ok().inspect(|_| *self = ahead).or_else(|| self.number_with_comma())
    }

    /// A number with a decimal comma, unless that comma could as well part thousands.
    #[cold]
    fn number_with_comma(&mut self) -> Option<f64> {
        let mut ahead = *self;
        let (number, is_certain) = with_comma(ahead.word())?;
        if !is_certain && !ahead.has_decimal_commas {
            ahead.has_decimal_commas = self.shows_decimal_commas().then_some(true)?;
        }
        *self = ahead;
        Some(number)
    }

    /// Whether the lines of numbers nearby have a comma that cannot part thousands, and no decimal point.
    fn shows_decimal_commas(&self) -> bool {
        const NEAR: usize = 1 << 18;
        let (mut scanner, mut shown) = (Scanner::new(&self.text[..self.text.len().min(self.at + NEAR)]), false);
        if self.at > NEAR {
            scanner.advance(self.at - NEAR);
            scanner.skip_line();
        }
        while scanner.more() {
            let first = { scanner }.word();
            if matches!(first, [b'0'..=b'9' | b'-' | b'+' | b'.', ..] | b"v" | b"vertex") {
                while scanner.more_on_line() {
                    let word = scanner.word();
                    if word.contains(&b'.') {
                        return false;
                    }
                    shown = shown || with_comma(word).is_some_and(|(_, is_certain)| is_certain);
                }
            }
            scanner.skip_line();
        }
        shown
    }

    #[inline]
    pub fn point(&mut self) -> Result<[f64; 3], Fault> {
        Ok([self.number()?, self.number()?, self.number()?])
    }

    /// A whole number that is not negative. `what` names it in the fault.
    #[inline(always)]
    pub fn count(&mut self, what: &str) -> Result<usize, Fault> {
        self.more_on_line();
        match leading_digits(self.rest()) {
            (count, length @ 1..) if ends_word(&self.rest()[length..]) => {
                self.at += length;
                Ok(count)
            }
            _ => Err(self.expected(what)),
        }
    }

    #[cold]
    pub fn expected(mut self, what: &str) -> Fault {
        let word = self.word();
        let shown = decode_text(&word[..word.len().min(32)]);
        let hint = match with_comma(word) {
            Some((_, false)) => ", whose comma may part thousands; write decimals with a point",
            _ if word.contains(&b',') => "; write decimals with a point, and spaces between numbers",
            _ => "",
        };
        match word {
            [] if self.rest().is_empty() => self.fault(format!("expected {what}, but the file ends")),
            [] => self.fault(format!("expected {what}, but the line ends")),
            _ => self.fault(format!("expected {what}, found `{}`{hint}", shown.escape_debug())),
        }
    }

    /// The rest of the text in runs of whole lines, to be read in parallel.
    fn pieces(mut self) -> Vec<Self> {
        const PIECE_BYTES: usize = 1 << 18;
        let mut pieces = Vec::new();
        while self.at < self.text.len() {
            let start = self.at;
            self.at = (start + PIECE_BYTES).min(self.text.len());
            self.skip_line();
            while !self.rest().is_empty() && self.text[self.at - 3..self.at].contains(&b'\\') {
                self.skip_line();
            }
            pieces.push(Self { text: &self.text[..self.at], at: start, ..self });
        }
        pieces
    }

    /// Each of [`Self::pieces`] with the numbers of the lines in it that `counts` accepts.
    pub fn numbered_pieces(self, counts: impl Fn(Self) -> bool + Sync) -> Vec<(Self, Range<usize>)> {
        let count = |mut piece: Self| {
            let mut lines = 0;
            while piece.more() {
                lines += usize::from(counts(piece));
                piece.skip_line();
            }
            lines
        };
        let mut pieces: Vec<_> = self.pieces().into_par_iter().map(|piece| (piece, 0..count(piece))).collect();
        let mut total = 0;
        for (_, lines) in &mut pieces {
            *lines = total..total + lines.end;
            total = lines.end;
        }
        pieces
    }
}

/// The number if its comma is a decimal one, and whether it can be nothing else.
fn with_comma(word: &[u8]) -> Option<(f64, bool)> {
    let comma = memchr::memchr(b',', word).filter(|&at| word.get(at + 1).is_some_and(u8::is_ascii_digit))?;
    let mut digits = [0; 64];
    let digits = digits.get_mut(..word.len())?;
    digits.copy_from_slice(word);
    digits[comma] = b'.';
    let number: f64 = fast_float2::parse(digits).ok().filter(|number: &f64| number.is_finite())?;
    Some((number, word.len() != comma + 4 || !(1.0..1000.0).contains(&number.abs())))
}

#[inline]
fn ends_word(rest: &[u8]) -> bool {
    matches!(rest, [] | [..=b' ' | b'#', ..] | [b'\\', b'\r' | b'\n', ..])
}

/// The value of the digits at the start, and how many they are. It stops before the value could overflow.
#[inline(always)]
pub(crate) fn leading_digits(text: &[u8]) -> (usize, usize) {
    const BYTES: u64 = 0x0101_0101_0101_0101;
    // Up to seven digits are found at once, then summed in pairs, fours and eights.
    if let Some(&eight) = text.first_chunk() {
        let digits = u64::from_le_bytes(eight) ^ (BYTES * b'0' as u64);
        let above_nine = (digits.wrapping_add(BYTES * (0x7F - 9)) | digits) & (BYTES * 0x80);
        if let length @ 1..8 = above_nine.trailing_zeros() / 8 {
            let pairs = ((digits << (64 - 8 * length)).wrapping_mul(10 << 8 | 1) >> 8) & 0x00FF_00FF_00FF_00FF;
            let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_FFFF_0000_FFFF;
            return ((fours.wrapping_mul(10_000 << 32 | 1) >> 32) as usize, length as usize);
        }
    }
    let digits = text.iter().take(usize::MAX.ilog10() as usize).take_while(|byte| byte.is_ascii_digit());
    digits.fold((0, 0), |(value, length), digit| (10 * value + usize::from(digit - b'0'), length + 1))
}
