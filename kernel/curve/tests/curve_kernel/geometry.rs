use std::f64::consts::{PI, TAU};

use tracestitch_curve::kurbo::{ParamCurve, ParamCurveArclen, Shape};
use tracestitch_curve::*;

use crate::*;

#[test]
fn conics_have_their_known_measures() {
    let circle = Curve::circle(p(1.0, 2.0), 3.0);
    near(circle.length(), 6.0 * PI, 1e-12);
    near(circle.signed_area(), 9.0 * PI, 1e-12);
    near(circle.reversed().curvature_at(Place::new(2, 0.3)), -1.0 / 3.0, 1e-12);
    // 8 E(3/4), with E the complete elliptic integral.
    let ellipse = Curve::ellipse(p(5.0, 5.0), Vec2::new(2.0, 1.0), 0.7);
    near(ellipse.length(), 9.688_448_220_547_675, 1e-11);
    near(ellipse.area(), TAU, 1e-12);
    near(ellipse.bounds().width(), 2.0 * (2.0 * 0.7f64.cos()).hypot(0.7f64.sin()), 1e-12);
    near(ellipse.curvature_at(Place::START), 2.0, 1e-12);
}

#[test]
fn flat_and_nearly_whole_arcs_stay_accurate() {
    for sweep in [1e-7, 1e-3, 1.0, -PI, 6.0, TAU - 1e-6] {
        let arc = Curve::arc(p(0.0, -1e3), 1e3, PI / 2.0, sweep);
        near(arc.length() / (1e3 * sweep.abs()), 1.0, 1e-8);
        near(arc.curvature_at(Place::new(0, 0.2)) * 1e3, sweep.signum(), 1e-6);
    }
}

#[test]
fn an_arc_converts_to_centre_form() {
    for (sweep, v) in [(2.0, Vec2::new(1.0, 2.0)), (-4.0, Vec2::new(1.0, 2.0)), (1.0, Vec2::new(0.0, -3.0))] {
        let arc = EllipticArc::on_ellipse(p(1.0, 1.0), Vec2::new(3.0, 0.0), v, 0.4, sweep);
        for t in [0.0, 0.3, 1.0] {
            at(arc.to_kurbo().eval(t), Segment::Arc(arc).point(t), 1e-12);
        }
    }
}

#[test]
fn measures_agree_with_kurbo() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..60 {
        let curve = random_curve(&mut rng);
        let path = curve.to_path(1e-10);
        near(curve.length(), path.segments().map(|segment| segment.arclen(1e-11)).sum(), 1e-7);
        near(curve.bounds().width(), path.bounding_box().width(), 1e-8);
        if curve.is_closed() {
            near(curve.signed_area(), path.area(), 1e-6);
        }
        let flat = Curve::polyline(&curve.flatten(0.01), curve.is_closed()).unwrap();
        assert!(strays(&curve, &flat) <= 0.01);
        let target = random_point(&mut rng);
        assert!(distance(&curve, target) <= distance(&flat, target) + 0.01);
    }
}

#[test]
fn parts_add_up_to_the_whole() {
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..60 {
        let curve = random_curve(&mut rng);
        let (first, second) = (rng.f64() * curve.length(), rng.f64() * curve.length());
        let places = [curve.place_at_length(first), curve.place_at_length(second), curve.node_place(1)];
        near(curve.length_to(places[0]), first, 1e-8);
        let parts = curve.split(&places);
        near(parts.iter().map(Curve::length).sum(), curve.length(), 1e-8);
        parts.iter().chain([&curve.reversed(), &curve.with_node_at(places[0]).0]).for_each(assert_sound);
        near(curve.reversed().length(), curve.length(), 1e-9);
    }
}

#[test]
fn drawings_are_saved_bit_for_bit() {
    let mut rng = fastrand::Rng::with_seed(3);
    let curves = (0..30).map(|_| random_curve(&mut rng).transformed(Affine::rotate(1.0)));
    let drawing = Drawing::new(curves.chain([Curve::point(p(1.0, 2.0)), Curve::circle(p(0.1, 0.2), 0.3)]));
    assert_eq!(serde_json::from_str::<Drawing>(&serde_json::to_string(&drawing).unwrap()).unwrap(), drawing);
}

#[test]
fn damaged_drawings_are_refused() {
    let text = serde_json::to_string(&Drawing::from(Curve::arc(p(0.0, 0.0), 1.0, 0.0, 1.5))).unwrap();
    for (good, bad, cause) in [
        ("\"sweep\":1.5", "\"sweep\":0", "sweeps no angle"),
        ("\"id\":2", "\"id\":1", "repeated"),
        ("\"x\":1.0", "\"x\":1e60", "coordinate"),
        ("\"segments\":[", "\"segments\":[\"line\",\"line\",", "do not match"),
    ] {
        let error = serde_json::from_str::<Drawing>(&text.replace(good, bad)).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    let mislabelled: Drawing = serde_json::from_str(&text.replace("\"kind\":\"arc\"", "\"kind\":\"circle\"")).unwrap();
    assert_eq!(mislabelled.curves()[0].kind(), Kind::Arc);
}

#[test]
fn ids_survive_edits_and_are_never_reused() {
    let mut drawing = Drawing::from(Curve::rectangle(p(0.0, 0.0), p(2.0, 1.0)));
    drawing.edit(|curves| *curves = curves[0].split(&[Place::new(0, 0.5), Place::new(2, 0.0)]));
    assert_eq!(drawing.node(NodeId(2)).unwrap().point, p(2.0, 0.0));
    let mut ids: Vec<u32> = drawing.nodes().map(|node| node.id.0).collect();
    ids.sort_unstable();
    assert_eq!(ids, [1, 2, 3, 4, 5, 6, 7]);
}

#[test]
fn primitives_stay_what_they_are() {
    let moved = |mut curve: Curve, index, to| {
        let kind = curve.kind();
        curve.move_control_point(index, to);
        assert_eq!(curve.kind(), kind);
        at(curve.control_points()[index], to, 1e-12);
        assert_sound(&curve);
        curve
    };
    near(moved(Curve::circle(p(0.0, 0.0), 1.0), 1, p(3.0, 4.0)).area(), 25.0 * PI, 1e-10);
    near(moved(Curve::ellipse(p(0.0, 0.0), Vec2::new(2.0, 1.0), 0.0), 0, p(3.0, 4.0)).area(), 5.0 * PI, 1e-10);
    near(moved(Curve::rectangle(p(0.0, 0.0), p(1.0, 1.0)), 2, p(3.0, 4.0)).area(), 12.0, 1e-12);
    near(
        moved(Curve::arc_through(p(1.0, 0.0), p(0.0, 0.3), p(-1.0, 0.0)).unwrap(), 2, p(0.0, 1.0)).length(),
        PI,
        1e-12,
    );
    moved(Curve::spline(&[p(0.0, 0.0), p(1.0, 1.0), p(2.0, 0.0), p(9.0, 0.0)], true).unwrap(), 1, p(1.0, 5.0));
    assert_eq!(Curve::circle(p(0.0, 0.0), 1.0).transformed(Affine::skew(0.5, 0.0)).kind(), Kind::Ellipse);
    assert_eq!(Curve::rectangle(p(0.0, 0.0), p(1.0, 1.0)).transformed(Affine::skew(0.5, 0.0)).kind(), Kind::Polyline);
}
