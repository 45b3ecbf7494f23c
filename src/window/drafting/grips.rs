//! Moving the guide in hand with the pen: by its three knobs or, with the place tool, by its body.

use bevy::prelude::*;
use tracestitch_curve::{Motion, Point, Role};
use tracestitch_model::ObjectId;
use tracestitch_panels::{figure, icon};
use tracestitch_viewport::{Mark, PenPhase};
use tracestitch_workbench::{Tool, ToolKey};

use super::board::Nib;
use super::hand::{Hand, Held};
use super::table::{CLICK, REACH, Table};

/// The tools that show the knobs.
const TOOLS: [Tool; 3] = [Tool::Place, Tool::Follow, Tool::Cut];
/// In pixels: how far the knobs stand off the guide, and how near the pen must come to one.
const STAND_OFF: f64 = 30.0;
pub const KNOB: f32 = 15.0;

#[derive(Clone, Copy, PartialEq)]
enum Knob {
    Slide,
    Turn,
    Grow,
}

pub struct Grip {
    knob: Knob,
    last: Nib,
    /// Until the pen has left where it came down, it only chooses.
    is_moving: bool,
}

pub fn grip(mut table: Table, mut hand: ResMut<Hand>, mut grip: Local<Option<Grip>>) {
    for nib in std::mem::take(&mut table.board.samples) {
        if nib.phase == PenPhase::Down && TOOLS.contains(&nib.tool) {
            *grip = press(&nib, &mut hand, &mut table).map(|knob| Grip { knob, last: nib, is_moving: false });
        }
        let (Some(held), Some(under_way)) = (&mut hand.held, &mut *grip) else {
            table.board.samples.push(nib);
            continue;
        };
        under_way.is_moving |= nib.pixels_from(under_way.last.point) >= CLICK;
        if under_way.is_moving && nib.point != under_way.last.point {
            let motion = under_way.motion(&nib, held);
            held.feed(&mut table, motion, nib.snaps);
            under_way.last = nib;
        }
        if nib.phase == PenPhase::Up {
            held.settle(&mut table);
            *grip = None;
        }
    }
    let is_cancelled = table.keys().contains(&ToolKey::Cancel);
    grip.take_if(|_| hand.held.is_none());
    hand.is_gripping = grip.is_some();
    let shows_knobs = TOOLS.contains(&table.settings.tool) && !hand.is_stroking;
    let Some(held) = hand.held.as_mut().filter(|_| shows_knobs) else { return };
    if is_cancelled && grip.take().is_some() {
        held.restore(&mut table);
    }
    show(held, grip.as_ref(), &mut table);
}

impl Grip {
    fn motion(&self, nib: &Nib, held: &Held) -> Motion {
        let still = Motion { slide: (0.0, 0.0).into(), turn: 0.0, growth: 0.0, about: Some(held.centre()) };
        let [from, to] = [self.last.point, nib.point].map(|point| point - held.pivot());
        match self.knob {
            Knob::Slide => Motion { slide: to - from, ..still },
            // So near the pivot, the pen's direction says nothing.
            _ if from.hypot().min(to.hypot()) < CLICK * nib.pixel => still,
            Knob::Turn => Motion { turn: from.cross(to).atan2(from.dot(to)), ..still },
            Knob::Grow => Motion { growth: (to.hypot() / from.hypot()).ln(), ..still },
        }
    }
}

fn press(nib: &Nib, hand: &mut Hand, table: &mut Table) -> Option<Knob> {
    let knob = hand.held.as_ref().and_then(|held| knob_at(held, nib, table));
    if knob.is_some() || nib.tool != Tool::Place {
        return knob;
    }
    let Some(id) = drawing_at(nib, hand.held.as_ref().map(|held| held.id), table) else {
        table.bench.chosen.clear();
        return None;
    };
    table.bench.choose(id, false);
    hand.hold(table.bench.summary().item(id).cloned().as_ref(), table);
    Some(match nib.held {
        keys if keys.shift => Knob::Turn,
        keys if keys.control => Knob::Grow,
        _ => Knob::Slide,
    })
}

