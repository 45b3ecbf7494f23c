//! Stitching, shaping and mending, as scripts use them.

use std::f64::consts::{PI, TAU};

use tracestitch_mesh::{DVec3, Mesh, measure};
use tracestitch_model::{Outcome, PlaceKind};

use super::*;

/// Pen points round an ellipse.
pub fn oval([x, y]: [f64; 2], [width, height]: [f64; 2]) -> String {
    let point = |step| (TAU * f64::from(step) / 60.0).sin_cos();
    (0..60).map(point).map(|(sin, cos)| format!("({} {}) ", x + width * cos, y + height * sin)).collect()
}

/// Runs a command that must leave `name` valid and free of self-crossings, in one step that undo takes back.
#[track_caller]
pub fn shape(session: &mut Session, line: &str, name: &str) -> Outcome {
    let before = content(session);
    let outcome = run(session, line);
    let after = content(session);
    assert_eq!(measure::validate(&mesh(session, name)), Ok(()), "{line}");
    let checked = run(session, &format!("check {name}"));
    assert_eq!(checked.fields["self_crossings"], 0, "{line}: {checked}");
    run(session, "undo");
    assert!(content(session) == before, "undoing {line}");
    run(session, "redo");
    assert!(content(session) == after, "redoing {line}");
    outcome
}

/// In world coordinates.
pub fn mesh(session: &Session, name: &str) -> Mesh {
    let (document, id) = (session.document(), session.document().find(&name.into()).unwrap());
    document.surface(id).posed(&document.object(id).pose)
}

fn points(session: &Session, name: &str) -> Vec<DVec3> {
    let mesh = mesh(session, name);
    mesh.faces().flat_map(|face| mesh.triangle(face)).collect()
}

fn highest(session: &Session, name: &str) -> f64 {
    points(session, name).iter().map(|point| point.z).fold(f64::MIN, f64::max)
}

fn import_off(session: &mut Session, name: &str, text: &str) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.off"), text).unwrap();
    run(session, &format!("import {} as {name}", within(&folder, "a.off")));
}

#[test]
fn a_sphere_cut_by_a_trace_is_stitched_whole_again() {
    let mut session = session_after("sphere as ball\nguide ball");
    let whole = measured(&mut session, "ball", "volume");
    run(&mut session, &format!("trace {} close\nsplit as cap\norient cap flip", oval([1.0, 2.0], [5.0, 4.0])));
    assert_eq!(shape(&mut session, "stitch ball cap as whole", "whole").fields["join"], "matched");
    assert_near(measured(&mut session, "whole", "volume"), whole, 1e-9);
    refuse(&mut session, "stitch ball ball", "two different objects");
    refuse(&mut session, "stitch ball cap as whole", "is taken");
}

#[test]
fn patches_that_overlap_on_their_guide_become_their_union() {
    let mut session = session_after("sphere as ball\nguide ball");
    let (left, right) = (oval([-2.0, 0.0], [4.0, 5.0]), oval([2.0, 1.0], [4.0, 3.0]));
    run(&mut session, &format!("trace {left} close\nkeep as a\ntrace {right} close\nkeep as b"));
    run(&mut session, &format!("trace {left} close only\ntrace {right} close add\nkeep as both"));
    let outcome = shape(&mut session, "stitch a b as c", "c");
    assert_eq!((&outcome.fields["join"], &outcome.fields["components"]), (&"trimmed".into(), &1.into()));
    assert_near(measured(&mut session, "c", "area"), measured(&mut session, "both", "area"), 1e-7);
}

#[test]
fn stitch_bridges_a_gap_and_shows_where_it_cannot_join() {
    let mut session =
        session_after("plane 2 2 as a\nplane 2 2 at (3 0 0) as b\nplane 2 2 at (0 0 1) as fin\nturn fin y 90");
    assert_eq!(shape(&mut session, "stitch a b tangent as c", "c").fields["join"], "bridged");
    assert_near(measured(&mut session, "c", "area"), 10.0, 1e-9);
    let error = refuse(&mut session, "stitch a fin", "would not be manifold");
    assert!(error.places.iter().all(|place| place.kind == PlaceKind::NonManifold && place.segment[0].x == 0.0));
    assert!(!error.places.is_empty());
}

#[test]
fn faces_that_disagree_are_oriented_first() {
    let mut session = session_after("plane 1 1 at (1.5 0.5 0) as b");
    import_off(&mut session, "a", "OFF\n4 2 0\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n3 0 1 2\n3 0 3 2\n");
    assert_eq!(shape(&mut session, "stitch a b as c", "c").fields["join"], "matched");
    shape(&mut session, "thicken a 0.5", "a");
    assert_near(measured(&mut session, "a", "volume"), 0.5, 1e-12);
}

