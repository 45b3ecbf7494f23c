//! Every command, declared beside its code. A new module of commands needs its line in `MODULES`.

pub mod booleans;
pub mod create;
pub mod files;
pub mod history;
pub mod inspect;
pub mod mending;
pub mod objects;
pub mod poses;
pub mod regions;
pub mod shaping;
pub mod stitching;
pub mod tracing;
pub mod views;

mod needs;
mod workpiece;

use crate::Declaration;

#[rustfmt::skip]
pub(crate) const MODULES: &[&[&Declaration]] = &[
    booleans::DECLARATIONS,
    create::DECLARATIONS,
    files::DECLARATIONS,
    history::DECLARATIONS,
    inspect::DECLARATIONS,
    mending::DECLARATIONS,
    objects::DECLARATIONS,
    poses::DECLARATIONS,
    regions::DECLARATIONS,
    shaping::DECLARATIONS,
    stitching::DECLARATIONS,
    tracing::DECLARATIONS,
    views::DECLARATIONS,
];
