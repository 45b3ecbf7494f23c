//! Reads and writes whole files.

mod others;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use tracestitch_formats::{Error, Triangles, decode_text, read, read_part, write, write_atomically};

fn file_of(extension: &str, bytes: impl AsRef<[u8]>) -> tempfile::NamedTempFile {
    let file = tempfile::Builder::new().prefix("Größe 1").suffix(&format!(".{extension}")).tempfile().unwrap();
    std::fs::write(&file, bytes).unwrap();
    file
}

fn read_bytes(extension: &str, bytes: impl AsRef<[u8]>) -> Result<Triangles, Error> {
    read(file_of(extension, bytes).path())
}

fn written(extension: &str, mesh: &Triangles) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(format!("mesh.{extension}"));
    write(&path, mesh).unwrap();
    std::fs::read(path).unwrap()
}

fn areas(mesh: &Triangles) -> impl Iterator<Item = f64> {
    mesh.triangles.iter().map(|corners| {
        let [a, b, c] = corners.map(|corner| mesh.positions[corner as usize]);
        let cross = |u: usize, v: usize| (b[u] - a[u]) * (c[v] - a[v]) - (b[v] - a[v]) * (c[u] - a[u]);
        cross(0, 1).hypot(cross(1, 2)).hypot(cross(2, 0)) / 2.0
    })
}

fn boundary_edges(mesh: &Triangles) -> usize {
    let mut uses = HashMap::new();
    for (a, b) in mesh.triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]) {
        *uses.entry((a.min(b), a.max(b))).or_insert(0) += 1;
    }
    uses.values().filter(|&&count| count == 1).count()
}

fn tetrahedron() -> Triangles {
    Triangles {
        positions: vec![[0.0, 0.0, 0.0], [0.0, 1.5, 0.0], [1.0, 0.0, 0.0], [0.0, 0.0, -0.25]],
        triangles: vec![[0, 1, 2], [0, 2, 3], [0, 3, 1], [2, 1, 3]],
    }
}

#[test]
#[ignore = "needs the shared data"]
fn real_files_give_their_known_values() {
    let beside = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/data");
    let data = std::env::var_os("TRACESTITCH_DATA").map_or_else(beside, PathBuf::from);
    for folder in ["formats", "meshes"].map(|folder| data.join(folder)) {
        for row in std::fs::read_to_string(folder.join("expected.tsv")).unwrap().lines().skip(1) {
            let [file, triangles, area, borders, ..] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
            let mesh = read(&folder.join(file)).unwrap();
            assert_eq!(mesh.triangles.len().to_string(), triangles, "{file}");
            // The one file without a count is closed but for rounding.
            assert_eq!(boundary_edges(&mesh), borders.parse().unwrap_or(0), "{file}");
            if let Ok(area) = area.parse::<f64>() {
                assert!((areas(&mesh).sum::<f64>() / area - 1.0).abs() < 1e-7, "{file}");
            }
            assert!(!row.contains("collinear") || areas(&mesh).all(|area| area > 1e-6), "{file}");
        }
    }
}

#[test]
fn every_bit_survives_in_files_of_many_pieces() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut number = || Some(f64::from_bits(random.u64(..))).filter(|x| x.is_finite()).unwrap_or(-0.0);
    let positions: Vec<_> = (0..70_000).map(|_| [number(), number(), number()]).collect();
    let triangles = (0..100_000).map(|_| [0; 3].map(|_| random.u32(..70_000))).collect();
    let mesh = Triangles { positions, triangles };
    let bits = |mesh: &Triangles| mesh.positions.as_flattened().iter().map(|x| x.to_bits()).collect::<Vec<_>>();
    for extension in ["off", "OBJ", "Ply"] {
        let back = read_bytes(extension, written(extension, &mesh)).unwrap();
        assert!(bits(&back) == bits(&mesh) && back.triangles == mesh.triangles, "{extension}");
    }
}

