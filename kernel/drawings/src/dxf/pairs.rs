//! A DXF file as records of numbered values, from text or binary.

use std::borrow::Cow;

use parry3d_f64::glamx::DVec3;

use crate::Fault;
use crate::error::quoted;

pub(super) const BINARY_MARK: &[u8] = b"AutoCAD Binary DXF\r\n\x1A\0";
const MOST_PAIRS: usize = 10_000_000;

pub(super) struct Pair<'a> {
    pub code: u16,
    /// Of the value. Zero in a binary file.
    line: u32,
    value: Value<'a>,
}

enum Value<'a> {
    Text(Cow<'a, str>),
    Number(f64),
}

impl Pair<'_> {
    pub fn text(&self) -> &str {
        if let Value::Text(text) = &self.value { text } else { "" }
    }

    pub fn line(&self) -> Option<usize> {
        (self.line > 0).then_some(self.line as usize)
    }

    pub fn number(&self) -> Result<f64, Fault> {
        let number = match &self.value {
            Value::Number(number) => Some(*number),
            // A value has a line to itself, so a comma can only be the decimal mark of a careless exporter.
            Value::Text(text) => text.parse().or_else(|_| text.replace(',', ".").parse()).ok(),
        };
        let fault =
            || format!("group {} needs a number between -1e50 and 1e50, not {}", self.code, quoted(self.text()));
        number.filter(|number| number.abs() <= 1e50).ok_or_else(|| Fault::from(fault()).at(self.line()))
    }
}

/// A pair of code 0, which names its kind, and those up to the next.
#[derive(Clone, Copy)]
pub(super) struct Record<'a>(pub &'a [Pair<'a>]);

impl<'a> Record<'a> {
    pub fn kind(self) -> &'a str {
        self.0[0].text()
    }

    /// Without an embedded object, whose codes repeat the record's own.
    pub fn pairs(self) -> impl Iterator<Item = &'a Pair<'a>> + Clone {
        self.0.iter().take_while(|pair| pair.code != 101)
    }

    pub fn text(self, code: u16) -> &'a str {
        self.pairs().find(|pair| pair.code == code).map_or("", Pair::text)
    }

    pub fn number(self, code: u16, default: f64) -> Result<f64, Fault> {
        self.pairs().find(|pair| pair.code == code).map_or(Ok(default), Pair::number)
    }

    pub fn flags(self, code: u16) -> Result<u32, Fault> {
        Ok(self.number(code, 0.0)? as u32)
    }

    pub fn numbers(self, code: u16) -> Result<Vec<f64>, Fault> {
        self.pairs().filter(|pair| pair.code == code).map(Pair::number).collect()
    }

    /// X has the code, Y ten more and Z twenty more.
    pub fn point(self, code: u16, default: DVec3) -> Result<DVec3, Fault> {
        let given = self.pairs().any(|pair| [code, code + 10, code + 20].contains(&pair.code));
        let part = |offset| self.number(code + offset, 0.0);
        Ok(if given { DVec3::new(part(0)?, part(10)?, part(20)?) } else { default })
    }

    /// Each point with the value of the code `extra` that follows it, or zero.
    pub fn points(self, code: u16, extra: u16) -> Result<Vec<(DVec3, f64)>, Fault> {
        let mut points: Vec<(DVec3, f64)> = Vec::new();
        for pair in self.pairs() {
            match points.last_mut() {
                _ if pair.code == code => points.push((DVec3::X * pair.number()?, 0.0)),
                Some((point, _)) if pair.code == code + 10 => point.y = pair.number()?,
                Some((point, _)) if pair.code == code + 20 => point.z = pair.number()?,
                Some((_, value)) if pair.code == extra => *value = pair.number()?,
                _ => {}
            }
        }
        Ok(points)
    }
}

