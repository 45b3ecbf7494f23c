//! Which point of each section belongs to which of the next.
//!
//! A section takes the direction and the start that twist least against the one before. If the two have as many
//! corners, corner goes to corner; otherwise, and between corners, points match by their share of the length.

use super::Section;
use crate::sweep::SweepError;
use crate::sweep::along::{CORNER, turn_at};
use crate::sweep::skin::Skin;
use crate::{DQuat, DVec3};

/// Points of different sections whose shares differ by less than this go into one column.
const SAME_SHARE: f64 = 5e-4;
/// How many points two sections are compared at, and how many starts are tried at most.
const PROBES: usize = 64;
const STARTS: usize = 512;

/// One point from every section in each column. Every point of every section is in some column.
pub(super) fn columns(sections: &[Section], closed: bool) -> Result<Vec<Vec<DVec3>>, SweepError> {
    let mut tracks: Vec<Track> = sections.iter().map(Track::of).collect();
    Skin::refuse_more_than_allowed(tracks.iter().map(|track| track.points.len()).sum(), tracks.len())?;
    let centres: Vec<DVec3> = tracks.iter().map(Track::centre).collect();
    let mut before: Option<usize> = None;
    for k in (0..tracks.len()).filter(|&k| sections[k].chain.points.len() > 1) {
        let travel = (centres[(k + 1).min(centres.len() - 1)] - centres[k.saturating_sub(1)]).normalize_or_zero();
        // Sections that lie side by side have no direction of travel to turn about.
        let beside = before.filter(|_| travel.dot(tracks[k].normal()).abs() < 0.05);
        if closed && tracks[k].normal().dot(beside.map_or(travel, |before| tracks[before].normal())) < 0.0 {
            tracks[k] = tracks[k].reversed();
        }
        if let Some(before) = before.replace(k) {
            tracks[k] = tracks[k].matched(&tracks[before], closed);
        }
    }
    let (mut next, mut columns) = (vec![0; tracks.len()], Vec::new());
    let waiting = |track: &Track, next: usize| (next + 1 < track.points.len()).then(|| track.shares[next]);
    while let Some(share) = tracks.iter().zip(&next).filter_map(|(track, &next)| waiting(track, next)).reduce(f64::min)
    {
        let point = |(track, next): (&Track, &mut usize)| match waiting(track, *next) {
            Some(own) if own <= share + SAME_SHARE => track.points[std::mem::replace(next, *next + 1)].0,
            _ => track.at(share),
        };
        columns.push(tracks.iter().zip(&mut next).map(point).collect());
    }
    columns.extend((!closed).then(|| tracks.iter().map(|track| track.points[track.points.len() - 1].0).collect()));
    Ok(columns)
}

/// A section in space. A closed one repeats its first point.
#[derive(Clone)]
struct Track {
    /// Each with whether it is a corner.
    points: Vec<(DVec3, bool)>,
    /// Rising from 0 to 1.
    shares: Vec<f64>,
}

impl Track {
    fn of(Section { chain, frame }: &Section) -> Self {
        let point = |k: usize| (frame.transform_point3(chain.points[k].extend(0.0)), turn_at(chain, k).abs() > CORNER);
        Self::new((0..chain.points.len()).chain(chain.closed.then_some(0)).map(point).collect())
    }

    fn new(points: Vec<(DVec3, bool)>) -> Self {
        let mut shares = vec![0.0];
        points.windows(2).for_each(|pair| shares.push(shares[shares.len() - 1] + pair[0].0.distance(pair[1].0)));
        let length = shares[shares.len() - 1].max(f64::MIN_POSITIVE);
        Self { points, shares: shares.into_iter().map(|along| along / length).collect() }
    }

    fn at(&self, share: f64) -> DVec3 {
        let after = self.shares.partition_point(|&own| own <= share);
        let (from, start) = (self.points[after - 1].0, self.shares[after - 1]);
        self.points
            .get(after)
            .map_or(from, |to| from + (to.0 - from) * ((share - start) / (self.shares[after] - start)))
    }

    fn centre(&self) -> DVec3 {
        probes().map(|share| self.at(share)).sum::<DVec3>() / PROBES as f64
    }

