//! Whole-object snapping: a state machine that turns a hand's relative motion into a guide's pose.
//!
//! The guide is free, or holds a contact, and a contact may also lock its angle. What the hand has moved but the snap
//! has not allowed is remembered. A snap lets go when that reaches twice the distance at which it took hold, and the
//! guide then catches up with the hand. So a snap cannot take hold again at once, and nothing flickers.

mod contact;
mod lock;

use kurbo::{Affine, Point, Vec2};

use self::contact::{Contact, Site, Touch};
use self::lock::Lock;
use crate::scene::Sheet;
use crate::{Grid, Scene, SheetId, Spot};

/// A snap lets go this many times further out than it takes hold.
const LET_GO: f64 = 2.0;
/// A slide of more gravities than this, in one motion, is a jump and holds nothing.
const JUMP: f64 = 24.0;

/// One step of the hand, in the scene's plane.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Motion {
    pub slide: Vec2,
    /// Radians, anticlockwise.
    pub turn: f64,
    /// The logarithm of a scale factor.
    pub growth: f64,
    /// What a free guide turns and grows about, if not its middle. A snapped guide uses its contact.
    pub about: Option<Point>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Snapping {
    /// The distance at which a snap takes hold. Zero turns snapping off.
    pub gravity: f64,
    pub grid: Option<Grid>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SnapKind {
    /// The guide turns about one point.
    Pivot,
    /// Its edge runs through a point, or its end along a curve.
    Slide,
    Tangent,
    Perpendicular,
    /// It passes through two points.
    Fixed,
    Grid,
    Polar,
}

/// What a marker shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Snap {
    pub kind: SnapKind,
    pub point: Point,
    /// The guide's unit tangent at the point.
    pub direction: Vec2,
    /// The other point of a fixed snap.
    pub second: Option<Point>,
}

#[derive(Clone, Debug)]
struct Hold {
    contact: Contact,
    lock: Lock,
    /// How far the hand has turned beyond the guide.
    twist: f64,
    /// From -1, after sliding, to 1, after turning. The marker changes only at the extremes.
    leaning: f64,
    pivots: bool,
    /// A second point that was just let go of.
    shunned: Option<Point>,
}

#[derive(Clone, Debug)]
pub struct Snapper {
    guide: SheetId,
    pose: Affine,
    hold: Option<Hold>,
    pen: Option<Site>,
    /// Whether the guide may lie exactly on something that it does not hold yet.
    at_rest: bool,
}

impl Snapper {
    /// For the guide of this id in the scenes to come, starting from `pose`. The scene's own pose for it is not read.
    pub fn new(guide: SheetId, pose: Affine) -> Self {
        Self { guide, pose, hold: None, pen: None, at_rest: true }
    }

    /// For a guide that was carried and turned to `pose` in one go, and there takes whatever snap is within reach.
    pub fn laid_down(scene: &Scene, guide: SheetId, pose: Affine, snapping: &Snapping) -> Self {
        let mut snapper = Self::new(guide, pose);
        snapper.feed(scene, Motion::default(), snapping);
        if let Some((hold, sheet)) = snapper.hold.as_mut().zip(scene.sheet(guide)) {
            hold.lock_angle(scene, sheet, &mut snapper.pose, snapping.gravity, true);
        }
        snapper
    }

    pub fn pose(&self) -> Affine {
        self.pose
    }

    /// In mid-stroke, gives the pen's place on the guide before each motion, so that the guide pivots and slides there
    /// and the stroke goes on without a gap. `None` when the pen is up or freehand.
    pub fn hold_to_pen(&mut self, pen: Option<Spot>, gravity: f64) {
        let moved = |spot: &Spot| self.pen.is_none_or(|known| known.point.distance(spot.point) > gravity / 2.0);
        if pen.as_ref().map_or(self.pen.is_some(), moved) {
            self.pen = pen.map(|spot| Site::on_edge(spot.point, spot.tangent));
            (self.hold, self.at_rest) = (None, true);
        }
    }

