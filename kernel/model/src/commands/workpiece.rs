//! Getting an object ready to be stitched or shaped.

use tracestitch_mesh::{DMat3, DVec3, Halfedge, Pose, Surface, measure, orient};

use crate::language::name_text;
use crate::outcome::rounded;
use crate::{Document, Error, ObjectId, Outcome, PlaceKind, Result};

/// An object whose faces agree, and whose own coordinates measure the same in every direction.
pub struct Workpiece<'a> {
    pub surface: &'a mut Surface,
    pub pose: Pose,
    /// World lengths in one of its own.
    pub scale: f64,
}

impl<'a> Workpiece<'a> {
    /// Renews the object's shape stamp.
    pub fn new(document: &'a mut Document, id: ObjectId) -> Result<Self> {
        refuse_empty(document, id)?;
        let mut pose = document.object(id).pose;
        let scale = pose.matrix3.x_axis.length();
        let turn = pose.matrix3 / scale;
        if !(turn.transpose() * turn).abs_diff_eq(DMat3::IDENTITY, 1e-12) {
            let stretched = document.surface(id).posed(&Pose::from_mat3(pose.matrix3));
            pose.matrix3 = DMat3::IDENTITY;
            document.replace(id, stretched, pose);
        }
        if measure::flipped_edges(document.surface(id)).next().is_some() {
            let twisted = document.surface_mut(id).edit(orient::orient);
            refuse_one_sided(
                document,
                id,
                twisted.into_iter().map(|edge| document.placed(id).segment(edge)).collect(),
            )?;
        }
        Ok(Self { surface: document.reshape(id), pose, scale: pose.matrix3.x_axis.length() })
    }

    pub fn in_world(&self, segments: Vec<[DVec3; 2]>) -> Vec<[DVec3; 2]> {
        segments.into_iter().map(|ends| ends.map(|end| self.pose.transform_point3(end))).collect()
    }
}

pub fn refuse_empty(document: &Document, id: ObjectId) -> Result<()> {
    match document.surface(id).face_count() {
        0 => Err(Error::refused(format!("`{}` has no triangles; choose another object", name(document, id)))),
        _ => Ok(()),
    }
}

/// Refuses an empty object, or one with an edge that has more than two faces and `matters`.
pub fn refuse_branching(document: &Document, id: ObjectId, matters: impl Fn(Halfedge) -> bool) -> Result<()> {
    refuse_empty(document, id)?;
    let edges: Vec<Halfedge> = measure::branching_edges(document.surface(id)).filter(|&edge| matters(edge)).collect();
    if edges.is_empty() {
        return Ok(());
    }
    let text =
        format!("`{}` has non-manifold edges, with more than two faces; erase the spare faces", name(document, id));
    Err(Error::refused(text)
        .at(PlaceKind::NonManifold, edges.into_iter().map(|edge| document.placed(id).segment(edge))))
}

/// `places` are where the faces could not be made to agree.
pub fn refuse_one_sided(document: &Document, id: ObjectId, places: Vec<[DVec3; 2]>) -> Result<()> {
    if places.is_empty() {
        return Ok(());
    }
    let text = format!("`{}` has only one side, like a Möbius strip; cut it open at the twist", name(document, id));
    Err(Error::refused(text).at(PlaceKind::NonManifold, places))
}

/// Refuses a length that the object's coordinates cannot tell from zero, or that dwarfs the object.
pub fn check_length(document: &Document, id: ObjectId, what: &str, length: f64) -> Result<()> {
    let placed = document.placed(id);
    let (least, most) = (4.0 * placed.tolerance.weld, 1000.0 * placed.bounds.diagonal());
    if (least..=most).contains(&length) {
        return Ok(());
    }
    let (name, least, most) = (name(document, id), rounded(least), rounded(most));
    Err(Error::refused(format!("for `{name}` the {what} must be between {least} and {most}")))
}

/// Adds the field `self_crossings`, and the warning with the places if there are any.
pub fn crossing_warning(outcome: Outcome, crossings: Vec<[DVec3; 2]>, warning: &str) -> Outcome {
    let outcome = outcome.with("self_crossings", crossings.len());
    if crossings.is_empty() { outcome } else { outcome.warn(warning).at(PlaceKind::SelfCrossing, crossings) }
}

fn name(document: &Document, id: ObjectId) -> String {
    name_text(&document.object(id).name)
}
