//! Cuts given in floating point. What lies within rounding error of a vertex, an edge or another cut joins it, so that
//! a stroke a hair off a vertex leaves no degenerate triangle. Such cuts may cross each other.

use std::cmp::Ordering;

use rayon::prelude::*;
use smallvec::SmallVec;

use super::{Chart, FaceChart, Imprint, Mark, Node, Place, SWEEP, Spot};
use crate::geometry::{distance_to_segment, fraction_nearest};
use crate::{DVec2, DVec3, FaceId, Halfedge, Mesh, Placed, VertexId};

/// A point on a mesh.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Site {
    pub place: Place,
    /// On an edge, `x` runs from its lower vertex to its upper. In a face, these are the weights of corners 1 and 2.
    at: DVec2,
}

/// A straight cut within one face.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cut {
    pub face: FaceId,
    pub ends: [Site; 2],
}

const CORNERS: [DVec2; 3] = [DVec2::ZERO, DVec2::X, DVec2::Y];

impl Site {
    pub fn vertex(vertex: VertexId) -> Self {
        Self { place: Place::Vertex(vertex), at: DVec2::ZERO }
    }

    /// `fraction` runs from the edge's lower vertex to its upper.
    pub fn on_edge(mesh: &Mesh, halfedge: Halfedge, fraction: f64) -> Self {
        // Rounded so that one minus the fraction is exact too, which keeps the site exactly on the side of any chart.
        Self { place: Place::edge(mesh, halfedge), at: DVec2::new((fraction.clamp(0.0, 1.0) + 1.0) - 1.0, 0.0) }
    }

    /// The point with these barycentric weights. One that is not positive puts it on the opposite edge.
    pub fn in_face(mesh: &Mesh, face: FaceId, weights: DVec3) -> Self {
        let least = weights.min_position();
        if weights[least] > 4.0 * f64::EPSILON {
            return Self { place: Place::Face(face), at: DVec2::new(weights.y, weights.z) / weights.element_sum() };
        }
        let halfedge = face.halfedges()[(least + 1) % 3];
        let (start, end) = (weights[(least + 1) % 3].max(0.0), weights[(least + 2) % 3].max(0.0));
        let upper = if mesh.ends(halfedge) == mesh.edge(halfedge) { end } else { start };
        Self::on_edge(mesh, halfedge, if upper > 0.0 { upper / (start + end) } else { 0.0 })
    }

    /// The point of `place` nearest to a position in the world.
    pub fn nearest(guide: &Placed, place: Place, position: DVec3) -> Self {
        let mesh = guide.mesh();
        match place {
            Place::Vertex(vertex) => Self::vertex(vertex),
            Place::Edge(edge) => {
                Self::on_edge(mesh, edge, fraction_nearest(position, mesh.edge(edge).map(|end| guide.position(end))))
            }
            Place::Face(face) => {
                let [a, b, c] = guide.triangle(face);
                let normal = (b - a).cross(c - a);
                let [a, b, c] = [a, b, c].map(|corner| corner - position);
                let weights = DVec3::new(normal.dot(b.cross(c)), normal.dot(c.cross(a)), normal.dot(a.cross(b)));
                let weights = weights / weights.element_sum();
                Self::in_face(mesh, face, if weights.is_finite() { weights } else { DVec3::X })
            }
        }
    }

    /// The barycentric weights in `face`, which must hold the site.
    pub fn weights(self, mesh: &Mesh, face: FaceId) -> DVec3 {
        let corner = |vertex| DVec3::AXES[mesh.corners(face).iter().position(|&corner| corner == vertex).unwrap_or(0)];
        match self.place {
            Place::Vertex(vertex) => corner(vertex),
            Place::Edge(edge) => {
                let [lower, upper] = mesh.edge(edge);
                corner(lower) * (1.0 - self.at.x) + corner(upper) * self.at.x
            }
            Place::Face(_) => DVec3::new(1.0 - self.at.x - self.at.y, self.at.x, self.at.y),
        }
    }

    /// In the mesh's own coordinates.
    fn local(self, mesh: &Mesh) -> DVec3 {
        match self.place {
            Place::Vertex(vertex) => mesh.position(vertex),
            Place::Edge(edge) => {
                let [lower, upper] = mesh.edge(edge).map(|end| mesh.position(end));
                lower + (upper - lower) * self.at.x
            }
            Place::Face(face) => blend(mesh.triangle(face), self.at),
        }
    }

    pub fn position(self, guide: &Placed) -> DVec3 {
        guide.pose.transform_point3(self.local(guide.mesh()))
    }

    /// Equal for sites that were computed alike.
    pub fn key(self) -> (Place, [u64; 2]) {
        (self.place, self.at.to_array().map(f64::to_bits))
    }

    /// Moves the site on to an edge or a vertex within rounding error.
    fn snapped(self, guide: &Placed) -> Self {
        let (position, reach) = (self.position(guide), guide.tolerance.rounding);
        match self.place {
            Place::Vertex(_) => self,
            Place::Edge(edge) => {
                let end = guide.mesh().edge(edge)[usize::from(self.at.x > 0.5)];
                let at_end = self.at.x == 0.0 || self.at.x == 1.0 || guide.position(end).distance(position) <= reach;
                if at_end { Self::vertex(end) } else { self }
            }
            Place::Face(face) => {
                let gaps = face.halfedges().map(|side| distance_to_segment(position, guide.segment(side)));
                let side = DVec3::from_array(gaps).min_position();
                if gaps[side] > reach {
                    return self;
                }
                Self::nearest(guide, Place::Edge(face.halfedges()[side]), position).snapped(guide)
            }
        }
    }
}

