use std::f64::consts::{PI, TAU};

use tracestitch_curve::*;

use crate::*;

const GRAVITY: f64 = 10.0;

/// Samples about `step` apart along a way, shaken by up to `shake` in any direction but for the first and last.
fn hand(way: &Curve, step: f64, shake: f64, seed: u64) -> Vec<Point> {
    let (mut rng, length) = (fastrand::Rng::with_seed(seed), way.length());
    let count = (length / step).ceil();
    let places = way.places_at_lengths((1..count as u32).map(|i| length * f64::from(i) / count));
    let shaken = places
        .into_iter()
        .map(|place| way.point_at(place) + Vec2::from_angle(rng.f64() * TAU) * shake * rng.f64().sqrt());
    [way.start()].into_iter().chain(shaken).chain([way.end()]).collect()
}

fn chain(parts: &[Curve]) -> Curve {
    Curve::from_segments(parts.iter().flat_map(|part| part.segments().to_vec()), false).unwrap()
}

fn line(points: &[(f64, f64)]) -> Curve {
    Curve::polyline(&points.iter().map(|&point| point.into()).collect::<Vec<_>>(), false).unwrap()
}

fn traced(scene: &Scene, points: &[Point]) -> Curve {
    let mut tracer = Tracer::new(GRAVITY);
    points.iter().for_each(|&point| tracer.feed(scene, point));
    let curve = tracer.curve(scene, false).unwrap();
    assert_sound(&curve);
    curve
}

/// Slow and fast, steady and shaky hands that go along `way` all yield `expected`.
#[track_caller]
fn assert_traces(guides: &[Curve], way: &Curve, expected: &Curve) {
    let scene = scene(guides, &[]);
    for (seed, (step, shake)) in (0..).zip([(3.0, 0.0), (1.0, 4.0), (3.0, 9.0), (8.0, 9.0), (30.0, 7.0)].repeat(4)) {
        let points = hand(way, step, shake, seed);
        for (by, curve) in [("pen", traced(&scene, &points)), ("follow", follow(&scene, &points, false).unwrap())] {
            let miss = (curve.length() - expected.length()).abs().max((curve.area() - expected.area()).abs() / 100.0);
            assert!(miss < 1e-7, "{by}, seed {seed}: {} long, not {}", curve.length(), expected.length());
        }
    }
}

#[test]
fn a_shaky_hand_gets_the_guides_own_curve() {
    let points = [p(0.0, 0.0), p(150.0, 90.0), p(300.0, -40.0), p(420.0, 100.0), p(500.0, 0.0)];
    let guides = [
        Curve::spline(&points, false).unwrap(),
        Curve::subdivided(&points, false, Scheme::SixPoint).unwrap(),
        Curve::polyline(&points, false).unwrap(),
        Curve::ellipse(p(0.0, 0.0), Vec2::new(200.0, 90.0), 0.3),
    ];
    for guide in guides {
        let part = guide.part(guide.place_at_length(520.0), guide.place_at_length(60.0));
        assert_traces(&[guide], &part, &part);
    }
}

#[test]
fn guides_change_at_crossings_however_shallow() {
    for rise in [200.0, 40.0, 15.0] {
        let guides = [line(&[(-300.0, 0.0), (300.0, 0.0)]), line(&[(-300.0, -1.5 * rise), (300.0, 1.5 * rise)])];
        for way in [line(&[(-200.0, 0.0), (0.0, 0.0), (200.0, rise)]), line(&[(-200.0, 0.0), (200.0, 0.0)])] {
            assert_traces(&guides, &way, &way);
        }
    }
}

#[test]
fn guides_change_where_they_touch_or_overlap() {
    let guides = [
        line(&[(-300.0, 0.0), (300.0, 0.0)]),
        Curve::circle(p(0.0, 150.0), 150.0).transformed(Affine::rotate_about(0.2, p(0.0, 150.0))),
    ];
    let way = chain(&[line(&[(-200.0, 0.0), (0.0, 0.0)]), Curve::arc(p(0.0, 150.0), 150.0, -PI / 2.0, 2.0)]);
    assert_traces(&guides, &way, &way);
    let guides =
        [line(&[(0.0, 0.0), (200.0, 0.0)]), line(&[(100.0, 0.0), (400.0, 0.0)]), line(&[(0.0, 0.0), (200.0, 0.0)])];
    let way = line(&[(30.0, 0.0), (350.0, 0.0)]);
    assert_traces(&guides, &way, &way);
    for end in [160.0, 70.0] {
        assert_traces(&guides, &line(&[(30.0, 0.0), (350.0, 0.0), (end, 0.0)]), &line(&[(30.0, 0.0), (end, 0.0)]));
    }
    let arc = |from, to: f64| Curve::arc(p(0.0, 0.0), 100.0, from, to - from);
    assert_traces(&[arc(0.0, 2.0), arc(4.0, 1.0)], &chain(&[arc(0.3, 3.5), arc(3.5, 1.6)]), &arc(0.3, 1.6));
}

