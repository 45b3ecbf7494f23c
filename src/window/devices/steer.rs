//! The other hand at work: it moves the view, a guide or the chosen objects, also while the pen draws.
//!
//! Objects are only shown moved until the hand rests. Then that becomes one undo step or, if a stroke is under way,
//! part of the stroke's.

use std::collections::BTreeMap;
use std::time::Duration;

use bevy::prelude::*;
use bevy::window::RequestRedraw;
use tracestitch_input::{Control, Feedback, Motion, Order, PointerChange, PointerSample, Target, Tone, Wire};
use tracestitch_mesh::{Bounds, DVec3, Pose, pen};
use tracestitch_model::{Command, ObjectId};
use tracestitch_viewport::{Lens, Mark, Overlay, Pen, PenPhase, Side, palette};
use tracestitch_workbench::{Epoch, GuideMotion, InHand, Item, Request, ToolSettings, Workbench};

use super::camera::{self, Push};
use super::carried::Carried;
use super::shift::Shift;

/// At full deflection, in heights of the canvas a second.
const SLIDE_SPEED: f64 = 0.9;
/// At full deflection, in radians a second.
const TURN_SPEED: f64 = 2.2;
const SCALE_STEP: f64 = 1.25;
/// The hand has let go when it has been still for this long.
const REST: Duration = Duration::from_millis(350);

#[derive(Resource)]
pub struct Steering {
    /// In space, and in a sketch.
    targets: [Target; 2],
    pub locks_translation: bool,
    pub locks_rotation: bool,
    /// A stroke of either kind takes over what is carried.
    pub is_tracing: bool,
    pub is_brushing: bool,
    carried: Option<Carried>,
    /// When the hand last moved, unless it has rested since.
    moved_at: Option<Duration>,
    /// While the view moves.
    orbit: Option<Orbit>,
    /// A stroke's commands set the view when they are done, so it must wait for them.
    pub(super) view_waits: bool,
    last_guide: Option<ObjectId>,
    /// Where objects were when the other hand first took them, and in which document.
    homes: (Epoch, BTreeMap<ObjectId, Pose>),
}

#[derive(Clone, Copy)]
struct Orbit {
    pivot: DVec3,
    has_rolled: bool,
}

impl Default for Steering {
    fn default() -> Self {
        Self {
            targets: [Target::View, Target::Guide],
            locks_translation: false,
            locks_rotation: false,
            is_tracing: false,
            is_brushing: false,
            carried: None,
            moved_at: None,
            orbit: None,
            view_waits: false,
            last_guide: None,
            homes: default(),
        }
    }
}

impl Steering {
    pub fn target(&self, settings: &ToolSettings) -> Target {
        self.targets[usize::from(settings.tool.is_for_curves())]
    }

    pub fn is_moving(&self) -> bool {
        self.moved_at.is_some()
    }

    pub fn shift(&self) -> Option<Shift> {
        self.carried.as_ref().map(|carried| carried.shown)
    }

    /// The commands that take what is carried from one shift to another. `None` is where the document has it.
    pub fn moves(&self, bench: &Workbench, from: Option<Shift>, to: Option<Shift>) -> Vec<Command> {
        let (Some(carried), Some(to)) = (&self.carried, to) else { return Vec::new() };
        let items = carried.objects.iter().filter_map(|&id| bench.summary().item(id));
        items.flat_map(|item| to.commands(from.unwrap_or(Shift::none(to.pivot)), &item.object.name)).collect()
    }

    /// Asks for `commands`, which leave what is carried where it is shown.
    pub fn put_down(&mut self, bench: &mut Workbench, commands: Vec<Command>) {
        self.carried = None;
        if !commands.is_empty() {
            bench.ask(Request::Run(commands));
        }
    }

    /// Takes up the objects that `wanted` names, unless some are in hand already.
    fn carry(&mut self, bench: &Workbench, wanted: Vec<ObjectId>) -> Option<&mut Carried> {
        if self.carried.is_none() {
            let is_free =
                |item: &&Item| wanted.contains(&item.object.id) && !bench.summary().layout.locks(&item.object);
            let items: Vec<&Item> = bench.summary().shown().filter(is_free).collect();
            let bounds = items.iter().map(|item| item.bounds()).reduce(Bounds::union).filter(|all| !all.is_empty())?;
            items.iter().for_each(|item| _ = self.way_home(bench, item, DVec3::ZERO));
            self.carried = Some(Carried::new(items.iter().map(|item| item.object.id).collect(), bounds.centre()));
        }
        self.carried.as_mut()
    }

