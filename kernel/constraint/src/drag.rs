//! Pulling a point while the constraints hold.

use std::sync::Arc;

use kurbo::Point;
use tracestitch_curve::Drawing;

use crate::problem::Problem;
use crate::solver::Glide;
use crate::{Constraint, Element, Fault, Owner, Paper};

/// The equations are written and analysed once, so a step costs little more than a few factorisations.
/// Weighted constraints keep the corrections that they have.
pub struct Drag {
    /// As it was at the start.
    paper: Paper,
    problem: Problem,
    glide: Glide,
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
        let glide = Glide::new(problem.system());
        Ok(grip.map(|grip| Self { paper, problem, glide, grip, from }))
    }

    /// Brings the point toward a place in the plane. Returns whether it has come as near as it can, for all that the eye
    /// can tell. In a large drawing that may take several steps.
    pub fn step(&mut self, to: Point) -> bool {
        self.glide.follow(&self.targets(to))
    }

    /// The last step, made to full precision.
    pub fn finish(&mut self, to: Point) {
        self.glide.finish(&self.targets(to));
    }

    /// The drawings that have changed, in the order of their owners.
    pub fn moved(&self) -> Vec<(Owner, Arc<Drawing>)> {
        self.problem.layout.drawings(&self.paper, self.glide.unknowns())
    }

    fn targets(&self, to: Point) -> [(usize, f64); 2] {
        let offset = (to - self.from) / self.problem.layout.size;
        [(self.grip, offset.x), (self.grip + 1, offset.y)]
    }
}
