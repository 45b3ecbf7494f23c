//! Where two segments meet.
//!
//! Both are halved until their parts are nearly straight, and parts whose hulls are apart are dropped. Parts that run
//! across each other meet at most once, which Newton's method finds. Parts that run side by side are not halved further:
//! the gap between them is searched as a function of one variable. So tangent and overlapping segments cost a bounded
//! amount of work.

use smallvec::SmallVec;

use crate::hull::Hull;
use crate::nearest::root;
use crate::{Segment, rounding};

/// A part is nearly straight once its tangents are within this angle of its chord.
const STRAIGHT: f64 = 0.05;
/// Halving stops here in any case, for the parts at a cusp never straighten.
const MAX_DEPTH: u8 = 14;
/// An end this close to another segment, for their size, touches it. Files often hold only six or seven digits.
const END_SLACK: f64 = 3e-7;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Effort {
    /// Clear crossings only, to a thousandth of a segment: enough to draw a marker.
    Rough,
    /// To rounding error, with touches, grazes and the ends of overlaps.
    Exact,
}

/// What shows that two segments meet. Of several signs of one meeting, the first listed places it best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Sign {
    End,
    Touch,
    Crossing,
    Sample,
}

pub(crate) type Meetings = SmallVec<[[f64; 2]; 2]>;

/// The parameters on `a` and `b` of each meeting, in order along `a`.
pub(crate) fn meetings(a: &Segment, b: &Segment, effort: Effort) -> Meetings {
    let bounds = Hull::of(a, 0.0).bounds.union(Hull::of(b, 0.0).bounds);
    let size = bounds.size().max_side();
    let mut search =
        Search { a, b, effort, close: rounding(bounds), slack: rounding(bounds) + END_SLACK * size, found: Vec::new() };
    let parts = [a, b].map(|segment| search.part(segment, 0.0, 1.0, 0));
    if !parts[0].hull.may_meet(&parts[1].hull) {
        return Meetings::new();
    }
    search.descend(&parts[0], &parts[1]);
    if effort == Effort::Exact {
        search.ends(&parts);
    }
    search.merged(size)
}

struct Part {
    from: f64,
    to: f64,
    depth: u8,
    hull: Hull,
    spread: f64,
}

struct Search<'a> {
    a: &'a Segment,
    b: &'a Segment,
    effort: Effort,
    close: f64,
    slack: f64,
    found: Vec<([f64; 2], Sign)>,
}

