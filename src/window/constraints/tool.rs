//! Choosing elements and marks, and pulling points.

use bevy::prelude::*;
use bevy::window::RequestRedraw;
use tracestitch_constraint::Mobility;
use tracestitch_curve::{Point, Rect};
use tracestitch_model::Command;
use tracestitch_model::commands::constraining::{Pull, Remove};
use tracestitch_model::constraints::{Element, ElementName, Part, Pulling};
use tracestitch_viewport::{Mark, PenPhase, palette};
use tracestitch_workbench::{Tool, ToolKey};

use super::elements::{Elements, Hit, show_band};
use super::ledger::Ledger;
use super::typist::Typist;
use super::{Constraining, card};
use crate::window::CLICK;
use crate::window::drafting::{Nib, Table, rounded};

pub struct Press {
    start: Nib,
    now: Nib,
    hit: Option<Hit>,
    has_moved: bool,
    pull: Option<Tug>,
}

/// A point that is being pulled. It is solved once in each frame, and the command repeats just those steps.
struct Tug {
    pulling: Pulling,
    name: ElementName,
    path: Vec<Point>,
    /// In a large drawing, the point may take a few frames to catch up with the pen.
    has_arrived: bool,
}

pub fn constrain(
    mut table: Table,
    (mut state, mut elements, mut typist): (ResMut<Constraining>, ResMut<Elements>, ResMut<Typist>),
    mut press: Local<Option<Press>>,
    mut redraw: MessageWriter<RequestRedraw>,
) {
    let (keys, is_in_hand) = (table.keys(), table.settings.tool == Tool::Constrain);
    for nib in table.samples(&[Tool::Constrain]).into_iter().filter(|_| state.figure.is_none()) {
        if nib.phase == PenPhase::Down {
            let hit = elements.under(&nib, &table);
            *press = Some(Press { start: nib, now: nib, hit, has_moved: false, pull: None });
        }
        let Some(held) = &mut *press else { continue };
        held.now = nib;
        held.has_moved |= nib.pixels_from(held.start.point) >= CLICK;
    }
    if let Some(ended) = press.take_if(|press| press.now.phase == PenPhase::Up) {
        ended.lift(&mut state, &mut elements, &mut typist, &mut table);
    }
    if !is_in_hand || keys.contains(&ToolKey::Cancel) {
        (*press, state.opened) = (None, None);
    }
    if !is_in_hand {
        return;
    }
    for key in keys {
        match (key, state.opened) {
            (ToolKey::Back, Some(number)) => table.bench.ask(Remove { number: number.0 }),
            (ToolKey::Back, None) => _ = elements.chosen.pop(),
            (ToolKey::Finish, _) if !elements.chosen.is_empty() => typist.open(card::value_field(0)),
            (ToolKey::Finish, _) => {}
            (ToolKey::Cancel, _) => elements.chosen.clear(),
        }
    }
    match press.as_mut().filter(|press| press.has_moved) {
        Some(press) if press.point().is_some() => press.pull(&mut table),
        Some(press) => show_band(press.band(), &mut table),
        None => {}
    }
    if press.iter().flat_map(|press| &press.pull).any(|tug| !tug.has_arrived) {
        redraw.write(RequestRedraw);
    }
}

impl Press {
    fn point(&self) -> Option<Hit> {
        self.hit.filter(|hit| matches!(hit.element.part, Part::Point | Part::Centre))
    }

    fn band(&self) -> Rect {
        Rect::from_points(self.start.point, self.now.point)
    }

    /// Where the point would be if nothing held it back.
    fn target(&self, point: Hit) -> Point {
        let to = point.point + (self.now.point - self.start.point);
        Point::new(rounded(to.x, self.now.pixel), rounded(to.y, self.now.pixel))
    }

    fn pull(&mut self, table: &mut Table) {
        let (Some(hit), Some(document)) = (self.point(), table.bench.document()) else { return };
        let to = self.target(hit);
        if self.pull.is_none() {
            let name = document.element_name(hit.element);
            let tug = |pulling| Tug { pulling, name, path: Vec::new(), has_arrived: false };
            self.pull = Pulling::new(document, hit.element).ok().map(tug);
        }
        let Some(Tug { pulling, name, path, has_arrived }) = &mut self.pull else { return };
        let commands: Vec<Command> = vec![Pull { point: name.clone(), path: vec![to] }.into()];
        let after = (path.last() != Some(&to) || !*has_arrived).then(|| {
            *has_arrived = pulling.step(*path.push_mut(to));
            pulling.preview(document)
        });
        match after {
            Some(Ok(after)) => table.bench.rehearse_as(commands, after),
            _ => table.bench.rehearse(commands),
        }
        let place = table.bench.pictured_document().and_then(|document| document.paper().point(hit.element));
        table.dashes(place.into_iter().chain([to]), palette::LIVE);
        let objection = table.objection();
        table.hint(objection.as_deref().unwrap_or("The point follows as far as the constraints let it. Esc gives up."));
    }

