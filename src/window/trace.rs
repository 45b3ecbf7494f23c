//! The trace tool. A drag draws freehand, clicks join corners by straight lines, and one stroke may have both.

use bevy::prelude::*;
use tracestitch_mesh::pen::{self, SnapKind};
use tracestitch_mesh::{DVec2, DVec3, Placed};
use tracestitch_model::commands::tracing::Trace;
use tracestitch_viewport::{Crossings, Lens, Mark, Overlay, Pen, PenPhase, PenSample, palette};
use tracestitch_workbench::{Tool, ToolKey, ToolSettings, Workbench};

use super::CLICK;
use super::devices::{Anchor, Followed, Steering, Trail};
use super::steady::steadied;

/// How far snapping reaches, in pixels.
const REACH: f64 = 10.0;
/// The same for the start of the stroke and the ends of traces, where a miss would leave a loop open.
const END_REACH: f64 = 18.0;

pub struct Stroke {
    trail: Trail<Vec<DVec2>>,
    settings: ToolSettings,
    /// What each press has added to the present leg: a corner, or a freehand line.
    parts: Vec<Vec<DVec2>>,
    presses: usize,
    is_down: bool,
    /// Where the pen went down, until it has moved too far for a click.
    pressed_at: Option<DVec2>,
    /// The stretches that lie on a guide, and where on screen they are seen.
    marked: Vec<Vec<Anchor>>,
    inked: Vec<Vec<Vec2>>,
    /// How many of them belong to earlier legs.
    settled: usize,
    /// Where it began on a guide, and whether the pen has been far from there.
    start: Option<(Anchor, bool)>,
}

/// Where a pen point counts as being.
#[derive(Clone, Copy)]
struct Aim {
    point: DVec2,
    at: Option<Attraction>,
}

#[derive(Clone, Copy, PartialEq)]
enum Attraction {
    Start,
    Other(SnapKind),
}

/// What a stroke is drawn on.
struct Scene<'a> {
    guides: Vec<Placed<'a>>,
    curves: &'a [[DVec3; 2]],
}

pub fn trace(
    (pen, settings, lens, crossings): (Res<Pen>, Res<ToolSettings>, Res<Lens>, Res<Crossings>),
    mut keys: MessageReader<ToolKey>,
    (mut bench, mut steering): (ResMut<Workbench>, ResMut<Steering>),
    mut overlay: ResMut<Overlay>,
    mut stroke: Local<Option<Stroke>>,
) {
    let scene = Scene { guides: bench.placed(bench.summary().shown_guides()), curves: &crossings.segments };
    let mut ended: Vec<(Stroke, bool)> = Vec::new();
    // Between two clicks, only the other hand may change the view without ending the line.
    let is_left = |stroke: &Stroke, lens: Lens| stroke.trail.lens() != lens && !stroke.is_down && !steering.is_moving();
    for sample in pen.samples.iter().filter(|sample| sample.settings.tool == Tool::Trace) {
        ended.extend(stroke.take_if(|stroke| is_left(stroke, sample.lens)).map(|stroke| (stroke, false)));
        stroke.iter_mut().for_each(|stroke| stroke.follow((sample.lens, &bench, &steering), &scene));
        match (sample.phase, stroke.as_mut()) {
            (PenPhase::Down, _) => {
                stroke.get_or_insert_with(|| Stroke::new(sample, &bench, &steering)).press(sample, &scene);
            }
            (PenPhase::Drag, Some(stroke)) => stroke.drag(sample, &scene),
            (PenPhase::Up, Some(drawn)) => {
                ended.extend(drawn.lift(sample, &scene).and_then(|close| Some((stroke.take()?, close))));
            }
            _ => {}
        }
    }
    if pen.is_caught_up() {
        let is_over = |stroke: &mut Stroke| is_left(stroke, *lens) || settings.tool != Tool::Trace;
        ended.extend(stroke.take_if(is_over).map(|stroke| (stroke, false)));
        stroke.iter_mut().for_each(|stroke| stroke.follow((*lens, &bench, &steering), &scene));
    }
    for key in keys.read() {
        match key {
            ToolKey::Finish => ended.extend(stroke.take().map(|stroke| (stroke, false))),
            ToolKey::Cancel => *stroke = None,
            ToolKey::Back => _ = stroke.take_if(|stroke| !stroke.take_back(&scene)),
        }
    }
    let pointer = pen.at.filter(|pointer| pointer.settings.tool == Tool::Trace);
    preview(&mut overlay, stroke.as_ref(), pointer, &scene);
    steering.is_tracing = stroke.is_some();
    for (stroke, close) in ended {
        let ToolSettings { through, trace, .. } = stroke.settings;
        let leg = leg(&stroke.parts, stroke.trail.lens());
        stroke.trail.finish((&stroke.parts.concat(), leg), (&mut bench, &mut steering), |points, place, count| {
            let is_last = place + 1 == count;
            Trace { points, close, through, enclose: is_last && !close, combine: is_last.then_some(trace) }.into()
        });
    }
}

