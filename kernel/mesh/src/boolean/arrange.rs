//! Cutting a surface along an intersection, with exact points.

use std::cmp::Ordering;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::exact::{self, Point};
use crate::imprint::{Chart, FaceChart, Imprint, Mark, Node, Place, Spot};
use crate::intersect::{Contact, Meeting, locate};
use crate::sets::Sets;
use crate::{DVec3, FaceId, Halfedge, Mesh, Placed, Seam, VertexId};

/// A point of the intersection. Meetings at exactly the same position are one junction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Junction(usize);

pub(super) struct Junctions {
    meetings: Vec<(Meeting, Junction)>,
    points: Vec<Point>,
    /// The faces of each contact, and its ends as indices of `meetings`.
    segments: Vec<([FaceId; 2], [usize; 2])>,
}

impl Junctions {
    pub fn new(placed: [&Placed; 2], contacts: &[Contact]) -> Self {
        let mut numbers: FxHashMap<Meeting, usize> = FxHashMap::default();
        let mut meetings = Vec::new();
        let mut number = |meeting: Meeting| {
            *numbers.entry(meeting).or_insert_with(|| {
                meetings.push(meeting);
                meetings.len() - 1
            })
        };
        let segments = contacts.iter().map(|contact| (contact.faces, contact.ends.map(&mut number))).collect();
        let points: Vec<Point> = meetings.par_iter().map(|&meeting| locate(placed, meeting)).collect();
        let mut same = coincident(&points);
        let meetings =
            meetings.into_iter().enumerate().map(|(index, meeting)| (meeting, Junction(same.root(index)))).collect();
        Self { meetings, points, segments }
    }
}

/// Different elements meet at one position only where a surface touches itself.
fn coincident(points: &[Point]) -> Sets {
    let reach = 8.0 * points.iter().map(Point::rounding).fold(0.0, f64::max);
    let mut ranked: Vec<(f64, usize)> =
        points.iter().map(|point| point.rounded().dot(crate::imprint::SWEEP)).zip(0..).collect();
    ranked.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let order = |a: &(f64, usize), b: &(f64, usize)| {
        (0..3)
            .map(|axis| points[a.1].compare(&points[b.1], axis))
            .find(|order| order.is_ne())
            .unwrap_or(Ordering::Equal)
    };
    let mut sets = Sets::new(points.len());
    for near in ranked.chunk_by_mut(|a, b| b.0 - a.0 <= reach) {
        near.sort_unstable_by(order);
        near.windows(2)
            .filter(|pair| order(&pair[0], &pair[1]).is_eq())
            .for_each(|pair| sets.join(pair[0].1, pair[1].1));
    }
    sets
}

/// A copy of a surface, in world coordinates, in which the intersection runs along edges.
pub(super) struct Arranged<'a> {
    pub mesh: Mesh,
    pub cuts: Vec<Halfedge>,
    pub junction_at: FxHashMap<VertexId, Junction>,
    points: &'a [Point],
}

