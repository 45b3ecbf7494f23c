//! Removing the slivers that cuts leave along seams and borders.

use rayon::prelude::*;

use super::remedy::{Action, Remedy, quality};
use crate::{Editor, FaceId, Mesh};

/// A face is a sliver if its height is less than this share of its longest side.
const SLIVER: f64 = 0.1;
const PASSES: usize = 12;

pub fn slivers(mesh: &Mesh) -> Vec<FaceId> {
    mesh.par_faces().filter(|&face| quality(mesh.triangle(face)) < SLIVER).collect()
}

/// Collapses and flips edges of slivers, where that moves no surface, border or seam by more than `tolerance`.
///
/// No vertex gets a new position, so the result still lies on its guide at every vertex.
pub fn tidy(editor: &mut Editor, tolerance: f64) {
    // How far the surface has moved so far at each face, so that small moves cannot add up to a large one.
    let mut strayed = vec![0.0f64; editor.face_slots()];
    let mut waiting = slivers(editor);
    for _ in 0..PASSES {
        let mut touched = Vec::new();
        for face in waiting {
            if !editor.contains(face) || quality(editor.triangle(face)) >= SLIVER {
                continue;
            }
            let mut remedies = Remedy::all(editor, face);
            remedies.retain(|Remedy { action, quality: [before, after], deviation, .. }| {
                *deviation <= tolerance
                    && if *action == Action::Flip { *after > *before * 1.01 } else { after >= before }
            });
            remedies.sort_by(|a, b| b.quality[1].total_cmp(&a.quality[1]));
            for remedy in remedies {
                let lost = if remedy.action == Action::CollapseBack { remedy.edge.next() } else { remedy.edge };
                let moved: Vec<FaceId> = match remedy.action {
                    Action::Flip => editor.ring(lost).map(|side| side.face()).collect(),
                    Action::Peel => editor.fan(lost.previous()).map(|out| out.face()).collect(),
                    _ => editor.fan(lost).map(|out| out.face()).collect(),
                };
                let total = remedy.deviation + moved.iter().map(|face| strayed[face.index()]).fold(0.0, f64::max);
                if let Some(faces) = (total <= tolerance).then(|| remedy.apply(editor)).flatten() {
                    moved.iter().for_each(|face| strayed[face.index()] = total);
                    touched.extend(faces);
                    break;
                }
            }
        }
        touched.sort_unstable();
        touched.dedup();
        waiting = touched;
    }
}
