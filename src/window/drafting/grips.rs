//! Moving the guide in hand with the pen: by its body, or by its three knobs.

use bevy::prelude::*;
use tracestitch_curve::{Drawing, Motion, Point};
use tracestitch_model::{ObjectId, Role};
use tracestitch_panels::{figure, icon};
use tracestitch_viewport::{Mark, PenPhase, palette};
use tracestitch_workbench::{Item, Tool, ToolKey};

use super::board::Nib;
use super::follow::GRAVITY;
use super::hand::{Hand, Held};
use super::table::{REACH, Table};
use crate::window::CLICK;
use crate::window::handles::nearest_multiple;

/// The tools that show the knobs.
pub const TOOLS: [Tool; 3] = [Tool::Place, Tool::Follow, Tool::Cut];
/// In pixels: how far the knobs stand off the guide, and how near the pen must come to one.
const STAND_OFF: f64 = 38.0;
pub const KNOB: f32 = 15.0;
const TURN_STEP: f64 = 15f64.to_radians();

#[derive(Clone, Copy, PartialEq)]
enum Knob {
    Slide,
    Turn,
    Grow,
}

/// Where a knob is fixed to a drawing, and which way it stands off, in the drawing's own coordinates.
#[derive(Clone, Copy)]
pub struct Mount {
    knob: Knob,
    root: Point,
    outwards: tracestitch_curve::Vec2,
}

pub struct Grip {
    knob: Knob,
    last: Nib,
    /// Until the pen has left where it came down, it only chooses.
    is_moving: bool,
    /// How far the pen has gone round, and how much of that the guide was given.
    turns: (f64, f64),
}

pub fn grip(mut table: Table, mut hand: ResMut<Hand>, mut grip: Local<Option<Grip>>) {
    for nib in std::mem::take(&mut table.board.samples) {
        if nib.phase == PenPhase::Down && TOOLS.contains(&nib.tool) {
            let knob = press(&nib, &mut hand, &mut table);
            *grip = knob.map(|knob| Grip { knob, last: nib, is_moving: false, turns: (0.0, 0.0) });
        }
        let (Some(held), Some(under_way)) = (&mut hand.held, &mut *grip) else {
            table.board.samples.push(nib);
            continue;
        };
        under_way.is_moving |= nib.pixels_from(under_way.last.point) >= CLICK;
        if under_way.is_moving && nib.point != under_way.last.point {
            let motion = under_way.advance(nib, held);
            held.feed(&mut table, motion, nib.snaps);
        }
        if nib.phase == PenPhase::Up {
            held.settle(&mut table);
            *grip = None;
        }
    }
    let is_cancelled = table.keys().contains(&ToolKey::Cancel);
    if grip.take_if(|_| is_cancelled || hand.held.is_none()).is_some() {
        hand.held.iter_mut().for_each(|held| held.restore(&mut table));
    }
    hand.grasp = grip.as_ref().map(|grip| grip.last);
    if let Some(held) = hand.held.as_ref().filter(|_| TOOLS.contains(&table.settings.tool) && !hand.is_stroking) {
        show(held, grip.as_ref(), &mut table);
    }
}

impl Grip {
    fn advance(&mut self, nib: Nib, held: &Held) -> Motion {
        let still = Motion { about: Some(held.pivot()), ..default() };
        let [from, to] = [std::mem::replace(&mut self.last, nib).point, nib.point].map(|point| point - held.pivot());
        match self.knob {
            Knob::Slide => Motion { slide: to - from, ..still },
            // So near the pivot, the pen's direction says nothing.
            _ if from.hypot().min(to.hypot()) < CLICK * nib.pixel => still,
            Knob::Turn => {
                let (by_hand, given) = &mut self.turns;
                *by_hand += from.cross(to).atan2(from.dot(to));
                let wanted = if nib.held.control { nearest_multiple(*by_hand, TURN_STEP) } else { *by_hand };
                Motion { turn: wanted - std::mem::replace(given, wanted), ..still }
            }
            Knob::Grow => Motion { growth: (to.hypot() / from.hypot()).ln(), ..still },
        }
    }
}

fn press(nib: &Nib, hand: &mut Hand, table: &mut Table) -> Option<Knob> {
    let knob = hand.held.as_ref().and_then(|held| knob_at(held, nib, table));
    if knob.is_some() || nib.tool != Tool::Place {
        return knob;
    }
    let id = drawing_at(nib, hand.held.as_ref().map(|held| held.id), table);
    table.choose(id, nib);
    let item = table.bench.summary().item(id.filter(|_| !nib.held.shift)?).cloned();
    hand.hold(item.as_ref(), table);
    Some(Knob::Slide)
}

/// A guide by its rim, a drawn curve, or a guide by its inside. The one in hand comes first.
fn drawing_at(nib: &Nib, held: Option<ObjectId>, table: &Table) -> Option<ObjectId> {
    let (summary, scene) = (table.bench.summary(), &table.board.unlocked);
    let rims = scene.within(nib.point, REACH * nib.pixel, |_, _| true).into_iter().map(|spot| spot.sheet.into());
    let is_drawn = |id| summary.item(id).is_some_and(|item| item.object.role != Role::Guide);
    let on_rim = rims.min_by_key(|&id| (Some(id) != held, is_drawn(id)));
    let around = summary.shown().filter(|item| is_under(item, nib, table)).map(|item| item.object.id);
    on_rim.or_else(|| around.max_by_key(|&id| Some(id) == held))
}

