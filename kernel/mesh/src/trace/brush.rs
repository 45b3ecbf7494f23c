//! The thick brush: the surface within a radius of the stroke's path, cut out along its outline once.

use std::mem::replace;

use parry3d_f64::bounding_volume::Aabb;
use parry3d_f64::partitioning::{Bvh, BvhBuildStrategy, BvhNode};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::TraceError;
use super::contour::{Contour, simplify};
use crate::geometry::{centroid, distance_to_segment};
use crate::guides::{Foothold, Terrain};
use crate::imprint::Imprinted;
use crate::imprint::snapped::{Cut, Site};
use crate::pen::{self, Span};
use crate::{Bounds, DVec2, DVec3, FaceId, Guides, Placed, Region, Seam, View};

/// With steps of this many radii, a round end loses about a thousandth of its area.
const STEP: f64 = 1.0 / 12.0;
/// How far, in radii, the path and the outline may stray when they are simplified.
const SLACK: f64 = 3e-4;
/// The longest stroke, in radii.
const LONGEST: f64 = 20_000.0;

/// Cuts along the outline of a brush stroke and returns the surface inside it that is connected to the stroke.
///
/// There are one or more radii, spread evenly from the stroke's start to its end. A dab has the largest.
pub fn brush(guides: &mut Guides, view: &View, points: &[DVec2], radii: &[f64]) -> Result<Region, TraceError> {
    let placed = guides.placed();
    let mut length: f64 = points.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
    let mut path = pen::path(&placed, view, points);
    if path.is_empty() {
        let dab = points.first().and_then(|&point| pen::hit(&placed, view, point)).ok_or(TraceError::Missed)?;
        path.push(Span { guide: dab.guide, face: dab.face, ends: [dab.position; 2], along: [0.0; 2] });
        length = 0.0;
    }
    let sweep = Sweep::new(path.iter().map(|span| (span.ends, span.along)), &Taper::new(radii, length), &placed)?;
    // A speck of the path next to an intersection curve could belong to either side of it.
    let speck = if path.len() > 1 { guides.terrain().seam_tolerance() } else { -1.0 };
    let spans = path.iter().filter(|span| span.ends[0].distance(span.ends[1]) > speck);
    sweep.cut(guides, view, spans.map(|span| (span.guide, span.ends[0].midpoint(span.ends[1]))))
}

/// Like [`brush`], along a line in space. It takes the surface that is connected to where the line touches.
pub fn rub(guides: &mut Guides, view: &View, line: &[DVec3], radii: &[f64]) -> Result<Region, TraceError> {
    let (placed, mut length) = (guides.placed(), 0.0);
    let steps = line.first().into_iter().chain(line).zip(line).map(|(&from, &to)| {
        let start = length;
        length += from.distance(to);
        ([from, to], [start, length])
    });
    let steps: Vec<Step> = steps.collect();
    let sweep = Sweep::new(steps.iter().copied(), &Taper::new(radii, length), &placed)?;
    let reach = STEP * sweep.radius;
    let stations = steps.iter().flat_map(|&([from, to], _)| {
        let count = (from.distance(to) / reach) as usize + 1;
        (1..=count).map(move |station| from.lerp(to, station as f64 / count as f64))
    });
    let touch = |station: DVec3| {
        let near = placed.iter().enumerate().filter(|(_, placed)| placed.is_within(station, reach));
        let feet = near.filter_map(|(guide, placed)| Some((guide, placed.nearest(station)?.1)));
        feet.min_by(|a, b| a.1.distance(station).total_cmp(&b.1.distance(station)))
    };
    let seeds: Vec<Seed> = stations.filter_map(touch).collect();
    if seeds.is_empty() { Err(TraceError::Missed) } else { sweep.cut(guides, view, seeds) }
}

/// The ends of a straight piece of the path, and how far along the stroke they are.
type Step = ([DVec3; 2], [f64; 2]);

/// A guide, and a place on it.
type Seed = (usize, DVec3);

/// The radius along a stroke.
struct Taper {
    radii: Vec<f64>,
    /// The length of stroke from each radius to the next.
    spacing: f64,
}

