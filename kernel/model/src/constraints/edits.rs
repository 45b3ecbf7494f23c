//! What a command did to the drawings, and what became of their elements.

use std::collections::{BTreeMap, BTreeSet};
use std::mem::discriminant;
use std::sync::Arc;

use tracestitch_constraint::Paper;
use tracestitch_curve::{Affine, Curve, NodeId, Point};

use super::{Element, Owner, Part};
use crate::document::State;
use crate::{Document, SketchPlane};

pub(super) struct Edits {
    /// The nodes of the curves that changed, or `None` for all of a drawing that was moved or removed.
    touched: BTreeMap<Owner, Option<BTreeSet<NodeId>>>,
    /// Both hold only the drawings that changed, each in its own coordinates.
    former: Paper,
    present: Paper,
}

pub(super) enum Fate {
    Same(Element),
    /// It is still there, but ends elsewhere or is of another kind.
    Altered(Element),
    Gone,
}

impl Edits {
    pub fn since(before: &State, document: &Document) -> Self {
        let mut edits = Self { touched: BTreeMap::new(), former: Paper::default(), present: Paper::default() };
        for old in before.objects.iter().filter(|object| object.is_drawing()) {
            let (owner, new) = (old.id.into(), document.get(old.id));
            let stayed = new.is_some_and(|new| new.pose == old.pose);
            if stayed && new.is_some_and(|new| new.shape == old.shape) {
                continue;
            }
            let Some(former) = document.former_drawing(old.id) else { continue };
            let present = document.drawing_of(owner).cloned().unwrap_or_else(Arc::default);
            let [changed, _] = former.differences(&present);
            let nodes = changed.into_iter().flat_map(|at| former.curves()[at].nodes()).map(|node| node.id);
            edits.touched.insert(owner, stayed.then(|| nodes.collect()));
            // Where both pose and curves changed, the drawing has other axes, and its curves compare in those.
            let redrawn =
                new.filter(|new| new.shape != old.shape).and_then(|new| SketchPlane(new.pose).map_from(&old.pose));
            edits.former.lay(owner, former, redrawn.unwrap_or_default());
            edits.present.lay(owner, &present, Affine::IDENTITY);
        }
        edits.touched.retain(|_, nodes| nodes.as_ref().is_none_or(|nodes| !nodes.is_empty()));
        edits
    }

    pub fn is_empty(&self) -> bool {
        self.touched.is_empty()
    }

    pub fn touches(&self, element: Element) -> bool {
        self.touched
            .get(&element.owner)
            .is_some_and(|nodes| nodes.as_ref().is_none_or(|nodes| nodes.contains(&element.node)))
    }

    pub fn fate(&self, element: Element) -> Fate {
        let Some((curve, node)) = self.former.find(element).filter(|_| self.touches(element)) else {
            return Fate::Same(element);
        };
        let former = self.former.curve(curve);
        let at = |node: NodeId| {
            let (curve, index) = self.present.find(Element { node, ..element })?;
            Some((Element { node, ..element }, self.present.curve(curve), index))
        };
        match element.part {
            Part::Point => at(element.node).map_or(Fate::Gone, |_| Fate::Same(element)),
            Part::Outline => {
                match [element.node].into_iter().chain(former.nodes().iter().map(|node| node.id)).find_map(at) {
                    Some((kept, curve, _)) if curve.nodes().len() == former.nodes().len() => Fate::Same(kept),
                    Some((kept, ..)) => Fate::Altered(kept),
                    None => Fate::Gone,
                }
            }
            Part::Segment | Part::Centre => {
                let end = next(former, node);
                let joining = |from: NodeId, to: NodeId| at(from).filter(|(_, curve, index)| next(curve, *index) == to);
                let kind = |paper: &Paper, element| {
                    paper.segments(Element { part: Part::Segment, ..element }).first().map(discriminant)
                };
                // The curve may run the other way now.
                match joining(element.node, end).or_else(|| joining(end, element.node)).map(|found| found.0) {
                    Some(same) if same == element && kind(&self.present, same) == kind(&self.former, element) => {
                        Fate::Same(same)
                    }
                    Some(turned) => Fate::Altered(turned),
                    None => at(element.node).map_or(Fate::Gone, |_| Fate::Altered(element)),
                }
            }
        }
    }

    /// Whether the element lies elsewhere within its drawing.
    pub fn displaced(&self, element: Element) -> bool {
        let places = |paper: &Paper| -> Vec<Point> {
            let segments = paper.segments(element).iter().flat_map(|each| [0.0, 0.5, 1.0].map(|t| each.point(t)));
            paper.point(element).into_iter().chain(segments.map(|point| paper.map(element.owner) * point)).collect()
        };
        let (old, new) = (places(&self.former), places(&self.present));
        let apart = |(a, b): (&Point, &Point)| a.distance(*b) > 1e-11 * (1.0 + a.to_vec2().hypot());
        old.len() == new.len() && old.iter().zip(&new).any(apart)
    }

    /// The points that the command put somewhere, and the segments that it bent.
    pub fn placed(&self) -> Vec<Element> {
        let mut placed = Vec::new();
        for (owner, drawing) in self.present.drawings() {
            let all_moved =
                matches!(self.touched.get(&owner), Some(None)) && self.former.map(owner) == Affine::IDENTITY;
            for curve in drawing.curves() {
                for (index, node) in curve.nodes().iter().enumerate() {
                    let [point, segment] = [Part::Point, Part::Segment].map(|part| part.of(owner, node.id));
                    let stays = |point: Element| !self.displaced(point);
                    let is_bent = || stays(Element { node: next(curve, index), ..point }) && self.displaced(segment);
                    match all_moved || (self.touches(point) && !stays(point)) {
                        true => placed.push(point),
                        false => placed.extend((self.touches(point) && is_bent()).then_some(segment)),
                    }
                }
            }
        }
        placed.sort_unstable();
        placed
    }
}

fn next(curve: &Curve, node: usize) -> NodeId {
    curve.nodes()[(node + 1) % curve.nodes().len()].id
}
