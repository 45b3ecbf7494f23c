//! Keeps a stroke on the surface while the view or the guides move under the pen.
//!
//! A pen point means something only in one view of one arrangement. As those change, the points drawn so far are
//! carried along with the surface under them. When that would hide or squash some, they are set aside as a leg, with
//! the view and the poses that they last had, and a new leg starts where that one ended. So a stroke is a few ordinary
//! commands, which run as one undo step and replay exactly.

use tracestitch_mesh::{DVec2, DVec3, Placed, Pose, pen};
use tracestitch_model::commands::views::ViewFree;
use tracestitch_model::{Command, ObjectId};
use tracestitch_viewport::Lens;
use tracestitch_workbench::{Item, Workbench};

use super::Steering;
use super::shift::Shift;

/// How far a leg's surface may turn, in radians, or grow, as a logarithm, before a new leg starts.
const MOST_STRAIN: f64 = 0.5;
/// In pixels. A longer step would take another way over a curved surface once that has turned.
const LONGEST_STEP: f64 = 24.0;
/// Carrying costs two rays for each point in each frame.
const MOST_POINTS: usize = 600;
/// In pixels: after a sudden change of view, the line does not leap farther than this to reach the pen.
const LONGEST_LEAP: f64 = 60.0;

/// A place on an object, in its own coordinates.
#[derive(Clone, Copy)]
pub struct Anchor {
    pub object: ObjectId,
    local: DVec3,
}

/// The view, and the poses of the surfaces that are drawn on.
#[derive(Clone, PartialEq)]
struct Stance {
    lens: Lens,
    poses: Vec<(ObjectId, Pose)>,
    shift: Option<Shift>,
}

pub struct Trail<T> {
    is_surface: fn(&Item) -> bool,
    stance: Stance,
    strain: f64,
    legs: Vec<(Stance, T)>,
}

pub enum Followed {
    Unmoved,
    Carried(Vec<DVec2>),
    /// The points were set aside. The new leg starts at this one, unless their end has gone out of sight.
    NewLeg(Option<DVec2>),
}

impl Anchor {
    pub fn position(self, bench: &Workbench) -> Option<DVec3> {
        Some(bench.summary().item(self.object)?.pose().transform_point3(self.local))
    }
}

impl Stance {
    fn of(lens: Lens, is_surface: fn(&Item) -> bool, bench: &Workbench, steering: &Steering) -> Self {
        let poses = bench.summary().shown().filter(|item| is_surface(item)).map(|item| (item.object.id, item.pose()));
        Self { lens, poses: poses.collect(), shift: steering.shift() }
    }

    fn placed<'a>(&self, bench: &'a Workbench) -> Vec<Placed<'a>> {
        let Some(document) = bench.document() else { return Vec::new() };
        let present = self.poses.iter().filter(|(id, _)| document.get(*id).is_some());
        present.map(|&(id, pose)| document.surface(id).placed(pose)).collect()
    }

    fn pose(&self, object: ObjectId) -> Option<Pose> {
        self.poses.iter().find(|pose| pose.0 == object).map(|pose| pose.1)
    }

    fn anchor(&self, guide: usize, position: DVec3) -> Anchor {
        let (object, pose) = self.poses[guide];
        Anchor { object, local: pose.inverse().transform_point3(position) }
    }

    /// The pen point over an anchor, if nothing hides it.
    fn sight(&self, anchor: Anchor, placed: &[Placed]) -> Option<DVec2> {
        let (position, view) = (self.pose(anchor.object)?.transform_point3(anchor.local), self.lens.view());
        let point = view.project(position)?;
        let hides = |hit: pen::Hit| (position - hit.position).dot(view.forward()) > 0.1 * self.lens.pixel();
        (!pen::hit(placed, &view, point).is_some_and(hides)).then_some(point)
    }

    /// In an anchor's own coordinates: the way to the eye, and the length of a pixel.
    fn regard(&self, anchor: Anchor) -> Option<(DVec3, f64)> {
        let (pose, view) = (self.pose(anchor.object)?, self.lens.view());
        let position = pose.transform_point3(anchor.local);
        let sight = pose.inverse().transform_vector3(view.ray(view.project(position)?, 0.0).direction);
        Some((sight, sight.length() * self.lens.pixel_at(position)))
    }
}

impl<T> Trail<T> {
    pub fn new(lens: Lens, is_surface: fn(&Item) -> bool, bench: &Workbench, steering: &Steering) -> Self {
        Self { is_surface, stance: Stance::of(lens, is_surface, bench, steering), strain: 0.0, legs: Vec::new() }
    }

    /// The one that the points of the present leg are meant in.
    pub fn lens(&self) -> Lens {
        self.stance.lens
    }

    pub fn has_legs(&self) -> bool {
        !self.legs.is_empty()
    }

