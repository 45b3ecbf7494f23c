//! The level of detail: more or fewer nodes along part of a curve, and conversion to a subdivision curve.
//!
//! Span `i` runs from node `i` to the next.

use std::ops::Range;

use crate::{Continuity, Curve, EllipticArc, Node, Place, Scheme, Segment, Subdivision};

/// Conversion stops refining beyond this many nodes.
const MAX_NODES: usize = 50_000;

impl Curve {
    /// The curve with a new node in the middle of each of these spans, and the same shape.
    pub fn refined(&self, spans: Range<usize>) -> Self {
        if self.subdivision.is_some() {
            return self.halved(|span| spans.contains(&span).then(|| self.point_at(self.in_span(span, 0.5))));
        }
        let (mut nodes, mut segments) = (Vec::new(), Vec::new());
        for (i, &node) in self.nodes.iter().enumerate() {
            nodes.push(node);
            match self.segments.get(i) {
                Some(whole) if spans.contains(&i) => {
                    nodes.push(Node::new(whole.point(0.5), Continuity::C2));
                    segments.extend([whole.part(0.0, 0.5), whole.part(0.5, 1.0)]);
                }
                other => segments.extend(other),
            }
        }
        self.rebuilt(nodes, segments)
    }

    /// The curve without every other node in these spans, which undoes [`Curve::refined`]. Ends and creases stay. In a
    /// subdivision curve only the finest of the spans are merged.
    pub fn coarsened(&self, spans: Range<usize>) -> Self {
        let spans = spans.start..spans.end.min(self.span_count());
        let least = if self.closed { 3 } else { 2 };
        let firsts = |may_merge: &dyn Fn(usize) -> bool| {
            let mut firsts: Vec<usize> = Vec::new();
            for i in spans.start..spans.end.saturating_sub(1) {
                let free = firsts.last().is_none_or(|&last| last + 1 < i) && self.nodes.len() - firsts.len() > least;
                if free && self.nodes[i + 1].continuity > Continuity::C0 && may_merge(i) {
                    firsts.push(i);
                }
            }
            firsts
        };
        let mut nodes = self.nodes.clone();
        let Some(Subdivision { scheme, levels }) = &self.subdivision else {
            let mut segments = self.segments.clone();
            for &i in firsts(&|i| merged(&self.segments[i], &self.segments[i + 1]).is_some()).iter().rev() {
                segments.splice(i..i + 2, merged(&self.segments[i], &self.segments[i + 1]));
                nodes.remove(i + 1);
            }
            return self.rebuilt(nodes, segments);
        };
        let width = |level: u8| 1u64 << (Subdivision::MAX_LEVEL - level);
        let knots: Vec<u64> =
            levels.iter().scan(0, |sum, &level| Some(std::mem::replace(sum, *sum + width(level)))).collect();
        // Two halves of one former span come first, then any two alike.
        let pairs = (0..=Subdivision::MAX_LEVEL).rev().flat_map(|level| [(level, true), (level, false)]).map(
            |(level, halves)| {
                firsts(&|i| levels[i..i + 2] == [level; 2] && (!halves || knots[i].is_multiple_of(2 * width(level))))
            },
        );
        let mut finer: Vec<u8> = levels.iter().map(|level| level + 1).collect();
        for &i in pairs.into_iter().find(|firsts| !firsts.is_empty()).unwrap_or_default().iter().rev() {
            finer.splice(i..i + 2, [levels[i]]);
            nodes.remove(i + 1);
        }
        // Levels are relative, so when spans of level 0 merge, all the others count as one finer.
        let drop = u8::from(!finer.contains(&0));
        let levels = finer.iter().map(|level| (level - drop).min(Subdivision::MAX_LEVEL)).collect();
        Self::from_subdivision(nodes, Subdivision { scheme: *scheme, levels }).expect("a node went with each span")
    }

    /// A subdivision curve within about `tolerance` of this one, with detail where it is needed and creases at its
    /// corners. A curve that is one already keeps its nodes, and changes its scheme.
    pub fn to_subdivision(&self, scheme: Scheme, tolerance: f64) -> Self {
        let build = |nodes, levels| {
            Self::from_subdivision(nodes, Subdivision { scheme, levels }).expect("a level for each span")
        };
        if let Some(subdivision) = &self.subdivision {
            return build(self.nodes.clone(), subdivision.levels.clone());
        }
        let total = self.length();
        if total == 0.0 {
            return self.clone();
        }
        let (nodes, mut along) = self.coarsest_nodes();
        let mut curve = build(nodes, vec![0; along.len() - 1]);
        while curve.nodes.len() < MAX_NODES {
            let shares = [0.25, 0.5, 0.75];
            let lengths = along.windows(2).flat_map(|ends| shares.map(|share| ends[0] + (ends[1] - ends[0]) * share));
            let truth: Vec<_> = self.places_at_lengths(lengths).into_iter().map(|place| self.point_at(place)).collect();
            let strays = |span: usize| {
                (0..3).any(|k| curve.point_at(curve.in_span(span, shares[k])).distance(truth[3 * span + k]) > tolerance)
            };
            let mut finer_along = Vec::new();
            let finer = curve.halved(|span| {
                let middle = strays(span).then_some(truth[3 * span + 1]);
                finer_along.extend(middle.map(|_| along[span].midpoint(along[span + 1])));
                middle
            });
            if finer_along.is_empty() {
                break;
            }
            along.extend(finer_along);
            along.sort_by(f64::total_cmp);
            curve = finer;
        }
        curve
    }

