//! The curvature comb, which shows how fair a curve is.

use kurbo::{Point, Vec2};

use crate::{Curve, Place};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tooth {
    pub point: Point,
    /// Positive in a left turn.
    pub curvature: f64,
    /// Away from the centre of the turn, and as long as the curvature is great.
    pub spike: Vec2,
}

/// About `count` teeth, spread by length. Each segment has one at either end, so that a jump in curvature shows.
pub fn comb(curve: &Curve, count: usize) -> Vec<Tooth> {
    let lengths: Vec<f64> = curve.segments.iter().map(|segment| segment.length()).collect();
    let spacing = lengths.iter().sum::<f64>() / count as f64;
    let places = lengths.iter().enumerate().filter(|(_, length)| **length > 0.0).flat_map(|(segment, length)| {
        let steps = (length / spacing).round().max(1.0);
        (0..=steps as usize).map(move |step| Place::new(segment, step as f64 / steps))
    });
    let tooth = |place| {
        let curvature = curve.curvature_at(place);
        Tooth { point: curve.point_at(place), curvature, spike: curve.tangent_at(place).turn_90() * -curvature }
    };
    places.map(tooth).collect()
}
