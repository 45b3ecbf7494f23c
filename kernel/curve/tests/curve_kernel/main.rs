//! Plane curves against answers known from mathematics.

mod crossings;
mod fitting;
mod geometry;
mod snapping;
mod stitching;
mod subdivision;
mod templates;
mod tracing;

use std::f64::consts::TAU;

use tracestitch_curve::{Affine, Continuity, Curve, Point, Role, Scene, Segment, SheetId, Vec2};

fn p(x: f64, y: f64) -> Point {
    Point::new(x, y)
}

fn polar(radius: f64, angle: f64) -> Point {
    (Vec2::from_angle(angle) * radius).to_point()
}

#[track_caller]
fn near(found: f64, expected: f64, slack: f64) {
    assert!((found - expected).abs() <= slack, "found {found}, expected {expected}");
}

#[track_caller]
fn at(found: Point, expected: Point, slack: f64) {
    assert!(found.distance(expected) <= slack, "found {found:?}, expected {expected:?}");
}

/// The guides are sheets 0, 1, ..., and the drawn curves follow.
fn scene(guides: &[Curve], drawn: &[Curve]) -> Scene {
    let mut scene = Scene::new();
    for (curve, id) in guides.iter().chain(drawn).zip(0..) {
        let role = if (id as usize) < guides.len() { Role::Guide } else { Role::Drawn };
        scene.set(SheetId(id), std::sync::Arc::new(curve.clone().into()), Affine::IDENTITY, role);
    }
    scene
}

fn distance(curve: &Curve, point: Point) -> f64 {
    curve.point_at(curve.nearest(point)).distance(point)
}

/// The furthest that `a` strays from `b`.
fn strays(a: &Curve, b: &Curve) -> f64 {
    let points = a.segments().iter().flat_map(|segment| [0.0, 0.3, 0.5, 0.8, 1.0].map(|t| segment.point(t)));
    points.map(|point| distance(b, point)).fold(0.0, f64::max)
}

fn random_point(rng: &mut fastrand::Rng) -> Point {
    p(rng.f64() * 20.0 - 10.0, rng.f64() * 20.0 - 10.0)
}

fn random_curve(rng: &mut fastrand::Rng) -> Curve {
    let points: Vec<Point> = (0..5).map(|_| random_point(rng)).collect();
    match rng.u8(0..6) {
        0 => Curve::polyline(&points, rng.bool()).unwrap(),
        1 => Curve::ellipse(points[0], Vec2::new(1.0 + 8.0 * rng.f64(), 1.0 + 8.0 * rng.f64()), rng.f64() * TAU),
        2 => Curve::arc_through(points[0], points[1], points[2]).unwrap(),
        3 => Curve::spline(&points, rng.bool()).unwrap(),
        4 => Curve::subdivided(&points, rng.bool(), tracestitch_curve::Scheme::FourPoint).unwrap(),
        _ => Curve::from_segments([Segment::cubic(points[0], points[1], points[2], points[3])], false).unwrap(),
    }
}

/// The segments form a chain, and each joint is as smooth as its node says.
#[track_caller]
fn assert_sound(curve: &Curve) {
    curve.check().unwrap();
    assert!(curve.segments().windows(2).all(|pair| pair[0].end() == pair[1].start()));
    assert!(!curve.is_closed() || curve.start() == curve.end());
    for (i, node) in curve.nodes().iter().enumerate() {
        assert_eq!(curve.point_at(curve.node_place(i)), node.point);
        let measured = curve.measured_continuity(i);
        let needed = if curve.subdivision().is_some() { node.continuity.min(Continuity::G1) } else { node.continuity };
        let polygon = curve.subdivision().is_some() && matches!(curve.segments()[0], Segment::Line(_));
        assert!(measured >= needed || polygon, "node {i} is {measured:?}, not {needed:?}");
    }
}
