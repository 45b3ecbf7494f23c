//! Joining surfaces into one.

pub(crate) mod segments;
mod weld;

pub use weld::{NotManifold, weld};
