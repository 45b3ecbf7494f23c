//! Trimming two surfaces where they cross, so that each ends at the intersection.

use rustc_hash::FxHashMap;

use super::overlay::imprint_borders;
use super::{NotManifold, StitchError};
use crate::geometry::{centroid, middle};
use crate::imprint::SWEEP;
use crate::imprint::snapped::{Cut, Site};
use crate::segments::Segments;
use crate::{DVec3, FaceId, Guide, Halfedge, Mesh, Pose, Ray, Seam, Surface, VertexId};
use crate::{extract, intersect, measure, regions};

/// Where one surface only stands on the other, no more than this share of the other counts as an overhang.
const OVERHANG: f64 = 0.2;

/// Keeps one side of the intersection on each surface: the one outside the other if that is closed, or else the
/// larger. Returns whether the surfaces meet along a curve. They must have no seams.
pub(super) fn trim([a, b]: [&mut Surface; 2], reach: f64) -> Result<bool, StitchError> {
    imprint_borders(a, b, reach)?;
    imprint_borders(b, a, reach)?;
    intersect::cut_along_crossing(a, b)?;
    let marked = |mesh: &Mesh| mesh.halfedges().any(|edge| is_cut(mesh, edge) && mesh.edge_length(edge) > reach);
    if !marked(a) && !marked(b) {
        return Ok(false);
    }
    for surface in [&mut *a, &mut *b] {
        let cuts = extensions(surface, reach);
        Guide { surface, pose: Pose::IDENTITY }.cut(&cuts, Seam::TRACE)?;
    }
    let (of_a, of_b) = rayon::join(|| overhangs(a, b, reach), || overhangs(b, a, reach));
    a.edit(|editor| extract::erase(editor, &of_a));
    b.edit(|editor| extract::erase(editor, &of_b));
    refuse_branches([a, b], reach)?;
    Ok(true)
}

/// Fails where a border of one surface runs over the inside of the other, or a cut of both is still inside both.
pub(super) fn refuse_branches(surfaces: [&Surface; 2], reach: f64) -> Result<(), NotManifold> {
    let mut places = Vec::new();
    for [own, other] in [surfaces, [surfaces[1], surfaces[0]]] {
        let (placed, borders) = (other.placed(Pose::IDENTITY), Segments::of_borders(other));
        let edges = own.halfedges().filter(|&edge| own.is_border(edge) || is_cut(own, edge));
        places.extend(edges.map(|edge| own.segment(edge)).filter(|&ends @ [a, b]| {
            a.distance(b) > 16.0 * reach
                && [a, b, middle(ends)].into_iter().all(|point| placed.is_within(point, reach))
                && !borders.is_near(middle(ends), 4.0 * reach)
        }));
    }
    if places.is_empty() { Ok(()) } else { Err(NotManifold { places, one_sided: false }) }
}

fn is_cut(mesh: &Mesh, edge: Halfedge) -> bool {
    mesh.seam(edge) != Seam::NONE
}

/// The faces to drop. Regions are kept in order of merit, unless they lie across a cut from one that is.
fn overhangs(mesh: &Mesh, other: &Surface, reach: f64) -> Vec<FaceId> {
    let other_borders = Segments::of_borders(other);
    let (solid, outward) = (other.placed(Pose::IDENTITY), measure::volume(other, &Pose::IDENTITY).signum());
    let is_inside = |region: &[FaceId]| {
        let area = |face: &FaceId| mesh.area_vector(*face).length_squared();
        let broadest = region.iter().max_by(|a, b| area(a).total_cmp(&area(b))).copied().unwrap_or(region[0]);
        let ray = Ray { origin: centroid(mesh.triangle(broadest)), direction: SWEEP.normalize() };
        solid.cast(ray).is_some_and(|(face, _)| other.area_vector(face).dot(SWEEP) * outward > 0.0)
    };
    let merit = |region: Vec<FaceId>| {
        let area = measure::area_of(mesh, &Pose::IDENTITY, region.iter().copied());
        ((!(other_borders.ends.is_empty() && is_inside(&region)), area), region)
    };
    let mut ranked: Vec<_> = regions::split(mesh, |edge| is_cut(mesh, edge)).into_iter().map(merit).collect();
    ranked.sort_by(|(a, _), (b, _)| b.0.cmp(&a.0).then(b.1.total_cmp(&a.1)));
    let mut kept_area = vec![None; mesh.face_slots()];
    let mut dropped = Vec::new();
    for ((_, area), region) in ranked {
        let yields = |edge: Halfedge| {
            let Some(beyond) = mesh.twin(edge).and_then(|twin| kept_area[twin.face().index()]) else { return false };
            area <= OVERHANG * (area + beyond) || {
                let stood_on = other_borders.is_near(middle(mesh.segment(edge)), reach);
                !stood_on && mesh.edge_length(edge) > 16.0 * reach
            }
        };
        match region.iter().flat_map(|face| face.halfedges()).any(yields) {
            true => dropped.extend(region),
            false => region.iter().for_each(|face| kept_area[face.index()] = Some(area)),
        }
    }
    dropped
}

