//! The guide in hand. Knobs, keys and devices all move it by relative motion, which goes through the snapping machine.

use std::sync::Arc;
use std::time::{Duration, Instant};

use bevy::prelude::*;
use bevy::window::RequestRedraw;
use tracestitch_curve::{Affine, Drawing, Motion, Point, Rect, Snap, Snapper, Snapping, Spot};
use tracestitch_input::{PointerChange, PointerSample};
use tracestitch_mesh::DVec2;
use tracestitch_model::commands::following::Place;
use tracestitch_model::{ObjectId, Role};
use tracestitch_workbench::{GuideFlip, GuideMotion, InHand, Item, Tool};

use super::board::Nib;
use super::grips::{Mount, mounts};
use super::table::Table;

/// How far, in pixels, the drawing attracts a guide.
const GRAVITY: f64 = 12.0;
/// Less than the angle from which a guide catches, so that the wheel passes no snap by.
const TURN_PER_NOTCH: f64 = 3f64.to_radians();
/// Keys and devices that rest this long have finished a move.
const PAUSE: Duration = Duration::from_millis(400);

#[derive(Resource, Default)]
pub struct Hand {
    pub held: Option<Held>,
    /// Where the pen has hold of the guide. While it has, or draws, moves do not become commands.
    pub grasp: Option<Nib>,
    pub is_stroking: bool,
    /// Where the last stroke ended. Of several loose ends on its edge, a guide holds the one nearest to this.
    pub last_drawn: Option<Point>,
    /// Whether a command has run since the held drawing was looked at.
    is_stale: bool,
    /// Motion that came while a command was running.
    waiting: Vec<GuideMotion>,
}

pub struct Held {
    pub id: ObjectId,
    /// In the drawing's own coordinates.
    pub bounds: Rect,
    /// Takes the drawing's coordinates to the plane's, as it is shown.
    pub map: Affine,
    /// Where it crosses other curves.
    pub crossings: Vec<Point>,
    pub mounts: Vec<Mount>,
    /// Where a stroke is on it. It then slides and pivots there, so that the line goes on without a gap.
    pub pen: Option<Spot>,
    drawing: Arc<Drawing>,
    /// The map as the document has it.
    settled: Affine,
    snapper: Snapper,
    /// When it last moved, until that is in a command.
    moved_at: Option<Instant>,
    /// Whether the command that is running is its own move, which leaves the snap as it is.
    is_settling: bool,
}

impl Held {
    fn of(item: &Item, last_drawn: Option<Point>, table: &Table) -> Option<Self> {
        let (drawing, id) = (Arc::clone(item.drawing.as_ref()?), item.object.id);
        let map = table.bench.summary().layout.plane.map_from(&item.object.pose)?;
        let mut held = Self {
            id,
            bounds: drawing.bounds()?,
            map,
            crossings: crossings(id, table),
            mounts: mounts(&drawing),
            pen: None,
            drawing,
            settled: map,
            snapper: Snapper::new(id.into(), map),
            moved_at: None,
            is_settling: false,
        };
        // A guide that was just traced lies on the new end, and holds it without having to move.
        let (mut resting, snapping) = (held.snapper.clone(), held.snapping(table, table.settings.snap));
        let pose = resting.feed(&table.board.scene, Motion { about: last_drawn, ..default() }, &snapping);
        let Rect { x0, y0, x1, y1 } = held.bounds;
        let stays = |corner: Point| (pose * corner).distance(map * corner) <= 1e-6 * snapping.gravity;
        if item.object.role == Role::Guide && stays(Point::new(x0, y0)) && stays(Point::new(x1, y1)) {
            held.snapper = resting;
        }
        Some(held)
    }

    fn snapping(&self, table: &Table, is_wanted: bool) -> Snapping {
        let snaps = is_wanted && table.board.scene.pose(self.id.into()).is_some();
        let gravity = if snaps { GRAVITY * table.pixel_at(self.pivot()) } else { 0.0 };
        Snapping { gravity, grid: table.bench.summary().layout.grid.filter(|_| snaps) }
    }

    pub fn snap(&self) -> Option<Snap> {
        self.snapper.snap()
    }

