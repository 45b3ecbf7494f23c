//! The `.stitch` file, which `docs/document-format.md` describes.

mod blocks;
mod colours;

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::Arc;

use byteorder::{LE, ReadBytesExt, WriteBytesExt};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tracestitch_curve::Drawing;
use tracestitch_mesh::{Colours, Mesh, Pose, Seam, Surface, View};

use crate::commands::views::ViewFree;
use crate::document::{Content, State};
use crate::drafting::drawing_bounds;
use crate::geometry::Geometry;
use crate::object::{check_name, check_pose};
use crate::outcome::in_file;
use crate::{Document, Progress, Result, SketchPlane, constraints, live};
use blocks::Blocks;

/// The first byte is not text, and the last does not survive a change of line endings.
const MAGIC: &[u8; 8] = b"\x89STITCH\n";
const VERSION: u32 = 2;
const LARGEST_HEADER: u32 = 64 << 20;
/// What JSON readers hold exactly. It also leaves room to count on.
const LARGEST_NUMBER: u64 = 1 << 53;

#[derive(Serialize, Deserialize)]
struct Header {
    view: StoredView,
    document: State,
    /// One for each object.
    geometry: Vec<Extent>,
}

#[derive(Serialize, Deserialize)]
struct StoredView {
    origin: [f64; 3],
    right: [f64; 3],
    up: [f64; 3],
    eye_distance: Option<f64>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Extent {
    Surface {
        vertices: u32,
        triangles: u32,
        #[serde(default)]
        vertex_colours: bool,
        #[serde(default)]
        face_colours: bool,
    },
    Drawing {
        bytes: u32,
    },
}

impl Extent {
    fn bytes(self) -> u64 {
        match self {
            Self::Surface { vertices, triangles, vertex_colours, face_colours } => {
                let [per_vertex, per_face] = [vertex_colours, face_colours].map(|has| u64::from(has) * colours::BYTES);
                (24 + per_vertex) * u64::from(vertices) + (12 + 6 + 1 + per_face) * u64::from(triangles)
            }
            Self::Drawing { bytes } => bytes.into(),
        }
    }
}

pub(crate) fn is_named(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("stitch"))
}

pub(crate) fn write(path: &Path, document: &Document) -> Result<()> {
    let View { origin, right, up, eye_distance } = document.view();
    let view = StoredView { origin: origin.into(), right: right.into(), up: up.into(), eye_distance };
    Ok(tracestitch_formats::write_atomically(path, |out| {
        let (mut geometry, mut texts) = (Vec::new(), Vec::new());
        for object in document.objects() {
            let text = document.drawing(object.id).map(|drawing| serde_json::to_vec(&**drawing)).transpose()?;
            let mesh = document.surface(object.id);
            geometry.push(match &text {
                Some(text) => Extent::Drawing { bytes: text.len().try_into().map_err(io::Error::other)? },
                None => {
                    let (vertices, triangles, colours) =
                        (mesh.vertex_count() as u32, mesh.face_count() as u32, mesh.colours_as_filed());
                    let [vertex_colours, face_colours] = [colours.vertices, colours.faces].map(|all| !all.is_empty());
                    Extent::Surface { vertices, triangles, vertex_colours, face_colours }
                }
            });
            texts.push(text);
        }
        let header = serde_json::to_vec(&Header { view, document: document.state.clone(), geometry })?;
        let length = u32::try_from(header.len()).ok().filter(|&length| length <= LARGEST_HEADER);
        out.write_all(MAGIC)?;
        out.write_u32::<LE>(VERSION)?;
        out.write_u32::<LE>(length.ok_or_else(|| io::Error::other("there are too many objects"))?)?;
        let mut blocks = Blocks::new(out);
        write_text(&mut blocks, &header)?;
        document.objects().iter().zip(texts).try_for_each(|(object, text)| match text {
            Some(text) => write_text(&mut blocks, &text),
            None => write_mesh(&mut blocks, document.surface(object.id)),
        })
    })?)
}

fn write_text(blocks: &mut Blocks<impl Write>, text: &[u8]) -> io::Result<()> {
    blocks.write(text.iter().map(|&byte| [byte]))?;
    blocks.write_checksum()
}

