//! The one spatial index: drawings posed in a plane.
//!
//! Each drawing has R-trees in its own coordinates, and one more tree holds the drawings' boxes. Moving a drawing
//! changes one entry in that tree and rebuilds nothing.

use std::sync::Arc;

use kurbo::{Affine, Point, Rect, Vec2};
use rstar::RTree;
use rustc_hash::FxHashMap;

use crate::hull::Hull;
use crate::index::{Boxed, Feature, Index, Landmark, select};
use crate::meet::{Effort, meetings};
use crate::vector::map_vector;
use crate::{Curve, Drawing, MAX_COORDINATE, Place, Segment, rounding};

/// The caller's name for a drawing in a [`Scene`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SheetId(pub u64);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// Guides and strokes snap to it.
    Drawn,
    /// The pen traces it.
    Guide,
}

/// A place on a curve of a scene, with its point and unit tangent in the scene's plane.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spot {
    pub sheet: SheetId,
    pub curve: usize,
    pub place: Place,
    pub point: Point,
    pub tangent: Vec2,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Crossing {
    pub point: Point,
    pub spots: [Spot; 2],
}

/// Names one segment of a scene.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct SegmentId {
    pub sheet: SheetId,
    pub curve: usize,
    pub segment: usize,
}

impl Spot {
    pub(crate) fn segment_id(&self) -> SegmentId {
        SegmentId { sheet: self.sheet, curve: self.curve, segment: self.place.segment }
    }

    pub(crate) fn order(&self, other: &Self) -> std::cmp::Ordering {
        self.segment_id().cmp(&other.segment_id()).then(self.place.t.total_cmp(&other.place.t))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Sheet {
    pub id: SheetId,
    pub drawing: Arc<Drawing>,
    pub index: Arc<Index>,
    pub pose: Affine,
    pub role: Role,
}

impl Sheet {
    fn entry(&self) -> Boxed<SheetId> {
        Boxed::new(self.pose.transform_rect_bbox(self.index.bounds), self.id)
    }

    pub fn curve(&self, curve: usize) -> &Curve {
        &self.drawing.curves()[curve]
    }

    /// A segment in the scene's plane. A lone point is a line of no length.
    pub fn segment(&self, curve: usize, segment: usize) -> Segment {
        let curve = self.curve(curve);
        let own = curve.segments.get(segment).copied().unwrap_or(Segment::line(curve.start(), curve.start()));
        own.transformed(self.pose)
    }

    pub fn spot(&self, curve: usize, place: Place) -> Spot {
        let (point, tangent) = (self.curve(curve).point_at(place), self.curve(curve).tangent_at(place));
        Spot {
            sheet: self.id,
            curve,
            place,
            point: self.pose * point,
            tangent: map_vector(self.pose, tangent).normalize(),
        }
    }

    /// Whether both hold the very same drawing in the same pose.
    pub fn lies_as(&self, other: &Self) -> bool {
        self.id == other.id && self.pose == other.pose && Arc::ptr_eq(&self.drawing, &other.drawing)
    }

    pub fn select<'a, T>(&self, tree: &'a RTree<Boxed<T>>, hull: Hull) -> impl Iterator<Item = &'a T> + use<'a, T> {
        let own = if self.pose == Affine::IDENTITY { hull } else { hull.transformed(self.pose.inverse()) };
        select(tree, move |bounds| own.may_meet_rect(bounds))
    }
}

#[derive(Clone, Debug, Default)]
pub struct Scene {
    sheets: FxHashMap<SheetId, Sheet>,
    boxes: RTree<Boxed<SheetId>>,
}

impl Scene {
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds or replaces a drawing. It is indexed anew only if it is not the same `Arc` as before. A pose that flattens
    /// the drawing, or takes it out of range, takes it out of the scene.
    pub fn set(&mut self, id: SheetId, drawing: Arc<Drawing>, pose: Affine, role: Role) {
        let former = self.sheets.get_mut(&id).filter(|sheet| Arc::ptr_eq(&sheet.drawing, &drawing));
        let index = match former {
            Some(sheet) if sheet.pose == pose => {
                sheet.role = role;
                return;
            }
            Some(sheet) => sheet.index.clone(),
            None => Arc::new(Index::of(&drawing)),
        };
        self.remove(id);
        let sheet = Sheet { id, drawing, index, pose, role };
        let Rect { x0, y0, x1, y1 } = sheet.entry().bounds;
        if pose.is_finite()
            && pose.inverse().is_finite()
            && [x0, y0, x1, y1].iter().all(|x| x.abs() <= 10.0 * MAX_COORDINATE)
        {
            self.boxes.insert(sheet.entry());
            self.sheets.insert(id, sheet);
        }
    }

