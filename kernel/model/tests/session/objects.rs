//! Shapes, poses, names and views, against what geometry says they must give.

use std::f64::consts::PI;

use serde_json::json;
use tracestitch_mesh::{DVec3, measure};
use tracestitch_model::{Role, Session};

use crate::{assert_near, content, measured, names, refuse, run, session_after};

#[test]
fn shapes_have_their_known_areas_and_volumes() {
    for (shape, area, volume, slack) in [
        ("block (2 3 5) segments 3", 62.0, 30.0, 1e-14),
        ("block (2e-6 3e-6 5e-6)", 62e-12, 30e-18, 1e-14),
        ("block (2 3 5) at (500000 5000000 300)", 62.0, 30.0, 1e-14),
        ("block (1e-50 1e-50 1e-50)", 6e-100, 1e-150, 1e-14),
        ("block (1e50 1e50 1e50)", 6e100, 1e150, 1e-14),
        ("sphere 2 segments 256", 16.0 * PI, 32.0 / 3.0 * PI, 5e-4),
        ("cylinder 2 5 segments 1000", 28.0 * PI, 20.0 * PI, 1e-5),
        ("cone 3 4 segments 1000", 24.0 * PI, 12.0 * PI, 1e-5),
        ("torus 3 1 segments 256", 12.0 * PI * PI, 6.0 * PI * PI, 6e-4),
    ] {
        let mut session = session_after(&format!("{shape} as a"));
        assert_near(measured(&mut session, "a", "area"), area, slack);
        assert_near(measured(&mut session, "a", "volume"), volume, slack);
        assert_eq!(measure::validate(&content(&session)[0].1), Ok(()));
    }
    let plane = run(&mut Session::default(), "plane 4 2 at (1 1 1) segments 2\nmeasure plane").fields;
    let expected = json!({
        "triangles": 8, "area": 8.0, "boundary_edges": 8, "components": 1, "non_manifold_edges": 0, "flipped_edges": 0,
        "closed": false, "bounds": { "min": [-1.0, 0.0, 1.0], "max": [3.0, 2.0, 1.0] },
    });
    assert_eq!(json!(plane), expected);
}

#[test]
fn poses_put_an_object_where_they_say() {
    for (script, min, max, volume) in [
        ("move a (1 -2 3)", [1.0, -2.0, 3.0], [3.0, 2.0, 9.0], 48.0),
        ("turn a z 90", [-1.0, 1.0, 0.0], [3.0, 3.0, 6.0], 48.0),
        ("turn a z 90 about (0 0 0)", [-4.0, 0.0, 0.0], [0.0, 2.0, 6.0], 48.0),
        ("turn a -x 450 about (0 0 0)", [0.0, 0.0, -4.0], [2.0, 6.0, 0.0], 48.0),
        ("turn a (0 0 5e-324) 180 about (0 0 0)", [-2.0, -4.0, 0.0], [0.0, 0.0, 6.0], 48.0),
        ("scale a 2", [-1.0, -2.0, -3.0], [3.0, 6.0, 9.0], 384.0),
        ("turn a z 90 about (0 0 0)\nscale a (3 1 1) about (0 0 0)", [-12.0, 0.0, 0.0], [0.0, 2.0, 6.0], 144.0),
        ("reflect a y at 5", [0.0, 6.0, 0.0], [2.0, 10.0, 6.0], 48.0),
        ("reflect a x\nreflect a z", [-2.0, 0.0, -6.0], [0.0, 4.0, 0.0], 48.0),
        ("copy a as b\nmove b (9 9 9)", [0.0, 0.0, 0.0], [2.0, 4.0, 6.0], 48.0),
    ] {
        let fields = run(&mut session_after("block (2 4 6) at (1 2 3) as a"), &format!("{script}\nmeasure a")).fields;
        assert_eq!(
            (&fields["bounds"], &fields["volume"]),
            (&json!({ "min": min, "max": max }), &json!(volume)),
            "{script}"
        );
    }
}

#[test]
fn turning_and_reflecting_keep_area_volume_and_orientation() {
    let mut session = session_after("block (2 3 5) as a");
    run(&mut session, &"turn a (1 2 3) 30\nreflect a (3 -1 2) at 1\nmove a (0.1 0.2 0.3)\n".repeat(101));
    assert_near(measured(&mut session, "a", "area"), 62.0, 1e-12);
    assert_near(measured(&mut session, "a", "volume"), 30.0, 1e-12);
    assert_eq!(measure::validate(&content(&session)[0].1), Ok(()));
}

#[test]
fn impossible_shapes_poses_and_names_are_refused() {
    let mut session = session_after("block as a\nblock as b");
    for (line, words) in [
        ("sphere 0", "greater than zero"),
        ("block (1 -1 1)", "greater than zero"),
        ("sphere segments 2", "from 3 to 4000"),
        ("plane segments 4000000000", "from 1 to 2000"),
        ("torus 1 1", "cross itself"),
        ("sphere 1e50 at (1e50 0 0)", "beyond 1e50"),
        ("sphere 1 at (1e20 0 0)", "collapse"),
        ("move a (1e30 0 0)", "collapse"),
        ("scale a 1e50", "beyond 1e50"),
        ("scale a (1 1 1e-300)", "collapse"),
        ("scale a -1", "use `reflect`"),
        ("turn a (0 0 0) 90", "not zero"),
        ("reflect a x at 1e50", "beyond 1e50"),
        ("block as a", "is taken"),
        ("rename a as b", "is taken"),
        ("rename a as \" \"", "printable"),
        (r#"copy a as "two\x0Alines""#, "printable"),
        ("view free right (1 0 0) up (2 0 0)", "different directions"),
        ("view free right (1 0 0) up (0 1 0) eye 0", "greater than zero"),
    ] {
        refuse(&mut session, line, words);
    }
}

#[test]
fn names_are_made_up_and_roles_go_both_ways() {
    let mut session = session_after("block\nblock\ncopy block\ndelete block2\nblock\nguide block block3\nhide block");
    assert_eq!(names(&session), ["block", "block3", "block2"]);
    assert_eq!(session.document().shown_guides().count(), 1);
    assert!(run(&mut session, "list").message.starts_with("block: 12 triangles, guide, hidden\nblock3: "));
    run(&mut session, "show block\nunguide block3\ncopy block as twin");
    let roles = Vec::from_iter(session.document().objects().iter().map(|object| (object.role, object.hidden)));
    assert_eq!(roles, [Role::Guide, Role::Model, Role::Model, Role::Model].map(|role| (role, false)));
}

#[test]
fn standard_views_have_their_stated_axes() {
    use DVec3 as V;
    for (name, right, up, ahead) in [
        ("top", V::X, V::Y, V::NEG_Z),
        ("front", V::X, V::Z, V::Y),
        ("right", V::Y, V::Z, V::NEG_X),
        ("bottom", V::X, V::NEG_Y, V::Z),
        ("back", V::NEG_X, V::Z, V::NEG_Y),
        ("left", V::NEG_Y, V::Z, V::X),
        ("free right (2 0 0) up (1 0 3)", V::X, V::Z, V::Y),
    ] {
        let view = session_after(&format!("view {name}")).document().view();
        assert_eq!((view.right, view.up, view.up.cross(view.right)), (right, up, ahead), "{name}");
        assert_eq!((view.origin, view.eye_distance), (V::ZERO, None));
    }
}