    /// The corners and ends, with a few even steps between them, and the distance to each and to the curve's end.
    fn coarsest_nodes(&self) -> (Vec<Node>, Vec<f64>) {
        let (mut nodes, mut along, mut first, mut passed) = (Vec::new(), vec![0.0], 0, 0.0);
        for last in (1..=self.segments.len())
            .filter(|&i| i == self.segments.len() || self.nodes[i].continuity == Continuity::C0)
        {
            let run =
                Self::from_segments(self.segments[first..last].iter().copied(), false).expect("a run has a segment");
            let (length, straight) = (run.length(), matches!(run.segments[..], [Segment::Line(_)]));
            let steps: u8 = if straight { 1 } else { 4 };
            let lengths = (1..=steps).map(|step| length * f64::from(step) / f64::from(steps));
            let inner = run.places_at_lengths(lengths.clone().take(usize::from(steps) - 1));
            let continuity =
                if self.nodes[first].continuity == Continuity::C0 { Continuity::C0 } else { Continuity::C1 };
            nodes.push(Node { continuity, ..self.nodes[first] });
            nodes.extend(inner.into_iter().map(|place| Node::new(run.point_at(place), Continuity::C1)));
            along.extend(lengths.map(|length| passed + length));
            (first, passed) = (last, passed + length);
        }
        nodes.extend(self.nodes.last().filter(|_| !self.closed));
        (nodes, along)
    }

    fn in_span(&self, span: usize, share: f64) -> Place {
        let steps = share * self.segments_per_span() as f64;
        Place::new(span * self.segments_per_span() + steps as usize, steps.fract())
    }

    /// A subdivision curve with a node wherever `middle` gives one for a span that can still be halved.
    fn halved(&self, mut middle: impl FnMut(usize) -> Option<kurbo::Point>) -> Self {
        let Some(subdivision) = &self.subdivision else { return self.clone() };
        let (mut nodes, mut levels) = (Vec::new(), Vec::new());
        for (i, &node) in self.nodes.iter().enumerate() {
            nodes.push(node);
            let Some(&level) = subdivision.levels.get(i) else { break };
            match (level < Subdivision::MAX_LEVEL).then(|| middle(i)).flatten() {
                Some(point) => {
                    nodes.push(Node::new(point, Continuity::C1));
                    levels.extend([level + 1; 2]);
                }
                None => levels.push(level),
            }
        }
        Self::from_subdivision(nodes, Subdivision { levels, ..*subdivision }).expect("a node came with each span")
    }

    fn rebuilt(&self, nodes: Vec<Node>, segments: Vec<Segment>) -> Self {
        if nodes.len() == self.nodes.len() {
            return self.clone();
        }
        let mut curve = Self::from_nodes(nodes, segments).expect("a node came or went with each segment");
        curve.admit_continuity();
        curve.kind = curve.plain_kind();
        curve
    }
}

/// One segment in place of two that meet smoothly, with the same end directions. It is exact if they are its halves.
fn merged(first: &Segment, second: &Segment) -> Option<Segment> {
    let (start, joint, end) = (first.start(), first.end(), second.end());
    let (before, after) = (first.length(), second.length());
    let miss = |whole: &Segment| {
        let probes = [first.point(0.5), joint, second.point(0.5)].into_iter();
        probes.map(|point| whole.distance_to(point)).fold(0.0, f64::max)
    };
    let cubic = |t: f64| {
        let (leaving, arriving) = (first.velocity(0.0) / (3.0 * t), second.velocity(1.0) / (3.0 * (1.0 - t)));
        Segment::cubic(start, start + leaving, end - arriving, end)
    };
    match (first, second) {
        (Segment::Line(_), Segment::Line(_)) => return Some(Segment::line(start, end)),
        (Segment::Arc(a), Segment::Arc(b)) if a.sweep + b.sweep < 6.0 => {
            let (centre, u, v) = a.frame();
            let whole = Segment::Arc(EllipticArc::on_ellipse(centre, u, v, -a.sweep / 2.0, a.sweep + b.sweep));
            if whole.end().distance(end).max(miss(&whole)) <= 1e-9 * (before + after) {
                return Some(whole);
            }
        }
        _ => {}
    }
    let (arriving, leaving) = (first.velocity(1.0).hypot(), second.velocity(0.0).hypot());
    let splits = [arriving / (arriving + leaving), before / (before + after)]
        .into_iter()
        .filter(|t| (1e-6..1.0 - 1e-6).contains(t));
    splits.map(cubic).min_by(|a, b| miss(a).total_cmp(&miss(b)))
}
