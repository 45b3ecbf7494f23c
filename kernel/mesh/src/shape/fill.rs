//! Closing the holes of a surface.

use rustc_hash::FxHashSet;

use super::cap::lid;
use super::normals::mitre;
use super::untangle::Untangler;
use crate::intersect::crossings_at;
use crate::local::{dissolve_thin_faces, split_sides};
use crate::rims::Rim;
use crate::{Bounds, DVec2, DVec3, Editor, FaceId, Halfedge, Mesh, Pose, Surface, VertexId, View, regions};

/// The shape of what fills a hole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cap {
    /// Taut across the rim.
    Flat,
    /// It carries on the curvature of the surface around it.
    Curved,
}

/// Which holes to fill.
#[derive(Clone, Copy)]
pub enum Holes<'a> {
    /// The outline of a sheet is no hole. It is closed only if there are no holes, and the sheet is not flat.
    All,
    /// The one seen at a pen point, or else the one with the nearest rim. `pose` places the mesh in the view.
    At { view: &'a View, pose: &'a Pose, point: DVec2 },
}

#[derive(Debug, Default)]
pub struct Filled {
    pub holes: usize,
    /// How many loops of borders are still open.
    pub left_open: usize,
    /// Where the new faces pass through the surface.
    pub crossings: Vec<[DVec3; 2]>,
}

/// Without a choice of `cap`, a rim that lies in a plane gets a flat one and any other a curved one. A cap that would
/// cross the surface is bent clear of it, as far as small changes can do that.
pub fn fill(surface: &mut Surface, holes: Holes, cap: Option<Cap>) -> Filled {
    let rims = Rim::all(surface);
    let chosen = choose(surface, &rims, holes);
    let (first_free, before) = (surface.vertex_slots(), surface.checkpoint());
    let mut crossings = Vec::new();
    for attempt in [cap, Some(Cap::Flat)] {
        surface.roll_back(before);
        let added = surface.edit(|editor| add_caps(editor, &chosen, attempt));
        crossings = crossings_at(surface, &added);
        let longest =
            |face: FaceId| face.halfedges().map(|side| surface.edge_length(side)).into_iter().fold(0.0, f64::max);
        let own = crossings.iter().map(|(pair, _)| pair[0].max(pair[1]));
        let distance = own.map(longest).sum::<f64>() / crossings.len().max(1) as f64;
        crossings = Untangler { first_free, distance, clear_of: None }.untangle(surface, crossings, Vec::new());
        if crossings.is_empty() || cap.is_some() {
            break;
        }
    }
    let crossings = crossings.into_iter().map(|(_, ends)| ends).collect();
    Filled { holes: chosen.len(), left_open: rims.len() - chosen.len(), crossings }
}

/// Returns the new faces.
fn add_caps(editor: &mut Editor, chosen: &[&Rim], cap: Option<Cap>) -> Vec<FaceId> {
    let known = editor.face_slots();
    let mut diagonals = Vec::new();
    let existing = chords(editor, chosen);
    let lids: Vec<_> = chosen.iter().map(|rim| close(editor, rim, cap)).collect();
    for (vertices, triangles) in lids {
        for corners in triangles {
            let face = editor.add_face(corners.map(|corner| vertices[corner]));
            diagonals.extend(face.halfedges().into_iter().filter(|&side| existing.contains(&editor.edge(side))));
        }
    }
    chosen.iter().flat_map(|rim| &rim.edges).for_each(|&edge| editor.attach(edge));
    // A diagonal that the surface has already gets a vertex in the middle, to stay an edge of its own.
    diagonals.sort_unstable_by_key(|&side| editor.edge(side));
    let pairs: Vec<&[Halfedge]> = diagonals.chunk_by(|&a, &b| editor.edge(a) == editor.edge(b)).collect();
    let mut splits = Vec::new();
    for pair in pairs {
        let [a, b] = editor.segment(pair[0]);
        let middle = editor.add_vertex(a.midpoint(b));
        splits.extend(pair.iter().map(|&side| (side, vec![middle])));
    }
    split_sides(editor, &splits);
    let mut added: Vec<FaceId> = (known as u32..editor.face_slots() as u32).map(FaceId).collect();
    let rounding = Bounds::of(added.iter().flat_map(|&face| editor.triangle(face))).tolerance().rounding;
    dissolve_thin_faces(editor, added.clone(), rounding);
    added.retain(|&face| editor.contains(face));
    added
}

