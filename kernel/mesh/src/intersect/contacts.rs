//! What the faces of two surfaces have in common, pair by pair.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use rayon::iter::Either;
use rayon::prelude::*;

use super::candidates::{Candidate, for_pairs};
use super::flush::{Relation, relation, share_area};
use super::pair::{Corners, Element, Overlap, coplanar_corners, overlap};
use crate::exact::{self, Point};
use crate::geometry::{distance_to_segment, nearest_on_triangle};
use crate::imprint::Place;
use crate::{Bounds, DVec3, FaceId, Mesh, Placed};

/// A common point, as its place on either surface.
pub(crate) type Meeting = [Place; 2];

/// What two faces share: a segment, or a single point given twice.
#[derive(Clone, Copy)]
pub(crate) struct Contact {
    pub faces: [FaceId; 2],
    pub ends: [Meeting; 2],
    /// One of the faces has no area.
    pub degenerate: bool,
}

/// How far the corners of two surfaces may be off, from rounding alone.
pub(crate) fn noise(placed: [&Placed; 2]) -> f64 {
    placed[0].tolerance.noise.max(placed[1].tolerance.noise)
}

/// The exact contacts of two closed surfaces, and the pairs of faces that lie on each other, though not exactly.
///
/// Faces exactly in one plane add nothing: where the common part ends, the face beyond the crease reports it.
pub(crate) fn exact_contacts(placed: [&Placed; 2]) -> (Vec<Contact>, Vec<[FaceId; 2]>) {
    let (meshes, noise) = (placed.map(Placed::mesh), noise(placed));
    let found = for_pairs(placed, false, |pair @ [a, b], found| {
        match relation([&a.triangle, &b.triangle], noise) {
            Relation::Apart => return,
            Relation::Flush if level(a, b) => return,
            Relation::Flush if !share_area(a.triangle, b.triangle) => {}
            Relation::Flush if b.triangle.iter().all(|&corner| exact::side(a.triangle, corner).is_eq()) => return,
            Relation::Flush => found.push(Either::Right([a.face, b.face])),
            Relation::Close => {}
        }
        found.extend(across(meshes, pair).map(Either::Left));
    });
    found.into_par_iter().with_min_len(1 << 16).partition_map(|found| found)
}

/// All pairs of faces that lie on each other, exactly or not.
pub(crate) fn flush_pairs(placed: [&Placed; 2]) -> Vec<[FaceId; 2]> {
    let noise = noise(placed);
    for_pairs(placed, false, |[a, b], found| {
        let flush = matches!(relation([&a.triangle, &b.triangle], noise), Relation::Flush);
        found.extend((flush && share_area(a.triangle, b.triangle)).then_some([a.face, b.face]));
    })
}

/// The contacts that a user would call intersection curves. Of a common part, that is only the outline.
pub(super) fn curve_contacts(placed: [&Placed; 2]) -> Vec<Contact> {
    let (meshes, noise) = (placed.map(Placed::mesh), noise(placed));
    let is_line = |contact: &Contact| contact.ends[0] != contact.ends[1];
    if placed[0].coincides_with(placed[1]) {
        return Vec::new();
    }
    let any_flush = AtomicBool::new(false);
    let contacts = for_pairs(placed, false, |pair @ [a, b], found| match relation([&a.triangle, &b.triangle], noise) {
        Relation::Apart => {}
        Relation::Close => found.extend(across(meshes, pair).filter(is_line)),
        Relation::Flush => {
            // Read first, so that the threads do not fight over it.
            if !any_flush.load(Relaxed) {
                any_flush.store(true, Relaxed);
            }
            found.extend(borders_within(meshes, pair).filter(is_line));
        }
    });
    if !any_flush.into_inner() {
        return contacts;
    }
    contacts.into_par_iter().filter(|contact| !is_covered(placed, contact)).collect()
}

