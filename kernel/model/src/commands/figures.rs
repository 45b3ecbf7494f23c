//! Curves of a known shape, drawn in the sketch plane.

use tracestitch_curve::{Curve, Point, Scheme, Stitching, Vec2};

use crate::drafting::{exact_stitching, report_drawing};
use crate::language::{NewName, choice, commands};
use crate::{Document, Error, Outcome, Result};

choice!(Scheme { TwoPoint = "two-point", FourPoint = "four-point", SixPoint = "six-point" });

commands! {
    /// Draws a straight line. Like every open curve, it joins a loose end that it meets, unless it is given a name.
    "line" in Draw, say ["<draw> line from {start} to {end}"];
    pub struct Line {
        /// Start
        start: Point,
        /// End
        end: Point,
        /// Name
        name: NewName,
    }

    /// Draws straight lines from point to point.
    "polyline" in Draw, say [];
    pub struct Polyline {
        /// Points
        points: Vec<Point>,
        /// Close the loop
        close: bool,
        /// Name
        name: NewName,
    }

    /// Draws a smooth curve through points. It is a cubic spline or, if a scheme is named, a subdivision curve.
    "spline" in Draw, say [];
    pub struct Spline {
        /// Points
        points: Vec<Point>,
        /// Close the loop
        close: bool,
        /// Subdivision scheme
        scheme: Option<Scheme>,
        /// Name
        name: NewName,
    }

    /// Draws an upright rectangle.
    "rectangle" in Draw, say ["<draw> rectangle from {corner} to {opposite}"];
    pub struct Rectangle {
        /// Corner
        corner: Point,
        /// Opposite corner
        opposite: Point,
        /// Name
        name: NewName,
    }

    /// Draws a circle.
    "circle" in Draw, say ["<draw> circle <radius>", "<draw> circle"];
    pub struct Circle {
        /// Centre
        centre: Point,
        /// Radius
        radius: f64,
        /// Name
        name: NewName,
    }

    /// Draws an ellipse.
    "ellipse" in Draw, say ["<draw> ellipse [of|with] radii {first} and {second}"];
    pub struct Ellipse {
        /// Centre
        centre: Point,
        /// Radius along x
        first: f64,
        /// Radius along y
        second: f64,
        /// Degrees by which it is turned
        "turned" degrees: f64 = "0",
        /// Name
        name: NewName,
    }

    /// Draws the circular arc through three points.
    "arc" in Draw, say ["<draw> arc from {start} through {through} to {end}"];
    pub struct Arc {
        /// Start
        start: Point,
        /// A point on the way
        through: Point,
        /// End
        end: Point,
        /// Name
        name: NewName,
    }

    /// Draws a circular arc round a centre. It runs anticlockwise if the end is the greater angle.
    "arc around" in Draw, say [
        "<draw> (semicircle|half circle) <radius> {start=0} {end=180}",
        "<draw> quarter circle <radius> {start=0} {end=90}",
        "<draw> arc <radius> from {start} to {end}",
    ];
    pub struct ArcAround {
        /// Centre
        centre: Point,
        /// Radius
        radius: f64,
        /// Degrees from x to the start
        start: f64,
        /// Degrees from x to the end
        end: f64,
        /// Name
        name: NewName,
    }

    /// Draws a line to revolve or unfold about.
    "centreline" in Draw, say ["<draw> centreline from {start} to {end}"];
    pub struct Centreline {
        /// Start
        start: Point,
        /// End
        end: Point,
        /// Name
        name: NewName,
    }

    /// Marks a point.
    "point" in Draw, say ["<draw> point"];
    pub struct Mark {
        /// Position
        position: Point,
        /// Name
        name: NewName,
    }
}

impl Line {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        check_size(self.start, self.start.distance(self.end), "length")?;
        add_exact(document, &self.name, "line", Curve::line(self.start, self.end))
    }
}

