use std::f64::consts::PI;

use super::*;

/// The areas of all drawings but guides, largest first.
fn areas(script: &str) -> Vec<f64> {
    let mut session = after(script);
    let made = drawings(&session).into_iter().filter(|(object, _)| object.role == tracestitch_model::Role::Model);
    let mut areas: Vec<f64> = made.map(|(object, _)| measured(&mut session, &object.name, "area")).collect();
    areas.sort_by(|a, b| b.total_cmp(a));
    areas
}

#[test]
fn regions_are_cut_into_pieces_of_known_area() {
    const SQUARE: &str = "rectangle (0 0) (4 4)";
    const RING: &str = "circle (0 0) 2 as a\ncircle (0 0) 1 as b\njoin a b";
    let (cap, lens) = (4.0 * PI / 3.0 - 3f64.sqrt(), 2.0 * PI / 3.0 - 3f64.sqrt() / 2.0);
    for (shape, cut, expected) in [
        (SQUARE, "cut (1 -1) (1 5)", &[12.0, 4.0][..]),
        (SQUARE, "cut (0 0) (4 4)", &[8.0, 8.0]),
        (SQUARE, "cut (-1 0) (1 0) (1 1) (0 1)", &[15.0, 1.0]),
        (SQUARE, "cut (1 -1) (1 5) (2 5) (2 -1) (3 -1) (3 2)", &[8.0, 4.0, 4.0]),
        (SQUARE, "cut (0 0) (1 4) (4 0)", &[8.0, 6.0, 2.0]),
        (SQUARE, "cut (1 1) (2 1) (2 2) (1 2) close", &[15.0, 1.0]),
        (SQUARE, "cut (0.5 1) (2 1) (2 2) (1 2) (1 0.5)", &[15.0, 1.0]),
        (SQUARE, "circle (2 2) 2 as g\nguide g\ncut along g", &[4.0 * PI, 4.0 - PI, 4.0 - PI, 4.0 - PI, 4.0 - PI]),
        ("circle (0 0) 2", "cut (-3 1) (3 1)", &[4.0 * PI - cap, cap]),
        ("circle (0 0) 1", "circle (1 0) 1 as g\nguide g\ncut along g", &[PI - lens, lens]),
        (RING, "cut (-3 0) (3 0)", &[1.5 * PI, 1.5 * PI]),
        (RING, "cut (3 0) (0 0) (0 3)", &[2.25 * PI, 0.75 * PI]),
        (RING, "cut (-3 1) (3 1)", &[3.0 * PI - cap, cap]),
    ] {
        let found = areas(&format!("{shape}\n{cut}"));
        assert_eq!(found.len(), expected.len(), "{cut}: {found:?}");
        found.iter().zip(expected).for_each(|(&found, &expected)| assert_near(found, expected, 1e-7));
    }
}

#[test]
fn a_shaky_cut_along_a_guide_is_exact() {
    let shaky = (0..=60).map(|i| (1.7 + f64::from(i) * 0.048, 1.0 + 0.03 * f64::from(i * i).sin()));
    let stroke = points_text(shaky.map(|(angle, radius)| (1.0 + radius * angle.cos(), radius * angle.sin())));
    let found = areas(&format!("circle (0 0) 1\ncircle (1 0) 1 as g\nguide g\ncut {stroke} gravity 0.08"));
    assert_near(found[1], 2.0 * PI / 3.0 - 3f64.sqrt() / 2.0, 1e-9);
}

#[test]
fn a_path_that_separates_nothing_is_refused() {
    let mut session = after("circle (0 0) 2 as a\ncircle (0 0) 1 as b\njoin a b\ncopy a as g\nguide g");
    for line in ["cut (5 5) (6 6)", "cut (3 0) (0 0)", "cut (-3 2) (3 2)", "cut along g"] {
        refuse(&mut session, line, "cuts nothing");
    }
}

#[test]
fn snipping_keeps_the_shape_in_every_form() {
    for form in ["", "two-point", "four-point", "six-point"] {
        let mut session = after(&format!("spline (0 0) (4 1) (5 4) (2 5) (-1 3) close {form} as s"));
        let whole = curve(&session, "s");
        let outcome = run(&mut session, "snip (2 0)\nsnip (0 5)");
        assert_eq!((field(&outcome, "curves"), field(&outcome, "loose_ends")), (2.0, 4.0));
        assert_near(field(&outcome, "length"), whole.length(), 1e-10);
        assert_near(field(&run(&mut session, "separate s\njoin s s2"), "area"), whole.area(), 1e-10);
        let found = areas(&format!("spline (0 0) (4 1) (5 4) (2 5) (-1 3) close {form}\ncut (-5 2) (2 3) (9 2)"));
        assert_near(found[0] + found[1], whole.area(), 1e-9);
    }
    let mut session = after("line (0 0) (4 0) as l");
    refuse(&mut session, "snip (9 0)", "between its ends");
    assert_eq!(run(&mut session, "cut (1 -1) (1 1)").fields["pieces"], 2);
    assert_near(measured(&mut session, "l", "length"), 3.0, 1e-12);
}

#[test]
fn vertices_and_edges_are_erased() {
    let mut session = after("rectangle (0 0) (4 3) as r");
    assert_eq!(field(&run(&mut session, "erase vertex (4 3)"), "area"), 6.0);
    assert_eq!(field(&run(&mut session, "erase edge (2 1.5)"), "length"), 7.0);
    assert_eq!(field(&run(&mut session, "erase vertex (0 3)"), "length"), 4.0);
    run(&mut session, "erase edge (0 0)");
    assert!(drawings(&session).is_empty());
    assert_near(field(&run(&mut session, "ellipse (0 0) 2 1\nerase vertex (0 1)"), "area"), 2.0 * PI, 1e-12);
    for form in ["", "four-point"] {
        let erased =
            curve(&after(&format!("spline (0 0) (1 1) (2 5) (3 1) (4 0) {form} as s\nerase vertex (2 5)")), "s");
        assert!(erased.nodes().len() == 4 && erased.bounds().y1 < 2.0 && corners(&erased) == 0);
        assert_eq!(erased.subdivision().is_some(), !form.is_empty());
        let mut session = after(&format!("spline (0 0) (1 1) (2 0) (3 1) (4 0) {form} as s"));
        let outcome = run(&mut session, "erase edge (1.5 0.5)");
        assert_eq!((field(&outcome, "curves"), field(&outcome, "nodes")), (2.0, 5.0));
    }
}
