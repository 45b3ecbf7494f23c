//! All that a tool for curves reads and changes, and its ways of marking the sketch plane.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use tracestitch_curve::{Affine, Curve, Point, Role, Spot};
use tracestitch_mesh::DVec2;
use tracestitch_model::language::Name;
use tracestitch_model::{Command, ObjectId};
use tracestitch_panels::figure;
use tracestitch_viewport::palette::{self, Rgb};
use tracestitch_viewport::{Lens, Mark, Overlay, Paper};
use tracestitch_workbench::{Tool, ToolKey, ToolSettings, Workbench};

use super::Options;
use super::board::{Board, Nib};
use crate::window::handles::{nearest_multiple, object_under};

/// How near, in pixels, the pen must come to take hold of something.
pub const REACH: f64 = 10.0;

#[derive(SystemParam)]
pub struct Table<'w, 's> {
    pub bench: ResMut<'w, Workbench>,
    pub board: ResMut<'w, Board>,
    pub overlay: ResMut<'w, Overlay>,
    pub settings: Res<'w, ToolSettings>,
    pub lens: Res<'w, Lens>,
    pub(super) options: Res<'w, Options>,
    keys: MessageReader<'w, 's, ToolKey>,
}

impl Table<'_, '_> {
    pub fn samples(&self, tools: &[Tool]) -> Vec<Nib> {
        self.board.samples.iter().filter(|nib| tools.contains(&nib.tool)).copied().collect()
    }

    /// The pen, if it holds one of these tools.
    pub fn pen(&self, tools: &[Tool]) -> Option<Nib> {
        self.board.at.filter(|nib| tools.contains(&nib.tool))
    }

    pub fn keys(&mut self) -> Vec<ToolKey> {
        self.keys.read().copied().collect()
    }

    /// Whether Esc was pressed, or another tool taken up.
    pub fn gives_up(&mut self, tool: Tool) -> bool {
        let is_in_use = self.settings.tool == tool || self.pen(&[tool]).is_some();
        self.keys().contains(&ToolKey::Cancel) || !is_in_use
    }

    pub fn name(&self, id: impl Into<ObjectId>) -> Name {
        self.bench.summary().item(id.into()).map_or("", |item| &item.object.name).into()
    }

    /// The nearest place within reach on a curve that can be edited.
    pub fn drawn_near(&self, nib: &Nib) -> Option<Spot> {
        self.board.unlocked.nearest(nib.point, REACH * nib.pixel, |_, role| role == Role::Drawn)
    }

    /// Chooses this drawing, or else whatever is under the pen outside the sketch plane. Shift keeps the others.
    pub fn choose(&mut self, drawing: Option<ObjectId>, nib: &Nib) {
        let beyond = || object_under(&self.bench, &self.lens, self.lens.pen_point(nib.on_screen.as_dvec2()));
        match drawing.or_else(|| beyond().map(|(id, _)| id)) {
            Some(id) => self.bench.choose(id, nib.held.shift),
            None => self.bench.chosen.retain(|_| nib.held.shift),
        }
    }

    /// The curve that a spot lies on, in the plane's coordinates.
    pub fn curve_at(&self, spot: &Spot) -> Option<Curve> {
        self.own_curve_at(spot).map(|(curve, map)| curve.transformed(map))
    }

    /// The same in its drawing's coordinates, with the map to the plane's.
    pub fn own_curve_at(&self, spot: &Spot) -> Option<(&Curve, Affine)> {
        let item = self.bench.summary().item(spot.sheet.into())?;
        let map = self.bench.summary().layout.plane.map_from(&item.pose())?;
        Some((item.drawing.as_ref()?.curves().get(spot.curve)?, map))
    }

    /// Shows what a command would do, and why not if it would fail.
    pub fn rehearse(&mut self, command: impl Into<Command>) {
        self.bench.rehearse(vec![command.into()]);
        if let Some(objection) = self.objection() {
            self.overlay.hint = Some(objection);
        }
    }

    /// The hint that says why the rehearsed commands would fail.
    pub fn objection(&self) -> Option<String> {
        self.bench.objection().map(|why| format!("Not like this: {}.", why.replace('`', "")))
    }

    pub fn hint(&mut self, text: &str) {
        self.overlay.hint = Some(text.into());
    }

    pub fn paper(&self) -> Paper {
        self.lens.paper(self.bench.summary().plane)
    }

    pub fn on_screen(&self, point: Point) -> Option<Vec2> {
        self.paper().on_screen(DVec2::new(point.x, point.y))
    }

    pub fn line_on_screen(&self, points: impl IntoIterator<Item = Point>) -> Vec<Vec2> {
        self.paper().line_on_screen(points.into_iter().map(|point| DVec2::new(point.x, point.y)))
    }

    /// The length of a logical pixel at a point.
    pub fn pixel_at(&self, point: Point) -> f64 {
        self.paper().pixel_at(DVec2::new(point.x, point.y))
    }

    /// Adds a mark at a point of the plane, unless that is out of sight.
    pub fn mark(&mut self, point: Point, mark: impl FnOnce(Vec2) -> Mark) {
        let seen = self.on_screen(point).filter(|&at| self.lens.canvas.inflate(20.0).contains(at));
        self.overlay.marks.extend(seen.map(mark));
    }

    pub fn ring(&mut self, point: Point, radius: f32, colour: Rgb) {
        self.mark(point, |centre| Mark::Ring { centre, radius, colour });
    }

    pub fn label(&mut self, point: Point, text: impl Into<String>) {
        self.mark(point, |beside| Mark::Label { beside, text: text.into() });
    }

    pub fn dashes(&mut self, points: impl IntoIterator<Item = Point>, colour: Rgb) {
        // Dashes are made one by one, so a line that runs far out of sight is pulled in.
        let room = self.lens.canvas.inflate(4000.0);
        let points = self.line_on_screen(points).into_iter().map(|at| at.clamp(room.min, room.max)).collect();
        self.overlay.marks.push(Mark::Dashes { points, colour });
    }

    pub fn ink(&mut self, points: impl IntoIterator<Item = Point>, colour: Rgb) {
        let points = self.line_on_screen(points);
        self.overlay.marks.push(Mark::Line { points, width: 3.0, colour });
    }

    pub fn ink_curve(&mut self, curve: &Curve, colour: Rgb) {
        let points = curve.flatten(0.2 * self.pixel_at(curve.start()));
        self.ink(points.into_iter().chain(curve.is_closed().then(|| curve.start())), colour);
    }

    pub fn dot(&mut self, point: Point) {
        self.mark(point, |centre| Mark::polygon(centre, Vec2::X * 4.5, 12, palette::LIVE));
    }

    /// "12.5 mm".
    pub fn length_text(&self, length: f64) -> String {
        format!("{} {}", figure(length), self.bench.summary().layout.unit.symbol())
    }
}

/// The nearest multiple of the power of ten below `grain`, without a tail of digits.
pub fn rounded(number: f64, grain: f64) -> f64 {
    nearest_multiple(number, 10f64.powf(grain.log10().floor()))
}
