//! A pen stroke, freed of its place, size, direction and sampling rate.

use std::f64::consts::PI;

use kurbo::{Line, Point, TranslateScale, Vec2};

use crate::figure::turn;

/// A pen position, and its time in milliseconds from any start.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sample {
    pub point: Point,
    pub ms: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum StrokeError {
    #[error("a stroke needs at least 2 different points")]
    Dot,
    #[error("the stroke is too small for its distance from the origin; draw it larger")]
    Tiny,
    #[error("a stroke's coordinates may be at most {LARGEST:e}")]
    Huge,
    #[error("a stroke may have {MOST_SAMPLES} points; draw it in parts")]
    Long,
}

const MOST_SAMPLES: usize = 100_000;
const LARGEST: f64 = 1e15;
/// The spacing of the evened points, as a share of the stroke's size.
const STEP: f64 = 0.0125;
/// A very long stroke is evened more coarsely, which bounds the work on it.
const MOST_STEPS: f64 = 1500.0;

pub struct Stroke {
    /// Evenly spaced, in units of the stroke's size: the greatest distance between two of its points.
    pub(crate) points: Vec<Point>,
    /// As they came, in the same units.
    sampled: Vec<Point>,
    pub(crate) plane_from_unit: TranslateScale,
    /// What speed multiplies tolerances by: from 1 for a careful or untimed stroke, to 1.4.
    pub(crate) haste: f64,
}

impl Stroke {
    pub fn new(samples: &[Sample]) -> Result<Self, StrokeError> {
        if samples.len() > MOST_SAMPLES {
            return Err(StrokeError::Long);
        }
        let mut points: Vec<Point> = samples.iter().map(|sample| sample.point).collect();
        if !points.iter().all(|point| point.x.abs() <= LARGEST && point.y.abs() <= LARGEST) {
            return Err(StrokeError::Huge);
        }
        points.dedup();
        let [first, .., last] = points[..] else { return Err(StrokeError::Dot) };
        // Both directions give the very same points.
        let backwards = points.iter().zip(points.iter().rev()).find(|(a, b)| a != b);
        if backwards.is_some_and(|(a, b)| (a.x, a.y) > (b.x, b.y)) {
            points.reverse();
        }
        let (size, middle) = (diameter(&points), first.midpoint(last).to_vec2());
        if size < 1e-9 * middle.length() || size < 1.0 / LARGEST {
            return Err(StrokeError::Tiny);
        }
        points.iter_mut().for_each(|point| *point = ((point.to_vec2() - middle) / size).to_point());
        let (sampled, points) = (points.clone(), rounded(steadied(uncut(points))));
        let length = length(&points);
        let points = evened(&points, STEP.max(length / MOST_STEPS));
        Ok(Self { points, sampled, plane_from_unit: TranslateScale::new(middle, size), haste: haste(samples, length) })
    }

    pub fn size(&self) -> f64 {
        self.plane_from_unit.scale
    }

    /// How many samples are near a point. Devices sample at a steady rate, so this needs no timing to show a pause.
    pub(crate) fn dwell(&self, point: Point) -> usize {
        self.sampled.iter().filter(|sample| sample.distance_squared(point) < 0.04 * 0.04).count()
    }
}

/// Only the whole duration counts, so stamps that repeat or step back do no harm.
fn haste(samples: &[Sample], length: f64) -> f64 {
    let (first, last) = samples
        .iter()
        .fold((f64::INFINITY, f64::NEG_INFINITY), |(first, last), sample| (first.min(sample.ms), last.max(sample.ms)));
    let sizes_per_second = length / (last - first) * 1000.0;
    // No hand is as fast as this: the stamps are not milliseconds.
    if sizes_per_second < 50.0 { 1.0 + 0.4 * ((sizes_per_second - 2.0) / 6.0).clamp(0.0, 1.0) } else { 1.0 }
}

/// Within 1% of the greatest distance between two points.
pub(crate) fn diameter(points: &[Point]) -> f64 {
    let width = |step| {
        let (low, high) = extent(points, Vec2::from_angle(f64::from(step) * PI / 12.0));
        high - low
    };
    (0..12).map(width).fold(0.0, f64::max)
}

/// The least and greatest coordinate along a direction.
pub(crate) fn extent(points: &[Point], along: Vec2) -> (f64, f64) {
    let places = points.iter().map(|point| point.to_vec2().dot(along));
    places.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), place| (low.min(place), high.max(place)))
}

pub(crate) fn length(points: &[Point]) -> f64 {
    points.windows(2).map(|pair| (pair[1] - pair[0]).length()).sum()
}

