//! Sorts pointer samples into those that move the camera and those that are for the tool in hand.

mod pie;

use std::collections::VecDeque;
use std::time::Instant;

use bevy::math::DVec2 as Pixel;
use bevy::prelude::*;
use bevy::window::RequestRedraw;
use tracestitch_input::{Drag, Held, Motion, Order, PointerButton, PointerChange, PointerSample, Source, Stylus};
use tracestitch_mesh::{DVec2, DVec3, pen};
use tracestitch_workbench::{Reframe, Tool, ToolSettings, Workbench};

use self::pie::{Pie, Slice};
use crate::{Lens, Side, Upright};

const ZOOM_PER_NOTCH: f64 = 1.18;
const PIXELS_PER_NOTCH: f64 = 25.0;
/// A press that moves fewer pixels than this is no drag.
const TAP: f64 = 6.0;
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
    /// While it is open, it has the pointer.
    pub pie: Option<Pie>,
    /// What the next drag does instead of using the tool.
    pub next_drag: Option<Drag>,
    /// Samples that came while a command was running.
    waiting: VecDeque<PenSample>,
    /// What the view last turned about, and the lens that came of it.
    pivot: Option<(DVec3, Lens)>,
}

impl Pen {
    /// Whether the tools have seen all that the pen did.
    pub fn is_caught_up(&self) -> bool {
        self.waiting.is_empty()
    }

    /// Around the pointer, or else in the middle of the canvas.
    pub fn open_pie(&mut self, entries: Vec<String>, canvas: Rect) {
        self.pie = Some(Pie::new(entries, self.at.map_or(canvas.center(), |at| at.on_screen()), canvas));
    }

