//! A session that checks its meshes after every command.

use std::path::PathBuf;

use tracestitch_mesh::{DVec2, Placed, measure};
use tracestitch_model::language::Name;
use tracestitch_model::{Cause, Error, Outcome, Session};

use crate::common::{data, field};

#[derive(Default)]
pub struct Work {
    pub session: Session,
    /// Off when the input is not valid itself.
    pub unchecked: bool,
}

impl Work {
    pub fn new(script: &str) -> Self {
        let mut work = Self::default();
        work.run(script);
        work
    }

    /// Runs commands separated by semicolons, and returns the outcome of the last.
    #[track_caller]
    pub fn run(&mut self, script: &str) -> Outcome {
        let mut last = Outcome::default();
        for line in script.split(';') {
            last = self.attempt(line).unwrap_or_else(|error| panic!("{error}\n{}\n{line}", self.script()));
        }
        last
    }

    #[track_caller]
    pub fn attempt(&mut self, line: &str) -> Result<Outcome, Error> {
        let result = self.session.run_line(line);
        assert!(
            !result.as_ref().is_err_and(|error| error.cause == Cause::Bug),
            "{result:?}\n{}\n{line}",
            self.script()
        );
        let document = self.session.document();
        for object in document.objects().iter().filter(|_| !self.unchecked) {
            assert_eq!(measure::validate(document.surface(object.id)), Ok(()), "{}\n{}", object.name, self.script());
        }
        result
    }

    /// Runs a command that must be refused with these words, and change nothing.
    #[track_caller]
    pub fn refuse(&mut self, line: &str, words: &str) -> Error {
        let before = self.meshes();
        let error = self.attempt(line).expect_err(line);
        assert!(error.message.contains(words), "{error}");
        assert!(before == self.meshes(), "{line} changed a mesh");
        error
    }

    pub fn meshes(&self) -> Vec<tracestitch_mesh::Mesh> {
        let document = self.session.document();
        document.objects().iter().map(|object| (***document.surface(object.id)).clone()).collect()
    }

    /// What was done so far, to run again with `tracestitch run`.
    pub fn script(&self) -> String {
        self.session.history().join("\n")
    }

    pub fn placed(&self, name: &str) -> Placed<'_> {
        let document = self.session.document();
        document.placed(document.find(&Name(name.into())).unwrap())
    }

    pub fn area(&self, name: &str) -> f64 {
        measure::area(self.placed(name).mesh(), &self.placed(name).pose)
    }

    pub fn volume(&self, name: &str) -> f64 {
        measure::volume(self.placed(name).mesh(), &self.placed(name).pose)
    }

    pub fn border_length(&self, name: &str) -> f64 {
        let placed = self.placed(name);
        measure::borders(placed.mesh()).map(|edge| placed.segment(edge)).map(|[a, b]| a.distance(b)).sum()
    }

    pub fn components(&self, name: &str) -> usize {
        measure::components(self.placed(name).mesh())
    }

    pub fn is_closed(&self, name: &str) -> bool {
        measure::borders(self.placed(name).mesh()).next().is_none()
    }

    /// Runs the commands, and returns the area that is selected after them.
    #[track_caller]
    pub fn selects(&mut self, script: &str) -> f64 {
        field(&self.run(script), "selected_area")
    }
}

pub fn points(points: impl IntoIterator<Item = DVec2>) -> String {
    points.into_iter().map(|point| format!("({:e} {:e})", point.x, point.y)).collect::<Vec<_>>().join(" ")
}

/// The corners of a regular polygon.
pub fn ring(centre: DVec2, radius: f64, corners: usize) -> Vec<DVec2> {
    (0..corners)
        .map(|k| centre + DVec2::from_angle(std::f64::consts::TAU * k as f64 / corners as f64) * radius)
        .collect()
}

pub fn polygon_area(corners: &[DVec2]) -> f64 {
    corners.windows(2).map(|pair| (pair[0] - corners[0]).perp_dot(pair[1] - corners[0])).sum::<f64>().abs() / 2.0
}

pub fn shared_meshes() -> PathBuf {
    data().join("meshes")
}

pub fn import(file: &str, name: &str) -> String {
    format!("import {:?} as {name}", shared_meshes().join(file))
}
