//! Each relation, from a stroke that misses it a little, checked on the geometry itself.

use std::f64::consts::{FRAC_PI_2, PI};

use tracestitch_curve::{Affine, Continuity, Curve, Drawing, Kind, Point, Segment, Vec2};
use tracestitch_sketch::{Hints, RelationKind as R, Sample, Shape};

use crate::hand::{line, polyline, steady};
use crate::{add, shapes};

#[track_caller]
fn best(there: &[Curve], stroke: Curve, kind: R) -> Curve {
    let shape = shapes(&Drawing::new(there.to_vec()), &steady(&stroke), Hints::default()).swap_remove(0);
    assert!(has(&shape, kind), "{:?}", shape.relations.iter().map(|relation| relation.kind).collect::<Vec<_>>());
    shape.curve
}

fn has(shape: &Shape, kind: R) -> bool {
    shape.relations.iter().any(|relation| relation.kind == kind)
}

#[track_caller]
fn exact(value: f64, wanted: f64) {
    assert!((value - wanted).abs() < 1e-9, "{value} is not {wanted}");
}

fn chord(curve: &Curve) -> Vec2 {
    curve.end() - curve.start()
}

fn radius(curve: &Curve) -> f64 {
    curve.start().distance(curve.handle())
}

fn gap(curve: &Curve, point: Point) -> f64 {
    curve.point_at(curve.nearest(point)).distance(point)
}

#[test]
fn a_line_turns_about_its_middle() {
    let level = best(&[], line((0.0, -3.0), (100.0, 3.0)), R::Horizontal);
    exact(chord(&level).y, 0.0);
    assert!(level.handle().distance(Point::new(50.0, 0.0)) < 1e-6);
    exact(chord(&best(&[], line((0.0, 0.0), (4.0, 90.0)), R::Vertical)).x, 0.0);
    exact(chord(&best(&[], line((0.0, 0.0), (100.0, -54.0)), R::Isometric)).atan2(), -PI / 6.0);
}

#[test]
fn lines_take_direction_and_length_from_others() {
    let there = [line((0.0, 0.0), (60.0, 80.0))];
    exact(chord(&best(&there, line((200.0, 200.0), (292.0, 316.0)), R::Parallel)).cross(Vec2::new(0.6, 0.8)), 0.0);
    exact(chord(&best(&there, line((200.0, 300.0), (320.0, 204.0)), R::Perpendicular)).dot(Vec2::new(0.6, 0.8)), 0.0);
    exact(
        (chord(&best(&there, line((200.0, 200.0), (262.0, 278.0)), R::Congruent)) - Vec2::new(60.0, 80.0)).length(),
        0.0,
    );
    exact(
        (chord(&best(&there, line((200.0, 300.0), (262.0, 222.0)), R::Mirrored)) - Vec2::new(60.0, -80.0)).length(),
        0.0,
    );
    exact(best(&there, line((200.0, 200.0), (231.0, 297.0)), R::EqualLength).length(), 100.0);
    exact(
        best(&there, line((92.0, 119.0), (179.0, 242.0)), R::Collinear).end().to_vec2().cross(Vec2::new(0.6, 0.8)),
        0.0,
    );
    exact(best(&there, line((200.0, 82.0), (220.0, 140.0)), R::Level).start().y, 80.0);
}

#[test]
fn connection_wins_over_direction() {
    let there = [line((0.0, 0.0), (0.0, -50.0)), line((100.0, 5.0), (100.0, -70.0))];
    let bridge = best(&there, line((2.0, 2.0), (98.0, 3.0)), R::Coincident);
    assert_eq!((bridge.start(), bridge.end()), (Point::ZERO, Point::new(100.0, 5.0)));
}

