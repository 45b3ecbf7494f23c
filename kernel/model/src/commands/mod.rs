//! Every command, declared beside its code. A new module of commands needs its line in `MODULES`.

pub mod booleans;
pub mod create;
pub mod files;
pub mod history;
pub mod inspect;
pub mod objects;
pub mod poses;
pub mod regions;
pub mod tracing;
pub mod views;

mod needs;

use crate::Declaration;

#[rustfmt::skip]
pub(crate) const MODULES: &[&[&Declaration]] = &[
    booleans::DECLARATIONS,
    create::DECLARATIONS,
    files::DECLARATIONS,
    history::DECLARATIONS,
    inspect::DECLARATIONS,
    objects::DECLARATIONS,
    poses::DECLARATIONS,
    regions::DECLARATIONS,
    tracing::DECLARATIONS,
    views::DECLARATIONS,
];
