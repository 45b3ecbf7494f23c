//! Tracing, regions and booleans, driven by commands as a user's script would.

#[path = "../common/mod.rs"]
mod common;

mod across;
mod booleans;
mod brush;
mod lines;
mod loops;
mod random;
mod random_solids;
mod random_strokes;
mod regions;
mod snapping;
mod work;
