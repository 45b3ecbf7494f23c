//! The constraints of a document, in a list whose copies share all that they have in common.

use std::fmt::{self, Display};
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use tracestitch_constraint::Constraint;

/// Every undo step holds a copy of the list, and pays for one chunk of this many.
const CHUNK: usize = 64;

/// Names a constraint for as long as it exists.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Number(pub u32);

impl Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(out)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    pub number: Number,
    #[serde(flatten)]
    pub constraint: Constraint,
}

/// No number in a constraint is NaN. Saying so lets two `Arc`s be compared by address first.
impl Eq for Entry {}

/// In the order of their numbers.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "Vec<Entry>", into = "Vec<Entry>")]
pub(super) struct List(Arc<Vec<Arc<Vec<Arc<Entry>>>>>);

impl List {
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &Entry> + Clone {
        self.shared().map(Arc::as_ref)
    }

    pub fn shared(&self) -> impl DoubleEndedIterator<Item = &Arc<Entry>> + Clone {
        self.0.iter().flat_map(|chunk| chunk.iter())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn get(&self, number: Number) -> Option<&Entry> {
        self.get_shared(number).map(Arc::as_ref)
    }

    pub fn get_shared(&self, number: Number) -> Option<&Arc<Entry>> {
        self.find(number).map(|(chunk, place)| &self.0[chunk][place])
    }

    /// Replaces the entry of that number. A new one must have the highest number.
    pub fn put(&mut self, entry: Entry) {
        let (found, chunks) = (self.find(entry.number), Arc::make_mut(&mut self.0));
        match (found, chunks.last_mut()) {
            (Some((chunk, place)), _) => Arc::make_mut(&mut chunks[chunk])[place] = entry.into(),
            (None, Some(last)) if last.len() < CHUNK => Arc::make_mut(last).push(entry.into()),
            (None, _) => chunks.push(vec![entry.into()].into()),
        }
    }

    pub fn remove(&mut self, number: Number) {
        let Some((chunk, place)) = self.find(number) else { return };
        let chunks = Arc::make_mut(&mut self.0);
        Arc::make_mut(&mut chunks[chunk]).remove(place);
        if chunks[chunk].is_empty() {
            chunks.remove(chunk);
        }
    }

    /// The entries that `other` lacks or has in another form.
    pub fn differing_from<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = &'a Entry> {
        let is_shared = |chunk: &&Arc<Vec<Arc<Entry>>>| {
            other.find(chunk[0].number).is_some_and(|(theirs, _)| Arc::ptr_eq(chunk, &other.0[theirs]))
        };
        let entries = self.0.iter().filter(move |chunk| !is_shared(chunk)).flat_map(|chunk| chunk.iter());
        entries.map(|entry| &**entry).filter(|entry| other.get(entry.number) != Some(entry))
    }

    fn find(&self, number: Number) -> Option<(usize, usize)> {
        let chunk = self.0.partition_point(|chunk| chunk[0].number <= number).checked_sub(1)?;
        Some((chunk, self.0[chunk].binary_search_by_key(&number, |entry| entry.number).ok()?))
    }
}

impl From<Vec<Entry>> for List {
    fn from(entries: Vec<Entry>) -> Self {
        Self(Arc::new(
            entries.chunks(CHUNK).map(|chunk| Arc::new(chunk.iter().cloned().map(Arc::new).collect())).collect(),
        ))
    }
}

impl From<List> for Vec<Entry> {
    fn from(list: List) -> Self {
        list.iter().cloned().collect()
    }
}
