//! The plane in which curves are drawn.

use serde::{Deserialize, Serialize};
use tracestitch_curve::{Affine, Point};
use tracestitch_mesh::{DMat3, DVec3, Mesh, Pose};

/// The XY plane of a pose that only turns and moves.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct SketchPlane(#[serde(with = "crate::object::pose_columns")] pub Pose);

/// How far directions may be from square, or from parallel, through rounding alone.
const SQUARE: f64 = 1e-9;

impl SketchPlane {
    pub const TOP: Self = Self(Pose::IDENTITY);
    pub const FRONT: Self = Self(Pose::from_cols(DVec3::X, DVec3::Z, DVec3::NEG_Y, DVec3::ZERO));
    pub const RIGHT: Self = Self(Pose::from_cols(DVec3::Y, DVec3::Z, DVec3::X, DVec3::ZERO));

    /// `right` and `up` are square and of unit length.
    pub fn new(origin: DVec3, right: DVec3, up: DVec3) -> Self {
        Self(Pose::from_cols(right, up, right.cross(up), origin))
    }

    /// It points at whoever sees x to the right and y upwards.
    pub fn normal(&self) -> DVec3 {
        self.0.matrix3.z_axis
    }

    pub fn to_world(&self, point: Point) -> DVec3 {
        self.0.transform_point3(DVec3::new(point.x, point.y, 0.0))
    }

    /// The nearest point of the plane.
    pub fn project(&self, world: DVec3) -> Point {
        let own = self.0.matrix3.transpose() * (world - self.0.translation);
        Point::new(own.x, own.y)
    }

    /// What takes the coordinates of a drawing at `pose` to this plane's, if the drawing lies in it.
    pub fn map_from(&self, pose: &Pose) -> Option<Affine> {
        if *pose == self.0 {
            return Some(Affine::IDENTITY);
        }
        let back = self.0.matrix3.transpose();
        let [x, y, origin] = [pose.x_axis, pose.y_axis, pose.translation - self.0.translation].map(|v| back * v);
        let reach = pose.translation.length() + self.0.translation.length();
        let level = x.z.abs() <= SQUARE * x.length() && y.z.abs() <= SQUARE * y.length();
        (level && origin.z.abs() <= SQUARE * reach).then(|| Affine::new([x.x, x.y, y.x, y.y, origin.x, origin.y]))
    }

    /// The pose of a drawing whose coordinates `map` takes to this plane's.
    pub fn pose_for(&self, map: Affine) -> Pose {
        let [a, b, c, d, e, f] = map.as_coeffs();
        let normal = DVec3::Z * map.determinant().signum();
        self.0 * Pose::from_cols(DVec3::new(a, b, 0.0), DVec3::new(c, d, 0.0), normal, DVec3::new(e, f, 0.0))
    }

    pub(crate) fn is_sound(&self) -> bool {
        let Pose { matrix3: turn, translation } = self.0;
        (turn.transpose() * turn).abs_diff_eq(DMat3::IDENTITY, SQUARE)
            && turn.determinant() > 0.0
            && translation.abs().max_element() <= Mesh::FARTHEST
    }
}
