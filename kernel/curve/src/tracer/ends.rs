//! The ends of a guided stroke, which are attracted to what lies near them.

use kurbo::Point;

use super::{Reading, STAY, Tracer, still_there};
use crate::hull::Hull;
use crate::index::Feature;
use crate::meet::{Effort, meetings};
use crate::path::Path;
use crate::route::{Rules, guides};
use crate::{Place, Role, Scene, Spot};

/// What attracts an end, the strongest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Magnet {
    /// An end, corner or centre of a drawn curve.
    DrawnLandmark,
    /// A junction of guides, or a guide's end or corner.
    GuideLandmark,
    DrawnCrossing,
}

impl Tracer {
    /// Moves the start of a reading that has just begun.
    pub(super) fn attract_start(&mut self, scene: &Scene, reading: &mut Reading) {
        if let Some((start, way)) = self.magnet(scene, reading.start) {
            (reading.start, reading.path) = (start, way.reversed());
        }
    }

    pub(super) fn attract_head(&mut self, scene: &Scene, reading: &mut Reading) {
        let found = self.magnet(scene, reading.head);
        let elsewhere = |(head, _): &(Spot, Path)| {
            head.point.distance(reading.start.point) > 1e-3 * self.gravity || !self.legs.is_empty()
        };
        if let Some((head, way)) = found.filter(elsewhere) {
            reading.head = head;
            reading.path.extend(way);
        }
    }

    /// Closes a reading that has come round to its start, or that `must` close. Returns whether it did.
    pub(super) fn close_loop(&mut self, scene: &Scene, reading: &mut Reading, must: bool) -> bool {
        if reading.path.cut_to_loop(&reading.head) {
            return true;
        }
        let (head, start) = (reading.head, reading.start);
        if reading.path.is_empty() || !still_there(scene, &start) {
            return false;
        }
        if head.point.distance(start.point) <= 1.5 * self.gravity {
            let rules = self.rules(head.point, start.point, STAY);
            if let Some(Some(route)) = self.router.routes(scene, &[(head, 0.0)], &[start], rules).pop() {
                let lap = reading.path.closed_by(route.path);
                if !lap.is_empty() {
                    reading.path = lap;
                    return true;
                }
            }
        }
        if must {
            let trodden = Some((&reading.path, f64::INFINITY));
            let rules = Rules { region: None, longest: f64::INFINITY, change: self.gravity, trodden };
            if let Some(Some(route)) = self.router.routes(scene, &[(head, 0.0)], &[start], rules).pop() {
                reading.path.extend(route.path);
            }
        }
        must
    }

    /// The best place to end near a spot, and the way there.
    fn magnet(&mut self, scene: &Scene, from: Spot) -> Option<(Spot, Path)> {
        let (around, drawn) = (Hull::around(from.point, self.gravity), |_, role| role == Role::Drawn);
        let on_guides = |point: Point| scene.within(point, 1e-4 * self.gravity, guides);
        let ends = scene.landmarks_near(around, drawn).flat_map(|(sheet, mark)| on_guides(sheet.pose * mark.point));
        let mut ranked: Vec<(Magnet, Spot)> = ends.map(|spot| (Magnet::DrawnLandmark, spot)).collect();
        let junctions = self.router.junctions_near(scene, &from, self.gravity);
        ranked.extend(junctions.into_iter().map(|spot| (Magnet::GuideLandmark, spot)));
        let corners = scene.landmarks_near(around, guides).filter(|(_, mark)| mark.feature != Feature::Centre);
        ranked.extend(corners.map(|(sheet, mark)| (Magnet::GuideLandmark, sheet.spot(mark.curve, mark.place))));
        let own = scene.segments_near(around, |id, _| id == from.sheet).filter(|(_, id)| id.curve == from.curve);
        for (sheet, id) in own {
            let segment = sheet.segment(id.curve, id.segment);
            for (other, theirs) in scene.segments_near(around, drawn) {
                let found = meetings(&segment, &other.segment(theirs.curve, theirs.segment), Effort::Exact).into_iter();
                let across = |spot: &Spot, t: f64| {
                    spot.tangent.cross(other.segment(theirs.curve, theirs.segment).tangent(t)).abs() > 0.01
                };
                let spots = found.map(|[s, t]| (sheet.spot(id.curve, Place::new(id.segment, s)), t));
                ranked
                    .extend(spots.filter(|(spot, t)| across(spot, *t)).map(|(spot, _)| (Magnet::DrawnCrossing, spot)));
            }
        }
        ranked.retain(|(_, spot)| spot.point.distance(from.point) <= self.gravity);
        ranked.sort_by(|a, b| a.1.order(&b.1));
        let spots: Vec<Spot> = ranked.iter().map(|&(_, spot)| spot).collect();
        let routes = self.router.routes(scene, &[(from, 0.0)], &spots, self.rules(from.point, from.point, 1.5));
        let reached = ranked.into_iter().zip(routes).filter_map(|((rank, spot), route)| Some((rank, spot, route?)));
        reached
            .min_by(|a, b| a.0.cmp(&b.0).then(a.2.cost.total_cmp(&b.2.cost)))
            .map(|(_, spot, route)| (spot, route.path))
    }
}
