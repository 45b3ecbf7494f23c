//! Stating constraints.

pub(super) const DECLARATIONS: &[&crate::Declaration] = &[];
