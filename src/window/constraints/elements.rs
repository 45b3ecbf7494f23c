//! The points, sides and outlines in the sketch plane: finding, choosing and marking them. The piece tool does so too.

use bevy::prelude::*;
use tracestitch_constraint::Paper;
use tracestitch_curve::{Curve, Kind, Point, Rect, Segment};
use tracestitch_model::ObjectId;
use tracestitch_model::constraints::{Element, Part};
use tracestitch_viewport::palette::{self, Rgb};
use tracestitch_workbench::{Epoch, Tool, ToolSettings, Workbench};

use crate::window::drafting::{Nib, REACH, Table};

/// Of more points than this in sight, only those near the pen are shown.
const MOST_SHOWN: usize = 400;

#[derive(Resource, Default)]
pub struct Elements {
    /// The drawings as the picture shows them.
    pub paper: Paper,
    /// In the order of choosing.
    pub chosen: Vec<Element>,
    /// Whether the document may have changed since the last frame, or the tool has just been taken up.
    pub is_fresh: bool,
    points: Vec<(Element, Point)>,
}

/// An element under the pen.
#[derive(Clone, Copy)]
pub struct Hit {
    pub element: Element,
    pub point: Point,
    /// How far along a side, from 0 to 1.
    pub t: f64,
}

/// The tool, the count of finished jobs, and the epoch of the document.
type Seen = (Tool, u64, Epoch);

pub(super) fn follow(
    (mut bench, settings): (ResMut<Workbench>, Res<ToolSettings>),
    mut elements: ResMut<Elements>,
    mut seen: Local<Option<Seen>>,
) {
    elements.is_fresh = false;
    let (tool, epoch) = (settings.tool, bench.summary().epoch);
    if !matches!(tool, Tool::Constrain | Tool::Piece) {
        seen.take().into_iter().for_each(|_| *elements = Elements::default());
        return;
    }
    let (Some(_), Some(document)) = (bench.document(), bench.pictured_document()) else { return };
    let Elements { paper, chosen, points, is_fresh } = &mut *elements;
    *paper = document.paper();
    points.clear();
    for (object, drawing, _) in document.drawings_in_plane() {
        for curve in drawing.curves() {
            let centres = match curve.kind() {
                _ if tool == Tool::Piece => 0,
                Kind::Circle | Kind::Ellipse => 1,
                _ => curve.nodes().len(),
            };
            let nodes = curve.nodes().iter().map(|node| (Part::Point, node));
            let all = nodes.chain(curve.nodes()[..centres].iter().map(|node| (Part::Centre, node)));
            let all = all.map(|(part, node)| part.of(object.id.into(), node.id));
            points.extend(all.filter_map(|element| Some((element, paper.point(element)?))));
        }
    }
    let now = (tool, bench.jobs_done(), epoch);
    let before = seen.replace(now);
    *is_fresh = before != Some(now);
    if *is_fresh {
        let is_same = before.is_some_and(|before| (before.0, before.2) == (tool, epoch));
        chosen.retain(|&element| is_same && paper.find(element).is_some());
        elements.share_choice(&mut bench);
    }
}

impl Elements {
    /// A point, else a side, else the closed curve around the pen. Of two on one spot, that of this curve is meant.
    pub fn under(&self, nib: &Nib, table: &Table) -> Option<Hit> {
        let around = table.bench.document().and_then(|document| document.piece_at(nib.point));
        let distance = |hit: &Hit| {
            let is_around = around.is_some_and(|around| around.owner == hit.element.owner);
            nib.pixels_from(hit.point) - if is_around { 0.5 } else { 0.0 }
        };
        let nearest = |hits: Vec<Hit>| hits.into_iter().rev().min_by(|a, b| distance(a).total_cmp(&distance(b)));
        let points = self.points.iter().filter(|(_, point)| nib.pixels_from(*point) <= REACH);
        let sides = || {
            let scenes = [&table.board.unlocked, &table.board.scene];
            let spots = scenes.into_iter().flat_map(|scene| scene.within(nib.point, REACH * nib.pixel, |_, _| true));
            let side = |spot: tracestitch_curve::Spot| {
                let curve = table.curve_at(&spot)?;
                let (node, owner) = (curve.node_before(spot.place), ObjectId::from(spot.sheet).into());
                let element = Part::Segment.of(owner, curve.nodes()[node].id);
                let along = (spot.place.segment - curve.node_place(node).segment) as f64 + spot.place.t;
                Some(Hit { element, point: spot.point, t: along / self.paper.span(element).len().max(1) as f64 })
            };
            nearest(spots.filter_map(side).collect())
        };
        nearest(points.map(|&(element, point)| Hit { element, point, t: 0.5 }).collect())
            .or_else(sides)
            .or(around.map(|element| Hit { element, point: nib.point, t: 0.5 }))
    }

    /// Chooses it as well, or no longer.
    pub fn toggle(&mut self, element: Element) {
        match self.chosen.iter().position(|&each| each == element) {
            Some(place) => _ = self.chosen.remove(place),
            None => self.chosen.push(element),
        }
    }

    /// Adds the points within a rubber band.
    pub fn choose_within(&mut self, band: Rect) {
        let had: std::collections::HashSet<Element> = self.chosen.iter().copied().collect();
        let within = self.points.iter().filter(|(element, point)| band.contains(*point) && !had.contains(element));
        self.chosen.extend(within.map(|each| each.0));
    }

    /// A drawing counts as chosen for other commands, and is tinted so, only while a whole curve of it is chosen.
    pub fn share_choice(&self, bench: &mut Workbench) {
        let surfaces = bench.chosen_items().filter(|item| item.drawing.is_none()).map(|item| item.object.id);
        let mut chosen: Vec<ObjectId> = surfaces.collect();
        for id in self.chosen.iter().filter(|each| each.part == Part::Outline).map(|each| each.owner.into()) {
            chosen.extend((!chosen.contains(&id)).then_some(id));
        }
        bench.chosen = chosen;
    }

    pub fn in_sight(&self, table: &Table) -> Vec<(Element, Vec2)> {
        let seen = self.points.iter().filter_map(|&(element, point)| Some((element, table.on_screen(point)?)));
        let mut seen: Vec<_> = seen.filter(|(_, at)| table.lens.canvas.contains(*at)).collect();
        if seen.len() > MOST_SHOWN {
            let pen = table.board.at.map_or(table.lens.canvas.center(), |nib| nib.on_screen);
            seen.select_nth_unstable_by(MOST_SHOWN, |a, b| a.1.distance(pen).total_cmp(&b.1.distance(pen)));
            seen.truncate(MOST_SHOWN);
        }
        seen
    }

    /// Rings a point, or goes over a side or an outline.
    pub fn light(&self, element: Element, colour: Rgb, table: &mut Table) {
        if let Some(point) = self.paper.point(element) {
            return table.ring(point, 8.0, colour);
        }
        // To a constraint a circle is one thing, and to the piece tool it has four sides.
        let is_side = table.settings.tool == Tool::Piece && element.part == Part::Segment;
        let segments: &[Segment] = if is_side { self.paper.span(element) } else { self.paper.segments(element) };
        if let Some(curve) = Curve::from_segments(segments.iter().copied(), false) {
            table.ink_curve(&curve.transformed(self.paper.map(element.owner)), colour);
        }
    }
}

pub fn show_band(band: Rect, table: &mut Table) {
    let Rect { x0, y0, x1, y1 } = band;
    table.dashes([(x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0)].map(Point::from), palette::SELECTION);
}
