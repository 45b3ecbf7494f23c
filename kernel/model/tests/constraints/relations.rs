//! Each relation and measure, checked on the curves themselves.

use std::f64::consts::PI;

use tracestitch_curve::{Continuity, Kind, Point, Segment};
use tracestitch_model::Session;

use crate::{ask, assert_at, assert_near, at, curve, run, session_after};

const LINES: &str = "line (0 0) (10 1) as L; line (1 5) (8 9) as M; point (4 -3) as P; point (6 4) as Q";

fn ends(session: &Session, name: &str) -> [Point; 2] {
    [curve(session, name).start(), curve(session, name).end()]
}

fn round(session: &Session, name: &str) -> (Point, f64) {
    let Segment::Arc(arc) = curve(session, name).segments()[0] else { panic!("{name} is no arc") };
    (arc.centre(), arc.radius().unwrap())
}

#[test]
fn points_and_lines() {
    type Misfit = fn([Point; 6]) -> f64;
    let cases: [(&str, Misfit); 16] = [
        ("coincident P L.p2", |[_, b, _, _, p, _]| p.distance(b)),
        ("on P L", |[a, b, _, _, p, _]| (b - a).cross(p - a)),
        ("midpoint P L", |[a, b, _, _, p, _]| p.distance(a.midpoint(b))),
        ("horizontal M", |[_, _, c, d, ..]| c.y - d.y),
        ("vertical P Q", |[.., p, q]| p.x - q.x),
        ("vertical L", |[a, b, ..]| a.x - b.x),
        ("parallel L M", |[a, b, c, d, ..]| (b - a).normalize().cross((d - c).normalize())),
        ("perpendicular L P Q", |[a, b, _, _, p, q]| (b - a).normalize().dot((q - p).normalize())),
        ("equal L M", |[a, b, c, d, ..]| a.distance(b) - c.distance(d)),
        ("symmetric P Q L", |[a, b, _, _, p, q]| (a.distance(p) - a.distance(q)).hypot(b.distance(p) - b.distance(q))),
        ("symmetric L M P Q", |[a, b, c, d, p, _]| {
            (a.distance(b) - c.distance(d)).hypot(p.distance(a.midpoint(b)) - p.distance(c.midpoint(d)))
        }),
        ("mirrored L M", |[a, b, c, d, ..]| ((b - a).x - (d - c).x).hypot((b - a).y + (d - c).y)),
        ("distance P L = 7", |[a, b, _, _, p, _]| (b - a).normalize().cross(p - a) + 7.0),
        ("angle L M = 150", |[a, b, c, d, ..]| {
            ((d - c).atan2() - (b - a).atan2()).rem_euclid(2.0 * PI) - 150_f64.to_radians()
        }),
        ("angle P Q L.p1 = 60", |[a, _, _, _, p, q]| (p - q).normalize().dot((a - q).normalize()) - 0.5),
        ("direction M = 330", |[_, _, c, d, ..]| (d - c).atan2() + PI / 6.0),
    ];
    for (constraint, misfit) in cases {
        let session = session_after(&format!("{LINES}; constrain {constraint}"));
        let ([a, b], [c, d]) = (ends(&session, "L"), ends(&session, "M"));
        let misfit = misfit([a, b, c, d, at(&session, "P"), at(&session, "Q")]);
        assert!(
            misfit.abs() < 1e-9 && a.distance(b) > 0.5 && c.distance(d) > 0.5,
            "{constraint}: {misfit}, {a} {b} {c} {d}"
        );
    }
}

#[test]
fn circles_stay_circles() {
    let mut session = session_after("circle (1 2) 3 as C; circle (9 2) 1 as D; constrain radius C = 5");
    assert_at(&session, "C.c1", (1.0, 2.0));
    assert_near(curve(&session, "C").area(), 25.0 * PI);
    run(&mut session, "constrain fix C; constrain tangent C D; constrain area D = 4 * pi");
    assert_at(&session, "D.c1", (8.0, 2.0));
    run(&mut session, "line (0 9) (9 6) as L; constrain tangent L C; constrain tangent D L; pull D.c1 (1 30)");
    assert_at(&session, "D.c1", (1.0, 9.0));
    let [a, b] = ends(&session, "L");
    for (centre, radius) in ["C", "D"].map(|name| round(&session, name)) {
        assert_near((b - a).normalize().cross(centre - a).abs(), radius);
    }
    assert_eq!(curve(&session, "D").kind(), Kind::Circle);
}

