//! Changes the values of a table in the file's own text, so that the user's comments and order stay.

use std::ops::Range;

use toml::de::{DeTable, DeValue};
use toml::{Spanned, Table, Value};

/// Right for tables under `[headers]`. For inline ones and dotted keys it may not be, so read the result back.
pub(crate) fn spliced(text: &str, name: &str, new: &Table) -> Option<String> {
    let mut text = if text.is_empty() || text.ends_with('\n') { text.to_owned() } else { format!("{text}\n") };
    let mut splice = Splice { text: &text, edits: Vec::new(), appended: String::new() };
    splice.table(name, DeTable::parse(&text).ok()?.get_ref().get(name), new);
    let Splice { mut edits, appended, .. } = splice;
    edits.sort_by_key(|(span, _)| (span.start, span.end));
    edits.windows(2).all(|pair| pair[0].0.end <= pair[1].0.start).then_some(())?;
    edits.into_iter().rev().for_each(|(span, with)| text.replace_range(span, &with));
    Some((text + &appended).trim_start().into())
}

struct Splice<'a> {
    text: &'a str,
    edits: Vec<(Range<usize>, String)>,
    appended: String,
}

impl Splice<'_> {
    fn table(&mut self, path: &str, old: Option<&Spanned<DeValue>>, new: &Table) {
        let entries = old.and_then(|old| old.get_ref().as_table());
        let gone = entries.into_iter().flatten().filter(|(key, _)| !new.contains_key(key.get_ref().as_ref()));
        self.edits.extend(gone.map(|(key, value)| (key.span().start..value.span().end, String::new())));
        let (mut added, mut inner) = (Table::new(), Vec::new());
        for (key, value) in new {
            match (value, entries.and_then(|entries| entries.get(key.as_str()))) {
                (Value::Table(new), old) => inner.push((format!("{path}.{key}"), old, new)),
                (_, Some(old)) if self.text[old.span()].parse::<Value>().as_ref() == Ok(value) => {}
                (_, Some(old)) => self.edits.push((old.span(), value.to_string())),
                (_, None) => _ = added.insert(key.clone(), value.clone()),
            }
        }
        let header = old.map(Spanned::span).filter(|span| self.text[span.clone()].starts_with('['));
        match header.and_then(|header| Some(header.end + self.text[header.end..].find('\n')? + 1)) {
            _ if added.is_empty() => {}
            Some(below) => self.edits.push((below..below, added.to_string())),
            None => self.appended += &format!("\n[{path}]\n{added}"),
        }
        inner.into_iter().for_each(|(path, old, new)| self.table(&path, old, new));
    }
}
