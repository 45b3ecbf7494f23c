//! Stitching and shaping on real meshes.

use super::shaping::{mesh, oval, shape};
use super::*;

fn with_mesh(file: &str) -> Session {
    session_after(&format!("import {} as scan\nguide scan", within(data(), &format!("meshes/{file}"))))
}

/// A file, the point between the eyes, and the distance from there to an eye.
const HEADS: [(&str, [f64; 2], f64); 2] = [("nefertiti.obj", [0.0, 29.0], 30.0), ("demosthenes.obj", [0.2, 1.3], 0.2)];

fn trace_mask(session: &mut Session, [x, y]: [f64; 2], eye: f64, random: &mut fastrand::Rng) {
    let mut about = |size: f64| eye * size * (0.85 + 0.3 * random.f64());
    run(session, &format!("trace {} close only", oval([x, y - about(0.6)], [about(1.7), about(2.4)])));
    for side in [-1.0, 1.0] {
        run(
            session,
            &format!("brush {} ({} {y}) ({} {y}) subtract", about(0.3), x + side * about(0.75), x + side * about(1.1)),
        );
    }
}

#[test]
#[ignore = "needs the shared data"]
fn masks_thicken_to_printable_shells() {
    let mut random = fastrand::Rng::with_seed(1);
    for (file, centre, eye) in HEADS {
        let mut session = with_mesh(file);
        for _ in 0..5 {
            trace_mask(&mut session, centre, eye, &mut random);
            let area = run(&mut session, "keep as mask").fields["area"].as_f64().unwrap();
            for distance in [1.0, 2.0, 4.0, -1.5].map(|millimetres| millimetres * eye / 30.0) {
                let outcome = shape(&mut session, &format!("thicken mask {distance}"), "mask");
                assert_near(outcome.fields["volume"].as_f64().unwrap(), area * distance.abs(), 0.1);
                run(&mut session, "undo");
            }
            run(&mut session, "delete mask");
        }
    }
}

#[test]
#[ignore = "needs the shared data"]
fn faces_take_every_kind_of_shaping() {
    let mut random = fastrand::Rng::with_seed(2);
    for (file, centre @ [x, y], eye) in HEADS {
        let mut session = with_mesh(file);
        let before = run(&mut session, "measure scan").fields;
        trace_mask(&mut session, centre, eye, &mut random);
        let size = eye / 8.0;
        let lines = ["bump", "dip"].map(|verb| ["soft", "sharp"].map(|edge| format!("{verb} {size} {edge}")));
        let smooth = format!("smooth {} ({} {y}) ({} {y})", eye / 2.0, x - eye, x + eye);
        for line in lines.into_iter().flatten().chain([smooth, "subdivide".into(), "tidy scan".into()]) {
            shape(&mut session, &line, "scan");
            run(&mut session, "undo");
        }
        run(&mut session, "split as mask");
        for line in ["tidy mask".into(), "fill mask".into(), "subdivide mask".into(), format!("mirror mask x at {x}")] {
            shape(&mut session, &line, "mask");
            run(&mut session, "undo");
        }
        let after = shape(&mut session, "stitch scan mask as whole", "whole").fields;
        assert_eq!((&after["boundary_edges"], &after["components"]), (&before["boundary_edges"], &1.into()));
        assert_near(after["area"].as_f64().unwrap(), before["area"].as_f64().unwrap(), 1e-9);
    }
}

#[test]
#[ignore = "needs the shared data"]
fn solids_cut_at_a_plane_rejoin() {
    for file in ["fandisk.off", "couplingdown.off", "knot.off", "plate_holes.stl", "spot_quads.obj"] {
        let mut session = with_mesh(file);
        let volume = measured(&mut session, "scan", "volume");
        let bounds = mesh(&session, "scan").bounds(&tracestitch_mesh::Pose::IDENTITY);
        let (x, [left, low, _], [_, high, _]) =
            (bounds.centre().x, (bounds.min - 1.0).to_array(), (bounds.max + 1.0).to_array());
        let half = format!("trace ({x} {low}) ({x} {high}) ({left} {high}) ({left} {low}) close through");
        run(&mut session, &format!("{half}\nsplit as left\ntidy left within 0"));
        assert_eq!(shape(&mut session, "stitch scan left as whole", "whole").fields["join"], "matched", "{file}");
        assert_near(measured(&mut session, "whole", "volume"), volume, 1e-7);
    }
}

#[test]
#[ignore = "needs the shared data"]
fn check_agrees_with_what_is_known_of_the_meshes() {
    for (file, borders, branching, crosses) in [
        ("koala.obj", 0, 0, false),
        ("fandisk.off", 0, 0, false),
        ("mountain.obj", 636, 0, false),
        ("nonmanifold_3dsmax.stl", 0, 16, true),
        ("human_selfintersecting.obj", 0, 0, true),
        ("bones.off", 0, 0, true),
    ] {
        let found = run(&mut with_mesh(file), "check scan").fields;
        assert_eq!((&found["boundary_edges"], &found["non_manifold_edges"]), (&borders.into(), &branching.into()));
        assert_eq!(found["self_crossings"] != 0, crosses, "{file}");
    }
}
