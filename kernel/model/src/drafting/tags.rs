//! Dimensional tags: origins from which places are measured.

use serde::{Deserialize, Serialize};
use tracestitch_curve::{Affine, Point, Vec2};

use super::{Layout, SketchPlane};

/// An origin with axes of its own. It stays in the plane in which it was set.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Tag(pub(crate) SketchPlane);

/// Where a point is, as seen from a tag.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reading {
    /// Along the tag's own axes.
    pub offset: Vec2,
    pub distance: f64,
    /// Anticlockwise from the tag's first axis, between -180 and 180.
    pub degrees: f64,
}

impl Reading {
    /// `tag` is one of [`Layout::tags_in_plane`].
    pub fn of(point: Point, tag: Affine) -> Self {
        let offset = (tag.inverse() * point).to_vec2();
        Self { offset, distance: offset.hypot(), degrees: offset.atan2().to_degrees() }
    }
}

impl Layout {
    pub(crate) const MOST_TAGS: usize = 32;

    /// For each tag in the sketch plane, what takes its axes to the plane's. The translation is its origin.
    pub fn tags_in_plane(&self) -> impl Iterator<Item = Affine> {
        self.tags.iter().filter_map(|tag| self.plane.map_from(&tag.0.0))
    }
}
