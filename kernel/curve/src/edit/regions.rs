//! Which loops are holes in which.

use std::cell::OnceCell;

use kurbo::Shape;

use crate::Curve;

/// An outline and its holes, as indices of curves.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Region {
    pub outline: usize,
    pub holes: Vec<usize>,
}

impl Region {
    pub fn area(&self, curves: &[Curve]) -> f64 {
        self.holes.iter().fold(curves[self.outline].area(), |area, &hole| area - curves[hole].area())
    }

    /// The outline, then the holes.
    pub fn loops(&self) -> impl Iterator<Item = usize> {
        std::iter::once(self.outline).chain(self.holes.iter().copied())
    }
}

/// What the closed curves enclose, largest first. A loop in an outline is a hole, and one in a hole is an outline again.
pub fn regions(curves: &[Curve]) -> Vec<Region> {
    let closed = curves.iter().enumerate().filter(|(_, curve)| curve.closed);
    let mut loops: Vec<_> = closed.map(|(index, curve)| (index, curve.area(), curve.bounds())).collect();
    loops.sort_by(|a, b| b.1.total_cmp(&a.1));
    let (mut regions, mut outline_of) = (Vec::<Region>::new(), Vec::<Option<usize>>::new());
    let paths = vec![OnceCell::new(); curves.len()];
    for (rank, &(index, area, bounds)) in loops.iter().enumerate() {
        let segments = &curves[index].segments;
        // Several probes, since a hole may touch its outline.
        let probes = [0, 1, 2].map(|k| segments[k * segments.len() / 3].point(0.3 + 0.17 * k as f64));
        let slack = 1e3 * crate::rounding(bounds);
        let parent = loops[..rank].iter().rposition(|&(other, more, wider)| {
            let path = || paths[other].get_or_init(|| curves[other].to_path(1e-6 * wider.size().max_side()));
            more > area * (1.0 + 1e-9)
                && wider.inflate(slack, slack).contains_rect(bounds)
                && probes.iter().filter(|&&probe| path().contains(probe)).nth(1).is_some()
        });
        let around = parent.and_then(|parent| outline_of[parent]);
        outline_of.push(around.is_none().then_some(regions.len()));
        match around {
            Some(region) => regions[region].holes.push(index),
            None => regions.push(Region { outline: index, holes: Vec::new() }),
        }
    }
    regions
}
