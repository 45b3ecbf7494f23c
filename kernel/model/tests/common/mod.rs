//! Driving a session through its command language, for every test program of this crate.

#![allow(dead_code, reason = "each test program uses only some of it")]

use std::path::{Path, PathBuf};
use std::sync::Arc;

use tracestitch_curve::Drawing;
use tracestitch_mesh::Mesh;
use tracestitch_model::language::path_text;
use tracestitch_model::{Cause, Error, Object, Outcome, Session};

/// Runs commands that must work, one to a line or parted by `;`, and gives the last outcome.
#[track_caller]
pub fn run(session: &mut Session, script: &str) -> Outcome {
    let mut last = Outcome::default();
    let lines = script.lines().filter(|line| !line.starts_with('#')).flat_map(|line| line.split(';'));
    for line in lines.filter(|line| !line.trim().is_empty()) {
        match session.run_line(line) {
            Ok(outcome) => last = outcome,
            Err(error) => panic!("{}\n{line}: {error}", session.history().join("\n")),
        }
    }
    last
}

#[track_caller]
pub fn session_after(script: &str) -> Session {
    let mut session = Session::default();
    run(&mut session, script);
    session
}

/// Runs a command that must fail, though not as a bug, and change nothing.
#[track_caller]
pub fn refusal(session: &mut Session, line: &str) -> Error {
    let all = |session: &Session| {
        let document = session.document();
        let settings = (document.constraints().clone(), document.layout().clone(), document.view());
        let steps = (session.revision(), session.next_undo(), session.next_redo(), session.history().to_vec());
        (content(session), drawings(session), settings, steps)
    };
    let before = all(session);
    let error = session.run_line(line).expect_err(line);
    assert!(error.cause != Cause::Bug, "{line}: {error}");
    assert!(before == all(session), "{line} changed something");
    error
}

/// A [`refusal`] with `words` in its message.
#[track_caller]
pub fn refuse(session: &mut Session, line: &str, words: &str) -> Error {
    let error = refusal(session, line);
    assert!(error.message.contains(words), "{line}: {error}");
    error
}

/// Every object with its mesh, which is empty for a drawing.
pub fn content(session: &Session) -> Vec<(Object, Mesh)> {
    let document = session.document();
    document.objects().iter().map(|object| (object.clone(), Mesh::clone(document.surface(object.id)))).collect()
}

pub fn drawings(session: &Session) -> Vec<(Object, Arc<Drawing>)> {
    session.document().drawings().map(|(object, drawing)| (object.clone(), drawing.clone())).collect()
}

#[track_caller]
pub fn field(outcome: &Outcome, name: &str) -> f64 {
    outcome.fields.get(name).and_then(|value| value.as_f64()).unwrap_or_else(|| panic!("no {name} in: {outcome}"))
}

#[track_caller]
pub fn measured(session: &mut Session, name: &str, what: &str) -> f64 {
    field(&run(session, &format!("measure {name}")), what)
}

/// `slack` is a share of `expected`.
#[track_caller]
pub fn assert_near(value: f64, expected: f64, slack: f64) {
    assert!((value - expected).abs() <= slack * expected.abs(), "{value} is not {expected}");
}

/// The quoted path of a file in `folder`.
pub fn within(folder: impl AsRef<Path>, name: &str) -> String {
    path_text(&folder.as_ref().join(name))
}

/// The bytes of the document's file.
pub fn saved(session: &mut Session) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    run(session, &format!("save {}", within(&folder, "a.stitch")));
    std::fs::read(folder.path().join("a.stitch")).unwrap()
}

/// Gives `try_it` the command that opens a file with these bytes.
pub fn opening<R>(bytes: &[u8], try_it: impl FnOnce(&str) -> R) -> R {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.stitch"), bytes).unwrap();
    try_it(&format!("open {}", within(&folder, "a.stitch")))
}

/// The folder of real meshes and drawings.
pub fn data() -> PathBuf {
    let beside = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/data");
    std::env::var_os("TRACESTITCH_DATA").map_or_else(beside, PathBuf::from)
}

/// `TRACESTITCH_ROUNDS` multiplies the cases of a seeded test.
pub fn rounds(usual: u64) -> u64 {
    std::env::var("TRACESTITCH_ROUNDS").map_or(usual, |times| usual * times.parse::<u64>().unwrap())
}
