use std::f64::consts::{PI, TAU};

use super::*;

#[test]
fn half_an_outline_mirrors_into_one_closed_curve() {
    for (half, area) in [
        ("arc (0 2) (2 0) (0 -2) as it\nmirror it x", 4.0 * PI),
        ("polyline (1 0) (3 0) (3 1) (1 1) close as it\nmirror it x at 1", 4.0),
        ("polyline (-1 0) (3 0) (3 1) (-0.5 1) as it\nmirror it x", 6.0),
        ("polyline (0.0001 0) (3 0) (3 1) (0 1) as it\nmirror it x", 6.0),
        ("circle (1 0) 2 as it\nmirror it x", 16.0 * PI / 3.0 + 12f64.sqrt()),
        ("polyline (0 0) (2 0) (2 2) as it\ncentreline (5 5) (6 6)\nunfold it", 4.0),
        ("polyline (0 0.1) (0 2) (1 2) (1 0) as it\nline (5 0) (6 0) as l\nunfold it about l gap 0.2", 4.0),
        ("sketchplane front\narc (0 2) (2 0) (0 -2) as it\nmove it (3 0 0)\nmirror it x at 3", 4.0 * PI),
        ("arc (0 2) (2 0) (0 -2) as it\ncopy it as other\nreflect other x\njoin it other", 4.0 * PI),
    ] {
        let outcome = run(&mut after(half), "measure it");
        assert_eq!(outcome.fields["curves"], 1, "{half}");
        assert_near(field(&outcome, "area"), area, 1e-9);
    }
    let whole = curve(&after("spline (0 2) (1 1.8) (2 0) (1 -1.5) (0 -3) four-point as it\nmirror it x"), "it");
    assert!(whole.is_closed() && whole.subdivision().is_some() && whole.nodes().len() == 8);
    assert_near(whole.bounds().x0, -whole.bounds().x1, 1e-12);
}

#[test]
fn mirroring_says_what_is_missing() {
    let mut session = after("polyline (1 0) (3 0) (3 1) (0 1) as it\nline (0 5) (0 6) as axis");
    refuse(&mut session, "unfold it", "No centreline yet");
    refuse(&mut session, "mirror it z", "must lie in the plane");
    refuse(&mut session, "mirror axis x", "nothing beside");
    assert!(run(&mut session, "mirror it x").warnings[0].contains("stops 1 short"));
    assert_eq!(field(&run(&mut session, "bridge (1 0) (-1 0)"), "area"), 6.0);
}

#[test]
fn pieces_stitch_as_they_meet_and_stay_smooth() {
    let mut session = after("line (0 0) (4 0)\nline (4 2) (0 2)");
    assert_eq!(run(&mut session, "ends").fields["loose_ends"], 4);
    assert_eq!(run(&mut session, "arc (4 0) (5 1) (4 2)").fields["joints"], serde_json::json!(["G1", "G1"]));
    let outcome = run(&mut session, "line (0 0) (0 2)");
    assert_eq!(outcome.fields["joints"], serde_json::json!(["C0", "C0"]));
    assert_near(field(&outcome, "area"), 8.0 + PI / 2.0, 1e-12);
    assert_eq!((drawings(&session).len(), field(&run(&mut session, "ends"), "loose_ends")), (1, 0.0));
    for edit in ["adjust (4 2) (4.5 3)", "adjust (0 0) (0 -1)", "drag (2 -1) (3 0) by (0 -1)"] {
        run(&mut session, edit);
        assert_eq!(corners(&curve(&session, "line")), 2, "{edit}");
    }
}

#[test]
fn named_pieces_guides_and_centrelines_stay_apart() {
    let script = "line (0 0) (1 0) as g\nguide g\ncentreline (2 0) (3 0)\nline (1 0) (2 0)\nline (2 0) (2 1) as own";
    assert_eq!(drawings(&after(script)).len(), 4);
}

