//! Where the plane through the rays of two pen points meets a surface, on all of its layers.
//!
//! Each vertex and each edge is tested on its own, with the same arithmetic from whichever face it is reached. So
//! neighbouring faces agree, and the section has no gaps even where it runs through vertices or along edges.

use smallvec::SmallVec;

use super::curtain::Curtain;
use crate::imprint::snapped::{Cut, Site};
use crate::{Bounds, DVec2, DVec3, FaceId, Placed, View};

/// The section of one face.
#[derive(Clone, Copy)]
pub(crate) struct Piece {
    pub cut: Cut,
    /// How far from the first pen point to the second each end is. Rises from 0 to 1.
    pub along: [f64; 2],
    /// The depth of each end behind the drawing plane.
    pub depth: [f64; 2],
}

/// One straight step of the pen.
pub(crate) struct Step<'a> {
    view: &'a View,
    ends: [DVec2; 2],
    direction: DVec2,
    length: f64,
}

/// A site on the step.
#[derive(Clone, Copy)]
struct Stop {
    site: Site,
    along: f64,
    depth: f64,
    /// A bit for each side of the face that it is on.
    sides: u8,
}

/// The pen points whose offset from `point` has a positive part along `normal`, as a half of space.
pub(crate) struct HalfSpace {
    origin: DVec3,
    gradient: DVec3,
    offset: f64,
}

impl HalfSpace {
    pub fn new(view: &View, point: DVec2, normal: DVec2) -> Self {
        let offset = point.dot(normal);
        let lean = view.eye_distance.map_or(0.0, |distance| offset / distance);
        Self {
            origin: view.origin,
            gradient: view.right * normal.x + view.up * normal.y - view.forward() * lean,
            offset,
        }
    }

    /// The same for a guide's own coordinates.
    pub fn within(self, guide: &Placed) -> Self {
        let origin = guide.local_from_world.transform_point3(self.origin);
        Self { origin, gradient: guide.pose.matrix3.transpose() * self.gradient, ..self }
    }

    /// The least and the greatest height of the box over the bounding plane.
    #[inline]
    pub fn heights(&self, bounds: Bounds) -> (f64, f64) {
        let centre = (bounds.centre() - self.origin).dot(self.gradient) - self.offset;
        let spread = bounds.half_extents().dot(self.gradient.abs());
        (centre - spread, centre + spread)
    }
}

impl<'a> Step<'a> {
    /// `None` if the pen did not move.
    pub fn new(view: &'a View, ends: [DVec2; 2]) -> Option<Self> {
        let direction = (ends[1] - ends[0]).try_normalize()?;
        Some(Self { view, ends, direction, length: ends[0].distance(ends[1]) })
    }

    pub fn section(&self, guide: &Placed) -> Vec<Piece> {
        let mut pieces = Vec::new();
        Curtain::new(guide, self.view, &self.ends).behind(0).for_each(|face| self.cut_face(guide, face, &mut pieces));
        pieces
    }

    /// How far a point, given as [`View::see`] does, is from the ray of `pen`. Linear in the point.
    fn offset(&self, seen: DVec3, pen: DVec2) -> DVec2 {
        seen.truncate() - pen * self.view.spread(seen.z)
    }

    pub(super) fn cut_face(&self, guide: &Placed, face: FaceId, pieces: &mut Vec<Piece>) {
        let reach = guide.tolerance.rounding;
        let seen = each(guide.triangle(face), |corner| self.view.see(corner));
        let left = each(seen, |corner| self.direction.perp_dot(self.offset(corner, self.ends[0])));
        if left.iter().all(|&left| left > reach) || left.iter().all(|&left| left < -reach) {
            return;
        }
        let mut stops = self.stops(guide, face, seen, left);
        stops.retain(|stop| self.view.spread(stop.depth) > 0.0);
        stops.sort_by(|a, b| a.along.total_cmp(&b.along));
        let mut join = |a: &Stop, b: &Stop| {
            let cut = Cut { face, ends: [a.site, b.site] };
            pieces.push(Piece { cut, along: [a.along, b.along], depth: [a.depth, b.depth] });
        };
        // More than two stops mean a face that lies in the plane. The cut then goes round it, not through it.
        let beside = |a: &Stop, b: &Stop| a.sides & b.sides != 0 || a.along == b.along;
        for (index, stop) in stops.iter().enumerate().skip(1) {
            let mut earlier = stops[..index].iter().filter(|earlier| beside(earlier, stop)).peekable();
            match earlier.peek() {
                Some(_) => earlier.for_each(|earlier| join(earlier, stop)),
                None if stops.len() <= 3 => join(&stops[index - 1], stop),
                None => {}
            }
        }
    }

