//! Offsetting a surface as a front that advances in steps and sheds the faces that are about to fold.
//!
//! Moving every vertex along its normal at once turns faces inside out wherever the surface is more concave than the
//! distance, and at slivers. Here such faces are collapsed just before they fold, so a groove closes into a crease.
//! Vertices that never come near a fold arrive exactly where the plain offset puts them.

use rayon::prelude::*;
use smallvec::SmallVec;

use super::diffusion::Patch;
use super::normals::mitre;
use super::remedy::{Action, Remedy, crumples};
use crate::geometry::area_vector;
use crate::segments::Segments;
use crate::{DVec3, Editor, FaceId, Halfedge, Mesh, Placed, VertexId};

const STEPS: usize = 12;
/// Steps after the last, in which only the vertices that lag behind move.
const CATCH_UPS: usize = 2;
/// Rounds of shedding before a step is taken regardless.
const ROUNDS: usize = 40;

/// The offset of a surface. It has the same vertex ids, though not all are still in use.
pub(super) struct Offset {
    pub mesh: Mesh,
    /// Whether each vertex has left the line of the plain offset.
    pub disturbed: Vec<bool>,
    /// The vertex that each was collapsed into, or itself.
    heirs: Vec<VertexId>,
}

impl Offset {
    /// `base` is an oriented manifold in its own coordinates, and `distance` is positive.
    pub fn new(base: &Placed, distance: f64) -> Self {
        let mut mesh = base.mesh().clone();
        let mut corners = vec![None; mesh.vertex_slots()];
        mesh.halfedges().for_each(|out| corners[mesh.start(out).index()] = Some(out));
        let heading = |corner: &Option<Halfedge>| corner.map_or(DVec3::ZERO, |out| mitre(&mesh, mesh.fan(out)));
        let mut front = Front {
            base,
            headings: corners.par_iter().map(heading).collect(),
            strides: vec![0.0; corners.len()],
            disturbed: vec![false; corners.len()],
            heirs: mesh.vertices().collect(),
            step: distance / STEPS as f64,
        };
        front.even_out_borders(&mesh, distance);
        let may_fold =
            |&face: &FaceId| [0.5, 1.0].into_iter().any(|share| front.folds_after(&mesh, face, |_| share * distance));
        let mut risky = vec![false; mesh.face_slots()];
        mesh.par_faces().filter(may_fold).collect::<Vec<_>>().into_iter().for_each(|face| risky[face.index()] = true);
        for number in 0..STEPS + CATCH_UPS {
            let [from, to] = [number, number + 1].map(|steps| front.step * steps.min(STEPS) as f64);
            if number <= STEPS {
                front.relax(&mut mesh, from);
            }
            front.set_strides(&mesh, from, to, number % 3 == 2 || number >= STEPS);
            mesh.edit(|editor| front.shed(editor, &risky));
            for (index, position) in mesh.positions.iter_mut().enumerate() {
                *position += front.headings[index] * front.strides[index];
            }
        }
        for (index, position) in mesh.positions.iter_mut().enumerate().filter(|(index, _)| !front.disturbed[*index]) {
            *position = base.mesh().positions[index] + front.headings[index] * distance;
        }
        Self { mesh, disturbed: front.disturbed, heirs: front.heirs }
    }

    /// The vertex that stands for one of the base.
    pub fn heir(&self, mut vertex: VertexId) -> VertexId {
        while self.heirs[vertex.index()] != vertex {
            vertex = self.heirs[vertex.index()];
        }
        vertex
    }
}

struct Front<'a> {
    base: &'a Placed<'a>,
    headings: Vec<DVec3>,
    /// How far each vertex goes in the coming step, in lengths of its heading.
    strides: Vec<f64>,
    disturbed: Vec<bool>,
    heirs: Vec<VertexId>,
    step: f64,
}

