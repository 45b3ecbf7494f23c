//! A closed trace: cut along the loop, and find what is seen inside it.

use rayon::prelude::*;

use super::outline::Outline;
use super::sheets::Sheets;
use super::sieve::faces_inside;
use super::{Layers, TraceError, by_guide, curves, shadow};
use crate::imprint::snapped::Cut;
use crate::pen::visible::{Strand, strands};
use crate::{DVec2, FaceId, Guides, Halfedge, Region, Seam, View};

/// Cuts a loop into the guides and returns the surface inside it, whose outline is marked as a trace.
///
/// Of the visible layers that is what is seen, with the folds that it hides from itself, so that a face keeps the
/// underside of its nose. Where the loop leaves the surface, the silhouette bounds the region.
pub fn lasso(guides: &mut Guides, view: &View, points: &[DVec2], layers: Layers) -> Result<Region, TraceError> {
    // The work has many short parallel stages. From outside the pool, each would wait twice for a thread to wake.
    rayon::scope(|_| cut_loop(guides, view, points, layers))
}

fn cut_loop(guides: &mut Guides, view: &View, points: &[DVec2], layers: Layers) -> Result<Region, TraceError> {
    let points: Vec<DVec2> = points.iter().chain(points.first()).copied().collect();
    let placed = guides.placed();
    let (strands, outline) = rayon::join(|| strands(&placed, view, &points), || Outline::new(&points));
    let outline = outline.ok_or(TraceError::NothingInside)?;
    let before = guides.checkpoints();
    let region = match layers {
        Layers::Visible => seen_inside(guides, view, &outline, &strands)?,
        Layers::All => {
            guides.cut(&by_guide(before.len(), whole_cuts(&strands)), Seam::NONE)?;
            guides.placed().iter().map(|guide| faces_inside(guide, view, &outline)).collect()
        }
    };
    guides.restore_unreached(&before, &region);
    if region.iter().all(Vec::is_empty) {
        return Err(if strands.is_empty() { TraceError::Missed } else { TraceError::NothingInside });
    }
    mark_outline(guides, &region);
    Ok(region)
}

fn whole_cuts<'a>(strands: impl IntoIterator<Item = &'a Strand>) -> impl Iterator<Item = (usize, Cut)> {
    strands.into_iter().filter_map(|strand| Some((strand.guide, strand.whole?)))
}

/// Curves of the section that are hidden from end to end stay uncut, unless the selection turns out to need them.
fn seen_inside(guides: &mut Guides, view: &View, outline: &Outline, strands: &[Strand]) -> Result<Region, TraceError> {
    let mut curves = curves(strands, |_, _| true);
    let mut shows = vec![false; strands.len()];
    (0..strands.len()).filter(|&index| strands[index].visible).for_each(|index| shows[curves.root(index)] = true);
    let shows: Vec<bool> = (0..strands.len()).map(|index| shows[curves.root(index)]).collect();
    let those = |showing: bool| {
        strands.iter().zip(&shows).filter(move |(_, shows)| **shows == showing).map(|(strand, _)| strand)
    };
    let survey = |guides: &mut Guides, cuts: Vec<Vec<Cut>>| {
        let made = guides.cut(&cuts, Seam::NONE)?;
        let terrain = guides.terrain();
        let sheets = Sheets::new(&terrain, view, outline, &made);
        let silhouettes = shadow::silhouettes(&terrain, &sheets);
        Ok::<_, TraceError>((sheets, silhouettes))
    };
    let before = guides.checkpoints();
    let (mut sheets, mut silhouettes) = survey(guides, by_guide(before.len(), whole_cuts(those(true))))?;
    let needed = |strand: &Strand| {
        let mesh = &guides.members[strand.guide].surface;
        let around = strand.cut.face.halfedges().into_iter().flat_map(|edge| mesh.ring(edge));
        !silhouettes.is_empty() || around.into_iter().any(|side| sheets.chosen(strand.guide, side.face()).is_some())
    };
    if those(false).any(needed) {
        guides.restore_unreached(&before, &Region::new());
        (sheets, silhouettes) = survey(guides, by_guide(before.len(), whole_cuts(strands)))?;
    }
    Ok(shadow::unshadowed(guides, view, sheets, &silhouettes)?)
}

fn mark_outline(guides: &mut Guides, region: &Region) {
    let terrain = guides.terrain();
    let inside = terrain.membership(region);
    let outlines: Vec<Vec<Halfedge>> = (region.iter().zip(&inside).enumerate())
        .map(|(guide, (faces, inside))| {
            let mesh = terrain.guides[guide].mesh();
            let outline_of = |faces: &[FaceId]| {
                let mut outline = Vec::new();
                for face in faces {
                    let leads_out = |edge: &Halfedge| !inside[mesh.rings[edge.index()].face().index()];
                    face.halfedges().iter().filter(|edge| leads_out(edge)).for_each(|&edge| outline.push(edge));
                }
                outline.retain(|&edge| terrain.across(guide, edge).is_some());
                outline
            };
            faces.par_chunks(2048).flat_map_iter(outline_of).collect()
        })
        .collect();
    for (guide, outline) in guides.members.iter_mut().zip(outlines).filter(|(_, outline)| !outline.is_empty()) {
        guide.surface.edit(|editor| {
            outline.into_iter().for_each(|edge| editor.set_seam(edge, editor.seam(edge).with(Seam::TRACE)));
        });
    }
}
