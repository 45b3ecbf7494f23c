use tracestitch_mesh::shape::{Cap, Holes, fill};
use tracestitch_mesh::{DVec2, View};

use super::*;

fn filled(mesh: &Mesh, holes: Holes, cap: Option<Cap>) -> (Mesh, [usize; 2]) {
    let mut surface = Surface::from(mesh.clone());
    let report = fill(&mut surface, holes, cap);
    assert_one_piece(&surface);
    assert_no_crossing(&surface);
    (Mesh::clone(&surface), [report.holes, report.left_open])
}

#[test]
fn holes_in_a_plane_are_filled_flat_and_its_outline_is_left() {
    let in_hook =
        |p: DVec3| (1.0..5.0).contains(&p.x) && (1.0..6.0).contains(&p.y) && !(p.x > 2.0 && p.y.floor() == 3.0);
    let plate = part(&rectangle([0.0, 8.0], [0.0, 8.0], 8), |p| !in_hook(p) && p.floor() != DVec3::new(6.0, 6.0, 0.0));
    for pose in poses() {
        let (mesh, counts) = filled(&plate.posed(&pose), Holes::All, None);
        assert_eq!(counts, [2, 1]);
        assert_near(area(&mesh.posed(&pose.inverse())), 64.0, 1e-6);
        assert_eq!(filled(&mesh, Holes::All, None).1, [0, 1]);
    }
    for (point, gained) in [(DVec2::new(1.5, 3.5), 17.0), (DVec2::new(6.5, 6.5), 1.0), (DVec2::new(7.2, 6.5), 1.0)] {
        let (mesh, _) = filled(&plate, Holes::At { view: &View::TOP, pose: &Pose::IDENTITY, point }, None);
        assert_near(area(&mesh) - area(&plate), gained, 1e-9);
    }
}

#[test]
fn a_tube_and_a_box_close_flat() {
    let tube = revolved(&[[1.0, 0.0], [1.0, 2.0]], 24);
    let open = part(&primitives::block(DVec3::splat(2.0), 3), |point| point.z < 0.99);
    for (mesh, expected) in [(tube, 24.0 * (TAU / 24.0).sin()), (open, 8.0)] {
        for pose in poses() {
            let (mesh, _) = filled(&mesh.posed(&pose), Holes::All, None);
            assert_solid(&mesh);
            assert_near(volume(&mesh.posed(&pose.inverse())), expected, 1e-6);
        }
    }
}

#[test]
fn a_ragged_hole_in_a_sphere_is_filled_round() {
    let holed = part(&primitives::sphere(1.0, 96), |point| point.distance(DVec3::new(0.6, 0.0, 0.8)) > 0.4);
    let depth = |cap| 1.0 - points(&filled(&holed, Holes::All, cap).0).iter().map(|p| p.length()).fold(1.0, f64::min);
    assert!(depth(Some(Cap::Flat)) > 0.07);
    let (mesh, _) = filled(&holed, Holes::All, None);
    assert_solid(&mesh);
    points(&mesh).iter().for_each(|point| assert_near(point.length(), 1.0, 0.008));
}

#[test]
fn random_faces_taken_from_a_torus_come_back() {
    let torus = primitives::torus(3.0, 1.0, 32);
    for seed in 0..20 {
        let mut random = fastrand::Rng::with_seed(seed);
        let holed = extract::extract(&torus, &Pose::IDENTITY, torus.faces().filter(|_| random.f64() > 0.04));
        let largest = tracestitch_mesh::regions::split(&holed, |_| false).into_iter().max_by_key(Vec::len).unwrap();
        let mut surface = Surface::from(extract::extract(&holed, &Pose::IDENTITY, largest));
        fill(&mut surface, Holes::All, None);
        assert_eq!((measure::validate(&surface), measure::borders(&surface).count()), (Ok(()), 0), "{seed}");
        assert_near(volume(&surface), volume(&torus), 0.01 * volume(&torus));
    }
}
