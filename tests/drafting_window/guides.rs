//! Three models of the gallery, traced from guides.

use std::f64::consts::PI;

use serde_json::Value;
use tracestitch_curve::{Affine, Continuity, Curve, Point, Vec2};
use tracestitch_mesh::DVec3;

use crate::desktop::CANVAS_HEIGHT;
use crate::sheet::Sheet;

fn assert_solid(measures: &Value, volume: f64) {
    let counts = ["components", "boundary_edges", "non_manifold_edges", "flipped_edges"].map(|it| &measures[it]);
    assert_eq!(counts, [1, 0, 0, 0], "{measures}");
    assert!((measures["volume"].as_f64().unwrap() / volume - 1.0).abs() < 3e-3, "{volume} is not in {measures}");
}

fn distance(point: Point, curve: &Curve) -> f64 {
    curve.point_at(curve.nearest(point)).distance(point)
}

fn is_smooth(curve: &Curve) -> bool {
    let mut inner = (0..curve.nodes().len()).filter(|&node| curve.segments_around(node).is_some());
    inner.all(|node| curve.measured_continuity(node) >= Continuity::G1)
}

const SNAIL: &str = "french-snail";

/// The loose end of the guitar's outline, and the direction in which it leaves.
fn loose_end(sheet: &Sheet) -> (Point, Vec2) {
    let outline = sheet.curve("line");
    (outline.end(), outline.tangent_at(outline.end_place()))
}

fn assert_tangent(sheet: &Sheet) {
    let ((end, heading), rim) = (loose_end(sheet), sheet.curve(SNAIL));
    let (gap, kink) = (distance(end, &rim), rim.tangent_at(rim.nearest(end)).cross(heading));
    assert!(gap < 1e-9 && kink.abs() < 1e-9, "the guide is {gap} off the end, and {kink} off its direction");
}

/// Turns the French curve roughly with the wheel, and brings the place `along` its rim to within 5 pixels of the end.
fn lay_against_end(sheet: &mut Sheet, along: f64, way: f64) {
    let ((end, heading), rim, grip) = (loose_end(sheet), sheet.curve(SNAIL), sheet.body_of(SNAIL));
    let (place, aside) = (rim.place_at_length(along), Vec2::new(8.0, 0.0));
    let tangent = rim.tangent_at(place) * way;
    // A simulated click of the wheel counts twice, once down and once up.
    let notches = (tangent.cross(heading).atan2(tangent.dot(heading)).to_degrees() / 6.0).round();
    let turned = Affine::rotate_about((6.0 * notches).to_radians(), grip) * rim.point_at(place);
    let there = grip + (end - turned) + heading.turn_90() * 5.0 * sheet.pixel;
    let [grip, aside, there] = sheet.pixels([grip, grip + aside, there])[..] else { unreachable!() };
    let (desktop, wheel) = (&sheet.desktop, if notches > 0.0 { 4 } else { 5 });
    desktop.move_along(&[grip]);
    desktop.xdotool("mousedown 1 keydown alt");
    desktop.move_along(&[aside]);
    desktop.xdotool(&format!("click --repeat {} --delay 1 {wheel} keyup alt", notches.abs()));
    desktop.move_along(&[there]);
    desktop.xdotool("mouseup 1");
    sheet.look();
    assert_tangent(sheet);
}

#[test]
fn a_guitar_is_traced_along_a_french_curve_mirrored_and_extruded() {
    let mut sheet = Sheet::open(&[]);
    sheet.desktop.keys("shift+c");
    sheet.drag([(-230.0, 0.0), (230.0, 1.0)]);
    sheet.desktop.keys("shift+l");
    sheet.drag([(-125.0, 0.0), (-124.0, 25.0)]);
    sheet.take(1);
    sheet.look();

    // The lower bout, the waist and the upper bout, in millimetres along the French curve's rim.
    for (from, to) in [(180.0, 22.0), (136.0, 185.0), (299.0, 227.0)] {
        lay_against_end(&mut sheet, from, if to > from { 1.0 } else { -1.0 });
        if from == 180.0 {
            // Pushed along, it rolls on the end and stays tangent.
            let grip = sheet.body_of(SNAIL);
            sheet.drag((0..=6).map(|step| grip + (0.0, 3.0 * f64::from(step))));
            sheet.look();
            assert_tangent(&sheet);
        }
        let (rim, before) = (sheet.curve(SNAIL), sheet.curve("line"));
        let from = rim.length_to(rim.nearest(before.end()));
        let along = (0..=40).map(|step| from + (to - from) * f64::from(step) / 40.0);
        sheet.trace(&along.map(|length| rim.point_at(rim.place_at_length(length))).collect::<Vec<_>>());
        sheet.look();
        let after = sheet.curve("line");
        assert!(is_smooth(&after) && (after.length() - before.length() - (to - from).abs()).abs() < 4.0);
        let mut new = after.segments()[before.segments().len()..].iter();
        assert!(new.all(|segment| distance(segment.point(0.37), &rim) < 1e-6));
    }

    let (end, _) = loose_end(&sheet);
    sheet.desktop.keys("shift+l");
    sheet.drag([(end.x + 4.0, 0.0), (end.x + 4.0, 14.0)]);
    sheet.desktop.keys("j");
    sheet.drag([Point::new(end.x + 4.0, 14.0), end]);
    sheet.look();
    let half = sheet.curve("line");
    sheet.desktop.ask_for("unfold");
    sheet.desktop.keys("Return");
    sheet.look();
    let outline = sheet.curve("line");
    assert!(outline.is_closed() && is_smooth(&outline));
    assert!((outline.length() / half.length() - 2.0).abs() < 1e-9);

    sheet.desktop.keys("shift+o");
    sheet.drag([(45.0, 0.0), (45.0, 24.0)]);
    sheet.look();
    let face = outline.area() - sheet.curve("circle").area();
    sheet.desktop.ask_for("extrude");
    sheet.desktop.enter("30");
    sheet.look();
    assert_solid(&sheet.export("body"), 30.0 * face);

    let document = sheet.seen.document();
    let knob = document.live_handle(document.objects().last().unwrap().id).unwrap();
    sheet.desktop.xdotool("keydown ctrl");
    sheet.desktop.drag(1, &[30.0, 51.0].map(|distance| sheet.on_screen(knob.point(distance))));
    sheet.desktop.xdotool("keyup ctrl");
    assert_solid(&sheet.export("deeper"), 50.0 * face);
}

