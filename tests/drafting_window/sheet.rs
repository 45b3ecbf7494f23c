//! The real window as a drawing board, addressed in millimetres.

use std::path::PathBuf;

use serde_json::Value;
use tracestitch_curve::{Curve, Drawing, Point, Vec2};
use tracestitch_mesh::{DVec3, View};
use tracestitch_model::Session;

use crate::desktop::{CANVAS_CENTRE, CANVAS_HEIGHT, Desktop, Paint, Picture};

/// A window with the follow tool in hand, whose document is read by saving it.
pub struct Sheet {
    pub desktop: Desktop,
    folder: tempfile::TempDir,
    /// The document as it was last read.
    pub seen: Session,
    view: View,
    /// In millimetres.
    pub pixel: f64,
}

impl Sheet {
    pub fn open(script: &[&str]) -> Self {
        let (folder, mut seen) = (tempfile::tempdir().unwrap(), Session::default());
        let save = format!("save {:?}", folder.path().join("work.stitch"));
        script.iter().chain([&save.as_str()]).for_each(|line| _ = seen.run_line(line).unwrap());
        let desktop = Desktop::open_until(folder.path(), &[&"work.stitch"], Picture::has_window);
        desktop.wait_for("the document", |desktop| desktop.title().starts_with("work"));
        desktop.keys("c");
        Self { desktop, folder, seen, view: View::orthographic(DVec3::X, DVec3::Y), pixel: 420.0 / CANVAS_HEIGHT }
    }

    pub fn look(&mut self) {
        let path = self.path("work.stitch");
        let written = || path.metadata().and_then(|file| file.modified()).ok();
        let before = written();
        self.desktop.keys("ctrl+s");
        self.desktop.wait_for("the saved document", |_| written() > before);
        self.seen.run_line(&format!("open {path:?}")).unwrap();
        let view = self.seen.document().view();
        if let Some(distance) = view.eye_distance {
            (self.view, self.pixel) = (view, distance / 2.0 / CANVAS_HEIGHT);
        }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn drawing(&self, name: &str) -> Drawing {
        let (id, drawing) = self.seen.document().find_drawing(&name.into()).unwrap();
        drawing.transformed(self.seen.document().plane_map(id).unwrap())
    }

    pub fn curve(&self, name: &str) -> Curve {
        self.drawing(name).into_curves().remove(0)
    }

    pub fn on_screen(&self, position: DVec3) -> [f64; 2] {
        let seen = self.view.project(position).unwrap() / self.pixel;
        [CANVAS_CENTRE[0] + seen.x, CANVAS_CENTRE[1] - seen.y]
    }

    pub fn pixels(&self, points: impl IntoIterator<Item: Into<Point>>) -> Vec<[f64; 2]> {
        points.into_iter().map(Into::into).map(|Point { x, y }| self.on_screen(DVec3::new(x, y, 0.0))).collect()
    }

    pub fn drag(&self, points: impl IntoIterator<Item: Into<Point>>) {
        self.desktop.drag(1, &self.pixels(points));
    }

    /// Runs along points with a hand that shakes by five pixels.
    pub fn trace(&self, points: &[Point]) {
        let shake = |step: usize| Vec2::from_angle(2.4 * step as f64) * 5.0 * self.pixel;
        self.drag(points.iter().enumerate().map(|(step, &point)| point + shake(step)));
    }

    /// Clicks a thumbnail in the drawer's first row.
    pub fn take(&self, column: u8) {
        let rims = |picture: &Picture| {
            let side_bar = (44..860).flat_map(|y| (1120..1440).map(move |x| [f64::from(x), f64::from(y)]));
            side_bar.filter(|&at| picture.paint(at) == Some(Paint::Guide)).map(|at| at[1]).reduce(f64::min)
        };
        let top = rims(&self.desktop.wait_to_see("the drawer", |picture| rims(picture).is_some())).unwrap();
        self.desktop.click([1156.0 + 61.0 * f64::from(column), top + 16.0]);
    }

    /// The place on a guide's acrylic that is farthest from every curve.
    pub fn body_of(&self, guide: &str) -> Point {
        let (drawing, scene) = (self.drawing(guide), self.seen.document().scene());
        let bounds = drawing.bounds().unwrap();
        let spread =
            (0..900).map(|n| Vec2::new(f64::from(n % 30) * bounds.width(), f64::from(n / 30) * bounds.height()));
        let inside = spread.map(|step| bounds.origin() + step / 30.0);
        let inside = inside.filter(|&point| drawing.curves().iter().filter(|it| it.contains(point)).count() == 1);
        let room = |point: &Point| scene.nearest(*point, f64::INFINITY, |_, _| true).unwrap().point.distance(*point);
        inside.max_by(|a, b| room(a).total_cmp(&room(b))).unwrap()
    }

    /// Exports the chosen object through the dialog, and returns the file's measures.
    pub fn export(&self, name: &str) -> Value {
        self.desktop.keys("ctrl+e");
        self.desktop.wait_for_dialog(true);
        self.desktop.enter(name);
        let path = self.path(name).with_extension("off");
        self.desktop.wait_for("the exported file", |_| path.exists());
        self.desktop.wait_for_dialog(false);
        tracestitch_model::info(&path).unwrap().fields.into()
    }
}
