//! Curves as functions of unknowns, and constraints as conditions on those.

mod contact;
mod evaluate;
mod measures;
mod redraw;
mod relations;
mod search;
mod shape;

use kurbo::{Affine, Point, Rect, Vec2};
use rustc_hash::{FxHashMap, FxHashSet};
use tracestitch_curve::{Continuity, Curve, Kind, Segment};

use crate::paper::{CurveId, is_oval, span};
use crate::solver::{Pair, Tape, Term};
use crate::{Element, Paper, Part};
pub use evaluate::Value;
pub use redraw::Layout;
use shape::{Conic, Shape};

/// In a radian.
const DEGREES: f64 = 180.0 / std::f64::consts::PI;

/// A number that says where a curve lies, in its drawing's coordinates. An axis is 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Slot {
    Node {
        node: usize,
        axis: usize,
    },
    Sweep {
        node: usize,
    },
    /// From one end of the cubic that starts at the node.
    Handle {
        node: usize,
        end: usize,
        axis: usize,
    },
    /// These three are a circle's or an ellipse's.
    Centre {
        axis: usize,
    },
    Radius {
        axis: usize,
    },
    Turn,
}

/// Says that a term is zero, or not negative.
pub struct Condition<'t> {
    pub term: Term<'t>,
    pub one_sided: bool,
    /// It only ties a helping unknown, such as the place of a contact. It is always exact, and never shown.
    pub auxiliary: bool,
}

impl Condition<'_> {
    /// How far it is from holding in the drawing as it stands.
    pub fn misfit(&self) -> f64 {
        if self.one_sided { self.term.start.min(0.0) } else { self.term.start }
    }
}

/// What the expression that is being evaluated has asked for.
#[derive(Default)]
pub struct Demands<'t> {
    pub conditions: Vec<Condition<'t>>,
    /// Lengths that must not vanish, as fractions of what they are.
    pub spans: Vec<Term<'t>>,
    /// What it holds wherever it is.
    pub fixed: Vec<Element>,
}

/// Unknowns are made when something asks for them, so what no constraint is about costs nothing and stays put.
pub struct Figure<'t> {
    paper: &'t Paper,
    tape: &'t Tape,
    terms: Vec<Term<'t>>,
    pub layout: Layout,
    pub demands: Demands<'t>,
    /// The curves of the elements, in order.
    pub curves: Vec<CurveId>,
    /// Points that a constraint of their own keeps on something.
    pub attached: FxHashSet<Element>,
    /// Whether a formula was chosen by how the drawing lies now, so that a solution needs checking afresh.
    pub provisional: bool,
}

impl<'t> Figure<'t> {
    /// `elements` are all that it will be asked about.
    pub fn new(paper: &'t Paper, tape: &'t Tape, elements: impl Iterator<Item = Element>) -> Self {
        let mut curves: Vec<CurveId> = elements.filter_map(|element| Some(paper.find(element)?.0)).collect();
        curves.sort_unstable();
        curves.dedup();
        let boxes = curves.iter().map(|&id| paper.map(id.0).transform_rect_bbox(paper.curve(id).bounds()));
        let bounds = boxes.reduce(|a, b| a.union(b)).unwrap_or(Rect::ZERO);
        let size = Some(bounds.size().max_side()).filter(|&size| size > 1e-100).unwrap_or(1.0);
        let layout = Layout { origin: bounds.center(), size, scales: Vec::new(), slots: FxHashMap::default() };
        let (terms, demands, attached) = Default::default();
        Self { paper, tape, terms, layout, demands, curves, attached, provisional: false }
    }

