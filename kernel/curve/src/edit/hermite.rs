//! Cubics that meet given points in given directions.

use kurbo::{Point, Vec2};

use crate::Segment;

/// Appends cubics through some of the points, in their directions, halving until the others are within `tolerance`.
pub(super) fn push_cubics(samples: &[(Point, Vec2)], tolerance: f64, segments: &mut Vec<Segment>) {
    let ((start, leaving), (end, arriving)) = (samples[0], samples[samples.len() - 1]);
    let third = samples.windows(2).map(|pair| pair[0].0.distance(pair[1].0)).sum::<f64>() / 3.0;
    let cubic = Segment::cubic(start, start + leaving * third, end - arriving * third, end);
    let near = |&(point, _): &(Point, Vec2)| cubic.distance_to(point) <= tolerance;
    if samples.len() <= 2 || start != end && samples.iter().all(near) {
        segments.push(cubic);
    } else {
        push_cubics(&samples[..=samples.len() / 2], tolerance, segments);
        push_cubics(&samples[samples.len() / 2..], tolerance, segments);
    }
}
