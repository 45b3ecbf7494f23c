//! Sorts pointer samples into those that move the camera and those that are for the tool in hand.

use std::collections::VecDeque;
use std::time::Instant;

use bevy::math::DVec2 as Pixel;
use bevy::prelude::*;
use bevy::window::RequestRedraw;
use tracestitch_input::{Held, PointerButton, PointerChange, PointerSample, Stylus};
use tracestitch_mesh::{DVec2, DVec3, pen};
use tracestitch_workbench::{Reframe, ToolSettings, Workbench};

use crate::{Lens, Side, Upright};

const ZOOM_PER_NOTCH: f64 = 1.18;
const PIXELS_PER_NOTCH: f64 = 25.0;
const BRUSH_PIXELS: f64 = 24.0;

/// The parts of the canvas that something floats over, in logical pixels.
#[derive(Resource, Default)]
pub struct Covered(pub Vec<Rect>);

/// The pointer as the tools see it.
#[derive(Resource, Default)]
pub struct Pen {
    /// This frame's samples. There are some only while the document is at hand, and none after an `Up`.
    pub samples: Vec<PenSample>,
    /// Where the pen is now, if it is over the canvas or down.
    pub at: Option<PenSample>,
    /// Samples that came while a command was running.
    waiting: VecDeque<PenSample>,
}

impl Pen {
    /// Whether the tools have seen all that the pen did.
    pub fn is_caught_up(&self) -> bool {
        self.waiting.is_empty()
    }
}

#[derive(Clone, Copy)]
pub struct PenSample {
    pub phase: PenPhase,
    /// In the view of `lens`.
    pub point: DVec2,
    pub lens: Lens,
    pub held: Held,
    pub time: Instant,
    /// `None` for a mouse.
    pub stylus: Option<Stylus>,
    /// As they were when the sample came, with the held keys taken into account.
    pub settings: ToolSettings,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PenPhase {
    Hover,
    Down,
    Drag,
    Up,
}

impl PenSample {
    pub fn on_screen(&self) -> Vec2 {
        self.lens.pen_on_screen(self.point)
    }

