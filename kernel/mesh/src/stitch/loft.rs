//! A strip of triangles between two borders.

use crate::{DVec3, Editor, Halfedge, Mesh, VertexId};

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
/// How far, as a share of its length, one shore may run ahead of the other.
const DRIFT: f64 = 0.1;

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

    fn at(&self, along: f64) -> DVec3 {
        let along = if self.closed { along.rem_euclid(1.0) } else { along.clamp(0.0, 1.0) };
        let next = self.posts.partition_point(|post| post.along <= along).clamp(1, self.posts.len() - 1);
        let (a, b) = (self.posts[next - 1], self.posts[next]);
        a.position + (b.position - a.position) * ((along - a.along) / (b.along - a.along).max(f64::MIN_POSITIVE))
    }

    fn samples(&self) -> Vec<DVec3> {
        (0..SAMPLES).map(|sample| self.at((sample as f64 + 0.5) / SAMPLES as f64)).collect()
    }

    /// The posts with the shore's place and size taken out, so that two shores can be compared by shape.
    fn shape(&self) -> Vec<DVec3> {
        let first = self.posts[0].position;
        let centre = self.samples().iter().map(|&sample| sample - first).sum::<DVec3>() / SAMPLES as f64;
        self.posts.iter().map(|post| (post.position - first - centre) / self.length).collect()
    }

    /// The direction in the surface's tangent plane in which a rung to `target` leaves the post.
    fn heading(&self, post: Post, target: DVec3) -> DVec3 {
        let chord = target - post.position;
        // Looking some way along the border evens out a ragged one.
        let window = (chord.length() / self.length / 2.0).min(1.0 / 32.0);
        let onward =
            (self.at(post.along + window) - self.at(post.along - window)).cross(post.normal).normalize_or_zero();
        let direct = chord.normalize_or_zero().reject_from_normalized(post.normal);
        (direct + onward * (0.5 - direct.dot(onward)).max(0.0)).normalize_or_zero()
    }
}

/// Adds the faces of the strip. They agree with the first shore's surface.
pub(super) fn loft(editor: &mut Editor, [near, far]: [Shore; 2], strip: Strip) {
    let far = aligned(&near, far);
    let rungs = rungs(&near, &far);
    let mut rung = |[i, j]: [usize; 2]| -> Vec<VertexId> {
        let (from, to) = (near.posts[i], far.posts[j]);
        let mut vertices = vec![from.vertex];
        if strip == Strip::Tangent {
            let (leaving, arriving) = (near.heading(from, to.position), -far.heading(to, from.position));
            let chord = to.position - from.position;
            // With this speed a cubic is nearest to a circular arc.
            let speed = chord.length() / (leaving.dot(arriving).clamp(-1.0, 1.0).acos() / 4.0).cos().powi(2);
            vertices.extend((1..ROWS).map(|row| {
                let t = row as f64 / ROWS as f64;
                let bend = (leaving * (1.0 - t) - arriving * t) * (speed * t * (1.0 - t));
                editor.add_vertex(from.position + chord * (t * t * (3.0 - 2.0 * t)) + bend)
            }));
        }
        vertices.push(to.vertex);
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

/// `far`, running the way and from the start that make the rungs shortest.
fn aligned(near: &Shore, far: Shore) -> Shore {
    let (own, ways) = (near.samples(), [far.reversed(), far]);
    let samples = ways.each_ref().map(Shore::samples);
    let cost = |&(way, shift): &(usize, usize)| -> f64 {
        (0..SAMPLES).map(|index| own[index].distance_squared(samples[way][(index + shift) % SAMPLES])).sum()
    };
    let shifts = if near.closed { SAMPLES } else { 1 };
    let choices = (0..2).flat_map(|way| (0..shifts).map(move |shift| (way, shift)));
    let (way, shift) = choices.min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap_or_default();
    let far = &ways[way];
    if !near.closed {
        return far.clone();
    }
    let start = far.at(shift as f64 / SAMPLES as f64);
    let gap = |&index: &usize| far.posts[index].position.distance(start);
    far.starting_at((0..far.posts.len() - 1).min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or(0))
}

/// Pairs of posts, from the first of each shore to the last. Each rung is a step on one shore, or on both.
fn rungs(near: &Shore, far: &Shore) -> Vec<[usize; 2]> {
    let (own, other) = (near.shape(), far.shape());
    let last = [own.len() - 1, other.len() - 1];
    let mut rungs = vec![[0, 0]];
    while let Some(&[i, j]) = rungs.last().filter(|&&rung| rung != last) {
        let cost = |&[i, j]: &[usize; 2]| {
            let drift = (near.posts[i].along - far.posts[j].along).abs();
            own[i].distance(other[j]) + 100.0 * (drift - DRIFT).max(0.0)
        };
        let steps = [[i + 1, j + 1], [i + 1, j], [i, j + 1]].into_iter().filter(|&[i, j]| i <= last[0] && j <= last[1]);
        rungs.extend(steps.min_by(|a, b| cost(a).total_cmp(&cost(b))));
    }
    rungs
}
