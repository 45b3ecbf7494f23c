//! Shapes whose kind is known by construction.

use std::f64::consts::{PI, TAU};

use tracestitch_curve::{Curve, Drawing, EllipticArc, Point, Segment, Vec2};
use tracestitch_sketch::{Figure, Hints, Kind, MOST_CANDIDATES, Sample, Side, Stroke, StrokeError};

use crate::candidates;
use crate::hand::{Hand, line, polyline, steady, timed};

fn read(samples: &[Sample]) -> (Kind, usize) {
    let figure = Stroke::new(samples).unwrap().figure();
    (figure.kind(), figure.corners())
}

fn star(corners: u32, skip: u32) -> Curve {
    let corner = |i| (Vec2::from_angle(TAU * f64::from(i * skip) / f64::from(corners)) * 50.0).to_point();
    Curve::polyline(&(0..corners).map(corner).collect::<Vec<_>>(), true).unwrap()
}

fn plotted(point: impl Fn(f64) -> (f64, f64)) -> Curve {
    polyline(&(0..=120).map(|step| point(f64::from(step) / 120.0)).collect::<Vec<_>>(), false)
}

fn half_disc() -> Curve {
    let (a, b) = (Point::new(-50.0, 0.0), Point::new(50.0, 0.0));
    Curve::from_segments([Segment::line(a, b), Segment::Arc(EllipticArc::circular(b, a, PI))], true).unwrap()
}

fn gallery() -> Vec<(&'static str, Curve, Kind, usize)> {
    let ellipse = |minor| Curve::ellipse(Point::ZERO, Vec2::new(50.0, minor), 0.4);
    let arc = |degrees: f64| Curve::arc(Point::ZERO, 50.0, 1.0, degrees.to_radians());
    let teeth: Vec<_> = (0..9).map(|i| (20.0 * f64::from(i), 30.0 * f64::from(i % 2))).collect();
    let ell = [(0.0, 0.0), (100.0, 0.0), (100.0, 40.0), (40.0, 40.0), (40.0, 100.0), (0.0, 100.0)];
    vec![
        ("line", line((0.0, 0.0), (80.0, 50.0)), Kind::Line, 0),
        ("circle", Curve::circle(Point::ZERO, 50.0), Kind::Circle, 0),
        ("ellipse", ellipse(30.0), Kind::Ellipse, 0),
        ("flat ellipse", ellipse(11.0), Kind::Ellipse, 0),
        ("quarter", arc(90.0), Kind::Arc, 0),
        ("half", arc(180.0), Kind::Arc, 0),
        ("three quarters", arc(270.0), Kind::Arc, 0),
        (
            "half ellipse",
            Curve::elliptical_arc(Point::ZERO, Vec2::new(50.0, 0.0), Vec2::new(0.0, 22.0), 0.0, PI),
            Kind::Arc,
            0,
        ),
        ("triangle", star(3, 1), Kind::Polygon, 3),
        ("square", star(4, 1), Kind::Polygon, 4),
        ("slab", Curve::rectangle(Point::ZERO, Point::new(100.0, 22.0)), Kind::Polygon, 4),
        ("pentagon", star(5, 1), Kind::Polygon, 5),
        ("hexagon", star(6, 1), Kind::Polygon, 6),
        ("pentagram", star(5, 2), Kind::Polygon, 5),
        ("L-shaped plate", polyline(&ell, true), Kind::Polygon, 6),
        ("narrow V", polyline(&[(0.0, 100.0), (20.0, 0.0), (40.0, 100.0)], false), Kind::Polyline, 1),
        ("roof", polyline(&[(0.0, 0.0), (50.0, 24.0), (100.0, 0.0)], false), Kind::Polyline, 1),
        ("deep U", polyline(&[(0.0, 100.0), (0.0, 0.0), (35.0, 0.0), (35.0, 100.0)], false), Kind::Polyline, 2),
        ("saw", polyline(&teeth, false), Kind::Polyline, 7),
        ("half disc", half_disc(), Kind::Curve, 2),
        ("wave", plotted(|t| (150.0 * t, 16.0 * (2.0 * TAU * t).sin())), Kind::Curve, 0),
        ("eight", plotted(|t| (50.0 * (TAU * t).sin(), 25.0 * (2.0 * TAU * t).sin())), Kind::Curve, 0),
        ("spiral", plotted(|t| (Vec2::from_angle(2.0 * TAU * t) * (12.0 + 40.0 * t)).into()), Kind::Curve, 0),
    ]
}

