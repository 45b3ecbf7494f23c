//! Undo, redo and the history as a script.

use tracestitch_model::{Command, Session};

use crate::work::{Work, likeness};
use crate::{content, measured, names, refuse, rounds, run, session_after, session_of_script, within};

fn commands(script: &str) -> Vec<Command> {
    script.lines().map(|line| line.parse().unwrap()).collect()
}

#[test]
fn undo_has_no_limit() {
    let mut session = session_after("block as a");
    let start = content(&session);
    run(&mut session, &"turn a (1 2 3) 0.1\n".repeat(5000));
    let end = content(&session);
    run(&mut session, &"undo\n".repeat(5000));
    assert!(content(&session) == start);
    run(&mut session, "undo");
    refuse(&mut session, "undo", "nothing to undo");
    run(&mut session, &"redo\n".repeat(5001));
    assert!(content(&session) == end);
    refuse(&mut session, "redo", "nothing to redo");
}

/// The session is compared with a plain list of copies of the document.
#[test]
fn any_mix_of_edits_undo_and_redo_returns_to_the_same_bits() {
    #[rustfmt::skip]
    const EDITS: [&str; 14] = [
        "block as A", "torus segments 6 as A", "copy A as B", "delete A", "delete A B", "rename A as B", "guide A B",
        "unguide A", "hide A", "show A", "move A (0.1 0 0)", "turn A y 10", "reflect A (1 1 0)", "scale A 1.1",
    ];
    let mut random = fastrand::Rng::with_seed(1);
    let (mut session, mut copies, mut at) = (Session::default(), vec![Vec::new()], 0);
    for _ in 0..4000 {
        let [a, b] = [(); 2].map(|()| random.char('a'..='d').to_string());
        let line = match random.u8(..100) {
            0 => "new".into(),
            1..25 => "undo".into(),
            25..45 => "redo".into(),
            _ => EDITS[random.usize(..EDITS.len())].replace('A', &a).replace('B', &b),
        };
        match (session.run_line(&line), line.as_str()) {
            (Err(_), "undo") => assert_eq!(at, 0),
            (Err(_), "redo") => assert_eq!(at + 1, copies.len()),
            (Err(_), _) => {}
            (Ok(_), "undo") => at -= 1,
            (Ok(_), "redo") => at += 1,
            (Ok(_), _) => {
                at += 1;
                copies.truncate(at);
                copies.push(content(&session));
            }
        }
        assert!(content(&session) == copies[at], "{line}");
    }
    assert!(content(&session_after(&session.history().join("\n"))) == content(&session));
}

#[test]
fn looking_and_writing_are_no_steps() {
    let folder = tempfile::tempdir().unwrap();
    let (mesh, document) = (within(&folder, "a.off"), within(&folder, "a.stitch"));
    let looks = format!("view front\nmeasure a\nlist\nhelp\nexport {mesh} a\nsave {document}");
    let mut session = session_after(&format!("block as a\nblock as b\n{looks}\nundo"));
    assert_eq!(names(&session), ["a"]);
    run(&mut session, &format!("{looks}\nredo"));
    assert_eq!(names(&session), ["a", "b"]);
}

/// A script's author can count steps without knowing what each command found to do.
#[test]
fn an_edit_that_changes_nothing_is_a_step_but_no_unsaved_work() {
    let folder = tempfile::tempdir().unwrap();
    let mut session = session_after(&format!("block as a\nguide a\nsave {}", within(&folder, "a.stitch")));
    let saved = content(&session);
    for line in ["move a (0 0 0)", "guide a", "show a"] {
        run(&mut session, line);
        assert!(!session.has_unsaved_changes());
        run(&mut session, "undo");
        assert!(content(&session) == saved && !session.has_unsaved_changes(), "{line}");
    }
}

