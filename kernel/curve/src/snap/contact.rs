//! The point at which a guide touches something: finding one, and sliding it.

use kurbo::{Affine, Point, Rect, Vec2};

use crate::hull::Hull;
use crate::index::{Feature, Landmark, select};
use crate::scene::Sheet;
use crate::vector::map_vector;
use crate::{Curve, Grid, Place, Role, Scene, SheetId};

/// A guide with more ends and corners than this meets the grid with its middle only.
const MAX_GRID_ANCHORS: usize = 16;

/// A point, with the unit directions of the curve there: none at a centre, two at a corner.
#[derive(Clone, Copy, Debug)]
pub(super) struct Site {
    pub point: Point,
    pub directions: [Option<Vec2>; 2],
}

impl Site {
    fn bare(point: Point) -> Self {
        Self { point, directions: [None; 2] }
    }

    pub fn on_edge(point: Point, direction: Vec2) -> Self {
        Self { point, directions: [Some(direction), None] }
    }

    fn at(curve: &Curve, place: Place) -> Self {
        Self::on_edge(curve.point_at(place), curve.tangent_at(place))
    }

    /// In the sheet's own coordinates.
    fn of(sheet: &Sheet, mark: &Landmark) -> Self {
        let curve = sheet.curve(mark.curve);
        let before = curve.beside(mark.place.segment, false).map(|segment| curve.tangent_at(Place::new(segment, 1.0)));
        match mark.feature {
            Feature::Centre => Self::bare(mark.point),
            Feature::End => Self::at(curve, mark.place),
            Feature::Corner => Self { point: mark.point, directions: [Some(curve.tangent_at(mark.place)), before] },
        }
    }