impl Polyline {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let curve = through(&self.points, self.close, Curve::polyline)?;
        add_exact(document, &self.name, "polyline", curve)
    }
}

impl Spline {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let curve = through(&self.points, self.close, |points, close| match self.scheme {
            Some(scheme) => Curve::subdivided(points, close, scheme),
            None => Curve::spline(points, close),
        })?;
        let how = Stitching::within(exact_stitching(&curve).gap);
        document.add_piece(&self.name, "spline", curve, how)
    }
}

impl Rectangle {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let sides = self.opposite - self.corner;
        check_size(self.corner, sides.x.abs(), "width")?;
        check_size(self.corner, sides.y.abs(), "height")?;
        add(document, &self.name, "rectangle", Curve::rectangle(self.corner, self.opposite))
    }
}

impl Circle {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        check_size(self.centre, self.radius, "radius")?;
        add(document, &self.name, "circle", Curve::circle(self.centre, self.radius))
    }
}

impl Ellipse {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        check_size(self.centre, self.first.min(self.second), "radius")?;
        let curve = Curve::ellipse(self.centre, Vec2::new(self.first, self.second), self.degrees.to_radians());
        add(document, &self.name, "ellipse", curve)
    }
}

impl Arc {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let in_line = || Error::refused("the three points of an arc must not be in line; move one, or draw a `line`");
        let curve = Curve::arc_through(self.start, self.through, self.end).ok_or_else(in_line)?;
        check_size(self.start, self.start.distance(self.end), "distance between the ends")?;
        add_exact(document, &self.name, "arc", curve)
    }
}

impl ArcAround {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let sweep = self.end - self.start;
        check_size(self.centre, self.radius, "radius")?;
        if !(1e-6..=360.0).contains(&sweep.abs()) {
            return Err(Error::refused("an arc's two angles must differ, and by 360 degrees at most"));
        }
        let curve = Curve::arc(self.centre, self.radius, (self.start % 360.0).to_radians(), sweep.to_radians());
        add_exact(document, &self.name, "arc", curve)
    }
}

impl Centreline {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        check_size(self.start, self.start.distance(self.end), "length")?;
        add(document, &self.name, "centreline", Curve::centreline(self.start, self.end))
    }
}

impl Mark {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        add(document, &self.name, "point", Curve::point(self.position))
    }
}

const MOST_POINTS: usize = 100_000;

pub(super) fn check_count(points: usize) -> Result<()> {
    match points {
        ..=MOST_POINTS => Ok(()),
        _ => Err(Error::refused(format!("one command takes at most {MOST_POINTS} points; draw it in pieces"))),
    }
}

pub(super) fn check_size(near: Point, size: f64, what: &str) -> Result<()> {
    match size {
        ..=0.0 => Err(Error::refused(format!("the {what} must be greater than zero"))),
        _ if size < (1e-12 * near.to_vec2().hypot()).max(1e-50) => {
            Err(Error::refused(format!("the {what} is too small to tell from zero there; use a larger one")))
        }
        _ => Ok(()),
    }
}

pub(super) fn through(points: &[Point], close: bool, make: impl Fn(&[Point], bool) -> Option<Curve>) -> Result<Curve> {
    check_count(points.len())?;
    let curve = make(points, close).filter(|curve| curve.nodes().len() > 1 && (curve.is_closed() || !close));
    let curve = curve.ok_or_else(|| Error::refused("give at least two different points, or three to close a loop"))?;
    check_size(curve.start(), curve.bounds().size().max_side(), "curve")?;
    Ok(curve)
}

fn add_exact(document: &mut Document, name: &NewName, stem: &str, curve: Curve) -> Result<Outcome> {
    let how = exact_stitching(&curve);
    document.add_piece(name, stem, curve, how)
}

fn add(document: &mut Document, name: &NewName, stem: &str, curve: Curve) -> Result<Outcome> {
    let id = document.add_drawing(name, stem, curve)?;
    Ok(report_drawing(document, id, "Drew"))
}
