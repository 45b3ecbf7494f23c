//! Points where an edge meets a plane, and predicates on them that are never wrong.
//!
//! A point carries an approximation with a bound on its error. Only when that cannot decide a predicate are its
//! coordinates worked out as ratios of big integers.

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::sync::OnceLock;

use dashu_int::IBig;
use dashu_int::ops::{BitTest, UnsignedAbs};

use crate::{DVec2, DVec3};

const EPSILON: f64 = f64::EPSILON;

/// `[x, y, z, w]` for the point `(x/w, y/w, z/w)`, with `w` positive.
type Ratio = [IBig; 4];

/// `Greater` if `point` is in front of the triangle.
pub(crate) fn side([a, b, c]: [DVec3; 3], point: DVec3) -> Ordering {
    // The predicate is slow to find a zero, and shared corners are common.
    if point == a || point == b || point == c {
        return Equal;
    }
    let [a, b, c, point] = [a, b, c, point].map(|DVec3 { x, y, z }| robust::Coord3D { x, y, z });
    sign(-robust::orient3d(a, b, c, point))
}

/// `Greater` if the points turn anticlockwise, seen from the positive end of `axis`.
pub(crate) fn turn(points: [DVec3; 3], axis: usize) -> Ordering {
    let [a, b, c] = points.map(|point| flatten(point, axis)).map(|DVec2 { x, y }| robust::Coord { x, y });
    if a == c || b == c { Equal } else { sign(robust::orient2d(a, b, c)) }
}

/// The axis along which the triangle looks largest, and how it turns from there. `None` if it has no area at all.
pub(crate) fn best_axis(triangle @ [a, b, c]: [DVec3; 3]) -> Option<(usize, Ordering)> {
    let largest = (b - a).cross(c - a).abs().max_position();
    (0..3).map(|k| (largest + k) % 3).map(|axis| (axis, turn(triangle, axis))).find(|(_, turn)| turn.is_ne())
}

fn sign(value: f64) -> Ordering {
    value.partial_cmp(&0.0).unwrap_or(Equal)
}

fn flatten(point: DVec3, axis: usize) -> DVec2 {
    DVec2::new(point[(axis + 1) % 3], point[(axis + 2) % 3])
}

/// The point `anchor + offset`, give or take `error` in each coordinate.
///
/// The anchor is a nearby vertex, so the error scales with the faces and not with their distance from the origin.
pub(crate) struct Point {
    anchor: DVec3,
    offset: DVec3,
    error: f64,
    /// The ends of the edge and three points of the plane. `None` for a vertex, or once only the ratio defines it.
    recipe: Option<[DVec3; 5]>,
    ratio: OnceLock<Box<Ratio>>,
}

impl Point {
    pub fn at(position: DVec3) -> Self {
        Self { anchor: position, offset: DVec3::ZERO, error: 0.0, recipe: None, ratio: OnceLock::new() }
    }

    /// The ends of the edge must be strictly on opposite sides of the plane.
    pub fn on_plane([from, to]: [DVec3; 2], [a, b, c]: [DVec3; 3]) -> Self {
        let recipe = [from, to, a, b, c];
        let level = (0..3).find(|&axis| a[axis] == b[axis] && a[axis] == c[axis]);
        // A plane across an axis is the same plane whichever triangle names it, and should give the same point.
        let (normal, magnitude) = level.map_or_else(
            || {
                let (u, v) = ((b - a).abs(), (c - a).abs());
                let magnitude = DVec3::new(u.y * v.z + u.z * v.y, u.z * v.x + u.x * v.z, u.x * v.y + u.y * v.x);
                ((b - a).cross(c - a), magnitude)
            },
            |axis| (DVec3::AXES[axis], DVec3::AXES[axis]),
        );
        let [before, after] = [from, to].map(|end| normal.dot(end - a).abs());
        let doubt = 4.0 * EPSILON * magnitude.dot((from - a).abs() + (to - a).abs()) / (before + after) + 4.0 * EPSILON;
        if doubt.is_nan() || doubt > 1e-12 {
            return Self::of_ratio(crossing_ratio(recipe));
        }
        let (mut anchor, mut offset) = (from, (to - from) * (before / (before + after)));
        if let Some(axis) = level {
            (anchor[axis], offset[axis]) = (a[axis], 0.0);
        }
        Self {
            anchor,
            offset,
            error: doubt * (to - from).abs().max_element(),
            recipe: Some(recipe),
            ratio: OnceLock::new(),
        }
    }

