//! Closed zero-point traces.

use std::f64::consts::PI;

use tracestitch_mesh::{DVec2, Pose, measure};

use crate::common::assert_near;
use crate::work::{Work, import, points, polygon_area, ring};

#[test]
fn a_loop_on_a_plane_keeps_exactly_its_polygon() {
    let hair = 1e-13;
    let loops: [(&str, &[[f64; 2]]); 7] = [
        ("anywhere", &[[-7.3, -4.1], [8.9, -6.2], [3.3, 0.7], [6.1, 9.4], [-5.5, 7.7]]),
        ("inside one triangle", &[[1.2, 0.2], [1.9, 0.2], [1.9, 0.7]]),
        ("along edges", &[[-5.0, -5.0], [10.0, -5.0], [10.0, 5.0], [-5.0, 5.0]]),
        ("through vertices", &[[0.0, -10.0], [10.0, 0.0], [0.0, 10.0], [-10.0, 0.0]]),
        ("a hair off vertices", &[[hair, -10.0], [10.0, hair], [-hair, 10.0 + hair], [-10.0, -hair]]),
        ("near vertices", &[[1e-7, -10.0], [10.0, 1e-8], [-3e-9, 10.0 + 1e-7], [-10.0, -1e-8]]),
        ("along the border", &[[-20.0, -20.0], [20.0, -20.0], [20.0, 3.0], [-20.0, 3.0]]),
    ];
    for (what, corners) in loops {
        for segments in [1, 8, 33] {
            println!("{what}, {segments} segments");
            let corners: Vec<DVec2> = corners.iter().copied().map(DVec2::from).collect();
            let mut work = Work::new(&format!("plane 40 40 segments {segments} as p; guide p"));
            work.run(&format!("trace {} close; keep as patch", points(corners.clone())));
            assert_near(work.area("patch"), polygon_area(&corners), 1e-9);
            assert_near(work.area("p"), 1600.0, 1e-12);
            assert_eq!(work.components("patch"), 1);
        }
    }
}

#[test]
fn a_loop_that_crosses_itself_takes_all_that_it_winds_round() {
    let mut work = Work::new("plane 40 40 segments 7 as p; guide p");
    assert_near(work.selects("trace (-10 -10) (10 10) (10 -10) (-10 10) close"), 200.0, 1e-12);
    work.run("keep as eight");
    let star = ring(DVec2::ZERO, 10.0, 5);
    let inner = 10.0 * (0.4 * PI).cos() / (0.2 * PI).cos();
    let area = work.selects(&format!("trace {} close", points([0, 2, 4, 1, 3].map(|k| star[k]))));
    assert_near(area, 5.0 * 10.0 * inner * (0.2 * PI).sin(), 1e-12);
}

#[test]
fn a_loop_may_cross_or_repeat_earlier_ones() {
    let mut work = Work::new("plane 40 40 segments 5 as p; guide p");
    let first = "trace (-9 -9) (3 -9) (3 3) (-9 3) close";
    assert_near(work.selects(first), 144.0, 1e-12);
    let triangles = work.placed("p").mesh().face_count();
    assert_near(work.selects(first), 144.0, 1e-12);
    assert_eq!(work.placed("p").mesh().face_count(), triangles);
    assert_near(work.selects("trace (-1 -1) (9 -1) (9 9) (-1 9) close"), 228.0, 1e-12);
    assert_near(work.selects("pick (1 1)"), 16.0, 1e-12);
}

#[test]
fn a_loop_may_leave_the_surface_and_return() {
    let mut work = Work::new("plane 40 40 segments 3 as p; guide p");
    assert_near(work.selects("trace (10 -5) (30 -5) (30 5) (10 5) close"), 100.0, 1e-12);
    assert_near(work.selects("trace (-50 -50) (50 -50) (50 50) (-50 50) close"), 1600.0, 1e-12);
}

#[test]
fn a_loop_takes_the_near_side_only_unless_it_goes_through() {
    let circle = points(ring(DVec2::ZERO, 6.0, 720));
    let mut work = Work::new("sphere 10 segments 400 as s; guide s; view front");
    work.run(&format!("trace {circle} close; keep as cap"));
    assert_near(work.area("cap"), 2.0 * PI * 10.0 * 2.0, 2e-4);
    assert!(work.placed("cap").bounds.max.y < -7.9);
    work.run(&format!("trace {circle} close through; keep as caps"));
    assert_near(work.area("caps"), 2.0 * work.area("cap"), 1e-9);
    assert_eq!(work.components("caps"), 2);
}

#[test]
fn a_loop_over_the_silhouette_ends_there() {
    let mut work = Work::new("sphere 10 segments 64 as s; guide s");
    work.run("trace (0 -20) (20 -20) (20 20) (0 20) close; keep as quarter");
    assert_near(work.area("quarter"), work.area("s") / 4.0, 1e-9);
    let mut work = Work::new("block (10 10 10) segments 3 as b; guide b");
    assert_near(work.selects("trace (0 -20) (20 -20) (20 20) (0 20) close"), 50.0, 1e-12);
}