    /// Has `change` move the camera about the same point as the last time, by whichever device, if that is in sight.
    pub fn about_pivot(&mut self, lens: &mut Lens, bench: &Workbench, change: impl FnOnce(&mut Lens, DVec3)) -> DVec3 {
        let kept = self.pivot.filter(|(pivot, after)| {
            Lens { canvas: lens.canvas, covered: lens.covered, ..*after } == *lens && is_in_sight(lens, *pivot)
        });
        let pivot = kept.map_or_else(|| middle(lens, bench), |(pivot, _)| pivot);
        change(lens, pivot);
        self.pivot = Some((pivot, *lens));
        pivot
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
    /// Where a press on the pie menu began a drag. If it goes nowhere, the next one counts.
    from_pie: Option<Pixel>,
}

impl Pointer {
    /// A gesture keeps the end of the pen that it began with. One that is unplugged no longer says which that was.
    fn with_same_end(&self, mut sample: PointerSample) -> PointerSample {
        let began = self.grip.and(self.last).and_then(|last| last.stylus);
        if let Some((stylus, began)) = sample.stylus.as_mut().zip(began) {
            stylus.eraser = began.eraser;
        }
        sample
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Grip {
    Tool,
    /// With its pivot.
    Camera(Drag, DVec3),
}

pub(crate) fn navigate(
    (mut samples, mut motions): (MessageReader<PointerSample>, MessageReader<Motion>),
    (mut redraw, mut orders): (MessageWriter<RequestRedraw>, MessageWriter<Order>),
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
        settings: settings_for(sample, *settings),
    };
    // A pen that rests while the other hand moves things under it is drawing too.
    let is_dragged_over = motions.read().count() > 0 && samples.is_empty();
    if let (true, Some(last), Some((_, Grip::Tool))) = (is_dragged_over, pointer.last, pointer.grip) {
        pen.waiting.push_back(for_tool(PenPhase::Drag, &PointerSample { time: Instant::now(), ..last }, &lens));
    }
    let scene = bench.summary().bounds();
    for sample in samples.read() {
        let sample = &pointer.with_same_end(*sample);
        let drag = pointer.last.map_or(Pixel::ZERO, |last| sample.position - last.position);
        pointer.last = Some(*sample);
        if let Some(pie) = pen.pie.as_mut().filter(|_| pointer.grip.is_none()) {
            let centre = pie.centre.as_dvec2();
            let Some(slice) = pie.choose(sample) else { continue };
            pen.pie = None;
            match (slice, sample.change) {
                (Slice::Drag(drag), PointerChange::Pressed(button)) => {
                    pointer.grip = Some((button, Grip::Camera(drag, pivot(&lens, &bench, centre))));
                    (pointer.from_pie, pen.next_drag) = (Some(sample.position), Some(drag));
                }
                (Slice::Drag(drag), _) => pen.next_drag = Some(drag),
                (Slice::Order(text), _) => _ = orders.write(Order::now(text, Source::Mouse)),
                (Slice::None, _) => {}
            }
            continue;
        }
        let mut turned_about = None;
        match (sample.change, pointer.grip) {
            (PointerChange::Pressed(button), None) if on_canvas(sample.position) => {
                let drag = drag_for(button, sample, pen.next_drag);
                let grip = drag.map_or(Grip::Tool, |drag| Grip::Camera(drag, pivot(&lens, &bench, sample.position)));
                pointer.grip = Some((button, grip));
                pen.waiting.extend((grip == Grip::Tool).then(|| for_tool(PenPhase::Down, sample, &lens)));
            }
            (PointerChange::Released(button), Some((held, grip))) if button == held => {
                let is_tap = pointer.from_pie.take().is_some_and(|from| from.distance(sample.position) < TAP);
                (pointer.grip, pen.next_drag) = (None, pen.next_drag.filter(|_| is_tap || grip == Grip::Tool));
                pen.waiting.extend((grip == Grip::Tool).then(|| for_tool(PenPhase::Up, sample, &lens)));
            }
            (PointerChange::Moved, Some((_, Grip::Tool))) => {
                pen.waiting.push_back(for_tool(PenPhase::Drag, sample, &lens));
            }
            (PointerChange::Moved, Some((_, Grip::Camera(how, pivot)))) => {
                match how {
                    Drag::Orbit => lens.orbit(pivot, drag),
                    Drag::Pan => lens.pan(pivot, drag),
                    Drag::Zoom => lens.zoom(pivot, ZOOM_PER_NOTCH.powf(-drag.y / PIXELS_PER_NOTCH), scene),
                }
                turned_about = Some(pivot);
            }
            (PointerChange::Scrolled(notches), None) if on_canvas(sample.position) => {
                let pivot = lens.level_with(lens.pen_point(sample.position), pivot(&lens, &bench, sample.position));
                lens.zoom(pivot, ZOOM_PER_NOTCH.powf(notches), scene);
                turned_about = Some(pivot);
            }
            (PointerChange::Left, None) => pointer.last = None,
            _ => {}
        }
        pen.pivot = turned_about.map(|pivot| (pivot, *lens)).or(pen.pivot);
    }
    let is_free =
        |last: &PointerSample| pen.pie.is_none() && drag_for(PointerButton::Primary, last, pen.next_drag).is_none();
    pen.at = pointer.last.and_then(|last| match pointer.grip {
        Some((_, Grip::Tool)) => Some(for_tool(PenPhase::Drag, &last, &lens)),
        None if on_canvas(last.position) && is_free(&last) => Some(for_tool(PenPhase::Hover, &last, &lens)),
        _ => None,
    });
    // A gesture's command must have run before the next gesture looks at the document.
    let up = pen.waiting.iter().position(|sample| sample.phase == PenPhase::Up);
    let ready = if bench.is_idle() { up.map_or(pen.waiting.len(), |up| up + 1) } else { 0 };
    pen.samples = pen.waiting.drain(..ready).collect();
    if !pen.waiting.is_empty() && !bench.is_unwatched() {
        redraw.write(RequestRedraw);
    }
}

/// The eraser end erases, whatever the tool in hand.
fn settings_for(sample: &PointerSample, mut settings: ToolSettings) -> ToolSettings {
    if sample.stylus.is_some_and(|stylus| stylus.eraser) {
        settings.tool = if settings.tool.is_for_curves() { Tool::Rub } else { Tool::Brush };
    }
    settings.with(sample.held)
}

/// `None` if a press is for the tool.
fn drag_for(button: PointerButton, sample: &PointerSample, asked: Option<Drag>) -> Option<Drag> {
    let (held, asked) = (sample.held, sample.stylus.and_then(|stylus| stylus.drag).or(asked));
    match button {
        PointerButton::Primary if !held.space && asked.is_none() => None,
        _ if held.control => Some(Drag::Zoom),
        _ if held.shift || button == PointerButton::Middle => Some(Drag::Pan),
        PointerButton::Primary => asked.or(Some(Drag::Orbit)),
        _ => Some(Drag::Orbit),
    }
}

/// The surface under the cursor or, failing that, the middle of what is seen.
fn pivot(lens: &Lens, bench: &Workbench, cursor: Pixel) -> DVec3 {
    let hit = pen::hit(&bench.placed(bench.summary().shown()), &lens.view(), lens.pen_point(cursor));
    hit.map_or_else(|| middle(lens, bench), |hit| hit.position)
}

/// The centre of the scene if all of that is in sight, or else the surface in the middle of the canvas.
fn middle(lens: &Lens, bench: &Workbench) -> DVec3 {
    let scene = bench.summary().bounds();
    if !scene.is_empty() && scene.diagonal() < 3.0 * lens.height && is_in_sight(lens, scene.centre()) {
        return scene.centre();
    }
    let hit = pen::hit(&bench.placed(bench.summary().shown()), &lens.view(), DVec2::ZERO);
    hit.map_or(lens.target, |hit| hit.position)
}

fn is_in_sight(lens: &Lens, position: DVec3) -> bool {
    lens.on_screen(position).is_some_and(|at| lens.canvas.contains(at))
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
