//! Union, difference and common part of closed surfaces.

use tracestitch_mesh::boolean::{self, Fault, Operation, Refusal};

use super::needs;
use crate::language::{Name, NewName, commands, name_text};
use crate::outcome::counted;
use crate::{Document, Error, Outcome, PlaceKind, Result};

commands! {
    /// Joins two closed surfaces into one. The two are hidden, and otherwise stay as they are.
    "union" in Stitch, if needs::two_objects, say [
        "(unite|combine|fuse) [{first} (and|with) {second}]",
        "(<draw>|) union [of {first} and {second}]",
    ];
    pub struct Union {
        /// First
        first: Name,
        /// Second
        second: Name,
        /// Name of the result
        name: NewName,
    }

    /// Cuts the second closed surface out of the first. The two are hidden, and otherwise stay as they are.
    "difference" in Stitch, if needs::two_objects, say [
        "subtract [{second} from {first}]",
        "cut {second} out of {first}",
        "(<draw>|) difference [(of|between) {first} and {second}]",
    ];
    pub struct Difference {
        /// From
        first: Name,
        /// Take away
        second: Name,
        /// Name of the result
        name: NewName,
    }

    /// Makes the part that two closed surfaces share. The two are hidden, and otherwise stay as they are.
    "common" in Stitch, if needs::two_objects, say [
        "intersect [{first} (and|with) {second}]",
        "[keep] [the] common part [of {first} and {second}]",
    ];
    pub struct Common {
        /// First
        first: Name,
        /// Second
        second: Name,
        /// Name of the result
        name: NewName,
    }
}

impl Union {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        combine(document, Operation::Union, [&self.first, &self.second], &self.name)
    }
}

impl Difference {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        combine(document, Operation::Difference, [&self.first, &self.second], &self.name)
    }
}

impl Common {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        combine(document, Operation::Common, [&self.first, &self.second], &self.name)
    }
}

fn combine(document: &mut Document, operation: Operation, operands: [&Name; 2], name: &NewName) -> Result<Outcome> {
    let (stem, why_empty) = match operation {
        Operation::Union => ("union", "neither encloses any space"),
        Operation::Difference => ("difference", "the first lies wholly inside the second"),
        Operation::Common => ("common", "the two share no space"),
    };
    let name = document.free_name(name, stem)?;
    let [first, second] = [document.find_surface(operands[0])?, document.find_surface(operands[1])?];
    let mesh = boolean::combine(operation, &document.placed(first), &document.placed(second))
        .map_err(|refusal| explain(operands[refusal.operand], refusal))?;
    let triangles = mesh.face_count();
    document.add(&NewName(Some(name.clone())), stem, mesh)?;
    let outcome = Outcome::new(format!("Made {name}, with {}.", counted(triangles, "triangle")))
        .with("name", name.as_str())
        .with("triangles", triangles);
    if triangles == 0 {
        return Ok(outcome.warn(format!("{name} is empty, because {why_empty}")));
    }
    [first, second].into_iter().for_each(|id| document.object_mut(id).hidden = true);
    Ok(outcome)
}

pub(super) fn explain(operand: &Name, Refusal { fault, places, .. }: Refusal) -> Error {
    let name = name_text(&operand.0);
    let (kind, text) = match fault {
        Fault::Open => (
            PlaceKind::Border,
            format!("is not closed; close it with `fill {name}` or `thicken`, or join open surfaces with `stitch`"),
        ),
        Fault::NotManifold => {
            (PlaceKind::NonManifold, "has non-manifold edges, with more than two faces; erase the spare faces".into())
        }
        Fault::OneSided => (PlaceKind::NonManifold, "has only one side, and so no inside; erase the twist".into()),
        Fault::SelfCrossing => (
            PlaceKind::SelfCrossing,
            "crosses itself where the other surface meets it; move either one, or erase and fill that place".into(),
        ),
    };
    Error::refused(format!("`{name}` {text}")).at(kind, places)
}
