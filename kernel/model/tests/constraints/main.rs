//! Constraints and pieces, through the command language.

mod adjusting;
mod editing;
mod formulas;
mod independent;
mod pieces;
mod relations;

use tracestitch_curve::{Curve, Point};
use tracestitch_model::constraints::ElementName;
use tracestitch_model::{Cause, Outcome, Session};

/// Runs commands that must work, one to a line or parted by `;`, and gives the last outcome.
#[track_caller]
fn run(session: &mut Session, script: &str) -> Outcome {
    let mut last = Outcome::default();
    for line in script.split(['\n', ';']).filter(|line| !line.trim().is_empty()) {
        match session.run_line(line) {
            Ok(outcome) => last = outcome,
            Err(error) => panic!("{}\n{line}: {error}", session.history().join("\n")),
        }
    }
    last
}

#[track_caller]
fn session_after(script: &str) -> Session {
    let mut session = Session::default();
    run(&mut session, script);
    session
}

/// Runs a command that must fail with `words` in its message, and change nothing. Gives the message.
#[track_caller]
fn refuse(session: &mut Session, line: &str, words: &str) -> String {
    let all = |session: &Session| {
        let drawings: Vec<_> = session.document().drawings().map(|(_, drawing)| drawing.clone()).collect();
        (drawings, session.document().constraints().clone(), session.history().len())
    };
    let before = all(session);
    let error = session.run_line(line).expect_err(line);
    assert!(error.message.contains(words) && error.cause != Cause::Bug, "{line}: {error}");
    assert!(before == all(session), "{line} changed something");
    error.message
}

#[track_caller]
fn ask(session: &mut Session, measure: &str) -> f64 {
    run(session, &format!("ask {measure}")).fields["value"].as_f64().unwrap()
}

/// Read from the drawing, not through the solver's formulas.
#[track_caller]
fn at(session: &Session, name: &str) -> Point {
    let element = session.document().find_element(&ElementName(name.into())).unwrap();
    session.document().paper().point(element).unwrap()
}

#[track_caller]
fn curve(session: &Session, name: &str) -> Curve {
    session.document().find_drawing(&name.into()).unwrap().1.curves()[0].clone()
}

#[track_caller]
fn assert_near(value: f64, expected: f64) {
    assert!((value - expected).abs() <= 1e-8 * expected.abs().max(1.0), "{value} is not {expected}");
}

#[track_caller]
fn assert_at(session: &Session, name: &str, expected: (f64, f64)) {
    let point = at(session, name);
    assert!(point.distance(expected.into()) <= 1e-8, "{name} is at {point}, not {expected:?}");
}

/// How many cases a property test tries.
fn rounds(usual: u64) -> u64 {
    usual * std::env::var("TRACESTITCH_ROUNDS").ok().and_then(|text| text.parse().ok()).unwrap_or(1)
}
