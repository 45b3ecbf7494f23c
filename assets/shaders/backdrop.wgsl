// A soft gradient and the grid, behind everything.

#import bevy_pbr::mesh_view_bindings::view
#import tracestitch::common::is_orthographic

struct Backdrop {
    top: vec4<f32>,
    bottom: vec4<f32>,
    // A crossing of two major lines, and the sides of a minor cell.
    origin: vec3<f32>,
    // How strongly minor lines show. They fade as they crowd.
    minor: f32,
    across: vec3<f32>,
    strength: f32,
    along: vec3<f32>,
    // The grid fades out at this distance from `centre`.
    reach: f32,
    centre: vec3<f32>,
    // The angle between the spokes of a polar grid round `origin`, or 0.
    spokes: f32,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(0) var<uniform> backdrop: Backdrop;

struct Fragment {
    @builtin(position) clip: vec4<f32>,
    @location(0) screen: vec2<f32>,
}

@vertex
fn vertex(@location(0) corner: vec3<f32>) -> Fragment {
    return Fragment(vec4(corner.xy, 0.0, 1.0), corner.xy);
}

fn lines(cells: vec2<f32>) -> f32 {
    let width = max(fwidth(cells), vec2(1e-9));
    let near = saturate(1.0 - abs(fract(cells + 0.5) - 0.5) / width) * saturate(1.2 - 5.0 * width);
    return max(near.x, near.y);
}

fn polar(cells: vec2<f32>) -> f32 {
    let radius = length(cells);
    let bearing = (atan2(-cells.y, -cells.x) + 3.14159265) / max(backdrop.spokes, 1e-6);
    let from_spoke = abs(fract(bearing + 0.5) - 0.5) * backdrop.spokes * radius;
    let width = max(0.7 * length(fwidth(cells)), 1e-9);
    let spoke = saturate(1.0 - from_spoke / width) * saturate(backdrop.spokes * radius / (8.0 * width));
    return max(max(spoke, lines(vec2(radius))) * backdrop.minor, lines(vec2(radius / 10.0)));
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4<f32> {
    let near = view.view_from_clip * vec4(in.screen, 1.0, 1.0);
    let far = view.view_from_clip * vec4(in.screen, 0.01, 1.0);
    let start = near.xyz / near.w;
    let direction = far.xyz / far.w - start;
    let normal = cross(backdrop.across, backdrop.along);
    let travel = dot(backdrop.origin - start, normal) / dot(direction, normal);
    let point = start + direction * travel;
    let offset = point - backdrop.origin;
    let cells = vec2(dot(offset, backdrop.across), dot(offset, backdrop.along)) / dot(backdrop.across, backdrop.across);
    let fade = 1.0 - smoothstep(0.25, 1.0, distance(point, backdrop.centre) / backdrop.reach);
    var pattern = max(lines(cells) * backdrop.minor, lines(cells / 10.0));
    if backdrop.spokes > 0.0 {
        pattern = polar(cells);
    }
    let grid = pattern * fade * backdrop.strength;

    let shade = mix(backdrop.bottom.rgb, backdrop.top.rgb, in.screen.y * 0.5 + 0.5);
    // A little noise hides the bands of a dark gradient.
    let noise = fract(52.9829189 * fract(dot(in.clip.xy, vec2(0.06711056, 0.00583715)))) - 0.5;
    let seen = (travel > 0.0 || is_orthographic()) && abs(grid) > 0.0;
    return vec4(shade * (1.0 + 0.04 * noise * (1.0 - shade)) + select(0.0, grid, seen), 1.0);
}