#[test]
fn clean_shapes_are_read_right_at_any_size_and_place() {
    for (name, curve, kind, corners) in gallery() {
        for (scale, shift) in [(1.0, 0.0), (1e-7, 0.0), (1e8, -1e9), (1.0, 1e7)] {
            let moved = steady(&curve).into_iter().map(|at| (at.point.x * scale + shift, at.point.y * scale));
            assert_eq!(read(&timed(moved)), (kind, corners), "{name} times {scale}");
        }
    }
}

#[test]
fn rough_shapes_are_read_right_nineteen_times_in_twenty() {
    let mut misread = Vec::new();
    for (name, curve, kind, corners) in gallery() {
        let readings = (0..60).map(|seed| read(&Hand::new(seed).draw(&curve)));
        let wrong: Vec<_> = readings.filter(|&reading| reading != (kind, corners)).collect();
        misread.extend((wrong.len() > 3).then_some((name, wrong)));
    }
    assert!(misread.is_empty(), "{misread:?}");
}

#[test]
fn direction_repeated_points_and_timing_change_nothing() {
    for (seed, (name, curve, ..)) in (0..).zip(gallery()) {
        let samples: Vec<Sample> =
            Hand::new(seed).draw(&curve).into_iter().map(|at| Sample { ms: 0.0, ..at }).collect();
        let figure = Stroke::new(&samples).unwrap().figure();
        let backwards: Vec<Sample> = samples.iter().rev().flat_map(|&sample| [sample; 3]).collect();
        assert_eq!(Stroke::new(&backwards).unwrap().figure(), figure, "{name}");
        let jumbled: Vec<Sample> =
            (0..).zip(&samples).map(|(i, at)| Sample { ms: f64::from(i * 7 % 5), ..*at }).collect();
        assert_eq!(Stroke::new(&jumbled).unwrap().figure(), figure, "{name}");
    }
}

#[test]
fn a_shape_gone_over_several_times_is_still_that_shape() {
    let simple = ["line", "circle", "ellipse", "quarter", "half", "triangle", "square", "roof"];
    for (name, curve, kind, corners) in gallery().into_iter().filter(|shape| simple.contains(&shape.0)) {
        for (seed, passes) in (0..12).zip([2, 3, 4, 6].into_iter().cycle()) {
            let (mut hand, mut points) = (Hand::new(seed), Vec::new());
            let mut drift = Vec2::ZERO;
            for pass in 0..passes {
                let (once, next) = (steady(&curve), Vec2::new(hand.between(-2.5, 2.5), hand.between(-2.5, 2.5)));
                let place = |i: usize| if curve.is_closed() || pass % 2 == 0 { i } else { 200 - i };
                points.extend((0..=200).map(|i| once[place(i)].point + drift.lerp(next, i as f64 / 200.0)));
                drift = next;
            }
            assert_eq!(read(&timed(points)), (kind, corners), "{name}, {passes} passes, seed {seed}");
        }
    }
}

#[test]
fn a_feathered_shape_is_still_that_shape() {
    let simple = ["line", "circle", "ellipse", "quarter", "half", "triangle", "square"];
    for (name, curve, kind, corners) in gallery().into_iter().filter(|shape| simple.contains(&shape.0)) {
        for seed in 0..8 {
            let (mut hand, once, mut points, mut drift) = (Hand::new(seed), steady(&curve), Vec::new(), Vec2::ZERO);
            for pass in [0.0, 70.0, 40.0, 110.0, 80.0, 160.0, 120.0, 200.0_f64].windows(2) {
                let next = Vec2::new(hand.between(-1.5, 1.5), hand.between(-1.5, 1.5));
                let at = |t: f64| once[(pass[0] + (pass[1] - pass[0]) * t) as usize].point + drift.lerp(next, t);
                points.extend((0..=30).map(|step| at(f64::from(step) / 30.0)));
                drift = next;
            }
            assert_eq!(read(&timed(points)), (kind, corners), "{name}, seed {seed}");
        }
    }
}

#[test]
fn a_few_points_are_enough() {
    let round = |count: u32, share: f64| {
        timed((0..=count).map(|i| (Vec2::from_angle(share * TAU * f64::from(i) / f64::from(count)) * 9.0).to_point()))
    };
    assert_eq!(read(&timed([(0.0, 0.0), (3.0, 1.0)])), (Kind::Line, 0));
    assert_eq!(read(&timed([(0.0, 0.0), (5.0, 0.2), (10.0, 0.0)])), (Kind::Line, 0));
    assert_eq!(read(&timed([(0.0, 0.0), (3.0, 0.0), (3.0, 2.0)])), (Kind::Polyline, 1));
    assert_eq!(read(&round(3, 1.0)), (Kind::Polygon, 3));
    assert_eq!(read(&round(4, 1.0)), (Kind::Polygon, 4));
    assert_eq!(read(&round(6, 1.0)), (Kind::Polygon, 6));
    assert_eq!(read(&round(8, 1.0)), (Kind::Circle, 0));
    assert_eq!(read(&round(5, 0.5)), (Kind::Arc, 0));
}

