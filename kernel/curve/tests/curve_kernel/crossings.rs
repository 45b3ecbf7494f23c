use std::f64::consts::PI;
use std::sync::Arc;

use tracestitch_curve::*;

use crate::*;

fn points(a: &Curve, b: &Curve) -> Vec<Point> {
    let found = crossings(a, b);
    found.iter().for_each(|[on_a, on_b]| at(a.point_at(*on_a), b.point_at(*on_b), 1e-7));
    found.iter().map(|[place, _]| a.point_at(*place)).collect()
}

#[test]
fn circles_cross_where_algebra_says() {
    let found = points(&Curve::circle(p(0.0, 0.0), 5.0), &Curve::circle(p(6.0, 0.0), 5.0));
    assert_eq!(found.len(), 2);
    at(found[0], p(3.0, 4.0), 1e-13);
    at(found[1], p(3.0, -4.0), 1e-13);
}

#[test]
fn a_touch_is_one_meeting_at_any_angle() {
    let circle = Curve::circle(p(0.0, 0.0), 2.0);
    for angle in (0..40).map(|i| f64::from(i) * PI / 16.0 + if i > 20 { 0.01 } else { 0.0 }) {
        let line = Curve::line(p(2.0, -3.0), p(2.0, 5.0));
        for other in [line, Curve::circle(p(5.0, 0.0), 3.0), Curve::circle(p(0.5, 0.0), 1.5)] {
            for other in [other.transformed(Affine::rotate(0.3).then_rotate(-0.3)), other] {
                let other = other.transformed(Affine::rotate(angle));
                for found in [points(&circle, &other), points(&other, &circle)] {
                    assert_eq!(found.len(), 1, "{angle} {:?}", other.kind());
                    at(found[0], polar(2.0, angle), 1e-7);
                }
            }
        }
    }
}

#[test]
fn a_graze_is_two_crossings_and_a_near_miss_none() {
    let circle = Curve::ellipse(p(0.0, 0.0), Vec2::new(1.0, 1.0), 0.4);
    let level = |y: f64| points(&Curve::line(p(-2.0, y), p(2.0, y)), &circle);
    assert_eq!(level(1.0 + 1e-7), []);
    let found = level(1.0 - 1e-7);
    assert_eq!(found.len(), 2);
    near(found[1].x, 2e-7f64.sqrt(), 1e-9);
}

#[test]
fn an_overlap_gives_its_ends() {
    let found = points(&Curve::line(p(0.0, 0.0), p(4.0, 4.0)), &Curve::line(p(5.0, 5.0), p(1.0, 1.0)));
    assert_eq!(found, [p(1.0, 1.0), p(4.0, 4.0)]);
    let found = points(&Curve::circle(p(0.0, 0.0), 1.0), &Curve::arc(p(0.0, 0.0), 1.0, -0.5, 4.0));
    assert_eq!(found.len(), 2, "{found:?}");
    at(found[0], polar(1.0, 3.5), 1e-9);
    let spline = Curve::spline(&[p(0.0, 0.0), p(1.0, 2.0), p(3.0, 1.0), p(5.0, 4.0), p(7.0, 0.0)], false).unwrap();
    let found = crossings(&spline, &spline.part(Place::new(0, 0.3), Place::new(3, 0.6)));
    assert_eq!(found.len(), 2, "{found:?}");
}

#[test]
fn degenerate_curves_end_quickly() {
    let (o, q) = (p(0.0, 0.0), p(1.0, 1.0));
    let cubic = |a, b, c, d| Curve::from_segments([Segment::cubic(a, b, c, d)], false).unwrap();
    let odd = [
        Curve::point(o),
        Curve::line(o, o),
        Curve::circle(o, 0.0),
        Curve::circle(o, 1e-30),
        Curve::circle(o, 1e40),
        Curve::ellipse(o, Vec2::new(1.0, 0.0), 0.0),
        cubic(o, o, o, o),
        cubic(o, q, p(0.0, 1.0), p(1.0, 0.0)),
        cubic(o, q, q, o),
        cubic(o, o, q, q),
        Curve::line(o, p(f64::NAN, 0.0)),
    ];
    for a in &odd {
        assert!(self_crossings(a).len() < 50);
        assert!(odd.iter().all(|b| crossings(a, b).len() < 50));
    }
    at(points(&odd[9], &Curve::line(p(0.0, 0.5), p(0.5, 0.0)))[0], p(0.25, 0.25), 1e-9);
}

