//! Which faces hang behind each step of a stroke. Short steps share one search, since they meet the same faces.

use smallvec::SmallVec;

use super::section::HalfSpace;
use crate::{Bounds, DMat3, DVec2, DVec3, FaceId, Placed, View};

/// A bit for each step.
type Steps = u16;
pub(super) const MOST_STEPS: usize = Steps::BITS as usize;

/// The faces that some steps between `points` may cut.
pub(super) struct Curtain(Vec<(FaceId, Steps)>);

impl Curtain {
    pub fn new(guide: &Placed, view: &View, points: &[DVec2]) -> Self {
        let mut curtain = Self(Vec::with_capacity(4 * MOST_STEPS));
        curtain.hang(guide, view, points, 0);
        curtain
    }

    pub fn behind(&self, step: usize) -> impl Iterator<Item = FaceId> {
        self.0.iter().filter(move |(_, steps)| steps >> step & 1 == 1).map(|&(face, _)| face)
    }

    fn hang(&mut self, guide: &Placed, view: &View, points: &[DVec2], first_step: usize) {
        let steps = points.len() - 1;
        let forward = (points[steps] - points[0]).try_normalize().unwrap_or(DVec2::X);
        let turned = |point: DVec2| DVec2::new(forward.dot(point), forward.perp_dot(point));
        let turned: SmallVec<[DVec2; MOST_STEPS + 1]> = points.iter().copied().map(turned).collect();
        let (low, high) = turned.iter().fold((turned[0], turned[0]), |(low, high), &at| (low.min(at), high.max(at)));
        // A wide band would hold far more faces than its steps cross.
        let usual_edge = guide.bounds.diagonal() / (guide.mesh().face_slots() as f64).sqrt();
        if steps > 1 && high.y - low.y > 2.0 * usual_edge.min((high.x - low.x) / steps as f64) {
            self.hang(guide, view, &points[..=steps / 2], first_step);
            return self.hang(guide, view, &points[steps / 2..], first_step + steps / 2);
        }
        let band = Band::new(guide, view, forward, [low, high]);
        let tree = &guide.surface.index().tree;
        let clusters: SmallVec<[u32; 64]> =
            tree.leaves(|node| band.reaches(Bounds { min: node.mins(), max: node.maxs() })).collect();
        let spans: SmallVec<[[f64; 2]; MOST_STEPS]> =
            turned.windows(2).map(|ends| [ends[0].x.min(ends[1].x), ends[0].x.max(ends[1].x)]).collect();
        for face in clusters.into_iter().flat_map(|cluster| guide.cluster(cluster)) {
            let Some([from, to]) = band.stretch(guide.mesh().triangle(face)) else { continue };
            let meets = spans.iter().rev().map(|&[start, end]| Steps::from((from <= end) & (start <= to)));
            self.0.push((face, meets.fold(0, |steps, meets| steps << 1 | meets) << first_step));
        }
    }
}

/// What lies behind a rectangle of pen points, in a guide's own coordinates. Heights stay in the world's units.
struct Band<'a> {
    view: &'a View,
    origin: DVec3,
    /// To along the rectangle, across it and deep behind the drawing plane.
    see: DMat3,
    corners: [DVec2; 2],
    walls: [HalfSpace; 4],
    reach: f64,
}

impl<'a> Band<'a> {
    /// The corners are given along `forward` and to the left of it.
    fn new(guide: &Placed, view: &'a View, forward: DVec2, corners @ [low, high]: [DVec2; 2]) -> Self {
        let origin = guide.local_from_world.transform_point3(view.origin);
        let [along, across] = [forward, forward.perp()].map(|way| view.right * way.x + view.up * way.y);
        let see = DMat3::from_cols(along, across, view.forward()).transpose() * guide.pose.matrix3;
        let walls = [(low, forward), (low, forward.perp()), (high, -forward), (high, -forward.perp())]
            .map(|(corner, inward)| HalfSpace::new(view, forward.rotate(corner), inward).within(guide));
        Self { view, origin, see, corners, walls, reach: 4.0 * guide.tolerance.rounding }
    }

    #[inline(always)]
    fn reaches(&self, bounds: Bounds) -> bool {
        self.walls.iter().fold(true, |reaches, wall| reaches & (wall.heights(bounds).1 >= -self.reach))
    }

    /// From where to where along the band the face lies, if it may reach into the band.
    #[inline(always)]
    fn stretch(&self, [a, b, c]: [DVec3; 3]) -> Option<[f64; 2]> {
        let (a, b, c) = (self.see * (a - self.origin), self.see * (b - self.origin), self.see * (c - self.origin));
        let shrink = DVec3::new(self.view.spread(a.z), self.view.spread(b.z), self.view.spread(c.z)).recip();
        if !shrink.is_finite() || shrink.min_element() <= 0.0 {
            return Some([f64::MIN, f64::MAX]);
        }
        let (a, b, c) = (a.truncate() * shrink.x, b.truncate() * shrink.y, c.truncate() * shrink.z);
        let reach = self.reach * shrink.max_element();
        let (low, high) = (a.min(b).min(c) - reach, a.max(b).max(c) + reach);
        (low.cmple(self.corners[1]) & high.cmpge(self.corners[0])).all().then_some([low.x, high.x])
    }
}

#[cfg(test)]
mod tests {
    use super::super::section::Step;
    use super::*;
    use crate::{Pose, Surface, primitives};

    #[test]
    fn no_face_that_a_step_cuts_is_left_out() {
        let surface = Surface::from(primitives::torus(3.0, 1.0, 48));
        let guide = surface.placed(Pose::from_rotation_x(1.0) * Pose::from_scale(DVec3::new(1.0, 0.7, 2.0)));
        let mut cut = 0;
        // The last eye is so near that some of the torus is behind it.
        for (eye_distance, size) in [None, Some(9.0), Some(1.0)].into_iter().flat_map(|eye| [(eye, 0.02), (eye, 0.4)]) {
            let view = View { eye_distance, ..View::TOP };
            let wavy = |step: f64| DVec2::new(2.5 - size * step, 0.1 * size * (step * step).sin());
            let points: Vec<DVec2> = (0..=MOST_STEPS).map(|step| wavy(step as f64)).collect();
            let curtain = Curtain::new(&guide, &view, &points);
            for (place, ends) in points.windows(2).enumerate() {
                let (step, mut pieces) = (Step::new(&view, [ends[0], ends[1]]).unwrap(), Vec::new());
                surface.faces().for_each(|face| step.cut_face(&guide, face, &mut pieces));
                assert!(pieces.iter().all(|piece| curtain.behind(place).any(|face| face == piece.cut.face)));
                cut += pieces.len();
            }
        }
        assert!(cut > 200, "{cut}");
    }
}