    /// `scale` is the change that moves the drawing by about its own size.
    pub fn unknown(&mut self, start: f64, scale: f64) -> Term<'t> {
        self.layout.scales.push(scale);
        *self.terms.push_mut(self.tape.unknown(self.terms.len(), start, scale))
    }

    /// `lever` is how far the drawing moves for a change of 1.
    fn slot(&mut self, curve: CurveId, slot: Slot, start: f64, lever: f64) -> Term<'t> {
        let next = self.terms.len();
        match *self.layout.slots.entry((curve, slot)).or_insert(next) {
            known if known < next => self.terms[known],
            _ => self.unknown(start, self.layout.size / lever.max(1e-9 * self.layout.size.min(1.0))),
        }
    }

    fn slots(&mut self, curve: CurveId, slot: impl Fn(usize) -> Slot, start: Vec2) -> Pair<'t> {
        Pair { x: self.slot(curve, slot(0), start.x, 1.0), y: self.slot(curve, slot(1), start.y, 1.0) }
    }

    /// Terms are measured from the middle of the figure, so that a far origin costs no digits.
    fn own_origin(&self, curve: CurveId) -> Point {
        self.paper.map(curve.0).inverse() * self.layout.origin
    }

    fn in_plane(&self, curve: CurveId, own: Pair<'t>) -> Pair<'t> {
        mapped(self.paper.map(curve.0), own)
    }

    fn node(&mut self, id: CurveId, node: usize) -> Pair<'t> {
        let curve = self.paper.curve(id);
        let node = node % curve.nodes().len();
        if is_oval(curve) {
            let Conic { centre, u, v, .. } = self.oval(id, true);
            return [centre + u, centre + v, centre - u, centre - v][node];
        }
        let own = self.slots(id, |axis| Slot::Node { node, axis }, curve.nodes()[node].point - self.own_origin(id));
        self.in_plane(id, own)
    }

    /// A circle's turn matters only to its nodes.
    fn oval(&mut self, id: CurveId, with_nodes: bool) -> Conic<'t> {
        let curve = self.paper.curve(id);
        let (middle, round) = (curve.handle(), curve.kind() == Kind::Circle);
        let centre = self.slots(id, |axis| Slot::Centre { axis }, middle - self.own_origin(id));
        let arms = [0, 1].map(|node| curve.nodes()[node].point - middle);
        let radii = [0, usize::from(!round)].map(|axis| self.slot(id, Slot::Radius { axis }, arms[axis].hypot(), 1.0));
        let turn = if with_nodes || !round { self.slot(id, Slot::Turn, 0.0, radii[0].start) } else { 0.0.into() };
        self.demands.spans.extend(radii.map(|radius| radius / radius.start));
        let arm = |axis: usize| Pair::from(arms[axis].normalize()).times(Pair::from_angle(turn)) * radii[axis];
        let [centre, u, v] = [centre, arm(0), arm(1)].map(|own| self.in_plane(id, own));
        Conic { centre, u, v, sweep: std::f64::consts::TAU.into(), radius: round.then_some(radii[0]), ends: None }
    }

    /// What lies between a node and the next.
    fn span(&mut self, id: CurveId, node: usize) -> Shape<'t> {
        let curve = self.paper.curve(id);
        if is_oval(curve) {
            return Shape::Conic(self.oval(id, false));
        }
        let ends = [self.node(id, node), self.node(id, node + 1)];
        match span(curve, node) {
            [Segment::Line(_)] => Shape::Line(ends),
            [Segment::Arc(arc)] => {
                let lever = arc.start.distance(arc.end) / (8.0 * (arc.sweep / 4.0).cos().powi(2));
                let sweep = self.slot(id, Slot::Sweep { node }, arc.sweep, lever);
                let ((_, u, v), sine) = (arc.frame(), (sweep / 2.0).sin());
                self.demands.spans.push(sine / sine.start);
                let side = self.paper.map(id.0).determinant().signum();
                let ratio = Vec2::new(v.dot(u), side * v.cross(u)) / v.hypot2();
                let ratio = if arc.radius().is_some() { Vec2::new(0.0, ratio.y.signum()) } else { ratio };
                let v = (ends[1] - ends[0]) * (Term::from(0.5) / sine);
                let u = v.times(ratio.into());
                let centre = (ends[0] + ends[1]) * 0.5 - u * (sweep / 2.0).cos();
                Shape::Conic(Conic { centre, u, v, sweep, radius: arc.radius().map(|_| v.length()), ends: Some(ends) })
            }
            [Segment::Cubic(cubic)] if curve.kind() != Kind::Spline => {
                self.provisional = true;
                let [first, second] = [(0, cubic.p1 - cubic.p0), (1, cubic.p2 - cubic.p3)].map(|(end, handle)| {
                    let own = self.slots(id, |axis| Slot::Handle { node, end, axis }, handle);
                    ends[end] + self.in_plane(id, own)
                });
                Shape::Cubics(vec![[ends[0], first, second, ends[1]]])
            }
            // A rule draws these from the nodes. Carrying them along is near enough for repeated solving to end.
            flowing => {
                self.provisional = true;
                let (map, origin) = (self.paper.map(id.0), self.layout.origin);
                let shifts = ends.map(|end| end - end.start().into());
                let carried = |point: Point, joint: usize| {
                    let share = joint as f64 / flowing.len() as f64;
                    Pair::from(map * point - origin) + shifts[0] * (1.0 - share) + shifts[1] * share
                };
                let cubics = flowing.iter().flat_map(|segment| segment.to_cubics(f64::INFINITY)).enumerate();
                let piece = |(at, c): (usize, kurbo::CubicBez)| {
                    [carried(c.p0, at), carried(c.p1, at), carried(c.p2, at + 1), carried(c.p3, at + 1)]
                };
                Shape::Cubics(cubics.map(piece).collect())
            }
        }
    }

    fn shape(&mut self, element: Element) -> Result<Shape<'t>, String> {
        let (id, node) = self.paper.find(element).ok_or("it is about something that is no longer there")?;
        let curve = self.paper.curve(id);
        Ok(match (element.part, span_count(curve)) {
            (Part::Point, _) | (Part::Outline, 0) => Shape::Point(self.node(id, node)),
            (Part::Segment, _) => self.span(id, node),
            (Part::Outline, 1) => self.span(id, 0),
            (Part::Outline, count) => {
                Shape::Chain((0..count).map(|node| self.span(id, node)).collect(), curve.is_closed())
            }
            (Part::Centre, _) => match self.span(id, node) {
                Shape::Conic(conic) => Shape::Point(conic.centre),
                _ => return Err("only an arc has a centre".into()),
            },
        })
    }

    pub fn point(&mut self, element: Element) -> Option<Pair<'t>> {
        self.shape(element).ok()?.as_point()
    }

    pub fn radius(&mut self, element: Element) -> Option<Term<'t>> {
        if let Ok(Shape::Conic(conic)) = self.shape(element) { conic.radius } else { None }
    }

    /// The indices of the unknowns that place an element.
    pub fn unknowns_of(&mut self, element: Element) -> Vec<usize> {
        let Some((id, node)) = self.paper.find(element).filter(|_| self.shape(element).is_ok()) else {
            return Vec::new();
        };
        let curve = self.paper.curve(id);
        let count = curve.nodes().len();
        let own = |node: usize| [0, 1].map(|axis| Slot::Node { node: node % count, axis });
        let onward = |node: usize| {
            let handles = (0..4).map(move |each| Slot::Handle { node, end: each / 2, axis: each % 2 });
            handles.chain([Slot::Sweep { node }])
        };
        let slots: Vec<Slot> = match element.part {
            _ if is_oval(curve) => {
                let turn = (curve.kind() != Kind::Circle || element.part == Part::Point).then_some(Slot::Turn);
                (0..2).flat_map(|axis| [Slot::Centre { axis }, Slot::Radius { axis }]).chain(turn).collect()
            }
            Part::Point => own(node).into(),
            Part::Segment | Part::Centre => own(node).into_iter().chain(own(node + 1)).chain(onward(node)).collect(),
            Part::Outline => (0..count).flat_map(|node| own(node).into_iter().chain(onward(node))).collect(),
        };
        slots.into_iter().filter_map(|slot| self.layout.slots.get(&(id, slot)).copied()).collect()
    }

    /// What a curve keeps unless a constraint says otherwise: a rectangle's corners, and an arc's smooth joints.
    pub fn habits(&mut self, id: CurveId) -> Vec<Demands<'t>> {
        let curve = self.paper.curve(id);
        let count = curve.nodes().len();
        let smooth = |&node: &usize| {
            let Some(around) = curve.segments_around(node) else { return false };
            let around = <[usize; 2]>::from(around).map(|segment| curve.segments()[segment]);
            around.iter().any(|segment| matches!(segment, Segment::Arc(_)))
                && !around.iter().any(|segment| matches!(segment, Segment::Cubic(_)))
                && curve.nodes()[node].continuity.min(curve.measured_continuity(node)) > Continuity::C0
        };
        let joints: Vec<usize> = match curve.kind() {
            Kind::Rectangle => vec![1, 2, 3],
            Kind::Path => (0..count).filter(smooth).collect(),
            _ => Vec::new(),
        };
        let keep = |node: usize| {
            let (arriving, leaving) =
                (self.span(id, (node + count - 1) % count).heading(1), self.span(id, node).heading(0));
            let (arriving, leaving) = (self.unit(arriving?).ok()?, self.unit(leaving?).ok()?);
            let angle = arriving.angle_to(leaving);
            self.demand(angle - angle.start);
            Some(std::mem::take(&mut self.demands))
        };
        joints.into_iter().filter_map(keep).collect()
    }

    pub fn demand(&mut self, term: Term<'t>) {
        self.demands.conditions.push(Condition { term, one_sided: false, auxiliary: false });
    }

    /// The direction of a vector, which must then keep a length.
    fn unit(&mut self, vector: Pair<'t>) -> Result<Pair<'t>, String> {
        let length = vector.length();
        if length.start <= 1e-12 * self.layout.size {
            return Err("a line of no length has no direction; move its ends apart first".into());
        }
        self.demands.spans.push(length / length.start);
        Ok(Pair { x: vector.x / length, y: vector.y / length })
    }
}

/// A circle or an ellipse counts as one.
fn span_count(curve: &Curve) -> usize {
    if is_oval(curve) { 1 } else { curve.span_count() }
}

/// Without the map's translation.
fn mapped(map: Affine, vector: Pair) -> Pair {
    let [a, b, c, d, ..] = map.as_coeffs();
    Pair { x: vector.x * a + vector.y * c, y: vector.x * b + vector.y * d }
}