#[test]
fn several_commands_can_be_one_step_and_fail_as_one() {
    let mut session = session_after("block (1 1 1) as a\nblock as b\nundo");
    let before = content(&session);
    session.run_as_one(&commands("scale a 2\nview front\ncopy a as a")).unwrap_err();
    session.run_as_one(&commands("scale a 2\nundo")).unwrap_err();
    assert!(content(&session) == before && session.next_redo() == Some("block"));
    assert_eq!(session.document().view(), Session::default().document().view());

    session.run_as_one(&commands("view front\nscale a 2\ncopy a as c\nscale c 2")).unwrap();
    assert_eq!(run(&mut session, "undo").message, "Undid scale.");
    assert!(content(&session) == before);
    run(&mut session, "redo");
    assert_eq!(measured(&mut session, "c", "volume"), 64.0);
    run(&mut session, "undo");
    assert!(content(&session_after(&session.history().join("\n"))) == before);
}

#[test]
fn an_eraser_s_leg_that_lies_in_its_own_hole_does_not_cost_the_stroke() {
    let mut session = session_after("plane 60 60 as sheet\nguide sheet");
    session.run_as_one(&commands("move sheet (1 0 0)\nbrush 3 (90 0) (91 0) erase")).unwrap_err();
    let legs = "rub 3 (-9 0 0) (9 0 0)\nmove sheet (0.1 0 0)\nrub 3 (2 0 0) (5 0 0)";
    assert_eq!(session.run_as_one(&commands(legs)).unwrap().len(), 3);
    let erased = 3600.0 - measured(&mut session, "sheet", "area");
    assert!((erased / (9.0 * std::f64::consts::PI + 108.0) - 1.0).abs() < 0.005, "{erased}");
    assert!(content(&session_after(&session.history().join("\n"))) == content(&session));
}

#[test]
fn unsaved_work_is_known_through_undo_open_and_new() {
    let folder = tempfile::tempdir().unwrap();
    let (file, mut session) = (within(&folder, "a.stitch"), Session::default());
    refuse(&mut session, "save", "no file yet");
    for (line, unsaved, has_file) in [
        ("view iso", false, false),
        ("block as a", true, false),
        (&format!("save {file}"), false, true),
        ("undo", true, true),
        ("redo", false, true),
        ("undo\nsphere as a", true, true),
        ("new", false, false),
        ("undo", true, true),
        (&format!("open {file}"), false, true),
        ("delete a", true, true),
        ("save", false, true),
        ("new", false, false),
        ("undo", false, true),
    ] {
        run(&mut session, line);
        assert_eq!((session.has_unsaved_changes(), session.path().is_some()), (unsaved, has_file), "{line}");
    }
}

#[test]
fn the_exported_history_makes_the_document_again_in_another_folder() {
    for seed in 0..rounds(40) {
        let folder = tempfile::tempdir().unwrap();
        let [here, there] = ["here", "there"].map(|name| folder.path().join(name));
        std::fs::create_dir(&here).unwrap();
        let mut work = Work::new(seed, &here);
        (0..seed % 40 * 2).for_each(|_| work.step());
        let (before, steps) = (content(&work.session), (work.session.next_undo(), work.session.next_redo()));
        assert!(run(&mut work.session, &format!("export history {}", within(&here, "a.trace"))).warnings.is_empty());
        assert!(content(&work.session) == before && (work.session.next_undo(), work.session.next_redo()) == steps);
        std::fs::rename(&here, &there).unwrap();
        let again = session_of_script(&there.join("a.trace"));
        assert_eq!(likeness(&again), likeness(&work.session), "{}", work.session.history().join("\n"));
    }
}

#[test]
fn the_exported_history_has_only_the_steps_in_force_and_tells_of_lost_files() {
    let folder = tempfile::tempdir().unwrap();
    let (mesh, export) = (within(&folder, "a.off"), format!("export history {}", within(&folder, "a.trace")));
    let mut session = session_after(&format!(
        "block as a\nexport {mesh} a\nnew\nimport {mesh} as b\nview iso\nmeasure b\nhide b\nundo\nview front\nguide b"
    ));
    assert!(run(&mut session, &export).warnings.is_empty());
    let text = std::fs::read_to_string(folder.path().join("a.trace")).unwrap();
    assert_eq!(Vec::from_iter(text.lines().skip(1)), ["import \"a.off\" as b", "view front", "guide b"]);
    assert!(run(&mut session, &format!("export {mesh} b\n{export}")).warnings[0].contains("no longer as it was"));
    refuse(&mut session, &format!("export history {mesh}"), "ends in .trace");
}
