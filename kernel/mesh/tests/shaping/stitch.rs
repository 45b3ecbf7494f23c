use tracestitch_mesh::stitch::{Join, StitchError, Strip, mirror, stitch};

use super::*;

fn stitched(a: &Mesh, b: &Mesh, strip: Option<Strip>) -> Result<(Mesh, Join), StitchError> {
    let made = stitch(a.clone(), b.clone(), strip, together([a, b]).bounds(&Pose::IDENTITY).tolerance())?;
    assert_eq!(made.crossings.first(), None);
    Ok((made.mesh, made.join))
}

/// Stitches in every pose, with `b` facing either way, and gives each result back in the first pose.
#[track_caller]
fn in_every_pose(a: &Mesh, b: &Mesh, strip: Option<Strip>, expected: Join, test: impl Fn(&Mesh)) {
    for (index, pose) in poses().enumerate() {
        println!("pose {index}");
        let mut b = b.posed(&pose);
        if index % 3 == 1 {
            b.reverse();
        }
        let (mesh, join) = stitched(&a.posed(&pose), &b, strip).unwrap();
        assert_eq!(join, expected);
        assert_one_piece(&mesh);
        assert_no_crossing(&mesh);
        test(&mesh.posed(&pose.inverse()));
    }
}

fn upright(y: [f64; 2], z: [f64; 2], x: f64) -> Mesh {
    sheet(&steps(y[0], y[1], 3), &steps(z[0], z[1], 4), |y, z| [x, y, z])
}

#[test]
fn borders_that_match_in_part_are_welded() {
    let (a, b) = (rectangle([0.0, 1.0], [0.0, 1.0], 2), rectangle([1.0, 2.0], [0.4, 1.4], 3));
    in_every_pose(&a, &b, None, Join::Matched, |mesh| {
        assert_near(area(mesh), 2.0, 1e-7);
        assert_near(border_length(mesh), 8.0 - 1.2, 1e-7);
        assert!(mesh.faces().all(|face| mesh.area_vector(face).z > 0.0));
    });
}

#[test]
fn two_rims_of_one_circle_share_all_their_vertices() {
    let cup = revolved(&[[0.0, -1.0], [1.0, -1.0], [1.0, 0.0]], 24);
    let lids = [&[[1.0, 0.0], [1.0, 1.0], [0.0, 1.0]][..], &[[1.0, 0.0], [0.0, 0.0]]];
    for (lid, height) in lids.into_iter().zip([2.0, 1.0]) {
        in_every_pose(&cup, &revolved(lid, 37), None, Join::Matched, |mesh| {
            assert_solid(mesh);
            assert_near(volume(mesh), PI * height, 0.012 * PI * height);
            let on_seam = |point: &&DVec3| point.z.abs() < 1e-6 && (point.truncate().length() - 1.0).abs() < 1e-6;
            assert_eq!(points(mesh).iter().filter(on_seam).count(), 24 + 37 - 1);
        });
    }
    let collar = revolved(&[[2.0, 0.0], [1.0, 0.0]], 24);
    in_every_pose(&collar, &revolved(lids[1], 37), None, Join::Matched, |mesh| {
        assert_near(area(mesh), 12.0 * 4.0 * (TAU / 24.0).sin(), 1e-6);
        assert_eq!(measure::borders(mesh).count(), 24);
    });
}

#[test]
fn halves_of_a_torus_rejoin_also_after_single_precision() {
    let torus = primitives::torus(3.0, 1.0, 24);
    let (a, b) = (part(&torus, |point| point.x > 0.0), part(&torus, |point| point.x < 0.0));
    in_every_pose(&a, &b, None, Join::Matched, |mesh| {
        assert_eq!(mesh.face_count(), torus.face_count());
        assert_near(volume(mesh), volume(&torus), 1e-6);
    });
    let (positions, triangles) = b.to_arrays(&Pose::IDENTITY);
    let rounded = Mesh::new(positions.iter().map(|point| point.map(|x| f64::from(x as f32))).collect(), triangles);
    assert_solid(&stitched(&a, &rounded.unwrap(), None).unwrap().0);
}

#[test]
fn coplanar_overlap_is_counted_once() {
    let square = rectangle([0.0, 2.0], [0.0, 2.0], 3);
    let cases = [
        ([1.0, 3.0], [0.5, 2.5], 6.5, 11.0),
        ([1.0, 3.0], [0.0, 2.0], 6.0, 10.0),
        ([0.5, 1.0], [0.5, 1.0], 4.0, 8.0),
        ([-1.0, 3.0], [-1.0, 3.0], 16.0, 16.0),
        ([0.0, 2.0], [0.0, 2.0], 4.0, 8.0),
        ([-1.0, 3.0], [0.5, 1.0], 5.0, 12.0),
    ];
    for (x, y, expected_area, perimeter) in cases {
        in_every_pose(&square, &rectangle(x, y, 2), None, Join::Trimmed, |mesh| {
            assert_near(area(mesh), expected_area, 1e-6);
            assert_near(border_length(mesh), perimeter, 1e-6);
        });
    }
}

