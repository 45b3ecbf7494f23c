//! Replacing a file in one step.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::{Error, Fault};

/// Lets `fill` write a temporary file beside `path`, which then takes its place. A failure leaves `path` as it was.
///
/// An existing file keeps its permissions, and a symbolic link keeps pointing at it.
pub fn write_atomically(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    replace(path, fill).map_err(|error| Fault::of_io("cannot be written", &error).in_file(path))
}

fn replace(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let existing = path.metadata().ok();
    match &existing {
        Some(old) if !old.is_file() => return Err(io::Error::other("it is a folder or a device")),
        Some(old) if old.permissions().readonly() => return Err(io::Error::other("it is read-only")),
        _ => {}
    }
    let folder = path.parent().filter(|folder| folder.is_dir());
    let folder = folder.ok_or_else(|| io::Error::other("its folder does not exist"))?;
    // Opened by us, because `tempfile` would make the file private.
    let mut temporary = tempfile::Builder::new().make_in(folder, |path| fs::File::create_new(path))?;
    if let Some(old) = existing {
        temporary.as_file().set_permissions(old.permissions())?;
    }
    let mut out = BufWriter::with_capacity(1 << 16, temporary.as_file_mut());
    fill(&mut out)?;
    out.into_inner()?.sync_all()?;
    temporary.persist(&path)?;
    // Makes the new name outlast a power cut. Not every file system can, and the file is in place either way.
    let _ = fs::File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}