#[test]
fn retracing_backs_up_through_a_crossing() {
    let guides = [line(&[(-300.0, 0.0), (300.0, 0.0)]), line(&[(0.0, -300.0), (0.0, 300.0)])];
    let way = line(&[(-200.0, 0.0), (0.0, 0.0), (0.0, 150.0), (0.0, 0.0), (180.0, 0.0), (100.0, 0.0)]);
    assert_traces(&guides, &way, &line(&[(-200.0, 0.0), (100.0, 0.0)]));
}

#[test]
fn the_pen_does_not_jump_to_a_nearby_branch() {
    let hairpin = chain(&[
        line(&[(0.0, 0.0), (400.0, 0.0)]),
        Curve::arc(p(400.0, 4.0), 4.0, -PI / 2.0, PI),
        line(&[(400.0, 8.0), (0.0, 8.0)]),
    ]);
    let drifting = line(&[(30.0, 0.0), (60.0, 7.0), (270.0, 7.0), (300.0, 0.0)]);
    for guides in [vec![hairpin.clone()], vec![line(&[(0.0, 0.0), (400.0, 0.0)]), line(&[(0.0, 8.0), (400.0, 8.0)])]] {
        let (scene, points) = (scene(&guides, &[]), hand(&drifting, 3.0, 2.0, 1));
        near(traced(&scene, &points).length(), 270.0, 1e-9);
        near(follow(&scene, &points, false).unwrap().length(), 270.0, 1e-9);
    }
    let round = hairpin.part(Place::new(0, 0.5), Place::new(2, 0.5));
    near(traced(&scene(&[hairpin], &[]), &hand(&round, 3.0, 5.0, 2)).length(), 400.0 + 4.0 * PI, 1e-9);
}

#[test]
fn a_lap_closes_whether_it_falls_short_or_runs_over() {
    let scene = scene(&[Curve::circle(p(0.0, 0.0), 100.0)], &[]);
    for sweep in [TAU - 0.08, TAU + 0.5, -TAU - 2.0] {
        let way = chain(&[
            Curve::arc(p(0.0, 0.0), 100.0, 1.0, sweep / 2.0),
            Curve::arc(p(0.0, 0.0), 100.0, 1.0 + sweep / 2.0, sweep / 2.0),
        ]);
        let curve = traced(&scene, &hand(&way, 4.0, 8.0, 3));
        assert_eq!(curve.kind(), Kind::Circle);
        near(curve.area(), 1e4 * PI, 1e-7);
    }
}

#[test]
fn two_circles_give_their_union_and_their_lens() {
    let scene = scene(&[Curve::circle(p(0.0, 0.0), 100.0), Curve::circle(p(100.0, 0.0), 100.0)], &[]);
    let lens = 1e4 * (2.0 * PI / 3.0 - 3f64.sqrt() / 2.0);
    let outline = chain(&[
        Curve::arc(p(0.0, 0.0), 100.0, PI / 3.0, 4.0 * PI / 3.0),
        Curve::arc(p(100.0, 0.0), 100.0, -2.0 * PI / 3.0, 4.0 * PI / 3.0),
    ]);
    let sparse = [p(-101.0, 0.0), p(0.0, -99.0), p(100.0, -102.0), p(200.0, 0.0), p(100.0, 100.0), p(0.0, 100.0)];
    for curve in [traced(&scene, &hand(&outline, 4.0, 8.0, 4)), follow(&scene, &sparse, true).unwrap()] {
        assert!(curve.is_closed());
        near(curve.area(), 2e4 * PI - lens, 1e-7);
        near(curve.length(), 800.0 * PI / 3.0, 1e-9);
    }
    let top = p(50.0, 50.0 * 3f64.sqrt());
    near(follow(&scene, &[top, p(100.0, 0.0), p(50.0, -top.y), p(0.0, 0.0)], true).unwrap().area(), lens, 1e-7);
    near(follow(&scene, &[p(100.0, 0.0), p(0.0, 0.0)], true).unwrap().area(), lens, 1e-7);
}

