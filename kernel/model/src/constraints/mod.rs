//! Constraints in a document: keeping them, naming what they are about, and making the drawings meet them.

mod adjust;
mod edits;
mod grading;
mod incidence;
mod list;
mod names;
mod offers;
mod pieces;
mod pulling;
mod report;
mod update;

use std::collections::BTreeSet;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use tracestitch_constraint::Definitions;
pub use tracestitch_constraint::{Constraint, Element, Expression, Owner, Part, Word};

pub use grading::{Grading, Sizes};
pub use list::{Entry, Number};
pub use names::{ElementName, ElementNames, Formula};
pub use offers::Offer;
pub use pulling::Pulling;
pub use report::{Line, Report, Standing};

pub(crate) use incidence::attach;
pub(crate) use update::update;

use crate::{Document, Error, ObjectId, Result};
use list::List;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Constraints {
    #[serde(skip_serializing_if = "List::is_empty")]
    list: List,
    last: Number,
    #[serde(with = "shared")]
    pub definitions: Arc<Definitions>,
    /// The points of pieces that are locked.
    #[serde(with = "shared")]
    pub locks: Arc<BTreeSet<Element>>,
    #[serde(with = "shared")]
    pub grading: Arc<Grading>,
}

/// Saves an `Arc` as what it holds.
mod shared {
    use std::sync::Arc;

    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub fn serialize<T: Serialize, S: Serializer>(value: &Arc<T>, serializer: S) -> Result<S::Ok, S::Error> {
        T::serialize(value, serializer)
    }

    pub fn deserialize<'de, T: Deserialize<'de>, D: Deserializer<'de>>(deserializer: D) -> Result<Arc<T>, D::Error> {
        T::deserialize(deserializer).map(Arc::new)
    }
}

impl Constraints {
    /// Oldest first.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &Entry> + Clone {
        self.list.iter()
    }

    /// Those that name such an element, or use a definition.
    pub(crate) fn mentioning(&self, is_meant: impl Fn(Element) -> bool + Copy) -> impl Iterator<Item = &Entry> {
        self.list.mentioning(is_meant)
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

    pub(crate) fn find(&self, number: Number) -> Result<&Constraint> {
        let missing = || Error::refused(format!("there is no constraint {number}; `constraints` lists them"));
        self.get(number).map(|entry| &entry.constraint).ok_or_else(missing)
    }

    pub(crate) fn replace(&mut self, number: Number, constraint: Constraint) {
        self.list.put(Entry { number, constraint });
    }

    fn elements_of(&self, entry: &Entry) -> Vec<Element> {
        entry.constraint.says.all_elements(&self.definitions)
    }
}

impl Document {
    pub fn constraints(&self) -> &Constraints {
        &self.state.constraints
    }

    /// `None` also if the object is gone.
    fn drawing_of(&self, owner: Owner) -> Option<&Arc<tracestitch_curve::Drawing>> {
        self.drawing(self.get(owner.into())?.id)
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

/// What is wrong with a document that was read from a file.
pub(crate) fn check(document: &Document) -> Result<(), String> {
    let constraints = document.constraints();
    let numbers = constraints.iter().map(|entry| entry.number.0);
    let is_sound = |entry: &Entry| entry.constraint.sigma.is_none_or(|sigma| sigma > 0.0 && sigma <= 1e50);
    let mut elements: Vec<Element> = constraints.iter().flat_map(|entry| entry.constraint.says.elements()).collect();
    elements.extend(constraints.definitions.values().flat_map(|definition| definition.means.elements()));
    elements.extend(constraints.locks.iter().chain(constraints.grading.rules.keys()));
    let paper = document.own_paper(elements.iter().copied());
    let sound = numbers.chain([constraints.last.0.saturating_add(1), u32::MAX / 2]).is_sorted_by(|a, b| a < b)
        && constraints.iter().all(is_sound)
        && constraints.grading.is_sound()
        && elements.iter().all(|&element| paper.find(element).is_some());
    if sound { Ok(()) } else { Err("its constraints are inconsistent".into()) }
}
