//! Closed drawings that lie inside a profile, which an extrusion can take as its holes.

use tracestitch_curve::{Curve, Drawing};
use tracestitch_model::SketchPlane;
use tracestitch_workbench::{Item, Summary};

use super::is_profile;

/// The other drawings, in the profile's plane and free to change, whose curves are all closed and inside it.
pub fn inside<'a>(profile: &'a Item, summary: &'a Summary) -> impl Iterator<Item = &'a Item> {
    unused(summary).filter(move |item| encloses(profile, item) && !summary.layout.locks(&item.object))
}

/// The outline that this drawing would be a hole of.
pub fn around<'a>(hole: &Item, summary: &'a Summary) -> Option<&'a Item> {
    unused(summary).find(|item| encloses(item, hole))
}

/// A drawing that is older than a surface has probably had its turn.
fn unused(summary: &Summary) -> impl Iterator<Item = &Item> {
    let recent = summary.items.iter().rev().take_while(|item| item.drawing.is_some());
    recent.filter(|item| is_profile(item) && summary.layout.shows(&item.object))
}

fn encloses(outer: &Item, inner: &Item) -> bool {
    let map = SketchPlane(outer.object.pose).map_from(&inner.object.pose);
    let (Some(map), Some(outlines), Some(holes)) = (map, &outer.drawing, &inner.drawing) else { return false };
    let bounds = |drawing: &Drawing| drawing.bounds().unwrap_or_default();
    let is_inside = |hole: &Curve| {
        let covers =
            |point| outlines.curves().iter().filter(|it| it.is_closed() && it.contains(point)).count() % 2 == 1;
        hole.is_closed() && hole.nodes().iter().step_by(1 + hole.nodes().len() / 8).all(|node| covers(map * node.point))
    };
    let (room, needed) = (bounds(outlines), map.transform_rect_bbox(bounds(holes)));
    needed.area() < room.area() && room.contains(needed.center()) && holes.curves().iter().all(is_inside)
}
