//! The real program under a full disk, a read-only folder and `kill -9`.
#![cfg(target_os = "linux")]

mod desktop;

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Command, Output};

use desktop::{Desktop, Paint};
use tracestitch_model::journal::Abandoned;

const RECOVER_BUTTON: desktop::Point = [730.0, 200.0];
const WRITES: [(&str, &str); 8] = [
    ("a.stitch", "save \"a.stitch\""),
    ("a.trace", "export history \"a.trace\""),
    ("a.off", "export \"a.off\" a"),
    ("a.obj", "export \"a.obj\" a"),
    ("a.stl", "export \"a.stl\" a"),
    ("a.ply", "export \"a.ply\" a"),
    ("a.3mf", "export \"a.3mf\" a"),
    ("a.glb", "export \"a.glb\" a"),
];

/// Has a shell start the program, after `limits`, on a script that writes over a file. That file must stay as it was.
fn write_over(folder: &Path, (file, line): (&str, &str), limits: &str) -> Output {
    let script = format!("sphere segments 40 as a\n{}{line}", "turn a z 0.123456789\n".repeat(200));
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("echo \"$1\" | ({limits} \"$0\" run -)"), env!("CARGO_BIN_EXE_tracestitch"), &script]);
    let output = shell.current_dir(folder).output().unwrap();
    assert_eq!(fs::read_to_string(folder.join(file)).unwrap(), "old", "{line}");
    output
}

fn with_old_file(file: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(file), "old").unwrap();
    folder
}

#[track_caller]
fn assert_refused(output: &Output, folder: &Path, words: &str) {
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(1) && errors.contains(words), "{errors}");
    assert_eq!(folder.read_dir().unwrap().count(), 1, "a temporary file is left");
}

/// A limit on the size of files fails a write part of the way, as a full disk does. Unless its signal is ignored, it
/// kills the program there.
#[test]
fn a_full_disk_or_a_kill_in_mid_write_leaves_the_old_file() {
    const FILE_TOO_LARGE: i32 = 25;
    for (write, blocks) in WRITES.into_iter().flat_map(|write| [(write, 0), (write, 3)]) {
        let (folder, limit) = (with_old_file(write.0), format!("ulimit -c 0; ulimit -f {blocks};"));
        let output = write_over(folder.path(), write, &format!("trap '' XFSZ; {limit}"));
        assert_refused(&output, folder.path(), &format!("{}: cannot be written: file too large", write.0));
        let status = write_over(folder.path(), write, &limit).status;
        assert!(status.code() == Some(128 + FILE_TOO_LARGE) || status.signal() == Some(FILE_TOO_LARGE), "{status}");
    }
}

#[test]
fn a_read_only_folder_leaves_the_old_file() {
    for write in WRITES {
        let folder = with_old_file(write.0);
        fs::set_permissions(&folder, PermissionsExt::from_mode(0o555)).unwrap();
        // Permissions bind root only once it has given up its privilege.
        let is_root = folder.path().metadata().unwrap().uid() == 0;
        let unprivileged = if is_root { "setpriv --bounding-set -dac_override --inh-caps -dac_override" } else { "" };
        let output = write_over(folder.path(), write, unprivileged);
        fs::set_permissions(&folder, PermissionsExt::from_mode(0o755)).unwrap();
        assert_refused(&output, folder.path(), &format!("{}: cannot be written: permission denied", write.0));
    }
}

#[test]
fn a_killed_window_offers_its_work_back_without_the_imported_file() {
    let folder = tempfile::tempdir().unwrap();
    let [mesh, state, kept] = ["sheet.off", "home/tracestitch", "kept.off"].map(|name| folder.path().join(name));
    fs::write(&mesh, "OFF\n4 1 0\n0 0 0\n9 0 0\n9 9 0\n0 9 0\n4 0 1 2 3\n").unwrap();
    let script = "import \"sheet.off\" as sheet\nguide sheet\nview top\ntrace (1 2) (7 2) (7 6) (1 6) close\n";
    fs::write(folder.path().join("work.trace"), script).unwrap();
    let killed = Desktop::open(folder.path(), &[&"work.trace"]);
    killed.wait_to_see("the selection", |picture| picture.count(Paint::Selection) > 20_000);
    assert!(Abandoned::all(&state).is_empty());
    drop(killed);
    fs::remove_file(mesh).unwrap();

    let mut desktop = Desktop::open(folder.path(), &[]);
    desktop.click(RECOVER_BUTTON);
    desktop.wait_for("the old journal to go", |_| Abandoned::all(&state).is_empty());
    desktop.wait_to_see("the selection", |picture| picture.count(Paint::Selection) > 20_000);
    desktop.keys("ctrl+j");
    for line in ["keep as kept", "export \"kept.off\" kept", "save \"work.stitch\""] {
        desktop.enter(line);
    }
    desktop.wait_for("the saved document", |desktop| desktop.title() == "work - tracestitch");
    assert!((tracestitch_model::info(&kept).unwrap().fields["area"].as_f64().unwrap() - 24.0).abs() < 1e-12);
    desktop.keys("Escape ctrl+q");
    assert!(desktop.wait_for_exit().success());
    assert_eq!(state.join("journals").read_dir().unwrap().count(), 0);
}