    pub fn posed(&self, pose: Affine) -> Self {
        Self {
            point: pose * self.point,
            directions: self.directions.map(|way| Some(map_vector(pose, way?).normalize())),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Touch {
    /// An end, corner or centre of the guide lies on the target point.
    Pin,
    /// The guide's edge runs through the target point.
    GuideEdge {
        curve: usize,
        place: Place,
    },
    /// An end or corner of the guide runs along a drawn curve.
    TargetEdge {
        sheet: SheetId,
        curve: usize,
        place: Place,
    },
    Grid(Grid),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Contact {
    pub touch: Touch,
    /// In the guide's own coordinates. The pose takes it to the target.
    pub own: Site,
    pub target: Site,
    /// From the target to where the hand has the guide's point.
    pub pull: Vec2,
}

impl Contact {
    fn new(touch: Touch, guide: &Sheet, own: Site, target: Site) -> Self {
        Self { touch, own, target, pull: guide.pose * own.point - target.point }
    }

    /// The guide's contact with one point: by a landmark if one is near enough, or else by its edge.
    pub fn with_point(guide: &Sheet, target: Site, gravity: f64) -> Option<Self> {
        Self::pin(guide, target, gravity).or_else(|| {
            let edge = |&(curve, i): &(usize, usize)| {
                let place = Place::new(i, guide.segment(curve, i).nearest(target.point));
                Self::new(Touch::GuideEdge { curve, place }, guide, Site::at(guide.curve(curve), place), target)
            };
            nearest(guide.select(&guide.index.segments, Hull::around(target.point, gravity)).map(edge), gravity)
        })
    }

    fn pin(guide: &Sheet, target: Site, gravity: f64) -> Option<Self> {
        let marks = guide.select(&guide.index.landmarks, Hull::around(target.point, gravity));
        nearest(marks.map(|mark| Self::new(Touch::Pin, guide, Site::of(guide, mark), target)), gravity)
    }

    /// The best contact with the scene. Ends of drawn curves come first, then their corners and centres, then those of
    /// other guides, then drawn edges. Of equals, the one nearest the hand wins, or else the one drawn last.
    pub fn with_curves(scene: &Scene, guide: &Sheet, gravity: f64, hand: Option<Point>) -> Option<Self> {
        let others = |id, _| id != guide.id;
        let mut near = landmarks_by_edge(scene, guide, gravity);
        let anchors: Vec<&Landmark> = select(&guide.index.landmarks, |bounds| {
            let around = padded(guide, bounds, gravity);
            scene.segments_near(around, others).next().is_some()
                || scene.landmarks_near(around, others).next().is_some()
        })
        .collect();
        for centre in anchors.iter().filter(|mark| mark.feature == Feature::Centre).map(|mark| guide.pose * mark.point)
        {
            let marks = scene.landmarks_near(Hull::around(centre, gravity), others);
            near.extend(marks.map(|(sheet, mark)| (sheet, mark, centre.distance(sheet.pose * mark.point))));
        }
        let rank = |&(sheet, mark, distance): &(&Sheet, &Landmark, f64)| {
            let from_hand = hand.map_or(0.0, |hand| hand.distance(sheet.pose * mark.point));
            let age = std::cmp::Reverse((sheet.id, mark.curve, mark.place.segment, mark.place.t.to_bits()));
            (sheet.role, mark.feature != Feature::End, (distance / gravity * 1e3) as u32, from_hand.to_bits(), age)
        };
        if let Some((sheet, mark, _)) = near.into_iter().filter(|found| found.2 <= gravity).min_by_key(rank) {
            return Self::with_point(guide, Site::of(sheet, mark).posed(sheet.pose), gravity);
        }
        let on_edge = |mark: &Landmark| {
            let spot = *scene
                .within(guide.pose * mark.point, gravity, |id, role| id != guide.id && role == Role::Drawn)
                .first()?;
            let touch = Touch::TargetEdge { sheet: spot.sheet, curve: spot.curve, place: spot.place };
            Some(Self::new(touch, guide, Site::of(guide, mark), Site::on_edge(spot.point, spot.tangent)))
        };
        nearest(anchors.into_iter().filter(|mark| mark.feature != Feature::Centre).filter_map(on_edge), gravity)
    }

    pub fn with_grid(guide: &Sheet, grid: Grid, gravity: f64) -> Option<Self> {
        let marks = &guide.index.landmarks;
        let anchors = if (1..=MAX_GRID_ANCHORS).contains(&marks.size()) {
            marks.iter().map(|boxed| Site::of(guide, &boxed.item)).collect()
        } else {
            vec![Site::bare(guide.index.bounds.center())]
        };
        let on_grid =
            |own: Site| Self::new(Touch::Grid(grid), guide, own, Site::bare(grid.nearest(guide.pose * own.point)));
        nearest(
            anchors.into_iter().map(on_grid).filter(|contact| contact.pull.hypot() <= contact.reach(gravity)),
            gravity,
        )
    }

    /// The distance at which this contact takes hold. On a fine grid it is less than the gravity.
    pub fn reach(&self, gravity: f64) -> f64 {
        if let Touch::Grid(grid) = self.touch { gravity.min(0.35 * grid.pitch(self.target.point)) } else { gravity }
    }

    /// The guide's direction at the contact.
    pub fn direction(&self, pose: Affine) -> Vec2 {
        map_vector(pose, self.own.directions[0].unwrap_or(Vec2::new(1.0, 0.0))).normalize()
    }

    /// Whether the curves in contact are still there, for the scene may change between motions.
    pub fn stands(&self, scene: &Scene, guide: &Sheet) -> bool {
        let point =
            |sheet: &Sheet, curve: usize, place| sheet.drawing.curves().get(curve).map(|curve| curve.point_at(place));
        match self.touch {
            Touch::GuideEdge { curve, place } => point(guide, curve, place) == Some(self.own.point),
            Touch::TargetEdge { sheet, curve, place } => {
                scene.sheet(sheet).and_then(|sheet| Some(sheet.pose * point(sheet, curve, place)?))
                    == Some(self.target.point)
            }
            Touch::Pin | Touch::Grid(_) => true,
        }
    }

    /// Moves the contact along its edge as far as the pull goes that way, and onto a landmark that comes near.
    pub fn slide(&mut self, scene: &Scene, sheet: &Sheet, pose: &mut Affine, gravity: f64) {
        let guide = Sheet { pose: pose.then_translate(self.pull), ..sheet.clone() };
        *self = match self.touch {
            Touch::Pin | Touch::Grid(_) => return,
            Touch::GuideEdge { curve, place } => {
                let place = descend(&guide, curve, place, self.target.point);
                let edge = Self::new(
                    Touch::GuideEdge { curve, place },
                    &guide,
                    Site::at(guide.curve(curve), place),
                    self.target,
                );
                Self::pin(&guide, self.target, gravity).unwrap_or(edge)
            }
            Touch::TargetEdge { sheet, curve, place } => {
                let (Some(drawn), point) = (scene.sheet(sheet), guide.pose * self.own.point) else { return };
                let place = descend(drawn, curve, place, point);
                let target = Site::at(drawn.curve(curve), place).posed(drawn.pose);
                let marks = scene.landmarks_near(Hull::around(point, gravity), |id, _| id != guide.id);
                let pins = marks.map(|(other, mark)| {
                    Self::new(Touch::Pin, &guide, self.own, Site::of(other, mark).posed(other.pose))
                });
                nearest(pins, gravity).unwrap_or(Self::new(
                    Touch::TargetEdge { sheet, curve, place },
                    &guide,
                    self.own,
                    target,
                ))
            }
        };
        *pose = guide.pose.then_translate(-self.pull);
    }
}

fn nearest(contacts: impl Iterator<Item = Contact>, gravity: f64) -> Option<Contact> {
    contacts
        .filter(|contact| contact.pull.hypot() <= gravity)
        .min_by(|a, b| a.pull.hypot2().total_cmp(&b.pull.hypot2()))
}

fn padded(guide: &Sheet, bounds: Rect, gravity: f64) -> Hull {
    Hull::of_rect(guide.pose.transform_rect_bbox(bounds).inflate(gravity, gravity))
}

/// The landmarks of other sheets within `gravity` of the guide's edge, and how far off each is.
pub(super) fn landmarks_by_edge<'a>(
    scene: &'a Scene,
    guide: &Sheet,
    gravity: f64,
) -> Vec<(&'a Sheet, &'a Landmark, f64)> {
    let (id, mut found) = (guide.id, Vec::new());
    let near = |hull: Hull| scene.landmarks_near(hull, move |other, _| other != id);
    for &(curve, i) in select(&guide.index.segments, |bounds| near(padded(guide, bounds, gravity)).next().is_some()) {
        let segment = guide.segment(curve, i);
        for (sheet, mark) in near(Hull::of(&segment, gravity)) {
            let point = sheet.pose * mark.point;
            let distance = segment.distance_to(point);
            found.extend((distance <= gravity).then_some((sheet, mark, distance)));
        }
    }
    found
}

/// The place nearest to `target` that is reached from `from` by coming closer all the way.
fn descend(sheet: &Sheet, curve: usize, from: Place, target: Point) -> Place {
    let (whole, mut place) = (sheet.curve(curve), from);
    let forwards = sheet.segment(curve, from.segment).tangent(from.t).dot(target - sheet.spot(curve, from).point) > 0.0;
    for _ in 0..whole.segments().len().min(10_000) + 1 {
        let segment = sheet.segment(curve, place.segment);
        let dips = if forwards { segment.dips(target, place.t, 1.0) } else { segment.dips(target, 0.0, place.t) };
        place.t = if forwards { dips.first() } else { dips.last() }.copied().unwrap_or(place.t);
        match whole.beside(place.segment, forwards).filter(|_| place.t == f64::from(forwards)) {
            Some(next) => place = Place::new(next, f64::from(!forwards)),
            None => break,
        }
    }
    place
}
