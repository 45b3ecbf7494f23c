//! The line on a face where a distance field is zero, however coarse the face.
//!
//! The face is halved, in thought only, until the parts near the line are small. Whether an edge is halved depends on
//! its length alone, so neighbouring faces find the same points on the edge between them.

use rustc_hash::FxHashMap;

use crate::DVec3;
use crate::geometry::distance_to_segment;

/// A field whose slope is at most one.
pub(super) struct Contour<F> {
    pub field: F,
    /// The longest straight step along the line.
    pub step: f64,
    /// Points that lie this near the line through their neighbours are dropped.
    pub slack: f64,
}

#[derive(Clone, Copy)]
struct Sample {
    position: DVec3,
    weights: DVec3,
    value: f64,
}

impl<F: Fn(DVec3) -> f64> Contour<F> {
    /// The line's segments, with their ends as barycentric weights.
    pub fn on(&self, triangle: [DVec3; 3]) -> Vec<[DVec3; 2]> {
        let mut steps = Vec::new();
        self.descend([0, 1, 2].map(|corner| self.sample(triangle[corner], DVec3::AXES[corner])), &mut steps);
        if steps.len() < 2 {
            return steps.iter().map(|step| step.map(|end| end.weights)).collect();
        }
        let key = |sample: Sample| sample.weights.to_array().map(f64::to_bits);
        let mut leaving: FxHashMap<_, _> =
            steps.iter().enumerate().map(|(index, step)| (key(step[0]), index)).collect();
        let entered: rustc_hash::FxHashSet<_> = steps.iter().map(|step| key(step[1])).collect();
        let mut order: Vec<usize> = (0..steps.len()).collect();
        order.sort_by_key(|&index| entered.contains(&key(steps[index][0])));
        let mut used = vec![false; steps.len()];
        let mut segments = Vec::new();
        for first in order {
            let (mut chain, mut next) = (vec![steps[first][0]], Some(first));
            while let Some(index) = next.filter(|&index| !std::mem::replace(&mut used[index], true)) {
                chain.push(steps[index][1]);
                next = leaving.remove(&key(steps[index][1]));
            }
            let kept = simplify(&chain.iter().map(|sample| sample.position).collect::<Vec<_>>(), self.slack);
            segments.extend(kept.windows(2).map(|pair| [chain[pair[0]].weights, chain[pair[1]].weights]));
        }
        segments
    }

    fn sample(&self, position: DVec3, weights: DVec3) -> Sample {
        Sample { position, weights, value: (self.field)(position) }
    }

    fn descend(&self, corners: [Sample; 3], steps: &mut Vec<[Sample; 2]>) {
        let lengths = DVec3::from_array([0, 1, 2].map(|k| corners[k].position.distance(corners[(k + 1) % 3].position)));
        let longest = lengths.max_position();
        let inside = corners.map(|corner| corner.value <= 0.0);
        if lengths[longest] <= self.step {
            let crossing = |leaving| (0..3).find(|&k| inside[k] == leaving && inside[(k + 1) % 3] != leaving);
            if let (Some(exit), Some(entry)) = (crossing(true), crossing(false)) {
                steps.push([
                    self.root(corners[exit], corners[(exit + 1) % 3]),
                    self.root(corners[(entry + 1) % 3], corners[entry]),
                ]);
            }
        } else if corners.iter().all(|corner| corner.value.abs() <= lengths[longest]) {
            let [a, b, c] = [0, 1, 2].map(|k| corners[(longest + k) % 3]);
            let middle = self.sample(a.position.midpoint(b.position), a.weights.midpoint(b.weights));
            self.descend([a, middle, c], steps);
            self.descend([middle, b, c], steps);
        }
    }

    /// Regula falsi with the Illinois rule, run to the end so that another guide on the same edge finds the same point.
    fn root(&self, inner: Sample, outer: Sample) -> Sample {
        let at = |t: f64| self.sample(inner.position.lerp(outer.position, t), inner.weights.lerp(outer.weights, t));
        let mut ends = [(0.0, inner.value), (1.0, outer.value)];
        let (mut best, mut last_moved) = (inner, None);
        for _ in 0..60 {
            if best.value.abs() <= 1e-12 * self.step || ends[1].0 - ends[0].0 <= 1e-14 {
                break;
            }
            let t = ends[0].0 + (ends[1].0 - ends[0].0) * ends[0].1 / (ends[0].1 - ends[1].1);
            best = at(t);
            let moved = usize::from(best.value > 0.0);
            ends[moved] = (t, best.value);
            if last_moved.replace(moved) == Some(moved) {
                ends[1 - moved].1 *= 0.5;
            }
        }
        best
    }
}

/// The indices of the points that keep a polyline within `slack` of itself (Douglas and Peucker, 1973).
pub(super) fn simplify(points: &[DVec3], slack: f64) -> Vec<usize> {
    let (mut kept, mut ahead) = (vec![0], Vec::from_iter(points.len().checked_sub(1).filter(|&last| last > 0)));
    while let (Some(&from), Some(&to)) = (kept.last(), ahead.last()) {
        let gaps = (from + 1..to).map(|index| (index, distance_to_segment(points[index], [points[from], points[to]])));
        match gaps.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|&(_, gap)| gap > slack) {
            Some((farthest, _)) => ahead.push(farthest),
            None => kept.extend(ahead.pop()),
        }
    }
    kept
}
