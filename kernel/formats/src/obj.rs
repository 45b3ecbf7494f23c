//! Wavefront OBJ. Only `v`, which may end in a colour, and `f` count, and all groups make one surface.

use std::io::{self, Write};
use std::ops::Range;

use crate::polygons::Polygons;
use crate::print::{print_corners, print_point, write_each};
use crate::scanner::{Scanner, leading_digits};
use crate::text::narrow;
use crate::{Fault, Part, colours};

pub fn write(out: &mut dyn Write, parts: &[Part]) -> io::Result<()> {
    // Some readers need a colour on every vertex or on none.
    let (mut first, coloured) = (1, parts.iter().any(|part| !part.vertex_colours.is_empty()));
    for Part { name, mesh, vertex_colours, .. } in parts {
        if !name.is_empty() {
            // These would end the line, continue it or start a comment.
            writeln!(out, "o {}", name.replace(|c: char| c.is_control() || "#\\\u{2028}\u{2029}".contains(c), "_"))?;
        }
        write_each(out, &mesh.positions, |line, vertex, &position| {
            print_point(line, "v ", position);
            if coloured {
                colours::print(line, vertex_colours.get(vertex).copied().flatten(), 3, false);
            }
        })?;
        write_each(out, &mesh.triangles, |line, _, corners| print_corners(line, "f ", corners.map(|at| at + first)))?;
        first += mesh.positions.len() as u32;
    }
    Ok(())
}

pub fn read(bytes: &[u8]) -> Result<Polygons, Fault> {
    let text = narrow(bytes);
    let pieces = Scanner::new(&text).numbered_pieces(|mut line| matches!(line.word(), b"v" | b"V"));
    let vertices = pieces.last().map_or(0, |(_, vertices)| vertices.end);
    Polygons::with_capacity(vertices, 2 * vertices)
        .add_pieces(&pieces, |(piece, own)| read_lines(*piece, own, vertices))
}

fn read_lines(mut scanner: Scanner, own: &Range<usize>, vertices: usize) -> Result<Polygons, Fault> {
    let (mut polygons, mut corners) = (Polygons::default(), Vec::new());
    while scanner.more() {
        match scanner.word() {
            b"v" | b"V" => {
                let position = scanner.point()?;
                let coloured =
                    scanner.more_on_line().then(|| colours::raw(colours::trailing(&mut scanner, &mut [0.0; 12])));
                polygons.add_vertex(position, coloured.flatten());
            }
            b"f" | b"F" => {
                corners.clear();
                while scanner.more_on_line() {
                    corners.push(read_corner(&mut scanner, own.start + polygons.positions.len(), vertices)?);
                }
                if corners.len() < 3 {
                    return Err(scanner.expected("a face with at least three corners"));
                }
                polygons.add_face(&corners);
            }
            // Skipping a vertex whose space is missing, or is a no-break space, would shift all later ones.
            [b'v' | b'f', next, ..] if !next.is_ascii_alphabetic() => {
                return Err(scanner.fault("expected an ordinary space after `v` or `f`"));
            }
            _ => {}
        }
        scanner.skip_line();
    }
    if polygons.positions.len() != own.len() {
        return Err(Fault::new("a line that ends in `\\` goes on into a `v` line; remove the backslash"));
    }
    Ok(polygons)
}

/// `7`, `7/2/5` or, counting back from the latest of the `seen` vertices, `-1`.
fn read_corner(scanner: &mut Scanner, seen: usize, vertices: usize) -> Result<u32, Fault> {
    let start = *scanner;
    let word = scanner.word();
    let digits = word.strip_prefix(b"-").unwrap_or(word);
    let (number, length) = leading_digits(digits);
    if length == 0 || !matches!(digits[length..], [] | [b'/', ..]) {
        return Err(start.expected("a vertex index"));
    }
    let (index, sign, known) = match digits.len() < word.len() {
        true => (seen.wrapping_sub(number), "-", seen),
        false => (number.wrapping_sub(1), "", vertices),
    };
    let missing = || start.fault(format!("a face uses vertex {sign}{number}, but there are {known}, counted from 1"));
    u32::try_from(index).ok().filter(|_| index < known).ok_or_else(missing)
}
