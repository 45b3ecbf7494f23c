//! The follow and cut tools: a stroke that runs exactly along guides, which may move while it lasts.

use bevy::prelude::*;
use tracestitch_curve::{Affine, Point, Role, Tracer};
use tracestitch_model::commands::cutting::Cut;
use tracestitch_model::commands::following::{DrawStroke, Sample, Stroke};
use tracestitch_model::commands::surfacing::Project;
use tracestitch_model::language::NewName;
use tracestitch_model::{Command, ObjectId};
use tracestitch_viewport::{PenPhase, palette};
use tracestitch_workbench::{Request, Tool, ToolKey};

use super::board::Nib;
use super::hand::Hand;
use super::table::Table;
use crate::window::CLICK;

const TOOLS: [Tool; 2] = [Tool::Follow, Tool::Cut];
/// How far, in pixels, a guide attracts the pen.
pub const GRAVITY: f64 = 14.0;

pub struct Tracing {
    start: Nib,
    last: Nib,
    tracer: Tracer,
    samples: Vec<Sample>,
    /// The guide in hand, as the samples last have it.
    guide: Option<(ObjectId, Affine)>,
    /// How far the pen has been from its start, in pixels.
    farthest: f64,
}

pub fn follow(mut table: Table, mut hand: ResMut<Hand>, mut tracing: Local<Option<Tracing>>) {
    for nib in table.samples(&TOOLS) {
        if nib.phase == PenPhase::Down {
            *tracing = Some(Tracing::new(nib));
        }
        tracing.iter_mut().for_each(|tracing| tracing.feed(&nib, &hand, &table));
        match tracing.take_if(|_| nib.phase == PenPhase::Up) {
            Some(ended) if ended.farthest >= CLICK => {
                hand.last_drawn = ended.tracer.pen();
                let commands = ended.commands(&table);
                if commands.len() > 1 {
                    // A projection goes by the side that is in view.
                    table.bench.ask(Request::Look(table.lens.view()));
                }
                table.bench.ask(Request::Run(commands));
            }
            Some(click) => {
                let guide = click.tracer.guide().map(|spot| spot.sheet);
                let id = guide.or_else(|| Some(table.drawn_near(&nib)?.sheet));
                table.choose(id.map(ObjectId::from), &nib);
            }
            None => {}
        }
    }
    let is_left = tracing.as_ref().is_some_and(|it| table.board.at.is_some_and(|nib| nib.tool != it.start.tool));
    if table.keys().contains(&ToolKey::Cancel) || is_left {
        *tracing = None;
    }
    // The guide may have moved under a pen that rests.
    tracing.iter_mut().for_each(|tracing| tracing.feed(&{ tracing.last }, &hand, &table));
    hand.is_stroking = tracing.is_some();
    if let Some(held) = &mut hand.held {
        held.pen = tracing.as_ref().and_then(|it| it.tracer.guide()).filter(|spot| spot.sheet == held.id.into());
    }
    match (&*tracing, table.pen(&TOOLS)) {
        (Some(tracing), _) => tracing.show(&mut table),
        (None, Some(nib)) => {
            let on_guide = table.board.scene.nearest(nib.point, gravity(&nib), |_, role| role == Role::Guide);
            if let Some(spot) = on_guide {
                table.ring(spot.point, 5.0, palette::LIVE);
                table.hint("Drag along the guide's edge. The line keeps to it exactly, however the hand shakes.");
                table.board.focus = Some(spot.point);
            }
        }
        (None, None) => {}
    }
}

/// Without snapping, a guide attracts only a pen that is right on it.
fn gravity(nib: &Nib) -> f64 {
    nib.pixel * if nib.snaps { GRAVITY } else { CLICK }
}

impl Tracing {
    fn new(start: Nib) -> Self {
        Self {
            start,
            last: start,
            tracer: Tracer::new(gravity(&start)),
            samples: Vec::new(),
            guide: None,
            farthest: 0.0,
        }
    }

    fn feed(&mut self, nib: &Nib, hand: &Hand, table: &Table) {
        self.last = *nib;
        if let Some(held) =
            hand.held.as_ref().filter(|held| held.has_moved() && self.guide != Some((held.id, held.map)))
        {
            self.samples.push(Sample::Guide(table.name(held.id), held.map));
            self.guide = Some((held.id, held.map));
        }
        if self.samples.last() != Some(&Sample::Pen(nib.point)) {
            self.samples.push(Sample::Pen(nib.point));
            self.tracer.feed(&table.board.scene, nib.point);
            self.farthest = self.farthest.max(nib.pixels_from(self.start.point));
        }
    }

    /// Whether the pen is back at the start of a line that has gone round some room.
    fn closes(&self, line: &[Point]) -> bool {
        let [first, .., last] = line else { return false };
        let (gravity, pairs) = (GRAVITY * self.start.pixel, line.windows(2));
        let area = pairs.map(|pair| (pair[0] - *first).cross(pair[1] - *first)).sum::<f64>() / 2.0;
        first.distance(*last) <= gravity && area.abs() > 2.0 * gravity * gravity
    }

    fn line(&self) -> Vec<Point> {
        self.tracer.preview(0.2 * self.start.pixel)
    }

    fn commands(self, table: &Table) -> Vec<Command> {
        let (close, gravity, stroke) = (self.closes(&self.line()), gravity(&self.start), Stroke(self.samples));
        let summary = table.bench.summary();
        match self.start.tool {
            Tool::Cut => vec![Cut { path: stroke, gravity: Some(gravity), close, drawing: None }.into()],
            _ if table.options.projects && summary.shown_guides().next().is_some() => {
                let name = summary.free_name("outline");
                let project = Project { curve: name.as_str().into(), through: false, combine: None };
                vec![DrawStroke { stroke, gravity, close, name: NewName(Some(name)) }.into(), project.into()]
            }
            _ => vec![DrawStroke { stroke, gravity, close, name: NewName(None) }.into()],
        }
    }

    fn show(&self, table: &mut Table) {
        let line = self.line();
        let closes = self.closes(&line);
        let length = line.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
        table.ink(line.iter().copied(), if self.start.tool == Tool::Cut { palette::PROBLEM } else { palette::LIVE });
        let Some(pen) = self.tracer.pen() else { return };
        table.board.focus = Some(pen);
        table.dot(pen);
        if closes {
            table.ring(line[0], 8.0, palette::LIVE);
            table.label(line[0], "Close the loop");
        }
        let length = table.length_text(length);
        table.hint(&match self.tracer.guide() {
            Some(spot) => format!(
                "{length} along {}. Go back to shorten it. The wheel turns the guide.",
                table.name(spot.sheet).0
            ),
            None => format!("{length}, freehand. Come near a guide to follow it. Esc gives up."),
        });
    }
}
