//! What is written comes back as it was.

use std::path::Path;

use tracestitch_curve::{Curve, Drawing, EllipticArc, Point, Scheme, Segment, Vec2};
use tracestitch_drawings::{Named, Repeats, Scale};

use crate::{assert_bounds, assert_near, in_millimetres};

fn samples() -> Vec<Curve> {
    let points = [(1.0, 2.0), (7.0, 1.0), (9.0, 6.0), (3.0, 8.0)].map(Point::from);
    let (u, v) = (Vec2::new(3.0, 1.0), Vec2::new(1.0, -2.0));
    let bent = Segment::Arc(EllipticArc::circular(points[0], points[1], std::f64::consts::PI));
    vec![
        Curve::point(points[0]),
        Curve::centreline(points[0], points[1]),
        Curve::circle(points[2], 4.0),
        Curve::ellipse(points[1], Vec2::new(1.0, 3.0), 0.4),
        Curve::arc(points[0], 2.0, 1.0, -5.0),
        Curve::elliptical_arc(points[3], u, v, 0.3, 4.0),
        Curve::elliptical_arc(points[3], v, u, 5.0, 2.0),
        Curve::polyline(&points, true).unwrap(),
        Curve::spline(&points, true).unwrap(),
        Curve::subdivided(&points, false, Scheme::FourPoint).unwrap(),
        Curve::from_segments([bent, Segment::cubic(points[1], points[2], points[2], points[3])], true).unwrap(),
    ]
}

fn write(path: &Path, names: &[&str], curve: &Curve, millimetres: f64) {
    let named: Vec<Named> = names.iter().map(|name| Named { name, drawing: Drawing::from(curve.clone()) }).collect();
    tracestitch_drawings::write(path, &named, millimetres).unwrap();
}

#[test]
fn every_kind_of_curve_keeps_its_place_and_true_size() {
    let folder = tempfile::tempdir().unwrap();
    for (curve, file) in samples().iter().flat_map(|curve| [(curve, "a.svg"), (curve, "a.dxf")]) {
        write(&folder.path().join(file), &["a"], curve, 25.4);
        let imported = tracestitch_drawings::read(&folder.path().join(file), Repeats::Keep).unwrap();
        assert!(matches!(imported.scale, Scale::Millimetres(_)) && imported.warnings.is_empty());
        let (back, bounds) = (in_millimetres(&imported), curve.bounds().scale_from_origin(25.4));
        let [only] = back.curves() else { panic!("{file} splits {curve:?}") };
        assert_eq!(only.is_closed(), curve.is_closed());
        assert_near(only.length(), 25.4 * curve.length(), 1e-10);
        assert_bounds(&back, [bounds.x0, bounds.y0, bounds.x1, bounds.y1], 1e-8);
    }
}

#[test]
fn names_stay_text() {
    let folder = tempfile::tempdir().unwrap();
    let names = ["</title><circle r='9'/> & \"", "Größe 大 😀", "a\n0\nEOF", "size/1", "SIZE:1"];
    let [svg, dxf] = ["a.svg", "a.dxf"].map(|file| folder.path().join(file));
    for path in [&svg, &dxf] {
        write(path, &names, &Curve::circle(Point::ZERO, 1.0), 1.0);
        assert_eq!(tracestitch_drawings::read(path, Repeats::Keep).unwrap().drawing.curves().len(), names.len());
    }
    let text = std::fs::read_to_string(svg).unwrap();
    let document = roxmltree::Document::parse(&text).unwrap();
    let titles = document.descendants().filter(|node| node.has_tag_name("title")).filter_map(|node| node.text());
    assert_eq!(titles.take(2).collect::<Vec<_>>(), names[..2]);
    let layers: Vec<String> =
        ::dxf::Drawing::load_file(dxf).unwrap().entities().map(|each| each.common.layer.clone()).collect();
    assert_eq!(layers[1..], ["Größe 大 _", "a_0_EOF", "size_1", "SIZE_1_2"]);
}

#[test]
fn another_reader_finds_the_svg_at_its_true_size() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.svg");
    for curve in &samples()[1..] {
        write(&path, &["a"], curve, 25.4);
        let tree =
            usvg::Tree::from_data(&std::fs::read(&path).unwrap(), &Default::default(), &Default::default()).unwrap();
        let (found, inches) = (tree.root().abs_bounding_box().unwrap(), curve.bounds());
        assert_near(found.width().into(), 96.0 * inches.width(), 2e-3);
        assert_near(found.height().into(), 96.0 * inches.height(), 2e-3);
    }
}
