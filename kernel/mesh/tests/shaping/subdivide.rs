use tracestitch_mesh::shape::subdivide;

use super::*;

fn subdivided(mesh: &Mesh, degrees: f64) -> Mesh {
    let (mut mesh, faces): (Mesh, Vec<_>) = (mesh.clone(), mesh.faces().collect());
    mesh.edit(|editor| subdivide(editor, &faces, degrees.to_radians()));
    assert_eq!((measure::validate(&mesh), mesh.face_count()), (Ok(()), 4 * faces.len()));
    mesh
}

/// The eight-point butterfly and the four-point rule both reproduce cubics on an even grid.
#[test]
fn a_cubic_is_reproduced_inside_and_along_the_border() {
    let cubic = |x: f64, y: f64| 0.002 * x * x * x - 0.003 * x * y * y + 0.02 * x * y;
    let mesh = subdivided(&sheet(&steps(-4.0, 4.0, 8), &steps(-4.0, 4.0, 8), |x, y| [x, y, cubic(x, y)]), 45.0);
    for point in points(&mesh) {
        let slack = if point.truncate().abs().max_element() < 3.01 { 1e-12 } else { 0.02 };
        assert_near(point.z, cubic(point.x, point.y), slack);
    }
}

#[test]
fn vertices_of_four_neighbours_have_their_own_rule() {
    let octahedron = primitives::sphere(1.0, 4);
    let new = points(&subdivided(&octahedron, 180.0)).split_off(6);
    // Each end gives 3/4 of itself, 3/8 of the other and -1/8 of the other's opposite.
    new.iter().for_each(|point| assert_near(point.length(), 0.625 * 2f64.sqrt(), 1e-12));
}

#[test]
fn other_vertices_follow_the_published_weights() {
    let sphere = primitives::sphere(1.0, 14);
    let fine = subdivided(&sphere, 45.0);
    assert_solid(&fine);
    let made = points(&fine);
    let rule = |edge| {
        let ring: Vec<DVec3> = sphere.fan(edge).map(|out| sphere.position(sphere.ends(out)[1])).collect();
        let count = ring.len() as f64;
        let weight = |j: f64| (0.25 + (TAU * j / count).cos() + 0.5 * (2.0 * TAU * j / count).cos()) / count;
        let around: DVec3 = ring.iter().zip(0..).map(|(point, j)| *point * weight(f64::from(j))).sum();
        (ring.len() != 6).then(|| sphere.position(sphere.start(edge)) * 0.75 + around)
    };
    let rules = sphere.halfedges().map(|edge| [edge, sphere.twin(edge).unwrap()].map(rule));
    for rules in rules.map(|rules| Vec::from_iter(rules.into_iter().flatten())).filter(|rules| !rules.is_empty()) {
        let expected = rules.iter().sum::<DVec3>() / rules.len() as f64;
        assert!(made.iter().any(|point| point.distance(expected) < 1e-12), "{expected}");
    }
}

#[test]
fn a_block_stays_a_block_and_a_cylinder_keeps_its_flat_ends() {
    for pose in poses() {
        let block = subdivided(&primitives::block(DVec3::new(1.0, 2.0, 3.0), 2).posed(&pose), 45.0);
        assert_near(volume(&block.posed(&pose.inverse())), 6.0, 1e-6);
    }
    let cylinder = subdivided(&subdivided(&primitives::cylinder(1.0, 2.0, 12), 45.0), 45.0);
    assert_solid(&cylinder);
    for point in points(&cylinder) {
        assert!((point.z.abs() - 1.0).abs() < 1e-12 || (point.truncate().length() - 1.0).abs() < 0.005, "{point}");
    }
    assert_near(volume(&cylinder), TAU, 0.04);
}

#[test]
fn a_region_leaves_the_rest_as_it_was_and_no_crack() {
    let mut sphere = primitives::sphere(1.0, 16);
    let below = area(&part(&sphere, |point| point.z < 0.0));
    let faces: Vec<_> =
        sphere.faces().filter(|&face| sphere.triangle(face).iter().any(|point| point.z > 0.1)).collect();
    sphere.edit(|editor| {
        faces.iter().for_each(|&face| editor.select(face, true));
        subdivide(editor, &faces, 1.0);
    });
    assert_solid(&sphere);
    assert_eq!(sphere.selected_count(), 4 * faces.len());
    assert_near(area(&part(&sphere, |point| point.z < 0.0)), below, 1e-12);
}