/// A centre and a radius.
type Ball = (DVec3, f64);

impl Taper {
    fn new(radii: &[f64], length: f64) -> Self {
        let radii = if length > 0.0 { radii.into() } else { vec![radii.iter().copied().fold(0.0, f64::max)] };
        Self { spacing: length / (radii.len().max(2) - 1) as f64, radii }
    }

    fn thinnest(&self) -> f64 {
        self.radii.iter().copied().reduce(f64::min).unwrap_or(0.0)
    }

    fn at(&self, along: f64) -> f64 {
        let [_, _, ..] = self.radii[..] else { return self.radii[0] };
        let place = along / self.spacing;
        let before = (place as usize).min(self.radii.len() - 2);
        self.radii[before] + (self.radii[before + 1] - self.radii[before]) * (place - before as f64).clamp(0.0, 1.0)
    }

    /// The brush wherever a radius is given within the step, and at its end.
    fn balls(&self, &([from, to], [start, end]): &Step) -> impl Iterator<Item = Ball> {
        let given = ((start / self.spacing) as usize..self.radii.len()).map(|place| place as f64 * self.spacing);
        let within = given.skip_while(move |&along| along <= start).take_while(move |&along| along < end);
        within
            .map(move |along| (from.lerp(to, (along - start) / (end - start)), self.at(along)))
            .chain([(to, self.at(end))])
    }
}

/// The space that the brush passes through. Its segments are relative to `origin`, to keep their precision.
struct Sweep {
    origin: DVec3,
    /// The least radius, which sets how fine the outline is.
    radius: f64,
    widest: f64,
    segments: Vec<[Ball; 2]>,
    tree: Bvh,
}

impl Sweep {
    fn new(path: impl Iterator<Item = Step>, taper: &Taper, guides: &[Placed]) -> Result<Self, TraceError> {
        let (path, radius, rounding) = (Vec::from_iter(path), taper.thinnest(), pen::rounding(guides));
        let &([origin, _], _) = path.first().ok_or(TraceError::Missed)?;
        let length: f64 = path.iter().map(|([from, to], _)| from.distance(*to)).sum();
        let least = (length / LONGEST).max(1e4 * rounding);
        if radius < least {
            return Err(TraceError::ThinBrush { least });
        }
        let mut segments = Vec::new();
        for run in path.chunk_by(|([_, end], _), ([start, _], _)| end.distance(*start) <= 16.0 * rounding) {
            let ([start, _], [along, _]) = run[0];
            let balls = std::iter::once((start, taper.at(along))).chain(run.iter().flat_map(|step| taper.balls(step)));
            let (points, radii): (Vec<DVec3>, Vec<f64>) = balls.map(|(point, radius)| (point - origin, radius)).unzip();
            // Where the path bends, or the graph of the radius over its length does.
            let graph = (0..points.len()).scan(0.0, |length, k| {
                *length += points[k].distance(points[k.saturating_sub(1)]);
                Some(DVec3::new(*length, radii[k], 0.0))
            });
            let mut kept = [&points, &graph.collect()].map(|line| simplify(line, SLACK * radius)).concat();
            kept.sort_unstable();
            kept.dedup();
            segments.extend(kept.windows(2).map(|pair| [pair[0], pair[1]].map(|k| (points[k], radii[k]))));
        }
        let boxes: Vec<Aabb> = segments.iter().map(|[(a, _), (b, _)]| Aabb::new(a.min(*b), a.max(*b))).collect();
        let widest = taper.radii.iter().copied().fold(radius, f64::max);
        Ok(Self { origin, radius, widest, segments, tree: Bvh::from_leaves(BvhBuildStrategy::Binned, &boxes) })
    }

    /// Cuts along the outline, and returns the surface inside it that is connected to these places on the guides.
    fn cut(
        &self,
        guides: &mut Guides,
        view: &View,
        seeds: impl IntoIterator<Item = Seed>,
    ) -> Result<Region, TraceError> {
        let cuts: Vec<Vec<Cut>> = guides.placed().iter().map(|guide| self.outline(guide)).collect();
        let before = guides.checkpoints();
        let made = guides.cut(&cuts, Seam::NONE)?;
        let region = self.fill(&guides.terrain(), view, seeds, &made);
        guides.restore_unreached(&before, &region);
        Ok(region)
    }

