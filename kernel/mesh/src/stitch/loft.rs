//! A strip of triangles between two borders.

use crate::{DQuat, DVec3, Editor, Halfedge, Mesh, VertexId};

/// The shape of the strip across a gap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strip {
    Straight,
    /// It leaves each border in the direction of the surface there.
    Tangent,
}

/// The rows of a tangent strip.
const ROWS: usize = 16;
/// The places at which two shores are compared, to find how they correspond.
const SAMPLES: usize = 96;
/// A shore that turns by more, in radians, has a corner.
const CORNER: f64 = 0.6;
/// More corners than this are a ragged border, not a polygon.
const MOST_CORNERS: usize = 12;

/// A stretch of border. One that is closed ends with its first vertex again.
#[derive(Clone)]
pub(super) struct Shore {
    posts: Vec<Post>,
    closed: bool,
    length: f64,
}

#[derive(Clone, Copy)]
struct Post {
    vertex: VertexId,
    position: DVec3,
    /// Turned so that the surface goes on along `tangent × normal`.
    normal: DVec3,
    /// From 0 at the first post to 1 at the last.
    along: f64,
}

impl Shore {
    pub fn new(mesh: &Mesh, edges: &[Halfedge], closed: bool) -> Self {
        let corners = edges.iter().copied().chain(edges.last().map(|edge| edge.next()));
        let post = |out: Halfedge| Post {
            vertex: mesh.start(out),
            position: mesh.position(mesh.start(out)),
            normal: crate::shape::normals::mitre(mesh, mesh.fan(out)).normalize_or_zero(),
            along: 0.0,
        };
        Self::measured(corners.map(post).collect(), closed)
    }

    fn measured(mut posts: Vec<Post>, closed: bool) -> Self {
        let (mut length, mut last) = (0.0, posts[0].position);
        for post in &mut posts {
            length += std::mem::replace(&mut last, post.position).distance(post.position);
            post.along = length;
        }
        posts.iter_mut().for_each(|post| post.along /= length.max(f64::MIN_POSITIVE));
        Self { posts, closed, length }
    }

    fn reversed(&self) -> Self {
        Self::measured(
            self.posts.iter().rev().map(|&post| Post { normal: -post.normal, ..post }).collect(),
            self.closed,
        )
    }

    /// The same closed shore, starting at another post.
    fn starting_at(&self, first: usize) -> Self {
        Self::measured([&self.posts[first..], &self.posts[1..=first]].concat(), true)
    }

    /// The indices of the posts at corners. The ends of an open shore count, and a closed one's last post does not.
    fn corners(&self) -> Vec<usize> {
        let last = self.posts.len() - 1;
        let side = |index: usize| self.posts[index + 1].position - self.posts[index].position;
        let is_corner = |&index: &usize| match (self.closed, index) {
            (false, 0) => true,
            _ if index == last => !self.closed,
            _ => side((index + last - 1) % last).angle_between(side(index)) > CORNER,
        };
        (0..=last).filter(is_corner).collect()
    }

    /// Gives an equal share of `along` to each side between two corners. The first post must be a corner.
    fn pace_by_corners(&mut self) {
        let mut corners = self.corners();
        corners.extend(self.closed.then_some(self.posts.len() - 1));
        let former: Vec<f64> = self.posts.iter().map(|post| post.along).collect();
        for (side, ends) in corners.windows(2).enumerate() {
            for index in ends[0]..=ends[1] {
                let share =
                    (former[index] - former[ends[0]]) / (former[ends[1]] - former[ends[0]]).max(f64::MIN_POSITIVE);
                self.posts[index].along = (side as f64 + share) / (corners.len() - 1) as f64;
            }
        }
    }

    fn blend(&self, along: f64, value: fn(&Post) -> DVec3) -> DVec3 {
        let along = if self.closed { along.rem_euclid(1.0) } else { along.clamp(0.0, 1.0) };
        let next = self.posts.partition_point(|post| post.along <= along).clamp(1, self.posts.len() - 1);
        let (a, b) = (&self.posts[next - 1], &self.posts[next]);
        value(a) + (value(b) - value(a)) * ((along - a.along) / (b.along - a.along).max(f64::MIN_POSITIVE))
    }

    fn at(&self, along: f64) -> DVec3 {
        self.blend(along, |post| post.position)
    }

    fn samples(&self) -> Vec<DVec3> {
        (0..SAMPLES).map(|sample| self.at((sample as f64 + 0.5) / SAMPLES as f64)).collect()
    }

    /// The direction in the surface's tangent plane in which a rung along `chord` leaves the shore.
    fn heading(&self, along: f64, chord: DVec3) -> DVec3 {
        // Looking some way along the border evens out a ragged one.
        let window = (chord.length() / self.length / 4.0).min(1.0 / 32.0);
        let normals = (-8..=8).map(|step| self.blend(along + window * f64::from(step) / 8.0, |post| post.normal));
        let normal = normals.sum::<DVec3>().normalize_or_zero();
        let onward = (self.at(along + window) - self.at(along - window)).cross(normal).normalize_or_zero();
        if self.closed {
            return onward;
        }
        let direct = chord.normalize_or_zero().reject_from_normalized(normal);
        (direct + onward * (0.5 - direct.dot(onward)).max(0.0)).normalize_or_zero()
    }
}

