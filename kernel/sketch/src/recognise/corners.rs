//! Where a stroke bends, and whether each bend is a corner.
//!
//! Bends are put wherever a polyline would need a vertex. On a curve the pen turns all along the sides too, so a bend's
//! *sharpness* is the share of the polyline's turn that the pen makes close to it.

use kurbo::{Line, Point};

use super::fit::{self, offset};
use crate::figure::turn;

/// How many points to each side the turn at a bend is measured over.
const REACH: usize = 5;
/// A polyline that turns less than this goes straight on.
const LEAST_TURN: f64 = 0.47;
/// The fewest points of a side.
const SHORTEST: usize = 6;

/// A stroke and its bends. An open one has a bend at each end; in a closed one, places wrap round.
pub(super) struct Outline<'a> {
    points: &'a [Point],
    /// The points after this many fill the gap that a closed stroke left.
    drawn: usize,
    pub closed: bool,
    pub bends: Vec<usize>,
}

impl<'a> Outline<'a> {
    pub fn open(points: &'a [Point]) -> Self {
        Self::new(points, points.len(), false)
    }

    pub fn closed(points: &'a [Point], drawn: usize) -> Self {
        Self::new(points, drawn, true)
    }

    fn new(points: &'a [Point], drawn: usize, closed: bool) -> Self {
        let mut outline = Self { points, drawn, closed, bends: Vec::new() };
        let count = points.len();
        let turns: Vec<f64> = (0..count).map(|place| outline.pen_turn(place, REACH).abs()).collect();
        let is_peak = |&place: &usize| {
            let around = (-3..=3).map(|shift| outline.shifted(place, shift));
            turns[place] > 0.45 && around.into_iter().all(|other| (turns[other], other) <= (turns[place], place))
        };
        let mut bends: Vec<usize> = (0..count).filter(is_peak).collect();
        if !closed {
            bends.extend([0, count - 1]);
        } else if bends.len() < 2 {
            let first = bends.first().copied().unwrap_or(0);
            bends = vec![first, (first + count / 2) % count];
        }
        bends.sort_unstable();
        bends.dedup();
        outline.bends = bends;
        outline.split_bowed_sides();
        outline.drop_weak_bends();
        outline
    }

    fn shifted(&self, place: usize, shift: isize) -> usize {
        let (place, count) = (place as isize + shift, self.points.len() as isize);
        (if self.closed { place.rem_euclid(count) } else { place.clamp(0, count - 1) }) as usize
    }

    fn pen_turn(&self, place: usize, reach: usize) -> f64 {
        let [before, after] = [-1, 1].map(|way| self.points[self.shifted(place, way * reach as isize)]);
        turn(self.points[place] - before, after - self.points[place])
    }

    pub fn side_count(&self) -> usize {
        self.bends.len() - usize::from(!self.closed)
    }

    /// The numbers of the bends that are not ends.
    pub fn inner(&self) -> std::ops::Range<usize> {
        usize::from(!self.closed)..self.side_count()
    }

    fn before(&self, bend: usize) -> usize {
        (bend + self.bends.len() - 1) % self.bends.len()
    }

    fn after(&self, bend: usize) -> usize {
        (bend + 1) % self.bends.len()
    }

    /// The steps from one bend to another, which is a whole lap if they are the same.
    fn steps(&self, from: usize, to: usize) -> usize {
        (self.bends[to] + self.points.len() - self.bends[from] - 1) % self.points.len() + 1
    }

    fn between(&self, from: usize, to: usize) -> Vec<Point> {
        (0..=self.steps(from, to)).map(|step| self.points[(self.bends[from] + step) % self.points.len()]).collect()
    }

    /// The points from a bend to the next.
    pub fn side(&self, bend: usize) -> Vec<Point> {
        self.between(bend, self.after(bend))
    }

    pub fn point(&self, bend: usize) -> Point {
        self.points[self.bends[bend]]
    }

    fn polyline_turn(&self, bend: usize) -> f64 {
        turn(self.point(bend) - self.point(self.before(bend)), self.point(self.after(bend)) - self.point(bend))
    }

    fn split_bowed_sides(&mut self) {
        let mut bend = 0;
        while bend < self.side_count() {
            let side = self.side(bend);
            let (place, depth) = deepest(&side);
            let chord = side[0].distance(side[side.len() - 1]);
            if depth > (0.125 * chord).max(0.045) {
                let place = (self.bends[bend] + place) % self.points.len();
                let rank = self.bends.partition_point(|&other| other < place);
                self.bends.insert(rank, place);
                bend = bend.min(rank);
            } else {
                bend += 1;
            }
        }
    }

