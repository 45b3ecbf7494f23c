//! Plane figures: which outlines are holes, and the triangles between them.

use std::cmp::Ordering;

use super::SweepError;
use crate::imprint::plane::{FRAME, Plane, turn};
use crate::segments::Segments;
use crate::{Bounds, DVec2};

/// A curve as points with straight lines between them. A closed one does not repeat its first point.
#[derive(Clone, Debug, PartialEq)]
pub struct Chain {
    pub points: Vec<DVec2>,
    pub closed: bool,
}

impl Chain {
    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.points.iter().map(|point| point.extend(0.0)))
    }

    /// Without points that cannot be told from the one before. Ends that meet close it.
    pub(super) fn tidied(mut self) -> Self {
        let weld = self.bounds().tolerance().weld;
        self.points.dedup_by(|point, before| point.distance(*before) <= weld);
        while self.points.len() > 2 && self.points[0].distance(self.points[self.points.len() - 1]) <= weld {
            self.points.pop();
            self.closed = true;
        }
        self.closed &= self.points.len() > 2;
        self
    }

    pub(super) fn sides(&self) -> impl Iterator<Item = [DVec2; 2]> {
        let count = self.points.len();
        (0..count.saturating_sub(usize::from(!self.closed)))
            .map(move |k| [self.points[k], self.points[(k + 1) % count]])
    }

    /// Positive if it runs anticlockwise. An open chain counts as closed by a line.
    pub(super) fn area(&self) -> f64 {
        self.sides().map(|[a, b]| (a - self.points[0]).perp_dot(b - self.points[0])).sum::<f64>() / 2.0
    }

    fn surrounds(&self, point: DVec2) -> bool {
        let passes_right =
            |&[a, b]: &[DVec2; 2]| (a.y > point.y) != (b.y > point.y) && (turn(a, b, point).is_gt()) == (b.y > a.y);
        self.sides().filter(passes_right).count() % 2 == 1
    }
}

/// Chains whose left side is the inside: outlines run anticlockwise, holes clockwise, islands in holes anticlockwise.
pub(super) struct Profile {
    pub chains: Vec<Chain>,
    /// For each chain that is a hole, the one that it is a hole in.
    hole_in: Vec<Option<usize>>,
}

/// A chain, and a point of it.
pub(super) type Corner = (usize, usize);

impl Profile {
    pub fn new(chains: Vec<Chain>) -> Result<Self, SweepError> {
        let mut chains: Vec<Chain> = chains.into_iter().map(Chain::tidied).filter(|c| c.points.len() > 1).collect();
        if chains.is_empty() {
            return Err(SweepError::Empty);
        }
        let areas: Vec<f64> = chains.iter().map(Chain::area).collect();
        let boxes: Vec<Bounds> = chains.iter().map(Chain::bounds).collect();
        let mut largest_first: Vec<usize> = (0..chains.len()).filter(|&k| chains[k].closed).collect();
        largest_first.sort_by(|&a, &b| areas[b].abs().total_cmp(&areas[a].abs()));
        let mut hole_in = vec![None; chains.len()];
        for (rank, &inner) in largest_first.iter().enumerate() {
            // The point farthest along X is never on an axis of revolution, which outlines may share.
            let probe = chains[inner].points.iter().copied().max_by(|a, b| a.x.total_cmp(&b.x)).unwrap_or_default();
            let around =
                |&outer: &usize| boxes[outer].union(boxes[inner]) == boxes[outer] && chains[outer].surrounds(probe);
            hole_in[inner] = largest_first[..rank].iter().copied().rfind(around).filter(|&k| hole_in[k].is_none());
        }
        for (k, chain) in chains.iter_mut().enumerate() {
            if (areas[k] < 0.0) != hole_in[k].is_some() {
                chain.points.reverse();
            }
        }
        Ok(Self { chains, hole_in })
    }

