//! Saving and opening documents.

use serde_json::{Value, json};
use tracestitch_mesh::Mesh;
use tracestitch_model::{Cause, Role, Session, Unit};

use crate::common::{opening, saved};
use crate::{SAMPLES, assert_near, content, measured, names, refuse, run, session_after, within};

const SCENE: &str =
    "block (1 2 3) as \"Größe \\\"1\\\"\"\nsphere as gone\ncone segments 3 as b\ndelete gone\nguide b\nhide b
    turn b (1 2 3) 0.1\nreflect b y at 1e6\nscale b (1 2 3)\nview free origin (1 2 3) right (1 1 0) up (0 1 1) eye 9";

/// The header and each object's geometry, as `docs/document-format.md` lays them out.
pub fn blocks_of(bytes: &[u8]) -> Vec<Vec<u8>> {
    let mut rest = &bytes[16..];
    let mut block = |length: u64| {
        let (block, after) = rest.split_at(length as usize);
        assert_eq!(after[..4], crc32fast::hash(block).to_le_bytes());
        rest = &after[4..];
        block.to_vec()
    };
    let mut blocks = vec![block(u32::from_le_bytes(bytes[12..16].try_into().unwrap()).into())];
    for extent in serde_json::from_slice::<Value>(&blocks[0]).unwrap()["geometry"].as_array().unwrap() {
        let count = |field: &str| extent[field].as_u64().unwrap_or(0);
        let colour = |field: &str| if extent[field] == true { 16 } else { 0 };
        let vertices = count("vertices") * (24 + colour("vertex_colours"));
        blocks.push(block(count("bytes") + vertices + count("triangles") * (19 + colour("face_colours"))));
    }
    assert!(rest.is_empty());
    blocks
}

/// A file of these blocks, with lengths and checksums to suit them.
pub fn with_blocks(mut blocks: Vec<Vec<u8>>) -> Vec<u8> {
    let mut header: Value = serde_json::from_slice(&blocks[0]).unwrap();
    for (object, block) in blocks[1..].iter().enumerate() {
        header
            .pointer_mut(&format!("/geometry/{object}/bytes"))
            .into_iter()
            .for_each(|bytes| *bytes = block.len().into());
    }
    blocks[0] = header.to_string().into();
    let mut bytes = [&b"\x89STITCH\n\x02\0\0\0"[..], &(blocks[0].len() as u32).to_le_bytes()].concat();
    blocks.iter().for_each(|block| bytes.extend(block.iter().chain(&crc32fast::hash(block).to_le_bytes())));
    bytes
}

fn with_header(bytes: &[u8], change: impl FnOnce(&mut Value)) -> Vec<u8> {
    let mut blocks = blocks_of(bytes);
    let mut header = serde_json::from_slice(&blocks[0]).unwrap();
    change(&mut header);
    blocks[0] = header.to_string().into();
    with_blocks(blocks)
}

#[test]
fn a_document_comes_back_bit_for_bit() {
    for script in [SCENE, "", "sphere segments 200"] {
        let mut original = session_after(script);
        let bytes = saved(&mut original);
        let mut opened = opening(&bytes, session_after);
        // Opening gives a large mesh other ids.
        let arranged = Vec::from_iter(content(&original).into_iter().map(|(object, mesh)| (object, mesh.arranged())));
        assert!(content(&opened) == arranged && opened.document().view() == original.document().view());
        assert!(saved(&mut opened) == bytes);
    }
}

#[test]
fn work_goes_on_after_opening_and_undo_brings_the_former_document_back() {
    let mut session = session_after("torus as ring");
    let former = content(&session);
    opening(&saved(&mut session_after(SCENE)), |line| run(&mut session, line));
    run(&mut session, "block as c");
    assert_eq!(names(&session), ["Größe \"1\"", "b", "c"]);
    assert!(session.document().objects().is_sorted_by(|a, b| a.id < b.id));
    run(&mut session, "undo\nundo");
    assert!(content(&session) == former);
    assert_eq!(run(&mut session, "view top\nguide ring\npick (10 1)").fields["selected_triangles"], 96 * 96);
}