    fn stops(&self, guide: &Placed, face: FaceId, seen: [DVec3; 3], left: [f64; 3]) -> SmallVec<[Stop; 4]> {
        let (mesh, reach) = (guide.mesh(), guide.tolerance.rounding);
        let corners = mesh.corners(face);
        let [from, to] = self.ends;
        let offsets = [each(seen, |corner| self.offset(corner, from)), each(seen, |corner| self.offset(corner, to))];
        let between = |point: DVec3| {
            let along =
                self.direction.dot(self.offset(point, self.ends[0])) / (self.view.spread(point.z) * self.length);
            (along > 0.0 && along < 1.0).then_some(along)
        };
        let mut stops = SmallVec::new();
        let is_near = |offset: DVec2| offset.length_squared() <= reach * reach;
        let under_pen = [each(offsets[0], is_near), each(offsets[1], is_near)];
        let mut located = [false; 2];
        for k in 0..3 {
            let mut stop = |along| {
                stops.push(Stop {
                    site: Site::vertex(corners[k]),
                    along,
                    depth: seen[k].z,
                    sides: 1 << k | 1 << ((k + 2) % 3),
                });
            };
            for end in (0..2).filter(|&end| under_pen[end][k]) {
                located[end] = true;
                stop(end as f64);
            }
            if left[k].abs() <= reach && !under_pen[0][k] && !under_pen[1][k] {
                between(seen[k]).into_iter().for_each(stop);
            }
        }
        for (k, halfedge) in face.halfedges().into_iter().enumerate() {
            let [lower, upper] = if corners[k] < corners[(k + 1) % 3] { [k, (k + 1) % 3] } else { [(k + 1) % 3, k] };
            let point = |fraction: f64| seen[lower] + (seen[upper] - seen[lower]) * fraction;
            let mut stop = |fraction: f64, along: f64| {
                stops.push(Stop {
                    site: Site::on_edge(mesh, halfedge, fraction),
                    along,
                    depth: point(fraction).z,
                    sides: 1 << k,
                });
            };
            let mut touched = false;
            for end in (0..2).filter(|&end| !under_pen[end][lower] && !under_pen[end][upper]) {
                let (from, span) = (offsets[end][lower], offsets[end][upper] - offsets[end][lower]);
                let fraction = -from.dot(span) / span.length_squared();
                // The rare condition comes first, so that the branch is predicted.
                if from.perp_dot(span).powi(2) <= reach * reach * span.length_squared()
                    && fraction > 0.0
                    && fraction < 1.0
                {
                    (located[end], touched) = (true, true);
                    stop(fraction, end as f64);
                }
            }
            if !touched && left[lower].min(left[upper]) < -reach && left[lower].max(left[upper]) > reach {
                let fraction = left[lower] / (left[lower] - left[upper]);
                between(point(fraction)).into_iter().for_each(|along| stop(fraction, along));
            }
        }
        for end in (0..2).filter(|&end| !located[end]) {
            let [a, b, c] = offsets[end];
            let weights = DVec3::new(b.perp_dot(c - b), c.perp_dot(a - c), a.perp_dot(b - a));
            // A face seen edge-on has weights that are all rounding error.
            let noise = || DVec3::new(b.distance(c), c.distance(a), a.distance(b)) * 0.5 * reach;
            if (weights.min_element() > 0.0 || weights.max_element() < 0.0) && weights.abs().cmpgt(noise()).all() {
                let weights = weights / weights.element_sum();
                let depth = weights.dot(DVec3::new(seen[0].z, seen[1].z, seen[2].z));
                stops.push(Stop { site: Site::in_face(mesh, face, weights), along: end as f64, depth, sides: 0 });
            }
        }
        stops
    }
}

/// As `map`, which is not inlined.
#[inline(always)]
fn each<T, U>([a, b, c]: [T; 3], change: impl Fn(T) -> U) -> [U; 3] {
    [change(a), change(b), change(c)]
}

impl Piece {
    /// A measure of depth that changes evenly along the step, in perspective too.
    pub fn remoteness(&self, view: &View, along: f64) -> f64 {
        let [from, to] = self.depth.map(|depth| depth / view.spread(depth));
        let span = self.along[1] - self.along[0];
        from + (to - from) * if span > 0.0 { (along - self.along[0]) / span } else { 0.5 }
    }

    /// The point of the piece that lies `along` the step.
    pub fn site(&self, guide: &Placed, view: &View, along: f64) -> Site {
        if let Some(end) = self.along.iter().position(|&end| end == along) {
            return self.cut.ends[end];
        }
        let [from, to] = self.cut.ends.map(|site| site.weights(guide.mesh(), self.cut.face));
        let (past, ahead) = (along - self.along[0], self.along[1] - along);
        let (past, ahead) = (past * view.spread(self.depth[0]), ahead * view.spread(self.depth[1]));
        Site::in_face(guide.mesh(), self.cut.face, from.lerp(to, past / (past + ahead)))
    }
}
