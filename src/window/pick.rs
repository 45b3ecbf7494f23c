//! The pick tool: a click selects a region.

use bevy::prelude::*;
use tracestitch_model::commands::regions::Pick;
use tracestitch_viewport::{Pen, PenPhase};
use tracestitch_workbench::{Tool, Workbench};

pub fn pick(pen: Res<Pen>, mut bench: ResMut<Workbench>) {
    for sample in pen.samples.iter().filter(|sample| sample.phase == PenPhase::Down) {
        if sample.settings.tool == Tool::Pick {
            bench.gesture(sample.lens.view(), Pick { point: sample.point, combine: Some(sample.settings.pick) });
        }
    }
}