#[test]
fn independent_readers_open_what_we_write() {
    let mesh = tetrahedron();
    let no_materials = |_: &Path| Err(tobj::LoadError::OpenFileFailed);
    let (models, _) = tobj::load_obj_buf(&mut &written("obj", &mesh)[..], &Default::default(), no_materials).unwrap();
    assert_eq!(models[0].mesh.positions, mesh.positions.as_flattened());
    assert_eq!(models[0].mesh.indices, mesh.triangles.as_flattened());

    let mut far = mesh.clone();
    far.positions.iter_mut().for_each(|position| position[0] += 1e6 + 0.001);
    for mesh in [&mesh, &far] {
        let stl = stl_io::read_stl(&mut std::io::Cursor::new(written("stl", mesh))).unwrap();
        stl.validate().unwrap();
        assert_eq!((stl.vertices.len(), stl.faces.len(), stl.faces[0].normal.0), (4, 4, [0.0, 0.0, -1.0]));
        assert_eq!(read_bytes("stl", written("stl", mesh)).unwrap(), *mesh);
    }

    use ply_rs_bw::ply::{DefaultElement, Property};
    let ply = ply_rs_bw::parser::Parser::<DefaultElement>::new().read_ply(&mut &written("ply", &mesh)[..]).unwrap();
    assert_eq!(ply.payload["vertex"][1]["y"], Property::Double(1.5));
    assert_eq!(ply.payload["face"][3]["vertex_indices"], Property::ListInt(vec![2, 1, 3]));
}

#[test]
fn concave_polygons_keep_their_area() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..200 {
        // A skyline of unit columns has many straight and many reflex corners.
        let heights: Vec<u32> = (0..random.usize(1..30)).map(|_| random.u32(1..4)).collect();
        let mut outline: Vec<_> = (0..=heights.len()).map(|x| (x, 0)).collect();
        outline.extend(heights.iter().enumerate().rev().flat_map(|(x, &height)| [(x + 1, height), (x, height)]));
        outline.dedup();
        let vertices: String = outline.iter().map(|(x, y)| format!("v {y} 7 {x}\n")).collect();
        let face: String = (1..=outline.len()).map(|corner| format!(" {corner}")).collect();
        let mesh = read_bytes("obj", format!("{vertices}f{face}")).unwrap();
        assert_eq!(areas(&mesh).sum::<f64>(), f64::from(heights.iter().sum::<u32>()));
        assert!(areas(&mesh).all(|area| area > 0.0));
        assert_eq!(boundary_edges(&mesh), outline.len());
    }
}

const PLY: &str = "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n\
    element face 1\nproperty list uchar int vertex_indices\nend_header\n0 0 0\n2 0 0\n2 1 0\n0 1 0\n4 0 1 2 3\n";

/// Each is a rectangle of area 2.
const SAMPLES: [(&str, &str); 4] = [
    ("off", "# Größe\nCOFF\n4 1 0\n0 0 0 1 1 1\n2 0 0 1 1 1\n\n2 1 0 1 1 1\n0 1 0 1 1 1#red\n4 0 1 2 3 .5 .5 .5\n"),
    ("obj", "o Größe\nv 0 0 0\nv 2 0 0\nv 2e0 +1 0\nv 0 1 0\nvn 0 0 1\nf 1//1 2//1 \\\n-2//1 -1//1\n"),
    ("ply", PLY),
    (
        "stl",
        "solid vertex\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 4 0 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid",
    ),
];

#[test]
fn a_vertex_that_a_backslash_swallows_is_named() {
    let error = read_bytes("obj", "v 0 0 0\nv 2 0 0\\\n\x0bv 1 1 0\nv 2 2 0\nv 0 2 0\nf 1 2 3 5\n").unwrap_err();
    assert!(error.to_string().contains("remove the backslash"), "{error}");
}

#[test]
fn encodings_and_line_ends_do_not_matter() {
    for (extension, text) in SAMPLES {
        let marked = format!("\u{FEFF}{text}");
        let wide = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
        let legacy = text.chars().map(|letter| letter as u8).collect();
        let (little, big) = (u16::to_le_bytes, u16::to_be_bytes);
        for bytes in [wide(&marked, little), wide(&marked, big), wide(text, little), marked.into_bytes(), legacy] {
            assert_eq!(decode_text(&bytes), text);
            assert_eq!(areas(&read_bytes(extension, bytes).unwrap()).sum::<f64>(), 2.0);
        }
        for end in ["\r\n", "\r"] {
            assert_eq!(areas(&read_bytes(extension, text.replace('\n', end)).unwrap()).sum::<f64>(), 2.0);
        }
    }
}

#[test]
fn off_may_break_its_lines_anywhere() {
    let text = String::from_utf8(written("off", &tetrahedron())).unwrap();
    for other in [text.replace('\n', " "), text.replace(' ', "\n"), text.replace("\n3 ", "\n3\n")] {
        assert_eq!(read_bytes("off", other).unwrap(), tetrahedron());
    }
}

