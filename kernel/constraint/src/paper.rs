//! The drawings of one plane, as far as some constraints are about them.

use std::sync::Arc;

use kurbo::{Affine, Point};
use rustc_hash::FxHashMap;
use tracestitch_curve::{Curve, Drawing, Kind, Segment};

use crate::{Definitions, Element, Owner, Part};

#[derive(Clone, Default)]
pub struct Paper {
    sheets: FxHashMap<Owner, Sheet>,
    pub(crate) definitions: Arc<Definitions>,
}

#[derive(Clone)]
struct Sheet {
    drawing: Arc<Drawing>,
    /// To the plane's coordinates. It keeps lengths.
    map: Affine,
}

/// One curve of one drawing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CurveId(pub Owner, pub usize);

impl Paper {
    pub fn new(definitions: Arc<Definitions>) -> Self {
        Self { sheets: FxHashMap::default(), definitions }
    }

    /// Adds a drawing, unless it is here. `map` takes its coordinates to the plane's, and must keep lengths.
    pub fn lay(&mut self, owner: Owner, drawing: &Arc<Drawing>, map: Affine) {
        self.sheets.entry(owner).or_insert_with(|| Sheet { drawing: Arc::clone(drawing), map });
    }

    pub fn holds(&self, owner: Owner) -> bool {
        self.sheets.contains_key(&owner)
    }

    /// In no order.
    pub fn drawings(&self) -> impl Iterator<Item = (Owner, &Arc<Drawing>)> {
        self.sheets.iter().map(|(&owner, sheet)| (owner, &sheet.drawing))
    }

    /// The element's curve and the index of its node, if it exists.
    pub fn find(&self, element: Element) -> Option<(CurveId, usize)> {
        let sheet = self.sheets.get(&element.owner)?;
        let (curve, node) = sheet.drawing.find(element.node)?;
        let segment = span(&sheet.drawing.curves()[curve], node).first();
        let exists = match element.part {
            Part::Point | Part::Outline => true,
            Part::Segment => segment.is_some(),
            Part::Centre => matches!(segment, Some(Segment::Arc(_))),
        };
        exists.then_some((CurveId(element.owner, curve), node))
    }

    pub fn curve(&self, CurveId(owner, curve): CurveId) -> &Curve {
        &self.drawing(owner).curves()[curve]
    }

    pub fn map(&self, owner: Owner) -> Affine {
        self.sheets[&owner].map
    }

    /// Where a point or a centre is, in the plane.
    pub fn point(&self, element: Element) -> Option<Point> {
        let (id, node) = self.find(element)?;
        let own = match (element.part, span(self.curve(id), node)) {
            (Part::Centre, [Segment::Arc(arc)]) => arc.centre(),
            (Part::Point, _) => self.curve(id).nodes()[node].point,
            _ => return None,
        };
        Some(self.map(element.owner) * own)
    }

    /// What a segment or an outline consists of, in its drawing's coordinates.
    pub fn segments(&self, element: Element) -> &[Segment] {
        match (self.find(element).map(|(id, node)| (self.curve(id), node)), element.part) {
            (None, _) | (_, Part::Point | Part::Centre) => &[],
            (Some((curve, node)), Part::Segment) if !is_oval(curve) => span(curve, node),
            (Some((curve, _)), _) => curve.segments(),
        }
    }

    /// What lies between an element's node and the next, even on a circle.
    pub fn span(&self, element: Element) -> &[Segment] {
        self.find(element).map_or(&[], |(id, node)| span(self.curve(id), node))
    }

    pub(crate) fn replace(&mut self, changed: Vec<(Owner, Arc<Drawing>)>) {
        for (owner, drawing) in changed {
            self.sheets.get_mut(&owner).expect("the drawing came from here").drawing = drawing;
        }
    }

    pub(crate) fn drawing(&self, owner: Owner) -> &Drawing {
        &self.sheets[&owner].drawing
    }
}

/// The segments from a node to the next.
pub(crate) fn span(curve: &Curve, node: usize) -> &[Segment] {
    let each = curve.segments().len() / curve.span_count().max(1);
    curve.segments().get(node * each..(node + 1) * each).unwrap_or_default()
}

/// A circle or an ellipse, which moves as one thing.
pub(crate) fn is_oval(curve: &Curve) -> bool {
    matches!(curve.kind(), Kind::Circle | Kind::Ellipse)
}
