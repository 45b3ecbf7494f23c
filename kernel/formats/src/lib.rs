//! Mesh files in and out: OFF, OBJ, STL and PLY, and also 3MF and binary glTF out.
//!
//! The readers are our own. No library reads the dialects of OFF that real files use. `tobj` splits concave polygons
//! as fans, `stl_io` reads single precision only, and `ply-rs-bw` allocates for every face; none of them parses in
//! parallel. The tests open what we write with those three.

mod atomic;
mod colours;
mod ears;
mod error;
mod glb;
mod obj;
mod off;
mod part;
mod ply;
mod polygons;
mod print;
mod progress;
mod scanner;
mod stl;
mod text;
mod threemf;

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use rayon::prelude::*;

pub use atomic::write_atomically;
pub use colours::Colour;
pub use error::Error;
use error::Fault;
pub use part::Part;
pub use progress::Progress;
pub use text::decode_text;

/// The most vertices or faces that a file may have.
pub const MOST_FACES: usize = 500_000_000;

/// A surface as files hold it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Triangles {
    pub positions: Vec<[f64; 3]>,
    pub triangles: Vec<[u32; 3]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    Off,
    Obj,
    Stl,
    Ply,
    ThreeMf,
    Glb,
}

impl Format {
    /// Those that are both read and written.
    pub const ALL: &[Self] = &[Self::Off, Self::Obj, Self::Stl, Self::Ply];
    const ONLY_WRITTEN: &[Self] = &[Self::ThreeMf, Self::Glb];

    /// In lower case, without the dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Off => "off",
            Self::Obj => "obj",
            Self::Stl => "stl",
            Self::Ply => "ply",
            Self::ThreeMf => "3mf",
            Self::Glb => "glb",
        }
    }

    pub fn holds_vertex_colours(self) -> bool {
        self != Self::Stl
    }

    pub fn holds_face_colours(self) -> bool {
        !matches!(self, Self::Stl | Self::Obj)
    }

    /// The format that the path's extension names, in any case.
    pub fn of(path: impl AsRef<Path>) -> Option<Self> {
        let extension = path.as_ref().extension()?;
        Self::ALL
            .iter()
            .chain(Self::ONLY_WRITTEN)
            .copied()
            .find(|format| extension.eq_ignore_ascii_case(format.extension()))
    }
}

/// Reads the format that the extension names. Every coordinate is finite and every index names a position.
pub fn read_part(path: &Path) -> Result<Part, Error> {
    let read = || {
        let format = Format::of(path).ok_or_else(|| unknown_format(Format::ALL))?;
        let (check_start, parse): (StartCheck, fn(&[u8]) -> _) = match format {
            Format::Off => (off::check_start, off::read),
            Format::Obj => (|_, _| Ok(()), obj::read),
            Format::Stl => (stl::check_start, stl::read),
            Format::Ply => (ply::check_start, ply::read),
            Format::ThreeMf | Format::Glb => {
                return Err(Fault::new("this format is written, but not read; save the model as .ply, .obj or .stl"));
            }
        };
        let polygons = parse(&contents(path, check_start)?)?;
        polygons.triangulate()
    };
    read().map_err(|fault| fault.in_file(path))
}

/// [`read_part`] without the colours.
pub fn read(path: &Path) -> Result<Triangles, Error> {
    Ok(read_part(path)?.mesh)
}

/// Writes the format that the extension names. If that fails, an existing file stays as it was.
///
/// `millimetres` is the length of one unit, for the formats that state it.
pub fn write_parts(path: &Path, parts: &[Part], millimetres: f64) -> Result<(), Error> {
    let format =
        Format::of(path).ok_or_else(|| unknown_format(&[Format::ALL, Format::ONLY_WRITTEN].concat()).in_file(path))?;
    if !parts.iter().all(Part::is_sound) {
        return Err(Fault::new("not written: a corner of the surface is missing or not finite").in_file(path));
    } else if parts.iter().map(|part| part.mesh.positions.len().max(part.mesh.triangles.len())).sum::<usize>()
        > MOST_FACES
    {
        return Err(Fault::new("not written: that is too much for one file; export fewer objects").in_file(path));
    }
    write_atomically(path, |out| match format {
        Format::Off => off::write(out, &Part::joined(parts)),
        Format::Obj => obj::write(out, parts),
        Format::Stl => stl::write(out, &Part::joined(parts).mesh),
        Format::Ply => ply::write(out, &Part::joined(parts)),
        Format::ThreeMf => threemf::write(out, parts, millimetres),
        Format::Glb => glb::write(out, parts, millimetres),
    })
}

/// [`write_parts`] for one plain surface in millimetres.
pub fn write(path: &Path, mesh: &Triangles) -> Result<(), Error> {
    write_parts(path, &[Part { mesh: mesh.clone(), ..Part::default() }], 1.0)
}

/// Refuses a large file by its first bytes and its length, before the rest is loaded.
type StartCheck = fn(&[u8], usize) -> Result<(), Fault>;

fn unknown_format(known: &[Format]) -> Fault {
    let known: Vec<_> = known.iter().map(|format| format.extension()).collect();
    Fault::new(format!("the extension names no mesh format; use .{}", known.join(", .")))
}

fn contents(path: &Path, check_start: StartCheck) -> Result<Vec<u8>, Fault> {
    const LARGEST_GIB: u64 = 16;
    const RUN_BYTES: usize = 4 << 20;
    let unreadable = |error| Fault::of_io("cannot be read", &error);
    let metadata = path.metadata().map_err(unreadable)?;
    if !metadata.is_file() {
        return Err(Fault::new("is a folder or a device, not a file"));
    } else if metadata.len() == 0 {
        return Err(Fault::new("the file is empty"));
    } else if metadata.len() > LARGEST_GIB << 30 {
        return Err(Fault::new(format!("the file is larger than the limit of {LARGEST_GIB} GiB")));
    } else if Vec::<u8>::new().try_reserve_exact(metadata.len() as usize).is_err() {
        return Err(Fault::new("the file does not fit in memory"));
    }
    if metadata.len() > 4 * RUN_BYTES as u64 {
        let mut start = vec![0; RUN_BYTES];
        File::open(path).and_then(|mut file| file.read_exact(&mut start)).map_err(unreadable)?;
        if start.iter().all(|&byte| byte == 0) {
            return Err(Fault::new("the file starts with megabytes of zeros; copy or download it again"));
        }
        check_start(&start, metadata.len() as usize)?;
    }
    let progress = Progress::current();
    progress.start(metadata.len());
    let mut bytes = vec![0; metadata.len() as usize];
    let read = |(run, bytes): (usize, &mut [u8])| {
        let mut file = File::open(path).map_err(unreadable)?;
        file.seek(SeekFrom::Start((run * RUN_BYTES) as u64))
            .and_then(|_| file.read_exact(bytes))
            .map_err(unreadable)?;
        progress.advance(bytes.len())
    };
    bytes.par_chunks_mut(RUN_BYTES).enumerate().try_for_each(read)?;
    Ok(bytes)
}
