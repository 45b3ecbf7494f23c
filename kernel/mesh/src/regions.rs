//! Regions: the faces between traces, intersection curves and borders.

use std::collections::VecDeque;
use std::mem::replace;

use crate::extract::extract;
use crate::geometry::area_vector;
use crate::guides::{Foothold, Terrain};
use crate::stitch::{self, NotManifold};
use crate::{DVec2, DVec3, FaceId, Guides, Halfedge, Mesh, Region, View, pen};

/// All the regions of a mesh. Borders and branching edges are always walls.
pub fn split(mesh: &Mesh, is_wall: impl Fn(Halfedge) -> bool) -> Vec<Vec<FaceId>> {
    let mut seen = vec![false; mesh.face_slots()];
    let seeds = mesh.faces();
    seeds.map(|seed| flood(mesh, seed, &mut seen, &is_wall)).filter(|region| !region.is_empty()).collect()
}

/// The faces that are connected to `seed` and not yet `seen`.
pub(crate) fn flood(mesh: &Mesh, seed: FaceId, seen: &mut [bool], is_wall: impl Fn(Halfedge) -> bool) -> Vec<FaceId> {
    if replace(&mut seen[seed.index()], true) {
        return Vec::new();
    }
    let (mut region, mut next) = (vec![seed], 0);
    while let Some(face) = region.get(next) {
        for halfedge in face.halfedges() {
            let beyond = mesh.rings[halfedge.index()].face();
            if !seen[beyond.index()] && !mesh.is_branching(halfedge) && !is_wall(halfedge) {
                seen[beyond.index()] = true;
                region.push(beyond);
            }
        }
        next += 1;
    }
    region
}

/// The region seen at a pen point. The outline of the selection bounds it too, since a brush leaves no other line.
pub fn pick(guides: &Guides, view: &View, point: DVec2) -> Option<Region> {
    let terrain = guides.terrain();
    let hit = pen::hit(&terrain.guides, view, point)?;
    let mesh = terrain.guides[hit.guide].mesh();
    let is_wall = |halfedge| {
        let alike = |twin: Halfedge| mesh.is_selected(twin.face()) == mesh.is_selected(hit.face);
        mesh.seam(halfedge).is_trace() || !terrain.across(hit.guide, halfedge).is_some_and(alike)
    };
    let mut region = vec![Vec::new(); terrain.guides.len()];
    region[hit.guide] = flood(mesh, hit.face, &mut vec![false; mesh.face_slots()], is_wall);
    Some(region)
}

/// The selected faces of all guides as one mesh in world coordinates, joined along the intersection curves.
pub fn keep(guides: &Guides) -> Result<Mesh, NotManifold> {
    let (terrain, selection) = (guides.terrain(), guides.selection());
    let (joints, crowded) = joints(&terrain, &selection);
    if !crowded.is_empty() {
        return Err(NotManifold { places: crowded, one_sided: false });
    }
    let mut kept = Mesh::default();
    for (guide, faces) in terrain.guides.iter().zip(selection).filter(|(_, faces)| !faces.is_empty()) {
        kept.append(&extract(guide.mesh(), &guide.pose, faces));
    }
    if joints > 0 {
        stitch::weld(&mut kept, terrain.seam_tolerance())?;
    }
    Ok(kept)
}

/// How many edges of the region meet one face of it on another guide, and the edges at which more than two meet.
pub(crate) fn joints(terrain: &Terrain, region: &Region) -> (usize, Vec<[DVec3; 2]>) {
    let (mut joints, mut crowded) = (0, Vec::new());
    if region.iter().filter(|faces| !faces.is_empty()).count() < 2 {
        return (joints, crowded);
    }
    let inside = terrain.membership(region);
    let faces_on = |guide: usize, edge| {
        terrain.guides[guide].mesh().ring(edge).filter(|side| inside[guide][side.face().index()]).count()
    };
    for (index, faces) in region.iter().enumerate() {
        for edge in faces.iter().flat_map(|face| face.halfedges()) {
            let Some((other, side)) = terrain.partner(index, edge) else { continue };
            match (faces_on(index, edge), faces_on(other, side)) {
                (_, 0) => {}
                (1, 1) => joints += 1,
                _ => crowded.push(terrain.guides[index].segment(edge)),
            }
        }
    }
    (joints, crowded)
}

/// Removes the selected faces from all guides, and returns how many there were.
pub fn erase(guides: &mut Guides) -> usize {
    remove(guides, &guides.selection())
}

/// Removes the faces of a region, and returns how many there were.
pub fn remove(guides: &mut Guides, region: &Region) -> usize {
    let terrain = guides.terrain();
    let inside = terrain.membership(region);
    // A curve that one guide no longer reaches must not go on dividing the other.
    let mut orphaned = vec![Vec::new(); region.len()];
    for (index, faces) in region.iter().enumerate() {
        let mesh = terrain.guides[index].mesh();
        let crossed = faces.iter().flat_map(|face| face.halfedges()).filter(|&e| mesh.seam(e).crossing().is_some());
        let doomed = crossed.filter(|&edge| mesh.ring(edge).all(|side| inside[index][side.face().index()]));
        doomed.filter_map(|edge| terrain.partner(index, edge)).for_each(|(other, side)| orphaned[other].push(side));
    }
    for ((guide, faces), orphaned) in guides.members.iter_mut().zip(region).zip(orphaned) {
        guide.surface.edit(|editor| {
            orphaned.into_iter().for_each(|edge| editor.set_seam(edge, editor.seam(edge).without_crossing()));
            crate::extract::erase(editor, faces);
        });
    }
    region.iter().map(Vec::len).sum()
}

/// The smaller side of a trace, if the trace parts its two sides. Intersection curves are walked over.
///
/// Both sides grow at the same rate, so the cost follows the smaller one.
pub(crate) fn smaller_side(terrain: &Terrain, sides: [Foothold; 2]) -> Option<(Region, f64)> {
    let mut owner = terrain.per_face(0u8);
    let mut queues = sides.map(|side| VecDeque::from([side]));
    let mut regions = [(); 2].map(|()| vec![Vec::new(); terrain.guides.len()]);
    let mut areas = [0.0; 2];
    (0..2).for_each(|side| owner[sides[side].guide][sides[side].face.index()] = side as u8 + 1);
    loop {
        let side = usize::from(areas[1] < areas[0]);
        let Some(at) = queues[side].pop_front() else {
            return Some((std::mem::take(&mut regions[side]), areas[side]));
        };
        let guide = &terrain.guides[at.guide];
        regions[side][at.guide].push(at.face);
        areas[side] += area_vector(guide.triangle(at.face)).length();
        let open = at.face.halfedges().into_iter().filter(|&edge| !guide.mesh().seam(edge).is_trace());
        for next in open.filter_map(|edge| terrain.walk(at, edge)) {
            match replace(&mut owner[next.guide][next.face.index()], side as u8 + 1) {
                0 => queues[side].push_back(next),
                former if usize::from(former) == side + 1 => {}
                _ => return None,
            }
        }
    }
}
