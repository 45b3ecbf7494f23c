//! The two brushes: the one that selects, and the one that smooths. The pen's eraser is the first of them too.

use bevy::prelude::*;
use tracestitch_mesh::{Combine, DVec2, DVec3, Placed, pen};
use tracestitch_model::Command;
use tracestitch_model::commands::shaping::Smooth;
use tracestitch_model::commands::tracing::{Brush, Rub, SpaceLine, Widths};
use tracestitch_viewport::{Mark, Overlay, Pen, PenPhase, PenSample, Swath, palette};
use tracestitch_workbench::{Item, Tool, ToolKey, ToolSettings, Workbench};

use super::devices::{Anchor, Followed, Steering, Trail};
use super::steady::steadied;

/// A stroke's pressure is kept at points this many pixels apart, or farther on a long one.
const WIDTH_SPACING: f64 = 6.0;
const MOST_WIDTHS: f64 = 200.0;

pub struct Stroke {
    start: PenSample,
    /// `None` once it is sent. It stays in the picture until its command has run.
    trail: Option<Trail<Leg>>,
    points: Vec<DVec2>,
    /// One for each point.
    radii: Vec<f64>,
    /// The largest that the tool was set to.
    radius: f64,
    /// The stretches in which it stayed on a surface, with the radius at each place.
    runs: Vec<Vec<(Anchor, f64)>>,
}

pub struct Leg {
    points: Vec<DVec2>,
    /// Spread evenly along it.
    radii: Vec<f64>,
}

pub fn brush(
    pen: Res<Pen>,
    mut keys: MessageReader<ToolKey>,
    (mut bench, mut settings, mut steering): (ResMut<Workbench>, ResMut<ToolSettings>, ResMut<Steering>),
    mut overlay: ResMut<Overlay>,
    mut stroke: Local<Option<Stroke>>,
) {
    let is_cancelled = keys.read().filter(|&&key| key == ToolKey::Cancel).count() > 0;
    stroke.take_if(|stroke| if stroke.trail.is_none() { bench.is_idle() } else { is_cancelled });
    let is_brush = |sample: &PenSample| matches!(sample.settings.tool, Tool::Brush | Tool::Smooth);
    for sample in &pen.samples {
        if sample.phase == PenPhase::Down && is_brush(sample) {
            settings.radius_follows_zoom = false;
            let trail = Some(Trail::new(sample.lens, is_surface(sample), &bench, &steering));
            let (points, radii, runs) = default();
            *stroke = Some(Stroke { start: *sample, trail, points, radii, radius: sample.settings.radius, runs });
        }
        let Some(stroke) = stroke.as_mut() else { continue };
        stroke.extend(sample, &bench, &steering);
        if sample.phase == PenPhase::Up {
            stroke.send(&mut bench, &mut steering);
        }
    }
    steering.is_brushing = stroke.as_ref().is_some_and(|stroke| stroke.trail.is_some());
    if let Some(Stroke { start, runs, radius, .. }) = &*stroke {
        let colour = match (start.settings.tool, start.settings.brush) {
            _ if erases(start) => palette::PROBLEM,
            (Tool::Smooth, _) => palette::CROSSING,
            (_, Combine::Subtract) => palette::SUBTRACT,
            _ => palette::LIVE,
        };
        let shown = |&(anchor, there): &(Anchor, f64)| Some((anchor.position(&bench)?, (there / radius) as f32));
        let runs = runs.iter().map(|run| run.iter().filter_map(shown).collect()).collect();
        overlay.swath = Some(Swath { runs, radius: *radius, colour });
    }
    if let Some(pointer) = pen.at.filter(is_brush) {
        let surfaces = bench.placed(bench.summary().shown().filter(|item| is_surface(&pointer)(item)));
        cursor(&mut overlay, &pointer, &surfaces);
        if erases(&pointer) {
            overlay.hint = Some("The eraser removes the guide's surface. Turn the pen round to draw.".into());
        }
    }
}

fn is_surface(sample: &PenSample) -> fn(&Item) -> bool {
    if sample.settings.tool == Tool::Smooth { |_| true } else { |item| item.object.is_shown_guide() }
}

fn erases(sample: &PenSample) -> bool {
    sample.stylus.is_some_and(|stylus| stylus.eraser)
}

/// What the pen's pressure leaves of the tool's radius. Smoothing has one radius throughout.
fn radius_at(sample: &PenSample) -> f64 {
    let is_pressed = sample.phase != PenPhase::Hover && sample.settings.tool != Tool::Smooth;
    sample.settings.radius * sample.stylus.filter(|_| is_pressed).map_or(1.0, |stylus| stylus.width)
}

impl Stroke {
    fn extend(&mut self, sample: &PenSample, bench: &Workbench, steering: &Steering) {
        let Some(trail) = &mut self.trail else { return };
        let pixel = trail.lens().pixel();
        match trail.follow(&self.points, (sample.lens, bench, steering), || Leg::of(&self.points, &self.radii, pixel)) {
            Followed::Unmoved => {}
            Followed::Carried(points) => self.points = points,
            Followed::NewLeg(joint) => {
                self.radii = Vec::from_iter(joint.and(self.radii.last().copied()));
                self.points = Vec::from_iter(joint);
            }
        }
        let (surfaces, view, radius) = (trail.surfaces(bench), sample.lens.view(), radius_at(sample));
        let spans: Vec<_> = match self.points.last().filter(|&&last| last != sample.point) {
            Some(&last) => {
                pen::path(&surfaces, &view, &[last, sample.point]).iter().map(|s| (s.guide, s.ends)).collect()
            }
            None => Vec::from_iter(pen::hit(&surfaces, &view, sample.point).map(|hit| (hit.guide, [hit.position; 2]))),
        };
        for (guide, [from, to]) in spans {
            let [start, end] = [from, to].map(|position| (trail.anchor(guide, position), radius));
            let gap = |a: Anchor, b: Anchor| match (a.position(bench), b.position(bench)) {
                (Some(from), Some(to)) if a.object == b.object => from.distance(to),
                _ => f64::MAX,
            };
            match self.runs.last_mut().map(|run| (run[run.len() - 2], run[run.len() - 1], run)) {
                Some((before, last, run)) if gap(last.0, start.0) < 0.5 * radius => {
                    let is_close = gap(before.0, last.0) < 0.05 * radius;
                    let replaced = run.pop_if(|_| is_close).map_or(0.0, |last| last.1);
                    run.push((end.0, radius.max(replaced)));
                }
                _ => self.runs.push(vec![start, end]),
            }
        }
        self.points.push(sample.point);
        self.radii.push(radius);
        self.radius = self.radius.max(sample.settings.radius);
    }

