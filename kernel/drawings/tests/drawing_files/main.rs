//! Drawing files against sizes known from geometry, or measured by other programs.

mod dxf;
mod mutated;
mod real;
mod scan;
mod svg;
mod written;

use tracestitch_curve::{Affine, Drawing, Kind};
use tracestitch_drawings::{Error, Imported, Repeats, Scale};

fn try_read(name: &str, content: impl AsRef<[u8]>, repeats: Repeats) -> Result<Imported, Error> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), content).unwrap();
    tracestitch_drawings::read(&folder.path().join(name), repeats)
}

#[track_caller]
fn read(name: &str, content: impl AsRef<[u8]>) -> Imported {
    try_read(name, content, Repeats::Keep).unwrap()
}

#[track_caller]
fn assert_refused(name: &str, content: impl AsRef<[u8]>, words: &str) {
    let error = try_read(name, content, Repeats::Keep).unwrap_err().to_string();
    assert!(error.contains(words), "{error}");
}

fn in_millimetres(imported: &Imported) -> Drawing {
    let factor = if let Scale::Millimetres(millimetres) = imported.scale { millimetres } else { 1.0 };
    imported.drawing.transformed(Affine::scale(factor))
}

fn kinds(drawing: &Drawing) -> Vec<Kind> {
    drawing.curves().iter().map(|curve| curve.kind()).collect()
}

#[track_caller]
fn assert_near(value: f64, expected: f64, slack: f64) {
    assert!((value - expected).abs() <= slack * expected.abs(), "{value} is not {expected}");
}

#[track_caller]
fn assert_bounds(drawing: &Drawing, expected: [f64; 4], slack: f64) {
    let found = drawing.bounds().unwrap();
    let sides = [found.x0, found.y0, found.x1, found.y1];
    assert!(sides.iter().zip(expected).all(|(a, b)| (a - b).abs() <= slack), "{sides:?} is not {expected:?}");
}
