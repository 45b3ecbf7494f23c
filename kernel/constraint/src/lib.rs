//! Constraints on drawings, and their least-squares solver.

mod constraint;
mod language;

pub use constraint::{Constraint, Definition, Definitions};
pub use language::{Element, Expression, MAX_NESTING, Mistake, Names, Operator, Owner, Part, Reader, Word};
