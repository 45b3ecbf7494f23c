//! Drawings, driven through the command language. The expected values come from geometry.

#[path = "../common/mod.rs"]
mod common;

mod cutting;
mod desk;
mod editing;
mod figures;
mod files;
mod following;
mod random;

use tracestitch_curve::{Continuity, Curve, Point};
use tracestitch_model::Session;

use common::{drawings, field, measured, refuse, run, session_after as after};

/// The first curve of a drawing, in the sketch plane.
#[track_caller]
fn curve(session: &Session, name: &str) -> Curve {
    let (id, drawing) = session.document().find_drawing(&name.into()).unwrap();
    drawing.curves()[0].transformed(session.document().plane_map(id).unwrap())
}

/// `slack` is a share of `expected`, or of 1 if that is more.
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
