//! Joining the borders that coincide.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::geometry::{fraction_nearest, height};
use crate::local::split_sides;
use crate::segments::Segments;
use crate::{Bounds, DVec3, Editor, FaceId, Halfedge, Mesh, Pose, VertexId, extract, measure, orient};

#[derive(Debug, PartialEq, thiserror::Error)]
#[error("the join would not be manifold: {}", match one_sided {
    true => "it would have only one side, like a Möbius strip",
    false => "more than two faces would meet in one edge",
})]
pub struct NotManifold {
    /// The edges at fault, in the mesh's coordinates.
    pub places: Vec<[DVec3; 2]>,
    pub one_sided: bool,
}

/// Joins borders that lie within `tolerance` of each other, and returns how many edges that joined.
///
/// 1. Border vertices that coincide become one, and a border edge is split where a vertex lies on it.
/// 2. Faces that lost their size are dropped, as are slivers that crowd an edge. Further rounds, with a longer reach
///    and only at the new seams, close what that or a near miss left open.
/// 3. Parts that touch only in a point are separated again, and parts with no width are dropped.
/// 4. Faces are turned over to agree with the first face that they are connected to.
///
/// After an error the mesh is half welded, and of no use.
pub fn weld(mesh: &mut Mesh, tolerance: f64) -> Result<usize, NotManifold> {
    const ROUNDS: usize = 6;
    /// In tolerances. A face that is thicker is never dropped.
    const THICKEST_SLIVER: f64 = 32.0;
    mesh.edit(|editor| {
        let mut borders: Vec<Halfedge> = measure::borders(editor).collect();
        let reach = tolerance + drop_threads(editor, &borders, 2.0 * tolerance).min(THICKEST_SLIVER * tolerance);
        borders.retain(|border| editor.contains(border.face()));
        let mut welder = Welder { reach, joined: 0, on_seam: FxHashSet::default(), touched: Vec::new() };
        for round in 1..=ROUNDS {
            let sliver = if round < ROUNDS { THICKEST_SLIVER * tolerance } else { -1.0 };
            if borders.is_empty() || !welder.round(editor, &borders, sliver)? {
                break;
            }
            borders = measure::borders(editor).collect();
            borders.retain(|&border| editor.ends(border).iter().any(|end| welder.on_seam.contains(end)));
        }
        drop_threads(editor, &welder.touched, THICKEST_SLIVER * tolerance);
        welder.touched.retain(|halfedge| editor.contains(halfedge.face()));
        extract::separate_fans(editor, &welder.touched);
        editor.relink();
        follow_first_face(editor).map(|()| welder.joined)
    })
}

/// Removes the parts at `seeds` that have no face thicker than `sliver`, and returns the width of the widest.
fn drop_threads(editor: &mut Editor, seeds: &[Halfedge], sliver: f64) -> f64 {
    let (mut seen, mut widest) = (FxHashSet::default(), 0.0f64);
    for seed in seeds.iter().map(|seed| seed.face()) {
        let thin = |face: &FaceId| height(editor.triangle(*face)) <= sliver;
        if !editor.contains(seed) || !thin(&seed) || !seen.insert(seed) {
            continue;
        }
        let (mut part, mut next, mut alone) = (vec![seed], 0, true);
        while let Some(face) = part.get(next) {
            for beyond in face.halfedges().into_iter().flat_map(|side| editor.ring(side)).map(Halfedge::face) {
                alone &= thin(&beyond);
                part.extend((thin(&beyond) && seen.insert(beyond)).then_some(beyond));
            }
            next += 1;
        }
        if alone && part.len() < editor.face_count() {
            let area = measure::area_of(editor, &Pose::IDENTITY, part.iter().copied());
            let extent = Bounds::of(part.iter().flat_map(|&face| editor.triangle(face))).diagonal();
            widest = widest.max(2.0 * area / extent.max(sliver));
            part.into_iter().for_each(|face| editor.remove_face(face));
        }
    }
    editor.relink();
    widest
}

