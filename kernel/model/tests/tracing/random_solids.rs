//! Booleans in random poses, checked by their volumes and against the Manifold library.

use manifold_rust::manifold::Manifold;
use manifold_rust::types::MeshGL64;
use tracestitch_mesh::{Placed, measure};
use tracestitch_model::PlaceKind;

use crate::random::{any_pose, between, for_seeds, grid_pose, solid, tuple, vector};
use crate::work::{Work, import};

fn independent(placed: Placed) -> Manifold {
    let (positions, triangles) = placed.mesh().to_arrays(&placed.pose);
    Manifold::from_mesh_gl64(&MeshGL64 {
        num_prop: 3,
        vert_properties: positions.into_flattened(),
        tri_verts: triangles.into_flattened().into_iter().map(u64::from).collect(),
        ..Default::default()
    })
}

/// Combines `a` and `b` in all three ways, and returns the common volume.
fn check_volumes(work: &mut Work) -> f64 {
    work.run("union a b as u; common a b as c; difference a b as d");
    let [a, b, u, c, d] = ["a", "b", "u", "c", "d"].map(|name| work.volume(name));
    for name in ["u", "c", "d"] {
        assert_eq!(measure::validate(work.placed(name).mesh()), Ok(()), "{name}\n{}", work.script());
        assert!(work.is_closed(name), "{name} is open\n{}", work.script());
    }
    assert!((u + c - a - b).abs().max((d + c - a).abs()) <= 1e-9 * (a + b), "{a} {b} {u} {c} {d}\n{}", work.script());
    c
}

fn check_against_manifold(work: &mut Work) {
    let (found, size) = (check_volumes(work), work.volume("a") + work.volume("b"));
    let expected = independent(work.placed("a")).intersection(&independent(work.placed("b"))).volume();
    assert!((found - expected).abs() <= 1e-9 * size, "found {found}, expected {expected}\n{}", work.script());
}

fn two_solids(rng: &mut fastrand::Rng) -> Work {
    Work::new(&format!("{}; {}", solid(rng, "a"), solid(rng, "b")))
}

#[test]
fn in_any_pose() {
    for_seeds("shapes in any pose", 200, |rng| {
        let mut work = two_solids(rng);
        work.run(&format!("{}; {}", any_pose(rng, "a", 3.0), any_pose(rng, "b", 6.0)));
        check_against_manifold(&mut work);
    });
}

#[test]
fn on_a_grid() {
    for_seeds("shapes on a grid", 300, |rng| {
        let mut work = two_solids(rng);
        work.run(&grid_pose(rng, "b"));
        check_against_manifold(&mut work);
    });
}

#[test]
fn on_a_turned_grid() {
    for_seeds("shapes on a turned grid", 200, |rng| {
        let mut work = two_solids(rng);
        let turn = format!("{} {} about (0 0 0)", tuple(vector(rng, 1.0)), between(rng, 0.0, 360.0));
        work.run(&format!("{}; turn a {turn}; turn b {turn}", grid_pose(rng, "b")));
        check_against_manifold(&mut work);
    });
}

#[test]
fn a_hair_apart() {
    for_seeds("copies a hair apart", 100, |rng| {
        let (mut work, hair) = (Work::new(&solid(rng, "a")), 10f64.powf(between(rng, -15.0, -6.0)));
        work.run(&format!("copy a as b; move b {}", tuple(vector(rng, hair))));
        if rng.bool() {
            work.run(&format!("turn b {} {hair:e}", tuple(vector(rng, 1.0))));
        }
        check_against_manifold(&mut work);
    });
}

#[test]
fn cut_and_rejoined() {
    for_seeds("pieces cut and rejoined", 150, |rng| {
        let mut work = Work::new(&format!("{}; {}", solid(rng, "whole"), solid(rng, "knife")));
        work.run(&if rng.bool() { grid_pose(rng, "knife") } else { any_pose(rng, "knife", 6.0) });
        work.run("difference whole knife as a; common whole knife as b");
        assert!(check_volumes(&mut work).abs() <= 1e-9 * work.volume("whole"), "{}", work.script());
        assert!((work.area("u") / work.area("whole") - 1.0).abs() <= 1e-8, "a wall is left\n{}", work.script());
    });
}

#[test]
fn one_result_after_another() {
    for_seeds("chains of four booleans", 100, |rng| {
        let (mut work, on_grid) = (Work::new(&solid(rng, "a")), rng.u8(0..3) > 0);
        for _ in 0..4 {
            work.run(&solid(rng, "b"));
            work.run(&if on_grid { grid_pose(rng, "b") } else { any_pose(rng, "b", 6.0) });
            check_volumes(&mut work);
            let (next, spare) = if rng.bool() { ("u", "d") } else { ("d", "u") };
            work.run(&format!("delete a b c {spare}; rename {next} as a"));
        }
    });
}

/// The mesh and a copy of it in a random pose.
fn real_pair(rng: &mut fastrand::Rng, file: &str) -> Work {
    let mut work = Work { unchecked: true, ..Work::default() };
    work.run(&format!("{}; copy a as b", import(file, "a")));
    work.run(&any_pose(rng, "b", 0.1 * work.placed("a").bounds.diagonal()));
    work
}

#[test]
#[ignore = "needs the shared data"]
fn real_meshes() {
    let files = ["couplingdown.off", "fandisk.off", "featuretype.stl", "knot.off", "plate_holes.stl", "spot_quads.obj"];
    let cases = files.map(|file| (file, 6)).into_iter().chain([("koala.obj", 2), ("nefertiti.obj", 2)]);
    for (file, count) in cases {
        for_seeds(file, count, |rng| check_against_manifold(&mut real_pair(rng, file)));
    }
}

#[test]
#[ignore = "needs the shared data"]
fn real_meshes_that_cross_themselves_give_a_closed_result_or_the_place() {
    for file in ["bones.off", "human_selfintersecting.obj"] {
        for_seeds(file, 10, |rng| {
            let mut work = real_pair(rng, file);
            match work.attempt("union a b as u") {
                Ok(_) => {
                    work.run("undo");
                    check_volumes(&mut work);
                }
                Err(error) => assert_eq!(error.places[0].kind, PlaceKind::SelfCrossing, "{error}"),
            }
        });
    }
}
