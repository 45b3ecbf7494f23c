//! Selecting, keeping, erasing and splitting, and the undoing of each.

use crate::common::assert_near;
use crate::work::Work;

const STRIPES: &str = "plane 40 40 segments 3 as p; guide p; trace (-10 -30) (-10 30); trace (5 -30) (5 30)";

#[test]
fn picks_add_up_until_the_selection_is_kept() {
    let mut work = Work::new(STRIPES);
    assert_near(work.selects("pick (-15 0); pick (15 0)"), 1000.0, 1e-12);
    assert_near(work.selects("pick (-15 0) subtract"), 600.0, 1e-12);
    assert_near(work.selects("keep as a; pick (-15 0)"), 400.0, 1e-12);
    assert_near(work.selects("keep as b; pick (0 0) add"), 1000.0, 1e-12);
    assert_near(work.selects("invert"), 600.0, 1e-12);
    work.run("deselect");
    work.refuse("keep as c", "nothing is selected");
    work.refuse("erase", "nothing is selected");
    work.refuse("pick (90 0)", "no guide under");
}

#[test]
fn a_pick_after_a_loop_chooses_anew() {
    let mut work = Work::new("plane 40 40 as p; guide p; trace (0 0) (10 0) (10 10) (0 10) close");
    assert_near(work.selects("pick (-5 -5)"), 1500.0, 1e-12);
}

#[test]
fn erasing_and_splitting_take_the_region_from_its_object() {
    let mut work = Work::new(STRIPES);
    work.run("pick (0 0); erase");
    assert_near(work.area("p"), 1000.0, 1e-12);
    assert_eq!(work.components("p"), 2);
    work.run("pick (-15 0); split as left");
    assert_near(work.area("p"), 600.0, 1e-12);
    assert_near(work.area("left"), 400.0, 1e-12);
}

#[test]
fn a_kept_patch_stays_where_it_was_traced() {
    let mut work = Work::new("plane 40 40 as p; turn p x 90; scale p (2 1 1); move p (0 7 0); guide p; view front");
    work.run("trace (30 0) (35 0) (35 5) (30 5) close; keep as patch");
    let bounds = work.placed("patch").bounds;
    assert!(bounds.min.abs_diff_eq([30.0, 7.0, 0.0].into(), 1e-12), "{bounds:?}");
    assert!(bounds.max.abs_diff_eq([35.0, 7.0, 5.0].into(), 1e-12), "{bounds:?}");
}

#[test]
fn undo_and_redo_restore_every_bit() {
    let mut work = Work::new("torus segments 24 as t; sphere 6 at (9 0 0) segments 20 as s; guide t s");
    let steps = ["trace (5 -9) (14 -2) (6 9) close", "brush 1 (-10 0) (0 10)", "keep as k", "pick (-7 -7)", "erase"];
    let mut states = vec![work.meshes()];
    for step in steps {
        work.run(step);
        states.push(work.meshes());
    }
    for state in states.iter().rev().skip(1) {
        work.run("undo");
        assert!(work.meshes() == *state);
    }
    for state in &states[1..] {
        work.run("redo");
        assert!(work.meshes() == *state);
    }
}

#[test]
fn a_small_edit_and_its_undoing_renew_few_chunks() {
    let mut work = Work::new("sphere 10 segments 500 as s; guide s");
    let revisions = |work: &Work| work.placed("s").surface.chunks().map(|chunk| chunk.revision).collect::<Vec<_>>();
    for step in ["trace (5 5) (5.5 5) (5.5 5.5) close", "undo"] {
        let before = revisions(&work);
        work.run(step);
        let renewed = revisions(&work).iter().zip(&before).filter(|(now, then)| now != then).count();
        assert!(before.len() > 25 && (1..=5).contains(&renewed), "{renewed} of {}", before.len());
    }
}
