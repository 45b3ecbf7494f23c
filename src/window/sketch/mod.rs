//! The sketch tool: a stroke is tidied when the pen lifts, and a tap chooses among its candidates.

mod card;
mod markers;

use std::sync::Arc;

use bevy::prelude::*;
use tracestitch_curve::Point;
use tracestitch_input::Step;
use tracestitch_mesh::{DVec2, Pose};
use tracestitch_model::Command;
use tracestitch_model::commands::sketching::{Choose, Offer, Reference, Samples, Sketch};
use tracestitch_panels::{AddPanel, Slot};
use tracestitch_sketch::Sample;
use tracestitch_viewport::{Lens, Mark, Overlay, Pen, PenPhase, PenSample, palette};
use tracestitch_workbench::{Tool, ToolKey, ToolSettings, Workbench};

/// In pixels: a stroke that stays this near its start is a tap.
const TAP: f64 = 5.0;
/// In pixels: ends this near always connect, and a tap this near hits.
const REACH: f64 = 10.0;

pub fn plugin(app: &mut App) {
    app.init_resource::<Sketching>()
        .add_systems(Update, sketch.in_set(Step::Tools))
        .add_panel(Slot::Options(Tool::Sketch), card::options)
        .add_panel(Slot::Canvas, card::candidates);
}

#[derive(Resource, Default)]
struct Sketching {
    /// Whether strokes are kept as they are drawn.
    is_freehand: bool,
    /// Whether the next tap names a reference.
    awaits_reference: bool,
    /// The candidates on show.
    offer: Option<Arc<Offer>>,
    /// The last offer that the user was done with.
    settled: Option<Arc<Offer>>,
    /// Where each candidate's number is on the screen.
    badges: Vec<(usize, Vec2)>,
}

struct Ink {
    start: PenSample,
    /// The length of a pixel on the plane.
    pixel: f64,
    samples: Vec<Sample>,
    /// It stays in the picture until its command has run.
    is_sent: bool,
}

fn sketch(
    (pen, lens, settings): (Res<Pen>, Res<Lens>, Res<ToolSettings>),
    mut keys: MessageReader<ToolKey>,
    (mut bench, mut sketching): (ResMut<Workbench>, ResMut<Sketching>),
    mut overlay: ResMut<Overlay>,
    mut ink: Local<Option<Ink>>,
) {
    let (plane, keys) = (bench.summary().plane, keys.read().copied().collect::<Vec<_>>());
    let is_in_hand = settings.tool == Tool::Sketch;
    if bench.is_idle() {
        sketching.follow(&bench);
    }
    if !is_in_hand || keys.iter().any(|&key| key != ToolKey::Back) {
        sketching.settle();
    }
    ink.take_if(|ink| if ink.is_sent { bench.is_idle() } else { keys.contains(&ToolKey::Cancel) });
    for sample in &pen.samples {
        let spot = sample.on(plane);
        if let Some(spot) = spot.filter(|_| sample.phase == PenPhase::Down && sample.settings.tool == Tool::Sketch) {
            *ink = Some(Ink { start: *sample, pixel: spot.pixel, samples: Vec::new(), is_sent: false });
        }
        let Some(live) = ink.as_mut().filter(|ink| !ink.is_sent) else { continue };
        if let Some(spot) = spot {
            live.extend(spot.point, sample);
        }
        if sample.phase == PenPhase::Up {
            live.is_sent = true;
            let command = if live.is_tap() { sketching.tap(live) } else { Some(live.command(&mut sketching)) };
            command.into_iter().for_each(|command| bench.ask(command));
        }
    }
    if let Some(ink) = ink.as_ref().filter(|ink| !ink.is_tap()) {
        sketching.settle();
        let points = on_screen(&lens, plane, ink.samples.iter().map(|sample| sample.point));
        overlay.marks.push(Mark::Line { points, width: 2.0, colour: palette::LIVE });
    }
    if is_in_hand {
        overlay.takes_digits = sketching.has_choice();
        overlay.hint = Some(sketching.hint(pen.at.is_some_and(|pen| pen.on(plane).is_none())).into());
    }
}

fn on_screen(lens: &Lens, plane: Pose, points: impl IntoIterator<Item = Point>) -> Vec<Vec2> {
    lens.paper(plane).line_on_screen(points.into_iter().map(|point| DVec2::new(point.x, point.y)))
}

impl Ink {
    fn extend(&mut self, point: DVec2, sample: &PenSample) {
        // Digits finer than the screen would only lengthen the history.
        let steps = 10f64.powf(-(self.pixel / 10.0).log10().floor());
        let DVec2 { x, y } = (point * steps).round() / steps;
        self.samples.push(Sample {
            point: Point::new(x, y),
            ms: sample.time.duration_since(self.start.time).as_millis() as f64,
        });
    }

    fn is_tap(&self) -> bool {
        self.samples.iter().all(|sample| sample.point.distance(self.samples[0].point) < TAP * self.pixel)
    }

    fn command(&self, sketching: &mut Sketching) -> Command {
        sketching.settle();
        let (stroke, freehand) = (Samples(self.samples.clone()), sketching.is_freehand != self.start.held.alt);
        Sketch { stroke, freehand, reach: REACH * self.pixel, reference: None, name: default() }.into()
    }
}

impl Sketching {
    /// Shows the document's offer while its stroke is the last step.
    fn follow(&mut self, bench: &Workbench) {
        let is_settled = |offer: &&Arc<Offer>| self.settled.as_ref().is_some_and(|settled| Arc::ptr_eq(settled, offer));
        let offer = bench.document().and_then(|document| document.offer()).filter(|offer| !is_settled(offer));
        self.offer = offer.filter(|_| bench.why_not(Reference::DECLARATION).is_none()).cloned();
        self.awaits_reference &= self.offer.is_some();
    }

    fn settle(&mut self) {
        self.settled = self.offer.take().or(self.settled.take());
        self.awaits_reference = false;
    }

    fn has_choice(&self) -> bool {
        self.offer.as_ref().is_some_and(|offer| offer.candidates.len() > 1)
    }

    fn tap(&mut self, ink: &Ink) -> Option<Command> {
        let (offer, point) = (self.offer.as_ref()?, ink.samples[0].point);
        if std::mem::take(&mut self.awaits_reference) || ink.start.held.shift {
            return Some(Reference { point }.into());
        }
        let badges = self.badges.iter().map(|&(place, at)| (place, f64::from(at.distance(ink.start.on_screen()))));
        let curves = offer.candidates.iter().map(|candidate| candidate.curve());
        let curves = curves.map(|curve| curve.distance_to(point) / ink.pixel).enumerate();
        let hit =
            |gaps: Vec<(usize, f64)>| gaps.into_iter().filter(|gap| gap.1 < REACH).min_by(|a, b| a.1.total_cmp(&b.1));
        match hit(badges.collect()).or_else(|| hit(curves.collect())) {
            Some((place, _)) => (place != offer.chosen).then(|| choose(place)),
            None => {
                self.settle();
                None
            }
        }
    }

    fn hint(&self, misses_plane: bool) -> &'static str {
        match () {
            () if misses_plane => "The sketch plane is seen edge-on here. Press 9 to face it.",
            () if self.awaits_reference => "Tap the segment that the stroke should relate to.",
            () if self.has_choice() => "Draw on, or tap another candidate or press its number.",
            () if self.is_freehand => "Strokes are kept as they are drawn. Hold Alt to tidy one.",
            () => "Draw roughly, and it is made exact. Scribble over a piece to erase it.",
        }
    }
}

fn choose(place: usize) -> Command {
    Choose { number: place as u32 + 1 }.into()
}