    /// A point strictly inside the triangle.
    pub fn within(corners: [&Self; 3]) -> Self {
        let [a, b, c] = corners.map(Self::ratio);
        let weights = [&b[3] * &c[3], &a[3] * &c[3], &a[3] * &b[3]];
        Self::of_ratio(std::array::from_fn(|k| &a[k] * &weights[0] + &b[k] * &weights[1] + &c[k] * &weights[2]))
    }

    fn of_ratio(ratio: Ratio) -> Self {
        let anchor = DVec3::from_array([0, 1, 2].map(|axis| divide(&ratio[axis], &ratio[3])));
        let ([rounded], scale) = integers([anchor]);
        let denominator = &ratio[3] * &scale;
        let rest = |axis: usize| divide(&(&ratio[axis] * &scale - &rounded[axis] * &ratio[3]), &denominator);
        let offset = DVec3::from_array([0, 1, 2].map(rest));
        let error = 4.0 * EPSILON * offset.abs().max_element();
        Self { anchor, offset, error, recipe: None, ratio: OnceLock::from(Box::new(ratio)) }
    }

    pub fn rounded(&self) -> DVec3 {
        self.anchor + self.offset
    }

    /// A bound on how far each coordinate of [`Self::rounded`] is off.
    pub fn rounding(&self) -> f64 {
        self.error + EPSILON * self.rounded().abs().max_element()
    }

    fn is_vertex(&self) -> bool {
        self.error == 0.0 && self.offset == DVec3::ZERO && self.recipe.is_none()
    }

    fn ratio(&self) -> &Ratio {
        self.ratio.get_or_init(|| {
            Box::new(self.recipe.map_or_else(
                || {
                    let ([[x, y, z]], scale) = integers([self.anchor]);
                    [x, y, z, scale]
                },
                crossing_ratio,
            ))
        })
    }

    /// `self - origin`, and a bound on the error of each coordinate.
    fn from(&self, origin: &Self) -> (DVec3, f64) {
        let (anchors, offsets) = (self.anchor - origin.anchor, self.offset - origin.offset);
        (anchors + offsets, self.error + origin.error + EPSILON * (anchors.abs() + offsets.abs()).max_element())
    }

    /// Compares one coordinate.
    pub fn compare(&self, other: &Self, axis: usize) -> Ordering {
        let (difference, error) = self.from(other);
        if difference[axis].abs() > error || (self.is_vertex() && other.is_vertex()) {
            return sign(difference[axis]);
        }
        let (a, b) = (self.ratio(), other.ratio());
        (&a[axis] * &b[3]).cmp(&(&b[axis] * &a[3]))
    }

    /// As [`turn`].
    pub fn turn(points @ [a, b, c]: [&Self; 3], axis: usize) -> Ordering {
        if points.iter().all(|point| point.is_vertex()) {
            return turn(points.map(|point| point.anchor), axis);
        }
        let [(u, u_error), (v, v_error)] =
            [b, c].map(|point| point.from(a)).map(|(d, error)| (flatten(d, axis), error));
        let (u_size, v_size) = (u.abs().element_sum(), v.abs().element_sum());
        let doubt = u_size * v_error + v_size * u_error + 2.0 * u_error * v_error + 2.0 * EPSILON * u_size * v_size;
        if u.perp_dot(v).abs() > doubt {
            return sign(u.perp_dot(v));
        }
        let [a, b, c] = points.map(|point| [(axis + 1) % 3, (axis + 2) % 3, 3].map(|k| point.ratio()[k].clone()));
        dot(&a, &cross(&b, &c)).cmp(&IBig::ZERO)
    }