    fn lift(self, state: &mut Constraining, elements: &mut Elements, typist: &mut Typist, table: &mut Table) {
        state.opened = state.mark_at(self.start.on_screen).filter(|_| !self.has_moved && self.point().is_none());
        match (self.hit, self.point()) {
            (_, Some(hit)) if self.has_moved => {
                let Some(point) = table.bench.document().map(|it| it.element_name(hit.element)) else { return };
                let to = self.target(hit);
                let path = self.pull.into_iter().flat_map(|tug| tug.path).chain([to]).collect();
                return table.bench.ask(Pull { point, path });
            }
            _ if self.has_moved => elements.choose_within(self.band()),
            _ if state.opened.is_some() => {
                elements.chosen.clear();
                typist.open(card::editor_field());
            }
            (Some(hit), _) if hit.element.part != Part::Outline || elements.chosen.is_empty() => {
                elements.chosen.retain(|each| each.part != Part::Outline);
                elements.toggle(hit.element);
            }
            _ => elements.chosen.clear(),
        }
        elements.share_choice(&mut table.bench);
    }
}

/// Marks the points by how free they are, and lights what is chosen or pointed at.
pub fn show(mut table: Table, state: Res<Constraining>, (elements, ledger): (Res<Elements>, Res<Ledger>)) {
    if table.settings.tool != Tool::Constrain {
        return;
    }
    let pen = table.pen(&[Tool::Constrain]).filter(|nib| nib.phase == PenPhase::Hover && state.figure.is_none());
    let hit = pen.and_then(|nib| elements.under(&nib, &table));
    let is_on_point = hit.is_some_and(|hit| elements.paper.point(hit.element).is_some());
    let mark = pen.and_then(|nib| state.mark_at(nib.on_screen)).filter(|_| !is_on_point);
    let row = mark.or(state.pointed).or(state.opened).and_then(|number| ledger.row(number));
    let hit = hit.filter(|hit| mark.is_none() && hit.element.part != Part::Outline);
    for &element in row.iter().flat_map(|row| &row.elements).chain(hit.as_ref().map(|hit| &hit.element)) {
        elements.light(element, palette::LIVE, &mut table);
    }
    elements.chosen.iter().for_each(|&element| elements.light(element, palette::SELECTION, &mut table));
    for (element, centre) in elements.in_sight(&table) {
        mark_point(element, centre, ledger.report.mobilities.get(&element).copied(), &elements, &mut table);
    }
    if let Some((hit, document)) = hit.zip(table.bench.document()) {
        let freedom = match ledger.report.mobilities.get(&hit.element).filter(|_| is_on_point) {
            Some(Mobility::Determined) => ", determined",
            Some(Mobility::Along(_)) => ", free one way",
            _ => "",
        };
        let text = format!("{}{freedom}", document.element_name(hit.element));
        table.label(hit.point, text);
    }
    let hint = match row.filter(|_| mark.is_some()) {
        Some(row) => format!("{}: {}. Click to change it.", row.line.number, row.text),
        None if elements.chosen.is_empty() => "Click points, lines and arcs to constrain them, or drag a point.".into(),
        None => "Click more, pick a relation, or type over a value. Enter goes to the first, and Esc clears.".into(),
    };
    table.overlay.hint.get_or_insert(hint);
}

/// A square cannot move, a point on a bar can move along that, and a disc is free.
fn mark_point(element: Element, centre: Vec2, mobility: Option<Mobility>, elements: &Elements, table: &mut Table) {
    if let (Some(Mobility::Along(way)), Some(point)) = (mobility, elements.paper.point(element)) {
        let way = elements.paper.map(element.owner).with_translation(default()) * way.to_point();
        let ahead = table.on_screen(point + way.to_vec2() * table.pixel_at(point));
        let arm = ahead.map_or(Vec2::ZERO, |ahead| 11.0 * (ahead - centre).normalize_or_zero());
        for tip in [arm, -arm] {
            table.overlay.marks.push(Mark::polygon(centre + tip, 0.45 * tip, 3, palette::TRACE));
        }
    }
    table.overlay.marks.push(match mobility {
        Some(Mobility::Determined) => Mark::polygon(centre, Vec2::splat(4.2), 4, palette::CROSSING),
        _ => Mark::polygon(centre, Vec2::X * 4.2, 12, palette::TRACE),
    });
}
