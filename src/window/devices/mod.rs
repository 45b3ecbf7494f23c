//! Two-handed work: pens, 3D mice, gamepads and held keys, with their panel, the pie menu and the log.

mod bindings;
mod camera;
mod carried;
mod keyboard;
mod log;
mod panel;
mod pie;
mod shift;
mod steer;
mod trail;

use bevy::prelude::*;
use tracestitch_input::{Step, Wire};
use tracestitch_panels::{AddPanel, Slot, Tab};
use tracestitch_pen::PenPlugin;
use tracestitch_spacemouse::{SpaceMousePlugin, spacenavd};
use tracestitch_workbench::Workbench;

pub use steer::Steering;
pub use trail::{Anchor, Followed, Trail};

pub fn plugin(app: &mut App) {
    app.add_plugins((PenPlugin, SpaceMousePlugin { socket: spacenavd::socket() }))
        .init_resource::<Steering>()
        .add_systems(Update, (steer::steer, pie::open).in_set(Step::Steering))
        .add_systems(Update, (steer::show, pie::hint, log::log).after(Step::Tools).before(Step::Commands))
        .add_systems(Last, wait_for_commands)
        .add_panel(Slot::Section(Tab::Devices), panel::other_hand)
        .add_panel(Slot::Section(Tab::Devices), panel::devices)
        .add_panel(Slot::Status, panel::status)
        .add_panel(Slot::Canvas, pie::paint)
        .add_panel(Slot::Canvas, keyboard::paint);
}

/// A recording cannot see that the program is busy, as a person would.
fn wait_for_commands(mut wire: ResMut<Wire>, bench: Res<Workbench>) {
    wire.is_paused = !bench.is_idle();
}
