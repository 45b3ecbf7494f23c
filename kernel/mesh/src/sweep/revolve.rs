//! Turning a profile about an axis in its plane.

use super::profile::{Chain, Profile};
use super::skin::Skin;
use super::{Ends, MOST_TRIANGLES, SweepError};
use crate::primitives::on_circle;
use crate::{Bounds, DVec2, DVec3, Mesh};

pub struct Revolved {
    pub mesh: Mesh,
    /// Whether some of the profile lay at negative X, and was left out.
    pub clipped: bool,
}

/// Turns curves in the XY plane about Y by the right-hand rule, so a positive angle takes X towards -Z.
///
/// `degrees` is not zero and at most a full turn. No chord of the turning is farther than `tolerance` from its arc.
/// A point on the axis becomes one vertex, and a curve that starts and ends there counts as closed along it.
pub fn revolve(mut chains: Vec<Chain>, degrees: f64, ends: Ends, tolerance: f64) -> Result<Revolved, SweepError> {
    let bounds = chains.iter().map(Chain::bounds).fold(Bounds::EMPTY, Bounds::union);
    let weld = bounds.tolerance().weld;
    chains.iter_mut().flat_map(|chain| &mut chain.points).filter(|p| p.x.abs() <= weld).for_each(|p| p.x = 0.0);
    let whole = Profile::new(chains)?;
    let (spans, mut chains): (Vec<Chain>, Vec<Chain>) = whole.chains.iter().flat_map(off_axis).partition(spans_axis);
    chains.extend(closed_along_axis(&spans));
    let profile = Profile::new(chains).map_err(|_| SweepError::OnAxis)?;

    let full = degrees.abs() >= 360.0;
    let widest_step = (8.0 * tolerance / bounds.max.x).sqrt().to_degrees().min(10.0);
    // Whole quarters put vertices at the extremes, so that the surface is as wide as it should be.
    let per_quarter = (90.0 / widest_step).ceil().min(MOST_TRIANGLES as f64);
    let steps = (degrees.abs() / 90.0 * per_quarter).ceil().max(2.0) as usize;
    let stations = steps + usize::from(!full);
    // From the larger angle to the smaller, the profile moves towards +Z as an extrusion does.
    let turn = |step: usize| on_circle(degrees.max(0.0) - degrees.abs() * (step as f64 / steps as f64), 360.0);
    let track = |point: DVec2| {
        let places = (0..if point.x == 0.0 { 1 } else { stations }).map(turn);
        places.map(|turn| DVec3::new(point.x * turn.x, point.y, 0.0 - point.x * turn.y)).collect()
    };

    let mut skin = Skin::default();
    if ends == Ends::Capped && !full {
        profile.refuse_crossings(|place| place.x == 0.0)?;
        let rails = skin.walls(&profile.chains, stations, false, track)?;
        skin.caps(&profile, &rails)?;
    } else {
        // Parted at the axis, so that sheets which only touch there share no vertex.
        let parts: Vec<Chain> = profile.chains.iter().flat_map(off_axis).collect();
        skin.walls(&parts, stations, full, track)?;
    }
    Ok(Revolved { mesh: skin.mesh()?, clipped: bounds.min.x < -weld })
}

/// The parts of a chain at positive X, each up to and including where it meets the axis.
fn off_axis(chain: &Chain) -> Vec<Chain> {
    let mut sides: Vec<[DVec2; 2]> = chain.sides().collect();
    let Some(first) = chain.points.iter().position(|point| point.x <= 0.0) else { return vec![chain.clone()] };
    if chain.closed {
        sides.rotate_left(first);
    }
    let mut parts: Vec<Chain> = Vec::new();
    for [a, b] in sides.into_iter().filter(|[a, b]| a.x.max(b.x) > 0.0) {
        let clip = |end: DVec2| if end.x >= 0.0 { end } else { a.lerp(b, a.x / (a.x - b.x)).with_x(0.0) };
        match parts.last_mut().filter(|_| a.x > 0.0) {
            Some(part) => part.points.push(clip(b)),
            None => parts.push(Chain { points: vec![clip(a), clip(b)], closed: false }),
        }
    }
    parts
}

fn spans_axis(chain: &Chain) -> bool {
    chain.points[0].x == 0.0 && chain.points[chain.points.len() - 1].x == 0.0
}

/// Joins chains that start and end on the axis into closed ones. Along the axis, outside and inside alternate.
fn closed_along_axis(spans: &[Chain]) -> Vec<Chain> {
    // End `2 k` is the start of span `k`, and end `2 k + 1` its finish. Ends in one place are ordered by their slope.
    let place = |end: usize| {
        let points = &spans[end / 2].points;
        let [at, next] = if end.is_multiple_of(2) { [0, 1] } else { [points.len() - 1, points.len() - 2] };
        (points[at].y, (points[next] - points[at]).to_angle())
    };
    let mut rising: Vec<usize> = (0..2 * spans.len()).collect();
    rising.sort_by(|&a, &b| place(a).partial_cmp(&place(b)).unwrap_or(std::cmp::Ordering::Equal));
    let mut partner = vec![0; rising.len()];
    rising.chunks_exact(2).for_each(|pair| (partner[pair[0]], partner[pair[1]]) = (pair[1], pair[0]));
    let (mut used, mut closed) = (vec![false; spans.len()], Vec::new());
    for first in 0..spans.len() {
        let (mut points, mut end) = (Vec::new(), 2 * first);
        while !std::mem::replace(&mut used[end / 2], true) {
            let from = points.len();
            points.extend(&spans[end / 2].points);
            if end % 2 == 1 {
                points[from..].reverse();
            }
            end = partner[end ^ 1];
        }
        closed.push(Chain { points, closed: true });
    }
    closed
}
