//! The surface behind a loop, divided into sheets: stretches that do not fold over in the view.
//!
//! A sheet is chosen if some of it is seen. The hidden sheets that hang together form a pocket. A pocket is either a
//! fold, such as the underside of a nose, which belongs to the patch, or the back of the object, which does not. A ray
//! through a fold passes an odd number of layers or ends on a seen one, and through the back it does neither.

use std::collections::VecDeque;

use rayon::prelude::*;

use super::labels::{Label, Labels};
use super::outline::Outline;
use super::sieve::{Facing, Sieve, faces_inside};
use crate::geometry::height;
use crate::guides::Terrain;
use crate::imprint::Imprinted;
use crate::sets::Sets;
use crate::{DVec2, DVec3, FaceId, Halfedge, Placed, Ray, Region, View, pen};

/// A larger guide is explored from the loop inward, so that its far side costs nothing.
const SEARCHED_WHOLE: usize = 1 << 17;
/// Rays along each side of the loop's box, which find the loose parts that such exploring does not reach.
const PROBES: usize = 24;

pub(super) struct Sheet {
    pub guide: usize,
    pub faces: Vec<FaceId>,
    /// Its edges, other than those along the loop.
    pub rim: Vec<Halfedge>,
    pub chosen: bool,
    /// The same for sheets that are connected.
    pub group: usize,
    edge_on: bool,
}

pub(super) struct Sheets {
    pub all: Vec<Sheet>,
    labels: Vec<Labels>,
}

impl Sheets {
    /// `made` holds the edges of the loop on each guide.
    pub fn new(terrain: &Terrain, view: &View, outline: &Outline, made: &[Imprinted]) -> Self {
        let mut sheets = Self { all: Vec::new(), labels: Vec::new() };
        let sieves: Vec<Sieve> = terrain.guides.iter().map(|guide| Sieve::new(guide, view, outline)).collect();
        let mut seeds = Vec::new();
        for (index, (guide, made)) in terrain.guides.iter().zip(made).enumerate() {
            let faces = if guide.mesh().face_count() <= SEARCHED_WHOLE || made.cuts.is_empty() {
                faces_inside(guide, view, outline)
            } else {
                let probe = |point| Some(pen::hit(std::slice::from_ref(guide), view, point)?.face);
                let beside = made.cuts.iter().flat_map(|&edge| guide.mesh().ring(edge)).map(Halfedge::face);
                let probed: Vec<FaceId> =
                    Vec::from_iter(outline.grid(PROBES)).into_par_iter().filter_map(probe).collect();
                probed.into_iter().chain(beside).collect()
            };
            sheets.labels.push(Labels::around(&faces, &sieves[index]));
            seeds.extend(faces.into_iter().map(|face| (index, face)));
        }
        while let Some((guide, face)) = seeds.pop() {
            let Some(facing) = sheets.labels[guide].look_at(face, &sieves[guide]).facing() else { continue };
            let sheet = sheets.grow(terrain, guide, &sieves[guide], face, facing);
            for &edge in &sheet.rim {
                let beside = |(guide, edge): (usize, Halfedge)| {
                    terrain.guides[guide].mesh().ring(edge).map(move |side| (guide, side.face()))
                };
                seeds.extend([(guide, edge)].into_iter().chain(terrain.partner(guide, edge)).flat_map(beside));
            }
        }
        sheets.choose_seen(terrain, view);
        sheets.choose_glimpsed(terrain, view);
        sheets.choose_folds(terrain, view);
        sheets
    }

    /// The index of the face's sheet, if it is behind the loop.
    pub fn index_of(&self, guide: usize, face: FaceId) -> Option<usize> {
        self.labels[guide].get(face).sheet()
    }

    /// The face's sheet, if that is chosen.
    pub fn chosen(&self, guide: usize, face: FaceId) -> Option<&Sheet> {
        Some(&self.all[self.index_of(guide, face)?]).filter(|sheet| sheet.chosen)
    }

    pub fn has_several_groups(&self) -> bool {
        let mut groups = self.all.iter().filter(|sheet| sheet.chosen).map(|sheet| sheet.group);
        groups.next().is_some_and(|first| groups.any(|group| group != first))
    }

    pub fn chosen_faces(&self) -> Region {
        let chosen = |label: Label| label.sheet().is_some_and(|sheet| self.all[sheet].chosen);
        self.labels.iter().map(|labels| labels.faces(chosen)).collect()
    }

    /// Records that `part` was cut from `face`.
    pub fn adopt(&mut self, guide: usize, [part, face]: [FaceId; 2]) {
        if let Some(sheet) = self.index_of(guide, face) {
            self.all[sheet].faces.push(part);
        }
        let labels = &mut self.labels[guide];
        labels.set(part, labels.get(face));
    }

