use std::f64::consts::{FRAC_1_SQRT_2, PI};

use tracestitch_curve::{Drawing, Kind, Point, Vec2};
use tracestitch_drawings::Scale;

use crate::{assert_bounds, assert_near, assert_refused, kinds, read};

/// A file of sections whose codes and values are written as words.
pub fn file(sections: &[(&str, &str)]) -> String {
    let all: String = sections.iter().map(|(name, body)| format!("0 SECTION 2 {name} {body} 0 ENDSEC ")).collect();
    (all + "0 EOF").split_whitespace().map(|word| format!("{word}\r\n")).collect()
}

fn drawn(entities: &str) -> Drawing {
    read("a.dxf", file(&[("ENTITIES", entities)])).drawing
}

#[test]
fn loose_lines_and_arcs_are_chained() {
    let slot = "0 LINE 10 0 20 1 11 4 21 1  0 ARC 10 4 20 0 40 1 50 270 51 90
        0 LINE 10 0 20 -1 11 4.00001 21 -1  0 ARC 10 0 20 0 40 1 50 90 51 -90  0 LINE 6 CENTER2 10 0 20 1 11 0 21 -1";
    let drawing = drawn(slot);
    assert_eq!(kinds(&drawing), [Kind::Path, Kind::Centreline]);
    assert_near(drawing.curves()[0].area(), 8.0 + PI, 1e-5);
}

#[test]
fn bulges_ellipses_and_conics_are_exact() {
    let w = FRAC_1_SQRT_2;
    let cases = [
        ("0 LWPOLYLINE 70 1 10 0 20 0 10 4 20 0 42 1 10 4 20 2 10 0 20 2".into(), 8.0 + PI / 2.0),
        (
            "0 POLYLINE 70 1 0 VERTEX 10 0 20 0 42 -1 0 VERTEX 10 9 20 9 70 16 0 VERTEX 10 2 20 0 42 -1 0 SEQEND"
                .into(),
            PI,
        ),
        ("0 ELLIPSE 10 1 20 1 11 3 21 4 40 0.4 41 0 42 6.283185".into(), 10.0 * PI),
        (
            format!(
                "0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 1 40 2 40 2 40 2 41 1 41 {w} 41 1 41 {w} 41 1
                10 2 20 0 10 2 20 1 10 0 20 1 10 -2 20 1 10 -2 20 0  0 LINE 10 2 20 0 11 -2 21 0"
            ),
            PI,
        ),
        // The uniform cubic B-spline round a square of side 2.
        (
            "0 SPLINE 70 3 71 3 40 0 40 1 40 2 40 3 40 4 40 5 40 6 40 7 40 8 40 9 40 10
            10 0 20 0 10 2 20 0 10 2 20 2 10 0 20 2 10 0 20 0 10 2 20 0 10 2 20 2"
                .into(),
            122.0 / 45.0,
        ),
    ];
    for (entities, area) in cases {
        assert_near(drawn(&entities).curves()[0].area(), area, 1e-12);
    }
}

#[test]
fn a_rational_cubic_semicircle_stays_on_its_circle() {
    let drawing = drawn(
        "0 SPLINE 71 3 40 0 40 0 40 0 40 0 40 1 40 1 40 1 40 1 10 1 20 0 41 3 10 1 20 2 41 1 10 -1 20 2 41 1 10 -1 20 0 41 3",
    );
    assert_near(drawing.length(), PI, 1e-6);
    drawing.curves()[0].flatten(1e-5).iter().for_each(|point| assert_near(point.to_vec2().hypot(), 1.0, 1e-6));
}

#[test]
fn fit_points_are_passed_with_the_given_tangents() {
    let drawing = drawn("0 SPLINE 71 3 12 0 22 2 11 0 21 0 11 3 21 4 11 9 21 4");
    let segments = drawing.curves()[0].segments();
    assert_eq!((segments[0].tangent(0.0), segments[0].end()), (Vec2::new(0.0, 1.0), Point::new(3.0, 4.0)));
    assert_near(segments[0].curvature(1.0), segments[1].curvature(0.0), 1e-12);
    assert!(segments[1].curvature(1.0).abs() < 1e-12);
}

#[test]
fn an_extrusion_direction_of_minus_z_mirrors() {
    assert_bounds(&drawn("0 ARC 10 5 20 0 40 1 50 0 51 90 210 0 220 0 230 -1"), [-6.0, 0.0, -5.0, 1.0], 1e-12);
    assert_bounds(
        &drawn("0 ELLIPSE 10 5 20 0 11 2 21 0 40 0.5 41 0 42 3.141592653589793 230 -1"),
        [3.0, -1.0, 7.0, 0.0],
        1e-12,
    );
}

