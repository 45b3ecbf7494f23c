//! What a push of the other hand does to the view. The model follows the hand, as the guides do.

use bevy::math::DVec2 as Pixel;
use tracestitch_mesh::{Bounds, DQuat, DVec3};
use tracestitch_viewport::Lens;

/// The sine of a lean that was not meant.
const LEAN: f64 = 0.07;

/// Motion in the viewer's axes, in units that the eye can check.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Push {
    /// In heights of the canvas.
    pub slide: DVec3,
    /// In radians.
    pub turn: DVec3,
    /// The natural logarithm of a factor.
    pub growth: f64,
}

impl Push {
    /// On paper, pulling enlarges, and twisting turns as rolling does.
    pub fn flattened(self) -> Self {
        let turn = DVec3::Z * (self.turn.z + self.turn.y);
        Self { slide: self.slide.with_z(0.0), turn, growth: self.growth + self.slide.z }
    }
}

pub fn in_world(lens: &Lens, vector: DVec3) -> DVec3 {
    lens.right * vector.x + lens.up * vector.y - lens.forward() * vector.z
}

pub fn push(lens: &mut Lens, pivot: DVec3, Push { slide, turn, growth }: Push, scene: Bounds) {
    let upright = lens.upright.axes()[2];
    let upright = if upright.dot(lens.up) < -1e-9 { -upright } else { upright };
    spin(lens, pivot, upright * turn.y);
    spin(lens, pivot, lens.right * turn.x);
    spin(lens, pivot, -lens.forward() * turn.z);
    lens.pan(pivot, Pixel::new(slide.x, -slide.y) * f64::from(lens.canvas.height()));
    if growth + slide.z != 0.0 {
        lens.zoom(pivot, (growth + 1.5 * slide.z).exp(), scene);
    }
}

/// No hand twists without rolling a little. If one of `axes` stands nearly upright on screen, this makes it so.
pub fn straighten(lens: &mut Lens, pivot: DVec3, axes: &[DVec3]) {
    let seen = axes.iter().filter(|axis| axis.dot(lens.forward()).abs() < 0.99);
    let leans = seen.map(|axis| (axis.dot(lens.right) / axis.dot(lens.up)).atan());
    if let Some(lean) = leans.into_iter().find(|lean| lean.abs() < LEAN) {
        spin(lens, pivot, -lens.forward() * lean);
    }
}

/// Makes the model seem to turn about a vector, by as many radians as that is long.
fn spin(lens: &mut Lens, pivot: DVec3, about: DVec3) {
    if about != DVec3::ZERO {
        let turn = DQuat::from_scaled_axis(-about);
        lens.target = pivot + turn * (lens.target - pivot);
        lens.right = (turn * lens.right).normalize();
        lens.up = (turn * lens.up).reject_from_normalized(lens.right).normalize();
    }
}

#[cfg(test)]
mod tests {
    use tracestitch_viewport::Side;

    use super::*;

    #[test]
    fn the_model_follows_the_hand_on_all_six_axes() {
        let mut front = Lens::default();
        front.look_from(Side::Front);
        let seen = |axis: usize, position: DVec3| {
            let (mut lens, mut axes) = (front, [0.0; 6]);
            axes[axis] = 0.1;
            let (slide, turn) = (DVec3::from_slice(&axes), DVec3::from_slice(&axes[3..]));
            push(&mut lens, DVec3::ZERO, Push { slide, turn, growth: 0.0 }, Bounds::EMPTY);
            lens.on_screen(position).unwrap() - front.on_screen(position).unwrap()
        };
        let nearer = DVec3::NEG_Y;
        assert!((seen(0, nearer).x - 72.0).abs() < 1e-3 && (seen(1, nearer).y + 72.0).abs() < 1e-3);
        assert!(seen(2, DVec3::X).x > 0.0 && seen(3, nearer).y > 0.0 && seen(4, nearer).x > 0.0);
        assert!(seen(5, DVec3::X).y < 0.0);
    }

    #[test]
    fn a_slight_roll_is_taken_back_and_a_clear_one_stays() {
        for (roll, stays) in [(0.04, false), (-0.04, false), (0.3, true)] {
            let mut lens = Lens::default();
            push(&mut lens, DVec3::ONE, Push { turn: DVec3::Z * roll, ..Push::default() }, Bounds::EMPTY);
            straighten(&mut lens, DVec3::ONE, &[DVec3::Z]);
            assert_eq!(lens.right.z.abs() > 1e-12, stays);
        }
    }
}
