//! Drives the real window with real pointer and key events, and checks the picture and the files.

mod desktop;

use std::f64::consts::{PI, TAU};
use std::path::{Path, PathBuf};
use std::process::Command;

use desktop::{Desktop, Paint, Point};
use serde_json::Value;
use tracestitch_mesh::{Bounds, DVec3, Mesh, Pose, Surface};

fn ellipse([x, y]: Point, [across, down]: [f64; 2], steps: u32) -> Vec<Point> {
    let angles = (0..=steps).map(|step| TAU * f64::from(step) / f64::from(steps));
    angles.map(|angle| [x + across * angle.cos(), y + down * angle.sin()]).collect()
}

fn play(folder: &Path, script: &str) -> Desktop {
    std::fs::write(folder.join("scene.trace"), script).unwrap();
    Desktop::open(folder, &[&"scene.trace"])
}

/// Exports the chosen objects through the dialog, and returns the file's measures and its vertices.
fn export(desktop: &Desktop, path: &Path) -> (Value, Vec<DVec3>) {
    desktop.keys("ctrl+e");
    desktop.wait_for_dialog(true);
    desktop.enter(&path.file_stem().unwrap().to_string_lossy());
    desktop.wait_for("the exported file", |_| path.exists());
    desktop.wait_for_dialog(false);
    assert!(std::fs::read_to_string(path).unwrap().starts_with("OFF"));
    let positions = tracestitch_formats::read(path).unwrap().positions;
    (tracestitch_model::info(path).unwrap().fields.into(), positions.into_iter().map(DVec3::from).collect())
}

/// How many holes one connected patch has, by Euler's formula.
fn holes(measures: &Value, vertices: &[DVec3]) -> i64 {
    assert_eq!([&measures["components"], &measures["non_manifold_edges"], &measures["flipped_edges"]], [1, 0, 0]);
    let [faces, borders] = ["triangles", "boundary_edges"].map(|field| measures[field].as_i64().unwrap());
    1 - (vertices.len() as i64 - (3 * faces + borders) / 2 + faces)
}

fn is_near(found: f64, expected: f64, share: f64) -> bool {
    (found - expected).abs() <= share * expected.abs()
}

#[test]
fn a_loop_with_a_slot_brushed_out_is_shown_kept_and_exported() {
    let folder = tempfile::tempdir().unwrap();
    let mut desktop = play(folder.path(), "plane 100 100 segments 7 as sheet\nguide sheet\nview top\n");
    let square = desktop.wait_to_see("the sheet from above", |picture| {
        let [low, high] = picture.extent(Paint::Guide);
        is_near(picture.count(Paint::Guide) as f64, (high[0] - low[0]).powi(2), 0.02)
    });
    let [low, high] = square.extent(Paint::Guide);
    let (middle, pixel) = ([(low[0] + high[0]) / 2.0, (low[1] + high[1]) / 2.0], 100.0 / (high[0] - low[0]));
    let beside = |x: f64, y: f64| [middle[0] + x, middle[1] + y];

    let (circle, disc) = (ellipse(middle, [200.0; 2], 90), PI * 200.0 * 200.0);
    desktop.move_along(&circle[..1]);
    desktop.xdotool("mousedown 1");
    desktop.move_along(&circle[..60]);
    desktop.wait_to_see("the live trace", |picture| picture.count(Paint::LiveTrace) > 1000);
    // It stops short of its start, to which the pen snaps.
    desktop.move_along(&circle[60..90]);
    desktop.xdotool("mouseup 1");
    desktop.wait_to_see("a selected disc", |picture| is_near(picture.count(Paint::Selection) as f64, disc, 0.03));

    desktop.keys("b");
    desktop.xdotool("keydown ctrl");
    desktop.drag(1, &[beside(-100.0, 0.0), beside(0.0, 0.0), beside(100.0, 0.0)]);
    desktop.xdotool("keyup ctrl mousemove 0 0");
    // The brush starts with a radius of 24 pixels.
    let left = disc - 200.0 * 48.0 - PI * 24.0 * 24.0;
    let is_slotted = |picture: &desktop::Picture, paint| {
        is_near(picture.count(paint) as f64, left, 0.03) && picture.paint(middle) == Some(Paint::Guide)
    };
    desktop.wait_to_see("a slot in the selection", |picture| is_slotted(picture, Paint::Selection));
    desktop.keys("ctrl+z");
    desktop.wait_to_see("the slot undone", |picture| picture.paint(middle) == Some(Paint::Selection));
    desktop.keys("ctrl+shift+z k");
    desktop.wait_to_see("the kept patch", |picture| is_slotted(picture, Paint::Object));

    let (measures, vertices) = export(&desktop, &folder.path().join("washer.off"));
    assert!(is_near(measures["area"].as_f64().unwrap(), left * pixel * pixel, 0.015), "{measures}");
    assert_eq!(holes(&measures, &vertices), 1);
    assert!(vertices.iter().all(|vertex| vertex.z == 0.0 && vertex.length() < 203.0 * pixel));

    assert_eq!(desktop.title(), "Untitled* - tracestitch");
    for (question, answer) in [("ctrl+s", "Escape"), ("ctrl+q", "Escape"), ("ctrl+q", "d")] {
        desktop.wait_for_dialog(false);
        desktop.keys(question);
        desktop.wait_for_dialog(true);
        desktop.keys(answer);
    }
    assert!(desktop.wait_for_exit().success());
}

