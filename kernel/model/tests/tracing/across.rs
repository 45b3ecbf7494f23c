//! Several guides as one surface.

use std::f64::consts::{PI, TAU};

use crate::common::{assert_near, field};
use crate::work::Work;

/// A floor, and a roof over `-5 < x < 5` whose two slopes pass through each other and through the floor.
const TENT: &str = "plane 40 20 segments 3 as floor; plane 20 20 segments 2 as left; plane 20 20 as right; \
    turn left y -45; turn right y 45; move left (-2 0 3); move right (2 0 3); guide floor left right";

#[test]
fn moving_a_guide_reports_the_length_of_the_curves() {
    let mut work = Work::new("sphere 10 segments 400 as a; sphere 10 segments 300 as b; guide a b");
    assert_near(field(&work.run("move b (12 0 0)"), "intersection_length"), TAU * 8.0, 1e-4);
    assert_eq!(field(&work.run("move b (12 0 0)"), "intersection_length"), 0.0);
    let mut work = Work::new("block (10 10 10) segments 4 as b; plane 40 40 segments 8 as p; guide b p");
    for step in ["move p (0 0 1)", "move p (0 0 -1)", "move p (0 0 5)"] {
        assert_near(field(&work.run(step), "intersection_length"), 40.0, 1e-12);
    }
    assert!(!work.run("unguide b; move p (0 0 -1)").fields.contains_key("intersection_length"));
}

#[test]
fn curves_bound_regions_and_keep_joins_them() {
    let mut work = Work::new("plane 40 40 as p; sphere 10 at (0 0 -6) segments 200 as s; guide p s");
    work.run("pick (0 0); pick (15 15); keep as hat");
    assert_near(work.area("hat"), 1600.0 - 64.0 * PI + TAU * 40.0, 1e-4);
    assert_near(work.border_length("hat"), 160.0, 1e-12);
    assert_eq!(work.components("hat"), 1);
}

#[test]
fn the_outsides_of_two_spheres_make_their_union() {
    let mut work = Work::new("sphere 10 segments 40 as a; sphere 8 at (11 1 0.5) segments 33 as b; guide a b");
    work.run("pick (-5 0); pick (15 0); keep as both; union a b as exact");
    assert!(work.is_closed("both"));
    assert_near(work.volume("both"), work.volume("exact"), 1e-12);
}

#[test]
fn a_loop_passes_from_guide_to_guide() {
    let mut work = Work::new("plane 40 40 segments 3 as p; sphere 10 at (0 0 -6) segments 200 as s; guide p s");
    work.run("trace (0 -15) (15 -15) (15 15) (0 15) close; keep as half");
    assert_near(work.area("half"), 450.0 - 32.0 * PI + PI * 40.0, 1e-4);
    assert_near(work.border_length("half"), 60.0 + 14.0 + 20.0 * 0.8f64.asin(), 1e-4);
    assert_eq!(work.components("half"), 1);
}

#[test]
fn a_loop_leaves_out_what_lies_under_the_edge_of_an_open_guide() {
    let mut work = Work::new("plane 40 40 as floor; plane 10 10 segments 2 as flap; turn flap y -60; guide floor flap");
    work.run("trace (-9 -9) (9 -9) (9 9) (-9 9) close; keep as seen");
    assert_near(work.area("seen"), 324.0 - 25.0 + 50.0, 1e-12);
    assert_eq!(work.components("seen"), 1);
}

#[test]
fn a_brush_passes_from_guide_to_guide() {
    let mut work = Work::new("plane 40 40 as floor; plane 40 40 as ramp; turn ramp y -30; guide floor ramp");
    work.run("brush 1 (-10 0) (10 0); keep as strip");
    assert_near(work.area("strip"), PI + 2.0 * (10.0 + 10.0 / 30f64.to_radians().cos()), 2e-3);
    assert_eq!(work.components("strip"), 1);
}