    /// Takes a motion and returns the guide's new pose. A motion that is not finite is ignored.
    pub fn feed(&mut self, scene: &Scene, motion: Motion, snapping: &Snapping) -> Affine {
        let Some(sheet) = scene.sheet(self.guide) else { return self.pose };
        let (before, gravity) = (self.clone(), snapping.gravity);
        if gravity <= 0.0
            || motion.slide.hypot() > JUMP * gravity
            || self.hold.as_ref().is_some_and(|hold| !hold.contact.stands(scene, sheet))
        {
            self.hold = None;
        } else if self.at_rest {
            self.take_hold(scene, sheet, 1e-6 * gravity, snapping, motion.about);
        }
        self.at_rest = false;
        // A held guide moves in short steps, so as to roll along its edge and to pass no snap by.
        let steps = (2.0 * motion.slide.hypot() / gravity).ceil().clamp(1.0, 2.0 * JUMP);
        let share = |share: f64| Motion {
            slide: motion.slide * share,
            turn: motion.turn * share,
            growth: motion.growth * share,
            ..motion
        };
        let mut left = steps;
        while left >= 1.0 && self.hold.is_some() {
            self.move_held(scene, sheet, share(1.0 / steps), snapping);
            left -= 1.0;
        }
        if self.hold.is_none() {
            let Motion { slide, turn, growth, about } =
                if left == steps || steps.is_nan() { motion } else { share(left / steps) };
            let about = about.unwrap_or(self.pose * sheet.index.bounds.center());
            self.pose =
                (self.pose.then_rotate_about(turn, about).then_scale_about(growth.exp(), about)).then_translate(slide);
            if gravity > 0.0 && self.is_sound() {
                self.take_hold(scene, sheet, gravity, snapping, motion.about);
            }
        }
        if !self.is_sound() {
            *self = before;
        }
        self.pose
    }

    pub fn snap(&self) -> Option<Snap> {
        let Hold { contact, lock, pivots, .. } = self.hold.as_ref()?;
        let kind = match (lock, &contact.touch) {
            (Lock::Tangent, _) => SnapKind::Tangent,
            (Lock::Perpendicular, _) => SnapKind::Perpendicular,
            (Lock::Second(_), _) => SnapKind::Fixed,
            (_, Touch::Grid(Grid::Cartesian { .. })) => SnapKind::Grid,
            (_, Touch::Grid(Grid::Polar { .. })) => SnapKind::Polar,
            (_, Touch::Pin) => SnapKind::Pivot,
            _ if *pivots => SnapKind::Pivot,
            _ => SnapKind::Slide,
        };
        let second = if let Lock::Second(point) = lock { Some(*point) } else { None };
        Some(Snap { kind, point: contact.target.point, direction: contact.direction(self.pose), second })
    }

    fn is_sound(&self) -> bool {
        self.pose.is_finite()
            && self.pose.inverse().is_finite()
            && self.hold.as_ref().is_none_or(|hold| hold.twist.is_finite() && hold.contact.pull.is_finite())
    }

    /// Looks for a contact within `reach`, from the pose where the hand has the guide.
    fn take_hold(&mut self, scene: &Scene, sheet: &Sheet, reach: f64, snapping: &Snapping, hand: Option<Point>) {
        let guide = Sheet { pose: self.pose, ..sheet.clone() };
        let at_pen = self.pen.and_then(|pen| Contact::with_point(&guide, pen, reach));
        let found = at_pen.or_else(|| Contact::with_curves(scene, &guide, reach, hand));
        let grid = snapping.grid.and_then(|grid| Contact::with_grid(&guide, grid, reach));
        let Some(contact) = found.or(grid) else { return };
        self.pose = self.pose.then_translate(-contact.pull);
        let mut hold = Hold { contact, lock: Lock::Free, twist: 0.0, leaning: 0.0, pivots: false, shunned: None };
        hold.lock_angle(scene, sheet, &mut self.pose, snapping.gravity, false);
        self.hold = Some(hold);
    }

    fn move_held(&mut self, scene: &Scene, sheet: &Sheet, motion: Motion, snapping: &Snapping) {
        let (Some(mut hold), gravity) = (self.hold.take(), snapping.gravity) else { return };
        hold.leaning =
            (hold.leaning + motion.turn.abs() * 40.0 - motion.slide.hypot() * 4.0 / gravity).clamp(-1.0, 1.0);
        hold.pivots = hold.leaning == 1.0 || (hold.pivots && hold.leaning > -1.0);
        hold.twist += motion.turn;
        hold.contact.pull += motion.slide;
        self.pose = self.pose.then_scale_about(motion.growth.exp(), hold.contact.target.point);
        if let Lock::Second(second) = hold.lock {
            if motion.growth == 0.0 && hold.contact.pull.hypot() <= LET_GO * gravity && !hold.twists_free(gravity) {
                self.hold = Some(hold);
                return;
            }
            (hold.lock, hold.shunned) = (Lock::Free, Some(second));
        }
        hold.contact.slide(scene, sheet, &mut self.pose, gravity);
        let Contact { target, pull, .. } = hold.contact;
        let by_hand = self.pose.then_rotate_about(hold.twist, target.point).then_translate(pull);
        let leaves_grid = matches!(hold.contact.touch, Touch::Grid(grid) if snapping.grid != Some(grid)
            || Contact::with_curves(scene, &Sheet { pose: by_hand, ..sheet.clone() }, gravity, None).is_some());
        if leaves_grid || pull.hypot() > LET_GO * hold.contact.reach(gravity) {
            self.pose = by_hand;
            return;
        }
        hold.lock_angle(scene, sheet, &mut self.pose, gravity, motion.turn != 0.0);
        self.hold = Some(hold);
    }
}
