//! Copying faces out of a mesh, and removing faces from it, so that what results is still a manifold.

use rustc_hash::FxHashSet;

use crate::mesh::roomy;
use crate::{Editor, FaceId, Halfedge, Mesh, Pose, VertexId};

/// The given faces, in their order, as a mesh of their own where `pose` puts them. Colours are copied, marks not.
pub fn extract(mesh: &Mesh, pose: &Pose, faces: impl IntoIterator<Item = FaceId>) -> Mesh {
    extract_with_room(mesh, pose, faces.into_iter().collect(), 0)
}

/// The same, with memory for so many more faces, which spares moving these when those are appended.
pub(crate) fn extract_with_room(mesh: &Mesh, pose: &Pose, faces: Vec<FaceId>, more: usize) -> Mesh {
    const ABSENT: u32 = 0;
    let room = faces.len() + more;
    // New indices are stored plus one, so that the tables start as untouched zero pages.
    let (mut new_vertex, mut new_face) = (vec![ABSENT; mesh.vertex_slots()], vec![ABSENT; mesh.face_slots()]);
    faces.iter().zip(1..).for_each(|(face, number)| new_face[face.index()] = number);
    faces.iter().for_each(|&face| mesh.corners(face).iter().for_each(|corner| new_vertex[corner.index()] = 1));
    let mut positions = roomy(room / 2);
    for (number, &position) in new_vertex.iter_mut().zip(&mesh.positions).filter(|(number, _)| **number != ABSENT) {
        positions.push(position);
        *number = positions.len() as u32;
    }
    let renumber = |vertex: VertexId| VertexId(new_vertex[vertex.index()] - 1);
    let mut corners = roomy(room);
    corners
        .extend(faces.iter().map(|&face| mesh.corners(face)).map(|[a, b, c]| [renumber(a), renumber(b), renumber(c)]));
    if *pose != Pose::IDENTITY {
        positions.iter_mut().for_each(|position| *position = pose.transform_point3(*position));
    }
    let (mut rings, mut opened) = (roomy(3 * room), Vec::new());
    for face in &faces {
        for halfedge in face.halfedges() {
            let mut next = mesh.rings[halfedge.index()];
            while new_face[next.face().index()] == ABSENT {
                next = mesh.rings[next.index()];
            }
            if next == halfedge {
                opened.push(Halfedge(rings.len() as u32));
            }
            rings.push(Halfedge(3 * (new_face[next.face().index()] - 1) + next.side() as u32));
        }
    }
    let mut part = Mesh::from_linked(positions, corners, rings);
    part.colours =
        mesh.colours_of(mesh.vertices().filter(|vertex| new_vertex[vertex.index()] != ABSENT), faces.into_iter());
    part.edit(|editor| separate_fans(editor, &opened));
    part
}

/// Removes the given faces.
pub fn erase(editor: &mut Editor, faces: &[FaceId]) {
    let edges = faces.iter().flat_map(|face| face.halfedges());
    let mut opened: Vec<Halfedge> = edges.flat_map(|halfedge| editor.ring(halfedge).skip(1)).collect();
    faces.iter().for_each(|&face| editor.remove_face(face));
    editor.relink();
    opened.retain(|&halfedge| editor.contains(halfedge.face()) && editor.is_border(halfedge));
    separate_fans(editor, &opened);
}

/// Where several fans of faces meet only in a vertex of `borders`, gives each fan a vertex of its own.
pub(crate) fn separate_fans(editor: &mut Editor, borders: &[Halfedge]) {
    let (mut claimed, mut visited) = (FxHashSet::default(), FxHashSet::default());
    let mut surplus: Vec<Vec<Halfedge>> = Vec::new();
    for out in borders.iter().flat_map(|&border| [border, border.next()]) {
        if visited.contains(&out) {
            continue;
        }
        let fan: Vec<Halfedge> = editor.fan(out).collect();
        visited.extend(fan.iter().copied());
        // Renaming the end of a branching edge in one fan only would tear that edge apart.
        let branches = fan.iter().any(|&out| editor.is_branching(out) || editor.is_branching(out.previous()));
        if !claimed.insert(editor.start(out)) && !branches {
            surplus.push(fan);
        }
    }
    for fan in surplus {
        let copy = editor.copy_vertex(editor.start(fan[0]));
        fan.into_iter().for_each(|out| editor.set_corner(out, copy));
    }
}
