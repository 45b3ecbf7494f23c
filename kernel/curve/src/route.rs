//! Cheapest ways along guides, which may be changed where they meet: Dijkstra's search over a graph that is built only
//! as far as the search goes. This is where crossings are refined.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use kurbo::Rect;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::hull::Hull;
use crate::meet::{Effort, Meetings, meetings};
use crate::path::{Path, Run};
use crate::scene::SegmentId;
use crate::{Place, Role, Scene, Segment, Spot};

pub(crate) fn guides(_: crate::SheetId, role: Role) -> bool {
    role == Role::Guide
}

#[derive(Clone, Copy)]
pub(crate) struct Rules<'a> {
    /// Guides are changed and followed only in here.
    pub region: Option<Rect>,
    pub longest: f64,
    /// What a change of guide costs, as a length.
    pub change: f64,
    /// A path, and how many times dearer it is to go over it again.
    pub trodden: Option<(&'a Path, f64)>,
}

pub(crate) struct Route {
    /// Which source it starts from.
    pub source: usize,
    pub cost: f64,
    pub path: Path,
}

/// Remembers where pairs of segments meet, for as long as they lie as they did.
#[derive(Clone, Debug, Default)]
pub(crate) struct Router {
    known: FxHashMap<[SegmentId; 2], ([Segment; 2], Meetings)>,
}

impl Router {
    /// Where other guides, and other parts of its own, meet a segment: its parameter, and theirs.
    fn junctions(
        &mut self,
        scene: &Scene,
        id: SegmentId,
        own: Segment,
        region: Option<Rect>,
    ) -> Vec<(f64, SegmentId, f64)> {
        let hull = Hull::of(&own, 1e3 * crate::rounding(own.bounds()));
        let curve = scene.sheet(id.sheet).expect("a search stays in its scene").curve(id.curve);
        let mut found: Vec<_> = own.own_loop().into_iter().flat_map(|[s, t]| [(s, id, t), (t, id, s)]).collect();
        for (end, forwards) in [(0.0, false), (1.0, true)] {
            found.extend(
                curve.beside(id.segment, forwards).map(|segment| (end, SegmentId { segment, ..id }, 1.0 - end)),
            );
        }
        let small = region.filter(|region| region.size().max_side() < hull.bounds.size().max_side());
        for (sheet, other) in scene.segments_near(small.map_or(hull, Hull::of_rect), guides) {
            let theirs = sheet.segment(other.curve, other.segment);
            if other == id || sheet.curve(other.curve).segments().is_empty() || !hull.may_meet(&Hull::of(&theirs, 0.0))
            {
                continue;
            }
            // Always in one order, so that both segments get the very same numbers.
            let (key, pair, side) =
                if id < other { ([id, other], [own, theirs], 0) } else { ([other, id], [theirs, own], 1) };
            if self.known.get(&key).is_none_or(|known| known.0 != pair) {
                self.known.insert(key, (pair, meetings(&pair[0], &pair[1], Effort::Exact)));
            }
            found.extend(self.known[&key].1.iter().map(|meeting| (meeting[side], other, meeting[1 - side])));
        }
        found.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        found
    }

    /// The places within `radius` of a spot at which its guide, or one that passes as near, meets another.
    pub fn junctions_near(&mut self, scene: &Scene, spot: &Spot, radius: f64) -> Vec<Spot> {
        let region = Rect::from_points(spot.point, spot.point).inflate(radius, radius);
        let mut near = Vec::new();
        for (sheet, id) in scene.segments_near(Hull::of_rect(region), guides) {
            let (own, curve) = (sheet.segment(id.curve, id.segment), sheet.curve(id.curve));
            let next_door = |t: f64, other: SegmentId| {
                (t == 0.0 || t == 1.0)
                    && curve.beside(id.segment, t == 1.0).is_some_and(|segment| other == SegmentId { segment, ..id })
            };
            let real =
                self.junctions(scene, id, own, Some(region)).into_iter().filter(|&(t, other, _)| !next_door(t, other));
            near.extend(real.map(|(t, _, _)| sheet.spot(id.curve, Place::new(id.segment, t))));
        }
        near.retain(|junction| junction.point.distance(spot.point) <= radius);
        near
    }

    /// For each target, the cheapest way to it from any source. Each source starts with a cost of its own.
    pub fn routes(
        &mut self,
        scene: &Scene,
        sources: &[(Spot, f64)],
        targets: &[Spot],
        rules: Rules,
    ) -> Vec<Option<Route>> {
        let spots: Vec<Spot> = sources.iter().map(|source| source.0).chain(targets.iter().copied()).collect();
        let mut search = Search {
            router: self,
            scene,
            rules,
            spots,
            stops: Vec::new(),
            laid: FxHashMap::default(),
            queue: BinaryHeap::new(),
        };
        for (source, (spot, cost)) in sources.iter().enumerate() {
            let stop = search.stop(spot.segment_id(), spot.place.t);
            search.offer(stop, Arrival { cost: *cost, length: 0.0, source, from: None });
        }
        let goals: Vec<usize> = targets.iter().map(|spot| search.stop(spot.segment_id(), spot.place.t)).collect();
        while !goals.iter().all(|&goal| search.stops[goal].settled) {
            let Some(Reverse((_, stop))) = search.queue.pop() else { break };
            if !std::mem::replace(&mut search.stops[stop].settled, true) {
                search.leave(stop);
            }
        }
        goals.into_iter().map(|goal| search.route(goal)).collect()
    }
}

