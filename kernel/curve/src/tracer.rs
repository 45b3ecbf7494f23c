//! The pen that is drawn to guides.
//!
//! Near guides, the tracer keeps a few readings of the stroke, one for each place at which a guide passes the pen. A
//! sample extends them along the guides, never across a gap, and the reading that has kept closest to the pen for the
//! least travel is the one shown (Viterbi's method). So a wrong turn at a shallow crossing mends itself, and a nearby
//! branch is out of reach until the guides lead to it. Away from guides the samples are kept, and fitted at the end.

mod ends;
mod legs;

use kurbo::{Point, Rect};

use self::legs::{Leg, assemble};
use crate::path::Path;
use crate::route::{Router, Rules, guides};
use crate::saved::in_range;
use crate::scene::Sheet;
use crate::{Curve, Role, Scene, Spot};

// Distances, in units of the gravity.
/// Freehand parts from a guide, or joins it, where the pen is this close.
const CLOSE: f64 = 0.3;
/// A guide holds the pen this far out.
const HOLD: f64 = 1.75;
/// A pen that goes no further out than this, and soon comes back, has only slipped.
const SLIP: f64 = 3.5;
/// A shorter stay on a guide, after freehand, was only a crossing of it.
const STAY: f64 = 4.0;

const MAX_READINGS: usize = 6;

#[derive(Clone, Debug)]
struct Reading {
    start: Spot,
    head: Spot,
    path: Path,
    cost: f64,
}

/// The part of the stroke since the pen last took to a guide.
#[derive(Clone, Debug)]
struct Ride {
    /// The best first.
    readings: Vec<Reading>,
    /// The guide under the best reading's head, as it lay.
    sheet: Sheet,
    samples: Vec<Point>,
    /// The best reading when the pen was last close to it, and the number of samples by then. Freehand starts there.
    last_close: (Reading, usize),
    /// The samples before this many were all held by a guide.
    held: usize,
}

#[derive(Clone, Debug)]
pub struct Tracer {
    gravity: f64,
    legs: Vec<Leg>,
    ride: Option<Ride>,
    last: Option<Point>,
    /// Where a guide caught a freehand pen that has not yet come close to it.
    caught: Option<Point>,
    router: Router,
}

impl Tracer {
    /// `gravity` is the distance from which a guide attracts the pen, in the plane's units.
    pub fn new(gravity: f64) -> Self {
        Self {
            gravity: gravity.max(0.0),
            legs: Vec::new(),
            ride: None,
            last: None,
            caught: None,
            router: Router::default(),
        }
    }

    /// Takes the next sample. The scene may have changed since the last: what is traced stays where it was.
    pub fn feed(&mut self, scene: &Scene, pen: Point) {
        if !in_range(pen) {
            return;
        }
        self.keep_up_with(scene);
        let far =
            self.guide().zip(self.last).is_some_and(|(spot, last)| spot.point.distance(last) > CLOSE * self.gravity);
        self.caught = self.caught.filter(|caught| far && caught.distance(pen) < STAY * self.gravity);
        if self.caught.is_some()
            && let Some(ride) = self.ride.take()
        {
            self.add_free(ride.samples);
        }
        if !self.ride_on(scene, pen) {
            self.leave_guide();
            if !self.take_to_guide(scene, pen, self.gravity) {
                self.add_free([pen]);
            } else if !self.legs.is_empty() {
                self.caught.get_or_insert(pen);
            }
        }
        self.last = Some(pen);
    }

    /// Where the pen is drawn to.
    pub fn pen(&self) -> Option<Point> {
        self.guide().map(|spot| spot.point).or(self.last)
    }

    /// Where the pen is on a guide, unless it is freehand.
    pub fn guide(&self) -> Option<Spot> {
        self.ride.as_ref().filter(|ride| ride.held == ride.samples.len()).map(|ride| ride.readings[0].head)
    }

    /// The stroke so far as a polyline, with its guided parts within `tolerance`.
    pub fn preview(&self, tolerance: f64) -> Vec<Point> {
        let mut points: Vec<Point> = self.legs.iter().flat_map(|leg| leg.flatten(tolerance)).collect();
        if let Some(ride) = &self.ride {
            let best = &ride.readings[0];
            points.extend(Leg::Guided(best.path.segments()).flatten(tolerance));
            points.push(best.head.point);
            points.extend(&ride.samples[ride.held..]);
        }
        points.dedup();
        points
    }

