//! Changes at one vertex, tried out without making them.

use smallvec::SmallVec;

use crate::geometry::area_vector;
use crate::local::{collapse_edge, flip_edge};
use crate::{Bounds, DVec3, Editor, Halfedge, Mesh, VertexId};

#[derive(Clone, Copy)]
pub(super) struct Triangle {
    corners: [VertexId; 3],
    points: [DVec3; 3],
    pub bounds: Bounds,
}

impl Triangle {
    pub fn new(corners: [VertexId; 3], position: impl Fn(VertexId) -> DVec3) -> Self {
        let points = corners.map(position);
        Self { corners, points, bounds: Bounds::of(points) }
    }

    /// The length of the segment along which the two cross. Rounding may fool it, which costs only a trial.
    pub fn crossing(&self, other: &Self) -> f64 {
        if !self.bounds.overlaps(other.bounds) {
            return 0.0;
        }
        let shared = (0..3).filter(|&k| other.corners.contains(&self.corners[k]));
        let mut ends: SmallVec<[DVec3; 4]> = shared.map(|k| self.points[k]).collect();
        if ends.len() > 1 {
            // Faces folded flat on each other are about to cross.
            let [a, b] = [self, other].map(|triangle| area_vector(triangle.points).normalize_or_zero());
            return ends[0].distance(ends[1]) * (-0.98 - a.dot(b)).max(0.0) * 10.0;
        }
        for [own, target] in [[self, other], [other, self]] {
            let normal = area_vector(target.points);
            let heights = own.points.map(|point| normal.dot(point - target.points[0]));
            for (from, to) in [(0, 1), (1, 2), (2, 0)] {
                let apart = !target.corners.contains(&own.corners[from]) && !target.corners.contains(&own.corners[to]);
                if apart && (heights[from] < 0.0) != (heights[to] < 0.0) {
                    let along = heights[from] / (heights[from] - heights[to]);
                    let point = own.points[from] + (own.points[to] - own.points[from]) * along;
                    let [a, b, c] = target.points.map(|corner| corner - point);
                    let inside = [a.cross(b), b.cross(c), c.cross(a)].iter().all(|part| part.dot(normal) >= 0.0);
                    ends.extend(inside.then_some(point));
                }
            }
        }
        if let [a, b, ..] = ends[..] { a.distance(b) } else { 0.0 }
    }
}

/// Something done at one vertex. Edges are given as they leave it.
pub(super) enum Change {
    Move(DVec3),
    Collapse(Halfedge),
    Flip(Halfedge),
}

impl Change {
    /// The triangles that would replace the `fan` of `vertex`, and where the vertex would be.
    pub fn outcome(&self, mesh: &Mesh, vertex: VertexId, fan: &[Triangle]) -> (Vec<Triangle>, DVec3) {
        let mut faces: Vec<[VertexId; 3]> = fan.iter().map(|triangle| triangle.corners).collect();
        let mut at = mesh.position(vertex);
        match *self {
            Self::Move(to) => at = to,
            Self::Collapse(edge) => {
                let heir = mesh.start(edge.next());
                faces.retain(|corners| !corners.contains(&heir));
                faces
                    .as_flattened_mut()
                    .iter_mut()
                    .filter(|corner| **corner == vertex)
                    .for_each(|corner| *corner = heir);
                at = mesh.position(heir);
            }
            Self::Flip(edge) => {
                let [b, c, d] = [edge.next(), edge.previous(), mesh.twin(edge).unwrap_or(edge).previous()]
                    .map(|side| mesh.start(side));
                faces.retain(|corners| !corners.contains(&b));
                faces.extend([[c, vertex, d], [d, b, c]]);
            }
        }
        let position = |corner| if corner == vertex { at } else { mesh.position(corner) };
        (faces.into_iter().map(|corners| Triangle::new(corners, position)).collect(), at)
    }

    /// Returns false, changing nothing, if the topology forbids it.
    pub fn apply(self, editor: &mut Editor, vertex: VertexId) -> bool {
        match self {
            Self::Move(to) => {
                editor.move_vertex(vertex, to);
                true
            }
            Self::Collapse(edge) => collapse_edge(editor, edge),
            Self::Flip(edge) => flip_edge(editor, edge),
        }
    }
}
