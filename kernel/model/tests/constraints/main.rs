//! Constraints and pieces, through the command language.

#[path = "../common/mod.rs"]
mod common;

mod adjusting;
mod dragging;
mod editing;
mod formulas;
mod independent;
mod pieces;
mod relations;

use tracestitch_curve::{Curve, Point};
use tracestitch_model::Session;
use tracestitch_model::constraints::ElementName;

use common::{refuse, rounds, run, session_after};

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
