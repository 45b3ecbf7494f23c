//! A named surface with its colours.

use std::borrow::Cow;

use crate::colours::append;
use crate::{Colour, Triangles};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Part {
    pub name: String,
    pub mesh: Triangles,
    /// One for each position, or none at all.
    pub vertex_colours: Vec<Colour>,
    /// One for each triangle, or none at all.
    pub face_colours: Vec<Colour>,
}

impl Part {
    pub(crate) fn has_colours(&self) -> bool {
        !self.vertex_colours.is_empty() || !self.face_colours.is_empty()
    }

    /// A face's own colour hides those of its vertices.
    pub(crate) fn corner_colours(&self, face: usize) -> [Colour; 3] {
        let own = self.face_colours.get(face).copied().flatten();
        self.mesh.triangles[face].map(|corner| own.or_else(|| *self.vertex_colours.get(corner as usize)?))
    }

    pub(crate) fn is_sound(&self) -> bool {
        let Triangles { positions, triangles } = &self.mesh;
        let suit = |colours: &[Colour], count: usize| {
            [0, count].contains(&colours.len()) && colours.iter().flatten().flatten().all(|x| (0.0..=1.0).contains(x))
        };
        positions.as_flattened().iter().all(|x| x.is_finite())
            && triangles.as_flattened().iter().all(|&vertex| (vertex as usize) < positions.len())
            && suit(&self.vertex_colours, positions.len())
            && suit(&self.face_colours, triangles.len())
    }

    /// For formats that hold one surface.
    pub(crate) fn joined(parts: &[Self]) -> Cow<'_, Self> {
        if let [part] = parts {
            return Cow::Borrowed(part);
        }
        let mut all = Self::default();
        for part in parts {
            let offset = all.mesh.positions.len() as u32;
            append(&mut all.vertex_colours, offset as usize, &part.vertex_colours, part.mesh.positions.len());
            append(&mut all.face_colours, all.mesh.triangles.len(), &part.face_colours, part.mesh.triangles.len());
            all.mesh.positions.extend(&part.mesh.positions);
            all.mesh.triangles.extend(part.mesh.triangles.iter().map(|corners| corners.map(|corner| corner + offset)));
        }
        Cow::Owned(all)
    }
}
