//! The one cutting routine: segments on faces become edges.
//!
//! Traces, brush outlines and intersection curves all arrive as [`Mark`]s and the cuts between them. Each marked edge
//! is split once for all of its faces, and only the touched faces are triangulated anew, so the cost follows the cut.
//! [`snapped`] prepares cuts that tolerate rounding; the booleans bring exact ones.

pub(crate) mod plane;
pub(crate) mod snapped;
mod triangulate;

use std::cmp::Ordering;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::{DVec3, Editor, FaceId, Halfedge, Mesh, Seam, VertexId};
pub(crate) use triangulate::{Chart, Node};
use triangulate::{Triangle, triangulate};

/// A direction that no model's grain follows. Sorting points along it brings together only those that nearly coincide.
pub(crate) const SWEEP: DVec3 = DVec3::new(0.7351, 0.5593, 0.3831);

/// The smallest element of a mesh that holds a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Place {
    Vertex(VertexId),
    /// Named by the least halfedge of its ring.
    Edge(Halfedge),
    Face(FaceId),
}

impl Place {
    pub fn edge(mesh: &Mesh, halfedge: Halfedge) -> Self {
        Self::Edge(mesh.ring(halfedge).min().unwrap_or(halfedge))
    }
}

/// A point to become a vertex, in the mesh's own coordinates.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    pub place: Place,
    pub position: DVec3,
}

/// What a [`Node`] of a face stands for. Numbers are indices of marks.
#[derive(Clone, Copy)]
pub(crate) enum Spot {
    Corner(usize),
    Side(usize, usize),
    Inner(usize),
}

impl Spot {
    /// A bit for each side of the face that the spot is on.
    fn sides(self) -> u8 {
        match self {
            Self::Corner(corner) => 1 << corner | 1 << ((corner + 2) % 3),
            Self::Side(side, _) => 1 << side,
            Self::Inner(_) => 0,
        }
    }
}

/// New triangles for the touched faces, worked out but not yet made.
pub(crate) struct Imprint {
    marks: Vec<Mark>,
    splits: Vec<Split>,
}

struct Split {
    face: FaceId,
    spots: SmallVec<[Spot; 8]>,
    /// The nodes after the spots, where cuts crossed.
    crossings: Vec<DVec3>,
    triangles: Vec<Triangle>,
}

/// What imprinting made.
#[derive(Default)]
pub(crate) struct Imprinted {
    /// The vertex of each mark.
    pub vertices: Vec<VertexId>,
    /// At least one halfedge for each edge along the cuts.
    pub cuts: Vec<Halfedge>,
    /// Each new face, with the face that it was part of.
    pub offspring: Vec<[FaceId; 2]>,
}

impl Imprint {
    /// `marks` are distinct and sorted by place, and on each edge from its lower vertex up. A cut joins two marks in
    /// one face. Fails with the face in which cuts cross where its chart does not let them.
    pub fn plan<C: FaceChart>(
        mesh: &Mesh,
        marks: Vec<Mark>,
        mut cuts: Vec<(FaceId, [usize; 2])>,
        chart: impl Fn(FaceId, &[Spot]) -> C + Sync,
    ) -> Result<Self, FaceId> {
        let mut ranges: FxHashMap<Place, std::ops::Range<usize>> = FxHashMap::default();
        ranges.reserve(marks.len());
        let mut faces: Vec<FaceId> = cuts.iter().map(|cut| cut.0).collect();
        for (index, mark) in marks.iter().enumerate() {
            ranges.entry(mark.place).or_insert(index..index).end += 1;
            match mark.place {
                Place::Vertex(_) => {}
                Place::Edge(halfedge) => faces.extend(mesh.ring(halfedge).map(Halfedge::face)),
                Place::Face(face) => faces.push(face),
            }
        }
        faces.sort_unstable();
        faces.dedup();
        cuts.sort_by_key(|cut| cut.0);
        let split = |face: FaceId| {
            let marks_at = |place| ranges.get(&place).cloned().unwrap_or_default();
            let mut spots: SmallVec<[Spot; 8]> = (0..3).map(Spot::Corner).collect();
            let rim = face.halfedges().map(|halfedge| {
                let first = spots.len();
                spots.extend(marks_at(Place::edge(mesh, halfedge)).map(|mark| Spot::Side(halfedge.side(), mark)));
                if mesh.ends(halfedge) != mesh.edge(halfedge) {
                    spots[first..].reverse();
                }
                spots.len() - first
            });
            spots.extend(marks_at(Place::Face(face)).map(Spot::Inner));
            let own = &cuts[cuts.partition_point(|cut| cut.0 < face)..cuts.partition_point(|cut| cut.0 <= face)];
            let mut nodes: SmallVec<[(usize, Node); 8]> = (spots.iter().enumerate())
                .filter_map(|(node, spot)| match *spot {
                    Spot::Corner(_) => None,
                    Spot::Side(_, mark) | Spot::Inner(mark) => Some((mark, node)),
                })
                .collect();
            nodes.sort_unstable();
            let node = |mark: usize| match marks[mark].place {
                Place::Vertex(vertex) => mesh.corners(face).iter().position(|&corner| corner == vertex),
                _ => nodes.binary_search_by_key(&mark, |entry| entry.0).ok().map(|at| nodes[at].1),
            };
            let own: SmallVec<[[Node; 2]; 4]> =
                own.iter().filter_map(|&(_, [from, to])| Some([node(from)?, node(to)?])).collect();
            let mut chart = WithSides { chart: chart(face, &spots), spots: &spots };
            let triangles = triangulate(&mut chart, rim, spots.len(), &own).map_err(|_| face)?;
            let crossings = chart.chart.into_crossings();
            Ok(Split { face, spots, crossings, triangles })
        };
        let splits = faces.into_par_iter().with_min_len(64).map(split).collect::<Result<_, FaceId>>()?;
        Ok(Self { marks, splits })
    }

