use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use tracestitch_curve::Kind;
use tracestitch_mesh::DVec3;

use super::*;

#[test]
fn figures_have_their_known_lengths_and_areas() {
    for (line, length, area) in [
        ("circle (3 4) 5", TAU * 5.0, Some(PI * 25.0)),
        ("circle (1e6 -1e6) 1e-2", TAU * 1e-2, Some(PI * 1e-4)),
        ("rectangle (4 5) (1 1)", 14.0, Some(12.0)),
        // The perimeter is 4 a E(e), with e² = 3/4.
        ("ellipse (1 1) 2 1 turned 30", 9.688448220547675, Some(TAU)),
        ("polyline (0 0) (3 0) (3 4) close", 12.0, Some(6.0)),
        ("polyline (0 0) (3 0) (3 4) (0 0)", 12.0, Some(6.0)),
        ("spline (0 0) (3 0) (3 4) close two-point", 12.0, Some(6.0)),
        ("line (1 1) (4 5)", 5.0, None),
        ("arc (2 0) (0 2) (0 -2)", 3.0 * PI, None),
        ("arc around (0 0) 2 90 -30", 4.0 * PI / 3.0, None),
        ("spline (0 0) (1 1) (3 3)", 18f64.sqrt(), None),
        ("spline (0 0) (1 0) (2 0) (3 0) six-point", 3.0, None),
    ] {
        let outcome = run(&mut after(&format!("{line} as it")), "measure it");
        assert_near(field(&outcome, "length"), length, 1e-8);
        assert_eq!(outcome.fields["closed"], area.is_some(), "{line}");
        assert_near(outcome.fields.get("area").map_or(-1.0, |area| area.as_f64().unwrap()), area.unwrap_or(-1.0), 1e-8);
    }
}

#[test]
fn a_point_is_measured_where_it_stands() {
    let outcome = run(&mut after("point (1.5 -2) as p\nmove p (1 1 0)"), "measure p");
    assert_eq!((field(&outcome, "x"), field(&outcome, "y")), (2.5, -1.0));
}

#[test]
fn figures_without_size_are_refused() {
    let mut session = Session::default();
    refuse(&mut session, "circle (0 0) -1", "greater than zero");
    refuse(&mut session, "circle (1e20 0) 1", "too small");
    refuse(&mut session, "circle (1e50 0) 1e50", "1e50");
    refuse(&mut session, "line (1 1) (1 1)", "greater than zero");
    refuse(&mut session, "rectangle (0 0) (0 3)", "width");
    refuse(&mut session, "arc (0 0) (1 1) (2 2)", "in line");
    refuse(&mut session, "arc around (0 0) 1 10 10", "must differ");
    refuse(&mut session, "polyline (0 0) (1 1) close", "three");
    refuse(&mut session, "spline (1 1) (1 1)", "two different");
}

#[test]
fn figures_stay_what_they_are_when_a_control_point_moves() {
    for (line, edit, kind, area) in [
        ("rectangle (0 0) (4 2)", "adjust (4 2) (5 3)", Kind::Rectangle, 15.0),
        ("circle (1 1) 2", "adjust (3 1) (4 5)", Kind::Circle, 25.0 * PI),
        ("ellipse (0 0) 3 1", "adjust (0 1) (0 2)", Kind::Ellipse, 6.0 * PI),
        ("circle (1 1) 2", "adjust (1 1) (9 9) whole", Kind::Circle, 4.0 * PI),
    ] {
        let edited = curve(&after(&format!("{line} as it\n{edit}")), "it");
        assert_eq!(edited.kind(), kind);
        assert_near(edited.area(), area, 1e-12);
    }
    let spline = curve(&after("spline (0 0) (1 1) (2 0) (3 1) as it\nadjust (1 1) (1 3)"), "it");
    assert!(spline.kind() == Kind::Spline && distance(&spline, 1.0, 3.0) == 0.0);
    assert_eq!(spline.measured_continuity(2), Continuity::C2);
}

#[test]
fn drawings_move_turn_scale_and_reflect() {
    let mut session = after("circle (2 0) 1 as c\nscale c (3 1 1)\nturn c x 90\nmove c (0 0 5)\nreflect c x");
    let bounds = session.document().bounds(session.document().objects()[0].id);
    assert!(bounds.min.abs_diff_eq(DVec3::new(-5.0, 0.0, 4.0), 1e-12), "{bounds:?}");
    assert!(bounds.max.abs_diff_eq(DVec3::new(1.0, 0.0, 6.0), 1e-12), "{bounds:?}");
    assert_near(measured(&mut session, "c", "area"), 3.0 * PI, 1e-12);
    // Stretching a tilted drawing stretches its shadow.
    let mut session = after("rectangle (0 0) (1 1) as r\nturn r x 45\nscale r (1 1 7)");
    assert_near(measured(&mut session, "r", "area"), 5.0, 1e-12);
    refuse(&mut session, "scale r 1e-40", "collapse");
}

#[test]
fn surface_commands_refuse_a_drawing_and_curve_commands_a_surface() {
    let mut session = after("circle (0 0) 1 as c\nblock as b\nguide c");
    for line in ["thicken c 1", "union b c", "stitch c b", "fill c", "tidy c", "orient c", "check c", "subdivide c"] {
        refuse(&mut session, line, "`c` is a drawing");
    }
    for line in ["refine b", "stamp b", "join c b", "snip (0 0) on b", "sketchplane of b"] {
        refuse(&mut session, line, "`b` is a surface");
    }
    refuse(&mut session, "trace (0 0) (1 1)", "no guide");
    assert_eq!(run(&mut session, "check").fields["printable"], true);
}

#[test]
fn undo_shares_the_drawings_that_a_command_left_alone() {
    let mut session = after("circle (0 0) 1 as a\ncircle (5 0) 1 as b");
    let before = drawings(&session);
    run(&mut session, "snip (6 0)\nmove a (1 0 0)");
    assert!(Arc::ptr_eq(&before[0].1, &drawings(&session)[0].1) && before[1].1 != drawings(&session)[1].1);
    run(&mut session, "undo\nundo");
    assert!(before.iter().zip(drawings(&session)).all(|(old, new)| old.0 == new.0 && Arc::ptr_eq(&old.1, &new.1)));
}

#[test]
fn a_preview_is_the_result_and_changes_nothing() {
    let mut session = after("circle (0 0) 1 as a");
    let (before, command) = (drawings(&session), "cut (-2 0.5) (2 0.5)".parse().unwrap());
    let preview = session.document().after(std::slice::from_ref(&command)).unwrap();
    assert!(drawings(&session) == before);
    session.run(&command).unwrap();
    assert!(preview.drawings().eq(session.document().drawings()));
}