/// Puts back the corners that fell between two samples: both turn one way, and the stroke is straight around them.
fn uncut(points: Vec<Point>) -> Vec<Point> {
    let corner = |six: &[Point]| {
        let [before, first, second, after] = [1, 2, 3, 4].map(|i| turn(six[i] - six[i - 1], six[i + 1] - six[i]));
        let (whole, step) = ((first + second).abs(), six[2].distance(six[3]));
        let is_cut = first * second > 0.0 && (0.8..2.7).contains(&whole) && before.abs() + after.abs() < 0.2 * whole;
        let is_one_step = (2.0 * STEP..1.3 * six[1].distance(six[2]).max(six[3].distance(six[4]))).contains(&step);
        Line::new(six[1], six[2]).crossing_point(Line::new(six[3], six[4])).filter(|_| is_cut && is_one_step)
    };
    let after = |i: usize| points.get(i.checked_sub(2)?..i + 4).and_then(corner);
    points.iter().enumerate().flat_map(|(i, &point)| [Some(point), after(i)]).flatten().collect()
}

/// Averages away tremor and the steps of a pixel grid, which bend a stroke left and right by turns.
fn steadied(mut points: Vec<Point>) -> Vec<Point> {
    for round in 1..=60 {
        let bend = |three: &[Point]| three[0].midpoint(three[2]) - three[1];
        let mut jitters: Vec<f64> =
            points.windows(4).map(|four| (bend(&four[..3]) - bend(&four[1..])).length()).collect();
        if jitters.len() < 16 {
            break;
        }
        let middle = jitters.len() / 2;
        let jitter = *jitters.select_nth_unstable_by(middle, f64::total_cmp).1;
        // Sparse points are the shape itself: averaging must not reach far along it.
        let reach = length(&points) / points.len() as f64 * (f64::from(round) / 2.0).sqrt();
        let alike: f64 = points.windows(4).map(|four| bend(&four[..3]).dot(bend(&four[1..]))).sum();
        let is_tremor = alike < -0.25 * points.windows(3).map(|three| bend(three).length_squared()).sum::<f64>();
        if jitter < 0.002 || reach > if is_tremor { 0.06 } else { 0.03 } {
            break;
        }
        // A bend that stands well out of the tremor and above its neighbours is a corner.
        let bends: Vec<Vec2> = points.windows(3).map(bend).collect();
        for (i, bend) in bends.iter().enumerate() {
            let beside = bends[i.saturating_sub(1)].length() + bends[(i + 1).min(bends.len() - 1)].length();
            if bend.length() < (3.0 * jitter).max(beside) {
                points[i + 1] += *bend / 2.0;
            }
        }
    }
    points
}

/// Fills in between samples that are far apart. A gentle turn at such a sample is taken for a curve.
fn rounded(points: Vec<Point>) -> Vec<Point> {
    const GENTLE: f64 = 0.92;
    let turn_at = |i: usize| {
        let inner = i > 0 && i + 1 < points.len();
        inner.then(|| turn(points[i] - points[i - 1], points[i + 1] - points[i])).filter(|turn| turn.abs() < GENTLE)
    };
    let mut filled = vec![points[0]];
    for (i, pair) in points.windows(2).enumerate() {
        let chord = pair[1] - pair[0];
        let sweep = match (turn_at(i), turn_at(i + 1)) {
            (Some(a), Some(b)) if a * b > 0.0 => a.abs().min(b.abs()).copysign(a),
            (Some(a), None) if i + 2 == points.len() && i > 1 && turn_at(i - 1).is_some_and(|b| a * b > 0.0) => a,
            (None, Some(b)) if i == 0 && turn_at(2).is_some_and(|a| a * b > 0.0) => b,
            _ => 0.0,
        };
        if chord.length() > 4.0 * STEP && points.len() < 200 {
            let bowed = |t: f64| pair[0].lerp(pair[1], t) - chord.turn_90() * (sweep * t * (1.0 - t) / 2.0);
            filled.extend((1..8).map(|step| bowed(f64::from(step) / 8.0)));
        }
        filled.push(pair[1]);
    }
    filled
}

/// Walks the stroke with dividers, so that dithering on one spot adds no points.
fn evened(points: &[Point], step: f64) -> Vec<Point> {
    let (mut even, mut last) = (vec![points[0]], points[0]);
    for pair in points.windows(2) {
        let mut from = pair[0];
        while (pair[1] - last).length() > step {
            let (offset, along) = (from - last, (pair[1] - from).normalize());
            let ahead = offset.dot(along);
            from += along * ((ahead * ahead + step * step - offset.length_squared()).max(0.0).sqrt() - ahead);
            last = from;
            even.push(last);
        }
    }
    let end = points[points.len() - 1];
    if even.len() > 1 && (end - last).length() < step / 2.0 {
        even.pop();
    }
    even.push(end);
    even
}
