//! The camera, in `f64` model coordinates.

use bevy::math::{DVec2 as Pixel, Mat4, Rect, Vec2, Vec4};
use bevy::prelude::Resource;
use tracestitch_mesh::{Bounds, DMat3, DQuat, DVec2, DVec3, Pose, View};

/// How far the eye is from the target, in heights of the canvas: a field of view of 28 degrees.
const EYE_DISTANCE: f64 = 2.0;
/// A step to the right of a thirtieth of the distance, which leaves what is as deep as the target where it is on screen.
pub(crate) const RIGHT_EYE_FROM_CAMERA: Mat4 = Mat4::from_cols(
    Vec4::X,
    Vec4::Y,
    Vec4::new(-1.0 / 30.0, 0.0, 1.0, 0.0),
    Vec4::new(-EYE_DISTANCE as f32 / 30.0, 0.0, 0.0, 1.0),
);
const RADIANS_PER_PIXEL: f64 = 0.007;

/// Where the camera is and what it sees.
#[derive(Resource, Clone, Copy, Debug, PartialEq)]
pub struct Lens {
    /// The model point in the middle of the canvas.
    pub target: DVec3,
    pub right: DVec3,
    pub up: DVec3,
    /// The model length that the canvas's height spans at the target.
    pub height: f64,
    pub perspective: bool,
    pub upright: Upright,
    /// The part of the window that the panels leave free, in logical pixels.
    pub canvas: Rect,
    /// How much of its left side a card covers, which fitting leaves empty.
    pub covered: f32,
}

/// The model axis that stays upright while the view orbits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Upright {
    Z,
    Y,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Front,
    Back,
    Right,
    Left,
    Top,
    Bottom,
    /// From the front, the right and above alike.
    Iso,
    /// In perspective, from the front, a little to the right and above.
    Corner,
}

impl Upright {
    /// The model directions that are to the right, away and up when seen from the front.
    pub fn axes(self) -> [DVec3; 3] {
        match self {
            Self::Z => [DVec3::X, DVec3::Y, DVec3::Z],
            Self::Y => [DVec3::X, DVec3::NEG_Z, DVec3::Y],
        }
    }
}

impl Default for Lens {
    fn default() -> Self {
        let canvas = Rect::new(0.0, 0.0, 1280.0, 720.0);
        let (target, right, up) = (DVec3::ZERO, DVec3::X, DVec3::Z);
        let mut lens =
            Self { target, right, up, height: 80.0, perspective: true, upright: Upright::Z, canvas, covered: 0.0 };
        lens.look_from(Side::Corner);
        lens
    }
}

impl Lens {
    /// The same camera as the kernel sees it. Pen points are model lengths from the middle of the canvas.
    pub fn view(&self) -> View {
        let eye_distance = self.perspective.then_some(EYE_DISTANCE * self.height);
        View { origin: self.target, right: self.right, up: self.up, eye_distance }
    }

    /// Looks as `view` does. An orthographic view says nothing of distance, so the target and the zoom stay.
    pub fn adopt(&mut self, view: &View) {
        (self.right, self.up, self.perspective) = (view.right, view.up, view.eye_distance.is_some());
        if let Some(distance) = view.eye_distance {
            (self.target, self.height) = (view.origin, distance / EYE_DISTANCE);
        }
    }

    pub fn forward(&self) -> DVec3 {
        self.up.cross(self.right)
    }

    /// The pen length of one logical pixel.
    pub fn pixel(&self) -> f64 {
        self.height / f64::from(self.canvas.height().max(1.0))
    }

    /// The model length of one logical pixel at the depth of `position`.
    pub fn pixel_at(&self, position: DVec3) -> f64 {
        let view = self.view();
        self.pixel() * view.spread(view.see(position).z).max(1e-6)
    }

    pub fn pen_point(&self, on_screen: Pixel) -> DVec2 {
        let offset = (on_screen - self.canvas.center().as_dvec2()) * self.pixel();
        DVec2::new(offset.x, -offset.y)
    }

    pub fn pen_on_screen(&self, point: DVec2) -> Vec2 {
        self.canvas.center() + (Pixel::new(point.x, -point.y) / self.pixel()).as_vec2()
    }

