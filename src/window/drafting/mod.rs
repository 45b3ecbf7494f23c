//! The tools and panels for curves.
//!
//! Each frame the [`board::Board`] brings the pen's samples into the sketch plane. The hand takes those that grip a
//! guide's knobs, and the tool in use gets the rest. A gesture previews while it lasts and ends as one command.

mod aim;
mod bend;
mod board;
mod erase;
mod follow;
mod grips;
mod hand;
mod join;
mod live;
mod markers;
mod panels;
mod points;
mod shapes;
mod sheet;
mod table;
mod tags;

use bevy::prelude::*;
use tracestitch_curve::Scheme;
use tracestitch_input::Step;

pub(super) use self::aim::Sight;
pub(super) use self::board::Nib;
pub(super) use self::table::{REACH, Table, rounded};

/// Where a tool finds this frame's samples on its [`Table`].
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CurveTools;

pub fn plugin(app: &mut App) {
    let tools =
        (follow::follow, shapes::draw, points::adjust, bend::drag, bend::fair, join::join, erase::snip, erase::rub);
    app.init_resource::<Options>()
        .init_resource::<bend::Marked>()
        .init_resource::<board::Board>()
        .init_resource::<hand::Hand>()
        .init_resource::<points::Active>()
        .add_plugins(panels::plugin)
        .configure_sets(Update, CurveTools.in_set(Step::Tools).after(sheet::pick_plane).before(tags::tag))
        .add_systems(
            Update,
            (
                (sheet::lay_out, live::handle).chain().after(Step::Camera).before(Step::Tools),
                (
                    (board::prepare, hand::take_up, grips::grip, hand::steer, sheet::pick_plane).chain(),
                    tools.chain().in_set(CurveTools),
                    (tags::tag, hand::put_down, markers::mark, tags::read).chain(),
                )
                    .chain()
                    .in_set(Step::Tools),
            ),
        );
}

/// What the bars of the tools set.
#[derive(Resource)]
pub struct Options {
    /// Whether a traced line is cut into the guide surfaces behind it.
    projects: bool,
    /// `None` draws a cubic spline.
    scheme: Option<Scheme>,
    joins_smoothly: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { projects: false, scheme: None, joins_smoothly: true }
    }
}
