//! Which objects a form's fields start with, and which ones they offer.

use tracestitch_curve::Curve;
use tracestitch_model::commands::joining::{Join, Unfold};
use tracestitch_model::commands::objects::Show;
use tracestitch_model::commands::surfacing::Loft;
use tracestitch_model::language::{Group, Kind, Parameter};
use tracestitch_model::{Declaration, ObjectId, Role};
use tracestitch_workbench::{Item, Workbench};

use super::Form;

impl Form {
    /// Fills the object fields in the order of choosing, and those that are needed with the newest objects that suit.
    pub(super) fn follow_choice(&mut self, bench: &Workbench) {
        self.chosen = bench.chosen.clone();
        let has_region = self.command.group == Group::Shape && bench.summary().selected() > 0;
        let needs_several = [Loft::DECLARATION.name, Join::DECLARATION.name].contains(&self.command.name);
        let mut singles_left = self.fields.iter().filter(|field| field.is_needed_object()).count();
        let mut taken = Vec::new();
        for field in &mut self.fields {
            let (command, parameter) = (self.command, field.parameter);
            let suits = |item: &&Item| suits(command, parameter, item) && !taken.contains(&item.object.id);
            let chosen: Vec<ObjectId> = bench.chosen_items().filter(suits).map(|item| item.object.id).collect();
            let mut others: Vec<&Item> = match command.name == Show::DECLARATION.name {
                true => bench.summary().items.iter().filter(|item| item.object.hidden).collect(),
                false => bench.summary().shown().filter(suits).collect(),
            };
            if others.iter().any(|item| is_profile(item)) && !matches!(parameter.name, "guide" | "object" | "objects") {
                others.retain(|item| is_profile(item));
            }
            let others: Vec<ObjectId> = others.into_iter().map(|item| item.object.id).collect();
            let ids = match parameter.kind {
                Kind::Object if parameter.optional && has_region => &[],
                Kind::Object if parameter.optional || !chosen.is_empty() => &chosen[..chosen.len().min(1)],
                Kind::Object => &others[others.len().saturating_sub(singles_left)..][..others.len().min(1)],
                Kind::Objects if chosen.is_empty() && others.len() == 1 => &others,
                Kind::Objects if chosen.len() < 2 && needs_several => &others,
                Kind::Objects => &chosen,
                _ => continue,
            };
            field.choose(ids);
            singles_left -= usize::from(field.is_needed_object());
            taken.extend_from_slice(ids);
        }
    }
}

/// Whether an object is of the kind that a parameter means.
pub fn suits(command: &Declaration, parameter: &Parameter, item: &Item) -> bool {
    match (command.group, parameter.name) {
        _ if is_axis(parameter) => is_centreline(item),
        (Group::Region | Group::Stitch | Group::Shape, _) | (_, "surface") => item.drawing.is_none(),
        (Group::Surface, _) => item.drawing.is_some() && !is_centreline(item),
        _ if command.name == Unfold::DECLARATION.name => item.drawing.is_some() && !is_centreline(item),
        (Group::Draw | Group::Curve, _) | (_, "drawing" | "drawings") => item.drawing.is_some(),
        _ => true,
    }
}

pub fn is_axis(parameter: &Parameter) -> bool {
    matches!(parameter.name, "centreline" | "line")
}

pub fn is_centreline(item: &Item) -> bool {
    let is_one = |curve: &Curve| curve.kind() == tracestitch_curve::Kind::Centreline;
    item.drawing.as_ref().is_some_and(|drawing| drawing.curves().iter().all(is_one))
}

pub fn is_profile(item: &Item) -> bool {
    item.drawing.is_some() && item.object.role != Role::Guide && !is_centreline(item)
}
