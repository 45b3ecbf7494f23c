//! Sketching, through the command language.

#[path = "../common/mod.rs"]
mod common;

mod doodles;
#[allow(dead_code, reason = "a helper of other tests, of which this uses a part")]
#[path = "../../../sketch/tests/sketching/people.rs"]
mod people;

use std::collections::BTreeMap;

use common::{refuse, rounds, run};
use doodles::hand::{Hand, line, polyline, scribble, steady};
use doodles::{command, doodle};
use tracestitch_curve::{Curve, Drawing, NodeId, Point};
use tracestitch_model::constraints::Constraints;
use tracestitch_model::{ObjectId, Outcome, Session};
use tracestitch_sketch::Candidate;

#[track_caller]
fn draw(session: &mut Session, curve: Curve) -> Outcome {
    run(session, &command(steady(&curve)))
}

fn content(session: &Session) -> (Vec<Drawing>, Constraints) {
    let document = session.document();
    (document.drawings().map(|(_, drawing)| Drawing::clone(drawing)).collect(), document.constraints().clone())
}

fn newest(session: &Session) -> Curve {
    session.document().drawings().next_back().unwrap().1.curves().last().unwrap().clone()
}

fn nodes(session: &Session) -> BTreeMap<(ObjectId, NodeId), Point> {
    let drawings = session.document().drawings();
    drawings.flat_map(|(object, drawing)| drawing.nodes().map(|node| ((object.id, node.id), node.point))).collect()
}

/// Runs a stroke or a choice, after which the `earlier` nodes must be where they were and every relation must hold.
fn run_exactly(
    session: &mut Session,
    line: &str,
    earlier: &BTreeMap<(ObjectId, NodeId), Point>,
) -> Result<u64, String> {
    let outcome = session.run_line(line).map_err(|error| error.message)?;
    let (now, paper) = (nodes(session), session.document().paper());
    if earlier.iter().any(|(node, point)| now.get(node).is_some_and(|now| now.distance(*point) > 1e-10)) {
        return Err(format!("an earlier stroke moved: {}", outcome.message));
    }
    for entry in session.document().constraints().iter() {
        let miss = paper.read(&entry.constraint)?.correction;
        if miss.is_nan() || miss.abs() > 1e-9 {
            return Err(format!("`{}` misses by {miss:e}", session.document().constraint_text(&entry.constraint)));
        }
    }
    Ok(outcome.fields["candidates"].as_u64().unwrap())
}

/// Four strokes that miss their corners, each drawn in its own direction.
fn frame() -> Session {
    let mut session = Session::default();
    draw(&mut session, line((0.0, 1.0), (100.0, -1.0)));
    draw(&mut session, line((101.0, 60.0), (99.0, 2.0)));
    draw(&mut session, line((2.0, -1.0), (-1.0, 61.0)));
    draw(&mut session, line((1.0, 62.0), (98.0, 59.0)));
    session
}

#[test]
fn the_result_names_kind_corners_and_candidates() {
    let corners = [(0.0, 0.0), (100.0, 3.0), (98.0, 60.0), (-2.0, 58.0)];
    for (closed, kind, count) in [(true, "polygon", 4), (false, "polyline", 2)] {
        let fields = draw(&mut Session::default(), polyline(&corners, closed)).fields;
        assert_eq!((fields["kind"].as_str(), fields["corners"].as_u64()), (Some(kind), Some(count)));
        assert!((2..=6).contains(&fields["candidates"].as_u64().unwrap()));
    }
}

#[test]
fn strokes_that_meet_make_a_profile() {
    let mut session = frame();
    let (outline, measured) = (newest(&session), run(&mut session, "measure sketch").fields);
    assert_eq!((&measured["closed"], outline.segments().len()), (&true.into(), 4));
    assert!((measured["area"].as_f64().unwrap() - outline.bounds().area()).abs() < 1e-9);
    run(&mut session, "extrude sketch 10 as wall");
    let area = run(&mut session, "measure wall").fields["area"].as_f64().unwrap();
    assert!(area >= 10.0 * outline.length() - 1e-9);
}

#[test]
fn a_stroke_is_one_step_whichever_candidate_is_chosen() {
    let mut session = frame();
    let before = content(&session);
    draw(&mut session, line((200.0, 200.0), (340.0, 210.0)));
    let best = content(&session);
    run(&mut session, "choose 2");
    let second = content(&session);
    assert!(second.0 != best.0);
    run(&mut session, "undo");
    assert!(content(&session) == before);
    run(&mut session, "redo");
    assert!(content(&session) == second);
    run(&mut session, "choose 1");
    assert!(content(&session) == best);

    let mut replayed = Session::default();
    session.history().iter().for_each(|line| _ = run(&mut replayed, line));
    assert!(content(&replayed) == best);
}

#[test]
fn relations_are_saved_and_go_on_holding() {
    let (mut session, mut opened, folder) = (frame(), Session::default(), tempfile::tempdir().unwrap());
    let path = folder.path().join("frame.stitch");
    run(&mut session, &format!("save {path:?}"));
    run(&mut opened, &format!("open {path:?}"));
    assert!(content(&opened) == content(&session));
    let corner = opened.document().constraints().iter().next().unwrap().constraint.says.elements()[0];
    let side = opened.document().element_name(corner);
    run(&mut opened, &format!("constrain length {side} = 150"));
    let outline = newest(&opened);
    assert!((outline.bounds().width() - 150.0).abs() < 1e-9);
    assert!((outline.area().abs() - outline.bounds().area()).abs() < 1e-7, "it is still a rectangle");
}