    /// Back to where an object was when this was first asked of it.
    fn way_home(&mut self, bench: &Workbench, item: &Item, pivot: DVec3) -> Shift {
        if self.homes.0 != bench.summary().epoch {
            self.homes = (bench.summary().epoch, default());
        }
        Shift::between(item.object.pose, *self.homes.1.entry(item.object.id).or_insert(item.object.pose), pivot)
    }

    /// The one under the pen, or else the last one moved, a chosen one or the newest.
    fn guide(&mut self, bench: &Workbench, pen: &Pen) -> Option<ObjectId> {
        let guides: Vec<ObjectId> = bench.summary().shown_guides().map(|item| item.object.id).collect();
        let hit =
            pen.at.and_then(|at| pen::hit(&bench.placed(bench.summary().shown_guides()), &at.lens.view(), at.point));
        let known = self.last_guide.iter().chain(&bench.chosen).copied().find(|id| guides.contains(id));
        self.last_guide = hit.map(|hit| guides[hit.guide]).or(known).or(guides.last().copied());
        self.last_guide
    }

    /// Returns what there is to say.
    fn obey(&mut self, control: Control, settings: &ToolSettings, push: &mut Push) -> Option<String> {
        let target = &mut self.targets[usize::from(settings.tool.is_for_curves())];
        let toggle = |lock: &mut bool, what| {
            *lock ^= true;
            Some(format!("{what} is {}.", if *lock { "locked" } else { "free" }))
        };
        *target = match (control, *target) {
            (Control::Steer(wanted), _) => wanted,
            (Control::NextTarget, Target::View) => Target::Guide,
            (Control::NextTarget, Target::Guide) => Target::Objects,
            (Control::NextTarget, Target::Objects) => Target::View,
            (Control::LockTranslation, _) => return toggle(&mut self.locks_translation, "Translation"),
            (Control::LockRotation, _) => return toggle(&mut self.locks_rotation, "Rotation"),
            (Control::ScaleUp | Control::ScaleDown, _) => {
                push.growth += if control == Control::ScaleUp { SCALE_STEP.ln() } else { -SCALE_STEP.ln() };
                return None;
            }
            (Control::Reset | Control::PieMenu | Control::Drag(_), _) => return None,
        };
        Some(format!("Steering the {}.", format!("{target:?}").to_lowercase()))
    }
}