struct Welder {
    reach: f64,
    joined: usize,
    on_seam: FxHashSet<VertexId>,
    /// The halfedges of every face at a vertex that was merged.
    touched: Vec<Halfedge>,
}

impl Welder {
    /// Returns whether anything changed.
    fn round(&mut self, editor: &mut Editor, borders: &[Halfedge], sliver: f64) -> Result<bool, NotManifold> {
        let Contacts { mut merged, mut splits } = Contacts::find(editor, borders, self.reach);
        self.reach *= 2.0;
        // Splitting at copies joins nothing yet, so that the edges as they were can still be told apart.
        for junction in splits.iter_mut().flat_map(|(_, junctions)| junctions) {
            let copy = editor.copy_vertex(*junction);
            merged.insert(copy, std::mem::replace(junction, copy));
        }
        let mut in_contact = vec![false; editor.vertex_slots()];
        merged.keys().chain(merged.values()).for_each(|vertex| in_contact[vertex.index()] = true);
        split_sides(editor, &splits);

        let faces = editor.faces().filter(|&face| editor.corners(face).iter().any(|v| in_contact[v.index()]));
        let faces: Vec<FaceId> = faces.collect();
        let halfedges = || faces.iter().flat_map(|face| face.halfedges());
        let former_edge: FxHashMap<Halfedge, Halfedge> =
            halfedges().filter(|&h| !editor.is_border(h)).map(|h| (h, editor.ring(h).fold(h, Ord::min))).collect();
        for &face in &faces {
            let [a, b, c] = editor.corners(face).map(|corner| merged.get(&corner).copied().unwrap_or(corner));
            editor.set_face(face, [a, b, c], face.halfedges().map(|halfedge| editor.seam(halfedge)));
            if a == b || b == c || c == a {
                editor.remove_face(face);
            }
        }
        editor.relink();
        self.touched.extend(halfedges());

        let leads = |h: Halfedge| editor.contains(h.face()) && editor.ring(h).min() == Some(h);
        let rings: Vec<Vec<Halfedge>> = halfedges().filter(|&h| leads(h)).map(|h| editor.ring(h).collect()).collect();
        let is_new = |ring: &&Vec<Halfedge>| {
            let former = former_edge.get(&ring[0]);
            let at_contact = editor.ends(ring[0]).iter().any(|end| in_contact[end.index()]);
            at_contact && ring[1..].iter().any(|other| former.is_none() || former_edge.get(other) != former)
        };
        let rings: Vec<&Vec<Halfedge>> = rings.iter().filter(is_new).collect();
        for ring in &rings {
            self.on_seam.extend(editor.ends(ring[0]));
            self.joined += usize::from(ring.iter().any(|halfedge| !former_edge.contains_key(halfedge)));
        }
        let crowded: Vec<&[Halfedge]> = rings.iter().filter(|ring| ring.len() > 2).map(|ring| &ring[..]).collect();
        crowded.iter().for_each(|ring| self.drop_slivers(editor, ring, sliver));
        let added = part_crowds(editor, &crowded, &former_edge)?;
        self.touched.extend(added.iter().flat_map(|face| face.halfedges()));
        Ok(!faces.is_empty())
    }

    /// Drops the thinnest faces until two are left on the edge.
    fn drop_slivers(&mut self, editor: &mut Editor, ring: &[Halfedge], sliver: f64) {
        let faces = ring.iter().map(|halfedge| halfedge.face()).filter(|&face| editor.contains(face));
        let mut faces: Vec<(f64, FaceId)> = faces.map(|face| (height(editor.triangle(face)), face)).collect();
        faces.sort_by(|a, b| b.0.total_cmp(&a.0));
        for &(thickness, face) in faces.iter().skip(2).filter(|(thickness, _)| *thickness <= sliver) {
            self.reach = self.reach.max(2.0 * thickness);
            self.on_seam.extend(editor.corners(face));
            editor.remove_face(face);
        }
    }
}

