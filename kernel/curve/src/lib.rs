//! Plane curves: their geometry, crossings, tracing and snapping.
//!
//! A [`Drawing`] is a list of [`Curve`]s. A curve is a chain of [`Node`]s, joined by exact [`Segment`]s or by a
//! [`Subdivision`] rule. Either form shows its geometry through [`Curve::segments`], so tools need not tell them apart.

mod arc;
mod bspline;
mod catalogue;
mod continuity;
mod crossing;
mod curve;
mod detail;
mod drawing;
mod fit;
mod follow;
mod grid;
mod hull;
mod index;
mod measure;
mod meet;
mod nearest;
mod parts;
mod path;
mod primitive;
mod recognise;
mod route;
mod saved;
mod scene;
mod segment;
mod snap;
mod spline;
mod stitch;
mod subdivision;
mod tracer;
mod vector;

pub mod edit;

pub use arc::EllipticArc;
pub use catalogue::{Template, catalogue};
pub use crossing::{crossings, self_crossings};
pub use curve::{Continuity, Curve, Node, NodeId, Place};
pub use drawing::{Drawing, Redrawing};
pub use fit::{fit, fit_smooth};
pub use follow::{Unfollowable, follow};
pub use grid::Grid;
pub use kurbo::{self, Affine, CubicBez, Line, Point, Rect, Vec2};
pub use primitive::Kind;
pub use saved::{BadCurve, MAX_COORDINATE};
pub use scene::{Crossing, Role, Scene, SheetId, Spot};
pub use segment::Segment;
pub use snap::{Motion, Snap, SnapKind, Snapper, Snapping};
pub use stitch::{Stitching, close, join, stitch};
pub use subdivision::{Scheme, Subdivision};
pub use tracer::Tracer;

/// Points closer than this are the same point but for rounding, among geometry that lies within `bounds`.
pub fn rounding(bounds: Rect) -> f64 {
    let reach = [bounds.x0, bounds.x1, bounds.y0, bounds.y1].into_iter().fold(0.0, |most, x| x.abs().max(most));
    1e-9 * bounds.size().max_side() + 1e-14 * reach
}
