//! Where a pen point counts as being: on a node, a crossing, the grid or a curve, or else at round numbers.

use tracestitch_curve::{Curve, Point, SheetId, Spot, Vec2, crossings};
use tracestitch_viewport::palette;

use super::board::Nib;
use super::table::{REACH, Table, rounded};

const ANGLE_STEP: f64 = 15f64.to_radians();

#[derive(Clone, Copy)]
pub struct Aim {
    pub point: Point,
    /// What it has snapped to.
    pub at: Option<&'static str>,
}

impl Aim {
    pub const LOOSE_END: &str = "Loose end";
}

/// What a point is aimed with.
#[derive(Clone, Copy, Default)]
pub struct Sight {
    /// With Shift, the direction from here goes in steps.
    pub from: Option<Point>,
    /// A point that is being moved, and its drawing, whose curves do not attract it.
    pub moving: Option<(Point, SheetId)>,
}

impl Table<'_, '_> {
    pub fn aim(&self, nib: &Nib, sight: Sight) -> Aim {
        if let Some(from) = sight.from.filter(|_| nib.held.shift) {
            let direction = Vec2::from_angle(((nib.point - from).atan2() / ANGLE_STEP).round() * ANGLE_STEP);
            let tidy = |part: f64| if part.abs() < 1e-12 { 0.0 } else { part };
            let length = rounded((nib.point - from).dot(direction), nib.pixel);
            return Aim { point: from + Vec2::new(tidy(direction.x), tidy(direction.y)) * length, at: None };
        }
        let free = Point::new(rounded(nib.point.x, nib.pixel), rounded(nib.point.y, nib.pixel));
        let attraction = nib.snaps.then(|| self.attraction(nib, sight)).flatten();
        attraction.map_or(Aim { point: free, at: None }, |(point, what)| Aim { point, at: Some(what) })
    }

    pub fn show_aim(&mut self, aim: Aim, text: Option<String>) {
        self.board.focus = Some(aim.point);
        if aim.at.is_some() {
            self.ring(aim.point, 7.0, palette::LIVE);
        }
        let words: Vec<&str> = aim.at.into_iter().chain(text.as_deref()).collect();
        if !words.is_empty() {
            self.label(aim.point, words.join("   "));
        }
    }

    fn attraction(&self, nib: &Nib, sight: Sight) -> Option<(Point, &'static str)> {
        let (scene, reach) = (&self.board.scene, REACH * nib.pixel);
        let is_near = |point: &Point| point.distance(nib.point) <= reach;
        let is_still = |spot: &Spot| sight.moving.is_none_or(|(point, _)| point.distance(spot.point) > 1e-3 * reach);
        if let Some(node) = scene.nearest_node(nib.point, reach, |_, _| true).filter(is_still) {
            let is_end = |curve: &Curve| {
                !curve.is_closed() && !curve.segments().is_empty() && [curve.start(), curve.end()].iter().any(is_near)
            };
            return Some((
                node.point,
                if self.curve_at(&node).is_some_and(|it| is_end(&it)) { Aim::LOOSE_END } else { "Point" },
            ));
        }
        let spots = scene.within(nib.point, reach, |sheet, _| sight.moving.is_none_or(|(_, own)| own != sheet));
        let grid = self.bench.summary().layout.grid.map(|grid| grid.nearest(nib.point)).filter(is_near);
        let on_curve =
            spots.iter().map(|spot| spot.point).min_by(|a, b| nib.pixels_from(*a).total_cmp(&nib.pixels_from(*b)));
        let found = [
            (self.crossing(&spots).filter(is_near), "Crossing"),
            (Some(Point::ORIGIN).filter(is_near), "Origin"),
            (grid, "Grid"),
            (on_curve, "On curve"),
        ];
        found.into_iter().find_map(|(point, what)| Some((point?, what)))
    }

    /// Where the first spot's segment crosses that of another curve, nearest to that spot.
    fn crossing(&self, spots: &[Spot]) -> Option<Point> {
        let first = spots.first()?;
        let second = spots.iter().find(|other| (other.sheet, other.curve) != (first.sheet, first.curve))?;
        let piece =
            |spot: &Spot| Curve::from_segments([*self.curve_at(spot)?.segments().get(spot.place.segment)?], false);
        let (a, b) = (piece(first)?, piece(second)?);
        let points = crossings(&a, &b).into_iter().map(|[place, _]| a.point_at(place));
        points.min_by(|a, b| a.distance(first.point).total_cmp(&b.distance(first.point)))
    }
}
