//! Random strokes. Whatever they do, the guides keep their shape, and what is kept is valid and lies on them.

use fastrand::Rng;
use tracestitch_mesh::{Bounds, DVec2, DVec3, intersect, measure, pen};

use crate::common::field;
use crate::random::{any_pose, between, for_seeds, grid_pose, solid, view};
use crate::work::{Work, import, points, shared_meshes};

fn stroke(rng: &mut Rng, work: &Work, guide: &str, size: f64) -> Vec<DVec2> {
    let (placed, view) = (work.placed(guide), work.session.document().view());
    let anywhere = |rng: &mut Rng, reach: f64| DVec2::new(between(rng, -reach, reach), between(rng, -reach, reach));
    let (count, centre) = (rng.usize(3..9), anywhere(rng, 0.2 * size));
    match rng.u8(0..4) {
        0 => {
            let vertices: Vec<_> = placed.mesh().vertices().collect();
            let hair = size * [0.0, 1e-15, 1e-12, 1e-10, 1e-9, 1e-7][rng.usize(0..6)];
            let vertex = |rng: &mut Rng| view.project(placed.position(vertices[rng.usize(..vertices.len())]));
            (0..count).map(|_| vertex(rng).unwrap_or(centre) + anywhere(rng, hair)).collect()
        }
        1 => {
            let (radius, wobble) = (size * between(rng, 0.02, 0.3), between(rng, 0.0, 0.4));
            let point = |angle: f64| centre + DVec2::from_angle(angle) * radius * (1.0 + wobble * (3.0 * angle).sin());
            (0..60).map(|k| point(f64::from(k) * std::f64::consts::TAU / 60.0)).collect()
        }
        2 => (0..count).map(|_| centre + anywhere(rng, 0.01 * size)).collect(),
        _ => (0..count).map(|_| anywhere(rng, 0.45 * size)).collect(),
    }
}

/// What is seen at a point must be selected exactly if the loop winds round that point.
fn check_by_rays(rng: &mut Rng, work: &Work, guides: &[&str], stroke: &[DVec2]) {
    let (placed, view) =
        (Vec::from_iter(guides.iter().map(|guide| work.placed(guide))), work.session.document().view());
    let (min, max) = stroke.iter().fold((DVec2::MAX, DVec2::MIN), |(min, max), &p| (min.min(p), max.max(p)));
    for _ in 0..100 {
        let point = min + (max - min) * DVec2::new(between(rng, -0.1, 1.1), between(rng, -0.1, 1.1));
        let sides = || stroke.iter().zip(stroke.iter().cycle().skip(1)).map(|(a, b)| (a - point, b - point));
        let turned: f64 = sides().map(|(a, b)| a.perp_dot(b).atan2(a.dot(b))).sum();
        let clear = sides().all(|(a, b)| a.perp_dot(b).abs() > placed[0].tolerance.weld * a.distance(b));
        if let Some(hit) = pen::hit(&placed, &view, point).filter(|_| clear) {
            let selected = placed[hit.guide].mesh().is_selected(hit.face);
            // Nothing is cut where a surface passes through itself, so whole faces are taken there.
            let crosses_itself = || !intersect::self_crossings(&placed[hit.guide]).is_empty();
            assert!(selected == (turned.abs() > 1.0) || crosses_itself(), "wrong at {point}\n{}", work.script());
        }
    }
}