fn blend([a, b, c]: [DVec3; 3], at: DVec2) -> DVec3 {
    a + ((b - a) * at.x + (c - a) * at.y)
}

/// Plans the cuts. Fails with a face in which they could not be untangled.
pub(crate) fn plan(guide: &Placed, cuts: &[Cut]) -> Result<Imprint, FaceId> {
    let (mesh, reach) = (guide.mesh(), guide.tolerance.rounding);
    let mut ends: Vec<(Site, f64, DVec3, usize)> = ((0..2 * cuts.len()).into_par_iter().with_min_len(512))
        .map(|end| {
            let site = cuts[end / 2].ends[end % 2].snapped(guide);
            let position = site.position(guide);
            (site, if let Place::Face(_) = site.place { position.dot(SWEEP) } else { site.at.x }, position, end)
        })
        .collect();
    ends.par_sort_unstable_by(|a, b| a.0.place.cmp(&b.0.place).then(a.1.total_cmp(&b.1)));
    let mut sites: Vec<(Site, f64, DVec3)> = Vec::new();
    let mut marked = vec![[0; 2]; cuts.len()];
    for (site, rank, position, end) in ends {
        let inner = matches!(site.place, Place::Face(_));
        let same = (sites.iter().enumerate().rev())
            .take_while(|(at, other)| {
                other.0.place == site.place && if inner { rank - other.1 <= 2.0 * reach } else { at + 1 == sites.len() }
            })
            .find(|(_, other)| other.0 == site || other.2.distance(position) <= reach);
        marked[end / 2][end % 2] = same.map(|(mark, _)| mark).unwrap_or_else(|| {
            sites.push((site, rank, position));
            sites.len() - 1
        });
    }
    let marks = sites.iter().map(|(site, ..)| Mark { place: site.place, position: site.local(mesh) }).collect();
    let cuts = cuts.iter().map(|cut| cut.face).zip(marked).collect();
    Imprint::plan(mesh, marks, cuts, |face, spots| {
        let at = |spot: &Spot| match *spot {
            Spot::Corner(corner) => CORNERS[corner],
            Spot::Inner(mark) => sites[mark].0.at,
            Spot::Side(side, mark) => {
                let (halfedge, fraction) = (face.halfedges()[side], sites[mark].0.at.x);
                let fraction = if mesh.ends(halfedge) == mesh.edge(halfedge) { fraction } else { 1.0 - fraction };
                CORNERS[side] * (1.0 - fraction) + CORNERS[(side + 1) % 3] * fraction
            }
        };
        let local = mesh.triangle(face);
        let shape = local.map(|corner| guide.pose.transform_vector3(corner - local[0]));
        Barycentric { nodes: spots.iter().map(at).collect(), given: spots.len(), local, shape, reach }
    })
}

/// Maps any face, also a degenerate one, to the same right triangle.
struct Barycentric {
    nodes: SmallVec<[DVec2; 8]>,
    given: usize,
    local: [DVec3; 3],
    /// The face in the world, moved to the origin.
    shape: [DVec3; 3],
    reach: f64,
}

impl Barycentric {
    fn area(&self, a: Node, b: Node, c: Node) -> f64 {
        let [a, b, c] = [a, b, c].map(|node| robust::Coord { x: self.nodes[node].x, y: self.nodes[node].y });
        robust::orient2d(a, b, c)
    }
}

impl Chart for Barycentric {
    fn turn(&self, a: Node, b: Node, c: Node) -> Ordering {
        self.area(a, b, c).partial_cmp(&0.0).unwrap_or(Ordering::Equal)
    }

    fn position(&self, node: Node) -> DVec3 {
        blend(self.shape, self.nodes[node])
    }

    fn grazes(&self, cut: [Node; 2], node: Node) -> bool {
        let ([a, b], point) = (cut.map(|end| self.position(end)), self.position(node));
        // Both parts must be clearly shorter than the whole, or splitting might not end.
        let between = point.distance_squared(a).max(point.distance_squared(b)) < a.distance_squared(b) * (1.0 - 1e-14);
        between && distance_to_segment(point, [a, b]) <= self.reach
    }

    fn meet(&mut self, [a, b]: [Node; 2], [c, d]: [Node; 2]) -> Option<Node> {
        let (from, to) = (self.area(c, d, a).abs(), self.area(c, d, b).abs());
        let at = self.nodes[a].lerp(self.nodes[b], from / (from + to));
        let position = blend(self.shape, at);
        let gap = |node: &Node| self.position(*node).distance(position);
        let nearest = [a, b, c, d].into_iter().min_by(|a, b| gap(a).total_cmp(&gap(b)))?;
        let clear = at.min_element().min(1.0 - at.x - at.y) > 4.0 * f64::EPSILON && !self.nodes.contains(&at);
        if gap(&nearest) <= self.reach || !clear {
            return Some(nearest);
        }
        self.nodes.push(at);
        Some(self.nodes.len() - 1)
    }
}

impl FaceChart for Barycentric {
    fn into_crossings(self) -> Vec<DVec3> {
        self.nodes[self.given..].iter().map(|&at| blend(self.local, at)).collect()
    }
}
