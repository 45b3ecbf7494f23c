//! Scribbling out the piece of a curve between its nearest crossings.

use std::f64::consts::FRAC_PI_2;

use kurbo::{Affine, Point, Rect, Vec2};
use tracestitch_constraint::{Element, Expression, Part, Word};
use tracestitch_curve::{
    Continuity, Curve, Drawing, Kind, NodeId, Place, Segment, crossings, rounding, self_crossings,
};

use crate::join::{add_joined, find_segment};
use crate::recognise::trim::passes;
use crate::stroke::{Stroke, length};
use crate::surroundings::{Sheet, nearest, rough_bounds};

/// How near to a curve the pen must pass, as a share of the scribble's size.
const NEAR: f64 = 0.06;
/// The most curves that are looked at for what lies under a scribble.
const MOST_CURVES: usize = 16;

/// A piece that a scribble would remove.
#[derive(Clone, Debug, PartialEq)]
pub struct Erasure {
    /// The place of its sheet.
    pub sheet: usize,
    /// In the plane's coordinates.
    pub piece: Curve,
    curve: usize,
    /// `None` for all of a closed curve.
    ends: Option<[Place; 2]>,
    /// The share of the scribble that is on it.
    pub(crate) cover: f64,
}

/// The passes of a stroke that goes to and fro, if it does.
fn scribble(stroke: &Stroke) -> Option<Vec<&[Point]>> {
    let [wide, narrow] = [10, 4].map(|reach| passes(&stroke.points, reach));
    let passes = if narrow.len() > wide.len() { narrow } else { wide };
    // With its angle doubled, a pass and its return point the same way. A star's do not.
    let doubled = |pass: &&[Point]| Vec2::from_angle(2.0 * (pass[pass.len() - 1] - pass[0]).atan2());
    let agreement = passes.iter().map(doubled).sum::<Vec2>().length() / passes.len() as f64;
    let least_length = if passes.len() < 7 { 3.5 } else { 2.2 };
    (passes.len() >= 4 && agreement > 0.6 && length(&stroke.points) > least_length).then_some(passes)
}

/// What a stroke would erase, the most scribbled first.
pub(crate) fn erasures(stroke: &Stroke, sheets: &[Sheet], most: usize) -> Vec<Erasure> {
    let Some(passes) = scribble(stroke) else { return Vec::new() };
    let (reach, to_plane) = (NEAR * stroke.size(), stroke.plane_from_unit);
    let probes: Vec<Point> =
        stroke.points.iter().step_by(stroke.points.len() / 8 + 1).map(|&point| to_plane * point).collect();
    let mut rubbed: Vec<(usize, usize, Vec<_>)> = Vec::new();
    let numbered =
        passes.iter().enumerate().flat_map(|(pass, points)| points.iter().map(move |&point| (pass, to_plane * point)));
    let pen: Vec<(usize, Point)> = numbered.step_by(stroke.points.len() / 300 + 2).collect();
    for address in nearest(sheets, &probes, MOST_CURVES).into_iter().filter(|address| sheets[address.sheet].erasable) {
        let sheet = sheets[address.sheet];
        let (curve, from_plane) = (&sheet.drawing.curves()[address.curve], sheet.to_plane.inverse());
        let segments = if is_oval(curve) { 0..4 } else { address.segment..address.segment + 1 };
        let mut touches = Vec::new();
        for place in segments {
            let segment = curve.segments().get(place).copied().unwrap_or(Segment::line(curve.start(), curve.start()));
            let bounds = rough_bounds(&segment).inflate(reach, reach);
            let within = pen
                .iter()
                .map(|&(pass, point)| (pass, from_plane * point))
                .filter(|(_, point)| bounds.contains(*point));
            touches.extend(within.filter_map(|(pass, point)| {
                let t = segment.nearest(point);
                (segment.point(t).distance(point) < reach)
                    .then_some((pass, Place::new(place, t.clamp(1e-6, 1.0 - 1e-6))))
            }));
        }
        match rubbed.iter_mut().find(|other| (other.0, other.1) == (address.sheet, address.curve)) {
            Some(other) => other.2.extend(touches),
            None => rubbed.push((address.sheet, address.curve, touches)),
        }
    }
    rubbed.sort_by_key(|(.., touches)| std::cmp::Reverse(touches.len()));
    let mut erasures = Vec::new();
    for (sheet, curve, mut touches) in rubbed.into_iter().take(most) {
        let whole = &sheets[sheet].drawing.curves()[curve];
        let cuts = if touches.is_empty() { Vec::new() } else { cuts(sheets, sheet, curve) };
        let stretch = |place: Place| cuts.partition_point(|cut| *cut <= place) % cuts.len().max(1);
        touches.sort_by_key(|&(pass, place)| (stretch(place), pass));
        for touches in touches.chunk_by(|a, b| stretch(a.1) == stretch(b.1)) {
            let (after, count) = (stretch(touches[0].1), cuts.len());
            let least_passes = if whole.segments().is_empty() { 2 } else { 3 };
            if touches.chunk_by(|a, b| a.0 == b.0).count() >= least_passes {
                let ends = (count > 1).then(|| [cuts[(after + count - 1) % count], cuts[after]]);
                let piece = ends.map_or_else(|| whole.clone(), |[from, to]| whole.part(from, to));
                let (piece, cover) =
                    (piece.transformed(sheets[sheet].to_plane), touches.len() as f64 / pen.len() as f64);
                erasures.push(Erasure { sheet, piece, curve, ends, cover });
            }
        }
    }
    erasures.sort_by(|a, b| b.cover.total_cmp(&a.cover));
    erasures.truncate(most);
    erasures
}

