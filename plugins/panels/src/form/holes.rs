//! Closed drawings that lie inside a profile, which an extrusion can take as its holes.

use bevy_egui::egui::Ui;
use tracestitch_curve::{Curve, Drawing};
use tracestitch_model::commands::joining::Join;
use tracestitch_model::language::{Name, NewName};
use tracestitch_model::{Command, ObjectId, SketchPlane};
use tracestitch_workbench::{Item, Summary};

use super::choice::is_profile;
use crate::widgets;

pub struct Holes {
    /// The one that `drawings` were found in.
    profile: Option<ObjectId>,
    drawings: Vec<ObjectId>,
    are_cut: bool,
}

impl Default for Holes {
    fn default() -> Self {
        Self { profile: None, drawings: Vec::new(), are_cut: true }
    }
}

impl Holes {
    /// Shows a switch if anything lies inside the profile.
    pub fn offer(&mut self, ui: &mut Ui, profile: &Item, summary: &Summary) {
        if self.profile != Some(profile.object.id) {
            self.profile = Some(profile.object.id);
            self.drawings = inside(profile, summary).map(|item| item.object.id).collect();
        }
        let label = match self.drawings.len() {
            0 => return,
            1 => "Make a hole of the drawing inside".to_owned(),
            count => format!("Make holes of the {count} drawings inside"),
        };
        widgets::switch(ui, &mut self.are_cut, &label);
    }

    /// The command that makes the holes part of the profile.
    pub fn gathering(&self, summary: &Summary) -> Option<Command> {
        let profile = self.profile.filter(|_| self.are_cut)?;
        let items = std::iter::once(&profile).chain(&self.drawings).filter_map(|&id| summary.item(id));
        let drawings: Vec<Name> = items.map(|item| item.object.name.as_str().into()).collect();
        (drawings.len() > 1).then(|| Join { drawings, gap: None, degrees: 0.0, name: NewName(None) }.into())
    }
}

/// The other drawings, in the profile's plane and free to change, whose curves are all closed and inside it.
fn inside<'a>(profile: &'a Item, summary: &'a Summary) -> impl Iterator<Item = &'a Item> {
    unused(summary).filter(move |item| encloses(profile, item) && !summary.layout.locks(&item.object))
}

/// The outline that this drawing would be a hole of.
pub fn around<'a>(hole: &Item, summary: &'a Summary) -> Option<&'a Item> {
    unused(summary).find(|item| encloses(item, hole))
}

/// A drawing that is older than a surface has probably had its turn.
fn unused(summary: &Summary) -> impl Iterator<Item = &Item> {
    let recent = summary.items.iter().rev().take_while(|item| item.drawing.is_some());
    recent.filter(|item| is_profile(item) && summary.layout.shows(&item.object))
}

fn encloses(outer: &Item, inner: &Item) -> bool {
    let map = SketchPlane(outer.object.pose).map_from(&inner.object.pose);
    let (Some(map), Some(outlines), Some(holes)) = (map, &outer.drawing, &inner.drawing) else { return false };
    let bounds = |drawing: &Drawing| drawing.bounds().unwrap_or_default();
    let is_inside = |hole: &Curve| {
        let covers =
            |point| outlines.curves().iter().filter(|it| it.is_closed() && it.contains(point)).count() % 2 == 1;
        hole.is_closed() && hole.nodes().iter().step_by(1 + hole.nodes().len() / 8).all(|node| covers(map * node.point))
    };
    let (room, needed) = (bounds(outlines), map.transform_rect_bbox(bounds(holes)));
    needed.area() < room.area() && room.contains(needed.center()) && holes.curves().iter().all(is_inside)
}
