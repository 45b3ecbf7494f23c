//! What fixes the angle of a guide that is in contact.

use std::f64::consts::{FRAC_PI_2, PI};

use kurbo::{Affine, Point};

use super::contact::{Touch, landmarks_by_edge};
use super::{Hold, LET_GO};
use crate::hull::Hull;
use crate::meet::{Effort, meetings};
use crate::scene::Sheet;
use crate::vector::turn_between;
use crate::{EllipticArc, Scene, Segment};

/// An angle snaps from this far off: 4°.
const ANGLE: f64 = 0.07;
/// A rolling guide turns by no more than this in one step. More means that it has come to a corner.
const MAX_ROLL: f64 = 0.6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Lock {
    Free,
    Tangent,
    Perpendicular,
    /// A multiple of the grid's angle.
    Step(f64),
    /// The guide passes through this point too.
    Second(Point),
}

impl Hold {
    /// Keeps, drops or takes a lock, and turns the guide about its contact to suit.
    pub(super) fn lock_angle(&mut self, scene: &Scene, sheet: &Sheet, pose: &mut Affine, gravity: f64, turning: bool) {
        let pivot = self.contact.target.point;
        if let Some(roll) =
            self.turn_to(self.lock, *pose).filter(|roll| roll.abs() <= MAX_ROLL && !self.twists_free(gravity))
        {
            *pose = pose.then_rotate_about(roll, pivot);
            return;
        }
        *pose = pose.then_rotate_about(self.twist, pivot);
        let step = if let Touch::Grid(grid) = self.contact.touch { Lock::Step(grid.angle_step()) } else { Lock::Free };
        let within_reach = |&(lock, turn): &(Lock, f64)| turn.abs() <= self.reach(lock, gravity);
        let aligned = |lock: Lock| Some((lock, self.turn_to(lock, *pose)?));
        // A guide that is only carried over the grid keeps its angle.
        let mut found = [Lock::Tangent, Lock::Perpendicular].into_iter().filter_map(aligned).find(within_reach);
        found = found.or(aligned(step).filter(within_reach).filter(|(_, turn)| turning || turn.abs() < 1e-9));
        if turning && let Some(second) = self.second_point(scene, &Sheet { pose: *pose, ..sheet.clone() }, gravity) {
            found = found.filter(|(_, turn)| turn.abs() <= second.1.abs() + 1e-6).or(Some(second));
        }
        let (lock, turn) = found.unwrap_or((Lock::Free, 0.0));
        (self.lock, self.twist, *pose) = (lock, -turn, pose.then_rotate_about(turn, pivot));
    }

    pub(super) fn twists_free(&self, gravity: f64) -> bool {
        self.twist.abs() > LET_GO * self.reach(self.lock, gravity)
    }

    /// The angle from which a lock takes hold.
    fn reach(&self, lock: Lock, gravity: f64) -> f64 {
        match lock {
            Lock::Step(step) => ANGLE.min(0.35 * step),
            Lock::Second(point) => (gravity / point.distance(self.contact.target.point)).min(2.0 * ANGLE),
            _ => ANGLE,
        }
    }

    /// The least turn that gives the guide the angle of a lock.
    fn turn_to(&self, lock: Lock, pose: Affine) -> Option<f64> {
        let least = |angle: f64, period: f64| angle - period * (angle / period).round();
        let offset = match lock {
            Lock::Tangent => 0.0,
            Lock::Perpendicular => FRAC_PI_2,
            Lock::Step(step) => return Some(least(-self.contact.direction(pose).atan2(), step)),
            Lock::Free | Lock::Second(_) => return None,
        };
        let own = self.contact.own.posed(pose).directions.into_iter().flatten();
        let pairs =
            own.flat_map(|own| self.contact.target.directions.into_iter().flatten().map(move |target| (own, target)));
        pairs
            .map(|(own, target)| least(turn_between(own, target) + offset, PI))
            .min_by(|a, b| a.abs().total_cmp(&b.abs()))
    }

    /// The landmark that the least turn brings onto the guide, and that turn.
    fn second_point(&mut self, scene: &Scene, guide: &Sheet, gravity: f64) -> Option<(Lock, f64)> {
        let pivot = self.contact.target.point;
        let near = landmarks_by_edge(scene, guide, gravity)
            .into_iter()
            .map(|(sheet, mark, off)| (sheet.pose * mark.point, off));
        let mut near: Vec<(Point, f64)> = near.filter(|(point, _)| point.distance(pivot) > LET_GO * gravity).collect();
        self.shunned = self.shunned.filter(|&shunned| near.iter().any(|&(point, _)| point == shunned));
        near.retain(|&(point, _)| Some(point) != self.shunned);
        near.sort_by(|a, b| {
            (a.1 / a.0.distance(pivot)).total_cmp(&(b.1 / b.0.distance(pivot))).then(a.0.x.total_cmp(&b.0.x))
        });
        let turns = near.into_iter().take(4).flat_map(|(point, _)| {
            // The guide's points that a small turn would bring to the landmark lie on this arc.
            let (reach, radius) = (self.reach(Lock::Second(point), gravity), point - pivot);
            let arc = Segment::Arc(EllipticArc::on_ellipse(pivot, radius, radius.turn_90(), -reach, 2.0 * reach));
            let crossed = guide.select(&guide.index.segments, Hull::of(&arc, 1e-6 * gravity));
            let found = crossed.flat_map(move |&(curve, i)| meetings(&arc, &guide.segment(curve, i), Effort::Exact));
            found.map(move |[t, _]| (Lock::Second(point), reach * (1.0 - 2.0 * t)))
        });
        turns.min_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))
    }
}
