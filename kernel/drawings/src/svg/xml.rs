//! From bytes to a tree, within limits that are checked before the tree is built.

use std::borrow::Cow;

use roxmltree::{Document, ParsingOptions};

use crate::Fault;

const MOST_TAGS: usize = 500_000;
const MOST_ATTRIBUTES: usize = 2_000_000;
const MOST_ENTITIES: usize = 1000;
/// In bytes, with its declaration.
const LONGEST_ENTITY: usize = 1 << 14;
const MOST_SWELLING_MIB: usize = 16;
/// The parser expands at most this many references inside one.
const MOST_NESTED: usize = 256;

pub(super) fn text_of(bytes: &[u8]) -> Result<Cow<'_, str>, Fault> {
    if bytes.starts_with(&[0x1F, 0x8B]) {
        return Err("it is compressed; save it as plain SVG".into());
    }
    let mut text = tracestitch_formats::decode_text(bytes);
    if !text.contains('\n') && text.contains('\r') {
        text = text.replace('\r', "\n").into();
    }
    // Editors leave blank lines before the declaration, which XML forbids. Under another name it is passed over.
    if !text.starts_with("<?xml") && text.trim_start().starts_with("<?xml") {
        text = text.replacen("<?xml", "<?old", 1).into();
    }
    Ok(text)
}

pub(super) fn parse(text: &str) -> Result<Document<'_>, Fault> {
    let text = text.trim_end_matches(['\0', '\x1A']);
    let too_many =
        || format!("it has more than the limit of {MOST_TAGS} tags or {MOST_ATTRIBUTES} attributes; split it");
    if text.matches('<').nth(MOST_TAGS).or(text.matches('=').nth(MOST_ATTRIBUTES)).is_some() {
        return Err(too_many().into());
    }
    refuse_swelling_entities(text)?;
    let options = ParsingOptions { allow_dtd: true, nodes_limit: 2 * MOST_TAGS as u32, entity_resolver: None };
    Document::parse_with_options(text, options).map_err(|error| match error {
        roxmltree::Error::NodesLimitReached => too_many().into(),
        _ => Fault::from(format!("it is not well-formed XML: {error}")).at(Some(error.pos().row as usize)),
    })
}

/// The parser bounds how entities nest, but not how often a long one is used. This reckons with the worst case.
fn refuse_swelling_entities(text: &str) -> Result<(), Fault> {
    let mut cost = 0;
    let mut copies = 1;
    for (count, (start, _)) in text.match_indices("<!ENTITY").enumerate() {
        let declaration = &text.as_bytes()[start..text.len().min(start + LONGEST_ENTITY)];
        let Some(value) = first_quoted(declaration).filter(|_| count < MOST_ENTITIES) else {
            let limits = format!("{MOST_ENTITIES} of {LONGEST_ENTITY} bytes each");
            let fault = Fault::from(format!("its XML entities pass the limit of {limits}; save it as plain SVG"));
            return Err(fault.at(Some(text[..start].matches('\n').count() + 1)));
        };
        // A tag or an attribute takes far more room in the tree than in the text, and each use searches the names.
        let parts = value.iter().filter(|byte| b"<=".contains(byte)).count();
        cost = (value.len() + 32 * parts).max(count / 8).max(cost);
        copies = if value.contains(&b'&') { MOST_NESTED } else { copies };
    }
    let is_built_in =
        |after: &&str| ["#", "amp;", "lt;", "gt;", "quot;", "apos;"].iter().any(|name| after.starts_with(name));
    let uses = text.split('&').skip(1).filter(|after| !is_built_in(after)).count();
    if (cost * copies).saturating_mul(uses) > MOST_SWELLING_MIB << 20 {
        let limit = format!("the limit of {MOST_SWELLING_MIB} MiB");
        return Err(format!("its XML entities could swell it past {limit}; save it as plain SVG").into());
    }
    Ok(())
}

fn first_quoted(text: &[u8]) -> Option<&[u8]> {
    let (&quote, rest) = text[text.iter().position(|byte| b"\"'".contains(byte))?..].split_first()?;
    Some(&rest[..rest.iter().position(|&byte| byte == quote)?])
}