#[test]
fn overlapping_parts_of_one_sphere_make_the_sphere() {
    let sphere = primitives::sphere(1.0, 24);
    let (a, b) = (part(&sphere, |point| point.z > -0.3), part(&sphere, |point| point.z + 0.3 * point.x < 0.3));
    in_every_pose(&a, &b, None, Join::Trimmed, |mesh| {
        assert_solid(mesh);
        assert_near(volume(mesh), volume(&sphere), 1e-6);
    });
}

#[test]
fn crossing_sheets_lose_their_overhangs_whichever_is_wider() {
    let floor = rectangle([-0.3, 2.0], [0.0, 1.0], 3);
    for (y, width, shared) in [([0.0, 1.0], 1.0, 1.0), ([0.1, 0.9], 0.8, 0.8), ([0.2, 1.1], 0.9, 0.8)] {
        in_every_pose(&floor, &upright(y, [-0.2, 1.0], 0.0), None, Join::Trimmed, |mesh| {
            assert_near(area(mesh), 2.0 + width, 1e-6);
            assert_near(border_length(mesh), 6.0 + 2.0 + 2.0 * (width - shared), 1e-6);
        });
    }
}

#[test]
fn a_tube_pushed_into_a_block_opens_it() {
    let (block, disc) = (primitives::block(DVec3::splat(4.0), 2), 8.0 * (TAU / 16.0).sin());
    let tube = revolved(&[[1.0, -1.0], [1.0, 3.0]], 16);
    in_every_pose(&block, &tube, None, Join::Trimmed, |mesh| {
        assert_near(area(mesh), 96.0 - disc + area(&tube) / 4.0, 1e-6);
        assert_near(border_length(mesh), border_length(&tube) / 2.0, 1e-6);
    });
}

#[test]
fn a_fin_on_a_sheet_is_refused_at_its_foot() {
    let floor = rectangle([-1.0, 1.0], [0.0, 1.0], 3);
    for fin in [upright([0.0, 1.0], [0.0, 1.0], 0.0), upright([0.45, 0.55], [-1.0, 1.0], 0.0)] {
        for pose in poses() {
            let Err(StitchError::NotManifold(fault)) = stitched(&floor.posed(&pose), &fin.posed(&pose), None) else {
                panic!("{pose}")
            };
            let ends = fault.places.as_flattened().iter().map(|&end| pose.inverse().transform_point3(end));
            assert!(!fault.places.is_empty() && ends.into_iter().all(|end| end.x.abs() + end.z.abs() < 1e-5));
        }
    }
}

#[test]
fn a_straight_strip_spans_a_gap() {
    let (a, b) = (rectangle([0.0, 1.0], [0.0, 1.0], 4), rectangle([1.5, 2.5], [0.0, 1.0], 7));
    in_every_pose(&a, &b, None, Join::Bridged, |mesh| {
        assert_near(area(mesh), 2.5, 1e-6);
        assert_near(border_length(mesh), 7.0, 1e-6);
    });
    let (a, b) = (revolved(&[[2.0, -1.0], [2.0, 0.0]], 96), revolved(&[[1.0, 1.0], [1.0, 2.0]], 61));
    in_every_pose(&a, &b, None, Join::Bridged, |mesh| {
        assert_near(area(mesh) - area(&a) - area(&b), 3.0 * PI * 2f64.sqrt(), 0.01);
        assert_eq!(measure::borders(mesh).count(), 96 + 61);
    });
    let top = rectangle([0.0, 1.0], [0.0, 1.0], 3).posed(&Pose::from_translation(DVec3::Z));
    in_every_pose(&rectangle([0.0, 1.0], [0.0, 1.0], 2), &top, None, Join::Bridged, |mesh| {
        assert_solid(mesh);
        assert_near(volume(mesh).abs(), 1.0, 1e-6);
    });
}

#[test]
fn a_tangent_strip_between_square_sheets_is_a_quarter_cylinder() {
    let (floor, wall) = (rectangle([1.0, 2.0], [0.0, 1.0], 2), upright([0.0, 1.0], [1.0, 2.0], 0.0));
    in_every_pose(&floor, &wall, Some(Strip::Tangent), Join::Bridged, |mesh| {
        assert_near(area(mesh), 2.0 + PI / 2.0, 5e-3);
        for point in points(mesh).into_iter().filter(|point| point.x < 1.0 && point.z < 1.0) {
            assert_near((point.x - 1.0).hypot(point.z - 1.0), 1.0, 0.01);
        }
    });
}

