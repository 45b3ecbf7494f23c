//! Scans made from a known shape, with the faults of real ones.

use std::f64::consts::PI;

use tracestitch_curve::{Affine, Continuity, Kind, Point};
use tracestitch_drawings::Scale;

use crate::{assert_near, assert_refused, read};

/// A dark triangle with corners at (10 10), (70 10) and (10 50), in 80 by 64 pixels at 254 dpi. It is stored on its
/// side, as cameras do, with an Exif mark that says so.
pub const JPEG: &[u8] = include_bytes!("triangle.jpg");

const WIDTH: u32 = 480;
const HEIGHT: u32 = 360;

/// From the picture, with Y upwards, to the template's own coordinates.
fn own(point: Point) -> Point {
    Affine::rotate(-0.2) * (point - (150.3, 170.6))
}

/// Negative inside a bar with one round end, two corners and a hole.
fn outside(point: Point) -> f64 {
    let Point { x, y } = own(point);
    let bar = (x.min(0.0).hypot(y) - 90.0).max(x - 250.0);
    bar.max(30.0 - (x - 100.0).hypot(y))
}

fn png(pixels: &[u8], colour: png::ColorType, per_metre: Option<u32>) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, WIDTH, HEIGHT);
    encoder.set_color(colour);
    encoder.set_pixel_dims(per_metre.map(|each| png::PixelDimensions {
        xppu: each,
        yppu: each,
        unit: png::Unit::Meter,
    }));
    encoder.write_header().unwrap().write_image_data(pixels).unwrap();
    bytes
}

/// `shade` gets each pixel's place and how much of it the template covers.
fn pixels<const N: usize>(mut shade: impl FnMut(Point, f64) -> [f64; N]) -> Vec<u8> {
    let centres =
        (0..HEIGHT).rev().flat_map(|y| (0..WIDTH).map(move |x| Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5)));
    centres.flat_map(|at| shade(at, step(-outside(at) / 0.7))).map(|value| value.round() as u8).collect()
}

fn step(x: f64) -> f64 {
    0.5 + 0.5 * x.tanh()
}

#[track_caller]
fn assert_outlined(file: Vec<u8>, within: f64) {
    let drawing = read("a.png", file).drawing;
    let [outline, hole] = drawing.curves() else { panic!("{} curves", drawing.curves().len()) };
    let worst = drawing
        .curves()
        .iter()
        .flat_map(|curve| curve.flatten(0.001))
        .map(|point| outside(point).abs())
        .fold(0.0, f64::max);
    assert!(worst < within, "{worst} pixels off");
    let corners: Vec<Point> =
        outline.nodes().iter().filter(|node| node.continuity == Continuity::C0).map(|node| own(node.point)).collect();
    assert!(
        corners.len() == 2 && corners.iter().all(|at| (at.x - 250.0).hypot(at.y.abs() - 90.0) < 1.5 * within),
        "{corners:?}"
    );
    assert!(outline.nodes().len() < 40, "{} nodes", outline.nodes().len());
    assert_near(outline.area(), 250.0 * 180.0 + PI * 4050.0, within / 100.0);
    assert_eq!(hole.kind(), Kind::Circle);
    assert_near(hole.length(), 60.0 * PI, within / 30.0);
}

#[test]
fn a_clean_scan_is_outlined_within_a_third_of_a_pixel() {
    assert_outlined(png(&pixels(|_, cover| [250.0 - 220.0 * cover]), png::ColorType::Grayscale, None), 0.3);
    assert_outlined(png(&pixels(|_, cover| [15.0 + 200.0 * cover]), png::ColorType::Grayscale, None), 0.3);
    assert_outlined(png(&pixels(|_, cover| [255.0, 255.0 * cover]), png::ColorType::GrayscaleAlpha, None), 0.3);
}

#[test]
fn shadows_noise_dust_and_a_frame_do_not_mislead() {
    let mut dice = fastrand::Rng::with_seed(1);
    for template in [[50.0, 50.0, 60.0], [235.0, 190.0, 70.0]] {
        let scene = pixels(|at, cover| {
            let light = 1.0 - 0.45 * step((at.x + 0.5 * at.y - 400.0) / 50.0);
            let shadow = 1.0 - 0.25 * step(-outside(at + (-5.0, 5.0)) / 4.0);
            let dirt = at.x < 7.0 || at.y > 354.0 || at.distance(Point::new(60.0, 40.0)) < 4.0;
            let ground = if dirt { 20.0 } else { 240.0 * shadow };
            template.map(|own| light * (own * cover + ground * (1.0 - cover)) + 24.0 * (dice.f64() - dice.f64()))
        });
        assert_outlined(png(&scene, png::ColorType::Rgb, None), 0.7);
    }
}

#[test]
fn the_resolution_gives_the_size() {
    let scene = pixels(|_, cover| [250.0 - 220.0 * cover]);
    let scale = |per_metre| read("a.jpg", png(&scene, png::ColorType::Grayscale, per_metre)).scale;
    assert_eq!(
        [Some(11811), Some(2835), None].map(scale),
        [Scale::Millimetres(25.4 / 300.0), Scale::Screen(25.4 / 72.0), Scale::Pixels]
    );
}

#[test]
fn what_is_no_scan_is_refused() {
    let mut dice = fastrand::Rng::with_seed(2);
    let blank = png(&pixels(|at, _| [150.0 + at.x / 6.0 + 9.0 * dice.f64()]), png::ColorType::Grayscale, None);
    assert_refused("a.png", &blank, "no template");
    assert_refused("a.png", &blank[..blank.len() / 2], "damaged");
    assert_refused("a.jpg", "GIF89a", "neither PNG nor JPEG");
    let mut huge = Vec::new();
    drop(png::Encoder::new(&mut huge, 60_000, 60_000).write_header().unwrap());
    assert_refused("a.png", huge, "limit");
}

#[test]
fn a_jpeg_is_turned_upright_at_its_true_size() {
    let drawing = crate::in_millimetres(&read("a.jpeg", JPEG));
    let [triangle] = drawing.curves() else { panic!("{drawing:?}") };
    assert_eq!((triangle.kind(), triangle.nodes().len()), (Kind::Polyline, 3));
    for corner in [(1.0, 1.0), (7.0, 1.0), (1.0, 5.0)] {
        assert!(triangle.nodes().iter().any(|node| node.point.distance(corner.into()) < 0.05), "{triangle:?}");
    }
    assert_refused("a.jpg", &JPEG[..JPEG.len() - 200], "cut short");
    let mut boastful = JPEG.to_vec();
    let frame = JPEG.windows(2).position(|marker| marker == [0xFF, 0xC0]).unwrap();
    boastful[frame + 5..frame + 9].fill(40);
    assert_refused("a.jpg", boastful, "cut short");
}
