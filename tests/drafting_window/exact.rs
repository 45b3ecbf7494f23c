//! The tools that make a drawing exact: sketch, constrain and piece.

use tracestitch_curve::{Kind, Point};

use crate::sheet::Sheet;

/// Along straight sides, with a hand that sways by a millimetre.
fn roughly(corners: &[(f64, f64)]) -> Vec<Point> {
    let side = |pair: &[(f64, f64)]| {
        let (from, to) = (Point::from(pair[0]), Point::from(pair[1]));
        (0..=20).map(f64::from).map(move |step| from.lerp(to, step / 20.0) + ((step / 3.0).sin(), (step / 4.0).cos()))
    };
    corners.windows(2).flat_map(side).collect()
}

#[test]
fn rough_strokes_become_exact_and_a_scribble_trims_them() {
    let mut sheet = Sheet::open(&[]);
    sheet.desktop.keys("n");
    sheet.drag(roughly(&[(-80.0, -50.0), (82.0, -47.0), (79.0, 52.0), (-83.0, 49.0), (-79.0, -53.0)]));
    sheet.drag(roughly(&[(-130.0, 12.0), (130.0, 17.0)]));
    sheet.look();
    let drawing = sheet.drawing("sketch");
    let [frame, line] = drawing.curves() else { panic!("{drawing:?}") };
    assert!(frame.nodes().len() == 4 && (frame.area() / frame.bounds().area() - 1.0).abs() < 1e-9, "{frame:?}");
    assert!(line.kind() == Kind::Line && line.bounds().height() < 1e-9, "{line:?}");

    sheet.desktop.keys("2");
    sheet.look();
    assert_ne!(&sheet.drawing("sketch").curves()[1], line);
    sheet.desktop.keys("1");

    let y = line.start().y;
    let scribble = (0..8).map(f64::from).map(|turn| (95.0 + 3.0 * turn, y + 14.0 - 28.0 * (turn % 2.0)));
    sheet.drag(roughly(&scribble.collect::<Vec<_>>()));
    sheet.look();
    assert!((sheet.drawing("sketch").bounds().unwrap().x1 - frame.bounds().x1).abs() < 1e-9);

    sheet.desktop.keys("ctrl+z");
    sheet.look();
    assert_eq!(sheet.drawing("sketch"), drawing);
}

#[test]
fn a_length_is_typed_over_and_holds_while_a_point_is_dragged() {
    let mut sheet = Sheet::open(&["grid square 10"]);
    sheet.desktop.keys("shift+l");
    sheet.drag([(0.0, 0.0), (90.0, 0.0)]);
    sheet.desktop.keys("ctrl+j");
    sheet.desktop.enter("constrain fix line.p1");
    sheet.desktop.keys("ctrl+j");
    sheet.desktop.keys("shift+k");
    sheet.drag([(45.0, 0.0)]);
    sheet.look();
    sheet.desktop.keys("Return");
    sheet.look();
    sheet.desktop.enter("2 * 50");
    sheet.look();
    assert!(sheet.curve("line").end().distance(Point::new(100.0, 0.0)) < 1e-9);

    sheet.drag([(100.0, 0.0), (110.0, 40.0), (100.0, 90.0), (90.0, 120.0)]);
    sheet.look();
    let rod = sheet.curve("line");
    assert!((rod.length() - 100.0).abs() < 1e-9 && rod.end().distance(Point::new(60.0, 80.0)) < 1.0, "{rod:?}");
}

#[test]
fn a_side_of_a_piece_stays_under_the_pen() {
    let mut sheet = Sheet::open(&[]);
    sheet.desktop.keys("shift+r");
    sheet.drag([(-60.0, -40.0), (60.0, 40.0)]);
    sheet.look();
    let before = sheet.curve("rectangle");
    sheet.desktop.keys("shift+p");
    sheet.drag([(20.0, 40.0), (25.0, 55.0), (30.0, 70.0)]);
    sheet.look();
    let (after, pen) = (sheet.curve("rectangle"), Point::new(30.0, 70.0));
    assert!(after.point_at(after.nearest(pen)).distance(pen) < 2.0 * sheet.pixel);
    assert!(after.nodes().iter().zip(before.nodes()).all(|(now, then)| now.point == then.point));
}