    fn send(&mut self, bench: &mut Workbench, steering: &mut Steering) {
        let Some(trail) = self.trail.take() else { return };
        let (settings, radius, erase) = (self.start.settings, self.radius, erases(&self.start));
        let pixel = trail.lens().pixel();
        if erase && trail.has_legs() {
            // Leg by leg, each would start in the hole that the one before has made.
            let rubs = self.runs.iter().filter_map(|run| rub(run, radius, pixel, bench));
            let commands = steering.moves(bench, None, steering.shift()).into_iter().chain(rubs).collect();
            return steering.put_down(bench, commands);
        }
        let leg = Leg::of(&self.points, &self.radii, pixel);
        trail.finish((&self.points, leg), (bench, steering), |Leg { points, radii }, place, _| {
            if settings.tool == Tool::Smooth {
                return Smooth { radius, points }.into();
            }
            let combine = if place > 0 && settings.brush == Combine::Only { Combine::Add } else { settings.brush };
            Brush { radius, points, combine: (!erase).then_some(combine), erase, widths: widths(&radii, radius) }.into()
        });
    }
}

fn rub(run: &[(Anchor, f64)], radius: f64, pixel: f64, bench: &Workbench) -> Option<Command> {
    let places = run.iter().map(|&(anchor, there)| Some((anchor.position(bench)?, there)));
    let (line, radii): (Vec<DVec3>, Vec<f64>) = places.collect::<Option<_>>()?;
    let radii = spread(line.windows(2).map(|pair| pair[0].distance(pair[1])), &radii, pixel);
    Some(Rub { radius, line: SpaceLine(line), widths: widths(&radii, radius) }.into())
}

fn widths(radii: &[f64], radius: f64) -> Option<Widths> {
    let widths = radii.iter().map(|there| ((100.0 * there / radius).round() / 100.0).max(Widths::THINNEST));
    Some(Widths(widths.collect())).filter(|widths| widths.0.iter().any(|&width| width != 1.0))
}

impl Leg {
    fn of(points: &[DVec2], radii: &[f64], pixel: f64) -> Option<Self> {
        let steps = points.windows(2).map(|pair| pair[0].distance(pair[1]));
        (!points.is_empty()).then(|| Self { points: steadied(points, pixel), radii: spread(steps, radii, pixel) })
    }
}

/// Spreads the radii at the ends of these steps evenly over their length.
///
/// Each is the largest nearby, since a pen that rests and is pressed harder covers more.
fn spread(steps: impl Iterator<Item = f64>, radii: &[f64], pixel: f64) -> Vec<f64> {
    let mut length = 0.0;
    let along: Vec<f64> = [0.0]
        .into_iter()
        .chain(steps)
        .map(|step| {
            length += step;
            length
        })
        .collect();
    let gaps = (length / (WIDTH_SPACING * pixel)).min(MOST_WIDTHS).floor();
    let spacing = if gaps > 0.0 { length / gaps } else { f64::MAX };
    let radius = |place: usize| {
        let here = place as f64 * spacing;
        let [first, end] = [-0.5, 0.5].map(|side| along.partition_point(|&at| at < here + side * spacing));
        radii[first..end].iter().copied().reduce(f64::max).unwrap_or_else(|| {
            let part = (here - along[first - 1]) / (along[first] - along[first - 1]);
            radii[first - 1] + (radii[first] - radii[first - 1]) * part
        })
    };
    (0..=gaps as usize).map(radius).collect()
}

/// A ring on the surface, or a dashed circle beside it.
fn cursor(overlay: &mut Overlay, pointer: &PenSample, surfaces: &[Placed]) {
    let (centre, radius) = (pointer.on_screen(), radius_at(pointer));
    match pen::hit(surfaces, &pointer.lens.view(), pointer.point) {
        Some(hit) => overlay.ring = Some((hit.position, radius)),
        None => {
            let pixels = (radius / pointer.lens.pixel()).min(4000.0) as f32;
            let on_circle =
                |step: u8| centre + pixels * Vec2::from_angle(std::f32::consts::TAU * f32::from(step) / 48.0);
            overlay.marks.push(Mark::Dashes { points: (0..=48).map(on_circle).collect(), colour: palette::TRACE });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pressure_is_spread_by_length_and_not_by_time() {
        let leg = |places: &[f64], radii: &[f64]| {
            Leg::of(&Vec::from_iter(places.iter().map(|&x| DVec2::new(x, 0.0))), radii, 1.0).unwrap().radii
        };
        assert_eq!(leg(&[0.0, 0.0, 0.0, 24.0], &[0.5, 1.5, 1.0, 5.0]), [1.5, 2.0, 3.0, 4.0, 5.0]);
        assert_eq!(leg(&[3.0, 4.0, 3.0], &[1.0, 2.0, 0.5]), [2.0]);
    }
}
