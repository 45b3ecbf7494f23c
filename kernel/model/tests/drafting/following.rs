use std::f64::consts::{PI, TAU};

use super::*;

const CIRCLES: &str = "circle (0 0) 10 as a\ncircle (10 0) 10 as b\nguide a b";

/// A hand that wavers by up to 0.4 along the arc of radius 10 between two angles, in degrees.
fn shaky_arc((x, y): (f64, f64), from: f64, to: f64) -> String {
    let sample = |i: u32| {
        let (sin, cos) = (from + (to - from) * f64::from(i) / 60.0).to_radians().sin_cos();
        let radius = 10.0 + 0.4 * f64::from(i * i).sin();
        (x + radius * cos, y + radius * sin)
    };
    points_text((0..=60).map(sample))
}

#[test]
fn follow_changes_guides_where_they_cross() {
    let lens = 100.0 * (2.0 * PI / 3.0 - 3f64.sqrt() / 2.0);
    let mut session = after(&format!("{CIRCLES}\nfollow (10.3 0) (8 6) (2 6.2) (-0.2 0) (2 -6) (8 -6) close as lens"));
    assert_near(measured(&mut session, "lens", "area"), lens, 1e-9);
    assert_near(measured(&mut session, "lens", "length"), 40.0 * PI / 3.0, 1e-9);
    run(&mut session, "follow (-10 0) (0 10.2) (10 10.1) (20 0) (10 -10) (0 -10) close as both");
    assert_near(measured(&mut session, "both", "area"), 200.0 * PI - lens, 1e-9);
}

#[test]
fn follow_works_in_any_plane_and_on_subdivision_guides() {
    let guide =
        "sketchplane right at 3\nspline (5 0) (0 4) (-5 0) (0 -3) close four-point as g\nguide g\nplace g turn 20";
    let mut session = after(&format!("{guide}\nfollow (5 2) (-1 4) (-5 -2) (1 -3) close as all"));
    assert_near(measured(&mut session, "all", "area"), measured(&mut session, "g", "area"), 1e-9);
    run(&mut session, "sketchplane top");
    refuse(&mut session, "follow (0 0) (1 1)", "no guide curve");
}

#[test]
fn the_index_follows_edits_and_undo() {
    let mut session = after("circle (0 0) 1 as g\nguide g");
    for (edit, radius) in [("list", 1.0), ("scale g 3", 3.0), ("undo", 1.0), ("adjust (1 0) (2 0) on g", 2.0)] {
        assert_near(
            field(&run(&mut session, &format!("{edit}\nfollow (9 0) (0 9)")), "length"),
            radius * TAU / 4.0,
            1e-9,
        );
        run(&mut session, "undo");
    }
}

#[test]
fn shaky_strokes_give_exact_pieces_that_close_into_one_outline() {
    let mut session = after("circle (0 0) 10 as g\nguide g");
    let half = run(&mut session, &format!("stroke {} gravity 1", shaky_arc((0.0, 0.0), 0.0, 180.0)));
    assert_near(field(&half, "length"), 10.0 * PI, 1e-9);
    let whole = run(&mut session, &format!("stroke {} gravity 1", shaky_arc((0.0, 0.0), 182.0, 358.0)));
    assert_near(field(&whole, "area"), 100.0 * PI, 1e-9);
    assert_eq!((drawings(&session).len(), corners(&curve(&session, "curve"))), (2, 0));
}

#[test]
fn a_guide_that_moves_in_mid_stroke_is_part_of_the_same_step() {
    let mut session = after("circle (0 0) 10 as g\nguide g");
    let before = drawings(&session);
    let (first, second) = (shaky_arc((0.0, 0.0), 90.0, 0.0), shaky_arc((20.0, 0.0), 180.0, 270.0));
    let line = format!("stroke {first} (10 0) guide g (1 0 0 1 20 0) {second} gravity 1");
    assert_near(field(&run(&mut session, &line), "length"), 10.0 * PI, 1e-9);
    assert_eq!(curve(&session, "g").centre(), Some(Point::new(20.0, 0.0)));
    assert!(drawings(&after(&session.history().join("\n"))) == drawings(&session));
    run(&mut session, "undo");
    assert!(drawings(&session) == before);
    refuse(&mut session, "stroke (0 0) guide g (2 0 0 1 0 0) (1 1) gravity 1", "evenly");
    refuse(&mut session, "stroke (0 0) guide g (1 1) gravity 1", "a stroke must be");
}

#[test]
fn a_placed_guide_snaps_in_each_way() {
    const DESK: &str = "line (-90 0) (0 0) as drawn\npoint (20 20) as p\nline (-50 70) (50 70) as g\nguide g";
    for (place, kind, degrees, through) in [
        ("place g by (0 -69.5) turn 20", "slide", 20.0, (0.0, 0.0)),
        ("place g by (50.2 -69.5) turn 20 about (-50 70)", "pivot", 20.0, (0.0, 0.0)),
        ("place g by (0 -69.5) turn 3", "tangent", 0.0, (0.0, 0.0)),
        ("place g by (0.5 -70) turn 87", "perpendicular", 90.0, (0.0, 0.0)),
        ("place g by (0 -70) turn 44", "fixed", 45.0, (20.0, 20.0)),
        ("grid square 10\nplace g by (0.3 0.4) turn 14 about (-50 70)", "grid", 15.0, (-50.0, 70.0)),
        ("grid polar 10 30\nplace g by (50.3 0.4) turn 31 about (-50 70)", "polar", 30.0, (0.0, 70.0)),
    ] {
        let mut session = after(DESK);
        assert_eq!(run(&mut session, &format!("{place} snap 1")).fields["snap"], kind);
        let guide = curve(&session, "g");
        assert_near((guide.end() - guide.start()).atan2().to_degrees(), degrees, 1e-9);
        assert!(distance(&guide, through.0, through.1) < 1e-9, "{place}");
    }
    assert!(run(&mut after(DESK), "place g by (0 5) snap 1").fields["snap"].is_null());
    refuse(&mut after(DESK), "place g snap 0", "greater than zero");
}

#[test]
fn away_from_guides_a_stroke_is_freehand() {
    let wave = |x: f64| (x, 30.0 + 3.0 * (x / 3.0).sin());
    let session =
        after(&format!("{CIRCLES}\nstroke {} gravity 1 as s", points_text((0..100).map(|i| wave(f64::from(i) * 0.3)))));
    let drawn = curve(&session, "s");
    assert!((0..29).map(|x| wave(f64::from(x))).all(|(x, y)| distance(&drawn, x, y) < 0.3) && drawn.nodes().len() < 20);
}
