//! The constraints of a document, in a list whose copies share all that they have in common.

use std::fmt::{self, Display};
use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};
use tracestitch_constraint::{Constraint, Element, Expression};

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
pub(super) struct List(Arc<Vec<Arc<Chunk>>>);

#[derive(Clone)]
struct Chunk {
    entries: Vec<Arc<Entry>>,
    /// All that they name, with their places, which is far quicker to search than they are. `None` is a definition.
    elements: OnceLock<Vec<(u32, Option<Element>)>>,
}

impl Chunk {
    fn new(entries: Vec<Arc<Entry>>) -> Arc<Self> {
        Arc::new(Self { entries, elements: OnceLock::new() })
    }

    fn edit(self: &mut Arc<Self>) -> &mut Vec<Arc<Entry>> {
        let chunk = Arc::make_mut(self);
        chunk.elements.take();
        &mut chunk.entries
    }

    fn elements(&self) -> &[(u32, Option<Element>)] {
        let named = |(entry, place): (&Arc<Entry>, u32)| {
            let says = &entry.constraint.says;
            let definition = says.uses(|each| matches!(each, Expression::Named(..))).then_some(None);
            says.elements().into_iter().map(Some).chain(definition).map(move |element| (place, element))
        };
        self.elements.get_or_init(|| self.iter().zip(0..).flat_map(named).collect())
    }
}

impl Deref for Chunk {
    type Target = [Arc<Entry>];

    fn deref(&self) -> &Self::Target {
        &self.entries
    }
}

impl fmt::Debug for Chunk {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        fmt::Debug::fmt(&self.entries, out)
    }
}

impl PartialEq for Chunk {
    fn eq(&self, other: &Self) -> bool {
        self.entries == other.entries
    }
}

impl Eq for Chunk {}

impl List {
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &Entry> + Clone {
        self.shared().map(Arc::as_ref)
    }

    pub fn shared(&self) -> impl DoubleEndedIterator<Item = &Arc<Entry>> + Clone {
        self.0.iter().flat_map(|chunk| chunk.iter())
    }

    /// The entries that name such an element. Whatever uses a definition is among them, since there are few such.
    pub fn mentioning(&self, is_meant: impl Fn(Element) -> bool + Copy) -> impl Iterator<Item = &Entry> {
        self.0.iter().flat_map(move |chunk| {
            let mut last = None;
            let meant = chunk.elements().iter().filter(move |(_, element)| element.is_none_or(is_meant));
            meant
                .filter(move |(place, _)| last.replace(*place) != Some(*place))
                .map(|(place, _)| &*chunk[*place as usize])
        })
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
            (Some((chunk, place)), _) => chunks[chunk].edit()[place] = entry.into(),
            (None, Some(last)) if last.len() < CHUNK => last.edit().push(entry.into()),
            (None, _) => chunks.push(Chunk::new(vec![entry.into()])),
        }
    }

    pub fn remove(&mut self, number: Number) {
        let Some((chunk, place)) = self.find(number) else { return };
        let chunks = Arc::make_mut(&mut self.0);
        chunks[chunk].edit().remove(place);
        if chunks[chunk].is_empty() {
            chunks.remove(chunk);
        }
    }

    /// The entries that `other` lacks or has in another form.
    pub fn differing_from<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = &'a Entry> {
        let is_shared = |&(place, chunk): &(usize, &Arc<Chunk>)| {
            let is_at = |place: usize| other.0.get(place).is_some_and(|theirs| Arc::ptr_eq(chunk, theirs));
            is_at(place) || other.find(chunk[0].number).is_some_and(|(place, _)| is_at(place))
        };
        let entries = self.0.iter().enumerate().filter(move |each| !is_shared(each)).flat_map(|each| each.1.iter());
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
            entries.chunks(CHUNK).map(|chunk| Chunk::new(chunk.iter().cloned().map(Arc::new).collect())).collect(),
        ))
    }
}

impl From<List> for Vec<Entry> {
    fn from(list: List) -> Self {
        list.iter().cloned().collect()
    }
}
