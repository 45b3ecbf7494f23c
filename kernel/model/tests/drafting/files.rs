use serde_json::{Value, json};

use super::common::{opening, saved};
use super::*;

const SCENE: &str = "units in\ngrid polar 2 30\ntag add (1 2) turned 10\ncircle (0.1 0.2) 3 as a\nblock as b\n\
    layer new back\nsketchplane front at 0.3\nspline (0 0) (1 2) (3 1) (4 4) six-point as c\nrefine c from (0 0) to (1 2)\n\
    point (1 1) as p\nguide c\nlayer lock back";

/// Changes the file's JSON, as `{"header": .., "first": ..}`, and mends its lengths and checksums.
fn rewritten(bytes: &[u8], change: impl FnOnce(&mut Value)) -> Vec<u8> {
    let (text, rest) = bytes[16..].split_at(u32::from_le_bytes(bytes[12..16].try_into().unwrap()) as usize);
    let header: Value = serde_json::from_slice(text).unwrap();
    let (text, rest) = rest[4..].split_at(header["geometry"][0]["bytes"].as_u64().unwrap() as usize);
    let mut both = json!({ "header": header, "first": serde_json::from_slice::<Value>(text).unwrap() });
    change(&mut both);
    let first = both["first"].to_string();
    both["header"]["geometry"][0]["bytes"] = first.len().into();
    let header = both["header"].to_string();
    let block = |text: &str| [text.as_bytes(), &crc32fast::hash(text.as_bytes()).to_le_bytes()].concat();
    [&bytes[..12], &(header.len() as u32).to_le_bytes(), &block(&header), &block(&first), &rest[4..]].concat()
}

#[test]
fn drawings_and_their_layout_come_back_bit_for_bit() {
    let mut session = after(SCENE);
    let opened = opening(&saved(&mut session), after);
    assert!(drawings(&opened) == drawings(&session));
    assert_eq!(opened.document().layout(), session.document().layout());
}

#[test]
fn damage_to_a_drawing_is_noticed() {
    let (bytes, mut session) = (saved(&mut after("circle (0 0) 1")), after(SCENE));
    for at in 16..bytes.len() {
        let mut changed = bytes.clone();
        changed[at] ^= 1 << (at % 8);
        opening(&changed, |line| refuse(&mut session, line, "is damaged"));
    }
}

#[test]
fn an_invalid_drawing_or_layout_is_refused() {
    let bytes = saved(&mut after(SCENE));
    opening(&rewritten(&bytes, |_| ()), after);
    for (pointer, value) in [
        ("/first/curves/0/nodes", json!([])),
        ("/first/curves/0/nodes/0/id", json!(2)),
        ("/first/curves/0/nodes/0/point/x", json!(1e60)),
        ("/first/curves/0/segments/0/arc/sweep", json!(7)),
        ("/first/last_id", json!(1)),
        ("/header/document/objects/0/layer", json!(9)),
        ("/header/document/objects/0/layer", json!(null)),
        ("/header/document/objects/0/pose/0", json!(2)),
        ("/header/document/layout/layers", json!([])),
        ("/header/document/layout/layers/1/name", json!("base")),
        ("/header/document/layout/current_layer", json!(5)),
        ("/header/document/layout/plane/0", json!(0)),
        ("/header/document/layout/unit", json!("cubit")),
        ("/header/document/layout/grid/polar/spacing", json!(0)),
        ("/header/document/layout/tags/0/1", json!(3)),
    ] {
        let changed = rewritten(&bytes, |both| *both.pointer_mut(pointer).expect(pointer) = value);
        opening(&changed, |line| refuse(&mut Session::default(), line, "is damaged"));
    }
}