/// The line that a leg's parts make, if they make one.
fn leg(parts: &[Vec<DVec2>], lens: Lens) -> Option<Vec<DVec2>> {
    let mut points: Vec<DVec2> = parts.iter().flat_map(|part| steadied(part, lens.pixel())).collect();
    points.dedup_by(|point, before| point.distance(*before) < 1e-6 * lens.pixel());
    (points.len() > 1).then_some(points)
}

impl Stroke {
    fn new(sample: &PenSample, bench: &Workbench, steering: &Steering) -> Self {
        let trail = Trail::new(sample.lens, |item| item.object.is_shown_guide(), bench, steering);
        let (parts, presses, is_down, pressed_at, marked, inked, settled, start) = default();
        Self { trail, settings: sample.settings, parts, presses, is_down, pressed_at, marked, inked, settled, start }
    }

    /// Keeps what is drawn on the guides, however those or the view have moved.
    fn follow(&mut self, now: (Lens, &Workbench, &Steering), scene: &Scene) {
        let (before, last) = (self.trail.lens(), self.last());
        match self.trail.follow(&self.parts.concat(), now, || leg(&self.parts, before)) {
            Followed::Unmoved => return,
            Followed::Carried(points) => self.parts.iter_mut().flatten().zip(points).for_each(|(old, new)| *old = new),
            Followed::NewLeg(joint) => (self.parts, self.settled) = (vec![Vec::from_iter(joint)], self.marked.len()),
        }
        self.pressed_at =
            self.pressed_at.zip(last).zip(self.last()).map(|((pressed_at, was), is)| pressed_at - was + is);
        self.show_ink(scene);
    }

    fn press(&mut self, sample: &PenSample, scene: &Scene) {
        let point = scene.aim(sample, Some(self)).point;
        self.last().into_iter().for_each(|last| self.ink(&[last, point], scene));
        if self.presses == 0 {
            let hit = pen::hit(&scene.guides, &sample.lens.view(), point);
            self.start = hit.map(|hit| (self.trail.anchor(hit.guide, hit.position), false));
        }
        self.parts.push(vec![point]);
        (self.presses, self.is_down, self.pressed_at) = (self.presses + 1, true, Some(sample.point));
    }

    fn drag(&mut self, sample: &PenSample, scene: &Scene) {
        let Some(last) = self.last() else { return self.parts = vec![vec![sample.point]] };
        // After a snap, the line leaves from the place snapped to and does not hook back to where the pen came down.
        let stays = |pressed_at| {
            sample.pixels_from(pressed_at) < CLICK || (pressed_at != last && sample.pixels_from(last) < REACH)
        };
        if self.pressed_at.is_some_and(stays) || sample.point == last {
            return;
        }
        self.pressed_at = None;
        self.ink(&[last, sample.point], scene);
        self.parts.last_mut().into_iter().for_each(|part| part.push(sample.point));
    }

