use tracestitch_mesh::stitch::weld;

use super::*;

#[test]
fn borders_with_different_vertices_join_and_follow_the_first_part() {
    let mut other = rectangle([1.0, 2.0], [0.0, 1.0], 3);
    other.reverse();
    let mut mesh = together([&rectangle([0.0, 1.0], [0.0, 1.0], 2), &other]);
    assert_eq!(weld(&mut mesh, 1e-9), Ok(4));
    assert_one_piece(&mesh);
    assert_near(border_length(&mesh), 6.0, 1e-12);
    assert!(mesh.faces().all(|face| mesh.area_vector(face).z > 0.0));
}

#[test]
fn parts_that_touch_in_a_point_stay_apart() {
    let mut mesh = together([&rectangle([0.0, 1.0], [0.0, 1.0], 1), &rectangle([1.0, 2.0], [1.0, 2.0], 1)]);
    assert_eq!(weld(&mut mesh, 1e-9), Ok(0));
    assert_eq!((measure::validate(&mesh), measure::components(&mesh)), (Ok(()), 2));
}

#[test]
fn three_sheets_on_one_edge_and_a_twisted_band_are_refused() {
    let leaf = |angle: f64| sheet(&[0.0, 1.0], &[0.0, 1.0], |r, z| [r * angle.cos(), r * angle.sin(), z]);
    let error = weld(&mut together(&[0.0, 2.0, 4.0].map(leaf)), 1e-9).unwrap_err();
    assert!(!error.one_sided && error.places.len() == 1 && error.places[0].contains(&DVec3::Z));

    let mut band = sheet(&steps(0.0, std::f64::consts::TAU, 20), &[-0.2, 0.2], |angle, across| {
        let radius = 1.0 + across * (angle / 2.0).cos();
        [radius * angle.cos(), radius * angle.sin(), across * (angle / 2.0).sin()]
    });
    assert!(weld(&mut band, 1e-9).unwrap_err().one_sided);
}

#[test]
fn inner_edges_between_the_same_border_vertices_stay_two_edges() {
    let square = rectangle([0.0, 1.0], [0.0, 1.0], 1);
    let mut pillow = together([&square, &square]);
    assert_eq!(weld(&mut pillow, 1e-9), Ok(4));
    assert_one_piece(&pillow);
    assert_eq!((area(&pillow), border_length(&pillow)), (2.0, 0.0));
}

/// Three patches that meet in a point, with rows and columns of every width from far below the tolerance upward, and
/// sometimes a fourth as a thread between them.
#[test]
fn hairs_and_slivers_leave_no_hole() {
    const TOLERANCE: f64 = 1.6e-9;
    for seed in 0..3000 {
        let mut random = fastrand::Rng::with_seed(seed);
        let thread = if random.bool() { 10f64.powf(-10.0 + 3.0 * random.f64()) } else { 0.0 };
        let mut uneven = |from: f64, to: f64| {
            let mut stops = vec![from, to];
            for _ in 0..random.usize(..8) {
                let hair = 10f64.powf(-10.0 + 2.5 * random.f64()) * if random.bool() { 1.0 } else { -1.0 };
                let anywhere = from + (to - from) * random.f64();
                stops.push([anywhere, hair, stops[random.usize(..stops.len())] + hair][random.usize(..3)]);
            }
            stops.retain(|stop| (from..=to).contains(stop));
            stops.sort_by(f64::total_cmp);
            stops
        };
        let mut ranges = vec![[-1.0, 1.0, -1.0, 0.0], [-1.0, 0.0, 0.0, 1.0], [thread, 1.0, 0.0, 1.0]];
        ranges.extend((thread > 0.0).then_some([0.0, thread, 0.0, 1.0]));
        let patch = |&[a, b, c, d]: &[f64; 4]| sheet(&uneven(a, b), &uneven(c, d), |x, y| [x + 0.7 * y, y, y.abs()]);
        let mut parts: Vec<Mesh> = ranges.iter().map(patch).collect();
        for part in &mut parts {
            *part = part.posed(&Pose::from_translation(DVec3::new(random.f64(), random.f64(), random.f64()) * 1e-10));
            if random.bool() {
                part.reverse();
            }
        }
        let mut mesh = together(&parts);
        let joined = weld(&mut mesh, TOLERANCE);
        assert!(joined.is_ok(), "{seed}: {joined:?}");
        assert_eq!((measure::validate(&mesh), measure::components(&mesh)), (Ok(()), 1), "{seed}");
        assert_near(area(&mesh), 4.0 * 2f64.sqrt(), 1e-5);
        assert!((border_length(&mesh) - 4.0 - 4.0 * 2.49f64.sqrt()).abs() < 1e-5, "{seed}");
        let vertices = mesh.to_arrays(&Pose::IDENTITY).0.len();
        assert_eq!(2 * vertices - mesh.face_count() - measure::borders(&mesh).count(), 2, "{seed}: not a disc");
    }
}
