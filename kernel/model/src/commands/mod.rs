//! Every command, declared beside its code. A new module of commands needs its line in `MODULES`.

pub mod booleans;
pub mod constraining;
pub mod create;
pub mod figures;
pub mod files;
pub mod history;
pub mod inspect;
pub mod mending;
pub mod objects;
pub mod pieces;
pub mod poses;
pub mod queries;
pub mod regions;
pub mod shaping;
pub mod sketching;
pub mod stitching;
pub mod surfacing;
pub mod tracing;
pub mod views;

mod needs;
mod workpiece;

use crate::Declaration;

#[rustfmt::skip]
pub(crate) const MODULES: &[&[&Declaration]] = &[
    booleans::DECLARATIONS,
    constraining::DECLARATIONS,
    create::DECLARATIONS,
    figures::DECLARATIONS,
    files::DECLARATIONS,
    history::DECLARATIONS,
    inspect::DECLARATIONS,
    mending::DECLARATIONS,
    objects::DECLARATIONS,
    pieces::DECLARATIONS,
    poses::DECLARATIONS,
    queries::DECLARATIONS,
    regions::DECLARATIONS,
    shaping::DECLARATIONS,
    sketching::DECLARATIONS,
    stitching::DECLARATIONS,
    surfacing::DECLARATIONS,
    tracing::DECLARATIONS,
    views::DECLARATIONS,
];
