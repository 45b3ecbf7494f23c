//! Surfaces that lie on each other. Rounding makes their exact intersection noise, so this works to a tolerance.

use rayon::prelude::*;

use crate::geometry::{area_vector, centroid, height, middle, nearest_on_triangle};
use crate::imprint::Place;
use crate::imprint::snapped::{Cut, Site};
use crate::segments::Segments;
use crate::{Bounds, DVec3, FaceId, Guide, Mesh, Pose, Seam, Surface, Uncuttable, extract};

/// Cuts away what of `upper` lies on `lower`. Returns whether there was any, and otherwise changes nothing.
pub(super) fn remove_overlaid(lower: &Surface, upper: &mut Surface, reach: f64) -> Result<bool, Uncuttable> {
    let before = upper.checkpoint();
    imprint_borders(lower, upper, reach)?;
    let (placed, borders) = (lower.placed(Pose::IDENTITY), Segments::of_borders(lower));
    let lies_on = |&face: &FaceId| {
        let triangle @ [a, b, c] = upper.triangle(face);
        [centroid(triangle), a, b, c].into_iter().all(|point| placed.is_within(point, reach))
    };
    let overlaid: Vec<FaceId> = upper.par_faces().filter(lies_on).collect();
    // Slivers along borders that match, or along a crossing, are no overlap.
    let is_broad = |&face: &FaceId| {
        let triangle = upper.triangle(face);
        height(triangle) > 4.0 * reach && !borders.is_near(centroid(triangle), reach)
    };
    let found = overlaid.iter().any(is_broad);
    match found {
        true => upper.edit(|editor| extract::erase(editor, &overlaid)),
        false => upper.roll_back(before),
    }
    Ok(found)
}

/// Cuts the borders of `source` into `target` where they lie on it, and marks them as traces.
pub(super) fn imprint_borders(source: &Mesh, target: &mut Surface, reach: f64) -> Result<(), Uncuttable> {
    let (placed, own) = (target.placed(Pose::IDENTITY), Segments::of_borders(target));
    let cuts_of = |&ends: &[DVec3; 2]| {
        let around = Bounds::of(ends).grown(reach);
        let faces = placed.faces_near(move |bounds| bounds.overlaps(around));
        faces.filter_map(move |face| Some((face, clip(ends, placed.triangle(face), reach)?)))
    };
    let off_border = |&(_, ends @ [a, b]): &(FaceId, [DVec3; 2])| {
        ![a, b, middle(ends)].into_iter().all(|point| own.is_near(point, reach))
    };
    let cut = |(face, ends): (FaceId, [DVec3; 2])| Cut {
        face,
        ends: ends.map(|end| Site::nearest(&placed, Place::Face(face), end)),
    };
    let borders = Segments::of_borders(source).ends;
    let cuts: Vec<Cut> = borders.par_iter().flat_map_iter(cuts_of).filter(off_border).map(cut).collect();
    Guide { surface: target, pose: Pose::IDENTITY }.cut(&cuts, Seam::TRACE).map(drop)
}

/// The part of a segment that is over the triangle, if that part lies on it.
fn clip([from, to]: [DVec3; 2], triangle: [DVec3; 3], reach: f64) -> Option<[DVec3; 2]> {
    let normal = area_vector(triangle).try_normalize()?;
    let (mut first, mut last) = (0.0f64, 1.0f64);
    for side in 0..3 {
        let inward = normal.cross(triangle[(side + 1) % 3] - triangle[side]).try_normalize()?;
        let [start, end] = [from, to].map(|point| inward.dot(point - triangle[side]));
        if start.abs().max(end.abs()) <= reach {
            continue;
        }
        match (start < 0.0, end < 0.0) {
            (true, true) => return None,
            (true, false) => first = first.max(start / (start - end)),
            (false, true) => last = last.min(start / (start - end)),
            (false, false) => {}
        }
    }
    let ends = [first, last].map(|fraction| from + (to - from) * fraction);
    let flat = ends.iter().all(|&end| normal.dot(end - triangle[0]).abs() <= reach);
    let over = nearest_on_triangle(middle(ends), triangle).distance(middle(ends)) <= 2.0 * reach;
    (first < last && flat && over).then_some(ends)
}
