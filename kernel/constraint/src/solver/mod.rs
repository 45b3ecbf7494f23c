//! Sparse weighted least squares with exact equations and inequalities. It knows nothing of geometry.
//!
//! Four aims are met in strict order, each only within the freedom that the earlier ones leave:
//!
//! 1. the exact equations hold;
//! 2. the weighted squares of the others are least;
//! 3. what the user holds comes as near to its target as it can;
//! 4. everything moves as little as it can.
//!
//! Kuhn and Frank (1990) give the sketch a small weight instead, which biases the result by that little.

mod conflict;
mod descend;
mod formula;
mod freedom;
mod glide;
mod ldlt;
mod restore;
mod system;
mod tape;

use descend::Goal;
pub use formula::{Formula, Function, Scratch};
pub use glide::Glide;
use ldlt::Precision;
use system::Duty;
pub use system::System;
pub use tape::{Pair, Tape, Term};

/// Says that a formula is zero, or not negative.
#[derive(Clone)]
pub struct Equation {
    pub formula: Formula,
    pub one_sided: bool,
    /// The standard deviation, in the formula's own unit.
    pub sigma: Option<f64>,
    /// Equations with the same source are named, or left out, together.
    pub source: usize,
    /// Lengths that must not vanish for the equation to mean anything, as fractions of what they were.
    pub spans: Vec<Formula>,
}

/// Each holds the sources at fault.
#[derive(Debug)]
pub enum Failure {
    Contradiction(Vec<usize>),
    Collapse(Vec<usize>),
    NoConvergence(Vec<usize>),
}

/// A span below this fraction has collapsed.
const COLLAPSED: f64 = 1e-6;

impl System {
    /// Meets all four aims. `held` gives targets for some unknowns.
    pub fn adjust(&mut self, held: &[(usize, f64)]) -> Result<(), Failure> {
        let start = self.x.clone();
        if !self.satisfy() {
            return Err(self.blame(&start));
        }
        self.fit()?;
        self.freeze();
        self.settle(held, &start);
        Ok(())
    }

    /// Meets the last two aims. The system must be frozen.
    fn settle(&mut self, held: &[(usize, f64)], start: &[f64]) {
        let mut start = start.to_vec();
        if !held.is_empty() {
            self.descend_without_collapse(&Goal::pull(self.x.len(), held));
        }
        held.iter().for_each(|&(unknown, _)| (self.pinned[unknown], start[unknown]) = (true, self.x[unknown]));
        self.descend_without_collapse(&Goal::nearest(&start));
        self.pinned.fill(false);
        // Where two constraints only touch, the error is the root of the misfit.
        self.restore(30);
    }

    /// Makes each weighted equation exact at the value that it has, so that later aims cannot trade against it.
    fn freeze(&mut self) {
        for row in self.rows.iter_mut().filter(|row| row.duty != Duty::Exact) {
            row.target += row.misfit() / row.scale;
            row.one_sided &= row.value > -restore::TOLERANCE;
            (row.duty, row.multiplier) = (Duty::Exact, 0.0);
        }
        self.precision = Precision::Double;
        self.rescale();
    }

    /// The sources whose frozen corrections are greater than so many standard deviations.
    pub fn corrected_by(&self, sigmas: f64) -> Vec<usize> {
        let over = |place: usize| {
            self.equations[place].sigma.is_some_and(|sigma| self.rows[place].target.abs() > sigmas * sigma)
        };
        self.sources(over)
    }

    fn satisfy(&mut self) -> bool {
        let start = self.x.clone();
        [0.0, 1e-2, 0.3].into_iter().any(|amount| {
            self.move_to(start.clone());
            self.jiggle(amount);
            self.rescale();
            self.restore(200) && self.collapsed().is_empty()
        })
    }

    fn fit(&mut self) -> Result<(), Failure> {
        self.rescale();
        let sigmas = self.rows.iter().zip(&self.equations).map(|(row, equation)| Some(equation.sigma? * row.scale));
        let sigmas: Vec<Option<f64>> = sigmas.collect();
        let Some(least) = sigmas.iter().flatten().copied().reduce(f64::min) else { return Ok(()) };
        let mut lightest = 1.0_f64;
        for (row, weight) in self.rows.iter_mut().zip(sigmas).filter_map(|(row, sigma)| Some((row, least / sigma?))) {
            let weight = weight.powi(2).max(1e-20);
            (row.duty, lightest) = (Duty::Weighted(weight), lightest.min(weight));
        }
        let attempts = [(Precision::Double, 40), (Precision::Quadruple, 300)];
        let arrived = attempts[usize::from(lightest < 1e-4)..].iter().any(|&(precision, steps)| {
            self.precision = precision;
            self.descend(&Goal::fit(self.x.len(), lightest, precision), steps)
        });
        match self.collapsed() {
            sources if !sources.is_empty() => Err(Failure::Collapse(sources)),
            _ if !arrived => Err(Failure::NoConvergence(self.strained())),
            _ => Ok(()),
        }
    }

    fn descend_without_collapse(&mut self, goal: &Goal) {
        let (before, spans) = (self.x.clone(), self.spans());
        self.descend(goal, 60);
        if self.has_collapsed_since(&spans) {
            self.move_to(before);
        }
    }

    /// The nearest drawing in which a line has turned far is often one in which it has no length. That is no answer.
    fn has_collapsed_since(&self, spans: &[(usize, f64)]) -> bool {
        self.spans().iter().zip(spans).any(|(now, before)| now.1 < 0.02 * before.1 || now.1 < COLLAPSED)
    }

    /// With their sources.
    fn spans(&self) -> Vec<(usize, f64)> {
        let mut scratch = Scratch::default();
        let equations = self.equations.iter().zip(&self.rows).filter(|(_, row)| row.duty != Duty::Off);
        let spans = equations.flat_map(|(equation, _)| equation.spans.iter().map(|span| (equation.source, span)));
        spans.map(|(source, span)| (source, span.value(&self.x, &mut scratch))).collect()
    }

    fn collapsed(&self) -> Vec<usize> {
        let mut sources: Vec<usize> =
            self.spans().iter().filter(|span| span.1 < COLLAPSED).map(|span| span.0).collect();
        sources.dedup();
        sources
    }
}
