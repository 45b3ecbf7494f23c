//! The thick brush, against the areas of discs, capsules and caps.

use std::f64::consts::PI;

use tracestitch_mesh::DVec2;

use crate::common::assert_near;
use crate::work::{Work, points, ring};

/// Well within the half per cent that the manual promises.
const NEAR: f64 = 2.5e-3;

#[test]
fn the_area_is_that_of_the_swept_disc_however_coarse_the_mesh() {
    for segments in [1, 7, 120] {
        let mut work = Work::new(&format!("plane 40 40 segments {segments} as p; guide p"));
        assert_near(work.selects("brush 3 (5 -2) only"), 9.0 * PI, NEAR);
        assert_near(work.selects("brush 0.01 (5.3 -12) only"), 1e-4 * PI, NEAR);
        assert_near(work.selects("brush 2 (-10 -3) (2 2) only"), 4.0 * PI + 4.0 * 13.0, NEAR);
        assert_near(work.selects("brush 0.05 (-15 9) (15 9) only"), 0.0025 * PI + 3.0, NEAR);
        // At the corner the two strips share a square, and a quarter disc is added outside.
        assert_near(work.selects("brush 1 (-10 -10) (0 -10) (0 0) only"), 40.0 - 1.0 + 1.25 * PI, NEAR);
        assert_near(work.area("p"), 1600.0, 1e-12);
    }
}

#[test]
fn a_stroke_round_a_circle_leaves_its_middle() {
    let circle = ring(DVec2::ZERO, 10.0, 400);
    let mut work = Work::new("plane 40 40 segments 3 as p; guide p");
    work.run(&format!("brush 2 {}; keep as band", points(circle.iter().chain(&circle[..1]).copied())));
    assert_near(work.area("band"), PI * (144.0 - 64.0), NEAR);
    assert_near(work.border_length("band"), 2.0 * PI * 20.0, NEAR);
}

#[test]
fn the_radius_is_measured_in_space() {
    // A ball about a point of a sphere cuts out a cap as large as its own great circle.
    let mut work = Work::new("sphere 10 segments 256 as s; guide s");
    assert_near(work.selects("brush 7 (1 2)"), 49.0 * PI, NEAR);
    // One unit from the edge of a block, the ball reaches the side in a half disc.
    let mut work = Work::new("block (20 20 20) as b; guide b");
    let top = 4.0 * PI - (4.0 * PI / 3.0 - 3f64.sqrt());
    assert_near(work.selects("brush 2 (9 0)"), top + 1.5 * PI, NEAR);
}

#[test]
fn surface_that_is_near_but_not_connected_is_left_alone() {
    let mut work = Work::new("block (20 20 0.5) as slab; guide slab");
    assert_near(work.selects("brush 3 (0 0)"), 9.0 * PI, NEAR);
    let mut work = Work::new("plane 20 20 as upper; plane 20 20 at (0 0 -1) as lower; guide upper lower");
    assert_near(work.selects("brush 3 (0 0)"), 9.0 * PI, NEAR);
    assert_eq!(work.placed("lower").mesh().face_count(), 2);
}

#[test]
fn strokes_add_up_and_subtract() {
    let mut work = Work::new("plane 40 40 segments 5 as p; guide p; brush 2 (-10 0)");
    assert_near(work.selects("brush 2 (10 0)"), 8.0 * PI, NEAR);
    work.run("trace (-15 -15) (15 -15) (15 15) (-15 15) close; brush 3 (-5 5) subtract; brush 3 (5 5) subtract");
    work.run("keep as mask");
    assert_near(900.0 - work.area("mask"), 18.0 * PI, NEAR);
}

#[test]
fn a_stroke_may_run_off_the_border() {
    let mut work = Work::new("plane 40 40 segments 2 as p; guide p");
    assert_near(work.selects("brush 2 (10 3) (50 3)"), 40.0 + 2.0 * PI, NEAR);
    assert_near(work.selects("brush 500 (0 0)"), 1600.0, 1e-12);
}

#[test]
fn a_bad_stroke_is_refused_and_changes_nothing() {
    let mut work = Work::new("plane 40 40 as p; guide p");
    work.refuse("brush 2 (50 50) (60 50)", "missed");
    work.refuse("brush 0 (0 0)", "greater than zero");
    work.refuse("brush -1 (0 0)", "greater than zero");
    work.refuse("brush 1e-9 (0 0) (10 0)", "too thin");
}

#[test]
fn a_tapered_stroke_sweeps_the_hull_of_its_end_discs() {
    let hull = |thin: f64, wide: f64, length: f64| {
        let lean = ((wide - thin) / length).asin();
        (thin + wide) * length * lean.cos() + (PI / 2.0 + lean) * wide * wide + (PI / 2.0 - lean) * thin * thin
    };
    for segments in [1, 30] {
        let mut work = Work::new(&format!("plane 60 60 segments {segments} as p; guide p"));
        assert_near(work.selects("brush 4 (-10 20) (-9 20) (10 20) only widths 0.25 1"), hull(1.0, 4.0, 20.0), NEAR);
        // Two such shapes share their thin end.
        let waist = work.selects("brush 4 (-20 0) (20 0) only widths 1 0.25 1");
        assert_near(waist, 2.0 * hull(1.0, 4.0, 20.0) - PI, NEAR);
        assert_near(work.selects("brush 4 (0 -20) (1 -20) only widths 0.25 1"), 16.0 * PI, NEAR);
        assert_near(work.selects("brush 4 (20 -20) only widths 0.25 0.5"), 4.0 * PI, NEAR);
        work.refuse("brush 4 (0 0) (5 0) widths 0 1", "from 0.05 to 1");
    }
}

#[test]
fn the_eraser_removes_surface_and_leaves_the_selection() {
    let mut work = Work::new("plane 40 40 segments 3 as p; guide p; brush 2 (-10 0)");
    work.run("brush 3 (10 0) erase; keep as disc");
    assert_near(1600.0 - work.area("p"), 9.0 * PI, NEAR);
    assert_near(work.area("disc"), 4.0 * PI, NEAR);
}

#[test]
fn a_rub_follows_a_line_in_space_also_from_within_a_hole() {
    let mut work = Work::new("block (40 40 2) at (0 0 -1) as b; guide b; view front");
    work.run("rub 3 (-10 0 0); rub 3 (-10 0 0) (10 0 0)");
    // The underside is within reach, but it is not connected.
    assert_near(3520.0 - work.area("b"), 9.0 * PI + 120.0, NEAR);
    work.refuse("rub 3 (-5 0 1) (5 0 1)", "missed every guide");
    work.refuse("rub 0 (0 9 0)", "greater than zero");
    work.refuse("rub 1e-6 (0 9 0) (1e6 9 0)", "too thin");
}

#[test]
fn a_rub_through_a_guide_drills_each_wall() {
    let mut work = Work::new("block (20 20 20) as b; guide b");
    work.run("rub 2 (3 1 -50) (3 1 50)");
    assert_near(2400.0 - work.area("b"), 8.0 * PI, NEAR);
    assert_near(work.border_length("b"), 8.0 * PI, NEAR);
}
