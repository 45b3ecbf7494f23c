//! Constraints on drawings, and their least-squares solver.
