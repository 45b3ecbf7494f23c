//! Other programs read our colours, names and units.

use std::io::Read;
use std::path::Path;
use std::process::Command;

use gltf::Glb;
use tempfile::NamedTempFile;
use tracestitch_formats::{Part, read_part, write_parts};

use crate::{file_of, tetrahedron};

/// Each would end a string, an element or a line somewhere.
const NAME: &str = "Größe \"1\" <b>&amp;'/> \\ # 頭\nv 9 9 9\\";
const TINTS: [[f32; 4]; 4] = [[1.0, 0.0, 0.0, 1.0], [0.0, 1.0, 0.0, 1.0], [0.0, 0.0, 1.0, 1.0], [1.0, 0.2, 0.0, 1.0]];

fn by_vertex() -> Part {
    Part { name: NAME.into(), mesh: tetrahedron(), vertex_colours: TINTS.map(Some).into(), ..Part::default() }
}

fn by_face() -> Part {
    Part { name: "second".into(), mesh: tetrahedron(), face_colours: TINTS.map(Some).into(), ..Part::default() }
}

fn written(extension: &str, parts: &[Part], millimetres: f64) -> NamedTempFile {
    let file = file_of(extension, "");
    write_parts(file.path(), parts, millimetres).unwrap();
    file
}

/// The place and colour of each corner of each triangle.
fn corners(part: &Part) -> Vec<([f64; 3], Option<[f32; 4]>)> {
    let corner = |(at, &vertex): (usize, &u32)| {
        let colour = part.face_colours.get(at / 3).or(part.vertex_colours.get(vertex as usize));
        (part.mesh.positions[vertex as usize], colour.copied().flatten())
    };
    part.mesh.triangles.as_flattened().iter().enumerate().map(corner).collect()
}

/// Has the Open Asset Import Library turn the file into one of the given format.
fn through_assimp(path: &Path, extension: &str) -> NamedTempFile {
    let out = file_of(extension, "");
    let done = Command::new("assimp").arg("export").args([path, out.path()]).output();
    let done = done.expect("assimp-utils is installed");
    assert!(done.status.success(), "{}", String::from_utf8_lossy(&done.stdout));
    out
}

#[test]
fn assimp_reads_every_format() {
    for extension in ["off", "obj", "stl", "ply", "3mf"] {
        for part in [Part { mesh: tetrahedron(), ..Part::default() }, by_vertex(), by_face()] {
            let file = through_assimp(written(extension, std::slice::from_ref(&part), 1.0).path(), "ply");
            let [found, expected] = [&read_part(file.path()).unwrap(), &part].map(corners);
            assert!(found.iter().map(|corner| corner.0).eq(expected.iter().map(|corner| corner.0)), "{extension}");
            // It reads no colours of faces, and none from 3MF.
            if part.face_colours.is_empty() && ["off", "obj", "ply"].contains(&extension) {
                assert_eq!(found, expected, "{extension}");
            }
        }
    }
}

#[test]
fn glb_is_in_metres_with_y_up_and_linear_colours() {
    let parts = [by_vertex(), by_face()];
    let bytes = std::fs::read(written("glb", &parts, 10.0).path()).unwrap();
    let (gltf, data) = (gltf::Gltf::from_slice(&bytes).unwrap(), Glb::from_slice(&bytes).unwrap().bin.unwrap());
    assert_eq!(gltf.nodes().len(), 2);
    for (node, part) in gltf.default_scene().unwrap().nodes().zip(&parts) {
        assert_eq!(node.name(), Some(&*part.name));
        let primitive = node.mesh().unwrap().primitives().next().unwrap();
        let reader = primitive.reader(|_| Some(&data));
        let positions = Vec::from_iter(reader.read_positions().unwrap());
        let colours = Vec::from_iter(reader.read_colors(0).unwrap().into_rgba_f32());
        let found = reader.read_indices().unwrap().into_u32().map(|at| (positions[at as usize], colours[at as usize]));
        assert_eq!(found.len(), 12);
        for ((place, colour), ([x, y, z], tint)) in found.zip(corners(part)) {
            assert_eq!(place, [x, z, -y].map(|centimetres| (centimetres / 100.0) as f32));
            let linear = tint.unwrap().map(|channel| if channel == 0.2 { 0.033_105 } else { channel });
            assert!(colour.iter().zip(linear).all(|(a, b)| (a - b).abs() < 1e-6), "{colour:?}");
        }
    }
}

#[test]
fn a_3mf_has_its_unit_names_and_colours() {
    for (millimetres, unit, length) in [(1.0, "millimeter", 1.5), (25.4, "inch", 1.5), (2.0, "millimeter", 3.0)] {
        let (parts, mut text) = ([by_vertex(), by_face()], String::new());
        let file = written("3mf", &parts, millimetres);
        let mut archive = zip::ZipArchive::new(std::fs::File::open(file.path()).unwrap()).unwrap();
        archive.by_name("3D/3dmodel.model").unwrap().read_to_string(&mut text).unwrap();
        let model = usvg::roxmltree::Document::parse(&text).unwrap();
        let values = |tag: &str, key: &str| {
            let nodes = model.descendants().filter(|node| node.tag_name().name() == tag);
            Vec::from_iter(nodes.map(|node| node.attribute(key).unwrap()))
        };
        assert_eq!((values("model", "unit")[0], values("vertex", "y")[1].parse()), (unit, Ok(length)));
        assert_eq!(values("object", "name"), [&NAME.replace('\n', " "), "second"]);
        assert_eq!(values("object", "id"), values("item", "objectid"));
        let (palettes, places) = (values("color", "color"), ["p1", "p2", "p3"].map(|key| values("triangle", key)));
        for (corner, (_, colour)) in parts.iter().flat_map(corners).enumerate() {
            let place = 4 * (corner / 12) + places[corner % 3][corner / 3].parse::<usize>().unwrap();
            let digits = colour.unwrap().map(|channel| format!("{:02X}", (255.0 * channel).round() as u8));
            assert_eq!(palettes[place], format!("#{}", digits.concat()));
        }
    }
}

#[test]
fn an_obj_keeps_its_objects_apart_whatever_their_names() {
    let file = written("obj", &[by_vertex(), by_face()], 1.0);
    let (models, _) = tobj::load_obj(file.path(), &Default::default()).unwrap();
    let found = Vec::from_iter(models.iter().map(|model| (&*model.name, model.mesh.positions.len())));
    assert_eq!(found, [("Größe \"1\" <b>&amp;'/> _ _ 頭_v 9 9 9_", 12), ("second", 12)]);
    assert_eq!(models[0].mesh.vertex_color[9..], [1.0, 0.2, 0.0]);
}

#[test]
fn a_ply_has_the_colours_of_vertices_and_faces() {
    use ply_rs_bw::ply::{DefaultElement, Property};
    let mut file = std::fs::File::open(written("ply", &[by_vertex(), by_face()], 1.0).path()).unwrap();
    let ply = ply_rs_bw::parser::Parser::<DefaultElement>::new().read_ply(&mut file).unwrap();
    for element in [&ply.payload["vertex"][3], &ply.payload["face"][7]] {
        assert_eq!(["red", "green", "blue"].map(|name| element[name].clone()), [255, 51, 0].map(Property::UChar));
    }
}