#[test]
fn three_guides_join_also_where_they_all_meet() {
    let mut work = Work::new("plane 20 20 as z; plane 20 20 segments 3 as x; plane 20 20 segments 2 as y");
    work.run("turn x y 90; turn y x 90; move x (1 0 0); move y (0 2 0); move z (0 0 -3); guide x y z");
    work.run("view top; pick (5 -5); view front; pick (5 5); view right; pick (-5 5); keep as corner");
    assert_near(work.area("corner"), 9.0 * 12.0 + 9.0 * 13.0 + 12.0 * 13.0, 1e-12);
    assert_near(work.border_length("corner"), 2.0 * (9.0 + 12.0 + 13.0), 1e-12);
    assert_eq!(work.components("corner"), 1);
}

#[test]
fn three_spheres_close_up() {
    let mut work = Work::new("sphere 10 segments 30 as a; sphere 9 at (10 1 0) segments 37 as b");
    work.run("sphere 8 at (4 9 1) segments 24 as c; guide a b c; pick (-5 -3); pick (15 -2); pick (4 14); keep as all");
    work.run("union a b as ab; union ab c as exact");
    assert!(work.is_closed("all"));
    assert_near(work.volume("all"), work.volume("exact"), 1e-12);
}

#[test]
fn three_sheets_on_one_curve_are_refused_and_shown() {
    let mut work = Work::new(TENT);
    work.run("view bottom; pick (0 0); pick (-15 0); view left; pick (0 2)");
    let error = work.refuse("keep as t", "not be manifold");
    assert!(!error.places.is_empty());
    assert!(error.places.iter().flat_map(|place| place.segment).all(|end| (end.x.abs() - 5.0).abs() < 1e-9));
}

#[test]
fn curves_stop_dividing_once_a_guide_has_moved_or_gone() {
    let pair = "plane 40 40 as p; block (10 10 10) as b; guide p b; pick (15 15)";
    for (parting, area) in [("move b (0 0 -20)", 1600.0), ("hide b", 1600.0), ("move b (-20 0 0)", 1550.0)] {
        assert_near(Work::new(pair).selects(&format!("deselect; {parting}; pick (15 15)")), area, 1e-12);
    }
    let erase_block = "pick (0 0) only; view bottom; pick (0 0); erase; pick (15 15)";
    assert_near(Work::new(pair).selects(erase_block), 1600.0, 1e-12);
}

#[test]
fn guides_that_lie_on_each_other_count_once() {
    let mut work = Work::new("plane 20 20 as a; plane 20 20 at (12 3 0) segments 3 as b; guide a b");
    work.run("trace (-5 -5) (18 -5) (18 5) (-5 5) close; keep as both");
    assert_near(work.area("both"), 230.0, 1e-12);
    assert_near(work.border_length("both"), 66.0, 1e-12);
}

#[test]
fn a_patch_can_be_a_guide_on_top_of_the_guide_that_it_came_from() {
    let mut work = Work::new("sphere 10 segments 40 as s; turn s (1 2 3) 20; guide s");
    let alone = work.selects("trace (-2 -7) (7 -2) (1 6) close");
    work.run("trace (-6 -5) (4 -4) (3 5) (-5 4) close only; keep as patch; guide patch");
    work.run("trace (-2 -7) (7 -2) (1 6) close; keep as again");
    assert_near(work.area("again"), alone, 1e-9);
    assert_eq!(work.components("again"), 1);
    let outline = field(&work.run("move patch (0 0 0)"), "intersection_length");
    assert_near(outline, work.border_length("patch"), 1e-6);
}

#[test]
fn curves_and_selection_survive_saving() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("hat.stitch");
    let mut work = Work::new("plane 40 40 as p; sphere 10 at (0 0 -6) segments 20 as s; guide p s; pick (0 0)");
    work.run(&format!("save {file:?}"));
    let mut work = Work::new(&format!("open {file:?}; pick (15 15); keep as hat"));
    assert_near(work.border_length("hat"), 160.0, 1e-12);
    work.refuse("keep as hat", "is taken");
}
