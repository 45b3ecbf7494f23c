//! The tools for lines, splines, rectangles, circles, ellipses, arcs and centrelines. Click the points, or drag.

use bevy::prelude::*;
use tracestitch_curve::{Curve, Point};
use tracestitch_model::Command;
use tracestitch_model::commands::figures::{Arc, Centreline, Circle, Ellipse, Line, Polyline, Rectangle, Spline};
use tracestitch_model::language::NewName;
use tracestitch_panels::figure;
use tracestitch_viewport::{PenPhase, palette};
use tracestitch_workbench::{Tool, ToolKey};

use super::aim::{Aim, Sight, Target};
use super::board::Nib;
use super::table::{REACH, Table, rounded};
use crate::window::CLICK;

pub const TOOLS: [Tool; 7] =
    [Tool::Polyline, Tool::Spline, Tool::Rectangle, Tool::Circle, Tool::Ellipse, Tool::Arc, Tool::Centreline];

#[derive(Clone)]
pub struct Figure {
    tool: Tool,
    points: Vec<Point>,
    close: bool,
    /// Whether the press that set the first point is still down.
    is_starting: bool,
}

/// A figure that has enough points.
struct Shape {
    curve: Curve,
    command: Command,
    size: String,
}

pub fn draw(mut table: Table, mut figure: Local<Option<Figure>>) {
    let mut is_done = false;
    for nib in table.samples(&TOOLS) {
        figure.take_if(|figure| figure.tool != nib.tool);
        match (nib.phase, figure.as_mut()) {
            (PenPhase::Down, None) => {
                let points = vec![table.aim(&nib, Sight::default()).point];
                *figure = Some(Figure { tool: nib.tool, points, close: false, is_starting: true });
            }
            (PenPhase::Up, Some(figure)) => is_done = figure.lift(&nib, &table),
            _ => {}
        }
    }
    for key in table.keys() {
        match key {
            ToolKey::Finish => is_done = true,
            ToolKey::Cancel => *figure = None,
            ToolKey::Back => _ = figure.take_if(|figure| figure.points.pop().is_some() && figure.points.is_empty()),
        }
    }
    if let Some(shape) =
        figure.take_if(|figure| is_done || figure.tool != table.settings.tool).and_then(|it| it.shape(&table))
    {
        table.bench.ask(shape.command);
    }
    match (&*figure, table.pen(&TOOLS)) {
        (Some(figure), pen) => figure.show(pen, &mut table),
        (None, Some(nib)) => table.show_aim(table.aim(&nib, Sight::default()), None),
        (None, None) => {}
    }
}

impl Figure {
    /// `None` for a figure of any number of points.
    fn needs(&self) -> Option<usize> {
        match self.tool {
            Tool::Polyline | Tool::Spline => None,
            Tool::Arc => Some(3),
            _ => Some(2),
        }
    }

    /// With the pen's point as its next, unless the pen is still on its last.
    fn extended(&self, nib: &Nib, table: &Table) -> Option<(Self, Aim)> {
        let (first, last) = (*self.points.first()?, *self.points.last()?);
        if self.needs().is_none() && self.points.len() > 2 && nib.pixels_from(first) <= REACH {
            return Some((Self { close: true, ..self.clone() }, Aim { point: first, at: Some(Target::Start) }));
        }
        let mut aim = table.aim(nib, Sight { from: Some(last).filter(|_| self.tool != Tool::Circle), moving: None });
        if self.tool == Tool::Circle && aim.at.is_none() {
            aim.point = first + (rounded(first.distance(aim.point), nib.pixel), 0.0);
        }
        let points = self.points.iter().copied().chain([aim.point]).collect();
        (aim.point.distance(last) >= CLICK * nib.pixel).then(|| (Self { points, ..self.clone() }, aim))
    }

