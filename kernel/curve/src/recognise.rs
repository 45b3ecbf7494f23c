//! Telling what a traced curve is.

use crate::{Curve, EllipticArc, Segment, rounding};

impl Curve {
    /// Names a traced curve by what it is. Arcs that all lie on one ellipse become one arc, or the whole ellipse.
    pub(crate) fn recognise(&mut self) {
        match self.as_one_conic() {
            Some(conic) => *self = conic,
            None => self.kind = self.plain_kind(),
        }
    }

    fn as_one_conic(&self) -> Option<Self> {
        let arcs = self.segments.iter().map(|segment| if let Segment::Arc(arc) = segment { Some(arc) } else { None });
        let arcs: Vec<_> = arcs.collect::<Option<_>>().filter(|arcs: &Vec<_>| arcs.len() > 1)?;
        let widest = (0..arcs.len()).max_by(|&a, &b| arcs[a].sweep.total_cmp(&arcs[b].sweep))?;
        let swept = |count: usize| arcs[..count].iter().map(|arc| arc.sweep).sum::<f64>();
        let ((centre, u, v), start) = (arcs[widest].frame(), -swept(widest) - arcs[widest].sweep / 2.0);
        let (slack, mut angle) = (rounding(self.bounds()), start);
        let fits = self.segments.iter().zip(&arcs).all(|(segment, arc)| {
            let ideal = Segment::Arc(EllipticArc::on_ellipse(centre, u, v, angle, arc.sweep));
            angle += arc.sweep;
            [0.0, 0.5, 1.0].into_iter().all(|t| ideal.point(t).distance(segment.point(t)) <= slack)
        });
        let mut conic = Self::elliptical_arc(centre, u, v, start, swept(arcs.len()));
        if !conic.closed && conic.nodes.len() == 2 {
            let mut ends = [self.start(), self.end()].into_iter();
            conic.move_nodes(|node| ends.next().unwrap_or(node.point));
        }
        (fits && conic.closed == self.closed && swept(arcs.len()) < 6.3).then_some(conic)
    }
}
