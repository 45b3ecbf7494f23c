//! The command language: how commands are declared, parsed and printed.

mod argument;
mod command;
mod custom;
mod declaration;
mod group;
mod parse;
mod text;

pub use argument::{
    Direction, DocumentIn, DocumentOut, DrawingOut, Factors, GeometryIn, GeometryOut, Kind, Name, NewName, ScriptOut,
};
pub use command::Command;
pub use custom::Syntax;
pub use declaration::{Declaration, Parameter};
pub use group::Group;
pub use text::{name_text, number_text, path_text};

pub(crate) use argument::{Argument, Value, choice};
pub(crate) use custom::{Custom, custom};
pub(crate) use declaration::{commands, takes_document};
pub(crate) use text::{Token, Words, suggestion, tuple_text};