#[test]
fn a_reference_replaces_the_last_stroke() {
    let mut session = Session::default();
    draw(&mut session, line((0.0, 0.0), (60.0, 80.0)));
    run(&mut session, "sketch (100 0 0) (170 78 500) freehand");
    draw(&mut session, line((300.0, 300.0), (361.0, 379.0)));
    assert!((newest(&session).length() - 100.0).abs() < 1e-9);
    run(&mut session, "reference (136 38)");
    assert!((newest(&session).length() - 70f64.hypot(78.0)).abs() < 1e-9);
    assert_eq!(content(&session).0[0].curves().len(), 3);
}

#[test]
fn a_scribble_trims_and_what_is_left_keeps_its_relations() {
    let mut session = Session::default();
    draw(&mut session, line((0.0, 1.0), (100.0, -1.0)));
    draw(&mut session, line((70.0, -45.0), (71.0, 30.0)));
    let (before, crossing) = (content(&session), newest(&session).start().x);
    let outcome = run(&mut session, &command(scribble((86.0, 0.0), (0.0, 14.0), (14.0, 0.0))));
    assert_eq!(outcome.fields["kind"], "erase");
    let after = content(&session);
    assert!((before.0[0].length() - after.0[0].length() - (before.0[0].bounds().unwrap().x1 - crossing)).abs() < 1e-9);
    assert_eq!(after.1.iter().count(), 2, "horizontal and vertical");
    run(&mut session, "undo");
    assert!(content(&session) == before);
}

#[test]
fn freehand_strokes_are_left_as_drawn() {
    let mut session = frame();
    let relations = content(&session).1;
    run(&mut session, "sketch (2 2 0) (90 5 400) freehand");
    let kept = newest(&session);
    assert!(kept.start().distance(Point::new(2.0, 2.0)) + kept.end().distance(Point::new(90.0, 5.0)) < 1e-9);
    assert!(content(&session).1 == relations);
}

#[test]
fn what_cannot_be_done_is_refused() {
    let mut session = frame();
    refuse(&mut session, "sketch (1 1 0) (1 1 10)", "2 different points");
    refuse(&mut session, "sketch (1 1 0 4) (2 1 10 4)", "(0 0 0)");
    refuse(&mut session, "sketch (0 0 0) (1e40 0 10)", "at most");
    refuse(&mut session, "sketch (0 0 0) (9 0 10) reach -1", "negative");
    draw(&mut session, line((200.0, 200.0), (340.0, 210.0)));
    refuse(&mut session, "choose 0", "choose from 1");
    refuse(&mut session, "choose 7", "choose from 1");
    run(&mut session, "circle (0 0) 5");
    refuse(&mut session, "choose 1", "not a stroke");
    refuse(&mut session, "reference (0 0)", "not a stroke");
}

#[test]
fn every_candidate_is_exact_and_leaves_earlier_strokes_alone() {
    let play = |seed: u64| {
        let (mut session, mut hand, mut states) = (Session::default(), Hand::new(seed), Vec::new());
        for stroke in 0..20 {
            states.push(content(&session));
            let (earlier, blame) = (nodes(&session), |fault| format!("seed {seed}, stroke {stroke}: {fault}"));
            let count = run_exactly(&mut session, &doodle(&mut hand, 3), &earlier).map_err(blame)?;
            if count > 1 && hand.0.u8(..3) == 0 {
                run_exactly(&mut session, &format!("choose {}", hand.0.u64(2..=count)), &earlier).map_err(blame)?;
            }
        }
        for state in states.into_iter().rev() {
            run(&mut session, "undo");
            assert!(content(&session) == state, "seed {seed}");
        }
        Ok(())
    };
    let faults: Vec<String> = (0..rounds(10)).map(play).filter_map(Result::err).collect();
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_line_stays_isometric_when_joining_turns_it_round() {
    let mut session = Session::default();
    draw(&mut session, line((0.0, 0.0), (87.0, 49.0)));
    draw(&mut session, line((0.0, 160.0), (122.0, 228.0)));
    let [low, high] = [0, 1].map(|curve| content(&session).0[0].curves()[curve].start());
    draw(&mut session, Curve::line(low, high));
    let document = session.document();
    let texts = document.constraints().iter().map(|entry| document.constraint_text(&entry.constraint));
    assert_eq!((texts.filter(|text| text.starts_with("direction")).count(), newest(&session).segments().len()), (2, 3));
}

/// One on top of another, as a script would try them.
#[test]
#[ignore = "needs the shared data"]
fn real_strokes_are_exact_in_a_heap() {
    let (mut session, strokes) = (Session::default(), people::strokes());
    let mut right = 0;
    for drawn in strokes.iter().step_by(3) {
        let earlier = nodes(&session);
        run_exactly(&mut session, &command(drawn.samples.clone()), &earlier).expect(&drawn.source);
        let Candidate::Draw(shape) = &session.document().offer().unwrap().candidates[0] else { continue };
        right += usize::from(drawn.is(&shape.figure));
    }
    assert!(100 * right >= 95 * strokes.len().div_ceil(3), "{right}");
}