    /// If the stroke ends here, whether it is a loop.
    fn lift(&mut self, sample: &PenSample, scene: &Scene) -> Option<bool> {
        let (aim, is_click, is_first) = (scene.aim(sample, Some(self)), self.pressed_at.is_some(), self.presses == 1);
        self.is_down = false;
        let part = self.parts.last_mut()?;
        if aim.at.is_some() && !is_click {
            while part.len() > 1
                && part.pop_if(|point| point.distance(aim.point) <= REACH * sample.lens.pixel()).is_some()
            {}
            part.push(aim.point);
        }
        if aim.at == Some(Attraction::Start) {
            // A line of several legs is closed by running up to its own start.
            return Some(!self.trail.has_legs() && part.pop().is_some());
        }
        let before = self.parts.iter().rev().nth(1).and_then(|part| part.last());
        let is_repeated = is_click && before.is_some_and(|&corner| sample.pixels_from(corner) < CLICK);
        if is_repeated {
            self.parts.pop();
        }
        // A click on a border or on the end of a trace leaves nothing more to add.
        let has_arrived = !is_first && matches!(aim.at, Some(Attraction::Other(SnapKind::Border | SnapKind::TraceEnd)));
        (is_repeated || has_arrived || (is_first && !is_click)).then_some(false)
    }

    /// Returns whether anything is left. Earlier legs stay.
    fn take_back(&mut self, scene: &Scene) -> bool {
        if self.parts.len() > 1 || !self.trail.has_legs() {
            self.parts.pop();
            self.presses = self.presses.saturating_sub(1);
        }
        self.marked.truncate(self.settled);
        self.ink(&self.parts.concat(), scene);
        self.show_ink(scene);
        !self.parts.is_empty()
    }

    fn last(&self) -> Option<DVec2> {
        self.parts.last()?.last().copied()
    }

    /// Its start, once it has gone round enough room to be a loop.
    fn closes_at(&self, scene: &Scene) -> Option<DVec2> {
        if self.trail.has_legs() {
            return self.trail.sight(self.start.filter(|&(_, has_left)| has_left)?.0, &scene.guides);
        }
        let start = *self.parts.first()?.first()?;
        let mut offsets = self.parts.iter().flatten().map(|point| (*point - start) / self.trail.lens().pixel());
        let far = offsets.clone().find(|offset| offset.length() > END_REACH)?.normalize();
        offsets.any(|offset| far.perp_dot(offset).abs() > CLICK).then_some(start)
    }

    /// Adds the stretches of a line that lie on a guide.
    fn ink(&mut self, points: &[DVec2], scene: &Scene) {
        let lens = self.trail.lens();
        for run in scene.ink(&lens, points) {
            let is_joined = self.marked.len() > self.settled
                && self.inked.last().and_then(|inked| inked.last()).is_some_and(|last| last.distance(run[0].0) < 3.0);
            if !is_joined {
                self.marked.push(Vec::new());
                self.inked.push(Vec::new());
            }
            let (Some(marked), Some(inked)) = (self.marked.last_mut(), self.inked.last_mut()) else { continue };
            for (at, guide, position) in run {
                if inked.last().is_none_or(|last| last.distance(at) > 2.0) {
                    marked.push(self.trail.anchor(guide, position));
                    inked.push(at);
                }
            }
        }
        if let (Some((start, has_left @ false)), Some(last)) = (&mut self.start, points.last()) {
            let seen = self.trail.sight(*start, &scene.guides);
            *has_left = seen.is_none_or(|start| start.distance(*last) > 3.0 * END_REACH * lens.pixel());
        }
    }

    /// Finds anew where the marked stretches are seen.
    fn show_ink(&mut self, scene: &Scene) {
        let seen = |&anchor: &Anchor| Some(self.trail.lens().pen_on_screen(self.trail.sight(anchor, &scene.guides)?));
        self.inked.clear();
        for run in &self.marked {
            let points: Vec<(&Anchor, Option<Vec2>)> = run.iter().zip(run.iter().map(seen)).collect();
            let stretches = points.chunk_by(|a, b| a.1.is_some() && b.1.is_some() && a.0.object == b.0.object);
            self.inked.extend(stretches.map(|stretch| stretch.iter().filter_map(|point| point.1).collect()));
        }
    }
}

