//! How a new region joins the selection.

use serde::{Deserialize, Serialize};
use tracestitch_mesh::{Combine, Region, measure};

use crate::language::choice;
use crate::outcome::{counted, rounded};
use crate::{Document, ObjectId, Outcome};

choice!(Combine { Add = "add", Subtract = "subtract", Only = "only" });

/// What last happened to the selection, which decides what a command does that names no way to combine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Selecting {
    #[default]
    Picked,
    /// A pick after a stroke chooses among the regions that the stroke made.
    Stroked,
    /// The selection has been used, and the next one is for another piece.
    Kept,
}

impl Document {
    /// `region` has an entry for each shown guide.
    pub(crate) fn select(&mut self, region: &Region, combine: Option<Combine>, by: Selecting) {
        let combine = combine.unwrap_or(match (self.state.selecting, by) {
            (Selecting::Kept, _) | (Selecting::Stroked, Selecting::Picked) => Combine::Only,
            _ => Combine::Add,
        });
        self.guides().select(region, combine);
        self.state.selecting = by;
    }

    pub(crate) fn deselect(&mut self, id: ObjectId) {
        let selected: Vec<_> = self.surface(id).selected_faces().collect();
        if !selected.is_empty() {
            self.surface_mut(id).edit(|editor| selected.into_iter().for_each(|face| editor.select(face, false)));
        }
    }

    /// Says what is selected on the shown guides, after `done`.
    pub(crate) fn report_selection(&self, done: &str) -> Outcome {
        let (mut triangles, mut area) = (0, 0.0);
        for guide in self.shown_guides() {
            let surface = self.surface(guide.id);
            triangles += surface.selected_count();
            area += measure::selected_area(surface, &guide.pose);
        }
        let message = match triangles {
            0 => format!("{done} Nothing is selected."),
            _ => format!("{done} Selected: {}, area {}.", counted(triangles, "triangle"), rounded(area)),
        };
        Outcome::new(message).with("selected_triangles", triangles).with("selected_area", area)
    }
}
