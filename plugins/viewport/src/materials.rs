//! The three materials. Their shaders are in `assets/shaders`.

use bevy::asset::uuid_handle;
use bevy::mesh::MeshVertexBufferLayoutRef;
use bevy::pbr::{MaterialPipeline, MaterialPipelineKey};
use bevy::prelude::*;
use bevy::render::render_resource::{
    AsBindGroup, BlendComponent, BlendFactor, BlendState, RenderPipelineDescriptor, ShaderType,
    SpecializedMeshPipelineError,
};
use bevy::shader::ShaderRef;

use crate::palette::Theme;
use crate::tessellate::{END, PAINT, SHADING};

const COMMON: Handle<Shader> = uuid_handle!("7d1c0a52-6f0e-4b53-9a41-3c5e8b7f1a01");
const SURFACE: Handle<Shader> = uuid_handle!("7d1c0a52-6f0e-4b53-9a41-3c5e8b7f1a02");
const LINE: Handle<Shader> = uuid_handle!("7d1c0a52-6f0e-4b53-9a41-3c5e8b7f1a03");
const BACKDROP: Handle<Shader> = uuid_handle!("7d1c0a52-6f0e-4b53-9a41-3c5e8b7f1a04");

/// The length of `Brush::points` in `surface.wgsl`.
pub(crate) const SWATH_POINTS: usize = 192;

pub(crate) fn plugin(app: &mut App) {
    let mut shaders = app.world_mut().resource_mut::<Assets<Shader>>();
    for (handle, name, source) in [
        (COMMON, "common.wgsl", include_str!("../../../assets/shaders/common.wgsl")),
        (SURFACE, "surface.wgsl", include_str!("../../../assets/shaders/surface.wgsl")),
        (LINE, "line.wgsl", include_str!("../../../assets/shaders/line.wgsl")),
        (BACKDROP, "backdrop.wgsl", include_str!("../../../assets/shaders/backdrop.wgsl")),
    ] {
        shaders.insert(&handle, Shader::from_wgsl(source, name)).expect("a handle with a UUID is always valid");
    }
    app.add_plugins((
        MaterialPlugin::<SurfaceMaterial>::default(),
        MaterialPlugin::<LineMaterial>::default(),
        MaterialPlugin::<BackdropMaterial>::default(),
    ));
}

/// Stores `wanted` only if it differs, since any change to a material is uploaded.
pub(crate) fn update<M: Asset + PartialEq>(materials: &mut Assets<M>, handle: &Handle<M>, wanted: M) {
    if materials.get(handle) != Some(&wanted) {
        materials.insert(handle, wanted).expect("a strong handle keeps its asset alive");
    }
}

/// The part of [`Material`] that is alike for all three.
macro_rules! drawn_by {
    ($shader:expr) => {
        fn vertex_shader() -> ShaderRef {
            $shader.into()
        }

        fn fragment_shader() -> ShaderRef {
            $shader.into()
        }

        fn enable_prepass() -> bool {
            false
        }

        fn enable_shadows() -> bool {
            false
        }
    };
}

#[derive(Asset, TypePath, AsBindGroup, Clone, Default, PartialEq)]
#[bind_group_data(Theme)]
pub(crate) struct SurfaceMaterial {
    #[uniform(0)]
    pub look: Look,
    #[uniform(1)]
    pub brush: Brush,
    pub transparent: bool,
    pub theme: Theme,
}

impl From<&SurfaceMaterial> for Theme {
    fn from(material: &SurfaceMaterial) -> Self {
        material.theme
    }
}

#[derive(ShaderType, Clone, Default, PartialEq)]
pub(crate) struct Look {
    pub front: Vec4,
    pub back: Vec4,
    pub selection: Vec4,
    pub swath: Vec4,
    pub lift: f32,
    pub selection_lift: f32,
    pub dotted: f32,
    pub chosen: f32,
    pub strength: f32,
    pub scale_factor: f32,
    pub zebra: f32,
    pub paper: f32,
}

#[derive(ShaderType, Clone, PartialEq)]
pub(crate) struct Brush {
    pub ring: Vec4,
    pub low: Vec3,
    pub radius: f32,
    pub high: Vec3,
    pub count: u32,
    pub points: [Vec4; SWATH_POINTS],
}

