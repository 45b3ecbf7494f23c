//! Working the last self-crossings out of new faces, by trying small changes to their vertices.

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::check::{Crossing, crossings_at};
use crate::local::{collapse_edge, flip_edge};
use crate::mesh::area_vector;
use crate::{Bounds, DVec2, DVec3, Editor, FaceId, Halfedge, Mesh, Placed, Pose, Surface, VertexId};

const ROUNDS: usize = 24;
/// With more faces in trouble than this there is no room, and no small change will make any.
const MOST_FACES: usize = 4000;
/// A vertex with more faces than this is left alone.
const MOST_NEIGHBOURS: usize = 100;

/// A local search: each vertex at a crossing is moved, merged or has an edge flipped, if that leaves less crossing.
pub(super) struct Untangler<'a> {
    /// Only vertices from this index on may change.
    pub first_free: usize,
    /// The longest move.
    pub distance: f64,
    /// A surface from which the free vertices are to stay `distance` away.
    pub clear_of: Option<&'a Placed<'a>>,
}

impl Untangler<'_> {
    /// `crossings` are all that there are, and the result those that remain. See [`Self::cramped`].
    pub fn untangle(
        &self,
        surface: &mut Surface,
        mut crossings: Vec<Crossing>,
        mut cramped: Vec<FaceId>,
    ) -> Vec<Crossing> {
        let (mut least, mut stalls) = (f64::INFINITY, 0);
        for round in 0..ROUNDS {
            let mut faces: Vec<FaceId> =
                crossings.iter().flat_map(|(pair, _)| *pair).chain(cramped.iter().copied()).collect();
            faces.retain(|&face| surface.corners(face).iter().any(|&corner| self.is_free(corner)));
            faces.sort_unstable();
            faces.dedup();
            let total: f64 = crossings.iter().map(|(_, [a, b])| a.distance(*b)).sum();
            let total = total + self.distance * cramped.len() as f64;
            (least, stalls) = if total < 0.9 * least { (total, 0) } else { (least, stalls + 1) };
            if faces.is_empty() || faces.len() > MOST_FACES || stalls > 4 {
                break;
            }
            let changed = self.improve_at(surface, &faces, round);
            let untouched = |(pair, _): &Crossing| {
                pair.iter().all(|&face| surface.contains(face) && changed.binary_search(&face).is_err())
            };
            crossings.retain(untouched);
            crossings.extend(crossings_at(surface, &changed));
            let lacks_room = |corner| self.is_free(corner) && self.lacks_room(surface.position(corner));
            cramped.retain(|&face| surface.contains(face) && surface.corners(face).into_iter().any(lacks_room));
        }
        crossings
    }

    /// The faces with a free vertex that is not clear.
    pub fn cramped(&self, mesh: &Mesh) -> Vec<FaceId> {
        let used = mesh.used_vertices();
        let lacks_room =
            |index: usize| index >= self.first_free && used[index] && self.lacks_room(mesh.positions[index]);
        let cramped: Vec<bool> = (0..used.len()).into_par_iter().with_min_len(256).map(lacks_room).collect();
        mesh.faces().filter(|&face| mesh.corners(face).iter().any(|corner| cramped[corner.index()])).collect()
    }

    fn is_free(&self, vertex: VertexId) -> bool {
        vertex.index() >= self.first_free
    }

    fn lacks_room(&self, point: DVec3) -> bool {
        self.clear_of.is_some_and(|surface| surface.is_within(point, 0.8 * self.distance))
    }

    /// Returns the faces that may have changed, in order.
    fn improve_at(&self, surface: &mut Surface, faces: &[FaceId], round: usize) -> Vec<FaceId> {
        let placed = surface.placed(Pose::IDENTITY);
        let surroundings = |&face: &FaceId| {
            let corners = face.halfedges().into_iter().filter(|&out| self.is_free(surface.start(out)));
            let fans = corners.flat_map(|out| surface.fan(out).take(MOST_NEIGHBOURS));
            let around = Bounds::of(fans.flat_map(|out| surface.triangle(out.face()))).grown(self.distance / 2.0);
            placed.faces_near(|bounds| bounds.overlaps(around)).collect()
        };
        let surroundings: Vec<Vec<FaceId>> = faces.iter().map(surroundings).collect();
        let (mut changed, mut tried) = (Vec::new(), FxHashSet::default());
        surface.edit(|editor| {
            for (&face, near) in faces.iter().zip(&surroundings) {
                for out in face.halfedges() {
                    if editor.contains(face) && self.is_free(editor.start(out)) && tried.insert(editor.start(out)) {
                        changed.extend(editor.fan(out).map(Halfedge::face));
                        self.improve(editor, out, near, round);
                    }
                }
            }
        });
        changed.retain(|&face| surface.contains(face));
        changed.sort_unstable();
        changed.dedup();
        changed
    }

    /// Makes the change at the start of `out` that leaves the least crossing, if any leaves less than there is.
    fn improve(&self, editor: &mut Editor, out: Halfedge, near: &[FaceId], round: usize) {
        let (vertex, here) = (editor.start(out), editor.position(editor.start(out)));
        let fan: Vec<Halfedge> = editor.fan(out).collect();
        let as_it_is = |face: FaceId| Triangle::new(editor.corners(face), |corner| editor.position(corner));
        let own: Vec<Triangle> = fan.iter().map(|out| as_it_is(out.face())).collect();
        let zone = own.iter().fold(Bounds::EMPTY, |zone, own| zone.union(own.bounds)).grown(self.distance);
        let others = near.iter().filter(|&&face| editor.contains(face)).map(|&face| as_it_is(face));
        let others: Vec<Triangle> =
            others.filter(|other| other.bounds.overlaps(zone) && !other.corners.contains(&vertex)).collect();
        let tangle = |triangles: &[Triangle]| -> f64 {
            let with_rest = |(index, own): (usize, &Triangle)| -> f64 {
                others.iter().chain(&triangles[..index]).map(|other| own.crossing(other)).sum()
            };
            triangles.iter().enumerate().map(with_rest).sum()
        };
        let lack = |point| if self.lacks_room(point) { self.distance } else { 0.0 };
        let before = tangle(&own) + lack(here);
        if before == 0.0 || fan.len() > MOST_NEIGHBOURS {
            return;
        }
        let moved = |to: DVec3, name: VertexId| -> Vec<Triangle> {
            let kept = own.iter().filter(|own| name == vertex || !own.corners.contains(&name));
            let renamed = kept.map(|own| own.corners.map(|corner| if corner == vertex { name } else { corner }));
            renamed.map(|corners| Triangle::new(corners, |v| if v == name { to } else { editor.position(v) })).collect()
        };
        let beyond = |out: &Halfedge| editor.start(out.next());
        let free: Vec<Halfedge> = fan.iter().copied().filter(|out| self.is_free(beyond(out))).collect();
        let to_middle =
            free.iter().map(|out| editor.position(beyond(out)) - here).sum::<DVec3>() / free.len().max(1) as f64;
        let mut trials: Vec<(f64, Change)> = Vec::new();
        // Of changes that untangle alike, the one that leaves the surface smoothest is best.
        let cost = |after: f64, to: DVec3| {
            after + lack(to) + 0.02 * before * (to - here).distance(to_middle / 2.0) / self.distance
        };
        for to in self.nudges(round).chain([to_middle / 2.0, to_middle]).filter_map(|nudge| self.cleared(here + nudge))
        {
            trials.push((cost(tangle(&moved(to, vertex)), to), Change::Move(to)));
        }
        for out in free.iter().filter(|out| editor.position(beyond(out)).distance(here) <= 2.0 * self.distance) {
            let to = editor.position(beyond(out));
            trials.push((cost(tangle(&moved(to, beyond(out))), to), Change::Collapse(*out)));
        }
        for &out in &fan {
            let Some(twin) = editor.twin(out) else { continue };
            let [b, c, d] = [twin, out.previous(), twin.previous()].map(|side| editor.start(side));
            // Other flips would cut a corner of a shell.
            let sides = [b, c, d].map(|corner| self.is_free(corner));
            if matches!(sides, [true, true, true] | [false, true, false] | [false, false, true]) {
                let mut triangles = own.clone();
                triangles.retain(|triangle| !triangle.corners.contains(&b));
                triangles
                    .extend([[c, vertex, d], [d, b, c]].map(|corners| Triangle::new(corners, |v| editor.position(v))));
                trials.push((cost(tangle(&triangles), here), Change::Flip(out)));
            }
        }
        trials.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, change) in trials.into_iter().take_while(|trial| trial.0 < before) {
            match change {
                Change::Move(to) => return editor.move_vertex(vertex, to),
                Change::Collapse(edge) if collapse_edge(editor, edge) => return,
                Change::Flip(edge) if flip_edge(editor, edge) => return,
                _ => {}
            }
        }
    }

    /// Ways of several lengths, spread over the sphere by the golden angle, and other ones in every round.
    fn nudges(&self, round: usize) -> impl Iterator<Item = DVec3> {
        const COUNT: usize = 36;
        (0..COUNT).map(move |index| {
            let z = 1.0 - 2.0 * (index as f64 + 0.5) / COUNT as f64;
            let around = DVec2::from_angle(2.399_963 * index as f64 + round as f64) * (1.0 - z * z).sqrt();
            around.extend(z) * self.distance * [0.05, 0.15, 0.4, 0.9][(index + round) % 4]
        })
    }

    /// The point, pushed away from the surface until it is clear.
    fn cleared(&self, mut point: DVec3) -> Option<DVec3> {
        let Some(surface) = self.clear_of else { return Some(point) };
        for _ in 0..3 {
            let foot = surface.nearest(point)?.1;
            if foot.distance(point) >= 0.9 * self.distance {
                return (foot.distance(point) <= 2.0 * self.distance).then_some(point);
            }
            point = foot + (point - foot).try_normalize()? * self.distance;
        }
        None
    }
}

