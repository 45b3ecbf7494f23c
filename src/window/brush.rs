//! The two brushes: the one that selects, and the one that smooths.

use bevy::prelude::*;
use tracestitch_mesh::{Combine, DVec2, DVec3, Placed, pen};
use tracestitch_model::Command;
use tracestitch_model::commands::shaping::Smooth;
use tracestitch_model::commands::tracing::Brush;
use tracestitch_viewport::{Mark, Overlay, Pen, PenPhase, PenSample, Swath, palette};
use tracestitch_workbench::{Tool, ToolKey, ToolSettings, Workbench};

use super::steady::steadied;

pub struct Stroke {
    start: PenSample,
    points: Vec<DVec2>,
    /// The stretches in which it stayed on a surface.
    runs: Vec<Vec<DVec3>>,
    /// It stays in the picture until its command has run.
    is_sent: bool,
}

pub fn brush(
    pen: Res<Pen>,
    mut keys: MessageReader<ToolKey>,
    (mut bench, mut settings): (ResMut<Workbench>, ResMut<ToolSettings>),
    mut overlay: ResMut<Overlay>,
    mut stroke: Local<Option<Stroke>>,
) {
    let is_cancelled = keys.read().filter(|&&key| key == ToolKey::Cancel).count() > 0;
    stroke.take_if(|stroke| if stroke.is_sent { bench.is_idle() } else { is_cancelled });
    let is_brush = |sample: &PenSample| matches!(sample.settings.tool, Tool::Brush | Tool::Smooth);
    for sample in &pen.samples {
        if sample.phase == PenPhase::Down && is_brush(sample) {
            settings.radius_follows_zoom = false;
            *stroke = Some(Stroke { start: *sample, points: Vec::new(), runs: Vec::new(), is_sent: false });
        }
        let Some(stroke) = stroke.as_mut() else { continue };
        if sample.lens == stroke.start.lens {
            stroke.extend(sample.point, &surfaces(&bench, stroke.start.settings.tool));
        }
        if sample.phase == PenPhase::Up {
            stroke.is_sent = true;
            bench.gesture(stroke.start.lens.view(), stroke.command());
        }
    }
    if let Some(Stroke { start, runs, .. }) = &*stroke {
        let colour = match (start.settings.tool, start.settings.brush) {
            (Tool::Smooth, _) => palette::CROSSING,
            (_, Combine::Subtract) => palette::SUBTRACT,
            _ => palette::LIVE,
        };
        overlay.swath = Some(Swath { runs: runs.clone(), radius: start.settings.radius, colour });
    }
    if let Some(pointer) = pen.at.filter(is_brush) {
        cursor(&mut overlay, &pointer, &surfaces(&bench, pointer.settings.tool));
    }
}

fn surfaces(bench: &Workbench, tool: Tool) -> Vec<Placed<'_>> {
    bench.placed(bench.summary().shown().filter(|item| tool == Tool::Smooth || item.object.is_shown_guide()))
}

impl Stroke {
    fn extend(&mut self, point: DVec2, surfaces: &[Placed]) {
        let (lens, radius) = (&self.start.lens, self.start.settings.radius);
        match self.points.last() {
            None => self.runs.extend(pen::hit(surfaces, &lens.view(), point).map(|hit| vec![hit.position])),
            Some(&last) => {
                for pen::Span { ends: [from, to], .. } in pen::path(surfaces, &lens.view(), &[last, point]) {
                    match self
                        .runs
                        .last_mut()
                        .filter(|run| run.last().is_some_and(|last| last.distance(from) < 0.5 * radius))
                    {
                        Some(run) => {
                            run.extend(run.last().is_some_and(|last| last.distance(to) > 0.05 * radius).then_some(to))
                        }
                        None => self.runs.push(vec![from, to]),
                    }
                }
            }
        }
        self.points.push(point);
    }

    fn command(&self) -> Command {
        let (settings, points) = (self.start.settings, steadied(&self.points, self.start.lens.pixel()));
        match settings.tool {
            Tool::Smooth => Smooth { radius: settings.radius, points }.into(),
            _ => Brush { radius: settings.radius, points, combine: Some(settings.brush), erase: false, widths: None }
                .into(),
        }
    }
}

/// A ring on the surface, or a dashed circle beside it.
fn cursor(overlay: &mut Overlay, pointer: &PenSample, surfaces: &[Placed]) {
    let (centre, radius) = (pointer.on_screen(), pointer.settings.radius);
    match pen::hit(surfaces, &pointer.lens.view(), pointer.point) {
        Some(hit) => overlay.ring = Some((hit.position, radius)),
        None => {
            let pixels = (radius / pointer.lens.pixel()).min(4000.0) as f32;
            let on_circle =
                |step: u8| centre + pixels * Vec2::from_angle(std::f32::consts::TAU * f32::from(step) / 48.0);
            overlay.marks.push(Mark::Dashes { points: (0..=48).map(on_circle).collect(), colour: palette::TRACE });
        }
    }
}
