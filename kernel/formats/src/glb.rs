//! Binary glTF, for viewers and the web. It is in metres with Y up, and in single precision.

use std::io::{self, Write};

use serde_json::{Value, json};

use crate::Part;
use crate::colours::PLAIN;

const FLOAT: u32 = 5126;
const UNSIGNED: u32 = 5125;
const VERTEX_DATA: u32 = 34962;
const INDEX_DATA: u32 = 34963;

#[derive(Default)]
struct Buffer {
    bytes: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
}

pub fn write(out: &mut dyn Write, parts: &[Part], millimetres: f64) -> io::Result<()> {
    let (mut buffer, mut nodes, mut meshes) = (Buffer::default(), Vec::new(), Vec::new());
    let metres = millimetres / 1e3;
    for part in parts {
        let upright = |&[x, y, z]: &[f64; 3]| [x * metres, z * metres, -y * metres];
        let positions: Vec<[f64; 3]> = part.mesh.positions.iter().map(upright).collect();
        // The node carries the distance of a model that is far away, so that its own numbers stay small.
        let [low, high] = range(&positions);
        let size = (0..3).map(|axis| high[axis] - low[axis]).fold(0.0, f64::max);
        let origin = low.map(|low| if low.abs() > 16.0 * size { low } else { 0.0 });
        let local =
            Vec::from_iter(positions.iter().map(|point| [0, 1, 2].map(|axis| (point[axis] - origin[axis]) as f32)));
        if !local.as_flattened().iter().all(|coordinate| coordinate.is_finite()) {
            return Err(io::Error::other("the model is too large for glTF's numbers; scale it down"));
        }
        nodes.push(json!({ "name": part.name, "mesh": meshes.len(), "translation": origin }));
        meshes.push(json!({ "name": part.name, "primitives": [buffer.primitive(part, local)] }));
    }
    let surface = json!({ "metallicFactor": 0, "roughnessFactor": 0.6 });
    let mut text = serde_json::to_vec(&json!({
        "asset": { "version": "2.0", "generator": "tracestitch" },
        "scene": 0,
        "scenes": [{ "nodes": Vec::from_iter(0..nodes.len()) }],
        "nodes": nodes,
        "meshes": meshes,
        "materials": [{ "doubleSided": true, "pbrMetallicRoughness": surface }],
        "accessors": buffer.accessors,
        "bufferViews": buffer.views,
        "buffers": [{ "byteLength": buffer.bytes.len() }],
    }))?;
    text.resize(text.len().next_multiple_of(4), b' ');
    let total = u32::try_from(28 + text.len() + buffer.bytes.len());
    let total = total.map_err(|_| io::Error::other("a .glb file holds at most 4 GiB; use .ply"))?;
    let chunk = |length: usize, kind: &[u8; 4]| [(length as u32).to_le_bytes(), *kind].concat();
    let start = [*b"glTF", 2u32.to_le_bytes(), total.to_le_bytes()].concat();
    let pieces = [start, chunk(text.len(), b"JSON"), text, chunk(buffer.bytes.len(), b"BIN\0"), buffer.bytes];
    pieces.iter().try_for_each(|piece| out.write_all(piece))
}

impl Buffer {
    fn primitive(&mut self, part: &Part, mut positions: Vec<[f32; 3]>) -> Value {
        let (mut corners, mut colours) = (part.mesh.triangles.as_flattened().to_vec(), part.vertex_colours.clone());
        // Only vertices have colours here, so each coloured face needs its own.
        if !part.face_colours.is_empty() {
            positions = corners.iter().map(|&corner| positions[corner as usize]).collect();
            colours = (0..part.mesh.triangles.len()).flat_map(|face| part.corner_colours(face)).collect();
            corners = (0..positions.len() as u32).collect();
        }
        let [min, max] = range(&positions);
        let about = json!({ "type": "VEC3", "componentType": FLOAT, "count": positions.len(), "min": min, "max": max });
        let mut attributes =
            json!({ "POSITION": self.add(about, VERTEX_DATA, positions.as_flattened().iter().map(|x| x.to_bits())) });
        if !colours.is_empty() {
            let about = json!({ "type": "VEC4", "componentType": FLOAT, "count": colours.len() });
            let channels = colours.iter().flat_map(|colour| linear(colour.unwrap_or(PLAIN)));
            attributes["COLOR_0"] = self.add(about, VERTEX_DATA, channels.map(f32::to_bits)).into();
        }
        let about = json!({ "type": "SCALAR", "componentType": UNSIGNED, "count": corners.len() });
        json!({ "attributes": attributes, "indices": self.add(about, INDEX_DATA, corners.into_iter()), "material": 0 })
    }

    /// Returns the index of the accessor.
    fn add(&mut self, mut accessor: Value, target: u32, words: impl Iterator<Item = u32>) -> usize {
        let start = self.bytes.len();
        words.for_each(|word| self.bytes.extend(word.to_le_bytes()));
        accessor["bufferView"] = self.views.len().into();
        self.views.push(
            json!({ "buffer": 0, "byteOffset": start, "byteLength": self.bytes.len() - start, "target": target }),
        );
        self.accessors.push(accessor);
        self.accessors.len() - 1
    }
}

fn range<T: Copy + Into<f64>>(points: &[[T; 3]]) -> [[f64; 3]; 2] {
    let along = |axis: usize| points.iter().map(move |point| point[axis].into());
    [
        [0, 1, 2].map(|axis| along(axis).fold(f64::MAX, f64::min)),
        [0, 1, 2].map(|axis| along(axis).fold(f64::MIN, f64::max)),
    ]
}

/// Other formats hold sRGB.
fn linear([red, green, blue, opacity]: [f32; 4]) -> [f32; 4] {
    let decode =
        |value: f32| if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4).min(1.0) };
    [decode(red), decode(green), decode(blue), opacity]
}
