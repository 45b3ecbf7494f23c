use std::f64::consts::PI;

use tracestitch_curve::Continuity::*;
use tracestitch_curve::*;

use crate::*;

fn cubic(points: [(f64, f64); 4]) -> Curve {
    let [a, b, c, d] = points.map(Point::from);
    Curve::from_segments([Segment::cubic(a, b, c, d)], false).unwrap()
}

#[test]
fn the_meeting_sets_the_continuity() {
    let first = cubic([(-3.0, 1.0), (-2.0, 1.0), (-1.0, 0.0), (0.0, 0.0)]);
    for (next, expected) in [
        (cubic([(0.0, 0.0), (1.0, 1.0), (2.0, 1.0), (3.0, 0.0)]), C0),
        (cubic([(0.01, 0.0), (2.0, 0.1), (2.0, -1.0), (3.0, 0.0)]), G1),
        (cubic([(0.0, 0.0), (1.0, 0.0), (2.0, -1.0), (3.0, 0.0)]), C1),
        (cubic([(0.0, 0.0), (1.0, 0.0), (2.0, 1.0), (3.0, 0.0)]), C2),
        (Curve::arc(p(0.0, 5.0), 5.0, -PI / 2.0, 1.0).transformed(Affine::rotate(0.03)), G1),
        (Curve::line(p(0.0, 0.0), p(5.0, 0.1)), G1),
    ] {
        for next in [next.reversed(), next] {
            let joined = join(&first, &next, Stitching::within(0.1)).unwrap();
            assert_eq!((joined.nodes()[1].continuity, joined.start()), (expected, first.start()));
            assert_sound(&joined);
        }
    }
    assert_eq!(join(&first, &Curve::line(p(1.0, 0.0), p(2.0, 0.0)), Stitching::within(0.1)), None);
}

#[test]
fn pieces_in_any_order_close_a_slot_exactly() {
    let pieces = [
        Curve::line(p(0.0, -1.0), p(4.0, -1.0)),
        Curve::arc(p(4.0, 0.0), 1.0, -PI / 2.0, PI),
        Curve::line(p(0.0, 1.0), p(4.0, 1.0)),
        Curve::arc(p(0.0, 0.0), 1.0, PI / 2.0, PI),
    ];
    for order in [[0, 1, 2, 3], [0, 2, 1, 3], [3, 1, 2, 0]] {
        let mut drawing = Drawing::default();
        for i in order {
            stitch(&mut drawing, pieces[i].clone(), Stitching::within(0.0));
        }
        let [slot] = drawing.curves() else { panic!("{order:?}") };
        assert!(slot.is_closed() && slot.nodes().iter().all(|node| node.continuity == G1));
        near(slot.area(), 8.0 + PI, 1e-12);
    }
}

#[test]
fn subdivision_curves_stay_so_and_crease_at_an_angle() {
    let through = |points: &[Point]| Curve::subdivided(points, false, Scheme::FourPoint).unwrap();
    let first = through(&[p(-2.0, 0.0), p(-1.0, 0.0), p(0.0, 0.0)]);
    for (rise, expected) in [(0.02, C1), (1.0, C0)] {
        let joined =
            join(&first, &through(&[p(0.0, 0.0), p(1.0, rise), p(2.0, 2.0 * rise)]), Stitching::within(0.0)).unwrap();
        assert_eq!((joined.subdivision().is_some(), joined.nodes()[2].continuity), (true, expected));
        assert_sound(&joined);
    }
}

#[test]
fn continuity_is_kept_when_nodes_move() {
    let mut rng = fastrand::Rng::with_seed(7);
    let tail = Curve::spline(&[p(4.0, 2.0), p(2.0, 3.0), p(0.0, 2.0), p(-2.0, 4.0), p(-5.0, 3.0)], false).unwrap();
    let head = [Segment::line(p(0.0, 0.0), p(4.0, 0.0)), Curve::arc(p(4.0, 1.0), 1.0, -PI / 2.0, PI).segments()[0]];
    for wanted in [G1, C1, C2] {
        for round in 0..20 {
            let mut curve = Curve::from_segments(head.iter().chain(tail.segments()).copied(), false).unwrap();
            (2..6).rev().for_each(|node| curve.set_continuity(node, wanted));
            let before = Drawing::from(curve);
            let mut curve = before.curves()[0].clone();
            assert!(curve.nodes().iter().filter(|node| node.continuity == wanted).count() >= 4);
            let index = rng.usize(..curve.nodes().len());
            curve.move_control_point(index, curve.nodes()[index].point + random_point(&mut rng).to_vec2() / 60.0);
            assert_sound(&curve);
            for node in curve.nodes().iter().filter(|node| node.id != NodeId::NEW) {
                assert_eq!(node.continuity, before.node(node.id).unwrap().continuity, "{wanted:?}, round {round}");
            }
        }
    }
}
