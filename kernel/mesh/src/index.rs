//! A bounding-volume tree over small clusters of faces, kept in step with edits.
//!
//! A leaf per face would take more memory than the mesh. Faces that an edit appends form clusters of their own, so
//! undoing the edit pops them again. The same spatial order yields the chunks in which a mesh is drawn.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use parry3d_f64::bounding_volume::{Aabb, BoundingVolume};
use parry3d_f64::partitioning::{Bvh, BvhBuildStrategy};
use rayon::prelude::*;

use crate::geometry::centroid;
use crate::mesh::make_room;
use crate::tiles::Tiles;
use crate::{Bounds, Delta, FaceId, Halfedge, Mesh};

pub(crate) const CLUSTER_FACES: usize = 8;
const CHUNK_FACES: usize = 8192;
const LINES_TOGETHER: usize = 32;

/// Neighbouring faces that are drawn together.
#[derive(Clone, Copy)]
pub struct Chunk<'a> {
    /// Changes whenever the chunk would look different. No two surfaces with different content share one.
    pub revision: u64,
    /// Includes removed faces; see [`Mesh::contains`].
    pub faces: &'a [FaceId],
}

#[derive(Clone)]
pub(crate) struct Index {
    pub tree: Bvh,
    pub tiles: Tiles,
    /// Face slots, cluster by cluster.
    order: Vec<FaceId>,
    /// Where each cluster starts in `order`, and then the end.
    starts: Vec<u32>,
    cluster_of: Vec<u32>,
    /// How many face slots the first build covered.
    built: usize,
    revisions: Vec<Revision>,
}

/// Of one chunk.
#[derive(Clone)]
struct Revision {
    number: u64,
    lines: OnceLock<Vec<Lines>>,
}

/// Some neighbouring halfedges that are borders or traces. The pen would take far longer to find them among the faces.
#[derive(Clone)]
pub(crate) struct Lines {
    pub bounds: Bounds,
    pub halfedges: Box<[Halfedge]>,
}

impl Index {
    pub fn new(mesh: &Mesh) -> Self {
        let mut index = Self {
            tree: Bvh::new(),
            tiles: Tiles::default(),
            order: Vec::new(),
            starts: vec![0],
            cluster_of: Vec::new(),
            built: mesh.face_slots(),
            revisions: Vec::new(),
        };
        index.cluster_new_faces(mesh);
        index.tiles.follow(mesh, std::iter::empty());
        let boxes: Vec<Aabb> = (0..index.clusters()).into_par_iter().map(|cluster| index.fit(mesh, cluster)).collect();
        index.tree = Bvh::from_leaves(BvhBuildStrategy::Binned, &boxes);
        // The first edit should not have to move these arrays. The tree makes room only when it is added to.
        if let Some(&any) = boxes.first() {
            index.tree.insert(any, index.clusters());
            index.tree.remove(index.clusters());
        }
        make_room(&mut index.order);
        make_room(&mut index.cluster_of);
        index
    }

    pub fn cluster(&self, cluster: u32) -> &[FaceId] {
        &self.order[self.starts[cluster as usize] as usize..self.starts[cluster as usize + 1] as usize]
    }

    pub fn bounds(&self) -> Bounds {
        if self.tree.is_empty() {
            return Bounds::EMPTY;
        }
        let root = self.tree.root_aabb();
        Bounds { min: root.mins, max: root.maxs }
    }

