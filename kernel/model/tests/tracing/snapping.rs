//! What attracts the pen.

use tracestitch_mesh::DVec2;
use tracestitch_mesh::pen::{SnapKind, snap};

use crate::work::Work;

/// To the nearest millionth.
fn snapped(work: &Work, x: f64, y: f64) -> Option<(SnapKind, [f64; 2])> {
    let document = work.session.document();
    let guides = [document.placed(document.objects()[0].id)];
    let found = snap(&guides, &document.view(), DVec2::new(x, y), 0.5, &[])?;
    Some((found.kind, ((found.point * 1e6).round() / 1e6).to_array()))
}

#[test]
fn the_pen_snaps_to_borders_and_traces_as_they_are_after_each_step() {
    let mut work = Work::new("plane 40 40 segments 150 as p; guide p");
    assert_eq!(snapped(&work, 19.8, 3.0), Some((SnapKind::Border, [20.0, 3.0])));
    assert_eq!(snapped(&work, 1.0, 2.3), None);

    work.run("trace (-5 2.1) (5 2.1)");
    assert_eq!(snapped(&work, 1.0, 2.3), Some((SnapKind::Trace, [1.0, 2.1])));
    assert_eq!(snapped(&work, 4.8, 2.2), Some((SnapKind::TraceEnd, [5.0, 2.1])));
    work.run("undo");
    assert_eq!(snapped(&work, 1.0, 2.3), None);
    work.run("redo; move p (0 10 0)");
    assert_eq!(snapped(&work, 1.0, 12.3), Some((SnapKind::Trace, [1.0, 12.1])));
    work.run("clear");
    assert_eq!(snapped(&work, 1.0, 12.3), None);

    work.run("trace (-3 1) (3 1) (3 7) (-3 7) close; erase");
    assert_eq!(snapped(&work, 3.2, 4.0), Some((SnapKind::Border, [3.0, 4.0])));
}
