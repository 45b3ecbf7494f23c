//! The vertices and faces that a reader has found. A face may have any number of corners.

use std::ops::Range;

use rayon::prelude::*;

use crate::ears::{clip_ears, flatten, is_sound_fan};
use crate::scanner::Scanner;
use crate::{Colour, Fault, MOST_FACES, Part, Progress, Triangles, colours};

/// What a reader collects. A polygon is held as a fan until every position is known.
#[derive(Default)]
pub(crate) struct Polygons {
    pub positions: Vec<[f64; 3]>,
    pub triangles: Vec<[u32; 3]>,
    fans: Vec<Range<usize>>,
    /// As the file spells them, and only as far as the last one.
    vertex_colours: Vec<Colour>,
    face_colours: Vec<Colour>,
}

impl Polygons {
    /// Points and lines, which have fewer than three corners, are left out.
    #[inline]
    pub fn add_face(&mut self, corners: &[u32]) {
        let start = self.triangles.len();
        for pair in corners.windows(2).skip(1) {
            self.triangles.push([corners[0], pair[0], pair[1]]);
        }
        if corners.len() > 3 {
            self.fans.push(start..self.triangles.len());
        }
    }

    #[inline]
    pub fn add_coloured_face(&mut self, corners: &[u32], colour: Colour) {
        let start = self.triangles.len();
        self.add_face(corners);
        colours::set(&mut self.face_colours, start..self.triangles.len(), colour);
    }

    #[inline]
    pub fn add_vertex(&mut self, position: [f64; 3], colour: Colour) {
        colours::set(&mut self.vertex_colours, self.positions.len()..self.positions.len() + 1, colour);
        self.positions.push(position);
    }

    pub fn with_capacity(positions: usize, triangles: usize) -> Self {
        Self { positions: Vec::with_capacity(positions), triangles: Vec::with_capacity(triangles), ..Self::default() }
    }

    /// Reads the consecutive pieces of one file in parallel and adds them, or gives the first fault.
    pub fn add_pieces(
        mut self,
        pieces: &[(Scanner, Range<usize>)],
        read: impl Fn(&(Scanner, Range<usize>)) -> Result<Self, Fault> + Sync,
    ) -> Result<Self, Fault> {
        let progress = Progress::current();
        // One batch is added while the next is read, so the pieces reuse a little memory instead of touching much.
        let mut ready = Vec::new();
        for batch in pieces.chunks(8 * rayon::current_num_threads()).chain([&[][..]]) {
            let add = || ready.into_iter().try_for_each(|piece: Result<Self, _>| piece.map(|piece| self.append(piece)));
            let (added, next) = rayon::join(add, || batch.par_iter().with_max_len(1).map(&read).collect());
            added?;
            progress.advance(batch.iter().map(|piece| piece.0.rest().len()).sum())?;
            ready = next;
        }
        Ok(self)
    }

    fn append(&mut self, piece: Self) {
        let offset = self.triangles.len();
        self.fans.extend(piece.fans.into_iter().map(|fan| fan.start + offset..fan.end + offset));
        colours::append(&mut self.vertex_colours, self.positions.len(), &piece.vertex_colours, piece.positions.len());
        colours::append(&mut self.face_colours, offset, &piece.face_colours, piece.triangles.len());
        self.triangles.extend(piece.triangles);
        self.positions.extend(piece.positions);
    }

    pub fn triangulate(self) -> Result<Part, Fault> {
        let Self { positions, mut triangles, fans, mut vertex_colours, mut face_colours } = self;
        check_count(positions.len().max(triangles.len())).map_err(Fault::new)?;
        if triangles.is_empty() {
            return Err(Fault::new("the file holds no faces; points and lines alone make no surface"));
        }
        let (mut corners, mut points) = (Vec::new(), Vec::new());
        for fan in fans {
            let fan = &mut triangles[fan];
            corners.clear();
            corners.extend(fan[0][..2].iter().chain(fan.iter().map(|triangle| &triangle[2])));
            flatten(corners.iter().map(|&corner: &u32| positions[corner as usize]), &mut points);
            if !is_sound_fan(&points) {
                for (triangle, ear) in fan.iter_mut().zip(clip_ears(&points)?) {
                    *triangle = ear.map(|corner| corners[corner]);
                }
            }
        }
        colours::normalise(&mut vertex_colours, positions.len());
        colours::normalise(&mut face_colours, triangles.len());
        Ok(Part { name: String::new(), mesh: Triangles { positions, triangles }, vertex_colours, face_colours })
    }
}

pub(crate) fn check_count(count: usize) -> Result<(), String> {
    if count <= MOST_FACES {
        Ok(())
    } else {
        Err(format!("{count} vertices or faces are more than the limit of {MOST_FACES}"))
    }
}

/// The index, if the file has such a vertex.
#[inline]
pub(crate) fn corner(index: usize, vertices: usize) -> Result<u32, String> {
    let missing = || format!("a face uses vertex {index}, but there are only {vertices}, counted from 0");
    u32::try_from(index).ok().filter(|_| index < vertices).ok_or_else(missing)
}
