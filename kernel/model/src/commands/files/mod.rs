//! Meshes, drawings and documents in and out.

mod drawings;

use std::path::Path;

use tracestitch_drawings::Repeats;

use drawings::write_drawings;
pub(crate) use drawings::{is_drawing_file, read_drawing};

use super::needs;
use crate::document::Content;
use crate::drafting::report_drawing;
use crate::language::{
    DocumentIn, DocumentOut, GeometryIn, GeometryOut, Kind, Name, NewName, ScriptOut, commands, name_text,
};
use crate::outcome::{counted, in_file, rounded};
use crate::{
    Command, Declaration, Document, Error, ObjectId, Outcome, Result, Script, Session, mesh_files, stitch_file,
};

commands! {
    /// Starts an empty document. `undo` brings the former one back.
    "new" in File, key "Ctrl+N", say ["[start a|<draw>] new (document|model|file)"];
    pub struct New {}

    /// Opens a `.stitch` document in place of this one. `undo` brings the former one back.
    "open" in File, key "Ctrl+O", say ["open (a|the|) (document|file|model)"];
    pub struct Open {
        /// File
        file: DocumentIn,
    }

    /// Saves the whole document as a `.stitch` file.
    "save" in File, key "Ctrl+S", say ["save (the|this|my|) (document|file|model|work)"];
    pub struct Save {
        /// File, if not the one opened or last saved
        file: Option<DocumentOut>,
    }

    /// Adds an OFF, OBJ, STL or PLY mesh, an SVG or DXF drawing, or the outline of a PNG or JPEG scan, as one object.
    /// A mesh is never moved, turned or scaled. A drawing lies in the sketch plane at its true size.
    "import" in File, key "Ctrl+I", say ["import (a|the|) (file|mesh|model|drawing|scan)"];
    pub struct Import {
        /// File
        file: GeometryIn,
        /// Width of a drawing's curves, if not as the file says
        "width" width: Option<f64>,
        /// Drop the segments that a drawing repeats
        tidy: bool,
        /// Name, if not the file's
        name: NewName,
    }

    /// Writes surfaces, where they stand, into one OFF, OBJ, STL, PLY, 3MF or GLB file, or drawings into one SVG or
    /// DXF file.
    "export" in File, key "Ctrl+E", if needs::object, say ["export [a|the] [file|mesh|model|drawing]"];
    pub struct Export {
        /// File
        file: GeometryOut,
        /// Objects
        objects: Vec<Name>,
    }

    /// Writes the steps that made this document as a script that makes it again. Steps that were undone are left out.
    /// A document that was opened goes beside the script, as it was then.
    "export history" in File, say ["(export|save) [the|my] history [as [a] script]"];
    pub struct ExportHistory {
        /// File
        file: ScriptOut,
    }
}

impl Command {
    /// `open` for a document, and `import` for anything else.
    pub fn for_file(path: &Path) -> Self {
        match stitch_file::is_named(path) {
            true => Open { file: DocumentIn(path.into()) }.into(),
            false => Import::of(path, NewName(None)).into(),
        }
    }
}

impl New {
    fn run(self, session: &mut Session) -> Result<Outcome> {
        let empty = Content { state: Default::default(), geometry: Vec::new(), view: Document::default().view() };
        session.switch_to(Self::DECLARATION.name, empty, None);
        Ok(Outcome::new("Started an empty document."))
    }
}

impl Open {
    fn run(self, session: &mut Session) -> Result<Outcome> {
        let content = stitch_file::open(&self.file.0)?;
        let objects = content.geometry.len();
        session.switch_to(Self::DECLARATION.name, content, Some(&self.file.0));
        let message = format!("Opened {}, with {}.", self.file.0.display(), counted(objects, "object"));
        Ok(Outcome::new(message).with("objects", objects))
    }
}