    pub fn set_pose(&mut self, id: SheetId, pose: Affine) {
        if let Some(sheet) = self.sheets.get(&id) {
            self.set(id, sheet.drawing.clone(), pose, sheet.role);
        }
    }

    pub fn remove(&mut self, id: SheetId) {
        if let Some(sheet) = self.sheets.remove(&id) {
            self.boxes.remove(&sheet.entry());
        }
    }

    pub fn retain(&mut self, mut keep: impl FnMut(SheetId) -> bool) {
        for id in self.sheets.keys().copied().filter(|&id| !keep(id)).collect::<Vec<_>>() {
            self.remove(id);
        }
    }

    pub fn pose(&self, id: SheetId) -> Option<Affine> {
        self.sheets.get(&id).map(|sheet| sheet.pose)
    }

    pub fn drawing(&self, id: SheetId) -> Option<&Arc<Drawing>> {
        self.sheets.get(&id).map(|sheet| &sheet.drawing)
    }

    pub(crate) fn sheet(&self, id: SheetId) -> Option<&Sheet> {
        self.sheets.get(&id)
    }

    fn sheets_near(&self, hull: Hull, wanted: impl Fn(SheetId, Role) -> bool) -> impl Iterator<Item = &Sheet> {
        let near = select(&self.boxes, move |bounds| hull.may_meet_rect(bounds));
        near.map(|id| &self.sheets[id]).filter(move |sheet| wanted(sheet.id, sheet.role))
    }

    /// The segments that may reach into a hull, in no particular order.
    pub(crate) fn segments_near(
        &self,
        hull: Hull,
        wanted: impl Fn(SheetId, Role) -> bool,
    ) -> impl Iterator<Item = (&Sheet, SegmentId)> {
        self.sheets_near(hull, wanted).flat_map(move |sheet| {
            let named =
                move |&(curve, segment): &(usize, usize)| (sheet, SegmentId { sheet: sheet.id, curve, segment });
            sheet.select(&sheet.index.segments, hull).map(named)
        })
    }

    /// The ends, corners and centres that may lie in a hull, in no particular order.
    pub(crate) fn landmarks_near(
        &self,
        hull: Hull,
        wanted: impl Fn(SheetId, Role) -> bool,
    ) -> impl Iterator<Item = (&Sheet, &Landmark)> {
        self.sheets_near(hull, wanted)
            .flat_map(move |sheet| sheet.select(&sheet.index.landmarks, hull).map(move |mark| (sheet, mark)))
    }

    /// Each place within `radius` at which a wanted curve comes closest to `point`, nearest first. A curve that passes
    /// twice gives two.
    pub fn within(&self, point: Point, radius: f64, wanted: impl Fn(SheetId, Role) -> bool) -> Vec<Spot> {
        let mut spots = Vec::new();
        for (sheet, id) in self.segments_near(Hull::around(point, radius.min(1e3 * MAX_COORDINATE)), wanted) {
            let (segment, curve) = (sheet.segment(id.curve, id.segment), sheet.curve(id.curve));
            for t in segment.dips(point, 0.0, 1.0) {
                // A dip at a node counts once, and only if the segment on the node's other side has it too.
                let stands = match t {
                    1.0 => curve.beside(id.segment, true).is_none(),
                    0.0 => curve.beside(id.segment, false).is_none_or(|before| {
                        let before = sheet.segment(id.curve, before);
                        before.dips(point, 0.99, 1.0).last().is_some_and(|&t| t == 1.0)
                            || before.start() == before.point(0.5)
                    }),
                    _ => true,
                };
                if stands && segment.point(t).distance(point) <= radius {
                    spots.push(sheet.spot(id.curve, Place::new(id.segment, t)));
                }
            }
        }
        spots.sort_by(|a, b| {
            a.point.distance_squared(point).total_cmp(&b.point.distance_squared(point)).then(a.order(b))
        });
        spots
    }

