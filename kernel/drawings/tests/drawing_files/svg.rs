use std::f64::consts::PI;

use tracestitch_curve::{Drawing, Kind};
use tracestitch_drawings::Repeats;

use crate::{assert_bounds, assert_near, assert_refused, in_millimetres, kinds, read, try_read};

/// A page 100 mm square, in millimetres.
pub fn page(body: &str) -> String {
    let spaces = r#"xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink""#;
    format!("<svg {spaces} width='10cm' height='100mm' viewBox='0 0 100 100'>\n{body}</svg>")
}

fn drawn(body: &str) -> Drawing {
    in_millimetres(&read("a.svg", page(body)))
}

#[test]
fn the_page_gives_the_size_and_y_points_up() {
    let cases = [
        ("width='2in' height='1in' viewBox='0 0 20 10'", [0.0, 12.7, 25.4, 25.4]),
        ("width='144pt' viewBox='0 0 20 10'", [0.0, 12.7, 25.4, 25.4]),
        ("width='90mm' height='10mm' viewBox='0,0,20,10'", [0.0, 5.0, 10.0, 10.0]),
        ("width='40mm' height='10mm' viewBox='0 0 20 10' preserveAspectRatio='none'", [0.0, 5.0, 20.0, 10.0]),
        ("width='100%' viewBox='0 0 96 5'", [0.0, 0.0, 254.0 / 96.0, 127.0 / 96.0]),
        ("width='1in' height='1in'", [0.0, 25.4 - 127.0 / 96.0, 254.0 / 96.0, 25.4]),
    ];
    for (attributes, bounds) in cases {
        let file = format!("<svg {attributes}><rect width='10' height='5'/></svg>");
        assert_bounds(&in_millimetres(&read("a.SVG", file)), bounds, 1e-12);
    }
}

#[test]
fn shapes_and_arcs_are_exact() {
    let cases = [
        ("<circle cx='50%' cy='7' r='3'/>", Kind::Circle, 9.0 * PI),
        ("<circle r='3' transform='skewX(30) scale(2 1)'/>", Kind::Ellipse, 18.0 * PI),
        ("<rect width='8' height='5' transform='rotate(30 1 1)'/>", Kind::Rectangle, 40.0),
        ("<rect width='8' height='4' rx='9' ry='1'/>", Kind::Path, 16.0 + 4.0 * PI),
        ("<polygon points='0,0 4,0 0,3'/>", Kind::Polyline, 6.0),
        ("<path d='m1 1h4v3h-4v-3'/>", Kind::Polyline, 12.0),
        ("<path d='M0 0a1 1 0 0110 0z'/>", Kind::Path, 12.5 * PI),
        ("<path d='M0 0h4A4 2 0 1 0 0 2z'/>", Kind::Path, 6.0 * PI),
        ("<path d='M0 0v4A4 2 90 0 0 2 0z'/>", Kind::Path, 2.0 * PI),
        ("<path d='M5 0A5 5 0 1 1 5 -0.00001z'/>", Kind::Path, 25.0 * PI),
        ("<path d='M0 0Q3 6 6 0T12 0V9H0z'/>", Kind::Path, 108.0),
        ("<path d='M0 0c0 5 5 5 5 0s5-5 5 0V9H0z'/>", Kind::Path, 90.0),
    ];
    for (body, kind, area) in cases {
        let drawing = drawn(body);
        assert_eq!(kinds(&drawing), [kind], "{body}");
        assert_near(drawing.curves()[0].area(), area, if body.contains("0.00001") { 1e-5 } else { 1e-12 });
    }
}

#[test]
fn uses_and_symbols_are_placed() {
    let used = "<defs><path id='p' d='M0 0h2v1'/></defs><g transform='scale(2)'><use xlink:href='#p' x='5' y='1'/></g>";
    assert_bounds(&drawn(used), [10.0, 96.0, 14.0, 98.0], 1e-12);
    let symbol = "<symbol id='s' viewBox='1 1 2 2'><circle cx='2' cy='2' r='1'/></symbol><use href='#s' width='30' height='10'/>";
    assert_bounds(&drawn(symbol), [10.0, 90.0, 20.0, 100.0], 1e-12);
}

#[test]
fn what_is_not_drawn_is_skipped_and_reported() {
    let body = "<style>.off { display: none } g > #b { visibility: hidden }</style><circle r='1'/>
        <g class='x off'><circle r='2'/></g><g><circle id='b' r='3'/></g><path d='M0 0h9v9z' style='fill:none'/>
        <text>a</text><image href='b.png'/><use href='b.svg#c'/><clipPath><circle r='4'/></clipPath>";
    let imported = read("a.svg", page(body));
    assert_near(imported.drawing.length(), 2.0 * PI, 1e-12);
    assert_eq!(imported.warnings, ["skipped hidden elements (3), images (1), links to other files (1), texts (1)"]);
    assert_near(drawn("<path d='M0 0h9' fill='none'/>").length(), 9.0, 1e-12);
}