    pub fn centre(&self) -> Point {
        self.map * self.bounds.center()
    }

    /// What it turns and grows about.
    pub fn pivot(&self) -> Point {
        self.snap().map_or(self.centre(), |snap| snap.point)
    }

    pub fn has_moved(&self) -> bool {
        self.moved_at.is_some()
    }

    /// What it has been through since it was put down.
    pub fn change(&self) -> Affine {
        self.map * self.settled.inverse()
    }

    pub fn feed(&mut self, table: &mut Table, motion: Motion, snaps: bool) {
        let snapping = self.snapping(table, snaps);
        // A guide on a layer that does not snap is only among the unlocked.
        let scene = if snapping.gravity > 0.0 { &table.board.scene } else { &table.board.unlocked };
        self.snapper.hold_to_pen(self.pen, snapping.gravity);
        self.map = self.snapper.feed(scene, motion, &snapping);
        self.moved_at = Some(Instant::now());
        self.show(table);
    }

    /// Puts it back where the document has it.
    pub fn restore(&mut self, table: &mut Table) {
        (self.map, self.moved_at) = (self.settled, None);
        self.snapper = Snapper::new(self.id.into(), self.map);
        self.show(table);
        self.crossings = crossings(self.id, table);
    }

    fn show(&self, table: &mut Table) {
        table.board.scene.set_pose(self.id.into(), self.map);
        table.board.unlocked.set_pose(self.id.into(), self.map);
        let plane = table.bench.summary().layout.plane;
        table.bench.preview_of(&[self.id], plane.pose_for(self.change()) * plane.0.inverse());
    }

    /// The move as a command. A drawing that has not grown keeps its numbers to the last bit.
    pub fn settle(&mut self, table: &mut Table) {
        let ([a, b, ..], pivot) = (self.change().as_coeffs(), self.settled * self.bounds.center());
        let factor = if (a.hypot(b) - 1.0).abs() < 1e-12 { 1.0 } else { a.hypot(b) };
        let (drawing, offset, degrees) = (table.name(self.id), self.centre() - pivot, b.atan2(a).to_degrees());
        if self.moved_at.take().is_some() && self.map != self.settled {
            table.bench.ask(Place { drawing, offset, degrees, factor, flip: false, pivot: Some(pivot), reach: None });
            self.is_settling = true;
        }
    }

    /// Whether no command has moved it since, as a stroke does that takes the guide's move with it.
    fn is_as_put_down(&self, table: &Table) -> bool {
        let summary = table.bench.summary();
        summary.item(self.id).is_some_and(|item| {
            item.drawing.as_ref().is_some_and(|drawing| Arc::ptr_eq(drawing, &self.drawing))
                && summary.layout.plane.map_from(&item.object.pose) == Some(self.settled)
        })
    }

    /// Goes on from `old` if this is the same drawing, unchanged by any other command.
    fn continuing(mut self, old: Option<Self>, table: &mut Table) -> Self {
        let Some(old) = old.filter(|old| old.id == self.id && Arc::ptr_eq(&old.drawing, &self.drawing)) else {
            return self;
        };
        if old.is_settling && !table.bench.last_failed() {
            self.snapper = old.snapper;
        } else if old.has_moved() && old.is_as_put_down(table) {
            (self.map, self.moved_at, self.snapper) = (old.map, old.moved_at, Snapper::new(self.id.into(), old.map));
            self.show(table);
        }
        self
    }
}

fn crossings(id: ObjectId, table: &Table) -> Vec<Point> {
    table.board.scene.crossings(id.into()).into_iter().map(|crossing| crossing.point).collect()
}

