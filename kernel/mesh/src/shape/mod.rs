//! Shaping a surface: bumps, smoothing, subdivision, filled holes, tidy seams and shells.
//!
//! Lengths are in the mesh's own coordinates. Apart from [`check`] and [`face_outward`], everything here expects the
//! faces to agree about which side is the front; see [`crate::orient`].

mod bump;
mod cap;
mod check;
mod diffusion;
mod fill;
mod front;
pub(crate) mod normals;
mod remedy;
mod repair;
mod rise;
mod smooth;
mod subdivide;
mod thicken;
mod tidy;
mod trial;
mod untangle;

pub use bump::{Bumped, Edge, bump};
pub use check::{Faults, check, face_outward};
pub use fill::{Cap, Filled, Holes, fill};
pub use repair::{Findings, Repaired, repair};
pub use smooth::smooth;
pub use subdivide::subdivide;
pub use thicken::{Shell, thicken};
pub use tidy::{slivers, tidy};
