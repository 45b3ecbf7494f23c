//! Moving points and bending sides.

use tracestitch_curve::{Affine, Continuity, CubicBez, NodeId, Point, Segment, Vec2};

use super::{Piece, Refusal, Side, check_between_ends};

impl Piece {
    /// Moves the points that have an offset, and keeps their tangents. A line between two corners stays straight.
    /// Locked points without one are carried along by the unlocked points on either side.
    pub fn shift_points(&mut self, offset: impl Fn(NodeId) -> Option<Vec2>) {
        let leads = |side: &Side| !side.locked || offset(side.start.id).is_some();
        let Some(first) = self.sides.iter().position(leads) else { return };
        let count = self.sides.len();
        let ring: Vec<Side> = self.sides.iter().cycle().skip(first).take(count).copied().collect();
        let runs: Vec<&[Side]> = ring.chunk_by(|_, next| !leads(next)).collect();
        let start = self.sides[0].start;
        self.sides.clear();
        for (place, run) in runs.iter().enumerate() {
            let ends = [run[0].start, runs[(place + 1) % runs.len()][0].start];
            let shifts = ends.map(|end| offset(end.id).unwrap_or_default());
            self.sides.extend(stretched(run, shifts, ends.map(|end| end.continuity > Continuity::C0)));
        }
        let home = self.sides.iter().position(|side| side.start == start).unwrap_or(0);
        self.sides.rotate_left(home);
    }

    /// Moves the place at parameter `t` of a side by exactly `by`, while its ends stay. A smooth or locked joint keeps
    /// its angle, if the side beyond is curved or the point is locked.
    pub fn bend(&mut self, side: NodeId, t: f64, by: Vec2) -> Result<(), Refusal> {
        let first = self.find(side)?;
        check_between_ends(t)?;
        let (target, count) = (self.sides[first].segment.point(t) + by, self.convert(first));
        let part = ((t * count as f64) as usize).min(count - 1);
        let (at, t) = (first + part, if count > 1 { (t * count as f64 - part as f64).clamp(0.1, 0.9) } else { t });
        let Segment::Cubic(old) = self.sides[at].segment else { return Ok(()) };
        let pull = (target - self.sides[at].segment.point(t)) / (3.0 * t * (1.0 - t));
        let shares = match t {
            _ if t < 1.0 / 3.0 => [1.0 / (1.0 - t), 0.0],
            _ if t > 2.0 / 3.0 => [0.0, 1.0 / t],
            _ => [1.0, 1.0],
        };
        let new = CubicBez { p1: old.p1 + pull * shares[0], p2: old.p2 + pull * shares[1], ..old };
        self.sides[at].segment = Segment::Cubic(new);
        let turn = |t: f64| Segment::Cubic(new).tangent(t).atan2() - Segment::Cubic(old).tangent(t).atan2();
        let next = self.after(at);
        let grown = self.follow_turn(next, next, turn(1.0));
        let at = if next < at { at + grown } else { at };
        self.follow_turn(self.before(at), at, turn(0.0));
        Ok(())
    }

    /// Turns the handle of a side at the point that starts side `joint`. Gives the number of sides that this added.
    fn follow_turn(&mut self, side: usize, joint: usize, angle: f64) -> usize {
        let Side { start, locked, .. } = self.sides[joint];
        let is_curved = !matches!(self.sides[side].segment, Segment::Line(_));
        if angle == 0.0 || !(locked || (is_curved && start.continuity > Continuity::C0)) {
            return 0;
        }
        let added = self.convert(side) - 1;
        let leaves = side == joint;
        if let Segment::Cubic(cubic) = &mut self.sides[if leaves { side } else { side + added }].segment {
            let (handle, pivot) = if leaves { (&mut cubic.p1, cubic.p0) } else { (&mut cubic.p2, cubic.p3) };
            *handle = Affine::rotate_about(angle, pivot) * *handle;
        }
        added
    }

    /// Makes a side cubics, and gives their number.
    fn convert(&mut self, at: usize) -> usize {
        let cubics = self.sides[at].in_cubics();
        let count = cubics.len();
        self.sides.splice(at..=at, cubics);
        count
    }
}

/// Sides that act as one, after their ends have moved. They keep their shape but for the two outer tangents.
fn stretched(run: &[Side], shifts: [Vec2; 2], smooth: [bool; 2]) -> Vec<Side> {
    let ends = [run[0].segment.start(), run[run.len() - 1].segment.end()];
    let (old, new) = (ends[1] - ends[0], ends[1] - ends[0] + shifts[1] - shifts[0]);
    if shifts[0] == shifts[1] || old == Vec2::ZERO {
        let moved = |side: &Side| Side { segment: side.segment.transformed(Affine::translate(shifts[0])), ..*side };
        return run.iter().map(moved).collect();
    }
    let (along, across) = (old.dot(new) / old.hypot2(), old.cross(new) / old.hypot2());
    let turn = Affine::new([along, across, -across, along, 0.0, 0.0]);
    let similarity = Affine::translate(ends[0].to_vec2() + shifts[0]) * turn * Affine::translate(-ends[0].to_vec2());
    let mut sides = Vec::new();
    for (place, side) in run.iter().enumerate() {
        let outer = [place == 0, place + 1 == run.len()];
        let bends = match side.segment {
            Segment::Line(_) => (outer[0] && smooth[0] || outer[1] && smooth[1]) && across.abs() > 1e-12,
            _ => outer[0] || outer[1],
        };
        sides.extend(if bends { side.in_cubics() } else { vec![*side] });
    }
    let last = sides.len() - 1;
    for (place, side) in sides.iter_mut().enumerate() {
        let end =
            |which: usize, point: Point| if place == which * last { point + shifts[which] } else { similarity * point };
        side.segment = match side.segment {
            Segment::Cubic(c) => Segment::cubic(end(0, c.p0), end(0, c.p1), end(1, c.p2), end(1, c.p3)),
            other => other.with_ends(end(0, other.start()), end(1, other.end())),
        };
    }
    sides
}
