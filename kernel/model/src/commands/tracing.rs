//! Strokes on the guides.

use std::fmt::{self, Display};

use tracestitch_mesh::trace::{self, Layers};
use tracestitch_mesh::{Combine, DVec2, DVec3, Guides, Region, regions};

use super::needs;
use crate::language::{Custom, Token, Words, commands, custom, number_text, tuple_text};
use crate::outcome::counted;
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
        /// Remove that surface, and leave the selection alone
        erase: bool,
        /// Parts of the radius, spread evenly from the stroke's start to its end, as a pen's pressure gives them
        "widths" widths: Option<Widths>,
    }

    /// Erases the guides' surface within a radius of a line in space that touches it. A line through a guide drills it.
    "rub" in Trace, if needs::guide, say [];
    pub struct Rub {
        /// Radius
        radius: f64 = "2",
        /// Points of the line
        line: SpaceLine,
        /// Parts of the radius, spread evenly along the line
        "widths" widths: Option<Widths>,
    }

    /// Wipes the traces and the selection off the shown guides. Their shape stays as it is.
    "clear" in Trace, if needs::guide, say ["(clear|wipe) [the|all] traces"];
    pub struct Clear {}
}

/// Minutes of drawing at a tablet's rate.
const MOST_POINTS: usize = 100_000;

#[derive(Clone, Debug, PartialEq)]
pub struct Widths(pub Vec<f64>);

impl Widths {
    pub const THINNEST: f64 = 0.05;
}

impl Display for Widths {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.0.iter().map(|&width| number_text(width)).collect::<Vec<_>>().join(" "))
    }
}

impl Custom for Widths {
    const USAGE: &str = "PART...";
    const DESCRIPTION: &str = "numbers from 0.05 to 1";
    const EXAMPLE: &str = "0.2 1 0.5";

    fn read(words: &mut Words) -> Result<Self> {
        let mut widths = Vec::new();
        while let Some(Token::Word(word)) = words.peek()?
            && let Ok(width) = word.parse::<f64>()
        {
            widths.push(width);
            words.take()?;
        }
        let are_parts = widths.iter().all(|width| (Self::THINNEST..=1.0).contains(width));
        if !are_parts || !(1..=MOST_POINTS).contains(&widths.len()) {
            return Err(Error::syntax(format!("the widths must be 1 to {MOST_POINTS} {}", Self::DESCRIPTION)));
        }
        Ok(Self(widths))
    }
}

custom!(Widths);

#[derive(Clone, Debug, PartialEq)]
pub struct SpaceLine(pub Vec<DVec3>);

impl Display for SpaceLine {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.0.iter().map(|point| tuple_text(&point.to_array())).collect::<Vec<_>>().join(" "))
    }
}

impl Custom for SpaceLine {
    const USAGE: &str = "(x y z)...";
    const DESCRIPTION: &str = "points of three numbers";
    const EXAMPLE: &str = "(0 0 -50) (0 0 50)";

    fn read(words: &mut Words) -> Result<Self> {
        let mut points = Vec::new();
        while let Some(Token::Tuple(numbers)) = words.peek()?
            && let [x, y, z] = numbers[..]
        {
            points.push(DVec3::new(x, y, z));
            words.take()?;
        }
        if !(1..=MOST_POINTS).contains(&points.len()) {
            return Err(Error::syntax(format!("the line must be 1 to {MOST_POINTS} {}", Self::DESCRIPTION)));
        }
        Ok(Self(points))
    }
}

custom!(SpaceLine);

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
            Some(trace::lasso(&mut guides, &view, &self.points, layers)?)
        } else {
            let line = trace::line(&mut guides, &view, &self.points, layers)?;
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
        let (view, radii) = (document.view(), radii(self.radius, self.widths)?);
        if self.erase && self.combine.is_some() {
            return Err(Error::refused("`erase` selects nothing, so leave out add, subtract and only"));
        }
        let mut guides = document.crossed_guides()?;
        let region = trace::brush(&mut guides, &view, &self.points, &radii)?;
        if self.erase {
            return Ok(remove(&mut guides, &region));
        }
        document.select(&region, self.combine, Selecting::Stroked);
        Ok(document.report_selection("Brushed."))
    }
}

impl Rub {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let (view, radii) = (document.view(), radii(self.radius, self.widths)?);
        let mut guides = document.crossed_guides()?;
        let region = trace::rub(&mut guides, &view, &self.line.0, &radii)?;
        Ok(remove(&mut guides, &region))
    }
}

fn radii(radius: f64, widths: Option<Widths>) -> Result<Vec<f64>> {
    if radius <= 0.0 {
        return Err(Error::refused("the radius must be greater than zero"));
    }
    Ok(widths.map_or(vec![radius], |widths| widths.0.iter().map(|width| width * radius).collect()))
}

fn remove(guides: &mut Guides, region: &Region) -> Outcome {
    let triangles = regions::remove(guides, region);
    Outcome::new(format!("Erased {}.", counted(triangles, "triangle"))).with("erased_triangles", triangles)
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