#[test]
fn mirror_welds_and_says_when_it_cannot() {
    let mut session = session_after("plane 2 2 at (1 0 0) as a");
    let outcome = shape(&mut session, "mirror a x", "a");
    assert!(outcome.warnings.is_empty() && outcome.fields["components"] == 1 && outcome.fields["area"] == 8.0);
    refuse(&mut session, "mirror a z", "its own image");
    assert!(shape(&mut session, "mirror a y at 5", "a").warnings[0].contains("not joined"));
}

#[test]
fn a_sharp_bump_adds_its_area_times_its_height_at_any_scale() {
    for (pose, [x, y], size) in [
        ("move a (0 0 0)", [0.0, 0.0], 1.0),
        ("scale a 1e-6", [0.0, 0.0], 1e-6),
        ("scale a (1 2 3)", [0.0, 0.0], 1.0),
        ("move a (500000 4000000 0)", [5e5, 4e6], 1.0),
    ] {
        for (command, sign) in [("bump", 1.0), ("dip", -1.0)] {
            let mut session = session_after(&format!("block as a\n{pose}\nguide a"));
            let before = measured(&mut session, "a", "volume");
            let traced = run(&mut session, &format!("trace {} close", oval([x, y], [6.0 * size, 4.0 * size])));
            assert!(shape(&mut session, &format!("{command} {} sharp", 2.0 * size), "a").warnings.is_empty());
            let area = traced.fields["selected_area"].as_f64().unwrap();
            assert_near(measured(&mut session, "a", "volume") - before, sign * 2.0 * size * area, 1e-7);
        }
    }
}

#[test]
fn a_whole_side_of_a_block_is_pushed_in() {
    let mut session = session_after("block as a\nguide a\ntrace (-11 -11) (11 -11) (11 11) (-11 11) close");
    assert!(shape(&mut session, "dip 5 sharp", "a").warnings.is_empty());
    assert_near(measured(&mut session, "a", "volume"), 6000.0, 1e-12);
}

#[test]
fn a_soft_bump_inside_one_triangle_has_the_volume_of_its_profile() {
    let mut session = session_after("block (100 100 20) as a\nguide a");
    run(&mut session, &format!("trace {} close", oval([30.0, -20.0], [10.0, 10.0])));
    shape(&mut session, "bump 2", "a");
    assert_near(highest(&session, "a"), 12.0, 1e-12);
    // A plateau of radius 4, and round it 3t² - 2t³ over a width of 6.
    assert_near(measured(&mut session, "a", "volume") - 2e5, 2.0 * (16.0 * PI + TAU * 6.0 * (5.0 - 6.0 * 0.35)), 0.02);
}

#[test]
fn bumps_and_dips_stop_short_of_crossing_the_surface() {
    for edge in ["soft", "sharp"] {
        let mut session = session_after("block (20 20 2) as a\nguide a");
        run(&mut session, &format!("trace {} close", oval([0.0, 0.0], [6.0, 6.0])));
        let outcome = shape(&mut session, &format!("dip 5 {edge}"), "a");
        assert!(outcome.warnings[0].contains("moved less") && !outcome.places.is_empty());

        let mut session =
            session_after("block as b\nblock (30 10 10) at (0 0 10) as c\nturn c x 45\ndifference b c as a");
        run(&mut session, &format!("guide a\ntrace {} close", oval([0.0, 0.0], [6.0, 4.0])));
        let before = measured(&mut session, "a", "volume");
        shape(&mut session, &format!("bump 3 {edge}"), "a");
        assert!(measured(&mut session, "a", "volume") > before + 50.0);

        let mut session = session_after("torus as a\nguide a\nbrush 5 (8 -3) (8 3)");
        shape(&mut session, &format!("dip 4 {edge}"), "a");
    }
}

