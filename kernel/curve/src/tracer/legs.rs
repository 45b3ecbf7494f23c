//! The guided and freehand parts of a stroke, and how they become one curve.

use kurbo::Point;

use crate::stitch::settle;
use crate::{Curve, Segment, Stitching, fit};

/// Freehand is fitted to within this share of the gravity.
const FIT: f64 = 0.15;
/// Freehand that leaves or joins a guide at less than this angle, in radians, does so smoothly.
const GLANCING: f64 = 0.55;

#[derive(Clone, Debug)]
pub(super) enum Leg {
    Guided(Vec<Segment>),
    Free(Vec<Point>),
}

impl Leg {
    pub fn flatten(&self, tolerance: f64) -> Vec<Point> {
        let chords = |segment: &Segment| {
            let (steps, segment) = (segment.steps(tolerance), *segment);
            (0..=steps).map(move |step| segment.point(step as f64 / steps as f64))
        };
        match self {
            Self::Guided(segments) => segments.iter().flat_map(chords).collect(),
            Self::Free(points) => points.clone(),
        }
    }

    fn start(&self) -> Option<Point> {
        match self {
            Self::Guided(segments) => segments.first().map(Segment::start),
            Self::Free(points) => points.first().copied(),
        }
    }
}

/// Guided legs stay exact. Freehand is fitted between them, and gives way where they meet.
pub(super) fn assemble(legs: Vec<Leg>, close: bool, gravity: f64) -> Option<Curve> {
    let start = legs.iter().find_map(Leg::start)?;
    let comes_round = |points: &[Point]| {
        let roamed =
            legs.iter().flat_map(|leg| leg.flatten(gravity)).any(|point| point.distance(start) > 3.0 * gravity);
        roamed && points.last().is_some_and(|end| end.distance(start) <= gravity)
    };
    let ends_round = matches!(legs.last(), Some(Leg::Free(points)) if comes_round(points));
    if let [Leg::Free(points)] = &legs[..] {
        let overlap = if ends_round {
            points.iter().rev().take_while(|point| point.distance(start) <= gravity).count()
        } else {
            0
        };
        let curve = fit(&points[..points.len() - overlap], close || ends_round, FIT * gravity);
        return curve.filter(|curve| !curve.segments().is_empty());
    }
    let mut segments: Vec<Segment> = Vec::new();
    for (i, leg) in legs.iter().enumerate() {
        let before = segments.last().copied();
        let after = match legs.get(i + 1) {
            Some(Leg::Guided(next)) => next.first().copied(),
            None if ends_round => segments.first().copied(),
            _ => None,
        };
        match leg {
            Leg::Guided(own) => segments.extend(before.map_or_else(|| own.clone(), |before| continued(before, own))),
            Leg::Free(points) => segments.extend(freehand(before, points, after, gravity)),
        }
    }
    let meets = segments.last()?.end().distance(start) <= 1e-6 * gravity;
    let mut curve = Curve::from_segments(segments, close || ends_round || meets)?;
    curve.recognise();
    Some(curve)
}

/// Fitted samples from the end of one segment to the start of another.
fn freehand(before: Option<Segment>, samples: &[Point], after: Option<Segment>, gravity: f64) -> Vec<Segment> {
    let (from, to) = (before.map(|segment| segment.end()), after.map(|segment| segment.start()));
    // The pen leaps as a guide takes or drops it, so the samples beside the leap are left out.
    let beside =
        |end: Option<Point>| move |point: &&Point| end.is_some_and(|end| end.distance(**point) < 2.0 * gravity);
    let first = samples.iter().take_while(beside(from)).count();
    let last = samples.len() - samples[first..].iter().rev().take_while(beside(to)).count();
    let (own_start, own_end) = (samples.first().copied(), samples.last().copied());
    let points: Vec<Point> =
        from.or(own_start).into_iter().chain(samples[first..last].iter().copied()).chain(to.or(own_end)).collect();
    let mut segments = fit(&points, false, FIT * gravity).map_or_else(Vec::new, |curve| curve.segments);
    let glancing = Stitching { gap: 0.0, angle: GLANCING };
    if let (Some(before), Some(own)) = (before, segments.first_mut()) {
        give_way(before, own, glancing, gravity);
    }
    if let (Some(after), Some(own)) = (after, segments.last_mut()) {
        let mut back = own.reversed();
        give_way(after.reversed(), &mut back, glancing, gravity);
        *own = back.reversed();
    }
    segments
}

/// Turns the start of a freehand segment to follow on from a guided one. A long straight stroke stays straight.
fn give_way(mut guided: Segment, free: &mut Segment, glancing: Stitching, gravity: f64) {
    if matches!(free, Segment::Line(_)) && free.length() > 8.0 * gravity {
        return;
    }
    let mut cubic = Segment::Cubic(free.to_cubics(gravity)[0]);
    if settle(&mut guided, &mut cubic, glancing) > crate::Continuity::C0 {
        *free = cubic;
    }
}

/// A guided leg that follows another at once, with a bridge over any gap that the guide's move has opened.
fn continued(before: Segment, own: &[Segment]) -> Vec<Segment> {
    let Some(leg) = Curve::from_segments(own.iter().copied(), false) else { return Vec::new() };
    let (from, gap) = (before.end(), before.end().distance(leg.start()));
    if gap <= 1e3 * crate::rounding(leg.bounds()) {
        return own.to_vec();
    }
    let rest = leg.part(leg.place_at_length((6.0 * gap).min(leg.length() / 2.0)), leg.end_place()).segments;
    let Some(next) = rest.first() else { return own.to_vec() };
    let (to, third) = (next.start(), from.distance(next.start()) / 3.0);
    let bridge = if before.tangent(1.0).dot(next.tangent(0.0)) > GLANCING.cos() {
        Segment::cubic(from, from + before.tangent(1.0) * third, to - next.tangent(0.0) * third, to)
    } else {
        Segment::line(from, to)
    };
    std::iter::once(bridge).chain(rest).collect()
}
