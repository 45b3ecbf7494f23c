use std::f64::consts::PI;

use tracestitch_mesh::{DVec3, Ray};
use tracestitch_model::Session;
use tracestitch_model::language::path_text;

use crate::{after, assert_box, assert_measures, refuse, run};

const BAR: &str = "rectangle (0 0) (4 2) as r\n extrude r 3 caps as bar";

fn is_live(session: &Session, name: &str) -> bool {
    session.document().recipe(session.document().find(&name.into()).unwrap()).is_some()
}

#[test]
fn a_surface_follows_its_profile_and_its_distance_through_undo_and_files() {
    let folder = tempfile::tempdir().unwrap();
    let file = path_text(&folder.path().join("a.stitch"));
    let mut session = after(BAR);
    let steps = [
        ("scale r 2".into(), 96.0),
        ("redefine bar distance -1".into(), 32.0),
        ("undo".into(), 96.0),
        ("undo".into(), 24.0),
        ("redo".into(), 96.0),
        (format!("save {file}\n new\n open {file}"), 96.0),
        ("rename r as outline\n scale outline 0.5".to_string(), 24.0),
    ];
    for (script, volume) in steps {
        run(&mut session, &script);
        assert_measures(&mut session, "bar", "volume", volume, 1e-14);
    }
    run(&mut session, "move bar (0 0 10)\n move outline (1 0 0)");
    assert_box(&session, "bar", [1.0, 0.0, 10.0], [5.0, 2.0, 13.0]);
    refuse(&mut session, "redefine bar angle 10", "has no angle");
}

#[test]
fn a_revolution_follows_its_centreline() {
    let mut session =
        after("rectangle (1 0) (2 1) as r\n centreline (0 0) (0 1) as axis\n revolve r as ring\n move axis (-1 0 0)");
    assert_measures(&mut session, "ring", "volume", 5.0 * PI, 2e-4);
    run(&mut session, "redefine ring angle -180 caps");
    assert_measures(&mut session, "ring", "volume", 2.5 * PI, 2e-4);
    assert!(run(&mut session, "move axis (0 0 1)").warnings[0].contains("keeps its last shape"));
    run(&mut session, "move axis (1 0 -1)");
    assert_measures(&mut session, "ring", "volume", 1.5 * PI, 2e-4);
}

#[test]
fn cutting_ends_it_and_undo_brings_it_back() {
    for cut in ["trace (1 0.5) (2 0.5) (2 1.5) close", "subdivide bar", "detach bar", "delete r"] {
        let mut session = after(&format!("{BAR}\n guide bar\n pick (1 1)\n keep\n deselect"));
        assert!(is_live(&session, "bar"));
        run(&mut session, cut);
        assert!(!is_live(&session, "bar"), "{cut}");
        run(&mut session, "undo\n scale r 2");
        assert_measures(&mut session, "bar", "volume", 96.0, 1e-14);
    }
    let mut session = after(&format!("{BAR}\n guide bar\n trace (1 0.5) (2 0.5) (2 1.5) close\n scale r 2"));
    assert_measures(&mut session, "bar", "volume", 24.0, 1e-14);
}

#[test]
fn a_handle_follows_the_pointer() {
    let mut session = after(&format!("{BAR}\n centreline (-1 0) (-1 1)\n revolve r 170 caps as ring"));
    let handle = |session: &Session, name: &str| {
        session.document().live_handle(session.document().find(&name.into()).unwrap()).unwrap()
    };
    let (bar, ring) = (handle(&session, "bar"), handle(&session, "ring"));
    assert_eq!(bar.point(bar.value), DVec3::new(2.0, 1.0, 3.0));
    let sight =
        |at: DVec3| Ray { origin: at + DVec3::new(1.0, 2.0, 2.0), direction: DVec3::new(-1.0, -2.0, -2.0) / 3.0 };
    assert!((bar.value_under(&sight(bar.point(-7.0)), 3.0).unwrap() + 7.0).abs() < 1e-12);
    assert!((ring.value_under(&sight(ring.point(200.0)), 170.0).unwrap() - 200.0).abs() < 1e-12);
    session.run(&ring.command("ring", 90.0)).unwrap();
    assert_box(&session, "ring", [-1.0, 0.0, -5.0], [4.0, 2.0, 0.0]);
    assert!((ring.point(90.0).z + 5.48).abs() < 1e-12);
}