    /// The stroke so far as a curve, or `None` if it has no length.
    ///
    /// An end within the gravity of a crossing, of a guide's end or corner, or of a drawn curve is put exactly there. A
    /// stroke that comes round to its start is closed. `close` closes any other: along the guides, or else straight.
    pub fn curve(&self, scene: &Scene, close: bool) -> Option<Curve> {
        let mut done = self.clone();
        done.keep_up_with(scene);
        let mut closed = false;
        match done.ride.take() {
            Some(ride) if ride.held == ride.samples.len() => {
                let mut best = ride.readings[0].clone();
                if done.legs.is_empty() {
                    closed = done.close_loop(scene, &mut best, close);
                }
                if !closed {
                    done.attract_head(scene, &mut best);
                }
                done.add_guided(&best, &ride.samples, true);
            }
            ride => {
                done.ride = ride;
                done.leave_guide();
            }
        }
        assemble(done.legs, closed || close, self.gravity)
    }

    /// Ends the ride if its guide has moved, and takes to the guide again where it now passes the pen's place.
    fn keep_up_with(&mut self, scene: &Scene) {
        let Some(ride) = &mut self.ride else { return };
        let unmoved =
            |sheet: &Sheet| scene.sheet(sheet.id).is_some_and(|now| now.lies_as(sheet) && now.role == Role::Guide);
        if unmoved(&ride.sheet) {
            ride.readings.retain(|reading| still_there(scene, &reading.head));
        } else if ride.held < ride.samples.len() {
            self.leave_guide();
        } else if let Some(ride) = self.ride.take() {
            self.add_guided(&ride.readings[0], &[], false);
            self.take_to_guide(scene, ride.readings[0].head.point, HOLD * self.gravity);
        }
    }

    fn take_to_guide(&mut self, scene: &Scene, pen: Point, radius: f64) -> bool {
        let spots = self.passing(scene, pen, radius);
        let Some((&nearest, sheet)) = spots.first().and_then(|spot| Some((spot, scene.sheet(spot.sheet)?.clone())))
        else {
            return false;
        };
        // Near a junction the nearest guide may be the wrong one, so those that it soon leads to get a reading too.
        let routes = self.router.routes(scene, &[(nearest, 0.0)], &spots, self.rules(pen, pen, 3.0 * STAY));
        let start =
            |spot: Spot| Reading { start: spot, head: spot, path: Path::default(), cost: self.strain(spot, pen) };
        let mut readings: Vec<Reading> =
            spots.iter().zip(routes).filter(|(_, route)| route.is_some()).map(|(&spot, _)| start(spot)).collect();
        readings.truncate(MAX_READINGS);
        if self.legs.is_empty() {
            readings.iter_mut().for_each(|reading| self.attract_start(scene, reading));
        }
        self.ride = Some(Ride { last_close: (readings[0].clone(), 1), readings, sheet, samples: vec![pen], held: 1 });
        true
    }

