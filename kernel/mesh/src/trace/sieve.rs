//! Which faces are behind a loop, and which way they are turned.

use rayon::prelude::*;

use super::outline::Outline;
use crate::tiles::Core;
use crate::{DMat3, DVec3, FaceId, Mesh, Placed, View};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Facing {
    Towards = 1,
    Away,
    EdgeOn,
}

impl Facing {
    #[inline]
    pub fn flipped(self) -> Self {
        match self {
            Self::Towards => Self::Away,
            Self::Away => Self::Towards,
            Self::EdgeOn => Self::EdgeOn,
        }
    }
}

/// Tells whether a face's middle is behind the outline, and if so how the face is turned.
pub(super) struct Sieve<'a> {
    guide: &'a Placed<'a>,
    view: &'a View,
    outline: &'a Outline,
    /// [`View::see`] for the guide's own coordinates, less `origin`.
    see: DMat3,
    origin: DVec3,
}

impl<'a> Sieve<'a> {
    pub fn new(guide: &'a Placed, view: &'a View, outline: &'a Outline) -> Self {
        let see = DMat3::from_cols(view.right, view.up, view.forward()).transpose() * guide.pose.matrix3;
        Self { guide, view, outline, see, origin: guide.local_from_world.transform_point3(view.origin) }
    }

    pub fn mesh(&self) -> &Mesh {
        self.guide.mesh()
    }

    pub fn core(&self, tile: usize) -> Option<&'a Core> {
        self.guide.surface.index().tiles.core(self.guide.mesh(), tile)
    }

    #[inline(always)]
    pub fn facing(&self, face: FaceId) -> Option<Facing> {
        let [a, b, c] = self.guide.mesh().triangle(face);
        let (first, u, v) = (self.see * (a - self.origin), self.see * (b - a), self.see * (c - a));
        let middle = first + (u + v) * (1.0 / 3.0);
        let (mut point, mut across, mut along) = (middle.truncate(), u.truncate(), v.truncate());
        if let Some(distance) = self.view.eye_distance {
            let lean = point / Some(distance + middle.z).filter(|&depth| depth > 0.0)?;
            (point, across, along) = (lean * distance, across - lean * u.z, along - lean * v.z);
        }
        let (area, size) = (across.perp_dot(along), across.abs().max(along.abs()).max_element());
        let facing = if area > 0.0 { Facing::Towards } else { Facing::Away };
        let facing = if area.abs() <= size * self.guide.tolerance.rounding { Facing::EdgeOn } else { facing };
        self.outline.contains(point).then_some(facing)
    }
}

/// The faces whose middle is behind the outline.
pub(super) fn faces_inside(guide: &Placed, view: &View, outline: &Outline) -> Vec<FaceId> {
    let (walls, sieve) = (outline.walls(view), Sieve::new(guide, view, outline));
    let clusters: Vec<u32> =
        guide.clusters_near(|bounds| walls.iter().all(|wall| wall.heights(bounds).1 >= 0.0)).collect();
    let inside = |&cluster: &u32| guide.cluster(cluster).filter(|&face| sieve.facing(face).is_some());
    clusters.par_iter().with_min_len(256).flat_map_iter(inside).collect()
}
