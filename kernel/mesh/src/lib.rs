//! Triangle meshes: tracing, intersection, stitching and shaping.
//!
//! A [`Mesh`] is flat arrays with edge adjacency. A [`Surface`] adds a spatial index and undoable edits, and
//! [`Placed`] sees a surface in world coordinates. Each operation is one function in a module named after it.

mod bounds;
mod edit;
mod exact;
mod geometry;
mod guides;
mod ids;
mod imprint;
mod index;
mod local;
mod mesh;
mod placed;
mod rims;
mod rings;
mod segments;
mod sets;
mod surface;
mod tiles;
mod view;

pub mod boolean;
pub mod extract;
pub mod intersect;
pub mod measure;
pub mod orient;
pub mod pen;
pub mod primitives;
pub mod regions;
pub mod shape;
pub mod stitch;
pub mod sweep;
pub mod trace;

pub use bounds::{Bounds, Tolerance};
pub use edit::{Delta, Editor};
pub use guides::{Combine, Crossing, Guide, Guides, Region, Uncuttable};
pub use ids::{CrossingId, FaceId, Halfedge, Seam, VertexId};
pub use index::Chunk;
pub use mesh::{BadMesh, Colour, Colours, Mesh};
pub use parry3d_f64::glamx::{DAffine3 as Pose, DMat3, DQuat, DVec2, DVec3};
pub use placed::{Placed, Ray};
use surface::Checkpoint;
pub use surface::Surface;
pub use view::View;