#[test]
fn guides_are_dragged_together_joined_from_the_palette_and_saved_on_the_way_out() {
    let folder = tempfile::tempdir().unwrap();
    let script = "sphere 10 at (-15 0 0) as a\nsphere 10 at (15 0 0) as b\nguide a b\nview front\n";
    let mut desktop = play(folder.path(), script);
    let apart = desktop.wait_to_see("two balls from the front", |picture| {
        let [low, _] = picture.extent(Paint::Guide);
        let tops = picture.all(Paint::Guide).filter(|point| point[1] < low[1] + 3.0).map(|point| point[0]);
        tops.fold(0.0, f64::max) > 800.0 && low[0] < 140.0
    });
    assert_eq!(apart.count(Paint::Intersection), 0);
    let [low, _] = apart.extent(Paint::Guide);
    let right = apart.all(Paint::Guide).map(|point| point[0]).filter(|&x| x < 600.0).fold(0.0, f64::max);
    let unit = (right + 1.0 - low[0]) / 20.0;
    let level = low[1] + 10.0 * unit;

    desktop.keys("m");
    desktop.move_along(&[[low[0] + 10.0 * unit, level]]);
    desktop.xdotool("keydown ctrl mousedown 1");
    desktop.move_along(&[[low[0] + 20.0 * unit, level], [low[0] + 30.0 * unit, level]]);
    desktop.wait_to_see("the curve, before the pen lifts", |picture| picture.count(Paint::Intersection) > 100);
    desktop.xdotool("mouseup 1 keyup ctrl");

    desktop.ask_for("union");
    desktop.keys("Return");
    desktop.wait_to_see("the union", |picture| picture.count(Paint::Object) > 100_000);

    // Two balls of radius 10 with their centres 10 apart.
    let (measures, vertices) = export(&desktop, &folder.path().join("pair.off"));
    assert!(is_near(measures["volume"].as_f64().unwrap(), 2250.0 * PI, 0.005), "{measures}");
    assert_eq!(Bounds::of(vertices).min.x, -5.0);

    desktop.keys("ctrl+q");
    desktop.wait_for_dialog(true);
    desktop.keys("Return");
    desktop.enter("work");
    assert!(desktop.wait_for_exit().success());
    assert_eq!(tracestitch_model::info(&folder.path().join("work.stitch")).unwrap().fields["objects"], 3);
}