fn is_oval(curve: &Curve) -> bool {
    matches!(curve.kind(), Kind::Circle | Kind::Ellipse)
}

/// Where pieces of a curve end, in order: at its ends and corners, and wherever a curve crosses or touches it.
fn cuts(sheets: &[Sheet], sheet: usize, place: usize) -> Vec<Place> {
    let curve = &sheets[sheet].drawing.curves()[place];
    let (bounds, segments) = (curve.bounds(), curve.segments());
    let slack = 100.0 * rounding(bounds);
    let is_joint = |&node: &usize| {
        let is_line = |segment: usize| matches!(segments[segment], Segment::Line(_));
        let breaks = |(a, b)| is_line(a) || is_line(b) || curve.nodes()[node].continuity == Continuity::C0;
        curve.segments_around(node).is_none_or(breaks)
    };
    let mut cuts: Vec<Place> = (0..curve.nodes().len()).filter(is_joint).map(|node| curve.node_place(node)).collect();
    cuts.extend(self_crossings(curve).into_iter().flatten());
    for (other_sheet, Sheet { drawing, to_plane, .. }) in sheets.iter().enumerate() {
        let map = if other_sheet == sheet { Affine::IDENTITY } else { sheets[sheet].to_plane.inverse() * *to_plane };
        let there: Rect = map.inverse().transform_rect_bbox(bounds.inflate(slack, slack));
        for (other_place, other) in drawing.curves().iter().enumerate() {
            let is_near = other.segments().iter().any(|segment| rough_bounds(segment).overlaps(there));
            if is_near && (other_sheet, other_place) != (sheet, place) {
                if let Some(crossing) = of_lines(curve, other, map) {
                    cuts.extend(crossing);
                    continue;
                }
                let found = if other_sheet == sheet {
                    crossings(curve, other)
                } else {
                    crossings(curve, &other.transformed(map))
                };
                cuts.extend(found.into_iter().map(|[place, _]| place));
            }
        }
    }
    // One spelling for each place.
    for cut in
        cuts.iter_mut().filter(|cut| cut.t > 1.0 - 1e-9 && (curve.is_closed() || cut.segment + 1 < segments.len()))
    {
        *cut = Place::new((cut.segment + 1) % segments.len(), 0.0);
    }
    cuts.sort_by(|a, b| a.segment.cmp(&b.segment).then(a.t.total_cmp(&b.t)));
    cuts.dedup_by(|a, b| a.segment == b.segment && a.t - b.t < 1e-9);
    cuts
}

/// A short cut for clutter: where two lone lines cross, if it is plain whether they do.
fn of_lines(curve: &Curve, other: &Curve, map: Affine) -> Option<Option<Place>> {
    let ([Segment::Line(own)], &[Segment::Line(other)]) = (curve.segments(), other.segments()) else { return None };
    let other = map * other;
    let (along, across, apart) = (own.p1 - own.p0, other.p1 - other.p0, other.p0 - own.p0);
    let shares = [apart.cross(across), apart.cross(along)].map(|share| share / along.cross(across));
    let is_steep = along.cross(across).powi(2) > 1e-6 * along.hypot2() * across.hypot2();
    let is_plain = is_steep && shares.iter().all(|share| share.abs().min((share - 1.0).abs()) > 1e-3);
    is_plain.then(|| shares.iter().all(|share| (0.0..1.0).contains(share)).then(|| Place::new(0, shares[0])))
}

