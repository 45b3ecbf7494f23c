//! Plays an example in a new document, slowly enough to watch.

use std::time::{Duration, Instant};

use bevy::prelude::*;
use bevy::window::RequestRedraw;
use tracestitch_model::Command;
use tracestitch_model::commands::files::New;
use tracestitch_model::language::Group;
use tracestitch_panels::egui::{Label, RichText, Ui};
use tracestitch_panels::widgets::{self, Emphasis};
use tracestitch_panels::{Desk, icon, theme};
use tracestitch_viewport::{Lens, Mark, Overlay, Side, Upright, palette};
use tracestitch_workbench::{Answer, Epoch, Request, Workbench};

use super::example::{Example, Line};

const PER_COMMAND: Duration = Duration::from_millis(300);
const PER_STROKE: Duration = Duration::from_millis(900);
const PER_LETTER_OF_CAPTION: Duration = Duration::from_millis(18);

#[derive(Clone, Copy, PartialEq)]
pub enum Pace {
    Watching,
    Paused,
    AtOnce,
}

#[derive(Resource, Default)]
pub struct Player {
    playing: Option<Playing>,
    /// The document as the last example left it. That is nobody's work, so it goes without a question.
    left: Option<Stamp>,
}

/// Tells one state of one document from all others.
type Stamp = (Epoch, usize);

struct Playing {
    example: Example,
    lines: Vec<Line>,
    next: usize,
    pace: Pace,
    /// When the picture began to announce the next line.
    since: Option<Instant>,
    /// The state that a new document is about to replace, unless the user wants to keep it.
    replacing: Option<Stamp>,
}

fn stamp(bench: &Workbench) -> Stamp {
    (bench.summary().epoch, bench.summary().revision)
}

impl Player {
    pub fn start(&mut self, example: Example, pace: Pace, desk: &mut Desk) {
        let replacing = Some(stamp(&desk.bench));
        self.playing = Some(Playing { example, lines: example.lines(), next: 0, pace, since: None, replacing });
        desk.bench.ask(New {});
    }

    pub fn is_playing(&self) -> bool {
        self.playing.is_some()
    }

    pub fn made_the_document(&self, bench: &Workbench) -> bool {
        self.left == Some(stamp(bench))
    }
}

impl Playing {
    fn time_for_next(&self) -> Duration {
        let (line, before) = (&self.lines[self.next], self.lines[..self.next].last());
        let is_read = before.is_some_and(|before| before.caption == line.caption);
        let reading = PER_LETTER_OF_CAPTION * if is_read { 0 } else { line.caption.len() as u32 };
        reading + if line.command.as_ref().is_ok_and(is_stroke) { PER_STROKE } else { PER_COMMAND }
    }
}

fn is_stroke(command: &Command) -> bool {
    command.declaration().group == Group::Trace && command.points().len() > 1
}

pub fn play(
    mut player: ResMut<Player>,
    (mut bench, mut lens, mut overlay): (ResMut<Workbench>, ResMut<Lens>, ResMut<Overlay>),
    mut redraw: MessageWriter<RequestRedraw>,
) {
    let is_nobodys_work = player.made_the_document(&bench);
    let Player { playing: slot, left } = &mut *player;
    let Some(playing) = slot else { return };
    if bench.needs_answer() && playing.replacing.is_some() && is_nobodys_work {
        bench.answer(Answer::Discard);
    }
    if playing.pace != Pace::Paused && (!bench.needs_answer() || is_nobodys_work) {
        redraw.write(RequestRedraw);
    }
    if !bench.is_idle() || bench.needs_answer() {
        return;
    }
    if let Some((epoch, _)) = playing.replacing.take() {
        if epoch == bench.summary().epoch {
            return *slot = None;
        }
        lens.upright = Upright::Z;
        lens.look_from(Side::Corner);
    }
    if playing.since.is_none() {
        *left = Some(stamp(&bench));
    }
    // What follows a failure, or a change by the user, would not make sense.
    if playing.next == playing.lines.len() || bench.last_failed() || *left != Some(stamp(&bench)) {
        return *slot = None;
    }
    let waited = playing.since.get_or_insert_with(Instant::now).elapsed().div_duration_f64(playing.time_for_next());
    let command = &playing.lines[playing.next].command;
    match playing.pace {
        Pace::Paused => {}
        Pace::Watching if waited < 1.0 => {
            let stroke = command.as_ref().ok().filter(|command| is_stroke(command));
            overlay.marks.extend(stroke.and_then(|stroke| drawn_so_far(stroke, waited, &bench, &lens)));
        }
        _ => {
            bench.ask(Request::ScriptLine { place: format!("{}: ", playing.example.title), command: command.clone() });
            (playing.next, playing.since) = (playing.next + 1, None);
        }
    }
}

fn drawn_so_far(stroke: &Command, part: f64, bench: &Workbench, lens: &Lens) -> Option<Mark> {
    let view = bench.document()?.view();
    let on_screen =
        |point: &tracestitch_mesh::DVec2| lens.on_screen(view.origin + view.right * point.x + view.up * point.y);
    let mut points: Vec<Vec2> = stroke.points().iter().map(on_screen).collect::<Option<_>>()?;
    let reached = part as f32 * (points.len() - 1) as f32;
    let last = (reached as usize + 1).min(points.len() - 1);
    points[last] = points[last - 1].lerp(points[last], reached.fract());
    points.truncate(last + 1);
    Some(Mark::Line { points, width: 3.0, colour: palette::LIVE })
}

pub fn card(InMut(ui): InMut<Ui>, mut desk: Desk, mut player: ResMut<Player>) {
    let is_shown = |playing: &&mut Playing| playing.replacing.is_none() && playing.pace != Pace::AtOnce;
    let Some(playing) = player.playing.as_mut().filter(is_shown) else { return };
    let Some(line) = playing.lines.get(playing.next) else { return };
    if !desk.bench.last_failed() {
        desk.log.dismiss();
    }
    let done = playing.next as f32 / playing.lines.len() as f32;
    let is_closed = super::side_card(ui, playing.example.title, done, |ui| {
        let width = widgets::share(ui, 2);
        let first = match playing.pace {
            Pace::Paused => (icon::PLAY, "Go on", Pace::Watching),
            _ => (icon::PAUSE, "Pause", Pace::Paused),
        };
        ui.horizontal(|ui| {
            for (icon, caption, pace) in [first, (icon::SKIP_FORWARD, "To the end", Pace::AtOnce)] {
                if widgets::button(ui, width, icon, caption, Emphasis::Plain).clicked() {
                    playing.pace = pace;
                }
            }
        });
        let text = line.command.as_ref().map_or_else(String::clone, Command::to_string);
        ui.add(Label::new(RichText::new(text).monospace().color(*theme::MUTED)).truncate());
        ui.label(
            RichText::new(if line.caption.is_empty() { playing.example.summary } else { &line.caption }).size(13.5),
        );
    });
    if is_closed {
        player.playing = None;
    }
}
