//! Working the last self-crossings out of new faces, by trying small changes to their vertices.

use std::cell::Cell;

use rayon::prelude::*;

use super::trial::{Change, Triangle};
use crate::intersect::{SelfCrossing, crossings_at};
use crate::{Bounds, DVec2, DVec3, Editor, FaceId, Halfedge, Mesh, Placed, Pose, Surface, VertexId};

const ROUNDS: usize = 60;
/// With more faces in trouble than this there is no room, and no small change will make any.
const MOST_FACES: usize = 4000;
/// The pairs of triangles that may be tried in all, which takes about a second.
const EFFORT: usize = 100_000_000;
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
        mut crossings: Vec<SelfCrossing>,
        mut cramped: Vec<FaceId>,
    ) -> Vec<SelfCrossing> {
        let size = |crossings: &[SelfCrossing], cramped: &[FaceId]| {
            crossings.iter().map(|(_, [a, b])| a.distance(*b) + self.distance).sum::<f64>()
                + 0.01 * self.distance * cramped.len() as f64
        };
        let mut best = (size(&crossings, &cramped), surface.checkpoint(), crossings.clone());
        let (mut former, effort) = (best.0, Cell::new(0));
        let mut stalls = 0;
        for round in 0..ROUNDS {
            // Cramped places get a few rounds. After that only crossings matter.
            cramped.truncate(if round < 4 { cramped.len() } else { 0 });
            let mut faces: Vec<FaceId> =
                crossings.iter().flat_map(|(pair, _)| *pair).chain(cramped.iter().copied()).collect();
            faces.retain(|&face| surface.corners(face).iter().any(|&corner| self.is_free(corner)));
            faces.sort_unstable();
            faces.dedup();
            if faces.is_empty() || faces.len() > MOST_FACES || effort.get() > EFFORT {
                break;
            }
            let mut changed = match stalls > 1 && !crossings.is_empty() {
                true => surface.edit(|editor| self.shake(editor, &crossings, round)),
                false => self.improve_at(surface, &faces, round, &effort),
            };
            changed.retain(|&face| surface.contains(face));
            changed.sort_unstable();
            changed.dedup();
            crossings.retain(|(pair, _)| {
                pair.iter().all(|&face| surface.contains(face) && changed.binary_search(&face).is_err())
            });
            crossings.extend(crossings_at(surface, &changed));
            effort.set(effort.get() + 4 * surface.face_count());
            let lacks_room = |corner| self.is_free(corner) && self.lacks_room(surface.position(corner));
            cramped.retain(|&face| surface.contains(face) && surface.corners(face).into_iter().any(lacks_room));
            let now = size(&crossings, &cramped);
            stalls = if stalls > 1 || now < 0.9 * former { 0 } else { stalls + 1 };
            former = now;
            if now < best.0 {
                best = (now, surface.checkpoint(), crossings.clone());
            }
        }
        surface.roll_back(best.1);
        best.2
    }

    /// Gets out of a dead end, by merging each vertex at a crossing into a neighbour or moving it to their middle.
    fn shake(&self, editor: &mut Editor, crossings: &[SelfCrossing], round: usize) -> Vec<FaceId> {
        let mut changed = Vec::new();
        for out in crossings.iter().flat_map(|(pair, _)| *pair).flat_map(FaceId::halfedges) {
            if editor.contains(out.face()) && self.is_free(editor.start(out)) && !changed.contains(&out.face()) {
                changed.extend(editor.fan(out).map(Halfedge::face));
                let changes = self.changes(editor, out, round).into_iter().filter_map(|(_, change)| match change {
                    Change::Move(to) => self.cleared(to).map(Change::Move).filter(|_| round % 2 == 1),
                    Change::Collapse(_) => Some(change),
                    Change::Flip(_) => None,
                });
                let vertex = editor.start(out);
                changes.into_iter().any(|change| change.apply(editor, vertex));
            }
        }
        changed
    }

    /// The faces with a vertex that is not clear, among those that are `suspect`.
    pub fn cramped(&self, mesh: &Mesh, suspect: &[bool]) -> Vec<FaceId> {
        let used = mesh.used_vertices();
        let lacks_room = |index: usize| suspect[index] && used[index] && self.lacks_room(mesh.positions[index]);
        let cramped: Vec<bool> = (0..used.len()).into_par_iter().with_min_len(256).map(lacks_room).collect();
        mesh.par_faces().filter(|&face| mesh.corners(face).iter().any(|corner| cramped[corner.index()])).collect()
    }

    fn is_free(&self, vertex: VertexId) -> bool {
        vertex.index() >= self.first_free
    }

    fn lacks_room(&self, point: DVec3) -> bool {
        self.clear_of.is_some_and(|surface| surface.is_within(point, 0.8 * self.distance))
    }

    /// Returns the faces that may have changed.
    fn improve_at(&self, surface: &mut Surface, faces: &[FaceId], round: usize, effort: &Cell<usize>) -> Vec<FaceId> {
        let placed = surface.placed(Pose::IDENTITY);
        let mut corners: Vec<Halfedge> = faces.iter().flat_map(|face| face.halfedges()).collect();
        corners.retain(|&out| self.is_free(surface.start(out)) && surface.fan(out).nth(MOST_NEIGHBOURS).is_none());
        corners.sort_by_key(|&out| surface.start(out));
        corners.dedup_by_key(|out| surface.start(*out));
        let surroundings = |out: Halfedge| {
            let own = Bounds::of(surface.fan(out).flat_map(|out| surface.triangle(out.face())));
            let around = own.union(Bounds::of([surface.position(surface.start(out))]).grown(self.distance));
            let near: Vec<FaceId> = placed.faces_near(|bounds| bounds.overlaps(around)).collect();
            effort.set(effort.get() + 20 * near.len());
            (out, near)
        };
        let corners: Vec<_> = corners.into_iter().take_while(|_| effort.get() <= EFFORT).map(surroundings).collect();
        let mut changed = Vec::new();
        surface.edit(|editor| {
            for (out, near) in corners {
                if editor.contains(out.face()) && self.is_free(editor.start(out)) && effort.get() <= EFFORT {
                    changed.extend(editor.fan(out).map(Halfedge::face));
                    self.improve(editor, out, &near, round, effort);
                }
            }
        });
        changed
    }

    /// Makes the change at the start of `out` that leaves the least crossing, if any leaves less than there is.
    fn improve(&self, editor: &mut Editor, out: Halfedge, near: &[FaceId], round: usize, effort: &Cell<usize>) {
        let (vertex, here) = (editor.start(out), editor.position(editor.start(out)));
        let as_it_is = |face: FaceId| Triangle::new(editor.corners(face), |corner| editor.position(corner));
        let own: Vec<Triangle> = editor.fan(out).map(|out| as_it_is(out.face())).collect();
        let others = near.iter().filter(|&&face| editor.contains(face) && !editor.corners(face).contains(&vertex));
        let others: Vec<Triangle> = others.map(|&face| as_it_is(face)).collect();
        let trouble = |triangles: &[Triangle], at: DVec3, limit: f64| {
            let zone = triangles.iter().fold(Bounds::EMPTY, |zone, own| zone.union(own.bounds));
            let among = triangles.iter().enumerate().map(|(index, own)| (own, &triangles[..index]));
            let near = others.iter().filter(|other| other.bounds.overlaps(zone)).map(|other| (other, triangles));
            effort.set(effort.get() + others.len());
            let mut sum = 0.0;
            for (one, rest) in among.chain(near) {
                effort.set(effort.get() + 4 * rest.len());
                sum += rest.iter().map(|other| one.crossing(other)).sum::<f64>();
                if sum >= limit {
                    return sum;
                }
            }
            sum + if self.lacks_room(at) { self.distance } else { 0.0 }
        };
        let before = trouble(&own, here, f64::INFINITY);
        let (mut least, mut better) = (before, Vec::new());
        for (roughness, change) in if before > 0.0 { self.changes(editor, out, round) } else { Vec::new() } {
            // Of changes that untangle alike, the one that leaves the surface smoothest is best.
            let handicap = 0.02 * before * roughness / self.distance;
            if handicap >= least {
                break;
            }
            let Some(change) = (match change {
                Change::Move(to) => self.cleared(to).map(Change::Move),
                other => Some(other),
            }) else {
                continue;
            };
            let (triangles, at) = change.outcome(editor, vertex, &own);
            let cost = handicap + trouble(&triangles, at, least - handicap);
            if cost < least {
                least = cost;
                better.push(change);
            }
        }
        better.into_iter().rev().any(|change| change.apply(editor, vertex));
    }

    /// What could be done at the start of `out`, by how far from the middle of its neighbours each would leave it.
    fn changes(&self, mesh: &Mesh, out: Halfedge, round: usize) -> Vec<(f64, Change)> {
        let here = mesh.position(mesh.start(out));
        let free = || mesh.fan(out).filter(|out| self.is_free(mesh.start(out.next())));
        let way = |out: Halfedge| mesh.position(mesh.start(out.next())) - here;
        let to_middle = free().map(way).sum::<DVec3>() / free().count().max(1) as f64;
        let moves = self.nudges(round).chain([to_middle / 2.0, to_middle]).map(|way| (way, Change::Move(here + way)));
        let collapses = free().map(|out| (way(out), Change::Collapse(out)));
        // Other flips would cut a corner of a shell.
        let can_flip = |out: &Halfedge| {
            let sides = mesh.twin(*out).map(|twin| [twin, out.previous(), twin.previous()]);
            let free = sides.map(|sides| sides.map(|side| self.is_free(mesh.start(side))));
            matches!(free, Some([true, true, true] | [false, true, false] | [false, false, true]))
        };
        let flips = mesh.fan(out).filter(can_flip).map(|out| (DVec3::ZERO, Change::Flip(out)));
        let changes = moves.chain(collapses).chain(flips).filter(|(way, _)| way.length() <= 2.0 * self.distance);
        let mut changes: Vec<_> = changes.map(|(way, change)| (way.distance(to_middle / 2.0), change)).collect();
        changes.sort_by(|a, b| a.0.total_cmp(&b.0));
        changes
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
                return (foot.distance(point) <= 3.0 * self.distance).then_some(point);
            }
            point = foot + (point - foot).try_normalize()? * self.distance;
        }
        None
    }
}
