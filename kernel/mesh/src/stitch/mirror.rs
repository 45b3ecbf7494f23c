//! Completing a symmetric surface from one half.

use super::{NotManifold, weld};
use crate::local::split_sides;
use crate::{DVec3, Editor, FaceId, Halfedge, Mesh, Pose, extract, measure};

pub struct Mirrored {
    pub mesh: Mesh,
    /// How many edges the halves share.
    pub seam_edges: usize,
    /// The area that lay beyond the plane, and gave way to the image.
    pub trimmed_area: f64,
}

/// A surface and its image in the plane `normal · p = offset`, welded where they meet.
///
/// A surface that crosses the plane is cut there, and its larger side is mirrored. Faces in the plane would be inside
/// the result, and are left out. Vertices within `tolerance` of the plane are put on it.
pub fn mirror(mut mesh: Mesh, normal: DVec3, offset: f64, tolerance: f64) -> Result<Mirrored, NotManifold> {
    let mut heights: Vec<f64> = mesh.positions.iter().map(|position| normal.dot(*position) - offset).collect();
    for (position, height) in
        mesh.positions.iter_mut().zip(&mut heights).filter(|(_, height)| height.abs() <= tolerance)
    {
        *position -= normal * std::mem::take(height);
    }
    mesh.edit(|editor| cut_at_zero(editor, &heights));
    heights.resize(mesh.vertex_slots(), 0.0);
    let sides = [1.0, -1.0].map(|sign| {
        let beyond = |face: &FaceId| mesh.corners(*face).iter().any(|corner| sign * heights[corner.index()] > 0.0);
        let faces: Vec<FaceId> = mesh.faces().filter(beyond).collect();
        (measure::area_of(&mesh, &Pose::IDENTITY, faces.iter().copied()), faces)
    });
    let kept = usize::from(sides[1].0 > sides[0].0 * (1.0 + 1e-9));
    let mut whole = extract::extract(&mesh, &Pose::IDENTITY, sides[kept].1.iter().copied());
    let mut image = whole.clone();
    image.positions.iter_mut().for_each(|position| *position -= normal * (2.0 * (normal.dot(*position) - offset)));
    image.reverse();
    let in_plane = |edge: &Halfedge| {
        whole.ends(*edge).iter().all(|&end| whole.position(end).distance(image.position(end)) <= tolerance / 16.0)
    };
    let seam_edges = measure::borders(&whole).filter(in_plane).count();
    whole.append(&image);
    if seam_edges > 0 {
        weld(&mut whole, tolerance / 16.0)?;
    }
    Ok(Mirrored { mesh: whole, seam_edges, trimmed_area: sides[1 - kept].0 })
}

/// Splits the edges whose ends have heights of opposite signs.
fn cut_at_zero(editor: &mut Editor, heights: &[f64]) {
    let at_ends = |mesh: &Mesh, edge| mesh.ends(edge).map(|end| heights[end.index()]);
    let crosses = |&edge: &Halfedge| {
        let [a, b] = at_ends(editor, edge);
        a.min(b) < 0.0 && a.max(b) > 0.0 && editor.ring(edge).min() == Some(edge)
    };
    let mut splits = Vec::new();
    for edge in editor.halfedges().filter(crosses).collect::<Vec<_>>() {
        let ([from, to], [a, b]) = (editor.segment(edge), at_ends(editor, edge));
        let vertex = editor.add_vertex(from + (to - from) * (a / (a - b)));
        splits.extend(editor.ring(edge).map(|side| (side, vec![vertex])));
    }
    split_sides(editor, &splits);
}
