//! What a drag on a handle comes to, in numbers that a person can read.

use std::fmt::{self, Display};

use tracestitch_mesh::{DVec2, DVec3, Pose};
use tracestitch_model::Command;
use tracestitch_model::commands::poses::{Move, Scale, Turn};
use tracestitch_model::language::{Direction, Factors, number_text};
use tracestitch_viewport::PenSample;
use tracestitch_workbench::Tool;

use super::Drag;
use super::gizmo::{Handle, SIZE};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Change {
    Move(DVec3),
    Turn { axis: DVec3, degrees: f64, pivot: DVec3 },
    Scale { factors: DVec3, pivot: DVec3 },
}

impl Change {
    /// `None` where the pen says nothing of the handle, as when it is past the vanishing point of an axis.
    pub(super) fn of(drag: &Drag, pen: &PenSample) -> Option<Self> {
        let (lens, pivot, in_steps) = (&drag.start.lens, drag.gizmo.centre, pen.held.control);
        let (view, from, to) = (Some(lens.view()).filter(|_| pen.lens == *lens)?, drag.start.point, pen.point);
        let (centre, pixel) = (view.project(pivot)?, lens.pixel_at(pivot));
        let step = 10f64.powf((pixel * if in_steps { 80.0 } else { 1.0 }).log10().floor());
        // How far along the axis the pen's ray passes it.
        let along = |axis: DVec3, point: DVec2| {
            let ray = view.ray(point, 0.0);
            let square = axis.reject_from_normalized(ray.direction);
            (square.length() > 0.02).then(|| (ray.origin - pivot).dot(square) / square.length_squared())
        };
        let factor = |factor: f64| {
            if in_steps { nearest_multiple(factor, 0.1).max(0.1) } else { nearest_multiple(factor, 0.001).max(0.01) }
        };
        Some(match (drag.gizmo.tool, drag.handle) {
            (Tool::Turn, handle) => {
                let axis = if let Handle::Axis(axis) = handle { DVec3::AXES[axis] } else { -lens.forward() };
                let facing = -axis.dot(lens.forward());
                let radians = if facing.abs() > 0.35 {
                    let in_plane = |point| {
                        let offset = lens.level_with(point, pivot) - pivot;
                        offset + lens.forward() * (offset.dot(axis) / facing)
                    };
                    in_plane(from).cross(in_plane(to)).dot(axis).atan2(in_plane(from).dot(in_plane(to)))
                } else {
                    // Seen from its edge, a ring rolls like a wheel.
                    let rolling = lens.forward().cross(axis).normalize();
                    (lens.level_with(to, pivot) - lens.level_with(from, pivot)).dot(rolling) / (SIZE * pixel)
                };
                Self::Turn {
                    axis,
                    degrees: nearest_multiple(radians.to_degrees(), if in_steps { 15.0 } else { 0.1 }),
                    pivot,
                }
            }
            (Tool::Scale, Handle::Free) => {
                let outwards = (to - centre).element_sum() - (from - centre).element_sum();
                Self::Scale { factors: DVec3::splat(factor((outwards / (2.0 * SIZE * lens.pixel())).exp2())), pivot }
            }
            (Tool::Scale, Handle::Axis(axis)) => {
                let mut factors = DVec3::ONE;
                factors[axis] = factor(along(DVec3::AXES[axis], to)? / along(DVec3::AXES[axis], from)?.max(pixel));
                Self::Scale { factors, pivot }
            }
            (_, Handle::Free) => Self::Move(
                (lens.level_with(to, pivot) - lens.level_with(from, pivot)).map(|x| nearest_multiple(x, step)),
            ),
            (_, Handle::Axis(axis)) => {
                let axis = DVec3::AXES[axis];
                Self::Move(axis * nearest_multiple(along(axis, to)? - along(axis, from)?, step) + 0.0)
            }
        })
    }

    pub fn pose(self) -> Pose {
        let (pose, pivot) = match self {
            Self::Move(by) => return Pose::from_translation(by),
            Self::Turn { axis, degrees, pivot } => (Pose::from_axis_angle(axis, degrees.to_radians()), pivot),
            Self::Scale { factors, pivot } => (Pose::from_scale(factors), pivot),
        };
        Pose::from_translation(pivot) * pose * Pose::from_translation(-pivot)
    }

    pub fn command(self, name: &str) -> Command {
        let object = name.into();
        match self {
            Self::Move(by) => Move { object, by }.into(),
            Self::Turn { axis, degrees, pivot } => {
                Turn { object, axis: Direction(axis), degrees, pivot: Some(pivot) }.into()
            }
            Self::Scale { factors, pivot } => Scale { object, factor: Factors(factors), pivot: Some(pivot) }.into(),
        }
    }
}

impl Display for Change {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Move(by) => {
                write!(out, "X {}   Y {}   Z {}", number_text(by.x), number_text(by.y), number_text(by.z))
            }
            Self::Turn { degrees, .. } => write!(out, "{degrees}°"),
            Self::Scale { factors, .. } => {
                write!(out, "× {}", factors.to_array().into_iter().find(|&x| x != 1.0).unwrap_or(1.0))
            }
        }
    }
}

/// The nearest multiple of `step`, without the tail of digits that the multiplication leaves.
pub fn nearest_multiple(number: f64, step: f64) -> f64 {
    format!("{:.14e}", (number / step).round() * step).parse().unwrap_or(number) + 0.0
}
