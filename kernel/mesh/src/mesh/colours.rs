//! Colours of vertices and faces, and how the parts that an edit adds get theirs.

use crate::{DVec3, Editor, FaceId, Halfedge, Mesh, VertexId};

/// Red, green, blue and opacity, each from 0 to 1.
pub type Colour = Option<[f32; 4]>;

/// By id. Whatever lies past the end of an array has no colour, so a plain mesh pays nothing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Colours {
    pub vertices: Vec<Colour>,
    pub faces: Vec<Colour>,
}

impl Colours {
    pub(crate) fn append(&mut self, other: &Self, [vertices, faces]: [usize; 2]) {
        for (own, others, slots) in
            [(&mut self.vertices, &other.vertices, vertices), (&mut self.faces, &other.faces, faces)]
        {
            if !others.is_empty() {
                own.resize(slots, None);
                own.extend(others);
            }
        }
    }
}

impl Mesh {
    /// `colours` go by the positions and triangles that [`Self::new`] was given.
    pub fn coloured(self, mut colours: Colours) -> Self {
        colours.vertices.truncate(self.vertex_slots());
        colours.faces.truncate(self.face_slots());
        Self { colours, ..self }
    }

    pub fn has_colours(&self) -> bool {
        !self.colours.vertices.is_empty() || !self.colours.faces.is_empty()
    }

    #[inline]
    pub fn vertex_colour(&self, vertex: VertexId) -> Colour {
        *self.colours.vertices.get(vertex.index())?
    }

    #[inline]
    pub fn face_colour(&self, face: FaceId) -> Colour {
        *self.colours.faces.get(face.index())?
    }

    /// In the order of [`Self::to_arrays`]. Each array is complete or empty.
    pub fn colours_as_filed(&self) -> Colours {
        let used = if self.colours.vertices.is_empty() { Vec::new() } else { self.used_vertices() };
        self.colours_of(self.vertices_as_filed().filter(|vertex| used[vertex.index()]), self.faces_as_filed())
    }

    pub(crate) fn colours_of(
        &self,
        vertices: impl Iterator<Item = VertexId>,
        faces: impl Iterator<Item = FaceId>,
    ) -> Colours {
        fn gather(all: &[Colour], ids: impl Iterator<Item = usize>) -> Vec<Colour> {
            let gathered =
                Vec::from_iter(ids.take(if all.is_empty() { 0 } else { usize::MAX }).map(|id| *all.get(id)?));
            if gathered.iter().any(Option::is_some) { gathered } else { Vec::new() }
        }
        Colours {
            vertices: gather(&self.colours.vertices, vertices.map(VertexId::index)),
            faces: gather(&self.colours.faces, faces.map(FaceId::index)),
        }
    }
}

impl Editor<'_> {
    /// Adds a face that is cut from `whole`, and has its colour.
    pub(crate) fn add_part_of(&mut self, whole: FaceId, corners: [VertexId; 3]) -> FaceId {
        let part = self.add_face(corners);
        self.parts += 1;
        self.colour_face(part, self.face_colour(whole));
        part
    }

    pub(crate) fn copy_vertex(&mut self, vertex: VertexId) -> VertexId {
        let copy = self.add_vertex(self.position(vertex));
        self.colour_vertex(copy, self.vertex_colour(vertex));
        copy
    }

    /// Gives a vertex without a colour the one that `face` shows at its place.
    #[inline]
    pub(crate) fn colour_as_in(&mut self, face: FaceId, vertex: VertexId) {
        if self.colours.vertices.is_empty() || self.vertex_colour(vertex).is_some() {
            return;
        }
        let [a, b, c] = self.triangle(face).map(|corner| corner - self.position(vertex));
        let normal = (b - a).cross(c - a);
        let mut weights =
            DVec3::new(normal.dot(b.cross(c)), normal.dot(c.cross(a)), normal.dot(a.cross(b))).max(DVec3::ZERO);
        if !weights.element_sum().is_normal() {
            weights = DVec3::ONE;
        }
        let colours = self.corners(face).map(|corner| self.vertex_colour(corner));
        self.colour_vertex(vertex, blend(colours.into_iter().zip(weights.to_array())));
    }

    /// Lets the colours of old surface run, ring by ring, over the faces and vertices from `first` on that have none.
    pub(crate) fn spread_colours(&mut self, (first_face, first_vertex): (usize, usize)) {
        if !self.has_colours() || first_face + self.parts == self.face_slots() {
            return;
        }
        let is_old = |side: Halfedge| side.face().index() < first_face;
        let added = (first_face as u32..self.face_slots() as u32).map(FaceId).filter(|&face| self.contains(face));
        let beside_old = |face: &FaceId| face.halfedges().iter().any(|&side| self.ring(side).any(is_old));
        let (mut queue, mut next) = (Vec::from_iter(added.filter(beside_old)), 0);
        let mut queued = vec![false; self.face_slots() - first_face];
        queue.iter().for_each(|face| queued[face.index() - first_face] = true);
        while let Some(&face) = queue.get(next) {
            next += 1;
            let around = face.halfedges().map(|side| self.rings[side.index()].face());
            let known = blend(self.corners(face).into_iter().map(|corner| (self.vertex_colour(corner), 1.0)));
            for corner in self.corners(face).into_iter().filter(|corner| corner.index() >= first_vertex) {
                self.colour_vertex(corner, self.vertex_colour(corner).or(known));
            }
            self.colour_face(face, [face].iter().chain(&around).find_map(|&near| self.face_colour(near)));
            let new = around.into_iter().filter(|near| near.index() >= first_face);
            queue.extend(new.filter(|near| !std::mem::replace(&mut queued[near.index() - first_face], true)));
        }
    }
}

/// The weighted mean of the colours that are given.
fn blend(colours: impl Iterator<Item = (Colour, f64)>) -> Colour {
    let (mut sum, mut total) = ([0.0; 4], 0.0);
    for (colour, weight) in colours.filter_map(|(colour, weight)| Some((colour?, weight))) {
        sum = std::array::from_fn(|channel| sum[channel] + weight * f64::from(colour[channel]));
        total += weight;
    }
    (total > 0.0).then(|| sum.map(|channel| (channel / total) as f32))
}
