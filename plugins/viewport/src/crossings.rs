//! The intersection curves between the shown guides, which catch up with them off the main thread.

use std::sync::Arc;
use std::thread::JoinHandle;

use bevy::prelude::*;
use bevy::window::RequestRedraw;
use tracestitch_mesh::{DVec3, Pose, intersect};
use tracestitch_model::{ObjectId, ShapeStamp};
use tracestitch_workbench::{Epoch, Item, Workbench};

#[derive(Resource, Default)]
pub struct Crossings {
    /// Of all pairs, in world coordinates.
    pub segments: Vec<[DVec3; 2]>,
    /// The pairs of guides that cross, each with the length of its curves.
    pub pairs: Vec<([ObjectId; 2], f64)>,
}

/// All that a guide's curves depend on.
#[derive(Clone, Copy, PartialEq)]
struct Guide {
    id: ObjectId,
    shape: (Epoch, ShapeStamp, usize),
    pose: Pose,
}

struct Pair {
    guides: [Guide; 2],
    segments: Vec<[DVec3; 2]>,
}

#[derive(Default)]
pub(crate) struct Search {
    /// The guides as the latest search saw them.
    guides: Vec<Guide>,
    known: Vec<Pair>,
    running: Option<JoinHandle<Vec<Pair>>>,
}

pub(crate) fn follow_guides(
    bench: Res<Workbench>,
    mut crossings: ResMut<Crossings>,
    mut redraw: MessageWriter<RequestRedraw>,
    mut search: Local<Search>,
) {
    let summary = bench.summary();
    let guide = |item: &Item| Guide {
        id: item.object.id,
        shape: (summary.epoch, item.object.shape, item.triangles),
        pose: item.pose(),
    };
    let mut guides: Vec<Guide> = summary.shown_guides().map(guide).collect();
    // A lone guide crosses nothing, and a surface that is held here would be copied by its next edit.
    if guides.len() == 1 {
        guides.clear();
    }
    if let Some(finished) = search.running.take_if(|thread| thread.is_finished()) {
        search.known = finished.join().unwrap_or_default();
        *crossings = gather(&search.known);
    }
    if let Some(document) = bench.document().filter(|_| search.running.is_none() && guides != search.guides) {
        let mut known = std::mem::take(&mut search.known);
        let held: Vec<_> = guides.iter().map(|guide| (*guide, Arc::clone(document.surface(guide.id)))).collect();
        search.guides = guides;
        search.running = Some(std::thread::spawn(move || {
            let pairs = held.iter().enumerate().flat_map(|(place, b)| held[..place].iter().map(move |a| (a, b)));
            let found =
                pairs.map(|((a, first), (b, second))| match known.iter().position(|old| old.guides == [*a, *b]) {
                    Some(place) => known.swap_remove(place),
                    None => Pair {
                        guides: [*a, *b],
                        segments: intersect::curves(&first.placed(a.pose), &second.placed(b.pose)),
                    },
                });
            found.collect()
        }));
    }
    if search.running.is_some() {
        redraw.write(RequestRedraw);
    }
}

fn gather(pairs: &[Pair]) -> Crossings {
    let length = |pair: &Pair| pair.segments.iter().map(|[a, b]| a.distance(*b)).sum();
    let crossing = pairs.iter().filter(|pair| !pair.segments.is_empty());
    Crossings {
        segments: pairs.iter().flat_map(|pair| &pair.segments).copied().collect(),
        pairs: crossing.map(|pair| (pair.guides.map(|guide| guide.id), length(pair))).collect(),
    }
}
