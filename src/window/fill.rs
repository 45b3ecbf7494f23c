//! The fill tool: a click closes the hole whose border is nearest.

use bevy::prelude::*;
use tracestitch_input::{Feedback, Tone};
use tracestitch_mesh::measure;
use tracestitch_model::commands::mending::Fill;
use tracestitch_viewport::{Pen, PenPhase};
use tracestitch_workbench::{Tool, Workbench};

use super::steady::distance_to_segment;

pub fn fill(pen: Res<Pen>, mut bench: ResMut<Workbench>, mut feedback: MessageWriter<Feedback>) {
    for sample in pen.samples.iter().filter(|each| each.phase == PenPhase::Down && each.settings.tool == Tool::Fill) {
        let (view, items) = (sample.lens.view(), bench.summary().top_first());
        let surfaces = bench.placed(items.iter().copied());
        let pixels_away = items.iter().zip(&surfaces).filter_map(|(item, surface)| {
            let borders = measure::borders(surface.mesh()).filter_map(|border| {
                let [from, to] = surface.segment(border).map(|end| view.project(end));
                Some((distance_to_segment(sample.point, from?, to?) / sample.lens.pixel()) as u64)
            });
            Some((borders.min()?, item.object.name.clone()))
        });
        match pixels_away.min_by_key(|(pixels, _)| *pixels) {
            Some((_, name)) => bench.gesture(view, Fill { object: name.into(), point: Some(sample.point), cap: None }),
            None => _ = feedback.write(Feedback::new(Tone::Result, "Nothing that is shown has a hole.")),
        }
    }
}
