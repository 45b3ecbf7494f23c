//! Which way and how far each vertex of a region can move along its normal without the surface crossing itself.

use rayon::prelude::*;

use super::diffusion::Patch;
use super::normals::mitre;
use super::remedy::{crumples, quality};
use crate::{DVec3, FaceId, Halfedge, Placed, Ray};

const LOWERINGS: usize = 16;

pub(super) struct Rise {
    pub patch: Patch,
    pub directions: Vec<DVec3>,
    /// The directions before they were evened out.
    normals: Vec<DVec3>,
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
        let normals: Vec<DVec3> = corners.par_iter().map(direction).collect();
        let mut rise = Self {
            directions: normals.clone(),
            normals,
            wanted: patch.points.par_iter().map(|&point| height_at(point)).collect(),
            limits: vec![f64::INFINITY; patch.points.len()],
            patch,
        };
        let highest = rise.wanted.iter().copied().fold(0.0, f64::max);
        let folds = |directions: &[DVec3], corners| rise.folds(directions, corners);
        rise.directions = rise.patch.even_out(&rise.directions, highest / 16.0..4.0 * highest, folds);
        rise.limits = (0..corners.len()).into_par_iter().map(|index| rise.headroom(placed, index)).collect();
        rise.spread_limits();
        for _ in 0..LOWERINGS {
            let triangles = rise.patch.triangles.par_iter().copied();
            let folded: Vec<usize> =
                triangles.filter(|&corners| rise.folds(&rise.directions, corners)).flatten_iter().collect();
            if folded.is_empty() {
                break;
            }
            rise.lower(folded);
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
        for index in indices {
            self.limits[index] = 0.6 * self.height(index);
            // A direction that was evened out too far runs along the surface, and crosses it at any height.
            if self.directions[index].dot(self.normals[index]) < 0.5 {
                self.directions[index] = self.directions[index].midpoint(self.normals[index]);
            }
        }
        self.spread_limits();
    }

    /// Whether the `directions` of a triangle's corners meet below its height.
    fn folds(&self, directions: &[DVec3], corners: [usize; 3]) -> bool {
        let height = corners.iter().map(|&corner| self.height(corner)).fold(0.0, f64::max);
        let before = corners.map(|corner| self.patch.points[corner] - self.patch.points[corners[0]]);
        let after = [0, 1, 2].map(|k| before[k] + directions[corners[k]] * height);
        quality(before) > 1e-7 && crumples(before, after, 0.1, 0.5)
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
        self.patch.bound_slope(&mut limits);
        self.limits = limits;
    }
}
