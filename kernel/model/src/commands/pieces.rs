//! Stretching and cutting whole pieces.

pub(super) const DECLARATIONS: &[&crate::Declaration] = &[];
