//! Colours through tracing, stitching and files.

use tracestitch_formats::{Part, read_part, write_parts};
use tracestitch_mesh::DVec3;
use tracestitch_model::{Session, convert};

use crate::{content, run, session_after, within};

/// It is linear, so every cut through a triangle must give it back.
fn gradient(point: DVec3) -> [f32; 4] {
    (point / 20.0 + 0.5).as_vec3().extend(1.0).to_array()
}

/// One colour for each axis that a face looks along and for each side of the plane x = 0, which no face crosses.
fn patch([a, b, c]: [DVec3; 3]) -> [f32; 4] {
    let facing = (b - a).cross(c - a).normalize().abs().round();
    facing.as_vec3().extend(if a.x + b.x + c.x > 0.0 { 1.0 } else { 0.2 }).to_array()
}

fn corners(part: &Part) -> impl Iterator<Item = [DVec3; 3]> {
    part.mesh.triangles.iter().map(|corners| corners.map(|corner| part.mesh.positions[corner as usize].into()))
}

fn exported(session: &mut Session, name: &str, file: &str) -> Part {
    let folder = tempfile::tempdir().unwrap();
    run(session, &format!("export {} {name}", within(&folder, file)));
    read_part(&folder.path().join(file)).unwrap()
}

/// Imports each shape, painted, as a guide: `a`, then `b`.
fn painted(shapes: &[&str]) -> Session {
    let (folder, mut session) = (tempfile::tempdir().unwrap(), Session::default());
    for (shape, name) in shapes.iter().zip(["a", "b"]) {
        let mut part = exported(&mut session_after(&format!("{shape} as plain")), "plain", "a.off");
        part.vertex_colours = part.mesh.positions.iter().map(|&point| Some(gradient(point.into()))).collect();
        part.face_colours = corners(&part).map(patch).map(Some).collect();
        write_parts(&folder.path().join("a.off"), &[part], 1.0).unwrap();
        run(&mut session, &format!("import {} as {name}\nguide {name}", within(&folder, "a.off")));
    }
    session
}

#[track_caller]
fn assert_painted(part: &Part, slack: f32, what: &str) {
    let counts = [part.vertex_colours.len(), part.face_colours.len()];
    assert_eq!(counts, [part.mesh.positions.len(), part.mesh.triangles.len()], "{what}");
    let expected = part.mesh.positions.iter().map(|&point| gradient(point.into())).chain(corners(part).map(patch));
    for (found, expected) in part.vertex_colours.iter().chain(&part.face_colours).zip(expected) {
        let is_near = |found: [f32; 4]| found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= slack);
        assert!(found.is_some_and(is_near), "{what}: {found:?} is not {expected:?}");
    }
}

const SHEET: &str = "plane 10 10 segments 4";
const BLOCKS: [&str; 2] = ["block (6 6 6) segments 2", "block (4 5 6) at (0 2.2 1.7) segments 2"];
const LOOP: &str = "trace (-3.1 -2.2) (4.3 -1.9) (0.7 3.6) close";

#[test]
fn every_cut_and_join_keeps_the_colour_of_every_place() {
    for (shapes, script) in [
        (&[SHEET][..], format!("{LOOP}\nrename a as c")),
        (&[SHEET], format!("{LOOP}\nkeep as c")),
        (&[SHEET], format!("{LOOP}\nerase\nrename a as c")),
        (&[SHEET], format!("{LOOP}\ntrace (-4 0.3) (4 0.9)\npick (0 2) only\nkeep as c")),
        (&[SHEET], format!("{LOOP}\nsplit as b\nstitch a b as c")),
        (&[SHEET], "brush 1.3 (-3 -3) (1 2) (3 -1)\nkeep as c".into()),
        (&[SHEET], "subdivide a\nrename a as c".into()),
        (&["plane 4 8 at (-2 0 0) segments 3", "plane 4 8 at (2 0 0) segments 5"], "stitch a b as c".into()),
        (&["plane 10 10 segments 130"], format!("{LOOP}\nkeep as c")),
        (&BLOCKS, "union a b as c".into()),
        (&BLOCKS, "difference a b as c".into()),
        (&BLOCKS, "common a b as c".into()),
        (&BLOCKS, "pick (0.1 -2)\npick (0.1 2)\nkeep as c".into()),
    ] {
        let (mut session, folder) = (painted(shapes), tempfile::tempdir().unwrap());
        let before = content(&session);
        run(&mut session, &script);
        let direct = exported(&mut session, "c", "c.off");
        assert_painted(&direct, 1e-6, &script);
        assert_painted(&exported(&mut session, "c", "c.ply"), 0.51 / 255.0, &script);

        let (file, steps) = (within(&folder, "a.stitch"), script.lines().count());
        run(&mut session, &format!("save {file}\n{}", "undo\n".repeat(steps)));
        assert!(content(&session) == before, "{script}");
        for way_back in ["redo\n".repeat(steps), format!("open {file}")] {
            run(&mut session, &way_back);
            assert!(exported(&mut session, "c", "c.off") == direct, "{script}\n{way_back}");
        }
    }
}

#[test]
fn new_surface_takes_the_colours_beside_it() {
    for (shapes, script) in [
        (&[SHEET][..], "thicken a 1".into()),
        (&[SHEET], "mirror a x at 5".into()),
        (&[SHEET], format!("{LOOP}\nbump 1 sharp")),
        (&BLOCKS[..1], "brush 1 (1 1) (2 1)\nerase\nfill a".into()),
        (&[SHEET, "plane 10 10 at (0 0 3) segments 4"], "stitch a b straight as c\ndelete a\nrename c as a".into()),
    ] {
        let mut session = painted(shapes);
        run(&mut session, &script);
        let mesh = session.document().surface(session.document().find(&"a".into()).unwrap());
        let has_corners = |face| mesh.corners(face).iter().all(|&corner| mesh.vertex_colour(corner).is_some());
        assert!(mesh.faces().all(|face| mesh.face_colour(face).is_some() && has_corners(face)), "{script}");
    }
}

#[test]
fn a_format_that_drops_colours_says_so() {
    let (mut session, folder) = (painted(&[SHEET]), tempfile::tempdir().unwrap());
    for (extension, warnings) in [("off", 0), ("ply", 0), ("3mf", 0), ("glb", 0), ("obj", 1), ("stl", 1)] {
        let outcome = run(&mut session, &format!("export {} a", within(&folder, &format!("a.{extension}"))));
        let converted = convert(&folder.path().join("a.off"), &folder.path().join("b").with_extension(extension));
        assert_eq!([outcome.warnings.len(), converted.unwrap().len()], [warnings; 2], "{extension}");
    }
}
