//! Raising or lowering the selected region along its normals (Arangarasan 2007, 3.2.4.3).

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::diffusion::ease;
use super::normals::sector;
use super::remedy::Remedy;
use super::rise::Rise;
use super::untangle::Untangler;
use crate::geometry::centroid;
use crate::intersect::{SelfCrossing, crossings_at};
use crate::local::split_edge;
use crate::rims::outward;
use crate::segments::Segments;
use crate::{DVec3, Editor, FaceId, Halfedge, Mesh, Pose, Surface, VertexId};

/// How a bump meets the surface around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edge {
    /// It eases in from its outline, which stays where it is.
    Soft,
    /// The whole region moves, and walls join it to its outline.
    Sharp,
}

#[derive(Debug, Default)]
pub struct Bumped {
    /// Edges that found room for less than nine tenths of the height.
    pub held_back: Vec<[DVec3; 2]>,
    /// New self-crossings that lowering did not cure.
    pub crossings: Vec<[DVec3; 2]>,
}

/// The width of a soft edge in heights, if the region is that wide.
const SOFT_WIDTH: f64 = 3.0;
/// The faces across a soft edge.
const SOFT_FACES: f64 = 6.0;
const LOWERINGS: usize = 10;

/// Moves the selected faces by `height`, which is negative for a dip. They stay selected.
///
/// Where the surface is concave the directions are evened out, and where it would still meet itself it moves less.
pub fn bump(surface: &mut Surface, height: f64, edge: Edge) -> Bumped {
    let rim = Segments::of_edges(surface, &outline(surface));
    let width = match edge {
        Edge::Soft if !rim.ends.is_empty() => Some(surface.edit(|editor| refine(editor, &rim, height.abs()))),
        _ => None,
    };
    let faces: Vec<FaceId> = surface.selected_faces().collect();
    let height_at = |point| height.abs() * width.map_or(1.0, |width| ease(rim.distance(point) / width));
    let mut rise = Rise::new(&surface.placed(Pose::IDENTITY), &faces, height.signum(), height_at);
    let crossed: FxHashSet<FaceId> = crossings_at(surface, &faces).into_iter().flat_map(|(pair, _)| pair).collect();
    let first_free = surface.vertex_slots();
    let is_new = |(pair, _): &SelfCrossing| !pair.iter().all(|face| crossed.contains(face));
    let crossings = surface.edit(|editor| {
        let mut movers: FxHashMap<VertexId, usize> = rise.patch.vertices.iter().copied().zip(0..).collect();
        if edge == Edge::Sharp {
            build_walls(editor, &rise, &mut movers);
        }
        let moves = |face: &FaceId| editor.corners(*face).iter().any(|corner| movers.contains_key(corner));
        let mut changed: Vec<FaceId> = editor.par_faces().filter(moves).collect();
        let all = changed.clone();
        let mut crossings = Vec::new();
        for round in 0..=LOWERINGS {
            let before: FxHashMap<VertexId, DVec3> =
                movers.keys().map(|&vertex| (vertex, editor.position(vertex))).collect();
            movers.iter().for_each(|(&vertex, &index)| editor.move_vertex(vertex, rise.position(index)));
            if round > 0 {
                let moved = |corner: &VertexId| before.get(corner).is_some_and(|&was| was != editor.position(*corner));
                changed.extend(all.iter().filter(|&&face| editor.corners(face).iter().any(moved)));
            }
            crossings = crossings_at(editor, &changed);
            crossings.retain(is_new);
            if crossings.is_empty() || round == LOWERINGS {
                break;
            }
            changed = crossings.iter().flat_map(|(pair, _)| *pair).collect();
            rise.lower(
                changed.iter().flat_map(|&face| editor.corners(face)).filter_map(|v| movers.get(&v).copied()).collect(),
            );
        }
        crossings
    });
    // Walls can cross at any height. Their tops are the only vertices made since `first_free`.
    let distance = crossings.iter().map(|(_, [a, b])| 2.0 * a.distance(*b)).fold(0.0, f64::max).min(height.abs());
    let crossings = Untangler { first_free, distance, clear_of: None }.untangle(surface, crossings, Vec::new());
    let is_short = |ends: &[usize; 2]| rise.wanted[ends[0]] - rise.height(ends[0]) > 0.1 * height.abs();
    let short = rise.patch.triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]).filter(is_short);
    Bumped {
        held_back: short.map(|ends| ends.map(|end| rise.position(end))).collect(),
        crossings: crossings.into_iter().filter(is_new).map(|(_, ends)| ends).collect(),
    }
}

fn is_outline(mesh: &Mesh, edge: Halfedge) -> bool {
    mesh.ring(edge).any(|side| !mesh.is_selected(side.face()))
}

/// The sides of selected faces that have an unselected face beyond them.
fn outline(mesh: &Mesh) -> Vec<Halfedge> {
    mesh.selected_faces().flat_map(FaceId::halfedges).filter(|&edge| is_outline(mesh, edge)).collect()
}

