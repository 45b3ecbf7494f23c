//! What import finds, and repair, units and the upward axis.

use serde_json::json;
use tracestitch_mesh::measure::validate;
use tracestitch_model::{Outcome, Progress, Session};

use crate::{assert_near, content, data, measured, refuse, run, session_after, within};

const CORNERS: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\n";
const FINDINGS: [&str; 6] =
    ["holes", "components", "cracked_edges", "flipped_edges", "non_manifold_edges", "degenerate_triangles"];

fn imported(text: &str) -> (Session, Outcome) {
    let (folder, mut session) = (tempfile::tempdir().unwrap(), Session::default());
    std::fs::write(folder.path().join("a.obj"), text).unwrap();
    let outcome = run(&mut session, &format!("import {} as a", within(&folder, "a.obj")));
    (session, outcome)
}

fn findings(outcome: &Outcome) -> [u64; 6] {
    FINDINGS.map(|field| outcome.fields[field].as_u64().unwrap())
}

#[test]
fn each_fault_of_a_tetrahedron_is_told_and_repaired() {
    for (faces, found, words) in [
        ("f 1 2 3\nf 1 2 4\nf 2 3 4\nf 3 1 4", [0, 1, 0, 3, 0, 0], "3 flipped edges"),
        ("f 1 2 3\nf 1 4 2\nf 2 4 3\nf 3 4 1", [0, 1, 0, 0, 0, 0], "point inward"),
        ("v 1e-9 0 0\nf 5 3 2\nf 1 2 4\nf 2 3 4\nf 3 1 4", [1, 1, 4, 0, 0, 0], "4 cracked edges"),
        ("v 0.5 0 0\nf 1 3 5\nf 5 3 2\nf 1 5 2\nf 1 2 4\nf 2 3 4\nf 3 1 4", [0, 1, 0, 0, 0, 1], "1 degenerate"),
        ("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 5 6 7\nf 1 2 4\nf 2 3 4\nf 3 1 4", [2, 2, 6, 0, 0, 0], "2 loose parts"),
    ] {
        let (mut session, outcome) = imported(&format!("{CORNERS}{faces}"));
        assert_eq!(findings(&outcome), found, "{faces}");
        assert!(outcome.message.contains(words) && outcome.message.contains("`repair a`"), "{outcome}");
        let before = content(&session);
        let repaired = run(&mut session, "repair a");
        assert!(findings(&repaired) == [0, 1, 0, 0, 0, 0] && repaired.fields["repairable"] == false, "{repaired}");
        validate(&content(&session)[0].1).unwrap();
        assert_near(measured(&mut session, "a", "volume"), 1.0 / 6.0, 1e-8);
        assert!(run(&mut session, "repair a").message.contains("nothing to repair"));
        run(&mut session, "undo\nundo");
        assert!(content(&session) == before);
    }
}

#[test]
fn holes_and_fins_are_told_and_left() {
    let (mut session, outcome) = imported(&format!("{CORNERS}v 0 -1 0\nf 1 2 3\nf 1 2 4\nf 1 2 5"));
    assert_eq!(findings(&outcome), [1, 1, 0, 0, 1, 0]);
    assert_eq!(outcome.fields["findings"], json!(["1 hole or open border", "1 non-manifold edge"]));
    assert_eq!(findings(&run(&mut session, "repair a")), findings(&outcome));
    refuse(&mut session, "repair a within 1", "`fill` closes holes");
    refuse(&mut imported("v 0 0 0\nv 1 0 0\nv 2 0 0\nf 1 2 3").0, "repair a", "nothing would be left");
}

#[test]
fn a_unit_and_an_upward_axis_scale_and_turn_without_mirroring() {
    for (line, highest) in [
        ("interpret a in", [25.4, 50.8, 76.2]),
        ("interpret a y-up", [1.0, 0.0, 2.0]),
        ("units cm\ninterpret a m x-up", [0.0, 200.0, 100.0]),
    ] {
        let mut session = session_after(&format!("block (1 2 3) at (0.5 1 1.5) as a\n{line}"));
        let fields = run(&mut session, "measure a").fields;
        (0..3).for_each(|axis| assert_near(fields["bounds"]["max"][axis].as_f64().unwrap(), highest[axis], 1e-15));
        assert!(fields["volume"].as_f64().unwrap() > 0.0);
    }
    refuse(&mut session_after("block as a"), "interpret a", "give the file's unit");
}

#[test]
fn an_object_of_any_name_can_be_interpreted() {
    assert_eq!(run(&mut session_after("block as boom"), "interpret boom cm").fields["name"], "boom");
}

#[test]
fn reading_shows_its_progress_and_can_be_cancelled() {
    let (folder, mut session) = (tempfile::tempdir().unwrap(), session_after("sphere segments 300 as a"));
    for (write, file, objects, read) in [
        ("export", "a.off", "a", "import"),
        ("export", "a.obj", "a", "import"),
        ("export", "a.ply", "a", "import"),
        ("export", "a.stl", "a", "import"),
        ("save", "a.stitch", "", "open"),
    ] {
        run(&mut session, &format!("{write} {} {objects}", within(&folder, file)));
        let (line, progress) = (format!("{read} {}", within(&folder, file)), Progress::default());
        assert_eq!(progress.fraction(), None);
        progress.watch(|| session_after(&line));
        assert!(progress.fraction().unwrap() > 0.8 && progress.is_finished(), "{file}");
        progress.cancel();
        progress.watch(|| refuse(&mut session_after("block"), &line, "cancelled"));
    }
}

#[test]
#[ignore = "needs the shared data"]
fn real_files_are_repaired_without_losing_surface() {
    let mut mended = Vec::new();
    for folder in ["formats", "meshes"].map(|folder| data().join(folder)) {
        for row in std::fs::read_to_string(folder.join("expected.tsv")).unwrap().lines().skip(1) {
            let (file, mut session) = (row.split('\t').next().unwrap(), Session::default());
            let found = run(&mut session, &format!("import {} as a", within(&folder, file)));
            let area = measured(&mut session, "a", "area");
            let left = run(&mut session, "repair a");
            assert_near(measured(&mut session, "a", "area"), area, 1e-9);
            assert!(left.fields["repairable"] == false || !left.warnings.is_empty(), "{file}: {left}");
            assert!(left.fields["non_manifold_edges"].as_u64() <= found.fields["non_manifold_edges"].as_u64());
            if row.contains("unwelded sides") || row.contains("not consistently oriented") || row.contains("cracks") {
                assert!(measured(&mut session, "a", "volume") > 0.0, "{file}");
                mended.push(file.to_owned());
            }
        }
    }
    assert!(mended.len() >= 5, "{mended:?}");
}
