//! A drawing as strokes of the zero-point pen, seen square to its plane (Arangarasan 2007, figure 3.22).

use tracestitch_curve::{Curve, Kind};
use tracestitch_mesh::trace::{self, Layers, TraceError};
use tracestitch_mesh::{Bounds, Combine, DVec2, Pose, View};

use crate::live::flattened;
use crate::outcome::counted;
use crate::selection::Selecting;
use crate::{Document, Error, ObjectId, Outcome, Result};

/// How far the cut may be from the curve, as a share of the curve's size.
const TOLERANCE: f64 = 1e-6;
const MOST_CURVES: usize = 200;
const MOST_POINTS: usize = 200_000;

pub fn project(document: &mut Document, id: ObjectId, layers: Layers, combine: Option<Combine>) -> Result<Outcome> {
    let (drawing, pose) = (document.drawing(id).expect("the object is a drawing").clone(), document.object(id).pose);
    let mut curves: Vec<&Curve> = drawing.curves().iter().filter(|curve| curve.kind() != Kind::Point).collect();
    if curves.is_empty() {
        return Err(Error::refused("the drawing has only points; draw a curve, then project"));
    }
    if curves.len() > MOST_CURVES
        || curves.iter().flat_map(|curve| flattened(curve, TOLERANCE)).nth(MOST_POINTS).is_some()
    {
        return Err(Error::refused(format!(
            "`project` takes {MOST_CURVES} curves of {MOST_POINTS} points in all; do it in parts"
        )));
    }
    // An outline is selected before the holes in it are taken out.
    curves.sort_by(|a, b| b.area().total_cmp(&a.area()));
    let side = DVec2::new(if is_seen_from_behind(document, &pose) { -1.0 } else { 1.0 }, 1.0);
    let view = View { origin: pose.translation, ..View::orthographic(pose.x_axis * side.x, pose.y_axis) };

    let (mut missed, mut first) = (0, true);
    for (rank, curve) in curves.iter().enumerate() {
        let points: Vec<DVec2> = flattened(curve, TOLERANCE).map(|point| point * side).collect();
        let mut guides = document.crossed_guides()?;
        let traced = match curve.is_closed() {
            true => trace::lasso(&mut guides, &view, &points, layers).map(Some),
            false => trace::line(&mut guides, &view, &points, layers).map(|_| None),
        };
        match traced {
            Ok(None) => {}
            Ok(Some(region)) => {
                let around =
                    |outer: &&&Curve| outer.bounds().contains_rect(curve.bounds()) && outer.contains(curve.start());
                let is_hole = curves[..rank].iter().filter(around).count() % 2 == 1;
                let later =
                    if is_hole == (combine == Some(Combine::Subtract)) { Combine::Add } else { Combine::Subtract };
                document.select(
                    &region,
                    if std::mem::take(&mut first) { combine } else { Some(later) },
                    Selecting::Stroked,
                );
            }
            Err(TraceError::Missed | TraceError::NothingInside) => missed += 1,
            Err(error) => return Err(Error::refused(error)),
        }
    }
    if missed == curves.len() {
        return Err(Error::refused("the drawing is not over a guide surface; move it there, then project"));
    }
    let mut outcome = document.report_selection(&format!("Projected {}.", counted(curves.len() - missed, "curve")));
    outcome.warnings.extend((missed > 0).then(|| format!("{} missed every guide", counted(missed, "curve"))));
    Ok(outcome)
}

/// Where the view sees the plane edge-on, the side is the one on which the drawing is held, or else its front.
fn is_seen_from_behind(document: &Document, pose: &Pose) -> bool {
    let facing = document.view().forward().dot(pose.z_axis);
    if facing.abs() > 1e-6 {
        return facing > 0.0;
    }
    let guides = document.shown_guides().map(|guide| document.placed(guide.id).bounds);
    guides.fold(Bounds::EMPTY, Bounds::union).posed(&pose.inverse()).min.z > 0.0
}
