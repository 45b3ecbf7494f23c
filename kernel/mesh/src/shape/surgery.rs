//! The small changes of connectivity that stitching and shaping are made of.

use crate::{DVec3, Editor, FaceId, Halfedge, Seam, VertexId};

/// Splits one face from `vertex` on its side to the opposite corner. Seams and selection carry over.
///
/// `side` keeps its start. The returned new face has the rest of it, and the side after it, under the same numbers.
pub(crate) fn split_side(editor: &mut Editor, side: Halfedge, vertex: VertexId) -> FaceId {
    let face = side.face();
    let (corners, seams) = (editor.corners(face), face.halfedges().map(|halfedge| editor.seam(halfedge)));
    let added = editor.add_face(corners);
    editor.select(added, editor.is_selected(face));
    for (face, moved_corner, inner_side) in [(face, side.next(), side.next()), (added, side, side.previous())] {
        let (mut corners, mut seams) = (corners, seams);
        (corners[moved_corner.side()], seams[inner_side.side()]) = (vertex, Seam::NONE);
        editor.set_face(face, corners, seams);
    }
    added
}

/// The triangle's least height, which is 0 if it has no size.
pub(crate) fn thickness([a, b, c]: [DVec3; 3]) -> f64 {
    (b - a).cross(c - a).length() / a.distance(b).max(b.distance(c)).max(c.distance(a)).max(f64::MIN_POSITIVE)
}
