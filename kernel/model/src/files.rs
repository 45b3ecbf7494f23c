//! Work on files that needs no session, and so builds no spatial index.

use std::path::Path;

use tracestitch_mesh::{Mesh, Pose};

use crate::commands::files::{MeshFile, joined, name_for, write_mesh};
use crate::language::NewName;
use crate::measures::Measures;
use crate::{Document, Outcome, Result, stitch_file};

/// What `measure` reports, for a mesh file or for all objects of a document together.
pub fn info(path: &Path) -> Result<Outcome> {
    let subject = path.display().to_string();
    if !stitch_file::is_named(path) {
        let file = MeshFile::read(path)?;
        let mut measures = Measures::of(&file.mesh, &Pose::IDENTITY);
        measures.triangles += file.collapsed;
        return Ok(file.warning(path).into_iter().fold(measures.report(&subject), Outcome::warn));
    }
    let document = read_document(path)?;
    let each = document.objects().iter().map(|object| Measures::of(document.surface(object.id), &object.pose));
    let nothing = Measures::of(&Mesh::default(), &Pose::IDENTITY);
    Ok(each.fold(nothing, Measures::plus).report(&subject).with("objects", document.objects().len()))
}

/// Converts by extension. A document becomes one mesh of all its objects, and a mesh a document of one object.
pub fn convert(from: &Path, to: &Path) -> Result<()> {
    if stitch_file::is_named(to) {
        return stitch_file::write(to, &read_document(from)?);
    }
    let mesh = if stitch_file::is_named(from) {
        let document = read_document(from)?;
        joined(&document, document.objects().iter().map(|object| object.id))?
    } else {
        tracestitch_formats::read(from)?
    };
    write_mesh(to, &mesh).map(drop)
}

fn read_document(path: &Path) -> Result<Document> {
    let mut document = Document::default();
    if stitch_file::is_named(path) {
        document.load(stitch_file::read(path)?);
    } else {
        document.add(&NewName(None), &name_for(path), MeshFile::read(path)?.mesh)?;
    }
    Ok(document)
}
