//! Units, grids and dimensional tags.

use serde_json::json;
use tracestitch_curve::{Affine, Grid, Point};

use crate::drafting::{grid_is_sound, rotation};
use crate::language::commands;
use crate::outcome::{counted, rounded};
use crate::{Document, Error, Layout, Outcome, Reading, Result, SketchPlane, Tag, Unit};

commands! {
    /// Says what a length of 1 stands for. No number changes; files and guides come and go at their true size.
    "units" in Layout, say [
        "work in millimetres {unit=mm}", "work in centimetres {unit=cm}", "work in metres {unit=m}",
        "work in inches {unit=in}", "work in feet {unit=ft}",
    ];
    pub struct Units {
        /// Unit
        unit: Unit,
    }

    /// Lays a grid of squares over the sketch plane, to which guides snap.
    "grid square" in Layout, say ["square grid [of] {spacing}", "square grid"];
    pub struct GridSquare {
        /// Spacing
        spacing: f64 = "10",
        /// A point of the grid
        "at" origin: Point = "(0 0)",
    }

    /// Lays a grid of rings and spokes over the sketch plane, to which guides snap.
    "grid polar" in Layout, say ["polar grid [of] {spacing}", "polar grid"];
    pub struct GridPolar {
        /// Spacing of the rings
        spacing: f64 = "10",
        /// Degrees between spokes
        degrees: f64 = "15",
        /// Centre
        "at" origin: Point = "(0 0)",
    }

    /// Takes the grid away.
    "grid off" in Layout, say ["(remove|turn off) the grid"];
    pub struct GridOff {}

    /// Sets a dimensional tag: an origin from which distance, offset and angle are shown.
    "tag add" in Layout, say ["measure from {origin}"];
    pub struct TagAdd {
        /// Origin
        origin: Point,
        /// Degrees by which its axes are turned
        "turned" degrees: f64 = "0",
    }

    /// Removes the tag nearest to a point.
    "tag remove" in Layout, say ["remove the tag {near}"];
    pub struct TagRemove {
        /// Near
        near: Point,
    }

    /// Removes every tag.
    "tag clear" in Layout, say ["(clear|remove) all [the] tags"];
    pub struct TagClear {}

    /// Measures a point from each tag. The result `tags` has `origin`, `offset`, `distance` and `degrees` for each.
    "tag read" in Inspect, say ["read [the] (tag|tags)"];
    pub struct TagRead {
        /// Point
        point: Point,
    }
}

impl Units {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        document.state.layout.unit = self.unit;
        Ok(Outcome::new(format!("Lengths are in {}.", self.unit.symbol())).with("unit", self.unit.symbol()))
    }
}

impl GridSquare {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        lay(document, Grid::Cartesian { origin: self.origin, spacing: self.spacing }, "square")
    }
}

impl GridPolar {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        lay(
            document,
            Grid::Polar { origin: self.origin, spacing: self.spacing, angle: self.degrees.to_radians() },
            "polar",
        )
    }
}

fn lay(document: &mut Document, grid: Grid, kind: &str) -> Result<Outcome> {
    if !grid_is_sound(&grid) {
        return Err(Error::refused("a grid needs a spacing greater than zero, and spokes 0.1 to 180 degrees apart"));
    }
    document.state.layout.grid = Some(grid);
    Ok(Outcome::new(format!("Laid a {kind} grid.")))
}

impl GridOff {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        document.state.layout.grid = None;
        Ok(Outcome::new("Took the grid away."))
    }
}

impl TagAdd {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let layout = &mut document.state.layout;
        let frame = SketchPlane(layout.plane.pose_for(rotation(self.degrees).then_translate(self.origin.to_vec2())));
        if layout.tags.len() >= Layout::MOST_TAGS {
            return Err(Error::refused(format!("there can be {} tags at most; `tag remove` one", Layout::MOST_TAGS)));
        }
        if !frame.is_sound() {
            return Err(Error::refused("that would put the tag beyond 1e50; use a smaller number"));
        }
        layout.tags.push(Tag(frame));
        Ok(report_tags("Set a tag", layout))
    }
}

impl TagRemove {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let layout = &mut document.state.layout;
        let distance = |tag: &Tag| Some(Reading::of(self.near, layout.plane.map_from(&tag.0.0)?).distance);
        let distances = layout.tags.iter().enumerate().filter_map(|(place, tag)| Some((place, distance(tag)?)));
        let (nearest, _) = distances.min_by(|a, b| a.1.total_cmp(&b.1)).ok_or_else(no_tag)?;
        layout.tags.remove(nearest);
        Ok(report_tags("Removed a tag", layout))
    }
}

impl TagClear {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        document.state.layout.tags.clear();
        Ok(Outcome::new("Removed every tag.").with("count", 0))
    }
}

impl TagRead {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let read = |tag: Affine| {
            let (Reading { offset, distance, degrees }, origin) = (Reading::of(self.point, tag), tag.translation());
            let [x, y, dx, dy, length, angle] =
                [origin.x, origin.y, offset.x, offset.y, distance, degrees].map(rounded);
            let unit = document.layout().unit.symbol();
            let fields = json!({
                "origin": [origin.x, origin.y], "offset": [offset.x, offset.y], "distance": distance, "degrees": degrees,
            });
            (format!("From ({x} {y}): {length} {unit} at {angle} degrees, offset ({dx} {dy})."), fields)
        };
        let (lines, fields): (Vec<_>, Vec<_>) = document.layout().tags_in_plane().map(read).unzip();
        if lines.is_empty() { Err(no_tag()) } else { Ok(Outcome::new(lines.join("\n")).with("tags", fields)) }
    }
}

fn report_tags(done: &str, layout: &Layout) -> Outcome {
    let count = layout.tags_in_plane().count();
    Outcome::new(format!("{done}; the sketch plane has {}.", counted(count, "tag"))).with("count", count)
}

fn no_tag() -> Error {
    Error::refused("the sketch plane has no tag; set one with `tag add (x y)`")
}