fn choose<'a>(mesh: &Mesh, rims: &'a [Rim], holes: Holes) -> Vec<&'a Rim> {
    let mut part_of = vec![0; mesh.face_slots()];
    let parts = regions::split(mesh, |_| false);
    parts.iter().enumerate().for_each(|(index, part)| part.iter().for_each(|face| part_of[face.index()] = index));
    let areas: Vec<f64> =
        parts.iter().map(|part| crate::measure::area_of(mesh, &Pose::IDENTITY, part.iter().copied())).collect();
    let part = |rim: &Rim| part_of[rim.edges[0].face().index()];
    let mut widest = vec![0.0f64; parts.len()];
    rims.iter().for_each(|rim| widest[part(rim)] = widest[part(rim)].max(rim.area_vector.length()));
    let is_outline = |rim: &Rim| rim.area_vector.length() == widest[part(rim)] && lean(mesh, rim) > 0.2;
    let is_flat_outline = |rim: &Rim| is_outline(rim) && areas[part(rim)] < 1.0001 * rim.area_vector.length();
    let fillable = rims.iter().filter(|rim| rim.edges.len() > 2 && !is_flat_outline(rim));
    match holes {
        Holes::All if fillable.clone().all(is_outline) => fillable.collect(),
        Holes::All => fillable.filter(|rim| !is_outline(rim)).collect(),
        Holes::At { view, pose, point } => {
            let ranked = fillable.map(|rim| {
                let seen = |at: DVec3| Some(view.project(pose.transform_point3(at))? - point);
                let outline: Vec<DVec2> = rim.points(mesh).into_iter().filter_map(seen).collect();
                let sides = (0..outline.len()).map(|k| [outline[k], outline[(k + 1) % outline.len()]]);
                let to_right =
                    |[a, b]: &[DVec2; 2]| (a.y > 0.0) != (b.y > 0.0) && (a.perp_dot(*b) > 0.0) == (b.y > a.y);
                let around = sides.clone().filter(to_right).count() % 2 == 1;
                let gap = |ends: [DVec2; 2]| {
                    crate::geometry::distance_to_segment(DVec3::ZERO, ends.map(|end| end.extend(0.0)))
                };
                // Of the holes that the pen points through, the nearest to the eye is the one seen.
                match around && !is_outline(rim) {
                    true => (0, view.see(pose.transform_point3(rim.centre)).z, rim),
                    false => (1, sides.map(gap).fold(f64::MAX, f64::min), rim),
                }
            });
            ranked.min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))).map(|best| best.2).into_iter().collect()
        }
    }
}

/// 1 if the surface lies inside the rim, as in a disc; 0 for the end of a tube; -1 for a hole in a plane.
fn lean(mesh: &Mesh, rim: &Rim) -> f64 {
    let normal = |&edge: &Halfedge| mesh.area_vector(edge.face()).normalize_or_zero() * mesh.edge_length(edge);
    rim.edges.iter().map(normal).sum::<DVec3>().dot(rim.area_vector.normalize_or_zero()) / rim.length
}

/// The inner edges at the vertices of the rims.
fn chords(mesh: &Mesh, rims: &[&Rim]) -> FxHashSet<[VertexId; 2]> {
    let spokes = rims.iter().flat_map(|rim| &rim.edges).flat_map(|&edge| mesh.fan(edge));
    spokes.filter(|&out| !mesh.is_border(out)).map(|out| mesh.edge(out)).collect()
}

/// Adds the inner vertices of a cap, and returns all of its vertices and its triangles as indices of those.
fn close(editor: &mut Editor, rim: &Rim, cap: Option<Cap>) -> (Vec<VertexId>, Vec<[usize; 3]>) {
    let backward = || rim.edges.iter().rev().copied();
    let mut vertices: Vec<VertexId> = backward().map(|edge| editor.start(edge)).collect();
    let points: Vec<DVec3> = vertices.iter().map(|&vertex| editor.position(vertex)).collect();
    let axis = (-rim.area_vector).normalize_or(DVec3::Z);
    let slack = 10.0 * Bounds::of(points.iter().copied()).tolerance().weld;
    let planar = points.iter().all(|&point| axis.dot(point - rim.centre).abs() <= slack);
    // Carrying on from the outline of a sheet would blow it up like a balloon.
    let curved = cap.map_or(!planar && lean(editor, rim) < -0.2, |cap| cap == Cap::Curved);
    let normal = |edge| mitre(editor, editor.fan(edge)).normalize_or(axis);
    let normals: Option<Vec<DVec3>> = curved.then(|| backward().map(normal).collect());
    let lid = lid(&points, axis, normals.as_deref(), curved || !planar);
    vertices.extend(lid.inner.into_iter().map(|position| editor.add_vertex(position)));
    (vertices, lid.triangles)
}
