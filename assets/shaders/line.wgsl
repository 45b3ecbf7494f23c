// Segments as capsules of a fixed width on screen. With HAIRLINE, the edges of the wireframe display, and a guide's tint.

#import bevy_pbr::mesh_view_bindings::view
#import tracestitch::common::{seen, lifted}

struct Ink {
    colour: vec4<f32>,
    width: f32,
    // The length of a dash and its gap, or 0 for a solid line.
    period: f32,
    lift: f32,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(0) var<uniform> ink: Ink;

struct Vertex {
    @builtin(instance_index) instance: u32,
    @location(0) start: vec3<f32>,
#ifndef HAIRLINE
    // `w` numbers the corner of the segment's quad.
    @location(1) end: vec4<f32>,
#endif
}

struct Fragment {
    @builtin(position) clip: vec4<f32>,
    @location(0) @interpolate(flat) ends: vec4<f32>,
}

fn on_screen(clip: vec4<f32>) -> vec2<f32> {
    return (clip.xy / clip.w * vec2(0.5, -0.5) + 0.5) * view.viewport.zw;
}

// Cuts off the part of a segment that is behind the near plane.
fn before_eye(end: vec4<f32>, other: vec4<f32>) -> vec4<f32> {
    let beyond = end.z - end.w;
    return select(end, mix(end, other, beyond / (beyond - other.z + other.w)), beyond > 0.0 && other.z < other.w);
}

// A negative lift puts the line in front of everything.
fn in_front(clip: vec4<f32>) -> vec4<f32> {
    return vec4(clip.xy, select(clip.z, 0.999 * clip.w, ink.lift < 0.0 && clip.z < clip.w * 1.001), clip.w);
}

@vertex
fn vertex(in: Vertex) -> Fragment {
    let start = lifted(seen(in.start, in.instance), max(ink.lift, 0.0));
#ifdef HAIRLINE
    return Fragment(in_front(start), vec4(0.0));
#else
    let end = lifted(seen(in.end.xyz, in.instance), max(ink.lift, 0.0));
    let a = before_eye(start, end);
    let b = before_eye(end, start);
    let run = on_screen(b) - on_screen(a);
    let along = select(vec2(1.0, 0.0), normalize(run), dot(run, run) > 1e-8);
    let corner = vec2(floor(in.end.w / 2.0), in.end.w % 2.0) * 2.0 - 1.0;
    let offset = (along * corner.x + vec2(-along.y, along.x) * corner.y) * (ink.width * 0.5 + 0.5);
    let clip = in_front(select(a, b, corner.x > 0.0));
    let xy = clip.xy + offset * vec2(2.0, -2.0) / view.viewport.zw * clip.w;
    return Fragment(vec4(xy, clip.zw), vec4(on_screen(a), on_screen(b)));
#endif
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4<f32> {
#ifdef HAIRLINE
    return ink.colour;
#else
    let run = in.ends.zw - in.ends.xy;
    let offset = in.clip.xy - in.ends.xy;
    let away = length(offset - run * saturate(dot(offset, run) / max(dot(run, run), 1e-8)));
    var cover = saturate(ink.width * 0.5 + 0.5 - away);
    if ink.period > 0.0 {
        // Segments come in no order, so dashes are laid out on the screen and not along the curve.
        let place = select(in.clip.y, in.clip.x, abs(run.x) > abs(run.y));
        cover *= step(fract(place / ink.period), 0.6);
    }
    return vec4(ink.colour.rgb, ink.colour.a * cover);
#endif
}