#[test]
fn join_orders_scattered_pieces_and_closes_small_gaps() {
    let mut order: Vec<u32> = (0..200).collect();
    let mut random = fastrand::Rng::with_seed(1);
    random.shuffle(&mut order);
    let corner = |i: u32| (f64::from(i) * TAU / 200.0).sin_cos();
    let side = |&i: &u32| {
        let mut ends = [corner(i), (corner(i + 1).0 + 1e-7, corner(i + 1).1)];
        random.shuffle(&mut ends);
        format!("line {} as l{i}\n", points_text(ends))
    };
    let mut session = after(&order.iter().map(side).collect::<String>());
    let outcome =
        run(&mut session, &format!("join {} as all", Vec::from_iter(order.iter().map(|i| format!("l{i}"))).join(" ")));
    assert_eq!((field(&outcome, "curves"), field(&outcome, "nodes")), (1.0, 200.0));
    assert_near(measured(&mut session, "all", "area"), 100.0 * (TAU / 200.0).sin(), 1e-6);
}

#[test]
fn a_tangent_bridge_has_no_corner() {
    let bridged = curve(&after("line (0 0) (1 0) as a\nline (3 2) (3 5) as b\nbridge (1 0) (3 2) tangent"), "a");
    assert_eq!((bridged.nodes().len(), corners(&bridged)), (4, 0));
}

#[test]
fn continuity_is_set_and_kept() {
    let mut session = after("polyline (0 0) (2 1) (4 0) as p\nconvert p bezier");
    refuse(&mut session, "crease (0 0)", "is an end");
    for (word, least) in [("g1", Continuity::G1), ("c1", Continuity::C1), ("c2", Continuity::C2)] {
        for edit in [&*format!("continuity (2 1) {word}"), "adjust (2.7 1) (2.8 0.9) tangent", "adjust (2 1) (2 1.2)"] {
            run(&mut session, edit);
            assert!(curve(&session, "p").measured_continuity(1) >= least, "{word}: {edit}");
        }
    }
    let mut session = after("spline (0 0) (1 1) (2 2) (3 1) (4 0) four-point as s\ncrease (2 2)\nrefine s");
    assert_near(measured(&mut session, "s", "length"), 32f64.sqrt(), 1e-12);
}

#[test]
fn a_dragged_stretch_keeps_its_shape_and_the_rest_stays() {
    for form in ["", "convert it four-point within 1e-4", "convert it six-point within 1e-4", "convert it bezier"] {
        let mut session = after(&format!("circle (0 0) 10 as it\n{form}"));
        run(&mut session, "drag (9.6 -2.8) (9.6 2.8) by (3 0) blend 8");
        let dragged = curve(&session, "it");
        let on = [(13.0, 0.0), (12.6, 2.8), (12.6, -2.8), (-10.0, 0.0), (0.0, 10.0)];
        assert!(on.iter().all(|&(x, y)| distance(&dragged, x, y) < 0.02), "{form}");
        assert!(dragged.is_closed() && corners(&dragged) == 0, "{form}");
    }
    for line in ["line (0 0) (20 0)", "spline (0 0) (10 0) (20 0) four-point"] {
        let twisted = curve(&after(&format!("{line} as it\ndrag (8 0) (12 0) twist 30 blend 5")), "it");
        assert_near(twisted.tangent_at(twisted.nearest(Point::new(10.0, 0.0))).atan2().to_degrees(), 30.0, 0.02);
        assert_eq!((twisted.start(), twisted.end(), corners(&twisted)), (Point::ZERO, Point::new(20.0, 0.0), 0));
    }
}

