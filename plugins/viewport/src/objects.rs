//! Keeps an entity for each object, and under it the meshes of each chunk of its surface.

use std::time::{Duration, Instant};

use bevy::prelude::*;
use bevy::window::RequestRedraw;
use rayon::prelude::*;
use tracestitch_mesh::{DMat3, DVec3, Pose};
use tracestitch_model::ObjectId;
use tracestitch_workbench::Workbench;

use crate::ahead::{Ahead, Shown, Source};
use crate::lines::{Ink, Inks};
use crate::materials::SurfaceMaterial;
use crate::stage::Placement;
use crate::tessellate::{Frame, tessellate};
use crate::{Display, Shading};

const LEAST_BUILDING: Duration = Duration::from_millis(30);
const MOST_BUILDING: Duration = Duration::from_millis(250);

#[derive(Component)]
#[require(Placement)]
pub(crate) struct Drawn {
    pub id: ObjectId,
    pub material: Handle<SurfaceMaterial>,
    frame: Option<Frame>,
    chunks: Vec<DrawnChunk>,
    /// The length of the traces, and the stretch that it holds for.
    traced: Option<(f64, DMat3)>,
}

#[derive(Default)]
struct DrawnChunk {
    source: Option<Source>,
    parts: Vec<Entity>,
    /// In the object's own coordinates.
    traced: Vec<[DVec3; 2]>,
}

/// The shown objects that have traces, each with their length.
#[derive(Resource, Default)]
pub struct Traces(pub Vec<(ObjectId, f64)>);

pub(crate) fn mirror_document(
    mut commands: Commands,
    bench: Res<Workbench>,
    drawn: Query<(Entity, &Drawn)>,
    mut materials: ResMut<Assets<SurfaceMaterial>>,
) {
    for (entity, _) in
        drawn.iter().filter(|(_, drawn)| bench.pictured().item(drawn.id).is_none_or(|item| item.drawing.is_some()))
    {
        commands.entity(entity).despawn();
    }
    for id in bench.pictured().top_first().into_iter().map(|item| item.object.id) {
        if !drawn.iter().any(|(_, drawn)| drawn.id == id) {
            let material = materials.add(SurfaceMaterial::default());
            commands.spawn(Drawn { id, material, frame: None, chunks: Vec::new(), traced: None });
        }
    }
}

/// Builds stale chunks for about as long as the rest of a frame takes, and leaves what remains to the next frames.
pub(crate) fn rebuild_chunks(
    mut commands: Commands,
    (bench, display, inks, time): (Res<Workbench>, Res<Display>, Res<Inks>, Res<Time<Real>>),
    objects: Query<(Entity, &mut Drawn, &mut Placement, &mut Visibility)>,
    (mut meshes, ahead): (ResMut<Assets<Mesh>>, Res<Ahead>),
    mut redraw: MessageWriter<RequestRedraw>,
) {
    // While a command runs the picture stays as it was, a dragged pose included.
    let Some(document) = bench.pictured_document() else { return };
    let deadline = Instant::now() + (time.delta() / 2).clamp(LEAST_BUILDING, MOST_BUILDING);
    let wireframe = display.shading == Shading::Wireframe;
    let mut former = std::mem::take(&mut *ahead.objects());
    for (entity, mut drawn, mut placement, mut visibility) in objects {
        let Some(item) = bench.pictured().item(drawn.id) else { continue };
        visibility.set_if_neq(if item.object.hidden { Visibility::Hidden } else { Visibility::Inherited });
        if item.object.hidden {
            continue;
        }
        let surface = document.surface(drawn.id);
        let bounds = surface.placed(Pose::IDENTITY).bounds;
        let frame = drawn.frame.filter(|frame| frame.suits(bounds)).unwrap_or_else(|| Frame::around(bounds));
        placement.0 = item.pose() * frame.model_from_stored();

        let Drawn { id, chunks, material, frame: built_in, traced } = &mut *drawn;
        let count = surface.chunks().len();
        let keep = if built_in.replace(frame) == Some(frame) { count.min(chunks.len()) } else { 0 };
        traced.take_if(|_| keep < chunks.len());
        chunks.drain(keep..).flat_map(|chunk| chunk.parts).for_each(|part| commands.entity(part).despawn());
        chunks.resize_with(count, DrawnChunk::default);

        let mut ready = former.remove(id).filter(|it| it.frame == frame).map(|it| it.ready).unwrap_or_default();
        let mut stale: Vec<_> = (chunks.iter_mut().zip(surface.chunks()).enumerate())
            .filter(|(_, (old, new))| old.source != Some((new.revision, wireframe)))
            .map(|(place, (old, new))| (ready.remove(&(place, (new.revision, wireframe))), old, new))
            .collect();
        for batch in stale.chunks_mut(2 * rayon::current_num_threads()) {
            if Instant::now() > deadline {
                redraw.write(RequestRedraw);
                break;
            }
            if batch.iter().any(|(parts, ..)| parts.is_none()) {
                batch.par_iter_mut().for_each(|(parts, _, new)| {
                    parts.get_or_insert_with(|| tessellate(surface, new.faces, frame, wireframe));
                });
            }
            for (parts, chunk, new) in batch {
                let Some(parts) = parts.take() else { continue };
                (chunk.source, chunk.traced, *traced) = (Some((new.revision, wireframe)), parts.traced, None);
                chunk.parts.drain(..).for_each(|part| commands.entity(part).despawn());
                if let Some(faces) = parts.faces {
                    let part = (Mesh3d(meshes.add(faces)), MeshMaterial3d(material.clone()), ChildOf(entity));
                    chunk.parts.push(commands.spawn(part).id());
                }
                for (lines, ink) in [(parts.traces, Ink::Trace), (parts.borders, Ink::Border), (parts.wires, Ink::Wire)]
                {
                    let Some(lines) = lines else { continue };
                    chunk.parts.extend(inks.draw(&mut commands, entity, ink, meshes.add(lines)));
                }
            }
        }
        let sources = chunks.iter().map(|chunk| chunk.source).collect();
        ahead.objects().insert(*id, Shown { frame, wireframe, sources, ready: default() });
    }
}

