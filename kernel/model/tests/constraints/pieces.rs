//! Slater's operations, their inverses, and grading.

use fastrand::Rng;
use tracestitch_constraint::piece::Piece;
use tracestitch_curve::{Curve, Drawing, EllipticArc, NodeId, Point, Segment, Vec2};
use tracestitch_model::language::path_text;

use crate::{assert_at, assert_near, curve, refuse, rounds, run, session_after};

const SQUARE: &str = "polyline (0 0) (12 0) (12 12) (0 12) close as S";

/// A ring of lines, arcs and cubics round the origin that does not cross itself, with its nodes numbered from 1.
fn ring(random: &mut Rng) -> Curve {
    let count = random.usize(4..9);
    let mut corner =
        |i| Vec2::from_angle(i as f64 * std::f64::consts::TAU / count as f64) * (40.0 + 20.0 * random.f64());
    let corners: Vec<Point> = (0..count).map(|i| corner(i).to_point()).collect();
    let mut side = |i: usize| {
        let (a, b, kind) = (corners[i], corners[(i + 1) % count], random.u8(..5));
        let mut near =
            |t: f64| a.lerp(b, t + 0.2 * (random.f64() - 0.5)) + (b - a).turn_90() * 0.2 * (random.f64() - 0.5);
        match kind {
            0 => Segment::line(a, b),
            1 => Segment::Arc(EllipticArc::through(a, near(0.5), b).unwrap()),
            2 => Segment::cubic(a, a, near(0.7), b),
            _ => Segment::cubic(a, near(0.3), near(0.7), b),
        }
    };
    let curve = Curve::from_segments((0..count).map(&mut side).collect::<Vec<_>>(), true).unwrap();
    numbered(if random.bool() { curve } else { curve.reversed() })
}

fn numbered(curve: Curve) -> Curve {
    Drawing::from(curve).into_curves().remove(0)
}

fn piece(curve: &Curve) -> Piece {
    Piece::new(curve, |_| false).unwrap()
}

/// Runs a property on a ring, the index of one of its sides, and a parameter.
fn for_rings(property: impl Fn(&Curve, usize, f64, &mut Rng)) {
    for seed in 0..rounds(300) {
        let mut random = Rng::with_seed(seed);
        let ring = ring(&mut random);
        property(&ring, random.usize(..ring.nodes().len()), 0.02 + 0.96 * random.f64(), &mut random);
    }
}

#[track_caller]
fn assert_same(a: &Curve, b: &Curve) {
    assert_eq!(a.segments().len(), b.segments().len());
    for (a, b) in a.segments().iter().zip(b.segments()) {
        let same = [0.0, 0.3, 0.6, 1.0].iter().all(|&t| a.point(t).distance(b.point(t)) < 1e-8);
        assert!(same && std::mem::discriminant(a) == std::mem::discriminant(b), "{a:?} is not {b:?}");
    }
}

#[test]
fn splitting_a_side_keeps_its_shape_and_removing_the_point_restores_it() {
    for_rings(|ring, side, t, _| {
        let mut split = piece(ring);
        split.split_side(ring.nodes()[side].id, t).unwrap();
        let split = numbered(split.curve());
        for s in [0.0, 0.25, 0.5, 1.0] {
            assert!(split.segments()[side].point(s).distance(ring.segments()[side].point(s * t)) < 1e-10);
            assert!(
                split.segments()[side + 1].point(s).distance(ring.segments()[side].point(t + s * (1.0 - t))) < 1e-10
            );
        }
        let mut restored = piece(&split);
        restored.remove_point(split.nodes()[side + 1].id).unwrap();
        assert_same(&restored.curve(), ring);
    });
}