    /// Refuses closed chains that cross or touch themselves or each other, except where that is `allowed`.
    pub fn refuse_crossings(&self, allowed: impl Fn(DVec2) -> bool) -> Result<(), SweepError> {
        let (mut sides, mut following) = (Vec::new(), Vec::new());
        for chain in self.chains.iter().filter(|chain| chain.closed) {
            let (first, count) = (sides.len(), chain.points.len());
            following.extend((1..=count).map(|k| first + k % count));
            sides.extend(chain.sides());
        }
        let index = Segments::new(sides.iter().map(|side| side.map(|end| end.extend(0.0))).collect());
        for (k, &[a, b]) in sides.iter().enumerate() {
            let near = index.near(a.midpoint(b).extend(0.0), 0.51 * a.distance(b));
            let mut others = near.filter(|&other| other > k && following[k] != other && following[other] != k);
            if let Some(place) = others.find_map(|other| meeting([a, b], sides[other]).filter(|&place| !allowed(place)))
            {
                return Err(SweepError::Tangled(place));
            }
        }
        Ok(())
    }

    /// The anticlockwise triangles that cover the inside of the closed chains.
    pub fn triangles(&self) -> Result<Vec<[Corner; 3]>, SweepError> {
        let mut faces = vec![Vec::new(); self.chains.len()];
        (0..self.chains.len())
            .filter(|&k| self.chains[k].closed)
            .for_each(|k| faces[self.hole_in[k].unwrap_or(k)].push(k));
        let mut all = Vec::new();
        for face in faces.iter().filter(|face| !face.is_empty()) {
            all.extend(self.cover(face).ok_or(SweepError::Tangled(self.chains[face[0]].points[0]))?);
        }
        if all.is_empty() { Err(SweepError::NothingToCap) } else { Ok(all) }
    }

    /// The triangles that cover one closed chain with all its points, turning the way it does.
    pub fn lid(mut chain: Chain) -> Result<Vec<[usize; 3]>, SweepError> {
        if chain.area() < 0.0 {
            chain.points.iter_mut().for_each(|point| point.y = -point.y);
        }
        let triangles = Self { chains: vec![chain], hole_in: vec![None] }.triangles()?;
        Ok(triangles.into_iter().map(|corners| corners.map(|(_, point)| point)).collect())
    }

    /// The triangles of one outline with its holes.
    fn cover(&self, face: &[usize]) -> Option<Vec<[Corner; 3]>> {
        let bounds = face.iter().map(|&k| self.chains[k].bounds()).fold(Bounds::EMPTY, Bounds::union);
        let mut plane = Plane(FRAME.map(|at| bounds.centre().truncate() + at * bounds.diagonal()).into());
        let (mut corners, mut cuts) = (Vec::new(), Vec::new());
        for &chain in face {
            let (first, count) = (plane.0.len(), self.chains[chain].points.len());
            plane.0.extend(&self.chains[chain].points);
            corners.extend((0..count).map(|k| (chain, k)));
            cuts.extend((0..count).map(|k| [first + k, first + (k + 1) % count]));
        }
        let (all, inside) = plane.enclosed(&cuts)?;
        let triangle = |index: usize| {
            let [a, b, c] = all[index].corners.map(|node| Some(corners[node.checked_sub(FRAME.len())?]));
            Some([a?, b?, c?])
        };
        inside.into_iter().map(triangle).collect()
    }
}

/// A point that two segments share.
fn meeting([a, b]: [DVec2; 2], [c, d]: [DVec2; 2]) -> Option<DVec2> {
    let (low, high) = (a.min(b).max(c.min(d)), a.max(b).min(c.max(d)));
    let straddle = |one: Ordering, other: Ordering| one != other || one.is_eq();
    let meet =
        low.cmple(high).all() && straddle(turn(a, b, c), turn(a, b, d)) && straddle(turn(c, d, a), turn(c, d, b));
    let crossing = a.lerp(b, (c - a).perp_dot(d - c) / (b - a).perp_dot(d - c));
    meet.then(|| if crossing.is_finite() { crossing.clamp(low, high) } else { low })
}
