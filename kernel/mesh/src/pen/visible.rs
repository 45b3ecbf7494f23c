//! Which parts of a stroke's section are seen: in each step, the nearest of the pieces at every point.

use rayon::prelude::*;

use super::curtain::{Curtain, MOST_STEPS};
use super::section::{Piece, Step};
use crate::imprint::snapped::Cut;
use crate::{DVec2, Placed, View};

/// Part of the section in one face, seen or hidden as a whole.
#[derive(Clone, Copy)]
pub(crate) struct Strand {
    pub guide: usize,
    pub cut: Cut,
    /// The length of stroke, in pen units, up to each end.
    pub along: [f64; 2],
    pub visible: bool,
    /// The whole section of the face in this step, held by its first strand only.
    pub whole: Option<Cut>,
}

/// The section of a stroke with every layer of every guide.
pub(crate) fn strands(guides: &[Placed], view: &View, points: &[DVec2]) -> Vec<Strand> {
    let mut travelled = 0.0;
    let spans = points.windows(2).map(|pair| {
        let (start, length) = (travelled, pair[0].distance(pair[1]));
        travelled += length;
        (start, length)
    });
    let spans: Vec<(f64, f64)> = spans.collect();
    let part = |(part, spans): (usize, &[(f64, f64)])| {
        let points = &points[part * MOST_STEPS..][..=spans.len()];
        let curtains: Vec<Curtain> = guides.iter().map(|guide| Curtain::new(guide, view, points)).collect();
        let (mut owners, mut pieces, mut strands) = (Vec::new(), Vec::new(), Vec::new());
        for (place, &span) in spans.iter().enumerate() {
            let Some(step) = Step::new(view, [points[place], points[place + 1]]) else { continue };
            pieces.clear();
            owners.clear();
            for (index, (guide, curtain)) in guides.iter().zip(&curtains).enumerate() {
                curtain.behind(place).for_each(|face| step.cut_face(guide, face, &mut pieces));
                owners.resize(pieces.len(), index);
            }
            add_strands(guides, view, (&pieces, &owners), span, &mut strands);
        }
        strands
    };
    spans.par_chunks(MOST_STEPS).enumerate().map(part).collect::<Vec<_>>().concat()
}

/// Divides the pieces of one step, each with its guide, into what is seen and what is not.
fn add_strands(
    guides: &[Placed],
    view: &View,
    (pieces, owners): (&[Piece], &[usize]),
    (start, length): (f64, f64),
    strands: &mut Vec<Strand>,
) {
    let tie = super::rounding(guides);
    let mut seen = Envelope { view, pieces, tie, stretches: Vec::new() }.sweep();
    // Where two outlines coincide, rounding can let the layer behind show for no real length.
    seen.retain(|&(piece, [from, to])| [from, to] == pieces[piece].along || (to - from) * length > tie);
    seen.sort_by_key(|&(piece, _)| piece);
    let mut seen = seen.into_iter().peekable();
    for (index, (piece, &guide)) in pieces.iter().zip(owners).enumerate() {
        let mut whole = Some(piece.cut);
        let mut push = |along: [f64; 2], visible| {
            let ends = if along == piece.along {
                piece.cut.ends
            } else {
                along.map(|at| piece.site(&guides[guide], view, at))
            };
            let along = along.map(|along| start + along * length);
            strands.push(Strand { guide, cut: Cut { ends, ..piece.cut }, along, visible, whole: whole.take() });
        };
        let mut reached = piece.along[0];
        while let Some((_, stretch)) = seen.next_if(|&(piece, _)| piece == index) {
            if stretch[0] > reached {
                push([reached, stretch[0]], false);
            }
            push(stretch, true);
            reached = stretch[1];
        }
        if reached < piece.along[1] || reached == piece.along[0] {
            push([reached, piece.along[1]], false);
        }
    }
}

struct Envelope<'a> {
    view: &'a View,
    pieces: &'a [Piece],
    tie: f64,
    /// The nearest piece, stretch by stretch.
    stretches: Vec<(usize, [f64; 2])>,
}

impl Envelope<'_> {
    fn sweep(mut self) -> Vec<(usize, [f64; 2])> {
        let pieces = self.pieces;
        let mut breaks: Vec<f64> = pieces.iter().flat_map(|piece| piece.along).collect();
        breaks.sort_unstable_by(f64::total_cmp);
        breaks.dedup();
        let mut waiting: Vec<usize> = (0..pieces.len()).collect();
        waiting.sort_unstable_by(|&a, &b| pieces[b].along[0].total_cmp(&pieces[a].along[0]));
        let mut active = Vec::new();
        for stretch in breaks.windows(2) {
            while let Some(piece) = waiting.pop_if(|piece| pieces[*piece].along[0] <= stretch[0]) {
                active.push(piece);
            }
            active.retain(|&piece| pieces[piece].along[1] > stretch[0]);
            active.sort_unstable();
            self.resolve(&active, [stretch[0], stretch[1]]);
        }
        self.stretches
    }

    /// Finds the nearest of `active` over a stretch in which none of them begins or ends, though they may cross.
    fn resolve(&mut self, active: &[usize], [from, to]: [f64; 2]) {
        let depth = |piece: usize, along| self.pieces[piece].remoteness(self.view, along);
        let middle = (from + to) * 0.5;
        let nearer = |best, other| if depth(other, middle) < depth(best, middle) - self.tie { other } else { best };
        let Some(best) = active.iter().copied().reduce(nearer) else { return };
        let overtaken = active.iter().find_map(|&other| {
            let [before, after] = [from, to].map(|along| depth(other, along) - depth(best, along));
            let at = from + (to - from) * before / (before - after);
            (before.min(after) < -self.tie && before.max(after) > self.tie && from < at && at < to).then_some(at)
        });
        match (overtaken, self.stretches.last_mut()) {
            (Some(at), _) => {
                self.resolve(active, [from, at]);
                self.resolve(active, [at, to]);
            }
            (None, Some((piece, stretch))) if *piece == best && stretch[1] == from => stretch[1] = to,
            (None, _) => self.stretches.push((best, [from, to])),
        }
    }
}