#[test]
fn smoothing_levels_a_pimple_but_neither_shrinks_a_sphere_nor_reaches_far() {
    let mut session =
        session_after("plane 40 40 segments 80 as a\nguide a\nbrush 0.6 (0 0)\nbrush 0.6 (15 0)\nbump 0.3");
    let top = |session: &Session, x: f64| {
        points(session, "a").iter().filter(|point| (point.x - x).abs() < 5.0).map(|point| point.z).fold(0.0, f64::max)
    };
    let far = top(&session, 15.0);
    shape(&mut session, "smooth 6 (-2 0) (2 0)", "a");
    assert!(top(&session, 0.0) < 0.3 / 3.0 && top(&session, 15.0) == far && far > 0.25);

    let mut session = session_after("sphere as ball");
    (0..5).for_each(|_| drop(shape(&mut session, "smooth 3 (-4 3) (4 3)", "ball")));
    points(&session, "ball").iter().for_each(|point| assert_near(point.length(), 10.0, 0.003));
    refuse(&mut session, "smooth 3 (40 40)", "missed");
    refuse(&mut session_after("plane"), "smooth 3 (0 0)", "reached no vertex");
}

#[test]
fn tidy_removes_slivers_and_stays_within_its_tolerance() {
    let mut session = session_after("sphere as a\nsphere at (7 3 2) as b\nunion a b as c");
    let before = points(&session, "c");
    let outcome = shape(&mut session, "tidy c within 0.01", "c");
    let [had, has] = ["slivers_before", "slivers"].map(|field| outcome.fields[field].as_u64().unwrap());
    assert!(had > 100 && has < had / 3, "{had} {has}");
    let placed = session.document().placed(session.document().find(&"c".into()).unwrap());
    assert!(before.iter().all(|&point| placed.nearest(point).unwrap().1.distance(point) <= 0.01));
    refuse(&mut session, "tidy c within -1", "negative");
}

#[test]
fn subdivide_and_fill_take_a_region_and_a_pen_point() {
    let mut session = session_after("plane 4 4 segments 4 as a\nguide a");
    refuse(&mut session, "subdivide", "nothing is selected");
    refuse(&mut session, "fill a", "is flat");
    assert_eq!(shape(&mut session, "subdivide a", "a").fields["triangles"], 128);
    run(&mut session, "brush 0.4 (-1 0)\nbrush 0.7 (1 0)");
    shape(&mut session, "subdivide", "a");
    run(&mut session, "erase");
    assert_eq!(shape(&mut session, "fill a at (1 0)", "a").fields["open_borders"], 2);
    assert_near(measured(&mut session, "a", "area"), 16.0 - PI * 0.16, 1e-3);
}

#[test]
fn thicken_warns_with_places_where_there_is_no_room() {
    let mut session = session_after("torus 4 3 segments 32 at (50 0 0) as a");
    assert!(shape(&mut session, "thicken a 0.5", "a").warnings.is_empty());
    let outcome = run(&mut session, "undo\nthicken a 2");
    assert!(outcome.warnings[0].contains("cross") && outcome.fields["closed"] == true && !outcome.places.is_empty());
    assert!(outcome.places.iter().all(|place| place.segment[0].distance(DVec3::X * 50.0) < 4.5));
}

#[test]
fn orient_turns_a_solid_outward() {
    let mut session = session_after("block as a\norient a flip");
    assert_eq!(measured(&mut session, "a", "volume"), -8000.0);
    assert_eq!(shape(&mut session, "orient a", "a").fields["turned_triangles"], 12);
    assert_eq!(measured(&mut session, "a", "volume"), 8000.0);
}

#[test]
fn check_finds_each_kind_of_fault_where_it_is() {
    let mut session = session_after("block as sound");
    assert_eq!(run(&mut session, "check").fields["printable"], true);
    let corners = "0 0 0\n0 0 1\n1 0 0\n0 1 0\n-1 0 0\n0.5 -1 0.1\n0.5 1 0.1\n0.5 0 -1\n";
    import_off(&mut session, "bad", &format!("OFF\n8 4 0\n{corners}3 0 1 2\n3 0 1 3\n3 0 1 4\n3 5 6 7\n"));
    let outcome = run(&mut session, "move bad (100 0 0)\ncheck bad");
    assert!(outcome.fields["boundary_edges"] == 9 && outcome.fields["non_manifold_edges"] == 1);
    let place = |kind| outcome.places.iter().find(|place| place.kind == kind).unwrap().segment;
    assert!(place(PlaceKind::NonManifold).contains(&DVec3::new(100.0, 0.0, 1.0)));
    assert!(place(PlaceKind::SelfCrossing).contains(&DVec3::new(100.5, 0.0, 0.0)));
    for line in ["thicken bad 0.1", "stitch bad sound", "mirror bad x"] {
        assert_eq!(refuse(&mut session, line, "non-manifold").places.len(), 1);
    }
    refuse(&mut session, "thicken sound 0", "must be between");
}
