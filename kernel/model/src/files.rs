//! Work on files that needs no session, and so builds no spatial index.

use std::path::Path;

use tracestitch_drawings::Repeats;
use tracestitch_mesh::{Mesh, Pose};

use crate::commands::files::{is_drawing_file, name_for, read_drawing, write_objects};
use crate::drafting::report_drawing;
use crate::language::NewName;
use crate::measures::Measures;
use crate::mesh_files::{self, MeshFile};
use crate::{Document, ObjectId, Outcome, Result, stitch_file};

/// What `measure` reports: for a mesh file, for a drawing in millimetres, or for all surfaces of a document together.
pub fn info(path: &Path) -> Result<Outcome> {
    let subject = path.display().to_string();
    if !stitch_file::is_named(path) && !is_drawing_file(path) {
        let file = MeshFile::read(path)?;
        let mut measures = Measures::of(&file.mesh, &Pose::IDENTITY);
        measures.triangles += file.collapsed;
        return Ok(file.warning(path).into_iter().fold(measures.report(&subject), Outcome::warn));
    }
    let (document, warnings) = read_document(path)?;
    if is_drawing_file(path) {
        return Ok(Outcome { warnings, ..report_drawing(&document, document.objects()[0].id, &subject) });
    }
    let each = document.objects().iter().map(|object| Measures::of(document.surface(object.id), &object.pose));
    let nothing = Measures::of(&Mesh::default(), &Pose::IDENTITY);
    let mut outcome = each.fold(nothing, Measures::plus).report(&subject).with("objects", document.objects().len());
    let drawings = document.drawings().count();
    if drawings > 0 {
        outcome.message += &format!(" It also has {}.", crate::outcome::counted(drawings, "drawing"));
    }
    Ok(outcome.with("drawings", drawings))
}

/// Converts by extension, and returns the warnings.
///
/// A document gives all its surfaces to a mesh file, and all its drawings to a drawing file. Any other file becomes a
/// document of one object.
pub fn convert(from: &Path, to: &Path) -> Result<Vec<String>> {
    if [from, to].iter().all(|path| !stitch_file::is_named(path) && !is_drawing_file(path)) {
        return mesh_files::convert(from, to, name_for(from));
    }
    let (document, mut warnings) = read_document(from)?;
    if stitch_file::is_named(to) {
        stitch_file::write(to, &document)?;
    } else {
        let (suited, others): (Vec<_>, Vec<_>) =
            document.objects().iter().partition(|object| object.is_drawing() == is_drawing_file(to));
        // With nothing of the right kind, the others make the error say what to do.
        let ids: Vec<ObjectId> =
            if suited.is_empty() { others } else { suited }.iter().map(|object| object.id).collect();
        warnings.extend(write_objects(to, &document, &ids)?.warnings);
    }
    Ok(warnings)
}

fn read_document(path: &Path) -> Result<(Document, Vec<String>)> {
    let (mut document, mut warnings) = (Document::default(), Vec::new());
    if stitch_file::is_named(path) {
        document.load(stitch_file::read(path)?);
    } else if is_drawing_file(path) {
        let drawing;
        (drawing, warnings) = read_drawing(path, document.layout().unit, None, Repeats::Keep)?;
        document.add_drawing(&NewName(None), &name_for(path), drawing)?;
    } else {
        let file = MeshFile::read(path)?;
        warnings.extend(file.warning(path));
        document.add(&NewName(None), &name_for(path), file.mesh)?;
    }
    Ok((document, warnings))
}
