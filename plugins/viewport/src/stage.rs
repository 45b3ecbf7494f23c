//! Hands the lens to Bevy: the projection, and where each entity is in the camera's space.

use bevy::camera::visibility::VisibilitySystems;
use bevy::camera::{CameraProjection, CameraUpdateSystems, SubCameraView};
use bevy::core_pipeline::tonemapping::{DebandDither, Tonemapping};
use bevy::light::cluster::{ClusterConfig, GlobalClusterSettings};
use bevy::math::{Affine3A, Vec3A};
use bevy::prelude::*;
use bevy::render::render_resource::PipelineCache;
use bevy::render::renderer::RenderAdapterInfo;
use bevy::render::view::NoIndirectDrawing;
use bevy::render::{MainWorld, RenderApp};
use bevy::window::RequestRedraw;
use tracestitch_mesh::Pose;
use tracestitch_workbench::Workbench;

use crate::Lens;
use crate::lens::RIGHT_EYE_FROM_CAMERA;
use crate::stereo::Eye;

/// World from stored coordinates, for all of this entity's children. Unlike a `Transform` it can shear.
#[derive(Component, Default)]
#[require(Transform, Visibility)]
pub(crate) struct Placement(pub Pose);

#[derive(Clone, Debug)]
struct Given(Mat4);

impl CameraProjection for Given {
    fn get_clip_from_view(&self) -> Mat4 {
        self.0
    }

    fn get_clip_from_view_for_sub(&self, _: &SubCameraView) -> Mat4 {
        self.0
    }

    fn update(&mut self, _: f32, _: f32) {}

    fn far(&self) -> f32 {
        1e9
    }

    // Only shadows ask for these, and there are none.
    fn get_frustum_corners(&self, _: f32, _: f32) -> [Vec3A; 8] {
        [Vec3A::ZERO; 8]
    }
}

pub(crate) fn plugin(app: &mut App) {
    let place = place.after(TransformSystems::Propagate).before(VisibilitySystems::CheckVisibility);
    app.add_systems(Startup, spawn_camera)
        .add_systems(First, forget_redraws)
        .add_systems(PostUpdate, (project.before(CameraUpdateSystems), place));
    app.sub_app_mut(RenderApp).add_systems(ExtractSchedule, redraw_until_shaders_are_ready);
}

fn spawn_camera(mut commands: Commands, mut clusters: ResMut<GlobalClusterSettings>, adapter: Res<RenderAdapterInfo>) {
    // The shaders bring their own light.
    clusters.gpu_clustering = None;
    commands.spawn(camera(&adapter));
}

pub(crate) fn camera(adapter: &RenderAdapterInfo) -> impl Bundle {
    (
        Camera3d::default(),
        // In software, smooth edges would cost most of the frame. Bevy does not export the type to compare with.
        if format!("{:?}", adapter.device_type) == "Cpu" { Msaa::Off } else { Msaa::Sample4 },
        Tonemapping::None,
        DebandDither::Disabled,
        ClusterConfig::None,
        NoIndirectDrawing,
    )
}

fn project(
    lens: Res<Lens>,
    bench: Res<Workbench>,
    window: Single<&Window>,
    cameras: Query<(&mut Projection, Option<&Eye>)>,
) {
    let clip_from_camera = lens.clip_from_camera(window.size().max(Vec2::ONE), bench.pictured().bounds());
    for (mut projection, eye) in cameras {
        let shear = if eye == Some(&Eye::Right) { RIGHT_EYE_FROM_CAMERA } else { Mat4::IDENTITY };
        *projection = Projection::custom(Given(clip_from_camera * shear));
    }
}

fn place(lens: Res<Lens>, groups: Query<(&Placement, &Children)>, mut transforms: Query<&mut GlobalTransform>) {
    for (Placement(pose), children) in groups {
        let columns = (lens.camera_from_world() * *pose).to_cols_array().map(|number| number as f32);
        let mut transforms = transforms.iter_many_mut(children);
        while let Some(mut transform) = transforms.fetch_next() {
            transform.set_if_neq(Affine3A::from_cols_array(&columns).into());
        }
    }
}

/// The window draws only on demand, and a frame drawn before its pipelines were compiled lacks something.
fn redraw_until_shaders_are_ready(mut main: ResMut<MainWorld>, pipelines: Res<PipelineCache>) {
    if pipelines.waiting_pipelines().next().is_some() {
        main.write_message(RequestRedraw);
    }
}

/// Bevy would answer each request for as long as the message lives, which is several frames.
fn forget_redraws(mut requests: ResMut<Messages<RequestRedraw>>) {
    requests.clear();
}