/// Counts crossings of fine polylines, with no code in common with the product's.
fn counted(a: &Curve, b: &Curve) -> usize {
    let [a, b] = [a, b].map(|curve| curve.flatten(2e-3).into_iter().chain([curve.end()]).collect::<Vec<_>>());
    let parts =
        |u: &[Point], v: &[Point]| ((u[1] - u[0]).cross(v[0] - u[0]) > 0.0) != ((u[1] - u[0]).cross(v[1] - u[0]) > 0.0);
    a.windows(2).map(|u| b.windows(2).filter(|v| parts(u, v) && parts(v, u)).count()).sum()
}

#[test]
fn random_curves_cross_as_their_polylines_do() {
    let mut rng = fastrand::Rng::with_seed(4);
    for round in 0..150 {
        let (a, b) = (random_curve(&mut rng), random_curve(&mut rng));
        let count = counted(&a, &b);
        assert_eq!(points(&a, &b).len(), count, "round {round}");
        let (mut scene, pose) = (Scene::new(), Affine::rotate(1.0).then_scale(3.0));
        scene.set(SheetId(1), Arc::new(a.transformed(pose.inverse()).into()), pose, Role::Guide);
        scene.set(SheetId(2), Arc::new(b.clone().into()), Affine::IDENTITY, Role::Drawn);
        let rough = scene.crossings(SheetId(1));
        let clear =
            crossings(&a, &b).into_iter().filter(|[s, t]| a.tangent_at(*s).cross(b.tangent_at(*t)).abs() > 0.11);
        assert!((clear.count()..=count).contains(&rough.len()), "round {round}");
        let target = random_point(&mut rng);
        let nearest = scene.nearest(target, f64::INFINITY, |_, _| true).unwrap();
        near(nearest.point.distance(target), distance(&a, target).min(distance(&b, target)), 1e-9);
    }
}

#[test]
fn a_curve_crosses_itself() {
    let bow = Curve::polyline(&[p(0.0, 0.0), p(2.0, 2.0), p(2.0, 0.0), p(0.0, 2.0)], true).unwrap();
    assert_eq!(self_crossings(&bow), [[Place::new(0, 0.5), Place::new(2, 0.5)]]);
    let looped = Segment::cubic(p(-1.0, 0.0), p(3.0, 3.0), p(-3.0, 3.0), p(1.0, 0.0));
    let found = self_crossings(&Curve::from_segments([looped], false).unwrap());
    assert_eq!(found.len(), 1);
    at(looped.point(found[0][0].t), looped.point(found[0][1].t), 1e-12);
    assert!(self_crossings(&Curve::circle(p(0.0, 0.0), 1.0)).is_empty());
}

#[test]
fn the_scene_follows_a_moved_drawing() {
    let (mut scene, all) = (Scene::new(), |_, _| true);
    scene.set(SheetId(1), Arc::new(Curve::line(p(0.0, 0.0), p(1.0, 0.0)).into()), Affine::IDENTITY, Role::Drawn);
    scene.set(SheetId(2), Arc::new(Curve::line(p(1.0, 0.0), p(1.0, 5.0)).into()), Affine::IDENTITY, Role::Drawn);
    assert_eq!(scene.loose_ends().len(), 2);
    scene.set_pose(SheetId(2), Affine::translate((9.0, 0.0)));
    assert_eq!(scene.loose_ends().len(), 4);
    assert_eq!(scene.nearest(p(1.0, 4.0), 1.0, all), None);
    assert_eq!(scene.nearest_node(p(10.0, 4.5), 1.0, all).unwrap().point, p(10.0, 5.0));
    scene.retain(|id| id == SheetId(1));
    assert_eq!(scene.within(p(10.0, 4.0), 100.0, all).len(), 1);
}
