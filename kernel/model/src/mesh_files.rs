//! Between mesh files and the document's surfaces.

use std::path::Path;

use tracestitch_formats::{Format, Part, Progress, Triangles};
use tracestitch_mesh::shape::Findings;
use tracestitch_mesh::{Colours, Mesh, Surface};

use crate::language::{NewName, name_text};
use crate::outcome::{counted, in_file};
use crate::{Document, ObjectId, Outcome, Result};

/// What a mesh file holds.
pub(crate) struct MeshFile {
    pub mesh: Mesh,
    /// The triangles with one corner twice. They are not in `mesh`, whose edges they would make look non-manifold.
    pub collapsed: usize,
}

impl MeshFile {
    pub fn read(path: &Path) -> Result<Self> {
        let Part { mesh: Triangles { positions, mut triangles }, vertex_colours, mut face_colours, .. } =
            tracestitch_formats::read_part(path)?;
        let (in_all, is_whole) = (triangles.len(), |[a, b, c]: &[u32; 3]| a != b && b != c && c != a);
        let mut faces = triangles.iter();
        face_colours.retain(|_| faces.next().is_some_and(is_whole));
        triangles.retain(is_whole);
        if triangles.is_empty() {
            return Err(in_file(path, "every face has one corner twice, so there is no surface"));
        }
        let collapsed = in_all - triangles.len();
        let mesh = Mesh::new(positions, triangles).map_err(|bad| in_file(path, bad))?;
        Ok(Self { mesh: mesh.coloured(Colours { vertices: vertex_colours, faces: face_colours }), collapsed })
    }

    pub fn warning(&self, path: &Path) -> Option<String> {
        let triangles = counted(self.collapsed, "triangle");
        (self.collapsed > 0)
            .then(|| format!("{} has {triangles} with one corner twice, which import leaves out", path.display()))
    }
}

/// Adds the file as an object with a name that is free, and says what is amiss with it.
pub(crate) fn import(document: &mut Document, path: &Path, name: String) -> Result<Outcome> {
    let progress = Progress::current();
    let file = MeshFile::read(path)?;
    progress.go_on(path)?;
    let (warnings, surface) = (Vec::from_iter(file.warning(path)), Surface::from(file.mesh.arranged()));
    progress.go_on(path)?;
    surface.prepare();
    let (triangles, findings) = (surface.face_count(), Findings::of(&surface));
    progress.finish(path)?;
    document.add(&NewName(Some(name.clone())), "", surface)?;
    let mut message = format!("Imported {name}, of {}.", counted(triangles, "triangle"));
    message.extend(describe(&findings).map(|found| format!(" It has {found}.")));
    message.extend(findings.are_mendable().then(|| format!(" `repair {}` mends what it can.", name_text(&name))));
    let outcome = Outcome { warnings, ..Outcome::new(message) }.with("name", name).with("triangles", triangles);
    Ok(with_findings(outcome, &findings))
}

pub(crate) fn with_findings(outcome: Outcome, findings: &Findings) -> Outcome {
    outcome
        .with("holes", findings.holes)
        .with("components", findings.parts)
        .with("cracked_edges", findings.cracked_edges)
        .with("flipped_edges", findings.flipped_edges)
        .with("non_manifold_edges", findings.branching_edges)
        .with("degenerate_triangles", findings.degenerate_faces)
        .with("findings", phrases(findings))
        .with("repairable", findings.are_mendable())
}

/// "3 loose parts, 12 flipped edges", or `None` for one sound solid.
pub(crate) fn describe(findings: &Findings) -> Option<String> {
    Some(phrases(findings).join(", ")).filter(|found| !found.is_empty())
}

fn phrases(findings: &Findings) -> Vec<String> {
    let counts = [
        // Nothing tells a hole from the outline of a sheet.
        (findings.holes, if findings.holes == 1 { "hole or open border" } else { "holes or open border" }),
        (if findings.parts > 1 { findings.parts } else { 0 }, "loose part"),
        (findings.cracked_edges, "cracked edge"),
        (findings.flipped_edges, "flipped edge"),
        (findings.branching_edges, "non-manifold edge"),
        (findings.degenerate_faces, "degenerate triangle"),
    ];
    let found = counts.into_iter().filter(|&(count, _)| count > 0).map(|(count, noun)| counted(count, noun));
    found.chain(findings.inside_out.then(|| "faces that point inward".into())).collect()
}

/// Writes the objects where they stand.
pub(crate) fn export(path: &Path, document: &Document, ids: &[ObjectId]) -> Result<Outcome> {
    let part = |&id: &ObjectId| {
        let (object, surface) = (document.object(id), document.surface(id));
        let (positions, triangles) = surface.to_arrays(&object.pose);
        let Colours { vertices: vertex_colours, faces: face_colours } = surface.colours_as_filed();
        Part { name: object.name.clone(), mesh: Triangles { positions, triangles }, vertex_colours, face_colours }
    };
    let parts: Vec<Part> = ids.iter().filter(|&&id| document.surface(id).face_count() > 0).map(part).collect();
    write(path, &parts, document.layout().unit.millimetres())
}

/// From one mesh file to another, with every triangle. Returns the warnings.
pub(crate) fn convert(from: &Path, to: &Path, name: String) -> Result<Vec<String>> {
    Ok(write(to, &[Part { name, ..tracestitch_formats::read_part(from)? }], 1.0)?.warnings)
}

fn write(path: &Path, parts: &[Part], millimetres: f64) -> Result<Outcome> {
    let triangles: usize = parts.iter().map(|part| part.mesh.triangles.len()).sum();
    if triangles == 0 {
        return Err(in_file(path, "not written: there are no triangles to put in it"));
    }
    tracestitch_formats::write_parts(path, parts, millimetres)?;
    let loses_colours = |format: Format| {
        !format.holds_vertex_colours() && parts.iter().any(|part| !part.vertex_colours.is_empty())
            || !format.holds_face_colours() && parts.iter().any(|part| !part.face_colours.is_empty())
    };
    let lost = Format::of(path).is_some_and(loses_colours);
    let warning =
        lost.then(|| format!("{} cannot hold all of the colours; .off, .ply, .3mf and .glb can", path.display()));
    let message = format!("Wrote {} to {}.", counted(triangles, "triangle"), path.display());
    Ok(Outcome { warnings: warning.into_iter().collect(), ..Outcome::new(message) }.with("triangles", triangles))
}
