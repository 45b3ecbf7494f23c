//! OFF, as Geomview defines it and as other programs really write it.

use std::io::{self, Write};
use std::ops::Range;

use byteorder::{BigEndian, ByteOrder, LittleEndian, ReadBytesExt};

use crate::polygons::{Polygons, check_count, corner};
use crate::print::{print_corners, print_point, write_each};
use crate::progress::Pace;
use crate::scanner::Scanner;
use crate::text::narrow;
use crate::{Colour, Fault, Part, colours};

pub fn write(out: &mut dyn Write, Part { mesh, vertex_colours, face_colours, .. }: &Part) -> io::Result<()> {
    let keyword = if vertex_colours.is_empty() { "OFF" } else { "COFF" };
    let as_bytes = [vertex_colours, face_colours].map(|colours| colours::are_bytes(colours));
    writeln!(out, "{keyword}\n{} {} 0", mesh.positions.len(), mesh.triangles.len())?;
    write_each(out, &mesh.positions, |line, vertex, &position| {
        print_point(line, "", position);
        vertex_colours.get(vertex).into_iter().for_each(|&colour| colours::print(line, colour, 4, as_bytes[0]));
    })?;
    write_each(out, &mesh.triangles, |line, face, &corners| {
        print_corners(line, "3 ", corners);
        if let Some(&colour @ Some(_)) = face_colours.get(face) {
            colours::print(line, colour, 4, as_bytes[1]);
        }
    })
}

pub fn check_start(start: &[u8], length: usize) -> Result<(), Fault> {
    let text = narrow(start);
    let mut scanner = Scanner::new(&text);
    let mut layout = Layout::of_keyword(&mut scanner)?;
    let Ok((vertices, faces)) = read_counts(&mut scanner, &mut layout) else { return Ok(()) };
    if vertices.saturating_add(faces) > length / 4 {
        let cause = format!("the header promises {vertices} vertices and {faces} faces, more than the file holds");
        return Err(scanner.fault(cause));
    }
    check_count(vertices.max(faces)).map_err(|cause| scanner.fault(cause))
}

pub fn read(bytes: &[u8]) -> Result<Polygons, Fault> {
    let text = narrow(bytes);
    let mut scanner = Scanner::new(&text);
    let mut layout = Layout::of_keyword(&mut scanner)?;
    let mut peek = scanner;
    if peek.word().eq_ignore_ascii_case(b"BINARY") {
        peek.skip_line();
        return read_binary(peek.rest(), layout);
    }
    let (vertices, faces) = read_counts(&mut scanner, &mut layout)?;
    read_by_lines(scanner, layout, vertices, faces)
        .or_else(|fault| read_by_words(scanner, layout, vertices, faces).ok_or(fault))
}

fn read_counts(scanner: &mut Scanner, layout: &mut Layout) -> Result<(usize, usize), Fault> {
    let mut count = |what| {
        scanner.more();
        scanner.count(what)
    };
    if layout.states_dimension {
        layout.set_dimension(count("the dimension")?)?;
    }
    Ok((count("the number of vertices")?, count("the number of faces")?))
}

/// Reads one vertex or face from each line, with its colour.
fn read_by_lines(mut scanner: Scanner, layout: Layout, vertices: usize, faces: usize) -> Result<Polygons, Fault> {
    let header = scanner;
    scanner.skip_line();
    let pieces = scanner.numbered_pieces(|_| true);
    let lines = pieces.last().map_or(0, |(_, lines)| lines.end);
    if lines < vertices.saturating_add(faces) {
        return Err(header.fault(format!(
            "the header promises {vertices} vertices and {faces} faces, one to a line, but only {lines} lines follow; \
             the file may be cut short"
        )));
    }
    Polygons::with_capacity(vertices, faces)
        .add_pieces(&pieces, |(piece, lines)| read_lines(*piece, lines.clone(), layout, vertices, faces))
}

