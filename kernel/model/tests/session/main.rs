//! Drives a session through its command language, as a script does.

mod arrivals;
mod colours;
mod file_order;
mod history;
mod journal;
mod language;
mod mesh_files;
mod mutations;
mod objects;
mod reference;
mod shaping;
mod shaping_scans;
mod stitch_files;
mod work;

use std::path::{Path, PathBuf};

use tracestitch_mesh::Mesh;
use tracestitch_model::language::path_text;
use tracestitch_model::{Cause, Error, Object, Outcome, Script, Session};

const SAMPLES: &str = "tests/samples";

fn data() -> PathBuf {
    let beside = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/data");
    std::env::var_os("TRACESTITCH_DATA").map_or_else(beside, PathBuf::from)
}

/// `TRACESTITCH_ROUNDS` multiplies the cases of a seeded test.
fn rounds(usual: u64) -> u64 {
    std::env::var("TRACESTITCH_ROUNDS").map_or(usual, |times| usual * times.parse::<u64>().unwrap())
}

fn session_of_script(path: &Path) -> Session {
    let (script, mut session) = (Script::read(path).unwrap(), Session::default());
    script.commands().map(Result::unwrap).for_each(|(_, command)| _ = session.run(&command).expect("the script runs"));
    session
}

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
