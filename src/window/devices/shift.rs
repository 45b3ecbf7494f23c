//! How far the other hand has carried some objects, the places that attract them, and the commands that repeat it.

use tracestitch_mesh::{DMat3, DQuat, DVec3, Pose};
use tracestitch_model::Command;
use tracestitch_model::commands::poses::{Move, Scale, Turn};
use tracestitch_model::language::{Direction, Factors};

/// In radians: this near to lying along the axes, an object does.
const SQUARE_REACH: f64 = 0.06;

/// A scaling and a turn about `pivot`, and then a move.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shift {
    pub pivot: DVec3,
    pub factor: f64,
    pub turn: DQuat,
    pub by: DVec3,
}

impl Shift {
    pub fn none(pivot: DVec3) -> Self {
        Self { pivot, factor: 1.0, turn: DQuat::IDENTITY, by: DVec3::ZERO }
    }

    /// The one that comes nearest to taking `from` to `to`.
    pub fn between(from: Pose, to: Pose, pivot: DVec3) -> Self {
        if from == to {
            return Self::none(pivot);
        }
        // A drawing grows only within its plane, so Z tells nothing.
        let (factor, by) =
            (to.x_axis.length() / from.x_axis.length(), (to * from.inverse()).transform_point3(pivot) - pivot);
        let [was, is] = [from, to].map(orientation);
        Self { pivot, factor, turn: if was == is { DQuat::IDENTITY } else { is * was.inverse() }, by }
    }

    /// Where the pivot has got to.
    pub fn centre(self) -> DVec3 {
        self.pivot + self.by
    }

    pub fn pose(self) -> Pose {
        let matrix = DMat3::from_quat(self.turn) * self.factor;
        Pose::from_mat3_translation(matrix, self.pivot - matrix * self.pivot + self.by)
    }

    /// The commands that take an object from where `before` left it to here.
    pub fn commands(self, before: Self, name: &str) -> Vec<Command> {
        let (object, pivot) = (|| name.into(), Some(before.centre()));
        let turn = (self.turn * before.turn.inverse()).normalize();
        let (axis, degrees) =
            (turn.xyz() * turn.w.signum(), 2.0 * turn.xyz().length().atan2(turn.w.abs()).to_degrees());
        let factor = Factors(DVec3::splat(self.factor / before.factor));
        let commands = [
            (self.factor != before.factor).then(|| Scale { object: object(), factor, pivot }.into()),
            (self.turn != before.turn && degrees > 0.0)
                .then(|| Turn { object: object(), axis: Direction(Direction(axis).unit()), degrees, pivot }.into()),
            (self.by != before.by).then(|| Move { object: object(), by: self.by - before.by }.into()),
        ];
        commands.into_iter().flatten().collect()
    }

    /// If an object with this pose has been turned nearly square to the axes, turns it the rest of the way.
    pub fn square_up(&mut self, pose: Pose) -> bool {
        let (start, nearest_axis) =
            (orientation(pose), |v: DVec3| v.map(|x| if x.abs() > 0.9 { x.signum() } else { 0.0 }));
        let now = self.turn * start;
        let [x, y] = [DVec3::X, DVec3::Y].map(|axis| nearest_axis(now * axis));
        if self.turn == DQuat::IDENTITY || x.cross(y) == DVec3::ZERO {
            return false;
        }
        let square = DQuat::from_mat3(&DMat3::from_cols(x, y, x.cross(y)));
        let is_near = square.angle_between(now) <= SQUARE_REACH;
        if is_near {
            let was_square = square.abs_diff_eq(start, 1e-12) || square.abs_diff_eq(-start, 1e-12);
            self.turn = if was_square { DQuat::IDENTITY } else { square * start.inverse() };
        }
        is_near
    }

    /// Along each axis on which it has moved, lines the centre up with the nearest mark within reach. Returns those.
    pub fn line_up<'a, T>(&mut self, marks: &'a [(T, DVec3)], reach: f64) -> [Option<&'a (T, DVec3)>; 3] {
        [0, 1, 2].map(|axis| {
            let miss = |mark: &&(T, DVec3)| (mark.1[axis] - self.centre()[axis]).abs();
            let nearest = marks.iter().min_by(|a, b| miss(a).total_cmp(&miss(b)));
            let mark = nearest.filter(|mark| self.by[axis] != 0.0 && miss(mark) <= reach)?;
            self.by[axis] = mark.1[axis] - self.pivot[axis];
            Some(mark)
        })
    }
}

fn orientation(pose: Pose) -> DQuat {
    let x = pose.matrix3.x_axis.normalize();
    let y = pose.matrix3.y_axis.reject_from_normalized(x).normalize();
    DQuat::from_mat3(&DMat3::from_cols(x, y, x.cross(y)))
}

#[cfg(test)]
mod tests {
    use tracestitch_model::Session;

    use super::*;

    #[test]
    fn the_commands_put_an_object_where_it_was_shown() {
        let mut session = Session::default();
        for line in ["block as b", "turn b (1 2 3) 40", "move b (5 0 -2)"] {
            session.run_line(line).unwrap();
        }
        let pose = |session: &Session| session.document().objects()[0].pose;
        let (start, mut before) = (pose(&session), Shift::none(DVec3::new(4.0, 1.0, 0.0)));
        for (factor, turn, by) in [(1.0, 1e-9, 0.0), (1.3, 2.0, 7.0), (1.3, 5.5, 7.0), (0.4, -3.0, -2.0)] {
            let turn = DQuat::from_scaled_axis(DVec3::new(0.6, 0.0, 0.8) * turn) * before.turn;
            let shift = Shift { factor, turn, by: DVec3::new(by, 1.0, -by), ..before };
            session.run_as_one(&shift.commands(before, "b")).unwrap();
            assert!(pose(&session).abs_diff_eq(shift.pose() * start, 1e-13));
            before = shift;
        }
        let home = Shift::between(pose(&session), start, DVec3::ONE);
        assert!((home.pose() * pose(&session)).abs_diff_eq(start, 1e-13));
    }

    #[test]
    fn a_turn_snaps_only_when_it_is_nearly_square() {
        let lying = Pose::from_rotation_x(0.5);
        let turned = |radians| Shift { turn: DQuat::from_rotation_x(radians), ..Shift::none(DVec3::ZERO) };
        let (mut near, mut far) = (turned(1.05), turned(0.9));
        assert!(near.square_up(lying) && !far.square_up(lying) && far == turned(0.9));
        assert!((near.pose() * lying).transform_point3(DVec3::Y).abs_diff_eq(DVec3::Z, 1e-15));
    }
}
