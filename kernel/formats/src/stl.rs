//! STL, binary and ASCII. The format repeats every corner, so equal corners are joined into one vertex.

use std::io::{self, Write};

use byteorder::{ByteOrder, LittleEndian};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::polygons::{Polygons, check_count};
use crate::print::{print_point, write_each};
use crate::progress::Pace;
use crate::scanner::Scanner;
use crate::text::narrow;
use crate::{Fault, Triangles};

const HEADER_BYTES: usize = 84;
const FACET_BYTES: usize = 50;

/// Binary, unless single precision would visibly move the vertices, as it does in survey coordinates.
pub fn write(out: &mut dyn Write, mesh: &Triangles) -> io::Result<()> {
    let allowed = 1e-5 * extent(mesh.positions.iter().copied());
    let binary = mesh.positions.as_flattened().iter().all(|&x| (f64::from(x as f32) - x).abs() <= allowed);
    let facet = |corners: &[u32; 3]| corners.map(|corner| mesh.positions[corner as usize]);
    if !binary {
        out.write_all(b"solid surface\n")?;
        write_each(out, &mesh.triangles, |text, _, corners| {
            print_point(text, "facet normal ", normal(facet(corners)));
            text.extend(b" outer loop\n");
            facet(corners).into_iter().for_each(|corner| print_point(text, "  vertex ", corner));
            text.extend(b" endloop\nendfacet\n");
        })?;
        return out.write_all(b"endsolid surface\n");
    }
    // A facet whose corners round to one point would make a closed surface look broken.
    let rounded = |corners: &[u32; 3]| facet(corners).map(|corner| corner.map(|x| x as f32));
    let kept: Vec<[u32; 3]> = mesh.triangles.par_iter().copied().filter(|corners| distinct(rounded(corners))).collect();
    write!(out, "{:80}", "Binary STL from tracestitch")?;
    out.write_all(&u32::try_from(kept.len()).map_err(io::Error::other)?.to_le_bytes())?;
    write_each(out, &kept, |data, _, corners| {
        let [a, b, c] = facet(corners);
        [normal([a, b, c]), a, b, c].as_flattened().iter().for_each(|&x| data.extend((x as f32).to_le_bytes()));
        data.extend([0, 0]);
    })
}

pub fn check_start(start: &[u8], length: usize) -> Result<(), Fault> {
    let (promised, room) = (LittleEndian::read_u32(&start[80..]) as usize, (length - HEADER_BYTES) / FACET_BYTES);
    if promised > room && !is_text(start) {
        Err(too_short(promised, room))
    } else {
        check_count(room).map_err(Fault::new)
    }
}

fn is_text(bytes: &[u8]) -> bool {
    !narrow(&bytes[..bytes.len().min(1024)]).iter().take(512).any(|&byte| byte == 0)
}

fn too_short(promised: usize, room: usize) -> Fault {
    Fault::new(format!(
        "the header promises {promised} triangles, but the file has room for only {room}; it may be cut short"
    ))
}

pub fn read(bytes: &[u8]) -> Result<Polygons, Fault> {
    let promised = bytes.get(80..HEADER_BYTES).map(|count| LittleEndian::read_u32(count) as usize);
    let room = bytes.len().saturating_sub(HEADER_BYTES) / FACET_BYTES;
    // Binary files may start with `solid` too, so the size and the bytes after the header decide.
    if promised != Some(room) && (promised.is_none() || is_text(bytes)) {
        return read_text(&narrow(bytes));
    }
    let fills_file = bytes.len() == HEADER_BYTES + FACET_BYTES * room;
    let facets = match promised.unwrap_or(0) {
        // Programs that stream their output never go back to fill in the count.
        0 => room,
        // Others count wrongly. Whole facets up to the very end are no padding.
        count if count < room && fills_file && !bytes.ends_with(&[0; FACET_BYTES]) => room,
        count if count <= room => count,
        count => return Err(too_short(count, room)),
    };
    let corner = |index: usize| {
        let at = HEADER_BYTES + FACET_BYTES * (index / 3) + 12 * (1 + index % 3);
        [0, 4, 8].map(|offset| f64::from(LittleEndian::read_f32(&bytes[at + offset..])))
    };
    match (0..3 * facets).find(|&index| !corner(index).iter().all(|x| x.is_finite())) {
        Some(index) => Err(Fault::new(format!("triangle {} has a corner that is not finite", index / 3 + 1))),
        None => join_corners(facets, corner),
    }
}