#[test]
fn a_tangent_strip_between_two_caps_completes_their_sphere() {
    let sphere = primitives::sphere(1.0, 48);
    let (a, b) = (part(&sphere, |point| point.z > 0.5), part(&sphere, |point| point.z < -0.5));
    in_every_pose(&a, &b, Some(Strip::Tangent), Join::Bridged, |mesh| {
        assert_solid(mesh);
        points(mesh).iter().for_each(|point| assert_near(point.length(), 1.0, 0.025));
    });
}

#[test]
fn rectangles_are_bridged_corner_to_corner() {
    let top = rectangle([-0.5, 0.5], [-1.0, 1.0], 3).posed(&Pose::from_translation(DVec3::Z));
    in_every_pose(&rectangle([-2.0, 2.0], [-1.0, 1.0], 5), &top, None, Join::Bridged, |mesh| {
        assert_near(volume(mesh).abs(), 5.0, 1e-6);
    });
}

#[test]
fn tubes_at_a_right_angle_get_an_elbow() {
    let tube = |segments| revolved(&[[1.0, -1.0], [1.0, 0.0]], segments).posed(&Pose::from_translation(DVec3::X * 3.0));
    let other = tube(37).posed(&(Pose::from_rotation_y(-PI / 2.0) * Pose::from_rotation_x(PI)));
    in_every_pose(&tube(48), &other, Some(Strip::Tangent), Join::Bridged, |mesh| {
        for point in points(mesh).into_iter().filter(|point| point.x > 0.0 && point.z > 0.0) {
            assert_near((point.x.hypot(point.z) - 3.0).hypot(point.y), 1.0, 0.03);
        }
    });
}

#[test]
fn a_loose_flake_does_not_draw_the_strip() {
    let a = together([&rectangle([0.0, 1.0], [0.0, 1.0], 2), &rectangle([1.9, 1.92], [1.1, 1.12], 1)]);
    let (mesh, _) = stitched(&a, &rectangle([2.0, 3.0], [0.0, 1.0], 2), None).unwrap();
    assert_near(area(&mesh), 3.0004, 1e-9);
}

/// Each cup's rim is outside the other sphere, so the trimmed result and the two missing caps make the union.
#[test]
fn cups_that_cross_in_random_poses_keep_the_outside_of_their_union() {
    use tracestitch_mesh::boolean::{Operation, combine};
    let sphere = primitives::sphere(1.0, 20);
    let cup = part(&sphere, |point| point.z > -0.8);
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..40 {
        let mut about = |size: f64| DVec3::new(random.f64() - 0.5, random.f64() - 0.5, random.f64() - 0.5) * size;
        let turn = DQuat::from_scaled_axis(about(0.5)) * DQuat::from_rotation_x(PI);
        let pose = Pose::from_rotation_translation(turn, DVec3::Z * 1.3 + about(0.6));
        let (mesh, join) = stitched(&cup, &cup.posed(&pose), None).unwrap();
        assert_one_piece(&mesh);
        let solid = Surface::from(sphere.clone());
        let union = combine(Operation::Union, &solid.placed(Pose::IDENTITY), &solid.placed(pose)).unwrap();
        assert_eq!((join, measure::borders(&mesh).count()), (Join::Trimmed, 40));
        assert_near(area(&mesh) + 2.0 * (area(&sphere) - area(&cup)), area(&union), 1e-8);
    }
}

#[test]
fn solids_apart_are_refused() {
    let sphere = primitives::sphere(1.0, 8);
    let result = stitched(&sphere, &sphere.posed(&Pose::from_translation(DVec3::X * 3.0)), None);
    assert!(matches!(result, Err(StitchError::Apart)));
}

#[test]
fn a_mirror_welds_its_seam_and_trims_what_crosses_the_plane() {
    let block = primitives::block(DVec3::splat(2.0), 3);
    for (offset, width, trimmed) in [(1.0, 4.0, 0.0), (0.5, 3.0, 8.0), (1.0 / 3.0, 8.0 / 3.0, 4.0 + 16.0 / 3.0)] {
        for pose in poses() {
            let (mesh, normal) = (block.posed(&pose), pose.matrix3.x_axis.normalize());
            let (offset, scale) = (normal.dot(pose.transform_point3(DVec3::X * offset)), pose.matrix3.x_axis.length());
            let made = mirror(mesh.clone(), normal, offset, mesh.bounds(&Pose::IDENTITY).tolerance().weld).unwrap();
            assert_one_piece(&made.mesh);
            assert_solid(&made.mesh);
            assert_near(volume(&made.mesh) / scale.powi(3), 4.0 * width, 1e-6);
            assert_near(made.trimmed_area / scale.powi(2), trimmed, 1e-6);
        }
    }
}
