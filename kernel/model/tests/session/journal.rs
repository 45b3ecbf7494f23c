//! What a window that ends without saving leaves to the next one.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use tracestitch_model::Session;
use tracestitch_model::journal::{Abandoned, Journal};
use tracestitch_model::language::path_text;

use crate::work::{DOCUMENT, MESH, Work, likeness};
use crate::{names, refuse, rounds, run, session_after, within};

fn recovered(work: &Abandoned) -> Session {
    let mut session = Session::default();
    let outcome = run(&mut session, &format!("recover {}", path_text(&work.file)));
    assert!(outcome.warnings.is_empty() && session.has_unsaved_changes(), "{:?}", outcome.warnings);
    session
}

/// A window that has run these commands, and is still open.
fn window(state: &Path, script: &str) -> Journal {
    let (mut session, mut journal) = (Session::default(), Journal::start(state).unwrap());
    for line in script.lines() {
        run(&mut session, line);
        journal.record(&session, session.has_unsaved_changes()).unwrap();
    }
    journal
}

#[test]
fn any_stretch_of_work_comes_back_without_its_files() {
    for seed in 0..rounds(60) {
        let [state, files] = [(); 2].map(|()| tempfile::tempdir().unwrap());
        let (mut work, mut journal) = (Work::new(seed, files.path()), Journal::start(state.path()).unwrap());
        for _ in 0..=seed % 60 {
            work.step();
            journal.record(&work.session, true).unwrap();
        }
        drop(journal);
        files.path().read_dir().unwrap().for_each(|file| std::fs::remove_file(file.unwrap().path()).unwrap());
        let session = recovered(&Abandoned::all(state.path())[0]);
        assert_eq!(likeness(&session), likeness(&work.session), "{}", work.session.history().join("\n"));
        assert_eq!(session.path(), work.session.path());
        assert_eq!(files.path().read_dir().unwrap().count(), 0, "recovery wrote a file");
    }
}

/// The test starts itself again as the process to be killed, which prints a line once each step is durable.
#[test]
fn a_kill_at_any_moment_loses_no_finished_command() {
    const STEPS: usize = 30;
    const VICTIM: &str = "TRACESTITCH_VICTIM";
    if let Ok(seed) = std::env::var(VICTIM) {
        let folder = std::env::current_dir().unwrap();
        let (mut work, mut journal) = (Work::new(seed.parse().unwrap(), &folder), Journal::start(&folder).unwrap());
        for _ in 0..STEPS {
            work.step();
            journal.record(&work.session, true).unwrap();
            writeln!(std::io::stderr(), "durable").unwrap();
        }
        return;
    }
    for seed in 0..rounds(6) {
        let (rehearsal, mut random) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(seed));
        let mut work = Work::new(seed, rehearsal.path());
        let stages = [(); STEPS].map(|()| {
            work.step();
            likeness(&work.session)
        });
        for _ in 0..10 {
            let folder = tempfile::tempdir().unwrap();
            let mut victim = Command::new(std::env::current_exe().unwrap());
            victim.args(["--exact", "journal::a_kill_at_any_moment_loses_no_finished_command"]);
            victim.env(VICTIM, seed.to_string()).current_dir(&folder).stdout(Stdio::null()).stderr(Stdio::piped());
            let mut victim = victim.spawn().unwrap();
            let lines = BufReader::new(victim.stderr.take().unwrap()).lines();
            let mut steps = lines.filter(|line| line.as_ref().unwrap() == "durable");
            let awaited = steps.by_ref().take(random.usize(1..STEPS)).count();
            std::thread::sleep(Duration::from_micros(random.u64(..4000)));
            victim.kill().and_then(|()| victim.wait()).unwrap();
            let finished = awaited + steps.count();

            std::fs::remove_file(folder.path().join(MESH)).unwrap();
            let found = likeness(&recovered(&Abandoned::all(folder.path())[0]));
            // The step that was under way may have become durable too.
            assert!(stages[finished - 1..].iter().take(2).any(|stage| *stage == found), "seed {seed}, {finished}");
            if folder.path().join(DOCUMENT).exists() {
                assert!(stages.contains(&likeness(&session_after(&format!("open {}", within(&folder, DOCUMENT))))));
            }
        }
    }
}

#[test]
fn each_window_is_offered_once_it_has_ended_and_only_if_unsaved() {
    let state = tempfile::tempdir().unwrap();
    let offered = || Vec::from_iter(Abandoned::all(state.path()).iter().map(|work| names(&recovered(work)).concat()));
    let saving = format!("block as c\nsave {}\nview front", within(&state, "c.stitch"));
    let [first, second, saved, closed] =
        ["block as a", "block as b", &saving, "block as d"].map(|script| window(state.path(), script));
    let unused = Journal::start(state.path()).unwrap();
    assert!(offered().is_empty());
    drop((first, saved, unused));
    closed.discard();
    assert_eq!(offered(), ["a"]);
    drop(second);
    let mut both = offered();
    both.sort();
    assert_eq!(both, ["a", "b"]);
    Abandoned::all(state.path()).into_iter().for_each(Abandoned::discard);
    assert_eq!(state.path().join("journals").read_dir().unwrap().count(), 0);
}

#[test]
fn a_log_that_is_cut_anywhere_gives_its_whole_lines() {
    let state = tempfile::tempdir().unwrap();
    drop(window(state.path(), "block as a\nblock as b\nblock as c"));
    let log = Abandoned::all(state.path())[0].file.with_extension("log");
    let text = std::fs::read_to_string(&log).unwrap();
    for length in text.find('\n').unwrap()..text.len() {
        // After a power cut, the rest of a file may read as zeros.
        std::fs::write(&log, [&text[..length], if length % 2 == 0 { "" } else { "\n\0\0\0" }].concat()).unwrap();
        let whole = text[..=length].matches('\n').count();
        assert_eq!(names(&recovered(&Abandoned::all(state.path())[0])), ["a", "b", "c"][..whole]);
    }
}

#[test]
fn a_journal_cannot_make_recovery_write_a_file() {
    let state = tempfile::tempdir().unwrap();
    drop(window(state.path(), "block as a\nblock as b\nblock as c"));
    let file = Abandoned::all(state.path()).remove(0).file;
    let (log, recover) = (file.with_extension("log"), format!("recover {}", path_text(&file)));
    let text = std::fs::read_to_string(&log).unwrap();
    let out = within(&state, "out");
    let start = out.trim_end_matches('"');
    for line in ["export {}.off\" a", "save {}.stitch\"", "export history {}.trace\"", "drawer remove a"] {
        let record = serde_json::json!({ "commands": [line.replace("{}", start)], "unsaved": true });
        std::fs::write(&log, format!("{text}{record}\n")).unwrap();
        let mut session = Session::default();
        assert!(run(&mut session, &recover).warnings[0].contains("it would use a file"));
        assert_eq!((names(&session).len(), state.path().read_dir().unwrap().count()), (3, 1));
    }
    refuse(&mut Session::default(), &format!("recover {}", within(&state, "a.stitch")), "needs `open`");
}
