//! Smoothing values on the vertices of some faces, by one implicit step of heat flow.
//!
//! The flow depends on lengths and not on how the surface is triangulated, so slivers do it no harm.

use rustc_hash::FxHashMap;

use crate::mesh::area_vector;
use crate::{DVec3, FaceId, Mesh, VertexId};

const MOST_ITERATIONS: usize = 300;

/// Some faces, with their vertices numbered from zero.
pub(super) struct Patch {
    pub vertices: Vec<VertexId>,
    pub points: Vec<DVec3>,
    pub triangles: Vec<[usize; 3]>,
    /// The area that belongs to each vertex.
    masses: Vec<f64>,
    /// For each side of each triangle, half the cotangent of the opposite angle.
    conductances: Vec<[f64; 3]>,
}

impl Patch {
    pub fn new(mesh: &Mesh, faces: &[FaceId]) -> Self {
        let (mut numbers, mut vertices) = (FxHashMap::default(), Vec::new());
        let mut number = |vertex: VertexId| {
            *numbers.entry(vertex).or_insert_with(|| {
                vertices.push(vertex);
                vertices.len() - 1
            })
        };
        let triangles: Vec<[usize; 3]> = faces.iter().map(|&face| mesh.corners(face).map(&mut number)).collect();
        let points: Vec<DVec3> = vertices.iter().map(|&vertex| mesh.position(vertex)).collect();
        let mut masses = vec![0.0; points.len()];
        let conductances = |corners: &[usize; 3]| {
            let triangle = corners.map(|corner| points[corner]);
            let sides = [0, 1, 2].map(|k| triangle[(k + 1) % 3] - triangle[k]);
            let least = 1e-8 * sides.iter().map(|side| side.length_squared()).sum::<f64>();
            let area = area_vector(triangle).length().max(least).max(f64::MIN_POSITIVE);
            corners.iter().for_each(|&corner| masses[corner] += area / 3.0);
            [0, 1, 2].map(|k| -sides[(k + 1) % 3].dot(sides[(k + 2) % 3]) / (4.0 * area))
        };
        let conductances = triangles.iter().map(conductances).collect();
        Self { vertices, points, triangles, masses, conductances }
    }

    /// Spreads `values` over about the square root of each triangle's time. The `pinned` vertices keep theirs.
    pub fn diffuse(&self, values: &[DVec3], times: &[f64], pinned: &[bool]) -> Vec<DVec3> {
        let mut links = Vec::new();
        for ((corners, conductances), &time) in self.triangles.iter().zip(&self.conductances).zip(times) {
            let link = |k: usize| (corners[k] as u32, corners[(k + 1) % 3] as u32, time * conductances[k]);
            links.extend((0..3).filter(|_| time > 0.0).map(link));
        }
        let mut diagonal = self.masses.clone();
        for &(a, b, weight) in &links {
            diagonal[a as usize] += weight;
            diagonal[b as usize] += weight;
        }
        let outflow = |values: &[DVec3], mass: f64| {
            let mut flows: Vec<DVec3> =
                values.iter().zip(&self.masses).map(|(value, own)| *value * (mass * own)).collect();
            for &(a, b, weight) in &links {
                let flow = (values[a as usize] - values[b as usize]) * weight;
                flows[a as usize] += flow;
                flows[b as usize] -= flow;
            }
            flows
        };
        // Conjugate gradients, on the change of the values. Scaling by the diagonal also holds the pinned ones.
        let scales: Vec<f64> =
            diagonal.iter().zip(pinned).map(|(own, &pinned)| if pinned { 0.0 } else { 1.0 / own }).collect();
        let size = |residual: &[DVec3]| -> f64 {
            residual.iter().zip(&scales).map(|(r, scale)| r.length_squared() * scale).sum()
        };
        let mut residual: Vec<DVec3> = outflow(values, 0.0).into_iter().map(|flow| -flow).collect();
        let (mut result, mut direction) = (values.to_vec(), vec![DVec3::ZERO; values.len()]);
        let (first, mut former) = (size(&residual), f64::INFINITY);
        for _ in 0..MOST_ITERATIONS {
            let current = size(&residual);
            if current <= 1e-10 * first {
                break;
            }
            for ((direction, residual), scale) in direction.iter_mut().zip(&residual).zip(&scales) {
                *direction = *residual * *scale + *direction * (current / former);
            }
            let response = outflow(&direction, 1.0);
            let step = current / direction.iter().zip(&response).map(|(a, b)| a.dot(*b)).sum::<f64>();
            if !step.is_finite() {
                break;
            }
            result.iter_mut().zip(&direction).for_each(|(value, direction)| *value += *direction * step);
            residual.iter_mut().zip(&response).for_each(|(residual, response)| *residual -= *response * step);
            former = current;
        }
        result
    }
}

/// From 0 at 0 to 1 at 1, level at both ends and beyond.
pub(super) fn ease(t: f64) -> f64 {
    let t = t.clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}