/// Draws on the guides and keeps the selection as `kept`, if there is one.
fn scribble(rng: &mut Rng, work: &mut Work, guides: &[&str], strokes: usize) {
    let bounds = guides.iter().map(|guide| work.placed(guide).bounds).fold(Bounds::EMPTY, Bounds::union);
    let (size, areas) = (bounds.diagonal(), guides.iter().map(|guide| work.area(guide)).collect::<Vec<_>>());
    let (rounding, mut selected, mut may_crowd) = (bounds.tolerance().rounding, 0.0, false);
    for _ in 0..strokes {
        work.run(&view(rng, bounds));
        let guide = guides[rng.usize(..guides.len())];
        let (stroke, kind) = (stroke(rng, work, guide, size), rng.u8(0..9));
        let line = match kind {
            0..3 => format!("trace {} close", points(stroke.clone())),
            3 => format!("trace {} close through", points(stroke.clone())),
            4 => format!("trace {} enclose", points(stroke.clone())),
            5 => format!("trace {} through", points(stroke.clone())),
            6 => format!("pick {}", points([stroke[0]])),
            _ => format!("brush {:e} {}", size * between(rng, 0.01, 0.1), points(stroke.clone())),
        };
        // Regions from several views could put three sheets on one curve, which `keep` rightly refuses.
        let combine = if guides.len() > 1 { "only" } else { ["add", "only", "subtract"][rng.usize(0..3)] };
        match work.attempt(&format!("{line} {combine}")) {
            Ok(outcome) => {
                selected = field(&outcome, "selected_area");
                if kind < 4 && combine == "only" {
                    check_by_rays(rng, work, guides, &stroke);
                }
                // A brush can reach round the end of a curve, and so take both sides of it, as a loop through all layers does.
                may_crowd = matches!(kind, 3 | 4 | 7..) || (may_crowd && kind == 5);
            }
            Err(error) => {
                let off_the_guide = ["missed", "no guide under", "encloses no surface", "different points"];
                assert!(
                    off_the_guide.iter().any(|words| error.message.contains(words)),
                    "{error}\n{}\n{line}",
                    work.script()
                );
            }
        }
    }
    let slack = 100.0 * size * rounding;
    for (guide, area) in guides.iter().zip(areas) {
        assert!((work.area(guide) - area).abs() <= slack, "{guide} changed its area\n{}", work.script());
    }
    if selected == 0.0 {
        return;
    }
    if let Err(error) = work.attempt("keep as kept") {
        assert!(guides.len() > 1 && may_crowd && !error.places.is_empty(), "{error}\n{}", work.script());
        return;
    }
    assert!((work.area("kept") - selected).abs() <= slack, "the area kept differs\n{}", work.script());
    let kept = work.placed("kept");
    for face in kept.mesh().faces().step_by(kept.mesh().face_count().div_ceil(200)) {
        let middle = kept.triangle(face).into_iter().sum::<DVec3>() / 3.0;
        let on = |guide: &&str| work.placed(guide).nearest(middle).unwrap().1.distance(middle) <= 32.0 * rounding;
        assert!(guides.iter().any(on), "{middle} is off the guides\n{}", work.script());
    }
    work.run("erase");
}

#[test]
fn on_one_shape() {
    for_seeds("strokes on one shape", 300, |rng| {
        let mut work = Work::new(&if rng.u8(0..6) == 0 {
            format!("plane segments {} as a", rng.u8(1..9))
        } else {
            solid(rng, "a")
        });
        match rng.u8(0..6) {
            0 => work.run(&any_pose(rng, "a", 5.0)),
            1 => work.run("scale a 1e-7"),
            2 => work.run("move a (512000 5403000 310)"),
            3 => work.run("scale a (1 30 0.2)"),
            _ => work.run(&grid_pose(rng, "a")),
        };
        work.run("guide a");
        scribble(rng, &mut work, &["a"], 5);
    });
}

fn on_shapes_that_cross(rng: &mut Rng) {
    let (mut work, guides, on_grid) = (Work::default(), &["a", "b", "c"][..rng.usize(2..=3)], rng.bool());
    for guide in guides {
        work.run(&if rng.u8(0..5) == 0 { format!("plane 24 24 as {guide}") } else { solid(rng, guide) });
        work.run(&if on_grid { grid_pose(rng, guide) } else { any_pose(rng, guide, 5.0) });
        work.run(&format!("guide {guide}"));
    }
    scribble(rng, &mut work, guides, 3);
}

#[test]
fn on_crossing_shapes() {
    for_seeds("strokes on crossing shapes", 200, on_shapes_that_cross);
}

#[test]
fn where_three_sheets_meet_a_face_that_is_mostly_hidden_keeps_the_part_that_shows() {
    [1598, 1648].into_iter().for_each(|seed| on_shapes_that_cross(&mut Rng::with_seed(seed)));
}

#[test]
#[ignore = "needs the shared data"]
fn on_every_real_mesh() {
    let files =
        std::fs::read_dir(shared_meshes()).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let files: Vec<String> = files.filter(|file| !file.ends_with(".md") && !file.ends_with(".tsv")).collect();
    assert!(!files.is_empty());
    for file in files {
        for_seeds(&format!("strokes on {file}"), 4, |rng| {
            let mut work = Work { unchecked: true, ..Work::default() };
            work.run(&format!("{}; guide a", import(&file, "a")));
            work.unchecked = measure::validate(work.placed("a").mesh()).is_err();
            scribble(rng, &mut work, &["a"], 5);
        });
    }
}