    /// `None` behind the eye.
    pub fn on_screen(&self, position: DVec3) -> Option<Vec2> {
        self.view().project(position).map(|point| self.pen_on_screen(point))
    }

    /// The model point under a pen point that is as deep as `beside`.
    pub fn level_with(&self, point: DVec2, beside: DVec3) -> DVec3 {
        let view = self.view();
        let depth = view.see(beside).z;
        self.target + (self.right * point.x + self.up * point.y) * view.spread(depth) + self.forward() * depth
    }

    pub fn look_from(&mut self, side: Side) {
        let [right, away, up] = self.upright.axes();
        (self.right, self.up) = match side {
            Side::Front | Side::Corner => (right, up),
            Side::Back => (-right, up),
            Side::Right => (away, up),
            Side::Left => (-away, up),
            Side::Top => (right, away),
            Side::Bottom => (right, -away),
            Side::Iso => ((right + away).normalize(), (away - right + 2.0 * up).normalize()),
        };
        self.perspective = side == Side::Corner;
        if side == Side::Corner {
            self.orbit(self.target, Pixel::new(-0.5, 0.3) / RADIANS_PER_PIXEL);
        }
    }

    /// Looks straight at the XY plane of a pose that only turns and moves.
    pub fn face(&mut self, plane: Pose) {
        (self.right, self.up, self.perspective) = (plane.x_axis, plane.y_axis, false);
        self.target -= (self.target - plane.translation).project_onto_normalized(plane.z_axis);
    }

    /// The standard view that this is, if any.
    pub fn side(&self) -> Option<Side> {
        [Side::Front, Side::Back, Side::Right, Side::Left, Side::Top, Side::Bottom].into_iter().find(|&side| {
            let mut standard = *self;
            standard.look_from(side);
            (standard.right, standard.up) == (self.right, self.up)
        })
    }

    /// Turns like a turntable, so that `pivot` keeps its place on screen.
    pub fn orbit(&mut self, pivot: DVec3, drag: Pixel) {
        let upright = self.upright.axes()[2];
        let turn = DQuat::from_axis_angle(upright, -drag.x * RADIANS_PER_PIXEL)
            * DQuat::from_axis_angle(self.right, -drag.y * RADIANS_PER_PIXEL);
        self.target = pivot + turn * (self.target - pivot);
        self.right = (turn * self.right).normalize();
        self.up = (turn * self.up).reject_from_normalized(self.right).normalize();
    }

    /// Slides so that `pivot` follows the pointer.
    pub fn pan(&mut self, pivot: DVec3, drag: Pixel) {
        self.target -= (self.right * drag.x - self.up * drag.y) * self.pixel_at(pivot);
    }

    /// Magnifies by `factor` about `pivot`, which keeps its place on screen, within limits that suit `scene`.
    pub fn zoom(&mut self, pivot: DVec3, factor: f64, scene: Bounds) {
        // With the target as deep as the pivot, the near plane and the pen's units follow what is looked at.
        let view = self.view();
        let depth = view.see(pivot).z;
        if view.spread(depth) > 0.0 {
            self.target += self.forward() * depth;
            self.height *= view.spread(depth);
        }
        let size = if scene.diagonal() > 0.0 { scene.diagonal() } else { self.height };
        let height = (self.height / factor).clamp((1e-5 * size).min(self.height), (1e3 * size).max(self.height));
        self.target = pivot + (self.target - pivot) * (height / self.height);
        self.height = height;
    }

    /// Fills the canvas with `bounds`, leaving a margin.
    pub fn fit(&mut self, bounds: Bounds) {
        const MARGIN: f64 = 1.12;
        if bounds.diagonal() <= 0.0 {
            return;
        }
        self.target = bounds.centre();
        let covered = self.covered.min(0.5 * self.canvas.width());
        let aspect = f64::from((self.canvas.width() - covered).max(1.0) / self.canvas.height().max(1.0));
        let needed = |corner: DVec3| {
            let seen = self.view().see(corner);
            let nearer = if self.perspective { -seen.z / EYE_DISTANCE } else { 0.0 };
            2.0 * MARGIN * seen.y.abs().max(seen.x.abs() / aspect) + nearer
        };
        self.height = corners(bounds).map(needed).into_iter().fold(1e-3 * bounds.diagonal(), f64::max);
        self.pan(self.target, Pixel::X * f64::from(0.5 * covered));
    }

