//! Where surfaces meet each other or themselves. They may be open, touch, or lie in one plane.
//!
//! All decisions are exact. A point of an intersection is known by the two elements that make it, so the faces around
//! it agree on it without comparing distances.

mod candidates;
mod pair;

use rayon::prelude::*;

use crate::exact::{self, Point};
use crate::imprint::Place;
use crate::imprint::snapped::{Cut, Site};
use crate::{CrossingId, DVec3, FaceId, Guide, Mesh, Placed, Pose, Seam, Surface, Uncuttable};
use candidates::{Candidate, for_pairs};
use pair::{Corners, Element, Overlap, coplanar_corners, overlap};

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

/// The intersection curves of two surfaces, as segments in no order.
///
/// Where the surfaces lie on each other, the curves are the outline and the creases of the common part.
pub fn curves(a: &Placed, b: &Placed) -> Vec<[DVec3; 2]> {
    let mut segments: Vec<[Meeting; 2]> = (contacts([a, b]).into_iter())
        .filter(|contact| contact.ends[0] != contact.ends[1])
        .map(|Contact { ends: [from, to], .. }| [from.min(to), from.max(to)])
        .collect();
    segments.par_sort_unstable();
    segments.dedup();
    segments.par_iter().map(|ends| ends.map(|end| locate([a, b], end).rounded())).collect()
}

/// Cuts the intersection curves into both guides and marks them with `id`. Returns whether there are any.
pub fn cross(guides: [&mut Guide; 2], id: CrossingId) -> Result<bool, Uncuttable> {
    let placed = guides.each_ref().map(|guide| guide.surface.placed(guide.pose));
    let cuts = |contact: &Contact| {
        let positions = contact.ends.map(|end| locate(placed.each_ref(), end).rounded());
        let site = |own: usize, end: usize| Site::nearest(&placed[own], contact.ends[end][own], positions[end]);
        [0, 1].map(|own| Cut { face: contact.faces[own], ends: [site(own, 0), site(own, 1)] }).into()
    };
    let contacts = contacts(placed.each_ref());
    let (of_a, of_b): (Vec<Cut>, Vec<Cut>) =
        contacts.par_iter().filter(|contact| contact.ends[0] != contact.ends[1]).map(cuts).unzip::<Cut, Cut, _, _>();
    for (guide, cuts) in guides.into_iter().zip([&of_a, &of_b]) {
        guide.cut(cuts, Seam::of_crossing(id))?;
    }
    Ok(!of_a.is_empty())
}

/// [`cross`] for two surfaces in world coordinates that have no other crossings.
pub fn cut_along_crossing(a: &mut Surface, b: &mut Surface) -> Result<bool, Uncuttable> {
    let [mut a, mut b] = [a, b].map(|surface| Guide { surface, pose: Pose::IDENTITY });
    cross([&mut a, &mut b], CrossingId::FIRST)
}

/// Where a surface passes through itself or lies on itself. Faces that only touch along their edges do not count.
pub fn self_crossings(placed: &Placed) -> Vec<[DVec3; 2]> {
    crossing_faces(placed).into_iter().map(|(_, segment)| segment).collect()
}

/// [`self_crossings`], each with the two faces that make it.
pub(crate) fn crossing_faces(placed: &Placed) -> Vec<([FaceId; 2], [DVec3; 2])> {
    let mesh = placed.mesh();
    let segments = for_pairs([placed; 2], true, |pair @ [a, b], found| {
        let shared = mesh.corners(a.face).map(|vertex| mesh.corners(b.face).contains(&vertex));
        if shared.iter().filter(|&&shared| shared).count() > 1 || seen_apart(a.triangle, b.triangle) {
            return;
        }
        let (corners, least) = match overlap([a.triangle, b.triangle]) {
            Overlap::Across(corners) => (corners, 2),
            Overlap::Coplanar => (coplanar_corners([a.triangle, b.triangle]), 3),
            Overlap::Degenerate(_) => return,
        };
        let on_one_side = |own: usize| corners.iter().fold(7, |sides, corner| sides & corner[own].0) != 0;
        if corners.len() >= least && !(on_one_side(0) && on_one_side(1)) {
            let position = |corner| locate([placed; 2], meeting([mesh; 2], pair, corner)).rounded();
            found.extend(corners.windows(2).map(|ends| ([a.face, b.face], [position(ends[0]), position(ends[1])])));
        }
    });
    segments.into_iter().filter(|(_, [a, b])| a.distance(*b) > placed.tolerance.rounding).collect()
}

/// Whether, looking at the first triangle, a side of either has the other outside it. Far quicker than the full test
/// for the neighbours on a smooth surface.
fn seen_apart(a: [DVec3; 3], b: [DVec3; 3]) -> bool {
    let Some((axis, _)) = exact::best_axis(a) else { return true };
    [[a, b], [b, a]].into_iter().any(|[own, other]| {
        let outside = exact::turn(own, axis).reverse();
        let parts = |k: usize| {
            let (from, to) = (own[k], own[(k + 1) % 3]);
            other
                .iter()
                .all(|&corner| corner == from || corner == to || exact::turn([from, to, corner], axis) == outside)
        };
        outside.is_ne() && (0..3).any(parts)
    })
}

pub(crate) fn contacts(placed: [&Placed; 2]) -> Vec<Contact> {
    let meshes = placed.map(Placed::mesh);
    for_pairs(placed, false, |pair @ [a, b], found| {
        let mut add = |ends: [[Element; 2]; 2], degenerate| {
            found.push(Contact {
                faces: [a.face, b.face],
                ends: ends.map(|end| meeting(meshes, pair, end)),
                degenerate,
            });
        };
        let ends = |corners: Corners| Some([*corners.first()?, *corners.last()?]);
        match overlap([a.triangle, b.triangle]) {
            Overlap::Across(corners) => ends(corners).into_iter().for_each(|ends| add(ends, false)),
            Overlap::Degenerate(corners) => ends(corners).into_iter().for_each(|ends| add(ends, true)),
            // Where the common part ends at a crease, the face beyond the crease reports it. That leaves the borders.
            Overlap::Coplanar => {
                for (own, edge) in (0..2).flat_map(|own| pair[own].face.halfedges().map(|edge| (own, edge))) {
                    if meshes[own].twin(edge).is_none() {
                        let mut corners = coplanar_corners([a.triangle, b.triangle]);
                        corners.retain(|corner| corner[own].0 & 1 << edge.side() != 0);
                        ends(corners).into_iter().for_each(|ends| add(ends, false));
                    }
                }
            }
        }
    })
}

fn meeting(meshes: [&Mesh; 2], pair: [&Candidate; 2], elements: [Element; 2]) -> Meeting {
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
