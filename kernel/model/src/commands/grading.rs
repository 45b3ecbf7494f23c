//! Making pieces in several sizes.

use std::collections::BTreeSet;
use std::sync::Arc;

use tracestitch_curve::Vec2;
use tracestitch_drawings::Named;

use super::needs;
use super::pieces::{points, subject};
use crate::constraints::{Element, ElementNames, Grading, Part, Sizes};
use crate::language::{DrawingOut, Name, NewName, commands, name_text};
use crate::outcome::counted;
use crate::{Document, Error, ObjectId, Outcome, Result, Session};

commands! {
    /// Names the sizes of the document's pieces, smallest first. At the start they are S, M and L, and M is drawn.
    "grade sizes" in Piece, say ["(set|define) the sizes"];
    pub struct NameSizes {
        /// Sizes
        sizes: Sizes,
        /// The size that is drawn, if not the middle one
        "base" base: Option<String>,
    }

    /// Gives points their offset from each size to the next or, with `for`, from the base size to that one.
    "grade point" in Piece, if needs::drawing, say [];
    pub struct GradePoint {
        /// Points
        points: ElementNames,
        /// Offset
        "by" by: Vec2,
        /// Size
        "for" size: Option<String>,
    }

    /// Takes the offsets off points, or off all the points of pieces.
    "grade clear" in Piece, if needs::drawing, say [];
    pub struct Ungrade {
        /// Pieces or points
        elements: ElementNames,
    }

    /// Adds a drawing for each of the other sizes, named like `bodice-L`. The result is their `names`.
    "grade make" in Piece, if needs::drawing, say ["make the sizes of {drawings}"];
    pub struct MakeSizes {
        /// Drawings
        drawings: Vec<Name>,
    }

    /// Writes drawings in all sizes to one SVG or DXF file, at true size, each size in a layer of its own.
    "grade export" in Piece, if needs::drawing, say ["export the sizes"];
    pub struct ExportSizes {
        /// File
        file: DrawingOut,
        /// Drawings
        drawings: Vec<Name>,
    }
}

impl NameSizes {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let grading = Arc::make_mut(&mut document.state.constraints.grading);
        grading.sizes = self.sizes.0;
        grading.base = self.base.map_or(Ok((grading.sizes.len() - 1) / 2), |base| place_of(grading, &base))?;
        Ok(Outcome::new(format!(
            "The sizes are {}, and {} is drawn.",
            grading.sizes.join(", "),
            grading.sizes[grading.base]
        )))
    }
}

impl GradePoint {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        for point in points(document, &self.points)? {
            let by = document.own_vector(point.owner, self.by)?;
            let grading = Arc::make_mut(&mut document.state.constraints.grading);
            if self.size.as_ref().map(|size| place_of(grading, size)).transpose()? == Some(grading.base) {
                return Err(Error::refused("that size is the one drawn; move the point with `piece move`"));
            }
            let rule = grading.rules.entry(point).or_default();
            match &self.size {
                Some(size) => _ = rule.exceptions.insert(size.clone(), by),
                None => rule.step = by,
            }
        }
        Ok(Outcome::new(format!("Graded {}.", subject(&self.points))))
    }
}

impl Ungrade {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        for (curve, chosen) in document.by_curve(&document.find_elements(&self.elements)?) {
            let all = document.curve_at(curve).nodes().iter().map(|node| Part::Point.of(curve.0, node.id));
            let is_whole = chosen.iter().any(|element| element.part == Part::Outline);
            let points: Vec<Element> = all.filter(|point| is_whole || chosen.contains(point)).collect();
            Arc::make_mut(&mut document.state.constraints.grading).rules.retain(|point, _| !points.contains(point));
        }
        Ok(Outcome::new(format!("Took the offsets off {}.", subject(&self.elements))))
    }
}

impl MakeSizes {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let (base, mut names) = (document.constraints().grading.base, Vec::new());
        for (id, size, name) in sized(document, &self.drawings)?.into_iter().filter(|each| each.1 != base) {
            let drawing = document.graded(id, size).transformed(document.plane_map(id)?);
            let new = document.add_drawing(&NewName(None), &name, drawing)?;
            names.push(document.object(new).name.clone());
        }
        Ok(Outcome::new(format!("Added {}.", names.join(", "))).with("names", names))
    }
}

impl ExportSizes {
    fn run(self, session: &mut Session) -> Result<Outcome> {
        let (document, path) = (session.document(), &self.file.0);
        let (sized, mut layers) = (sized(document, &self.drawings)?, Vec::new());
        for (id, size, name) in &sized {
            layers.push(Named { name, drawing: document.graded(*id, *size).transformed(document.plane_map(*id)?) });
        }
        tracestitch_drawings::write(path, &layers, document.layout().unit.millimetres())?;
        let sizes = &document.constraints().grading.sizes;
        let message = format!("Wrote {} to {}.", counted(sizes.len(), "size"), path.display());
        Ok(Outcome::new(message).with("sizes", sizes.clone()))
    }
}

/// Each drawing with the place of each size, and the name of the two together.
fn sized(document: &Document, names: &[Name]) -> Result<Vec<(ObjectId, usize, String)>> {
    let ids = names.iter().map(|name| Ok(document.find_drawing(name)?.0)).collect::<Result<BTreeSet<_>>>()?;
    if !ids.iter().any(|&id| document.is_graded(id)) {
        return Err(Error::refused("no point has an offset yet; give some with `grade point`"));
    }
    let sizes = || document.constraints().grading.sizes.iter().enumerate();
    let each = |id| sizes().map(move |(place, size)| (id, place, format!("{}-{size}", document.object(id).name)));
    Ok(ids.into_iter().flat_map(each).collect())
}

fn place_of(grading: &Grading, size: &str) -> Result<usize> {
    let unknown =
        || Error::refused(format!("there is no size {}; the sizes are {}", name_text(size), grading.sizes.join(", ")));
    grading.sizes.iter().position(|each| each == size).ok_or_else(unknown)
}
