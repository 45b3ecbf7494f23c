//! Constraints on the nodes of drawings.

mod list;

use serde::{Deserialize, Serialize};
pub use tracestitch_constraint::{Constraint, Element, Expression, Owner, Part, Word};

pub use list::{Entry, Number};

use crate::document::State;
use crate::{Document, ObjectId, Outcome, Result};
use list::List;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Constraints {
    #[serde(skip_serializing_if = "List::is_empty")]
    list: List,
    last: Number,
}

impl Constraints {
    /// Oldest first.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &Entry> + Clone {
        self.list.iter()
    }

    pub fn get(&self, number: Number) -> Option<&Entry> {
        self.list.get(number)
    }

    /// The drawing is made to meet it when the command ends.
    pub fn add(&mut self, constraint: Constraint) -> Number {
        self.last.0 += 1;
        self.list.put(Entry { number: self.last, constraint });
        self.last
    }

    pub fn remove(&mut self, number: Number) {
        self.list.remove(number);
    }
}

impl Document {
    pub fn constraints(&self) -> &Constraints {
        &self.state.constraints
    }
}

impl From<ObjectId> for Owner {
    fn from(id: ObjectId) -> Self {
        Self(id.0)
    }
}

impl From<Owner> for ObjectId {
    fn from(owner: Owner) -> Self {
        Self(owner.0)
    }
}

/// Runs after every command on the document, which started from `before`. An error takes the command back.
pub(crate) fn update(_document: &mut Document, _before: &State, _outcome: &mut Outcome) -> Result<()> {
    Ok(())
}

/// What is wrong with a document that was read from a file.
pub(crate) fn check(_document: &Document) -> Result<(), String> {
    Ok(())
}