fn write_mesh(blocks: &mut Blocks<impl Write>, mesh: &Mesh) -> io::Result<()> {
    let (positions, triangles) = mesh.to_arrays(&Pose::IDENTITY);
    blocks.write(positions.as_flattened().iter().map(|coordinate| coordinate.to_le_bytes()))?;
    blocks.write(triangles.as_flattened().iter().map(|corner| corner.to_le_bytes()))?;
    let halfedges = mesh.faces_as_filed().flat_map(|face| face.halfedges());
    blocks.write(halfedges.map(|halfedge| mesh.seam(halfedge).to_bits().to_le_bytes()))?;
    blocks.write(mesh.faces_as_filed().map(|face| [u8::from(mesh.is_selected(face))]))?;
    let Colours { vertices, faces } = mesh.colours_as_filed();
    [vertices, faces].iter().try_for_each(|all| colours::write(blocks, all))?;
    blocks.write_checksum()
}

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("cannot be read: {}", crate::outcome::reason(.0))]
    Unreadable(#[from] io::Error),
    #[error("is not a tracestitch document; mesh files come in with `import`")]
    Foreign,
    #[error("has format version {0}, and this tracestitch reads up to version {VERSION}; update tracestitch")]
    Newer(u32),
    #[error("is damaged ({0}); use another copy")]
    Damaged(String),
}

fn damaged(how: impl ToString) -> Fault {
    Fault::Damaged(how.to_string())
}

pub(crate) fn read(path: &Path) -> Result<Content> {
    read_content(path).map_err(|fault| in_file(path, fault))
}

/// [`read`] for working on, with the surfaces ready to be searched.
pub(crate) fn open(path: &Path) -> Result<Content> {
    let content = read(path)?;
    content.geometry.iter().for_each(|geometry| geometry.surface().prepare());
    Progress::current().finish(path)?;
    Ok(content)
}

fn read_content(path: &Path) -> Result<Content, Fault> {
    const PREAMBLE: u64 = 16;
    const CHECKSUM: u64 = 4;
    // Asked before opening, which on a named pipe would wait for ever.
    let size = path.metadata().map(|metadata| if metadata.is_file() { metadata.len() } else { 0 })?;
    if size < PREAMBLE {
        return Err(Fault::Foreign);
    }
    let mut file = Progress::follow(File::open(path)?, size);
    if file.read_u64::<LE>()?.to_le_bytes() != *MAGIC {
        return Err(Fault::Foreign);
    }
    let length = match (file.read_u32::<LE>()?, file.read_u32::<LE>()?) {
        (0, _) => return Err(damaged("it has no version")),
        (version, _) if version > VERSION => return Err(Fault::Newer(version)),
        (_, length) if length > LARGEST_HEADER => return Err(damaged("its header is too long")),
        (_, length) => u64::from(length),
    };
    let rest = size.checked_sub(PREAMBLE + length + CHECKSUM).ok_or_else(|| damaged("it is cut short"))?;
    let mut blocks = Blocks::new(file);
    let header: Header = read_json(&mut blocks, length as usize)?;
    let promised: u64 = header.geometry.iter().map(|geometry| geometry.bytes() + CHECKSUM).sum();
    if promised != rest {
        return Err(damaged(if promised > rest { "it is cut short" } else { "it goes on after its end" }));
    }
    let view = header.view.checked()?;
    check_objects(&header)?;
    let mut all = Vec::new();
    for (object, &extent) in header.document.objects.iter().zip(&header.geometry) {
        // Asking first turns a lack of memory into an error.
        let bytes = usize::try_from(extent.bytes()).unwrap_or(usize::MAX);
        Vec::<u8>::new().try_reserve_exact(bytes).map_err(io::Error::from)?;
        let (bounds, geometry) = match extent {
            Extent::Surface { vertices, triangles, vertex_colours, face_colours } => {
                let mesh = read_mesh(&mut blocks, vertices, triangles, [vertex_colours, face_colours])?;
                (mesh.bounds(&Pose::IDENTITY), Surface::from(mesh.arranged()).into())
            }
            Extent::Drawing { .. } => {
                let drawing: Drawing = read_json(&mut blocks, bytes)?;
                (drawing_bounds(&drawing, &Pose::IDENTITY), Geometry::Drawing(Arc::new(drawing)))
            }
        };
        if check_pose(&object.pose, bounds).is_err() || object.is_drawing() && !SketchPlane(object.pose).is_sound() {
            return Err(damaged("a pose is impossible"));
        }
        all.push(geometry);
    }
    let content = Content { state: header.document, geometry: all, view };
    check_references(&content).map_err(damaged)?;
    Ok(content)
}