#[test]
fn damage_to_any_byte_is_noticed() {
    let (bytes, mut session) = (saved(&mut session_after(SCENE)), session_after("block"));
    for at in 0..bytes.len() {
        let mut changed = bytes.clone();
        changed[at] ^= 1 << (at % 8);
        for damaged in [&changed[..], &bytes[..at], &[&bytes[..at], b"\r", &bytes[at..]].concat()] {
            assert_eq!(opening(damaged, |line| refuse(&mut session, line, "a.stitch: ")).cause, Cause::File);
        }
    }
    opening(&bytes[..bytes.len() - 9], |line| refuse(&mut session, line, "cut short"));
}

#[test]
fn a_newer_version_asks_for_an_update() {
    let mut bytes = saved(&mut session_after(SCENE));
    bytes[8] = 99;
    opening(&bytes, |line| refuse(&mut Session::default(), line, "has format version 99"));
}

#[test]
fn a_header_that_another_program_got_wrong_is_refused() {
    let bytes = saved(&mut session_after(SCENE));
    opening(&with_header(&bytes, |header| header["comment"] = json!("unknown fields are fine")), session_after);
    for (pointer, value) in [
        ("/geometry/0/triangles", json!(u32::MAX)),
        ("/geometry/0/kind", json!("hologram")),
        ("/document/objects", json!([])),
        ("/document/objects/0/name", json!("b")),
        ("/document/objects/0/name", json!("")),
        ("/document/objects/0/id", json!(999)),
        ("/document/objects/1/id", json!(u64::MAX)),
        ("/document/objects/0/pose/0", json!(0)),
        ("/document/objects/0/pose/0", json!(-1)),
        ("/document/objects/0/pose/9", json!(1e300)),
        ("/view/up", json!([0, 0, 0])),
        ("/view/eye_distance", json!(-1)),
    ] {
        let changed = with_header(&bytes, |header| *header.pointer_mut(pointer).unwrap() = value);
        opening(&changed, |line| refuse(&mut Session::default(), line, "is damaged"));
    }
}

#[test]
#[cfg(unix)]
fn saving_replaces_the_file_in_one_step_or_not_at_all() {
    use std::os::unix::fs::PermissionsExt;
    let folder = tempfile::tempdir().unwrap();
    let [path, link] = ["a.stitch", "former"].map(|name| folder.path().join(name));
    let mut session = session_after(&format!("block as a\nsave {}", within(&folder, "a.stitch")));
    let first = std::fs::read(&path).unwrap();
    // Writing in place would show through the second name.
    std::fs::hard_link(&path, &link).unwrap();
    run(&mut session, "sphere as b\nsave\ndelete a");
    let second = std::fs::read(&path).unwrap();
    assert!(std::fs::read(link).unwrap() == first && second != first);

    std::fs::set_permissions(&path, PermissionsExt::from_mode(0o444)).unwrap();
    refuse(&mut session, "save", "read-only");
    assert!(std::fs::read(&path).unwrap() == second && session.has_unsaved_changes());
    assert_eq!(folder.path().read_dir().unwrap().count(), 2);
}

#[test]
fn a_file_of_version_1_opens_whole() {
    let mut session = opening(include_bytes!("../samples/version-1.stitch"), session_after);
    let document = session.document();
    assert_eq!(names(&session), ["box", "floor", "Größe 1"]);
    assert_eq!(Vec::from_iter(document.objects().iter().map(|object| object.hidden)), [false, false, true]);
    assert_eq!(document.shown_guides().count(), 2);
    assert_eq!((document.view().origin.z, document.view().eye_distance), (2.0, Some(50.0)));
    let cone = run(&mut session, "measure \"Größe 1\"").fields;
    assert_eq!(cone["bounds"]["max"], json!([500_001.0, 5_000_001.0, 1.5]));
    assert_near(measured(&mut session, "box", "volume"), 64.0, 1e-14);
    let seams = |session: &Session| {
        let of_mesh = |(_, mesh): &(_, Mesh)| Vec::from_iter(mesh.halfedges().map(|edge| mesh.seam(edge)));
        Vec::from_iter(content(session).iter().map(of_mesh))
    };
    let opened = seams(&session);

    // The selected square; the floor outside it and the box; the box above the floor.
    for (script, area) in [("", 1.0), ("view top\npick (-4 -4)\n", 83.0), ("pick (0 0)\n", 48.0)] {
        run(&mut session, &format!("{script}keep as piece"));
        assert_near(measured(&mut session, "piece", "area"), area, 1e-12);
        run(&mut session, "delete piece");
    }
    assert!(seams(&session) == opened, "the curves were cut again");
}