    /// Extends the readings to a sample. Returns false if the pen has left the guides for good.
    fn ride_on(&mut self, scene: &Scene, pen: Point) -> bool {
        let Some(mut ride) = self.ride.take() else { return false };
        let (before, slipping) = (ride.samples[ride.held - 1], ride.held < ride.samples.len());
        let spots = self.passing(scene, pen, self.gravity * if slipping { 1.0 } else { HOLD });
        let sources: Vec<(Spot, f64)> = ride.readings.iter().map(|reading| (reading.head, reading.cost)).collect();
        let mut routes = self.router.routes(scene, &sources, &spots, self.rules(before, pen, STAY));
        if routes.iter().all(Option::is_none) && !spots.is_empty() {
            // The pen may have cut a sharp corner.
            routes = self.router.routes(scene, &sources, &spots, self.rules(before, pen, 3.0 * STAY));
        }
        let weight = (pen.distance(before) / self.gravity).clamp(0.1, 2.0);
        let mut readings = Vec::new();
        for (head, route) in spots.into_iter().zip(routes).filter_map(|(spot, route)| Some((spot, route?))) {
            let Reading { start, mut path, .. } = ride.readings[route.source].clone();
            path.extend(route.path);
            readings.push(Reading { start, head, path, cost: route.cost + weight * self.strain(head, pen) });
        }
        readings.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        readings.truncate(MAX_READINGS);
        let mut stays = true;
        if let Some((best, sheet)) = readings.first().and_then(|best| Some((best, scene.sheet(best.head.sheet)?))) {
            ride.samples.push(pen);
            (ride.held, ride.sheet) = (ride.samples.len(), sheet.clone());
            let long_since = ride.last_close.0.head.point.distance(best.head.point) > 2.0 * STAY * self.gravity;
            if best.head.point.distance(pen) <= CLOSE * self.gravity || long_since {
                ride.last_close = (best.clone(), ride.held);
            }
            ride.readings = readings;
        } else {
            let own = |id, _| id == ride.sheet.id;
            stays = pen.distance(before) <= 2.0 * SLIP * self.gravity
                && scene.nearest(pen, SLIP * self.gravity, own).is_some();
            ride.samples.extend(stays.then_some(pen));
        }
        self.ride = Some(ride);
        stays
    }

    fn leave_guide(&mut self) {
        if let Some(Ride { last_close: (reading, count), samples, .. }) = self.ride.take() {
            self.add_guided(&reading, &samples[..count], false);
            self.add_free(samples[count..].iter().copied());
        }
    }

    /// Adds a reading as a leg. A short one counts as the freehand `samples`, or as its head if there are none.
    fn add_guided(&mut self, reading: &Reading, samples: &[Point], is_last: bool) {
        let segments = reading.path.segments();
        let length: f64 = segments.iter().map(crate::Segment::length).sum();
        let after_free = matches!(self.legs.last(), Some(Leg::Free(_)));
        let least = self.gravity * if after_free && !is_last && !samples.is_empty() { STAY } else { 1.0 };
        if length > least || (is_last && !after_free && length > 0.0) {
            self.legs.push(Leg::Guided(segments));
        } else if self.legs.is_empty() {
            self.add_free([reading.start.point]);
        } else if is_last || samples.is_empty() {
            self.add_free([reading.head.point]);
        } else {
            self.add_free(samples.iter().copied());
        }
    }

    fn add_free(&mut self, points: impl IntoIterator<Item = Point>) {
        match self.legs.last_mut() {
            Some(Leg::Free(free)) => free.extend(points),
            _ => self.legs.push(Leg::Free(points.into_iter().collect())),
        }
    }

    /// The places at which guides pass the pen, nearest first.
    fn passing(&self, scene: &Scene, pen: Point, radius: f64) -> Vec<Spot> {
        let mut spots = scene.within(pen, radius, guides);
        spots
            .retain(|spot| scene.sheet(spot.sheet).is_some_and(|sheet| !sheet.curve(spot.curve).segments().is_empty()));
        spots
    }

    /// What it costs a reading to lie away from the pen, as a length.
    fn strain(&self, spot: Spot, pen: Point) -> f64 {
        6.0 * spot.point.distance_squared(pen) / self.gravity.max(f64::MIN_POSITIVE)
    }

    /// The rules for one step of the pen, with room for a detour of this many gravities.
    fn rules(&self, from: Point, to: Point, detour: f64) -> Rules<'static> {
        let (step, detour) = (from.distance(to), detour * self.gravity);
        let margin = step + detour / 2.0 + HOLD * self.gravity;
        let region = Some(Rect::from_points(from, to).inflate(margin, margin));
        Rules { region, longest: 2.0 * step + detour, change: self.gravity, trodden: None }
    }
}

/// Whether a guide of the scene still passes through a spot as it did.
fn still_there(scene: &Scene, spot: &Spot) -> bool {
    let sheet =
        scene.sheet(spot.sheet).filter(|sheet| sheet.role == Role::Guide && spot.curve < sheet.drawing.curves().len());
    sheet.is_some_and(|sheet| sheet.spot(spot.curve, spot.place) == *spot)
}
