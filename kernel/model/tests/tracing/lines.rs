//! Open zero-point traces.

use crate::common::assert_near;
use crate::work::Work;

#[test]
fn a_cut_from_border_to_border_makes_two_regions() {
    let mut work = Work::new("plane 40 40 segments 6 as p; guide p");
    assert_eq!(work.selects("trace (-30 0) (0 5) (30 0)"), 0.0);
    let above = 800.0 - 2.0 * 20.0 * (5.0 + 5.0 / 3.0) / 2.0;
    assert_near(work.selects("pick (0 15)"), above, 1e-12);
    assert_near(work.selects("pick (0 -15) only"), 1600.0 - above, 1e-12);
}

#[test]
fn a_line_that_ends_inside_divides_nothing() {
    let mut work = Work::new("plane 40 40 segments 6 as p; guide p");
    assert_eq!(work.selects("trace (-30 1) (3 2) enclose"), 0.0);
    assert_near(work.selects("pick (0 15)"), 1600.0, 1e-12);
}

#[test]
fn a_loop_can_be_drawn_in_several_views() {
    let mut work = Work::new("block (10 10 10) segments 2 as b; guide b");
    assert_eq!(work.selects("view top; trace (-2 -5) (-2 -1) (3 -1) (3 -5) enclose"), 0.0);
    assert_near(work.selects("view front; trace (3 5) (3 2) (-2 2) (-2 5) enclose"), 20.0 + 15.0, 1e-12);
}

#[test]
fn strokes_that_overshoot_each_other_close_a_loop() {
    let mut work = Work::new("plane 40 40 segments 4 as p; guide p; trace (-8 -3) (6 -3) (6 8)");
    assert_near(work.selects("trace (9 4) (-5 4) (-5 -7) enclose"), 77.0, 1e-12);
}

#[test]
fn a_line_cuts_only_what_is_seen_unless_it_goes_through() {
    let mut work = Work::new("block (10 10 10) as b; guide b; trace (2 -9) (2 9)");
    assert_near(work.selects("pick (4 0)"), 600.0, 1e-12);
    assert_near(work.selects("deselect; trace (2 -9) (2 9) through; pick (4 0)"), 100.0 + 4.0 * 30.0, 1e-12);
}

#[test]
fn a_belt_round_a_sphere_closes_from_two_sides() {
    let mut work = Work::new("sphere 10 segments 128 as s; guide s; view front; trace (-12 4) (12 4)");
    assert_near(work.selects("view back; trace (-12 4) (12 4) enclose"), std::f64::consts::TAU * 60.0, 1e-3);
}

#[test]
fn clearing_wipes_the_traces() {
    let mut work = Work::new("plane 40 40 as p; guide p; trace (-30 1) (30 1); clear");
    assert_near(work.selects("pick (0 15)"), 1600.0, 1e-12);
    work.refuse("trace (50 50) (60 60)", "missed");
    work.refuse("trace (1 1) (1 1)", "at least 2");
}