fn read_text(text: &[u8]) -> Result<Polygons, Fault> {
    let mut scanner = Scanner::new(text);
    scanner.more();
    if !scanner.rest().get(..5).is_some_and(|word| word.eq_ignore_ascii_case(b"solid")) {
        return Err(scanner.expected("the keyword `solid`, or binary STL"));
    }
    let (mut corners, mut complete, mut ended) = (Vec::new(), 0, false);
    let mut pace = Pace::new(text.len());
    while scanner.more() {
        pace.now(scanner.rest().len())?;
        let word = scanner.word();
        let is = |keyword: &str| word.eq_ignore_ascii_case(keyword.as_bytes());
        if is("vertex") {
            corners.push(scanner.point()?);
            ended = false;
        } else if is("endloop") {
            if corners.len() != complete + 3 {
                return Err(scanner.fault(format!("a facet has {} corners instead of 3", corners.len() - complete)));
            }
            complete += 3;
        } else if is("endsolid") || is("end") {
            ended = true;
        }
        if is("solid") || is("endsolid") {
            scanner.skip_line();
        }
    }
    if corners.len() != complete {
        return Err(scanner.fault("the file ends inside a facet; it may be cut short"));
    } else if !ended {
        return Err(scanner.fault("the file may be cut short; if it is whole, add a last line `endsolid`"));
    }
    join_corners(complete / 3, |index| corners[index])
}

fn join_corners(facets: usize, corner: impl Fn(usize) -> [f64; 3]) -> Result<Polygons, Fault> {
    // CAD programs write the same zero as 0 in one facet and as 1e-16 in the next. Adding and taking away a number
    // of this size rounds to about 1e-12 of the model.
    let coarse = 4096.0 * extent((0..3 * facets).map(&corner));
    let mut polygons = Polygons::default();
    let mut vertices = FxHashMap::with_capacity_and_hasher(facets / 2 + facets / 16, Default::default());
    let mut pace = Pace::new(FACET_BYTES * facets);
    for facet in 0..facets {
        pace.now(FACET_BYTES * (facets - facet))?;
        let corners = [0, 1, 2].map(|side| {
            let position = corner(3 * facet + side);
            let key = position.map(|x| if coarse.is_finite() { x + coarse - coarse } else { x }.to_bits());
            // Single precision leaves the low bits zero, and the hash draws on those.
            *vertices.entry(key.map(|bits| bits ^ (bits >> 32))).or_insert_with(|| {
                polygons.positions.push(position);
                polygons.positions.len() as u32 - 1
            })
        });
        polygons.triangles.push(corners);
    }
    Ok(polygons)
}

fn distinct<T: PartialEq>([a, b, c]: [T; 3]) -> bool {
    a != b && b != c && c != a
}

/// The longest side of the box around the points.
fn extent(points: impl Iterator<Item = [f64; 3]>) -> f64 {
    let (mut min, mut max) = ([f64::INFINITY; 3], [f64::NEG_INFINITY; 3]);
    for point in points {
        min = std::array::from_fn(|axis| min[axis].min(point[axis]));
        max = std::array::from_fn(|axis| max[axis].max(point[axis]));
    }
    (0..3).map(|axis| max[axis] - min[axis]).fold(0.0, f64::max)
}

fn normal([a, b, c]: [[f64; 3]; 3]) -> [f64; 3] {
    let cross = [(1, 2), (2, 0), (0, 1)].map(|(u, v)| (b[u] - a[u]) * (c[v] - a[v]) - (b[v] - a[v]) * (c[u] - a[u]));
    let length = cross.iter().map(|x| x * x).sum::<f64>().sqrt();
    cross.map(|x| if length.is_normal() { x / length } else { 0.0 })
}
