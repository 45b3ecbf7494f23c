//! Import, export, `info` and `convert`.

use tracestitch_formats::{Format, Part, Triangles, read, read_part, write};
use tracestitch_model::language::path_text;
use tracestitch_model::{Cause, Command, Session, convert, info};

use crate::{assert_near, data, measured, names, refuse, run, session_after, within};

#[test]
fn import_and_export_keep_every_bit() {
    let folder = tempfile::tempdir().unwrap();
    let positions = vec![[-0.0, 0.1 + 0.2, 5e-324], [5_400_000.123_456_789, 1e-7, 1.0 / 3.0], [1e50, -1e-300, 7.0]];
    write(&folder.path().join("in.off"), &Triangles { positions, triangles: vec![[2, 0, 1]] }).unwrap();
    let [from, document, to] = ["in.off", "a.stitch", "out.off"].map(|name| within(&folder, name));
    session_after(&format!("import {from} as a\nsave {document}\nnew\nopen {document}\nexport {to} a"));
    let [before, after] = ["in.off", "out.off"].map(|name| std::fs::read_to_string(folder.path().join(name)).unwrap());
    assert_eq!(before, after);
}

#[test]
#[ignore = "needs the shared data"]
fn real_off_files_keep_every_bit_of_their_surface_and_colours() {
    let (scratch, mut coloured) = (tempfile::tempdir().unwrap(), 0);
    let facets = |part: Part| {
        let corner = |at: u32| {
            let bits = part.mesh.positions[at as usize].map(f64::to_bits);
            (bits, part.vertex_colours.get(at as usize).copied())
        };
        (Vec::from_iter(part.mesh.triangles.iter().map(|corners| corners.map(corner))), part.face_colours.clone())
    };
    let files = ["formats", "meshes"].into_iter().flat_map(|folder| data().join(folder).read_dir().unwrap());
    for path in files.map(|entry| entry.unwrap().path()).filter(|path| Format::of(path) == Some(Format::Off)) {
        let [from, first, second] = [path_text(&path), within(&scratch, "a.off"), within(&scratch, "b.off")];
        session_after(&format!("import {from} as a\nexport {first} a\nimport {first} as b\nexport {second} b"));
        let [original, written] = [&path, &scratch.path().join("a.off")].map(|path| read_part(path).unwrap());
        coloured += usize::from(original.vertex_colours.len() + original.face_colours.len() > 0);
        assert!(facets(original) == facets(written), "{path:?}");
        let [first, second] = ["a.off", "b.off"].map(|name| std::fs::read(scratch.path().join(name)).unwrap());
        assert!(first == second, "{path:?}");
    }
    assert!(coloured >= 9, "{coloured}");
}

#[test]
fn objects_are_exported_where_they_stand_in_every_format() {
    let folder = tempfile::tempdir().unwrap();
    let mut session =
        session_after("block (1 2 3) as a\ncopy a as b\nreflect b x at 5\nscale b 2\nhide b\nsphere as c");
    for format in Format::ALL {
        let name = format!("two.{}", format.extension());
        run(&mut session, &format!("export {} a b a", within(&folder, &name)));
        let fields = info(&folder.path().join(name)).unwrap().fields;
        let figures = ["triangles", "components", "area", "volume"].map(|field| fields[field].as_f64().unwrap());
        assert_eq!((figures, fields["bounds"]["max"][0].as_f64()), ([24.0, 2.0, 110.0, 54.0], Some(11.0)));
    }
}

#[test]
fn an_object_is_named_after_its_file() {
    let folder = tempfile::tempdir().unwrap();
    let mut session = session_after("block as a");
    for file in ["head scan (2).OBJ", "head scan (2).stl", "3.off", "Größe.ply"] {
        run(&mut session, &format!("export {} a", within(&folder, file)));
        session.run(&Command::for_file(&folder.path().join(file))).unwrap();
    }
    assert_eq!(names(&session), ["a", "head_scan_2", "head_scan_22", "mesh_3", "Größe"]);
}

#[test]
fn triangles_with_a_corner_twice_are_counted_in_a_file_and_left_out_of_an_object() {
    let folder = tempfile::tempdir().unwrap();
    let [obj, stl] = ["a.obj", "a.stl"].map(|name| folder.path().join(name));
    let vertices = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\n";
    std::fs::write(&obj, format!("{vertices}f 1 3 2 2\nf 1 2 4\nf 2 3 4\nf 3 1 4\n")).unwrap();
    let facet =
        |corners: &[u32; 3]| corners.map(|at| vertices.lines().nth(at as usize).unwrap().replace('v', "vertex"));
    let facets =
        read(&obj).unwrap().triangles.iter().map(|each| facet(each).join("\n") + "\nendloop\n").collect::<String>();
    std::fs::write(&stl, format!("solid\n{facets}endsolid")).unwrap();
    for path in [obj, stl] {
        let report = info(&path).unwrap();
        assert!(report.fields["triangles"] == 5 && report.fields["closed"] == true && report.warnings.len() == 1);
        let mut session = Session::default();
        assert!(
            session.run(&Command::for_file(&path)).unwrap().warnings[0].contains("1 triangle with one corner twice")
        );
        assert_eq!(measured(&mut session, "a", "triangles"), 4.0);
        assert_near(measured(&mut session, "a", "volume"), 1.0 / 6.0, 1e-15);
    }
}

