//! Stanford PLY, in ASCII and both byte orders. Only positions and faces, or triangle strips, are kept.

use std::io::{self, Write};
use std::marker::PhantomData;

use byteorder::{BigEndian, ByteOrder, LittleEndian, ReadBytesExt};

use crate::polygons::{Polygons, corner};
use crate::text::{Scanner, narrow, write_each};
use crate::{Fault, Triangles};

/// Binary, in double precision.
pub fn write(out: &mut dyn Write, mesh: &Triangles) -> io::Result<()> {
    writeln!(out, "ply\nformat binary_little_endian 1.0\nelement vertex {}", mesh.positions.len())?;
    writeln!(out, "property double x\nproperty double y\nproperty double z")?;
    writeln!(out, "element face {}\nproperty list uchar int vertex_indices\nend_header", mesh.triangles.len())?;
    write_each(out, &mesh.positions, |data, position| position.iter().for_each(|x| data.extend(x.to_le_bytes())))?;
    write_each(out, &mesh.triangles, |data, corners| {
        data.push(3);
        corners.iter().for_each(|corner| data.extend(corner.to_le_bytes()));
    })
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

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Coordinate(usize),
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
    let has = |element: &Element, axis| element.properties.iter().any(|p| p.role == Role::Coordinate(axis));
    let vertex = vertex.filter(|vertex| (0..3).all(|axis| has(vertex, axis)));
    let vertices = vertex.ok_or_else(|| Fault::new("the header has no `vertex` element with x, y and z"))?.count;
    let (mut polygons, mut corners) = (Polygons::default(), Vec::new());
    for Element { name, count, properties } in elements.iter().filter(|element| !element.properties.is_empty()) {
        if count.saturating_mul(properties.len()) > values.bytes_left() {
            let name = name.escape_ascii();
            return Err(values.fault(format!("the header promises {count} of `{name}`, more than the file holds")));
        }
        for index in 0..*count {
            let mut position = [0.0; 3];
            for property in properties {
                match property.role {
                    Role::Coordinate(axis) => position[axis] = values.next(property.scalar)?,
                    _ => read_list(&mut values, property, vertices, &mut corners, &mut polygons)?,
                }
            }
            if !position.iter().all(|x| x.is_finite()) {
                return Err(values.fault(format!("vertex {index} has a coordinate that is not a finite number")));
            } else if *name == b"vertex" {
                polygons.positions.push(position);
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
    if property.role == Role::Corners {
        polygons.add_face(corners);
    }
    Ok(())
}
