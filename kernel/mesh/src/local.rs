//! The elementary edge edits, each of which keeps an oriented manifold one.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::geometry::height;
use crate::{DVec3, Editor, FaceId, Halfedge, Mesh, Seam, VertexId};

/// Puts a new vertex on the edge and halves every face on it.
pub(crate) fn split_edge(editor: &mut Editor, halfedge: Halfedge, position: DVec3) -> VertexId {
    let middle = editor.add_vertex(position);
    for side in editor.ring(halfedge).collect::<SmallVec<[_; 2]>>() {
        split_side(editor, side, middle);
    }
    editor.relink();
    middle
}

/// Splits faces at vertices on their sides, given in each side's direction. No side may come twice.
pub(crate) fn split_sides(editor: &mut Editor, splits: &[(Halfedge, Vec<VertexId>)]) {
    let mut moved = FxHashMap::default();
    for (side, vertices) in splits {
        let side = moved.get(side).copied().unwrap_or(*side);
        for &vertex in vertices.iter().rev() {
            let added = split_side(editor, side, vertex);
            moved.entry(side.next()).or_insert(added.halfedges()[side.next().side()]);
        }
    }
    editor.relink();
}

/// `side` keeps its start. The returned new face has the rest of it, and the side after it, under the same numbers.
fn split_side(editor: &mut Editor, side: Halfedge, vertex: VertexId) -> FaceId {
    let face = side.face();
    let (corners, seams) = (editor.corners(face), face.halfedges().map(|halfedge| editor.seam(halfedge)));
    editor.colour_as_in(face, vertex);
    let added = editor.add_part_of(face, corners);
    editor.select(added, editor.is_selected(face));
    for (face, moved_corner, inner_side) in [(face, side.next(), side.next()), (added, side, side.previous())] {
        let (mut corners, mut seams) = (corners, seams);
        (corners[moved_corner.side()], seams[inner_side.side()]) = (vertex, Seam::NONE);
        editor.set_face(face, corners, seams);
    }
    added
}

/// Swaps the edge for the other diagonal of its two faces. Returns false, changing nothing, if that one exists.
pub(crate) fn flip_edge(editor: &mut Editor, halfedge: Halfedge) -> bool {
    let Some(twin) = editor.twin(halfedge).filter(|&twin| editor.start(twin) != editor.start(halfedge)) else {
        return false;
    };
    let sides = [twin.next(), twin.previous(), halfedge.next(), halfedge.previous()];
    let [(a, ad), (d, db), (b, bc), (c, ca)] = sides.map(|side| (editor.start(side), editor.seam(side)));
    if c == d || neighbours(editor, halfedge.previous()).contains(&d) {
        return false;
    }
    editor.set_face(halfedge.face(), [c, a, d], [ca, ad, Seam::NONE]);
    editor.set_face(twin.face(), [d, b, c], [db, bc, Seam::NONE]);
    editor.relink();
    true
}

/// Merges the start of `halfedge` into its end. Returns false, changing nothing, if that would alter the topology.
pub(crate) fn collapse_edge(editor: &mut Editor, halfedge: Halfedge) -> bool {
    let [from, to] = [halfedge, halfedge.next()].map(|out| editor.fan(out).collect::<SmallVec<[_; 12]>>());
    let has_side = |fan: &[Halfedge], is: fn(&Mesh, Halfedge) -> bool| {
        fan.iter().any(|&out| is(editor, out) || is(editor, out.previous()))
    };
    let doomed: SmallVec<[Halfedge; 2]> = editor.ring(halfedge).collect();
    let around_end = neighbours(editor, halfedge.next());
    let shared = neighbours(editor, halfedge).iter().filter(|vertex| around_end.contains(vertex)).count();
    let dangles = |side: &Halfedge| editor.is_border(side.next()) && editor.is_border(side.previous());
    let tetrahedron =
        from.len() <= 3 && to.len() <= 3 && !has_side(&from, Mesh::is_border) && !has_side(&to, Mesh::is_border);
    if shared != doomed.len()
        || tetrahedron
        || doomed.iter().any(dangles)
        || has_side(&from, Mesh::is_branching)
        || has_side(&to, Mesh::is_branching)
        || (doomed.len() == 2 && has_side(&from, Mesh::is_border) && has_side(&to, Mesh::is_border))
    {
        return false;
    }
    let survivor = editor.start(halfedge.next());
    doomed.iter().for_each(|side| editor.remove_face(side.face()));
    for out in from {
        if editor.contains(out.face()) {
            editor.set_corner(out, survivor);
        }
    }
    editor.relink();
    true
}

/// Rids the mesh of those `faces` that are no thicker than `thickness`, as far as its topology allows.
///
/// A needle loses its short edge. A cap has its long edge flipped, which splits the neighbour at the cap's tip.
pub(crate) fn dissolve_thin_faces(editor: &mut Editor, mut faces: Vec<FaceId>, thickness: f64) {
    const PASSES: usize = 8;
    for _ in 0..PASSES {
        faces.retain(|&face| editor.contains(face) && height(editor.triangle(face)) <= thickness);
        faces.sort_unstable();
        faces.dedup();
        for face in faces.clone() {
            if !editor.contains(face) || height(editor.triangle(face)) > thickness {
                continue;
            }
            let length = |side: &Halfedge| editor.edge_length(*side);
            let mut sides = face.halfedges();
            sides.sort_by(|a, b| length(a).total_cmp(&length(b)));
            if length(&sides[0]) <= 2.0 * thickness {
                collapse_edge(editor, sides[0]);
            } else {
                faces.extend(editor.twin(sides[2]).map(Halfedge::face));
                flip_edge(editor, sides[2]);
            }
        }
    }
}

/// The vertices that share an edge with the start of `halfedge`.
fn neighbours(mesh: &Mesh, halfedge: Halfedge) -> SmallVec<[VertexId; 24]> {
    let mut around: SmallVec<_> =
        mesh.fan(halfedge).flat_map(|out| [mesh.start(out.next()), mesh.start(out.previous())]).collect();
    around.sort_unstable();
    around.dedup();
    around
}
