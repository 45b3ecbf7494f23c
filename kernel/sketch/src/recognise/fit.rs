//! Lines, circles and ellipses through points, by least squares. The order of the points plays no part.

use std::f64::consts::{PI, TAU};

use kurbo::{Line, Point, Vec2};

use crate::dense::least_squares;
use crate::figure::{Oval, turn};
use crate::stroke::extent;

fn centroid(points: &[Point]) -> Point {
    (points.iter().map(|point| point.to_vec2()).sum::<Vec2>() / points.len() as f64).to_point()
}

pub(super) fn root_mean_square(points: &[Point], distance: impl Fn(Point) -> f64) -> f64 {
    (points.iter().map(|&point| distance(point).powi(2)).sum::<f64>() / points.len() as f64).sqrt()
}

/// As long as the points reach along it, and running the way they do.
pub(crate) fn line(points: &[Point]) -> Line {
    let middle = centroid(points);
    let doubled = |point: &Point| {
        let Vec2 { x, y } = *point - middle;
        Vec2::new(x * x - y * y, 2.0 * x * y)
    };
    let along = Vec2::from_angle(points.iter().map(doubled).sum::<Vec2>().atan2() / 2.0);
    let along = if along.dot(points[points.len() - 1] - points[0]) < 0.0 { -along } else { along };
    let ((low, high), origin) = (extent(points, along), middle.to_vec2().dot(along));
    Line::new(middle + along * (low - origin), middle + along * (high - origin))
}

/// How far to the left of a line, extended, a point is.
pub(crate) fn offset(line: Line, point: Point) -> f64 {
    let along = line.p1 - line.p0;
    along.cross(point - line.p0) / along.length().max(f64::MIN_POSITIVE)
}

/// Kåsa's algebraic fit, then Gauss-Newton steps on the true distances.
pub(super) fn circle(points: &[Point]) -> Option<Oval> {
    let middle = centroid(points);
    let offsets = points.iter().map(|&point| point - middle);
    let [x, y, rest] = least_squares(offsets.map(|p| ([2.0 * p.x, 2.0 * p.y, 1.0], p.length_squared())))?;
    let mut circle = Oval::circle(middle + Vec2::new(x, y), (rest + x * x + y * y).sqrt());
    for _ in 0..3 {
        let spokes = points.iter().map(|&point| point - circle.centre);
        let [x, y, radius] = least_squares(spokes.map(|p| ([p.x / p.length(), p.y / p.length(), 1.0], p.length())))?;
        circle = Oval::circle(circle.centre + Vec2::new(x, y), radius);
    }
    (circle.radii.x > 0.0).then_some(circle)
}

/// The conic `(1 + a) x² + 2b xy + (1 - a) y² + 2d x + 2e y + f = 0`, with its longer radius first.
///
/// Points on an open arc may suit a hyperbola or a huge ellipse best, so `a` and `b` are pulled towards a circle's
/// zeros until the ellipse is no larger than the stroke warrants.
pub(super) fn ellipse(points: &[Point]) -> Option<Oval> {
    let middle = centroid(points);
    let spread = root_mean_square(points, |point| (point - middle).length());
    let fit = |pull: f64| {
        let pull = pull * spread * spread * (points.len() as f64).sqrt();
        let offsets = points.iter().map(|&point| point - middle);
        let rows = offsets.map(|Vec2 { x, y }| ([x * x - y * y, 2.0 * x * y, 2.0 * x, 2.0 * y, 1.0], -x * x - y * y));
        let pulls = [([pull, 0.0, 0.0, 0.0, 0.0], 0.0), ([0.0, pull, 0.0, 0.0, 0.0], 0.0)];
        let [a, b, d, e, f] = least_squares(rows.chain(pulls))?;
        let ovality = a.hypot(b);
        let centre = Vec2::new(b * e - (1.0 - a) * d, b * d - (1.0 + a) * e) / (1.0 - ovality * ovality);
        let level = -(f + d * centre.x + e * centre.y);
        let radii = Vec2::new((level / (1.0 - ovality)).sqrt(), (level / (1.0 + ovality)).sqrt());
        let oval = Oval { centre: middle + centre, radii, axis: Vec2::from_angle((b.atan2(a) + PI) / 2.0) };
        (ovality < 1.0 && radii.x < 5.0 * spread).then_some(oval)
    };
    [0.0, 0.03, 0.06, 0.12, 0.25, 0.5].into_iter().find_map(fit)
}

/// The stretch of an oval that points cover as they go round it: where it starts, and its signed sweep.
pub(super) fn covered(oval: &Oval, points: &[Point]) -> (f64, f64) {
    let mut spoke = oval.local(points[0]);
    let start = spoke.atan2();
    let (mut angle, mut low, mut high) = (start, start, start);
    for &point in points {
        let next = oval.local(point);
        angle += turn(spoke, next);
        (spoke, low, high) = (next, low.min(angle), high.max(angle));
    }
    let sweep = (high - low).min(2.0 * TAU);
    if angle >= start { (low, sweep) } else { (high, -sweep) }
}
