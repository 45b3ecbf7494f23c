//! What is known of each face of a guide while a loop is explored. Time and memory follow the loop, not the mesh.

use rayon::prelude::*;

use super::sieve::{Facing, Sieve};
use crate::FaceId;
use crate::tiles::{self, Core, TILE};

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

/// The faces of a tile are sieved together.
struct Page {
    labels: [Label; TILE],
    /// Whether the sieve gave them all one label.
    is_even: bool,
}

pub(super) struct Labels {
    /// For each tile, its place in `pages`. The first page stands for all that were not looked at.
    places: Vec<u32>,
    pages: Vec<Page>,
}

impl Labels {
    /// Sieves the surroundings of the seeds at once, on all threads.
    pub fn around(seeds: &[FaceId], sieve: &Sieve) -> Self {
        let (mut places, mut tiles) = (vec![0; sieve.mesh().face_slots().div_ceil(TILE)], Vec::new());
        for tile in seeds.iter().map(|face| face.index() / TILE) {
            if places[tile] == 0 {
                tiles.push(tile);
                places[tile] = tiles.len() as u32;
            }
        }
        let mut pages = Vec::with_capacity(2 * tiles.len() + 1);
        pages.push(Page::UNKNOWN);
        pages.par_extend(tiles.into_par_iter().with_min_len(8).map(|tile| Page::sieved(tile, sieve)));
        Self { places, pages }
    }

    pub fn get(&self, face: FaceId) -> Label {
        self.page(face).labels[face.index() % TILE]
    }

    /// Labels a face that was looked at, with its tile's core if that faces alike, and adds them to `faces`.
    #[inline]
    pub fn claim<'a>(
        &mut self,
        face: FaceId,
        label: Label,
        sieve: &Sieve<'a>,
        faces: &mut Vec<FaceId>,
    ) -> Option<&'a Core> {
        let tile = face.index() / TILE;
        let page = &mut self.pages[self.places[tile] as usize];
        let core = page.is_even.then(|| sieve.core(tile)).flatten().filter(|core| core.holds(face));
        let known = faces.len();
        match core {
            Some(core) => faces.extend(tiles::ids(tile).map(FaceId).filter(|&face| core.holds(face))),
            None => faces.push(face),
        }
        faces[known..].iter().for_each(|face| page.labels[face.index() % TILE] = label);
        core
    }

    /// The faces whose label `counts`, in rising order.
    pub fn faces(&self, counts: impl Fn(Label) -> bool) -> Vec<FaceId> {
        let mut faces = Vec::with_capacity(TILE * self.pages.len());
        for (tile, &place) in self.places.iter().enumerate().filter(|(_, place)| **place != 0) {
            let (page, ids) = (&self.pages[place as usize], tiles::ids(tile).map(FaceId));
            if page.labels != [page.labels[0]; TILE] {
                faces.extend(ids.zip(page.labels).filter(|&(_, label)| counts(label)).map(|(face, _)| face));
            } else if counts(page.labels[0]) {
                faces.extend(ids);
            }
        }
        faces
    }

    #[inline]
    pub fn look_at(&mut self, face: FaceId, sieve: &Sieve) -> Label {
        *self.entry(face, |tile| Page::sieved(tile, sieve))
    }

    /// Also for a face that was added since the labels were made.
    pub fn set(&mut self, face: FaceId, label: Label) {
        self.places.resize(self.places.len().max(face.index() / TILE + 1), 0);
        *self.entry(face, |_| Page::UNKNOWN) = label;
    }

    #[inline]
    fn page(&self, face: FaceId) -> &Page {
        &self.pages[self.places.get(face.index() / TILE).map_or(0, |&place| place as usize)]
    }

    #[inline]
    fn entry(&mut self, face: FaceId, page: impl FnOnce(usize) -> Page) -> &mut Label {
        let place = &mut self.places[face.index() / TILE];
        if *place == 0 {
            *place = self.pages.len() as u32;
            self.pages.push(page(face.index() / TILE));
        }
        &mut self.pages[*place as usize].labels[face.index() % TILE]
    }
}

impl Page {
    const UNKNOWN: Self = Self { labels: [Label::UNKNOWN; TILE], is_even: false };

    #[inline(never)]
    fn sieved(tile: usize, sieve: &Sieve) -> Self {
        let mut page = Self::UNKNOWN;
        for (label, face) in page.labels.iter_mut().zip(tiles::ids(tile).start..sieve.mesh().face_slots() as u32) {
            *label = sieve.facing(FaceId(face)).map_or(Label::OUTSIDE, Label::free);
        }
        page.is_even = page.labels == [page.labels[0]; TILE];
        page
    }
}
