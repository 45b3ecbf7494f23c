//! Trimming a loop's selection where something that is not part of it stands in front.

use std::mem::replace;

use rayon::prelude::*;

use super::by_guide;
use super::sheets::{Sheet, Sheets, layers};
use crate::geometry::centroid;
use crate::guides::Terrain;
use crate::imprint::Imprinted;
use crate::imprint::snapped::Cut;
use crate::pen::section::{Piece, Step};
use crate::regions::{flood, joints};
use crate::{DVec3, FaceId, Guides, Halfedge, Ray, Region, Seam, Uncuttable, View, pen};

/// How many faces of an area must agree for it to count as lit or dark as a whole.
const VOTES: usize = 64;

/// An edge that casts a shadow.
pub(super) struct Silhouette {
    ends: [DVec3; 2],
    /// At a fold the surface goes on, and only other groups than its own are in the shadow.
    spares: Option<usize>,
}

/// The edges at which the chosen sheets end or fold inside the loop.
pub(super) fn silhouettes(terrain: &Terrain, sheets: &Sheets) -> Vec<Silhouette> {
    let ends_at = |sheet: &Sheet, edge: Halfedge| {
        let goes_on = |guide, side: Halfedge| sheets.chosen(guide, side.face()).is_some();
        let own = terrain.guides[sheet.guide].mesh().twin(edge).is_some_and(|twin| goes_on(sheet.guide, twin));
        let joined =
            |(other, side): (usize, Halfedge)| terrain.guides[other].mesh().ring(side).any(|side| goes_on(other, side));
        !own && !terrain.partner(sheet.guide, edge).is_some_and(joined)
    };
    let chosen = sheets.all.iter().filter(|sheet| sheet.chosen);
    let edges = chosen.flat_map(|sheet| sheet.rim.iter().map(move |&edge| (sheet, edge)));
    let several_groups = sheets.has_several_groups();
    let silhouette = |(sheet, edge): (&Sheet, Halfedge)| {
        let spares = (!ends_at(sheet, edge)).then_some(sheet.group);
        (spares.is_none() || several_groups)
            .then(|| Silhouette { ends: terrain.guides[sheet.guide].segment(edge), spares })
    };
    edges.filter_map(silhouette).collect()
}

/// Cuts the chosen sheets where the silhouettes fall on them, and returns what is not in their shadow.
pub(super) fn unshadowed(
    guides: &mut Guides,
    view: &View,
    mut sheets: Sheets,
    silhouettes: &[Silhouette],
) -> Result<Region, Uncuttable> {
    let rims = rims(&guides.terrain(), &sheets);
    let made = cut_shadows(guides, view, &mut sheets, silhouettes)?;
    let terrain = guides.terrain();
    let mut region = match made.iter().any(|made| !made.cuts.is_empty()) || sheets.has_several_groups() {
        true => lit(&terrain, &sheets, &made, |sheet, face| is_behind_a_stranger(&terrain, view, &sheets, sheet, face)),
        false => sheets.chosen_faces(),
    };
    if joints(&terrain, &region).1.is_empty() {
        return Ok(region);
    }
    // Three sheets meet where one has run round the border of an open guide and on under it. First drop what is under
    // an odd number of layers, since an overhang has two; if that is not enough, all that is hidden.
    let made = cut_shadows(guides, view, &mut sheets, &rims)?;
    let terrain = guides.terrain();
    for spares_overhangs in [true, false] {
        region = lit(&terrain, &sheets, &made, |sheet, face| {
            let other =
                |guide, face| (guide != sheet.guide || !spares_overhangs) && sheets.chosen(guide, face).is_some();
            let above = layers(&terrain.guides, to_eye(&terrain, view, sheet, face).0, other).len();
            let is_covered = if spares_overhangs { above % 2 == 1 } else { above > 0 };
            is_covered || is_behind_a_stranger(&terrain, view, &sheets, sheet, face)
        });
        if joints(&terrain, &region).1.is_empty() {
            break;
        }
    }
    Ok(region)
}

/// Every edge at which the number of chosen layers can change. Cutting renumbers the edges, so they are taken before.
fn rims(terrain: &Terrain, sheets: &Sheets) -> Vec<Silhouette> {
    let chosen = sheets.all.iter().filter(|sheet| sheet.chosen);
    let edges = chosen.flat_map(|sheet| sheet.rim.iter().map(|&edge| terrain.guides[sheet.guide].segment(edge)));
    edges.map(|ends| Silhouette { ends, spares: None }).collect()
}