#[test]
fn indices_of_every_length_are_read() {
    for zeros in 0..14 {
        let text = format!("OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 {}2 1 # padding", "0".repeat(zeros));
        assert_eq!(read_bytes("off", &text).unwrap().triangles, [[0, 2, 1]]);
        let index = &"98765432109876"[..=zeros];
        let error = read_bytes("off", text.replace("3 0 ", &format!("3 {index} "))).unwrap_err();
        assert!(error.cause.contains(&format!("uses vertex {index},")), "{error}");
    }
}

#[test]
fn binary_stl_with_a_wrong_count_or_padding_keeps_its_facets() {
    let bytes = written("stl", &tetrahedron());
    let counted = |count: u8| [&bytes[..80], &[count], &bytes[81..]].concat();
    for other in [counted(0), counted(1), [&bytes[..], &[0; 100]].concat(), [&bytes[..], b"\r\n"].concat()] {
        assert_eq!(read_bytes("stl", other).unwrap(), tetrahedron());
    }
}

#[test]
fn strips_alternate_their_winding() {
    let strips = PLY.replace("face", "tristrips").replace("4 0 1 2 3", "5 0 1 3 2 -1");
    assert_eq!(read_bytes("ply", strips).unwrap().triangles, [[0, 1, 3], [3, 1, 2]]);
}

#[test]
fn errors_name_the_line_and_the_cause() {
    let triangle = "0 0 0\n1 0 0\n0 1 0\n";
    for (extension, text, line, cause) in [
        ("off", "OFF\n4000000000 4000000000 0\n0 0 0\n".into(), Some(2), "promises 4000000000 vertices"),
        ("off", format!("OFF\r\n3 1 0\r\n{triangle}3 0 1 3\n"), Some(6), "uses vertex 3"),
        ("off", format!("OFF\n3 1 0\n{triangle}3 0 1 -1\n"), Some(6), "found `-1`"),
        ("off", format!("OFF\n3 1 0\n{triangle}3 0 1 2\n3 2 1 0"), Some(7), "more faces"),
        ("off", "OFF\n1 0 0\n0 nan 0\n".into(), Some(3), "finite number, found `nan`"),
        ("off", "<html>".into(), Some(1), "keyword OFF"),
        ("obj", "v 0 0 1e999\n".into(), Some(1), "finite"),
        ("obj", "v 0 0.5 0\nv 1,500 1 1\n".into(), Some(2), "decimals with a point"),
        ("obj", "v 0,1,1\n".into(), Some(1), "decimals with a point"),
        ("obj", "v 1, 2, 3\n".into(), Some(1), "decimals with a point"),
        ("obj", "v 0 0 0\nf 1 1 0\n".into(), Some(2), "uses vertex 0"),
        ("obj", "v 0 0 0\n".into(), None, "no faces"),
        ("obj", "v 0 0 0\nv\u{A0}1 0 0\n".into(), Some(2), "ordinary space"),
        ("ply", format!("{PLY}3 0 1 2\n"), Some(15), "more numbers"),
        ("ply", PLY.replace("vertex 4", "vertex 99999999999"), Some(10), "more than the file holds"),
        ("ply", PLY.replace("2 3\n", "2 4\n"), Some(14), "uses vertex 4"),
        ("stl", format!("{:80}\x7f\x7f\x7f\0", "solid"), None, "promises 8355711 triangles"),
        ("stl", SAMPLES[3].1.replace("endsolid", ""), Some(9), "cut short"),
        ("stl", String::new(), None, "empty"),
        ("step", "ISO".into(), None, "use .off, .obj, .stl, .ply"),
    ] {
        let error = read_bytes(extension, text).unwrap_err();
        assert!(error.line == line && error.cause.contains(cause), "{error}");
        assert!(error.to_string().contains(&format!(".{extension}:")));
    }
}

#[test]
fn decimal_commas_are_read_where_they_cannot_part_thousands() {
    let area = |corners: &str| read_bytes("obj", format!("{corners}\nf 1 2 3")).map(|mesh| areas(&mesh).sum::<f64>());
    assert_eq!(area("v 0 0 0\nv 2,5 0 0\nv 0 0,2e1 0").unwrap(), 2.5);
    assert_eq!(area("# made by 1.0\nv 0,000 0,000 0,000\nv 2,500 0,000 0,000\nv 0,000 2,000 0,000").unwrap(), 2.5);
    for unclear in ["v 0 0 0\nv 2,500 0 0\nv 0 2,000 0", "v 0.5 0,5 0\nv 2,500 0 0\nv 0 2 0"] {
        let error = area(unclear).unwrap_err();
        assert!(error.line == Some(2) && error.cause.contains("`2,500`, whose comma may part thousands"), "{error}");
    }
}

