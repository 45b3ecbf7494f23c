//! Simple shapes, centred on the origin with Z as their axis. All but the plane are closed and face outward.
//!
//! Sizes must be positive. Too few segments are raised to the least that make the shape.

use rustc_hash::FxHashMap;

use crate::{DVec2, DVec3, Mesh, VertexId};

/// The cosine and sine of `part / whole` of a full turn. Quarter turns are exact, and so are the circle's symmetries.
pub fn on_circle(part: f64, whole: f64) -> DVec2 {
    let quarter = whole / 4.0;
    let (quadrant, rest) = ((part.abs() % whole / quarter).floor(), part.abs() % quarter);
    let (sin, cos) = (rest.min(quarter - rest) / whole * std::f64::consts::TAU).sin_cos();
    let first = match (2.0 * rest).total_cmp(&quarter) {
        std::cmp::Ordering::Less => DVec2::new(cos, sin),
        std::cmp::Ordering::Equal => DVec2::splat(std::f64::consts::FRAC_1_SQRT_2),
        std::cmp::Ordering::Greater => DVec2::new(sin, cos),
    };
    // Adding zero turns a negative zero into a plain one.
    (0..quadrant as u8).fold(first, |point, _| point.perp()) * DVec2::new(1.0, part.signum()) + 0.0
}

/// A box whose sides are each divided `segments` times both ways.
pub fn block(size: DVec3, segments: u32) -> Mesh {
    let n = segments.max(1);
    let (mut shape, mut known) = (Shape::default(), FxHashMap::default());
    for (axis, level) in (0..3).flat_map(|axis| [(axis, 0), (axis, n)]) {
        for (i, j) in cells(n, n) {
            let mut quad = cell_corners(i, j).map(|(i, j)| {
                let mut steps = [level; 3];
                (steps[(axis + 1) % 3], steps[(axis + 2) % 3]) = (i, j);
                let position = size * DVec3::from_array(steps.map(|step| centred(step, n)));
                *known.entry(steps).or_insert_with(|| shape.vertex(position))
            });
            if level == 0 {
                quad.swap(1, 3);
            }
            shape.quad(quad);
        }
    }
    shape.mesh()
}

/// A rectangle in the XY plane that faces up, divided `segments` times both ways.
pub fn plane(size: DVec2, segments: u32) -> Mesh {
    let n = segments.max(1);
    let mut shape = Shape::default();
    for (i, j) in cells(n + 1, n + 1) {
        shape.vertex((size * DVec2::new(centred(i, n), centred(j, n))).extend(0.0));
    }
    cells(n, n).for_each(|(i, j)| shape.quad(cell_corners(i, j).map(|(i, j)| VertexId(i * (n + 1) + j))));
    shape.mesh()
}

/// `segments` go round the equator, and half as many from pole to pole.
pub fn sphere(radius: f64, segments: u32) -> Mesh {
    let bands = segments.div_ceil(2).max(2);
    let meridian = (0..=bands).map(|band| on_circle(band.into(), 2.0 * f64::from(bands)));
    revolve(meridian.map(|point| DVec2::new(point.y, 0.0 - point.x) * radius), segments, false)
}

pub fn cylinder(radius: f64, height: f64, segments: u32) -> Mesh {
    let top = height / 2.0;
    revolve([(0.0, -top), (radius, -top), (radius, top), (0.0, top)].map(DVec2::from), segments, false)
}

/// The tip points up, and the origin is halfway between it and the base.
pub fn cone(radius: f64, height: f64, segments: u32) -> Mesh {
    let top = height / 2.0;
    revolve([(0.0, -top), (radius, -top), (0.0, top)].map(DVec2::from), segments, false)
}

/// `radius` reaches the middle of the tube and must exceed `tube_radius`. Half of `segments` go round the tube.
pub fn torus(radius: f64, tube_radius: f64, segments: u32) -> Mesh {
    let sides = segments.div_ceil(2).max(3);
    let section = (0..sides).map(|side| DVec2::X * radius + on_circle(side.into(), sides.into()) * tube_radius);
    revolve(section, segments, true)
}

