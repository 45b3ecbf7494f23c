//! Smoothing values on the vertices of some faces, by one implicit step of heat flow.
//!
//! The flow depends on lengths and not on how the surface is triangulated, so slivers do it no harm.

use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::geometry::area_vector;
use crate::{DVec3, FaceId, Mesh, VertexId};

const MOST_ITERATIONS: usize = 300;
/// The most that a value may rise over a unit of length, in [`Patch::bound_slope`].
const SLOPE: f64 = 0.7;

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
        let (mut members, mut numbers, mut links) = (Vec::new(), vec![None; values.len()], Vec::new());
        for ((corners, conductances), &time) in self.triangles.iter().zip(&self.conductances).zip(times) {
            if time > 0.0 {
                let corners = corners.map(|corner| {
                    *numbers[corner].get_or_insert_with(|| {
                        members.push(corner);
                        members.len() - 1
                    })
                });
                links.extend((0..3).map(|k| ([corners[k], corners[(k + 1) % 3]], time * conductances[k])));
            }
        }
        let flow = Flow { masses: members.iter().map(|&member| self.masses[member]).collect(), links };
        let given: Vec<DVec3> = members.iter().map(|&member| values[member]).collect();
        let changes = flow.changes(&given, |number| pinned[members[number]]);
        let mut result = values.to_vec();
        members.into_iter().zip(changes).for_each(|(member, change)| result[member] += change);
        result
    }

    /// Diffuses `directions` near the triangles that they make rough, ever further within `reaches`, until none is.
    pub fn even_out(
        &self,
        directions: &[DVec3],
        reaches: Range<f64>,
        is_rough: impl Fn(&[DVec3], [usize; 3]) -> bool + Sync,
    ) -> Vec<DVec3> {
        let (mut evened, pinned) = (directions.to_vec(), vec![false; directions.len()]);
        // Negative, so that bounding the slope widens each place by about its own reach.
        let mut depths = vec![0.0f64; directions.len()];
        for _ in 0..=(reaches.end / reaches.start).log2().round() as usize {
            let rough: Vec<&[usize; 3]> =
                self.triangles.par_iter().filter(|&&corners| is_rough(&evened, corners)).collect();
            if rough.is_empty() {
                break;
            }
            let former = depths.clone();
            for &corner in rough.into_iter().flatten() {
                depths[corner] = (2.0 * former[corner]).clamp(-reaches.end, -reaches.start);
            }
            self.bound_slope(&mut depths);
            let time = |corners: &[usize; 3]| corners.iter().map(|&corner| depths[corner].powi(2)).fold(0.0, f64::max);
            evened = self.diffuse(directions, &self.triangles.iter().map(time).collect::<Vec<_>>(), &pinned);
            evened.iter_mut().for_each(|mean| *mean = mean.normalize_or_zero() * mean.length().max(1.0));
        }
        evened
    }

    /// Lowers values until none exceeds a neighbour's by more than the slope allows.
    pub fn bound_slope(&self, values: &mut [f64]) {
        const SWEEPS: usize = 64;
        let count = self.triangles.len();
        for sweep in 0..SWEEPS {
            let mut changed = false;
            for step in 0..count {
                let corners = self.triangles[if sweep % 2 == 0 { step } else { count - 1 - step }];
                let least = corners.into_iter().min_by(|&a, &b| values[a].total_cmp(&values[b])).unwrap_or(corners[0]);
                for corner in corners {
                    if values[corner] > values[least] {
                        let bound = values[least] + SLOPE * self.points[corner].distance(self.points[least]);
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

struct Flow {
    masses: Vec<f64>,
    links: Vec<([usize; 2], f64)>,
}

impl Flow {
    /// What flows out of each vertex, plus `held` times what it holds.
    fn outflow(&self, values: &[DVec3], held: f64) -> Vec<DVec3> {
        let mut flows: Vec<DVec3> =
            values.iter().zip(&self.masses).map(|(value, mass)| *value * (held * mass)).collect();
        for &([a, b], weight) in &self.links {
            let flow = (values[a] - values[b]) * weight;
            flows[a] += flow;
            flows[b] -= flow;
        }
        flows
    }

    /// By conjugate gradients. Scaling by the diagonal also holds the pinned values.
    fn changes(&self, values: &[DVec3], is_pinned: impl Fn(usize) -> bool) -> Vec<DVec3> {
        let mut scales = self.masses.clone();
        self.links.iter().for_each(|(ends, weight)| ends.iter().for_each(|&end| scales[end] += weight));
        scales
            .iter_mut()
            .enumerate()
            .for_each(|(index, scale)| *scale = if is_pinned(index) { 0.0 } else { scale.recip() });
        let size = |residual: &[DVec3]| -> f64 {
            residual.iter().zip(&scales).map(|(r, scale)| r.length_squared() * scale).sum()
        };
        let mut residual: Vec<DVec3> = self.outflow(values, 0.0).into_iter().map(|flow| -flow).collect();
        let [mut changes, mut direction] = [(); 2].map(|()| vec![DVec3::ZERO; values.len()]);
        let (first, mut former) = (size(&residual), f64::INFINITY);
        for _ in 0..MOST_ITERATIONS {
            let current = size(&residual);
            if current <= 1e-10 * first {
                break;
            }
            for ((direction, residual), scale) in direction.iter_mut().zip(&residual).zip(&scales) {
                *direction = *residual * *scale + *direction * (current / former);
            }
            let response = self.outflow(&direction, 1.0);
            let step = current / direction.iter().zip(&response).map(|(a, b)| a.dot(*b)).sum::<f64>();
            if !step.is_finite() {
                break;
            }
            changes.iter_mut().zip(&direction).for_each(|(change, direction)| *change += *direction * step);
            residual.iter_mut().zip(&response).for_each(|(residual, response)| *residual -= *response * step);
            former = current;
        }
        changes
    }
}

/// From 0 at 0 to 1 at 1, level at both ends and beyond.
pub(super) fn ease(t: f64) -> f64 {
    let t = t.clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}
