//! What the faces of two surfaces have in common, pair by pair.

use rayon::iter::Either;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::candidates::{Candidate, for_pairs};
use super::flush::{Relation, relation, share_area};
use super::pair::{Corners, Element, Overlap, coplanar_corners, overlap};
use crate::exact::{self, Point};
use crate::imprint::Place;
use crate::placed::{distance_to_segment, nearest_on_triangle};
use crate::{DVec3, FaceId, Mesh, Placed};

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
    let found = for_pairs(placed, false, |pair @ [a, b], found| match relation([&a.triangle, &b.triangle], noise) {
        Relation::Apart => {}
        Relation::Close => found.extend(across(meshes, pair).filter(is_line).map(Either::Left)),
        Relation::Flush => {
            found.push(Either::Right([a.face, b.face]));
            found.extend(borders_within(meshes, pair).filter(is_line).map(Either::Left));
        }
    });
    let (mut contacts, flush): (Vec<Contact>, Vec<[FaceId; 2]>) =
        found.into_par_iter().with_min_len(1 << 16).partition_map(|found| found);
    if !flush.is_empty() {
        drop_covered(placed, &mut contacts, &flush);
    }
    contacts
}

/// Drops the contacts at which each of the two faces lies on the other surface, as at a crease that both have.
fn drop_covered(placed: [&Placed; 2], contacts: &mut Vec<Contact>, flush: &[[FaceId; 2]]) {
    let covers = [0, 1].map(|own| {
        let mut covers: FxHashMap<FaceId, Vec<FaceId>> = FxHashMap::default();
        let sharing = |pair: &&[FaceId; 2]| share_area(placed[0].triangle(pair[0]), placed[1].triangle(pair[1]));
        flush.iter().filter(sharing).for_each(|pair| covers.entry(pair[own]).or_default().push(pair[1 - own]));
        covers
    });
    let reach = placed[0].tolerance.rounding.max(placed[1].tolerance.rounding);
    contacts.retain(|contact| {
        let [from, to] = contact.ends.map(|end| locate(placed, end).rounded());
        let near = |triangle, point| nearest_on_triangle(point, triangle).distance(point) <= reach;
        let covered = |own: usize| {
            let (mesh, face) = (placed[own].mesh(), contact.faces[own]);
            let along =
                |edge| [from, to].iter().all(|&end| distance_to_segment(end, placed[own].segment(edge)) <= reach);
            let on_border = face.halfedges().into_iter().any(|edge| mesh.twin(edge).is_none() && along(edge));
            let mut covers = covers[own].get(&face).into_iter().flatten();
            !on_border && covers.any(|&cover| near(placed[1 - own].triangle(cover), from.midpoint(to)))
        };
        !(covered(0) && covered(1))
    });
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
