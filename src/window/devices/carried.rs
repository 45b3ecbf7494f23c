//! The objects that the other hand holds, and how they snap.

use bevy::math::Vec2;
use tracestitch_mesh::{DQuat, DVec3, Pose};
use tracestitch_model::ObjectId;
use tracestitch_viewport::{Lens, Mark, Overlay, palette};
use tracestitch_workbench::Workbench;

use super::camera::{self, Push};
use super::shift::Shift;

/// How far snapping reaches, in pixels.
const REACH: f64 = 8.0;
/// Far past any use, and far from overflow.
const MOST_FACTOR: f64 = 1e6;

pub struct Carried {
    pub objects: Vec<ObjectId>,
    /// As the hand has it, and as it is shown after snapping.
    pub free: Shift,
    pub shown: Shift,
    is_square: bool,
    in_line_with: Vec<(String, DVec3)>,
}

impl Carried {
    pub fn new(objects: Vec<ObjectId>, pivot: DVec3) -> Self {
        let free = Shift::none(pivot);
        Self { objects, free, shown: free, is_square: false, in_line_with: Vec::new() }
    }

    pub fn push(&mut self, Push { slide, turn, growth }: Push, lens: &Lens, plane: Option<Pose>) {
        let height = lens.pixel_at(self.free.centre()) * f64::from(lens.canvas.height());
        let (mut slide, mut turn) = (camera::in_world(lens, slide) * height, camera::in_world(lens, turn));
        if let Some(normal) = plane.map(|plane| plane.matrix3.z_axis) {
            (slide, turn) = (slide.reject_from(normal), turn.project_onto(normal));
        }
        self.free.by += slide;
        self.free.factor = (self.free.factor * growth.exp()).clamp(MOST_FACTOR.recip(), MOST_FACTOR);
        if turn != DVec3::ZERO {
            self.free.turn = (DQuat::from_scaled_axis(turn) * self.free.turn).normalize();
        }
        (self.shown, self.is_square, self.in_line_with) = (self.free, false, Vec::new());
    }

    pub fn snap(&mut self, bench: &Workbench, lens: &Lens) {
        let others = bench.summary().shown().filter(|item| !self.objects.contains(&item.object.id));
        let centres = others
            .filter(|item| !item.bounds().is_empty())
            .map(|item| (item.object.name.clone(), item.bounds().centre()));
        let marks: Vec<_> = centres.chain([("the origin".into(), DVec3::ZERO)]).collect();
        let found = self.shown.line_up(&marks, REACH * lens.pixel_at(self.free.centre()));
        self.in_line_with = found.into_iter().flatten().cloned().collect();
        self.in_line_with.dedup();
        let first = bench.summary().item(self.objects[0]);
        self.is_square = first.is_some_and(|first| self.shown.square_up(first.object.pose));
    }

    /// `centre` is where the pivot is on the screen.
    pub fn show_snaps(&self, centre: Vec2, lens: &Lens, overlay: &mut Overlay) {
        let Self { is_square, in_line_with, .. } = self;
        let lines = in_line_with.iter().filter_map(|(_, mark)| Some(vec![centre, lens.on_screen(*mark)?]));
        overlay.marks.extend(lines.map(|points| Mark::Dashes { points, colour: palette::CROSSING }));
        let names = in_line_with.iter().map(|(name, _)| format!("In line with {name}"));
        let text = names.chain(is_square.then(|| "Square to the axes".into())).collect::<Vec<_>>().join(" · ");
        overlay.marks.extend((!text.is_empty()).then_some(Mark::Label { beside: centre, text }));
    }
}
