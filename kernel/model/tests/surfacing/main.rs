//! Surfaces from drawings, and drawing files, through the command language.

mod files;
mod live;
mod shapes;

use tracestitch_mesh::measure;
use tracestitch_model::{Cause, Outcome, Session};

/// Runs commands that must work and leave every mesh valid, one to a line. Gives the last outcome.
#[track_caller]
fn run(session: &mut Session, script: &str) -> Outcome {
    let outcomes =
        script.lines().map(|line| session.run_line(line.trim()).unwrap_or_else(|error| panic!("{line}: {error}")));
    let last = outcomes.reduce(|_, later| later).unwrap_or_default();
    let document = session.document();
    document.objects().iter().for_each(|object| assert_eq!(measure::validate(document.surface(object.id)), Ok(())));
    last
}

#[track_caller]
fn after(script: &str) -> Session {
    let mut session = Session::default();
    run(&mut session, script);
    session
}

/// Runs a command that must fail with `words` in its message, and change nothing.
#[track_caller]
fn refuse(session: &mut Session, line: &str, words: &str) {
    let before = (session.revision(), session.document().objects().to_vec());
    let error = session.run_line(line).expect_err(line);
    assert!(error.to_string().contains(words) && error.cause != Cause::Bug, "{line}: {error}");
    assert_eq!(before, (session.revision(), session.document().objects().to_vec()));
}

#[track_caller]
fn assert_measures(session: &mut Session, name: &str, field: &str, expected: f64, slack: f64) {
    let found = run(session, &format!("measure {name}")).fields[field].as_f64().unwrap();
    assert!((found - expected).abs() <= slack * expected.abs(), "{field} of {name}: {found} is not {expected}");
}

#[track_caller]
fn assert_box(session: &Session, name: &str, min: [f64; 3], max: [f64; 3]) {
    let bounds = session.document().bounds(session.document().find(&name.into()).unwrap());
    assert!(bounds.min.abs_diff_eq(min.into(), 2e-3) && bounds.max.abs_diff_eq(max.into(), 2e-3), "{bounds:?}");
}
