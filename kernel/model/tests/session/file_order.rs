//! A large mesh is stored in another order than its file's, and no file shows that.

use tracestitch_formats::{Triangles, read, write};
use tracestitch_model::Session;

use crate::{run, within};

/// A square of 200 by 200 cells whose vertices and triangles come in no order.
fn shuffled_square() -> Triangles {
    const SIDE: u32 = 201;
    let mut random = fastrand::Rng::with_seed(1);
    let mut places: Vec<u32> = (0..SIDE * SIDE).collect();
    random.shuffle(&mut places);
    let mut positions = vec![[0.0; 3]; places.len()];
    for (&place, corner) in places.iter().zip(0..) {
        positions[place as usize] = [f64::from(corner % SIDE), f64::from(corner / SIDE), 0.0];
    }
    let cells = (0..SIDE * (SIDE - 1)).filter(|corner| corner % SIDE != SIDE - 1);
    let halves = cells.flat_map(|at| [[at, at + 1, at + SIDE], [at + SIDE + 1, at + SIDE, at + 1]]);
    let mut triangles: Vec<_> = halves.map(|corners| corners.map(|corner| places[corner as usize])).collect();
    random.shuffle(&mut triangles);
    Triangles { positions, triangles }
}

#[test]
fn order_traces_and_selection_survive_saving() {
    let folder = tempfile::tempdir().unwrap();
    let [from, document, to] = ["in.off", "a.stitch", "out.off"].map(|name| within(&folder, name));
    let (square, mut session) = (shuffled_square(), Session::default());
    write(&folder.path().join("in.off"), &square).unwrap();
    let mut run = |script: &str| run(&mut session, script);
    let exported = || read(&folder.path().join("out.off")).unwrap();

    run(&format!("import {from} as a\nsave {document}\nopen {document}\nexport {to} a"));
    assert!(exported().positions == square.positions && exported().triangles == square.triangles);

    run(&format!("guide a\ntrace (10.5 20.25) (110.5 20.25) (10.5 70.25) close\nexport {to} a"));
    let traced = exported();
    assert!(traced.positions.starts_with(&square.positions));
    let kept = run(&format!("save {document}\nopen {document}\nexport {to} a\nkeep as k\nmeasure k"));
    assert!(exported().positions == traced.positions && exported().triangles == traced.triangles);
    assert!((kept.fields["area"].as_f64().unwrap() - 2500.0).abs() < 1e-9);
    let outside = run("pick (150.2 150.1)");
    assert!((outside.fields["selected_area"].as_f64().unwrap() - 37_500.0).abs() < 1e-8);
}
