use tracestitch_curve::*;

use crate::*;

#[test]
fn templates_are_plates_that_could_be_cut_out() {
    for Template { name, drawing, .. } in catalogue() {
        let curves = drawing.curves();
        curves.iter().for_each(assert_sound);
        assert!(curves.iter().all(|curve| self_crossings(curve).is_empty()), "{name}");
        for window in &curves[1..] {
            assert!(curves[0].contains(window.start()) && crossings(&curves[0], window).is_empty(), "{name}");
        }
        assert!((100.0..=510.0).contains(&drawing.bounds().unwrap().width()), "{name}");
    }
}

#[test]
fn from_corner_to_corner_curvature_is_continuous_and_changes_one_way() {
    for Template { name, drawing, .. } in catalogue().iter().filter(|template| template.name != "ellipse") {
        for curve in drawing.curves() {
            assert!(curve.nodes().iter().all(|node| matches!(node.continuity, Continuity::C0 | Continuity::C2)));
            let corners = (0..curve.nodes().len()).filter(|&node| curve.nodes()[node].continuity == Continuity::C0);
            for edge in curve.split(&Vec::from_iter(corners.map(|node| curve.node_place(node)))) {
                let bends: Vec<f64> = edit::comb(&edge, 500).iter().map(|tooth| tooth.curvature).collect();
                let (first, last) = (bends[0], bends[bends.len() - 1]);
                let ripple = bends.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum::<f64>() - (last - first).abs();
                assert!(ripple <= 0.01 * first.abs().max(last.abs()), "{name}: {ripple} between {first} and {last}");
            }
        }
    }
}

#[test]
fn the_clothoid_is_eulers() {
    let clothoid = &catalogue().iter().find(|template| template.name == "clothoid").unwrap().drawing.curves()[0];
    // Each half turns by 4.5 radians, so its chord is |∫ exp(4.5 i u²) du| over 0..1 times its length.
    let half: Vec2 = (0..1000).map(|i| Vec2::from_angle(4.5 * ((f64::from(i) + 0.5) / 1e3).powi(2)) / 1e3).sum();
    let length = 150.0 / half.hypot();
    near(clothoid.length() / length, 1.0, 1e-4);
    for share in [0.0, 0.13, 0.5, 0.71, 1.0] {
        near(clothoid.curvature_at(clothoid.place_at_length(share * length)) * length, 36.0 * share - 18.0, 0.15);
    }
}