/// Sweeps a profile of (radius, height) points round Z. A point on the axis becomes a single vertex.
fn revolve(profile: impl IntoIterator<Item = DVec2>, segments: u32, looped: bool) -> Mesh {
    let n = segments.max(3);
    let mut shape = Shape::default();
    let ring = |point: DVec2| -> Vec<VertexId> {
        let steps = 0..if point.x == 0.0 { 1 } else { n };
        steps.map(|step| shape.vertex((on_circle(step.into(), n.into()) * point.x).extend(point.y))).collect()
    };
    let rings: Vec<Vec<VertexId>> = profile.into_iter().map(ring).collect();
    for (band, step) in cells(rings.len() as u32 - u32::from(!looped), n) {
        shape.quad(cell_corners(step, band).map(|(step, band)| {
            let ring = &rings[band as usize % rings.len()];
            ring[step as usize % ring.len()]
        }));
    }
    shape.mesh()
}

fn cells(rows: u32, columns: u32) -> impl Iterator<Item = (u32, u32)> {
    (0..rows).flat_map(move |i| (0..columns).map(move |j| (i, j)))
}

fn cell_corners(i: u32, j: u32) -> [(u32, u32); 4] {
    [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)]
}

/// From -1/2 to 1/2, symmetric to the bit.
fn centred(step: u32, steps: u32) -> f64 {
    (f64::from(step) - f64::from(steps) / 2.0) / f64::from(steps)
}

#[derive(Default)]
struct Shape {
    positions: Vec<DVec3>,
    corners: Vec<[VertexId; 3]>,
}

impl Shape {
    fn vertex(&mut self, position: DVec3) -> VertexId {
        self.positions.push(position);
        VertexId(self.positions.len() as u32 - 1)
    }

    /// At a pole two corners are one, and one triangle remains.
    fn quad(&mut self, [a, b, c, d]: [VertexId; 4]) {
        self.corners.extend([[a, b, c], [a, c, d]].into_iter().filter(|[a, b, c]| a != b && b != c));
    }

    fn mesh(self) -> Mesh {
        Mesh::from_faces(self.positions, self.corners)
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{PI, TAU};

    use super::*;
    use crate::{Pose, measure};

    #[test]
    fn solids_are_closed_and_hold_their_known_volumes() {
        let polygon = |n: f64| n / 2.0 * (TAU / n).sin();
        let solids = [
            (block(DVec3::new(2.0, 3.0, 5.0), 1), 30.0, 1e-14),
            (block(DVec3::new(2.0, 3.0, 5.0), 7), 30.0, 1e-13),
            (sphere(1.0, 4), 4.0 / 3.0, 1e-14),
            (sphere(2.0, 128), 4.0 / 3.0 * PI * 8.0, 2e-3),
            (cylinder(2.0, 5.0, 7), polygon(7.0) * 20.0, 1e-14),
            (cone(2.0, 6.0, 0), polygon(3.0) * 8.0, 1e-14),
            (torus(3.0, 1.0, 16), 2.0 * polygon(16.0) * 3.0 * polygon(8.0), 1e-13),
        ];
        for (mesh, volume, slack) in solids {
            assert_eq!(measure::validate(&mesh), Ok(()));
            assert_eq!((measure::borders(&mesh).count(), measure::components(&mesh)), (0, 1));
            assert!((measure::volume(&mesh, &Pose::IDENTITY) / volume - 1.0).abs() < slack, "{volume}");
        }
    }

    #[test]
    fn a_plane_faces_up() {
        let mesh = plane(DVec2::new(4.0, 2.0), 4);
        assert_eq!(measure::validate(&mesh), Ok(()));
        assert_eq!(mesh.faces().map(|face| mesh.area_vector(face)).sum::<DVec3>(), DVec3::Z * 8.0);
        assert_eq!(measure::borders(&mesh).count(), 16);
    }

    #[test]
    fn round_shapes_are_symmetric_to_the_bit() {
        for mesh in [sphere(0.7, 24), torus(3.1, 0.3, 40), cylinder(1.3, 0.1, 12)] {
            let points: Vec<DVec3> = mesh.vertices().map(|vertex| mesh.position(vertex)).collect();
            for p in &points {
                let images = [p.with_x(-p.x), p.with_z(-p.z), DVec3::new(p.y, p.x, p.z)];
                assert!(images.iter().all(|image| points.contains(image)), "{p}");
            }
        }
    }

    #[test]
    fn the_circle_agrees_with_sine_and_cosine() {
        for degrees in (-1500..1500).map(|step| f64::from(step) * 0.75) {
            assert!(on_circle(degrees, 360.0).distance(DVec2::from_angle(degrees.to_radians())) < 1e-14, "{degrees}");
        }
        assert_eq!(on_circle(-450.0, 360.0), DVec2::NEG_Y);
    }
}
