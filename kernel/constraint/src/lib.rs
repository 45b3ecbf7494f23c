//! Constraints on drawings, and their least-squares solver.
//!
//! A [`Constraint`] is an [`Expression`] about [`Element`]s of drawings. Those drawings are laid on a [`Paper`], which
//! writes the constraints as equations in the curves' own numbers (`figure`), solves them (`solver`), and redraws the
//! curves. The method follows Kuhn and Frank, "Human Interaction with GIS/LIS: Editing Geometric Models" (1990).

mod constraint;
mod diagnosis;
mod drag;
mod figure;
mod language;
mod paper;
mod problem;
mod solver;

pub mod piece;

pub use constraint::{Constraint, Definition, Definitions};
pub use diagnosis::{Diagnosis, Mobility, Reading};
pub use drag::Drag;
pub use language::{Element, Expression, Mistake, Names, Operator, Owner, Part, Reader, Word};
pub use paper::{CurveId, Paper};
pub use problem::{CONFLICT, Fault};