#[derive(Clone, Copy)]
struct Arrival {
    cost: f64,
    length: f64,
    source: usize,
    /// The stop before, and whether the way from it runs along a segment.
    from: Option<(usize, bool)>,
}

/// A place where a route may start, end, or pass to another segment.
struct Stop {
    id: SegmentId,
    segment: Segment,
    t: f64,
    links: SmallVec<[(SegmentId, f64); 2]>,
    best: Option<Arrival>,
    settled: bool,
}

struct Search<'a> {
    router: &'a mut Router,
    scene: &'a Scene,
    rules: Rules<'a>,
    spots: Vec<Spot>,
    /// Those of one segment lie together, in order.
    stops: Vec<Stop>,
    laid: FxHashMap<SegmentId, std::ops::Range<usize>>,
    /// Costs are never negative, so their bits sort as they do.
    queue: BinaryHeap<Reverse<(u64, usize)>>,
}

impl Search<'_> {
    /// The stop at a parameter of a segment, whose stops are laid out on the first visit.
    fn stop(&mut self, id: SegmentId, t: f64) -> usize {
        if !self.laid.contains_key(&id) {
            let segment =
                self.scene.sheet(id.sheet).expect("a search stays in its scene").segment(id.curve, id.segment);
            let junctions = self.router.junctions(self.scene, id, segment, self.rules.region);
            let own = self.spots.iter().filter(|spot| spot.segment_id() == id).map(|spot| (spot.place.t, None));
            let mut marks: Vec<_> =
                junctions.into_iter().map(|(t, other, at)| (t, Some((other, at)))).chain(own).collect();
            marks.extend([(0.0, None), (1.0, None)]);
            marks.sort_by(|a, b| a.0.total_cmp(&b.0));
            let first = self.stops.len();
            for same in marks.chunk_by(|a, b| a.0 == b.0) {
                let links = same.iter().filter_map(|mark| mark.1).collect();
                self.stops.push(Stop { id, segment, t: same[0].0, links, best: None, settled: false });
            }
            self.laid.insert(id, first..self.stops.len());
        }
        let miss = |&stop: &usize| (self.stops[stop].t - t).abs();
        self.laid[&id].clone().min_by(|a, b| miss(a).total_cmp(&miss(b))).expect("a segment has stops at its ends")
    }

    fn offer(&mut self, stop: usize, arrival: Arrival) {
        let better = self.stops[stop].best.is_none_or(|best| arrival.cost < best.cost) && !self.stops[stop].settled;
        if better && arrival.cost.is_finite() && arrival.length <= self.rules.longest {
            self.stops[stop].best = Some(arrival);
            self.queue.push(Reverse((arrival.cost.abs().to_bits(), stop)));
        }
    }

    fn leave(&mut self, from: usize) {
        let Stop { id, segment, t, best: Some(here), .. } = self.stops[from] else { return };
        for next in [from + 1, from.wrapping_sub(1)] {
            let Some(to) = self.stops.get(next).filter(|stop| stop.id == id && !stop.settled).map(|stop| stop.t) else {
                continue;
            };
            if self.rules.region.is_some_and(|region| !region.contains(segment.point(to))) {
                continue;
            }
            let length = segment.length_between(t.min(to), t.max(to));
            let middle =
                || self.scene.sheet(id.sheet).map(|sheet| sheet.spot(id.curve, Place::new(id.segment, t.midpoint(to))));
            let again = self
                .rules
                .trodden
                .filter(|(path, _)| (to - t).abs() > 1e-8 && middle().is_some_and(|spot| path.covers(&spot)));
            // Of two ways as long as each other, the one that runs with its guide wins.
            let rate = again.map_or(if to > t { 1.0 } else { 1.0 + 1e-8 }, |(_, rate)| rate);
            self.offer(
                next,
                Arrival {
                    cost: here.cost + length * rate,
                    length: here.length + length,
                    from: Some((from, true)),
                    ..here
                },
            );
        }
        for (other, at) in self.stops[from].links.clone() {
            let same_guide = (other.sheet, other.curve) == (id.sheet, id.curve);
            let onwards = same_guide && (t == 0.0 || t == 1.0) && at == 1.0 - t && {
                let curve = self.scene.sheet(id.sheet).map(|sheet| sheet.curve(id.curve));
                curve.and_then(|curve| curve.beside(id.segment, t == 1.0)) == Some(other.segment)
            };
            let (next, toll) = (self.stop(other, at), if onwards { 0.0 } else { self.rules.change });
            self.offer(next, Arrival { cost: here.cost + toll, from: Some((from, false)), ..here });
        }
    }

    fn route(&self, goal: usize) -> Option<Route> {
        let Arrival { cost, source, .. } = self.stops[goal].best?;
        let (mut backwards, mut at) = (Path::default(), goal);
        while let Some((before, along)) = self.stops[at].best?.from {
            let (id, base) = (self.stops[at].id, self.stops[at].id.segment as f64);
            if along {
                let sheet = self.scene.sheet(id.sheet)?.clone();
                backwards.push(Run {
                    sheet,
                    curve: id.curve,
                    from: base + self.stops[at].t,
                    to: base + self.stops[before].t,
                });
            }
            at = before;
        }
        Some(Route { source, cost, path: backwards.reversed() })
    }
}
