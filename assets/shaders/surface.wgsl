// Studio shading, with a pattern as well as a hue for everything that must be told apart.

#import bevy_pbr::mesh_functions::mesh_normal_local_to_world
#import tracestitch::common::{seen, lifted, towards_eye, pixel_at}

struct Look {
    front: vec4<f32>,
    back: vec4<f32>,
    selection: vec4<f32>,
    swath: vec4<f32>,
    lift: f32,
    selection_lift: f32,
    dotted: f32,
    chosen: f32,
    // Less than 1 in the wireframe and the transparent display.
    strength: f32,
    scale_factor: f32,
    zebra: f32,
    // 1 in the light theme.
    paper: f32,
}

struct Brush {
    // The centre and the radius, which is 0 for no ring.
    ring: vec4<f32>,
    low: vec3<f32>,
    radius: f32,
    high: vec3<f32>,
    count: u32,
    // `w` is the part of the radius, and negative where the stroke does not come from the point before.
    points: array<vec4<f32>, 192>,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(0) var<uniform> look: Look;
@group(#{MATERIAL_BIND_GROUP}) @binding(1) var<uniform> brush: Brush;

struct Vertex {
    @builtin(instance_index) instance: u32,
    @location(0) position: vec3<f32>,
    // `w` is 1 on selected faces.
    @location(1) normal: vec4<f32>,
#ifdef PAINTED
    @location(2) paint: vec4<f32>,
#endif
}

struct Fragment {
    @builtin(position) clip: vec4<f32>,
    @location(0) position: vec3<f32>,
    @location(1) normal: vec3<f32>,
    @location(2) @interpolate(flat) selected: f32,
    @location(3) paint: vec4<f32>,
}

@vertex
fn vertex(in: Vertex) -> Fragment {
    let position = seen(in.position, in.instance);
    let lift = mix(look.lift, look.selection_lift, in.normal.w);
    var paint = vec4(0.0);
#ifdef PAINTED
    paint = in.paint;
#endif
    let normal = mesh_normal_local_to_world(in.normal.xyz, in.instance);
    return Fragment(lifted(position, lift), position, normal, in.normal.w, paint);
}

// Negative inside it.
fn distance_to_stroke(position: vec3<f32>) -> f32 {
    var least = 1e30;
    if any(position < brush.low) || any(position > brush.high) {
        return least;
    }
    for (var i = 0u; i < brush.count; i++) {
        let end = brush.points[i];
        let start = select(end, brush.points[max(i, 1u) - 1u], end.w > 0.0);
        let along = start.xyz - end.xyz;
        let offset = position - end.xyz;
        let back = saturate(dot(offset, along) / max(dot(along, along), 1e-20));
        least = min(least, length(offset - along * back) - brush.radius * mix(abs(end.w), abs(start.w), back));
    }
    return least;
}

// The stripes of a room, as a mirror would show them. They jump at a crease, and kink where curvature jumps.
fn zebra(normal: vec3<f32>, eye: vec3<f32>) -> f32 {
    let stripe = 3.5 * asin(clamp(dot(reflect(-eye, normal), vec3(0.26, 0.966, 0.0)), -1.0, 1.0));
    return saturate((abs(fract(stripe) - 0.5) - 0.25) / max(fwidth(stripe), 1e-5) + 0.5);
}

@fragment
fn fragment(in: Fragment, @builtin(front_facing) front: bool) -> @location(0) vec4<f32> {
    let normal = normalize(select(-in.normal, in.normal, front));
    let eye = towards_eye(in.position);
    let spot = in.clip.xy / look.scale_factor;

    // A guide's own hue shows through its colours, so that it is still known for one.
    let own = pow(max(in.paint.rgb, vec3(1e-4)), vec3(2.2));
    var base = select(look.back.rgb, mix(look.front.rgb, own, in.paint.a * (1.0 - 0.25 * look.dotted)), front);
    let row = floor(spot.y / 6.0);
    let cell = fract(vec2(spot.x + 3.0 * row, spot.y) / 6.0) * 6.0 - 2.5;
    let dots = look.dotted * saturate(1.25 - length(cell));
    let stripes = saturate(abs(fract((spot.x + spot.y) / 9.0) - 0.5) * 9.0 - 2.5);
    let selection = look.selection.rgb * (1.0 - 0.3 * stripes) * select(0.45, 1.0, front);
    base = mix(base * (1.0 + 0.5 * dots), selection, in.selected);

    let pixel = pixel_at(in.position) * look.scale_factor;
    let swept = saturate(0.5 - distance_to_stroke(in.position) / pixel);
    base = mix(base, look.swath.rgb, swept * look.swath.a);

    let key = normalize(vec3(-0.45, 0.62, 0.64));
    let wrapped = saturate((dot(normal, key) + 0.18) / 1.18);
    let fill = saturate(dot(normal, normalize(vec3(0.8, -0.1, 0.45))));
    let bounce = saturate(dot(normal, normalize(vec3(-0.35, -0.9, 0.1))));
    let grazing = 1.0 - saturate(dot(normal, eye));
    let rim = grazing * grazing * grazing;
    let light = vec3(1.0, 0.97, 0.92) * 0.86 * wrapped * sqrt(wrapped) + vec3(0.13, 0.16, 0.21) * fill
        + vec3(0.07, 0.085, 0.115) * bounce + mix(0.07, 0.13, normal.y * 0.5 + 0.5);
    let shine = pow(saturate(dot(normal, normalize(key + eye))), 42.0);
    var colour = base * light * (1.0 + 0.35 * look.chosen) + 0.075 * shine + rim * (base * 0.16 + 0.22 * look.chosen);

    colour = mix(colour, mix(vec3(0.012), 0.35 + 0.65 * base, zebra(normal, eye)), look.zebra);

    let strength = mix(look.strength, 1.0, max(in.selected, swept) * 0.6);
#ifdef TRANSPARENT
    // On paper this is the light that the surface takes away.
    let tint = mix(base, 2.2 - 1.7 * base, look.paper);
    colour = min(tint * (0.07 + 0.13 * light + 0.55 * rim) * (1.0 + 1.5 * max(in.selected, swept)) * strength, vec3(1.0));
#else
    colour = mix(vec3(0.8 * look.paper), colour, strength);
#endif

    let from_centre = distance(in.position, brush.ring.xyz);
    let slope = max(length(vec2(dpdx(from_centre), dpdy(from_centre))), 1e-12);
    let from_ring = select(1e6, abs(from_centre - brush.ring.w) / (slope * look.scale_factor), brush.ring.w > 0.0);
    colour = mix(colour, vec3(0.01), 0.75 * saturate(2.6 - from_ring));
    colour = mix(colour, vec3(1.0), saturate(1.3 - from_ring));
    return vec4(colour, 1.0);
}