/// Whether each of the two faces lies on the other surface there, as at a crease that both have.
fn is_covered(placed: [&Placed; 2], contact: &Contact) -> bool {
    let reach = placed[0].tolerance.rounding.max(placed[1].tolerance.rounding);
    let ends = contact.ends.map(|end| locate(placed, end).rounded());
    let middle = ends[0].midpoint(ends[1]);
    let spot = Bounds::of([middle]).grown(reach);
    (0..2).all(|own| {
        let (guide, other, face) = (placed[own], placed[1 - own], contact.faces[own]);
        let along = |edge| ends.iter().all(|&end| distance_to_segment(end, guide.segment(edge)) <= reach);
        let covers = |cover: [DVec3; 3]| {
            Bounds::around(cover).overlaps(spot)
                && matches!(relation([&guide.triangle(face), &cover], noise(placed)), Relation::Flush)
                && nearest_on_triangle(middle, cover).distance(middle) <= reach
                && share_area(guide.triangle(face), cover)
        };
        !face.halfedges().into_iter().any(|edge| guide.mesh().twin(edge).is_none() && along(edge))
            && other.faces_near(|bounds| bounds.overlaps(spot)).any(|cover| covers(other.triangle(cover)))
    })
}

/// Whether the two are in one plane across an axis, which is common and quick to see.
fn level(a: &Candidate, b: &Candidate) -> bool {
    let both = Bounds::around(a.triangle).union(Bounds::around(b.triangle));
    both.min.cmpeq(both.max).any()
}

fn across(meshes: [&Mesh; 2], pair @ [a, b]: [&Candidate; 2]) -> Option<Contact> {
    match overlap([a.triangle, b.triangle]) {
        Overlap::Across(corners) => contact(meshes, pair, &corners, false),
        Overlap::Degenerate(corners) => contact(meshes, pair, &corners, true),
        Overlap::Coplanar => None,
    }
}

/// The parts of either face's borders that lie in the other, which is flush with it.
fn borders_within(meshes: [&Mesh; 2], pair @ [a, b]: [&Candidate; 2]) -> impl Iterator<Item = Contact> {
    let edges = (0..2).flat_map(move |own| pair[own].face.halfedges().map(|edge| (own, edge)));
    edges.filter(move |&(own, edge)| meshes[own].twin(edge).is_none()).filter_map(move |(own, edge)| {
        let mut corners = coplanar_corners([a.triangle, b.triangle]);
        corners.retain(|corner| corner[own].0 & 1 << edge.side() != 0);
        contact(meshes, pair, &corners, false)
    })
}

fn contact(meshes: [&Mesh; 2], pair: [&Candidate; 2], corners: &Corners, degenerate: bool) -> Option<Contact> {
    let ends = [meeting(meshes, pair, *corners.first()?), meeting(meshes, pair, *corners.last()?)];
    Some(Contact { faces: [pair[0].face, pair[1].face], ends, degenerate })
}

pub(super) fn meeting(meshes: [&Mesh; 2], pair: [&Candidate; 2], elements: [Element; 2]) -> Meeting {
    [0, 1].map(|own| {
        let (mesh, face) = (meshes[own], pair[own].face);
        match elements[own].0 {
            0 => Place::Face(face),
            side @ (1 | 2 | 4) => Place::edge(mesh, face.halfedges()[side.trailing_zeros() as usize]),
            // The corner on two sides is opposite the third.
            sides => Place::Vertex(mesh.corners(face)[(sides.trailing_ones() as usize + 2) % 3]),
        }
    })
}

pub(crate) fn locate(placed: [&Placed; 2], meeting: Meeting) -> Point {
    let ends = |own: usize, edge| placed[own].mesh().edge(edge).map(|end| placed[own].position(end));
    match meeting {
        [Place::Vertex(vertex), _] => Point::at(placed[0].position(vertex)),
        [_, Place::Vertex(vertex)] => Point::at(placed[1].position(vertex)),
        [Place::Edge(edge), Place::Face(face)] => Point::on_plane(ends(0, edge), placed[1].triangle(face)),
        [Place::Face(face), Place::Edge(edge)] => Point::on_plane(ends(1, edge), placed[0].triangle(face)),
        [Place::Edge(a), Place::Edge(b)] => {
            // The plane through the second edge along an axis from which the two are seen to cross.
            let ([from, to], [c, d]) = (ends(0, a), ends(1, b));
            let likeliest = (to - from).cross(d - c).abs().max_position();
            let axis = (0..3).map(|k| (likeliest + k) % 3).find(|&axis| exact::turn([c, d, from], axis).is_ne());
            let lift = DVec3::AXES[axis.unwrap_or(likeliest)] * (c.distance(d) + c.abs().max_element());
            Point::on_plane([from, to], [c, d, c + lift])
        }
        [Place::Face(face), Place::Face(_)] => Point::at(placed[0].triangle(face)[0]),
    }
}
