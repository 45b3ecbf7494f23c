//! Path data.

use std::f64::consts::{PI, TAU};

use svgtypes::{PathParser, PathSegment};
use tracestitch_curve::kurbo::QuadBez;
use tracestitch_curve::{Affine, EllipticArc, Point, Segment, Vec2};

use crate::Fault;
use crate::harvest::Harvest;

pub(super) fn read(data: &str, map: Affine, harvest: &mut Harvest) -> Result<(), Fault> {
    if data.trim() == "none" {
        return Ok(());
    }
    let (mut start, mut at, mut segments) = (Point::ZERO, Point::ZERO, Vec::new());
    // The handles that a following `S` or `T` mirrors.
    let (mut cubic_handle, mut quadratic_handle) = (None::<Point>, None::<Point>);
    for command in PathParser::from(data) {
        let command = command.map_err(|error| format!("the path data is broken: {error}"))?;
        harvest.spend(1).and(harvest.check_room(segments.len()))?;
        let from = at;
        let point = |x: f64, y: f64| if command.is_abs() { Point::new(x, y) } else { from + (x, y) };
        let mirrored = |handle: Option<Point>| handle.map_or(from, |handle| from + (from - handle));
        let (smooth_cubic, smooth_quadratic) = (mirrored(cubic_handle.take()), mirrored(quadratic_handle.take()));
        let mut cubic = |first, second, end| Segment::cubic(from, first, *cubic_handle.insert(second), end);
        let mut quadratic =
            |handle, end| Segment::Cubic(QuadBez::new(from, *quadratic_handle.insert(handle), end).raise());
        let drawn = match command {
            PathSegment::MoveTo { x, y, .. } => {
                harvest.add_segments(std::mem::take(&mut segments), false)?;
                (start, at) = (point(x, y), point(x, y));
                continue;
            }
            PathSegment::ClosePath { .. } => {
                close(&mut segments);
                harvest.add_segments(std::mem::take(&mut segments), true)?;
                at = start;
                continue;
            }
            PathSegment::LineTo { x, y, .. } => vec![Segment::line(from, point(x, y))],
            PathSegment::HorizontalLineTo { x, .. } => vec![Segment::line(from, Point::new(point(x, 0.0).x, from.y))],
            PathSegment::VerticalLineTo { y, .. } => vec![Segment::line(from, Point::new(from.x, point(0.0, y).y))],
            PathSegment::CurveTo { x1, y1, x2, y2, x, y, .. } => vec![cubic(point(x1, y1), point(x2, y2), point(x, y))],
            PathSegment::SmoothCurveTo { x2, y2, x, y, .. } => vec![cubic(smooth_cubic, point(x2, y2), point(x, y))],
            PathSegment::Quadratic { x1, y1, x, y, .. } => vec![quadratic(point(x1, y1), point(x, y))],
            PathSegment::SmoothQuadratic { x, y, .. } => vec![quadratic(smooth_quadratic, point(x, y))],
            PathSegment::EllipticalArc { rx, ry, x_axis_rotation, large_arc, sweep, x, y, .. } => {
                let axes = Affine::rotate(x_axis_rotation.to_radians()) * Affine::scale_non_uniform(rx.abs(), ry.abs());
                arc(from, point(x, y), axes, large_arc, sweep)
            }
        };
        at = drawn.last().map_or(at, Segment::end);
        segments.extend(drawn.iter().map(|segment| segment.transformed(map)));
    }
    harvest.add_segments(segments, false)
}

/// Rounded relative steps miss the start by a hair, and a line across that would be a spike in a smooth outline.
fn close(segments: &mut [Segment]) {
    const HAIR: f64 = 2e-5;
    let size = segments.iter().map(Segment::bounds).reduce(|a, b| a.union(b)).unwrap_or_default().size().max_side();
    if let [first, .., last] = segments
        && last.end().distance(first.start()) <= HAIR * size
    {
        *last = last.with_ends(last.start(), first.start());
    }
}

/// `axes` takes the unit circle to the ellipse, which grows if it is too small to reach.
fn arc(from: Point, to: Point, axes: Affine, large: bool, positive: bool) -> Vec<Segment> {
    let chord = axes.inverse() * (to - from).to_point();
    let small = 2.0 * (chord.to_vec2().hypot() / 2.0).min(1.0).asin();
    if axes.determinant() == 0.0 || small == 0.0 || (!large && small < 1e-9) {
        return vec![Segment::line(from, to)];
    }
    // Rounding must not make a semicircle lopsided.
    let small = if PI - small < 1e-7 { PI } else { small };
    let (sweep, sign) = (if large { TAU - small } else { small }, if positive { 1.0 } else { -1.0 });
    let mut pieces = vec![(Point::ZERO, chord, sweep)];
    if sweep > 1.5 * PI {
        // The ends of an arc that nearly closes are too close together to define it.
        let outward: Vec2 = chord.to_vec2().normalize().turn_90() * -sign;
        let middle = Point::ZERO.midpoint(chord) + outward * (1.0 + (small / 2.0).cos());
        pieces = vec![(Point::ZERO, middle, sweep / 2.0), (middle, chord, sweep / 2.0)];
    }
    let place = |(start, end, sweep): (Point, Point, f64)| {
        let placed = Segment::Arc(EllipticArc::circular(start, end, sweep * sign))
            .transformed(axes.then_translate(from.to_vec2()));
        if end == chord { placed.with_ends(placed.start(), to) } else { placed }
    };
    pieces.into_iter().map(place).collect()
}