#[test]
fn a_file_of_version_2_opens_whole() {
    let mut session = session_after(&format!("open {}", within(SAMPLES, "version-2.stitch")));
    assert_eq!(names(&session), ["tile", "outline", "bar", "piece", "curve", "ring", "Größe 1"]);
    let (document, layout) = (session.document(), session.document().layout());
    let guides = document.objects().iter().filter(|object| object.role == Role::Guide).map(|object| &object.name);
    assert_eq!(Vec::from_iter(guides), ["tile", "curve", "Größe 1"]);
    assert_eq!((document.view().origin.z, document.view().eye_distance), (2.0, Some(50.0)));
    assert_eq!((layout.unit, layout.tags.len(), layout.grid.is_some()), (Unit::Centimetre, 1, true));
    assert_eq!(layout.plane.0.translation.abs().to_array(), [0.0, 0.25, 0.0]);
    let layers = layout.layers.iter().map(|layer| (layer.name.as_str(), layer.locked));
    assert_eq!(Vec::from_iter(layers), [("base", false), ("pattern", false), ("notes", true)]);
    let tile = document.surface(document.objects()[0].id);
    for vertex in tile.vertices() {
        let (place, [red, green, blue, _]) = (tile.position(vertex) / 4.0, tile.vertex_colour(vertex).unwrap());
        assert_eq!([red, green, blue], [place.x as f32, place.y as f32, 1.0]);
    }
    let is_red = |face| tile.triangle(face).iter().any(|corner| corner.x > corner.y + 0.1);
    assert!(tile.faces().all(|face| tile.face_colour(face) == is_red(face).then_some([1.0, 0.0, 0.0, 1.0])));

    refuse(&mut session, "move ring (1 0 0)", "locked");
    run(&mut session, "keep as square\nsketchplane top\nscale outline 2\ndefine side = 6\ngrade make piece");
    assert_near(measured(&mut session, "square", "area"), 1.0, 1e-12);
    assert_near(measured(&mut session, "bar", "volume"), 96.0, 1e-12);
    for (piece, length) in [("piece", 6.0), ("piece-L", 7.0)] {
        let drawing = session.document().drawing(session.document().find(&piece.into()).unwrap()).unwrap();
        let nodes = drawing.curves()[0].nodes();
        assert_near(nodes[0].point.distance(nodes[1].point), length, 1e-9);
    }
}

#[test]
fn deep_nesting_is_refused() {
    let mut blocks = blocks_of(&saved(&mut session_after("circle (0 0) 1")));
    blocks[1] = ["{\"curves\":", &"[".repeat(1 << 20)].concat().into();
    opening(&with_blocks(blocks), |line| refuse(&mut Session::default(), line, "is damaged"));
}

#[test]
fn a_cut_and_partly_erased_guide_works_on_as_if_never_saved() {
    let mut original = session_after(
        "sphere 5 segments 12 as a\nblock (4 4 4) at (4 0 1) as b\nguide a b\nbrush 1 (-3 0) (-1 1)\nerase
        trace (0 -2) (5 -1) (5 1) (0 2) close",
    );
    let mut opened = opening(&saved(&mut original), session_after);
    let [before, after] = [&mut original, &mut opened].map(|session| {
        let kept = run(session, "pick (-2 -3) add\nkeep").fields;
        ["triangles", "area", "boundary_edges"].map(|field| kept[field].as_f64().unwrap())
    });
    before.into_iter().zip(after).for_each(|(before, after)| assert_near(after, before, 1e-12));
}
