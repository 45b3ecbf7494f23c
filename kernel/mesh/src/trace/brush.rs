//! The thick brush: the surface within a radius of the stroke's path, cut out along its outline once.

use std::mem::replace;

use parry3d_f64::bounding_volume::Aabb;
use parry3d_f64::partitioning::{Bvh, BvhBuildStrategy, BvhNode};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::TraceError;
use super::contour::{Contour, simplify};
use crate::guides::{Foothold, Terrain};
use crate::imprint::Imprinted;
use crate::imprint::snapped::{Cut, Site};
use crate::mesh::centroid;
use crate::pen::{self, Span};
use crate::placed::distance_to_segment;
use crate::{Bounds, DVec2, DVec3, FaceId, Guides, Placed, Region, Seam, View};

/// With steps of this many radii, a round end loses about a thousandth of its area.
const STEP: f64 = 1.0 / 12.0;
/// How far, in radii, the path and the outline may stray when they are simplified.
const SLACK: f64 = 3e-4;
/// The longest stroke, in radii.
const LONGEST: f64 = 20_000.0;

/// Cuts along the outline of a brush stroke and returns the surface inside it that is connected to the stroke.
pub fn brush(guides: &mut Guides, view: &View, points: &[DVec2], radius: f64) -> Result<Region, TraceError> {
    let placed = guides.placed();
    let mut path = pen::path(&placed, view, points);
    if path.is_empty() {
        let dab = points.first().and_then(|&point| pen::hit(&placed, view, point)).ok_or(TraceError::Missed)?;
        path.push(Span { guide: dab.guide, face: dab.face, ends: [dab.position; 2] });
    }
    let length: f64 = path.iter().map(|span| span.ends[0].distance(span.ends[1])).sum();
    let least = (length / LONGEST).max(1e4 * pen::rounding(&placed));
    if radius < least {
        return Err(TraceError::ThinBrush { least });
    }
    let sweep = Sweep::new(&path, radius, pen::rounding(&placed));
    let cuts: Vec<Vec<Cut>> = placed.iter().map(|guide| sweep.outline(guide)).collect();
    let before = guides.checkpoints();
    let made = guides.cut(&cuts, Seam::NONE)?;
    let region = sweep.fill(&guides.terrain(), view, &path, &made);
    guides.restore_unreached(&before, &region);
    Ok(region)
}

/// The space that the brush passes through. Its segments are relative to `origin`, to keep their precision.
struct Sweep {
    origin: DVec3,
    radius: f64,
    segments: Vec<[DVec3; 2]>,
    tree: Bvh,
}

impl Sweep {
    fn new(path: &[Span], radius: f64, rounding: f64) -> Self {
        let origin = path[0].ends[0];
        let mut segments = Vec::new();
        for run in path.chunk_by(|a, b| a.ends[1].distance(b.ends[0]) <= 16.0 * rounding) {
            let points = std::iter::once(run[0].ends[0]).chain(run.iter().map(|span| span.ends[1]));
            let points: Vec<DVec3> = points.map(|point| point - origin).collect();
            segments
                .extend(simplify(&points, SLACK * radius).windows(2).map(|pair| [points[pair[0]], points[pair[1]]]));
        }
        let boxes: Vec<Aabb> = segments.iter().map(|[a, b]| Aabb::new(a.min(*b), a.max(*b))).collect();
        Self { origin, radius, segments, tree: Bvh::from_leaves(BvhBuildStrategy::Binned, &boxes) }
    }

    /// How far outside the sweep a point is, given relative to the origin.
    fn beyond(&self, point: DVec3) -> f64 {
        let to_box = |node: &BvhNode, _| point.distance(point.max(node.mins()).min(node.maxs()));
        let to_segment = |segment: u32, _| Some(distance_to_segment(point, self.segments[segment as usize]));
        self.tree.find_best(f64::MAX, to_box, to_segment).map_or(f64::MAX, |(_, distance)| distance) - self.radius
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

    /// Walks from the path to the outline.
    fn fill(&self, terrain: &Terrain, view: &View, path: &[Span], made: &[Imprinted]) -> Region {
        let walls: Vec<FxHashSet<_>> = (terrain.guides.iter().zip(made))
            .map(|(guide, made)| made.cuts.iter().flat_map(|&edge| guide.mesh().ring(edge)).collect())
            .collect();
        let middle = |at: Foothold| centroid(terrain.guides[at.guide].triangle(at.face)) - self.origin;
        let mut seen = terrain.per_face(false);
        let mut region = vec![Vec::new(); terrain.guides.len()];
        let mut stack = Vec::new();
        for span in path {
            // A speck of the path next to an intersection curve could belong to either side of it.
            let speck = span.ends[0].distance(span.ends[1]) <= terrain.seam_tolerance() && path.len() > 1;
            let position = span.ends[0].midpoint(span.ends[1]);
            let Some((face, _)) = terrain.guides[span.guide].nearest(position).filter(|_| !speck) else { continue };
            stack.push((
                terrain.foothold(span.guide, face, pen::sight(view, position)),
                position - self.origin,
                self.radius,
            ));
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
