//! Scribbling pieces out.

use std::f64::consts::PI;

use tracestitch_curve::{Curve, Drawing, Kind, Point};
use tracestitch_sketch::{Candidate, Hints, Sample};

use crate::hand::{line, polyline, scribble, steady};
use crate::{candidates, sheet};

#[track_caller]
fn erase(drawing: &mut Drawing, samples: &[Sample]) {
    let Candidate::Erase(erasure) = candidates(drawing, samples, Hints::default()).swap_remove(0) else {
        panic!("it draws")
    };
    *drawing = erasure.applied(sheet(drawing)).drawing;
}

#[track_caller]
fn assert_length(drawing: &Drawing, wanted: f64) {
    assert!((drawing.length() - wanted).abs() < 1e-9, "{} is not {wanted}", drawing.length());
}

fn fence() -> Drawing {
    Drawing::new([line((0.0, 0.0), (100.0, 0.0)), line((30.0, -20.0), (30.0, 20.0)), line((70.0, 0.0), (70.0, 20.0))])
}

#[test]
fn the_piece_between_a_crossing_and_a_touch_goes() {
    for (swing, advance) in
        [((0.0, 16.0), (18.0, 0.0)), ((2.0, 14.0), (2.0, 0.0)), ((26.0, 0.0), (0.0, 2.0)), ((9.0, 9.0), (25.0, 0.0))]
    {
        let mut drawing = fence();
        erase(&mut drawing, &scribble((50.0, 0.0), swing, advance));
        assert_length(&drawing, 160.0 - 40.0);
    }
}

#[test]
fn trimming_the_overshoots_leaves_a_closed_outline() {
    let sides = [
        ((-30.0, 0.0), (130.0, 0.0)),
        ((0.0, 0.0), (0.0, 60.0)),
        ((0.0, 60.0), (100.0, 60.0)),
        ((100.0, 60.0), (100.0, -30.0)),
    ];
    let mut drawing = Drawing::new([
        line(sides[0].0, sides[0].1),
        polyline(&[sides[1].0, sides[2].0, sides[3].0, sides[3].1], false),
    ]);
    erase(&mut drawing, &scribble((-16.0, 0.0), (0.0, 14.0), (14.0, 0.0)));
    erase(&mut drawing, &scribble((116.0, 0.0), (0.0, 14.0), (14.0, 0.0)));
    erase(&mut drawing, &scribble((100.0, -16.0), (14.0, 0.0), (0.0, 14.0)));
    let [outline] = drawing.curves() else { panic!("{drawing:?}") };
    assert!(outline.is_closed() && (outline.area() - 6000.0).abs() < 1e-9);
}

#[test]
fn a_circle_leaves_one_arc_or_nothing() {
    let rub = scribble((0.0, 50.0), (0.0, 20.0), (20.0, 0.0));
    let mut drawing = Drawing::new([Curve::circle(Point::ZERO, 50.0), line((-80.0, 25.0), (80.0, 25.0))]);
    erase(&mut drawing, &rub);
    assert_length(&drawing, 160.0 + 100.0 * PI * 2.0 / 3.0);
    assert_eq!(drawing.curves()[1].kind(), Kind::Arc);
    let mut alone = Drawing::new([Curve::circle(Point::ZERO, 50.0)]);
    erase(&mut alone, &rub);
    assert!(alone.curves().is_empty());
}

#[test]
fn a_corner_ends_a_piece() {
    let mut drawing = Drawing::new([Curve::rectangle(Point::ZERO, Point::new(100.0, 60.0))]);
    erase(&mut drawing, &scribble((0.0, 30.0), (16.0, 0.0), (0.0, 20.0)));
    assert_length(&drawing, 260.0);
}

#[test]
fn shapes_drawn_across_others_erase_nothing() {
    let star = polyline(&[(50.0, 18.0), (39.0, -15.0), (67.0, 6.0), (33.0, 6.0), (61.0, -15.0)], true);
    let letter = polyline(&[(35.0, 10.0), (42.0, -10.0), (50.0, 10.0), (58.0, -10.0), (65.0, 10.0)], false);
    for samples in [steady(&star), steady(&letter), scribble((50.0, 0.0), (0.0, 120.0), (4.0, 0.0))] {
        assert!(matches!(candidates(&fence(), &samples, Hints::default())[0], Candidate::Draw(_)));
    }
}
