//! Pulling a point while the constraints hold.

use kurbo::Point;

use crate::problem::Problem;
use crate::solver::System;
use crate::{Constraint, Element, Fault, Paper};

/// The equations are written and analysed once, so a step costs little more than a few factorisations.
/// Weighted constraints keep the corrections that they have.
pub struct Drag {
    /// As it was at the start.
    paper: Paper,
    problem: Problem,
    system: System,
    /// The first of the two unknowns that are tied to the point.
    grip: usize,
    from: Point,
}

impl Drag {
    /// `None` if the element is no point.
    pub fn new(paper: Paper, constraints: &[&Constraint], point: Element) -> Result<Option<Self>, Fault> {
        let Some(from) = paper.point(point) else { return Ok(None) };
        let (problem, grip) = Problem::new(&paper, constraints, &[point], |figure| {
            let (pair, grip) = (figure.point(point)?, figure.layout.scales.len());
            for term in [pair.x, pair.y] {
                let copy = figure.unknown(term.start, figure.layout.size);
                figure.demand(term - copy);
            }
            Some(grip)
        })?;
        let mut system = problem.system();
        system.accept_as_it_is();
        Ok(grip.map(|grip| Self { paper, problem, system, grip, from }))
    }

    /// Brings the point toward a place in the plane, as near as the eye can tell that it can come.
    pub fn step(&mut self, to: Point) {
        self.system.glide(&self.targets(to));
    }

    /// The last step, made to full precision.
    pub fn finish(&mut self, to: Point) {
        self.system.settle(&self.targets(to), &self.system.x.clone());
    }

    /// The drawings as they are now.
    pub fn paper(&self) -> Paper {
        let mut paper = self.paper.clone();
        paper.replace(self.problem.layout.curves(&self.paper, &self.system.x));
        paper
    }

    fn targets(&self, to: Point) -> [(usize, f64); 2] {
        let offset = (to - self.from) / self.problem.layout.size;
        [(self.grip, offset.x), (self.grip + 1, offset.y)]
    }
}
