//! Drawings in and out: SVG, DXF and scanned templates.
//!
//! Lines, arcs, ellipses and cubics come in and go out as what they are, in double precision.

mod chain;
mod dxf;
mod error;
mod harvest;
mod scan;
mod svg;

use std::path::Path;

use tracestitch_curve::Drawing;
use tracestitch_formats::write_atomically;

pub use error::Error;
use error::Fault;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Svg,
    Dxf,
    Scan,
}

impl Format {
    /// The format that the path's extension names, in any case.
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "svg" => Some(Self::Svg),
            "dxf" => Some(Self::Dxf),
            "png" | "jpg" | "jpeg" => Some(Self::Scan),
            _ => None,
        }
    }
}

/// What to do with a segment that a file draws more than once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repeats {
    Keep,
    Drop,
}

/// What a file's coordinates measure.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scale {
    /// So many millimetres to the unit.
    Millimetres(f64),
    /// Likewise, by a resolution that cameras and editors state without meaning it.
    Screen(f64),
    /// Pixels of a scan that states no resolution.
    Pixels,
    Unstated,
}

#[derive(Clone, Debug)]
pub struct Imported {
    /// With Y upwards. It has at least one curve.
    pub drawing: Drawing,
    pub scale: Scale,
    /// What was skipped or changed.
    pub warnings: Vec<String>,
}

/// A drawing to be written, under a name that may be any text.
pub struct Named<'a> {
    pub name: &'a str,
    pub drawing: Drawing,
}

/// Reads the format that the extension names. No other file is opened, whatever this one refers to.
pub fn read(path: &Path, repeats: Repeats) -> Result<Imported, Error> {
    let read = || {
        let format = Format::of(path).ok_or("the extension names no drawing format; use .svg, .dxf, .png or .jpg")?;
        let bytes = contents(path)?;
        let (harvest, scale) = match format {
            Format::Svg => svg::read(&bytes),
            Format::Dxf => dxf::read(&bytes),
            Format::Scan => scan::read(&bytes),
        }?;
        harvest.finish(scale, repeats)
    };
    read().map_err(|fault| fault.in_file(path))
}

/// Writes SVG or DXF, given the millimetres in a unit. If that fails, an existing file stays as it was.
pub fn write(path: &Path, drawings: &[Named], millimetres: f64) -> Result<(), Error> {
    let refuse = |cause: &str| Fault::from(cause).in_file(path);
    let bounds = drawings.iter().filter_map(|named| named.drawing.bounds()).reduce(|a, b| a.union(b));
    let bounds = bounds.ok_or_else(|| refuse("not written: there are no curves to put in it"))?;
    let written = match Format::of(path) {
        Some(Format::Svg) => write_atomically(path, |out| svg::write(out, drawings, bounds, millimetres)),
        Some(Format::Dxf) => write_atomically(path, |out| dxf::write(out, drawings, bounds, millimetres)),
        _ => return Err(refuse("drawings are written as .svg or .dxf; use one of those")),
    };
    written.map_err(|error| refuse(&error.cause))
}

fn contents(path: &Path) -> Result<Vec<u8>, Fault> {
    const LARGEST_MIB: u64 = 256;
    let unreadable = |error: std::io::Error| {
        let reason = error.to_string().to_lowercase();
        Fault::from(format!("cannot be read: {}", reason.split(" (os error").next().unwrap_or_default()))
    };
    match path.metadata().map_err(unreadable)? {
        file if !file.is_file() => Err("is a folder or a device, not a file".into()),
        file if file.len() == 0 => Err("the file is empty".into()),
        file if file.len() > LARGEST_MIB << 20 => {
            Err(format!("the file is larger than the limit of {LARGEST_MIB} MiB").into())
        }
        _ => std::fs::read(path).map_err(unreadable),
    }
}
