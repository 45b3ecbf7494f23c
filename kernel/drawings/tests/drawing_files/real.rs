//! Third-party drawings, against what svgelements and ezdxf read in them.

use std::path::PathBuf;

use tracestitch_drawings::{Imported, Repeats};

use crate::{assert_near, in_millimetres};

fn read(name: &str, repeats: Repeats) -> Imported {
    let data = std::env::var_os("TRACESTITCH_DATA")
        .unwrap_or(concat!(env!("CARGO_MANIFEST_DIR"), "/../../../shared/data").into());
    tracestitch_drawings::read(&PathBuf::from(data).join("drawings").join(name), repeats).unwrap()
}

#[test]
#[ignore = "needs the shared data"]
fn lengths_and_sizes_agree_with_other_readers() {
    let expected = [
        ("car.svg", 18.753881, 5.291667, 3.175),
        ("cog.svg", 26.042693, 5.147269, 5.291667),
        ("heart.svg", 16.128475, 5.291667, 4.855104),
        ("illustrator_logo.svg", 1914.592406, 50.165, 50.165),
        ("inkscape_outlines.svg", 5841.822915, 609.383123, 1405.835319),
        ("puzzle.svg", 24.76302, 5.292111, 5.291713),
        ("lwpolyline_bulges.dxf", 2684.675164, 410.0, 409.0),
        ("r12_polylines.dxf", 48.968151, 6.127002, 10.319536),
        ("spline.dxf", 1200.159232, 215.281783, 140.265607),
        ("tray_bottom.dxf", 1665.552815, 355.6, 355.6),
        ("wrench.dxf", 292.927236, 82.573319, 23.794343),
    ];
    for (name, length, width, height) in expected {
        let drawing = in_millimetres(&read(name, Repeats::Keep));
        let bounds = drawing.bounds().unwrap();
        println!("{name}");
        assert_near(drawing.length(), length, 1e-5);
        assert_near(bounds.width(), width, 1e-6);
        assert_near(bounds.height(), height, 1e-6);
    }
}

#[test]
#[ignore = "needs the shared data"]
fn outlines_of_loose_pieces_close() {
    for name in ["cog.svg", "wrench.dxf", "tray_bottom.dxf", "spline.dxf"] {
        assert!(read(name, Repeats::Drop).drawing.curves().iter().all(|curve| curve.is_closed()), "{name}");
    }
    // The first has five open curves, and in the second one side of a slot is missing.
    for (name, closed, all) in [("r12_polylines.dxf", 4, 9), ("inkscape_outlines.svg", 9, 10)] {
        let curves = read(name, Repeats::Drop).drawing.into_curves();
        assert_eq!((curves.iter().filter(|curve| curve.is_closed()).count(), curves.len()), (closed, all), "{name}");
    }
}