/// A guide by its rim, a drawn curve, or a guide by its inside. The one in hand comes first.
fn drawing_at(nib: &Nib, held: Option<ObjectId>, table: &Table) -> Option<ObjectId> {
    let (summary, scene) = (table.bench.summary(), &table.board.unlocked);
    let near = |wanted: Role| Some(scene.nearest(nib.point, REACH * nib.pixel, |_, role| role == wanted)?.sheet.into());
    let around = summary.drawings().filter(|(item, drawing)| {
        let is_free = item.object.role == tracestitch_model::Role::Guide && !summary.layout.locks(&item.object);
        let own = summary.layout.plane.map_from(&item.pose()).filter(|_| is_free).map(|map| map.inverse() * nib.point);
        own.is_some_and(|own| drawing.curves().iter().any(|curve| curve.contains(own)))
    });
    let inside = || around.map(|(item, _)| item.object.id).max_by_key(|&id| Some(id) == held);
    near(Role::Guide).or_else(|| near(Role::Drawn)).or_else(inside)
}

/// They ride on the guide, at its two ends and its side, but stay in sight.
fn knobs(held: &Held, table: &Table) -> Vec<(Knob, Vec2)> {
    let (centre, half) = (held.bounds.center(), held.bounds.size().to_vec2() / 2.0);
    let gap = STAND_OFF * table.pixel_at(held.centre()) / held.map.determinant().abs().sqrt();
    let (across, down) = ((half.x + gap, 0.0).into(), (0.0, -half.y - gap).into());
    let (end, side): (tracestitch_curve::Vec2, _) = if half.x >= half.y { (across, down) } else { (-down, across) };
    let canvas = table.lens.canvas;
    let (low, high) = (canvas.min + Vec2::new(24.0, 80.0), canvas.max - Vec2::new(76.0, 56.0));
    let mut knobs: Vec<(Knob, Vec2)> = Vec::new();
    for (knob, own) in [(Knob::Slide, centre + side), (Knob::Turn, centre + end), (Knob::Grow, centre - end)] {
        let Some(mut at) = table.on_screen(held.map * own).map(|at| at.max(low).min(high)) else { continue };
        let inwards = (canvas.center().x - at.x).signum();
        while knobs.iter().any(|(_, other)| other.distance(at) < 2.0 * KNOB) {
            at.x += inwards * KNOB;
        }
        knobs.push((knob, at));
    }
    knobs
}

fn knob_at(held: &Held, nib: &Nib, table: &Table) -> Option<Knob> {
    knobs(held, table).into_iter().find(|(_, at)| at.distance(nib.on_screen) <= KNOB).map(|(knob, _)| knob)
}

fn show(held: &Held, grip: Option<&Grip>, table: &mut Table) {
    let pointed = table.board.at.and_then(|nib| knob_at(held, &nib, table));
    let lit = grip.map(|grip| grip.knob).or(pointed);
    for (knob, centre) in knobs(held, table) {
        let (icon, hint) = match knob {
            Knob::Slide => (
                icon::ARROWS_OUT_CARDINAL,
                "Slide the guide against a loose end, and it snaps. Alt turns snapping off.",
            ),
            Knob::Turn => (
                icon::ARROWS_CLOCKWISE,
                "Turn the guide. It pivots where it has snapped, and catches when tangent or square.",
            ),
            Knob::Grow => (icon::RESIZE, "Drag outwards to enlarge the guide, or inwards to shrink it."),
        };
        table.overlay.marks.push(Mark::Knob { centre, icon, is_lit: lit == Some(knob) });
        if lit == Some(knob) {
            table.hint(hint);
        }
    }
    let [a, b, ..] = held.change().as_coeffs();
    let reading = match grip.filter(|grip| grip.is_moving) {
        Some(Grip { knob: Knob::Turn, last, .. }) => Some((last.point, format!("{:.1}°", b.atan2(a).to_degrees()))),
        Some(Grip { knob: Knob::Grow, last, .. }) => Some((last.point, format!("× {}", figure(a.hypot(b))))),
        _ => None::<(Point, String)>,
    };
    reading.into_iter().for_each(|(point, text)| table.label(point, text));
    if lit.is_some() {
        // The tool does not get a pen that is on a knob.
        table.board.at = None;
    }
    if held.has_moved() {
        table.board.focus = Some(held.pivot());
    }
}