    /// Takes model points to the space that is drawn in, where the canvas is 1 high at the target. Because this is
    /// worked out in `f64`, neither the size of a model nor its distance from the origin costs precision.
    pub(crate) fn camera_from_world(&self) -> Pose {
        let turn = DMat3::from_cols(self.right, self.up, -self.forward()).transpose() / self.height;
        Pose::from_mat3_translation(turn, DVec3::NEG_Z * EYE_DISTANCE - turn * self.target)
    }

    /// The projection for the whole window, centred on the canvas. Depth runs from 1, near, to 0.
    pub(crate) fn clip_from_camera(&self, window: Vec2, scene: Bounds) -> Mat4 {
        let scale = 2.0 * self.canvas.height().max(1.0) / window;
        let shift = (2.0 * self.canvas.center() / window - 1.0) * Vec2::new(1.0, -1.0);
        if self.perspective {
            let scale = scale * EYE_DISTANCE as f32;
            let depth = Vec4::new(-shift.x, -shift.y, 0.0, -1.0);
            return Mat4::from_cols(Vec4::X * scale.x, Vec4::Y * scale.y, depth, Vec4::Z * 0.01);
        }
        let seen = if scene.is_empty() { Bounds::of([self.target]) } else { scene }.posed(&self.camera_from_world());
        let (far, range) = (seen.min.z as f32 - 1.0, (seen.max.z - seen.min.z) as f32 + 2.0);
        Mat4::from_cols(Vec4::X * scale.x, Vec4::Y * scale.y, Vec4::Z / range, shift.extend(-far / range).extend(1.0))
    }
}

fn corners(bounds: Bounds) -> [DVec3; 8] {
    let ends = [bounds.min, bounds.max];
    std::array::from_fn(|i| DVec3::new(ends[i & 1].x, ends[i >> 1 & 1].y, ends[i >> 2].z))
}

/// The nearest number with two significant digits, for lengths that a person will read.
pub fn round_length(length: f64) -> f64 {
    format!("{length:.1e}").parse().unwrap_or(length)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A thumb-sized model in survey coordinates.
    fn survey_box() -> Bounds {
        let corner = DVec3::new(4.5e5, 5.4e6, 300.0);
        Bounds { min: corner, max: corner + DVec3::new(0.03, 0.02, 0.05) }
    }

    fn lenses() -> [Lens; 2] {
        [true, false].map(|perspective| {
            let mut lens = Lens { perspective, canvas: Rect::new(70.0, 30.0, 990.0, 690.0), ..Lens::default() };
            lens.fit(survey_box());
            lens
        })
    }

    #[test]
    fn the_point_under_the_cursor_stays_under_it() {
        for mut lens in lenses() {
            let pivot = survey_box().max;
            let before = lens.on_screen(pivot).unwrap();
            lens.orbit(pivot, Pixel::new(130.0, -45.0));
            lens.zoom(pivot, 3.0, survey_box());
            lens.pan(pivot, Pixel::new(20.0, 10.0));
            assert!(lens.on_screen(pivot).unwrap().distance(before + Vec2::new(20.0, 10.0)) < 0.01);
        }
    }

    #[test]
    fn a_fitted_box_is_drawn_on_the_canvas_where_the_pen_finds_it() {
        let window = Vec2::new(1280.0, 720.0);
        for lens in lenses() {
            for corner in corners(survey_box()) {
                let seen = lens.camera_from_world().transform_point3(corner).as_vec3().to_array();
                let clip = lens.clip_from_camera(window, survey_box()).project_point3(seen.into());
                let drawn = (Vec2::new(clip.x, -clip.y) + 1.0) / 2.0 * window;
                assert!(drawn.distance(lens.on_screen(corner).unwrap()) < 0.01);
                assert!(lens.canvas.contains(drawn) && clip.z > 0.0 && clip.z < 1.0);
            }
        }
    }
}
