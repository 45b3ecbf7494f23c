//! Which object a click means.

use tracestitch_curve::{Drawing, Point};
use tracestitch_mesh::{DVec2, DVec3, pen};
use tracestitch_model::ObjectId;
use tracestitch_viewport::Lens;
use tracestitch_workbench::{Item, Workbench};

/// How near, in pixels, a click must come to a curve.
const REACH: f64 = 8.0;

/// The surface under a pen point, or a drawing of any plane that no surface hides there, with the place in the world.
pub fn object_under(bench: &Workbench, lens: &Lens, point: DVec2) -> Option<(ObjectId, DVec3)> {
    let (summary, view) = (bench.summary(), lens.view());
    let surfaces = summary.top_first();
    let surface = pen::hit(&bench.placed(surfaces.iter().copied()), &view, point);
    let is_seen = |position: DVec3| {
        let slack = 2.0 * REACH * lens.pixel_at(position);
        surface.as_ref().is_none_or(|hit| view.see(position).z <= view.see(hit.position).z + slack)
    };
    let near = |(item, drawing): (&Item, &Drawing)| {
        let under = lens.paper(item.pose()).under(point)?.point;
        let under = Point::new(under.x, under.y);
        let places = drawing.curves().iter().map(|curve| curve.point_at(curve.nearest(under)));
        let Point { x, y } = places.min_by(|a, b| a.distance(under).total_cmp(&b.distance(under)))?;
        let position = item.pose().transform_point3(DVec3::new(x, y, 0.0));
        let pixels = view.project(position)?.distance(point) / lens.pixel();
        (pixels <= REACH && is_seen(position)).then_some((pixels, item.object.id, position))
    };
    let free = summary.drawings().filter(|(item, _)| !summary.layout.locks(&item.object));
    let drawing = free.filter_map(|(item, drawing)| near((item, drawing))).min_by(|a, b| a.0.total_cmp(&b.0));
    drawing.map(|(_, id, position)| (id, position)).or(surface.map(|hit| (surfaces[hit.guide].object.id, hit.position)))
}
