//! Drives a session through its command language, as a script does.

mod history;
mod language;
mod mesh_files;
mod objects;
mod reference;
mod shaping;
mod shaping_scans;
mod stitch_files;

use std::path::Path;

use tracestitch_mesh::Mesh;
use tracestitch_model::language::path_text;
use tracestitch_model::{Cause, Error, Object, Outcome, Session};

/// Runs commands that must work, one to a line, and gives the last outcome.
#[track_caller]
fn run(session: &mut Session, script: &str) -> Outcome {
    let outcomes = script.lines().map(|line| session.run_line(line).unwrap_or_else(|error| panic!("{line}: {error}")));
    outcomes.reduce(|_, later| later).unwrap_or_default()
}

fn session_after(script: &str) -> Session {
    let mut session = Session::default();
    run(&mut session, script);
    session
}

/// Runs a command that must fail with `words` in its message, and change nothing.
#[track_caller]
fn refuse(session: &mut Session, line: &str, words: &str) -> Error {
    let all = |s: &Session| (content(s), s.document().view(), s.next_undo(), s.next_redo(), s.history().to_vec());
    let before = all(session);
    let error = session.run_line(line).expect_err(line);
    assert!(error.message.contains(words) && error.cause != Cause::Bug, "{line}: {error}");
    assert!(before == all(session), "{line} changed something");
    error
}

fn content(session: &Session) -> Vec<(Object, Mesh)> {
    let document = session.document();
    document.objects().iter().map(|object| (object.clone(), Mesh::clone(document.surface(object.id)))).collect()
}

fn names(session: &Session) -> Vec<&str> {
    session.document().objects().iter().map(|object| object.name.as_str()).collect()
}

#[track_caller]
fn measured(session: &mut Session, name: &str, field: &str) -> f64 {
    run(session, &format!("measure {name}")).fields[field].as_f64().unwrap()
}

/// The quoted path of a file in `folder`.
fn within(folder: impl AsRef<Path>, name: &str) -> String {
    path_text(&folder.as_ref().join(name))
}

#[track_caller]
fn assert_near(value: f64, expected: f64, slack: f64) {
    assert!((value - expected).abs() <= slack * expected.abs(), "{value} is not {expected}");
}
