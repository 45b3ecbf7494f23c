//! Surfaces from plane curves: extruded, revolved, swept along a path, and lofted.
//!
//! Curves arrive as [`Chain`]s of points, each of which becomes a row of vertices, so corners stay creases. The
//! results are oriented manifolds, and face outward where they enclose something.

mod along;
mod loft;
mod profile;
mod revolve;
mod skin;

pub use along::{Path, Swept, along};
pub use loft::{Section, Transition, loft};
pub use profile::Chain;
pub use revolve::{Revolved, revolve};

use crate::{DVec2, Mesh};
use profile::Profile;
use skin::Skin;

pub const MOST_TRIANGLES: usize = 5_000_000;

/// Whether flat faces close the two ends of each closed curve's wall.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ends {
    Open,
    Capped,
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum SweepError {
    #[error("the profile has no length; draw a curve in it first")]
    Empty,
    #[error("caps need a closed curve; join the profile's ends, or leave out `caps`")]
    NothingToCap,
    /// A place in the profile's plane.
    #[error("outlines cross or touch, so a cap has no clear inside; cut or move them apart, or leave out `caps`")]
    Tangled(DVec2),
    #[error("the profile lies on the centreline; draw it to one side")]
    OnAxis,
    /// A place in the path's plane.
    #[error("the path turns back on itself; round that corner, or cut the path there")]
    Cusp(DVec2),
    #[error("a loft joins closed curves or open ones, not both; close or cut the odd one")]
    Mixed,
    #[error("only the first and the last section may be a point, and at least one must be a curve")]
    MisplacedPoint,
    #[error("two neighbouring sections lie in the same place; move one of them away")]
    Coincident,
    #[error("that would take more than {MOST_TRIANGLES} triangles; allow a larger tolerance with `within`")]
    TooFine,
    #[error("that would take the surface beyond 1e50; use a smaller number")]
    TooFar,
}

/// Raises curves in the XY plane by `distance`, which is not zero, along Z.
pub fn extrude(chains: Vec<Chain>, distance: f64, ends: Ends) -> Result<Mesh, SweepError> {
    let profile = Profile::new(chains)?;
    let levels = [distance.min(0.0), distance.max(0.0)];
    let mut skin = Skin::default();
    let rails = skin.walls(&profile.chains, 2, false, |point| levels.map(|z| point.extend(z)).into())?;
    if ends == Ends::Capped {
        profile.refuse_crossings(|_| false)?;
        skin.caps(&profile, &rails)?;
    }
    skin.mesh()
}

/// The anticlockwise triangles of a cap: what the closed chains enclose, without their holes.
pub fn cover(chains: Vec<Chain>) -> Result<Vec<[DVec2; 3]>, SweepError> {
    let profile = Profile::new(chains)?;
    profile.refuse_crossings(|_| false)?;
    let place = |(chain, point): (usize, usize)| profile.chains[chain].points[point];
    Ok(profile.triangles()?.into_iter().map(|corners| corners.map(place)).collect())
}