/// Adds the faces of the strip. They agree with the first shore's surface.
pub(super) fn loft(editor: &mut Editor, shores: [Shore; 2], strip: Strip) {
    let [near, far] = aligned(shores);
    let rungs = rungs(&near, &far);
    let mut rung = |[i, j]: [usize; 2]| -> Vec<VertexId> {
        let mut vertices = vec![near.posts[i].vertex];
        if strip == Strip::Tangent {
            let along = near.posts[i].along.max(far.posts[j].along);
            let (from, chord) = (near.at(along), far.at(along) - near.at(along));
            let (leaving, arriving) = (near.heading(along, chord), -far.heading(along, -chord));
            // With this speed a cubic is nearest to a circular arc.
            let speed = chord.length() / (leaving.dot(arriving).clamp(-1.0, 1.0).acos() / 4.0).cos().powi(2);
            vertices.extend((1..ROWS).map(|row| {
                let t = row as f64 / ROWS as f64;
                let bend = (leaving * (1.0 - t) - arriving * t) * (speed * t * (1.0 - t));
                editor.add_vertex(from + chord * (t * t * (3.0 - 2.0 * t)) + bend)
            }));
        }
        vertices.push(far.posts[j].vertex);
        vertices
    };
    let mut ladder: Vec<Vec<VertexId>> =
        rungs[..rungs.len() - usize::from(near.closed)].iter().map(|&r| rung(r)).collect();
    ladder.extend(near.closed.then(|| ladder[0].clone()));
    for pair in ladder.windows(2) {
        for (this, next) in pair[0].windows(2).zip(pair[1].windows(2)) {
            for corners @ [a, b, c] in [[next[0], this[0], this[1]], [next[0], this[1], next[1]]] {
                if a != b && b != c && c != a {
                    editor.add_face(corners);
                }
            }
        }
    }
}

/// The shores, with the second running the way and from the start that make the rungs shortest. Polygons with equally
/// many corners correspond corner to corner, and other shores by length.
fn aligned([mut near, far]: [Shore; 2]) -> [Shore; 2] {
    let corners = near.corners();
    let polygons = (1..=MOST_CORNERS).contains(&corners.len()) && corners.len() == far.corners().len();
    if near.closed && polygons {
        near = near.starting_at(corners[0]);
    }
    let (own, ways) = (near.samples(), [far.reversed(), far]);
    let mut samples = ways.each_ref().map(Shore::samples);
    if near.closed {
        let turn = turn_onto(&samples[0], &own);
        samples.iter_mut().flatten().for_each(|sample| *sample = own[0] + turn * (*sample - own[0]));
    }
    let cost = |&(way, shift): &(usize, usize)| -> f64 {
        (0..SAMPLES).map(|index| own[index].distance_squared(samples[way][(index + shift) % SAMPLES])).sum()
    };
    let shifts = if near.closed { SAMPLES } else { 1 };
    let choices = (0..2).flat_map(|way| (0..shifts).map(move |shift| (way, shift)));
    let (way, shift) = choices.min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap_or_default();
    let mut far = ways[way].clone();
    if far.closed {
        let start = far.at(shift as f64 / SAMPLES as f64);
        let gap = |&index: &usize| far.posts[index].position.distance(start);
        let choices = if polygons { far.corners() } else { (0..far.posts.len() - 1).collect() };
        far = far.starting_at(choices.into_iter().min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or(0));
    }
    let mut shores = [near, far];
    shores.iter_mut().filter(|_| polygons).for_each(Shore::pace_by_corners);
    shores
}

/// The turn that a tube makes from the plane of one loop to that of another.
fn turn_onto(from: &[DVec3], to: &[DVec3]) -> DQuat {
    let [(start, leaving), (end, arriving)] = [from, to].map(|points| {
        let spokes: Vec<DVec3> = points.iter().map(|&point| point - points[0]).collect();
        let axis: DVec3 = spokes.windows(2).map(|pair| pair[0].cross(pair[1])).sum();
        (points[0] + spokes.iter().sum::<DVec3>() / points.len() as f64, axis.normalize_or(DVec3::Z))
    });
    // Along a circular arc the last direction is the first, mirrored about the chord. A loop within a loop has no arc.
    let (chord, size) = (end - start, to[0].distance(end).max(from[0].distance(start)));
    let mirrored = chord.normalize_or_zero() * (2.0 * chord.normalize_or_zero().dot(leaving)) - leaving;
    let beside = chord.reject_from_normalized(leaving).length() > size;
    let parallel = leaving.dot(arriving).abs() > 0.9 && (!beside || chord.dot(leaving).abs() > 0.3 * chord.length());
    let expected = if parallel { leaving } else { mirrored };
    DQuat::from_rotation_arc(leaving, arriving * arriving.dot(expected).signum())
}

/// Pairs of posts, from the first of each shore to the last. Each rung is a step on one shore, or on both.
fn rungs(near: &Shore, far: &Shore) -> Vec<[usize; 2]> {
    let last = [near.posts.len() - 1, far.posts.len() - 1];
    let mut rungs = vec![[0, 0]];
    while let Some(&[i, j]) = rungs.last().filter(|&&rung| rung != last) {
        let [a, b] =
            [(near, i), (far, j)].map(|(shore, at)| shore.posts.get(at + 1).map_or(f64::MAX, |post| post.along));
        let abreast = (a - b).abs() <= 0.3 * (a.min(b) - near.posts[i].along.max(far.posts[j].along));
        rungs.push([i + usize::from(abreast || a <= b), j + usize::from(abreast || b < a)]);
    }
    rungs
}
