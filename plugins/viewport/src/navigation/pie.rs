//! The pie menu: which slice the pointer is on, and when that is chosen.

use std::f32::consts::TAU;

use bevy::prelude::*;
use tracestitch_input::{Control, Drag, PointerButton, PointerChange, PointerSample};

/// In logical pixels: the radius of the hole in the middle, and of the whole.
const RADII: [f32; 2] = [38.0, 138.0];

pub struct Pie {
    pub centre: Vec2,
    pub radii: [f32; 2],
    /// The text of an order for each slice, clockwise from the top.
    pub entries: Vec<String>,
    pub pointed: Option<usize>,
    /// Where the pointer was at the start. Near the edge of the canvas that is not the centre.
    start: Vec2,
    barrel_is_down: bool,
}

pub(super) enum Slice {
    None,
    Drag(Drag),
    Order(String),
}

impl Pie {
    pub(super) fn new(entries: Vec<String>, start: Vec2, canvas: Rect) -> Self {
        let centre = start.max(canvas.min + RADII[1]).min(canvas.max - RADII[1]);
        Self { centre, radii: RADII, entries, pointed: None, start, barrel_is_down: false }
    }

    /// What is chosen, if this sample closes the menu: a press does, and so does letting a barrel button go on a slice.
    pub(super) fn choose(&mut self, sample: &PointerSample) -> Option<Slice> {
        let (at, count) = (sample.position.as_vec2(), self.entries.len());
        let offset = at - self.centre;
        let turns = offset.x.atan2(-offset.y).rem_euclid(TAU) / TAU;
        self.pointed = (offset.length() > RADII[0]).then_some((turns * count as f32).round() as usize % count);
        let is_down = sample.stylus.is_some_and(|stylus| stylus.barrel.contains(&true));
        let is_flicked = std::mem::replace(&mut self.barrel_is_down, is_down) && !is_down;
        let chosen = match sample.change {
            PointerChange::Pressed(PointerButton::Primary) => self.pointed.filter(|_| offset.length() <= RADII[1]),
            PointerChange::Pressed(_) => None,
            PointerChange::Moved if is_flicked && at.distance(self.start) > RADII[0] => Some(self.pointed?),
            _ => return None,
        };
        Some(chosen.map_or(Slice::None, |slice| match Control::named(&self.entries[slice]) {
            Some(Control::Drag(drag)) => Slice::Drag(drag),
            _ => Slice::Order(self.entries[slice].clone()),
        }))
    }
}
