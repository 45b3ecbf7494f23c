//! A way along guides: the stretches that it covers, without what was retraced.

use kurbo::{Point, Vec2};

use crate::scene::Sheet;
use crate::{Curve, Place, Segment, Spot};

/// A stretch shorter than this, in parameter, is nothing.
const NOTHING: f64 = 1e-9;

/// A stretch of one curve, as the curve lay when it was traced.
///
/// Positions are a segment's index plus its parameter. On a closed curve they run on past the start, either way.
#[derive(Clone, Debug)]
pub(crate) struct Run {
    pub sheet: Sheet,
    pub curve: usize,
    pub from: f64,
    pub to: f64,
}

pub(crate) fn position(place: Place) -> f64 {
    place.segment as f64 + place.t
}

impl Run {
    fn guide(&self) -> &Curve {
        self.sheet.curve(self.curve)
    }

    fn shares_guide(&self, other: &Self) -> bool {
        self.curve == other.curve && self.sheet.lies_as(&other.sheet)
    }

    /// The number of segments after which positions repeat, on a closed curve.
    fn period(&self) -> Option<f64> {
        self.guide().is_closed().then(|| self.guide().segments().len() as f64)
    }

    /// Whether `next` goes on along the same guide from this run's end, either way.
    fn leads_to(&self, next: &Self) -> bool {
        let jump = (next.from - self.to).abs();
        self.shares_guide(next) && self.period().map_or(jump, |n| (jump - n * (jump / n).round()).abs()) < 1e-6
    }

    /// How far along this run a position on its guide is first reached, in parameter. Negative if it lies behind.
    fn reaches(&self, position: f64) -> f64 {
        let ahead = (position - self.from) * (self.to - self.from).signum();
        self.period().map_or(ahead, |period| (ahead + NOTHING).rem_euclid(period) - NOTHING)
    }

    fn span(&self) -> f64 {
        (self.to - self.from).abs()
    }

    /// Each segment that it covers, in the guide's order: its first position, itself, and the parameters covered.
    fn stretches(&self) -> impl DoubleEndedIterator<Item = (f64, Segment, f64, f64)> {
        let (low, high, count) = (self.from.min(self.to), self.from.max(self.to), self.guide().segments().len());
        (low.floor() as i64..high.ceil() as i64).filter_map(move |i| {
            let (from, to) = ((low - i as f64).max(0.0), (high - i as f64).min(1.0));
            let whole = self.sheet.segment(self.curve, i.rem_euclid(count as i64) as usize);
            let (from, to) = (if from < NOTHING { 0.0 } else { from }, if to > 1.0 - NOTHING { 1.0 } else { to });
            (to - from > NOTHING && whole.bounds().size().max_side() > 0.0).then_some((i as f64, whole, from, to))
        })
    }

    fn segments(&self) -> Vec<Segment> {
        let parts = self.stretches().map(|(_, whole, from, to)| whole.part(from, to));
        if self.from < self.to { parts.collect() } else { parts.rev().map(|part| part.reversed()).collect() }
    }

    /// The point and the direction of travel, at a share of the way.
    fn at(&self, share: f64) -> (Point, Vec2) {
        let (position, count) = (self.from + (self.to - self.from) * share, self.guide().segments().len());
        // At a node, the segment on the run's own side counts.
        let inside = position + (self.to - self.from).signum() * if share < 0.5 { NOTHING } else { -NOTHING };
        let segment = self.sheet.segment(self.curve, inside.floor().rem_euclid(count as f64) as usize);
        let t = (position - inside.floor()).clamp(0.0, 1.0);
        (segment.point(t), segment.tangent(t) * (self.to - self.from).signum())
    }

    /// The position at which it passes through a point.
    fn passes(&self, point: Point) -> Option<f64> {
        self.stretches().find_map(|(first, whole, from, to)| {
            let t = whole.nearest_between(point, from, to);
            (whole.point(t).distance(point) <= 10.0 * crate::rounding(whole.bounds())).then_some(first + t)
        })
    }

    /// What is left of this run and the next, if the next goes back over it on a guide that overlaps its own.
    fn retraced_by(&self, next: &Self) -> Option<Self> {
        if self.at(1.0).1.dot(next.at(0.0).1) > 1e-9 - 1.0 {
            return None;
        }
        let to = || self.passes(next.at(0.5).0).and(self.passes(next.at(1.0).0));
        let from = || next.passes(self.at(0.5).0).and(next.passes(self.at(0.0).0));
        to().map(|to| Self { to, ..self.clone() }).or_else(|| from().map(|from| Self { from, ..next.clone() }))
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Path {
    runs: Vec<Run>,
}

impl Path {
    /// Goes on along a run that starts at the path's end. Going back over the path takes it away.
    pub fn push(&mut self, run: Run) {
        match self.runs.pop_if(|last| last.leads_to(&run)) {
            Some(last) => {
                let laps = run.period().map_or(0.0, |n| n * ((last.to - run.from) / n).round());
                // It may now run the other way, back over the one before it.
                self.push(Run { to: run.to + laps, ..last });
            }
            None if run.span() < NOTHING => {}
            None => match self.runs.last().and_then(|last| last.retraced_by(&run)) {
                Some(rest) => {
                    self.runs.pop();
                    self.push(rest);
                }
                None => self.runs.push(run),
            },
        }
    }

    pub fn extend(&mut self, other: Self) {
        other.runs.into_iter().for_each(|run| self.push(run));
    }

    /// The loop that a way from this path's end to its start makes. A stalk that it goes out and back on is left off.
    pub fn closed_by(&self, way: Self) -> Self {
        let mut lap = self.clone();
        lap.extend(way);
        while let [first, .., last] = &lap.runs[..]
            && last.leads_to(first)
            && (first.from < first.to) != (last.from < last.to)
        {
            let first = lap.runs.remove(0);
            lap.push(first);
        }
        lap
    }

    pub fn reversed(&self) -> Self {
        Self { runs: self.runs.iter().rev().map(|run| Run { from: run.to, to: run.from, ..run.clone() }).collect() }
    }

    pub fn segments(&self) -> Vec<Segment> {
        self.runs.iter().flat_map(Run::segments).collect()
    }

    pub fn is_empty(&self) -> bool {
        self.runs.is_empty()
    }

    /// Whether the path passes over a place.
    pub fn covers(&self, spot: &Spot) -> bool {
        let on_guide = self.runs.iter().filter(|run| (run.sheet.id, run.curve) == (spot.sheet, spot.curve));
        on_guide.into_iter().any(|run| (-NOTHING..=run.span() + NOTHING).contains(&run.reaches(position(spot.place))))
    }

    /// If the path comes round to its start and then only goes over itself again, ends it at its start.
    pub fn cut_to_loop(&mut self, head: &Spot) -> bool {
        let Some(first) = self.runs.first().cloned() else { return false };
        let heading = (first.to - first.from).signum();
        let passing = |(i, run): (usize, &Run)| {
            let gone = if i == 0 { run.period()? } else { run.reaches(first.from) };
            let alike = run.shares_guide(&first) && (run.to - run.from).signum() == heading;
            (alike && (-NOTHING..=run.span() + NOTHING).contains(&gone)).then_some((i, gone))
        };
        let Some((last, gone)) = self.runs.iter().enumerate().find_map(passing) else { return false };
        let mut lap = Self { runs: self.runs[..=last].to_vec() };
        lap.runs[last].to = lap.runs[last].from + gone * heading;
        let closes = lap.covers(head);
        if closes {
            *self = lap;
        }
        closes
    }
}