#[test]
fn a_loop_is_exact_wherever_a_shaky_hand_starts_and_stops() {
    let (left, right) = (
        |from, sweep| Curve::arc(p(0.0, 0.0), 100.0, from, sweep),
        |from, sweep| Curve::arc(p(100.0, 0.0), 100.0, from, sweep),
    );
    let circles = [Curve::circle(p(0.0, 0.0), 100.0), Curve::circle(p(100.0, 0.0), 100.0)];
    let (third, square) = (TAU / 3.0, Curve::rectangle(p(0.0, -150.0), p(300.0, 150.0)));
    let lines = [((-50.0, 0.0), (450.0, 0.0)), ((440.0, -30.0), (-40.0, 330.0)), ((0.0, 350.0), (0.0, -50.0))];
    let cases = [
        (circles.to_vec(), chain(&[left(PI / 3.0, 2.0 * third), right(-third, 2.0 * third)])),
        (circles.to_vec(), chain(&[left(-PI / 3.0, third), right(third, third)])),
        (circles.to_vec(), chain(&[left(PI / 3.0, 2.0 * third), right(-third, -third)])),
        (vec![circles[0].clone(), square], chain(&[left(-PI / 2.0, PI), line(&[(0.0, 100.0), (0.0, -100.0)])])),
        (lines.map(|(a, b)| line(&[a, b])).into(), line(&[(0.0, 0.0), (400.0, 0.0), (0.0, 300.0), (0.0, 0.0)])),
    ];
    let mut rng = fastrand::Rng::with_seed(14);
    for (case, (guides, way)) in cases.iter().enumerate() {
        let (scene, length) = (scene(guides, &[]), way.length());
        for round in 0..30 {
            let (count, shake) = ([12, 40, 200][round % 3], [0.5, 2.0, 6.0][rng.usize(..3)]);
            let (start, beyond) = (if rng.bool() { 0.0 } else { rng.f64() * length }, rng.u32(..3));
            let sample = |i: u32| {
                let place = way.place_at_length((start + length * f64::from(i) / f64::from(count)) % length);
                way.point_at(place) + Vec2::from_angle(rng.f64() * TAU) * shake * rng.f64().sqrt()
            };
            let (points, mut tracer) = (Vec::from_iter((0..count + beyond).map(sample)), Tracer::new(GRAVITY));
            points.iter().for_each(|&point| tracer.feed(&scene, point));
            let by_pen = (count == 200).then(|| ("pen", tracer.curve(&scene, true).unwrap()));
            for (by, curve) in by_pen.into_iter().chain([("follow", follow(&scene, &points, true).unwrap())]) {
                let miss = (curve.length() / length - 1.0).abs().max((curve.area() / way.area() - 1.0).abs());
                assert!(miss < 1e-9, "{by}, case {case}, round {round}: {miss}");
            }
        }
    }
}

#[test]
fn sparse_points_go_round_and_say_what_is_wrong() {
    let one = scene(&[Curve::circle(p(0.0, 0.0), 1.0)], &[]);
    for points in
        [vec![p(1.0, 0.0), p(0.0, 1.0), p(-1.0, 0.0)], vec![p(2.0, 0.0), p(2.0, -1.0)], vec![p(0.0, 1.0), p(0.0, -1.0)]]
    {
        near(follow(&one, &points, true).unwrap().area(), PI, 1e-12);
    }
    assert_eq!(follow(&one, &[p(1.0, 0.0), p(0.0, 1.0), p(-1.0, 0.1)], false).unwrap().kind(), Kind::Arc);
    assert_eq!(follow(&one, &[p(1.0, 0.0), p(2.0, 0.0)], false), Err(Unfollowable::NoLength));
    assert_eq!(follow(&Scene::new(), &[p(1.0, 0.0)], false), Err(Unfollowable::NoGuide));
    let two = scene(&[Curve::circle(p(0.0, 0.0), 1.0), Curve::circle(p(5.0, 0.0), 1.0)], &[]);
    assert_eq!(follow(&two, &[p(1.0, 0.0), p(0.0, 1.0), p(4.0, 0.0)], false), Err(Unfollowable::Apart(3)));
}

#[test]
fn sparse_points_keep_to_their_guide_past_a_short_cut() {
    let scene = scene(&[Curve::circle(p(0.0, 0.0), 1.0), line(&[(-2.0, 0.0), (2.0, 0.0)])], &[]);
    let around = |angles: &[f64], close| follow(&scene, &Vec::from_iter(angles.iter().map(|&a| polar(1.0, a))), close);
    near(around(&[0.1, 3.0], false).unwrap().length(), 2.9, 1e-12);
    near(around(&[0.1, 1.5, 3.0], true).unwrap().area(), PI, 1e-12);
    // Points on the crossings are on the line too.
    near(around(&[0.0, 1.5, PI], true).unwrap().area(), PI / 2.0, 1e-12);
    near(follow(&scene, &[polar(1.0, 0.1), polar(1.0, 3.0), p(0.0, 0.1)], true).unwrap().area(), PI / 2.0, 1e-12);
}

