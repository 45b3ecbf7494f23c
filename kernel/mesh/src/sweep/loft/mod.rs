//! A surface through a row of sections.
//!
//! The sections are matched point for point ([`matching`]), and a line or a spline runs through each set of points.

mod matching;

use super::profile::{Chain, Profile};
use super::skin::{Rail, Skin};
use super::{Ends, MOST_TRIANGLES, SweepError};
use crate::{Bounds, DVec3, Mesh, Pose};

/// One curve, or one point, in the XY plane of `frame`, which neither stretches nor reflects.
pub struct Section {
    pub chain: Chain,
    pub frame: Pose,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transition {
    /// Straight from each section to the next.
    Straight,
    /// With no crease at the sections. Through three of them it is a parabola.
    Smooth,
}

/// Joins two or more sections in their order. Between them the mesh keeps within `tolerance` of the true surface.
pub fn loft(sections: Vec<Section>, transition: Transition, ends: Ends, tolerance: f64) -> Result<Mesh, SweepError> {
    let sections: Vec<Section> = sections.into_iter().map(|s| Section { chain: s.chain.tidied(), ..s }).collect();
    let is_point: Vec<bool> = sections.iter().map(|section| section.chain.points.len() == 1).collect();
    let last = sections.len().saturating_sub(1);
    if last == 0 || sections.iter().any(|section| section.chain.points.is_empty()) {
        return Err(SweepError::Empty);
    } else if is_point[1..last].contains(&true) || !is_point.contains(&false) {
        return Err(SweepError::MisplacedPoint);
    }
    let closed = sections.iter().any(|section| section.chain.closed);
    if sections.iter().zip(&is_point).any(|(section, is_point)| !is_point && section.chain.closed != closed) {
        return Err(SweepError::Mixed);
    } else if ends == Ends::Capped && !closed {
        return Err(SweepError::NothingToCap);
    }

    let columns = untwisted(matching::columns(&sections, closed)?, closed, tolerance)?;
    let gaps = gaps(&columns)?;
    let spans: Vec<Vec<[DVec3; 4]>> = columns.iter().map(|column| spans(column, &gaps, transition)).collect();
    let rows: Vec<usize> = (0..last).map(|span| rows(&spans, span, closed, tolerance)).collect();
    let steps: usize = rows.iter().sum();
    Skin::refuse_more_than_allowed(columns.len(), steps + 1)?;

    let mut skin = Skin::default();
    let apexes = [0, last].map(|end| is_point[end].then(|| skin.vertex(columns[0][end])));
    let mut rail = |(column, spans): (&Vec<DVec3>, &Vec<[DVec3; 4]>)| -> Rail {
        let within = |span: usize| {
            let count = rows[span];
            (0..count).map(move |row| on_cubic(spans[span], row as f64 / count as f64))
        };
        let mut rail = vec![apexes[0].unwrap_or_else(|| skin.vertex(column[0]))];
        rail.extend((0..last).flat_map(within).skip(1).map(|position| skin.vertex(position)));
        rail.push(apexes[1].unwrap_or_else(|| skin.vertex(column[last])));
        rail
    };
    let rails: Vec<Rail> = columns.iter().zip(&spans).map(&mut rail).collect();
    skin.wall(&rails, closed, steps);
    for (end, station) in [(0, 0), (last, steps)].into_iter().filter(|(end, _)| ends == Ends::Capped && !is_point[*end])
    {
        let local = sections[end].frame.inverse();
        let points = columns.iter().map(|column| local.transform_point3(column[end]).truncate()).collect();
        for [a, b, c] in Profile::lid(Chain { points, closed })? {
            skin.add(if end == 0 { [a, c, b] } else { [a, b, c] }.map(|column| rails[column][station]));
        }
    }
    skin.mesh()
}

/// How far the quadrilateral between two lines is from being flat, times four.
fn warp([a, b]: [DVec3; 2], [c, d]: [DVec3; 2]) -> f64 {
    (a - b - c + d).dot((d - a).cross(c - b).normalize_or_zero()).abs()
}

/// With more columns where a wall twists, so that its cells can be small both ways.
fn untwisted(columns: Vec<Vec<DVec3>>, closed: bool, tolerance: f64) -> Result<Vec<Vec<DVec3>>, SweepError> {
    let mut finer = Vec::new();
    for (k, left) in columns.iter().enumerate() {
        let right = columns.get(k + 1).unwrap_or(if closed { &columns[0] } else { left });
        let warps = left.windows(2).zip(right.windows(2)).map(|(l, r)| warp([l[0], l[1]], [r[0], r[1]]));
        let parts = (warps.fold(0.0, f64::max) / (4.0 * tolerance)).sqrt().ceil().max(1.0) as usize;
        Skin::refuse_more_than_allowed(parts.saturating_add(finer.len()), left.len().max(parts))?;
        let between =
            |part: usize| left.iter().zip(right).map(|(&l, &r)| l + (r - l) * (part as f64 / parts as f64)).collect();
        finer.extend((0..parts).map(between));
    }
    Ok(finer)
}

/// The distances between neighbouring sections: of their centres or, where those nearly agree, of their points.
fn gaps(columns: &[Vec<DVec3>]) -> Result<Vec<f64>, SweepError> {
    let weld = Bounds::of(columns.iter().flatten().copied()).tolerance().weld;
    let centre = |section: usize| Bounds::of(columns.iter().map(|column| column[section])).centre();
    let gap = |k: usize| {
        let farthest = columns.iter().map(|column| column[k].distance(column[k + 1])).fold(0.0, f64::max);
        if farthest > weld {
            Ok(centre(k).distance(centre(k + 1)).max(farthest / 4.0))
        } else {
            Err(SweepError::Coincident)
        }
    };
    (0..columns[0].len() - 1).map(gap).collect()
}

/// The Bézier control points from each section to the next. Slopes are those of the parabola through three sections.
fn spans(column: &[DVec3], gaps: &[f64], transition: Transition) -> Vec<[DVec3; 4]> {
    let chord = |span: usize| (column[span + 1] - column[span]) / gaps[span];
    let slope = |span: usize, at: usize| {
        if transition == Transition::Straight || gaps.len() == 1 {
            return chord(span);
        }
        let middle = at.clamp(1, gaps.len() - 1);
        let (before, after) = (gaps[middle - 1], gaps[middle]);
        let offset = if at < middle { -before } else { after * (at - middle) as f64 };
        chord(middle - 1) + (chord(middle) - chord(middle - 1)) * ((before + 2.0 * offset) / (before + after))
    };
    let span = |k: usize| {
        let third = gaps[k] / 3.0;
        [column[k], column[k] + slope(k, k) * third, column[k + 1] - slope(k, k + 1) * third, column[k + 1]]
    };
    (0..gaps.len()).map(span).collect()
}

/// How many rows one span needs for its bending and its twist.
fn rows(spans: &[Vec<[DVec3; 4]>], span: usize, closed: bool, tolerance: f64) -> usize {
    let needed = |k: usize| {
        let [a, b, c, d] = spans[k][span];
        let bend = (a - 2.0 * b + c).length().max((b - 2.0 * c + d).length());
        let next = spans.get(k + 1).unwrap_or(&spans[if closed { 0 } else { k }])[span];
        (0.75 * bend / tolerance).sqrt().max(warp([a, d], [next[0], next[3]]) / (4.0 * tolerance))
    };
    (0..spans.len()).map(needed).fold(1.0, f64::max).ceil().min(MOST_TRIANGLES as f64) as usize
}

fn on_cubic([a, b, c, d]: [DVec3; 4], t: f64) -> DVec3 {
    let s = 1.0 - t;
    a + (b - a) * (3.0 * s * s * t) + (c - a) * (3.0 * s * t * t) + (d - a) * (t * t * t)
}