#[test]
fn other_files_are_never_read() {
    let folder = tempfile::tempdir().unwrap();
    let other = folder.path().join("other.svg");
    std::fs::write(&other, page("<circle id='c' r='1'/>")).unwrap();
    let other = other.display();
    assert_refused("a.svg", page(&format!("<use href='{other}#c'/><image href='{other}'/>")), "no curves");
    assert_refused("a.svg", format!("<!DOCTYPE svg [<!ENTITY e SYSTEM '{other}'>]><svg>&e;</svg>"), "not well-formed");
}

#[test]
fn repeated_segments_are_reported_or_dropped() {
    let file = page("<path d='M0 0h4m0 0v3m0-3v3m0 0L0 0'/>");
    let kept = read("a.svg", &file);
    assert_eq!((kept.drawing.length(), kept.warnings[0].contains("`tidy`")), (15.0, true));
    let tidy = try_read("a.svg", file, Repeats::Drop).unwrap();
    assert_eq!((tidy.drawing.curves().len(), tidy.drawing.curves()[0].area(), tidy.warnings.len()), (1, 6.0, 0));
}

#[test]
fn bad_files_are_refused_with_their_line() {
    assert_refused("a.svg", page("<path d='M0 0L1 x'/>"), "a.svg:2: the path data is broken");
    assert_refused("a.svg", page("\n<circle r='1,5'/>"), "a.svg:3: `1,5` is not a valid r");
    assert_refused("a.svg", page("<path d='M0 0h1e300'/>"), "1e50");
    assert_refused("a.svg", page("<g>"), "not well-formed");
    assert_refused("a.svg", "<html/>", "not SVG");
    assert_refused("a.svg", page("<g id='a'><use href='#a'/></g>"), "use themselves");
    assert_refused("a.svg", page(&("<g>".repeat(50_000) + &"</g>".repeat(50_000))), "deep");
    let doubling: String =
        (0..40).map(|k| format!("<g id='g{}'><use href='#g{k}'/><use href='#g{k}'/></g>", k + 1)).collect();
    assert_refused("a.svg", page(&format!("<g id='g0'/>{doubling}")), "limit");
}

#[test]
fn styles_are_read_past_comments_and_what_is_unknown() {
    let sheet = "<style>@import url(a.css); .a, .b { --x: (1); -inkscape-y: 'z'; /* } */ DISPLAY: none }
        /* .c { display: none } */ @media print { .c { display: none } } circle.b { display: inline }
        .d { visibility: hidden !important }</style>";
    let circles = "<circle class='a' r='1'/><circle class='b' r='2'/><circle class='c' r='4'/>
        <circle class='c d' style='visibility:visible' r='8'/><circle style='a:(;display:none' r='16'/>";
    assert_near(drawn(&format!("{sheet}{circles}")).length(), 12.0 * PI, 1e-12);

    let sheet: String = (0..5000).map(|k| format!(".st{k}{{fill:#{k:06};stroke:none}}")).collect();
    let lines: String = (0..5000).map(|k| format!("<path class='st{k}' d='M{k} 0v1'/>")).collect();
    assert_near(drawn(&format!("<style>{sheet}</style>{lines}")).length(), 5000.0, 1e-12);
}

#[test]
fn illustrators_entities_and_pixels_are_understood() {
    let file = "\r\n<?xml version='1.0'?><!-- Generator: Adobe Illustrator 16 -->
        <!DOCTYPE svg [<!ENTITY ns 'http://www.w3.org/2000/svg'> <!ENTITY st0 'display:none'>]>
        <svg xmlns='&ns;' width='96px' viewBox='0 0 96 96'><path d='M0 0h96'/><circle r='1' style='&st0;'/></svg>";
    let imported = read("a.svg", file);
    assert_near(in_millimetres(&imported).length(), 25.4, 1e-12);
    assert!(imported.warnings[0].contains("Illustrator"));
    assert_eq!(read("a.svg", file.replace("96px", "1in")).warnings, ["skipped hidden elements (1)"]);
}

#[test]
fn what_passes_a_limit_is_refused() {
    let declared = |entities: &str, body: &str| format!("<!DOCTYPE svg [{entities}]>{}", page(body));
    let long = format!("<!ENTITY a '{}'>", "x".repeat(10_000));
    assert_refused("a.svg", declared(&long, &"&a;".repeat(2000)), "could swell");
    assert_refused(
        "a.svg",
        declared(&format!("{long}<!ENTITY b '<g>{}</g>'>", "&a;".repeat(200)), "&b;"),
        "could swell",
    );
    assert_refused("a.svg", declared(&long.replace('x', "xx"), ""), "a.svg:1: its XML entities pass the limit");
    assert_refused("a.svg", page(&"<g/>".repeat(500_000)), "500000 tags");
    assert_refused("a.svg", page(&format!("<style>{}g{{fill:none}}</style>", "g+".repeat(200))), "selectors");
    assert_refused("a.svg", page(&format!("<path d='M0 0{}'/>", "h1v1".repeat(100_001))), "200000 segments");
    assert_refused("a.svg", [0x1F, 0x8B, 8], "compressed");
}