    fn grow(&mut self, terrain: &Terrain, guide: usize, sieve: &Sieve, seed: FaceId, facing: Facing) -> &Sheet {
        let (mesh, labels) = (terrain.guides[guide].mesh(), &mut self.labels[guide]);
        let label = Label::of_sheet(self.all.len());
        let (mut faces, mut rim) = (Vec::new(), Vec::new());
        let mut queue = VecDeque::from([(seed, facing, labels.claim(seed, label, sieve, &mut faces))]);
        while let Some((face, facing, core)) = queue.pop_front() {
            let own;
            let exits = match core {
                Some(core) => &core.exits[..],
                None => {
                    own = face.halfedges().map(|halfedge| [halfedge, mesh.rings[halfedge.index()]]);
                    &own
                }
            };
            for &[halfedge, twin] in exits {
                let found = labels.look_at(twin.face(), sieve);
                if found == label && twin.face() != halfedge.face() {
                    continue;
                }
                let onward = if mesh.start(twin) == mesh.start(halfedge) { facing.flipped() } else { facing };
                let is_open = terrain.across(guide, halfedge).is_some();
                if is_open && found == Label::free(onward) {
                    queue.push_back((twin.face(), onward, labels.claim(twin.face(), label, sieve, &mut faces)));
                } else if !is_open || found != Label::OUTSIDE {
                    rim.push(halfedge);
                }
            }
        }
        self.all.push_mut(Sheet { guide, faces, rim, chosen: false, group: 0, edge_on: facing == Facing::EdgeOn })
    }

    fn choose_seen(&mut self, terrain: &Terrain, view: &View) {
        const SAMPLES: usize = 96;
        for index in 0..self.all.len() {
            let sheet = &self.all[index];
            if sheet.edge_on || sheet.chosen {
                continue;
            }
            for point in samples(&terrain.guides[sheet.guide], view, &sheet.faces, SAMPLES.min(16 * sheet.faces.len()))
            {
                let hit = pen::hit(&terrain.guides, view, point);
                if let Some(seen) = hit.and_then(|hit| self.index_of(hit.guide, hit.face)) {
                    self.all[seen].chosen |= !self.all[seen].edge_on;
                }
                if self.all[index].chosen {
                    break;
                }
            }
        }
    }

    /// Finds the sheets that show too little of themselves for sampling, by looking just past the rims of the others.
    fn choose_glimpsed(&mut self, terrain: &Terrain, view: &View) {
        const MOST_EDGES: usize = 1024;
        let mut waiting: Vec<usize> = (0..self.all.len()).filter(|&sheet| self.all[sheet].chosen).collect();
        while let Some(sheet) = waiting.pop().map(|sheet| &self.all[sheet]) {
            let beside = |&edge: &Halfedge| {
                let [a, b] = terrain.guides[sheet.guide].segment(edge).map(|end| view.project(end));
                a.zip(b).map(|(a, b)| [-1e-3, 1e-3].map(|aside| a.midpoint(b) + (b - a).perp() * aside))
            };
            let points = sheet.rim.par_iter().step_by(sheet.rim.len().div_ceil(MOST_EDGES).max(1));
            let hits =
                points.filter_map(beside).flatten_iter().filter_map(|point| pen::hit(&terrain.guides, view, point));
            for seen in hits.filter_map(|hit| self.index_of(hit.guide, hit.face)).collect::<Vec<_>>() {
                if !self.all[seen].edge_on && !std::mem::replace(&mut self.all[seen].chosen, true) {
                    waiting.push(seen);
                }
            }
        }
    }

    /// Pairs of sheets that share an edge, and pairs that end at the same intersection curves.
    fn links(&self, terrain: &Terrain) -> [Vec<[usize; 2]>; 2] {
        let (mut edges, mut crossings) = (Vec::new(), Vec::new());
        for (index, sheet) in self.all.iter().enumerate() {
            for &halfedge in &sheet.rim {
                let neighbour = terrain.across(sheet.guide, halfedge);
                edges.extend(neighbour.and_then(|twin| Some([index, self.index_of(sheet.guide, twin.face())?])));
                if let Some((other, side)) = terrain.partner(sheet.guide, halfedge) {
                    let beyond = terrain.guides[other].mesh().ring(side);
                    crossings.extend(beyond.filter_map(|side| Some([index, self.index_of(other, side.face())?])));
                }
            }
        }
        [edges, crossings].map(|mut links| {
            links.sort_unstable();
            links.dedup();
            links
        })
    }