impl Front<'_> {
    /// Now and then the disturbed vertices `measure` how far they have come, and make up for it.
    fn set_strides(&mut self, mesh: &Mesh, from: f64, to: f64, measure: bool) {
        let stride = |index: usize| {
            let position = mesh.positions[index];
            let measured = measure && self.disturbed[index] && self.heirs[index].index() == index;
            let Some((_, foot)) = measured.then(|| self.base.nearest(position)).flatten() else { return to - from };
            // On a convex crease the mitre is rightly further out than the faces.
            let gap = foot.distance(position);
            let reached = gap.min(from).max(gap / self.headings[index].length().max(1.0));
            (to - reached).clamp(0.0, 3.0 * self.step)
        };
        self.strides = (0..self.strides.len()).into_par_iter().with_min_len(256).map(stride).collect();
    }

    /// Shedding leaves fine meshes rough. This evens out the disturbed vertices whose edges are short beside the
    /// distance `covered`, so that no true detail of the offset is lost.
    fn relax(&mut self, mesh: &mut Mesh, covered: f64) {
        let target = |out: Halfedge| {
            let (vertex, here) = (mesh.start(out), mesh.position(mesh.start(out)));
            if !self.disturbed[vertex.index()] || mesh.fan(out).any(|other| other < out) {
                return None;
            }
            let spokes = || mesh.fan(out).flat_map(|out| [(out, out.next()), (out.previous(), out.previous())]);
            let on_border = spokes().any(|(side, _)| mesh.is_border(side));
            let ways = spokes().filter(|&(side, _)| mesh.is_border(side) == on_border);
            let ways: SmallVec<[DVec3; 16]> = ways.map(|(_, end)| mesh.position(mesh.start(end)) - here).collect();
            let (count, length) = (ways.len() as f64, ways.iter().map(|way| way.length()).sum::<f64>());
            (length < 0.6 * covered * count)
                .then(|| (out, here + ways.iter().sum::<DVec3>() / (2.0 * count), on_border))
        };
        let moves: Vec<_> = mesh.par_faces().flat_map_iter(FaceId::halfedges).filter_map(target).collect();
        for &(out, position, _) in &moves {
            let vertex = mesh.start(out);
            mesh.positions[vertex.index()] = position;
        }
        for (out, ..) in moves.into_iter().filter(|&(.., on_border)| !on_border) {
            self.headings[mesh.start(out).index()] = mitre(mesh, mesh.fan(out)).normalize_or_zero();
        }
    }

    fn folds(&self, mesh: &Mesh, face: FaceId) -> bool {
        self.folds_after(mesh, face, |vertex| self.strides[vertex.index()])
    }

    fn folds_after(&self, mesh: &Mesh, face: FaceId, stride: impl Fn(VertexId) -> f64) -> bool {
        let corners = mesh.corners(face);
        let now = corners.map(|corner| mesh.position(corner) - mesh.position(corners[0]));
        let next = [0, 1, 2].map(|k| now[k] + self.headings[corners[k].index()] * stride(corners[k]));
        let heading: DVec3 = corners.iter().map(|corner| self.headings[corner.index()].normalize_or_zero()).sum();
        crumples(now, next, 0.3, 0.8) || area_vector(next).dot(heading) <= 0.0
    }

    /// Along a border the headings are those of the walls, which must neither twist nor flare.
    fn even_out_borders(&mut self, mesh: &Mesh, distance: f64) {
        let borders = Segments::of_borders(mesh);
        let within = |reach: f64, point: DVec3| borders.is_near(point, reach * distance);
        let is_near = |&face: &FaceId| mesh.triangle(face).into_iter().any(|corner| within(3.0, corner));
        let band = Patch::new(mesh, &mesh.par_faces().filter(is_near).collect::<Vec<_>>());
        let on_border: Vec<bool> = band.points.par_iter().map(|&point| within(0.25, point)).collect();
        let is_rough = |headings: &[DVec3], corners: [usize; 3]| {
            let now = corners.map(|corner| band.points[corner] - band.points[corners[0]]);
            let flares = |k: usize| {
                let spread = headings[corners[k]].distance(headings[corners[(k + 1) % 3]]) * distance;
                spread > 2.5 * now[k].distance(now[(k + 1) % 3])
            };
            corners.iter().any(|&corner| on_border[corner])
                && ((0..3).any(flares)
                    || crumples(now, [0, 1, 2].map(|k| now[k] + headings[corners[k]] * distance), 0.2, 0.5))
        };
        let headings: Vec<DVec3> = band.vertices.iter().map(|vertex| self.headings[vertex.index()]).collect();
        let evened = band.even_out(&headings, distance / 16.0..distance, is_rough);
        for (vertex, heading) in band.vertices.iter().zip(evened) {
            self.disturbed[vertex.index()] = heading.distance(self.headings[vertex.index()]) > 0.05;
            self.headings[vertex.index()] = heading;
        }
    }

    /// A face that is not `risky` would come through the plain offset unfolded.
    fn shed(&mut self, editor: &mut Editor, risky: &[bool]) {
        let watched = |face: &FaceId| {
            risky[face.index()] || editor.corners(*face).iter().any(|corner| self.disturbed[corner.index()])
        };
        let mut waiting: Vec<FaceId> =
            editor.par_faces().filter(watched).filter(|&face| self.folds(editor, face)).collect();
        for round in 0..ROUNDS {
            // The gentlest remedies come first, and often make the others needless.
            let allowance = self.step * 2f64.powi(round as i32 - 4).min(3.0);
            let mut touched = Vec::new();
            for face in waiting {
                if !editor.contains(face) || !self.folds(editor, face) {
                    continue;
                }
                match self.remedy(editor, face, allowance) {
                    Some(faces) => self.steer(editor, &faces, &mut touched),
                    None if round >= 6 => self.move_as_one(editor, face, &mut touched),
                    None => touched.push(face),
                }
            }
            touched.sort_unstable();
            touched.dedup();
            waiting = touched;
        }
    }

    fn remedy(&mut self, editor: &mut Editor, face: FaceId, allowance: f64) -> Option<Vec<FaceId>> {
        let mut remedies = Remedy::all(editor, face);
        remedies.retain(|Remedy { action, deviation, quality: [before, after], .. }| {
            *deviation <= allowance
                && *after > if *action == Action::Flip { 1.05 * *before } else { (0.5 * *before).min(0.1) }
        });
        let cost = |remedy: &Remedy| {
            let length = editor.edge_length(remedy.edge);
            let travel = if matches!(remedy.action, Action::Flip | Action::Peel) { 0.0 } else { length };
            (remedy.deviation + 0.1 * travel + 0.01 * self.step) / remedy.quality[1].min(0.3)
        };
        remedies.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
        remedies.iter().find_map(|remedy| {
            let [start, end] = editor.ends(remedy.edge);
            let faces = remedy.apply(editor)?;
            if matches!(remedy.action, Action::Collapse | Action::CollapseBack) {
                self.heirs[start.index()] = end;
            }
            if remedy.action == Action::CollapseBack {
                self.strides[end.index()] = self.strides[start.index()];
                self.headings[end.index()] = self.headings[start.index()];
            }
            Some(faces.to_vec())
        })
    }

    /// Gives new headings to the corners of faces that have changed.
    fn steer(&mut self, mesh: &Mesh, faces: &[FaceId], touched: &mut Vec<FaceId>) {
        let mut corners: Vec<Halfedge> = faces.iter().flat_map(|face| face.halfedges()).collect();
        corners.sort_unstable_by_key(|&out| mesh.start(out));
        corners.dedup_by_key(|out| mesh.start(*out));
        for out in corners {
            if !mesh.fan(out).any(|out| mesh.is_border(out)) {
                self.headings[mesh.start(out).index()] = mitre(mesh, mesh.fan(out));
            }
            self.disturbed[mesh.start(out).index()] = true;
            touched.extend(mesh.fan(out).map(Halfedge::face));
        }
    }

    /// A face that cannot be shed keeps its shape if all of its corners move alike.
    fn move_as_one(&mut self, mesh: &Mesh, face: FaceId, touched: &mut Vec<FaceId>) {
        let corners = mesh.corners(face).map(VertexId::index);
        let heading = corners.iter().map(|&corner| self.headings[corner]).sum::<DVec3>() / 3.0;
        let stride = corners.iter().map(|&corner| self.strides[corner]).sum::<f64>() / 3.0;
        for (corner, out) in corners.into_iter().zip(face.halfedges()) {
            (self.headings[corner], self.strides[corner], self.disturbed[corner]) = (heading, stride, true);
            touched.extend(mesh.fan(out).map(Halfedge::face));
        }
    }
}
