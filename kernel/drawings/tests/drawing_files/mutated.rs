//! Damaged files are read or refused, and never panic. `TRACESTITCH_ROUNDS` multiplies the number of cases.

use tracestitch_drawings::{Named, Repeats};

use crate::{dxf, scan, svg};

const NUMBERS: [&str; 14] =
    ["0", "-0", "1", "-1", "2", "25", "360", "1e-320", "1e-30", "1e-9", "9e49", "1e308", "4294967296", "nan"];

fn mutate(bytes: &mut Vec<u8>, dice: &mut fastrand::Rng) {
    let at = dice.usize(..bytes.len());
    let stretch = at..bytes.len().min(at + dice.usize(1..60));
    match dice.u8(..10) {
        0 => bytes[at] = dice.u8(..),
        1 if stretch.len() < bytes.len() => drop(bytes.drain(stretch)),
        2 => {
            let (copy, to) = (bytes[stretch].to_vec(), dice.usize(..bytes.len()));
            bytes.splice(to..to, copy);
        }
        // Most changes leave the syntax whole, so that they reach the geometry.
        _ => {
            let in_number = |byte: &u8| byte.is_ascii_digit() || b".-".contains(byte);
            let next = |from: usize| from + bytes[from..].iter().take_while(|byte| !in_number(byte)).count();
            // In DXF, every other line is a group code.
            let lines = bytes[..next(at)].iter().filter(|&&byte| byte == b'\r').count();
            let code = bytes[next(at)..].iter().take_while(|byte| in_number(byte)).count();
            let start = if lines > 0 && lines.is_multiple_of(2) { next(next(at) + code) } else { next(at) };
            let end = start + bytes[start..].iter().take_while(|byte| in_number(byte)).count();
            bytes.splice(start..end, NUMBERS[dice.usize(..NUMBERS.len())].bytes());
        }
    }
}

/// Returns how many cases were read. Whatever is read can be measured and written.
fn survive(name: &str, sample: &[u8], cases: u64) -> u64 {
    let rounds = std::env::var("TRACESTITCH_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    let folder = tempfile::tempdir().unwrap();
    let (path, mut read) = (folder.path().join(name), 0);
    std::fs::write(&path, sample).unwrap();
    tracestitch_drawings::read(&path, Repeats::Keep).expect("the sample is sound");
    for seed in 0..cases * rounds {
        let (mut bytes, mut dice) = (sample.to_vec(), fastrand::Rng::with_seed(seed));
        (0..dice.u8(1..4)).for_each(|_| mutate(&mut bytes, &mut dice));
        std::fs::write(&path, &bytes).unwrap();
        let case = || match tracestitch_drawings::read(&path, [Repeats::Keep, Repeats::Drop][seed as usize % 2]) {
            Ok(imported) => {
                assert!(imported.drawing.check().is_ok() && imported.drawing.length().is_finite());
                if seed % 16 < 2 {
                    let copy = folder.path().join(["copy.svg", "copy.dxf"][seed as usize % 2]);
                    tracestitch_drawings::write(&copy, &[Named { name, drawing: imported.drawing }], 1.0).unwrap();
                }
                1
            }
            Err(error) => {
                assert!(error.to_string().contains(name));
                0
            }
        };
        read += std::panic::catch_unwind(case)
            .unwrap_or_else(|_| panic!("seed {seed}:\n{}", String::from_utf8_lossy(&bytes)));
    }
    read / rounds
}

#[test]
fn svg_files() {
    let body = "<style>g > .a, #b { fill: none; stroke: red }</style>
        <symbol id='s' viewBox='1 1 2 2'><circle cx='2' cy='2' r='1'/><ellipse rx='2' ry='1'/></symbol>
        <g transform='matrix(1 0.5 0 2 3 4) rotate(30 1 1)'><use href='#s' x='1' width='30' height='10'/>
        <path class='a' d='M1 2l3 4h5v6c1 2 3 4 5 6s1 2 3 4q1 2 3 1t4 5a5 3 20 1 0 4 2a2 2 0 0 1 3 3z m1 1 2 2'/></g>
        <rect id='b' x='1' y='2' width='8' height='4' rx='1' ry='2'/><rect width='50%' height='1mm' transform='skewX(9)'/>
        <polygon points='0,0 4,0 0,3'/><line x1='1' y1='2' x2='3' y2='4'/><polyline points='3 4 5 6 1 2'/>";
    assert!(survive("a.svg", svg::page(body).as_bytes(), 1500) > 300);
}

#[test]
fn dxf_files() {
    let blocks = "0 BLOCK 2 A 10 1 20 0 0 CIRCLE 10 2 20 0 40 1 0 LINE 10 1 20 2 11 3 21 4 0 ENDBLK";
    let entities = "0 INSERT 2 A 10 5 20 6 41 2 42 3 50 30 70 2 44 10  0 ARC 10 4 20 0 40 1 50 270 51 90 230 -1
        0 LWPOLYLINE 70 1 10 0 20 0 42 0.3 10 4 20 0 42 1 10 4 20 2  0 ELLIPSE 10 1 20 1 11 3 21 4 40 0.4 41 1 42 5
        0 POLYLINE 70 1 0 VERTEX 10 0 20 0 42 -1 0 VERTEX 10 2 20 0 0 SEQEND  0 POINT 10 1 20 1
        0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 2 40 2 40 2 41 1 41 0.7 41 1 41 2 10 2 20 0 10 2 20 1 10 0 20 1 10 -2 20 3
        0 SPLINE 71 3 12 0 22 2 11 0 21 0 11 3 21 4 11 9 21 4  0 SPLINE 70 1 11 0 21 0 11 3 21 4 11 9 21 4";
    let file = dxf::file(&[("HEADER", "9 $INSUNITS 70 4"), ("BLOCKS", blocks), ("ENTITIES", entities)]);
    assert!(survive("a.dxf", file.as_bytes(), 1500) > 300);
}

#[test]
fn jpeg_files() {
    assert!(survive("a.jpg", scan::JPEG, 60) > 5);
}
