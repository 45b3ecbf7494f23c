//! What is known of each face of a guide while a loop is explored. Time and memory follow the loop, not the mesh.

use rayon::prelude::*;

use super::sieve::{Facing, Sieve};
use crate::{FaceId, Halfedge, Mesh};

/// Faces with neighbouring ids mostly lie together, and are sieved together.
const PAGE: usize = 128;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Label(u32);

impl Label {
    const UNKNOWN: Self = Self(0);
    pub const OUTSIDE: Self = Self(4);

    /// Behind the loop, and in no sheet yet.
    #[inline]
    pub fn free(facing: Facing) -> Self {
        Self(facing as u32)
    }

    pub fn of_sheet(index: usize) -> Self {
        Self(Self::OUTSIDE.0 + 1 + index as u32)
    }

    pub fn sheet(self) -> Option<usize> {
        Some(self.0.checked_sub(Self::OUTSIDE.0 + 1)? as usize)
    }

    /// `None` unless the face is free.
    pub fn facing(self) -> Option<Facing> {
        [Facing::Towards, Facing::Away, Facing::EdgeOn].into_iter().find(|&facing| Self::free(facing) == self)
    }
}

struct Page {
    labels: [Label; PAGE],
    /// Whether every edge of these faces is ordinary, so that none needs a closer look.
    plain: bool,
}

pub(super) struct Labels {
    /// For each run of faces, its place in `pages`. The first page stands for all that were not looked at.
    places: Vec<u32>,
    pages: Vec<Page>,
}

impl Labels {
    /// Sieves the surroundings of the seeds at once, on all threads.
    pub fn around(seeds: &[FaceId], sieve: &Sieve) -> Self {
        let (mut places, mut runs) = (vec![0; sieve.mesh().face_slots().div_ceil(PAGE)], Vec::new());
        for run in seeds.iter().map(|face| face.index() / PAGE) {
            if places[run] == 0 {
                runs.push(run);
                places[run] = runs.len() as u32;
            }
        }
        let mut pages = Vec::with_capacity(2 * runs.len() + 1);
        pages.push(Page::UNKNOWN);
        pages.par_extend(runs.into_par_iter().with_min_len(8).map(|run| Page::sieved(run, sieve)));
        Self { places, pages }
    }

    pub fn get(&self, face: FaceId) -> Label {
        self.page(face).labels[face.index() % PAGE]
    }

    /// If true, each edge of the face leads to one other face, which is oriented alike, and is on no intersection curve.
    #[inline]
    pub fn is_plain(&self, face: FaceId) -> bool {
        self.page(face).plain
    }

    /// The faces whose label `counts`, in rising order.
    pub fn faces(&self, counts: impl Fn(Label) -> bool) -> Vec<FaceId> {
        let mut faces = Vec::with_capacity(PAGE * self.pages.len());
        for (run, &place) in self.places.iter().enumerate().filter(|(_, place)| **place != 0) {
            let labelled = ((run * PAGE) as u32..).zip(self.pages[place as usize].labels);
            labelled.filter(|&(_, label)| counts(label)).for_each(|(face, _)| faces.push(FaceId(face)));
        }
        faces
    }

    #[inline]
    pub fn look_at(&mut self, face: FaceId, sieve: &Sieve) -> &mut Label {
        self.entry(face, |run| Page::sieved(run, sieve))
    }

    /// Also for a face that was added since the labels were made.
    pub fn set(&mut self, face: FaceId, label: Label) {
        self.places.resize(self.places.len().max(face.index() / PAGE + 1), 0);
        *self.entry(face, |_| Page::UNKNOWN) = label;
    }

    #[inline]
    fn page(&self, face: FaceId) -> &Page {
        &self.pages[self.places.get(face.index() / PAGE).map_or(0, |&place| place as usize)]
    }

    #[inline]
    fn entry(&mut self, face: FaceId, page: impl FnOnce(usize) -> Page) -> &mut Label {
        let place = &mut self.places[face.index() / PAGE];
        if *place == 0 {
            *place = self.pages.len() as u32;
            self.pages.push(page(face.index() / PAGE));
        }
        &mut self.pages[*place as usize].labels[face.index() % PAGE]
    }
}

impl Page {
    const UNKNOWN: Self = Self { labels: [Label::UNKNOWN; PAGE], plain: false };

    #[inline(never)]
    fn sieved(run: usize, sieve: &Sieve) -> Self {
        let (mesh, mut page) = (sieve.mesh(), Self::UNKNOWN);
        let faces = (run * PAGE) as u32..mesh.face_slots().min((run + 1) * PAGE) as u32;
        for (label, face) in page.labels.iter_mut().zip(faces.clone()) {
            *label = sieve.facing(FaceId(face)).map_or(Label::OUTSIDE, Label::free);
        }
        page.plain = (3 * faces.start..3 * faces.end).all(|halfedge| is_ordinary(mesh, Halfedge(halfedge)));
        page
    }
}

#[inline]
fn is_ordinary(mesh: &Mesh, halfedge: Halfedge) -> bool {
    mesh.twin(halfedge).is_some_and(|twin| mesh.start(twin) != mesh.start(halfedge))
        && mesh.seam(halfedge).crossing().is_none()
}
