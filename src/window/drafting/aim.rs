//! Where a pen point counts as being: on a node, a crossing, a centre, the grid or a curve, or else at round numbers.

use tracestitch_curve::{Curve, Point, SheetId, Spot, Vec2, crossings};
use tracestitch_model::Role;
use tracestitch_viewport::palette;

use super::board::Nib;
use super::markers::has_loose_ends;
use super::table::{REACH, Table, rounded};
use crate::window::CLICK;

const ANGLE_STEP: f64 = 15f64.to_radians();

#[derive(Clone, Copy)]
pub struct Aim {
    pub point: Point,
    pub at: Option<Target>,
}

/// What a point has snapped to.
#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    LooseEnd,
    Node,
    Crossing,
    Centre,
    Origin,
    Grid,
    Curve,
    Level,
    Upright,
    /// Of the figure that is being drawn.
    Start,
}

impl Target {
    fn name(self) -> &'static str {
        match self {
            Self::LooseEnd => "Loose end",
            Self::Node => "Point",
            Self::Crossing => "Crossing",
            Self::Centre => "Centre",
            Self::Origin => "Origin",
            Self::Grid => "Grid",
            Self::Curve => "On curve",
            Self::Level => "Horizontal",
            Self::Upright => "Vertical",
            Self::Start => "Close the loop",
        }
    }
}

/// What a point is aimed with.
#[derive(Clone, Copy, Default)]
pub struct Sight {
    /// The direction from here catches along the axes, and with Shift goes in steps.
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
        let in_line = sight.from.filter(|&from| nib.pixels_from(from) > 2.0 * REACH).and_then(|from| {
            let ways = [(Point::new(free.x, from.y), Target::Level), (Point::new(from.x, free.y), Target::Upright)];
            ways.into_iter().find(|&(point, _)| nib.pixels_from(point) <= CLICK)
        });
        let attraction = nib.snaps.then(|| self.attraction(nib, sight).or(in_line)).flatten();
        attraction.map_or(Aim { point: free, at: None }, |(point, what)| Aim { point, at: Some(what) })
    }

    pub fn show_aim(&mut self, aim: Aim, text: Option<String>) {
        self.board.focus = Some(aim.point);
        if aim.at.is_some() {
            self.ring(aim.point, 7.0, palette::LIVE);
        }
        let words: Vec<&str> = aim.at.map(Target::name).into_iter().chain(text.as_deref()).collect();
        if !words.is_empty() {
            self.label(aim.point, words.join("   "));
        }
    }

    fn attraction(&self, nib: &Nib, sight: Sight) -> Option<(Point, Target)> {
        let (scene, reach) = (&self.board.scene, REACH * nib.pixel);
        let is_near = |point: &Point| point.distance(nib.point) <= reach;
        let is_still = |spot: &Spot| sight.moving.is_none_or(|(point, _)| point.distance(spot.point) > 1e-3 * reach);
        if let Some(node) = scene.nearest_node(nib.point, reach, |_, _| true).filter(is_still) {
            let (curve, _) = self.own_curve_at(&node)?;
            let is_end = curve.node_at(node.place).is_some_and(|index| curve.segments_around(index).is_none());
            let is_drawn = self.bench.summary().item(node.sheet.into())?.object.role != Role::Guide;
            let is_loose = is_end && is_drawn && has_loose_ends(curve);
            return Some((node.point, if is_loose { Target::LooseEnd } else { Target::Node }));
        }
        let is_other = |sheet| sight.moving.is_none_or(|(_, own)| own != sheet);
        let spots = scene.within(nib.point, reach, |sheet, _| is_other(sheet));
        let grid = self.bench.summary().layout.grid.map(|grid| grid.nearest(nib.point)).filter(is_near);
        let on_curve =
            spots.iter().map(|spot| spot.point).min_by(|a, b| nib.pixels_from(*a).total_cmp(&nib.pixels_from(*b)));
        let found = [
            (self.crossing(&spots).filter(is_near), Target::Crossing),
            (self.centres(is_other).find(is_near), Target::Centre),
            (Some(Point::ORIGIN).filter(is_near), Target::Origin),
            (grid, Target::Grid),
            (on_curve, Target::Curve),
        ];
        found.into_iter().find_map(|(point, what)| Some((point?, what)))
    }

    fn centres(&self, is_wanted: impl Fn(SheetId) -> bool) -> impl Iterator<Item = Point> {
        let drawings = self.bench.summary().drawings().filter(move |(item, _)| is_wanted(item.object.id.into()));
        let posed =
            drawings.filter_map(|(item, it)| Some((self.board.scene.pose(item.object.id.into())?, it.curves())));
        posed.flat_map(|(map, curves)| curves.iter().filter_map(move |curve| Some(map * curve.centre()?)))
    }

    /// Where the first spot's segment crosses that of another curve, nearest to that spot.
    fn crossing(&self, spots: &[Spot]) -> Option<Point> {
        let first = spots.first()?;
        let second = spots.iter().find(|other| (other.sheet, other.curve) != (first.sheet, first.curve))?;
        let piece = |spot: &Spot| {
            let (curve, map) = self.own_curve_at(spot)?;
            Curve::from_segments([curve.segments().get(spot.place.segment)?.transformed(map)], false)
        };
        let (a, b) = (piece(first)?, piece(second)?);
        let points = crossings(&a, &b).into_iter().map(|[place, _]| a.point_at(place));
        points.min_by(|a, b| a.distance(first.point).total_cmp(&b.distance(first.point)))
    }
}
