//! Modified butterfly subdivision (Zorin, Schröder and Sweldens 1996), with creases and borders.

use std::f64::consts::TAU;

use rayon::prelude::*;

use super::normals::{mitre, sector};
use crate::geometry::area_vector;
use crate::{DVec2, DVec3, Editor, FaceId, Halfedge, Mesh, Seam, VertexId};

/// Splits each of `faces` in four, and their neighbours as needed to leave no crack. No vertex moves.
///
/// An edge whose faces meet at `crease_angle` radians or more is a crease. Creases and borders are subdivided as curves
/// by the four-point rule, with corners where they turn by that angle, and the sides of a crease do not affect each
/// other. The outline of `faces` stays straight, so the surface beyond it is as it was.
pub fn subdivide(editor: &mut Editor, faces: &[FaceId], crease_angle: f64) {
    let mut chosen = vec![false; editor.face_slots()];
    faces.iter().for_each(|face| chosen[face.index()] = true);
    let mut bulges = bulges(editor, faces, (crease_angle - 1e-9).cos());
    let edges = || faces.iter().flat_map(|face| face.halfedges());
    for edge in edges().filter(|&edge| editor.ring(edge).any(|side| !chosen[side.face().index()])) {
        editor.ring(edge).for_each(|side| bulges[side.index()] = DVec3::ZERO);
    }
    unfold(editor, faces, &mut bulges);
    let mut middles = vec![None; bulges.len()];
    let mut split = faces.to_vec();
    for edge in edges() {
        if middles[edge.index()].is_none() {
            let [a, b] = editor.segment(edge);
            let middle = editor.add_vertex(a.midpoint(b));
            editor.colour_as_in(edge.face(), middle);
            editor.move_vertex(middle, a.midpoint(b) + bulges[edge.index()]);
            for side in editor.ring(edge) {
                middles[side.index()] = Some(middle);
                split.extend((!std::mem::replace(&mut chosen[side.face().index()], true)).then_some(side.face()));
            }
        }
    }
    drop(bulges);
    for face in split {
        split_face(editor, face, face.halfedges().map(|side| middles[side.index()]));
    }
}

/// What one end of an edge proposes for the way from the edge's middle to the new vertex. The higher rank wins.
#[derive(Clone, Copy, Default)]
struct Proposal {
    bulge: DVec3,
    rank: Rank,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    #[default]
    Unasked,
    /// From a corner, or from a vertex on a crease for an edge that leaves the crease.
    Guess,
    Regular,
    Extraordinary,
}

/// For each halfedge of `faces`, the way from its middle to its new vertex.
fn bulges(mesh: &Mesh, faces: &[FaceId], crease_cosine: f64) -> Vec<DVec3> {
    let is_crease = |edge: Halfedge| {
        mesh.twin(edge).is_none_or(|twin| {
            let [a, b] = [edge, twin].map(|side| mesh.area_vector(side.face()));
            a.dot(b) < crease_cosine * a.length() * b.length()
        })
    };
    // By halfedge: what its start proposes and, on a crease, what its end does.
    let mut from_start = vec![Proposal::default(); 3 * mesh.face_slots()];
    let mut from_end = rustc_hash::FxHashMap::default();
    for out in faces.iter().flat_map(|face| face.halfedges()) {
        if from_start[out.index()].rank != Rank::Unasked {
            continue;
        }
        let (corners, closed) = sector(mesh, out, is_crease);
        let spoke = |out: Halfedge| mesh.segment(out)[1] - mesh.segment(out)[0];
        if closed {
            let spokes: smallvec::SmallVec<[DVec3; 8]> = corners.iter().map(|&out| spoke(out)).collect();
            corners.iter().zip(butterfly(&spokes)).for_each(|(out, proposal)| from_start[out.index()] = proposal);
            continue;
        }
        let normal = mitre(mesh, corners.iter().copied()).normalize_or_zero();
        for &out in &corners[1..] {
            from_start[out.index()] = Proposal { bulge: normal * (normal.dot(spoke(out)) / -4.0), rank: Rank::Guess };
        }
        let (first, last) = (corners[0], corners[corners.len() - 1].previous());
        // Each crease at the vertex is a side of two faces, and a border of one.
        let sides = mesh.fan(out).flat_map(|out| [out, out.previous()]).filter(|&side| is_crease(side));
        let creases: usize = sides.map(|side| if mesh.twin(side).is_some() { 1 } else { 2 }).take(5).sum();
        let (ahead, behind) = (spoke(first), -spoke(last));
        let smooth = creases == 4 && -ahead.dot(behind) > crease_cosine * ahead.length() * behind.length();
        let along = |to: DVec3, from: DVec3| match smooth {
            true => Proposal { bulge: four_point(to, from), rank: Rank::Regular },
            false => Proposal { bulge: DVec3::ZERO, rank: Rank::Guess },
        };
        from_start[first.index()] = along(ahead, behind);
        from_end.insert(last, along(behind, ahead));
    }
    let bulge = |index: usize| {
        let edge = Halfedge(index as u32);
        if from_start[index].rank == Rank::Unasked {
            return DVec3::ZERO;
        }
        let other = from_end.get(&edge).copied().or_else(|| Some(from_start[mesh.twin(edge)?.index()]));
        let (own, other) = (from_start[index], other.unwrap_or_default());
        match own.rank.cmp(&other.rank) {
            std::cmp::Ordering::Less => other.bulge,
            std::cmp::Ordering::Equal => own.bulge.midpoint(other.bulge),
            std::cmp::Ordering::Greater => own.bulge,
        }
    };
    (0..from_start.len()).into_par_iter().with_min_len(4096).map(bulge).collect()
}

