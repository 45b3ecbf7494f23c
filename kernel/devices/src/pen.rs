//! What every kind of pen comes to.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PenReport {
    /// From the top left. Decoders give fractions of the tablet, and window systems give pixels of the window.
    pub position: [f64; 2],
    /// From 0 to 1.
    pub pressure: f64,
    /// In degrees from upright, to the right and toward the user.
    pub tilt: [f64; 2],
    pub in_range: bool,
    /// Whether either end touches.
    pub contact: bool,
    /// Whether the eraser is the end that points at the tablet.
    pub eraser: bool,
    /// The button nearer the tip, and the other.
    pub barrel: [bool; 2],
}

/// The values that an axis declares.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    pub min: f64,
    pub max: f64,
}

impl Range {
    pub fn fraction(self, value: f64) -> f64 {
        if self.max > self.min { ((value - self.min) / (self.max - self.min)).clamp(0.0, 1.0) } else { 0.0 }
    }

    /// Tilt comes in degrees, tenths or hundredths. The range tells which more reliably than the declared unit does.
    pub fn degrees(self, value: f64) -> f64 {
        let upright = if self.min < 0.0 { 0.0 } else { ((self.min + self.max) / 2.0).ceil() };
        let per_degree = [1.0, 10.0].into_iter().find(|steps| self.max - upright <= 180.0 * steps).unwrap_or(100.0);
        (value - upright) / per_degree
    }
}

/// How pressure sets the radius of the brush.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct PressureCurve {
    /// The part of the radius that the lightest touch gives. At 1, pressure does nothing.
    pub lightest: f64,
    /// The pressure that gives the whole radius.
    pub full_at: f64,
    /// The exponent between the two: below 1 is soft, and above 1 firm.
    pub firmness: f64,
}

impl Default for PressureCurve {
    fn default() -> Self {
        Self { lightest: 0.2, full_at: 0.8, firmness: 1.0 }
    }
}

impl PressureCurve {
    /// The part of the radius, up to 1.
    pub fn width(self, pressure: f64) -> f64 {
        1.0 - (1.0 - self.lightest) * (1.0 - (pressure / self.full_at).clamp(0.0, 1.0).powf(self.firmness))
    }
}
