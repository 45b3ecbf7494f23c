//! Finding the faces that share an edge, for a whole mesh at once.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;

use crate::{Halfedge, VertexId};

/// For each halfedge, the next one on its edge. Rings rise, then wrap round, whatever the number of threads.
///
/// A counting sort groups the halfedges by their lower vertex, and each small group is then sorted by the upper one.
pub(crate) fn link_rings(vertices: usize, corners: &[[VertexId; 3]]) -> Vec<Halfedge> {
    // Each share of the work needs a table as long as the vertices.
    const MOST_SHARES: usize = 4;
    const LEAST_FACES: usize = 20_000;
    let shares = (corners.len() / LEAST_FACES).clamp(1, rayon::current_num_threads().min(MOST_SHARES));
    let share_of = |length: usize, share: usize| length * share / shares..length * (share + 1) / shares;
    let groups: Vec<Groups> = (0..shares)
        .into_par_iter()
        .map(|share| Groups::new(vertices, corners, share_of(corners.len(), share)))
        .collect();

    let rings: Vec<AtomicU32> = vec![0; 3 * corners.len()].into_iter().map(AtomicU32::new).collect();
    let before = |vertex: usize| groups.iter().map(|groups| groups.starts[vertex] as usize).sum::<usize>();
    // Low vertices have the most halfedges, so shares go by halfedges. It is enough to look at every so many vertices.
    let first_vertex =
        |halfedges| (0..vertices).step_by(256).find(|&vertex| before(vertex) >= halfedges).unwrap_or(vertices);
    (0..shares).into_par_iter().for_each(|share| {
        let halfedges = share_of(rings.len(), share);
        link(&groups, first_vertex(halfedges.start)..first_vertex(halfedges.end), &rings);
    });
    rings.into_iter().map(|next| Halfedge(next.into_inner())).collect()
}

/// The halfedges of some faces, by their lower vertex.
struct Groups {
    /// Where each vertex starts in `entries`, and then the end.
    starts: Vec<u32>,
    /// The upper vertex in the high half, and the halfedge in the low.
    entries: Vec<u64>,
}

impl Groups {
    fn new(vertices: usize, corners: &[[VertexId; 3]], faces: Range<usize>) -> Self {
        let edges = |&[a, b, c]: &[VertexId; 3]| [(a.min(b), a.max(b)), (b.min(c), b.max(c)), (c.min(a), c.max(a))];
        // Counted two places up: after the sum and the filling, each start has moved down to its own place.
        let mut starts = vec![0u32; vertices + 2];
        for face in &corners[faces.clone()] {
            edges(face).iter().for_each(|(lower, _)| starts[lower.index() + 2] += 1);
        }
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut entries = vec![0; 3 * faces.len()];
        for face in faces {
            for (side, (lower, upper)) in edges(&corners[face]).iter().enumerate() {
                let place = &mut starts[lower.index() + 1];
                entries[*place as usize] = u64::from(upper.0) << 32 | (3 * face + side) as u64;
                *place += 1;
            }
        }
        starts.pop();
        Self { starts, entries }
    }

    fn of(&self, vertex: usize) -> &[u64] {
        &self.entries[self.starts[vertex] as usize..self.starts[vertex + 1] as usize]
    }
}

/// Only this call touches the halfedges of the `lower` vertices.
fn link(groups: &[Groups], lower: Range<usize>, rings: &[AtomicU32]) {
    let mut group = Vec::new();
    for vertex in lower {
        group.clear();
        groups.iter().for_each(|share| group.extend_from_slice(share.of(vertex)));
        group.sort_unstable();
        // An edge from a vertex to itself joins nothing.
        for edge in group.chunk_by(|a, b| a >> 32 == b >> 32 && a >> 32 != vertex as u64) {
            let mut previous = edge[edge.len() - 1] as u32;
            for &entry in edge {
                rings[previous as usize].store(entry as u32, Relaxed);
                previous = entry as u32;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;

    #[test]
    fn rings_match_a_table_of_edges() {
        let mut random = fastrand::Rng::with_seed(1);
        let threads = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
        for (vertices, faces) in [(0, 0), (1, 1), (5, 4), (3, 70_000), (500, 70_000), (100_000, 70_000)] {
            let corners = Vec::from_iter((0..faces).map(|_| [(); 3].map(|()| VertexId(random.u32(..vertices)))));
            let mut edges: HashMap<_, Vec<Halfedge>> = HashMap::new();
            for ([a, b], halfedge) in corners.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]).zip(0..) {
                edges.entry((a.min(b), a.max(b), (a == b).then_some(halfedge))).or_default().push(Halfedge(halfedge));
            }
            let rings = threads.install(|| link_rings(vertices as usize, &corners));
            for ring in edges.values() {
                assert!(ring.iter().zip(ring.iter().cycle().skip(1)).all(|(at, &next)| rings[at.index()] == next));
            }
        }
    }
}
