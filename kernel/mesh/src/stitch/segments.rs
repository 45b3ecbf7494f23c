//! Searches among line segments, usually the edges of a border.

use parry3d_f64::bounding_volume::{Aabb, BoundingVolume};
use parry3d_f64::partitioning::{Bvh, BvhBuildStrategy};

use crate::placed::distance_to_segment;
use crate::{DVec3, Halfedge, Mesh};

pub(crate) struct Segments {
    pub ends: Vec<[DVec3; 2]>,
    tree: Bvh,
}

impl Segments {
    pub fn of_edges(mesh: &Mesh, edges: &[Halfedge]) -> Self {
        let ends: Vec<_> = edges.iter().map(|&edge| segment(mesh, edge)).collect();
        let boxes: Vec<_> = ends.iter().map(|&[a, b]| Aabb::new(a.min(b), a.max(b))).collect();
        Self { ends, tree: Bvh::from_leaves(BvhBuildStrategy::Binned, &boxes) }
    }

    /// The indices of the segments within `reach` of `point`.
    pub fn near(&self, point: DVec3, reach: f64) -> impl Iterator<Item = usize> {
        let around = Aabb::new(point - reach, point + reach);
        let candidates = self.tree.leaves(move |node| node.aabb().intersects(&around)).map(|index| index as usize);
        candidates.filter(move |&index| distance_to_segment(point, self.ends[index]) <= reach)
    }
}

pub(crate) fn segment(mesh: &Mesh, edge: Halfedge) -> [DVec3; 2] {
    mesh.ends(edge).map(|vertex| mesh.position(vertex))
}
