//! Surfaces from drawings, and drawing files, through the command language.

#[path = "../common/mod.rs"]
mod common;

mod files;
mod live;
mod shapes;

use tracestitch_mesh::measure;
use tracestitch_model::{Outcome, Session};

/// [`common::run`], after which every mesh must be valid.
#[track_caller]
fn run(session: &mut Session, script: &str) -> Outcome {
    let last = common::run(session, script);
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

/// A [`common::refusal`] with `words` in its message or in the place that it names.
#[track_caller]
fn refuse(session: &mut Session, line: &str, words: &str) {
    let error = common::refusal(session, line);
    assert!(error.to_string().contains(words), "{line}: {error}");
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
