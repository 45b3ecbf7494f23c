use std::f64::consts::PI;

use crate::{after, assert_box, assert_measures, refuse, run};

#[test]
fn a_circle_extrudes_along_its_planes_normal() {
    let mut session =
        after("sketchplane front\n circle (1 2) 10 as c\n extrude c 5 as wall\n extrude c -5 caps as drum");
    assert_measures(&mut session, "wall", "area", 100.0 * PI, 1e-5);
    assert_measures(&mut session, "drum", "volume", 500.0 * PI, 4e-5);
    assert_box(&session, "wall", [-9.0, -5.0, -8.0], [11.0, 0.0, 12.0]);
    run(&mut session, "redefine drum within 1e-5");
    assert_measures(&mut session, "drum", "volume", 500.0 * PI, 2e-6);
}

#[test]
fn circles_revolve_into_spheres_and_tori() {
    let mut session = after("centreline (0 0) (0 1)\n circle (0 3) 2 as round\n circle (-5 0) 1 as ring");
    assert!(run(&mut session, "revolve round as ball").warnings[0].contains("crosses the centreline"));
    assert_measures(&mut session, "ball", "volume", 32.0 / 3.0 * PI, 5e-4);
    assert_measures(&mut session, "ball", "area", 16.0 * PI, 3e-4);
    run(&mut session, "revolve ring 90 caps as elbow");
    assert_measures(&mut session, "elbow", "volume", 2.5 * PI * PI, 4e-4);
    assert_box(&session, "elbow", [-6.0, -1.0, 0.0], [0.0, 1.0, 6.0]);
}

#[test]
fn a_profile_is_swept_where_it_stands_or_else_centred() {
    let mut session = after(
        "arc around (0 0) 10 0 90 as path\n rectangle (50 50) (52 51) as aside\n sweep aside along path caps as a",
    );
    assert_measures(&mut session, "a", "volume", 10.0 * PI, 1e-4);
    assert_box(&session, "a", [0.0, 0.0, -0.5], [11.0, 11.0, 0.5]);
    run(&mut session, "sketchplane front\n rectangle (11 1) (13 2) as across\n sweep across along path caps as b");
    assert_measures(&mut session, "b", "volume", 12.0 * PI, 1e-4);
    assert_box(&session, "b", [0.0, 0.0, 1.0], [13.0, 13.0, 2.0]);
}

#[test]
fn circles_loft_into_cones() {
    let mut session = after(
        "circle (0 0) 4 as a\n sketchplane top at 3\n circle (0 0) 2 as b\n sketchplane top at 9\n point (0 0) as tip",
    );
    run(&mut session, "loft a b caps as frustum\n loft a b tip straight caps as spire");
    assert_measures(&mut session, "frustum", "volume", 28.0 * PI, 2e-4);
    assert_measures(&mut session, "spire", "volume", 36.0 * PI, 2e-4);
    // The radius is the parabola 4 - 7 z / 9 + z² / 27, and its square integrates to 32.7.
    run(&mut session, "redefine spire smooth");
    assert_measures(&mut session, "spire", "volume", 32.7 * PI, 5e-4);
}

#[test]
fn a_missing_step_gets_guidance() {
    let mut session = after("block");
    refuse(&mut session, "extrude block 1", "No profile yet.");
    run(&mut session, "circle (5 0) 1 as c");
    refuse(&mut session, "revolve c", "No centreline yet. Draw one, then revolve.");
    refuse(&mut session, "sweep c along c", "No path yet.");
    refuse(&mut session, "loft c", "two sections");
    refuse(&mut session, "project c", "No guide surface");
    refuse(&mut session, "redefine block distance 1", "No live surface yet.");
    refuse(&mut session, "extrude block 1", "is a surface");
    refuse(&mut session, "extrude c 0", "the distance must be");
    refuse(&mut session, "extrude c 1e60", "1e50");
    refuse(&mut session, "extrude c 1 within 0", "`within` must be at least");
    run(
        &mut session,
        "polyline (0 0) (2 2) (2 0) (0 2) close as eight\n sketchplane top at 1\n centreline (0 0) (0 1)",
    );
    refuse(&mut session, "extrude eight 1 caps", "at (1 1 0)");
    refuse(&mut session, "revolve c", "not in the profile's plane");
    refuse(&mut session, "revolve c 400", "360");
}

#[test]
fn a_projected_circle_bounds_an_exact_patch() {
    let mut session =
        after("block (40 40 10)\n turn block x 60\n guide block\n circle (1 1) 3 as c\n project c\n keep as patch");
    assert_measures(&mut session, "patch", "area", 9.0 * PI * 2.0, 1e-5);
    assert!(session.document().bounds(session.document().find(&"patch".into()).unwrap()).centre().z > 10.0);
    run(&mut session, "view bottom\n project c\n keep as under");
    assert!(session.document().bounds(session.document().find(&"under".into()).unwrap()).centre().z < 0.0);
    run(&mut session, "move c (100 0 0)");
    refuse(&mut session, "project c", "not over a guide");
}
