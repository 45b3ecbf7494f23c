//! What a document knows about an object besides its geometry.

use serde::{Deserialize, Serialize};
use tracestitch_mesh::{Bounds, Mesh, Pose};

use crate::{Error, LayerId, Result};

/// Stays with an object through renaming, editing, undo and saving.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct ObjectId(pub(crate) u64);

/// Changes when an object's geometry is replaced or reshaped, but not when it is cut, selected or partly erased.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct ShapeStamp(pub(crate) u64);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    /// Part of what is being made.
    #[default]
    Model,
    /// Something to trace on.
    Guide,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Object {
    pub id: ObjectId,
    pub name: String,
    #[serde(default)]
    pub role: Role,
    #[serde(default)]
    pub hidden: bool,
    /// World from local coordinates. It may stretch and shear, but never reflects. A drawing's only turns
    /// and moves.
    #[serde(with = "pose_columns")]
    pub pose: Pose,
    pub shape: ShapeStamp,
    /// Every drawing is on a layer, and no surface is.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub layer: Option<LayerId>,
}

impl Object {
    pub fn is_drawing(&self) -> bool {
        self.layer.is_some()
    }

    /// Whether it is a guide surface, and shown.
    pub fn is_shown_guide(&self) -> bool {
        self.role == Role::Guide && !self.hidden && !self.is_drawing()
    }
}

pub(crate) const LONGEST_NAME: usize = 200;

pub(crate) fn check_name(name: &str) -> Result<()> {
    if name.trim().is_empty() || name.chars().count() > LONGEST_NAME || name.contains(char::is_control) {
        return Err(Error::refused(format!("a name needs 1 to {LONGEST_NAME} printable characters")));
    }
    Ok(())
}

/// Refuses a pose under which arithmetic on geometry within `local` would break down.
pub(crate) fn check_pose(pose: &Pose, local: Bounds) -> Result<()> {
    let largest = |pose: &Pose| pose.matrix3.to_cols_array().into_iter().fold(0.0, |most, x| x.abs().max(most));
    let farthest = reach(local.posed(pose)).max(largest(pose)).max(pose.translation.abs().max_element());
    if !pose.is_finite() || farthest > Mesh::FARTHEST {
        return Err(Error::refused("that would take the object beyond 1e50; use a smaller number"));
    }
    let invertible = pose.matrix3.determinant() >= f64::MIN_POSITIVE && {
        let shrinkage = largest(&pose.inverse());
        shrinkage <= Mesh::FARTHEST && shrinkage * largest(pose) <= 1e12
    };
    if invertible { Ok(()) } else { Err(Error::refused("the object would collapse; use factors nearer to 1")) }
}

/// Refuses a pose that rounds geometry within `local` to a point, unless it is one already.
pub(crate) fn check_size(pose: &Pose, local: Bounds) -> Result<()> {
    let size = local.posed(&Pose::from_mat3(pose.matrix3)).diagonal();
    if local.diagonal() > 0.0 && size <= (1e-13 * reach(local.posed(pose))).max(Mesh::FARTHEST.recip()) {
        return Err(Error::refused("the object would collapse, being too small for its distance from the origin"));
    }
    Ok(())
}

fn reach(bounds: Bounds) -> f64 {
    if bounds.is_empty() { 0.0 } else { bounds.min.abs().max(bounds.max.abs()).max_element() }
}

/// Stores a pose as twelve numbers: the images of X, Y and Z, then the translation.
pub(crate) mod pose_columns {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};
    use tracestitch_mesh::Pose;

    pub fn serialize<S: Serializer>(pose: &Pose, serializer: S) -> Result<S::Ok, S::Error> {
        pose.to_cols_array().serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Pose, D::Error> {
        Deserialize::deserialize(deserializer).map(|columns| Pose::from_cols_array(&columns))
    }
}
