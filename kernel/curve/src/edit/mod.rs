//! Edits of curves in either form. Each gives new curves, whose nodes keep their ids where they survive.

mod chain;
mod comb;
mod cut;
mod detail;
mod drag;
mod erase;
mod fair;
mod gather;
mod handles;
mod hermite;
mod mirror;
mod regions;

pub use comb::{Tooth, comb};
pub use cut::cut_region;
pub use detail::{coarsen, refine, to_bezier};
pub use drag::{Stretch, drag};
pub use erase::{erase_edge, erase_vertex};
pub use fair::fair;
pub use gather::stitch_all;
pub use handles::{Handle, handles, move_handle};
pub use mirror::mirror;
pub use regions::{Region, regions};