#[test]
fn hooks_and_overshoot_are_cut_off() {
    let hooked = polyline(&[(6.0, 7.0), (0.0, 0.0), (100.0, 0.0), (93.0, -5.0)], false);
    assert_eq!(read(&steady(&hooked)), (Kind::Line, 0));
    let crossed = polyline(&[(-12.0, 0.0), (100.0, 0.0), (100.0, 70.0), (0.0, 70.0), (0.0, -14.0)], false);
    let Figure::Chain { points, sides } = Stroke::new(&steady(&crossed)).unwrap().figure() else { panic!() };
    assert_eq!((points.len(), sides.len()), (4, 4));
    assert!(points.iter().any(|corner| corner.distance(Point::ZERO) < 0.5), "{points:?}");
}

#[test]
fn fits_find_the_true_numbers() {
    let figure = |curve: &Curve| Stroke::new(&steady(curve)).unwrap().figure();
    let Figure::Oval(oval) = figure(&Curve::ellipse(Point::new(7.0, -3.0), Vec2::new(50.0, 20.0), 0.7)) else {
        panic!()
    };
    assert!(oval.centre.distance(Point::new(7.0, -3.0)) < 0.05 && (oval.radii - Vec2::new(50.0, 20.0)).length() < 0.05);
    assert!((oval.tilt() - 0.7).sin().abs() < 1e-3);
    let Figure::Chain { sides, .. } = figure(&half_disc()) else { panic!() };
    assert!(sides.contains(&Side::Line));
    assert!(
        sides.iter().any(|side| matches!(side, Side::Arc { sweep } if (sweep.abs() - PI).abs() < 0.05)),
        "{sides:?}"
    );
}

#[test]
fn strokes_that_show_nothing_are_refused() {
    let error = |points: &[(f64, f64)]| Stroke::new(&timed(points.iter().copied())).err();
    assert_eq!(error(&[]), Some(StrokeError::Dot));
    assert_eq!(error(&[(1.0, 1.0); 9]), Some(StrokeError::Dot));
    assert_eq!(error(&[(1e9, 0.0), (1e9, 1e-6)]), Some(StrokeError::Tiny));
    assert_eq!(error(&[(0.0, 0.0), (1e40, 0.0)]), Some(StrokeError::Huge));
    assert_eq!(error(&[(0.0, 0.0), (f64::NAN, 0.0)]), Some(StrokeError::Huge));
    assert_eq!(error(&vec![(0.0, 0.0); 100_001]), Some(StrokeError::Long));
}

#[test]
fn any_scrawl_gives_sound_candidates() {
    let mut drawing = Drawing::default();
    for seed in 0..600 {
        let mut hand = Hand::new(seed);
        let count = [2, 3, 4, 5, 8, 30, 300][seed as usize % 7];
        let (mut at, mut heading, wildness) = (Point::ZERO, 0.0, hand.between(0.0, 2.0).powi(2));
        let points: Vec<Point> = (0..count)
            .map(|_| {
                heading += hand.between(-wildness, wildness);
                at += Vec2::from_angle(heading) * hand.between(0.0, 4.0);
                if seed % 3 == 0 { at.round() } else { at }
            })
            .collect();
        if Stroke::new(&timed(points.clone())).is_ok() {
            let found = candidates(&drawing, &timed(points), Hints::default());
            assert!((1..=MOST_CANDIDATES).contains(&found.len()), "seed {seed}");
            for candidate in &found {
                assert!(candidate.curve().check().is_ok(), "seed {seed}: {candidate:?}");
            }
            match &found[0] {
                tracestitch_sketch::Candidate::Draw(shape) => crate::add(&mut drawing, shape),
                tracestitch_sketch::Candidate::Erase(erasure) => {
                    drawing = erasure.applied(crate::sheet(&drawing)).drawing
                }
            }
            assert!(drawing.check().is_ok(), "seed {seed}");
            if seed % 20 == 0 {
                drawing = Drawing::default();
            }
        }
    }
}
