//! What an object is made of.

use std::sync::{Arc, LazyLock};

use tracestitch_curve::Drawing;
use tracestitch_mesh::{Mesh, Surface};

#[derive(Clone)]
pub(crate) enum Geometry {
    Surface(Arc<Surface>),
    Drawing(Arc<Drawing>),
}

impl Geometry {
    /// A drawing has no triangles.
    pub fn surface(&self) -> &Arc<Surface> {
        static EMPTY: LazyLock<Arc<Surface>> = LazyLock::new(|| Arc::new(Mesh::default().into()));
        if let Self::Surface(surface) = self { surface } else { &EMPTY }
    }

    /// It copies a mesh that is still held elsewhere.
    pub fn surface_mut(&mut self) -> &mut Surface {
        let Self::Surface(surface) = self else { panic!("a drawing was taken for a surface") };
        Arc::make_mut(surface)
    }

    pub fn drawing(&self) -> Option<&Arc<Drawing>> {
        if let Self::Drawing(drawing) = self { Some(drawing) } else { None }
    }
}

impl From<Surface> for Geometry {
    /// Edits made before a surface joined the document are nothing to undo.
    fn from(mut surface: Surface) -> Self {
        surface.take_edits();
        Self::Surface(Arc::new(surface))
    }
}