#[test]
fn info_counts_each_kind_of_flaw() {
    let folder = tempfile::tempdir().unwrap();
    let (path, vertices) = (folder.path().join("a.obj"), "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nv 0 -1 0\n");
    for (faces, expected) in [
        ("f 1 2 3\nf 1 2 4\nf 2 3 4\nf 3 1 4", [0, 0, 3, 1]),
        ("f 1 2 3\nf 1 2 4\nf 1 2 5", [6, 1, 0, 1]),
        ("f 1 2 3\nf 1 4 5", [6, 0, 0, 2]),
    ] {
        std::fs::write(&path, format!("{vertices}{faces}")).unwrap();
        let fields = info(&path).unwrap().fields;
        let counts = ["boundary_edges", "non_manifold_edges", "flipped_edges", "components"];
        assert_eq!(counts.map(|field| fields[field].as_u64().unwrap()), expected, "{faces}");
        assert!(!fields.contains_key("volume"));
    }
}

#[test]
fn bad_files_are_named_with_their_cause() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("bad.off"), "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 zero\n3 0 1 2\n").unwrap();
    std::fs::write(folder.path().join("far.obj"), "v 0 0 0\nv 1e60 0 0\nv 0 1 0\nf 1 2 3\n").unwrap();
    std::fs::create_dir(folder.path().join("folder.off")).unwrap();
    let mut session = session_after("block as a");
    for (command, file, rest, cause) in [
        ("import", "bad.off", "", "5: expected a finite number, found `zero`"),
        ("import", "far.obj", "", " vertex 1 has a coordinate that is not a number between"),
        ("import", "absent.obj", "", " cannot be read: no such file"),
        ("import", "folder.off", "", " is a folder"),
        ("import", "a.step", "", " the extension names no mesh format"),
        ("import", "a.stitch", "", " is a document, not a mesh; use `open`"),
        ("export", "a.stitch", "a", " is a document, not a mesh; use `save`"),
        ("export", "folder.off", "a", " cannot be written"),
        ("export", "absent/a.off", "a", " cannot be written: its folder does not exist"),
        ("save", "bad.off", "", " a document's name ends in .stitch"),
        ("open", "bad.off", "", " is not a tracestitch document"),
    ] {
        let line = format!("{command} {} {rest}", within(&folder, file));
        assert_eq!(refuse(&mut session, &line, &format!("{file}:{cause}")).cause, Cause::File);
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 3);
}

#[test]
#[ignore = "needs the shared data"]
fn real_files_keep_their_known_values_through_every_format() {
    let data = data();
    let scratch = tempfile::tempdir().unwrap();
    for folder in ["formats", "meshes"].map(|folder| data.join(folder)) {
        for row in std::fs::read_to_string(folder.join("expected.tsv")).unwrap().lines().skip(1) {
            let cells: Vec<&str> = row.split('\t').collect();
            let mut path = folder.join(cells[0]);
            for next in ["a.stitch", "a.ply", "a.obj", "a.off", "a.stl", "b.off"] {
                let fields = info(&path).unwrap().fields;
                // STL cannot keep unwelded seams apart.
                let known = if next == "b.off" { 2 } else { 3 };
                for (field, cell) in ["triangles", "area", "boundary_edges"].iter().zip(&cells[1..]).take(known) {
                    let (value, expected) = (fields[*field].as_f64().unwrap(), cell.parse::<f64>());
                    assert!(
                        expected.is_err() || (value - expected.clone().unwrap()).abs() <= 1e-6 * value,
                        "{row}: {path:?} {value}"
                    );
                }
                convert(&path, &scratch.path().join(next)).unwrap();
                path = scratch.path().join(next);
            }
        }
    }
    let [bones, branching] =
        ["bones.off", "nonmanifold_3dsmax.stl"].map(|name| info(&data.join("meshes").join(name)).unwrap());
    assert_eq!(
        (bones.fields["components"].as_u64(), branching.fields["non_manifold_edges"].as_u64()),
        (Some(26), Some(16))
    );
}