/// An intersection ends at the border of the narrower surface. These cuts carry it straight on to the border of the
/// wider one, if that is nearer than the intersection is long.
fn extensions(mesh: &Mesh, reach: f64) -> Vec<Cut> {
    let cuts: Vec<Halfedge> = mesh.halfedges().filter(|&edge| is_cut(mesh, edge) && !mesh.is_border(edge)).collect();
    let longest = cuts.iter().map(|&edge| mesh.edge_length(edge)).sum::<f64>() / 2.0;
    let mut leaving: FxHashMap<VertexId, Vec<Halfedge>> = FxHashMap::default();
    cuts.iter().for_each(|&edge| leaving.entry(mesh.start(edge)).or_default().push(edge));
    let extension = |&out: &Halfedge| {
        if leaving[&mesh.start(out)].len() > 1 || mesh.fan(out).any(|out| mesh.is_border(out)) {
            return None;
        }
        let onward = |&edge: &Halfedge| {
            let choices = leaving.get(&mesh.start(edge.next()))?;
            choices.iter().copied().find(|next| mesh.start(next.next()) != mesh.start(edge))
        };
        let end = mesh.position(mesh.start(out));
        let behind = std::iter::successors(Some(out), onward).take(cuts.len()).map(|edge| mesh.segment(edge)[1]);
        let heading = behind.map(|point| end - point).find(|way| way.length() > (longest / 50.0).max(reach))?;
        walk_to_border(mesh, out, heading, longest)
    };
    cuts.iter().filter_map(extension).flatten().collect()
}

/// Follows the plane that stands on the surface at the start of `out`, along `heading`.
fn walk_to_border(mesh: &Mesh, out: Halfedge, heading: DVec3, longest: f64) -> Option<Vec<Cut>> {
    let origin = mesh.position(mesh.start(out));
    let left = mesh.fan(out).map(|out| mesh.area_vector(out.face())).sum::<DVec3>().cross(heading);
    let aside = |vertex: VertexId| left.dot(mesh.position(vertex) - origin);
    let leaves_by = |side: &Halfedge| aside(mesh.start(*side)) <= 0.0 && aside(mesh.start(side.next())) > 0.0;
    let mut side = mesh.fan(out).map(Halfedge::next).find(leaves_by)?;
    let (mut cuts, mut from) = (Vec::new(), Site::vertex(mesh.start(out)));
    while cuts.len() < mesh.face_count() {
        let [lower, upper] = mesh.edge(side);
        let fraction = aside(lower) / (aside(lower) - aside(upper));
        if mesh.position(lower).lerp(mesh.position(upper), fraction).distance(origin) > longest {
            break;
        }
        let to = Site::on_edge(mesh, side, fraction);
        cuts.push(Cut { face: side.face(), ends: [from, to] });
        let Some(twin) = mesh.twin(side) else { return Some(cuts) };
        (side, from) = ([twin.next(), twin.previous()].into_iter().find(leaves_by)?, to);
    }
    None
}
