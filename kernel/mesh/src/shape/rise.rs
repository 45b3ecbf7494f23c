//! Which way and how far each vertex of a region can move along its normal without the surface crossing itself.

use rayon::prelude::*;

use super::diffusion::Patch;
use super::normals::mitre;
use crate::mesh::area_vector;
use crate::{DVec3, FaceId, Halfedge, Placed, Ray};

/// Rounds of evening out the directions, each over twice the distance.
const EVENINGS: usize = 8;
/// How steeply the height recovers next to a place where it had to be lowered.
const SLOPE: f64 = 0.7;

pub(super) struct Rise {
    pub patch: Patch,
    pub directions: Vec<DVec3>,
    /// Never negative.
    pub wanted: Vec<f64>,
    /// The most that there is room for.
    limits: Vec<f64>,
}

impl Rise {
    /// `faces` are the selected ones. `sign` is -1 for a move against the normals.
    pub fn new(placed: &Placed, faces: &[FaceId], sign: f64, height_at: impl Fn(DVec3) -> f64 + Sync) -> Self {
        let mesh = placed.mesh();
        let patch = Patch::new(mesh, faces);
        let mut corners = vec![Halfedge(0); patch.points.len()];
        for (face, triangle) in faces.iter().zip(&patch.triangles) {
            face.halfedges().into_iter().for_each(|out| corners[triangle[out.side()]] = out);
        }
        let direction = |&out: &Halfedge| mitre(mesh, mesh.fan(out).filter(|out| mesh.is_selected(out.face()))) * sign;
        let mut rise = Self {
            directions: corners.par_iter().map(direction).collect(),
            wanted: patch.points.par_iter().map(|&point| height_at(point)).collect(),
            limits: vec![f64::INFINITY; patch.points.len()],
            patch,
        };
        rise.even_out_directions();
        rise.limits = (0..corners.len()).into_par_iter().map(|index| rise.headroom(placed, index)).collect();
        rise.spread_limits();
        for _ in 0..2 * EVENINGS {
            let folded = rise.folded();
            if folded.is_empty() {
                break;
            }
            rise.lower(folded.iter().flat_map(|&triangle| rise.patch.triangles[triangle]).collect());
        }
        rise
    }

    pub fn height(&self, index: usize) -> f64 {
        self.wanted[index].min(self.limits[index])
    }

    pub fn position(&self, index: usize) -> DVec3 {
        self.patch.points[index] + self.directions[index] * self.height(index)
    }

    /// Takes some of the height from these vertices, and from those near them.
    pub fn lower(&mut self, mut indices: Vec<usize>) {
        indices.sort_unstable();
        indices.dedup();
        indices.retain(|&index| self.height(index) > 0.0);
        indices.into_iter().for_each(|index| self.limits[index] = 0.6 * self.height(index));
        self.spread_limits();
    }

    /// The triangles whose corners' directions meet below their height.
    fn folded(&self) -> Vec<usize> {
        let folds = |&triangle: &usize| {
            let corners = self.patch.triangles[triangle];
            let height = corners.iter().map(|&corner| self.height(corner)).fold(0.0, f64::max);
            let before = corners.map(|corner| self.patch.points[corner] - self.patch.points[corners[0]]);
            let after = [0, 1, 2].map(|k| before[k] + self.directions[corners[k]] * height);
            let reversed = |k: usize| (before[(k + 1) % 3] - before[k]).dot(after[(k + 1) % 3] - after[k]) < 0.0;
            let (now, then) = (area_vector(before), area_vector(after));
            super::remedy::quality(before) > 1e-7
                && (then.dot(now) < now.length() * (0.1 * now.length()).max(0.5 * then.length())
                    || (0..3).any(reversed))
        };
        (0..self.patch.triangles.len()).into_par_iter().with_min_len(4096).filter(folds).collect()
    }

    /// Lets the directions diffuse near folds, until they run side by side.
    fn even_out_directions(&mut self) {
        let (normals, pinned) = (self.directions.clone(), vec![false; self.directions.len()]);
        let highest = self.wanted.iter().copied().fold(0.0, f64::max);
        let mut reaches = vec![0.0f64; self.directions.len()];
        for _ in 0..EVENINGS {
            let folded = self.folded();
            if folded.is_empty() {
                return;
            }
            let former = reaches.clone();
            for corner in folded.into_iter().flat_map(|triangle| self.patch.triangles[triangle]) {
                reaches[corner] = (2.0 * former[corner]).clamp(highest / 4.0, 8.0 * highest);
            }
            // The negative of the reach may rise only so steeply, which widens each place by its own reach.
            let mut depths: Vec<f64> = reaches.iter().map(|reach| -reach).collect();
            self.bound_slope(&mut depths);
            reaches = depths.into_iter().map(|depth| -depth).collect();
            let time = |corners: &[usize; 3]| corners.iter().map(|&corner| reaches[corner].powi(2)).fold(0.0, f64::max);
            let times: Vec<f64> = self.patch.triangles.iter().map(time).collect();
            let evened = self.patch.diffuse(&normals, &times, &pinned);
            // A mean of directions that spread is short, as the mitre between them is long.
            let restore = |mean: DVec3| mean.normalize_or_zero() * mean.length().max(1.0);
            self.directions = evened.into_iter().map(restore).collect();
        }
    }

    /// How far a vertex may go before it meets the surface, or meets halfway a part that comes towards it.
    fn headroom(&self, placed: &Placed, index: usize) -> f64 {
        let (mesh, vertex, direction) = (placed.mesh(), self.patch.vertices[index], self.directions[index]);
        let Some(unit) = direction.try_normalize().filter(|_| self.wanted[index] > 0.0) else { return f64::INFINITY };
        let ray = Ray { origin: self.patch.points[index] + unit * placed.tolerance.weld, direction: unit };
        let in_the_way = |face| !mesh.corners(face).contains(&vertex);
        placed.cast_at(ray, in_the_way).map_or(f64::INFINITY, |(face, distance)| {
            distance / direction.length() * if mesh.is_selected(face) { 0.45 } else { 0.9 }
        })
    }

    fn spread_limits(&mut self) {
        let highest = self.wanted.iter().copied().fold(0.0, f64::max);
        let mut limits: Vec<f64> = self.limits.iter().map(|limit| limit.min(highest)).collect();
        self.bound_slope(&mut limits);
        self.limits = limits;
    }

    /// Lowers values until none exceeds a neighbour's by more than the slope allows.
    fn bound_slope(&self, values: &mut [f64]) {
        const SWEEPS: usize = 64;
        let count = self.patch.triangles.len();
        for sweep in 0..SWEEPS {
            let mut changed = false;
            for step in 0..count {
                let corners = self.patch.triangles[if sweep % 2 == 0 { step } else { count - 1 - step }];
                let least = corners.into_iter().min_by(|&a, &b| values[a].total_cmp(&values[b])).unwrap_or(corners[0]);
                for corner in corners {
                    if values[corner] > values[least] {
                        let bound =
                            values[least] + SLOPE * self.patch.points[corner].distance(self.patch.points[least]);
                        changed |= bound < values[corner];
                        values[corner] = values[corner].min(bound);
                    }
                }
            }
            if !changed {
                return;
            }
        }
    }
}