#[derive(Clone, Copy)]
struct Triangle {
    corners: [VertexId; 3],
    points: [DVec3; 3],
    bounds: Bounds,
}

impl Triangle {
    fn new(corners: [VertexId; 3], position: impl Fn(VertexId) -> DVec3) -> Self {
        let points = corners.map(position);
        Self { corners, points, bounds: Bounds::of(points) }
    }

    /// The length of the segment along which the two cross. Rounding may fool it, which costs only a trial.
    fn crossing(&self, other: &Self) -> f64 {
        if !self.bounds.overlaps(other.bounds) {
            return 0.0;
        }
        let shared = (0..3).filter(|&k| other.corners.contains(&self.corners[k]));
        let mut ends: SmallVec<[DVec3; 4]> = shared.map(|k| self.points[k]).collect();
        if ends.len() > 1 {
            // Faces folded flat on each other are about to cross.
            let [a, b] = [self, other].map(|triangle| area_vector(triangle.points).normalize_or_zero());
            return ends[0].distance(ends[1]) * (-0.98 - a.dot(b)).max(0.0) * 10.0;
        }
        for [own, target] in [[self, other], [other, self]] {
            let normal = area_vector(target.points);
            let heights = own.points.map(|point| normal.dot(point - target.points[0]));
            for (from, to) in [(0, 1), (1, 2), (2, 0)] {
                let apart = !target.corners.contains(&own.corners[from]) && !target.corners.contains(&own.corners[to]);
                if apart && (heights[from] < 0.0) != (heights[to] < 0.0) {
                    let along = heights[from] / (heights[from] - heights[to]);
                    let point = own.points[from] + (own.points[to] - own.points[from]) * along;
                    let [a, b, c] = target.points.map(|corner| corner - point);
                    let inside = [a.cross(b), b.cross(c), c.cross(a)].iter().all(|part| part.dot(normal) >= 0.0);
                    ends.extend(inside.then_some(point));
                }
            }
        }
        if let [a, b, ..] = ends[..] { a.distance(b) } else { 0.0 }
    }
}

enum Change {
    Move(DVec3),
    Collapse(Halfedge),
    Flip(Halfedge),
}