impl Save {
    fn run(self, session: &mut Session) -> Result<Outcome> {
        let path = self.file.map(|file| file.0).or_else(|| session.path().map(Path::to_owned));
        let path = path.ok_or_else(|| Error::refused("the document has no file yet; use `save \"NAME.stitch\"`"))?;
        if !stitch_file::is_named(&path) {
            return Err(in_file(&path, "a document's name ends in .stitch; mesh files go out with `export`"));
        }
        stitch_file::write(&path, session.document())?;
        session.mark_saved(&path);
        Ok(Outcome::new(format!("Saved {}.", path.display())).with("objects", session.document().objects().len()))
    }
}

impl Import {
    pub fn of(path: &Path, name: NewName) -> Self {
        Self { file: GeometryIn(path.into()), width: None, tidy: false, name }
    }

    fn run(self, document: &mut Document) -> Result<Outcome> {
        let path = &self.file.0;
        if stitch_file::is_named(path) {
            return Err(in_file(path, "is a document, not a mesh; use `open`"));
        }
        let name = document.free_name(&self.name, &name_for(path))?;
        if is_drawing_file(path) {
            return self.drawing(document, name);
        } else if tracestitch_formats::Format::of(path).is_none() {
            return Err(unknown_extension(path, Self::DECLARATION));
        } else if self.width.is_some() || self.tidy {
            return Err(Error::refused(
                "`width` and `tidy` are for drawings; import the mesh, then `scale` or `tidy` it",
            ));
        }
        mesh_files::import(document, path, name)
    }

    fn drawing(&self, document: &mut Document, name: String) -> Result<Outcome> {
        let (unit, repeats) = (document.layout().unit, if self.tidy { Repeats::Drop } else { Repeats::Keep });
        let (drawing, warnings) = read_drawing(&self.file.0, unit, self.width, repeats)?;
        let size = drawing.bounds().unwrap_or_default().size();
        let id = document.add_drawing(&NewName(Some(name.clone())), "", drawing)?;
        let subject = format!("Imported {} by {} {} as", rounded(size.width), rounded(size.height), unit.symbol());
        Ok(Outcome { warnings, ..report_drawing(document, id, &subject) }.with("name", name))
    }
}

impl Export {
    fn run(self, session: &mut Session) -> Result<Outcome> {
        let document = session.document();
        if stitch_file::is_named(&self.file.0) {
            return Err(in_file(&self.file.0, "is a document, not a mesh; use `save`"));
        }
        write_objects(&self.file.0, document, &document.find_all(&self.objects)?)
    }
}

impl ExportHistory {
    fn run(self, session: &mut Session) -> Result<Outcome> {
        let path = &self.file.0;
        if !Script::is_named(path) {
            return Err(in_file(path, "a script's name ends in .trace"));
        }
        session.write_script(path, None)
    }
}

/// Writes surfaces or drawings, whichever the extension is for.
pub(crate) fn write_objects(path: &Path, document: &Document, ids: &[ObjectId]) -> Result<Outcome> {
    if is_drawing_file(path) {
        return write_drawings(path, document, ids);
    } else if tracestitch_formats::Format::of(path).is_none() {
        return Err(unknown_extension(path, Export::DECLARATION));
    }
    if let Some(drawing) = ids.iter().map(|&id| document.object(id)).find(|object| object.is_drawing()) {
        let name = name_text(&drawing.name);
        return Err(in_file(
            path,
            format!("not written: `{name}` is a drawing; write it as .svg or .dxf, or `extrude` it first"),
        ));
    }
    mesh_files::export(path, document, ids)
}

fn unknown_extension(path: &Path, command: &Declaration) -> Error {
    let known = match command.parameters[0].kind {
        Kind::Path { extensions, .. } => extensions.join(", ."),
        _ => String::new(),
    };
    in_file(path, format!("the extension names no mesh format or drawing format; use .{known}"))
}

/// The file's name as a word that needs no quotes.
pub(crate) fn name_for(path: &Path) -> String {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let words: Vec<&str> = stem.split(|c: char| !c.is_alphanumeric() && c != '-').filter(|w| !w.is_empty()).collect();
    let kind = if is_drawing_file(path) { "drawing" } else { "mesh" };
    let lead = words.first().is_none_or(|word| !word.starts_with(char::is_alphabetic)).then_some(kind);
    lead.into_iter().chain(words).collect::<Vec<_>>().join("_")
}