#[test]
fn the_brush_smooths_wiggles_only_where_it_goes() {
    let wavy = points_text((0..=200).map(|i| (f64::from(i) / 2.0, 0.3 * (f64::from(i) * PI / 4.0).sin())));
    for shape in ["polyline {}", "spline {}", "spline {} four-point", "spline {} two-point"] {
        let mut session = after(&format!("{} as it", shape.replace("{}", &wavy)));
        let before = curve(&session, "it");
        run(&mut session, "fair 6 (0 0) (50 0)");
        let points = curve(&session, "it").flatten(1e-3);
        assert!(points.iter().filter(|point| point.x < 50.0).all(|point| point.y.abs() < 0.02), "{shape}");
        assert!(points.iter().filter(|point| point.x > 60.0).all(|point| distance(&before, point.x, point.y) < 1e-6));
        assert_eq!((points[0], points[points.len() - 1]), (before.start(), before.end()));
    }
}

#[test]
fn the_brush_rounds_a_corner_and_does_not_shrink_a_loop() {
    let mut session = after("rectangle (0 0) (20 20) as r\nfair 3 (0 0)");
    assert_eq!(corners(&curve(&session, "r")), 3);
    refuse(&mut session, "fair 3 (10 0)", "nothing to smooth");
    let around = |wiggle: f64| {
        let point = |angle: f64| (angle.sin_cos(), 20.0 + wiggle * (40.0 * angle).sin());
        points_text((0..320).map(|i| point(f64::from(i) * TAU / 320.0)).map(|((sin, cos), r)| (r * cos, r * sin)))
    };
    let outcome = run(&mut after(&format!("spline {} close as it\nfair 5 {}", around(0.2), around(0.0))), "measure it");
    assert_near(field(&outcome, "area"), 400.0 * PI, 1e-3);
    assert_near(field(&outcome, "length"), 40.0 * PI, 1e-3);
}

#[test]
fn detail_varies_along_a_curve_and_coarsening_undoes_refining() {
    for form in ["", "two-point", "four-point", "six-point"] {
        let mut session = after(&format!("spline (0 0) (4 1) (5 4) (2 5) (-1 3) (-1 1) close {form} as s"));
        let coarse = curve(&session, "s");
        let outcome = run(&mut session, "refine s");
        assert_eq!(outcome.fields["nodes"], 12);
        assert_near(field(&outcome, "area"), coarse.area(), 1e-4);
        assert_near(field(&run(&mut session, "coarsen s"), "area"), coarse.area(), 1e-12);
        assert_eq!(run(&mut session, "refine s from (-1 1) to (4 1)").fields["nodes"], 8, "{form}");
        assert_eq!(run(&mut session, "refine s from (0 0) to (4 1)").fields["nodes"], 10, "{form}");
    }
    let mut session = after("line (0 0) (1 0) as l");
    refuse(&mut session, "coarsen l", "no coarser");
    refuse(&mut session, "refine l from (0 0)", "both");
}

#[test]
fn conversion_keeps_shape_and_corners() {
    let mut session = after("arc (0 -5) (5 0) (0 5) as it\nline (0 5) (0 -5)");
    for form in ["four-point", "bezier", "six-point"] {
        run(&mut session, &format!("convert it {form} within 0.001"));
        let converted = curve(&session, "it");
        assert_eq!((converted.subdivision().is_some(), corners(&converted)), (form != "bezier", 2), "{form}");
        assert_near(converted.area(), 12.5 * PI, 1e-3);
    }
}

#[test]
fn the_comb_finds_the_curvature_of_an_ellipse_and_the_inflection_of_an_s() {
    let outcome = run(&mut after("ellipse (0 0) 4 2 as e"), "comb e");
    assert_near(field(&outcome, "least_radius"), 1.0, 1e-12);
    for tooth in outcome.fields["teeth"].as_array().unwrap() {
        let [x, y, curvature] = [0, 1, 2].map(|place| tooth[place].as_f64().unwrap());
        assert_near(curvature, (x * x / 256.0 + y * y / 16.0).powf(-1.5) / 64.0, 1e-9);
    }
    assert_eq!(run(&mut after("spline (0 0) (1 1) (2 -1) (3 0) as s"), "comb s").fields["inflections"], 1);
}