    fn drop_weak_bends(&mut self) {
        while self.bends.len() > 2 {
            let strengths = self.inner().map(|bend| (self.strength(bend), bend));
            match strengths.min_by(|a, b| a.0.total_cmp(&b.0)) {
                Some((strength, bend)) if strength < 1.0 => self.bends.remove(bend),
                _ => break,
            };
        }
    }

    /// Below 1, the polyline does as well without the bend.
    fn strength(&self, bend: usize) -> f64 {
        let (before, after) = (self.before(bend), self.after(bend));
        let drawn = |from: usize, to: usize| {
            let places = (0..self.steps(from, to)).map(|step| (self.bends[from] + step) % self.points.len());
            places.filter(|&place| place < self.drawn).count()
        };
        let shorter = drawn(before, bend).min(drawn(bend, after));
        let chord = Line::new(self.point(before), self.point(after));
        let turn = self.polyline_turn(bend).abs();
        let depth = if turn > 2.0 { f64::MAX } else { offset(chord, self.point(bend)).abs() };
        // A blunt bend must stand out further from the line between its neighbours.
        let pen_turn = self.pen_turn(self.bends[bend], REACH).abs();
        let mut least_depth: f64 = if pen_turn > 1.0 { 0.035 } else { 0.065 };
        // Between real corners, a slight bend is only the bow of a side.
        let outdoes = |other: usize| self.is_pointed(other) && self.polyline_turn(other).abs() > 1.6 * turn;
        let mut neighbours = [before, after].into_iter().filter(|other| self.inner().contains(other)).peekable();
        if pen_turn < 0.62 && neighbours.peek().is_some() && neighbours.all(outdoes) {
            least_depth = least_depth.max(0.175 * chord.p0.distance(chord.p1));
        }
        // Of the two ends of a side that is too short, the blunter goes.
        let room = (shorter as f64 + 0.2 * pen_turn) / SHORTEST as f64;
        (turn / LEAST_TURN).min(room).min(depth / least_depth)
    }

    /// About 1 at a corner, and 0.1 on a circle.
    pub fn sharpness(&self, bend: usize) -> f64 {
        let shorter = self.steps(self.before(bend), bend).min(self.steps(bend, self.after(bend)));
        let (pen, whole) = (self.pen_turn(self.bends[bend], (shorter / 4).clamp(3, 8)), self.polyline_turn(bend));
        (pen / whole).abs().min(1.0)
    }

    /// Whether the pen turned on the spot, as it must for a corner between curved parts.
    pub fn is_pointed(&self, bend: usize) -> bool {
        let turn = self.pen_turn(self.bends[bend], 4);
        let flanks: f64 = [-6, 6].map(|shift| self.pen_turn(self.shifted(self.bends[bend], shift), 3)).iter().sum();
        turn.abs() > 0.8 && flanks / turn < 0.2
    }

    /// Whether a moderate turn is spread evenly round the bend, as on a wave.
    pub fn is_crest(&self, bend: usize) -> bool {
        let [near, far] = [4, 8].map(|reach| self.pen_turn(self.bends[bend], reach).abs());
        near < 1.1 && near < 0.84 * far
    }

    /// Whether there is a strong corner anywhere but where the ends of a closed stroke meet.
    pub fn has_corner(&self) -> bool {
        let is_clear =
            |place: usize| !self.closed || (2 * REACH..self.drawn.saturating_sub(2 * REACH)).contains(&place);
        let is_strong = |place: usize| is_clear(place) && self.pen_turn(place, REACH).abs() > 0.9;
        self.inner().any(|bend| self.is_pointed(bend) && is_strong(self.bends[bend]))
    }

    /// The line along a side, leaving out the rounding at its ends.
    pub fn line(&self, bend: usize) -> Line {
        let side = self.side(bend);
        let margin = side.len() / 8;
        fit::line(&side[margin..side.len() - margin])
    }

    /// Where the lines along two sides meet, unless that is far from the stroke.
    pub fn vertex(&self, bend: usize) -> Point {
        let drawn = self.point(bend);
        if !self.inner().contains(&bend) {
            let line = self.line(bend.min(self.side_count() - 1));
            return drawn - (line.p1 - line.p0).normalize().turn_90() * offset(line, drawn);
        }
        let meeting = self.line(self.before(bend)).crossing_point(self.line(bend));
        meeting.filter(|point| point.distance(drawn) < 0.2).unwrap_or(drawn)
    }
}

/// The place and distance of the point that is farthest from the segment between the ends.
pub(super) fn deepest(points: &[Point]) -> (usize, f64) {
    let (start, chord) = (points[0], points[points.len() - 1] - points[0]);
    let depth = |point: &Point| {
        let along = ((*point - start).dot(chord) / chord.length_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        (*point - start - chord * along).length()
    };
    points.iter().map(depth).enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((0, 0.0))
}
