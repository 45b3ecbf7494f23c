//! Searches among line segments, usually the edges of a border.

use parry3d_f64::bounding_volume::{Aabb, BoundingVolume};
use parry3d_f64::partitioning::{Bvh, BvhBuildStrategy, BvhNode};

use crate::geometry::{distance_to_segment, fraction_nearest};
use crate::{DVec3, Halfedge, Mesh, measure};

pub(crate) struct Segments {
    pub ends: Vec<[DVec3; 2]>,
    tree: Bvh,
}

impl Segments {
    pub fn of_borders(mesh: &Mesh) -> Self {
        Self::of_edges(mesh, &measure::borders(mesh).collect::<Vec<_>>())
    }

    pub fn of_edges(mesh: &Mesh, edges: &[Halfedge]) -> Self {
        Self::new(edges.iter().map(|&edge| mesh.segment(edge)).collect())
    }

    pub fn new(ends: Vec<[DVec3; 2]>) -> Self {
        let boxes: Vec<_> = ends.iter().map(|&[a, b]| Aabb::new(a.min(b), a.max(b))).collect();
        Self { ends, tree: Bvh::from_leaves(BvhBuildStrategy::Binned, &boxes) }
    }

    /// The indices of the segments within `reach` of `point`.
    pub fn near(&self, point: DVec3, reach: f64) -> impl Iterator<Item = usize> {
        let around = Aabb::new(point - reach, point + reach);
        let candidates = self.tree.leaves(move |node| node.aabb().intersects(&around)).map(|index| index as usize);
        candidates.filter(move |&index| distance_to_segment(point, self.ends[index]) <= reach)
    }

    pub fn is_near(&self, point: DVec3, reach: f64) -> bool {
        self.near(point, reach).next().is_some()
    }

    /// The index of the nearest segment, and the place on it.
    pub fn nearest(&self, point: DVec3) -> Option<(usize, DVec3)> {
        let to_box = |node: &BvhNode, _| point.distance(point.max(node.mins()).min(node.maxs()));
        let to_segment = |index: u32, _| Some(distance_to_segment(point, self.ends[index as usize]));
        let index = self.tree.find_best(f64::MAX, to_box, to_segment)?.0 as usize;
        let [a, b] = self.ends[index];
        Some((index, a + (b - a) * fraction_nearest(point, [a, b])))
    }

    /// Infinite if there are no segments.
    pub fn distance(&self, point: DVec3) -> f64 {
        self.nearest(point).map_or(f64::INFINITY, |(_, foot)| foot.distance(point))
    }
}
