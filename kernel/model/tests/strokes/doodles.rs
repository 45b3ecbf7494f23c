//! Rough strokes of every kind between the points of a lattice, so that they come near to many relations.

#[allow(dead_code, reason = "a helper of other tests, of which this uses a part")]
#[path = "../../../sketch/tests/sketching/hand.rs"]
pub mod hand;

use std::f64::consts::{FRAC_PI_2, FRAC_PI_6, PI};

use hand::{Hand, scribble};
use tracestitch_curve::{Curve, Point, Vec2};
use tracestitch_model::commands::sketching::Samples;
use tracestitch_sketch::Sample;

const PITCH: f64 = 40.0;

pub fn command(samples: Vec<Sample>) -> String {
    format!("sketch {}", Samples(samples))
}

/// Starts on a square lattice that is `cells` wide.
pub fn doodle(hand: &mut Hand, cells: u32) -> String {
    let mut whole = |least: u32, most: u32| f64::from(hand.0.u32(least..=most));
    let at = Point::new(whole(0, cells) * PITCH, whole(0, cells) * PITCH);
    let along = Vec2::from_angle(whole(0, 3) * FRAC_PI_2) * whole(1, 3) * PITCH;
    let (across, tilt) = (along.normalize().turn_90() * whole(1, 2) * PITCH, whole(0, 5) * FRAC_PI_6);
    let corners = [at, at + along, at + along + across, at + across];
    let curve = match hand.0.u8(..16) {
        0..4 => Curve::line(at, corners[1]),
        4 | 5 => Curve::line(at, corners[2]),
        6 => Curve::line(at, at + Vec2::from_angle(tilt) * along.length()),
        7 => Curve::polyline(&corners, true).unwrap(),
        8 => Curve::polyline(&corners[..3], hand.0.bool()).unwrap(),
        9 => Curve::circle(at, across.length()),
        10 => Curve::ellipse(at, Vec2::new(1.0, 0.5) * across.length(), tilt),
        11 | 12 => Curve::arc(at, across.length(), along.atan2(), if hand.0.bool() { PI } else { FRAC_PI_2 }),
        13 => Curve::elliptical_arc(at, across, across.turn_90() / 2.0, 0.0, PI),
        14 => Curve::spline(&[at, at + across, at + along, corners[2]], false).unwrap(),
        _ => return command(scribble((at + along / 2.0).into(), (12.0, 12.0), (12.0, -12.0))),
    };
    command(hand.draw(&curve))
}
