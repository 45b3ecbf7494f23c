//! Stanford PLY, in ASCII and both byte orders. Positions, colours and faces, or triangle strips, are kept.

use std::io::{self, Write};
use std::marker::PhantomData;

use byteorder::{BigEndian, ByteOrder, LittleEndian, ReadBytesExt};

use crate::polygons::{Polygons, check_count, corner};
use crate::print::write_each;
use crate::progress::Pace;
use crate::scanner::Scanner;
use crate::text::narrow;
use crate::{Colour, Fault, Part, colours};

/// Binary, in double precision.
pub fn write(out: &mut dyn Write, Part { mesh, vertex_colours, face_colours, .. }: &Part) -> io::Result<()> {
    let channels = |colours: &[Colour]| match colours {
        [] => String::new(),
        _ => ["red", "green", "blue", "alpha"].map(|channel| format!("property uchar {channel}\n")).concat(),
    };
    writeln!(out, "ply\nformat binary_little_endian 1.0\nelement vertex {}", mesh.positions.len())?;
    write!(out, "property double x\nproperty double y\nproperty double z\n{}", channels(vertex_colours))?;
    writeln!(out, "element face {}\nproperty list uchar int vertex_indices", mesh.triangles.len())?;
    writeln!(out, "{}end_header", channels(face_colours))?;
    write_each(out, &mesh.positions, |data, vertex, position| {
        position.iter().for_each(|x| data.extend(x.to_le_bytes()));
        data.extend(vertex_colours.get(vertex).into_iter().copied().flat_map(colours::bytes));
    })?;
    write_each(out, &mesh.triangles, |data, face, corners| {
        data.push(3);
        corners.iter().for_each(|corner| data.extend(corner.to_le_bytes()));
        data.extend(face_colours.get(face).into_iter().copied().flat_map(colours::bytes));
    })
}

pub fn check_start(start: &[u8], length: usize) -> Result<(), Fault> {
    let text = narrow(start);
    let mut scanner = Scanner::new(&text);
    let (_, elements) = read_header(&mut scanner)?;
    elements.iter().try_for_each(|element| element.check_fits(length).map_err(|cause| scanner.fault(cause)))
}

pub fn read(bytes: &[u8]) -> Result<Polygons, Fault> {
    let text = narrow(bytes);
    let mut scanner = Scanner::new(&text);
    let (encoding, elements) = read_header(&mut scanner)?;
    scanner.skip_line();
    match encoding {
        Encoding::Ascii => read_elements(scanner, &elements),
        Encoding::Little => read_elements(Binary::<LittleEndian>(scanner.rest(), PhantomData), &elements),
        Encoding::Big => read_elements(Binary::<BigEndian>(scanner.rest(), PhantomData), &elements),
    }
}

enum Encoding {
    Ascii,
    Little,
    Big,
}

#[derive(Clone, Copy)]
enum Scalar {
    Signed(usize),
    Unsigned(usize),
    Single,
    Double,
}

impl Scalar {
    /// The value of a colour channel at its brightest.
    fn full(self) -> f32 {
        match self {
            Self::Unsigned(2) => 65535.0,
            Self::Signed(_) | Self::Unsigned(_) => 255.0,
            Self::Single | Self::Double => 1.0,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Coordinate(usize),
    Channel(usize),
    Corners,
    Strips,
    Ignored,
}

struct Property {
    role: Role,
    /// The type of a list's length.
    length: Option<Scalar>,
    scalar: Scalar,
}

struct Element<'a> {
    name: &'a [u8],
    count: usize,
    properties: Vec<Property>,
}

impl Element<'_> {
    fn check_fits(&self, bytes: usize) -> Result<(), String> {
        if self.count.saturating_mul(self.properties.len()) > bytes {
            return Err(format!(
                "the header promises {} of `{}`, more than the file holds",
                self.count,
                self.name.escape_ascii()
            ));
        }
        check_count(self.count)
    }

    fn has(&self, role: Role) -> bool {
        self.properties.iter().any(|property| property.role == role)
    }
}