    /// Returns whether the figure is complete.
    fn lift(&mut self, nib: &Nib, table: &Table) -> bool {
        let was_starting = std::mem::take(&mut self.is_starting);
        let Some((longer, aim)) = self.extended(nib, table) else { return !was_starting && self.needs().is_none() };
        if longer.needs() == Some(longer.points.len()) && longer.shape(table).is_none() {
            return false;
        }
        *self = longer;
        match self.needs() {
            Some(count) => self.points.len() == count,
            None => self.close || aim.at == Some(Target::LooseEnd) || (was_starting && self.tool == Tool::Polyline),
        }
    }

    fn shape(&self, table: &Table) -> Option<Shape> {
        let (points, close, name) = (self.points.clone(), self.close, NewName(None));
        let ([first, second, ..], [.., before, last]) = (&points[..], &points[..]) else { return None };
        let (start, end, span, step) = (*first, *second, *second - *first, *last - *before);
        let (width, height) = (span.x.abs(), span.y.abs());
        let sides = format!("{} × {}", figure(width), table.length_text(height));
        let stride = format!("{}   {:.1}°", table.length_text(step.hypot()), step.atan2().to_degrees());
        let radius = |radius| format!("Radius {}", table.length_text(radius));
        let shape = |curve, command, size| Some(Shape { curve, command, size });
        match self.tool {
            Tool::Rectangle | Tool::Ellipse if width == 0.0 || height == 0.0 => None,
            Tool::Rectangle => {
                shape(Curve::rectangle(start, end), Rectangle { corner: start, opposite: end, name }.into(), sides)
            }
            Tool::Ellipse => {
                let command = Ellipse { centre: start, first: width, second: height, degrees: 0.0, name };
                shape(Curve::ellipse(start, (width, height).into(), 0.0), command.into(), format!("Radii {sides}"))
            }
            Tool::Circle => {
                let command = Circle { centre: start, radius: span.hypot(), name };
                shape(Curve::circle(start, span.hypot()), command.into(), radius(span.hypot()))
            }
            Tool::Arc => {
                let curve = Curve::arc_through(start, *points.get(2)?, end)?;
                let size = radius(curve.centre()?.distance(start));
                shape(curve, Arc { start, through: *last, end, name }.into(), size)
            }
            Tool::Centreline => shape(Curve::line(start, end), Centreline { start, end, name }.into(), stride),
            Tool::Spline => {
                let scheme = table.options.scheme;
                let curve =
                    scheme.map_or_else(|| Curve::spline(&points, close), |it| Curve::subdivided(&points, close, it))?;
                shape(curve, Spline { points, close, scheme, name }.into(), stride)
            }
            _ if points.len() == 2 => shape(Curve::line(start, end), Line { start, end, name }.into(), stride),
            _ => shape(Curve::polyline(&points, close)?, Polyline { points, close, name }.into(), stride),
        }
    }

    fn show(&self, pen: Option<Nib>, table: &mut Table) {
        let extended = pen.and_then(|nib| self.extended(&nib, table));
        let figure = extended.as_ref().map_or(self, |(figure, _)| figure);
        let shape = figure.shape(table);
        match &shape {
            Some(shape) => table.ink_curve(&shape.curve, palette::LIVE),
            None => table.dashes(figure.points.iter().copied(), palette::LIVE),
        }
        self.points.iter().for_each(|&point| table.dot(point));
        if let Some((_, aim)) = extended {
            table.show_aim(aim, shape.map(|shape| shape.size));
        }
        table.hint(match (self.tool, self.points.len()) {
            (Tool::Polyline | Tool::Spline, _) => {
                "Click the next point, or the start to close. Enter ends the line, and Shift keeps to 15° steps."
            }
            (Tool::Arc, 1) => "Click the arc's other end.",
            (Tool::Arc, _) => "Click a point that the arc passes through.",
            (Tool::Centreline, _) => "Click its other end. Shift keeps to 15° steps.",
            _ => "Click or let go at the size you want. Esc gives up.",
        });
    }
}
