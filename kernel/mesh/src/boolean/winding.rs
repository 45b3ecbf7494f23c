//! How many times a closed surface wraps the space on either side of a triangle.

use std::cmp::Ordering::{Equal, Greater};

use crate::exact::{self, Point};
use crate::{Bounds, FaceId, Placed};

/// The winding numbers of the faces that `counts`, just in front of the triangle and just behind it. They differ
/// where the triangle lies on those faces, which must not cross it. `None` if it has no area.
///
/// Counts the faces that a ray along an axis passes. A ray that meets an edge is taken as moved aside by an
/// infinitesimal, the same for all faces.
pub(super) fn beside(corners: [&Point; 3], solid: &Placed, counts: impl Fn(FaceId) -> bool) -> Option<[i32; 2]> {
    let [a, b, c] = corners.map(Point::rounded);
    let likeliest = (b - a).cross(c - a).abs().max_position();
    let axes = (0..3).map(|k| (likeliest + k) % 3);
    let (axis, facing) = axes.map(|axis| (axis, Point::turn(corners, axis))).find(|(_, turn)| turn.is_ne())?;
    let start = Point::within(corners);
    let mut ray = Bounds::of([start.rounded()]).grown(start.rounding());
    ray.max[axis] = f64::MAX;
    let (mut ahead, mut here) = (0, 0);
    for face in solid.faces_near(|bounds| bounds.overlaps(ray)).filter(|&face| counts(face)) {
        let triangle = solid.triangle(face);
        if !Bounds::of(triangle).overlaps(ray) {
            continue;
        }
        let turn = exact::turn(triangle, axis);
        let passes = |k: usize| {
            let (from, to) = (triangle[k], triangle[(k + 1) % 3]);
            let (u, v) = ((axis + 1) % 3, (axis + 2) % 3);
            let aside = from[v].partial_cmp(&to[v]).unwrap_or(Equal).then(to[u].total_cmp(&from[u]));
            Point::turn([&Point::at(from), &Point::at(to), &start], axis).then(aside) == turn
        };
        if turn.is_ne() && (0..3).all(passes) {
            match start.side(triangle) {
                Equal => here += turn as i32,
                side if side != turn => ahead += turn as i32,
                _ => {}
            }
        }
    }
    Some(if facing == Greater { [ahead, ahead + here] } else { [ahead + here, ahead] })
}
