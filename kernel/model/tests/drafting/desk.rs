use std::f64::consts::PI;

use serde_json::json;
use tracestitch_mesh::DVec3;
use tracestitch_model::Drawer;

use super::*;

#[test]
fn points_mean_what_the_sketch_plane_says() {
    for (plane, world) in [
        ("sketchplane top at 7", [1.0, 2.0, 7.0]),
        ("sketchplane front at 7", [1.0, 7.0, 2.0]),
        ("sketchplane right at 7\nsketchplane offset -2", [5.0, 1.0, 2.0]),
        ("sketchplane free origin (1 1 1) right (0 0 2) up (3 0 4)", [3.0, 1.0, 2.0]),
        ("block (4 4 4)\nview front\nsketchplane face (0.5 0.25)", [1.5, -2.0, 2.25]),
        ("circle (0 0) 1 as c\nturn c x 90\nsketchplane of c", [1.0, 0.0, 2.0]),
    ] {
        let session = after(&format!("{plane}\npoint (1 2) as p"));
        let place = session.document().bounds(session.document().find(&"p".into()).unwrap()).min;
        assert!(place.abs_diff_eq(DVec3::from(world), 1e-12), "{plane}: {place}");
    }
}

#[test]
fn edits_reach_only_drawings_in_the_sketch_plane_however_they_face() {
    let mut session = after("rectangle (0 0) (4 2) as r\nsketchplane front");
    refuse(&mut session, "snip (0 0) on r", "sketchplane of r");
    refuse(&mut session, "snip (0 0)", "no curve to edit");
    run(&mut session, "sketchplane top\nturn r y 180\ndrag (4 0) (4 2) by (1 0) blend 0");
    assert_eq!(curve(&session, "r").bounds(), (Point::ZERO, Point::new(5.0, 2.0)).into());
}

#[test]
fn a_locked_layer_takes_no_change() {
    let mut session = after("line (0 0) (1 0) as a\nlayer lock base");
    for line in ["move a (1 0 0)", "delete a", "snip (0.5 0) on a", "circle (0 0) 1", "layer delete base"] {
        refuse(&mut session, line, "layer unlock base");
    }
    run(&mut session, "layer new top\nline (1 0) (1 1)\nguide a\nhide a");
    assert_eq!(drawings(&session).len(), 2);
    refuse(&mut session, "layer put a on top", "locked");
    run(&mut session, "layer unlock base\nlayer put a on top\nlayer delete top");
    let base =
        json!({ "name": "base", "drawings": 2, "current": true, "hidden": false, "locked": false, "snaps": true });
    assert_eq!(run(&mut session, "layer list").fields["layers"], json!([base]));
    refuse(&mut session, "layer delete base", "last layer");
    refuse(&mut session, "layer hide bsae", "did you mean `base`");
    refuse(&mut session, "layer new base", "already");
}

#[test]
fn hidden_and_unsnapping_layers_do_not_attract() {
    for (off, on) in [("hide", "show"), ("unsnap", "snap")] {
        let mut session = after("circle (0 0) 9 as far\nlayer new near\ncircle (0 0) 2 as close\nguide far \"close\"");
        let mut quarter = |switch| {
            field(&run(&mut session, &format!("layer {switch} near\nfollow (3 0) (0 3) as {switch}")), "length")
        };
        assert_near(quarter(off), 4.5 * PI, 1e-9);
        assert_near(quarter(on), PI, 1e-9);
    }
}

#[test]
fn drawing_on_a_hidden_layer_gets_a_warning() {
    assert!(run(&mut after("layer hide base"), "circle (0 0) 1").warnings[0].contains("layer show base"));
}

#[test]
fn tags_measure_from_several_origins_at_once() {
    let mut session = Session::default();
    refuse(&mut session, "tag read (0 0)", "tag add");
    let tags = run(&mut session, "tag add (0 0)\ntag add (3 0) turned 90\ntag read (3 4)").fields["tags"].clone();
    assert_eq!((&tags[0]["distance"], &tags[0]["offset"]), (&json!(5.0), &json!([3.0, 4.0])));
    assert_near(tags[0]["degrees"].as_f64().unwrap(), 53.13010235415598, 1e-12);
    assert_eq!((&tags[1]["offset"], &tags[1]["degrees"]), (&json!([4.0, 0.0]), &json!(0.0)));
    assert_eq!(run(&mut session, "tag remove (1 0)\ntag read (0 0)").fields["tags"][0]["origin"], json!([3.0, 0.0]));
    run(&mut session, "sketchplane front");
    refuse(&mut session, "tag read (0 0)", "no tag");
}

#[test]
fn the_drawer_comes_with_guides_that_a_saved_one_never_replaces() {
    let folder = tempfile::tempdir().unwrap();
    let mut session = Session::with_drawer(Drawer::at(folder.path()));
    for name in run(&mut session, "drawer list").fields["guides"].as_array().unwrap() {
        assert!(field(&run(&mut session, &format!("drawer take {}", name.as_str().unwrap())), "length") > 100.0);
    }
    refuse(&mut session, "drawer take french-lung", "did you mean `french-long`");
    refuse(&mut session, "drawer remove circle", "comes with tracestitch");
    refuse(&mut session, "drawer save arc as circle", "already");
    assert_eq!(run(&mut session, "scale circle 2\ndrawer save circle\ndrawer save circle").fields["guide"], "circle2");
    assert_eq!(run(&mut session, "copy arc as \"a/b c\"\ndrawer save \"a/b c\"").fields["guide"], "a-b-c");
    assert_near(field(&run(&mut session, "units cm\ndrawer take circle"), "area"), 25.0 * PI, 1e-12);
}

#[test]
fn the_drawer_keeps_true_sizes_across_documents_and_units() {
    let folder = tempfile::tempdir().unwrap();
    let fresh = || Session::with_drawer(Drawer::at(folder.path().join("drawer")));
    let mut session = fresh();
    run(&mut session, "units in\ncircle (5 5) 1 as coin\ndrawer save coin\ndrawer save coin\ncircle (0 0) 2 as c");
    refuse(&mut session, "drawer save c as coin", "already");
    refuse(&mut session, "drawer save c as \"../c\"", "letters, digits");
    refuse(&mut session, "drawer take \"../drawer/coin\"", "has no guide");
    let mut session = fresh();
    assert_eq!(run(&mut session, "drawer list").fields["saved"], json!(["coin"]));
    run(&mut session, "units cm\ndrawer take coin at (1 2)\nstamp coin as round");
    assert_near(measured(&mut session, "round", "length"), 2.0 * PI * 2.54, 1e-12);
    assert!(curve(&session, "round").centre().unwrap().distance(Point::new(1.0, 2.0)) < 1e-12);
    std::fs::write(folder.path().join("drawer/coin.json"), "{\"version\": 1, \"drawing\": 7}").unwrap();
    refuse(&mut session, "drawer take coin", "is damaged");
    run(&mut session, "drawer remove coin");
    refuse(&mut session, "drawer take coin", "has no guide");
    assert!(folder.path().join("drawer/coin.removed-1").exists());
}
