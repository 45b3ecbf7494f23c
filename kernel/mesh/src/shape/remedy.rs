//! The ways to be rid of one bad face, and what each would cost.

use smallvec::SmallVec;

use crate::geometry::{area_vector, distance_to_segment};
use crate::local::{collapse_edge, flip_edge};
use crate::{DVec3, Editor, FaceId, Halfedge, Mesh, Seam, VertexId};

/// A vertex with more faces stays, which also bounds the work at the pole of a fan.
const MOST_FACES: usize = 48;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Action {
    /// The ends of the edge become one vertex, which has the end's id and the end's position.
    Collapse,
    /// As `Collapse`, at the start's position.
    CollapseBack,
    Flip,
    /// The face on this border edge is removed.
    Peel,
}

pub(super) struct Remedy {
    pub edge: Halfedge,
    pub action: Action,
    /// How far the surface, its borders or its seams would move.
    pub deviation: f64,
    /// The worst [`quality`] among the faces that it changes, before and after.
    pub quality: [f64; 2],
}

/// The height of a triangle over its longest side: 0 for a line, 0.87 at best.
pub(super) fn quality(triangle @ [a, b, c]: [DVec3; 3]) -> f64 {
    let longest = a.distance_squared(b).max(b.distance_squared(c)).max(c.distance_squared(a));
    if longest > 0.0 { 2.0 * area_vector(triangle).length() / longest } else { 0.0 }
}

/// Whether a triangle turns inside out, keeps less than a `share` of its area, or tilts beyond a `cosine`.
pub(super) fn crumples(before: [DVec3; 3], after: [DVec3; 3], share: f64, cosine: f64) -> bool {
    let reversed = |k: usize| (before[(k + 1) % 3] - before[k]).dot(after[(k + 1) % 3] - after[k]) < 0.0;
    let (now, then) = (area_vector(before), area_vector(after));
    then.dot(now) <= now.length() * (share * now.length()).max(cosine * then.length()) || (0..3).any(reversed)
}

impl Remedy {
    /// Those that turn no face over.
    pub fn all(mesh: &Mesh, face: FaceId) -> SmallVec<[Self; 9]> {
        let on = |edge| {
            let collapses = [Action::Collapse, Action::CollapseBack].map(|action| Self::collapse(mesh, edge, action));
            collapses.into_iter().chain([Self::flip(mesh, edge), Self::peel(mesh, edge)]).flatten()
        };
        face.halfedges().into_iter().flat_map(on).collect()
    }

    /// Returns the faces round the change, or `None` if the topology forbids it.
    pub fn apply(&self, editor: &mut Editor) -> Option<SmallVec<[FaceId; 16]>> {
        let edge = self.edge;
        let mut faces: SmallVec<[FaceId; 16]> = match self.action {
            Action::Flip => editor.ring(edge).map(Halfedge::face).collect(),
            Action::Peel => editor.fan(edge.previous()).map(Halfedge::face).collect(),
            _ => editor.fan(edge).chain(editor.fan(edge.next())).map(Halfedge::face).collect(),
        };
        let ([start, _], survivor) = (editor.segment(edge), editor.start(edge.next()));
        match self.action {
            Action::Flip => flip_edge(editor, edge).then_some(())?,
            Action::Collapse | Action::CollapseBack => collapse_edge(editor, edge).then_some(())?,
            Action::Peel => {
                editor.remove_face(edge.face());
                editor.relink();
            }
        }
        if self.action == Action::CollapseBack {
            editor.move_vertex(survivor, start);
        }
        faces.retain(|face| editor.contains(*face));
        Some(faces)
    }

    fn collapse(mesh: &Mesh, edge: Halfedge, action: Action) -> Option<Self> {
        let [lost, kept] = if action == Action::Collapse { [edge, edge.next()] } else { [edge.next(), edge] };
        let (from, to) = (mesh.position(mesh.start(lost)), mesh.position(mesh.start(kept)));
        let fan: SmallVec<[Halfedge; 12]> = mesh.fan(lost).take(MOST_FACES + 1).collect();
        if fan.len() > MOST_FACES {
            return None;
        }
        let overall: DVec3 = fan.iter().map(|out| mesh.area_vector(out.face())).sum();
        let (mut deviation, mut worst) = (0.0f64, [1.0f64; 2]);
        let mut along_lines: SmallVec<[VertexId; 4]> = SmallVec::new();
        for &out in &fan {
            let others = [out.next(), out.previous()].map(|side| mesh.start(side));
            for (side, other) in [out, out.previous()].into_iter().zip(others) {
                along_lines.extend((is_line(mesh, side) && !along_lines.contains(&other)).then_some(other));
            }
            let [a, b] = others.map(|other| mesh.position(other));
            let before = quality([from, a, b]);
            worst[0] = worst[0].min(before);
            if !others.contains(&mesh.start(kept)) {
                let normal = if before > 1e-7 { area_vector([from, a, b]) } else { overall }.normalize_or_zero();
                if area_vector([to, a, b]).try_normalize().map_or(before > 0.0, |after| after.dot(normal) < 0.3) {
                    return None;
                }
                deviation = deviation.max(normal.dot(to - from).abs());
                worst[1] = worst[1].min(quality([to, a, b]));
            }
        }
        let off_line = match along_lines[..] {
            [] => 0.0,
            [a, b] if along_lines.contains(&mesh.start(kept)) => {
                distance_to_segment(from, [mesh.position(a), mesh.position(b)])
            }
            _ => from.distance(to),
        };
        Some(Self { edge, action, deviation: deviation.max(off_line), quality: worst })
    }

    pub fn flip(mesh: &Mesh, edge: Halfedge) -> Option<Self> {
        let twin = mesh.twin(edge).filter(|_| !is_line(mesh, edge))?;
        let [a, b, c, d] = [edge, twin, edge.previous(), twin.previous()].map(|side| mesh.position(mesh.start(side)));
        let (before, after) = ([[a, b, c], [b, a, d]], [[c, a, d], [d, b, c]]);
        let normal = (b - a).cross(c - d).try_normalize()?;
        after.iter().all(|&triangle| area_vector(triangle).normalize_or_zero().dot(normal) > 0.3).then(|| Self {
            edge,
            action: Action::Flip,
            deviation: normal.dot(c - a).abs(),
            quality: [before, after].map(|[first, second]| quality(first).min(quality(second))),
        })
    }

    fn peel(mesh: &Mesh, edge: Halfedge) -> Option<Self> {
        let tip = edge.previous();
        (mesh.is_border(edge) && mesh.fan(tip).all(|out| mesh.twin(out).is_some())).then(|| Self {
            edge,
            action: Action::Peel,
            deviation: distance_to_segment(mesh.position(mesh.start(tip)), mesh.segment(edge)),
            quality: [quality(mesh.triangle(edge.face())), 1.0],
        })
    }
}

/// Whether a user sees the edge: as a border, a seam or the outline of the selection.
fn is_line(mesh: &Mesh, edge: Halfedge) -> bool {
    let alike = |twin: Halfedge| mesh.is_selected(twin.face()) == mesh.is_selected(edge.face());
    mesh.seam(edge) != Seam::NONE || !mesh.twin(edge).is_some_and(alike)
}
