//! The curves in the sketch plane, and the pen over them, as the tools see them in this frame.

use std::sync::Arc;

use bevy::prelude::*;
use tracestitch_curve::{Point, Role, Scene};
use tracestitch_input::Held;
use tracestitch_viewport::{Pen, PenPhase, PenSample};
use tracestitch_workbench::{Tool, Workbench};

#[derive(Resource, Default)]
pub struct Board {
    /// What attracts the pen and the guides.
    pub scene: Scene,
    /// What can be taken hold of: all that is not locked, whether or not it snaps.
    pub unlocked: Scene,
    /// Whether the document may have changed since the last frame.
    pub is_fresh: bool,
    pub samples: Vec<Nib>,
    /// Where the pen is now.
    pub at: Option<Nib>,
    /// What the tags measure: the pen, or the place that a tool makes of it.
    pub focus: Option<Point>,
    jobs_seen: u64,
}

/// A pen sample in the sketch plane.
#[derive(Clone, Copy)]
pub struct Nib {
    pub phase: PenPhase,
    pub point: Point,
    /// The length of a logical pixel there.
    pub pixel: f64,
    pub on_screen: Vec2,
    pub tool: Tool,
    pub held: Held,
    pub snaps: bool,
}

impl Nib {
    pub fn pixels_from(&self, point: Point) -> f64 {
        self.point.distance(point) / self.pixel
    }
}

pub fn prepare(pen: Res<Pen>, bench: Res<Workbench>, mut board: ResMut<Board>, mut last: Local<Option<Nib>>) {
    let document = bench.document().filter(|_| board.jobs_seen != bench.jobs_done());
    board.is_fresh = document.is_some();
    if let Some(document) = document {
        let (scene, layout) = (document.scene(), document.layout());
        (board.unlocked, board.scene, board.jobs_seen) = (scene.clone(), scene, bench.jobs_done());
        for (object, drawing, map) in document.drawings_in_plane() {
            let role = if object.role == tracestitch_model::Role::Guide { Role::Guide } else { Role::Drawn };
            match layout.locks(object) {
                true => board.unlocked.remove(object.id.into()),
                false => board.unlocked.set(object.id.into(), Arc::clone(drawing), map, role),
            }
        }
    }
    let nib = |sample: &PenSample| {
        let spot = sample.on(bench.summary().plane).filter(|_| sample.settings.tool.is_for_curves())?;
        Some(Nib {
            phase: sample.phase,
            point: Point::new(spot.point.x, spot.point.y),
            pixel: spot.pixel,
            on_screen: sample.on_screen(),
            tool: sample.settings.tool,
            held: sample.held,
            snaps: sample.settings.snap,
        })
    };
    board.samples.clear();
    for sample in &pen.samples {
        // A pen that lifts beyond the plane's horizon still ends its gesture.
        let lifted = last.filter(|last| sample.phase == PenPhase::Up && last.phase != PenPhase::Up);
        if let Some(nib) = nib(sample).or(lifted.map(|last| Nib { phase: PenPhase::Up, ..last })) {
            board.samples.push(*last.insert(nib));
        }
    }
    board.at = pen.at.as_ref().and_then(nib);
    board.focus = board.at.map(|nib| nib.point);
}