/// The pairs before `EOF`, without comments.
pub(super) fn from_text(text: &str) -> Result<Vec<Pair<'_>>, Fault> {
    let ending = if text.contains('\n') { '\n' } else { '\r' };
    if text.matches(ending).nth(2 * MOST_PAIRS).is_some() {
        return Err(too_many());
    }
    let numbered = text.split(ending).map(str::trim).zip(1..);
    // A text may be empty, so a blank line counts, unless one follows every line.
    let spaced =
        numbered.clone().skip_while(|(line, _)| line.is_empty()).skip(1).step_by(2).all(|(line, _)| line.is_empty());
    let mut lines = numbered.skip_while(|(line, _)| line.is_empty()).step_by(1 + usize::from(spaced));
    collect(std::iter::from_fn(|| {
        let (word, at) = lines.find(|(word, _)| !word.is_empty())?;
        let Ok(code) = word.parse() else {
            let fault = Fault::from(format!("{} is not a DXF group code; save the drawing as DXF", quoted(word)));
            return Some(Err(fault.at(Some(at as usize))));
        };
        let may_be_empty =
            matches!(code, 1..=9 | 100..=109 | 300..=369 | 390..=399 | 410..=419 | 430..=439 | 470..=481 | 999..=1009);
        let (value, line) = lines.find(|(value, _)| may_be_empty || !value.is_empty())?;
        Some(Ok(Pair { code, line, value: Value::Text(value.into()) }))
    }))
}

fn too_many() -> Fault {
    format!("it has more than the limit of {MOST_PAIRS} values; split it").into()
}

pub(super) fn from_binary(mut bytes: &[u8]) -> Result<Vec<Pair<'_>>, Fault> {
    // The first code is zero. Before release 13 it has one byte, and its value follows at once.
    let wide = bytes.get(1) == Some(&0);
    let pairs = std::iter::from_fn(move || binary_pair(&mut bytes, wide).map(Ok));
    if pairs.clone().nth(MOST_PAIRS).is_some() { Err(too_many()) } else { collect(pairs) }
}

fn binary_pair<'a>(bytes: &mut &'a [u8], wide: bool) -> Option<Pair<'a>> {
    fn take<const N: usize>(bytes: &mut &[u8]) -> Option<[u8; N]> {
        bytes.split_off(..N)?.try_into().ok()
    }
    let narrow = if wide { 255 } else { take::<1>(bytes)?[0] };
    let code = if narrow == 255 { u16::from_le_bytes(take(bytes)?) } else { narrow.into() };
    let value = match code {
        10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059 => Value::Number(f64::from_le_bytes(take(bytes)?)),
        60..=79 | 170..=179 | 270..=289 | 370..=389 | 400..=409 | 1060..=1070 => {
            Value::Number(i16::from_le_bytes(take(bytes)?).into())
        }
        90..=99 | 420..=429 | 440..=459 | 1071 => Value::Number(i32::from_le_bytes(take(bytes)?).into()),
        160..=169 => Value::Number(i64::from_le_bytes(take(bytes)?) as f64),
        290..=299 => Value::Number(take::<1>(bytes)?[0].into()),
        310..=319 | 1004 => {
            let [length] = take(bytes)?;
            bytes.split_off(..length.into()).map(|_| Value::Number(0.0))?
        }
        _ => {
            let text = bytes.split_off(..=bytes.iter().position(|&byte| byte == 0)?)?;
            Value::Text(tracestitch_formats::decode_text(&text[..text.len() - 1]))
        }
    };
    Some(Pair { code, line: 0, value })
}

fn collect<'a>(pairs: impl Iterator<Item = Result<Pair<'a>, Fault>>) -> Result<Vec<Pair<'a>>, Fault> {
    let mut all: Vec<Pair> = Vec::new();
    for pair in pairs {
        match pair? {
            pair if pair.code == 0 && pair.text().trim_end_matches(['\0', '\x1A']) == "EOF" => return Ok(all),
            pair if pair.code == 999 => {}
            pair => all.push(pair),
        }
    }
    match all.last() {
        Some(last) if last.text() == "ENDSEC" => Ok(all),
        None => Err("it is not DXF; save the drawing as DXF".into()),
        Some(last) => {
            Err(Fault::from("it ends before its `EOF`, so it was cut short; save or copy it again").at(last.line()))
        }
    }
}
