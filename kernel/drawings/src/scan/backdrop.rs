//! Telling the template from what it lies on.
//!
//! Light changes gradually and a template's edge abruptly. So the backdrop is what can be reached from the margin
//! without passing an abrupt change, shadows included, and its colour is continued under the rest.

use tracestitch_curve::Point;

use super::field::{Colour, Field, interpolated};
use super::picture::Picture;
use super::quantile;

/// Cells along the picture's longer side.
const CELLS: usize = 200;
/// Added to colours before they are compared by ratio, so that noise in the dark does not count for much.
const FLARE: f32 = 24.0;
/// The least contrast that can be an edge, and the least that can be a template.
const FAINTEST_EDGE: f64 = 0.03;
const FAINTEST_TEMPLATE: f64 = 0.04;

/// How much each pixel of the shrunk picture differs from the backdrop, and the level at which the template starts.
pub(super) fn contrast(picture: &Picture, shrinkage: usize) -> Option<(Field<f32>, f32)> {
    let side = picture.width.max(picture.height).div_ceil(CELLS).max(2);
    let cells = picture.shrunk(side);
    let bare = bare_cells(&cells)?;
    let ground = continued(&cells, &bare);
    let relative = |colour: Colour, ground: Colour| (colour - ground) / (ground + FLARE);
    let middle = (0..bare.len()).filter(|&cell| !cells.is_marginal(cell));
    let lighter =
        middle.map(|cell| relative(cells.values[cell], ground.values[cell]).element_sum().powi(3)).sum::<f32>() > 0.0;

    let (working, scale) = (picture.shrunk(shrinkage).blurred(), shrinkage as f64 / side as f64);
    let in_cells = |x: usize, y: usize| Point::new((x as f64 + 0.5) * scale, (y as f64 + 0.5) * scale);
    let contrast = Field::new(working.width, working.height, |x, y| {
        let ground = interpolated(in_cells(x, y), ground.width, ground.height, |x, y| ground.at(x, y));
        let change = relative(working.at(x, y), ground);
        let light = change.element_sum() / 3.0;
        // A shadow changes the light and not the hue, so hue counts for more. Beside a light template it is no match.
        let (hue, light) = ((change - light).length(), if lighter { light.max(0.0) } else { light });
        (light * light + 1.5 * hue * hue).sqrt()
    });

    let samples = || (0..contrast.values.len()).step_by(7);
    let is_bare = |&pixel: &usize| {
        let cell = in_cells(pixel % contrast.width, pixel / contrast.width);
        bare[(cell.y as usize).min(cells.height - 1) * cells.width + (cell.x as usize).min(cells.width - 1)]
    };
    let noise = quantile(samples().filter(is_bare).map(|pixel| contrast.values[pixel].into()), 0.5);
    let floor = (5.0 * noise).max(FAINTEST_TEMPLATE) as f32;
    let marked = || samples().filter(|&pixel| contrast.values[pixel] > floor);
    let central = marked().filter(|&pixel| !contrast.is_marginal(pixel)).count() > 16;
    let values =
        marked().filter(|&pixel| !(central && contrast.is_marginal(pixel))).map(|pixel| contrast.values[pixel]);
    let level = (typical(values.collect())? / 2.0).max(floor);
    Some((contrast, level))
}

/// The median by weight, which neither small dark print nor wide faint shadow decides.
fn typical(mut contrasts: Vec<f32>) -> Option<f32> {
    contrasts.sort_by(f32::total_cmp);
    let mut rest = contrasts.iter().map(|&each| f64::from(each)).sum::<f64>() / 2.0;
    contrasts.into_iter().find(|&each| {
        rest -= f64::from(each);
        rest <= 0.0
    })
}

/// The smooth region that holds most of the margin.
fn bare_cells(cells: &Field<Colour>) -> Option<Vec<bool>> {
    let tones: Vec<Colour> = cells.values.iter().map(|colour| (colour + FLARE).map(f32::ln)).collect();
    let changes = |cell: usize| {
        let [left, right, above, below] = cells.around(cell).map(|other| tones[other] - tones[cell]);
        let most = |a: Colour, b: Colour| f64::from(a.abs().max(b.abs()).max_element());
        (most(left - right, above - below), most(left + right, above + below))
    };
    let (slopes, bends): (Vec<f64>, Vec<f64>) = (0..tones.len()).map(changes).unzip();
    let steep = (0.3 * quantile(slopes.iter().copied(), 0.998)).max(4.0 * quantile(slopes.iter().copied(), 0.5));
    let abrupt = (3.0 * quantile(bends.iter().copied(), 0.5)).max(FAINTEST_EDGE);
    let mut open: Vec<bool> =
        (0..tones.len()).map(|cell| slopes[cell] <= steep.max(FAINTEST_EDGE) && bends[cell] <= abrupt).collect();

    let mut regions = Vec::new();
    for seed in 0..open.len() {
        let (mut region, mut waiting) = (Vec::new(), vec![seed]);
        while let Some(cell) = waiting.pop() {
            if std::mem::take(&mut open[cell]) {
                region.push(cell);
                waiting.extend(cells.around(cell));
            }
        }
        regions.extend((!region.is_empty()).then_some(region));
    }
    let widest = regions.iter().max_by_key(|region| region.iter().filter(|&&cell| cells.is_marginal(cell)).count())?;
    let mut bare = vec![false; open.len()];
    widest.iter().for_each(|&cell| bare[cell] = true);
    Some(bare)
}

/// The bare cells' colours, spread inwards over the others and then smoothed there.
fn continued(cells: &Field<Colour>, bare: &[bool]) -> Field<Colour> {
    const SMOOTHINGS: usize = 30;
    let (mut values, mut reached) = (cells.values.clone(), bare.to_vec());
    let mut order: Vec<usize> = (0..bare.len()).filter(|&cell| bare[cell]).collect();
    let (first_covered, mut next) = (order.len(), 0);
    while let Some(&cell) = order.get(next) {
        for other in cells.around(cell).into_iter().filter(|&other| !std::mem::replace(&mut reached[other], true)) {
            values[other] = values[cell];
            order.push(other);
        }
        next += 1;
    }
    for &cell in (0..SMOOTHINGS).flat_map(|_| &order[first_covered..]) {
        values[cell] = cells.around(cell).map(|other| values[other]).iter().sum::<Colour>() / 4.0;
    }
    Field { values, ..*cells }
}