fn read_header<'a>(scanner: &mut Scanner<'a>) -> Result<(Encoding, Vec<Element<'a>>), Fault> {
    scanner.more();
    if !{ *scanner }.word().eq_ignore_ascii_case(b"ply") {
        return Err(scanner.expected("the keyword `ply`"));
    }
    let (mut encoding, mut elements) = (Encoding::Ascii, Vec::<Element>::new());
    loop {
        scanner.skip_line();
        if !scanner.more() {
            return Err(scanner.expected("`end_header`"));
        }
        match scanner.word() {
            b"format" => {
                encoding = match { *scanner }.word() {
                    b"ascii" => Encoding::Ascii,
                    b"binary_little_endian" => Encoding::Little,
                    b"binary_big_endian" => Encoding::Big,
                    _ => return Err(scanner.expected("ascii, binary_little_endian or binary_big_endian")),
                }
            }
            b"element" => {
                elements.push(Element { name: scanner.word(), count: scanner.count("a count")?, properties: vec![] })
            }
            b"property" => {
                let element =
                    elements.last_mut().ok_or_else(|| scanner.fault("a property comes before any element"))?;
                element.properties.push(read_property(scanner, element.name)?);
            }
            b"end_header" => return Ok((encoding, elements)),
            _ => {}
        }
    }
}

fn read_property(scanner: &mut Scanner, element: &[u8]) -> Result<Property, Fault> {
    let mut length = None;
    if { *scanner }.word() == b"list" {
        scanner.word();
        length = Some(read_scalar(scanner)?);
    }
    let scalar = read_scalar(scanner)?;
    let role = match (element, scanner.word(), length) {
        (b"vertex", &[axis @ b'x'..=b'z'], None) => Role::Coordinate(usize::from(axis - b'x')),
        (b"face", b"vertex_indices" | b"vertex_index", Some(_)) => Role::Corners,
        (b"tristrips", b"vertex_indices", Some(_)) => Role::Strips,
        (b"vertex" | b"face", name, None) => match name.strip_prefix(b"diffuse_").unwrap_or(name) {
            b"red" | b"r" => Role::Channel(0),
            b"green" | b"g" => Role::Channel(1),
            b"blue" | b"b" => Role::Channel(2),
            b"alpha" | b"a" => Role::Channel(3),
            _ => Role::Ignored,
        },
        _ => Role::Ignored,
    };
    Ok(Property { role, length, scalar })
}

fn read_scalar(scanner: &mut Scanner) -> Result<Scalar, Fault> {
    let start = *scanner;
    Ok(match scanner.word() {
        b"char" | b"int8" => Scalar::Signed(1),
        b"short" | b"int16" => Scalar::Signed(2),
        b"int" | b"int32" => Scalar::Signed(4),
        b"int64" => Scalar::Signed(8),
        b"uchar" | b"uint8" => Scalar::Unsigned(1),
        b"ushort" | b"uint16" => Scalar::Unsigned(2),
        b"uint" | b"uint32" => Scalar::Unsigned(4),
        b"uint64" => Scalar::Unsigned(8),
        b"float" | b"float32" => Scalar::Single,
        b"double" | b"float64" => Scalar::Double,
        _ => return Err(start.expected("a number type such as `float` or `int`")),
    })
}

/// The numbers after the header.
trait Values {
    fn next(&mut self, scalar: Scalar) -> Result<f64, Fault>;
    fn skip(&mut self, scalar: Scalar) -> Result<(), Fault>;
    fn bytes_left(&self) -> usize;
    fn fault(&self, cause: String) -> Fault;

    /// Whether numbers are left over, which means that the header counts too few.
    fn goes_on(&mut self) -> bool;

    fn whole(&mut self, value: f64) -> Result<usize, Fault> {
        let bad = || self.fault(format!("expected a count or a vertex index, found {value}"));
        Some(value as usize).filter(|&whole| whole as f64 == value).ok_or_else(bad)
    }
}

impl Values for Scanner<'_> {
    fn next(&mut self, _: Scalar) -> Result<f64, Fault> {
        self.more();
        self.number()
    }

    fn skip(&mut self, _: Scalar) -> Result<(), Fault> {
        self.more().then(|| self.word()).map(drop).ok_or_else(|| self.expected("a number"))
    }

    fn bytes_left(&self) -> usize {
        self.rest().len()
    }

    fn fault(&self, cause: String) -> Fault {
        Scanner::fault(self, cause)
    }

    fn goes_on(&mut self) -> bool {
        self.more() && { *self }.number().is_ok()
    }
}

