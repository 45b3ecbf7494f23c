//! The R-trees over one drawing, in its own coordinates.

use kurbo::{Point, Rect};
use rstar::{AABB, RTree, RTreeObject, SelectionFunction};

use crate::{Curve, Drawing, Place};

/// A node is a corner, and so worth snapping to, if the curve turns there by more than about 15°.
const CORNER_COSINE: f64 = 0.966;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Boxed<T> {
    pub bounds: Rect,
    pub item: T,
}

impl<T> Boxed<T> {
    pub fn new(bounds: Rect, item: T) -> Self {
        Self { bounds, item }
    }
}

impl<T> RTreeObject for Boxed<T> {
    type Envelope = AABB<[f64; 2]>;

    fn envelope(&self) -> Self::Envelope {
        envelope(self.bounds)
    }
}

pub(crate) fn envelope(bounds: Rect) -> AABB<[f64; 2]> {
    AABB::from_corners([bounds.x0, bounds.y0], [bounds.x1, bounds.y1])
}

/// The items that pass a test on boxes, and all of whose enclosing boxes do.
pub(crate) fn select<T>(tree: &RTree<Boxed<T>>, test: impl Fn(Rect) -> bool) -> impl Iterator<Item = &T> {
    struct Test<F>(F);
    impl<T, F: Fn(Rect) -> bool> SelectionFunction<Boxed<T>> for Test<F> {
        fn should_unpack_parent(&self, envelope: &AABB<[f64; 2]>) -> bool {
            let ([x0, y0], [x1, y1]) = (envelope.lower(), envelope.upper());
            self.0(Rect { x0, y0, x1, y1 })
        }

        fn should_unpack_leaf(&self, leaf: &Boxed<T>) -> bool {
            self.0(leaf.bounds)
        }
    }
    tree.locate_with_selection_function(Test(test)).map(|boxed| &boxed.item)
}

/// Why a point is worth snapping to, best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Feature {
    End,
    Corner,
    /// A lone point, or the centre of a circle, ellipse or arc.
    Centre,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Landmark {
    pub feature: Feature,
    pub curve: usize,
    pub place: Place,
    pub point: Point,
}

#[derive(Debug)]
pub(crate) struct Index {
    /// By curve and segment. A lone point counts as segment 0.
    pub segments: RTree<Boxed<(usize, usize)>>,
    pub landmarks: RTree<Boxed<Landmark>>,
    pub bounds: Rect,
}

impl Index {
    pub fn of(drawing: &Drawing) -> Self {
        let (mut segments, mut marks) = (Vec::new(), Vec::new());
        for (i, curve) in drawing.curves().iter().enumerate().filter(|(_, curve)| curve.check().is_ok()) {
            segments.extend(curve.segments.iter().enumerate().map(|(j, segment)| Boxed::new(segment.bounds(), (i, j))));
            segments.extend(curve.segments.is_empty().then(|| Boxed::new(curve.bounds(), (i, 0))));
            marks.extend(landmarks(i, curve).map(|mark| Boxed::new(Rect::from_points(mark.point, mark.point), mark)));
        }
        let boxes = segments.iter().map(|boxed| boxed.bounds).chain(marks.iter().map(|boxed| boxed.bounds));
        let bounds = boxes.reduce(|a, b| a.union(b)).unwrap_or_default();
        Self { segments: RTree::bulk_load(segments), landmarks: RTree::bulk_load(marks), bounds }
    }
}

fn landmarks(index: usize, curve: &Curve) -> impl Iterator<Item = Landmark> {
    let at_node = move |node: usize| {
        let feature = match curve.segments_around(node) {
            None if curve.segments.is_empty() => Feature::Centre,
            None => Feature::End,
            Some((i, j)) if curve.segments[i].tangent(1.0).dot(curve.segments[j].tangent(0.0)) < CORNER_COSINE => {
                Feature::Corner
            }
            Some(_) => return None,
        };
        Some(Landmark { feature, curve: index, place: curve.node_place(node), point: curve.nodes[node].point })
    };
    // The centre of a nearly straight arc is too far away to be of use.
    let centre =
        curve.centre().filter(|centre| centre.distance(curve.start()) <= 10.0 * curve.bounds().size().max_side());
    let centre = centre.map(|point| Landmark { feature: Feature::Centre, curve: index, place: Place::START, point });
    (0..curve.nodes.len()).filter_map(at_node).chain(centre)
}
