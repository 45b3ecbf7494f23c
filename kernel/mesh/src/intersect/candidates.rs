//! The pairs of faces whose boxes overlap.

use parry3d_f64::partitioning::BvhNode;
use rayon::prelude::*;

use crate::index::CLUSTER_FACES;
use crate::{Bounds, DVec3, FaceId, Placed};

/// A face with its corners in the world.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub face: FaceId,
    pub triangle: [DVec3; 3],
    bounds: Bounds,
}

impl Candidate {
    const NONE: Self = Self { face: FaceId(0), triangle: [DVec3::ZERO; 3], bounds: Bounds::EMPTY };
}

/// Fetches a whole cluster before anything is decided about it, so that the waits for memory overlap.
#[inline(always)]
fn gather<'a>(placed: &Placed, cluster: u32, margin: f64, room: &'a mut [Candidate]) -> &'a [Candidate] {
    let mut count = 0;
    for (face, slot) in placed.cluster(cluster).zip(room.iter_mut()) {
        let triangle = placed.triangle(face);
        *slot = Candidate { face, triangle, bounds: Bounds::around(triangle).grown(margin) };
        count += 1;
    }
    &room[..count]
}

/// Calls `test` on every pair, in parallel, and gathers what it pushes. With `itself`, `a` and `b` are one surface,
/// and each pair comes once.
pub(super) fn for_pairs<T: Send>(
    [a, b]: [&Placed; 2],
    itself: bool,
    test: impl Fn([&Candidate; 2], &mut Vec<T>) + Sync,
) -> Vec<T> {
    let a_from_b = a.local_from_world * b.pose;
    let margin =
        (a.local_from_world.matrix3.abs() * DVec3::splat(a.tolerance.rounding + b.tolerance.rounding)).max_element();
    let stretch = a_from_b.matrix3.abs();
    let overlap = |of_a: &BvhNode, of_b: &BvhNode| {
        let gap =
            a_from_b.transform_point3(of_b.mins() + of_b.maxs()) + a_from_b.translation - of_a.mins() - of_a.maxs();
        gap.abs().cmple(of_a.maxs() - of_a.mins() + stretch * (of_b.maxs() - of_b.mins()) + 2.0 * margin).all()
    };
    // The traversal is serial, so each thread takes a slab of `a`. A pair that two of them find is dropped once.
    let (of_a, of_b) = (a.surface.index(), b.surface.index());
    let slabs = if of_a.tree.leaf_count() < 2000 { 1 } else { 2 * rayon::current_num_threads() };
    let (whole, axis) = (of_a.bounds(), of_a.bounds().half_extents().max_position());
    let wall = |slab: usize| match slab {
        0 => f64::MIN,
        _ if slab == slabs => f64::MAX,
        _ => whole.min[axis] + (whole.max[axis] - whole.min[axis]) * slab as f64 / slabs as f64,
    };
    let in_slab = |slab: usize| {
        let (low, high) = (wall(slab), wall(slab + 1));
        let check = move |a: &BvhNode, b: &BvhNode| a.maxs()[axis] >= low && a.mins()[axis] <= high && overlap(a, b);
        of_a.tree.leaf_pairs(&of_b.tree, check).filter(|(of_a, of_b)| !itself || of_a <= of_b)
    };
    let mut pairs: Vec<(u32, u32)> = (0..slabs).into_par_iter().flat_map_iter(in_slab).collect();
    pairs.par_sort_unstable();
    pairs.dedup();
    let noise = super::noise([a, b]);
    let search = |mut found: Vec<T>, pairs: &[(u32, u32)]| {
        let [mut own, mut others] = [[Candidate::NONE; CLUSTER_FACES]; 2];
        let own = gather(a, pairs[0].0, noise, &mut own);
        let around = own.iter().fold(Bounds::EMPTY, |bounds, candidate| bounds.union(candidate.bounds));
        for &(index, other) in pairs {
            for theirs in gather(b, other, 0.0, &mut others).iter().filter(|theirs| theirs.bounds.overlaps(around)) {
                for mine in own.iter().filter(|mine| mine.bounds.overlaps(theirs.bounds)) {
                    if !itself || index != other || mine.face < theirs.face {
                        test([mine, theirs], &mut found);
                    }
                }
            }
        }
        found
    };
    pairs.par_chunk_by(|a, b| a.0 == b.0).fold(Vec::new, search).flatten_iter().collect()
}
