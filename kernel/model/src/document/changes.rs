//! The record of what a command does to a document, and its undoing and redoing.

use std::collections::BTreeMap;
use std::mem::{swap, take};
use std::sync::Arc;

use tracestitch_curve::{Drawing, Redrawing};
use tracestitch_mesh::{Delta, Surface};

use super::State;
use crate::geometry::Geometry;
use crate::{Document, ObjectId};

/// What one command changed. It holds the side of the change that the document does not.
pub(crate) struct Changes {
    /// Whether the two sides differ at all.
    pub any: bool,
    /// Without the objects that both sides start and end with, so that a step is small also among many objects.
    state: State,
    same_at_start: usize,
    same_at_end: usize,
    geometry: Vec<Change>,
}

pub(super) enum Change {
    Edited(ObjectId, Box<Delta>),
    Redrawn(ObjectId, Redrawing),
    Swapped(ObjectId, Option<Geometry>),
}

impl Document {
    /// A drawing as it was when the running command started. `None` if it is new.
    pub(crate) fn former_drawing(&self, id: ObjectId) -> Option<&Arc<Drawing>> {
        let swapped = self.changes.iter().find_map(|change| match change {
            Change::Swapped(swapped, former) if *swapped == id => Some(former.as_ref()),
            _ => None,
        });
        swapped.unwrap_or_else(|| self.geometry.get(&id))?.drawing()
    }

    /// Ends a command that started from `before`.
    pub(crate) fn take_changes(&mut self, mut before: State) -> Changes {
        take(&mut self.borrowed).into_iter().for_each(|id| self.collect_edits(id));
        let mut geometry = take(&mut self.changes);
        self.slim(&mut geometry);
        let any = !geometry.is_empty() || before != self.state;
        let (old, new) = (&before.objects, &self.state.objects);
        let same_at_start = old.iter().zip(new).take_while(|(a, b)| a == b).count();
        let (old, new) = (&old[same_at_start..], &new[same_at_start..]);
        let same_at_end = old.iter().rev().zip(new.iter().rev()).take_while(|(a, b)| a == b).count();
        before.objects = old[..old.len() - same_at_end].to_vec();
        Changes { any, state: before, same_at_start, same_at_end, geometry }
    }

    /// Of a drawing that was replaced, keeps only the curves that differ.
    fn slim(&self, changes: &mut [Change]) {
        let mut later = BTreeMap::new();
        for change in changes.iter_mut().rev() {
            let Change::Swapped(id, former) = change else { continue };
            let next = later.insert(*id, former.clone()).unwrap_or_else(|| self.geometry.get(id).cloned());
            if let (Some(Geometry::Drawing(former)), Some(Geometry::Drawing(next))) = (former, next)
                && let Some(way) = next.way_to(former)
            {
                *change = Change::Redrawn(*id, way);
            }
        }
    }

    pub(crate) fn undo(&mut self, changes: &mut Changes) {
        changes.geometry.iter_mut().rev().for_each(|change| self.apply(change, Surface::undo));
        self.swap_state(changes);
    }

    pub(crate) fn redo(&mut self, changes: &mut Changes) {
        changes.geometry.iter_mut().for_each(|change| self.apply(change, Surface::redo));
        self.swap_state(changes);
    }

    fn swap_state(&mut self, changes: &mut Changes) {
        let mut objects = take(&mut self.state.objects);
        let differing = changes.same_at_start..objects.len() - changes.same_at_end;
        self.state.objects = objects.splice(differing, take(&mut changes.state.objects)).collect();
        swap(&mut self.state, &mut changes.state);
        self.state.objects = objects;
    }

    fn apply(&mut self, change: &mut Change, replay: fn(&mut Surface, &mut Delta)) {
        match change {
            Change::Edited(id, delta) => {
                replay(self.geometry.get_mut(id).expect("changes are replayed in order").surface_mut(), delta);
            }
            Change::Redrawn(id, way) => match self.geometry.get_mut(id) {
                Some(Geometry::Drawing(drawing)) => *way = Arc::make_mut(drawing).redraw(take(way)),
                _ => unreachable!("changes are replayed in order"),
            },
            Change::Swapped(id, geometry) => *geometry = self.exchange(*id, geometry.take()),
        }
    }

    /// `None` removes the geometry. Either way the former one is kept for undo.
    pub(super) fn swap_geometry(&mut self, id: ObjectId, geometry: Option<Geometry>) {
        if self.borrowed.remove(&id) {
            self.collect_edits(id);
        }
        let former = self.exchange(id, geometry);
        self.changes.push(Change::Swapped(id, former));
    }

    fn exchange(&mut self, id: ObjectId, geometry: Option<Geometry>) -> Option<Geometry> {
        match geometry {
            Some(geometry) => self.geometry.insert(id, geometry),
            None => self.geometry.remove(&id),
        }
    }

    fn collect_edits(&mut self, id: ObjectId) {
        let edits = self.geometry.get_mut(&id).map(|geometry| geometry.surface_mut().take_edits());
        self.changes.extend(edits.into_iter().flatten().map(|delta| Change::Edited(id, Box::new(delta))));
    }
}
