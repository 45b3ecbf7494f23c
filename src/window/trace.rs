//! The trace tool. A drag draws freehand, clicks join corners by straight lines, and one stroke may have both.

use bevy::prelude::*;
use tracestitch_mesh::pen::{self, SnapKind};
use tracestitch_mesh::{DVec2, DVec3, Placed};
use tracestitch_model::commands::tracing::Trace;
use tracestitch_viewport::{Crossings, Lens, Mark, Overlay, Pen, PenPhase, PenSample, palette};
use tracestitch_workbench::{Tool, ToolKey, ToolSettings, Workbench};

use super::steady::steadied;

/// How far snapping reaches, in pixels.
const REACH: f64 = 10.0;
/// The same for the start of the stroke and the ends of traces, where a miss would leave a loop open.
const END_REACH: f64 = 18.0;
/// A press that moves fewer pixels than this is a click.
const CLICK: f64 = 4.0;

pub struct Stroke {
    /// As the pen last went down. A stroke is in one view, and ends when that changes.
    lens: Lens,
    settings: ToolSettings,
    /// What each press has added: a corner, or a freehand line.
    parts: Vec<Vec<DVec2>>,
    /// Where the pen went down, until it has moved too far for a click.
    pressed_at: Option<DVec2>,
    /// The stretches that lie on a guide, on screen.
    inked: Vec<Vec<Vec2>>,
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
    mut bench: ResMut<Workbench>,
    mut overlay: ResMut<Overlay>,
    mut stroke: Local<Option<Stroke>>,
) {
    let scene = Scene { guides: bench.placed(bench.summary().shown_guides()), curves: &crossings.segments };
    let mut ended: Vec<(Stroke, bool)> = Vec::new();
    for sample in pen.samples.iter().filter(|sample| sample.settings.tool == Tool::Trace) {
        ended.extend(stroke.take_if(|stroke| stroke.lens != sample.lens).map(|stroke| (stroke, false)));
        match (sample.phase, stroke.as_mut()) {
            (PenPhase::Down, _) => stroke.get_or_insert_with(|| Stroke::new(sample)).press(sample, &scene),
            (PenPhase::Drag, Some(stroke)) => stroke.drag(sample, &scene),
            (PenPhase::Up, Some(drawn)) => {
                ended.extend(drawn.lift(sample, &scene).and_then(|close| Some((stroke.take()?, close))));
            }
            _ => {}
        }
    }
    let is_left = |stroke: &mut Stroke| pen.is_caught_up() && (stroke.lens != *lens || settings.tool != Tool::Trace);
    ended.extend(stroke.take_if(is_left).map(|stroke| (stroke, false)));
    for key in keys.read() {
        match key {
            ToolKey::Finish => ended.extend(stroke.take().map(|stroke| (stroke, false))),
            ToolKey::Cancel => *stroke = None,
            ToolKey::Back => _ = stroke.take_if(|stroke| !stroke.take_back(&scene)),
        }
    }
    let pointer = pen.at.filter(|_| settings.tool == Tool::Trace);
    preview(&mut overlay, stroke.as_ref(), pointer, &scene);
    for (stroke, close) in ended {
        let (mut points, ToolSettings { through, trace, .. }) = (stroke.points(), stroke.settings);
        points.dedup();
        if points.len() > 1 {
            bench.gesture(stroke.lens.view(), Trace { points, close, through, enclose: !close, combine: Some(trace) });
        }
    }
}

impl Stroke {
    fn new(sample: &PenSample) -> Self {
        Self { lens: sample.lens, settings: sample.settings, parts: Vec::new(), pressed_at: None, inked: Vec::new() }
    }

    fn press(&mut self, sample: &PenSample, scene: &Scene) {
        let point = scene.aim(sample, Some(self)).point;
        self.last().into_iter().for_each(|last| self.ink(&[last, point], scene));
        self.parts.push(vec![point]);
        self.pressed_at = Some(sample.point);
    }