/// Where the borders meet.
struct Contacts {
    /// What each vertex that goes away becomes.
    merged: FxHashMap<VertexId, VertexId>,
    /// The vertices that lie on each edge, in its direction.
    splits: Vec<(Halfedge, Vec<VertexId>)>,
}

impl Contacts {
    fn find(mesh: &Mesh, borders: &[Halfedge], reach: f64) -> Self {
        let segments = Segments::of_edges(mesh, borders);
        let mut vertices: Vec<VertexId> = borders.iter().flat_map(|&border| mesh.ends(border)).collect();
        vertices.sort_unstable();
        vertices.dedup();
        let (mut merged, mut junctions) = (FxHashMap::default(), Vec::new());
        let mut grouped = FxHashSet::default();
        for first in vertices {
            let mut group = Vec::from_iter(grouped.insert(first).then_some(first));
            while let Some(vertex) = group.pop() {
                let position = mesh.position(vertex);
                for border in segments.near(position, reach).map(|index| borders[index]) {
                    for end in mesh.ends(border) {
                        if mesh.position(end).distance(position) <= reach && grouped.insert(end) {
                            merged.insert(end, first);
                            group.push(end);
                        }
                    }
                    junctions.push((border, first));
                }
            }
        }
        junctions.retain(|&(border, at)| mesh.ends(border).iter().all(|end| *merged.get(end).unwrap_or(end) != at));
        let along = |&(border, at): &(Halfedge, VertexId)| fraction_nearest(mesh.position(at), mesh.segment(border));
        junctions.sort_by(|a, b| a.0.cmp(&b.0).then_with(|| along(a).total_cmp(&along(b))).then(a.1.cmp(&b.1)));
        junctions.dedup();
        let splits = junctions.chunk_by(|a, b| a.0 == b.0).map(|run| (run[0].0, run.iter().map(|j| j.1).collect()));
        Self { merged, splits: splits.collect() }
    }
}

/// Inner edges of two parts can run between the same two border vertices. A vertex in the middle of each keeps them
/// apart. More than two borders on one edge are an error. Returns the faces that were added.
fn part_crowds(
    editor: &mut Editor,
    crowded: &[&[Halfedge]],
    former_edge: &FxHashMap<Halfedge, Halfedge>,
) -> Result<Vec<FaceId>, NotManifold> {
    let (mut places, mut splits) = (Vec::new(), Vec::new());
    for ring in crowded {
        let mut ring: Vec<Halfedge> = ring.iter().copied().filter(|h| editor.contains(h.face())).collect();
        if ring.len() > 2 {
            let [a, b] = editor.segment(ring[0]);
            ring.sort_by_key(|halfedge| former_edge.get(halfedge));
            let groups = ring.chunk_by(|a, b| former_edge.get(a).is_some_and(|edge| former_edge.get(b) == Some(edge)));
            let (loose, inner): (Vec<_>, Vec<_>) = groups.partition(|group| group.len() == 1);
            places.extend((loose.len() > 2).then_some([a, b]));
            for group in inner.into_iter().skip(usize::from(loose.is_empty())) {
                let middle = editor.add_vertex(a.midpoint(b));
                splits.extend(group.iter().map(|&halfedge| (halfedge, vec![middle])));
            }
        }
    }
    let known = editor.face_slots();
    split_sides(editor, &splits);
    let added = (known..editor.face_slots()).map(|face| FaceId(face as u32));
    if places.is_empty() { Ok(added.collect()) } else { Err(NotManifold { places, one_sided: false }) }
}

pub(super) fn follow_first_face(editor: &mut Editor) -> Result<(), NotManifold> {
    if measure::flipped_edges(editor).next().is_none() {
        return Ok(());
    }
    let opposed: Vec<FaceId> =
        orient::parts(editor).into_iter().flat_map(|part| part.camps.into_iter().skip(1)).flatten().collect();
    orient::flip(editor, opposed);
    let places: Vec<_> = measure::flipped_edges(editor).map(|edge| editor.segment(edge)).collect();
    if places.is_empty() { Ok(()) } else { Err(NotManifold { places, one_sided: true }) }
}
