//! Curves in one plane, with numbered nodes.

use kurbo::{Affine, Rect};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use crate::{BadCurve, Curve, Node, NodeId};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "SavedDrawing")]
pub struct Drawing {
    curves: Vec<Curve>,
    last_id: NodeId,
}

#[derive(Deserialize)]
struct SavedDrawing {
    curves: Vec<Curve>,
    last_id: NodeId,
}

impl Drawing {
    /// Numbers the nodes afresh, from 1.
    pub fn new(curves: impl IntoIterator<Item = Curve>) -> Self {
        let mut drawing = Self::default();
        for curve in curves {
            drawing.push(curve);
        }
        drawing
    }

    pub fn curves(&self) -> &[Curve] {
        &self.curves
    }

    pub fn into_curves(self) -> Vec<Curve> {
        self.curves
    }

    /// Adds a curve, gives all its nodes new ids, and returns its index.
    pub fn push(&mut self, mut curve: Curve) -> usize {
        for node in &mut curve.nodes {
            self.last_id.0 += 1;
            node.id = self.last_id;
        }
        self.curves.push(curve);
        self.curves.len() - 1
    }

    /// Changes the curves in any way. Nodes keep their ids; new nodes and later copies of a node get new ones.
    /// A curve from another drawing belongs in [`Drawing::push`].
    pub fn edit<R>(&mut self, change: impl FnOnce(&mut Vec<Curve>) -> R) -> R {
        let result = change(&mut self.curves);
        let (given, mut seen) = (self.last_id, FxHashSet::default());
        for node in self.curves.iter_mut().flat_map(|curve| &mut curve.nodes) {
            if node.id == NodeId::NEW || node.id > given || !seen.insert(node.id) {
                self.last_id.0 += 1;
                node.id = self.last_id;
            }
        }
        result
    }

    /// The index of the curve that holds a node, and the node's index in it.
    pub fn find(&self, id: NodeId) -> Option<(usize, usize)> {
        let within = |(i, curve): (usize, &Curve)| Some((i, curve.nodes.iter().position(|node| node.id == id)?));
        self.curves.iter().enumerate().find_map(within)
    }

    pub fn node(&self, id: NodeId) -> Option<&Node> {
        self.nodes().find(|node| node.id == id)
    }

    pub fn nodes(&self) -> impl Iterator<Item = &Node> {
        self.curves.iter().flat_map(Curve::nodes)
    }

    pub fn length(&self) -> f64 {
        self.curves.iter().fold(0.0, |sum, curve| sum + curve.length())
    }

    /// `None` if the drawing is empty.
    pub fn bounds(&self) -> Option<Rect> {
        self.curves.iter().map(Curve::bounds).reduce(|a, b| a.union(b))
    }

    pub fn transformed(&self, map: Affine) -> Self {
        Self { curves: self.curves.iter().map(|curve| curve.transformed(map)).collect(), last_id: self.last_id }
    }

    /// Checks every curve's numbers. Reading a drawing does so too.
    pub fn check(&self) -> Result<(), BadCurve> {
        self.curves.iter().try_for_each(Curve::check)
    }
}

impl From<Curve> for Drawing {
    fn from(curve: Curve) -> Self {
        Self::new([curve])
    }
}

impl TryFrom<SavedDrawing> for Drawing {
    type Error = BadCurve;

    fn try_from(SavedDrawing { curves, last_id }: SavedDrawing) -> Result<Self, BadCurve> {
        let mut seen = FxHashSet::default();
        let ids = curves.iter().flat_map(Curve::nodes).map(|node| node.id);
        let wrong = ids.into_iter().find(|&id| id == NodeId::NEW || id > last_id || !seen.insert(id));
        // Half the numbers are kept free, so that later edits cannot run out.
        match wrong.or((last_id.0 > u32::MAX / 2).then_some(last_id)) {
            Some(id) => Err(BadCurve::Id(id)),
            None => Ok(Self { curves, last_id }),
        }
    }
}
