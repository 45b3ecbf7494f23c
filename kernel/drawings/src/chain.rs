//! Loose lines and arcs, as CAD files hold them, joined into curves.

use std::collections::HashMap;

use tracestitch_curve::{Curve, Kind, Point, Rect, Segment};

/// The gaps that are closed, as shares of the drawing's size. Exact joints go first, so that short pieces stay in order.
const GAPS: [f64; 3] = [1e-9, 1e-6, 2e-5];
/// No more neighbours than this are looked at, however crowded a place is.
const CROWD: usize = 32;

/// Numbered points in square cells.
struct Grid {
    reach: f64,
    cells: HashMap<[i64; 2], Vec<(Point, usize)>>,
}

impl Grid {
    fn new(bounds: Rect, share: f64) -> Self {
        let reach = share * bounds.size().max_side() + tracestitch_curve::rounding(bounds);
        Self { reach: reach.max(f64::MIN_POSITIVE), cells: HashMap::new() }
    }

    fn cell(&self, point: Point) -> [i64; 2] {
        [point.x, point.y].map(|x| (x / (2.0 * self.reach)).floor() as i64)
    }

    fn insert(&mut self, point: Point, number: usize) {
        self.cells.entry(self.cell(point)).or_default().push((point, number));
    }

    fn near(&self, point: Point) -> impl Iterator<Item = usize> {
        let [[left, bottom], [right, top]] = [-self.reach, self.reach].map(|by| self.cell(point + (by, by)));
        let cells = (left..=right).flat_map(move |x| (bottom..=top).filter_map(move |y| self.cells.get(&[x, y])));
        let entries = cells.flat_map(|cell| cell.iter().take(CROWD));
        entries.filter(move |entry| entry.0.distance(point) <= self.reach).map(|entry| entry.1)
    }
}

/// Joins open curves wherever exactly two ends meet. Where more do, no choice is better than another.
pub(crate) fn joined(curves: Vec<Curve>, bounds: Rect) -> Vec<Curve> {
    GAPS.into_iter().fold(curves, |curves, gap| join(curves, Grid::new(bounds, gap)))
}

fn join(curves: Vec<Curve>, mut grid: Grid) -> Vec<Curve> {
    // End `2 k` is the start of curve `k`, and end `2 k + 1` its finish.
    let point = |end: usize| if end.is_multiple_of(2) { curves[end / 2].start() } else { curves[end / 2].end() };
    let is_loose = |curve: &Curve| !curve.is_closed() && !matches!(curve.kind(), Kind::Point | Kind::Centreline);
    let ends: Vec<usize> = (0..2 * curves.len()).filter(|end| is_loose(&curves[end / 2])).collect();
    ends.iter().for_each(|&end| grid.insert(point(end), end));
    let only_neighbour = |end: usize| {
        let mut others = grid.near(point(end)).filter(|&other| other != end);
        let is_speck = |other: usize| other == end ^ 1 && curves[end / 2].length() < 4.0 * grid.reach;
        others.next().filter(|&other| others.next().is_none() && !is_speck(other))
    };
    let mut partner = vec![None; 2 * curves.len()];
    for &end in &ends {
        partner[end] = only_neighbour(end).filter(|&other| only_neighbour(other) == Some(end));
    }

    let (mut used, mut chains) = (vec![false; curves.len()], Vec::new());
    for (first, curve) in curves.iter().enumerate() {
        if partner[2 * first].or(partner[2 * first + 1]).is_none() {
            chains.push(curve.clone());
            continue;
        } else if used[first] {
            continue;
        }
        let backwards =
            std::iter::successors(Some(2 * first), |&end| Some(partner[end]? ^ 1).filter(|&e| e != 2 * first));
        let head = backwards.last().unwrap_or(2 * first);
        let closed = partner[head].is_some();
        let (mut segments, mut entry) = (Vec::new(), Some(if closed { 2 * first } else { head }));
        while let Some(end) = entry.filter(|end| !std::mem::replace(&mut used[end / 2], true)) {
            let own = curves[end / 2].segments();
            match end % 2 {
                0 => segments.extend(own),
                _ => segments.extend(own.iter().rev().map(Segment::reversed)),
            }
            entry = partner[end ^ 1];
        }
        let start = segments[0].start();
        if let Some(last) = segments.last_mut().filter(|_| closed) {
            *last = last.with_ends(last.start(), start);
        }
        chains.extend(Curve::from_segments(segments, closed).map(plainest));
    }
    chains
}

/// A chain of nothing but lines is a polyline.
pub(crate) fn plainest(curve: Curve) -> Curve {
    let straight = curve.kind() == Kind::Path && curve.segments().iter().all(|each| matches!(each, Segment::Line(_)));
    let corners = || curve.nodes().iter().map(|node| node.point).collect::<Vec<_>>();
    let enough = !curve.is_closed() || curve.nodes().len() > 2;
    (straight && enough).then(|| Curve::polyline(&corners(), curve.is_closed())).flatten().unwrap_or(curve)
}

/// The curves without the segments that an earlier one covers, and how many those are. Closed curves count as earliest.
pub(crate) fn without_repeats(curves: &[Curve], bounds: Rect) -> (Vec<Curve>, usize) {
    let mut grid = Grid::new(bounds, GAPS[2]);
    let (mut known, mut single, mut repeated) = (Vec::<Segment>::new(), Vec::new(), 0);
    for curve in curves.iter().filter(|curve| curve.is_closed()).chain(curves.iter().filter(|curve| !curve.is_closed()))
    {
        let mut is_new = |segment: &Segment| {
            let slack = grid.reach.min(0.01 * segment.bounds().size().max_side());
            let follows = |other: Segment| {
                [0.0, 0.25, 0.5, 1.0].iter().all(|&t| other.point(t).distance(segment.point(t)) <= slack)
            };
            let new =
                !grid.near(segment.point(0.5)).any(|other| follows(known[other]) || follows(known[other].reversed()));
            if new {
                grid.insert(segment.point(0.5), known.len());
                known.push(*segment);
            }
            new
        };
        let marked: Vec<(Segment, bool)> = curve.segments().iter().map(|segment| (*segment, is_new(segment))).collect();
        let count = marked.iter().filter(|(_, new)| !new).count();
        repeated += count;
        if count == 0 {
            single.push(curve.clone());
        } else {
            let runs = marked.split(|(_, new)| !new);
            single.extend(runs.filter_map(|run| Curve::from_segments(run.iter().map(|(segment, _)| *segment), false)));
        }
    }
    (single, repeated)
}