    pub fn surfaces<'a>(&self, bench: &'a Workbench) -> Vec<Placed<'a>> {
        self.stance.placed(bench)
    }

    /// `guide` is a place in [`Self::surfaces`].
    pub fn anchor(&self, guide: usize, position: DVec3) -> Anchor {
        self.stance.anchor(guide, position)
    }

    /// The pen point over an anchor, if nothing hides it.
    pub fn sight(&self, anchor: Anchor, surfaces: &[Placed]) -> Option<DVec2> {
        self.stance.sight(anchor, surfaces)
    }

    /// Brings the present leg's points up to date. `leg` is asked for if they are set aside.
    pub fn follow(
        &mut self,
        points: &[DVec2],
        (lens, bench, steering): (Lens, &Workbench, &Steering),
        leg: impl FnOnce() -> Option<T>,
    ) -> Followed {
        let now = Stance::of(lens, self.is_surface, bench, steering);
        if now == self.stance || bench.document().is_none() {
            return Followed::Unmoved;
        }
        let mut before = std::mem::replace(&mut self.stance, now);
        before.poses.retain(|(id, _)| bench.summary().item(*id).is_some());
        let (now, placed) = (&self.stance, (before.placed(bench), self.stance.placed(bench)));
        if (before.lens, &before.poses) == (now.lens, &now.poses) {
            return Followed::Unmoved;
        }
        let anchor = |&point: &DVec2| {
            pen::hit(&placed.0, &before.lens.view(), point).map(|hit| before.anchor(hit.guide, hit.position))
        };
        let last = points.last().map(anchor);
        let regards = last.flatten().and_then(|last| before.regard(last).zip(now.regard(last)));
        self.strain += regards.map_or(0.0, |(was, is)| was.0.angle_between(is.0) + (was.1 / is.1).ln().abs());
        let is_fine = points.len() <= MOST_POINTS
            && self.strain <= MOST_STRAIN
            && points.windows(2).all(|pair| pair[0].distance(pair[1]) <= LONGEST_STEP * before.lens.pixel());
        let anchors = is_fine.then(|| points.iter().map(anchor).collect::<Option<Vec<_>>>()).flatten();
        let is_rigid = |anchors: &Vec<Anchor>| {
            anchors.iter().all(|anchor| anchor.object == anchors[0].object)
                || anchors.iter().all(|anchor| before.pose(anchor.object) == now.pose(anchor.object))
        };
        let carried =
            anchors.filter(is_rigid).and_then(|all| all.into_iter().map(|a| now.sight(a, &placed.1)).collect());
        let joint = match last {
            Some(Some(last)) => now.sight(last, &placed.1),
            _ => points.last().and_then(|&point| through_the_air(point, &before, now)),
        };
        let on_screen = |lens: Lens, point: Option<DVec2>| point.map(|point| lens.pen_on_screen(point));
        let ends = on_screen(before.lens, points.last().copied()).zip(on_screen(now.lens, joint));
        let leaps = !steering.is_moving() && ends.is_some_and(|(was, is)| f64::from(was.distance(is)) > LONGEST_LEAP);
        if let Some(carried) = carried.filter(|_| !leaps) {
            return Followed::Carried(carried);
        }
        if touches(&placed.0, before.lens, points) {
            self.legs.extend(leg().map(|leg| (before, leg)));
        }
        self.strain = 0.0;
        Followed::NewLeg(joint.filter(|_| !leaps))
    }

    /// Asks for the stroke, with all that moved meanwhile. `command` is told each leg's place, and how many there are.
    pub fn finish(
        mut self,
        (points, leg): (&[DVec2], Option<T>),
        (bench, steering): (&mut Workbench, &mut Steering),
        command: impl Fn(T, usize, usize) -> Command,
    ) {
        let view = self.stance.lens.view();
        let is_alone = self.legs.is_empty();
        let counts = touches(&self.surfaces(bench), self.stance.lens, points);
        let moves = steering.moves(bench, None, steering.shift());
        if is_alone && (moves.is_empty() || !counts) {
            // A stroke that misses is told so, and takes no move down with it.
            steering.put_down(bench, moves);
            return leg.into_iter().for_each(|leg| bench.gesture(view, command(leg, 0, 1)));
        }
        self.legs.extend(leg.filter(|_| counts).map(|leg| (self.stance.clone(), leg)));
        let (mut commands, mut shift, count) = (Vec::new(), None, self.legs.len());
        let mut looks = None;
        for (place, (stance, leg)) in self.legs.into_iter().enumerate() {
            commands.extend(steering.moves(bench, shift, stance.shift));
            shift = stance.shift.or(shift);
            commands.extend(
                (looks.replace(stance.lens.view()) != looks).then(|| ViewFree::from(stance.lens.view()).into()),
            );
            commands.push(command(leg, place, count));
        }
        commands.extend(steering.moves(bench, shift, steering.shift()));
        commands.extend((looks != Some(view)).then(|| ViewFree::from(view).into()));
        steering.view_waits = true;
        steering.put_down(bench, commands);
    }
}

fn touches(surfaces: &[Placed], lens: Lens, points: &[DVec2]) -> bool {
    let view = lens.view();
    // A ray nearly always settles it, and the whole path would hold up the frame.
    points.iter().any(|&point| pen::hit(surfaces, &view, point).is_some())
        || !pen::path(surfaces, &view, points).is_empty()
}

/// A point beside the surfaces goes with whatever is carried, so that the line meets a border that slides under the pen.
fn through_the_air(point: DVec2, before: &Stance, now: &Stance) -> Option<DVec2> {
    let pose = |stance: &Stance| stance.shift.map_or(Pose::IDENTITY, Shift::pose);
    let position = before.lens.level_with(point, before.shift.or(now.shift).map_or(before.lens.target, Shift::centre));
    now.lens.view().project((pose(now) * pose(before).inverse()).transform_point3(position))
}
