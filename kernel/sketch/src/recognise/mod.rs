//! Reading a stroke as a figure.
//!
//! Hooks, second passes and overshoot go first. What is left is a line, an oval, a run of straight sides, or else
//! parts between pointed corners, each of them a line, an arc or a spline. Lengths are in units of the stroke's size.

mod corners;
pub(crate) mod fit;
pub(crate) mod trim;

use std::f64::consts::TAU;

use kurbo::Point;

use self::corners::{Outline, deepest};
use self::fit::{offset, root_mean_square};
use crate::figure::{Figure, Oval, Side, turn};
use crate::stroke::{Stroke, diameter, extent, length};

/// An oval that is longer than wide by more than this is an ellipse.
const ROUND: f64 = 1.22;
/// A stroke with more corners is a spline.
const MOST_CORNERS: usize = 48;

impl Stroke {
    /// What the stroke shows, in the plane's coordinates and with no relation applied.
    pub fn figure(&self) -> Figure {
        self.readings().swap_remove(0).transformed(self.plane_from_unit)
    }

    /// The best reading, and after it any that came close.
    pub(crate) fn readings(&self) -> Vec<Figure> {
        let haste = self.haste;
        if let Some(line) = scribbled_line(&self.points, haste) {
            return vec![line];
        }
        let course = trim::unfeathered(&self.points, haste);
        let points = trim::unhooked(course.as_deref().unwrap_or_else(|| trim::single_pass(&self.points, haste)));
        let closed = trim::lap(points, haste).and_then(|ring| closed(self, points, ring));
        closed.unwrap_or_else(|| open(self, points))
    }
}

/// A line that was gone over several times.
fn scribbled_line(points: &[Point], haste: f64) -> Option<Figure> {
    let line = fit::line(points);
    let (low, high) = extent(points, (line.p1 - line.p0).normalize().turn_90());
    let passes = trim::passes(points, 10);
    let long: Vec<_> = passes.iter().filter(|pass| pass[0].distance(pass[pass.len() - 1]) > 0.5).collect();
    let bow =
        |pass: &&&[Point]| offset(line, pass[pass.len() / 2]) - offset(line, pass[0].midpoint(pass[pass.len() - 1]));
    let bow = long.iter().map(bow).sum::<f64>() / long.len().max(1) as f64;
    // The two sides of a flat ellipse are each far from the middle line, and bow away from it.
    let hollow = fit::ellipse(points).is_some_and(|oval| misfit(&oval, points) < 0.2 * oval.radii.y);
    let widest = if long.len() > 2 { 0.18 } else { 0.08 } * haste;
    (long.len() > 1 && high - low < widest && bow.abs() < 0.06 && !hollow)
        .then(|| Figure::open(line.p0, Side::Line, line.p1))
}

fn misfit(oval: &Oval, points: &[Point]) -> f64 {
    root_mean_square(points, |point| oval.distance(point))
}

/// `None` if the ends only happen to be near each other.
fn closed(stroke: &Stroke, all: &[Point], ring: &[Point]) -> Option<Vec<Figure>> {
    let (bridged, haste) = (bridged(ring), stroke.haste);
    let outline = Outline::closed(bridged.as_deref().unwrap_or(ring), ring.len());
    let polygon = straight_sides(stroke, &outline).filter(|_| bridged.is_some());
    let oval = fit::ellipse(all).filter(|oval| oval.radii.y > 0.02 && fit::covered(oval, all).1.abs() > 0.86 * TAU);
    let oval = oval.filter(|oval| {
        let pointed = outline.inner().filter(|&bend| outline.is_pointed(bend)).count();
        let limit = match &polygon {
            Some(polygon) => polygon.to_beat(),
            None if outline.has_corner() && pointed > 1 => 0.018,
            None if outline.has_corner() => 0.028,
            None => 0.042 * haste,
        };
        misfit(oval, ring) < limit && misfit(oval, all) < 0.05 * haste
    });
    let mut readings: Vec<Figure> = oval.into_iter().flat_map(|oval| ovals(oval, all)).collect();
    let polygon_missing = polygon.is_none();
    readings.extend(polygon.map(|polygon| polygon.figure));
    let is_rough = polygon_missing && oval.is_none_or(|oval| misfit(&oval, ring) > 0.02);
    let line = fit::line(ring);
    if is_rough
        && root_mean_square(ring, |point| offset(line, point)) > 0.02
        && bridged.is_some()
        && ring[0].distance(ring[ring.len() - 1]) < 0.2
    {
        readings.push(parts(outline, haste));
    }
    (!readings.is_empty()).then_some(readings)
}

