//! Roles, visibility, names and the lifetime of objects.

use tracestitch_curve::Drawing;
use tracestitch_mesh::Surface;

use super::needs;
use crate::crossings::unmark_crossings;
use crate::language::{Name, NewName, commands};
use crate::{Document, ObjectId, Outcome, Result, Role};

commands! {
    /// Makes objects guides, which the pen traces on, and shows them.
    "guide" in Object, key "G", if needs::object, say [
        "make {objects} (a guide|guides)",
        "(use|set) {objects} as (a guide|guides)",
        "(make [a] guide|guide {objects})",
    ];
    pub struct Guide {
        /// Objects
        objects: Vec<Name>,
    }

    /// Makes guides ordinary objects again.
    "unguide" in Object, key "Shift+G", if needs::object, say [
        "release [the] guide [{objects}]",
        "unguide [{objects}]",
    ];
    pub struct Unguide {
        /// Objects
        objects: Vec<Name>,
    }

    /// Hides objects. The pen passes through a hidden guide.
    "hide" in Object, key "H", if needs::object, say ["hide {objects}"];
    pub struct Hide {
        /// Objects
        objects: Vec<Name>,
    }

    /// Shows hidden objects.
    "show" in Object, key "Shift+H", if needs::object, say ["(show|unhide|reveal) {objects}"];
    pub struct Show {
        /// Objects
        objects: Vec<Name>,
    }

    /// Gives an object another name.
    "rename" in Object, key "F2", if needs::object, say ["rename [{object}] (as|to) {name}", "rename [{object}]"];
    pub struct Rename {
        /// Object
        object: Name,
        /// New name
        "as" name: String,
    }

    /// Copies an object where it stands. The copy has its traces, but is no guide and has nothing selected.
    "copy" in Object, key "Ctrl+D", if needs::object, say ["(duplicate|copy|make a copy of) {object}", "duplicate"];
    pub struct Copy {
        /// Object
        object: Name,
        /// Name of the copy
        name: NewName,
    }

    /// Removes objects.
    "delete" in Object, key "Delete", if needs::object, say ["(delete|remove) {objects}", "delete"];
    pub struct Delete {
        /// Objects
        objects: Vec<Name>,
    }
}

impl Guide {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        for_each(document, &self.objects, "Now a guide:", |document, id| {
            let object = document.object_mut(id);
            (object.role, object.hidden) = (Role::Guide, false);
            document.surface(id).prepare();
        })
    }
}

impl Unguide {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        for_each(document, &self.objects, "No longer a guide:", |document, id| {
            document.object_mut(id).role = Role::Model;
            document.deselect(id);
        })
    }
}

impl Hide {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        for_each(document, &self.objects, "Hid", |document, id| document.object_mut(id).hidden = true)
    }
}

impl Show {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        for_each(document, &self.objects, "Showing", |document, id| document.object_mut(id).hidden = false)
    }
}

impl Delete {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        for_each(document, &self.objects, "Deleted", Document::remove)
    }
}

fn for_each(
    document: &mut Document,
    names: &[Name],
    done: &str,
    change: impl Fn(&mut Document, ObjectId),
) -> Result<Outcome> {
    let ids = document.find_all(names)?;
    let names: Vec<String> = ids.iter().map(|&id| document.object(id).name.clone()).collect();
    ids.into_iter().for_each(|id| change(document, id));
    Ok(Outcome::new(format!("{done} {}.", names.join(", "))).with("names", names))
}

impl Rename {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let id = document.find(&self.object)?;
        if self.name != self.object.0 {
            document.object_mut(id).name = document.free_name(&NewName(Some(self.name.clone())), "")?;
        }
        Ok(Outcome::new(format!("Renamed {} to {}.", self.object.0, self.name)).with("name", self.name))
    }
}

impl Copy {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let original = document.find(&self.object)?;
        let copy = if let Some(drawing) = document.drawing(original) {
            document.add_drawing(&self.name, &self.object.0, Drawing::clone(drawing))?
        } else {
            let mut surface = Surface::clone(document.surface(original));
            // Intersection curves belong to the original and its partners.
            unmark_crossings(&mut surface);
            document.add(&self.name, &self.object.0, surface)?
        };
        document.deselect(copy);
        document.object_mut(copy).pose = document.object(original).pose;
        let name = document.object(copy).name.as_str();
        Ok(Outcome::new(format!("Copied {} as {name}.", self.object.0)).with("name", name))
    }
}