struct Binary<'a, Order>(&'a [u8], PhantomData<Order>);

impl<Order: ByteOrder> Values for Binary<'_, Order> {
    #[inline]
    fn next(&mut self, scalar: Scalar) -> Result<f64, Fault> {
        match scalar {
            Scalar::Signed(4) => self.0.read_i32::<Order>().map(f64::from),
            Scalar::Signed(bytes) => self.0.read_int::<Order>(bytes).map(|value| value as f64),
            Scalar::Unsigned(bytes) => self.0.read_uint::<Order>(bytes).map(|value| value as f64),
            Scalar::Single => self.0.read_f32::<Order>().map(f64::from),
            Scalar::Double => self.0.read_f64::<Order>(),
        }
        .map_err(|_| Fault::new("the data ends before all that the header promises; the file may be cut short"))
    }

    fn skip(&mut self, scalar: Scalar) -> Result<(), Fault> {
        self.next(scalar).map(drop)
    }

    fn bytes_left(&self) -> usize {
        self.0.len()
    }

    fn fault(&self, cause: String) -> Fault {
        Fault::new(cause)
    }

    fn goes_on(&mut self) -> bool {
        // Padding cannot be told from data.
        false
    }
}

fn read_elements(mut values: impl Values, elements: &[Element]) -> Result<Polygons, Fault> {
    let vertex = elements.iter().find(|element| element.name == b"vertex");
    let vertex = vertex.filter(|vertex| (0..3).all(|axis| vertex.has(Role::Coordinate(axis))));
    let vertices = vertex.ok_or_else(|| Fault::new("the header has no `vertex` element with x, y and z"))?.count;
    let (mut polygons, mut corners) = (Polygons::default(), Vec::new());
    let mut pace = Pace::new(values.bytes_left());
    for element in elements.iter().filter(|element| !element.properties.is_empty()) {
        element.check_fits(values.bytes_left()).map_err(|cause| values.fault(cause))?;
        let channels = (0..4).take_while(|&channel| element.has(Role::Channel(channel))).count();
        let is_face = element.has(Role::Corners);
        for index in 0..element.count {
            pace.now(values.bytes_left())?;
            let (mut position, mut colour) = ([0.0; 3], [0.0; 4]);
            for property in &element.properties {
                match property.role {
                    Role::Coordinate(axis) => position[axis] = values.next(property.scalar)?,
                    Role::Channel(channel) => {
                        colour[channel] = values.next(property.scalar)? as f32 / property.scalar.full()
                    }
                    _ => read_list(&mut values, property, vertices, &mut corners, &mut polygons)?,
                }
            }
            if !position.iter().all(|x| x.is_finite()) {
                return Err(values.fault(format!("vertex {index} has a coordinate that is not a finite number")));
            } else if element.name == b"vertex" {
                polygons.add_vertex(position, colours::raw(&colour[..channels]));
            } else if is_face {
                polygons.add_coloured_face(&corners, colours::raw(&colour[..channels]));
            }
        }
    }
    if values.goes_on() {
        return Err(values.fault("there are more numbers than the header promises".into()));
    }
    Ok(polygons)
}

fn read_list(
    values: &mut impl Values,
    property: &Property,
    vertices: usize,
    corners: &mut Vec<u32>,
    polygons: &mut Polygons,
) -> Result<(), Fault> {
    let length = property.length.map_or(Ok(1), |scalar| values.next(scalar).and_then(|value| values.whole(value)))?;
    if property.role == Role::Ignored {
        return (0..length).try_for_each(|_| values.skip(property.scalar));
    }
    corners.clear();
    for _ in 0..length {
        let value = values.next(property.scalar)?;
        if property.role == Role::Strips && value == -1.0 {
            corners.clear();
            continue;
        }
        corners.push(corner(values.whole(value)?, vertices).map_err(|cause| values.fault(cause))?);
        if let (Role::Strips, &[.., a, b, c]) = (property.role, &corners[..])
            && (a != b && b != c && c != a)
        {
            polygons.add_face(&if corners.len() % 2 == 1 { [a, b, c] } else { [b, a, c] });
        }
    }
    Ok(())
}
