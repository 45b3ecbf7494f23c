//! The optional log of what was asked for and run, and from which device (Arangarasan 2007, A.4).

use std::io::{self, Write};
use std::path::Path;
use std::time::SystemTime;

use chrono::{DateTime, SecondsFormat, Utc};

use crate::Source;

/// Adds one line: the time in UTC, the device, what happened and the text, with tabs between them.
pub fn append_to_log(path: &Path, source: Option<Source>, event: &str, text: &str) -> io::Result<()> {
    let time = DateTime::<Utc>::from(SystemTime::now()).to_rfc3339_opts(SecondsFormat::Millis, true);
    let (device, text) = (source.map_or("-", Source::name), text.replace(char::is_control, " "));
    path.parent().map_or(Ok(()), std::fs::create_dir_all)?;
    let mut file = std::fs::File::options().create(true).append(true).open(path)?;
    file.write_all(format!("{time}\t{device}\t{event}\t{text}\n").as_bytes())
}