#[test]
fn arcs_take_a_radius_a_length_and_a_partner() {
    let mut session = session_after("arc (5 0) (3 4) (0 5) as A; arc (9 0) (6 7) (-1 8) as B");
    run(&mut session, "constrain radius A = 6; constrain length A = 12; constrain concentric A B");
    assert_near(curve(&session, "A").length(), 12.0);
    assert_near(ask(&mut session, "angle A"), 2_f64.to_degrees());
    assert_near(round(&session, "A").0.distance(round(&session, "B").0), 0.0);
    run(&mut session, "constrain equal A B; point (20 20) as P; constrain on P B");
    assert_near(round(&session, "B").1, 6.0);
    assert_near(at(&session, "P").distance(round(&session, "B").0), 6.0);
    assert_eq!(curve(&session, "A").kind(), Kind::Arc);
}

#[test]
fn a_line_that_ends_on_an_arc_touches_it_there_in_either_order() {
    for order in [["on L.p1 C", "tangent L C"], ["tangent L C", "on L.p1 C"]] {
        let mut session = session_after("circle (0 0) 3 as C; line (2 3) (5 0) as L; constrain fix C L.p2");
        order.iter().for_each(|constraint| _ = run(&mut session, &format!("constrain {constraint}")));
        assert_at(&session, "L.p1", (1.8, 2.4));
        let report = run(&mut session, "constraints").fields;
        assert_eq!([&report["freedom"], &report["redundancy"]], [0, 0]);
    }
}

#[test]
fn ellipses_and_splines_can_be_touched() {
    let mut session = session_after("ellipse (0 0) 5 2 as E; line (-6 3) (6 4) as L; constrain fix E");
    run(&mut session, "constrain direction L = 45; constrain tangent L E; point (3 3) as P; constrain on P E");
    assert_near(at(&session, "L.p1").y - at(&session, "L.p1").x, 29_f64.sqrt());
    assert_near((at(&session, "P").x / 5.0).hypot(at(&session, "P").y / 2.0), 1.0);
    for kind in ["", "four-point"] {
        let mut session =
            session_after(&format!("spline (0 0) (3 4) (7 3) (9 -1) (4 -3) close {kind} as S; point (5 6) as P"));
        run(&mut session, "constrain fix P; constrain on P S.s2; constrain area S = 70");
        let (spline, point) = (curve(&session, "S"), at(&session, "P"));
        assert!(spline.point_at(spline.nearest(point)).distance(point) < 1e-7);
        assert!((spline.area() - 70.0).abs() < 1e-6, "{}", spline.area());
    }
}

#[test]
fn measures_agree_with_the_curves() {
    let mut session = session_after("ellipse (1 1) 5 2 turned 30 as E; spline (0 0) (3 4) (7 3) (9 -1) close as S");
    for name in ["E", "S"] {
        assert_near(ask(&mut session, &format!("length {name}")), curve(&session, name).length());
        assert_near(ask(&mut session, &format!("area {name}")), curve(&session, name).area());
    }
    assert_near(ask(&mut session, "direction E"), 30.0);
    run(&mut session, "polyline (0 0) (4 0) (4 3) close as T");
    assert_near(ask(&mut session, "angle T.s2 T.s3"), 0.8_f64.asin().to_degrees());
    assert_near(ask(&mut session, "length T.p1 T.p2 T.p3"), 7.0);
}

#[test]
fn a_curve_keeps_its_habits_until_a_constraint_says_otherwise() {
    let mut session = session_after("rectangle (0 0) (4 2) as R; constrain length R.s1 = 10; pull R.p3 (9 5)");
    assert_eq!(curve(&session, "R").kind(), Kind::Rectangle);
    run(&mut session, "constrain angle R.s1 R.s2 = 70");
    assert_near(ask(&mut session, "angle R.p1 R.p2 R.p3"), 70.0);
    let mut session = session_after("line (-5 0) (0 0) as J; arc (0 0) (3 3) (0 6); constrain radius J.s2 = 5");
    assert!(curve(&session, "J").measured_continuity(1) >= Continuity::G1);
    assert_near(ask(&mut session, "radius J.s2"), 5.0);
}