/// The proposals of a vertex without creases, from the ways to its neighbours. Those of two vertices with six
/// neighbours average to the eight-point butterfly.
fn butterfly(spokes: &[DVec3]) -> impl Iterator<Item = Proposal> {
    let count = spokes.len();
    // The weights are sums of cosines, so five moments of the ring serve all of its edges.
    let waves = move |index: usize| {
        let once = DVec2::from_angle(TAU * index as f64 / count as f64);
        [once, once.rotate(once)]
    };
    let sum: DVec3 = spokes.iter().sum();
    let mut moments = [[DVec3::ZERO; 2]; 2];
    for (index, &spoke) in spokes.iter().enumerate().filter(|_| count > 4 && count != 6) {
        for (moment, wave) in moments.iter_mut().zip(waves(index)) {
            *moment = [moment[0] + spoke * wave.x, moment[1] + spoke * wave.y];
        }
    }
    (0..count).map(move |index| {
        let at = |step: usize| spokes[(index + step) % count];
        let point = match count {
            ..=2 => at(0) / 2.0,
            3 => at(0) / 2.0 - sum / 12.0,
            4 => at(0) * 0.375 - at(2) * 0.125,
            6 => at(0) / 4.0 + (at(1) + at(5) - at(2) - at(4)) / 8.0,
            _ => {
                let [once, twice] =
                    [0, 1].map(|k| moments[k][0] * waves(index)[k].x + moments[k][1] * waves(index)[k].y);
                (sum / 4.0 + once + twice / 2.0) / count as f64
            }
        };
        Proposal { bulge: point - at(0) / 2.0, rank: if count == 6 { Rank::Regular } else { Rank::Extraordinary } }
    })
}

/// The bulge towards the neighbour `to` of the parabola through a vertex and its two neighbours along a curve. With
/// even spacing, those of an edge's two ends average to the four-point rule.
fn four_point(to: DVec3, from: DVec3) -> DVec3 {
    let share = to.length() / (to.length() + from.length()).max(f64::MIN_POSITIVE);
    (to.normalize_or_zero() + from.normalize_or_zero()) * (to.length() * share / -4.0)
}

/// The rules are made for even meshes, and overshoot at slivers. This shortens the bulges that would fold a face.
fn unfold(mesh: &Mesh, faces: &[FaceId], bulges: &mut [DVec3]) {
    const HALVINGS: usize = 4;
    let folds = |face: FaceId, bulges: &[DVec3]| {
        let origin = mesh.triangle(face)[0];
        let [a, b, c] = mesh.triangle(face).map(|corner| corner - origin);
        let [ab, bc, ca] = face.halfedges().map(|side| bulges[side.index()]);
        let straight = [ab, bc, ca] == [DVec3::ZERO; 3];
        let [ab, bc, ca] = [a.midpoint(b) + ab, b.midpoint(c) + bc, c.midpoint(a) + ca];
        let whole = area_vector([a, b, c]);
        let sound = |part: DVec3| part.dot(whole) > whole.length() * (0.5 * part.length()).max(0.05 * whole.length());
        !straight && ![[a, ab, ca], [b, bc, ab], [c, ca, bc], [ab, bc, ca]].map(area_vector).into_iter().all(sound)
    };
    let mut folded: Vec<FaceId> = faces.par_iter().copied().filter(|&face| folds(face, bulges)).collect();
    let mut round = 0;
    while !folded.is_empty() {
        let sides = folded.iter().flat_map(|face| face.halfedges()).flat_map(|edge| mesh.ring(edge));
        let mut sides: Vec<Halfedge> = sides.collect();
        sides.sort_unstable();
        sides.dedup();
        sides.iter().for_each(|side| bulges[side.index()] *= if round < HALVINGS { 0.5 } else { 0.0 });
        folded = sides.into_iter().map(Halfedge::face).filter(|&face| folds(face, bulges)).collect();
        round += 1;
    }
}

/// Replaces a face by parts that use the new vertices on its sides. Seams and selection carry over.
fn split_face(editor: &mut Editor, face: FaceId, middles: [Option<VertexId>; 3]) {
    // Turned so that the first side is split, and the last is not unless all are.
    let first = (0..3).find(|&k| middles[k].is_some() && middles[(k + 2) % 3].is_none()).unwrap_or(0);
    let sides = [0, 1, 2].map(|k| face.halfedges()[(first + k) % 3]);
    let ([a, b, c], [ab, bc, ca]) = (sides.map(|side| editor.start(side)), sides.map(|side| editor.seam(side)));
    let no = Seam::NONE;
    let parts: &[([VertexId; 3], [Seam; 3])] = match sides.map(|side| middles[side.side()]) {
        [Some(p), Some(q), Some(r)] => {
            &[([p, q, r], [no; 3]), ([a, p, r], [ab, no, ca]), ([b, q, p], [bc, no, ab]), ([c, r, q], [ca, no, bc])]
        }
        [Some(p), Some(q), None] => &[([a, p, c], [ab, no, ca]), ([b, q, p], [bc, no, ab]), ([p, q, c], [no, bc, no])],
        [Some(p), ..] => &[([a, p, c], [ab, no, ca]), ([p, b, c], [ab, bc, no])],
        [None, ..] => &[],
    };
    let selected = editor.is_selected(face);
    for (index, &(corners, seams)) in parts.iter().enumerate() {
        let part = if index == 0 { face } else { editor.add_part_of(face, corners) };
        if index == 0 || seams != [no; 3] {
            editor.set_face(part, corners, seams);
        }
        editor.select(part, selected);
    }
}