    /// The nearest place on a wanted curve, if one is within `radius`, which may be infinite.
    pub fn nearest(&self, point: Point, radius: f64, wanted: impl Fn(SheetId, Role) -> bool) -> Option<Spot> {
        let all = self.bounds()?;
        let furthest = point.distance(all.center()) + all.size().to_vec2().hypot() + f64::MIN_POSITIVE;
        let radius = radius.min(furthest);
        // Small circles first, so that a large radius does not cost a look at everything.
        let tries = [1.0 / 1024.0, 1.0 / 256.0, 1.0 / 64.0, 1.0 / 16.0, 0.25].map(|share| furthest * share);
        let tries = tries.into_iter().filter(|&small| small < radius / 2.0).chain([radius]);
        tries.into_iter().find_map(|radius| self.within(point, radius, &wanted).first().copied())
    }

    /// The nearest node of a wanted curve, if one is within `radius`.
    pub fn nearest_node(&self, point: Point, radius: f64, wanted: impl Fn(SheetId, Role) -> bool) -> Option<Spot> {
        let ends = self.segments_near(Hull::around(point, radius.min(1e3 * MAX_COORDINATE)), wanted).flat_map(
            |(sheet, id)| {
                let curve = sheet.curve(id.curve);
                let nodes = [0.0, 1.0].into_iter().filter_map(move |t| curve.node_at(Place::new(id.segment, t)));
                nodes.map(move |node| sheet.spot(id.curve, curve.node_place(node)))
            },
        );
        let distance = |spot: &Spot| spot.point.distance(point);
        ends.filter(|spot| distance(spot) <= radius).min_by(|a, b| distance(a).total_cmp(&distance(b)).then(a.order(b)))
    }

    fn bounds(&self) -> Option<Rect> {
        let envelope = self.boxes.root().envelope();
        let ([x0, y0], [x1, y1]) = (envelope.lower(), envelope.upper());
        (!self.sheets.is_empty()).then_some(Rect { x0, y0, x1, y1 })
    }

    /// Where one drawing clearly crosses the others: rough and quick, for markers. The tracer refines those it uses.
    pub fn crossings(&self, id: SheetId) -> Vec<Crossing> {
        let Some(own) = self.sheet(id) else { return Vec::new() };
        let mut found = Vec::new();
        let near = |hull: Hull| self.segments_near(hull, move |other, _| other != id);
        let crowded = |bounds: Rect| near(Hull::of_rect(own.pose.transform_rect_bbox(bounds))).next().is_some();
        for &(curve, i) in select(&own.index.segments, crowded) {
            let segment = own.segment(curve, i);
            for (sheet, other) in near(Hull::of(&segment, 0.0)) {
                for [s, t] in meetings(&segment, &sheet.segment(other.curve, other.segment), Effort::Rough) {
                    let spots =
                        [own.spot(curve, Place::new(i, s)), sheet.spot(other.curve, Place::new(other.segment, t))];
                    found.push(Crossing { point: spots[0].point, spots });
                }
            }
        }
        found.sort_by(|a, b| a.spots[0].order(&b.spots[0]).then(a.spots[1].order(&b.spots[1])));
        let slack = 1e-4 * own.entry().bounds.size().max_side();
        found.dedup_by(|a, b| a.point.distance(b.point) <= slack);
        if found.len() > 1 && found[0].point.distance(found[found.len() - 1].point) <= slack {
            found.pop();
        }
        found
    }

    /// The ends of drawn curves that no other drawn end meets.
    pub fn loose_ends(&self) -> Vec<Spot> {
        let drawn = self.sheets.values().filter(|sheet| sheet.role == Role::Drawn);
        let mut ends: Vec<Spot> = drawn
            .flat_map(|sheet| sheet.index.landmarks.iter().map(move |boxed| (sheet, &boxed.item)))
            .filter(|&(sheet, mark)| self.is_loose(sheet, mark))
            .map(|(sheet, mark)| sheet.spot(mark.curve, mark.place))
            .collect();
        ends.sort_by(Spot::order);
        ends
    }

    fn is_loose(&self, sheet: &Sheet, mark: &Landmark) -> bool {
        let (point, close) = (sheet.pose * mark.point, rounding(sheet.entry().bounds));
        let meets = |(other, end): &(&Sheet, &Landmark)| {
            end.feature == Feature::End && (other.pose * end.point).distance(point) <= close
        };
        mark.feature == Feature::End
            && self
                .landmarks_near(Hull::around(point, close), |_, role| role == Role::Drawn)
                .filter(meets)
                .nth(1)
                .is_none()
    }
}