impl Default for Brush {
    fn default() -> Self {
        let points = [Vec4::ZERO; SWATH_POINTS];
        Self { ring: Vec4::ZERO, low: Vec3::MAX, radius: 0.0, high: Vec3::MIN, count: 0, points }
    }
}

impl Material for SurfaceMaterial {
    drawn_by!(SURFACE);

    fn alpha_mode(&self) -> AlphaMode {
        if self.transparent { AlphaMode::Blend } else { AlphaMode::Opaque }
    }

    fn specialize(
        _: &MaterialPipeline,
        descriptor: &mut RenderPipelineDescriptor,
        layout: &MeshVertexBufferLayoutRef,
        key: MaterialPipelineKey<Self>,
    ) -> Result<(), SpecializedMeshPipelineError> {
        let mut attributes = vec![Mesh::ATTRIBUTE_POSITION.at_shader_location(0), SHADING.at_shader_location(1)];
        if layout.0.contains(PAINT) {
            attributes.push(PAINT.at_shader_location(2));
            descriptor.vertex.shader_defs.push("PAINTED".into());
        }
        descriptor.vertex.buffers = vec![layout.0.get_layout(&attributes)?];
        descriptor.primitive.cull_mode = None;
        if let Some(fragment) = &mut descriptor.fragment
            && let Some(Some(target)) = fragment.targets.first_mut()
            && let Some(blend) = &mut target.blend
        {
            // Adding light, or in the light theme taking it away, gives the same picture in any order.
            let src_factor = key.bind_group_data.either(BlendFactor::One, BlendFactor::Zero);
            let color = BlendComponent { src_factor, dst_factor: BlendFactor::OneMinusSrc, ..BlendComponent::REPLACE };
            *blend = BlendState { color, alpha: BlendComponent::OVER };
            fragment.shader_defs.push("TRANSPARENT".into());
        }
        Ok(())
    }
}

#[derive(Asset, TypePath, AsBindGroup, Clone, Default, PartialEq)]
pub(crate) struct LineMaterial {
    #[uniform(0)]
    pub colour: Vec4,
    #[uniform(0)]
    pub width: f32,
    #[uniform(0)]
    pub period: f32,
    #[uniform(0)]
    pub lift: f32,
    /// Lines of a higher layer are painted later.
    pub layer: u8,
}

impl Material for LineMaterial {
    drawn_by!(LINE);

    fn alpha_mode(&self) -> AlphaMode {
        AlphaMode::Blend
    }

    fn depth_bias(&self) -> f32 {
        1e7 * f32::from(self.layer + 1)
    }

    fn specialize(
        _: &MaterialPipeline,
        descriptor: &mut RenderPipelineDescriptor,
        layout: &MeshVertexBufferLayoutRef,
        _: MaterialPipelineKey<Self>,
    ) -> Result<(), SpecializedMeshPipelineError> {
        let mut attributes = vec![Mesh::ATTRIBUTE_POSITION.at_shader_location(0)];
        if layout.0.contains(END) {
            attributes.push(END.at_shader_location(1));
        } else {
            descriptor.vertex.shader_defs.push("HAIRLINE".into());
            descriptor.fragment.iter_mut().for_each(|fragment| fragment.shader_defs.push("HAIRLINE".into()));
        }
        descriptor.vertex.buffers = vec![layout.0.get_layout(&attributes)?];
        descriptor.primitive.cull_mode = None;
        Ok(())
    }
}

#[derive(Asset, TypePath, AsBindGroup, Clone, Default, PartialEq)]
pub(crate) struct BackdropMaterial {
    #[uniform(0)]
    pub top: Vec4,
    #[uniform(0)]
    pub bottom: Vec4,
    #[uniform(0)]
    pub origin: Vec3,
    #[uniform(0)]
    pub minor: f32,
    #[uniform(0)]
    pub across: Vec3,
    #[uniform(0)]
    pub strength: f32,
    #[uniform(0)]
    pub along: Vec3,
    #[uniform(0)]
    pub reach: f32,
    #[uniform(0)]
    pub centre: Vec3,
    #[uniform(0)]
    pub spokes: f32,
}

impl Material for BackdropMaterial {
    drawn_by!(BACKDROP);
}
