//! Cutting curves and regions apart, and erasing parts of them.

use tracestitch_curve::edit::{self, regions};
use tracestitch_curve::{Curve, Drawing, Point, crossings};

use super::figures::through;
use super::needs;
use super::stroke::Stroke;
use crate::drafting::{ANY_CURVE, Picked, Sheet, report_drawing};
use crate::language::{Name, NewName, commands, name_text};
use crate::outcome::counted;
use crate::{Document, Error, ObjectId, Outcome, Result};

commands! {
    /// Cuts a curve at the place nearest to a point. Both parts keep their exact shape.
    "snip" in Curve, if needs::drawing, say ["snip the curve {near}"];
    pub struct Snip {
        /// Near
        near: Point,
        /// Drawing, if not the nearest
        "on" drawing: Option<Name>,
    }

    /// Cuts what closed curves enclose into closed pieces along a path, and open curves where it crosses them. The
    /// largest piece stays in its drawing, and each other one becomes a new drawing.
    "cut" in Curve, if needs::drawing, say [];
    pub struct Cut {
        /// Points, joined by straight lines
        path: Stroke,
        /// Follow the guides that are this near, as `stroke` does
        "gravity" gravity: Option<f64>,
        /// Close the loop
        close: bool,
        /// Drawing, if not all
        "on" drawing: Option<Name>,
    }

    /// Cuts as `cut` does, along every curve of a guide or of any other drawing.
    "cut along" in Curve, if needs::drawing, say ["cut along {guide}"];
    pub struct CutAlong {
        /// Guide
        guide: Name,
        /// Drawing, if not all
        "on" drawing: Option<Name>,
    }

    /// Removes the nearest node, and joins its neighbours.
    "erase vertex" in Curve, if needs::drawing, say ["erase the vertex {near}"];
    pub struct EraseVertex {
        /// Near
        near: Point,
        /// Drawing, if not the nearest
        "on" drawing: Option<Name>,
    }

    /// Removes the nearest span between two nodes, and leaves a gap.
    "erase edge" in Curve, if needs::drawing, say ["erase the edge {near}"];
    pub struct EraseEdge {
        /// Near
        near: Point,
        /// Drawing, if not the nearest
        "on" drawing: Option<Name>,
    }

    /// Removes the nearest curve from its drawing.
    "erase curve" in Curve, if needs::drawing, say ["erase the whole curve {near}"];
    pub struct EraseCurve {
        /// Near
        near: Point,
        /// Drawing, if not the nearest
        "on" drawing: Option<Name>,
    }

    /// Makes a drawing of each curve of a drawing. Holes stay with their outlines.
    "separate" in Curve, if needs::drawing, say ["separate {drawing}"];
    pub struct Separate {
        /// Drawing
        drawing: Name,
    }
}

impl Snip {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let (picked, place) = document.pick_place(self.near, &self.drawing)?;
        let parts = picked.curve().split(&[place]);
        if parts.len() == 1 && !picked.curve().is_closed() {
            return Err(Error::refused("the nearest place is an end of the curve; snip between its ends"));
        }
        replace(document, &picked, parts, "Snipped")
    }
}

impl EraseVertex {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let (picked, node) = document.pick_node(self.near, &self.drawing)?;
        replace(document, &picked, Vec::from_iter(edit::erase_vertex(picked.curve(), node)), "Erased a vertex of")
    }
}

impl EraseEdge {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let (picked, place) = document.pick_place(self.near, &self.drawing)?;
        let rest = edit::erase_edge(picked.curve(), picked.curve().node_before(place));
        replace(document, &picked, rest, "Erased an edge of")
    }
}

impl EraseCurve {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let nearest = |curve: &Curve, near| vec![(curve.point_at(curve.nearest(near)), ())];
        let (picked, ()) = document.pick((self.near, &self.drawing), ANY_CURVE, nearest)?;
        replace(document, &picked, Vec::new(), "Erased a curve of")
    }
}

/// Puts curves in the place of the picked one, and reports on what is left of its drawing.
pub(super) fn replace(document: &mut Document, picked: &Picked, curves: Vec<Curve>, done: &str) -> Result<Outcome> {
    let (id, name) = (picked.sheet.id, document.object(picked.sheet.id).name.clone());
    document.replace_curve(picked, curves)?;
    Ok(match document.get(id) {
        Some(_) => report_drawing(document, id, done),
        None => Outcome::new(format!("Erased the last of {name}.")).with("name", name).with("curves", 0),
    })
}

