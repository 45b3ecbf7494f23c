//! Every command, declared beside its code. A new module of commands needs its line in `MODULES`, whose order
//! is that within a menu.

pub mod arrivals;
pub mod bending;
pub mod booleans;
pub mod constraining;
pub mod create;
pub mod cutting;
pub mod dimensions;
pub mod figures;
pub mod files;
pub mod following;
pub mod forms;
pub mod grading;
pub mod history;
pub mod inspect;
pub mod joining;
pub mod layers;
pub mod mending;
pub mod objects;
pub mod pieces;
pub mod planes;
pub mod poses;
pub mod queries;
pub mod recovering;
pub mod regions;
pub mod shaping;
pub mod sketching;
pub mod stitching;
pub mod surfacing;
pub mod tracing;
pub mod views;

mod needs;
mod stroke;
mod workpiece;

use crate::Declaration;

#[rustfmt::skip]
pub(crate) const MODULES: &[&[&Declaration]] = &[
    arrivals::DECLARATIONS,
    booleans::DECLARATIONS,
    constraining::DECLARATIONS,
    create::DECLARATIONS,
    files::DECLARATIONS,
    history::DECLARATIONS,
    inspect::DECLARATIONS,
    mending::DECLARATIONS,
    objects::DECLARATIONS,
    pieces::DECLARATIONS,
    grading::DECLARATIONS,
    poses::DECLARATIONS,
    queries::DECLARATIONS,
    recovering::DECLARATIONS,
    regions::DECLARATIONS,
    shaping::DECLARATIONS,
    sketching::DECLARATIONS,
    stitching::DECLARATIONS,
    surfacing::DECLARATIONS,
    tracing::DECLARATIONS,
    views::DECLARATIONS,
    figures::DECLARATIONS,
    following::DECLARATIONS,
    bending::DECLARATIONS,
    cutting::DECLARATIONS,
    joining::DECLARATIONS,
    forms::DECLARATIONS,
    planes::DECLARATIONS,
    dimensions::DECLARATIONS,
    layers::DECLARATIONS,
];