fn check_references(content: &Content) -> Result<(), String> {
    let mut trial = Document::default();
    trial.load(content.clone());
    trial.check_layout()?;
    constraints::check(&trial)?;
    live::check(&trial)
}

fn read_json<T: DeserializeOwned>(blocks: &mut Blocks<impl Read>, length: usize) -> Result<T, Fault> {
    let mut text = vec![0; length];
    blocks.read(&mut text, u8::from_le_bytes)?;
    verify_checksum(blocks)?;
    serde_json::from_slice(&text).map_err(damaged)
}

fn verify_checksum(blocks: &mut Blocks<impl Read>) -> Result<(), Fault> {
    if blocks.checksum_holds()? { Ok(()) } else { Err(damaged("a checksum is wrong")) }
}

impl StoredView {
    fn checked(&self) -> Result<View, Fault> {
        let Self { origin, right, up, eye_distance } = *self;
        let view = ViewFree { origin: origin.into(), right: right.into(), up: up.into(), distance: eye_distance };
        let in_range = [origin, right, up].as_flattened().iter().all(|x| x.abs() <= Mesh::FARTHEST);
        view.view().ok().filter(|_| in_range).ok_or_else(|| damaged("its view is impossible"))
    }
}

fn check_objects(header: &Header) -> Result<(), Fault> {
    let objects = &header.document.objects;
    let mut names = BTreeSet::new();
    let sound = objects.len() == header.geometry.len()
        && (objects.iter().zip(&header.geometry))
            .all(|(object, extent)| object.is_drawing() == matches!(extent, Extent::Drawing { .. }))
        && objects.is_sorted_by(|a, b| a.id < b.id)
        && objects.iter().all(|object| object.id.0.max(object.shape.0) < LARGEST_NUMBER)
        && header.document.crossings.last_stamp() < LARGEST_NUMBER
        && objects.iter().all(|object| check_name(&object.name).is_ok() && names.insert(&object.name));
    if sound { Ok(()) } else { Err(damaged("its list of objects is inconsistent")) }
}

fn read_mesh(
    blocks: &mut Blocks<impl Read>,
    vertices: u32,
    triangles: u32,
    coloured: [bool; 2],
) -> Result<Mesh, Fault> {
    let (mut positions, mut corners) = (vec![[0.0; 3]; vertices as usize], vec![[0; 3]; triangles as usize]);
    let (mut seams, mut selection) = (vec![Seam::NONE; 3 * corners.len()], vec![false; corners.len()]);
    blocks.read(positions.as_flattened_mut(), f64::from_le_bytes)?;
    blocks.read(corners.as_flattened_mut(), u32::from_le_bytes)?;
    blocks.read(&mut seams, |bits| Seam::from_bits(u16::from_le_bytes(bits)))?;
    blocks.read(&mut selection, |[byte]| byte != 0)?;
    let vertices = colours::read(blocks, if coloured[0] { positions.len() } else { 0 })?;
    let faces = colours::read(blocks, if coloured[1] { corners.len() } else { 0 })?;
    verify_checksum(blocks)?;
    let mut mesh = Mesh::new(positions, corners).map_err(damaged)?.coloured(Colours { vertices, faces });
    let seams: Vec<_> = mesh.halfedges().zip(seams).filter(|&(_, seam)| seam != Seam::NONE).collect();
    let selected: Vec<_> = mesh.faces().filter(|face| selection[face.index()]).collect();
    mesh.edit(|editor| {
        for (halfedge, seam) in seams {
            // Marking an edge visits all of its faces, so it is done once for each edge.
            if editor.seam(halfedge) == Seam::NONE {
                editor.set_seam(halfedge, seam);
            }
        }
        selected.into_iter().for_each(|face| editor.select(face, true));
    });
    Ok(mesh)
}
