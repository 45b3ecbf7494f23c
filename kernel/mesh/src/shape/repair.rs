//! What is amiss with a mesh as a file had it, and the mending that needs no judgement.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::face_outward;
use crate::extract::{erase, extract};
use crate::geometry::height;
use crate::local::dissolve_thin_faces;
use crate::measure::{self, Totals};
use crate::sets::Sets;
use crate::{FaceId, Halfedge, Mesh, Pose, Surface, VertexId, stitch};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Findings {
    /// Connected runs of border, the outline of a sheet among them.
    pub holes: usize,
    pub parts: usize,
    /// Border edges that lie on another one.
    pub cracked_edges: usize,
    pub flipped_edges: usize,
    pub branching_edges: usize,
    /// Faces with no area.
    pub degenerate_faces: usize,
    pub inside_out: bool,
}

impl Findings {
    pub fn of(surface: &Surface) -> Self {
        let tolerance = surface.index().bounds().tolerance();
        let degenerate_faces = degenerate(surface, tolerance.rounding).len();
        if surface.is_one_solid() {
            return Self { parts: 1, degenerate_faces, ..Self::default() };
        }
        let (totals, parts) = rayon::join(|| Totals::of(surface, &Pose::IDENTITY), || measure::components(surface));
        let borders: Vec<Halfedge> = measure::borders(surface).collect();
        Self {
            holes: runs(surface, &borders),
            parts,
            cracked_edges: cracked(surface, &borders, tolerance.weld),
            flipped_edges: totals.flipped_edges,
            branching_edges: totals.branching_edges,
            degenerate_faces,
            inside_out: totals.is_closed() && totals.volume < 0.0,
        }
    }

    /// Whether [`repair`] has anything to do.
    pub fn are_mendable(&self) -> bool {
        self.cracked_edges + self.flipped_edges + self.degenerate_faces > 0 || self.inside_out
    }
}

pub struct Repaired {
    pub surface: Surface,
    /// `None` if welding would have put more than two faces on an edge, and was left undone.
    pub welded_edges: Option<usize>,
    pub removed_faces: usize,
    /// `None` if the surface has only one side.
    pub turned_faces: Option<usize>,
}

/// Welds borders within `tolerance` of each other, removes faces with no area, and makes the faces agree.
pub fn repair(given: &Surface, tolerance: f64) -> Repaired {
    let rounding = given.index().bounds().tolerance().rounding;
    let copy = || extract(given, &Pose::IDENTITY, given.faces_as_filed());
    let mut mesh = copy();
    let welded_edges = stitch::weld(&mut mesh, tolerance).ok();
    if welded_edges.is_none() {
        mesh = copy();
    }
    let mut surface = Surface::from(mesh);
    // Dissolving needs faces that agree, and facing outward needs the final ones.
    surface.edit(crate::orient::orient);
    let thin = degenerate(&surface, rounding);
    surface.edit(|editor| dissolve_thin_faces(editor, thin, rounding));
    let mut loose = degenerate(&surface, rounding);
    loose.retain(|face| face.halfedges().iter().any(|&side| surface.twin(side).is_none()));
    surface.edit(|editor| erase(editor, &loose));
    let two_sided = face_outward(&mut surface).is_ok();
    surface.take_edits();
    let turned = |&(was, now): &(FaceId, FaceId)| {
        surface.contains(now) && given.area_vector(was).dot(surface.area_vector(now)) < 0.0
    };
    let turned_faces = two_sided.then(|| given.faces_as_filed().zip((0..).map(FaceId)).filter(turned).count());
    let removed_faces = (0..surface.face_slots() as u32).filter(|&face| !surface.contains(FaceId(face))).count();
    Repaired { surface, welded_edges, removed_faces, turned_faces }
}

fn degenerate(mesh: &Mesh, rounding: f64) -> Vec<FaceId> {
    mesh.par_faces().filter(|&face| height(mesh.triangle(face)) <= rounding).collect()
}

fn runs(mesh: &Mesh, borders: &[Halfedge]) -> usize {
    let (mut runs, mut first_at) = (Sets::new(borders.len()), FxHashMap::<VertexId, usize>::default());
    for (index, &border) in borders.iter().enumerate() {
        mesh.ends(border).into_iter().for_each(|end| runs.join(index, *first_at.entry(end).or_insert(index)));
    }
    (0..borders.len()).filter(|&index| runs.root(index) == index).count()
}

/// Counts the borders whose middles share a cell of a grid, which misses the few that straddle two cells.
fn cracked(mesh: &Mesh, borders: &[Halfedge], cell: f64) -> usize {
    let middle = |&border: &Halfedge| {
        let [a, b] = mesh.segment(border);
        // The odd shift keeps round coordinates off the cells' sides.
        (a.midpoint(b) / cell + 0.371).floor().as_i64vec3().to_array()
    };
    let mut middles: Vec<[i64; 3]> = borders.par_iter().map(middle).collect();
    middles.par_sort_unstable();
    middles.chunk_by(|a, b| a == b).map(<[_]>::len).filter(|&alike| alike > 1).sum()
}
