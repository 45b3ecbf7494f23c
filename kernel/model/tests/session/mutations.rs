//! Damaged meshes, documents and scripts give an error or something sound, and never a panic.

use std::path::Path;

use fastrand::Rng;
use serde_json::{Value, json};
use tracestitch_model::{Cause, Command, Result, Script, Session};

use crate::stitch_files::{blocks_of, with_blocks};
use crate::{data, rounds, run, session_after, within};

#[rustfmt::skip]
const WORDS: [&[u8]; 24] = [
    b"", b"", b"\n", b" ", b"-", b"0", b"1", b"3", b",", b".", b"#", b"\"", b"(", b"/", b"\\\n", b"9999999999", b"e49",
    b"e-320", b"nan", b"18446744073709551615", b"\xFF\xFE", &[0; 4], &[255; 4], &[0x7F, 0xF0, 0, 0],
];

fn mutated(sample: &[u8], random: &mut Rng) -> Vec<u8> {
    let mut bytes = sample.to_vec();
    for _ in 0..random.usize(1..4) {
        let run = |random: &mut Rng| {
            let at = random.usize(..=bytes.len());
            at..(at + random.usize(..4).pow(3)).min(bytes.len())
        };
        let (place, other) = (run(random), run(random));
        match random.u8(..16) {
            0 => bytes.truncate(place.start),
            1..4 => _ = bytes.splice(place, bytes[other].to_vec()),
            4..8 => bytes[place].iter_mut().take(1).for_each(|byte| *byte ^= 1 << random.u8(..8)),
            _ => _ = bytes.splice(place, WORDS[random.usize(..WORDS.len())].iter().copied()),
        }
    }
    bytes
}

#[track_caller]
fn no_bug<T>(result: Result<T>, input: &[u8]) -> Option<T> {
    result.inspect_err(|error| assert!(error.cause != Cause::Bug, "{error}\n{}", input.escape_ascii())).ok()
}

/// Brings the file in, and works on what it gives. That must then save, and open again.
fn try_file(path: &Path, bytes: &[u8], work: &[&str]) {
    std::fs::write(path, bytes).unwrap();
    let mut session = Session::default();
    match session.run(&Command::for_file(path)) {
        Err(error) => {
            let is_named = error.message.starts_with(&*path.to_string_lossy());
            assert!(error.cause == Cause::File && is_named, "{error}\n{}", bytes.escape_ascii());
        }
        Ok(_) => work.iter().for_each(|line| _ = no_bug(session.run_line(line), bytes)),
    }
}

fn try_meshes(samples: &[(String, Vec<u8>)], rounds: u64) {
    let (folder, mut random) = (tempfile::tempdir().unwrap(), Rng::with_seed(rounds));
    for (extension, sample) in samples {
        let path = folder.path().join("a").with_extension(extension);
        (0..rounds).for_each(|_| try_file(&path, &mutated(sample, &mut random), &["repair a", "measure a"]));
    }
}

#[test]
fn meshes() {
    let folder = tempfile::tempdir().unwrap();
    let words = [3, 1, 0].into_iter().chain([0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0].map(f32::to_bits));
    let binary_off = b"OFF BINARY\n".iter().copied().chain(words.chain([3, 0, 1, 2, 0]).flat_map(u32::to_be_bytes));
    let mut samples = vec![("off".to_owned(), binary_off.collect())];
    let texts = [
        ("off", include_str!("../samples/version-2.off")),
        ("off", "4nOFF 2\n6 1 0\n2 1 1\n1 1 1\n1 2 1\n0 2 1\n0 0 1\n2,0 0 1\n6 0 1 2 3 4 5 7"),
        ("obj", "v 0 0 0 1 0 0\nv 2 0 0\nv 1 1 0\nv 2 2 0\nv 0 2 0\nf 1/1 2//1 \\\n-3 -2 5\nf 2 4 3\n"),
        ("stl", "solid\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 4 0 0\nvertex 0 1 0\nendloop\nendsolid"),
        (
            "ply",
            "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n\
            element tristrips 1\nproperty list uchar int vertex_indices\nend_header\n0 0 0\n2 0 0\n2 1 0\n0 1 0\n5 0 1 3 2 -1",
        ),
    ];
    samples.extend(texts.map(|(extension, text)| (extension.into(), text.into())));
    for extension in ["off", "obj", "stl", "ply"] {
        let file = format!("a.{extension}");
        session_after(&format!("cone segments 3 as a\nexport {} a", within(&folder, &file)));
        samples.push((extension.into(), std::fs::read(folder.path().join(file)).unwrap()));
    }
    try_meshes(&samples, rounds(400));
}

