//! The piece tool: dragging pieces, sides and points, choosing points with a rubber band, and cutting pieces in two.

mod bar;
mod grading;

use bevy::prelude::*;
use tracestitch_curve::{Point, Rect};
use tracestitch_input::Step;
use tracestitch_model::commands::grading::GradePoint;
use tracestitch_model::commands::pieces::{Cut, Remove, Shift};
use tracestitch_model::constraints::{Element, ElementNames, Part};
use tracestitch_model::language::{NewName, number_text};
use tracestitch_model::{Command, Document};
use tracestitch_panels::{AddPanel, Slot, figure, icon};
use tracestitch_viewport::{Mark, PenPhase, palette};
use tracestitch_workbench::{Tool, ToolKey};

use super::constraints::elements::{Elements, Hit, show_band};
use super::drafting::{CurveTools, Nib, Sight, Table, rounded};
use crate::window::CLICK;

pub fn plugin(app: &mut App) {
    app.init_resource::<Piecing>()
        .add_systems(Update, shape.in_set(CurveTools))
        .add_systems(Update, (grading::nest, show).chain().in_set(Step::Picture))
        .add_panel(Slot::Options(Tool::Piece), bar::show)
        .add_panel(Slot::Sidebar(Tool::Piece), grading::panel);
}

#[derive(Resource, Default)]
struct Piecing {
    mode: Mode,
    /// Where the last side was clicked, which is where it is split.
    clicked: Option<Hit>,
    hides_sizes: bool,
}

/// What a drag does.
#[derive(Clone, Copy, Default, PartialEq)]
enum Mode {
    #[default]
    Move,
    Cut,
    Grade,
}

struct Press {
    start: Nib,
    now: Nib,
    hit: Option<Hit>,
    has_moved: bool,
}

fn names(document: &Document, elements: &[Element]) -> ElementNames {
    ElementNames(elements.iter().map(|&element| document.element_name(element)).collect())
}

fn shape(
    mut table: Table,
    (mut piecing, mut elements): (ResMut<Piecing>, ResMut<Elements>),
    mut press: Local<Option<Press>>,
) {
    let (keys, mode) = (table.keys(), piecing.mode);
    for nib in table.samples(&[Tool::Piece]) {
        if nib.phase == PenPhase::Down {
            let fits = |hit: &Hit| mode == Mode::Move || (mode == Mode::Grade && hit.element.part == Part::Point);
            let hit = elements.under(&nib, &table).filter(fits);
            *press = Some(Press { start: nib, now: nib, hit, has_moved: false });
        }
        let Some(held) = &mut *press else { continue };
        held.now = nib;
        if !held.has_moved && nib.pixels_from(held.start.point) >= CLICK {
            held.has_moved = true;
            held.take_hold(&mut elements);
        }
    }
    if let Some(ended) = press.take_if(|press| press.now.phase == PenPhase::Up) {
        match ended.command(mode, &elements, &table) {
            Some(command) => table.bench.ask(command),
            None if mode != Mode::Cut => ended.choose(&mut elements),
            None => {}
        }
        piecing.clicked = ended.hit.filter(|hit| hit.element.part == Part::Segment);
        elements.share_choice(&mut table.bench);
    }
    if table.settings.tool != Tool::Piece {
        *press = None;
        return;
    }
    if keys.contains(&ToolKey::Cancel) && press.take().is_none() {
        piecing.mode = Mode::Move;
        elements.chosen.clear();
        elements.share_choice(&mut table.bench);
    }
    if keys.contains(&ToolKey::Back) && !elements.chosen.is_empty() {
        let command = table.bench.document().map(|document| Remove { elements: names(document, &elements.chosen) });
        command.into_iter().for_each(|command| table.bench.ask(command));
    }
    if let Some(press) = press.as_ref().filter(|press| press.has_moved) {
        press.show(mode, &elements, &mut table);
    }
}

impl Press {
    /// What is dragged takes the chosen ones of its kind along, if it is one of them. A side goes alone.
    fn take_hold(&self, elements: &mut Elements) {
        let Some(Hit { element, .. }) = self.hit else { return };
        let has_company = element.part != Part::Segment && elements.chosen.contains(&element);
        elements.chosen.retain(|each| has_company && each.part == element.part && *each != element);
        elements.chosen.push(element);
    }

    fn choose(&self, elements: &mut Elements) {
        if !self.start.held.shift && (self.hit.is_none() || !self.has_moved) {
            elements.chosen.clear();
        }
        match self.hit {
            Some(hit) if !self.has_moved => elements.toggle(hit.element),
            None if self.has_moved => elements.choose_within(Rect::from_points(self.start.point, self.now.point)),
            _ => {}
        }
    }