pub(crate) fn measure_traces(bench: Res<Workbench>, mut objects: Query<&mut Drawn>, mut traces: ResMut<Traces>) {
    let lengths = bench.pictured().shown().filter_map(|item| {
        let Drawn { id, chunks, traced, .. } = objects.iter_mut().find(|it| it.id == item.object.id)?.into_inner();
        let (segments, stretch) = (chunks.iter().flat_map(|chunk| &chunk.traced), item.pose().matrix3);
        traced.take_if(|(_, known)| *known != stretch);
        let measure = || (segments.map(|&[a, b]| (stretch * (b - a)).length()).sum(), stretch);
        let &mut (length, _) = traced.get_or_insert_with(measure);
        (length > 0.0).then_some((*id, length))
    });
    traces.0 = lengths.collect();
}

#[cfg(test)]
mod tests {
    use tracestitch_model::Command;

    use super::*;
    use crate::materials::LineMaterial;

    /// Runs the lines and brings the picture up to date. Returns how many triangles were handed to the GPU.
    fn uploaded(app: &mut App, lines: &[&str]) -> usize {
        let mut bench = app.world_mut().resource_mut::<Workbench>();
        lines.iter().for_each(|line| bench.ask(line.parse::<Command>().unwrap()));
        let said = bench.finish();
        assert!(!bench.last_failed(), "{said:?}");
        app.update();
        while app.world_mut().resource_mut::<Messages<RequestRedraw>>().drain().count() > 0 {
            app.update();
        }
        let mut meshes = app.world_mut().resource_mut::<Assets<Mesh>>();
        let new: Vec<_> = meshes.ids().collect();
        new.into_iter().map(|id| meshes.remove(id).unwrap().indices().unwrap().len() / 3).sum()
    }

    #[test]
    fn an_edit_or_its_undo_uploads_only_the_chunks_that_it_touched() {
        let mut app = App::new();
        app.init_resource::<Assets<Mesh>>()
            .init_resource::<Assets<SurfaceMaterial>>()
            .init_resource::<Assets<LineMaterial>>()
            .init_resource::<Inks>()
            .init_resource::<Time<Real>>()
            .add_message::<RequestRedraw>()
            .init_resource::<Display>()
            .init_resource::<Workbench>()
            .init_resource::<Ahead>()
            .add_systems(Startup, crate::ahead::start)
            .add_systems(Update, (mirror_document, rebuild_chunks).chain());
        let whole = uploaded(&mut app, &["new", "sphere 10 segments 800 as ball", "guide ball", "view front"]);
        assert_eq!(whole, app.world().resource::<Workbench>().summary().items[0].triangles);

        for line in ["trace (3 3) (4 3) (4 4) (3 4) close", "erase", "undo", "undo", "redo", "brush 0.3 (-5 2) (-4 2)"]
        {
            let part = uploaded(&mut app, &[line]);
            assert!(part > 0 && part < whole / 10, "`{line}` uploaded {part} of {whole} triangles");
        }
        assert_eq!(uploaded(&mut app, &["move ball (1 2 3)", "turn ball x 30", "hide ball", "show ball"]), 0);
    }
}