fn ovals(ellipse: Oval, points: &[Point]) -> Vec<Figure> {
    let aspect = ellipse.radii.x / ellipse.radii.y;
    let circle = fit::circle(points).filter(|_| aspect < 1.7);
    let mut ovals = [circle, Some(ellipse).filter(|_| aspect > 1.08 || circle.is_none())];
    if aspect > ROUND {
        ovals.reverse();
    }
    ovals.into_iter().flatten().map(Figure::Oval).collect()
}

/// The ring with its gap filled by carrying its ends on. `None` if that would take a side that was not drawn.
fn bridged(ring: &[Point]) -> Option<Vec<Point>> {
    let (count, step) = (ring.len(), length(ring) / ring.len() as f64);
    let (start, end) = (ring[0], ring[count - 1]);
    let reach = 14.min(count);
    let (head, tail) = (fit::line(&ring[..reach]), fit::line(&ring[count - reach..]));
    let (leaving, arriving, gap) = (head.p1 - head.p0, tail.p1 - tail.p0, start - end);
    let corner = head.crossing_point(tail).filter(|&corner| {
        let ahead = (corner - end).dot(arriving) >= 0.0 && (start - corner).dot(leaving) >= 0.0;
        ahead && corner.distance(end) + corner.distance(start) < (2.0 * gap.length()).clamp(0.25, 0.45)
    });
    let in_line = turn(arriving, gap).abs().min(turn(gap, leaving).abs()) < 0.6;
    if corner.is_none() && !in_line && gap.length() > 0.16 {
        return None;
    }
    let mut points = ring.to_vec();
    for to in corner.into_iter().chain([start]) {
        let from = points[points.len() - 1];
        let steps = (from.distance(to) / step).round();
        points.extend((1..=steps as usize).map(|place| from.lerp(to, place as f64 / steps)));
    }
    points.pop();
    Some(points)
}

fn open(stroke: &Stroke, points: &[Point]) -> Vec<Figure> {
    let (outline, haste) = (Outline::open(points), stroke.haste);
    // An oval whose ends pass each other at a distance.
    let is_oval = |oval: &Oval| {
        let laps = fit::covered(oval, points).1.abs() / TAU;
        laps > 0.97 && oval.radii.y > 0.1 && misfit(oval, points) < if laps < 1.35 { 0.045 } else { 0.035 }
    };
    if let Some(oval) = fit::ellipse(points).filter(is_oval).filter(|_| !outline.has_corner()) {
        return ovals(oval, points).into_iter().chain([parts(outline, haste)]).collect();
    }
    let (line, arc) = (fit::line(points), arc(points, haste));
    let (low, high) = extent(points, (line.p1 - line.p0).normalize().turn_90());
    let width = (high - low) / line.p0.distance(line.p1);
    let line = Figure::open(line.p0, Side::Line, line.p1);
    let polyline = straight_sides(stroke, &outline);
    if polyline.is_none() && width < 0.085 * haste.sqrt() {
        let bowed = arc.filter(|arc| width > 0.04 && arc.misfit < 0.1 * width);
        return [line].into_iter().chain(bowed.map(|arc| arc.figure)).collect();
    }
    let pointed = outline.has_corner();
    let arc = arc.filter(|arc| match &polyline {
        Some(polyline) => arc.misfit < polyline.to_beat() && !pointed,
        None => !pointed || arc.misfit < 0.008,
    });
    let mut readings: Vec<Figure> = [arc, polyline].into_iter().flatten().map(|fitted| fitted.figure).collect();
    if readings.is_empty() && width < 0.12 && outline.side_count() == 1 {
        readings.push(line.clone());
    }
    let parts = parts(outline, haste);
    if readings.iter().all(|figure| figure.kind() != parts.kind()) {
        readings.push(parts);
    }
    if width < 0.14 && !readings.contains(&line) {
        readings.push(line);
    }
    readings
}

struct Fitted {
    figure: Figure,
    /// The root mean square of the points' distances from it.
    misfit: f64,
}

impl Fitted {
    /// The misfit below which an oval or an arc is the better reading. Enough sides will fit anything.
    fn to_beat(&self) -> f64 {
        let many = if self.figure.is_closed() { 5 } else { 3 };
        self.misfit * if self.figure.corners() < many { 0.7 } else { 2.0 }
    }
}