/// The hand holds the chosen guide, or the one it had, or the newest. The place tool takes any chosen drawing.
pub fn take_up(mut table: Table, mut hand: ResMut<Hand>, mut in_hand: ResMut<InHand>) {
    hand.is_stale |= table.board.is_fresh;
    if table.bench.is_idle() {
        let (summary, tool) = (table.bench.summary(), table.settings.tool);
        let is_free = |item: &&Item| {
            let (object, layout) = (&item.object, &summary.layout);
            item.drawing.is_some()
                && layout.shows(object)
                && !layout.locks(object)
                && layout.plane.map_from(&object.pose).is_some()
        };
        let is_guide = |item: &&Item| item.object.role == Role::Guide;
        let former = hand.held.as_ref().and_then(|held| summary.item(held.id));
        let chosen = table.bench.chosen_items().filter(is_free).filter(is_guide).last();
        let gripped = table.bench.chosen_items().filter(|item| tool == Tool::Place && is_free(item)).last();
        let guides = chosen.into_iter().chain(former).chain(summary.items.iter().rev()).filter(is_guide);
        let wanted = gripped.into_iter().chain(guides).find(is_free).filter(|_| tool.is_for_curves()).cloned();
        hand.hold(wanted.as_ref(), &mut table);
    }
    in_hand.set_if_neq(InHand(hand.held.as_ref().map(|held| held.id)));
}

impl Hand {
    fn is_busy(&self) -> bool {
        self.grasp.is_some() || self.is_stroking
    }

    pub fn hold(&mut self, wanted: Option<&Item>, table: &mut Table) {
        let is_same = self.held.as_ref().map(|held| held.id) == wanted.map(|item| item.object.id);
        if !std::mem::take(&mut self.is_stale) && is_same {
            return;
        }
        let mut old = self.held.take();
        if let Some(old) = old.as_mut().filter(|old| !is_same && old.is_as_put_down(table)) {
            old.settle(table);
        }
        self.held =
            wanted.and_then(|item| Held::of(item, self.last_drawn, table)).map(|held| held.continuing(old, table));
    }
}

/// Applies what keys and devices ask for, and the wheel while the button is down.
pub fn steer(
    mut table: Table,
    mut hand: ResMut<Hand>,
    mut motions: MessageReader<GuideMotion>,
    mut flips: MessageReader<GuideFlip>,
    mut pointer: MessageReader<PointerSample>,
) {
    let is_flipped = flips.read().count() % 2 == 1 && !hand.is_busy();
    for sample in pointer.read() {
        if let (PointerChange::Scrolled(notches), true) = (sample.change, hand.is_busy()) {
            hand.waiting.push(GuideMotion { turn: notches * TURN_PER_NOTCH, ..default() });
        }
    }
    let Hand { held, waiting, grasp, .. } = &mut *hand;
    waiting.extend(motions.read());
    let Some(held) = held else { return waiting.clear() };
    let (paper, snaps) = (table.paper(), grasp.or(table.board.at).map_or(table.settings.snap, |nib| nib.snaps));
    let facing = -table.lens.forward().dot(paper.pose.z_axis).signum();
    let ready = if table.bench.is_idle() { waiting.len() } else { 0 };
    for GuideMotion { slide, turn, growth } in waiting.drain(..ready) {
        let (centre, view) = (grasp.map_or(held.centre(), |nib| nib.point), table.lens.view());
        let seen = view.project(paper.pose.transform_point3(DVec2::new(centre.x, centre.y).extend(0.0)));
        let under = |step: DVec2| Some(paper.under(seen? + step * table.lens.pixel())?.point);
        let slide = under(slide).zip(under(DVec2::ZERO)).map_or(DVec2::ZERO, |(to, from)| to - from);
        let motion = Motion { slide: (slide.x, slide.y).into(), turn: turn * facing, growth, about: Some(centre) };
        held.feed(&mut table, motion, snaps);
    }
    if held.has_moved() {
        held.crossings = crossings(held.id, &table);
    }
    if is_flipped {
        held.settle(&mut table);
        let (drawing, offset, pivot) = (table.name(held.id), Default::default(), Some(held.centre()));
        table.bench.ask(Place { drawing, offset, degrees: 0.0, factor: 1.0, flip: true, pivot, reach: None });
    }
}

pub fn put_down(mut table: Table, mut hand: ResMut<Hand>, mut redraw: MessageWriter<RequestRedraw>) {
    let is_busy = hand.is_busy();
    let Some(held) = hand.held.as_mut().filter(|_| !is_busy) else { return };
    match held.moved_at {
        Some(time) if time.elapsed() > PAUSE && table.bench.is_idle() => held.settle(&mut table),
        Some(_) => _ = redraw.write(RequestRedraw),
        None => {}
    }
}
