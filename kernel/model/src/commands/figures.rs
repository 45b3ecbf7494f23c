//! Curves of a known shape, drawn in the sketch plane.

use tracestitch_curve::{Curve, Point};

use crate::drafting::report_drawing;
use crate::language::{NewName, commands};
use crate::{Document, Error, Outcome, Result};

commands! {
    /// Draws a circle.
    "circle" in Draw, say ["<draw> circle [of|with] [a] radius [of] {radius}", "<draw> circle {radius/2} in diameter"];
    pub struct Circle {
        /// Centre
        centre: Point,
        /// Radius
        radius: f64,
        /// Name
        name: NewName,
    }

    /// Marks a point.
    "point" in Draw, say ["<draw> point [at] {position}"];
    pub struct Mark {
        /// Position
        position: Point,
        /// Name
        name: NewName,
    }
}

impl Circle {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        check_size(self.centre, self.radius, "radius")?;
        add(document, &self.name, "circle", Curve::circle(self.centre, self.radius))
    }
}

impl Mark {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        add(document, &self.name, "point", Curve::point(self.position))
    }
}

fn check_size(near: Point, size: f64, what: &str) -> Result<()> {
    match size {
        ..=0.0 => Err(Error::refused(format!("the {what} must be greater than zero"))),
        _ if size < (1e-12 * near.to_vec2().hypot()).max(1e-50) => {
            Err(Error::refused(format!("the {what} is too small to tell from zero there; use a larger one")))
        }
        _ => Ok(()),
    }
}

fn add(document: &mut Document, name: &NewName, stem: &str, curve: Curve) -> Result<Outcome> {
    let id = document.add_drawing(name, stem, curve)?;
    let name = document.object(id).name.as_str();
    Ok(report_drawing(document, id, &format!("Drew {name}")).with("name", name))
}
