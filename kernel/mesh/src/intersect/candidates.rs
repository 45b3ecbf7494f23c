//! The pairs of faces whose boxes overlap.

use parry3d_f64::partitioning::BvhNode;
use rayon::prelude::*;
use smallvec::SmallVec;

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
    #[inline(always)]
    fn new(placed: &Placed, face: FaceId, margin: f64) -> Self {
        let triangle @ [a, b, c] = placed.triangle(face);
        Self { face, triangle, bounds: Bounds { min: a.min(b).min(c) - margin, max: a.max(b).max(c) + margin } }
    }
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
    let pairs = a.surface.index().tree.leaf_pairs(&b.surface.index().tree, overlap);
    let mut pairs: Vec<(u32, u32)> = pairs.filter(|(of_a, of_b)| !itself || of_a <= of_b).collect();
    pairs.par_sort_unstable();
    let noise = super::noise([a, b]);
    let search = |mut found: Vec<T>, pairs: &[(u32, u32)]| {
        let mut own = SmallVec::<[Candidate; CLUSTER_FACES]>::new();
        a.cluster(pairs[0].0).for_each(|face| own.push(Candidate::new(a, face, noise)));
        let around = own.iter().fold(Bounds::EMPTY, |bounds, candidate| bounds.union(candidate.bounds));
        for &(index, other) in pairs {
            for face in b.cluster(other) {
                let theirs = Candidate::new(b, face, 0.0);
                if !theirs.bounds.overlaps(around) {
                    continue;
                }
                for mine in &own {
                    if mine.bounds.overlaps(theirs.bounds) && (!itself || index != other || mine.face < face) {
                        test([mine, &theirs], &mut found);
                    }
                }
            }
        }
        found
    };
    pairs.par_chunk_by(|a, b| a.0 == b.0).fold(Vec::new, search).flatten_iter().collect()
}
