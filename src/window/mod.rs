//! The workstation's window: the plugins put together, and the tools that turn gestures into commands.

mod brush;
mod constraints;
mod devices;
mod drafting;
mod fill;
mod frame_times;
mod handles;
mod keeping;
mod learning;
mod pick;
mod pieces;
mod sketch;
mod steady;
mod trace;
pub mod voice;

use std::panic;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use bevy::ecs::schedule::SingleThreadedExecutor;
use bevy::gilrs::GilrsPlugin;
use bevy::log::{Level, LogPlugin};
use bevy::prelude::*;
use bevy::render::pipelined_rendering::PipelinedRenderingPlugin;
use bevy::window::WindowResizeConstraints;
use bevy::winit::{UpdateMode, WinitSettings};
use tracestitch_devices::Recording;
use tracestitch_input::{InputPlugin, Preferences, Step, Wire};
use tracestitch_panels::PanelsPlugin;
use tracestitch_viewport::ViewportPlugin;
use tracestitch_workbench::{Request, Workbench, WorkbenchPlugin};

/// A press that moves fewer pixels than this is a click.
const CLICK: f64 = 4.0;

pub fn open(files: Vec<PathBuf>, recording: Option<Recording>) -> ExitCode {
    let mut app = match without_panicking(engine) {
        Ok(app) => app,
        Err(cause) => {
            eprintln!("cannot open the window: {}", explained(&cause));
            eprintln!("`tracestitch run SCRIPT` does the same work without a display or a GPU");
            return ExitCode::FAILURE;
        }
    };
    let on_demand = UpdateMode::reactive_low_power(Duration::from_secs(3600));
    app.insert_resource(WinitSettings { focused_mode: on_demand, unfocused_mode: on_demand })
        .insert_resource(Preferences::of_user())
        .add_plugins((InputPlugin, WorkbenchPlugin, ViewportPlugin, PanelsPlugin))
        .add_plugins((devices::plugin, drafting::plugin, keeping::plugin, sketch::plugin, voice::plugin))
        .add_plugins((constraints::plugin, pieces::plugin, learning::plugin, frame_times::plugin))
        .add_systems(
            Update,
            (trace::trace, brush::brush, pick::pick, fill::fill, handles::handles).chain().in_set(Step::Tools),
        );
    // No system of a frame takes as long as handing it to another thread would.
    for (_, schedule) in app.world_mut().resource_mut::<Schedules>().iter_mut() {
        schedule.set_executor(SingleThreadedExecutor::new());
    }
    recording.into_iter().for_each(|recording| app.world_mut().resource_mut::<Wire>().play(recording));
    let mut bench = app.world_mut().resource_mut::<Workbench>();
    files.into_iter().for_each(|file| bench.ask(Request::File(file)));
    if app.run().is_success() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn engine() -> App {
    let window = Window {
        title: "tracestitch".into(),
        name: Some("tracestitch".into()),
        resolution: (1440, 900).into(),
        resize_constraints: WindowResizeConstraints { min_width: 1024.0, min_height: 600.0, ..default() },
        ..default()
    };
    let plugins = DefaultPlugins
        .set(WindowPlugin { primary_window: Some(window), close_when_requested: false, ..default() })
        .set(LogPlugin { level: Level::ERROR, ..default() })
        // It would put the picture a frame behind the pen.
        .disable::<PipelinedRenderingPlugin>()
        .disable::<GilrsPlugin>();
    let mut app = App::new();
    app.add_plugins(plugins);
    app
}

/// Bevy reports a missing display or GPU only by panicking.
fn without_panicking(build: fn() -> App) -> Result<App, String> {
    let usual = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let built = panic::catch_unwind(build);
    panic::set_hook(usual);
    built.map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        text.unwrap_or("no details").into()
    })
}

fn explained(cause: &str) -> String {
    match std::env::var("DISPLAY").unwrap_or_default() {
        _ if cause.contains("GPU") => {
            "there is no GPU with a Vulkan driver (mesa-vulkan-drivers has one in software)".into()
        }
        _ if !cause.contains("event loop") => cause.into(),
        display if display.is_empty() => "there is no display (DISPLAY is not set)".into(),
        display => format!("the display {display} does not answer, or the X11 libraries are missing"),
    }
}
