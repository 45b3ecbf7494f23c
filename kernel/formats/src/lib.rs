//! Mesh files in and out: OFF, OBJ, STL and PLY.
//!
//! The readers are our own. No library reads the dialects of OFF that real files use. `tobj` splits concave polygons
//! as fans, `stl_io` reads single precision only, and `ply-rs-bw` allocates for every face; none of them parses in
//! parallel. The tests open what we write with those three.

mod atomic;
mod error;
mod obj;
mod off;
mod ply;
mod polygons;
mod stl;
mod text;

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use rayon::prelude::*;

pub use atomic::write_atomically;
pub use error::Error;
use error::Fault;
pub use text::decode_text;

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
}

impl Format {
    pub const ALL: &[Self] = &[Self::Off, Self::Obj, Self::Stl, Self::Ply];

    /// In lower case, without the dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Off => "off",
            Self::Obj => "obj",
            Self::Stl => "stl",
            Self::Ply => "ply",
        }
    }

    /// The format that the path's extension names, in any case.
    pub fn of(path: impl AsRef<Path>) -> Option<Self> {
        let extension = path.as_ref().extension()?;
        Self::ALL.iter().copied().find(|format| extension.eq_ignore_ascii_case(format.extension()))
    }
}

/// Reads the format that the extension names. Every coordinate is finite and every index names a position.
pub fn read(path: &Path) -> Result<Triangles, Error> {
    let read = || {
        let format = Format::of(path).ok_or_else(unknown_format)?;
        let bytes = contents(path)?;
        let polygons = match format {
            Format::Off => off::read(&bytes),
            Format::Obj => obj::read(&bytes),
            Format::Stl => stl::read(&bytes),
            Format::Ply => ply::read(&bytes),
        }?;
        drop(bytes);
        polygons.triangulate()
    };
    read().map_err(|fault| fault.in_file(path))
}

/// Writes the format that the extension names. If that fails, an existing file stays as it was.
pub fn write(path: &Path, mesh: &Triangles) -> Result<(), Error> {
    let format = Format::of(path).ok_or_else(|| unknown_format().in_file(path))?;
    let finite = mesh.positions.as_flattened().iter().all(|x| x.is_finite());
    if !finite || mesh.triangles.as_flattened().iter().any(|&vertex| vertex as usize >= mesh.positions.len()) {
        return Err(Fault::new("not written: a corner of the surface is missing or not finite").in_file(path));
    }
    write_atomically(path, |out| match format {
        Format::Off => off::write(out, mesh),
        Format::Obj => obj::write(out, mesh),
        Format::Stl => stl::write(out, mesh),
        Format::Ply => ply::write(out, mesh),
    })
}

fn unknown_format() -> Fault {
    let known: Vec<_> = Format::ALL.iter().map(|format| format.extension()).collect();
    Fault::new(format!("the extension names no mesh format; use .{}", known.join(", .")))
}

fn contents(path: &Path) -> Result<Vec<u8>, Fault> {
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
    let mut bytes = vec![0; metadata.len() as usize];
    let read = |(run, bytes): (usize, &mut [u8])| {
        let mut file = File::open(path)?;
        file.seek(SeekFrom::Start((run * RUN_BYTES) as u64))?;
        file.read_exact(bytes)
    };
    bytes.par_chunks_mut(RUN_BYTES).enumerate().try_for_each(read).map_err(unreadable)?;
    Ok(bytes)
}