impl Cut {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let path = match self.gravity {
            Some(gravity) => self.path.trace(document, gravity, self.close)?,
            None if self.path.points().len() < self.path.0.len() => {
                return Err(Error::refused("a guide moves in this path, so say how near it attracts with `gravity`"));
            }
            None => through(&self.path.points(), self.close, Curve::polyline)?,
        };
        cut(document, document.sheets(&self.drawing)?, &[path])
    }
}

impl CutAlong {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let (guide, mut sheets) = (document.sheet(&self.guide)?, document.sheets(&self.drawing)?);
        sheets.retain(|sheet| sheet.id != guide.id);
        cut(document, sheets, guide.drawing.transformed(guide.own_from_plane.inverse()).curves())
    }
}

fn cut(document: &mut Document, sheets: Vec<Sheet>, paths: &[Curve]) -> Result<Outcome> {
    let (mut names, mut pieces) = (Vec::new(), 0);
    for sheet in sheets.iter().rev() {
        let paths: Vec<Curve> = paths.iter().map(|path| path.transformed(sheet.own_from_plane)).collect();
        let (mut staying, mut leaving) = (Vec::new(), Vec::new());
        for figure in figures(sheet.drawing.curves()) {
            let mut parts = paths
                .iter()
                .fold(vec![figure], |parts, path| parts.into_iter().flat_map(|part| divide(part, path)).collect());
            parts.sort_by(|a, b| size(b).total_cmp(&size(a)));
            pieces += if parts.len() > 1 { parts.len() } else { 0 };
            leaving.extend(parts.drain(1..));
            staying.extend(parts.concat());
        }
        if !leaving.is_empty() {
            document.edit_drawing(sheet.id, |curves| *curves = staying)?;
            names.extend(add_beside(document, sheet.id, leaving)?);
        }
    }
    if names.is_empty() {
        return Err(Error::refused("the path cuts nothing; lead it right across an outline, from edge to edge"));
    }
    let message = format!("Cut {}: {}.", counted(pieces, "piece"), names.join(", "));
    Ok(Outcome::new(message).with("pieces", pieces).with("names", names))
}

/// Each outline with its holes, and each open curve by itself.
fn figures(curves: &[Curve]) -> Vec<Vec<Curve>> {
    let regions = regions(curves).into_iter().map(|region| region.loops().map(|index| curves[index].clone()).collect());
    regions.chain(curves.iter().filter(|curve| !curve.is_closed()).map(|curve| vec![curve.clone()])).collect()
}

fn size(figure: &[Curve]) -> f64 {
    if figure[0].is_closed() {
        2.0 * figure[0].area() - figure.iter().map(Curve::area).sum::<f64>()
    } else {
        figure[0].length()
    }
}

fn divide(figure: Vec<Curve>, path: &Curve) -> Vec<Vec<Curve>> {
    let first = &figure[0];
    if !first.bounds().overlaps(path.bounds()) || first.kind() == tracestitch_curve::Kind::Centreline {
        return vec![figure];
    }
    if first.is_closed() {
        return edit::cut_region(&figure, path).unwrap_or_else(|| vec![figure]);
    }
    let places: Vec<_> = crossings(first, path).into_iter().map(|[own, _]| own).collect();
    first.split(&places).into_iter().map(|part| vec![part]).collect()
}

/// Adds drawings with the pose, role and layer of another. Gives its name and theirs.
fn add_beside(document: &mut Document, original: ObjectId, figures: Vec<Vec<Curve>>) -> Result<Vec<String>> {
    const MOST: usize = 1000;
    if figures.len() >= MOST {
        return Err(Error::refused(format!("that would make over {MOST} drawings; work on a part at a time")));
    }
    let like = document.object(original).clone();
    let mut names = vec![like.name.clone()];
    for figure in figures {
        let id = document.add_drawing(&NewName(None), &like.name, Drawing::new(figure))?;
        let object = document.object_mut(id);
        (object.pose, object.role, object.layer) = (like.pose, like.role, like.layer);
        names.push(object.name.clone());
    }
    Ok(names)
}

impl Separate {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let (id, drawing) = document.find_drawing(&self.drawing)?;
        let mut figures = figures(drawing.curves());
        if figures.len() < 2 {
            let name = name_text(&self.drawing.0);
            return Err(Error::refused(format!("`{name}` is in one piece; `snip` or `cut` it first")));
        }
        let first = figures.remove(0);
        document.edit_drawing(id, |curves| *curves = first)?;
        let names = add_beside(document, id, figures)?;
        Ok(Outcome::new(format!("Separated into {}.", names.join(", "))).with("names", names))
    }
}
