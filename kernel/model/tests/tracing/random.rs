//! Seeded random shapes, poses and views.

use fastrand::Rng;
use tracestitch_mesh::{Bounds, DVec3};

use crate::common::rounds;

/// Tries `count` seeds, or as many times more as `TRACESTITCH_ROUNDS` says, and reports all that fail.
pub fn for_seeds(what: &str, count: u64, test: impl Fn(&mut Rng)) {
    let count = rounds(count);
    let fails = |&seed: &u64| {
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| test(&mut Rng::with_seed(seed)))).is_err()
    };
    let failed: Vec<u64> = (0..count).filter(fails).collect();
    println!("{what}: {count} tried, {} failed", failed.len());
    assert!(failed.is_empty(), "{what}: seeds {failed:?}");
}

pub fn between(rng: &mut Rng, least: f64, most: f64) -> f64 {
    least + (most - least) * rng.f64()
}

pub fn vector(rng: &mut Rng, reach: f64) -> DVec3 {
    DVec3::from_array([(); 3].map(|()| between(rng, -reach, reach)))
}

pub fn tuple(DVec3 { x, y, z }: DVec3) -> String {
    format!("({x:e} {y:e} {z:e})")
}

/// A closed shape about 20 across. Sizes are whole numbers, so that shapes often touch exactly.
pub fn solid(rng: &mut Rng, name: &str) -> String {
    let ([a, b, c], round) = ([(); 3].map(|()| rng.u32(3..=10)), 4 * rng.u32(1..=8));
    let shape = match rng.u32(0..5) {
        0 => format!("block ({} {} {}) segments {}", 2 * a, 2 * b, 2 * c, rng.u32(1..=4)),
        1 => format!("sphere {a} segments {round}"),
        2 => format!("cylinder {a} {} segments {round}", 2 * b),
        3 => format!("cone {a} {} segments {round}", 2 * b),
        _ => format!("torus {a} {} segments {}", rng.u32(1..a), round + 8),
    };
    format!("{shape} as {name}")
}

pub fn any_pose(rng: &mut Rng, name: &str, reach: f64) -> String {
    let (axis, by) = (tuple(vector(rng, 1.0)), tuple(vector(rng, reach)));
    format!("turn {name} {axis} {}; move {name} {by}", between(rng, 0.0, 360.0))
}

/// Quarter turns and whole steps, which leave faces, edges and vertices on each other.
pub fn grid_pose(rng: &mut Rng, name: &str) -> String {
    let by = tuple((vector(rng, 5.0) * DVec3::from_array([(); 3].map(|()| f64::from(rng.u8(0..3))))).round());
    format!("turn {name} {} {}; move {name} {by}", ["x", "y", "z"][rng.usize(0..3)], 90 * rng.u32(0..4))
}

/// A view of the box, whose centre it puts at the pen's origin.
pub fn view(rng: &mut Rng, bounds: Bounds) -> String {
    let (right, up) = match rng.usize(0..6) {
        axis @ 0..3 => (DVec3::AXES[axis], DVec3::AXES[(axis + 1) % 3]),
        _ => (vector(rng, 1.0), vector(rng, 1.0)),
    };
    let eye =
        if rng.u8(0..3) == 0 { format!("eye {:e}", bounds.diagonal() * between(rng, 0.7, 3.0)) } else { String::new() };
    format!("view free origin {} right {} up {} {eye}", tuple(bounds.centre()), tuple(right), tuple(up))
}