#[test]
#[ignore = "needs the shared data"]
fn real_meshes() {
    let files = data().join("formats").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mut files = Vec::from_iter(files.filter(|path| tracestitch_formats::Format::of(path).is_some()));
    files.sort();
    let read = |path: &Path| (path.extension().unwrap().to_string_lossy().into(), std::fs::read(path).unwrap());
    let samples = Vec::from_iter(files.iter().map(|path| read(path)).filter(|sample| sample.1.len() < 10_000));
    assert!(samples.len() > 20);
    try_meshes(&samples, rounds(50));
}

/// Changes one value somewhere in the tree.
fn mutate_json(value: &mut Value, random: &mut Rng) {
    fn pointers(value: &Value, at: String, all: &mut Vec<String>) {
        match value {
            Value::Array(items) => (0..).zip(items).for_each(|(i, item)| pointers(item, format!("{at}/{i}"), all)),
            Value::Object(fields) => fields.iter().for_each(|(key, item)| pointers(item, format!("{at}/{key}"), all)),
            _ => {}
        }
        all.push(at);
    }
    let mut all = Vec::new();
    pointers(value, String::new(), &mut all);
    let [place, other] = [(); 2].map(|()| &all[random.usize(..all.len())]);
    let other = value.pointer(other).cloned().unwrap_or_default();
    let odd = json!([null, true, "", [], {}, -1, 0.5, 1e49, -1e300, 5e-324, u32::MAX, u64::MAX]);
    match (value.pointer_mut(place), random.u8(..4)) {
        (Some(Value::Array(items)), 0) => _ = items.pop(),
        (Some(Value::Array(items)), 1) => items.extend(items.first().cloned()),
        (Some(place), 0) => *place = other,
        (Some(place), 1) => *place = odd[random.usize(..12)].clone(),
        (Some(place), _) => *place = random.u8(..16).into(),
        (None, _) => {}
    }
}

/// The checksums are mended, since they would hide all else.
#[test]
fn documents() {
    let (folder, mut random) = (tempfile::tempdir().unwrap(), Rng::with_seed(rounds(1)));
    let export = format!("export {} tile bar", within(&folder, "a.ply"));
    #[rustfmt::skip]
    let work = [
        "list", "constraints", "layer list", "scale outline 2", "define side = 6", "grade make piece", "measure curve",
        "view top", "pick (3 3.5)", "keep", "line (0 0) (1 1)", &export, "undo", "delete outline piece tile",
    ];
    let sample = blocks_of(&std::fs::read(Path::new(crate::SAMPLES).join("version-2.stitch")).unwrap());
    for _ in 0..rounds(400) {
        let mut blocks = sample.clone();
        let block = &mut blocks[if random.bool() { 0 } else { random.usize(..sample.len()) }];
        if let Ok(mut value) = serde_json::from_slice(block) {
            mutate_json(&mut value, &mut random);
            *block = value.to_string().into();
        } else {
            let length = block.len();
            *block = mutated(block, &mut random);
            block.resize(length, 0);
        }
        try_file(&folder.path().join("a.stitch"), &with_blocks(blocks), &work);
    }
}

#[test]
fn scripts() {
    let (folder, mut random) = (tempfile::tempdir().unwrap(), Rng::with_seed(rounds(1)));
    let samples = [include_str!("../samples/version-1.trace"), include_str!("../samples/version-2.trace")];
    let (path, tile) = (folder.path().join("a.trace"), within(crate::SAMPLES, "version-2.off"));
    for _ in 0..rounds(150) {
        let bytes = mutated(samples[random.usize(..2)].as_bytes(), &mut random);
        std::fs::write(&path, &bytes).unwrap();
        let mut session = Session::default();
        run(&mut session, &format!("import {tile} as tile"));
        for (_, command) in Script::read(&path).unwrap().commands().flatten() {
            assert_eq!(command.to_string().parse::<Command>().unwrap(), command);
            // A damaged path could name any file.
            if command.file().is_none() {
                no_bug(session.run(&command), &bytes);
            }
        }
    }
}
