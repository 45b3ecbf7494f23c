//! A folder with a scene that is seen from above at a known scale, and what the window leaves in it.

use std::f64::consts::PI;
use std::path::{Path, PathBuf};

use tracestitch_mesh::{Bounds, DVec3};

use crate::desktop::{CANVAS_CENTRE, CANVAS_HEIGHT, Desktop, Point};

pub const SHEET: &str = "plane 60 60 segments 7 as sheet\nguide sheet\n";

pub struct Scene(tempfile::TempDir);

/// The view makes the canvas 100 units high.
pub fn on_screen([x, y]: Point) -> Point {
    [CANVAS_CENTRE[0] + x * CANVAS_HEIGHT / 100.0, CANVAS_CENTRE[1] - y * CANVAS_HEIGHT / 100.0]
}

/// The area within `radius` of a straight line.
pub fn capsule(radius: f64, length: f64) -> f64 {
    PI * radius * radius + 2.0 * radius * length
}

impl Scene {
    pub const SCRIPT: &str = "scene.trace";

    pub fn new(script: &str, settings: &str) -> Self {
        let scene = Self(tempfile::tempdir().unwrap());
        std::fs::create_dir_all(scene.file("home/tracestitch")).unwrap();
        let settings = format!("[general]\nlog_commands = true\n{settings}");
        std::fs::write(scene.file("home/tracestitch/settings.toml"), settings).unwrap();
        let script = format!("{script}view free right (1 0 0) up (0 1 0) eye 200\n");
        std::fs::write(scene.file(Self::SCRIPT), script).unwrap();
        scene
    }

    pub fn folder(&self) -> &Path {
        self.0.path()
    }

    pub fn file(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Waits until the log has a line that goes on like this after its time. Errors fail the test.
    pub fn wait_for_log(&self, desktop: &Desktop, start: &str) -> String {
        let mut found = None;
        desktop.wait_for(start, |_| {
            let log = std::fs::read_to_string(self.file("home/tracestitch/commands.log")).unwrap_or_default();
            assert!(!log.contains("\terror\t"), "{log}");
            let mut lines = log.lines().filter_map(|line| Some(line.split_once('\t')?.1));
            found = lines.find(|line| line.starts_with(start)).map(String::from);
            found.is_some()
        });
        found.unwrap()
    }

    /// The area and the bounds of an exported surface, which must be sound.
    pub fn surface(&self, name: &str) -> (f64, Bounds) {
        let measures = tracestitch_model::info(&self.file(name)).unwrap().fields;
        assert_eq!([&measures["components"], &measures["non_manifold_edges"], &measures["flipped_edges"]], [1, 0, 0]);
        let positions = tracestitch_formats::read(&self.file(name)).unwrap().positions;
        (measures["area"].as_f64().unwrap(), Bounds::of(positions.into_iter().map(DVec3::from)))
    }
}
