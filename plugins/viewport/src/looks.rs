//! Gives each object's material its colours, its rank in the depth test, and the brush.

use bevy::prelude::*;
use tracestitch_mesh::DVec3;
use tracestitch_model::Role;
use tracestitch_workbench::{ToolSettings, Workbench};

use crate::materials::{self, Brush, Look, SWATH_POINTS, SurfaceMaterial};
use crate::objects::Drawn;
use crate::palette::Theme;
use crate::{Display, Lens, Overlay, Shading, Swath, palette};

/// How many pixels the topmost of coincident surfaces is lifted in the depth test.
pub(crate) const MOST_LIFT: f32 = 1.0;

pub(crate) fn dress_objects(
    (bench, settings): (Res<Workbench>, Res<ToolSettings>),
    (display, lens, overlay): (Res<Display>, Res<Lens>, Res<Overlay>),
    window: Single<&Window>,
    objects: Query<&Drawn>,
    mut materials: ResMut<Assets<SurfaceMaterial>>,
) {
    let mut ranked = bench.pictured().top_first();
    ranked.reverse();
    let step = MOST_LIFT / ranked.len().max(4) as f32;
    let (brush, theme) = (brush(&overlay, &lens), Theme::current());
    for drawn in objects {
        let Some(rank) = ranked.iter().position(|item| item.object.id == drawn.id) else { continue };
        let is_guide = ranked[rank].object.role == Role::Guide;
        let (front, back) =
            if is_guide { (palette::GUIDE, palette::GUIDE_BACK) } else { (palette::OBJECT, palette::OBJECT_BACK) };
        let look = Look {
            front: front.linear(1.0),
            back: back.linear(1.0),
            selection: palette::SELECTION.linear(1.0),
            swath: overlay.swath.as_ref().map_or(Vec4::ZERO, |swath| swath.colour.linear(0.85)),
            lift: rank as f32 * step,
            selection_lift: MOST_LIFT,
            dotted: f32::from(is_guide),
            chosen: f32::from(settings.tool.has_handles() && bench.chosen.contains(&drawn.id)),
            strength: match display.shading {
                Shading::Shaded => 1.0,
                Shading::Wireframe => 0.16,
                Shading::Transparent if is_guide => 0.7,
                Shading::Transparent => 1.0,
            },
            scale_factor: window.scale_factor(),
            zebra: f32::from(display.zebra),
            paper: theme.either(0.0, 1.0),
        };
        let transparent = display.shading == Shading::Transparent;
        materials::update(
            &mut materials,
            &drawn.material,
            SurfaceMaterial { look, brush: brush.clone(), transparent, theme },
        );
    }
}

fn brush(overlay: &Overlay, lens: &Lens) -> Brush {
    let camera_from_world = lens.camera_from_world();
    let seen = |position: DVec3| Vec3::from(camera_from_world.transform_point3(position).as_vec3().to_array());
    let mut brush = Brush::default();
    if let Some((centre, radius)) = overlay.ring {
        brush.ring = seen(centre).extend((radius / lens.height) as f32);
    }
    if let Some(swath) = &overlay.swath {
        brush.radius = (swath.radius / lens.height) as f32;
        for (slot, (position, width)) in brush.points.iter_mut().zip(thinned(swath)) {
            *slot = seen(position).extend(width);
            (brush.low, brush.high) =
                (brush.low.min(slot.xyz() - brush.radius), brush.high.max(slot.xyz() + brush.radius));
            brush.count += 1;
        }
    }
    brush
}

/// Few enough of the stroke's points for the shader, each with its width, which is negative where a run starts.
fn thinned(swath: &Swath) -> Vec<(DVec3, f32)> {
    let runs = &swath.runs[swath.runs.len().saturating_sub(SWATH_POINTS / 4)..];
    let length: f64 = runs.iter().flat_map(|run| run.windows(2)).map(|pair| pair[0].0.distance(pair[1].0)).sum();
    let spacing = (0.3 * swath.radius).max(length / (SWATH_POINTS - 2 * runs.len()) as f64);
    let mut kept: Vec<(DVec3, f32)> = Vec::new();
    for run in runs {
        for (place, &(position, width)) in run.iter().enumerate() {
            let is_end = place == 0 || place + 1 == run.len();
            if is_end || kept.last().is_some_and(|last| last.0.distance(position) >= spacing) {
                kept.push((position, if place > 0 { width } else { -width }));
            }
        }
    }
    kept
}