#[test]
fn each_spelling_of_a_colour_means_the_same() {
    let (tint, corners) = (Some([1.0, 0.2, 0.0, 1.0]), |end: &str| format!("0 0 0{end}\n1 0 0{end}\n0 1 0{end}\n"));
    let ply = |kind: &str, colour: &str| {
        let channels = ["red", "green", "blue"].map(|channel| format!("property {kind} {channel}\n")).concat();
        let header = PLY[..PLY.find("0 0 0").unwrap()].replace("vertex 4", "vertex 3");
        format!("{}{}3 0 1 2", header.replace("element face", &(channels + "element face")), corners(colour))
    };
    for (extension, text, on_faces) in [
        ("off", format!("COFF 3 1 0\n{}3 0 1 2", corners(" 255 51 0 255")), false),
        ("off", format!("COFF 3 1 0\n{}3 0 1 2", corners(" 1 .2 0")), false),
        ("off", format!("OFF 3 1 0\n{}3 0 1 2", corners(" 1,0 0,2 0,0 1,0")), false),
        ("off", format!("STCNOFF 3 1 0\n{}3 0 1 2", corners(" 0 0 1 255 51 0 0.5 0.5")), false),
        ("off", format!("NOFF 3 1 0\n{}3 0 1 2 255 51 0", corners(" 0 0 1")), true),
        ("off", format!("OFF 3 1 0\n{}3 0 1 2 1.0 0.2 0.0 1.0 # tint", corners("")), true),
        ("obj", "v 0 0 0 1 .2 0\nv 1 0 0 1 .2 0\nv 0 1 0 255 51 0\nf 1 2 3".into(), false),
        ("ply", ply("uchar", " 255 51 0"), false),
        ("ply", ply("ushort", " 65535 13107 0"), false),
        ("ply", ply("float", " 1 0.2 0"), false),
    ] {
        let part = read_part(file_of(extension, &text).path()).unwrap();
        let expected = if on_faces { (vec![], vec![tint]) } else { (vec![tint; 3], vec![]) };
        assert_eq!((part.vertex_colours, part.face_colours), expected, "{text}");
    }
}

/// The files are sparse, and would take minutes and gigabytes to load.
#[test]
fn a_huge_file_is_refused_by_its_start() {
    for (extension, start, gigabytes, cause) in [
        ("obj", "v 0 0 0\n".into(), 17, "limit of 16 GiB"),
        ("off", "OFF\n600000000 1 0\n".into(), 3, "limit of 500000000"),
        ("off", "OFF\n400000000 400000000 0\n".into(), 1, "more than the file holds"),
        ("ply", PLY.replace("face 1", "face 600000000"), 3, "limit of 500000000"),
        ("stl", format!("{:80}\0\0\0\x7f", ""), 1, "may be cut short"),
        ("obj", String::new(), 1, "megabytes of zeros"),
    ] {
        let file = file_of(extension, start);
        file.as_file().set_len(gigabytes << 30).unwrap();
        let error = read(file.path()).unwrap_err();
        assert!(error.cause.contains(cause), "{error}");
    }
}

#[test]
#[cfg(unix)]
fn writing_keeps_permissions_links_and_on_failure_the_old_file() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let [plain, file, link] = ["plain", "file", "link"].map(|name| folder.path().join(name));
    let mode = |path: &Path| path.metadata().unwrap().permissions().mode() & 0o777;
    std::fs::write(&plain, "").unwrap();
    write_atomically(&file, |out| out.write_all(b"first")).unwrap();
    assert_eq!(mode(&file), mode(&plain));
    std::fs::set_permissions(&file, PermissionsExt::from_mode(0o640)).unwrap();
    symlink(&file, &link).unwrap();
    write_atomically(&link, |out| out.write_all(b"second")).unwrap();
    write_atomically(&file, |out| out.write_all(b"third").and(Err(std::io::Error::other("full")))).unwrap_err();
    assert_eq!((std::fs::read(&file).unwrap(), mode(&file)), (b"second".to_vec(), 0o640));
    assert_eq!(folder.path().read_dir().unwrap().count(), 3);
}
