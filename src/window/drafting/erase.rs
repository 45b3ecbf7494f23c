//! The snip tool, which cuts a curve at a point, and the eraser.

use bevy::prelude::*;
use tracestitch_curve::{Curve, Point};
use tracestitch_model::Command;
use tracestitch_model::commands::cutting::{EraseCurve, EraseEdge, EraseVertex, Snip};
use tracestitch_viewport::{PenPhase, palette};
use tracestitch_workbench::{Request, Tool};

use super::aim::{Aim, Sight, Target};
use super::board::Nib;
use super::markers::nodes;
use super::table::Table;
use crate::window::CLICK;

/// How near, in pixels, the eraser must be to a node to take that and not an edge.
const NODE_REACH: f64 = 7.0;

pub fn snip(mut table: Table) {
    let aim = |nib: &Nib, table: &Table| {
        let (spot, aim) = (table.drawn_near(nib)?, table.aim(nib, Sight::default()));
        let is_special = matches!(aim.at, Some(Target::Node | Target::Crossing));
        Some((spot.sheet, if is_special { aim } else { Aim { point: spot.point, at: Some(Target::Curve) } }))
    };
    for nib in table.samples(&[Tool::Snip]).into_iter().filter(|nib| nib.phase == PenPhase::Up) {
        if let Some((sheet, aim)) = aim(&nib, &table) {
            let drawing = Some(table.name(sheet));
            table.bench.ask(Snip { near: aim.point, drawing });
        }
    }
    if let Some((_, aim)) = table.pen(&[Tool::Snip]).and_then(|nib| aim(&nib, &table)) {
        table.show_aim(aim, None);
    }
}

/// What the eraser would take, and the command for that.
type Victim = (Curve, Command);

pub struct Rubbing {
    start: Point,
    last: Point,
    is_drag: bool,
    victims: Vec<Victim>,
}

/// A click takes a node or an edge, and a drag every edge that it crosses. With Shift they take whole curves.
pub fn rub(mut table: Table, mut rubbing: Local<Option<Rubbing>>) {
    for nib in table.samples(&[Tool::Rub]) {
        if nib.phase == PenPhase::Down {
            *rubbing = Some(Rubbing { start: nib.point, last: nib.point, is_drag: false, victims: Vec::new() });
        }
        rubbing.iter_mut().for_each(|rubbing| rubbing.feed(&nib, &table));
        if let Some(ended) = rubbing.take_if(|_| nib.phase == PenPhase::Up) {
            let victims = if ended.is_drag { ended.victims } else { Vec::from_iter(victim(&nib, true, &table)) };
            if !victims.is_empty() {
                table.bench.ask(Request::Run(victims.into_iter().map(|(_, command)| command).collect()));
            }
        }
    }
    if table.gives_up(Tool::Rub) {
        *rubbing = None;
    }
    let Some(nib) = table.pen(&[Tool::Rub]) else { return };
    table.hint("Click a point or an edge, or rub across several edges. Shift erases the whole curve.");
    let dragged = rubbing.as_ref().filter(|rubbing| rubbing.is_drag).map(|rubbing| rubbing.victims.clone());
    for (curve, _) in dragged.unwrap_or_else(|| Vec::from_iter(victim(&nib, true, &table))) {
        match curve.segments() {
            [] => table.ring(curve.start(), 7.0, palette::PROBLEM),
            _ => table.ink_curve(&curve, palette::PROBLEM),
        }
    }
    let under_pen = table.drawn_near(&nib).and_then(|spot| table.curve_at(&spot));
    under_pen.iter().for_each(|curve| nodes(curve, &mut table));
}

impl Rubbing {
    fn feed(&mut self, nib: &Nib, table: &Table) {
        self.is_drag |= nib.pixels_from(self.start) >= CLICK;
        // A quick hand leaves gaps between its samples.
        let steps = (nib.pixels_from(self.last) / CLICK).clamp(1.0, 500.0) as u32;
        for step in 1..=steps {
            let between = Nib { point: self.last.lerp(nib.point, f64::from(step) / f64::from(steps)), ..*nib };
            let found = victim(&between, false, table).filter(|new| self.victims.iter().all(|old| old.1 != new.1));
            self.victims.extend(found);
        }
        self.last = nib.point;
    }
}

fn victim(nib: &Nib, takes_nodes: bool, table: &Table) -> Option<Victim> {
    let spot = table.drawn_near(nib)?;
    let (curve, drawing) = (table.curve_at(&spot)?, Some(table.name(spot.sheet)));
    let middle = |curve: &Curve| curve.point_at(curve.place_at_length(curve.length() / 2.0));
    if curve.segments().is_empty() {
        return Some((curve, EraseVertex { near: spot.point, drawing }.into()));
    } else if nib.held.shift {
        let near = middle(&curve);
        return Some((curve, EraseCurve { near, drawing }.into()));
    }
    let (from, count) = (curve.node_before(spot.place), curve.nodes().len());
    let mut ends = [from, from + 1].map(|node| curve.nodes()[node % count].point).into_iter();
    if let Some(near) = ends.find(|&end| takes_nodes && nib.pixels_from(end) <= NODE_REACH) {
        return Some((Curve::point(near), EraseVertex { near, drawing }.into()));
    }
    let edge = curve.part(curve.node_place(from), curve.node_place(from + 1));
    let near = middle(&edge);
    Some((edge, EraseEdge { near, drawing }.into()))
}
