//! Tidying freehand strokes.

pub(super) const DECLARATIONS: &[&crate::Declaration] = &[];

/// The candidates for the last stroke.
#[derive(Debug, PartialEq)]
pub struct Offer {}