/// Whether the pen is on the acrylic of a guide that is free to move.
fn is_under(item: &Item, nib: &Nib, table: &Table) -> bool {
    let map = table.board.unlocked.pose(item.object.id.into());
    let (Some(drawing), Some(map), Role::Guide) = (&item.drawing, map, item.object.role) else {
        return false;
    };
    let own = map.inverse() * nib.point;
    drawing.curves().iter().filter(|curve| curve.is_closed() && curve.contains(own)).count() % 2 == 1
}

/// At a drawing's side and its two ends: the places nearest to points far beyond them, so no knob covers an edge.
pub fn mounts(drawing: &Drawing) -> Vec<Mount> {
    let bounds = drawing.bounds().unwrap_or_default();
    let (right, down) = (tracestitch_curve::Vec2::new(1.0, 0.0), tracestitch_curve::Vec2::new(0.0, -1.0));
    let (end, side) = if bounds.width() >= bounds.height() { (right, down) } else { (-down, right) };
    let segments = drawing.curves().iter().flat_map(|curve| curve.segments());
    let points: Vec<Point> = segments.flat_map(|it| (0..=8).map(|step| it.point(f64::from(step) / 8.0))).collect();
    let mount = |(knob, way): (Knob, tracestitch_curve::Vec2)| {
        let far = bounds.center() + way * 2.0 * bounds.size().max_side();
        let root = points.iter().copied().min_by(|a, b| a.distance_squared(far).total_cmp(&b.distance_squared(far)))?;
        Some(Mount { knob, root, outwards: (far - root).normalize() })
    };
    [(Knob::Slide, side), (Knob::Turn, end), (Knob::Grow, -end)].into_iter().filter_map(mount).collect()
}

/// Each with its root and its centre. They ride on the guide, but stay in sight.
fn knobs(held: &Held, table: &Table) -> Vec<(Knob, Vec2, Vec2)> {
    let gap = STAND_OFF * table.pixel_at(held.centre()) / held.map.determinant().abs().sqrt();
    let canvas = table.lens.canvas;
    let (low, high) = (canvas.min + Vec2::new(24.0, 80.0), canvas.max - Vec2::new(76.0, 56.0));
    let mut knobs: Vec<(Knob, Vec2, Vec2)> = Vec::new();
    for &Mount { knob, root, outwards } in &held.mounts {
        let [root, centre] = [root, root + outwards * gap].map(|own| table.on_screen(held.map * own));
        let (Some(root), Some(centre)) = (root, centre) else { continue };
        let mut centre = centre.max(low).min(high);
        let inwards = (canvas.center().x - centre.x).signum();
        while knobs.iter().any(|(.., other)| other.distance(centre) < 2.0 * KNOB) {
            centre.x += inwards * KNOB;
        }
        knobs.push((knob, root, centre));
    }
    knobs
}

/// The body slides too, wherever the pen could not mean to trace or to go on from an end.
fn knob_at(held: &Held, nib: &Nib, table: &Table) -> Option<Knob> {
    let knob = knobs(held, table).into_iter().find(|(.., at)| at.distance(nib.on_screen) <= KNOB).map(|(it, ..)| it);
    let is_on_body = || {
        !nib.held.alt
            && table.bench.summary().item(held.id).is_some_and(|item| is_under(item, nib, table))
            && table.board.unlocked.nearest(nib.point, GRAVITY * nib.pixel, |_, _| true).is_none()
    };
    knob.or_else(|| is_on_body().then_some(Knob::Slide))
}

fn show(held: &Held, grip: Option<&Grip>, table: &mut Table) {
    let pointed = || knob_at(held, &table.board.at?, table);
    let lit = grip.map(|grip| grip.knob).or_else(pointed);
    for (knob, root, centre) in knobs(held, table) {
        let (icon, hint) = match (knob, grip.is_some()) {
            (Knob::Slide, false) => (icon::ARROWS_OUT_CARDINAL, "Drag to slide the guide. With Alt you draw over it."),
            (Knob::Slide, true) => {
                (icon::ARROWS_OUT_CARDINAL, "Slide it against a loose end, and it snaps. The wheel turns it.")
            }
            (Knob::Turn, _) => {
                (icon::ARROWS_CLOCKWISE, "Turn the guide. It catches when tangent or square. Ctrl goes in 15° steps.")
            }
            (Knob::Grow, _) => (icon::RESIZE, "Drag outwards to enlarge the guide, or inwards to shrink it."),
        };
        if f64::from(root.distance(centre)) < 2.0 * STAND_OFF {
            table.overlay.marks.push(Mark::Hairs { lines: vec![[root, centre]], colour: palette::ACRYLIC });
        }
        table.overlay.marks.push(Mark::Knob { centre, icon, is_lit: lit == Some(knob) });
        if lit == Some(knob) {
            table.hint(hint);
        }
    }
    if let Some(Grip { knob, last, .. }) = grip.filter(|grip| grip.is_moving && grip.knob != Knob::Slide) {
        let [a, b, ..] = held.change().as_coeffs();
        let (degrees, factor) = (b.atan2(a).to_degrees(), figure(a.hypot(b)));
        table.dashes([held.pivot(), last.point], palette::FAINT);
        table.label(last.point, if *knob == Knob::Turn { format!("{degrees:.1}°") } else { format!("× {factor}") });
    }
    if lit.is_some() {
        // The tool does not get a pen that is on a knob.
        table.board.at = None;
    }
    if held.has_moved() {
        table.board.focus = Some(held.pivot());
    }
}
