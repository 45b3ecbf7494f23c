//! The few pieces of a drawing that a stroke may relate to. Their number is fixed, so clutter adds only one pass.
//!
//! That pass reads the drawings themselves. Every stroke changes a drawing, and building its spatial index again would
//! cost far more than the one query saves.

use kurbo::{Affine, Line, Point, Rect, Vec2};
use tracestitch_curve::{Continuity, Curve, Drawing, Kind, Place, Segment};

use crate::figure::Oval;
use crate::relation::Owner;

const NEAREST: usize = 48;
/// The newest segments count wherever they are.
const NEWEST: usize = 12;

/// A drawing that lies in the plane of the stroke.
#[derive(Clone, Copy)]
pub struct Sheet<'a> {
    pub drawing: &'a Drawing,
    /// What constraints know it by.
    pub owner: tracestitch_constraint::Owner,
    /// Rigid, perhaps with a reflection.
    pub to_plane: Affine,
    /// Whether a scribble may erase from it.
    pub erasable: bool,
}

/// Which segment of which curve of which sheet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Address {
    pub sheet: usize,
    pub curve: usize,
    pub segment: usize,
}

/// A segment, or a whole circle or ellipse, in the stroke's units.
pub(crate) struct Edge {
    pub owner: Owner,
    pub segment: Segment,
    pub oval: Option<Oval>,
    pub is_whole: bool,
    pub is_centreline: bool,
    pub is_reference: bool,
}

/// An end, a corner or a lone point, in the stroke's units.
pub(crate) struct Vertex {
    pub owner: Owner,
    pub point: Point,
    /// In the plane's coordinates, to the last bit.
    pub exact: Point,
    pub is_end: bool,
}

/// Both lists have the nearest first.
#[derive(Default)]
pub(crate) struct Surroundings {
    pub edges: Vec<Edge>,
    pub vertices: Vec<Vertex>,
    pub has_reference: bool,
}

impl Surroundings {
    pub fn new(sheets: &[Sheet], probes: &[Point], reference: Option<Point>, unit_from_plane: Affine) -> Self {
        let reference = reference.and_then(|point| named(sheets, point));
        let mut addresses: Vec<Address> = reference.into_iter().chain(nearest(sheets, probes, NEAREST)).collect();
        let newest = sheets.iter().enumerate().rev().flat_map(|(sheet, Sheet { drawing, .. })| {
            let curves = drawing.curves().iter().enumerate().rev();
            curves.flat_map(move |(curve, whole)| {
                (0..parts(whole)).rev().map(move |segment| Address { sheet, curve, segment })
            })
        });
        addresses.extend(newest.take(NEWEST));
        let mut near = Self { has_reference: reference.is_some(), ..Self::default() };
        for (place, &address) in addresses.iter().enumerate() {
            if !addresses[..place].contains(&address) {
                near.add(sheets[address.sheet], address, unit_from_plane, reference == Some(address));
            }
        }
        near
    }

    fn add(&mut self, sheet: Sheet, address: Address, unit_from_plane: Affine, is_reference: bool) {
        let curve = &sheet.drawing.curves()[address.curve];
        let (nodes, first) = (curve.nodes(), curve.node_before(Place::new(address.segment, 0.0)));
        let owner = |node: usize| Owner::Old(address.sheet, nodes[node].id);
        let is_curved = |side: usize| matches!(curve.segments()[side], Segment::Cubic(_));
        for node in [first, (first + 1) % nodes.len()] {
            let (exact, around) = (sheet.to_plane * nodes[node].point, curve.segments_around(node));
            let flows =
                nodes[node].continuity > Continuity::C0 && around.is_some_and(|(a, b)| is_curved(a) && is_curved(b));
            if !flows && !is_whole(curve) && self.vertices.iter().all(|vertex| vertex.exact != exact) {
                let point = unit_from_plane * exact;
                self.vertices.push(Vertex { owner: owner(node), point, exact, is_end: around.is_none() });
            }
        }
        let Some(segment) = curve.segments().get(address.segment) else { return };
        let segment = segment.transformed(unit_from_plane * sheet.to_plane);
        let oval = match segment {
            Segment::Arc(arc) => {
                Some(arc.radius().map_or_else(|| Oval::of(&arc.to_kurbo()), |r| Oval::circle(arc.centre(), r)))
            }
            _ => None,
        };
        if segment.start() != segment.point(0.5) && oval.is_none_or(|oval| oval.radii.y > 0.0) {
            let (is_whole, is_centreline) = (is_whole(curve), curve.kind() == Kind::Centreline);
            self.edges.push(Edge { owner: owner(first), segment, oval, is_whole, is_centreline, is_reference });
        }
    }

    /// The edges that directions and sizes may be taken from.
    pub fn models(&self) -> &[Edge] {
        let named = self.edges.first().is_some_and(|edge| edge.is_reference);
        if self.has_reference { &self.edges[..usize::from(named)] } else { &self.edges }
    }
}