    fn normal(&self) -> DVec3 {
        let origin = self.points[0].0;
        let area = self.points.windows(2).map(|pair| (pair[0].0 - origin).cross(pair[1].0 - origin));
        area.sum::<DVec3>().normalize_or(DVec3::Z)
    }

    fn corners(&self) -> Vec<usize> {
        (0..self.points.len() - 1).filter(|&k| self.points[k].1).collect()
    }

    fn reversed(&self) -> Self {
        Self::new(self.points.iter().rev().copied().collect())
    }

    /// The same closed curve, starting at `share`.
    fn restarted(&self, share: f64) -> Self {
        let (mut points, count) = (self.points.clone(), self.points.len() - 1);
        points.pop();
        let after = self.shares.partition_point(|&own| own < share - 1e-9);
        points.rotate_left(after % count);
        if self.shares[after] > share + 1e-9 {
            points.insert(0, (self.at(share), false));
        }
        points.push(points[0]);
        Self::new(points)
    }

    fn matched(&self, before: &Self, closed: bool) -> Self {
        let tilt = if closed { DQuat::from_rotation_arc(before.normal(), self.normal()) } else { DQuat::IDENTITY };
        let centre = before.centre();
        let spokes: Vec<DVec3> = probes().map(|share| tilt * (before.at(share) - centre)).collect();
        let likeness = |track: &Self, start: f64| -> f64 {
            let origin = self.points[0].0;
            probes().zip(&spokes).map(|(share, spoke)| (track.at((start + share) % 1.0) - origin).dot(*spoke)).sum()
        };
        let (own, theirs) = (self.corners(), before.corners());
        let paired = own.len() == theirs.len() && !own.is_empty();
        if !closed {
            let reversed = self.reversed();
            let track = if likeness(&reversed, 0.0) > likeness(self, 0.0) { reversed } else { self.clone() };
            return if paired { track.pinned(before) } else { track };
        }
        // Where the curve before starts between two corners, this one starts as far before one of its own.
        let lead = theirs.first().map_or(0.0, |&corner| before.shares[corner]);
        let start_before = |k: usize| {
            let [previous, corner] = [own[(k + own.len() - 1) % own.len()], own[k]].map(|at| self.shares[at]);
            let their_side = lead + 1.0 - before.shares[theirs[theirs.len() - 1]];
            (corner - (1.0 - (previous - corner).rem_euclid(1.0)) * lead / their_side).rem_euclid(1.0)
        };
        let starts: Vec<f64> = match paired {
            true => (0..own.len()).map(start_before).collect(),
            false => {
                let vertices = self.shares.iter().step_by(self.shares.len().div_ceil(STARTS)).copied();
                vertices.chain((0..STARTS).map(|k| k as f64 / STARTS as f64)).filter(|&share| share < 1.0).collect()
            }
        };
        let scored = starts.into_iter().map(|start| (likeness(self, start), start));
        let best = scored.reduce(|best, other| if other.0 > best.0 + 1e-9 * best.0.abs() { other } else { best });
        let track = self.restarted(best.map_or(0.0, |best| best.1));
        if paired { track.pinned(before) } else { track }
    }

    /// With its corners at the same shares as those of `before`, which has as many.
    fn pinned(mut self, before: &Self) -> Self {
        let inner = |track: &Self| track.corners().into_iter().filter(|&k| k > 0).collect::<Vec<_>>();
        let (own, theirs) = (inner(&self), inner(before));
        let pins = own.iter().zip(&theirs).map(|(&own, &theirs)| (own, before.shares[theirs]));
        let pins: Vec<(usize, f64)> =
            [(0, 0.0)].into_iter().chain(pins).chain([(self.points.len() - 1, 1.0)]).collect();
        let former = self.shares.clone();
        for pair in pins.windows(2) {
            let [(first, from), (last, to)] = [pair[0], pair[1]];
            let stretch = (to - from) / (former[last] - former[first]);
            (first..last).for_each(|k| self.shares[k] = from + (former[k] - former[first]) * stretch);
        }
        self
    }
}

fn probes() -> impl Iterator<Item = f64> {
    (0..PROBES).map(|k| (k as f64 + 0.5) / PROBES as f64)
}
