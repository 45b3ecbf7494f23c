//! Giving a surface a thickness.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::front::Offset;
use crate::extract::extract;
use crate::intersect::self_crossings;
use crate::stitch::segments::segment;
use crate::{DVec3, Halfedge, Mesh, Pose, Surface, VertexId, measure};

/// A wall below this share of the thickness is reported.
const THIN: f64 = 0.5;

pub struct Shell {
    pub surface: Surface,
    /// Where the shell passes through itself.
    pub crossings: Vec<[DVec3; 2]>,
    /// Edges of the new side that found no room, and are less than half the distance from the given surface.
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
    let outer = &offset.mesh;
    let used = outer.used_vertices();
    let is_thin = |(&position, &used): (&DVec3, &bool)| used && placed.is_within(position, THIN * distance.abs());
    let thin: Vec<bool> = outer.positions.par_iter().zip(&used).map(is_thin).collect();
    let thin =
        outer.halfedges().filter(|&edge| thin[outer.start(edge).index()]).map(|edge| segment(outer, edge)).collect();
    let surface = Surface::from(join_sides(&base, &offset));
    Shell { crossings: self_crossings(&surface.placed(Pose::IDENTITY)), thin, surface }
}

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
    extract(&shell, &Pose::IDENTITY, shell.faces())
}