impl Edge {
    pub fn line(&self) -> Option<Line> {
        if let Segment::Line(line) = self.segment { Some(line) } else { None }
    }

    /// The signed distance from the whole line or oval that it is a part of, and the direction in which that grows.
    pub fn distance(&self, point: Point) -> (f64, Vec2) {
        if let Some(oval) = self.oval {
            return (oval.distance(point), oval.normal(point));
        }
        let t = if self.line().is_some() { 0.0 } else { self.segment.nearest(point) };
        let normal = self.segment.tangent(t).turn_90();
        (normal.dot(point - self.segment.point(t)), normal)
    }

    /// The distance from the edge itself.
    pub fn gap(&self, point: Point) -> f64 {
        match self.oval {
            Some(oval) if self.is_whole => oval.distance(point).abs(),
            _ => self.segment.distance_to(point),
        }
    }

    pub fn passes(&self, point: Point) -> bool {
        let is_near = self.is_whole || rough_bounds(&self.segment).inflate(1e-6, 1e-6).contains(point);
        is_near && self.distance(point).0.abs() < 1e-6 && self.gap(point) < 1e-6
    }

    pub fn shapes(&self) -> Vec<Segment> {
        match self.oval {
            Some(oval) if self.is_whole => oval.curve().segments().to_vec(),
            _ => vec![self.segment],
        }
    }
}

fn is_whole(curve: &Curve) -> bool {
    matches!(curve.kind(), Kind::Circle | Kind::Ellipse)
}

/// A circle, an ellipse and a lone point are each one part.
fn parts(curve: &Curve) -> usize {
    if is_whole(curve) { 1 } else { curve.segments().len().max(1) }
}

/// Holds the segment, and is quicker to find than its bounds.
pub(crate) fn rough_bounds(segment: &Segment) -> Rect {
    let ends = Rect::from_points(segment.start(), segment.end());
    match segment {
        Segment::Line(_) => ends,
        Segment::Arc(arc) if arc.sweep < 3.2 => {
            let bulge = arc.bulge.length();
            ends.inflate(1.05 * bulge, 1.05 * bulge)
        }
        Segment::Arc(_) => segment.bounds(),
        Segment::Cubic(cubic) => ends.union_pt(cubic.p1).union_pt(cubic.p2),
    }
}

/// The parts that come nearest to any of the probes. Curved ones are judged by their bounds.
pub(crate) fn nearest(sheets: &[Sheet], probes: &[Point], most: usize) -> Vec<Address> {
    let mut best: Vec<(f64, Address)> = Vec::new();
    for (sheet, Sheet { drawing, to_plane, .. }) in sheets.iter().enumerate() {
        let from_plane = to_plane.inverse();
        let probes: Vec<Point> = probes.iter().map(|&probe| from_plane * probe).collect();
        let around = probes.iter().fold(Rect::from_points(probes[0], probes[0]), |all, &probe| all.union_pt(probe));
        for (curve, whole) in drawing.curves().iter().enumerate() {
            for segment in 0..parts(whole) {
                let part = whole.segments().get(segment);
                let bounds = match part {
                    _ if is_whole(whole) => whole.segments().iter().map(rough_bounds).reduce(|a, b| a.union(b)),
                    part => part.map(rough_bounds),
                };
                let bounds = bounds.unwrap_or_else(|| Rect::from_points(whole.start(), whole.start()));
                let worst = best.get(most - 1).map_or(f64::INFINITY, |worst| worst.0);
                if squared_gap(bounds, around) >= worst {
                    continue;
                }
                let gap = |&probe: &Point| match (squared_gap(bounds, Rect::from_points(probe, probe)), part) {
                    (gap, Some(line @ Segment::Line(_))) if gap < worst => {
                        line.point(line.nearest(probe)).distance_squared(probe)
                    }
                    (gap, _) => gap,
                };
                let gap = probes.iter().map(gap).fold(f64::INFINITY, f64::min);
                if gap < worst {
                    best.insert(best.partition_point(|other| other.0 <= gap), (gap, Address { sheet, curve, segment }));
                    best.truncate(most);
                }
            }
        }
    }
    best.into_iter().map(|(_, address)| address).collect()
}

fn squared_gap(a: Rect, b: Rect) -> f64 {
    Vec2::new((a.x0 - b.x1).max(b.x0 - a.x1).max(0.0), (a.y0 - b.y1).max(b.y0 - a.y1).max(0.0)).length_squared()
}

/// The part that the user points at.
fn named(sheets: &[Sheet], point: Point) -> Option<Address> {
    let gaps = nearest(sheets, &[point], NEAREST).into_iter().filter_map(|address| {
        let sheet = sheets[address.sheet];
        let (curve, point) = (&sheet.drawing.curves()[address.curve], sheet.to_plane.inverse() * point);
        let segment = curve.segments().get(address.segment)?;
        let on =
            if is_whole(curve) { curve.point_at(curve.nearest(point)) } else { segment.point(segment.nearest(point)) };
        Some((on.distance(point), address))
    });
    gaps.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, address)| address)
}
