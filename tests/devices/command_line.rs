//! `tracestitch devices`.

use std::io::Write;
use std::os::unix::net::UnixListener;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::bytes::event;

/// With no display, and with settings and services of its own.
fn devices(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tracestitch"));
    command.arg("devices").current_dir(folder).env_remove("DISPLAY").env("SPNAV_SOCKET", folder.join("spnav.sock"));
    command.env("XDG_CONFIG_HOME", folder).env("XDG_RUNTIME_DIR", folder).env("SPEECHD_CMD", "/bin/false");
    command.env("PULSE_SERVER", format!("unix:{}/pulse", folder.display()));
    command
}

#[test]
fn the_list_names_the_daemon_and_the_line_of_a_broken_setting() {
    let folder = tempfile::tempdir().unwrap();
    let _daemon = UnixListener::bind(folder.path().join("spnav.sock")).unwrap();
    std::fs::create_dir(folder.path().join("tracestitch")).unwrap();
    std::fs::write(folder.path().join("tracestitch/settings.toml"), "[keys]\nspeed = 2\n[spacemose]\n").unwrap();
    let output = devices(folder.path()).output().unwrap();
    let said = String::from_utf8(output.stdout).unwrap();
    assert!(output.status.success());
    for part in ["Pens\n", "3D mice\n  spacenavd at ", "Gamepads\n", "settings.toml:3: `spacemose`", "Microphones\n"] {
        assert!(said.contains(part), "{part} in {said}");
    }
}

#[test]
fn what_is_recorded_until_the_recorder_is_killed_replays() {
    let folder = tempfile::tempdir().unwrap();
    let (daemon, file) = (UnixListener::bind(folder.path().join("spnav.sock")).unwrap(), folder.path().join("bug.hid"));
    let mut recorder = devices(folder.path()).arg("--record").arg(&file).stderr(Stdio::null()).spawn().unwrap();
    // The first caller only asks whether the daemon runs.
    let mut stream = daemon.incoming().nth(1).unwrap().unwrap();
    stream.write_all(&[event(&[0, 175, 0, -350]), event(&[1, 5])].concat()).unwrap();
    let start = Instant::now();
    while !std::fs::read_to_string(&file).unwrap().contains(" 1 5 ") && start.elapsed() < Duration::from_secs(60) {
        std::thread::sleep(Duration::from_millis(20));
    }
    recorder.kill().unwrap();
    recorder.wait().unwrap();

    let again = devices(folder.path()).arg("--record").arg(&file).output().unwrap();
    assert_eq!(again.status.code(), Some(1), "a recording is never overwritten");
    let replay = devices(folder.path()).arg("--replay").arg(&file).output().unwrap().stdout;
    let lines: Vec<Value> = serde_json::Deserializer::from_slice(&replay).into_iter().map(Result::unwrap).collect();
    assert_eq!((&lines[0]["slide"], &lines[1]["button"]), (&json!([0.5, 0.0, 1.0]), &json!("fit")));
}

#[test]
fn a_file_that_is_no_recording_is_refused_with_its_line() {
    let folder = tempfile::tempdir().unwrap();
    for (text, told) in [("N: pen\nDear sir\n", "notes.txt:2: expected"), ("", "no report of a pen")] {
        std::fs::write(folder.path().join("notes.txt"), text).unwrap();
        let output = devices(folder.path()).args(["--replay", "notes.txt"]).output().unwrap();
        assert!(output.status.code() == Some(1) && String::from_utf8_lossy(&output.stderr).contains(told), "{text}");
    }
}