    /// Splits the faces and adds `seam` to the cuts. Parts of a face keep its selection, and parts of an edge its seam.
    pub fn apply(self, editor: &mut Editor, seam: Seam) -> Imprinted {
        let vertex = |mark: &Mark| match mark.place {
            Place::Vertex(vertex) => vertex,
            _ => editor.add_vertex(mark.position),
        };
        let mut made = Imprinted { vertices: self.marks.iter().map(vertex).collect(), ..Imprinted::default() };
        for Split { face, spots, crossings, triangles } in self.splits {
            let (corners, seams) = (editor.corners(face), face.halfedges().map(|halfedge| editor.seam(halfedge)));
            let selected = editor.is_selected(face);
            let crossings: Vec<VertexId> = crossings.into_iter().map(|position| editor.add_vertex(position)).collect();
            let vertex = |node: Node| match spots.get(node) {
                Some(&Spot::Corner(corner)) => corners[corner],
                Some(&(Spot::Side(_, mark) | Spot::Inner(mark))) => made.vertices[mark],
                None => crossings[node - spots.len()],
            };
            (3..spots.len() + crossings.len()).for_each(|node| editor.colour_as_in(face, vertex(node)));
            let sides = |node: Node| spots.get(node).map_or(0, |spot| spot.sides());
            for (index, triangle) in triangles.iter().enumerate() {
                let corners = triangle.corners.map(vertex);
                let part = if index == 0 { face } else { editor.add_part_of(face, corners) };
                let seams = [0, 1, 2].map(|k| {
                    let along = sides(triangle.corners[k]) & sides(triangle.corners[(k + 1) % 3]);
                    let inherited = seams.get(along.trailing_zeros() as usize).copied().unwrap_or_default();
                    if triangle.cut[k] { inherited.with(seam) } else { inherited }
                });
                editor.set_face(part, corners, seams);
                editor.select(part, selected);
                made.cuts.extend(part.halfedges().into_iter().filter(|halfedge| triangle.cut[halfedge.side()]));
                made.offspring.extend((index > 0).then_some([part, face]));
            }
        }
        editor.relink();
        made
    }
}

/// A [`Chart`] that can say where it let cuts cross.
pub(crate) trait FaceChart: Chart {
    /// The positions of the nodes that it added, in the mesh's own coordinates.
    fn into_crossings(self) -> Vec<DVec3>;
}

/// Answers without arithmetic for nodes that share a side of the face.
struct WithSides<'a, C> {
    chart: C,
    spots: &'a [Spot],
}

impl<C> WithSides<'_, C> {
    fn sides(&self, node: Node) -> u8 {
        self.spots.get(node).map_or(0, |spot| spot.sides())
    }
}

impl<C: Chart> Chart for WithSides<'_, C> {
    fn turn(&self, a: Node, b: Node, c: Node) -> Ordering {
        if self.sides(a) & self.sides(b) & self.sides(c) != 0 || a == c || b == c {
            return Ordering::Equal;
        }
        self.chart.turn(a, b, c)
    }

    fn position(&self, node: Node) -> DVec3 {
        self.chart.position(node)
    }

    fn grazes(&self, [a, b]: [Node; 2], node: Node) -> bool {
        // A cut along a side stays there, because the neighbouring face has it too.
        self.sides(a) & self.sides(b) == 0 && self.chart.grazes([a, b], node)
    }

    fn meet(&mut self, first: [Node; 2], second: [Node; 2]) -> Option<Node> {
        self.chart.meet(first, second)
    }
}
