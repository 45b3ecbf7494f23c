//! Constraints as objects of the document: under other edits, undo and saving.

use serde_json::json;
use tracestitch_model::Session;
use tracestitch_model::language::path_text;

use crate::{ask, assert_at, assert_near, at, curve, refuse, run, session_after};

const ROD: &str = "point (0 0) as A; point (3 4) as B; constrain distance A B = 5";

fn texts(session: &mut Session) -> Vec<String> {
    let listed = run(session, "constraints").fields["constraints"].as_array().unwrap().clone();
    listed.iter().map(|each| each["text"].as_str().unwrap().into()).collect()
}

#[test]
fn constraints_are_changed_switched_off_and_undone() {
    let mut session = session_after(&format!("{ROD}; constrain fix A; constraint edit 1 distance A B = 10"));
    assert_at(&session, "B", (6.0, 8.0));
    run(&mut session, "constraint off 1; pull B (0 20)");
    assert_at(&session, "B", (0.0, 20.0));
    run(&mut session, "constraint on 1");
    assert_at(&session, "B", (0.0, 10.0));
    run(&mut session, "undo; undo; undo; undo");
    assert_eq!(
        (at(&session, "B"), texts(&mut session)),
        ((3.0, 4.0).into(), vec!["distance A B = 5".into(), "fix A".into()])
    );
    refuse(&mut session, "constraint delete 3", "there is no constraint 3");
}

#[test]
fn what_another_command_moves_stays_moved_and_the_rest_follows() {
    let mut session = session_after(&format!("{ROD}; move B (3 4 0)"));
    assert_at(&session, "B", (6.0, 8.0));
    assert_at(&session, "A", (3.0, 4.0));
    run(&mut session, "constrain fix A; adjust (6 8) (3 20) point");
    assert_at(&session, "B", (3.0, 9.0));
    refuse(&mut session, "adjust (3 4) (0 0) point", "A is fixed; free it with `constraint off 2`");
    assert!(run(&mut session, "move B (9 0 1)").warnings[0].contains("constraint 1 rests"));
    refuse(&mut session, "constrain horizontal A B", "one plane");
    run(&mut session, "move B (0 0 -1)");
    assert_near(ask(&mut session, "distance A B"), 5.0);
}

#[test]
fn horizontal_means_what_it_looks_like_after_a_turn() {
    let mut session = session_after("line (0 0) (10 0) as L; constrain fix L.p1; turn L z 30; constrain horizontal L");
    assert_near(at(&session, "L.p1").y, -2.5);
    assert_near(at(&session, "L.p2").y, -2.5);
    run(&mut session, "sketchplane front; point (0 0) as A; point (3 1) as B; constrain horizontal A B");
    assert_at(&session, "B", (3.0, 0.5));
}

#[test]
fn constraints_follow_a_new_name_and_go_with_their_elements() {
    let mut session =
        session_after(&format!("{ROD}; rename B as \"far end\"; line (0 9) (8 9) as L; constrain length L = 8"));
    assert_eq!(texts(&mut session), ["distance A \"far end\" = 5", "length L = 8"]);
    assert!(run(&mut session, "delete A").warnings[0].contains("constraint 1 is gone"));
    run(
        &mut session,
        "polyline (20 0) (30 0) (30 9) close as T; constrain length T.s1 = 10; constrain horizontal T.s1",
    );
    assert!(run(&mut session, "piece split T.s1").warnings[0].contains("constraint 3 is gone"));
    assert_eq!(texts(&mut session), ["length L = 8", "horizontal T.s1"]);
}

#[test]
fn a_locked_layer_counts_as_fixed() {
    let mut session =
        session_after("point (0 0) as A; layer new top; layer use top; point (3 4) as B; layer lock base");
    run(&mut session, "constrain distance A B = 10");
    assert_at(&session, "B", (6.0, 8.0));
    refuse(&mut session, "constrain x A = 1", "the locked layer of A");
}

#[test]
fn a_live_surface_follows() {
    let mut session = session_after("circle (0 0) 1 as C; extrude C 2 as tube; constrain radius C = 3");
    let area = run(&mut session, "measure tube").fields["area"].as_f64().unwrap();
    assert!((area / (12.0 * std::f64::consts::PI) - 1.0).abs() < 1e-2, "{area}");
}

#[test]
fn a_stroke_is_attached_where_it_ends_and_crosses() {
    let mut session =
        session_after("rectangle (0 0) (10 10) as R; line (5 -9) (5 19) as M; line (0.1 0.1) (11 6) as L");
    assert_eq!(run(&mut session, "attach L").fields["constraints"], json!([1, 2, 3, 4]));
    assert_eq!(texts(&mut session), ["coincident L.p1 R.p1", "on L.p2 R.s2", "on crossing L.s1", "on crossing M.s1"]);
    assert_eq!(run(&mut session, "attach L").fields["constraints"], json!([]));
    run(&mut session, "constrain fix R M; pull L.p2 (14 8)");
    assert_near(curve(&session, "L").end().x, 10.0);
    assert_at(&session, "crossing", (5.0, 4.0));
}

#[test]
fn everything_survives_saving() {
    let folder = tempfile::tempdir().unwrap();
    let path = path_text(&folder.path().join("a.stitch"));
    let mut session = session_after(&format!(
        "{ROD}; define gap = 2.5; define apart a b w = distance a b >= w * -(1 - gap) and y a <= y b; constrain apart A B gap
         constrain fix B +- 0.1; constraint off 1; rectangle (0 0) (4 2) as R; piece lock R.p2
         grade sizes 36 38 40; grade point R.p3 by (1 0); grade point R.p3 by (3 1) for 40; save {path}"
    ));
    let mut opened = session_after(&format!("open {path}"));
    assert_eq!(opened.document().constraints(), session.document().constraints());
    assert_eq!(run(&mut opened, "constraints").message, run(&mut session, "constraints").message);
    assert_eq!(texts(&mut opened)[2], "fix B (3 4) +- 0.1");
}

#[test]
fn a_menu_offers_what_fits_and_all_of_it_can_be_stated() {
    let scene =
        "line (0 0) (8 1) as L; line (1 5) (7 9) as M; circle (20 5) 3 as O; point (4 3) as P; point (9 6) as Q";
    let mut session = session_after(&format!("{scene}; define beside p l = distance p l = 2"));
    for (chosen, expected) in [
        ("P", "fix x y"),
        ("P Q", "fix coincident horizontal vertical distance direction beside"),
        ("L", "fix horizontal vertical length direction"),
        ("L M", "fix parallel perpendicular equal mirrored distance angle beside"),
        ("L P", "fix on midpoint distance beside"),
        ("O", "fix length radius area"),
        ("O L", "fix tangent"),
        ("L P Q", "fix symmetric"),
        ("P Q L.p1", "fix length angle area"),
    ] {
        let document = session.document();
        let find =
            |name: &str| document.find_element(&tracestitch_model::constraints::ElementName(name.into())).unwrap();
        let offers = document.offers(&Vec::from_iter(chosen.split(' ').map(find)));
        assert_eq!(Vec::from_iter(offers.iter().map(|offer| offer.name.as_str())).join(" "), expected);
        for offer in offers {
            let value = offer.value.map(|value| format!(" = {}", 0.9 * value)).unwrap_or_default();
            run(&mut session, &format!("constrain {}{value}; undo", offer.text));
        }
    }
}

#[test]
fn a_coordinate_is_read_where_a_moved_point_is() {
    let mut session = session_after("point (1 2) as P; move P (10 0 0)");
    assert_near(ask(&mut session, "x P"), 11.0);
}
