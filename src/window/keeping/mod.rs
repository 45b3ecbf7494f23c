//! What the window does about files besides reading and writing them.

mod arrival;
mod recent;
mod recovery;

use bevy::prelude::*;
use tracestitch_input::Step;
use tracestitch_model::journal::{Abandoned, state_folder};
use tracestitch_panels::{AddPanel, Slot};
use tracestitch_workbench::Workbench;

pub fn plugin(app: &mut App) {
    let state = state_folder();
    if let Some(state) = &state {
        app.world_mut().resource_mut::<Workbench>().keep_journal(state.clone());
    }
    app.insert_resource(recovery::Offers(state.iter().flat_map(|state| Abandoned::all(state)).collect()))
        .insert_resource(recent::Recent::in_folder(state))
        .init_resource::<arrival::Arrival>()
        .add_systems(Update, follow_files.in_set(Step::Picture))
        .add_panel(Slot::Canvas, recovery::card)
        .add_panel(Slot::Canvas, arrival::card)
        .add_panel(Slot::Canvas, arrival::progress)
        .add_panel(Slot::FileMenu, recent::menu);
}

fn follow_files(
    mut bench: ResMut<Workbench>,
    mut recent: ResMut<recent::Recent>,
    mut arrival: ResMut<arrival::Arrival>,
    mut offers: ResMut<recovery::Offers>,
) {
    for (command, outcome) in bench.bypass_change_detection().take_filed() {
        recent.follow(&command, bench.summary().path.as_deref());
        arrival.follow(&command, &outcome, &bench);
        offers.follow(&outcome);
    }
}
