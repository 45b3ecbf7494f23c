//! Stitching and shaping, against answers known from geometry.

mod weld;

use tracestitch_mesh::{DVec3, Mesh, Pose, measure};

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
