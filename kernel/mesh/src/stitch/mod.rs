//! Joining surfaces into one.

mod bridge;
mod conform;
mod loft;
mod mirror;
mod overlay;
mod trim;
mod weld;

use rayon::prelude::*;

use crate::boolean::{self, Operation};
use crate::extract::extract;
use crate::intersect::crossings_at;
use crate::{Bounds, DVec3, FaceId, Mesh, Pose, Surface, Tolerance, Uncuttable, measure};
pub use loft::Strip;
pub use mirror::{Mirrored, mirror};
pub use weld::{NotManifold, weld};

/// How two surfaces came to be one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Join {
    /// Their borders matched.
    Matched,
    /// They crossed or lay on each other, and what was too much is gone.
    Trimmed,
    /// A strip spans the gap between them.
    Bridged,
}

pub struct Stitched {
    pub mesh: Mesh,
    pub join: Join,
    /// Where the two, or the strip between them, pass through each other.
    pub crossings: Vec<[DVec3; 2]>,
}

#[derive(Debug, thiserror::Error)]
pub enum StitchError {
    #[error(transparent)]
    NotManifold(#[from] NotManifold),
    #[error(transparent)]
    Uncuttable(#[from] Uncuttable),
    #[error("the two closed surfaces could not be united")]
    Solids(boolean::Refusal),
    #[error("the surfaces neither meet nor have borders that face each other")]
    Apart,
}

/// Joins two oriented manifolds (Arangarasan 2007, 4.4.6 and 4.4.7). The result faces the way that `a` does.
///
/// The first of these that applies is done: welding the borders that match, once anything of `b` that lies on `a` is
/// cut away; trimming both where they cross; bridging the nearest borders. Asking for a `strip` keeps borders that
/// are only close from counting as matched.
pub fn stitch(a: Mesh, b: Mesh, strip: Option<Strip>, tolerance: Tolerance) -> Result<Stitched, StitchError> {
    let boxes = [&a, &b].map(|mesh| mesh.bounds(&Pose::IDENTITY).grown(tolerance.weld));
    let given = a.face_count() + b.face_count();
    let (mesh, join) = join(a, b, strip, tolerance)?;
    let mesh = extract(&mesh, &Pose::IDENTITY, mesh.faces());
    let at_both = |&face: &FaceId| boxes.iter().all(|bounds| bounds.overlaps(Bounds::of(mesh.triangle(face))));
    let suspects: Vec<FaceId> = mesh.par_faces().filter(|face| at_both(face) || face.index() >= given).collect();
    let crossings = crossings_at(&mesh, &suspects).into_iter().map(|(_, ends)| ends).collect();
    Ok(Stitched { mesh, join, crossings })
}

fn join(mut a: Mesh, mut b: Mesh, strip: Option<Strip>, tolerance: Tolerance) -> Result<(Mesh, Join), StitchError> {
    let reach = tolerance.weld;
    // Afterwards, whatever welds is a join between the two.
    let cracks = rayon::join(|| weld(&mut a, reach), || weld(&mut b, reach));
    cracks.0.and(cracks.1)?;
    let [mut a, mut b] = [a, b].map(Surface::from);
    if [&a, &b].iter().all(|surface| measure::borders(surface).next().is_none()) {
        return unite(&a, &b);
    }
    let untouched = [a.checkpoint(), b.checkpoint()];
    if strip.is_none() {
        conform::conform([&mut a, &mut b], reach);
    }
    let overlaid = overlay::remove_overlaid(&a, &mut b, reach)?;
    let (mesh, joined) = welded([&a, &b], reach)?;
    if overlaid {
        trim::refuse_branches([&a, &b], reach)?;
        return Ok((mesh, Join::Trimmed));
    }
    if joined > 0 {
        return Ok((mesh, Join::Matched));
    }
    a.roll_back(untouched[0]);
    b.roll_back(untouched[1]);
    if trim::trim([&mut a, &mut b], reach)? {
        let (mesh, joined) = welded([&a, &b], 32.0 * tolerance.rounding)?;
        return if joined > 0 { Ok((mesh, Join::Trimmed)) } else { Ok((welded([&a, &b], reach)?.0, Join::Trimmed)) };
    }
    a.roll_back(untouched[0]);
    b.roll_back(untouched[1]);
    Ok((bridge::bridge(&a, &b, strip.unwrap_or(Strip::Straight))?, Join::Bridged))
}

fn welded([a, b]: [&Mesh; 2], reach: f64) -> Result<(Mesh, usize), NotManifold> {
    let mut mesh = a.clone();
    mesh.append(b);
    let joined = weld(&mut mesh, reach)?;
    Ok((mesh, joined))
}

fn unite(a: &Surface, b: &Surface) -> Result<(Mesh, Join), StitchError> {
    let [a, b] = [a, b].map(|surface| surface.placed(Pose::IDENTITY));
    if crate::intersect::curves(&a, &b).is_empty() {
        return Err(StitchError::Apart);
    }
    Ok((boolean::combine(Operation::Union, &a, &b).map_err(StitchError::Solids)?, Join::Trimmed))
}