#[test]
fn away_from_guides_the_pen_is_free() {
    let scene = scene(&[line(&[(0.0, 0.0), (600.0, 0.0)])], &[]);
    let bump = Curve::from_segments(
        [
            Segment::cubic(p(150.0, 0.0), p(230.0, 0.0), p(220.0, 120.0), p(300.0, 120.0)),
            Segment::cubic(p(300.0, 120.0), p(380.0, 120.0), p(370.0, 0.0), p(450.0, 0.0)),
        ],
        false,
    );
    let way = chain(&[line(&[(30.0, 0.0), (150.0, 0.0)]), bump.unwrap(), line(&[(450.0, 0.0), (570.0, 0.0)])]);
    let curve = traced(&scene, &hand(&way, 3.0, 0.7, 5));
    assert!(strays(&curve, &way) < GRAVITY && curve.segments().len() < 16);
    assert!(matches!(curve.segments(), [Segment::Line(_), .., Segment::Line(_)]));
    assert!(curve.nodes().iter().filter(|node| node.continuity == Continuity::C0).count() <= 3);
    // A stroke across a guide is not bent by it.
    let across = line(&[(100.0, -100.0), (300.0, 100.0)]);
    assert_eq!(traced(&scene, &hand(&across, 3.0, 0.5, 6)).kind(), Kind::Line);
    // Nor does a slip of the hand leave the guide.
    let slip = line(&[(100.0, 0.0), (200.0, 0.0), (210.0, 30.0), (220.0, 0.0), (300.0, 0.0)]);
    near(traced(&scene, &hand(&slip, 3.0, 1.0, 7)).length(), 200.0, 1e-9);
}

#[test]
fn ends_are_drawn_to_loose_ends_and_crossings() {
    let scene = scene(
        &[line(&[(0.0, 0.0), (600.0, 0.0)]), line(&[(400.0, -50.0), (400.0, 50.0)])],
        &[line(&[(0.0, 90.0), (100.0, 0.0)])],
    );
    for (from, to) in [(94.0, 406.0), (107.0, 393.0)] {
        let curve = traced(&scene, &hand(&line(&[(from, 3.0), (to, 4.0)]), 3.0, 3.0, 8));
        at(curve.start(), p(100.0, 0.0), 1e-12);
        at(curve.end(), p(400.0, 0.0), 1e-12);
    }
}

#[test]
fn a_guide_may_move_in_mid_stroke() {
    for (slide, smooth) in [(0.0, true), (4.0, false)] {
        let (mut scene, mut tracer) = (scene(&[line(&[(0.0, 0.0), (600.0, 0.0)])], &[]), Tracer::new(GRAVITY));
        hand(&line(&[(100.0, 0.0), (300.0, 0.0)]), 3.0, 5.0, 9)
            .into_iter()
            .for_each(|point| tracer.feed(&scene, point));
        for step in 1..=10 {
            let pose =
                Affine::rotate_about(f64::from(step) * PI / 20.0, p(300.0, 0.0)).then_translate((slide, 0.0).into());
            scene.set_pose(SheetId(0), pose);
            tracer.feed(&scene, p(300.0, 0.0));
        }
        hand(&line(&[(300.0, 0.0), (300.0, 150.0)]), 3.0, 5.0, 10)
            .into_iter()
            .for_each(|point| tracer.feed(&scene, point));
        let curve = tracer.curve(&scene, false).unwrap();
        near(curve.length(), 350.0, if smooth { 1e-9 } else { 5.0 });
        at(curve.end(), p(300.0 + slide, 150.0), 1e-9);
    }
}

#[test]
fn any_scribble_among_any_guides_gives_a_sound_curve() {
    let mut rng = fastrand::Rng::with_seed(11);
    for round in 0..40 {
        let mut guides: Vec<Curve> = (0..3).map(|_| random_curve(&mut rng)).collect();
        guides.extend([guides[0].clone(), Curve::point(p(0.0, 0.0)), Curve::line(p(1.0, 1.0), p(1.0, 1.0))]);
        let (mut scene, mut tracer) = (scene(&guides, &[]), Tracer::new([0.0, 0.2, 1.0, 50.0][round % 4]));
        let points = hand(&random_curve(&mut rng), 0.7, 0.3, 12);
        for &point in &points {
            if rng.u8(..20) == 0 {
                scene.set_pose(SheetId(rng.u64(..3)), Affine::rotate(rng.f64() / 10.0));
            }
            tracer.feed(&scene, point);
        }
        tracer.curve(&scene, rng.bool()).iter().chain(&follow(&scene, &points, rng.bool())).for_each(assert_sound);
    }
}
