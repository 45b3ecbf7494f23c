// Everything is drawn in the camera's own space: x right, y up, z towards the viewer.
#define_import_path tracestitch::common

#import bevy_pbr::{mesh_functions::get_world_from_local, mesh_view_bindings::view}

fn seen(position: vec3<f32>, instance: u32) -> vec3<f32> {
    return (get_world_from_local(instance) * vec4(position, 1.0)).xyz;
}

fn is_orthographic() -> bool {
    return view.clip_from_view[3][3] == 1.0;
}

fn towards_eye(position: vec3<f32>) -> vec3<f32> {
    return select(normalize(-position), vec3(0.0, 0.0, 1.0), is_orthographic());
}

// The length that one pixel covers at this depth.
fn pixel_at(position: vec3<f32>) -> f32 {
    return 2.0 * select(-position.z, 1.0, is_orthographic()) / (view.clip_from_view[1][1] * view.viewport.w);
}

// Stays where it is on screen, but wins the depth test against what is within `pixels` in front of it.
fn lifted(position: vec3<f32>, pixels: f32) -> vec4<f32> {
    let clip = view.clip_from_view * vec4(position, 1.0);
    let nearer = view.clip_from_view * vec4(position.xy, position.z + pixels * pixel_at(position), 1.0);
    let spread = select(1.0 - pixels * pixel_at(vec3(0.0, 0.0, -1.0)), 1.0, is_orthographic());
    return vec4(clip.xy, nearer.z / spread, clip.w);
}
