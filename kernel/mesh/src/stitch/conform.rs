//! Giving the same vertices to two borders that are different polygons on one curve.

use crate::geometry::fraction_nearest;
use crate::local::split_sides;
use crate::rims::{Rim, outward};
use crate::segments::Segments;
use crate::{DVec3, Halfedge, Mesh, Surface, VertexId};

/// So many vertices in a row must lie on the other border's curve, for that not to be chance.
const RUN: usize = 4;
/// A border that turns by more than the corner of a hexagon has a corner, not a curve.
const SHARPEST_TURN: f64 = 1.05;

/// Bends each border out to those vertices of the other that lie on its curve, so that welding can join them.
pub(super) fn conform([a, b]: [&mut Surface; 2], reach: f64) {
    let curves = [Curve::new(a), Curve::new(b)];
    let [on_b, on_a] = [curves[1].landings(b, a, &curves[0], reach), curves[0].landings(a, b, &curves[1], reach)];
    let long_run = |landings: &[Option<Landing>]| landings.windows(RUN).any(|run| run.iter().all(Option::is_some));
    if !long_run(&on_a) && !long_run(&on_b) {
        return;
    }
    // Two vertices abreast of each other have no order along the curve, and become one.
    let abreast = |landing: &Landing| {
        let position = b.position(landing.vertex);
        let near = |end: &DVec3| landing.gap > reach && end.distance(position) <= 1.5 * landing.gap;
        Some((landing.vertex, a.segment(landing.edge).into_iter().find(near)?))
    };
    let moves: Vec<(VertexId, DVec3)> = on_a.iter().flatten().filter_map(abreast).collect();
    b.edit(|editor| moves.into_iter().for_each(|(vertex, position)| editor.move_vertex(vertex, position)));
    let curves = [Curve::new(a), Curve::new(b)];
    let in_a = splits(a, b, curves[0].landings(a, b, &curves[1], reach), reach);
    let in_b = splits(b, a, curves[1].landings(b, a, &curves[0], reach), reach);
    for (surface, splits) in [(a, in_a), (b, in_b)] {
        surface.edit(|editor| {
            let mut add = |run: &[(Halfedge, f64, DVec3)]| run.iter().map(|split| editor.add_vertex(split.2)).collect();
            let splits: Vec<_> = splits.chunk_by(|a, b| a.0 == b.0).map(|run| (run[0].0, add(run))).collect();
            split_sides(editor, &splits);
        });
    }
}

/// The edges of `mesh` to split, with how far along each, and the position, in order.
fn splits(mesh: &Mesh, other: &Mesh, landings: Vec<Option<Landing>>, reach: f64) -> Vec<(Halfedge, f64, DVec3)> {
    let split = |Landing { vertex, edge, .. }| {
        let (position, ends) = (other.position(vertex), mesh.segment(edge));
        let apart = ends.iter().all(|end| end.distance(position) > reach);
        apart.then(|| (edge, fraction_nearest(position, ends), position))
    };
    let mut splits: Vec<_> = landings.into_iter().flatten().filter_map(split).collect();
    splits.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    splits
}

/// A vertex of one border on the curve of an edge of the other.
struct Landing {
    vertex: VertexId,
    edge: Halfedge,
    /// From the vertex to the straight edge.
    gap: f64,
}

/// The borders of a mesh, taken as chords of a curve.
struct Curve {
    edges: Vec<Halfedge>,
    chords: Segments,
    /// From the middle of each chord to the curve.
    bulges: Vec<DVec3>,
}

impl Curve {
    fn new(mesh: &Mesh) -> Self {
        let (mut edges, mut bulges) = (Vec::new(), Vec::new());
        for rim in Rim::all(mesh) {
            let points = rim.points(mesh);
            let at = |index: usize| points[index % points.len()];
            let curvature = |index: usize| {
                let (before, after) = (at(index + 1) - at(index), at(index + 2) - at(index + 1));
                let turn = after.try_normalize()? - before.try_normalize()?;
                (before.angle_between(after) <= SHARPEST_TURN).then(|| turn * 2.0 / (before.length() + after.length()))
            };
            bulges.extend((0..points.len()).map(|index| {
                let along = at(index + 1) - at(index);
                let ends = [index + points.len() - 1, index].into_iter().filter_map(curvature);
                let least = ends.min_by(|a, b| a.length().total_cmp(&b.length())).unwrap_or_default();
                least.reject_from_normalized(along.normalize_or_zero()) * along.length_squared() / -8.0
            }));
            edges.extend(rim.edges);
        }
        Self { chords: Segments::of_edges(mesh, &edges), edges, bulges }
    }

    /// An entry for each vertex of the `visitor`, which is the curve of `other`.
    fn landings(&self, mesh: &Mesh, other: &Mesh, visitor: &Self, reach: f64) -> Vec<Option<Landing>> {
        let landing = |&theirs: &Halfedge| {
            let (vertex, position) = (other.start(theirs), other.position(other.start(theirs)));
            let (index, foot) = self.chords.nearest(position)?;
            let (along, bulge) = (fraction_nearest(position, self.chords.ends[index]), self.bulges[index]);
            let off_curve = (position - foot).distance(bulge * 4.0 * along * (1.0 - along));
            let (edge, gap) = (self.edges[index], position.distance(foot));
            let same_side = outward(mesh, edge).dot(outward(other, theirs)) > 0.95;
            (gap <= reach || (off_curve <= 0.5 * bulge.length() && !same_side)).then_some(Landing { vertex, edge, gap })
        };
        visitor.edges.iter().map(landing).collect()
    }
}
