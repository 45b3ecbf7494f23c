//! Stitching every pair of ends that meet.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::stitch::is_stitchable;
use crate::{Curve, Stitching, close, join};

/// Joins ends that are each other's nearest, round after round, and closes the loops. Older curves keep their shape.
pub fn stitch_all(curves: Vec<Curve>, how: Stitching) -> Vec<Curve> {
    let mut curves: Vec<Option<Curve>> = curves.into_iter().map(Some).collect();
    // A curve takes part in one join a round, so that a long chain is not copied once for each of its links.
    loop {
        let (mut busy, mut progress) = (vec![false; curves.len()], false);
        for [first, second] in meeting_pairs(&curves, how.gap) {
            let (Some(a), Some(b), false) = (&curves[first], &curves[second], busy[first] || busy[second]) else {
                continue;
            };
            if let Some(joined) = if first == second { close(a, how) } else { join(a, b, how) } {
                (curves[second], busy[first], progress) = (None, true, true);
                curves[first] = Some(joined);
            }
        }
        if !progress {
            return curves.into_iter().flatten().collect();
        }
    }
}

/// Indices of curves, the lesser first, in the order of the gaps between them.
fn meeting_pairs(curves: &[Option<Curve>], gap: f64) -> Vec<[usize; 2]> {
    let is_loose = |curve: &&Curve| is_stitchable(curve);
    let loose = curves.iter().enumerate().filter_map(|(index, curve)| Some((index, curve.as_ref().filter(is_loose)?)));
    let ends: Vec<_> = loose.flat_map(|(index, curve)| [(curve.start(), index), (curve.end(), index)]).collect();
    let entries = ends.iter().enumerate().map(|(end, (point, _))| GeomWithData::new([point.x, point.y], end));
    let tree = RTree::bulk_load(entries.collect());
    let is_short = |end: usize| {
        curves[ends[end].1].as_ref().is_some_and(|curve| curve.segments.len() < 3 && curve.length() <= 4.0 * gap)
    };
    let nearest = |end: usize| {
        let (point, own) = ends[end];
        let mut others = tree.nearest_neighbor_iter([point.x, point.y]).map(|entry| entry.data);
        let other = others.find(|&other| other != end && (ends[other].1 != own || !is_short(end)))?;
        Some((ends[other].0.distance(point), other)).filter(|&(distance, _)| distance <= gap)
    };
    let nearest: Vec<_> = (0..ends.len()).map(nearest).collect();
    let mutual = nearest.iter().enumerate().filter_map(|(end, found)| {
        let (distance, other) =
            found.filter(|&(distance, other)| nearest[other].is_none_or(|(least, _)| distance <= least))?;
        Some((distance, [ends[end.min(other)].1, ends[end.max(other)].1]))
    });
    let mut pairs: Vec<_> = mutual.collect();
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    pairs.into_iter().map(|(_, pair)| pair).collect()
}
