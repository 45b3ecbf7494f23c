//! Strokes on the guides.

use tracestitch_mesh::trace::{self, Layers};
use tracestitch_mesh::{Combine, DVec2};

use super::needs;
use crate::language::commands;
use crate::selection::Selecting;
use crate::{Document, Error, Outcome, Result};

commands! {
    /// Cuts a line into the guides exactly where the pen went. A closed one selects what is seen inside it.
    "trace" in Trace, if needs::guide;
    pub struct Trace {
        /// Pen points
        points: Vec<DVec2>,
        /// Join the last point to the first
        close: bool,
        /// Cut hidden layers too
        through: bool,
        /// Select what an open line closes off, with borders and earlier traces
        enclose: bool,
        /// What to do with the selection
        combine: Option<Combine>,
    }

    /// Selects the surface that is within a radius of the stroke and connected to it, cutting along the outline.
    "brush" in Trace, if needs::guide;
    pub struct Brush {
        /// Radius
        radius: f64,
        /// Pen points
        points: Vec<DVec2>,
        /// What to do with the selection
        combine: Option<Combine>,
    }

    /// Wipes the traces and the selection off the shown guides. Their shape stays as it is.
    "clear" in Trace, if needs::guide, say ["(clear|wipe) [the|all] traces"];
    pub struct Clear {}
}

/// Minutes of drawing at a tablet's rate.
const MOST_POINTS: usize = 100_000;

pub(super) fn check_stroke(points: &[DVec2], least: usize, what: &str) -> Result<()> {
    if points.len() > MOST_POINTS {
        return Err(Error::refused(format!("a stroke may have {MOST_POINTS} points; draw it in parts")));
    }
    if points.chunk_by(|a, b| a == b).count() < least {
        return Err(Error::refused(format!("{what} needs at least {least} different points")));
    }
    Ok(())
}

impl Trace {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let (least, what) = if self.close { (3, "a loop") } else { (2, "a line") };
        check_stroke(&self.points, least, what)?;
        let (view, layers) = (document.view(), if self.through { Layers::All } else { Layers::Visible });
        let mut guides = document.crossed_guides()?;
        let region = if self.close {
            Some(trace::lasso(&mut guides, &view, &self.points, layers).map_err(Error::refused)?)
        } else {
            let line = trace::line(&mut guides, &view, &self.points, layers).map_err(Error::refused)?;
            self.enclose.then(|| line.enclosed(&guides, &view)).flatten()
        };
        if let Some(region) = &region {
            document.select(region, self.combine, Selecting::Stroked);
        }
        Ok(document.report_selection(if region.is_some() { "Traced a loop." } else { "Traced a line." }))
    }
}

impl Brush {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        check_stroke(&self.points, 1, "a brush stroke")?;
        if self.radius <= 0.0 {
            return Err(Error::refused("the radius must be greater than zero"));
        }
        let view = document.view();
        let region =
            trace::brush(&mut document.crossed_guides()?, &view, &self.points, self.radius).map_err(Error::refused)?;
        document.select(&region, self.combine, Selecting::Stroked);
        Ok(document.report_selection("Brushed."))
    }
}

impl Clear {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        for (_, surface) in document.shown_guides_mut() {
            let traced: Vec<_> = surface.halfedges().filter(|&edge| surface.seam(edge).is_trace()).collect();
            let selected: Vec<_> = surface.selected_faces().collect();
            surface.edit(|editor| {
                traced.into_iter().for_each(|edge| editor.set_seam(edge, editor.seam(edge).without_trace()));
                selected.into_iter().for_each(|face| editor.select(face, false));
            });
        }
        Ok(Outcome::new("Cleared the traces."))
    }
}
