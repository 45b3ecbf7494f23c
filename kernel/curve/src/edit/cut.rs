//! Cutting an enclosed region into pieces along a path.
//!
//! The loops and the path are split where they cross. Walking those edges with the region on the left, and always taking
//! the sharpest left turn, gives the outlines of the pieces.

use std::f64::consts::TAU;

use kurbo::Point;

use super::chain::chain;
use super::regions;
use crate::{Curve, Place, crossings, self_crossings};

/// Ends this near each other, as a share of the region's size, meet.
const NEAR: f64 = 1e-7;

/// The pieces, largest first, that `path` cuts from the region inside the first loop and outside the others.
///
/// Each piece is an outline followed by its holes. Parts of the path that separate nothing are ignored, and if that
/// is all of it the result is `None`.
pub fn cut_region(loops: &[Curve], path: &Curve) -> Option<Vec<Vec<Curve>>> {
    let size = loops.first()?.bounds().size().max_side();
    let (mut rims, mut on_path) = (Vec::new(), self_crossings(path).concat());
    for (index, rim) in loops.iter().enumerate() {
        let rim = if (rim.signed_area() > 0.0) == (index == 0) { rim.clone() } else { rim.reversed() };
        let (own, others): (Vec<Place>, Vec<Place>) = crossings(&rim, path).into_iter().map(|[a, b]| (a, b)).unzip();
        rims.extend(rim.split(&own));
        on_path.extend(others);
    }
    let is_inside = |chord: &Curve| {
        let middle = chord.point_at(chord.place_at_length(chord.length() / 2.0));
        let clear = |rim: &Curve| rim.distance_to(middle) > 2e-6 * size;
        loops.iter().enumerate().all(|(index, rim)| rim.contains(middle) == (index == 0) && clear(rim))
    };
    let is_long = |edge: &Curve| edge.length() > NEAR * size;
    rims.retain(is_long);
    let mut chords: Vec<Curve> = path.split(&on_path).into_iter().filter(is_long).filter(is_inside).collect();
    let (edges, cycles) = loop {
        let both_ways = chords.iter().flat_map(|chord| [chord.clone(), chord.reversed()]);
        let edges: Vec<Curve> = both_ways.chain(rims.iter().cloned()).collect();
        let cycles = cycles(&edges, size)?;
        let mut cycle_of = vec![0; edges.len()];
        cycles.iter().enumerate().for_each(|(cycle, members)| members.iter().for_each(|&edge| cycle_of[edge] = cycle));
        let (before, mut sides) = (chords.len(), cycle_of.chunks(2));
        chords.retain(|_| sides.next().is_some_and(|sides| sides[0] != sides[1]));
        if chords.len() == before {
            break (edges, cycles);
        }
    };
    let rings = cycles.iter().filter_map(|cycle| chain(cycle.iter().map(|&edge| edges[edge].clone()), true));
    let (mut outlines, holes): (Vec<Curve>, Vec<Curve>) = rings.partition(|ring| ring.signed_area() > 0.0);
    outlines.sort_by(|a, b| b.area().total_cmp(&a.area()));
    let mut pieces: Vec<Vec<Curve>> = outlines.into_iter().map(|outline| vec![outline]).collect();
    for hole in holes {
        let holds = |piece: &&mut Vec<Curve>| matches!(&regions(&[piece[0].clone(), hole.clone()])[..], [only] if only.outline == 0);
        pieces.iter_mut().rfind(holds)?.push(hole);
    }
    (pieces.len() > 1).then_some(pieces)
}

/// `None` if the edges do not close up.
fn cycles(edges: &[Curve], size: f64) -> Option<Vec<Vec<usize>>> {
    // Directions are taken a little way along, which tells apart edges that leave a point tangent to each other.
    let step = edges.iter().map(|edge| edge.length() / 2.0).fold(1e-4 * size, f64::min);
    let way = |edge: &Curve, from: Point, at: f64| (edge.point_at(edge.place_at_length(at)) - from).atan2();
    let leaving: Vec<f64> = edges.iter().map(|edge| way(edge, edge.start(), step)).collect();
    let mut by_x: Vec<usize> = (0..edges.len()).collect();
    by_x.sort_by(|&a, &b| edges[a].start().x.total_cmp(&edges[b].start().x));
    let next = |edge: &Curve| {
        let (end, slack) = (edge.end(), 4.0 * NEAR * size);
        let back = way(edge, end, edge.length() - step);
        let clockwise = |other: usize| (back - leaving[other] - 1e-7).rem_euclid(TAU);
        let from = by_x.partition_point(|&other| edges[other].start().x < end.x - slack);
        let near = by_x[from..].iter().copied().take_while(|&other| edges[other].start().x <= end.x + slack);
        near.filter(|&other| edges[other].start().distance(end) <= slack)
            .min_by(|&a, &b| clockwise(a).total_cmp(&clockwise(b)))
    };
    let (mut used, mut cycles) = (vec![false; edges.len()], Vec::new());
    for first in 0..edges.len() {
        let (mut cycle, mut at) = (Vec::new(), first);
        while !std::mem::replace(&mut used[at], true) {
            cycle.push(at);
            at = next(&edges[at])?;
        }
        if at != first {
            return None;
        }
        cycles.extend((!cycle.is_empty()).then_some(cycle));
    }
    Some(cycles)
}
