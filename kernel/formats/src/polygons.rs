//! Faces with any number of corners, and their splitting into triangles.

use std::collections::BinaryHeap;
use std::ops::Range;

use rayon::prelude::*;

use crate::part::append;
use crate::text::Scanner;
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
        append(&mut self.vertex_colours, self.positions.len(), &piece.vertex_colours, piece.positions.len());
        append(&mut self.face_colours, offset, &piece.face_colours, piece.triangles.len());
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
            if !matches!(points[..], [a, b, c, d] if roundness(a, b, c).min(roundness(a, c, d)) > FLAT) {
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

type Point = [f64; 2];

/// A triangle that is less round than this is a straight line, to the digits that files hold.
const FLAT: f64 = 1e-6;

/// Drops the axis that the polygon faces most, so that it runs anticlockwise.
fn flatten(corners: impl Iterator<Item = [f64; 3]> + Clone, points: &mut Vec<Point>) {
    let origin = corners.clone().next().unwrap_or_default();
    let corners = corners.map(|corner| [0, 1, 2].map(|axis| corner[axis] - origin[axis]));
    let across = |point: [f64; 3], axis: usize| [point[(axis + 1) % 3], point[(axis + 2) % 3]];
    let edges = corners.clone().zip(corners.clone().skip(1));
    let areas = [0, 1, 2].map(|k| edges.clone().map(|(a, b)| turn([0.0; 2], across(a, k), across(b, k))).sum::<f64>());
    let axis = (0..3).max_by(|&a, &b| areas[a].abs().total_cmp(&areas[b].abs())).unwrap_or(0);
    points.clear();
    points.extend(corners.map(|corner| across(corner, axis)).map(|[u, v]| [u, v * areas[axis].signum()]));
}

fn turn(a: Point, b: Point, c: Point) -> f64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

/// Twice the signed area over the squared sides: 0 for a line, and 0.29 at most.
fn roundness(a: Point, b: Point, c: Point) -> f64 {
    let squared = |p: Point, q: Point| (p[0] - q[0]).powi(2) + (p[1] - q[1]).powi(2);
    turn(a, b, c) / (squared(a, b) + squared(b, c) + squared(c, a)).max(f64::MIN_POSITIVE)
}

/// Cuts off the roundest ear until one triangle is left. Every corner is used, also one on a straight side, because
/// the neighbouring faces use it. An outline that crosses itself still gives two triangles fewer than corners.
fn clip_ears(points: &[Point]) -> Result<Vec<[usize; 3]>, Fault> {
    const MOST_WORK: usize = 200_000_000;
    let count = points.len();
    let mut ears: Vec<_> = (0..count).map(|at| [(at + count - 1) % count, at, (at + 1) % count]).collect();
    let shape = |ear: [usize; 3]| roundness(points[ear[0]], points[ear[1]], points[ear[2]]);
    let mut dents: Vec<usize> = (0..count).filter(|&at| shape(ears[at]) <= FLAT).collect();
    if count.saturating_mul(dents.len()) > MOST_WORK {
        return Err(Fault::new(format!("a face with {count} corners is too intricate; export it as triangles")));
    }
    let rank = |ear: [usize; 3], dents: &[usize]| {
        let [a, b, c] = ear.map(|corner| points[corner]);
        let slack = -FLAT * turn(a, b, c);
        let inside = |p| [(c, a), (a, b), (b, c)].iter().all(|&(from, to)| turn(from, to, p) >= slack);
        // A hole is joined to the outline by an edge that is used twice, so corners can repeat.
        let clear =
            shape(ear) > 0.0 && !dents.iter().map(|&at| points[at]).any(|p| inside(p) && ![a, b, c].contains(&p));
        (clear || a == b || b == c, (shape(ear) * 1e15) as i64, ear)
    };
    let mut queue: BinaryHeap<_> = ears.iter().map(|&ear| rank(ear, &dents)).collect();
    let mut triangles = Vec::with_capacity(count - 2);
    while let Some((_, _, ear @ [before, at, after])) = queue.pop().filter(|_| triangles.len() < count - 2) {
        if ears[at] == ear {
            triangles.push(ear);
            (ears[before][2], ears[at], ears[after][0]) = (after, [at; 3], before);
            dents.retain(|&dent| dent != at && (dent != before && dent != after || shape(ears[dent]) <= FLAT));
            queue.extend([before, after].map(|neighbour| rank(ears[neighbour], &dents)));
        }
    }
    Ok(triangles)
}