fn cut_shadows(
    guides: &mut Guides,
    view: &View,
    sheets: &mut Sheets,
    silhouettes: &[Silhouette],
) -> Result<Vec<Imprinted>, Uncuttable> {
    let cuts = shadow_lines(&guides.terrain(), view, sheets, silhouettes);
    let made = guides.cut(&by_guide(guides.members.len(), cuts), Seam::NONE)?;
    for (guide, made) in made.iter().enumerate() {
        made.offspring.iter().for_each(|&offspring| sheets.adopt(guide, offspring));
    }
    Ok(made)
}

/// From just in front of a face, and how far the eye is.
fn to_eye(terrain: &Terrain, view: &View, sheet: &Sheet, face: FaceId) -> (Ray, f64) {
    let middle = centroid(terrain.guides[sheet.guide].triangle(face));
    let direction = -pen::sight(view, middle);
    let eye = view.eye_distance.map(|distance| view.origin - view.forward() * distance);
    let ray = Ray { origin: middle + direction * terrain.seam_tolerance(), direction };
    (ray, eye.map_or(f64::MAX, |eye| eye.distance(middle)))
}

fn is_behind_a_stranger(terrain: &Terrain, view: &View, sheets: &Sheets, sheet: &Sheet, face: FaceId) -> bool {
    let (ray, reach) = to_eye(terrain, view, sheet, face);
    let foreign = |guide, face| sheets.chosen(guide, face).is_none_or(|other| other.group != sheet.group);
    pen::first_met(&terrain.guides, ray, foreign).is_some_and(|(_, _, distance)| distance < reach)
}

/// The chosen faces that are not `dark`. That changes only at the cuts that were `made` and at the rims of sheets.
fn lit(terrain: &Terrain, sheets: &Sheets, made: &[Imprinted], dark: impl Fn(&Sheet, FaceId) -> bool + Sync) -> Region {
    let (mut region, mut settled) = (vec![Vec::new(); made.len()], terrain.per_face(false));
    // Faces that touch a shadow's edge are tested singly. They wall in areas that are lit or dark as a whole.
    for (guide, made) in made.iter().enumerate() {
        let mesh = terrain.guides[guide].mesh();
        let mut band: Vec<FaceId> = made.cuts.iter().flat_map(|&edge| mesh.fan(edge)).map(Halfedge::face).collect();
        band.retain(|face| !replace(&mut settled[guide][face.index()], true));
        let lit = |&face: &FaceId| sheets.chosen(guide, face).is_some_and(|sheet| !dark(sheet, face));
        region[guide].par_extend(band.into_par_iter().filter(lit));
    }
    for (index, sheet) in sheets.all.iter().enumerate().filter(|(_, sheet)| sheet.chosen) {
        let (mesh, lit) = (terrain.guides[sheet.guide].mesh(), |face: &FaceId| !dark(sheet, *face));
        let leaves = |edge: Halfedge| {
            terrain
                .across(sheet.guide, edge)
                .is_none_or(|twin| sheets.index_of(sheet.guide, twin.face()) != Some(index))
        };
        for &seed in &sheet.faces {
            let area = flood(mesh, seed, &mut settled[sheet.guide], leaves);
            let mut votes = area.iter().step_by(area.len().div_ceil(VOTES).max(1)).map(lit);
            match votes.next() {
                Some(first) if votes.all(|vote| vote == first) => {
                    region[sheet.guide].extend(area.iter().filter(|_| first))
                }
                _ => region[sheet.guide].par_extend(area.into_par_iter().filter(lit)),
            }
        }
    }
    region
}

fn shadow_lines(terrain: &Terrain, view: &View, sheets: &Sheets, silhouettes: &[Silhouette]) -> Vec<(usize, Cut)> {
    let clearance = terrain.seam_tolerance();
    let cast = |&Silhouette { ends: [a, b], spares }: &Silhouette| {
        let step = Step::new(view, [view.project(a)?, view.project(b)?])?;
        let [from, to] = [a, b].map(|end| view.see(end).z).map(|depth| depth / view.spread(depth));
        let behind = |piece: &Piece| {
            let along = piece.along[0].midpoint(piece.along[1]);
            piece.remoteness(view, along) > from + (to - from) * along + clearance
        };
        let mut cuts = Vec::new();
        for (index, guide) in terrain.guides.iter().enumerate() {
            let pieces = step.section(guide).into_iter().filter(behind);
            cuts.extend(
                pieces
                    .filter(|piece| {
                        sheets.chosen(index, piece.cut.face).is_some_and(|sheet| Some(sheet.group) != spares)
                    })
                    .map(|piece| (index, piece.cut)),
            );
        }
        Some(cuts)
    };
    silhouettes.par_iter().filter_map(cast).flatten_iter().collect()
}
