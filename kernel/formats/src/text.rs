//! Text as people save it, in any of the usual encodings.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark. Anything else is taken to be Windows-1252.
pub fn decode_text(bytes: &[u8]) -> Cow<'_, str> {
    let unmarked = || if str::from_utf8(bytes).is_ok() { UTF_8 } else { WINDOWS_1252 };
    wide_encoding(bytes).unwrap_or_else(unmarked).decode(bytes).0
}

fn wide_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [0xFF, 0xFE, ..] | [1..=127, 0, 1..=127, 0, ..] => Some(UTF_16LE),
        [0xFE, 0xFF, ..] | [0, 1..=127, 0, 1..=127, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// The file with its numbers and keywords in ASCII. Only UTF-16 needs a copy.
pub(crate) fn narrow(bytes: &[u8]) -> Cow<'_, [u8]> {
    match wide_encoding(bytes) {
        Some(_) => Cow::Owned(decode_text(bytes).into_owned().into_bytes()),
        None => Cow::Borrowed(bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes)),
    }
}
