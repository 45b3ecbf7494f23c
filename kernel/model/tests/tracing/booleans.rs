//! Booleans with known volumes, above all those in which faces, edges or vertices coincide.

use std::f64::consts::PI;

use tracestitch_mesh::Pose;
use tracestitch_model::PlaceKind;

use crate::common::assert_near;
use crate::work::{Work, import};

/// Checks the three results for `a` and `b`, whose common volume is given.
#[track_caller]
fn check(work: &mut Work, common: f64) {
    let (a, b) = (work.volume("a").abs(), work.volume("b").abs());
    for (operation, volume) in [("union", a + b - common), ("common", common), ("difference", a - common)] {
        work.run(&format!("{operation} a b as result"));
        assert!(work.is_closed("result"), "{}", work.script());
        assert!(
            (work.volume("result") - volume).abs() <= 1e-11 * (a + b),
            "{}\n{}",
            work.volume("result"),
            work.script()
        );
        work.run("undo");
    }
}

#[test]
fn blocks_in_every_kind_of_contact() {
    let offsets = [0.0, 1e-13, 1e-7, 2.5, 10.0 - 1e-13, 10.0, 10.0 + 1e-13];
    for (index, x) in offsets.into_iter().enumerate() {
        for y in offsets.into_iter().take(index + 1) {
            for (z, segments) in [(0.0, 1), (5.0, 2), (10.0, 3)] {
                let b = format!("block (10 10 10) at ({x:e} {y:e} {z:e}) segments {segments} as b");
                let common = [x, y, z].map(|offset: f64| (10.0 - offset).max(0.0)).iter().product();
                check(&mut Work::new(&format!("block (10 10 10) as a; {b}")), common);
            }
        }
    }
}

#[test]
fn blocks_face_to_face_lose_the_wall_between_them() {
    let work = Work::new("block (2 2 2) as a; block (2 2 2) at (2 0 0) segments 3 as b; union a b as u");
    assert_near(work.area("u"), 40.0, 1e-12);
    assert_eq!(work.components("u"), 1);
}

#[test]
fn identical_and_nested_solids() {
    let mut work = Work::new("torus segments 20 as a; turn a (1 2 3) 40; copy a as b");
    let volume = work.volume("a");
    check(&mut work, volume);
    // With a trace cut into it, the copy is the same solid made of other triangles.
    work.run("guide b; trace (-20 1) (20 2) through");
    check(&mut work, volume);
    assert_eq!(work.run("difference a a as none").warnings.len(), 1);
    let mut work = Work::new("sphere 10 segments 20 as a; block (2 2 2) as b");
    check(&mut work, 8.0);
    work.run("difference a b as hollow; block (1 1 1) as core; union hollow core as three");
    assert_eq!(work.components("three"), 3);
    assert_near(work.volume("three"), work.volume("a") - 7.0, 1e-12);
}

#[test]
fn two_spheres_share_a_lens_and_two_cylinders_a_steinmetz_solid() {
    let work = Work::new("sphere 1 segments 300 as a; sphere 1 at (1 0 0) segments 300 as b; common a b as lens");
    assert_near(work.volume("lens"), 5.0 * PI / 12.0, 5e-4);
    let work = Work::new("cylinder 1 4 segments 400 as a; copy a as b; turn b x 90; common a b as c");
    assert_near(work.volume("c"), 16.0 / 3.0, 1e-4);
}

#[test]
fn pieces_cut_at_one_plane_join_up_again() {
    for turn in ["z 0", "(1 2 3) 25"] {
        let mut work = Work::new(&format!("torus segments 30 as t; block (40 40 40) at (21 0 0) as k; turn k {turn}"));
        work.run("difference t k as a; common t k as b");
        check(&mut work, 0.0);
        work.run("union a b as whole");
        assert_near(work.area("whole"), work.area("t"), 1e-9);
        assert_eq!(work.components("whole"), 1);
    }
}

#[test]
fn faces_that_disagree_are_oriented_first() {
    let folder = tempfile::tempdir().unwrap();
    for every in [1, 2, 5] {
        let mut work = Work::new("sphere 10 segments 12 as sound; block (9 9 9) at (8 0 0) as b; common sound b as c");
        let (positions, mut faces) = work.placed("sound").mesh().to_arrays(&Pose::IDENTITY);
        faces.iter_mut().step_by(every).for_each(|face| face.swap(0, 1));
        let vertices = positions.iter().map(|[x, y, z]| format!("v {x:e} {y:e} {z:e}\n"));
        let faces = faces.iter().map(|[a, b, c]| format!("f {} {} {}\n", a + 1, b + 1, c + 1));
        let file = folder.path().join("flipped.obj");
        std::fs::write(&file, vertices.chain(faces).collect::<String>()).unwrap();
        work.unchecked = true;
        work.run(&format!("import {file:?} as a; common a b as mended"));
        assert_near(work.volume("mended"), work.volume("c"), 1e-12);
    }
}

#[test]
fn an_open_surface_is_refused_and_its_border_shown() {
    let mut work = Work::new("plane as p; sphere segments 8 as s");
    let error = work.refuse("union s p as u", "`p` is not closed");
    assert_eq!(error.places.iter().filter(|place| place.kind == PlaceKind::Border).count(), 4);
}

#[test]
#[ignore = "needs the shared data"]
fn a_non_manifold_surface_is_refused_and_its_edges_shown() {
    let mut work = Work { unchecked: true, ..Work::default() };
    work.run(&format!("{}; sphere as s", import("nonmanifold_3dsmax.stl", "bad")));
    assert_eq!(work.refuse("union bad s as u", "non-manifold").places.len(), 16);
}

#[test]
fn faces_that_touch_only_to_within_rounding_leave_no_film() {
    for turn in ["z 0", "z 30", "(1 2 3) 25", "(-3 1 1) 111"] {
        let turned = |b: &str| {
            let blocks = format!("block (0.2 0.2 0.2) at (0.1 0 0) as a; move a (0.2 0 0); {b} segments 3 as b");
            Work::new(&format!("{blocks}; turn a {turn} about (0 0 0); turn b {turn} about (0 0 0)"))
        };
        let mut touching = turned("block (0.2 0.1 0.1) at (0.1 0 0)");
        touching.run("union a b as u; common a b as c");
        assert_near(touching.area("u"), 0.24 + 0.08, 1e-9);
        assert_eq!((touching.components("u"), touching.area("c")), (1, 0.0));
        let mut tunnel = turned("block (0.2 0.1 0.1) at (0.3 0 0)");
        tunnel.run("difference a b as d");
        assert_near(tunnel.area("d"), 0.24 - 0.02 + 0.08, 1e-9);
    }
}

#[test]
fn pieces_cut_apart_by_two_knives_join_up_again() {
    let mut work = Work::new("sphere segments 30 as s; block (40 40 40) at (21 0 0) as right");
    work.run("block (30 50 50) at (-14 0 0) segments 3 as left");
    work.run("turn left (1 2 3) 25 about (0 0 0); turn right (1 2 3) 25 about (0 0 0)");
    work.run("common s left as a; common s right as b; union a b as whole");
    assert_near(work.area("whole"), work.area("s"), 1e-9);
    assert_eq!(work.components("whole"), 1);
}
