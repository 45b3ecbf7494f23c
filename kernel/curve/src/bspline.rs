//! The least-squares cubic B-spline through dense points, with knots added where it strays.

use kurbo::{Point, Vec2};

use crate::Segment;
use crate::fit::distances;

/// A span is halved only if each half keeps this many points.
const LEAST_POINTS: usize = 3;

/// The spline's spans. The last of a closed run of points repeats the first.
pub(crate) fn fit_spline(points: &[Point], closed: bool, tolerance: f64) -> Vec<Segment> {
    let mut along = distances(points);
    let last = points.len() - 1;
    // Each knot sits at one of the points.
    let mut breaks: Vec<usize> = if closed { (0..=4).map(|i| i * last / 4).collect() } else { vec![0, last] };
    loop {
        let knots = Knots { values: breaks.iter().map(|&i| along[i]).collect(), closed };
        let mut moved = along.clone();
        let mut spans = Vec::new();
        for _ in 0..4 {
            spans = knots.solve(points, &moved);
            for (point, u) in points.iter().zip(&mut moved).take(last).skip(1) {
                *u = knots.closer(&spans, *u, *point);
            }
        }
        let miss = |i: usize| {
            let (span, t) = knots.locate(moved[i]);
            spans[span].point(t).distance(points[i])
        };
        let mut strays: Vec<(usize, f64)> = (breaks.windows(2).enumerate())
            .filter(|(_, ends)| ends[1] - ends[0] >= 2 * LEAST_POINTS)
            .map(|(span, ends)| (span, (ends[0]..ends[1]).map(miss).fold(0.0, f64::max)))
            .filter(|&(_, miss)| miss > tolerance)
            .collect();
        let Some(worst) = strays.iter().map(|stray| stray.1).reduce(f64::max) else { return spans };
        // The worst spans first, since mending them often mends their neighbours.
        strays.retain(|&(_, miss)| miss > 0.3 * worst);
        let middles: Vec<usize> = strays.iter().map(|&(span, _)| breaks[span].midpoint(breaks[span + 1])).collect();
        breaks.extend(middles);
        breaks.sort_unstable();
        if moved.is_sorted_by(|a, b| a < b) {
            along = moved;
        }
    }
}

struct Knots {
    values: Vec<f64>,
    closed: bool,
}

impl Knots {
    fn spans(&self) -> usize {
        self.values.len() - 1
    }

    fn knot(&self, i: isize) -> f64 {
        let spans = self.spans() as isize;
        if self.closed {
            self.values[i.rem_euclid(spans) as usize] + i.div_euclid(spans) as f64 * self.values[spans as usize]
        } else {
            self.values[i.clamp(0, spans) as usize]
        }
    }

    fn locate(&self, u: f64) -> (usize, f64) {
        let span = self.values.partition_point(|&knot| knot <= u).clamp(1, self.spans()) - 1;
        (span, (u - self.values[span]) / (self.values[span + 1] - self.values[span]).max(f64::MIN_POSITIVE))
    }

    /// The weights of control points `span..span + 4` in the blossom at three parameters.
    fn weights(&self, span: usize, at: [f64; 3]) -> [f64; 4] {
        let mut weights = [1.0, 0.0, 0.0, 0.0];
        for (degree, u) in (1..=3).zip(at) {
            let mut carried = 0.0;
            for (j, weight) in weights.iter_mut().enumerate().take(degree) {
                let upper = (span + j + 1) as isize;
                let (low, high) = (self.knot(upper - degree as isize), self.knot(upper));
                let share = (u - low) / (high - low).max(f64::MIN_POSITIVE);
                (*weight, carried) = (carried + *weight * (1.0 - share), *weight * share);
            }
            weights[degree] = carried;
        }
        weights
    }

    /// Solves the banded normal equations by Gauss-Seidel sweeps, which also cope with the wrap of a closed spline.
    fn solve(&self, points: &[Point], along: &[f64]) -> Vec<Segment> {
        let (count, origin) = (self.spans() + if self.closed { 0 } else { 3 }, points[0]);
        let (mut band, mut sums) = (vec![[0.0; 7]; count], vec![Vec2::ZERO; count]);
        for (&point, &u) in points.iter().zip(along) {
            let span = self.locate(u).0;
            let weights = self.weights(span, [u; 3]);
            for (j, own) in weights.into_iter().enumerate() {
                let row = (span + j) % count;
                sums[row] += (point - origin) * own;
                weights.iter().enumerate().for_each(|(k, other)| band[row][3 + k - j] += own * other);
            }
        }
        let mean = |row: usize| sums[row] / band[row].iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let mut controls: Vec<Vec2> = (0..count).map(mean).collect();
        if !self.closed {
            (controls[0], controls[count - 1]) = (Vec2::ZERO, points[points.len() - 1] - origin);
        }
        let enough = 1e-22 * self.values[self.spans()].powi(2);
        for _ in 0..120 {
            let mut largest: f64 = 0.0;
            for row in (usize::from(!self.closed)..count - usize::from(!self.closed)).filter(|&row| band[row][3] > 1e-9)
            {
                let made =
                    (0..7).fold(Vec2::ZERO, |sum, k| sum + controls[(row + count + k - 3) % count] * band[row][k]);
                let step = (sums[row] - made) * (1.3 / band[row][3]);
                controls[row] += step;
                largest = largest.max(step.hypot2());
            }
            if largest <= enough {
                break;
            }
        }
        let cubic = |span: usize| {
            let (a, b) = (self.values[span], self.values[span + 1]);
            let [p0, p1, p2, p3] = [[a, a, a], [a, a, b], [a, b, b], [b, b, b]].map(|at| {
                let weights = self.weights(span, at);
                origin + (0..4).fold(Vec2::ZERO, |sum, j| sum + controls[(span + j) % count] * weights[j])
            });
            let is_last = !self.closed && span + 1 == self.spans();
            Segment::cubic(p0, p1, p2, if is_last { points[points.len() - 1] } else { p3 })
        };
        (0..self.spans()).map(cubic).collect()
    }

    /// A parameter whose point on the spline is closer to `point`.
    fn closer(&self, spans: &[Segment], u: f64, point: Point) -> f64 {
        let (span, t) = self.locate(u);
        let velocity = spans[span].velocity(t);
        let step = (point - spans[span].point(t)).dot(velocity) / velocity.hypot2().max(f64::MIN_POSITIVE);
        (u + step.clamp(-0.1, 0.1) * (self.values[span + 1] - self.values[span])).clamp(0.0, self.values[self.spans()])
    }
}