    /// How many logical pixels away another pen point is.
    pub fn pixels_from(&self, point: DVec2) -> f64 {
        self.point.distance(point) / self.lens.pixel()
    }
}

#[derive(Default)]
pub(crate) struct Pointer {
    last: Option<PointerSample>,
    grip: Option<(PointerButton, Grip)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Grip {
    Tool,
    Orbit(DVec3),
    Pan(DVec3),
    Zoom(DVec3),
}

pub(crate) fn navigate(
    mut samples: MessageReader<PointerSample>,
    mut redraw: MessageWriter<RequestRedraw>,
    (covered, bench, settings): (Res<Covered>, Res<Workbench>, Res<ToolSettings>),
    mut lens: ResMut<Lens>,
    mut pen: ResMut<Pen>,
    mut pointer: Local<Pointer>,
) {
    let canvas = lens.canvas;
    let on_canvas =
        |at: Pixel| canvas.contains(at.as_vec2()) && !covered.0.iter().any(|rect| rect.contains(at.as_vec2()));
    let for_tool = |phase, sample: &PointerSample, lens: &Lens| PenSample {
        phase,
        point: lens.pen_point(sample.position),
        lens: *lens,
        held: sample.held,
        time: sample.time,
        stylus: sample.stylus,
        settings: settings.with(sample.held),
    };
    let scene = bench.summary().bounds();
    for sample in samples.read() {
        let drag = pointer.last.map_or(Pixel::ZERO, |last| sample.position - last.position);
        pointer.last = Some(*sample);
        match (sample.change, pointer.grip) {
            (PointerChange::Pressed(button), None) if on_canvas(sample.position) => {
                let grip = grip(button, sample.held, || pivot(&lens, &bench, sample.position));
                pointer.grip = Some((button, grip));
                pen.waiting.extend((grip == Grip::Tool).then(|| for_tool(PenPhase::Down, sample, &lens)));
            }
            (PointerChange::Released(button), Some((held, grip))) if button == held => {
                pointer.grip = None;
                pen.waiting.extend((grip == Grip::Tool).then(|| for_tool(PenPhase::Up, sample, &lens)));
            }
            (PointerChange::Moved, Some((_, grip))) => match grip {
                Grip::Tool => pen.waiting.push_back(for_tool(PenPhase::Drag, sample, &lens)),
                Grip::Orbit(pivot) => lens.orbit(pivot, drag),
                Grip::Pan(pivot) => lens.pan(pivot, drag),
                Grip::Zoom(pivot) => lens.zoom(pivot, ZOOM_PER_NOTCH.powf(-drag.y / PIXELS_PER_NOTCH), scene),
            },
            (PointerChange::Scrolled(notches), None) if on_canvas(sample.position) => {
                let pivot = lens.level_with(lens.pen_point(sample.position), pivot(&lens, &bench, sample.position));
                lens.zoom(pivot, ZOOM_PER_NOTCH.powf(notches), scene);
            }
            (PointerChange::Left, None) => pointer.last = None,
            _ => {}
        }
    }
    pen.at = pointer.last.and_then(|last| match pointer.grip {
        Some((_, Grip::Tool)) => Some(for_tool(PenPhase::Drag, &last, &lens)),
        None if on_canvas(last.position) && !last.held.space => Some(for_tool(PenPhase::Hover, &last, &lens)),
        _ => None,
    });
    // A gesture's command must have run before the next gesture looks at the document.
    let up = pen.waiting.iter().position(|sample| sample.phase == PenPhase::Up);
    let ready = if bench.is_idle() { up.map_or(pen.waiting.len(), |up| up + 1) } else { 0 };
    pen.samples = pen.waiting.drain(..ready).collect();
    if !pen.waiting.is_empty() {
        redraw.write(RequestRedraw);
    }
}

fn grip(button: PointerButton, held: Held, pivot: impl Fn() -> DVec3) -> Grip {
    match button {
        PointerButton::Primary if !held.space => Grip::Tool,
        _ if held.control => Grip::Zoom(pivot()),
        _ if held.shift || button == PointerButton::Middle => Grip::Pan(pivot()),
        _ => Grip::Orbit(pivot()),
    }
}

/// The surface under the cursor or, failing that, in the middle of the canvas.
fn pivot(lens: &Lens, bench: &Workbench, cursor: Pixel) -> DVec3 {
    let (surfaces, view, scene) = (bench.placed(bench.summary().shown()), lens.view(), bench.summary().bounds());
    if let Some(hit) = pen::hit(&surfaces, &view, lens.pen_point(cursor)) {
        return hit.position;
    }
    let is_in_sight = |centre: &DVec3| lens.on_screen(*centre).is_some_and(|at| lens.canvas.contains(at));
    let whole_in_sight = !scene.is_empty() && scene.diagonal() < 3.0 * lens.height;
    let middle = || pen::hit(&surfaces, &view, DVec2::ZERO).map_or(lens.target, |hit| hit.position);
    whole_in_sight.then(|| scene.centre()).filter(is_in_sight).unwrap_or_else(middle)
}

pub(crate) fn reframe(
    mut reframes: MessageReader<Reframe>,
    bench: Res<Workbench>,
    mut lens: ResMut<Lens>,
    mut settings: ResMut<ToolSettings>,
) {
    let scene = bench.summary().bounds();
    for reframe in reframes.read() {
        match *reframe {
            Reframe::Fit => lens.fit(scene),
            Reframe::Adopt(view) => lens.adopt(&view),
            Reframe::Present { y_up } => {
                // What is flat in Z, such as terrain, lies level whatever its kind of file.
                let size = scene.half_extents();
                lens.upright = if y_up && size.z > 0.1 * size.x.min(size.y) { Upright::Y } else { Upright::Z };
                lens.look_from(Side::Corner);
                lens.fit(scene);
            }
            Reframe::Restore(_) if scene.is_empty() => *lens = Lens { canvas: lens.canvas, ..default() },
            Reframe::Restore(view) => {
                let orbited_about_y = view.right.y.abs() < 1e-9 && view.right.z.abs() > 1e-9;
                lens.upright = if orbited_about_y { Upright::Y } else { Upright::Z };
                lens.adopt(&view);
                if !lens.perspective {
                    lens.fit(scene);
                }
            }
        }
        settings.radius_follows_zoom |= matches!(reframe, Reframe::Present { .. } | Reframe::Restore(_));
    }
    if settings.radius_follows_zoom {
        settings.radius = crate::lens::round_length(BRUSH_PIXELS * lens.pixel());
    }
}
