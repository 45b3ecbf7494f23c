//! The closed loops that the borders of an oriented mesh form.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{DVec3, Halfedge, Mesh, measure};

/// Border halfedges, each starting where the one before it ends. No vertex comes twice.
pub(crate) struct Rim {
    pub edges: Vec<Halfedge>,
    pub length: f64,
    /// The mean position along it.
    pub centre: DVec3,
    /// The axis about which it runs anticlockwise, as long as the area that it encloses seen from there.
    pub area_vector: DVec3,
}

impl Rim {
    fn new(mesh: &Mesh, edges: Vec<Halfedge>) -> Self {
        let origin = mesh.position(mesh.start(edges[0]));
        let ends = || edges.iter().map(|&edge| mesh.segment(edge).map(|end| end - origin));
        let length: f64 = edges.iter().map(|&edge| mesh.edge_length(edge)).sum();
        let moment: DVec3 = ends().map(|[a, b]| a.midpoint(b) * a.distance(b)).sum();
        let area_vector = ends().map(|[a, b]| a.cross(b) / 2.0).sum();
        Self { edges, length, centre: origin + moment / length.max(f64::MIN_POSITIVE), area_vector }
    }

    /// Borders that end at a branching edge form no rim.
    pub fn all(mesh: &Mesh) -> Vec<Self> {
        let (mut rims, mut seen) = (Vec::new(), FxHashSet::default());
        for first in measure::borders(mesh) {
            let (mut path, mut place_of) = (Vec::new(), FxHashMap::default());
            let mut next = Some(first);
            while let Some(edge) = next.filter(|&edge| seen.insert(edge)) {
                place_of.insert(mesh.start(edge), path.len());
                path.push(edge);
                if let Some(&place) = place_of.get(&mesh.start(edge.next())) {
                    let edges = path.split_off(place);
                    edges.iter().for_each(|&edge| _ = place_of.remove(&mesh.start(edge)));
                    rims.push(Self::new(mesh, edges));
                }
                next = mesh.fan(edge.next()).find(|&out| mesh.is_border(out));
            }
        }
        rims
    }

    pub fn points(&self, mesh: &Mesh) -> Vec<DVec3> {
        self.edges.iter().map(|&edge| mesh.position(mesh.start(edge))).collect()
    }
}

/// The direction in which a face would go on beyond this side.
pub(crate) fn outward(mesh: &Mesh, side: Halfedge) -> DVec3 {
    let [a, b] = mesh.segment(side);
    (b - a).normalize_or_zero().cross(mesh.area_vector(side.face()).normalize_or_zero())
}
