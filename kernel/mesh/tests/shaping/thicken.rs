use tracestitch_mesh::shape::thicken;

use super::*;

#[track_caller]
fn assert_shell(mesh: &Mesh, distance: f64, expected_volume: f64, share: f64) {
    for pose in poses().take(5) {
        let scale = pose.matrix3.x_axis.length();
        let shell = thicken(mesh, &pose, distance * scale);
        assert_eq!((shell.crossings.first(), shell.thin.first()), (None, None));
        assert_solid(&shell.surface);
        assert_near(volume(&shell.surface) / scale.powi(3), expected_volume, share * expected_volume);
    }
}

#[test]
fn a_sheet_becomes_a_slab_on_the_side_of_the_sign() {
    let square = rectangle([0.0, 2.0], [0.0, 3.0], 2);
    for distance in [0.5, -0.5, 40.0] {
        assert_shell(&square, distance, 6.0 * distance.abs(), 1e-7);
        let bounds = thicken(&square, &Pose::IDENTITY, distance).surface.bounds(&Pose::IDENTITY);
        assert_near(bounds.min.z + bounds.max.z, distance, 1e-12);
    }
}

#[test]
fn an_open_box_keeps_square_corners() {
    let open = part(&primitives::block(DVec3::splat(2.0), 2), |point| point.z < 0.99);
    assert_shell(&open, 0.1, 2.2 * 2.2 * 2.1 - 8.0, 1e-7);
    assert_shell(&open, -0.1, 8.0 - 1.8 * 1.8 * 1.9, 1e-7);
}

#[test]
fn a_dome_and_a_whole_sphere_have_the_volumes_of_their_shells() {
    let sphere = primitives::sphere(10.0, 96);
    let shell = |outer: f64| 4.0 / 3.0 * PI * (outer.powi(3) - 1000.0).abs();
    assert_shell(&part(&sphere, |point| point.z > 0.0), 1.0, shell(11.0) / 2.0, 0.004);
    assert_shell(&sphere, -3.0, shell(7.0), 0.004);
}

#[test]
fn a_groove_narrower_than_the_thickness_closes_into_a_crease() {
    let groove = sheet(&steps(-2.0, 2.0, 80), &steps(0.0, 3.0, 30), |x, y| [x, y, x.abs()]);
    // Two slabs at a right angle, less the square that they share.
    assert_shell(&groove, 0.5, 3.0 * (2.0 * 8f64.sqrt() * 0.5 - 0.25), 0.01);
}

#[test]
fn ripples_finer_than_the_thickness_leave_it_even() {
    let ripples =
        sheet(&steps(0.0, 4.0, 80), &steps(0.0, 4.0, 80), |x, y| [x, y, 0.06 * (9.0 * x).sin() * (7.0 * y).cos()]);
    let shell = thicken(&ripples, &Pose::IDENTITY, 0.6);
    assert_solid(&shell.surface);
    let base = Surface::from(ripples);
    for point in points(&shell.surface).into_iter().filter(|point| point.z > 0.1) {
        assert_near(base.placed(Pose::IDENTITY).nearest(point).unwrap().1.distance(point), 0.6, 0.12);
    }
}

#[test]
fn a_shell_without_room_says_where() {
    let tube = revolved(&[[1.0, 0.0], [1.0, 2.0], [1.0, 4.0]], 24);
    let shell = thicken(&tube, &Pose::IDENTITY, -1.5);
    assert!(!shell.crossings.is_empty() || !shell.thin.is_empty());
    assert_eq!((measure::validate(&shell.surface), measure::borders(&shell.surface).count()), (Ok(()), 0));

    let mut lid = rectangle([0.5, 3.5], [0.5, 3.5], 5).posed(&Pose::from_translation(DVec3::Z));
    lid.reverse();
    let shell = thicken(&together([&rectangle([0.0, 4.0], [0.0, 4.0], 4), &lid]), &Pose::IDENTITY, 0.9);
    assert!(!shell.crossings.is_empty());
}
