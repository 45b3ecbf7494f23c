//! Joining pieces end to end, with the continuity that their meeting shows.

use crate::vector::turn_between;
use crate::{Continuity, Curve, Drawing, Kind, Segment, Subdivision, rounding};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stitching {
    /// Ends this close together are joined. Ends apart by rounding alone always are.
    pub gap: f64,
    /// A joint that turns by no more than this, in radians, is made smooth. A sharper one stays a corner.
    pub angle: f64,
}

impl Stitching {
    /// With the usual angle, 5°.
    pub fn within(gap: f64) -> Self {
        Self { gap, angle: 5f64.to_radians() }
    }

    fn reach(&self, curve: &Curve) -> f64 {
        self.gap.max(10.0 * rounding(curve.bounds()))
    }
}

/// Adds a piece to a drawing, joined to the open curves that its ends meet, and closed if it completes a loop. Returns
/// the index of the curve that holds it.
pub fn stitch(drawing: &mut Drawing, piece: Curve, stitching: Stitching) -> usize {
    let mut own = drawing.push(piece);
    drawing.edit(|curves| {
        for _ in 0..2 {
            let (piece, reach) = (&curves[own], stitching.reach(&curves[own]));
            let own_gap = if can_close(piece, stitching) { piece.start().distance(piece.end()) } else { f64::INFINITY };
            let others = (0..curves.len()).filter(|&i| i != own);
            let gaps = others.filter_map(|i| Some((i, nearest_ends(&curves[i], piece)?.0)));
            let nearest = gaps.filter(|&(_, gap)| gap <= reach && gap < own_gap).min_by(|a, b| a.1.total_cmp(&b.1));
            let Some((other, _)) = nearest else { break };
            let Some(joined) = join(&curves[other], piece, stitching) else { break };
            curves.remove(own.max(other));
            own = own.min(other);
            curves[own] = joined;
        }
        if let Some(closed) = close(&curves[own], stitching) {
            curves[own] = closed;
        }
    });
    own
}

/// One curve made of two whose ends meet, closed if their other ends meet too.
///
/// `a` keeps its direction, its ends and their ids; `b` gives way to close a gap or a slight kink. Subdivision curves of
/// one scheme stay so, and any other pair becomes a path.
pub fn join(a: &Curve, b: &Curve, stitching: Stitching) -> Option<Curve> {
    let (gap, at_start, at_end) = nearest_ends(a, b)?;
    if gap > stitching.reach(a).max(stitching.reach(b)) {
        return None;
    }
    let facing = |curve: &Curve, backwards: bool| if backwards { curve.reversed() } else { curve.clone() };
    let (mut a, mut b) = (facing(a, at_start), facing(b, at_end));
    let scheme = |curve: &Curve| curve.subdivision().map(|subdivision| subdivision.scheme);
    if scheme(&a) != scheme(&b) {
        (a, b) = (a.to_exact(), b.to_exact());
    }
    let (joint, last) = (a.nodes.len() - 1, a.segments.len() - 1);
    b.segments[0] = b.segments[0].starting_at(a.end());
    let continuity = settle(&mut a.segments[last], &mut b.segments[0], stitching);
    a.nodes[joint].continuity = continuity;
    a.nodes.extend(&b.nodes[1..]);
    a.segments.extend(b.segments);
    if let (Some(first), Some(second)) = (&mut a.subdivision, b.subdivision) {
        first.levels.extend(second.levels);
    }
    let joined = finished(a, joint);
    Some(facing(&close(&joined, stitching).unwrap_or(joined), at_start))
}

/// The curve closed, if it is open and its ends meet. Its start stays where it is.
pub fn close(curve: &Curve, stitching: Stitching) -> Option<Curve> {
    if !can_close(curve, stitching) {
        return None;
    }
    let mut curve =
        if curve.segments.len() == 1 { curve.with_node_at(crate::Place::new(0, 0.5)).0 } else { curve.clone() };
    let (last, start) = (curve.segments.len() - 1, curve.start());
    let (mut back, mut ahead) = (curve.segments[0].reversed(), curve.segments[last].reversed().starting_at(start));
    curve.nodes[0].continuity = settle(&mut back, &mut ahead, stitching);
    (curve.segments[0], curve.segments[last]) = (back.reversed(), ahead.reversed());
    curve.nodes.pop();
    curve.closed = true;
    Some(finished(curve, 0))
}

pub(crate) fn is_stitchable(curve: &Curve) -> bool {
    !curve.closed && !curve.segments.is_empty() && curve.kind != Kind::Centreline
}

/// A curve that is merely short is no loop.
fn can_close(curve: &Curve, stitching: Stitching) -> bool {
    let gap = curve.start().distance(curve.end());
    let fewest_segments = if curve.has_only_lines() { 3 } else { 1 };
    let spans = curve.subdivision().map_or(usize::MAX, |Subdivision { levels, .. }| levels.len());
    is_stitchable(curve)
        && gap <= stitching.reach(curve)
        && curve.segments.len() >= fewest_segments
        && spans > 2
        && curve.length() > 4.0 * gap
}

/// The least gap between ends, and whether it is at the start of `a` and at the end of `b`.
fn nearest_ends(a: &Curve, b: &Curve) -> Option<(f64, bool, bool)> {
    let end = |curve: &Curve, start: bool| if start { curve.start() } else { curve.end() };
    let pairs = [(false, false), (false, true), (true, true), (true, false)].into_iter();
    let gaps = pairs.map(|(at_start, at_end)| (end(a, at_start).distance(end(b, !at_end)), at_start, at_end));
    gaps.min_by(|x, y| x.0.total_cmp(&y.0)).filter(|_| is_stitchable(a) && is_stitchable(b))
}

/// The continuity of a new joint. A slight kink is taken out of `after`, or else out of `before`.
pub(crate) fn settle(before: &mut Segment, after: &mut Segment, stitching: Stitching) -> Continuity {
    let (arriving, leaving) = (before.tangent(1.0), after.tangent(0.0));
    let slight = turn_between(arriving, leaving).abs() <= stitching.angle;
    if slight && Continuity::between(before, after) == Continuity::C0 {
        if matches!((&before, &after), (_, Segment::Line(_)) | (Segment::Cubic(_), Segment::Arc(_))) {
            let back = before.reversed();
            *before = back.aimed(-leaving, back.handle_length()).reversed();
        } else {
            *after = after.aimed(arriving, after.handle_length());
        }
    }
    Continuity::between(before, after)
}

fn finished(mut curve: Curve, joint: usize) -> Curve {
    curve.kind = curve.plain_kind();
    if curve.subdivision.is_some() {
        curve.set_continuity(joint, curve.nodes[joint].continuity);
    }
    curve.restore_continuity();
    curve
}

impl Segment {
    /// Moves the start across a gap, keeping both end directions of a curved segment.
    fn starting_at(&self, start: kurbo::Point) -> Self {
        let moved = self.with_ends(start, self.end());
        let back = moved.reversed();
        let moved = back.aimed(-self.tangent(1.0), back.handle_length()).reversed();
        moved.aimed(self.tangent(0.0), moved.handle_length())
    }
}