#[test]
fn removing_the_side_that_a_point_was_split_into_restores_it() {
    for_rings(|ring, side, _, _| {
        let mut split = piece(ring);
        split.split_point(ring.nodes()[side].id).unwrap();
        let split = numbered(split.curve());
        assert!(matches!(split.segments()[side], Segment::Line(line) if line.p0.distance(line.p1) > 0.1));
        let mut restored = piece(&split);
        restored.remove_side(split.nodes()[side].id).unwrap();
        assert_same(&restored.curve(), ring);
    });
}

#[test]
fn the_areas_of_a_cut_piece_add_up() {
    for_rings(|ring, side, t, random| {
        // Some cuts go exactly through a corner.
        let from = ring.segments()[side].point(if random.u8(..3) == 0 { 0.0 } else { t });
        let [first, second] = piece(ring).cut(from, (from.to_vec2() * -2.0).to_point()).unwrap();
        assert!(first.is_closed() && second.is_closed() && first.area().min(second.area()) > 100.0);
        assert_near(first.area() + second.area(), ring.area());
    });
}

#[test]
fn a_dragged_side_stays_under_the_pen() {
    for_rings(|ring, side, t, random| {
        let (mut bent, by) = (piece(ring), Vec2::new(random.f64() - 0.5, random.f64() - 0.5) * 20.0);
        bent.bend(ring.nodes()[side].id, t, by).unwrap();
        let (bent, pen) = (bent.curve(), ring.segments()[side].point(t) + by);
        let miss = bent.point_at(bent.nearest(pen)).distance(pen);
        assert!(miss < 1e-7, "{miss}");
        assert!(
            ring.nodes().iter().all(|old| bent.nodes().iter().any(|new| (new.id, new.point) == (old.id, old.point)))
        );
    });
}

#[test]
fn a_moved_point_keeps_its_tangents() {
    for_rings(|ring, side, _, random| {
        let (mut moved, by) = (piece(ring), Vec2::new(random.f64(), random.f64()) * 5.0);
        moved.shift_points(|node: NodeId| (node == ring.nodes()[side].id).then_some(by));
        let (moved, count) = (moved.curve(), ring.nodes().len());
        assert!(moved.nodes()[side].point.distance(ring.nodes()[side].point + by) < 1e-12);
        for (index, t) in [(side, 0.0), ((side + count - 1) % count, 1.0)] {
            match [ring, &moved].map(|curve| curve.segments()[index]) {
                [Segment::Line(_), new] => assert!(matches!(new, Segment::Line(_))),
                [old @ Segment::Cubic(_), new] => assert!((old.velocity(t) - new.velocity(t)).hypot() < 1e-10),
                [old, new] => assert!((old.tangent(t) - new.tangent(t)).hypot() < 1e-10),
            }
        }
    });
}

#[test]
fn a_locked_point_keeps_its_angle_and_goes_along() {
    let mut session = session_after(&format!("{SQUARE}; piece lock S.p2; piece move S.p3 by (12 12)"));
    assert_at(&session, "S.p2", (24.0, 0.0));
    refuse(&mut session, "piece move S.p2 by (1 0)", "locked");
    refuse(&mut session, "piece remove S.p2", "locked");
    run(&mut session, "piece move S.s1 by (0 -3)");
    let bent = curve(&session, "S");
    assert_near(bent.segments()[0].tangent(1.0).dot(bent.segments()[1].tangent(0.0)), 0.0);
    run(&mut session, "piece unlock S.p2; piece straighten S; piece move S.p2 by (1 0)");
    assert_at(&session, "S.p2", (25.0, 0.0));
}