/// For files that break their lines anywhere. They can have no colours, so the numbers must come out even.
fn read_by_words(mut scanner: Scanner, layout: Layout, vertices: usize, faces: usize) -> Option<Polygons> {
    let mut pace = Pace::new(scanner.rest().len());
    let mut number =
        || (scanner.more() && pace.now(scanner.rest().len()).is_ok()).then(|| scanner.number().ok()).flatten();
    let whole = |number: f64| Some(number as usize).filter(|&whole| whole as f64 == number);
    let (mut polygons, mut corners, _edges) = (Polygons::default(), Vec::new(), number()?);
    for _ in 0..vertices {
        let position = layout.position(|| Ok(number().unwrap_or(f64::NAN))).ok();
        polygons.positions.push(position.filter(|position| position.iter().all(|x| x.is_finite()))?);
    }
    for _ in 0..faces {
        corners.clear();
        for _ in 0..whole(number()?).filter(|&count| count > 2)? {
            corners.push(corner(whole(number()?)?, vertices).ok()?);
        }
        polygons.add_face(&corners);
    }
    (!scanner.more()).then_some(polygons)
}

/// What the letters before `OFF` say about a vertex.
#[derive(Clone, Copy)]
struct Layout {
    dimension: usize,
    states_dimension: bool,
    homogeneous: bool,
    /// How many numbers of normal, colour and texture follow the position, in that order.
    normal_numbers: usize,
    colour_numbers: usize,
    texture_numbers: usize,
}

impl Layout {
    fn of_keyword(scanner: &mut Scanner) -> Result<Self, Fault> {
        skip_appearance(scanner);
        let mut peek = *scanner;
        let word = peek.word();
        let keyword = word.windows(3).position(|letters| letters.eq_ignore_ascii_case(b"OFF"));
        let prefix = &word[..keyword.unwrap_or(0)];
        match keyword {
            Some(at) if prefix.iter().all(|letter| b"STCN4nc".contains(letter)) => scanner.advance(at + 3),
            None if word.first().is_some_and(u8::is_ascii_digit) => {}
            _ => return Err(scanner.expected("the keyword OFF")),
        }
        let has = |letter| prefix.contains(&letter);
        let numbers = |letter, count: usize| if has(letter) { count } else { 0 };
        Ok(Self {
            dimension: 3,
            states_dimension: has(b'n'),
            homogeneous: has(b'4'),
            normal_numbers: numbers(b'N', 3),
            colour_numbers: numbers(b'C', 4),
            texture_numbers: numbers(b'T', 2),
        })
    }

    fn set_dimension(&mut self, dimension: usize) -> Result<(), Fault> {
        self.dimension = dimension;
        match dimension {
            2 | 3 => Ok(()),
            _ => Err(Fault::new(format!("the vertices have {dimension} dimensions; only 2 or 3 can be read"))),
        }
    }

    /// Many files have colours that their keyword does not announce, or only three numbers for one.
    fn colour(self, extras: &[f32]) -> Colour {
        let numbers = extras.get(self.normal_numbers..extras.len().checked_sub(self.texture_numbers)?)?;
        if self.colour_numbers > 0 { any_colour(numbers) } else { colours::raw(numbers) }
    }

    #[inline]
    fn position(self, mut number: impl FnMut() -> Result<f64, Fault>) -> Result<[f64; 3], Fault> {
        let position = [number()?, number()?, if self.dimension == 3 { number()? } else { 0.0 }];
        Ok(if self.homogeneous { number().map(|w| position.map(|x| x / w))? } else { position })
    }
}

fn any_colour(numbers: &[f32]) -> Colour {
    if let &[index] = numbers { colours::of_index(index) } else { colours::raw(numbers) }
}

/// Geomview allows `appearance { ... }` before the keyword.
fn skip_appearance(scanner: &mut Scanner) {
    if scanner.more() && scanner.rest().starts_with(b"appearance") {
        let mut depth = 0;
        let closes = |&byte: &u8| {
            depth += i64::from(byte == b'{') - i64::from(byte == b'}');
            byte == b'}' && depth == 0
        };
        scanner.advance(scanner.rest().iter().position(closes).map_or(0, |end| end + 1));
        scanner.more();
    }
}

