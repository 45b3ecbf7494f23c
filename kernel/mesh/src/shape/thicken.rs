//! Giving a surface a thickness.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::front::Offset;
use super::untangle::Untangler;
use crate::extract::extract;
use crate::geometry::centroid;
use crate::intersect::crossing_faces;
use crate::{DVec3, FaceId, Halfedge, Mesh, Pose, Surface, VertexId, measure};

/// A wall below this share of the thickness is reported.
const THIN: f64 = 0.7;
/// No more crossings than this are a tight spot, and not a lack of room.
const FEW: usize = 100;

pub struct Shell {
    pub surface: Surface,
    /// Where the shell passes through itself.
    pub crossings: Vec<[DVec3; 2]>,
    /// Edges of the new side that found no room, and are less than 70% of the distance from the given surface.
    pub thin: Vec<[DVec3; 2]>,
}

/// The solid between an oriented manifold, placed by `pose`, and its offset along its normals.
///
/// The given surface is one side of the shell, exactly. The other is a [front](super::front), and walls join their
/// borders. A negative `distance` grows backward. The shell faces outward and is in world coordinates.
pub fn thicken(mesh: &Mesh, pose: &Pose, distance: f64) -> Shell {
    let mut base = extract(mesh, pose, mesh.faces());
    if distance < 0.0 {
        base.reverse();
    }
    let base = Surface::from(base);
    let placed = base.placed(Pose::IDENTITY);
    let offset = Offset::new(&placed, distance.abs());
    let mut surface = Surface::from(join_sides(&base, &offset));
    let first_free = base.vertex_slots();
    let mut crossings = crossing_faces(&surface.placed(Pose::IDENTITY));
    let mut suspect = [vec![false; first_free], offset.disturbed.clone()].concat();
    let crossed = crossings.iter().flat_map(|(pair, _)| *pair).flat_map(|face| surface.corners(face));
    crossed.for_each(|corner| suspect[corner.index()] = corner.index() >= first_free);
    let untangler = |share: f64| Untangler { first_free, distance: share * distance.abs(), clear_of: Some(&placed) };
    let mut cramped = untangler(1.0).cramped(&surface, &suspect);
    // Where whole parts grow into each other, the honest offset is more use than a mangled one.
    if cramped.len() <= offset.mesh.face_count() / 10 {
        // A wall that is thin in one spot prints better than one that crosses itself.
        for share in [1.0, 0.6, 0.3] {
            crossings = untangler(share).untangle(&mut surface, crossings, std::mem::take(&mut cramped));
            if crossings.len() > FEW {
                break;
            }
        }
    }
    let crossings = crossings.into_iter().map(|(_, ends)| ends).collect();
    let has_strayed = |vertex: &VertexId| {
        suspect[vertex.index()] || surface.position(*vertex) != offset.mesh.positions[vertex.index() - first_free]
    };
    let is_thin = |&face: &FaceId| {
        let (corners, triangle @ [a, b, c]) = (surface.corners(face), surface.triangle(face));
        let is_near = |point| placed.is_within(point, THIN * distance.abs());
        corners.iter().all(|corner| corner.index() >= first_free)
            && corners.iter().any(has_strayed)
            && [centroid(triangle), a, b, c].into_iter().any(is_near)
    };
    let thin = surface
        .par_faces()
        .filter(is_thin)
        .flat_map_iter(FaceId::halfedges)
        .map(|edge| surface.segment(edge))
        .collect();
    surface.take_edits();
    Shell { crossings, thin, surface }
}

/// The vertices of the base keep their ids, and those of the offset follow.
fn join_sides(base: &Mesh, offset: &Offset) -> Mesh {
    let lifted = |vertex: VertexId| VertexId(vertex.0 + base.vertex_slots() as u32);
    let outer = &offset.mesh;
    let onward: FxHashMap<VertexId, VertexId> = measure::borders(outer).map(|edge| outer.ends(edge).into()).collect();
    let mut walls = Vec::new();
    for [a, b] in measure::borders(base).map(|border| base.ends(border)) {
        let (mut above, last) = (offset.heir(a), offset.heir(b));
        while let Some(&next) = onward.get(&above).filter(|_| above != last) {
            walls.push([a, lifted(next), lifted(above)]);
            above = next;
        }
        walls.push([a, b, lifted(last)]);
    }
    let mut shell = base.clone();
    shell.reverse();
    shell.append(outer);
    let borders: Vec<Halfedge> = measure::borders(&shell).collect();
    shell.edit(|editor| {
        borders.into_iter().for_each(|border| editor.attach(border));
        walls.into_iter().for_each(|corners| _ = editor.add_face(corners));
    });
    shell
}
