//! Choosing regions of the guides, and making surfaces of them.

use tracestitch_mesh::{Combine, DVec2, Region, regions};

use super::needs;
use crate::language::{NewName, commands};
use crate::measures::Measures;
use crate::outcome::counted;
use crate::selection::Selecting;
use crate::{Document, Error, ObjectId, Outcome, PlaceKind, Result};

commands! {
    /// Selects the region under a point, bounded by traces, intersection curves, borders and the selection's outline.
    "pick" in Region, if needs::guide, say ["(pick|select) [the] [region] {point}", "(pick|select) (this|that) region"];
    pub struct Pick {
        /// Pen point
        point: DVec2,
        /// What to do with the selection
        combine: Option<Combine>,
    }

    /// Swaps what is selected and what is not, on the guides that have a selection, or on all if none has.
    "invert" in Region, key "I", if needs::guide, say ["invert [the] [selection]"];
    pub struct Invert {}

    /// Selects nothing. The traces stay.
    "deselect" in Region, key "D", if needs::object, say [
        "deselect [all|everything]",
        "select nothing",
        "clear [the] selection",
    ];
    pub struct Deselect {}

    /// Copies the selected regions into one new surface, stitched where they meet. The guides stay.
    "keep" in Region, key "K", if needs::selection, say ["keep (the selection|selection|this|that|it)"];
    pub struct Keep {
        /// Name of the surface
        name: NewName,
    }

    /// Removes the selected regions from their objects.
    "erase" in Region, key "X", if needs::selection, say ["erase (the selection|selection|this|that|it)", "erase"];
    pub struct Erase {}

    /// Moves the selected regions out of their objects into one new surface.
    "split" in Region, key "Y", if needs::selection, say ["split [off] (the selection|selection|this|that|it) [off]"];
    pub struct Split {
        /// Name of the surface
        name: NewName,
    }
}

impl Pick {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let view = document.view();
        let region = regions::pick(&document.crossed_guides()?, &view, self.point)
            .ok_or_else(|| Error::refused("there is no guide under that point; pick on a guide, or check the view"))?;
        document.select(&region, self.combine, Selecting::Picked);
        Ok(document.report_selection("Picked."))
    }
}

impl Invert {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let surfaces = || document.shown_guides().map(|guide| document.surface(guide.id));
        let untouched = surfaces().all(|surface| surface.selected_count() == 0);
        let region: Region = surfaces()
            .map(|surface| match untouched || surface.selected_count() > 0 {
                true => surface.faces().filter(|&face| !surface.is_selected(face)).collect(),
                false => Vec::new(),
            })
            .collect();
        document.select(&region, Some(Combine::Only), Selecting::Picked);
        Ok(document.report_selection("Inverted."))
    }
}

impl Deselect {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let ids: Vec<ObjectId> = document.objects().iter().map(|object| object.id).collect();
        ids.into_iter().for_each(|id| document.deselect(id));
        Ok(Outcome::new("Nothing is selected."))
    }
}

impl Keep {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        keep(document, &self.name, "Kept")
    }
}

impl Erase {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let triangles = regions::erase(&mut document.guides());
        Ok(Outcome::new(format!("Erased {}.", counted(triangles, "triangle"))).with("erased_triangles", triangles))
    }
}

impl Split {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let outcome = keep(document, &self.name, "Split off")?;
        regions::erase(&mut document.guides());
        Ok(outcome)
    }
}

fn keep(document: &mut Document, name: &NewName, done: &str) -> Result<Outcome> {
    let mesh = regions::keep(&document.guides()).map_err(|fault| {
        let advice = "select only two of the regions that meet along a curve";
        Error::refused(format!("{fault}; {advice}")).at(PlaceKind::NonManifold, fault.places)
    })?;
    let id = document.add(name, "patch", mesh)?;
    document.state.selecting = Selecting::Kept;
    let object = document.object(id);
    let measures = Measures::of(document.surface(id), &object.pose);
    Ok(measures.report(&format!("{done} {}", object.name)).with("name", object.name.as_str()))
}
