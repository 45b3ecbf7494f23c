//! A mesh being built from rails: the tracks that the points of a profile leave as it moves.

use super::profile::{Chain, Profile};
use super::{MOST_TRIANGLES, SweepError};
use crate::{DVec2, DVec3, Mesh, VertexId};

/// The vertices that one point passes through. A point that stays where it is has one.
pub(super) type Rail = Vec<VertexId>;

#[derive(Default)]
pub(super) struct Skin {
    positions: Vec<DVec3>,
    corners: Vec<[VertexId; 3]>,
}

impl Skin {
    pub fn refuse_more_than_allowed(rails: usize, stations: usize) -> Result<(), SweepError> {
        let quads = rails.saturating_mul(stations.saturating_sub(1));
        if quads > MOST_TRIANGLES / 2 { Err(SweepError::TooFine) } else { Ok(()) }
    }

    pub fn vertex(&mut self, position: DVec3) -> VertexId {
        self.positions.push(position);
        VertexId(self.positions.len() as u32 - 1)
    }

    /// Moves the chains through `stations` places, and back to the first if `looped`. Returns each chain's rails.
    ///
    /// An anticlockwise chain that moves towards the viewer gets a wall that faces outward.
    pub fn walls(
        &mut self,
        chains: &[Chain],
        stations: usize,
        looped: bool,
        track: impl Fn(DVec2) -> Vec<DVec3>,
    ) -> Result<Vec<Vec<Rail>>, SweepError> {
        Self::refuse_more_than_allowed(chains.iter().map(|chain| chain.points.len()).sum(), stations)?;
        let wall = |chain: &Chain| {
            let rail = |&point: &DVec2| track(point).into_iter().map(|position| self.vertex(position)).collect();
            let rails: Vec<Rail> = chain.points.iter().map(rail).collect();
            self.wall(&rails, chain.closed, stations - usize::from(!looped));
            rails
        };
        Ok(chains.iter().map(wall).collect())
    }

    pub fn wall(&mut self, rails: &[Rail], closed: bool, steps: usize) {
        for k in 0..rails.len() - usize::from(!closed) {
            let (left, right) = (&rails[k], &rails[(k + 1) % rails.len()]);
            for step in 0..steps {
                let at = |rail: &Rail, station: usize| rail[station % rail.len()];
                let [a, b, c, d] = [at(left, step), at(right, step), at(right, step + 1), at(left, step + 1)];
                // Alternate diagonals cancel what a twisted quadrilateral's two triangles add to the volume.
                let halves = if (k + step) % 2 == 0 { [[a, b, c], [a, c, d]] } else { [[a, b, d], [b, c, d]] };
                self.corners.extend(halves.into_iter().filter(|[a, b, c]| a != b && b != c && c != a));
            }
        }
    }

    /// Closes both ends of the walls of the profile's closed chains.
    pub fn caps(&mut self, profile: &Profile, rails: &[Vec<Rail>]) -> Result<(), SweepError> {
        for corners in profile.triangles()? {
            let [a, b, c] = corners.map(|(chain, point)| &rails[chain][point]);
            self.corners.extend([[a[0], c[0], b[0]], [a, b, c].map(|rail| rail[rail.len() - 1])]);
        }
        Ok(())
    }

    pub fn add(&mut self, triangle: [VertexId; 3]) {
        self.corners.push(triangle);
    }

    pub fn mesh(self) -> Result<Mesh, SweepError> {
        if !self.positions.iter().all(|position| position.abs().cmple(DVec3::splat(Mesh::FARTHEST)).all()) {
            return Err(SweepError::TooFar);
        }
        Ok(Mesh::from_faces(self.positions, self.corners))
    }
}
