//! Every command, declared beside its code. A new module of commands needs its line in `MODULES`.

pub mod create;
pub mod files;
pub mod history;
pub mod inspect;
pub mod objects;
pub mod poses;
pub mod views;

mod needs;

use crate::Declaration;

#[rustfmt::skip]
pub(crate) const MODULES: &[&[&Declaration]] = &[
    create::DECLARATIONS,
    files::DECLARATIONS,
    history::DECLARATIONS,
    inspect::DECLARATIONS,
    objects::DECLARATIONS,
    poses::DECLARATIONS,
    views::DECLARATIONS,
];
