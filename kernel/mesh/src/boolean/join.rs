//! Joining the wanted parts of two cut surfaces along the borders that have the same junctions.

use rustc_hash::{FxHashMap, FxHashSet};

use super::arrange::{Arranged, Junction};
use crate::extract::extract_with_room;
use crate::local::{dissolve_thin_faces, split_edge};
use crate::sets::Sets;
use crate::{DVec3, FaceId, Halfedge, Mesh, Pose};

/// The wanted faces of one surface.
pub(super) struct Part {
    mesh: Mesh,
    /// Its halfedges along the intersection, with the junctions at their start and end.
    cuts: Vec<(Halfedge, [Junction; 2])>,
}

impl Part {
    /// `more` is about how many faces will be appended to it.
    pub fn new(arranged: &Arranged, wanted: &[bool], reversed: bool, more: usize) -> Self {
        let whole = &arranged.mesh;
        let faces: Vec<FaceId> = whole.faces().filter(|face| wanted[face.index()]).collect();
        let mut cuts: Vec<Halfedge> = arranged
            .cuts
            .iter()
            .flat_map(|&edge| whole.ring(edge))
            .filter(|edge| wanted[edge.face().index()])
            .collect();
        cuts.sort_unstable();
        cuts.dedup();
        let renamed = |edge: Halfedge| {
            let sides = FaceId(faces.binary_search(&edge.face()).ok()? as u32).halfedges();
            let [from, to] = whole.ends(edge).map(|end| arranged.junction_at.get(&end).copied());
            Some(if reversed { (sides[2 - edge.side()], [to?, from?]) } else { (sides[edge.side()], [from?, to?]) })
        };
        let cuts = cuts.into_iter().filter_map(renamed).collect();
        let mut mesh = extract_with_room(whole, &Pose::IDENTITY, faces, more);
        if reversed {
            mesh.reverse();
        }
        Self { mesh, cuts }
    }
}

/// Fails with a place where a border has no counterpart.
pub(super) fn join([first, second]: [Part; 2], thin: f64) -> Result<Mesh, DVec3> {
    let Part { mut mesh, mut cuts } = first;
    let offset = 3 * mesh.face_slots() as u32;
    cuts.extend(second.cuts.iter().map(|&(edge, ends)| (Halfedge(edge.0 + offset), ends)));
    mesh.append(&second.mesh);
    let (mut borders, touching): (Vec<_>, Vec<_>) = cuts.into_iter().partition(|&(edge, _)| mesh.is_border(edge));
    let undirected = |[from, to]: [Junction; 2]| [from.min(to), from.max(to)];
    borders.sort_unstable_by_key(|&(edge, ends)| (undirected(ends), ends, edge));
    let mut pairs = Vec::with_capacity(borders.len() / 2);
    for alike in borders.chunk_by(|a, b| undirected(a.1) == undirected(b.1)) {
        let (forward, backward) = alike.split_at(alike.partition_point(|border| border.1 == alike[0].1));
        if forward.len() != backward.len() {
            return Err(mesh.position(mesh.start(alike[0].0)));
        }
        pairs.extend(forward.iter().zip(backward).map(|(a, b)| [a.0, b.0]));
    }
    let (mut outs, crowded) = weld(&mut mesh, &pairs);
    outs.extend(touching.iter().flat_map(|&(edge, _)| mesh.fan(edge)));
    let mut on_seam = vec![false; mesh.vertex_slots()];
    outs.iter().for_each(|&out| on_seam[mesh.start(out).index()] = true);
    let along = outs.iter().copied().filter(|out| crowded || on_seam[mesh.start(out.next()).index()]).collect();
    let near = outs.into_iter().map(Halfedge::face).collect();
    part_twin_edges(&mut mesh, along);
    mesh.edit(|editor| dissolve_thin_faces(editor, near, thin));
    Ok(mesh)
}

/// Makes each pair of borders one edge. Returns the halfedges that leave their vertices, and whether more than two
/// vertices became one anywhere, as where a surface touches itself.
fn weld(mesh: &mut Mesh, pairs: &[[Halfedge; 2]]) -> (Vec<Halfedge>, bool) {
    // Every border vertex has one fan, and so starts exactly one border.
    let borders = pairs.as_flattened();
    let started: FxHashMap<_, usize> = borders.iter().map(|&border| mesh.start(border)).zip(0..).collect();
    let mut same = Sets::new(borders.len());
    for (index, border) in borders.iter().enumerate() {
        started.get(&mesh.start(border.next())).into_iter().for_each(|&end| same.join(end, index ^ 1));
    }
    let mut renamed = Vec::new();
    for (index, &border) in borders.iter().enumerate() {
        let vertex = mesh.start(borders[same.root(index)]);
        renamed.extend(mesh.fan(border).map(|out| (out, vertex)));
    }
    renamed.iter().for_each(|&(out, vertex)| mesh.corners.as_flattened_mut()[out.index()] = vertex);
    borders.iter().enumerate().for_each(|(index, border)| mesh.rings[border.index()] = borders[index ^ 1]);
    let merged = (0..borders.len()).filter(|&index| same.root(index) == index).count();
    (renamed.into_iter().map(|(out, _)| out).collect(), merged != pairs.len())
}

/// Where the solids only touch along an edge whose ends are both joined, two edges run between the same vertices. A
/// file could not tell them apart, so all but one get a vertex in the middle.
fn part_twin_edges(mesh: &mut Mesh, mut edges: Vec<Halfedge>) {
    loop {
        let mut first_of = FxHashMap::default();
        let mut repeated: Vec<Halfedge> = edges.iter().filter_map(|&edge| mesh.ring(edge).min()).collect();
        repeated.sort_unstable();
        repeated.dedup();
        repeated.retain(|&edge| *first_of.entry(mesh.edge(edge)).or_insert(edge) != edge);
        if repeated.is_empty() {
            return;
        }
        // A split renames the other sides of its faces, so those wait for the next round.
        let mut split = FxHashSet::default();
        let known = mesh.face_slots() as u32;
        for edge in repeated {
            let faces: Vec<FaceId> = mesh.ring(edge).map(Halfedge::face).collect();
            if !faces.iter().any(|face| split.contains(face)) {
                let [a, b] = mesh.segment(edge);
                mesh.edit(|editor| split_edge(editor, edge, a.midpoint(b)));
                split.extend(faces);
            }
        }
        edges
            .extend(split.into_iter().chain((known..mesh.face_slots() as u32).map(FaceId)).flat_map(FaceId::halfedges));
    }
}