/// Splits the selected faces near the outline until they can show a soft edge, and returns its width.
fn refine(editor: &mut Editor, rim: &Segments, height: f64) -> f64 {
    let perimeter: f64 = rim.ends.iter().map(|[a, b]| a.distance(*b)).sum();
    let mut faces: Vec<FaceId> = editor.selected_faces().collect();
    let width = (SOFT_WIDTH * height).max(perimeter / 200.0);
    let breadth = depth(rim, faces.iter().map(|&face| centroid(editor.triangle(face))), width);
    let longest = (breadth / SOFT_FACES).max(perimeter / 4000.0) * 1.5;
    while !faces.is_empty() {
        let too_long = |&edge: &Halfedge| {
            let (length, [a, b]) = (editor.edge_length(edge), editor.segment(edge));
            length > longest && rim.is_near(a.midpoint(b), width + length)
        };
        let edges = faces.iter().flat_map(|face| face.halfedges()).filter(too_long);
        let mut edges: Vec<(Halfedge, [VertexId; 2])> = edges.map(|edge| (edge, editor.ends(edge))).collect();
        // Longest first, which keeps the parts well shaped.
        edges.sort_by(|a, b| editor.edge_length(b.0).total_cmp(&editor.edge_length(a.0)));
        let least = edges.first().map_or(0.0, |first| 0.7 * editor.edge_length(first.0));
        let known = editor.face_slots() as u32;
        faces = edges.iter().map(|(edge, _)| edge.face()).collect();
        for (edge, ends) in edges {
            let [a, b] = editor.segment(edge);
            if editor.ends(edge) == ends && a.distance(b) >= least {
                split_edge(editor, edge, a.midpoint(b));
            }
        }
        faces.extend((known..editor.face_slots() as u32).map(FaceId).filter(|&face| editor.is_selected(face)));
        faces.sort_unstable();
        faces.dedup();
        flip_to_shape(editor, faces.clone(), height / 200.0);
    }
    depth(rim, editor.selected_faces().flat_map(|face| editor.triangle(face)), width)
}

/// Flips edges at `faces` where that gives better triangles and moves the surface by no more than `tolerance`.
fn flip_to_shape(editor: &mut Editor, mut faces: Vec<FaceId>, tolerance: f64) {
    let mut flips_left = 16 * faces.len();
    while let Some(face) = faces.pop().filter(|_| flips_left > 0) {
        let helps = |flip: &Remedy| flip.deviation <= tolerance && flip.quality[1] > 1.05 * flip.quality[0];
        if let Some(flip) = face.halfedges().into_iter().filter_map(|edge| Remedy::flip(editor, edge)).find(helps) {
            faces.extend(flip.apply(editor).into_iter().flatten());
            flips_left -= 1;
        }
    }
}

/// How far the furthest of `points` is from the rim, up to `most`.
fn depth(rim: &Segments, points: impl Iterator<Item = DVec3>, most: f64) -> f64 {
    let deeper =
        |depth: f64, point| if depth >= most || rim.is_near(point, depth) { depth } else { rim.distance(point) };
    points.fold(f64::MIN_POSITIVE, deeper).min(most)
}

/// Gives the selected faces vertices of their own along the outline, and walls between the two. `movers` then has
/// the new vertices in place of the old.
fn build_walls(editor: &mut Editor, rise: &Rise, movers: &mut FxHashMap<VertexId, usize>) {
    let edges = outline(editor);
    let feet: Vec<[VertexId; 2]> = edges.iter().map(|&edge| editor.ends(edge)).collect();
    // Where the surface beyond runs the way of the move, as the sides of a box do, a wall would lie on it. That
    // surface gives way instead.
    let gives_way = |edge: Halfedge, end: VertexId| {
        let direction = rise.directions[movers[&end]].normalize_or_zero();
        editor.twin(edge).is_some_and(|twin| outward(editor, twin).dot(direction) < -0.999)
    };
    let corners = edges.iter().flat_map(|&edge| [(edge, edge), (edge, edge.next())]);
    let corners = corners.filter(|&(edge, out)| !gives_way(edge, editor.start(out))).map(|(_, out)| out);
    let mut sectors: Vec<_> = corners.map(|out| sector(editor, out, |side| is_outline(editor, side)).0).collect();
    sectors.sort_unstable();
    sectors.dedup();
    let mut left = Vec::new();
    for sector in sectors {
        let foot = editor.start(sector[0]);
        let top = editor.copy_vertex(foot);
        movers.insert(top, movers[&foot]);
        left.push(foot);
        sector.into_iter().for_each(|out| editor.set_corner(out, top));
    }
    left.iter().for_each(|foot| _ = movers.remove(foot));
    for (edge, [a, b]) in edges.into_iter().zip(feet) {
        let [above_a, above_b] = editor.ends(edge);
        for (corners, risen) in [([a, b, above_b], b != above_b), ([a, above_b, above_a], a != above_a)] {
            if risen {
                editor.add_face(corners);
            }
        }
    }
    editor.relink();
}