impl Scene<'_> {
    fn aim(&self, sample: &PenSample, stroke: Option<&Stroke>) -> Aim {
        if let Some(start) =
            stroke.and_then(|stroke| stroke.closes_at(self)).filter(|&start| sample.pixels_from(start) <= END_REACH)
        {
            return Aim { point: start, at: Some(Attraction::Start) };
        }
        let reach = END_REACH * sample.lens.pixel();
        let snap = sample
            .settings
            .snap
            .then(|| pen::snap(&self.guides, &sample.lens.view(), sample.point, reach, self.curves));
        match snap.flatten().filter(|snap| snap.kind == SnapKind::TraceEnd || sample.pixels_from(snap.point) <= REACH) {
            Some(snap) => Aim { point: snap.point, at: Some(Attraction::Other(snap.kind)) },
            None => Aim { point: sample.point, at: None },
        }
    }

    /// The stretches of a line that lie on a guide: for each point its place on screen, its guide and its position.
    fn ink(&self, lens: &Lens, points: &[DVec2]) -> Vec<Vec<(Vec2, usize, DVec3)>> {
        let mut runs: Vec<Vec<(Vec2, usize, DVec3)>> = Vec::new();
        for span in pen::path(&self.guides, &lens.view(), points) {
            let [Some(from), Some(to)] = span.ends.map(|end| Some((lens.on_screen(end)?, span.guide, end))) else {
                continue;
            };
            match runs.last_mut().filter(|run| run.last().is_some_and(|last| last.0.distance(from.0) < 3.0)) {
                // A fine mesh has many faces to a pixel.
                Some(run) => run.extend(run.last().is_some_and(|last| last.0.distance(to.0) > 2.0).then_some(to)),
                None => runs.push(vec![from, to]),
            }
        }
        runs
    }
}

fn preview(overlay: &mut Overlay, stroke: Option<&Stroke>, pointer: Option<PenSample>, scene: &Scene) {
    let aim = pointer.map(|pointer| scene.aim(&pointer, stroke));
    if let Some(stroke) = stroke {
        let (lens, mut points, mut inked) = (&stroke.trail.lens(), stroke.parts.concat(), stroke.inked.clone());
        if let (Some(last), Some(aim)) = (stroke.last(), aim) {
            inked.extend(
                scene.ink(lens, &[last, aim.point]).iter().map(|run| run.iter().map(|point| point.0).collect()),
            );
            points.push(aim.point);
        }
        overlay.marks.push(Mark::Dashes {
            points: points.iter().map(|&point| lens.pen_on_screen(point)).collect(),
            colour: palette::LIVE,
        });
        overlay.marks.extend(inked.into_iter().map(|points| Mark::Line { points, width: 3.0, colour: palette::LIVE }));
        let start = stroke.closes_at(scene).filter(|_| stroke.trail.has_legs());
        let corners = stroke.parts.iter().skip(stroke.trail.has_legs().into()).filter_map(|part| part.first());
        let corners = corners.chain(&start).map(|&corner| lens.pen_on_screen(corner));
        overlay.marks.extend(corners.map(|corner| Mark::polygon(corner, Vec2::X * 5.0, 12, palette::LIVE)));
        let is_freehand = stroke.presses == 1 && stroke.pressed_at.is_none();
        overlay.hint = Some(match is_freehand {
            true => "Come back to the start to close the loop, or let go to end the line. Esc gives up.".into(),
            false => {
                "Click the next corner, or the start to close. Enter ends the line, Backspace takes a corner back."
                    .into()
            }
        });
    }
    if let (Some(pointer), Some(Aim { point, at: Some(attraction) })) = (pointer, aim) {
        let centre = pointer.lens.pen_on_screen(point);
        overlay.marks.push(Mark::Ring { centre, radius: 8.0, colour: palette::LIVE });
        let text = match attraction {
            Attraction::Start => "Close the loop",
            Attraction::Other(SnapKind::TraceEnd) => "End of a trace",
            Attraction::Other(SnapKind::Border) => "Border",
            Attraction::Other(SnapKind::Crossing) => "Intersection",
            Attraction::Other(SnapKind::Trace) => "Trace",
        };
        overlay.marks.push(Mark::Label { beside: centre, text: text.into() });
    }
}