    /// As [`side`].
    pub fn side(&self, triangle @ [a, b, c]: [DVec3; 3]) -> Ordering {
        let ((towards, error), (u, v)) = (self.from(&Self::at(a)), (b - a, c - a));
        let size = 6.0 * u.abs().max_element() * v.abs().max_element();
        let height = u.cross(v).dot(towards);
        if height.abs() > size * (error + 4.0 * EPSILON * towards.abs().max_element()) {
            return if height > 0.0 { Greater } else { Less };
        }
        let (([a, b, c], scale), ratio) = (integers(triangle), self.ratio());
        let towards = [0, 1, 2].map(|k| &ratio[k] * &scale - &a[k] * &ratio[3]);
        dot(&cross(&subtract(&b, &a), &subtract(&c, &a)), &towards).cmp(&IBig::ZERO)
    }
}

fn crossing_ratio(recipe: [DVec3; 5]) -> Ratio {
    let ([from, to, a, b, c], scale) = integers(recipe);
    let normal = cross(&subtract(&b, &a), &subtract(&c, &a));
    let [before, after] = [&from, &to].map(|end| IBig::from(dot(&normal, &subtract(end, &a)).unsigned_abs()));
    let [x, y, z] = [0, 1, 2].map(|k| &from[k] * &after + &to[k] * &before);
    [x, y, z, (before + after) * scale]
}

/// The points times a power of two that makes every coordinate whole, and that power.
fn integers<const N: usize>(points: [DVec3; N]) -> ([[IBig; 3]; N], IBig) {
    let parts = points.map(|point| point.to_array().map(mantissa_and_exponent));
    let least = parts.as_flattened().iter().map(|part| part.1).fold(0, i32::min);
    let whole = |(mantissa, exponent): (i64, i32)| IBig::from(mantissa) << (exponent - least) as usize;
    (parts.map(|point| point.map(whole)), whole((1, 0)))
}

fn mantissa_and_exponent(value: f64) -> (i64, i32) {
    if value == 0.0 {
        return (0, 0);
    }
    let (field, fraction) = ((value.to_bits() >> 52 & 0x7ff) as i32, (value.to_bits() & ((1 << 52) - 1)) as i64);
    let mantissa = if field == 0 { fraction << 1 } else { fraction | 1 << 52 };
    let zeros = mantissa.trailing_zeros();
    ((mantissa >> zeros) * value.signum() as i64, field - 1075 + zeros as i32)
}

fn divide(numerator: &IBig, denominator: &IBig) -> f64 {
    let excess = numerator.bit_len() as i32 - denominator.bit_len() as i32 - 100;
    let quotient = (numerator << (-excess).max(0) as usize) / (denominator << excess.max(0) as usize);
    quotient.to_f64().value() * 2f64.powi(excess / 2) * 2f64.powi(excess - excess / 2)
}

fn subtract(a: &[IBig; 3], b: &[IBig; 3]) -> [IBig; 3] {
    [0, 1, 2].map(|k| &a[k] - &b[k])
}

fn cross(a: &[IBig; 3], b: &[IBig; 3]) -> [IBig; 3] {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| &a[i] * &b[j] - &a[j] * &b[i])
}

fn dot(a: &[IBig; 3], b: &[IBig; 3]) -> IBig {
    &a[0] * &b[0] + &a[1] * &b[1] + &a[2] * &b[2]
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Three edges through the line `x = y` of the plane `x + y + z = 1`, at points that no `f64` holds.
    fn collinear() -> [Point; 3] {
        [1.0, 2.0, 5.0].map(|k| Point::on_plane([DVec3::ZERO, DVec3::new(1.0, 1.0, k)], DVec3::AXES))
    }

    #[test]
    fn finds_exact_zeros() {
        let points = collinear();
        assert_eq!(Point::turn(points.each_ref(), 0), Equal);
        assert!(points.iter().all(|point| point.side(DVec3::AXES) == Equal));
        assert_eq!(Point::within(points.each_ref()).side(DVec3::AXES), Equal);
    }

    #[test]
    fn tells_a_third_from_its_rounding() {
        let third = &collinear()[0];
        assert_eq!(third.compare(&Point::at(DVec3::splat(1.0 / 3.0)), 0), Greater);
        assert_eq!(third.compare(&Point::at(DVec3::splat((1.0f64 / 3.0).next_up())), 0), Less);
        assert_eq!(Point::at(DVec3::splat(1.0 / 3.0)).side(DVec3::AXES), Less);
        assert_eq!(side(DVec3::AXES, DVec3::splat(1.0 / 3.0)), Less);
    }
}
