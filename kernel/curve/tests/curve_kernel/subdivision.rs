use std::f64::consts::TAU;

use tracestitch_curve::*;

use crate::*;

const SCHEMES: [Scheme; 3] = [Scheme::TwoPoint, Scheme::FourPoint, Scheme::SixPoint];

#[test]
fn the_masks_are_the_published_ones_and_sum_to_one() {
    let spike: Vec<Point> = (0..13).map(|i| p(f64::from(i), f64::from(i == 6))).collect();
    for (scheme, half) in SCHEMES.into_iter().zip([[128.0, 0.0, 0.0], [144.0, -16.0, 0.0], [150.0, -25.0, 3.0]]) {
        let fine = Curve::subdivided(&spike, false, scheme).unwrap().refined(0..12);
        let weights: Vec<f64> = fine.nodes()[7..18].iter().step_by(2).map(|node| node.point.y).collect();
        near(weights.iter().sum(), 1.0, 1e-14);
        (0..3).for_each(|i| near(weights[3 + i] * 256.0, half[i], 1e-11));
    }
}

#[test]
fn polynomials_are_reproduced_right_to_the_ends() {
    let points: Vec<Point> = (0..7).map(|i| p(f64::from(i), f64::from(i).powi(3) / 50.0)).collect();
    for scheme in [Scheme::FourPoint, Scheme::SixPoint] {
        for point in Curve::subdivided(&points, false, scheme).unwrap().flatten(1e-5) {
            near(point.y, point.x.powi(3) / 50.0, 1e-12);
        }
    }
}

#[test]
fn local_detail_keeps_the_shape_and_can_be_taken_back() {
    let points: Vec<Point> = (0..9).map(|i| polar(10.0 + f64::from(i % 3), f64::from(i) * TAU / 9.0)).collect();
    let curves = SCHEMES.map(|scheme| Curve::subdivided(&points, true, scheme).unwrap());
    for curve in curves.into_iter().chain([Curve::spline(&points, true).unwrap()]) {
        let fine = curve.refined(2..5).refined(3..5);
        assert_eq!(fine.nodes().len(), 14);
        assert_sound(&fine);
        assert!(strays(&fine, &curve) < 2e-3);
        let coarse = fine.coarsened(3..7).coarsened(2..8);
        assert_eq!(coarse.control_points(), points);
        assert!(strays(&coarse, &curve) < 1e-9);
        let coarser = coarse.coarsened(0..9);
        assert_eq!(coarser.nodes().len(), 5);
        assert_sound(&coarser);
    }
}

#[test]
fn an_edit_in_fine_detail_is_local() {
    let points: Vec<Point> = (0..8).map(|i| p(f64::from(i) * 8.0, 0.0)).collect();
    let mut curve =
        Curve::subdivided(&points, false, Scheme::FourPoint).unwrap().refined(3..4).refined(3..5).refined(3..7);
    curve.move_control_point(8, p(29.0, 1.0));
    assert!(curve.flatten(1e-3).iter().all(|point| point.y == 0.0 || (24.0..34.0).contains(&point.x)));
}

#[test]
fn a_crease_parts_its_two_sides() {
    let points = [p(-2.0, 2.0), p(-1.0, 1.0), p(0.0, 0.0), p(1.0, 1.0), p(2.0, 2.0)];
    let mut curve = Curve::subdivided(&points, false, Scheme::SixPoint).unwrap();
    curve.set_continuity(2, Continuity::C0);
    near(curve.length(), 4.0 * 2f64.sqrt(), 1e-12);
    assert_eq!(curve.coarsened(0..4).control_points(), [points[0], points[2], points[4]]);
}

#[test]
fn any_curve_converts_within_the_tolerance() {
    let mut rng = fastrand::Rng::with_seed(8);
    for round in 0..18 {
        let curve = random_curve(&mut rng).to_exact();
        let converted = curve.to_subdivision(SCHEMES[round % 3], 0.01);
        assert_sound(&converted);
        assert!(strays(&converted, &curve).max(strays(&curve, &converted)) < 0.02, "round {round}");
    }
}