    pub fn chunks(&self) -> impl ExactSizeIterator<Item = Chunk<'_>> {
        let chunks = self.order.chunks(CHUNK_FACES).zip(&self.revisions);
        chunks.map(|(faces, revision)| Chunk { revision: revision.number, faces })
    }

    pub fn lines<'a>(&'a self, mesh: &'a Mesh) -> impl Iterator<Item = &'a Lines> {
        let chunks = self.order.chunks(CHUNK_FACES).zip(&self.revisions);
        chunks.flat_map(|(faces, revision)| revision.lines.get_or_init(|| Lines::among(faces, mesh)))
    }

    /// Catches up with `mesh` after `delta` was made, undone or redone.
    pub fn follow(&mut self, mesh: &Mesh, delta: &Delta) {
        if mesh.face_slots() < self.built || mesh.face_slots() > 2 * self.built + CHUNK_FACES {
            *self = Self::new(mesh);
            return;
        }
        self.pop_clusters(mesh.face_slots());
        let mut reshaped: Vec<FaceId> = delta.corners.overwritten.iter().map(|&(face, _)| FaceId(face)).collect();
        if !delta.positions.overwritten.is_empty() {
            reshaped.extend(faces_near_moved_vertices(mesh, delta));
        }
        self.refit(mesh, &reshaped);
        let edges = delta.rings.overwritten.iter().map(|entry| entry.0);
        let edges = edges.chain(delta.seams.overwritten.iter().map(|entry| entry.0));
        let edges = edges.map(|halfedge| Halfedge(halfedge).face());
        self.tiles.follow(mesh, edges.clone().chain(reshaped.iter().copied()));
        let restyled = delta.states.overwritten.iter().map(|&(face, _)| FaceId(face));
        let mut is_stale = vec![false; self.revisions.len()];
        let mut renew = |face: FaceId| {
            if face.index() < mesh.arranged_faces() {
                return is_stale[face.index() / CHUNK_FACES] = true;
            }
            let cluster = self.cluster_of[face.index()] as usize;
            // A cluster can straddle two chunks.
            for place in [self.starts[cluster], self.starts[cluster + 1] - 1] {
                is_stale[place as usize / CHUNK_FACES] = true;
            }
        };
        restyled.chain(edges).chain(reshaped).for_each(&mut renew);
        let stale = self.revisions.iter_mut().zip(is_stale).filter(|(_, is_stale)| *is_stale);
        stale.for_each(|(revision, _)| *revision = Revision::fresh());
        let known = self.clusters();
        self.cluster_new_faces(mesh);
        for cluster in known..self.clusters() {
            self.tree.insert(self.fit(mesh, cluster), cluster);
        }
    }

    fn clusters(&self) -> u32 {
        self.starts.len() as u32 - 1
    }

    fn fit(&self, mesh: &Mesh, cluster: u32) -> Aabb {
        let boxes = self.cluster(cluster).iter().map(|&face| Bounds::around(mesh.triangle(face)));
        let bounds = boxes.fold(Bounds::EMPTY, Bounds::union);
        Aabb::new(bounds.min, bounds.max)
    }

    /// Grows the boxes that faces have left. A box that became too large does no harm.
    fn refit(&mut self, mesh: &Mesh, faces: &[FaceId]) {
        let mut clusters: Vec<u32> = faces.iter().map(|face| self.cluster_of[face.index()]).collect();
        clusters.sort_unstable();
        clusters.dedup();
        let outgrown = |&cluster: &u32| {
            let fitted = self.fit(mesh, cluster);
            self.tree.leaf_node(cluster).is_none_or(|leaf| !leaf.aabb().contains(&fitted)).then_some((fitted, cluster))
        };
        let outgrown: Vec<_> = clusters.par_iter().with_min_len(128).filter_map(outgrown).collect();
        outgrown.into_iter().for_each(|(fitted, cluster)| self.tree.insert(fitted, cluster));
    }

    fn pop_clusters(&mut self, slots: usize) {
        if slots < self.order.len() {
            while self.starts.last().is_some_and(|&end| end as usize > slots) {
                self.starts.pop();
                self.tree.remove(self.clusters());
            }
            self.order.truncate(slots);
            self.cluster_of.truncate(slots);
            self.renew_chunks_from(slots);
        }
    }

    fn cluster_new_faces(&mut self, mesh: &Mesh) {
        let known = self.order.len();
        if known == mesh.face_slots() {
            return;
        }
        let arranged = mesh.arranged_faces().max(known);
        self.order.reserve(mesh.face_slots() - known);
        self.order.extend((known as u32..arranged as u32).map(FaceId));
        self.order.extend(spatial_order(mesh, arranged));
        self.cluster_of.resize(mesh.face_slots(), 0);
        for cluster in self.order[known..].chunks(CLUSTER_FACES) {
            cluster.iter().for_each(|face| self.cluster_of[face.index()] = self.starts.len() as u32 - 1);
            self.starts.push(self.starts[self.starts.len() - 1] + cluster.len() as u32);
        }
        self.renew_chunks_from(known);
    }

    fn renew_chunks_from(&mut self, place: usize) {
        self.revisions.truncate(place / CHUNK_FACES);
        self.revisions.resize(self.order.len().div_ceil(CHUNK_FACES), Revision::fresh());
    }
}

