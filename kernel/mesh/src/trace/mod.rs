//! Tracing on guides with a zero-point pen or a thick brush (Arangarasan 2007, 4.4.2 and 4.4.3).
//!
//! Between two samples a stroke runs where the plane through their rays meets the surface, so its path does not
//! depend on how many samples there are. Intersection curves must be cut in first, with [`crate::intersect::cross`].

mod brush;
mod contour;
mod labels;
mod lasso;
mod outline;
mod shadow;
mod sheets;
mod sieve;

use rustc_hash::FxHashMap;

use crate::guides::Foothold;
use crate::imprint::Imprinted;
use crate::imprint::snapped::Cut;
use crate::pen::visible::{Strand, strands};
use crate::sets::Sets;
use crate::{DVec2, Guides, Region, Seam, Uncuttable, View, pen, regions};
pub use brush::{brush, rub};
pub use lasso::lasso;

/// Which of the surfaces under the pen are cut.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layers {
    Visible,
    All,
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum TraceError {
    #[error("the stroke missed every guide; draw over a guide, or check the view")]
    Missed,
    #[error("the loop encloses no surface; draw it round part of a guide")]
    NothingInside,
    #[error("the brush is too thin for this stroke; use a radius of at least {least:.3e}, or trace a line")]
    ThinBrush { least: f64 },
    #[error(transparent)]
    Uncuttable(#[from] Uncuttable),
}

/// The edges along a line that was just traced.
pub struct Line(Vec<Imprinted>);

/// Cuts an open stroke into the guides and marks it as a trace.
pub fn line(guides: &mut Guides, view: &View, points: &[DVec2], layers: Layers) -> Result<Line, TraceError> {
    let placed = guides.placed();
    let strands = strands(&placed, view, points);
    let cuts: Vec<(usize, Cut)> = match layers {
        Layers::All => strands.iter().filter_map(|strand| Some((strand.guide, strand.whole?))).collect(),
        Layers::Visible => {
            let drawn = visible_or_in_a_fold(&strands, 100.0 * pen::rounding(&placed));
            strands
                .iter()
                .zip(drawn)
                .filter(|(_, drawn)| *drawn)
                .map(|(strand, _)| (strand.guide, strand.cut))
                .collect()
        }
    };
    let made = guides.cut(&by_guide(placed.len(), cuts), Seam::TRACE)?;
    if made.iter().all(|made| made.cuts.is_empty()) { Err(TraceError::Missed) } else { Ok(Line(made)) }
}

impl Line {
    /// The region that the line closes off together with earlier traces and borders: the smaller of its two sides.
    pub fn enclosed(&self, guides: &Guides, view: &View) -> Option<Region> {
        /// Ends that overshoot close nothing off, so several places along the line are tried.
        const TRIES: usize = 7;
        let terrain = guides.terrain();
        let mut edges = Vec::new();
        for (guide, made) in self.0.iter().enumerate() {
            let mut length = edges.last().map_or(0.0, |&(_, _, length)| length);
            edges.extend(made.cuts.iter().map(|&edge| {
                let [a, b] = terrain.guides[guide].segment(edge);
                length += a.distance(b);
                (guide, edge, length)
            }));
        }
        let total = edges.last()?.2;
        let mut best: Option<(Region, f64)> = None;
        for attempt in 0..TRIES {
            let target = total * (attempt as f64 + 0.5) / TRIES as f64;
            let &(guide, edge, _) = edges.get(edges.partition_point(|edge| edge.2 < target))?;
            let sight = pen::sight(view, terrain.guides[guide].segment(edge)[0]);
            let here = terrain.foothold(guide, edge.face(), sight);
            let Some(there) = terrain.walk(here, edge) else { continue };
            let known = |side: &Foothold| best.as_ref().is_some_and(|best| best.0[side.guide].contains(&side.face));
            if !known(&here) && !known(&there) {
                let found = regions::smaller_side(&terrain, [here, there]);
                best = best.into_iter().chain(found).max_by(|a, b| a.1.total_cmp(&b.1));
            }
        }
        best.map(|(region, _)| region)
    }
}

/// Where the pen jumps over a fold or a step of one surface, the trace follows the hidden way, and so stays unbroken.
fn visible_or_in_a_fold(strands: &[Strand], slack: f64) -> Vec<bool> {
    let mut landings = FxHashMap::default();
    for strand in strands.iter().filter(|strand| strand.visible) {
        landings.extend((0..2).map(|end| ((strand.guide, strand.cut.ends[end].key()), strand.along[end])));
    }
    let mut hidden = curves(strands, |strand, end| !landings.contains_key(&(strand.guide, strand.cut.ends[end].key())));
    let mut contacts = Vec::new();
    for (index, strand) in strands.iter().enumerate().filter(|(_, strand)| !strand.visible) {
        for key in strand.cut.ends.map(|site| site.key()) {
            contacts.extend(landings.get(&(strand.guide, key)).map(|&along| (hidden.root(index), along, key)));
        }
    }
    contacts.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let mut folds = vec![false; strands.len()];
    for pair in contacts.windows(2) {
        folds[pair[0].0] |= pair[0].0 == pair[1].0 && pair[1].1 - pair[0].1 <= slack && pair[0].2 != pair[1].2;
    }
    strands.iter().enumerate().map(|(index, strand)| strand.visible || folds[hidden.root(index)]).collect()
}

/// Groups strands that share an end which `joins` accepts.
fn curves(strands: &[Strand], joins: impl Fn(&Strand, usize) -> bool) -> Sets {
    let mut sets = Sets::new(strands.len());
    let mut first_at = FxHashMap::with_capacity_and_hasher(strands.len(), Default::default());
    for (index, strand) in strands.iter().enumerate() {
        for end in (0..2).filter(|&end| joins(strand, end)) {
            sets.join(index, *first_at.entry((strand.guide, strand.cut.ends[end].key())).or_insert(index));
        }
    }
    sets
}

fn by_guide(guides: usize, cuts: impl IntoIterator<Item = (usize, Cut)>) -> Vec<Vec<Cut>> {
    let mut sorted = vec![Vec::new(); guides];
    cuts.into_iter().for_each(|(guide, cut)| sorted[guide].push(cut));
    sorted
}
