//! The open document, its queue of commands and the settings of the tools.
//!
//! Tools and panels hand [`Request`]s to the [`Workbench`], which runs them in order on a worker thread. The session
//! itself travels there and back, so no mesh is copied or locked. Meanwhile the window goes by the last [`Summary`].

mod bench;
mod courtesy;
mod hand;
mod job;
mod keeper;
mod lane;
mod rehearsal;
mod settings;
mod summary;

use bevy::prelude::*;
use tracestitch_input::{Step, Waker};

pub use bench::{Answer, Workbench};
pub use hand::{GuideFlip, GuideMotion, InHand};
pub use job::{Reframe, Request};
pub use settings::{Tool, ToolKey, ToolSettings};
pub use summary::{Epoch, Item, Summary};

pub struct WorkbenchPlugin;

impl Plugin for WorkbenchPlugin {
    fn build(&self, app: &mut App) {
        courtesy::start_helpers();
        app.init_resource::<Workbench>()
            .init_resource::<ToolSettings>()
            .init_resource::<InHand>()
            .add_message::<GuideMotion>()
            .add_message::<GuideFlip>()
            .add_message::<Reframe>()
            .add_message::<ToolKey>()
            .add_systems(Startup, |mut bench: ResMut<Workbench>, waker: Res<Waker>| bench.waker = waker.clone())
            // The first frame lays out the panels, so that the first model is fitted to the real canvas.
            .add_systems(Update, bench::work.run_if(not(run_once)).in_set(Step::Commands));
    }
}