#[test]
fn a_loop_closes_in_a_second_stroke_after_the_view_has_turned() {
    let folder = tempfile::tempdir().unwrap();
    let desktop = play(folder.path(), "sphere 10 as ball\nguide ball\nview front\n");
    let [low, high] = desktop
        .wait_to_see("the ball, fitted", |picture| picture.extent(Paint::Guide)[0][1] < 100.0)
        .extent(Paint::Guide);
    let (middle, radius) = ([(low[0] + high[0]) / 2.0, low[1] + (high[0] - low[0]) / 2.0], (high[0] - low[0]) / 2.0);

    // The left half of a circle, and then a line that only snapping brings to its ends.
    desktop.drag(1, &ellipse(middle, [0.5 * radius; 2], 80)[20..=60]);
    // The view orbits by 0.007 radians a pixel, about the ball's centre while the cursor is beside the ball.
    desktop.drag(3, &[[110.0, 300.0], [160.0, 300.0]]);
    let x = middle[0] + 0.75f64.sqrt() * radius * 0.35f64.sin();
    desktop.drag(
        1,
        &[[x + 4.0, middle[1] - 0.5 * radius - 3.0], [x, middle[1]], [x - 5.0, middle[1] + 0.5 * radius + 2.0]],
    );
    desktop.wait_to_see("the inside selected", |picture| picture.count(Paint::Selection) > 20_000);

    desktop.keys("k");
    let (measures, vertices) = export(&desktop, &folder.path().join("half.off"));
    assert_eq!(holes(&measures, &vertices), 0);
    let Bounds { min, max } = Bounds::of(vertices);
    assert!(
        is_near(min.x, -5.0, 0.02) && is_near(min.z, -5.0, 0.02) && is_near(max.z, 5.0, 0.02) && max.x < 1.0,
        "{min} {max}"
    );
}

#[test]
fn without_a_display_the_program_points_to_run() {
    let output = Command::new(env!("CARGO_BIN_EXE_tracestitch")).env_remove("DISPLAY").output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(1));
    assert!(said.contains("no display") && said.contains("tracestitch run") && !said.contains("panic"), "{said}");
}

#[test]
#[ignore = "needs the shared data"]
fn a_mask_is_traced_on_a_head_scan() {
    let usual = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data");
    let scan = std::env::var_os("TRACESTITCH_DATA").map_or_else(usual, PathBuf::from).join("meshes/nefertiti.obj");
    let folder = tempfile::tempdir().unwrap();
    let desktop = Desktop::open(folder.path(), &[&scan.canonicalize().unwrap()]);
    desktop.keys("1");
    let front = desktop.wait_to_see("the bust from the front", |picture| {
        let [low, high] = picture.extent(Paint::Guide);
        is_near((high[0] - low[0]) / (high[1] - low[1]), 0.483, 0.03)
    });
    let [low, high] = front.extent(Paint::Guide);
    let height = high[1] - low[1];
    let on_bust = |right: f64, down: f64| [(low[0] + high[0]) / 2.0 + right * height, low[1] + down * height];

    let face = [0.115 * height, 0.125 * height];
    desktop.drag(1, &ellipse(on_bust(0.0, 0.5), face, 80));
    let oval = PI * face[0] * face[1];
    desktop.wait_to_see("the face selected", |picture| is_near(picture.count(Paint::Selection) as f64, oval, 0.15));

    desktop.keys("b bracketleft bracketleft bracketleft bracketleft bracketleft");
    desktop.xdotool("keydown ctrl");
    for side in [-1.0, 1.0] {
        desktop.drag(1, &[on_bust(0.045 * side, 0.46), on_bust(0.07 * side, 0.46)]);
    }
    desktop.xdotool("keyup ctrl mousemove 0 0 key k");
    desktop.wait_to_see("a mask with the eyes looking through", |picture| {
        let eyes = [-0.06, 0.06].map(|right| picture.paint(on_bust(right, 0.46)));
        picture.count(Paint::Object) as f64 > 0.6 * oval && !eyes.contains(&Some(Paint::Object))
    });

    let (measures, vertices) = export(&desktop, &folder.path().join("mask.off"));
    assert_eq!(holes(&measures, &vertices), 2);
    let whole = tracestitch_formats::read(&scan).unwrap();
    let whole = Surface::from(Mesh::new(whole.positions, whole.triangles).unwrap());
    let whole = whole.placed(Pose::IDENTITY);
    assert!(vertices.iter().all(|&vertex| whole.nearest(vertex).unwrap().1.distance(vertex) < 1e-6));
    let share = Bounds::of(vertices).half_extents() / whole.bounds.half_extents().y;
    assert!(is_near(share.x, 0.23, 0.04) && is_near(share.y, 0.25, 0.04), "{share}");
}
