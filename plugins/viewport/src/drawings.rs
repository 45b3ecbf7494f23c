//! Keeps an entity for each shown drawing: its curves as lines that stay smooth at any zoom, and a guide's tint.

use std::sync::Arc;

use bevy::mesh::PrimitiveTopology;
use bevy::prelude::*;
use tracestitch_curve::{Curve, Drawing, Kind, Point};
use tracestitch_mesh::sweep::{self, Chain};
use tracestitch_mesh::{Bounds, DVec2, DVec3};
use tracestitch_model::{ObjectId, Role};
use tracestitch_workbench::{InHand, Item, Workbench};

use crate::Lens;
use crate::lines::{Ink, Inks};
use crate::stage::Placement;
use crate::tessellate::{Frame, gpu_mesh, segments};

/// How far, in pixels, a chord may be from its curve.
const SAG: f64 = 0.2;
/// Past this many chords a drawing is not made finer, however close the camera comes.
const MOST_CHORDS: usize = 400_000;
/// A guide with more chords than this gets no tint.
const MOST_TINTED: usize = 30_000;

#[derive(Component)]
pub(crate) struct Inked {
    id: ObjectId,
    drawing: Arc<Drawing>,
    ink: Ink,
    /// The tolerance that was asked for, as a power of 4, so that only a good deal of zooming builds it again.
    fineness: i32,
    frame: Frame,
}

pub(crate) fn mirror_drawings(
    mut commands: Commands,
    (bench, hand, lens, inks): (Res<Workbench>, Res<InHand>, Res<Lens>, Res<Inks>),
    mut inked: Query<(Entity, &Inked, &mut Placement)>,
    mut meshes: ResMut<Assets<Mesh>>,
) {
    let summary = bench.pictured();
    let ink = |item: &Item| match item.object.role {
        Role::Guide if hand.0 == Some(item.object.id) => Ink::HeldGuide,
        Role::Guide => Ink::Guide,
        _ if summary.layout.locks(&item.object) => Ink::LockedCurve,
        _ if bench.chosen.contains(&item.object.id) => Ink::ChosenCurve,
        _ => Ink::Curve,
    };
    let fineness = (SAG * lens.pixel()).log(4.0).floor() as i32;
    let mut missing: rustc_hash::FxHashMap<_, _> =
        summary.drawings().map(|(item, drawing)| (item.object.id, (item, drawing))).collect();
    for (entity, old, mut placement) in &mut inked {
        let is_current = |(item, drawing): &&(&Item, &Arc<Drawing>)| {
            Arc::ptr_eq(drawing, &old.drawing) && old.ink == ink(item) && (0..=2).contains(&(fineness - old.fineness))
        };
        match missing.get(&old.id).filter(is_current) {
            Some((item, _)) => {
                placement.0 = item.pose() * old.frame.model_from_stored();
                missing.remove(&old.id);
            }
            None => commands.entity(entity).despawn(),
        }
    }
    for (id, (item, drawing)) in missing {
        let (ink, chains) = (ink(item), flattened(drawing, 4f64.powi(fineness)));
        let frame = Frame::around(chains.iter().map(Chain::bounds).fold(Bounds::EMPTY, Bounds::union));
        let placement = Placement(item.pose() * frame.model_from_stored());
        let entity = commands.spawn((Inked { id, drawing: Arc::clone(drawing), ink, fineness, frame }, placement)).id();
        let ink_of = |curve: &Curve| match curve.kind() {
            Kind::Point => Ink::Dot,
            Kind::Centreline => Ink::Centreline,
            _ => ink,
        };
        for ink in [ink, Ink::Centreline, Ink::Dot] {
            let own = drawing.curves().iter().zip(&chains).filter(|(curve, _)| ink_of(curve) == ink);
            if let Some(lines) = segments(&own.flat_map(|(_, chain)| chords(chain)).collect::<Vec<_>>(), frame) {
                inks.draw(&mut commands, entity, ink, meshes.add(lines));
            }
        }
        if let Some(tint) = matches!(ink, Ink::Guide | Ink::HeldGuide).then(|| tint(chains, frame)).flatten() {
            inks.draw(&mut commands, entity, Ink::Acrylic, meshes.add(tint));
        }
    }
}

fn flattened(drawing: &Drawing, mut tolerance: f64) -> Vec<Chain> {
    let all = || drawing.curves().iter().flat_map(Curve::segments);
    let most = MOST_CHORDS.max(2 * all().count());
    while all().map(|segment| segment.steps(tolerance)).sum::<usize>() > most {
        tolerance *= 4.0;
    }
    let chain = |curve: &Curve| Chain {
        points: curve.flatten(tolerance).into_iter().map(|Point { x, y }| DVec2::new(x, y)).collect(),
        closed: curve.is_closed(),
    };
    drawing.curves().iter().map(chain).collect()
}

/// A lone point is a chord without length.
fn chords(chain: &Chain) -> impl Iterator<Item = [DVec3; 2]> {
    let count = chain.points.len();
    let chords = if chain.closed || count == 1 { count } else { count - 1 };
    (0..chords).map(move |from| [from, (from + 1) % count].map(|end| chain.points[end].extend(0.0)))
}

fn tint(mut chains: Vec<Chain>, frame: Frame) -> Option<Mesh> {
    chains.retain(|chain| chain.closed);
    let is_small = chains.iter().map(|chain| chain.points.len()).sum::<usize>() <= MOST_TINTED;
    let triangles = is_small.then(|| sweep::cover(chains).ok())??;
    let corners = triangles.into_iter().flatten().map(|corner| frame.store(corner.extend(0.0)));
    Some(gpu_mesh(PrimitiveTopology::TriangleList, corners.collect()))
}
