//! The gradient and the grid behind the model.

use bevy::camera::visibility::NoFrustumCulling;
use bevy::mesh::PrimitiveTopology;
use bevy::prelude::*;
use tracestitch_curve::{Grid, Point};
use tracestitch_mesh::DVec3;
use tracestitch_workbench::{ToolSettings, Workbench};

use crate::materials::{self, BackdropMaterial};
use crate::palette::Theme;
use crate::tessellate::gpu_mesh;
use crate::{Display, Lens, palette};

/// In pixels.
const LEAST_CELL: f64 = 6.0;

pub(crate) fn spawn(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<BackdropMaterial>>,
) {
    let screen = gpu_mesh(PrimitiveTopology::TriangleList, vec![[-1.0, -1.0, 0.0], [3.0, -1.0, 0.0], [-1.0, 3.0, 0.0]]);
    let material = materials.add(BackdropMaterial::default());
    commands.spawn((Mesh3d(meshes.add(screen)), MeshMaterial3d(material), NoFrustumCulling));
}

/// The grid is a floor under the model or, in a standard view, faces the camera. With a tool for curves it is the
/// sketch plane. Its lines are at round coordinates.
pub(crate) fn follow_lens(
    (lens, display, bench, settings): (Res<Lens>, Res<Display>, Res<Workbench>, Res<ToolSettings>),
    backdrop: Single<&MeshMaterial3d<BackdropMaterial>>,
    mut materials: ResMut<Assets<BackdropMaterial>>,
    window: Single<&Window>,
    mut floor: Local<DVec3>,
) {
    let scene = bench.summary().bounds();
    if bench.summary().items.iter().all(|item| item.pose() == item.object.pose) {
        *floor = if scene.is_empty() { DVec3::ZERO } else { scene.min };
    }
    let [right, away, up] = lens.upright.axes();
    let (plane, is_drafting) = (bench.pictured().layout.plane, settings.tool.is_for_curves());
    let (origin, spacing, spokes) = match bench.pictured().layout.grid.filter(|_| is_drafting) {
        Some(Grid::Cartesian { origin, spacing }) => (origin, Some(spacing), 0.0),
        Some(Grid::Polar { origin, spacing, angle }) => (origin, Some(spacing), angle),
        None => (Point::ORIGIN, None, 0.0),
    };
    let zero = if is_drafting { plane.to_world(origin) } else { DVec3::ZERO };
    let (across, along, centre) = match lens.side() {
        _ if is_drafting => (plane.0.x_axis, plane.0.y_axis, plane.to_world(plane.project(lens.target))),
        Some(_) => (lens.right, lens.up, lens.target),
        None => (right, away, lens.target + up * up.dot(*floor - lens.target)),
    };
    let decades = (lens.height / 5.0).log10();
    // A grid that snaps shows its own lines, or every tenth where those would crowd.
    let thinned = |spacing: f64| spacing * 10f64.powf((LEAST_CELL * lens.pixel() / spacing).log10().ceil().max(0.0));
    let cell = spacing.map_or(10f64.powf(decades.floor()), thinned);
    let to_major_line = |axis: DVec3| axis * axis.dot(centre - zero).rem_euclid(10.0 * cell);
    let corner = if spokes > 0.0 { zero } else { centre - to_major_line(across) - to_major_line(along) };
    let camera_from_world = lens.camera_from_world();
    let single = |vector: DVec3| Vec3::from(vector.as_vec3().to_array());
    let [top, bottom] = palette::backdrop().map(|colour| colour.linear(1.0));
    // Lines are lighter than a dark backdrop, and darker than a light one. They are one pixel wide on any screen.
    let contrast = Theme::current().either(1.0, -6.0) * window.scale_factor().min(2.0);
    let material = BackdropMaterial {
        top,
        bottom,
        origin: single(camera_from_world.transform_point3(corner)),
        minor: if spacing.is_some() { 0.55 } else { 0.75 * (1.0 - decades.rem_euclid(1.0) as f32).sqrt() },
        across: single(camera_from_world.transform_vector3(across * cell)),
        strength: contrast * if spacing.is_some() { 0.075 } else { 0.022 * f32::from(display.grid) },
        along: single(camera_from_world.transform_vector3(along * cell)),
        reach: 1.3,
        spokes: spokes as f32,
        centre: single(camera_from_world.transform_point3(centre)),
    };
    materials::update(&mut materials, &backdrop.0, material);
}