fn read_lines(
    mut scanner: Scanner,
    lines: Range<usize>,
    layout: Layout,
    vertices: usize,
    faces: usize,
) -> Result<Polygons, Fault> {
    let own_vertices = (lines.start..lines.end.min(vertices)).len();
    let (mut polygons, mut corners) = (Polygons::with_capacity(own_vertices, lines.len() - own_vertices), Vec::new());
    for line in lines {
        scanner.more();
        if line < vertices {
            let position = layout.position(|| scanner.number())?;
            if layout.homogeneous && !position.iter().all(|x| x.is_finite()) {
                return Err(scanner.fault("the fourth coordinate puts this vertex at infinity"));
            }
            let colour = scanner.more_on_line().then(|| layout.colour(colours::trailing(&mut scanner, &mut [0.0; 12])));
            polygons.add_vertex(position, colour.flatten());
        } else if line < vertices + faces {
            read_face(&mut scanner, vertices, &mut corners)?;
            let colour = scanner.more_on_line().then(|| any_colour(colours::trailing(&mut scanner, &mut [0.0; 12])));
            polygons.add_coloured_face(&corners, colour.flatten());
        } else if read_face(&mut Scanner::new(scanner.rest()), vertices, &mut corners).is_ok() && corners.len() > 2 {
            return Err(scanner.fault(format!("there are more faces than the {faces} that the header promises")));
        }
        scanner.skip_line();
    }
    Ok(polygons)
}

#[inline]
fn read_face(scanner: &mut Scanner, vertices: usize, corners: &mut Vec<u32>) -> Result<(), Fault> {
    corners.clear();
    for _ in 0..scanner.count("the number of a face's corners")? {
        corners.push(corner(scanner.count("a vertex index")?, vertices).map_err(|cause| scanner.fault(cause))?);
    }
    Ok(())
}

/// Geomview writes big-endian numbers and a colour after each face. PMP writes little-endian ones and no colour.
fn read_binary(data: &[u8], layout: Layout) -> Result<Polygons, Fault> {
    read_binary_as::<BigEndian>(data, layout, true).or_else(|fault| {
        // A small first count starts with a zero byte only if it is big-endian.
        read_binary_as::<LittleEndian>(data, layout, false)
            .map_err(|other| if data.starts_with(&[0]) { fault } else { other })
    })
}

fn read_binary_as<Order: ByteOrder>(mut data: &[u8], mut layout: Layout, coloured: bool) -> Result<Polygons, Fault> {
    let cut_short =
        |_| Fault::new("the binary data ends before all that the header promises; the file may be cut short");
    let mut pace = Pace::new(data.len());
    let mut word = || pace.now(data.len()).and_then(|()| data.read_u32::<Order>().map_err(cut_short));
    if layout.states_dimension {
        layout.set_dimension(word()? as usize)?;
    }
    let (vertices, faces, _edges) = (word()?, word()?, word()?);
    let (mut polygons, mut corners, mut extras) = (Polygons::default(), Vec::new(), Vec::new());
    for vertex in 0..vertices {
        let position = layout.position(|| Ok(f32::from_bits(word()?).into()))?;
        if !position.iter().all(|x| x.is_finite()) {
            return Err(Fault::new(format!("vertex {vertex} has a coordinate that is not a finite number")));
        }
        extras.clear();
        (0..layout.normal_numbers + layout.colour_numbers + layout.texture_numbers)
            .try_for_each(|_| word().map(|bits| extras.push(f32::from_bits(bits))))?;
        polygons.add_vertex(position, layout.colour(&extras));
    }
    for _ in 0..faces {
        corners.clear();
        for _ in 0..word()? {
            corners.push(corner(word()? as usize, vertices as usize).map_err(Fault::new)?);
        }
        extras.clear();
        if coloured {
            (0..word()?).try_for_each(|_| word().map(|bits| extras.push(f32::from_bits(bits))))?;
        }
        polygons.add_coloured_face(&corners, any_colour(&extras));
    }
    Ok(polygons)
}