#[test]
fn a_bottle_is_revolved_once_it_has_a_centreline_and_follows_its_profile() {
    let mut sheet = Sheet::open(&["grid square 10"]);
    sheet.desktop.keys("shift+l");
    for (x, y) in [(0.0, -100.0), (40.0, -100.0), (40.0, 20.0), (10.0, 70.0), (10.0, 100.0), (0.0, 100.0)] {
        sheet.drag([(x + 1.5, y - 1.0)]);
    }
    sheet.desktop.keys("Return");
    sheet.desktop.ask_for("revolve");
    sheet.desktop.keys("Return");
    sheet.look();
    assert_eq!(sheet.seen.document().objects().len(), 1);

    // The card has stayed open, and says what is missing.
    sheet.desktop.keys("Escape shift+c");
    sheet.drag([(0.0, -120.0), (0.0, 120.0)]);
    sheet.desktop.ask_for("revolve");
    sheet.desktop.keys("Return");
    let frustum = |a: f64, b: f64, height: f64| PI * height * (a * a + a * b + b * b) / 3.0;
    let volume = |shoulder| frustum(40.0, shoulder, 120.0) + frustum(shoulder, 10.0, 50.0) + frustum(10.0, 10.0, 30.0);
    sheet.look();
    assert_solid(&sheet.export("bottle"), volume(40.0));

    sheet.desktop.keys("e");
    sheet.drag([(40.0, 20.0), (50.0, 20.0), (60.0, 20.0)]);
    // A click chooses the surface again.
    sheet.drag([(15.0, -60.0)]);
    assert_solid(&sheet.export("flask"), volume(60.0));
}

#[test]
fn a_leaf_is_traced_over_two_guides_and_projected_onto_a_ball() {
    let mut sheet = Sheet::open(&[
        "sphere 100 as ball",
        "drawer take circle at (-25 0) as left",
        "drawer take circle at (25 0) as right",
        "guide ball",
        "view top",
    ]);
    // The view fits the ball, with its margin.
    sheet.pixel = 1.12 * 200.0 / CANVAS_HEIGHT;
    let right = (-20..20).map(|step| Point::new(-25.0, 0.0) + Vec2::from_angle(f64::from(step) * PI / 60.0) * 50.0);
    let both = right.clone().chain(right.map(|point| Point::new(-point.x, -point.y)));
    sheet.trace(&both.cycle().skip(10).take(81).collect::<Vec<_>>());
    sheet.look();
    let (leaf, area) = (sheet.curve("curve"), 2500.0 * (2.0 * PI / 3.0 - 0.75f64.sqrt()));
    assert!(leaf.is_closed() && (leaf.area() / area - 1.0).abs() < 1e-6, "{} is not {area}", leaf.area());

    sheet.desktop.ask_for("project");
    sheet.desktop.keys("Return");
    sheet.look();
    sheet.desktop.keys("k");
    assert_eq!(sheet.export("leaf")["components"], 1);
    let patch = tracestitch_formats::read(&sheet.path("leaf.off")).unwrap();
    let corners = patch.triangles.iter().map(|face| face.map(|at| DVec3::from(patch.positions[at as usize])));
    let shadow: f64 = corners.map(|[a, b, c]| (b - a).cross(c - a).z / 2.0).sum();
    assert!((shadow / area - 1.0).abs() < 1e-5, "{shadow} is not {area}");
}