#[test]
fn blocks_are_inserted_in_arrays_and_in_each_other() {
    let blocks = "0 BLOCK 2 Hole 10 1 20 0 0 CIRCLE 10 2 20 0 40 1 0 ENDBLK  0 BLOCK 2 Row 0 INSERT 2 HOLE 41 2 70 3 44 10 0 ENDBLK";
    let drawing = read("a.dxf", file(&[("BLOCKS", blocks), ("ENTITIES", "0 INSERT 2 Row 10 100 20 0 50 90")])).drawing;
    assert_eq!(kinds(&drawing), [Kind::Ellipse; 3]);
    assert_bounds(&drawing, [99.0, 0.0, 101.0, 24.0], 1e-12);
}

#[test]
fn units_are_read_and_what_is_skipped_is_reported() {
    let entities = "0 CIRCLE 40 1 0 CIRCLE 8 off 40 2 0 CIRCLE 67 1 40 3 0 HATCH 0 TEXT 1 a 0 TEXT 1 b";
    let imported = read(
        "a.dxf",
        file(&[("HEADER", "9 $INSUNITS 70 1"), ("TABLES", "0 LAYER 2 OFF 62 -7"), ("ENTITIES", entities)]),
    );
    assert_eq!((imported.scale, imported.drawing.curves().len()), (Scale::Millimetres(25.4), 1));
    assert_eq!(imported.warnings, ["skipped HATCH (1), TEXT (2), entities in paper space (1), hidden entities (1)"]);
}

#[test]
fn a_frozen_layer_hides_all_of_an_insert_and_one_that_is_off_only_its_own_parts() {
    let layers = "0 LAYER 2 off 62 -7 0 LAYER 2 frozen 70 1";
    let block = "0 BLOCK 2 Both 0 CIRCLE 8 0 40 1 0 LINE 8 other 11 5 0 ENDBLK";
    let inserts = "0 INSERT 8 off 2 Both 0 INSERT 8 frozen 2 Both";
    let imported = read("a.dxf", file(&[("TABLES", layers), ("BLOCKS", block), ("ENTITIES", inserts)]));
    assert_bounds(&imported.drawing, [0.0, 0.0, 5.0, 0.0], 1e-12);
    assert_eq!(imported.drawing.curves().len(), 1);
}

#[test]
fn binary_files_of_both_kinds_are_read() {
    for code_bytes in [1, 2] {
        let mut bytes = b"AutoCAD Binary DXF\r\n\x1A\0".to_vec();
        let radius = 2.5_f64.to_le_bytes();
        let pairs: [(u8, &[u8]); 7] = [
            (0, b"SECTION\0"),
            (2, b"ENTITIES\0"),
            (0, b"CIRCLE\0"),
            (62, &[1, 0]),
            (40, &radius),
            (0, b"ENDSEC\0"),
            (0, b"EOF\0"),
        ];
        pairs.iter().for_each(|(code, value)| bytes.extend([*code, 0][..code_bytes].iter().chain(*value)));
        assert_near(read("a.dxf", bytes).drawing.length(), 5.0 * PI, 1e-12);
    }
}

#[test]
fn bad_files_are_refused_with_their_line() {
    let entities = |body| file(&[("ENTITIES", body)]);
    assert_refused("a.dxf", entities("0 CIRCLE 40 nan"), "a.dxf:8: group 40 needs a number");
    assert_refused("a.dxf", entities("0 SPLINE 71 1 40 0 10 0 20 0 10 1 20 1"), "a.dxf:6: this spline needs 4 knots");
    assert_refused("a.dxf", &entities("0 CIRCLE 40 1 0 CIRCLE 40 2")[..50], "cut short");
    assert_refused("a.dxf", entities("0 MTEXT"), "no curves; skipped MTEXT (1)");
    assert_refused("a.dxf", "solid cube\nfacet\n", "not a DXF group code");
    let inserted = |block, insert| file(&[("BLOCKS", block), ("ENTITIES", insert)]);
    assert_refused("a.dxf", inserted("0 BLOCK 2 A 0 INSERT 2 A 0 ENDBLK", "0 INSERT 2 A"), "holds itself");
    assert_refused("a.dxf", inserted("0 BLOCK 2 A 0 POINT 0 ENDBLK", "0 INSERT 2 A 70 30000 71 30000"), "limit");
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let clean = file(&[("ENTITIES", "0 CIRCLE 8 EMPTY 10 1.5 20 0 40 2.25")]).replace("EMPTY", "");
    let wide: Vec<u8> = format!("\u{FEFF}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let texts = [
        format!("\u{FEFF}\n\n{clean}\n"),
        clean.trim_end().to_owned() + "\x1A",
        clean.replace("\r\n", "\r"),
        clean.replace("\r\n", "\t\n\n"),
        clean.replace("\n40\r\n", "\n\n40\n\n"),
        clean.replace('.', ","),
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain([wide]) {
        assert_bounds(&read("Größe 1.DXF", bytes).drawing, [-0.75, -2.25, 3.75, 2.25], 1e-12);
    }
}
