//! Sketching points, lines and arcs, which stay on what they end on or cross.

use bevy::prelude::*;
use tracestitch_curve::{Curve, Point};
use tracestitch_model::Command;
use tracestitch_model::commands::constraining::Attach;
use tracestitch_model::commands::figures::{Arc, Line, Mark};
use tracestitch_model::language::NewName;
use tracestitch_panels::egui::Ui;
use tracestitch_panels::{icon, widgets};
use tracestitch_viewport::{PenPhase, palette};
use tracestitch_workbench::{Request, Tool};

use super::Constraining;
use super::elements::Elements;
use crate::window::CLICK;
use crate::window::drafting::{Nib, REACH, Table, rounded};

#[derive(Clone, Copy, PartialEq)]
pub enum Figure {
    Point,
    Line,
    Arc,
}

pub fn options(InMut(ui): InMut<Ui>, mut state: ResMut<Constraining>, mut elements: ResMut<Elements>) {
    for (figure, icon, caption, help) in [
        (None, icon::CURSOR, "Choose", "Chooses what is to be constrained, and drags points."),
        (Some(Figure::Point), icon::DOT_OUTLINE, "Point", "Sets a point, which stays on the curve under it."),
        (Some(Figure::Line), icon::LINE_SEGMENT, "Line", "Draws a line, which stays on what it ends on or crosses."),
        (Some(Figure::Arc), icon::CIRCLE_NOTCH, "Arc", "Draws an arc, which stays on what it ends on or crosses."),
    ] {
        if widgets::toggle(ui, state.figure == figure, icon, caption, help) {
            (state.figure, state.opened) = (figure, None);
            elements.chosen.clear();
        }
    }
}

pub fn draw(mut table: Table, mut state: ResMut<Constraining>, mut stroke: Local<Vec<Nib>>) {
    if table.gives_up(Tool::Constrain) {
        state.figure = state.figure.filter(|_| !std::mem::take(&mut *stroke).is_empty());
    }
    let Some(figure) = state.figure else { return };
    for nib in table.samples(&[Tool::Constrain]) {
        if nib.phase == PenPhase::Down || !stroke.is_empty() {
            stroke.push(nib);
        }
        if nib.phase == PenPhase::Up
            && let Some(commands) = figure.commands(&std::mem::take(&mut *stroke), &table)
        {
            table.bench.ask(Request::Run(commands));
        }
    }
    table.hint(match figure {
        Figure::Point => "Click where the point goes. Esc goes back to choosing.",
        Figure::Line => "Drag the line. An end that runs a little past a curve stays on it. Esc goes back to choosing.",
        Figure::Arc => "Draw along the arc. An end that runs a little past a curve stays on it.",
    });
    if let Some(commands) = figure.commands(&stroke, &table) {
        let ends = [stroke[0], stroke[stroke.len() - 1]];
        let trail = if figure == Figure::Arc { &stroke[..] } else { &ends };
        table.dashes(trail.iter().map(|nib| nib.point), palette::LIVE);
        table.bench.rehearse(commands);
    }
}

impl Figure {
    fn commands(self, stroke: &[Nib], table: &Table) -> Option<Vec<Command>> {
        let tidy = |nib: &Nib| Point::new(rounded(nib.point.x, nib.pixel), rounded(nib.point.y, nib.pixel));
        let (first, last) = (stroke.first()?, stroke.last()?);
        let (start, end) = (tidy(first), tidy(last));
        let drawing = table.bench.summary().free_name(["point", "line", "arc"][self as usize]);
        let name = NewName(Some(drawing.clone()));
        let draw = match self {
            Self::Point => Mark { position: end, name }.into(),
            _ if last.pixels_from(start) < 3.0 * CLICK => return None,
            Self::Line => Line { start, end, name }.into(),
            Self::Arc => {
                let rise = |point: &Point| (end - start).cross(*point - start).abs();
                let through = stroke.iter().map(tidy).max_by(|a, b| rise(a).total_cmp(&rise(b)))?;
                Curve::arc_through(start, through, end)?;
                Arc { start, through, end, name }.into()
            }
        };
        let reach = Some(rounded(REACH * last.pixel, last.pixel));
        Some(vec![draw, Attach { drawing: drawing.as_str().into(), reach }.into()])
    }
}
