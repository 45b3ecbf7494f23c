//! Where the pen was when each word was spoken.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use bevy::prelude::*;
use tracestitch_curve::Point;
use tracestitch_mesh::{DVec3, pen};
use tracestitch_model::spoken::Pointed;
use tracestitch_viewport::{Pen, PenPhase, PenSample};
use tracestitch_workbench::{Item, Workbench};

/// Longer than a phrase and its recognition take.
const MEMORY: Duration = Duration::from_secs(60);
/// In pixels: a curve this near the pen is pointed at.
const REACH: f64 = 12.0;

#[derive(Resource, Default)]
pub struct PenHistory {
    /// Each with when it began to hold. `None` while the pen is off the canvas.
    places: VecDeque<(Instant, Option<PenSample>)>,
    presses: VecDeque<PenSample>,
}

pub fn follow_pen(pen: Res<Pen>, mut pen_history: ResMut<PenHistory>) {
    let PenHistory { places, presses } = &mut *pen_history;
    places.extend(pen.samples.iter().map(|sample| (sample.time, Some(*sample))));
    presses.extend(pen.samples.iter().filter(|sample| sample.phase == PenPhase::Down));
    // The pen also points elsewhere when the camera moves under it.
    let place = |sample: Option<PenSample>| sample.map(|sample| (sample.point, sample.lens));
    if pen.is_caught_up() && place(places.back().and_then(|last| last.1)) != place(pen.at) {
        places.push_back((Instant::now(), pen.at));
    }
    while places.get(1).is_some_and(|second| second.0.elapsed() > MEMORY) {
        places.pop_front();
    }
    while presses.get(1).is_some_and(|second| second.time.elapsed() > MEMORY) {
        presses.pop_front();
    }
}

impl PenHistory {
    pub fn at(&self, time: Instant) -> Option<PenSample> {
        self.places.iter().rfind(|place| place.0 <= time)?.1
    }

    pub fn press_before(&self, time: Instant) -> Option<PenSample> {
        self.presses.iter().rfind(|press| press.time <= time).copied()
    }
}

/// The document must be at hand.
pub fn pointed(sample: Option<PenSample>, bench: &Workbench) -> Pointed {
    let (summary, name) = (bench.summary(), |item: &Item| item.object.name.clone());
    let chosen = bench.chosen_items().map(name).collect();
    let pointed = Pointed { chosen, everything: summary.items.iter().map(name).collect(), ..default() };
    let Some(sample) = sample else { return pointed };
    let (surfaces, view) = (summary.top_first(), sample.lens.view());
    let hit = pen::hit(&bench.placed(surfaces.iter().copied()), &view, sample.point);
    let under = curve_under(&sample, bench).or(hit.map(|hit| (surfaces[hit.guide], hit.position)));
    let in_plane = sample.on(summary.plane).map(|spot| spot.point);
    let on_plane = in_plane.map(|point| summary.plane.transform_point3(point.extend(0.0)));
    let (right, up) = (nearest_axis(view.right, DVec3::ZERO), view.up);
    let up = nearest_axis(up, right);
    Pointed {
        object: under.map(|(item, _)| name(item)),
        pen: Some(sample.point),
        in_plane,
        in_world: under
            .map(|(_, position)| position)
            .or(on_plane)
            .or(Some(sample.lens.level_with(sample.point, DVec3::ZERO))),
        axes: Some([right, up, right.cross(up)]),
        ..pointed
    }
}

fn curve_under<'a>(sample: &PenSample, bench: &'a Workbench) -> Option<(&'a Item, DVec3)> {
    let near = bench.summary().drawings().filter_map(|(item, drawing)| Some((item, drawing, sample.on(item.pose())?)));
    let near = near.flat_map(|(item, drawing, spot)| {
        let pen = Point::new(spot.point.x, spot.point.y);
        let points = drawing.curves().iter().map(move |curve| curve.point_at(curve.nearest(pen)));
        points.map(move |point| (point.distance(pen) / spot.pixel, item, point))
    });
    let (_, item, point) = near.filter(|near| near.0 <= REACH).min_by(|a, b| a.0.total_cmp(&b.0))?;
    Some((item, item.pose().transform_point3(DVec3::new(point.x, point.y, 0.0))))
}

fn nearest_axis(direction: DVec3, taken: DVec3) -> DVec3 {
    let axes = DVec3::AXES.into_iter().flat_map(|axis| [axis, -axis]).filter(|axis| axis.dot(taken) == 0.0);
    axes.max_by(|a, b| a.dot(direction).total_cmp(&b.dot(direction))).unwrap_or(DVec3::X)
}