    fn drag(&mut self, sample: &PenSample, scene: &Scene) {
        let Some(last) = self.last() else { return };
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
        let (aim, is_click, is_first) =
            (scene.aim(sample, Some(self)), self.pressed_at.is_some(), self.parts.len() == 1);
        let part = self.parts.last_mut()?;
        if aim.at.is_some() && !is_click {
            while part.len() > 1
                && part.pop_if(|point| point.distance(aim.point) <= REACH * sample.lens.pixel()).is_some()
            {}
            part.push(aim.point);
        }
        if aim.at == Some(Attraction::Start) {
            part.pop();
            return Some(true);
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

    /// Returns whether anything is left.
    fn take_back(&mut self, scene: &Scene) -> bool {
        self.parts.pop();
        self.inked.clear();
        self.ink(&self.parts.concat(), scene);
        !self.parts.is_empty()
    }

    fn last(&self) -> Option<DVec2> {
        self.parts.last()?.last().copied()
    }

    fn points(&self) -> Vec<DVec2> {
        self.parts.iter().flat_map(|part| steadied(part, self.lens.pixel())).collect()
    }

    /// Its start, once it has gone round enough room to be a loop.
    fn closes_at(&self) -> Option<DVec2> {
        let start = *self.parts.first()?.first()?;
        let mut offsets = self.parts.iter().flatten().map(|point| (*point - start) / self.lens.pixel());
        let far = offsets.clone().find(|offset| offset.length() > END_REACH)?.normalize();
        offsets.any(|offset| far.perp_dot(offset).abs() > CLICK).then_some(start)
    }

    fn ink(&mut self, points: &[DVec2], scene: &Scene) {
        scene.ink(&self.lens, points, &mut self.inked);
    }
}

impl Scene<'_> {
    fn aim(&self, sample: &PenSample, stroke: Option<&Stroke>) -> Aim {
        if let Some(start) = stroke.and_then(Stroke::closes_at).filter(|&start| sample.pixels_from(start) <= END_REACH)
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

    /// Adds the stretches of a line that lie on a guide.
    fn ink(&self, lens: &Lens, points: &[DVec2], inked: &mut Vec<Vec<Vec2>>) {
        for span in pen::path(&self.guides, &lens.view(), points) {
            let [Some(from), Some(to)] = span.ends.map(|end| lens.on_screen(end)) else { continue };
            match inked.last_mut().filter(|run| run.last().is_some_and(|last| last.distance(from) < 3.0)) {
                // A fine mesh has many faces to a pixel.
                Some(run) => run.extend(run.last().is_some_and(|last| last.distance(to) > 2.0).then_some(to)),
                None => inked.push(vec![from, to]),
            }
        }
    }
}

fn preview(overlay: &mut Overlay, stroke: Option<&Stroke>, pointer: Option<PenSample>, scene: &Scene) {
    let aim = pointer.map(|pointer| scene.aim(&pointer, stroke));
    if let Some(stroke) = stroke {
        let (lens, mut points, mut inked) = (&stroke.lens, stroke.parts.concat(), stroke.inked.clone());
        if let (Some(last), Some(aim)) = (stroke.last(), aim) {
            scene.ink(lens, &[last, aim.point], &mut inked);
            points.push(aim.point);
        }
        overlay.marks.push(Mark::Dashes {
            points: points.iter().map(|&point| lens.pen_on_screen(point)).collect(),
            colour: palette::LIVE,
        });
        overlay.marks.extend(inked.into_iter().map(|points| Mark::Line { points, width: 3.0, colour: palette::LIVE }));
        let corners = stroke.parts.iter().filter_map(|part| part.first()).map(|&corner| lens.pen_on_screen(corner));
        overlay.marks.extend(corners.map(|corner| Mark::polygon(corner, Vec2::X * 5.0, 12, palette::LIVE)));
        let is_freehand = stroke.parts.len() == 1 && stroke.pressed_at.is_none();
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