    /// A point snaps as in the other tools. Otherwise it is the offset that is kept to round numbers.
    fn offset(&self, hit: Hit, table: &Table) -> tracestitch_curve::Vec2 {
        let (free, sheet) = (self.now.point - self.start.point, tracestitch_model::ObjectId::from(hit.element.owner));
        let nib = Nib { point: hit.point + free, snaps: self.now.snaps && hit.element.part == Part::Point, ..self.now };
        let aim = table.aim(&nib, Sight { from: Some(hit.point), moving: Some((hit.point, sheet.into())) });
        match aim.at.is_some() || nib.held.shift {
            true => aim.point - hit.point,
            false => (rounded(free.x, nib.pixel), rounded(free.y, nib.pixel)).into(),
        }
    }

    fn blade(&self, table: &Table) -> [Point; 2] {
        let from = table.aim(&self.start, Sight::default()).point;
        [from, table.aim(&self.now, Sight { from: Some(from), moving: None }).point]
    }

    fn command(&self, mode: Mode, elements: &Elements, table: &Table) -> Option<Command> {
        let document = table.bench.document().filter(|_| self.has_moved)?;
        if mode == Mode::Cut {
            let [from, to] = self.blade(table);
            // The middle of the stroke first, and then further and further from it.
            let mut shares = (0..41).map(|step| 0.5 + f64::from((step + 1) / 2 * (1 - 2 * (step % 2))) / 42.0);
            let piece = shares.find_map(|share| document.piece_at(from.lerp(to, share)))?;
            return Some(Cut { piece: document.element_name(piece), from, to, name: NewName(None) }.into());
        }
        let (hit, chosen) = (self.hit?, names(document, &elements.chosen));
        let by = Some(self.offset(hit, table)).filter(|by| by.hypot() > 0.0)?;
        Some(match mode {
            Mode::Grade => GradePoint { points: chosen, by, size: None }.into(),
            _ => Shift { elements: chosen, by, place: place(hit) }.into(),
        })
    }

    fn show(&self, mode: Mode, elements: &Elements, table: &mut Table) {
        match self.hit {
            _ if mode == Mode::Cut => table.dashes(self.blade(table), palette::LIVE),
            Some(hit) => {
                let (by, unit) = (self.offset(hit, table), table.bench.summary().layout.unit.symbol());
                table.dashes([hit.point, hit.point + by], palette::LIVE);
                let [x, y] = [by.x, by.y].map(|part| number_text(rounded(part, self.now.pixel / 10.0)));
                table.label(hit.point + by, format!("x {x}   y {y}   ({} {unit})", figure(by.hypot())));
                table.hint("Let go to finish. Shift keeps to 15° steps, Alt turns snapping off and Esc gives up.");
            }
            None => show_band(Rect::from_points(self.start.point, self.now.point), table),
        }
        self.command(mode, elements, table).into_iter().for_each(|command| table.rehearse(command));
    }
}

/// How far along its side, to as many digits as the eye can tell.
fn place(hit: Hit) -> f64 {
    rounded(hit.t, 1e-4).clamp(0.001, 0.999)
}

fn show(mut table: Table, piecing: Res<Piecing>, elements: Res<Elements>) {
    if table.settings.tool != Tool::Piece {
        return;
    }
    let pen = table.pen(&[Tool::Piece]).filter(|nib| nib.phase == PenPhase::Hover && piecing.mode != Mode::Cut);
    let hit = pen.and_then(|nib| elements.under(&nib, &table));
    if let Some(hit) = hit.filter(|hit| piecing.mode == Mode::Move || hit.element.part == Part::Point) {
        elements.light(hit.element, palette::LIVE, &mut table);
    }
    elements.chosen.iter().for_each(|&element| elements.light(element, palette::SELECTION, &mut table));
    if let Some(hit) = piecing.clicked.filter(|hit| elements.chosen == [hit.element])
        && let [side] = elements.paper.span(hit.element)
    {
        table.dot(elements.paper.map(hit.element.owner) * side.point(place(hit)));
    }
    for (element, centre) in elements.in_sight(&table) {
        if table.bench.pictured_document().is_some_and(|document| document.is_locked(element)) {
            let (centre, text) = (centre + Vec2::new(12.0, -12.0), icon::LOCK_SIMPLE.into());
            table.overlay.marks.push(Mark::Caption { centre, text, colour: palette::TRACE });
        }
        table.overlay.marks.push(Mark::polygon(centre, Vec2::X * 4.2, 12, palette::TRACE));
    }
    let hint = match piecing.mode {
        _ if elements.paper.drawings().next().is_none() => "Draw a closed curve first, such as a rectangle.",
        Mode::Move => "Drag a point, a side or a whole piece. Drag from outside for a rubber band; Shift adds.",
        Mode::Cut => "Drag a line across a piece to split it in two.",
        Mode::Grade => "Drag a point to where it lies in the next larger size.",
    };
    table.overlay.hint.get_or_insert(hint.into());
}