impl<'a> Arranged<'a> {
    /// Fails with a face on which the other surface crosses itself.
    pub fn new(placed: &Placed, own: usize, junctions: &'a Junctions) -> Result<Self, FaceId> {
        let points = &junctions.points[..];
        let mut mesh = placed.mesh().posed(&placed.pose);
        let mut ends: Vec<(Place, Junction, usize)> = junctions
            .meetings
            .iter()
            .zip(0..)
            .map(|(&(meeting, junction), index)| (meeting[own], junction, index))
            .collect();
        ends.sort_unstable();
        for run in ends.chunk_by_mut(|a, b| a.0 == b.0).filter(|run| run.len() > 1) {
            if let Place::Edge(edge) = run[0].0 {
                let [lower, upper] = mesh.edge(edge).map(|end| mesh.position(end));
                let axis = (upper - lower).abs().max_position();
                run.sort_by(
                    |a, b| if a.1 == b.1 { Ordering::Equal } else { points[a.1.0].compare(&points[b.1.0], axis) },
                );
                if upper[axis] < lower[axis] {
                    run.reverse();
                }
            }
        }
        let (mut marks, mut marked, mut mark_of) = (Vec::new(), Vec::new(), vec![0; ends.len()]);
        for same in ends.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            same.iter().for_each(|&(_, _, meeting)| mark_of[meeting] = marks.len());
            marks.push(Mark { place: same[0].0, position: points[same[0].1.0].rounded() });
            marked.push(same[0].1);
        }
        let cuts = junctions.segments.iter().map(|(faces, ends)| (faces[own], ends.map(|end| mark_of[end])));
        let imprint = Imprint::plan(&mesh, marks, cuts.filter(|(_, [a, b])| a != b).collect(), |face, spots| {
            let triangle = mesh.triangle(face);
            let (axis, facing) = exact::best_axis(triangle).unwrap_or((0, Ordering::Greater));
            let point = |spot: &Spot| match *spot {
                Spot::Corner(_) => None,
                Spot::Side(_, mark) | Spot::Inner(mark) => Some(&points[marked[mark].0]),
            };
            Projection {
                corners: triangle.map(Point::at),
                others: spots.iter().filter_map(point).collect(),
                axis,
                facing,
            }
        })?;
        let made = mesh.edit(|editor| imprint.apply(editor, Seam::NONE));
        Ok(Self { mesh, cuts: made.cuts, junction_at: made.vertices.into_iter().zip(marked).collect(), points })
    }

    /// For each face, the least face of its region between the cuts.
    pub fn regions(&self) -> Vec<u32> {
        let mesh = &self.mesh;
        let mut walls = vec![0u8; mesh.face_slots()];
        self.cuts
            .iter()
            .flat_map(|&edge| mesh.ring(edge))
            .for_each(|edge| walls[edge.face().index()] |= 1 << edge.side());
        // One pass in the order of memory takes half the time of a flood, which waits for every face that it fetches.
        let mut regions = Sets::new(mesh.face_slots());
        for (face, (links, walls)) in mesh.rings.chunks_exact(3).zip(walls).enumerate() {
            let beyond = |side: usize| if walls & 1 << side == 0 { links[side].face().index() } else { face };
            regions.join_to_lesser(face, [beyond(0), beyond(1), beyond(2)]);
        }
        regions.into_roots()
    }

    /// Calls `read` with the face's corners as they were before rounding.
    pub fn with_corners<R>(&self, face: FaceId, read: impl FnOnce([&Point; 3]) -> R) -> R {
        let (vertices, rounded) = (self.mesh.corners(face), self.mesh.triangle(face).map(Point::at));
        read(
            [0, 1, 2]
                .map(|k| self.junction_at.get(&vertices[k]).map_or(&rounded[k], |junction| &self.points[junction.0])),
        )
    }
}

/// A face seen along an axis.
struct Projection<'a> {
    corners: [Point; 3],
    others: SmallVec<[&'a Point; 6]>,
    axis: usize,
    facing: Ordering,
}

impl Projection<'_> {
    fn point(&self, node: Node) -> &Point {
        self.corners.get(node).unwrap_or_else(|| self.others[node - 3])
    }
}

impl Chart for Projection<'_> {
    fn turn(&self, a: Node, b: Node, c: Node) -> Ordering {
        let turn = Point::turn([a, b, c].map(|node| self.point(node)), self.axis);
        if self.facing.is_gt() { turn } else { turn.reverse() }
    }

    fn position(&self, node: Node) -> DVec3 {
        self.point(node).rounded()
    }

    fn grazes(&self, _: [Node; 2], _: Node) -> bool {
        false
    }

    fn meet(&mut self, _: [Node; 2], _: [Node; 2]) -> Option<Node> {
        None
    }
}

impl FaceChart for Projection<'_> {
    fn into_crossings(self) -> Vec<DVec3> {
        Vec::new()
    }
}
