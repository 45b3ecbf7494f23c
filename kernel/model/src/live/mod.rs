//! Surfaces that follow the drawings they were made from.

use serde::{Deserialize, Serialize};

use crate::document::State;
use crate::{Document, Outcome, Result};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Live {}

/// Runs after every command on the document, which started from `before`. An error takes the command back.
pub(crate) fn update(_document: &mut Document, _before: &State, _outcome: &mut Outcome) -> Result<()> {
    Ok(())
}

/// What is wrong with a document that was read from a file.
pub(crate) fn check(_document: &Document) -> Result<(), String> {
    Ok(())
}