#[test]
fn ends_touch_lines_arcs_and_splines() {
    let spline =
        Curve::spline(&[(-90.0, 10.0), (-20.0, -6.0), (40.0, 9.0), (90.0, 0.0)].map(Point::from), false).unwrap();
    let ellipse = Curve::ellipse(Point::new(8.0, -30.0), Vec2::new(90.0, 30.0), 0.1);
    for there in [line((-90.0, -9.0), (140.0, 14.0)), Curve::circle(Point::new(20.0, -60.0), 62.0), ellipse, spline] {
        exact(gap(&there, best(std::slice::from_ref(&there), line((0.0, 3.0), (35.0, 100.0)), R::On).start()), 0.0);
    }
}

#[test]
fn tangents_are_exact() {
    let circle = [Curve::circle(Point::ZERO, 40.0)];
    for stroke in [line((-26.0, 33.0), (70.0, 112.0)), line((-90.0, -18.0), (40.0, 88.0))] {
        let tangent = best(&circle, stroke, R::Tangent);
        exact(tangent.start().to_vec2().cross(chord(&tangent).normalize()).abs(), 40.0);
    }
    let rolled = best(&circle, Curve::circle(Point::new(50.0, 45.0), 26.0), R::Tangent);
    exact(rolled.handle().distance(Point::ZERO), 40.0 + radius(&rolled));
    let resting = best(
        &[line((-200.0, 0.0), (300.0, 0.0))],
        Curve::ellipse(Point::new(0.0, 33.0), Vec2::new(50.0, 22.0), 0.6),
        R::Tangent,
    );
    exact(resting.bounds().y0, 0.0);
}

#[test]
fn an_arc_runs_smoothly_on_from_a_line() {
    let mut drawing = Drawing::new([line((-100.0, 0.0), (0.0, 0.0))]);
    let shape =
        shapes(&drawing, &steady(&Curve::arc(Point::new(0.0, 42.0), 40.0, -1.5, 2.0)), Hints::default()).swap_remove(0);
    add(&mut drawing, &shape);
    let [joined] = drawing.curves() else { panic!("{drawing:?}") };
    assert_eq!((joined.nodes()[1].point, joined.nodes()[1].continuity), (Point::ZERO, Continuity::G1));
    exact(joined.segments()[1].tangent(0.0).y, 0.0);
}

#[test]
fn circles_share_centres_and_radii() {
    let circle = [Curve::circle(Point::new(5.0, 5.0), 40.0)];
    exact(
        best(&circle, Curve::circle(Point::new(7.0, 3.0), 25.0), R::Concentric).handle().distance(Point::new(5.0, 5.0)),
        0.0,
    );
    exact(
        best(&circle, Curve::arc(Point::new(7.0, 3.0), 65.0, 0.3, 2.2), R::Concentric)
            .handle()
            .distance(Point::new(5.0, 5.0)),
        0.0,
    );
    exact(radius(&best(&circle, Curve::circle(Point::new(150.0, 70.0), 41.5), R::EqualRadius)), 40.0);
    let Segment::Arc(arc) =
        best(&[], Curve::ellipse(Point::ZERO, Vec2::new(50.0, 20.0), 0.56), R::Isometric).segments()[0]
    else {
        panic!()
    };
    exact((arc.to_kurbo().x_rotation - PI / 6.0).sin(), 0.0);
}

#[test]
fn arcs_are_mirrored() {
    let arc = Curve::arc(Point::new(-30.0, 0.0), 50.0, 1.9, 1.9);
    let rough = Curve::arc(Point::new(32.0, 1.0), 51.0, -0.62, 1.84);
    let twin = best(std::slice::from_ref(&arc), rough.clone(), R::Mirrored);
    exact(radius(&twin), 50.0);
    exact(twin.length(), arc.length());
    exact((chord(&twin).x / chord(&twin).y + chord(&arc).x / chord(&arc).y).abs(), 0.0);

    let turn = Affine::rotate(0.35);
    let there = [arc.clone(), Curve::centreline(Point::new(0.0, -90.0), Point::new(0.0, 90.0))]
        .map(|curve| curve.transformed(turn));
    let twin = best(&there, rough.transformed(turn), R::Symmetric).transformed(Affine::FLIP_X * turn.inverse());
    exact(twin.handle().distance(arc.handle()) + gap(&twin, arc.start()) + gap(&twin, arc.end()), 0.0);
}

