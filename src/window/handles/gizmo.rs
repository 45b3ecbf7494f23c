//! Where the handles are on screen, and what they look like.

use bevy::math::Vec2;
use tracestitch_mesh::{Bounds, DVec2, DVec3};
use tracestitch_viewport::{Lens, Mark, PenSample, palette};
use tracestitch_workbench::{Item, Tool, Workbench};

use crate::window::steady::distance_to_segment;

/// In pixels: the length of an arrow, and the radius of a ring.
pub const SIZE: f64 = 96.0;
/// In pixels: wide enough for a pen.
const REACH: f64 = 12.0;

#[derive(Clone, Copy)]
pub struct Gizmo {
    pub tool: Tool,
    pub centre: DVec3,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Handle {
    /// X, Y or Z.
    Axis(usize),
    /// Moves in the plane of the screen, turns about the line of sight, or scales evenly.
    Free,
}

impl Gizmo {
    pub fn around_chosen(bench: &Workbench, tool: Tool) -> Option<Self> {
        let bounds = bench
            .chosen_items()
            .filter(|item| !item.object.hidden)
            .map(Item::bounds)
            .fold(Bounds::EMPTY, Bounds::union);
        (tool.has_handles() && !bounds.is_empty()).then(|| Self { tool, centre: bounds.centre() })
    }

    pub fn handle_at(&self, pen: &PenSample) -> Option<Handle> {
        let distances = self.outlines(&pen.lens).into_iter().map(|(handle, line)| {
            let parts = line.windows(2).map(|part| distance_to_segment(pen.point, part[0], part[1]));
            (handle, parts.fold(f64::MAX, f64::min) / pen.lens.pixel())
        });
        distances.filter(|&(_, pixels)| pixels <= REACH).min_by(|a, b| a.1.total_cmp(&b.1)).map(|(handle, _)| handle)
    }

    /// With `alone`, only the handle that is `lit`.
    pub fn marks(&self, lens: &Lens, lit: Option<Handle>, alone: bool) -> Vec<Mark> {
        let mut marks = Vec::new();
        for (handle, line) in self.outlines(lens).into_iter().filter(|(handle, _)| !alone || Some(*handle) == lit) {
            let points: Vec<Vec2> = line.into_iter().map(|point| lens.pen_on_screen(point)).collect();
            let [first, .., last] = points[..] else { continue };
            let colour = match handle {
                _ if Some(handle) == lit => palette::LIVE,
                Handle::Axis(axis) => palette::AXES[axis],
                Handle::Free => palette::TRACE,
            };
            let (along, square) = ((last - first).normalize_or_zero(), Vec2::splat(7.0));
            let (tip, name_at) = match (self.tool, handle) {
                (Tool::Turn, _) => (None, points[points.len() / 2]),
                (Tool::Move, Handle::Free) => (Some(Mark::polygon(last, Vec2::X * 8.0, 16, colour)), last),
                (Tool::Move, _) => {
                    let corners = [along * 12.0, along.perp() * 7.0 - along * 6.0, along.perp() * -7.0 - along * 6.0];
                    (
                        Some(Mark::Solid { points: corners.map(|corner| last + corner).into(), colour }),
                        last + along * 25.0,
                    )
                }
                _ => (Some(Mark::polygon(last, square, 4, colour)), last + along * 22.0),
            };
            marks.push(Mark::Line { points, width: if handle == Handle::Free { 1.5 } else { 3.0 }, colour });
            marks.extend(tip);
            // The letters tell the axes apart for those who cannot by colour.
            if let Handle::Axis(axis) = handle {
                marks.push(Mark::Letter { centre: name_at, letter: ['X', 'Y', 'Z'][axis], colour });
            }
        }
        marks
    }

    /// Each handle as a line of pen points. An arrow that points at the viewer is left out.
    fn outlines(&self, lens: &Lens) -> Vec<(Handle, Vec<DVec2>)> {
        let (view, size) = (lens.view(), SIZE * lens.pixel_at(self.centre));
        let project = |offset: DVec3| view.project(self.centre + offset * size);
        let outline = |handle| -> Option<Vec<DVec2>> {
            match (self.tool, handle) {
                (Tool::Turn, Handle::Free) => arc(lens.right * 1.25, lens.up * 1.25, 1.0).map(project).collect(),
                (Tool::Turn, Handle::Axis(axis)) => {
                    // The far half of a ring would only be in the way of the others.
                    let (axis, towards_eye) = (DVec3::AXES[axis], -lens.forward());
                    let faces_viewer = axis.dot(towards_eye).abs() > 0.95;
                    let near =
                        if faces_viewer { lens.up + lens.right } else { towards_eye }.reject_from(axis).normalize();
                    arc(near, axis.cross(near), if faces_viewer { 1.0 } else { 0.55 }).map(project).collect()
                }
                (_, Handle::Free) => Some(vec![project(DVec3::ZERO)?; 2]),
                (_, Handle::Axis(axis)) => {
                    let [from, to] = [project(DVec3::AXES[axis] * 0.22)?, project(DVec3::AXES[axis])?];
                    (from.distance(to) > REACH * lens.pixel()).then(|| vec![from, to])
                }
            }
        };
        let handles = [Handle::Axis(0), Handle::Axis(1), Handle::Axis(2), Handle::Free];
        handles.into_iter().filter_map(|handle| Some((handle, outline(handle)?))).collect()
    }
}

/// That share of a circle, with its middle at `middle`.
fn arc(middle: DVec3, across: DVec3, share: f64) -> impl Iterator<Item = DVec3> {
    let angles = (-32..=32).map(move |step| f64::from(step) / 32.0 * std::f64::consts::PI * share);
    angles.map(move |angle| middle * angle.cos() + across * angle.sin())
}