/// A drawing after an erasure.
pub struct Erased {
    pub drawing: Drawing,
    /// The segments that were cut short, and what is left of each: its first node, and whether it now runs backwards.
    shortened: Vec<(Element, Option<(NodeId, bool)>)>,
}

impl Erasure {
    /// Ends that then meet are joined, so that trimming two lines at their crossing leaves a corner.
    pub fn applied(&self, sheet: Sheet) -> Erased {
        let whole = &sheet.drawing.curves()[self.curve];
        let rests = match self.ends {
            None => Vec::new(),
            Some([from, to]) if is_oval(whole) => vec![arc_of(whole, to, from)],
            Some([from, to]) if whole.is_closed() => vec![whole.part(to, from)],
            Some([from, to]) => vec![whole.part(Place::START, from), whole.part(to, whole.end_place())],
        };
        let rests: Vec<Curve> = rests.into_iter().filter(|rest| !rest.segments().is_empty()).collect();
        let mut drawing = sheet.drawing.clone();
        drawing.edit(|curves| {
            curves.remove(self.curve);
            rests.iter().for_each(|rest| add_joined(curves, rest.clone()));
        });
        let find = |segment: &Segment| {
            let mut newest = drawing.curves().iter().rev().take(2);
            newest.find_map(|curve| {
                find_segment(curve, segment).map(|(place, is_reversed)| (curve.nodes()[place].id, is_reversed))
            })
        };
        let mut shortened = Vec::new();
        for (place, (node, segment)) in whole.nodes().iter().zip(whole.segments()).enumerate() {
            let rest = match self.ends {
                Some(_) if is_oval(whole) => rests.first().and_then(|rest| find(&rest.segments()[0])),
                Some([from, _]) if from.segment == place && from.t > 0.0 => find(&segment.part(0.0, from.t)),
                Some([_, to]) if to.segment == place && to.t > 0.0 && to.t < 1.0 => find(&segment.part(to.t, 1.0)),
                Some([from, _]) if from.segment == place => None,
                _ => continue,
            };
            let keeps_its_course = !matches!(segment, Segment::Cubic(_));
            shortened.push((Part::Segment.of(sheet.owner, node.id), rest.filter(|_| keeps_its_course)));
        }
        Erased { drawing, shortened }
    }
}

/// The stretch of a circle or an ellipse as a single arc.
fn arc_of(oval: &Curve, from: Place, to: Place) -> Curve {
    let centre = oval.handle();
    let [u, v] = [0, 1].map(|node| oval.nodes()[node].point - centre);
    let [start, end] = [from, to].map(|place| place.segment as f64 + place.t);
    Curve::elliptical_arc(centre, u, v, start * FRAC_PI_2, (end - start).rem_euclid(4.0) * FRAC_PI_2)
}

impl Erased {
    /// Whether it is a segment that was cut short, or the centre of one.
    pub fn affects(&self, element: Element) -> bool {
        self.rest_of(element).is_some()
    }

    /// The constraint on what is left, if it is about a direction or a centre and so still holds.
    pub fn carry(&self, says: &Expression) -> Option<Expression> {
        let (measure, value) = says.as_dimension().map_or((says, None), |(measure, _, value)| (measure, Some(value)));
        let Expression::Call(word, _) = measure else { return None };
        let elements = says.elements();
        let is_reversed = elements.iter().any(|&element| matches!(self.rest_of(element), Some(Some((_, true)))));
        let survives = match word {
            Word::Horizontal | Word::Vertical | Word::Parallel | Word::Perpendicular | Word::Concentric => true,
            Word::On | Word::Radius => true,
            Word::Direction => !is_reversed,
            Word::Distance => matches!(value, Some(Expression::Call(Word::Distance, _))),
            _ => false,
        };
        let rest = |element: Element| match self.rest_of(element) {
            Some(rest) => rest.map(|(node, _)| Element { node, ..element }),
            None => Some(element),
        };
        survives.then(|| says.with_elements(&rest)).flatten()
    }

    fn rest_of(&self, element: Element) -> Option<Option<(NodeId, bool)>> {
        let segment = Element { part: Part::Segment, ..element };
        let is_side = matches!(element.part, Part::Segment | Part::Centre);
        self.shortened.iter().find(|(cut, _)| is_side && *cut == segment).map(|&(_, rest)| rest)
    }
}