#[test]
fn commands_work_across_pieces_and_refuse_what_makes_no_piece() {
    let mut session = session_after(&format!("{SQUARE}; piece lock S.p3; piece cut S (8 -1) (8 13) as T"));
    assert_eq!(["S", "T"].map(|name| curve(&session, name).area().round()), [96.0, 48.0]);
    refuse(&mut session, "piece move T.p3 by (1 1)", "locked");
    run(&mut session, "piece move S.p1 T.p2 by (0 -2)");
    assert_at(&session, "T.p2", (12.0, -2.0));
    assert_eq!(run(&mut session, "piece split S.p4").fields["points"][0], "S.p7");
    run(&mut session, "piece remove S.s4; piece remove S.p1 T; line (0 20) (5 20) as L");
    refuse(&mut session, "piece remove S.p4", "too little");
    refuse(&mut session, "piece cut S (-5 0) (-5 9)", "does not pass through");
    refuse(&mut session, "piece cut S (0 12) (8 12)", "does not pass through");
    refuse(&mut session, "piece split S.s4 at 1", "between its ends");
    refuse(&mut session, "piece split L.s1", "is open");
    refuse(&mut session, "piece move T by (1 1)", "nothing named `T`");
}

#[test]
fn sizes_are_exported_together_at_true_size() {
    let folder = tempfile::tempdir().unwrap();
    let mut session = session_after(&format!("units cm; {SQUARE}; grade sizes S M L XL base M"));
    refuse(&mut session, "grade make S", "no point has an offset");
    refuse(&mut session, "grade point S.p2 by (1 0) for XXL", "the sizes are S, M, L, XL");
    refuse(&mut session, "grade sizes S S", "each given once");
    run(&mut session, "grade point S.p2 S.p3 by (1 0); grade point S.p2 S.p3 by (3 0) for XL; grade make S");
    assert_eq!(["S-S", "S-L", "S-XL"].map(|name| curve(&session, name).area().round()), [132.0, 156.0, 180.0]);
    for extension in ["svg", "dxf"] {
        let path = path_text(&folder.path().join(format!("sizes.{extension}")));
        run(&mut session, &format!("grade export {path} S"));
        let in_millimetres = session_after(&format!("import {path} as all"));
        let (_, drawing) = in_millimetres.document().find_drawing(&"all".into()).unwrap();
        let mut areas: Vec<f64> = drawing.curves().iter().map(|curve| curve.area().round()).collect();
        areas.sort_by(f64::total_cmp);
        assert_eq!(areas, [13_200.0, 14_400.0, 15_600.0, 18_000.0], "{extension}");
    }
}

#[test]
fn what_lies_in_a_piece_goes_with_it() {
    let folder = tempfile::tempdir().unwrap();
    let path = path_text(&folder.path().join("piece.svg"));
    run(
        &mut session_after(&format!("{SQUARE}; circle (3 3) 1 as H; circle (30 3) 1 as O")),
        &format!("export {path} S H O"),
    );
    let mut session = session_after(&format!("import {path} as all"));
    let centres = |session: &tracestitch_model::Session| -> Vec<_> {
        let (_, drawing) = session.document().find_drawing(&"all".into()).unwrap();
        drawing.curves().iter().map(|curve| curve.bounds().center()).collect()
    };
    let (before, document) = (centres(&session), session.document());
    let [square, hole] = [0, 1].map(|curve| document.element_name(document.piece_at(before[curve]).unwrap()));
    assert_ne!(square, hole);
    run(&mut session, &format!("piece move {square} {hole} by (0 5); piece move {square} by (0 2)"));
    let moved: Vec<f64> = centres(&session).iter().zip(before).map(|(new, old)| (new.y - old.y).round()).collect();
    assert_eq!(moved, [7.0, 7.0, 0.0]);
}

#[test]
fn points_of_open_and_subdivision_curves_move_too() {
    let mut session = session_after("spline (0 0) (9 0) (9 9) (0 9) close four-point as D; line (2 2) (4 4) as L");
    run(&mut session, "piece move D.p2 L.p2 by (1 0)");
    assert_at(&session, "D.p2", (10.0, 0.0));
    assert_at(&session, "L.p2", (5.0, 4.0));
    assert_eq!(curve(&session, "D").nodes().len(), 4);
    refuse(&mut session, "piece split D.s1", "`convert` it");
}
