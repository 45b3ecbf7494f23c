//! Moving and twisting a stretch of a curve, with the curve on either side giving way.

use kurbo::{Affine, Point};

use crate::{Curve, Place, Segment};

/// A part of a curve, by lengths along it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stretch {
    pub start: f64,
    /// On a closed curve it may run on past the first node.
    pub length: f64,
}

impl Stretch {
    /// On a closed curve it is the shorter way round.
    pub fn between(curve: &Curve, a: Place, b: Place) -> Self {
        let (a, b, whole) = (curve.length_to(a), curve.length_to(b), curve.length());
        let direct = Self { start: a.min(b), length: (a - b).abs() };
        let round = Self { start: a.max(b), length: whole - direct.length };
        if curve.closed && round.length < direct.length { round } else { direct }
    }

    pub fn middle(self, curve: &Curve) -> Point {
        curve.point_at(place(curve, self.start + self.length / 2.0))
    }

    /// The spans that it touches, each known by its first node, in rising order.
    pub fn spans(self, curve: &Curve) -> Vec<usize> {
        let (ends, whole) = (node_lengths(curve), curve.length());
        let slack = 1e-9 * whole * if self.length > 2e-9 * whole { 1.0 } else { -1.0 };
        let overlaps =
            |span: usize, from: f64| ends[span + 1] > from + slack && ends[span] < from + self.length - slack;
        let laps: &[f64] = if curve.closed { &[-whole, 0.0, whole] } else { &[0.0] };
        (0..ends.len() - 1).filter(|&span| laps.iter().any(|lap| overlaps(span, self.start + lap))).collect()
    }
}

/// Applies `motion` to a stretch, and less and less of it over the length `blend` on each side.
///
/// The stretch keeps its exact shape and smooth joints stay smooth. A subdivision curve moves its nodes instead, after
/// it has been refined enough to have some there.
pub fn drag(curve: &Curve, stretch: Stretch, blend: f64, motion: Affine) -> Curve {
    let whole = curve.length();
    let blend = if curve.closed { blend.min((whole - stretch.length) / 2.0) } else { blend };
    let fade = Fade { stretch, blend, lap: curve.closed.then_some(whole), slack: 1e-9 * whole };
    if curve.subdivision.is_some() {
        return drag_nodes(curve, fade, motion);
    }
    let cuts = [-blend, 0.0, stretch.length, stretch.length + blend].map(|along| stretch.start + along);
    let mut cut = cuts.into_iter().fold(curve.clone(), |curve, at| curve.with_node_at(place(&curve, at)).0);
    // One cubic can stand for a short arc only.
    while let Some(wide) = (cut.segments.iter().zip(node_lengths(&cut).windows(2))).position(|(segment, ends)| {
        let weight = fade.weight(ends[0].midpoint(ends[1])).0;
        matches!(segment, Segment::Arc(arc) if arc.sweep > 1.0) && weight > 0.0 && weight < 1.0
    }) {
        cut = cut.with_node_at(Place::new(wide, 0.5)).0;
    }
    let lengths = node_lengths(&cut);
    let moved = |point: Point, at: f64| point.lerp(motion * point, fade.weight(at).0);
    let segment = |(i, segment): (usize, &Segment)| match fade.weight(lengths[i].midpoint(lengths[i + 1])).0 {
        0.0 => *segment,
        1.0 => segment.transformed(motion),
        _ => {
            let cubic = segment.to_cubics(f64::INFINITY)[0];
            let handle = |t: f64, at: f64, tip: Point| {
                let (root, slope) = (segment.point(t), fade.weight(at).1 * (1.0 - 2.0 * t));
                moved(tip, at) + (motion * root - root) * slope * tip.distance(root)
            };
            let (p1, p2) = (handle(0.0, lengths[i], cubic.p1), handle(1.0, lengths[i + 1], cubic.p2));
            Segment::cubic(moved(segment.start(), lengths[i]), p1, p2, moved(segment.end(), lengths[i + 1]))
        }
    };
    let (mut nodes, segments) = (cut.nodes.clone(), cut.segments.iter().enumerate().map(segment).collect());
    nodes.iter_mut().zip(&lengths).for_each(|(node, &at)| node.point = moved(node.point, at));
    let mut dragged = Curve::from_nodes(nodes, segments).expect("no node was added or removed");
    for node in 0..dragged.nodes.len() {
        if cut.nodes[node].id == crate::NodeId::NEW {
            dragged.nodes[node].continuity = dragged.measured_continuity(node).min(crate::Continuity::G1);
        }
    }
    dragged.kind = dragged.plain_kind();
    dragged.restore_continuity();
    dragged
}

fn drag_nodes(curve: &Curve, fade: Fade, motion: Affine) -> Curve {
    const MOST_ROUNDS: usize = 8;
    let reach = Stretch { start: fade.stretch.start - fade.blend, length: fade.stretch.length + 2.0 * fade.blend };
    let longest = (fade.stretch.length / 2.0).clamp(fade.blend / 4.0, fade.blend / 2.0).max(reach.length / 16.0);
    let mut curve = curve.clone();
    for _ in 0..MOST_ROUNDS {
        let lengths = node_lengths(&curve);
        let has_node = lengths.iter().any(|&at| fade.weight(at).0 > 0.95);
        let is_long = |&span: &usize| !has_node || fade.blend > 0.0 && lengths[span + 1] - lengths[span] > longest;
        curve = super::refine(&curve, &Vec::from_iter(reach.spans(&curve).into_iter().filter(is_long)));
    }
    let mut weights = node_lengths(&curve).into_iter().map(|at| fade.weight(at).0);
    curve.move_nodes(|node| node.point.lerp(motion * node.point, weights.next().unwrap_or_default()));
    curve
}

#[derive(Clone, Copy)]
struct Fade {
    stretch: Stretch,
    blend: f64,
    /// The length of a closed curve.
    lap: Option<f64>,
    slack: f64,
}

impl Fade {
    /// The share of the motion at a length along the curve, and its derivative.
    fn weight(self, at: f64) -> (f64, f64) {
        let off = at - self.stretch.start - self.stretch.length / 2.0;
        let off = self.lap.map_or(off, |lap| off - lap * (off / lap).round());
        match off.abs() - self.stretch.length / 2.0 {
            beyond if beyond <= self.slack => (1.0, 0.0),
            beyond if beyond >= self.blend - self.slack => (0.0, 0.0),
            beyond => {
                let x = 1.0 - beyond / self.blend;
                (x * x * (3.0 - 2.0 * x), -6.0 * x * (1.0 - x) / self.blend * off.signum())
            }
        }
    }
}

/// How far along the curve each node is, and for a closed curve the first one again.
fn node_lengths(curve: &Curve) -> Vec<f64> {
    let spans = curve.segments.chunks(curve.segments_per_span()).scan(0.0, |sum, span| {
        *sum += span.iter().map(Segment::length).sum::<f64>();
        Some(*sum)
    });
    std::iter::once(0.0).chain(spans).collect()
}

fn place(curve: &Curve, length: f64) -> Place {
    curve.place_at_length(if curve.closed { length.rem_euclid(curve.length()) } else { length })
}
