use std::f64::consts::PI;

use tracestitch_model::language::path_text;
use tracestitch_model::{convert, info};

use crate::common::data;
use crate::{after, assert_box, assert_measures, refuse, run};

#[test]
fn drawings_come_and_go_at_true_size_in_the_documents_unit() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["a.svg", "a.dxf"] {
        let (path, file) = (folder.path().join(name), path_text(&folder.path().join(name)));
        after(&format!(
            "units in\n sketchplane front\n circle (3 1) 2 as a\n circle (3 1) 1 as b\n sketchplane top\n export {file} a b"
        ));
        assert!((info(&path).unwrap().fields["area"].as_f64().unwrap() / (3.0 * PI * 25.4 * 25.4) - 1.0).abs() < 1e-12);

        let mut session = after(&format!("units cm\n import {file} as washer\n import {file} width 8 as wide"));
        assert_box(&session, "washer", [2.54, -2.54, 0.0], [12.7, 7.62, 0.0]);
        assert_measures(&mut session, "wide", "area", 12.0 * PI, 1e-12);
        run(
            &mut session,
            "extrude wide 2 caps as solid\n block (40 40 1)\n guide block\n project wide\n keep as patch",
        );
        assert_measures(&mut session, "solid", "volume", 24.0 * PI, 4e-5);
        assert_measures(&mut session, "patch", "area", 12.0 * PI, 1e-5);

        refuse(&mut session, &format!("export {file} solid"), "`solid` is a surface");
        refuse(
            &mut session,
            &format!("export {} wide", path_text(&folder.path().join("a.stl"))),
            "`wide` is a drawing",
        );
        run(&mut session, "turn wide x 10");
        refuse(&mut session, &format!("export {file} washer wide"), "not parallel");
    }
}

#[test]
fn drawings_are_converted_by_way_of_a_document() {
    let folder = tempfile::tempdir().unwrap();
    let [svg, document, dxf, mesh] = ["a.svg", "a.stitch", "a.dxf", "a.stl"].map(|name| folder.path().join(name));
    after(&format!("rectangle (0 0) (4 2) as r\n export {} r", path_text(&svg)));
    convert(&svg, &document).unwrap();
    convert(&document, &dxf).unwrap();
    assert_eq!(info(&dxf).unwrap().fields["area"], 8.0);
    assert!(convert(&svg, &mesh).unwrap_err().message.contains("`extrude` it first"));
}

#[test]
#[ignore = "needs the shared data"]
fn real_drawings_extrude_to_their_area_times_the_distance() {
    let names = [
        "heart.svg",
        "cog.svg",
        "puzzle.svg",
        "inkscape_outlines.svg",
        "wrench.dxf",
        "tray_bottom.dxf",
        "spline.dxf",
        "lwpolyline_bulges.dxf",
    ];
    for name in names {
        let mut session = after(&format!("import {} tidy as d", path_text(&data().join("drawings").join(name))));
        if name == "inkscape_outlines.svg" {
            // The file lacks one side of a slot.
            run(&mut session, "bridge (340.349 1327.92) (340.349 1332.08)");
        }
        let area = run(&mut session, "measure d").fields["area"].as_f64().expect(name);
        run(&mut session, "extrude d 2 caps as s");
        assert_measures(&mut session, "s", "volume", 2.0 * area, 1e-4);
    }
}
