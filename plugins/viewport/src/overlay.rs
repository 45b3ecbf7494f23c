//! What tools show while a gesture lasts. It is gathered anew every frame.

use bevy::prelude::*;
use tracestitch_mesh::DVec3;

use crate::palette::Rgb;

#[derive(Resource, Default)]
pub struct Overlay {
    /// Flat shapes over the picture, which the panels paint.
    pub marks: Vec<Mark>,
    /// The brush's centre and radius, drawn where that sphere meets a surface.
    pub ring: Option<(DVec3, f64)>,
    pub swath: Option<Swath>,
    /// What to do next, while that is not simply to begin with the tool.
    pub hint: Option<String>,
    /// Whether the keys 1 to 6 choose among what a tool offers, instead of turning the view.
    pub takes_digits: bool,
}

/// Positions and sizes are in logical pixels.
pub enum Mark {
    Line {
        points: Vec<Vec2>,
        width: f32,
        colour: Rgb,
    },
    /// A thin dashed line, for what is not on a surface.
    Dashes {
        points: Vec<Vec2>,
        colour: Rgb,
    },
    /// A convex shape.
    Solid {
        points: Vec<Vec2>,
        colour: Rgb,
    },
    Ring {
        centre: Vec2,
        radius: f32,
        colour: Rgb,
    },
    Letter {
        centre: Vec2,
        letter: char,
        colour: Rgb,
    },
    /// A round handle with an icon on it.
    Knob {
        centre: Vec2,
        icon: &'static str,
        is_lit: bool,
    },
    /// Thin lines without a casing.
    Hairs {
        lines: Vec<[Vec2; 2]>,
        colour: Rgb,
    },
    /// A word or two, without a card behind them.
    Caption {
        centre: Vec2,
        text: String,
        colour: Rgb,
    },
    Label {
        beside: Vec2,
        text: String,
    },
}

impl Mark {
    /// A regular polygon with a corner in the direction `to_corner`.
    pub fn polygon(centre: Vec2, to_corner: Vec2, sides: u8, colour: Rgb) -> Self {
        let turn = |corner| Vec2::from_angle(std::f32::consts::TAU * f32::from(corner) / f32::from(sides));
        Self::Solid { points: (0..sides).map(|corner| centre + turn(corner).rotate(to_corner)).collect(), colour }
    }
}

/// The surface within `radius` of a stroke.
pub struct Swath {
    /// Each run is a stretch in which the stroke stayed on a surface, with the part of `radius` at each point.
    pub runs: Vec<Vec<(DVec3, f32)>>,
    pub radius: f64,
    pub colour: Rgb,
}

pub(crate) fn clear(mut overlay: ResMut<Overlay>) {
    *overlay = Overlay::default();
}