impl Search<'_> {
    fn part(&self, segment: &Segment, from: f64, to: f64, depth: u8) -> Part {
        let piece = segment.part(from, to);
        let hull = Hull::of(&piece, self.slack);
        let spread = if matches!(piece, Segment::Arc(arc) if arc.sweep >= 2.0) { f64::INFINITY } else { hull.spread() };
        Part { from, to, depth, hull, spread }
    }

    fn descend(&mut self, a: &Part, b: &Part) {
        if !a.hull.may_meet(&b.hull) {
            return;
        }
        let across = a.hull.along.cross(b.hull.along).abs() > a.spread + b.spread + 1e-6;
        if across && let Some(meeting) = self.newton(a, b) {
            return self.found.push((meeting, Sign::Crossing));
        }
        let size = |part: &Part| {
            let size = part.hull.bounds.size().max_side();
            if part.spread > STRAIGHT && part.depth < MAX_DEPTH && size > 4.0 * self.slack { size } else { 0.0 }
        };
        let (size_a, size_b) = (size(a), size(b));
        if size_a == 0.0 && size_b == 0.0 {
            if self.effort == Effort::Exact || across {
                self.search_gap(a, b, across);
            }
            return;
        }
        let (segment, whole) = if size_a >= size_b { (self.a, a) } else { (self.b, b) };
        let middle = whole.from.midpoint(whole.to);
        for (from, to) in [(whole.from, middle), (middle, whole.to)] {
            let half = self.part(segment, from, to, whole.depth + 1);
            if size_a >= size_b { self.descend(&half, b) } else { self.descend(a, &half) }
        }
    }

    fn newton(&self, a: &Part, b: &Part) -> Option<[f64; 2]> {
        let (mut s, mut t) = (a.from.midpoint(a.to), b.from.midpoint(b.to));
        let enough = if self.effort == Effort::Rough { self.slack * 300.0 } else { self.close };
        for _ in 0..8 {
            let (gap, u, v) = (self.b.point(t) - self.a.point(s), self.a.velocity(s), self.b.velocity(t));
            let turn = u.cross(v);
            if turn == 0.0 {
                break;
            }
            (s, t) = ((s + gap.cross(v) / turn).clamp(a.from, a.to), (t + gap.cross(u) / turn).clamp(b.from, b.to));
            if gap.hypot() <= enough {
                return Some([s, t]);
            }
        }
        None
    }

    /// Looks for zeros and for vanishing minima of the signed distance from one nearly straight part to the other.
    fn search_gap(&mut self, a: &Part, b: &Part, across: bool) {
        let (first, second, close) = (self.a, self.b, self.close);
        let foot = |s: f64| second.nearest_between(first.point(s), b.from, b.to);
        let probe = |s: f64| {
            let (t, tangent) = (foot(s), first.tangent(s));
            let other = second.tangent(t);
            (s, other.cross(first.point(s) - second.point(t)), other.cross(tangent))
        };
        let beside = [b.from, b.to].map(|t| first.nearest_between(second.point(t), a.from, a.to));
        let (from, to) = if across { (a.from, a.to) } else { (beside[0].min(beside[1]), beside[0].max(beside[1])) };
        let samples = [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| probe(from + (to - from) * share));
        if samples.iter().all(|sample| sample.1.abs() <= close) && samples.iter().all(|sample| sample.2.abs() < 1e-6) {
            return;
        }
        let mut signs: SmallVec<[(f64, Sign); 8]> = SmallVec::new();
        for pair in samples.windows(2) {
            let (low, high) = (pair[0], pair[1]);
            let turns = (low.2 < 0.0) != (high.2 < 0.0);
            let middle = if turns { probe(root(|s| probe(s).2, (low.0, low.2), (high.0, high.2))) } else { high };
            if turns && middle.1.abs() <= close {
                signs.push((middle.0, Sign::Touch));
                continue;
            }
            for (low, high) in [(low, middle), (middle, high)] {
                if (low.1 < 0.0) != (high.1 < 0.0) {
                    signs.push((root(|s| probe(s).1, (low.0, low.1), (high.0, high.1)), Sign::Crossing));
                }
            }
        }
        let ends = [samples[0], samples[4]].into_iter().filter(|sample| sample.1.abs() <= close);
        signs.extend(ends.map(|sample| (sample.0, if sample.2.abs() < 1e-12 { Sign::Touch } else { Sign::Sample })));
        for (s, sign) in signs {
            let t = foot(s);
            if first.point(s).distance(second.point(t)) <= 2.0 * close {
                self.found.push(([s, t], sign));
            }
        }
    }

    fn ends(&mut self, parts: &[Part; 2]) {
        for (side, (own, other)) in [(self.a, self.b), (self.b, self.a)].into_iter().enumerate() {
            for end in [0.0, 1.0] {
                let point = own.point(end);
                if parts[1 - side].hull.may_meet(&Hull::around(point, 0.0)) {
                    let at_end = [0.0, 1.0].into_iter().find(|&t| other.point(t).distance(point) <= self.close);
                    let t = at_end.unwrap_or_else(|| other.nearest(point));
                    if other.point(t).distance(point) <= self.slack {
                        self.found.push((if side == 0 { [end, t] } else { [t, end] }, Sign::End));
                    }
                }
            }
        }
    }

    /// Keeps the best sign of each meeting. Signs are of one meeting if they are near and no gap opens between them.
    fn merged(mut self, size: f64) -> Meetings {
        self.found.sort_by(|x, y| x.0[0].total_cmp(&y.0[0]));
        let (a, b, slack) =
            (self.a, self.b, if self.effort == Effort::Rough { 600.0 * self.slack } else { self.slack });
        self.found.dedup_by(|later, kept| {
            let ([s0, t0], [s1, t1]) = (kept.0, later.0);
            let (middle, apart) = (a.point(s0.midpoint(s1)), a.point(s0).distance(a.point(s1)));
            let gap = || b.point(b.nearest_between(middle, t0.min(t1), t0.max(t1))).distance(middle);
            let both_ends = kept.1 == Sign::End && later.1 == Sign::End;
            let allowed = if kept.1.min(later.1) == Sign::End { slack } else { 2.0 * self.close };
            let same = b.point(t0.midpoint(t1)).distance(middle) < 2e-3 * size + slack
                && (apart <= 2.0 * slack && middle.distance(a.point(s0)) <= 2.0 * slack
                    || !both_ends && apart < 2e-3 * size && gap() <= allowed);
            if same && later.1 < kept.1 {
                *kept = *later;
            }
            same
        });
        self.found.into_iter().map(|(meeting, _)| meeting).collect()
    }
}
