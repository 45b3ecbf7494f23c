//! The smoothing brush.

use rustc_hash::FxHashSet;

use super::diffusion::{Patch, ease};
use crate::geometry::{centroid, height};
use crate::segments::Segments;
use crate::{DVec3, Editor, FaceId, Halfedge};

/// Smooths the surface within `radius` of a path and connected to it, most along the path. Borders stay. The path
/// is given as segments, each with the face that it lies in. Returns how many vertices were in reach.
///
/// Detail smaller than about the radius is diffused away, and the bulk that this takes from a rounded form is put
/// back (Tukey's twicing), so that repeated strokes do not shrink it.
pub fn smooth(editor: &mut Editor, path: &[(FaceId, [DVec3; 2])], radius: f64) -> usize {
    let stroke = Segments::new(path.iter().map(|span| span.1).collect());
    let mut seen = FxHashSet::default();
    let mut faces: Vec<FaceId> = path.iter().map(|span| span.0).filter(|&face| seen.insert(face)).collect();
    let mut next = 0;
    while let Some(&face) = faces.get(next) {
        // The faces beyond the brush do not move, but tell it how the form goes on.
        let triangle = editor.triangle(face);
        if next < path.len()
            || triangle.into_iter().chain([centroid(triangle)]).any(|at| stroke.is_near(at, 1.6 * radius))
        {
            let beyond = face.halfedges().into_iter().filter_map(|side| editor.twin(side)).map(Halfedge::face);
            faces.extend(beyond.filter(|&face| seen.insert(face)));
        }
        next += 1;
    }
    let patch = Patch::new(editor, &faces);
    let mut weights: Vec<f64> =
        patch.points.iter().map(|&at| ease(1.5 * (1.0 - stroke.distance(at) / radius))).collect();
    let mut pinned = vec![false; weights.len()];
    for (face, corners) in faces.iter().zip(&patch.triangles) {
        for side in face
            .halfedges()
            .into_iter()
            .filter(|&side| editor.twin(side).is_none_or(|twin| !seen.contains(&twin.face())))
        {
            for end in [side, side.next()].map(|end| corners[end.side()]) {
                (pinned[end], weights[end]) = (true, 0.0);
            }
        }
    }
    // On a coarse mesh the smallest detail is a face.
    let spacing = faces.iter().map(|&face| height(editor.triangle(face))).sum::<f64>() / faces.len().max(1) as f64;
    let times = vec![(radius / 4.0).max(spacing.min(radius)).powi(2); faces.len()];
    let once = patch.diffuse(&patch.points, &times, &pinned);
    let lost: Vec<DVec3> = patch.points.iter().zip(&once).map(|(point, once)| *point - *once).collect();
    let bulk = patch.diffuse(&lost, &times, &pinned);
    for (index, &weight) in weights.iter().enumerate().filter(|(_, weight)| **weight > 0.0) {
        editor.move_vertex(patch.vertices[index], patch.points[index] + (bulk[index] - lost[index]) * weight);
    }
    weights.iter().filter(|&&weight| weight > 0.0).count()
}