#[test]
fn what_another_guide_hides_is_left_out() {
    let mut work = Work::new("plane 40 40 segments 2 as floor; plane 4 4 at (1 1 5) as roof; guide floor roof");
    work.run("trace (-9 -9) (9 -9) (9 9) (-9 9) close; keep as seen");
    assert_near(work.area("seen"), 324.0, 1e-12);
    assert_eq!(work.components("seen"), 2);
}

#[test]
fn in_perspective_a_loop_spreads_with_depth() {
    let mut work = Work::new("plane 40 40 at (0 0 -10) segments 9 as p; guide p");
    let area = work.selects("view free right (1 0 0) up (0 1 0) eye 20; trace (-3 -2) (5 -2) (5 4) (-3 4) close");
    assert_near(area, 48.0 * 1.5 * 1.5, 1e-12);
}

#[test]
fn the_number_of_samples_makes_no_difference() {
    let corners = ring(DVec2::new(8.0, 1.0), 4.5, 5);
    let areas = [1, 7, 150].map(|samples| {
        let along =
            |k: usize| corners[k / samples].lerp(corners[(k / samples + 1) % 5], (k % samples) as f64 / samples as f64);
        let mut work = Work::new("torus 10 3 segments 48 as t; guide t; view free right (1 0 0) up (0 3 1) eye 50");
        work.selects(&format!("trace {} close", points((0..5 * samples).map(along))))
    });
    areas.into_iter().for_each(|area| assert_near(area, areas[0], 1e-9));
}

#[test]
fn scale_and_distance_from_the_origin_make_no_difference() {
    let area = |unit: f64, centre: DVec2| {
        let sphere = format!("sphere {:e} at ({} {} 0) segments 40 as s; guide s", 10.0 * unit, centre.x, centre.y);
        let mut work = Work::new(&sphere);
        work.run(&format!("trace {} close; keep as cap", points(ring(centre + unit, 6.0 * unit, 50))));
        work.area("cap") / (unit * unit)
    };
    assert_near(area(1e-7, DVec2::ZERO), area(1.0, DVec2::ZERO), 1e-12);
    assert_near(area(1e6, DVec2::ZERO), area(1.0, DVec2::ZERO), 1e-12);
    assert_near(area(1.0, DVec2::new(500_000.0, 5_400_000.0)), area(1.0, DVec2::ZERO), 1e-8);
}

#[test]
fn a_bad_loop_is_refused_and_changes_nothing() {
    let mut work = Work::new("sphere 10 segments 16 as s");
    work.refuse("trace (0 0) (1 0) (1 1) close", "no guide");
    work.run("guide s");
    work.refuse("trace (30 30) (40 30) (40 40) close", "missed");
    work.refuse("trace (0 0) (1 1) close", "at least 3");
    work.refuse("trace (0 0) (1 1) (2 2) close", "encloses no surface");
    work.refuse(&format!("trace {}", points(ring(DVec2::ZERO, 5.0, 100_001))), "100000 points");
}

#[test]
#[ignore = "needs the shared data"]
fn a_mask_from_a_head_scan_has_no_holes_but_the_eyes() {
    let heads = [
        ("demosthenes.obj", [0.17, 1.3], [0.3, 0.45], [[0.02, 1.3], [0.33, 1.3]], 0.05),
        ("nefertiti.obj", [0.0, -8.0], [45.0, 62.0], [[-26.0, 15.0], [26.0, 15.0]], 8.0),
    ];
    for (file, centre, radii, eyes, eye_radius) in heads {
        for tilt in [-0.3, -0.15, 0.0, 0.15, 0.3] {
            let mut work = Work::new(&format!("{}; guide head", import(file, "head")));
            let oval = ring(DVec2::ZERO, 1.0, 90).into_iter().map(|point| point * DVec2::from(radii));
            let front = work.placed("head").bounds.max.z * 0.8;
            work.run(&format!("view free origin ({} {} {front}) right (1 0 0) up (0 1 {tilt})", centre[0], centre[1]));
            work.run(&format!("trace {} close; view top", points(oval)));
            for eye in eyes {
                work.run(&format!("brush {eye_radius} {} subtract", points([eye.into()])));
            }
            work.run("keep as mask");
            let (positions, faces) = work.placed("mask").mesh().to_arrays(&Pose::IDENTITY);
            let edges = (3 * faces.len() + measure::borders(work.placed("mask").mesh()).count()) / 2;
            // Euler's formula for a disc with two holes.
            assert_eq!((work.components("mask"), positions.len() + faces.len() + 1), (1, edges), "{file} {tilt}");
        }
    }
}

#[test]
fn a_loop_heeds_what_was_cut_or_undone_since_an_earlier_one() {
    let whole = "trace (-50 -50) (50 -50) (50 50) (-50 50) close only";
    let mut work = Work::new("plane 40 40 segments 60 as p; guide p");
    assert_near(work.selects(whole), 1600.0, 1e-12);
    work.run("trace (1.1 -30) (30 -30) (30 30) (1.1 30) close only; erase");
    assert_near(work.selects(whole), 21.1 * 40.0, 1e-12);
    work.run("undo; undo; undo");
    assert_near(work.selects(whole), 1600.0, 1e-12);
}
