//! New pieces join the loose ends that they meet.

use tracestitch_curve::{Curve, Drawing, Kind, Point, Stitching, rounding, stitch};

use super::picking::{Picked, Sheet};
use super::{measure_drawing, report_drawing};
use crate::language::NewName;
use crate::{Document, Outcome, Result};

/// For a piece whose shape is exact: it joins what it touches but for rounding, and nothing is bent.
pub(crate) fn exact_stitching(piece: &Curve) -> Stitching {
    Stitching { gap: 1e3 * rounding(piece.bounds()), angle: 1e-6 }
}

/// A curve's two ends, unless it is closed, a point or a centreline.
pub(crate) fn loose_ends(curve: &Curve) -> Vec<Point> {
    let loose = !curve.is_closed() && !matches!(curve.kind(), Kind::Point | Kind::Centreline);
    if loose { vec![curve.start(), curve.end()] } else { Vec::new() }
}

impl Document {
    /// Adds a curve in the sketch plane. Unless it is given a name, it becomes part of a drawing whose end it meets.
    pub(crate) fn add_piece(&mut self, name: &NewName, stem: &str, piece: Curve, how: Stitching) -> Result<Outcome> {
        piece.check().map_err(super::drawings::refusal)?;
        let mut sheets = if name.0.is_none() { self.open_sheets() } else { Vec::new() };
        sheets.retain(|sheet| self.layout().snaps_to(self.object(sheet.id)));
        let met = loose_ends(&piece).into_iter().filter_map(|end| end_near(&sheets, end, how.gap)).collect();
        self.stitch_piece(name, stem, piece, met, how)
    }

    /// Joins a piece to up to two curves. The older of their drawings gets the result.
    pub(crate) fn stitch_piece(
        &mut self,
        name: &NewName,
        stem: &str,
        piece: Curve,
        mut met: Vec<Picked>,
        how: Stitching,
    ) -> Result<Outcome> {
        met.sort_by_key(|picked| picked.sheet.id);
        let Some(Picked { sheet: home, .. }) = met.first() else {
            let mut drawing = Drawing::default();
            stitch(&mut drawing, piece, how);
            let id = self.add_drawing(name, stem, drawing)?;
            return Ok(report_drawing(self, id, "Drew").with("joints", Vec::<String>::new()));
        };
        let (mut drawing, piece) = (Drawing::clone(&home.drawing), piece.transformed(home.own_from_plane));
        if let Some(other) = met.last().filter(|other| other.sheet.id != home.id) {
            drawing.push(other.curve().transformed(home.own_from_plane * other.sheet.own_from_plane.inverse()));
            self.replace_curve(other, None)?;
        }
        let ends = [piece.start(), piece.end()];
        let index = stitch(&mut drawing, piece, how);
        let joints: Vec<String> =
            ends.into_iter().filter_map(|end| joint_near(&drawing.curves()[index], end, how.gap)).collect();
        self.replace_drawing(home.id, drawing)?;
        let name = self.object(home.id).name.as_str();
        let subject = format!("Stitched to {name} ({})", joints.join(", "));
        Ok(measure_drawing(self, home.id, &subject).with("name", name).with("joints", joints))
    }
}

fn end_near(sheets: &[Sheet], point: Point, gap: f64) -> Option<Picked> {
    let ends = sheets.iter().flat_map(|sheet| {
        let near = sheet.own_from_plane * point;
        let curves = sheet.drawing.curves().iter().enumerate();
        curves.flat_map(move |(index, curve)| {
            loose_ends(curve).into_iter().map(move |end| (end.distance(near), sheet, index))
        })
    });
    let (_, sheet, index) = ends.filter(|end| end.0 <= gap).min_by(|a, b| a.0.total_cmp(&b.0))?;
    Some(Picked { sheet: sheet.clone(), index })
}

/// The continuity at the inner node that a piece's end has become.
fn joint_near(curve: &Curve, end: Point, gap: f64) -> Option<String> {
    let (index, node) =
        curve.nodes().iter().enumerate().min_by(|a, b| a.1.point.distance(end).total_cmp(&b.1.point.distance(end)))?;
    (node.point.distance(end) <= gap && curve.segments_around(index).is_some())
        .then(|| format!("{:?}", node.continuity))
}
