use std::f64::consts::{PI, TAU};

use tracestitch_curve::*;

use crate::*;

fn sampled(curve: &Curve, count: u32, noise: f64) -> Vec<Point> {
    let mut rng = fastrand::Rng::with_seed(5);
    let length = curve.length();
    let places = curve.places_at_lengths(
        (0..count + u32::from(!curve.is_closed())).map(|i| length * f64::from(i) / f64::from(count)),
    );
    places
        .into_iter()
        .map(|place| curve.point_at(place) + Vec2::from_angle(rng.f64() * TAU) * noise * rng.f64())
        .collect()
}

fn corners(curve: &Curve) -> usize {
    curve.nodes().iter().filter(|node| node.continuity == Continuity::C0).count()
}

#[test]
fn a_noisy_circle_becomes_a_few_fair_cubics() {
    let circle = Curve::circle(p(500.0, 500.0), 100.0);
    let fitted = fit(&sampled(&circle, 600, 0.3), true, 0.6).unwrap();
    assert!(fitted.segments().len() <= 8 && fitted.nodes().iter().all(|node| node.continuity == Continuity::C2));
    assert!(strays(&fitted, &circle) < 0.4);
    near(fitted.area() / (1e4 * PI), 1.0, 1e-3);
}

#[test]
fn corners_and_straight_sides_are_found() {
    let fitted = fit(&sampled(&Curve::rectangle(p(0.0, 0.0), p(100.0, 50.0)), 300, 0.2), true, 0.8).unwrap();
    assert_eq!((fitted.kind(), fitted.nodes().len()), (Kind::Polyline, 4));
    let dome = Curve::from_segments(Curve::arc(p(0.0, 0.0), 50.0, 0.0, PI).segments().to_vec(), true).unwrap();
    let mut points = sampled(&dome, 500, 0.1);
    points.rotate_left(77);
    let fitted = fit(&points, true, 0.5).unwrap();
    assert_eq!(corners(&fitted), 2);
    assert_eq!(fitted.segments().iter().filter(|segment| matches!(segment, Segment::Line(_))).count(), 1);
    assert_eq!(corners(&fit_smooth(&points, true, 0.5).unwrap()), 0);
}

#[test]
fn the_tolerance_is_met() {
    let mut rng = fastrand::Rng::with_seed(6);
    for round in 0..30 {
        let curve = random_curve(&mut rng);
        let points = sampled(&curve, [7, 40, 400][round % 3], 0.0);
        for tolerance in [0.2, 0.003] {
            let fitted = fit(&points, curve.is_closed(), tolerance).unwrap();
            assert_sound(&fitted);
            assert!(points.iter().all(|&point| distance(&fitted, point) <= tolerance), "round {round}, {tolerance}");
            assert!(curve.is_closed() || (fitted.start(), fitted.end()) == (points[0], points[points.len() - 1]));
        }
    }
}

#[test]
fn odd_input_is_harmless() {
    let (a, b) = (p(0.0, 0.0), p(1.0, 0.0));
    assert_eq!(fit(&[], false, 1.0), None);
    assert_eq!(fit(&[a, p(f64::NAN, 0.0), b], false, 1.0), None);
    assert_eq!(fit(&[a; 9], true, 1.0).unwrap().kind(), Kind::Point);
    for (closed, tolerance) in [(false, 0.0), (true, -1.0), (true, f64::NAN), (false, 1e9), (true, 1e9)] {
        assert_sound(&fit(&[a, b, a, b, a], closed, tolerance).unwrap());
        fit_smooth(&[a, b, a, p(0.0, 1.0)], closed, tolerance).unwrap().check().unwrap();
    }
}
