//! Times a pen sample and a guide move among 10,000 curve segments.

use std::f64::consts::TAU;
use std::hint::black_box;
use std::sync::Arc;
use std::time::Instant;

use tracestitch_curve::*;

const SAMPLES: usize = 3000;
/// A sheet of 1000 by 700 fills a window, so one unit is about a pixel.
const SHEET: Vec2 = Vec2::new(1000.0, 700.0);
const GRAVITY: f64 = 12.0;
const HELD: SheetId = SheetId(0);

fn main() {
    let french = catalogue()[0].drawing.transformed(Affine::scale(1.5).then_translate(SHEET / 3.0));
    let (long, short) = (strewn(100, 100), strewn(2000, 5));
    let alone = |curves: &[Curve]| Vec::from_iter(curves.iter().cloned().map(Drawing::from));
    println!("{:<52} {:>9} {:>9} {:>9} {:>9}", "Milliseconds", "pen", "pen p99", "move", "move p99");
    for (title, held, others, role) in [
        ("French curve over one drawing of 100 curves", &french, vec![Drawing::new(long.clone())], Role::Drawn),
        ("French curve over 2,000 drawings", &french, alone(&short), Role::Drawn),
        ("French curve over 100 other guides", &french, alone(&long), Role::Guide),
        (
            "Guide of 10,000 segments over a French curve",
            &Drawing::new(long.clone()),
            vec![french.clone()],
            Role::Drawn,
        ),
    ] {
        let mut scene = Scene::new();
        scene.set(HELD, Arc::new(held.clone()), Affine::IDENTITY, Role::Guide);
        for (drawing, id) in others.into_iter().zip(1..) {
            scene.set(SheetId(id), Arc::new(drawing), Affine::IDENTITY, role);
        }
        let ([pen, pen_worst], [moved, moved_worst]) = (trace(&scene, held), carry(&mut scene));
        println!("{title:<52} {pen:>9.3} {pen_worst:>9.3} {moved:>9.3} {moved_worst:>9.3}");
    }
}

/// Splines that wander over the sheet and cross each other.
fn strewn(count: usize, segments: usize) -> Vec<Curve> {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut wander = || {
        let (mut at, mut heading) = (Point::new(rng.f64() * SHEET.x, rng.f64() * SHEET.y), rng.f64() * TAU);
        let mut step = || {
            heading += if SHEET.to_size().to_rect().contains(at) { rng.f64() - 0.5 } else { 0.6 };
            at += Vec2::from_angle(heading) * 8.0;
            at
        };
        Curve::spline(&Vec::from_iter((0..=segments).map(|_| step())), false).expect("there are points")
    };
    (0..count).map(|_| wander()).collect()
}

/// A shaky pen goes along each curve of the guide in turn, and the stroke is made ready to draw after every sample.
fn trace(scene: &Scene, guide: &Drawing) -> [f64; 2] {
    let (mut rng, mut times) = (fastrand::Rng::with_seed(2), Vec::new());
    for curve in guide.curves().iter().cycle() {
        let mut tracer = Tracer::new(GRAVITY);
        for place in curve.places_at_lengths((0..(curve.length() / 4.0) as u32).map(|i| f64::from(i) * 4.0)) {
            let pen = curve.point_at(place) + Vec2::from_angle(rng.f64() * TAU) * 4.0 * rng.f64();
            times.push(timed(|| {
                tracer.feed(scene, pen);
                tracer.preview(0.2)
            }));
        }
        if times.len() >= SAMPLES {
            break;
        }
    }
    quantiles(times)
}

/// The guide is carried in a figure of eight, up to 6 units a step, while it is turned to and fro.
fn carry(scene: &mut Scene) -> [f64; 2] {
    let (mut snapper, snapping) = (Snapper::new(HELD, Affine::IDENTITY), Snapping { gravity: GRAVITY, grid: None });
    let step = |i: usize| {
        let phase = i as f64 / 50.0;
        let slide = Vec2::new(4.0 * phase.cos(), 4.0 * (2.0 * phase).cos());
        let motion = Motion { slide, turn: 0.01 * (0.7 * phase).cos(), ..Motion::default() };
        timed(|| {
            let pose = snapper.feed(scene, motion, &snapping);
            scene.set_pose(HELD, pose);
            scene.crossings(HELD)
        })
    };
    quantiles((0..SAMPLES).map(step).collect())
}

fn timed<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    black_box(work());
    start.elapsed().as_secs_f64() * 1e3
}

/// The median and the 99th percentile.
fn quantiles(mut times: Vec<f64>) -> [f64; 2] {
    times.sort_by(f64::total_cmp);
    [times[times.len() / 2], times[times.len() * 99 / 100]]
}