    /// How far outside the sweep a point is, given relative to the origin.
    fn beyond(&self, point: DVec3) -> f64 {
        let to_box = |node: &BvhNode, _| point.distance(point.max(node.mins()).min(node.maxs()));
        let to_segment = |segment: u32, _| {
            let (distance, radius) = most_covering(point, self.segments[segment as usize]);
            Some(distance + (self.widest - radius))
        };
        self.tree.find_best(f64::MAX, to_box, to_segment).map_or(f64::MAX, |(_, distance)| distance) - self.widest
    }

    fn outline(&self, guide: &Placed) -> Vec<Cut> {
        let straddles =
            |bounds: Bounds| self.beyond(bounds.centre() - self.origin).abs() <= bounds.half_extents().length();
        let faces: Vec<FaceId> = guide.faces_near(straddles).collect();
        let contour =
            Contour { field: |point| self.beyond(point), step: STEP * self.radius, slack: SLACK * self.radius };
        let cuts = |&face: &FaceId| {
            let segments = contour.on(guide.triangle(face).map(|corner| corner - self.origin));
            segments
                .into_iter()
                .map(move |ends| Cut { face, ends: ends.map(|end| Site::in_face(guide.mesh(), face, end)) })
        };
        faces.par_iter().flat_map_iter(cuts).collect()
    }

    /// Walks from the seeds to the outline.
    fn fill(
        &self,
        terrain: &Terrain,
        view: &View,
        seeds: impl IntoIterator<Item = Seed>,
        made: &[Imprinted],
    ) -> Region {
        let walls: Vec<FxHashSet<_>> = (terrain.guides.iter().zip(made))
            .map(|(guide, made)| made.cuts.iter().flat_map(|&edge| guide.mesh().ring(edge)).collect())
            .collect();
        let middle = |at: Foothold| centroid(terrain.guides[at.guide].triangle(at.face)) - self.origin;
        let mut seen = terrain.per_face(false);
        let mut region = vec![Vec::new(); terrain.guides.len()];
        let mut stack = Vec::new();
        for (guide, position) in seeds {
            let Some((face, _)) = terrain.guides[guide].nearest(position) else { continue };
            stack.push((terrain.foothold(guide, face, pen::sight(view, position)), position - self.origin, 0.0));
            while let Some((at, from, leeway)) = stack.pop() {
                if replace(&mut seen[at.guide][at.face.index()], true) {
                    continue;
                }
                // The outline is closed. This only guards against a leak, and measures anew when leeway runs out.
                let here = middle(at);
                let leeway = Some(leeway - here.distance(from)).filter(|&left| left > 0.0);
                let leeway = leeway.unwrap_or_else(|| STEP * self.radius - self.beyond(here));
                if leeway >= 0.0 {
                    region[at.guide].push(at.face);
                    let open = at.face.halfedges().into_iter().filter(|edge| !walls[at.guide].contains(edge));
                    let onward = open.filter_map(|edge| terrain.walk(at, edge));
                    stack.extend(
                        onward.filter(|next| !seen[next.guide][next.face.index()]).map(|next| (next, here, leeway)),
                    );
                }
            }
        }
        region
    }
}

/// Of the balls between two, the one that `point` is deepest in or nearest to: its centre's distance, and its radius.
fn most_covering(point: DVec3, [(from, start), (to, end)]: [Ball; 2]) -> (f64, f64) {
    if start == end {
        return (distance_to_segment(point, [from, to]), start);
    }
    let (length, growth) = (from.distance(to), end - start);
    let fraction = if growth.abs() >= length {
        f64::from(growth > 0.0)
    } else {
        let (along, across) = ((point - from).dot(to - from), (point - from).cross(to - from).length());
        ((along + across * growth / (length * length - growth * growth).sqrt()) / (length * length)).clamp(0.0, 1.0)
    };
    (point.distance(from.lerp(to, fraction)), start + growth * fraction)
}