/// A polyline or polygon, if the bends are sharp enough for one.
fn straight_sides(stroke: &Stroke, outline: &Outline) -> Option<Fitted> {
    let sharpness: Vec<f64> = outline.inner().map(|bend| outline.sharpness(bend)).collect();
    let mean = sharpness.iter().sum::<f64>() / sharpness.len() as f64;
    let fewest = if outline.closed { 3 } else { 1 };
    // Rounded corners and the crests of a wave look alike, but the pen pauses at corners.
    let pauses = || {
        let at_bends: usize = outline.inner().map(|bend| stroke.dwell(outline.point(bend))).sum();
        let between: usize =
            outline.inner().map(|bend| outline.side(bend)).map(|side| stroke.dwell(side[side.len() / 2])).sum();
        at_bends as f64 > 1.8 * between as f64
    };
    let is_sharp = || sharpness.iter().all(|&one| one > 0.3) && (mean > 0.64 || (mean > 0.5 && pauses()));
    if !(fewest..=MOST_CORNERS).contains(&sharpness.len()) || !is_sharp() {
        return None;
    }
    let (mut squares, mut count) = (0.0, 0.0);
    for bend in 0..outline.side_count() {
        let (side, line) = (outline.side(bend), outline.line(bend));
        squares += side.iter().map(|&point| offset(line, point).powi(2)).sum::<f64>();
        count += side.len() as f64;
    }
    let points = (0..outline.bends.len()).map(|bend| outline.vertex(bend)).collect();
    let figure = Figure::Chain { points, sides: vec![Side::Line; outline.side_count()] };
    Some(Fitted { figure, misfit: (squares / count).sqrt() })
}

/// A circular arc, or an elliptical one where that fits much better.
fn arc(points: &[Point], haste: f64) -> Option<Fitted> {
    let size = diameter(points);
    let fits = [fit::circle(points), fit::ellipse(points)].map(|oval| oval.map(|oval| (oval, misfit(&oval, points))));
    let (oval, misfit) = match fits {
        [Some(circle), Some(ellipse)] if circle.1 < 0.014 * size || circle.1 < 1.3 * ellipse.1 => circle,
        [circle, ellipse] => ellipse.or(circle)?,
    };
    let (start, sweep) = fit::covered(&oval, points);
    let depth = deepest(points).1;
    if misfit > (0.028 * size * haste).min(0.15 * depth) || !(0.1..0.97 * TAU).contains(&sweep.abs()) {
        return None;
    }
    let side = match oval.is_circle() {
        true => Side::Arc { sweep },
        false => Side::Elliptic { sweep, ratio: oval.radii.y / oval.radii.x, tilt: oval.tilt() },
    };
    Some(Fitted { figure: Figure::open(oval.at(start), side, oval.at(start + sweep)), misfit })
}

/// Splits at the pointed corners, and gives each part the simplest shape that fits.
fn parts(mut outline: Outline, haste: f64) -> Figure {
    let is_end = |bend: usize| !outline.inner().contains(&bend);
    let mut kept: Vec<usize> = (0..outline.bends.len())
        .filter(|&bend| is_end(bend) || (outline.is_pointed(bend) && !outline.is_crest(bend)))
        .collect();
    if kept.len() > MOST_CORNERS {
        kept.retain(|&bend| is_end(bend));
    }
    if kept.is_empty() {
        outline.bends.truncate(1);
        return Figure::Loop(outline.side(0)[1..].to_vec());
    }
    outline.bends = kept.into_iter().map(|bend| outline.bends[bend]).collect();
    let shape = |bend: usize| {
        let points = outline.side(bend);
        let chord = points[0].distance(points[points.len() - 1]);
        if outline.side_count() > 1 && deepest(&points).1 < (0.1 * chord).max(0.03) {
            return Side::Line;
        }
        match arc(&points, haste).filter(|_| outline.side_count() > 1).map(|arc| arc.figure) {
            Some(Figure::Chain { mut sides, .. }) => sides.swap_remove(0),
            _ => Side::Spline(points),
        }
    };
    let mut sides: Vec<Side> = (0..outline.side_count()).map(shape).collect();
    if outline.closed && sides == [Side::Line, Side::Line] {
        sides = vec![Side::Spline(outline.side(0)), Side::Spline(outline.side(1))];
    }
    Figure::Chain { points: (0..outline.bends.len()).map(|bend| outline.point(bend)).collect(), sides }
}