#[test]
fn one_stroke_makes_an_exact_rectangle_at_any_angle() {
    let rough = polyline(&[(0.0, 0.0), (121.0, 3.0), (118.0, 62.0), (-3.0, 58.0)], true);
    for (angle, kind) in [(0.0, R::Horizontal), (0.27, R::Perpendicular)] {
        let rectangle = best(&[], rough.transformed(Affine::rotate(angle)), kind);
        let sides: Vec<Vec2> = rectangle.segments().iter().map(|side| side.tangent(0.0)).collect();
        assert_eq!(sides.len(), 4);
        (0..4).for_each(|i| exact(sides[i].dot(sides[(i + 1) % 4]), 0.0));
    }
}

#[test]
fn a_spline_keeps_its_course_and_connects() {
    let wave =
        Curve::spline(&[(3.0, 2.0), (40.0, 30.0), (80.0, -25.0), (130.0, 20.0)].map(Point::from), false).unwrap();
    let tidied = best(&[line((0.0, 0.0), (-50.0, -90.0))], wave.clone(), R::Coincident);
    assert_eq!(tidied.start(), Point::ZERO);
    assert!(tidied.flatten(0.1).into_iter().all(|point| gap(&wave, point) < 5.0));
}

#[test]
fn tolerances_grow_with_size_and_speed() {
    let drawing = Drawing::new([line((0.0, 0.0), (-70.0, -60.0))]);
    let connects = |length: f64, ms: f64| {
        let end = Point::new(13.0, 0.0) + Vec2::from_angle(FRAC_PI_2 - 0.25) * length;
        let samples = [Sample { point: Point::new(13.0, 0.0), ms: 0.0 }, Sample { point: end, ms }];
        has(&shapes(&drawing, &samples, Hints::default())[0], R::Coincident)
    };
    assert_eq!([connects(85.0, 1000.0), connects(200.0, 1000.0), connects(85.0, 100.0)], [false, true, true]);
}

#[test]
fn a_reference_narrows_the_candidates() {
    let drawing = Drawing::new([
        line((0.0, 0.0), (60.0, 80.0)),
        line((100.0, 0.0), (170.0, 78.0)),
        line((0.0, 120.0), (63.0, 190.0)),
    ]);
    let stroke = steady(&line((300.0, 300.0), (361.0, 379.0)));
    let named = |x, y| shapes(&drawing, &stroke, Hints { reference: Some(Point::new(x, y)), ..Hints::default() });
    exact((chord(&shapes(&drawing, &stroke, Hints::default())[0].curve) - Vec2::new(60.0, 80.0)).length(), 0.0);
    let narrowed = named(136.0, 38.0);
    exact((chord(&narrowed[0].curve) - Vec2::new(70.0, 78.0)).length(), 0.0);
    let is_named = |shape: &Segment| shape.start().distance(Point::new(100.0, 0.0)) < 1e-9;
    assert!(narrowed.iter().all(|shape| shape.relations.iter().any(|relation| relation.shapes.iter().any(is_named))));
}

#[test]
fn the_stroke_as_drawn_and_a_close_second_reading_are_offered() {
    let lines = shapes(&Drawing::default(), &steady(&line((0.0, 0.0), (100.0, 7.0))), Hints::default());
    assert_eq!(lines.iter().map(|shape| shape.relations.len()).collect::<Vec<_>>(), [1, 0]);
    let ovals = shapes(
        &Drawing::default(),
        &steady(&Curve::ellipse(Point::ZERO, Vec2::new(50.0, 44.0), 1.2)),
        Hints::default(),
    );
    assert_eq!(ovals.iter().map(|shape| shape.curve.kind()).collect::<Vec<_>>(), [Kind::Circle, Kind::Ellipse]);
}
