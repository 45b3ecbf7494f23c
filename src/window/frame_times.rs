//! For the benchmark: with `TRACESTITCH_FRAME_TIMES=FILE`, writes the milliseconds that each frame takes before it is
//! drawn, and how many of those it waited for a core. Surfaces still go to the GPU but are left out of the picture,
//! which in software would take seconds a frame.

use std::fs::File;
use std::io::Write;
use std::time::Instant;

use bevy::app::MainScheduleOrder;
use bevy::camera::visibility::RenderLayers;
use bevy::ecs::schedule::ScheduleLabel;
use bevy::prelude::*;

#[derive(ScheduleLabel, Clone, Debug, PartialEq, Eq, Hash)]
enum Edge {
    Start,
    End,
}

#[derive(Resource)]
struct Started {
    waited: f64,
    at: Instant,
}

pub fn plugin(app: &mut App) {
    let Some(Ok(mut file)) = std::env::var_os("TRACESTITCH_FRAME_TIMES").map(File::create) else { return };
    let mut order = app.world_mut().resource_mut::<MainScheduleOrder>();
    order.insert_before(First, Edge::Start);
    order.insert_after(Last, Edge::End);
    app.add_systems(PostStartup, |mut commands: Commands, camera: Single<Entity, With<Camera>>| {
        commands.entity(*camera).insert(RenderLayers::none());
    })
    .add_systems(Edge::Start, |world: &mut World| {
        world.insert_resource(Started { waited: waited(), at: Instant::now() })
    })
    .add_systems(Edge::End, move |started: Res<Started>| {
        let taken = started.at.elapsed().as_secs_f64() * 1e3;
        let _ = writeln!(file, "{taken:.3} {:.3}", waited() - started.waited);
    });
}

/// The milliseconds for which this thread has been ready to run without a core. Only Linux tells.
fn waited() -> f64 {
    let figures = std::fs::read_to_string("/proc/thread-self/schedstat").unwrap_or_default();
    figures.split(' ').nth(1).and_then(|nanoseconds| nanoseconds.parse::<f64>().ok()).unwrap_or(0.0) / 1e6
}
