//! The document, its commands, undo and scripts.
//!
//! Text, a form or a gesture makes a [`Command`]. A [`Session`] runs it on its [`Document`] and gets an [`Outcome`],
//! or an [`Error`] and no change. Each command is declared once, in [`commands`]; the parser, the menus and the
//! reference all read those [`Declaration`]s.

mod crossings;
mod document;
mod drafting;
mod files;
mod geometry;
mod measures;
mod mesh_files;
mod object;
mod outcome;
mod script;
mod selection;
mod session;
mod stitch_file;

pub mod commands;
pub mod constraints;
pub mod language;
pub mod live;
pub mod spoken;

pub use document::Document;
pub use drafting::{Drawer, Layer, LayerId, Layout, Reading, SketchPlane, Tag, Unit};
pub use files::{convert, info};
pub use language::{Command, Declaration};
pub use object::{Object, ObjectId, Role, ShapeStamp};
pub use outcome::{Cause, Error, Outcome, Place, PlaceKind, Result};
pub use script::Script;
pub use session::{Session, journal};
pub use tracestitch_formats::Progress;
