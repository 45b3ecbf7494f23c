//! Choosing the borders that a strip is to join across a gap.

use super::StitchError;
use super::loft::{Shore, Strip, loft};
use super::weld::follow_first_face;
use crate::geometry::middle;
use crate::rims::{Rim, outward};
use crate::segments::Segments;
use crate::{FaceId, Halfedge, Mesh, Pose, measure, regions};

/// The cosine of the widest angle at which a border still faces another.
const FACING: f64 = 0.35;
/// A loose part with less than this share of its surface is not what the user means to join.
const FLAKE: f64 = 0.005;

/// Both meshes, with a strip between their nearest rims, and between other pairs of rims that are about as near.
///
/// Rims that face each other all round, or lie one over the other, are joined all round. Others are joined along the
/// stretches that face each other.
pub(super) fn bridge(a: &Mesh, b: &Mesh, strip: Strip) -> Result<Mesh, StitchError> {
    let mut mesh = a.clone();
    mesh.append(b);
    let in_a = |face: FaceId| face.index() < a.face_slots();
    let mut is_flake = vec![false; mesh.face_slots()];
    let totals = [b, a].map(|own| measure::area(own, &Pose::IDENTITY));
    for part in regions::split(&mesh, |_| false) {
        let area = measure::area_of(&mesh, &Pose::IDENTITY, part.iter().copied());
        part.iter().for_each(|face| is_flake[face.index()] = area < FLAKE * totals[usize::from(in_a(part[0]))]);
    }
    let rims = Rim::all(&mesh).into_iter().filter(|rim| !is_flake[rim.edges[0].face().index()]);
    let (of_a, of_b): (Vec<Rim>, Vec<Rim>) = rims.partition(|rim| in_a(rim.edges[0].face()));
    let (from_a, from_b) = (nearest_rims(&mesh, &of_a, &of_b), nearest_rims(&mesh, &of_b, &of_a));
    let mutual = from_a.iter().enumerate().filter(|&(own, &(_, other))| from_b[other].1 == own);
    let mut pairs: Vec<(f64, [&Rim; 2])> =
        mutual.map(|(own, &(gap, other))| (gap, [&of_a[own], &of_b[other]])).collect();
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let narrowest = pairs.first().ok_or(StitchError::Apart)?.0;
    let near = pairs.iter().filter(|pair| pair.0 <= 2.0 * narrowest);
    let shores: Vec<[Shore; 2]> = near.filter_map(|&(_, rims)| shores(&mesh, rims)).collect();
    if shores.is_empty() {
        return Err(StitchError::Apart);
    }
    mesh.edit(|editor| {
        let borders: Vec<Halfedge> = of_a.iter().chain(&of_b).flat_map(|rim| rim.edges.iter().copied()).collect();
        borders.into_iter().for_each(|border| editor.attach(border));
        shores.into_iter().for_each(|shores| loft(editor, shores, strip));
        editor.relink();
        follow_first_face(editor)
    })?;
    Ok(mesh)
}

/// For each rim, the gap to the nearest of `others`, and its index. Empty if there are no others.
fn nearest_rims(mesh: &Mesh, rims: &[Rim], others: &[Rim]) -> Vec<(f64, usize)> {
    let (edges, owners): (Vec<Halfedge>, Vec<usize>) =
        others.iter().zip(0..).flat_map(|(rim, index)| rim.edges.iter().map(move |&edge| (edge, index))).unzip();
    let segments = Segments::of_edges(mesh, &edges);
    let nearest = |rim: &Rim| {
        let gap = |point| segments.nearest(point).map(|(index, foot)| (foot.distance(point), owners[index]));
        rim.points(mesh).into_iter().filter_map(gap).min_by(|a, b| a.0.total_cmp(&b.0))
    };
    rims.iter().filter_map(nearest).collect()
}

fn shores(mesh: &Mesh, rims @ [a, b]: [&Rim; 2]) -> Option<[Shore; 2]> {
    let facing = [facing(mesh, a, b), facing(mesh, b, a)];
    let all_round = (0..2).all(|own| {
        let averted = rims[own].edges.iter().zip(&facing[own]).filter(|(_, cosine)| **cosine < 0.05);
        averted.map(|(&edge, _)| mesh.edge_length(edge)).sum::<f64>() < 0.25 * rims[own].length
    });
    let [axis, other_axis] = rims.map(|rim| rim.area_vector.normalize_or_zero());
    let radius = (a.area_vector.length().max(b.area_vector.length()) / std::f64::consts::PI).sqrt();
    let aside = (b.centre - a.centre).reject_from_normalized(axis).length();
    if all_round || (axis.dot(other_axis).abs() > 0.7 && aside < 0.7 * radius) {
        return Some(rims.map(|rim| Shore::new(mesh, &rim.edges, true)));
    }
    let stretch = |own: usize| {
        let edges = &rims[own].edges;
        let merits: Vec<f64> =
            edges.iter().zip(&facing[own]).map(|(&edge, cosine)| mesh.edge_length(edge) * (cosine - FACING)).collect();
        let run: Vec<Halfedge> = best_run(&merits)?.map(|index| edges[index % edges.len()]).collect();
        Some(Shore::new(mesh, &run, false))
    };
    Some([stretch(0)?, stretch(1)?])
}

/// For each edge, the cosine between the way that its face goes on and the way to the other rim.
fn facing(mesh: &Mesh, rim: &Rim, other: &Rim) -> Vec<f64> {
    let segments = Segments::of_edges(mesh, &other.edges);
    let cosine = |&edge: &Halfedge| {
        let here = middle(mesh.segment(edge));
        segments.nearest(here).map_or(0.0, |(_, there)| outward(mesh, edge).dot((there - here).normalize_or_zero()))
    };
    rim.edges.iter().map(cosine).collect()
}

/// The run with the greatest positive sum in a circular list. It is never the whole list, and may pass its end.
fn best_run(merits: &[f64]) -> Option<std::ops::Range<usize>> {
    let worst = (0..merits.len()).min_by(|&a, &b| merits[a].total_cmp(&merits[b]))?;
    let (mut best, mut most) = (None, 0.0);
    let (mut start, mut sum) = (worst + 1, 0.0);
    for index in worst + 1..worst + merits.len() {
        sum += merits[index % merits.len()];
        if sum <= 0.0 {
            (start, sum) = (index + 1, 0.0);
        } else if sum > most {
            (best, most) = (Some(start..index + 1), sum);
        }
    }
    best
}