    fn choose_folds(&mut self, terrain: &Terrain, view: &View) {
        let [edges, crossings] = self.links(terrain);
        let seen: Vec<bool> = self.all.iter().map(|sheet| sheet.chosen).collect();
        let mut pockets = Sets::new(seen.len());
        edges.iter().filter(|link| !seen[link[0]] && !seen[link[1]]).for_each(|link| pockets.join(link[0], link[1]));
        let pocket_of: Vec<usize> = (0..seen.len()).map(|sheet| pockets.root(sheet)).collect();
        let mut members = vec![Vec::new(); seen.len()];
        pocket_of.iter().enumerate().for_each(|(sheet, &pocket)| members[pocket].push(sheet));
        let mut shores = vec![Vec::new(); seen.len()];
        let landing = |link: &&[usize; 2]| !seen[link[0]] && seen[link[1]];
        edges.iter().filter(landing).for_each(|link| shores[pocket_of[link[0]]].push(link[1]));
        for link in crossings.iter().filter(landing) {
            let shore = &mut shores[pocket_of[link[0]]];
            // What only touches another guide is inside it, or under it.
            if !shore.is_empty() {
                shore.push(link[1]);
            }
        }
        for (pocket, shore) in shores.iter().enumerate().filter(|(_, shore)| !shore.is_empty()) {
            let guide = &terrain.guides[self.all[pocket].guide];
            let sheets = || members[pocket].iter().map(|&sheet| &self.all[sheet]);
            let faces: Vec<FaceId> =
                sheets().filter(|sheet| !sheet.edge_on).flat_map(|sheet| &sheet.faces).copied().collect();
            let fold = if faces.is_empty() {
                let thin = |face: &FaceId| height(guide.triangle(*face)) <= guide.tolerance.weld;
                shore.iter().any(|&sheet| sheet != shore[0]) || sheets().flat_map(|sheet| &sheet.faces).all(thin)
            } else {
                let counts = |guide, face| {
                    self.index_of(guide, face).is_some_and(|sheet| pocket_of[sheet] == pocket || shore.contains(&sheet))
                };
                let folded = |&point: &DVec2| {
                    let layers = layers(&terrain.guides, pen::ray(&terrain.guides, view, point), counts);
                    let is_seen = |&(guide, face): &_| self.index_of(guide, face).is_some_and(|sheet| seen[sheet]);
                    layers.len() % 2 == 1 || layers.last().is_some_and(is_seen)
                };
                let points = samples(guide, view, &faces, 15);
                2 * points.iter().filter(|point| folded(point)).count() > points.len()
            };
            members[pocket].iter().for_each(|&sheet| self.all[sheet].chosen = fold);
        }
        let mut groups = Sets::new(seen.len());
        for &[a, b] in edges.iter().chain(&crossings).filter(|link| link.iter().all(|&sheet| self.all[sheet].chosen)) {
            groups.join(a, b);
        }
        self.all.iter_mut().enumerate().for_each(|(index, sheet)| sheet.group = groups.root(index));
    }
}

/// Pen points spread evenly over the faces as they appear in the view.
fn samples(guide: &Placed, view: &View, faces: &[FaceId], count: usize) -> Vec<DVec2> {
    let mut total = 0.0;
    let weighed: Vec<([DVec3; 3], f64)> = (faces.iter().step_by(faces.len().div_ceil(8 * count)))
        .map(|&face| {
            let [a, b, c] = guide.triangle(face);
            total += (b - a).cross(c - a).dot(pen::sight(view, a)).abs();
            ([a, b, c], total)
        })
        .collect();
    let sample = |number: usize| {
        // An additive sequence with irrational steps covers the unit cube evenly however soon it is cut short.
        let spot =
            (DVec3::new(0.8191725133961645, 0.6710436067037893, 0.5497004779019703) * (number + 1) as f64).fract();
        let &([a, b, c], _) = weighed.get(weighed.partition_point(|face| face.1 < spot.x * total))?;
        let (u, v) = if spot.y + spot.z > 1.0 { (1.0 - spot.y, 1.0 - spot.z) } else { (spot.y, spot.z) };
        view.project(a + (b - a) * u + (c - a) * v)
    };
    (0..count).filter_map(sample).collect()
}

/// The faces that `counts` and the ray passes through, nearest first.
pub(super) fn layers(
    guides: &[Placed],
    mut ray: Ray,
    counts: impl Fn(usize, FaceId) -> bool + Copy,
) -> Vec<(usize, FaceId)> {
    let mut met: Vec<(usize, FaceId)> = Vec::new();
    while let Some((guide, face, distance)) = pen::first_met(guides, ray, |g, f| counts(g, f) && !met.contains(&(g, f)))
    {
        met.push((guide, face));
        ray.origin = ray.at(distance - pen::rounding(guides));
    }
    met
}