pub fn steer(
    (mut motions, mut controls): (MessageReader<Motion>, MessageReader<Control>),
    (mut samples, mut orders, keys): (MessageReader<PointerSample>, MessageReader<Order>, Res<ButtonInput<KeyCode>>),
    (mut curves, mut feedback, mut redraw): (
        MessageWriter<GuideMotion>,
        MessageWriter<Feedback>,
        MessageWriter<RequestRedraw>,
    ),
    (settings, in_hand, wire): (Res<ToolSettings>, Res<InHand>, Res<Wire>),
    (mut bench, mut lens, mut pen): (ResMut<Workbench>, ResMut<Lens>, ResMut<Pen>),
    mut steering: ResMut<Steering>,
) {
    let (steering, bench, is_sketch) = (&mut *steering, &mut *bench, settings.tool.is_for_curves());
    let (mut push, mut resets) = (Push::default(), false);
    for &control in controls.read() {
        resets |= control == Control::Reset;
        feedback
            .write_batch(steering.obey(control, &settings, &mut push).map(|text| Feedback::new(Tone::Result, text)));
    }
    for motion in motions.read() {
        push.slide += DVec3::from(motion.slide.to_array()) * SLIDE_SPEED * f64::from(!steering.locks_translation);
        push.turn += DVec3::from(motion.turn.to_array()) * TURN_SPEED * f64::from(!steering.locks_rotation);
    }
    let (push, plane) = if is_sketch { (push.flattened(), Some(bench.summary().plane)) } else { (push, None) };
    let in_stroke = steering.is_tracing || steering.is_brushing;
    steering.view_waits &= !bench.is_idle();

    // Whatever else the user does is meant for the objects where they are shown.
    let presses = samples.read().filter(|sample| matches!(sample.change, PointerChange::Pressed(_))).count();
    let is_interrupted = presses + orders.read().count() > 0 || keys.get_just_pressed().any(|key| !steers(*key));
    let has_rested = steering.moved_at.is_none_or(|time| wire.now() >= time + REST) && push == Push::default();
    if !in_stroke && (has_rested || is_interrupted) {
        let commands = steering.moves(bench, None, steering.shift());
        steering.put_down(bench, commands);
    }
    if has_rested
        && steering.moved_at.take().is_some()
        && steering.orbit.take().is_some_and(|orbit| orbit.has_rolled)
        && pen.at.is_none_or(|at| at.phase == PenPhase::Hover)
    {
        let axes = plane.map_or(vec![lens.upright.axes()[2]], |plane| vec![plane.matrix3.y_axis, plane.matrix3.x_axis]);
        pen.about_pivot(&mut lens, bench, |lens, pivot| camera::straighten(lens, pivot, &axes));
    }

    if push != Push::default() || resets {
        let is_new = steering.moved_at.replace(wire.now()).is_none();
        let curve = in_hand.0.filter(|_| is_sketch);
        let objects = match steering.target(&settings) {
            Target::Guide if is_sketch => Vec::from_iter(curve),
            Target::Guide => Vec::from_iter(steering.guide(bench, &pen)),
            Target::Objects => bench.chosen.clone(),
            Target::View => Vec::new(),
        };
        // Other tools take no account of objects that move in mid-gesture.
        let is_busy = !bench.is_idle() || (!in_stroke && pen.at.is_some_and(|at| at.phase != PenPhase::Hover));
        match objects[..] {
            [] if steering.view_waits => {}
            [] if resets => {
                if let Some(plane) = plane {
                    lens.face(plane)
                } else {
                    lens.look_from(Side::Corner)
                }
                lens.fit(bench.summary().bounds());
            }
            [] => {
                let scene = bench.summary().bounds();
                let pivot = pen.about_pivot(&mut lens, bench, |lens, pivot| camera::push(lens, pivot, push, scene));
                let has_rolled = push.turn.z != 0.0 || steering.orbit.is_some_and(|orbit| orbit.has_rolled);
                steering.orbit = Some(Orbit { pivot, has_rolled });
            }
            [only] if let Some(item) = bench.summary().item(only).filter(|_| Some(only) == curve) => {
                let home = steering.way_home(bench, item, item.bounds().centre());
                let back = home.commands(Shift::none(home.pivot), &item.object.name);
                if !resets {
                    let slide = push.slide.truncate() * f64::from(lens.canvas.height());
                    curves.write(GuideMotion { slide, turn: push.turn.z, growth: push.growth });
                } else if !is_busy {
                    steering.put_down(bench, back);
                }
            }
            _ if is_busy => {}
            _ => match steering.carry(bench, objects) {
                Some(carried) if !resets => {
                    carried.push(push, &lens, plane);
                    if settings.snap {
                        carried.snap(bench, &lens);
                    }
                }
                Some(_) => send_home(steering, bench, &lens),
                None if is_new => {
                    _ = feedback.write(Feedback::new(Tone::Warning, "That is hidden or locked, so it stays."))
                }
                None => {}
            },
        }
    }
    if let Some(carried) = &steering.carried {
        bench.preview_of(&carried.objects, carried.shown.pose());
    }
    if steering.is_moving() {
        redraw.write(RequestRedraw);
    }
}

fn steers(key: KeyCode) -> bool {
    use KeyCode::*;
    [ArrowLeft, ArrowRight, ArrowUp, ArrowDown, PageUp, PageDown, Home, End, ShiftLeft, ShiftRight].contains(&key)
}

fn send_home(steering: &mut Steering, bench: &Workbench, lens: &Lens) {
    let Some(mut carried) = steering.carried.take() else { return };
    if let Some(first) = bench.summary().item(carried.objects[0]) {
        carried.free = steering.way_home(bench, first, carried.free.pivot);
        carried.push(Push::default(), lens, None);
    }
    steering.carried = Some(carried);
}

/// The pivot while things move, and what they have snapped to.
pub fn show(steering: Res<Steering>, lens: Res<Lens>, mut overlay: ResMut<Overlay>) {
    let pivot = steering.shift().map(Shift::centre).or(steering.orbit.map(|orbit| orbit.pivot));
    let Some(centre) = pivot.filter(|_| steering.is_moving()).and_then(|pivot| lens.on_screen(pivot)) else { return };
    overlay.marks.push(Mark::Ring { centre, radius: 4.0, colour: palette::TRACE });
    steering.carried.iter().for_each(|carried| carried.show_snaps(centre, &lens, &mut overlay));
}
