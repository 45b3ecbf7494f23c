//! The surface behind a loop, divided into sheets: stretches that do not fold over in the view.
//!
//! A sheet is chosen if some of it is seen. The hidden sheets that hang together form a pocket. A pocket is either a
//! fold, such as the underside of a nose, which belongs to the patch, or the back of the object, which does not. A ray
//! through a fold passes an odd number of layers, and through the back an even one.

use rayon::prelude::*;

use super::outline::Outline;
use crate::guides::Terrain;
use crate::local::height;
use crate::mesh::centroid;
use crate::sets::Sets;
use crate::{DVec2, DVec3, FaceId, Halfedge, Placed, Ray, View, pen};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Facing {
    Towards = 1,
    Away,
    EdgeOn,
}

/// In the table of labels, 0 is outside the loop, a [`Facing`] is not yet in a sheet, and sheets count from here.
const FIRST_SHEET: u32 = 4;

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
    labels: Vec<Vec<u32>>,
}

/// The faces whose middle is behind the outline.
pub(super) fn faces_inside(guide: &Placed, view: &View, outline: &Outline) -> Vec<(FaceId, Facing)> {
    let walls = outline.walls(view);
    let clusters: Vec<u32> =
        guide.clusters_near(|bounds| walls.iter().all(|wall| wall.heights(bounds).1 >= 0.0)).collect();
    let classify = |face: FaceId| {
        let seen = guide.triangle(face).map(|corner| view.see(corner));
        let middle = centroid(seen);
        let spread = view.spread(middle.z);
        let point = middle.truncate() / spread;
        if spread <= 0.0 || !outline.contains(point) {
            return None;
        }
        let [a, b, c] = seen.map(|corner| corner.truncate() - point * view.spread(corner.z));
        let (area, size) = ((b - a).perp_dot(c - a), (b - a).abs().max((c - a).abs()).max_element());
        let facing = if area > 0.0 { Facing::Towards } else { Facing::Away };
        Some((face, if area.abs() <= size * guide.tolerance.rounding { Facing::EdgeOn } else { facing }))
    };
    clusters
        .par_iter()
        .with_min_len(256)
        .flat_map_iter(|&cluster| guide.cluster(cluster).filter_map(classify))
        .collect()
}

impl Sheets {
    pub fn new(terrain: &Terrain, view: &View, outline: &Outline) -> Self {
        let mut sheets = Self { all: Vec::new(), labels: terrain.per_face(0) };
        for (index, guide) in terrain.guides.iter().enumerate() {
            let inside = faces_inside(guide, view, outline);
            inside.iter().for_each(|&(face, facing)| sheets.labels[index][face.index()] = facing as u32);
            for (face, facing) in inside {
                if sheets.labels[index][face.index()] < FIRST_SHEET {
                    sheets.grow(terrain, index, face, facing);
                }
            }
        }
        sheets.choose_seen(terrain, view);
        sheets.choose_folds(terrain, view);
        sheets
    }

    /// The index of the face's sheet, if it is behind the loop.
    pub fn index_of(&self, guide: usize, face: FaceId) -> Option<usize> {
        Some(self.labels[guide].get(face.index())?.checked_sub(FIRST_SHEET)? as usize)
    }

    /// The face's sheet, if that is chosen.
    pub fn chosen(&self, guide: usize, face: FaceId) -> Option<&Sheet> {
        Some(&self.all[self.index_of(guide, face)?]).filter(|sheet| sheet.chosen)
    }

    /// Records that `part` was cut from `face`.
    pub fn adopt(&mut self, guide: usize, [part, face]: [FaceId; 2]) {
        if let Some(sheet) = self.index_of(guide, face) {
            self.all[sheet].faces.push(part);
        }
        let labels = &mut self.labels[guide];
        labels.resize(labels.len().max(part.index() + 1), 0);
        labels[part.index()] = labels[face.index()];
    }

    fn grow(&mut self, terrain: &Terrain, guide: usize, seed: FaceId, facing: Facing) {
        let (mesh, labels) = (terrain.guides[guide].mesh(), &mut self.labels[guide]);
        let label = FIRST_SHEET + self.all.len() as u32;
        let (mut faces, mut rim, mut stack) = (Vec::new(), Vec::new(), vec![(seed, facing)]);
        labels[seed.index()] = label;
        while let Some((face, facing)) = stack.pop() {
            faces.push(face);
            for halfedge in face.halfedges() {
                if labels[mesh.rings[halfedge.index()].face().index()] == label && !mesh.is_border(halfedge) {
                    continue;
                }
                let Some(twin) = terrain.across(guide, halfedge) else {
                    rim.push(halfedge);
                    continue;
                };
                let onward = match (mesh.start(twin) == mesh.start(halfedge), facing) {
                    (true, Facing::Towards) => Facing::Away,
                    (true, Facing::Away) => Facing::Towards,
                    _ => facing,
                };
                match labels[twin.face().index()] {
                    0 => {}
                    found if found == onward as u32 => {
                        labels[twin.face().index()] = label;
                        stack.push((twin.face(), onward));
                    }
                    _ => rim.push(halfedge),
                }
            }
        }
        self.all.push(Sheet { guide, faces, rim, chosen: false, group: 0, edge_on: facing == Facing::EdgeOn });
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
                let odd =
                    |&point: &DVec2| layers(&terrain.guides, pen::ray(&terrain.guides, view, point), counts) % 2 == 1;
                let points = samples(guide, view, &faces, 15);
                2 * points.iter().filter(|point| odd(point)).count() > points.len()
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

/// How many of the faces that `counts` the ray passes through.
fn layers(guides: &[Placed], mut ray: Ray, counts: impl Fn(usize, FaceId) -> bool + Copy) -> usize {
    let mut met: Vec<(usize, FaceId)> = Vec::new();
    while let Some((guide, face, distance)) = pen::first_met(guides, ray, |g, f| counts(g, f) && !met.contains(&(g, f)))
    {
        met.push((guide, face));
        ray.origin = ray.at(distance - pen::rounding(guides));
    }
    met.len()
}
