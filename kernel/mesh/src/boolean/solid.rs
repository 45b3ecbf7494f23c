//! Checking that a surface bounds a solid, and mending what can be mended.

use super::{Fault, Refusal, winding};
use crate::exact::Point;
use crate::measure::{Totals, borders, branching_edges, volume_of};
use crate::orient::{flip, orient};
use crate::{FaceId, Halfedge, Mesh, Placed, Pose, Surface, regions, stitch};

/// `None` if the surface is closed and faces outward. Otherwise a copy in world coordinates that does, with rounding
/// cracks welded and faces turned over.
pub(super) fn mended(placed: &Placed, operand: usize) -> Result<Option<Surface>, Refusal> {
    let given = placed.mesh();
    if placed.surface.is_one_solid()
        || (Totals::of(given, &Pose::IDENTITY).is_closed() && inside_out(placed).is_empty())
    {
        return Ok(None);
    }
    let refuse = |fault, mesh: &Mesh, edges: Vec<Halfedge>| {
        let places: Vec<_> = edges.into_iter().map(|edge| mesh.segment(edge)).collect();
        if places.is_empty() { Ok(()) } else { Err(Refusal { fault, operand, places }) }
    };
    let mut mesh = given.posed(&placed.pose);
    refuse(Fault::NotManifold, &mesh, branching_edges(&mesh).collect())?;
    if borders(&mesh).next().is_some() {
        let mut welded = mesh.clone();
        if stitch::weld(&mut welded, placed.tolerance.rounding).is_ok() {
            mesh = welded;
        }
        refuse(Fault::Open, &mesh, borders(&mesh).collect())?;
    }
    let one_sided = mesh.edit(orient);
    refuse(Fault::OneSided, &mesh, one_sided)?;
    let mut surface = Surface::from(mesh);
    let wrong = inside_out(&surface.placed(Pose::IDENTITY));
    surface.edit(|editor| flip(editor, wrong));
    Ok(Some(surface))
}

/// The faces of the parts that face inward without being a cavity, and of the parts within those.
pub(crate) fn inside_out(placed: &Placed) -> Vec<FaceId> {
    let mesh = placed.mesh();
    let parts = regions::split(mesh, |_| false);
    let volumes: Vec<f64> = parts.iter().map(|part| volume_of(mesh, part.iter().copied())).collect();
    if volumes.iter().all(|&volume| volume >= 0.0) {
        return Vec::new();
    }
    let mut part_of = vec![0; mesh.face_slots()];
    parts.iter().enumerate().for_each(|(index, part)| part.iter().for_each(|face| part_of[face.index()] = index));
    let wrong = |index: &usize| {
        let around = parts[*index].iter().find_map(|&face| {
            winding::beside(placed.triangle(face).map(Point::at).each_ref(), placed, |face| {
                part_of[face.index()] != *index
            })
        });
        // What has next to no volume has no inside to speak of.
        let inward = volumes[*index] < -1e-12 * volumes.iter().map(|volume| volume.abs()).fold(0.0, f64::max);
        around.is_some_and(|[front, back]| front.max(back) < 0 || (front.max(back) == 0 && inward))
    };
    (0..parts.len()).filter(wrong).flat_map(|index| &parts[index]).copied().collect()
}
