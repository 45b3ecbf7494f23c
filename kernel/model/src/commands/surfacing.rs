//! Surfaces from curves.

pub(super) const DECLARATIONS: &[&crate::Declaration] = &[];
