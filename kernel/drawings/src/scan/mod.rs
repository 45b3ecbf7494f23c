//! The outlines of a template in a scan or a photograph.
//!
//! The backdrop is estimated with its soft shadows ([`backdrop`]), and what differs from it is outlined roughly
//! ([`contour`]). Each point then moves to where the colour changes fastest ([`edge`]), the corners that blur has
//! rounded are restored ([`corners`]), and curves are fitted between them.

mod backdrop;
mod contour;
mod corners;
mod edge;
mod field;
mod picture;

use tracestitch_curve::{Affine, Vec2};

use crate::harvest::Harvest;
use crate::{Fault, Scale};
use contour::Contour;
use picture::Picture;

/// Rough outlines are found in a copy of at most this many pixels. Edges are placed in the whole picture.
const WORKING_PIXELS: f64 = 4e6;
const MOST_OUTLINES: usize = 1000;
const MOST_POINTS: usize = 300_000;
/// A piece smaller than this share of the largest is dust, and a hole smaller than the second a scratch.
const DUST: f64 = 5e-3;
const SCRATCH: f64 = 1e-4;

pub(crate) fn read(bytes: &[u8]) -> Result<(Harvest, Scale), Fault> {
    let picture = Picture::decode(bytes)?;
    let shrinkage = ((picture.width * picture.height) as f64 / WORKING_PIXELS).sqrt().ceil() as usize;
    let mut harvest = Harvest::default();
    let contours = backdrop::contrast(&picture, shrinkage).map(|(contrast, level)| contour::all(&contrast, level));
    let contours = of_templates(contours.unwrap_or_default(), &mut harvest)?;

    let dpi = picture.dpi.unwrap_or(Vec2::new(1.0, 1.0));
    let upright = picture.upright(Affine::scale_non_uniform(1.0, dpi.x / dpi.y));
    for contour in contours {
        let edge = edge::locate(&picture, &contour.points, shrinkage as f64);
        corners::fitted(&edge).map_or(Ok(()), |curve| harvest.add(curve.transformed(upright)))?;
    }
    let scale = match picture.dpi {
        Some(dpi) if [72.0, 96.0].contains(&dpi.x) => Scale::Screen(25.4 / dpi.x),
        Some(dpi) => Scale::Millimetres(25.4 / dpi.x),
        None => Scale::Pixels,
    };
    Ok((harvest, scale))
}

/// The pieces and their holes, largest first, without dust and without what the picture's edge cuts off.
fn of_templates(mut contours: Vec<Contour>, harvest: &mut Harvest) -> Result<Vec<Contour>, Fault> {
    contours.sort_by(|a, b| b.area.abs().total_cmp(&a.area.abs()));
    let largest = |cut: bool| {
        contours.iter().find(|each| each.area > 0.0 && each.is_cut_off == cut).map_or(0.0, |each| each.area)
    };
    let (whole, cut) = (largest(false), largest(true));
    let picture_frame =
        contours.first().zip(contours.get(1)).is_some_and(|(outer, inner)| -inner.area > 0.75 * outer.area);
    let keeps_cut = whole < 0.05 * cut && !(picture_frame && whole > 0.0);
    let size = if keeps_cut { cut } else { whole };
    if size == 0.0 {
        return Err("no template stands out in it; scan the template on a plain ground of another colour".into());
    } else if keeps_cut {
        harvest.warn_once("has a template that runs off the picture; its outline follows the picture's edge there");
    }

    let mut kept: Vec<(Contour, bool)> = Vec::new();
    for contour in contours {
        if contour.area.abs() < size * if contour.area > 0.0 { DUST } else { SCRATCH } {
            harvest.skip("specks");
            continue;
        }
        let wanted = match contour.area > 0.0 {
            true => keeps_cut || !contour.is_cut_off,
            false => kept
                .iter()
                .rfind(|(outer, _)| outer.surrounds(&contour))
                .is_some_and(|(outer, wanted)| *wanted && outer.area > 0.0),
        };
        if !wanted && contour.area > 0.0 {
            harvest.skip("things at the picture's edge");
        }
        kept.push((contour, wanted));
        if kept.len() > MOST_OUTLINES || kept.iter().map(|(each, _)| each.points.len()).sum::<usize>() > MOST_POINTS {
            let limits = format!("{MOST_OUTLINES} outlines or {MOST_POINTS} pixels of edge");
            return Err(format!("it has more than {limits}; scan the template alone on a plain ground").into());
        }
    }
    Ok(kept.into_iter().filter(|(_, wanted)| *wanted).map(|(contour, _)| contour).collect())
}

/// Zero if there are no values.
fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    let rank = (share * values.len().saturating_sub(1) as f64).round() as usize;
    if values.is_empty() { 0.0 } else { *values.select_nth_unstable_by(rank, f64::total_cmp).1 }
}
