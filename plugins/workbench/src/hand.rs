//! The guide curve that the other hand holds.

use bevy::prelude::*;
use tracestitch_mesh::DVec2;
use tracestitch_model::ObjectId;

/// The guide that [`GuideMotion`] moves, if there is one.
#[derive(Resource, Default, PartialEq)]
pub struct InHand(pub Option<ObjectId>);

/// Moves the guide in hand, which snaps as it goes. Motion up to a pause is one undo step.
#[derive(Message, Clone, Copy, Debug, Default, PartialEq)]
pub struct GuideMotion {
    /// In logical pixels, to the right and up.
    pub slide: DVec2,
    /// In radians, counter-clockwise as seen.
    pub turn: f64,
    /// The natural logarithm of the factor by which it grows.
    pub growth: f64,
}

/// Turns the guide in hand over.
#[derive(Message, Clone, Copy)]
pub struct GuideFlip;
