//! Union, difference and common part of closed surfaces.
//!
//! Both surfaces are cut along their intersection, with exact points ([`arrange`]). Each region between the cuts is
//! inside the other solid, outside it, or on it ([`winding`]). The wanted regions are then joined by the identity of
//! the points on their borders ([`join`]). Coordinates are rounded only for the result.

mod arrange;
mod join;
mod nudge;
pub(crate) mod solid;
mod winding;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::exact::{self, Point};
use crate::extract::extract;
use crate::geometry::{centroid, height};
use crate::intersect::{Contact, exact_contacts, noise};
use crate::local::dissolve_thin_faces;
use crate::{DVec3, FaceId, Mesh, Placed, Pose, Surface};
use arrange::Arranged;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Union,
    /// The first solid without the second.
    Difference,
    Common,
}

/// Why two surfaces could not be combined, and where.
#[derive(Debug, PartialEq)]
pub struct Refusal {
    pub fault: Fault,
    /// 0 for the first surface and 1 for the second.
    pub operand: usize,
    pub places: Vec<[DVec3; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Open,
    NotManifold,
    OneSided,
    /// It crosses itself, or is degenerate beyond mending, where the other surface meets it.
    SelfCrossing,
}

/// The result is closed, faces outward and is in world coordinates. It may be empty.
pub fn combine(operation: Operation, a: &Placed, b: &Placed) -> Result<Mesh, Refusal> {
    /// Mending a face of no area can make another that the other surface meets.
    const MENDINGS: usize = 4;
    let (first, second) = rayon::join(|| solid::mended(a, 0), || solid::mended(b, 1));
    let mut mended = [first?, second?];
    let (mut round, mut nudged) = (0, false);
    loop {
        let placed = [(a, &mended[0]), (b, &mended[1])]
            .map(|(given, mended)| mended.as_ref().map_or(*given, |surface| surface.placed(Pose::IDENTITY)));
        if placed[0].coincides_with(&placed[1]) {
            let faces = placed[0].mesh().faces().filter(|_| operation != Operation::Difference);
            return Ok(extract(placed[0].mesh(), &placed[0].pose, faces));
        }
        let (contacts, flush) = exact_contacts(placed.each_ref());
        if !nudged && let Some(surface) = nudge::nudged(operation, placed.each_ref(), &flush) {
            (mended[1], nudged) = (Some(surface), true);
            continue;
        }
        let degenerate = [0, 1].map(|own| {
            let faces = contacts.iter().filter(|contact| contact.degenerate).map(|contact| contact.faces[own]);
            faces.filter(|&face| exact::best_axis(placed[own].triangle(face)).is_none()).collect::<Vec<_>>()
        });
        let Some(own) = degenerate.iter().position(|faces| !faces.is_empty()) else {
            let hair = 1e-2 * placed[0].tolerance.rounding.min(placed[1].tolerance.rounding);
            let ledge = if nudged { nudge::FARTHEST * noise(placed.each_ref()) } else { 0.0 };
            return combine_sound(operation, placed.each_ref(), &contacts, hair.max(ledge));
        };
        round += 1;
        if round > 2 * MENDINGS {
            return Err(refusal_at(placed.each_ref(), own, centroid(placed[own].triangle(degenerate[own][0]))));
        }
        let mut mesh = placed[own].mesh().posed(&placed[own].pose);
        let faces = mesh.faces().collect();
        mesh.edit(|editor| dissolve_thin_faces(editor, faces, 1e-3 * placed[own].tolerance.rounding));
        mended[own] = Some(Surface::from(mesh));
    }
}

/// Faces along the seam that are no thicker than `thin` are dissolved.
fn combine_sound(operation: Operation, placed: [&Placed; 2], contacts: &[Contact], thin: f64) -> Result<Mesh, Refusal> {
    let junctions = arrange::Junctions::new(placed, contacts);
    let part = |own: usize| {
        let tangled = |face| refusal_at(placed, 1 - own, centroid(placed[own].triangle(face)));
        let arranged = Arranged::new(placed[own], own, &junctions).map_err(tangled)?;
        let wanted = wanted_faces(operation, own, &arranged, placed[1 - own]);
        let more = if own == 0 { placed[1].mesh().face_count() } else { 0 };
        Ok(join::Part::new(&arranged, &wanted, own == 1 && operation == Operation::Difference, more))
    };
    let (first, second) = rayon::join(|| part(0), || part(1));
    join::join([first?, second?], thin).map_err(|place| refusal_at(placed, 0, place))
}

fn wanted_faces(operation: Operation, own: usize, arranged: &Arranged, other: &Placed) -> Vec<bool> {
    const CANDIDATES: usize = 8;
    let regions = arranged.regions();
    let mesh = &arranged.mesh;
    let is_wanted = |(root, first): &(u32, SmallVec<[FaceId; CANDIDATES]>)| {
        // Any face with an area tells the truth. A wide one tells it without big integers.
        let mut faces = first.clone();
        faces.sort_by(|&a, &b| height(mesh.triangle(b)).total_cmp(&height(mesh.triangle(a))));
        let all = mesh.faces().filter(|face| regions[face.index()] == *root);
        let side = |face| arranged.with_corners(face, |corners| sides_inside(corners, other));
        let inside = faces.into_iter().chain(all).find_map(side);
        match (operation, own, inside.unwrap_or([false; 2])) {
            (Operation::Union, _, [false, false]) | (Operation::Common, _, [true, true]) => true,
            (Operation::Difference, 0, [false, false]) | (Operation::Difference, 1, [true, true]) => true,
            // Where the surfaces lie on each other, the first one stands for both.
            (Operation::Union | Operation::Common, 0, [false, true]) => true,
            (Operation::Difference, 0, [true, false]) => true,
            _ => false,
        }
    };
    let (mut counts, mut firsts) = (vec![0u8; regions.len()], FxHashMap::<u32, SmallVec<_>>::default());
    for face in mesh.faces() {
        let root = regions[face.index()];
        if usize::from(counts[root as usize]) < CANDIDATES {
            counts[root as usize] += 1;
            firsts.entry(root).or_default().push(face);
        }
    }
    let mut wanted = vec![false; regions.len()];
    let chosen: Vec<_> = Vec::from_iter(firsts).into_par_iter().filter(is_wanted).collect();
    chosen.into_iter().for_each(|(root, _)| wanted[root as usize] = true);
    regions.iter().map(|&root| wanted[root as usize]).collect()
}

/// Whether the space just in front of a face, and that just behind it, is inside the other solid.
fn sides_inside(corners: [&Point; 3], other: &Placed) -> Option<[bool; 2]> {
    Some(winding::beside(corners, other, |_| true)?.map(|winding| winding > 0))
}

/// Blames the surface that crosses itself nearest to `place`, or else the suspect.
fn refusal_at(placed: [&Placed; 2], suspect: usize, place: DVec3) -> Refusal {
    let crossings = placed.map(crate::intersect::self_crossings);
    let gap = |own: usize| crossings[own].iter().map(|ends| ends[0].distance(place)).fold(f64::MAX, f64::min);
    let operand = if gap(1 - suspect) < gap(suspect) { 1 - suspect } else { suspect };
    let mut places = crossings[operand].clone();
    places.sort_by(|a, b| a[0].distance(place).total_cmp(&b[0].distance(place)));
    if places.is_empty() {
        places.push([place; 2]);
    }
    Refusal { fault: Fault::SelfCrossing, operand, places }
}
