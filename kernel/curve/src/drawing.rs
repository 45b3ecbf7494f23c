//! Curves in one plane, with numbered nodes.

use std::sync::OnceLock;

use kurbo::{Affine, Rect};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use crate::{BadCurve, Curve, Node, NodeId};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "SavedDrawing")]
pub struct Drawing {
    curves: Vec<Curve>,
    last_id: NodeId,
    #[serde(skip)]
    lookup: NodeLookup,
}

/// The curve of each node and its index there, once they are asked for. A copy is made to be edited, and starts without.
#[derive(Default)]
struct NodeLookup(OnceLock<FxHashMap<NodeId, (u32, u32)>>);

impl Clone for NodeLookup {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl std::fmt::Debug for NodeLookup {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("..")
    }
}

impl PartialEq for NodeLookup {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

#[derive(Deserialize)]
struct SavedDrawing {
    curves: Vec<Curve>,
    last_id: NodeId,
}

/// What turns one drawing into another, without the curves that they share.
#[derive(Default)]
pub struct Redrawing {
    /// The places of the curves that go, and those that come with their places afterwards. Both rise.
    going: Vec<usize>,
    coming: Vec<(usize, Curve)>,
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
        self.lookup.0.take();
        self.curves.push(curve);
        self.curves.len() - 1
    }

    /// Changes the curves in any way. Nodes keep their ids; new nodes and later copies of a node get new ones.
    /// A curve from another drawing belongs in [`Drawing::push`].
    pub fn edit<R>(&mut self, change: impl FnOnce(&mut Vec<Curve>) -> R) -> R {
        let result = change(&mut self.curves);
        self.lookup.0.take();
        let (given, mut seen) = (self.last_id, FxHashSet::default());
        seen.reserve(self.node_count());
        for node in self.curves.iter_mut().flat_map(|curve| &mut curve.nodes) {
            if node.id == NodeId::NEW || node.id > given || !seen.insert(node.id) {
                self.last_id.0 += 1;
                node.id = self.last_id;
            }
        }
        result
    }

    /// A copy with other curves in some places, which rise. Each has the nodes of the curve that it replaces.
    pub fn with_curves(&self, changed: impl IntoIterator<Item = (usize, Curve)>) -> Self {
        let mut changed = changed.into_iter().peekable();
        let pick = |(place, old): (usize, &Curve)| match changed.next_if(|each| each.0 == place) {
            Some((_, new)) => new,
            None => old.clone(),
        };
        let curves = self.curves.iter().enumerate().map(pick).collect();
        Self { curves, last_id: self.last_id, lookup: NodeLookup::default() }
    }

    /// The places of the curves that only this drawing has, and of those that only `other` has. The rest are equal and
    /// in the same order. After a great reshuffle it may name more than it need.
    pub fn differences(&self, other: &Self) -> [Vec<usize>; 2] {
        const LOOKAHEAD: usize = 16;
        let (mut own, mut others, mut next) = (Vec::new(), Vec::new(), 0);
        for (place, curve) in self.curves.iter().enumerate() {
            let is_kin = |each: &Curve| each.nodes[0].id == curve.nodes[0].id;
            let kin = other.curves[next..].iter().take(LOOKAHEAD).position(is_kin).map(|skipped| next + skipped);
            let is_same = kin.is_some_and(|kin| other.curves[kin] == *curve);
            own.extend((!is_same).then_some(place));
            if let Some(kin) = kin {
                others.extend(next..kin + usize::from(!is_same));
                next = kin + 1;
            }
        }
        others.extend(next..other.curves.len());
        [own, others]
    }

    /// `None` if they share no curve.
    pub fn way_to(&self, other: &Self) -> Option<Redrawing> {
        let [going, coming] = self.differences(other);
        let coming = coming.into_iter().map(|place| (place, other.curves[place].clone()));
        (going.len() < self.curves.len()).then(|| Redrawing { going, coming: coming.collect(), last_id: other.last_id })
    }

    /// Goes a way that was found for this drawing, and gives the way back.
    pub fn redraw(&mut self, Redrawing { going, coming, last_id }: Redrawing) -> Redrawing {
        self.lookup.0.take();
        let last_id = std::mem::replace(&mut self.last_id, last_id);
        let mut back = Redrawing { going: coming.iter().map(|each| each.0).collect(), coming: Vec::new(), last_id };
        let (mut going, mut coming) = (going.into_iter().peekable(), coming.into_iter().peekable());
        for (place, curve) in std::mem::take(&mut self.curves).into_iter().enumerate() {
            while let Some((_, new)) = coming.next_if(|each| each.0 == self.curves.len()) {
                self.curves.push(new);
            }
            match going.next_if_eq(&place) {
                Some(_) => back.coming.push((place, curve)),
                None => self.curves.push(curve),
            }
        }
        self.curves.extend(coming.map(|(_, new)| new));
        back
    }

    /// The index of the curve that holds a node, and the node's index in it.
    pub fn find(&self, id: NodeId) -> Option<(usize, usize)> {
        let lookup = self.lookup.0.get_or_init(|| {
            let mut lookup = FxHashMap::default();
            lookup.reserve(self.node_count());
            for (curve, place) in self.curves.iter().zip(0..) {
                lookup.extend(curve.nodes.iter().zip(0..).map(|(node, index)| (node.id, (place, index))));
            }
            lookup
        });
        lookup.get(&id).map(|&(curve, node)| (curve as usize, node as usize))
    }

    fn node_count(&self) -> usize {
        self.curves.iter().map(|curve| curve.nodes.len()).sum()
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
        let curves = self.curves.iter().map(|curve| curve.transformed(map)).collect();
        Self { curves, last_id: self.last_id, lookup: NodeLookup::default() }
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
            None => Ok(Self { curves, last_id, lookup: NodeLookup::default() }),
        }
    }
}
