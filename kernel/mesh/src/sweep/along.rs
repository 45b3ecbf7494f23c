//! Carrying a profile along a plane path.

use super::profile::{Chain, Profile};
use super::skin::Skin;
use super::{Ends, SweepError};
use crate::{DVec2, Mesh};

/// A turn of more than this many radians at one point is a corner.
pub(super) const CORNER: f64 = 0.3;
/// A mitre would be over eleven times as wide as the profile.
const CUSP: f64 = 2.97;

pub struct Path {
    pub chain: Chain,
    /// The curve's own unit tangents where it starts and ends, which its first and last chords only approach.
    pub tangents: [DVec2; 2],
}

pub struct Swept {
    pub mesh: Mesh,
    /// A place in the path's plane where the path bends more tightly than the profile allows.
    pub fold: Option<DVec2>,
}

/// Moves the profile's origin along a path in the XY plane. The profile's X points to the path's left, its Y along Z.
///
/// Corners of the path are mitred. A closed path has no ends to cap.
pub fn along(chains: Vec<Chain>, path: Path, ends: Ends) -> Result<Swept, SweepError> {
    let profile = Profile::new(chains)?;
    let sideways = profile.chains.iter().flat_map(|chain| &chain.points).map(|point| point.x);
    let reach = sideways.fold([f64::MAX, f64::MIN], |[least, most], x| [least.min(x), most.max(x)]);
    let chain = path.chain.tidied();
    if chain.points.len() < 2 {
        return Err(SweepError::Empty);
    }
    if let Some(cusp) = (0..chain.points.len()).find(|&k| turn_at(&chain, k).abs() > CUSP) {
        return Err(SweepError::Cusp(chain.points[cusp]));
    }
    let chain = clear_of_mitres(chain, reach);
    let count = chain.points.len();
    let left = |k: usize| match chords_at(&chain, k) {
        Some([before, after]) => (before + after).perp() / (1.0 + before.dot(after)),
        None => path.tangents[k.min(1)].perp(),
    };
    let lefts: Vec<DVec2> = (0..count).map(left).collect();
    let place = |k: usize, x: f64| chain.points[k % count] + lefts[k % count] * x;
    let runs_back = |k: usize, x: f64| (place(k + 1, x) - place(k, x)).dot(place(k + 1, 0.0) - place(k, 0.0)) <= 0.0;
    let fold = (0..chain.sides().count()).find(|&k| reach.iter().any(|&x| runs_back(k, x))).map(|k| chain.points[k]);

    let mut skin = Skin::default();
    let track = |point: DVec2| (0..count).map(|k| place(k, point.x).extend(point.y)).collect();
    let rails = skin.walls(&profile.chains, count, chain.closed, track)?;
    if ends == Ends::Capped && !chain.closed {
        profile.refuse_crossings(|_| false)?;
        skin.caps(&profile, &rails)?;
    }
    Ok(Swept { mesh: skin.mesh()?, fold })
}

/// The directions in which the chain reaches and leaves a point, unless that is an end.
fn chords_at(chain: &Chain, k: usize) -> Option<[DVec2; 2]> {
    let (points, count) = (&chain.points, chain.points.len());
    let chords = [points[k] - points[(k + count - 1) % count], points[(k + 1) % count] - points[k]];
    (chain.closed || (k > 0 && k + 1 < count)).then(|| chords.map(DVec2::normalize_or_zero))
}

/// Positive to the left.
pub(super) fn turn_at(chain: &Chain, k: usize) -> f64 {
    chords_at(chain, k).map_or(0.0, |[before, after]| before.perp_dot(after).atan2(before.dot(after)))
}

/// Without the points so near a corner that the profile would reach through the mitre from there.
fn clear_of_mitres(chain: Chain, [least, most]: [f64; 2]) -> Chain {
    let count = chain.points.len();
    let is_smooth = |k: usize| chords_at(&chain, k).is_some() && turn_at(&chain, k).abs() <= CORNER;
    let mut kept = vec![true; count];
    for corner in 0..count {
        let slant = (turn_at(&chain, corner) / 2.0).tan();
        // The margin allows for the sharper corner that the longer chords make.
        let depth = 1.25 * (least * slant).max(most * slant);
        for step in [1, count - 1].into_iter().filter(|_| !is_smooth(corner)) {
            let onward = (1..count).map(|k| (corner + k * step) % count);
            let hidden = |&k: &usize| is_smooth(k) && chain.points[k].distance(chain.points[corner]) < depth;
            onward.take_while(hidden).for_each(|k| kept[k] = false);
        }
    }
    let points: Vec<DVec2> = (0..count).filter(|&k| kept[k]).map(|k| chain.points[k]).collect();
    let cleared = Chain { points, closed: chain.closed };
    let count = cleared.points.len();
    if count > 2 && (0..count).all(|k| turn_at(&cleared, k).abs() <= CUSP) { cleared } else { chain }
}