impl Revision {
    fn fresh() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(1);
        Self { number: NEXT.fetch_add(1, Ordering::Relaxed), lines: OnceLock::new() }
    }
}

impl Lines {
    fn among(faces: &[FaceId], mesh: &Mesh) -> Vec<Self> {
        let all = faces.iter().filter(|&&face| mesh.contains(face)).flat_map(|face| face.halfedges());
        let halfedges: Vec<_> = all.filter(|&each| mesh.twin(each).is_none() || mesh.seam(each).is_trace()).collect();
        let bounds = |some: &[Halfedge]| Bounds::of(some.iter().flat_map(|&each| mesh.segment(each)));
        halfedges.chunks(LINES_TOGETHER).map(|some| Self { bounds: bounds(some), halfedges: some.into() }).collect()
    }
}

/// The faces of moved vertices, and their neighbours, whose shading changes with them.
fn faces_near_moved_vertices(mesh: &Mesh, delta: &Delta) -> Vec<FaceId> {
    let mut near = vec![false; mesh.vertex_slots()];
    delta.positions.overwritten.iter().for_each(|&(vertex, _)| near[vertex as usize] = true);
    let touching = |near: &[bool]| -> Vec<FaceId> {
        let old = |face: &FaceId| face.index() < delta.corners.length;
        mesh.par_faces().filter(old).filter(|&face| mesh.corners(face).iter().any(|v| near[v.index()])).collect()
    };
    touching(&near).into_iter().flat_map(|face| mesh.corners(face)).for_each(|vertex| near[vertex.index()] = true);
    touching(&near)
}

/// The face slots from `first` on, such that runs of a cluster's or a chunk's length are compact.
pub(crate) fn spatial_order(mesh: &Mesh, first: usize) -> Vec<FaceId> {
    let Some(origin) = mesh.corners.get(first).map(|corners| mesh.position(corners[0])) else { return Vec::new() };
    let mut centres: Vec<([f32; 3], FaceId)> = (first as u32..mesh.face_slots() as u32)
        .into_par_iter()
        .with_min_len(CHUNK_FACES)
        .map(|face| ((centroid(mesh.triangle(FaceId(face))) - origin).as_vec3().to_array(), FaceId(face)))
        .collect();
    sort_spatially(&mut centres);
    centres.iter().map(|&(_, face)| face).collect()
}

/// Splits at medians of the widest axis.
fn sort_spatially(centres: &mut [([f32; 3], FaceId)]) {
    if centres.len() <= CLUSTER_FACES {
        return;
    }
    let (mut min, mut max) = ([f32::INFINITY; 3], [f32::NEG_INFINITY; 3]);
    for (centre, _) in centres.iter().step_by(centres.len().div_ceil(64)) {
        min = std::array::from_fn(|axis| min[axis].min(centre[axis]));
        max = std::array::from_fn(|axis| max[axis].max(centre[axis]));
    }
    let axis = (0..3).max_by(|&a, &b| (max[a] - min[a]).total_cmp(&(max[b] - min[b]))).unwrap_or(0);
    let large = centres.len() > CHUNK_FACES;
    let half = (centres.len() / 2).next_multiple_of(if large { CHUNK_FACES } else { CLUSTER_FACES });
    centres.select_nth_unstable_by(half, |a, b| a.0[axis].total_cmp(&b.0[axis]));
    let (low, high) = centres.split_at_mut(half);
    if large {
        rayon::join(|| sort_spatially(low), || sort_spatially(high));
    } else {
        sort_spatially(low);
        sort_spatially(high);
    }
}
