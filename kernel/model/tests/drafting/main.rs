//! Drawings, driven through the command language. The expected values come from geometry.

mod cutting;
mod desk;
mod editing;
mod figures;
mod files;
mod following;
mod random;

use std::sync::Arc;

use tracestitch_curve::{Continuity, Curve, Drawing, Point};
use tracestitch_model::{Cause, Object, Outcome, Session};

/// Runs commands that must work, one to a line, and gives the last outcome.
#[track_caller]
fn run(session: &mut Session, script: &str) -> Outcome {
    let mut last = Outcome::default();
    for line in script.lines().filter(|line| !line.trim().is_empty() && !line.starts_with('#')) {
        last = session.run_line(line).unwrap_or_else(|error| panic!("{line}: {error}"));
    }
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
    let all = |session: &Session| (drawings(session), session.document().layout().clone(), session.revision());
    let before = all(session);
    let error = session.run_line(line).expect_err(line);
    assert!(error.message.contains(words) && error.cause != Cause::Bug, "{line}: {error}");
    assert!(before == all(session), "{line} changed something");
}

fn drawings(session: &Session) -> Vec<(Object, Arc<Drawing>)> {
    session.document().drawings().map(|(object, drawing)| (object.clone(), drawing.clone())).collect()
}

/// The first curve of a drawing, in the sketch plane.
#[track_caller]
fn curve(session: &Session, name: &str) -> Curve {
    let (id, drawing) = session.document().find_drawing(&name.into()).unwrap();
    drawing.curves()[0].transformed(session.document().plane_map(id).unwrap())
}

#[track_caller]
fn field(outcome: &Outcome, name: &str) -> f64 {
    outcome.fields.get(name).and_then(|value| value.as_f64()).unwrap_or_else(|| panic!("no {name} in: {outcome}"))
}

#[track_caller]
fn measured(session: &mut Session, name: &str, what: &str) -> f64 {
    field(&run(session, &format!("measure {name}")), what)
}

#[track_caller]
fn assert_near(value: f64, expected: f64, slack: f64) {
    assert!((value - expected).abs() <= slack * expected.abs().max(1.0), "{value} is not {expected}");
}

fn distance(curve: &Curve, x: f64, y: f64) -> f64 {
    curve.point_at(curve.nearest(Point::new(x, y))).distance(Point::new(x, y))
}

/// How many joints have a kink.
fn corners(curve: &Curve) -> usize {
    let joints = (0..curve.nodes().len()).filter(|&node| curve.segments_around(node).is_some());
    joints.filter(|&node| curve.measured_continuity(node) == Continuity::C0).count()
}

fn points_text(points: impl IntoIterator<Item = (f64, f64)>) -> String {
    points.into_iter().map(|(x, y)| format!("({x:?} {y:?})")).collect::<Vec<_>>().join(" ")
}
