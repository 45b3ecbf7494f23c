//! Stitching and shaping, against answers known from geometry.

mod fill;
mod stitch;
mod subdivide;
mod thicken;
mod weld;

use std::f64::consts::{PI, TAU};

use tracestitch_mesh::{DQuat, DVec3, Mesh, Pose, Surface, extract, intersect, measure, primitives};

/// A grid of quadrilaterals, with a vertex for every pair of `us` and `vs`.
fn sheet(us: &[f64], vs: &[f64], at: impl Fn(f64, f64) -> [f64; 3]) -> Mesh {
    let positions = vs.iter().flat_map(|&v| us.iter().map(move |&u| (u, v))).map(|(u, v)| at(u, v)).collect();
    let width = us.len() as u32;
    let cells = (0..vs.len() as u32 - 1).flat_map(|row| (0..width - 1).map(move |column| row * width + column));
    Mesh::new(positions, cells.flat_map(|a| [[a, a + 1, a + width + 1], [a, a + width + 1, a + width]]).collect())
        .unwrap()
}

fn steps(from: f64, to: f64, count: usize) -> Vec<f64> {
    (0..=count).map(|step| from + (to - from) * step as f64 / count as f64).collect()
}

fn rectangle(x: [f64; 2], y: [f64; 2], cells: usize) -> Mesh {
    sheet(&steps(x[0], x[1], cells), &steps(y[0], y[1], cells), |x, y| [x, y, 0.0])
}

fn together<'a>(parts: impl IntoIterator<Item = &'a Mesh>) -> Mesh {
    let mut whole = Mesh::default();
    parts.into_iter().for_each(|part| whole.append(part));
    whole
}

fn area(mesh: &Mesh) -> f64 {
    measure::area(mesh, &Pose::IDENTITY)
}

fn border_length(mesh: &Mesh) -> f64 {
    let length = |[a, b]: [DVec3; 2]| a.distance(b);
    measure::borders(mesh).map(|border| length(mesh.ends(border).map(|end| mesh.position(end)))).sum()
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not within {tolerance} of {expected}");
}

#[track_caller]
fn assert_one_piece(mesh: &Mesh) {
    assert_eq!((measure::validate(mesh), measure::components(mesh)), (Ok(()), 1));
}

/// The surface that a profile of (radius, height) points sweeps round Z. It faces outward if the profile rises.
fn revolved(profile: &[[f64; 2]], segments: usize) -> Mesh {
    let mut mesh =
        sheet(&steps(0.0, TAU, segments), &steps(0.0, profile.len() as f64 - 1.0, profile.len() - 1), |angle, row| {
            let [radius, height] = profile[row.round() as usize];
            [radius * angle.cos(), radius * angle.sin(), height]
        });
    tracestitch_mesh::stitch::weld(&mut mesh, 1e-12).unwrap();
    mesh
}

fn part(mesh: &Mesh, keeps: impl Fn(DVec3) -> bool) -> Mesh {
    let kept = mesh.faces().filter(|&face| keeps(mesh.triangle(face).iter().sum::<DVec3>() / 3.0));
    extract::extract(mesh, &Pose::IDENTITY, kept)
}

fn points(mesh: &Mesh) -> Vec<DVec3> {
    mesh.to_arrays(&Pose::IDENTITY).0.into_iter().map(DVec3::from_array).collect()
}

fn volume(mesh: &Mesh) -> f64 {
    measure::volume(mesh, &Pose::IDENTITY)
}

/// Where it was, then turned at random: as it is, in micrometres, enlarged, and in survey coordinates.
fn poses() -> impl Iterator<Item = Pose> {
    let mut random = fastrand::Rng::with_seed(7);
    let settings = [(1.0, 1.0), (1e-6, 0.0), (1e5, 1e3), (10.0, 4e6)].into_iter().cycle().take(12);
    std::iter::once(Pose::IDENTITY).chain(settings.map(move |(scale, distance)| {
        let mut vector = || DVec3::new(random.f64(), random.f64(), random.f64()) - 0.5;
        Pose::from_scale_rotation_translation(
            DVec3::splat(scale),
            DQuat::from_scaled_axis(vector() * 6.0),
            vector() * distance,
        )
    }))
}

#[track_caller]
fn assert_no_crossing(mesh: &Mesh) {
    assert_eq!(intersect::self_crossings(&Surface::from(mesh.clone()).placed(Pose::IDENTITY)).first(), None);
}

#[track_caller]
fn assert_solid(mesh: &Mesh) {
    assert_eq!((measure::validate(mesh), measure::borders(mesh).count()), (Ok(()), 0));
    assert_no_crossing(mesh);
}
