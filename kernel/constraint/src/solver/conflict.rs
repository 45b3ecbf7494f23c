//! Finding the equations that are at fault when there is no solution.

use std::collections::BTreeSet;

use super::descend::Goal;
use super::ldlt::Precision;
use super::restore::TOLERANCE;
use super::system::{Duty, System, largest};
use super::{Equation, Failure};

/// Up to this many suspects are tried one by one.
const MOST_TRIALS: usize = 48;

impl System {
    /// Names a set of sources that cannot hold together. If it is small, it holds without any one of them.
    pub(super) fn blame(&mut self, start: &[f64]) -> Failure {
        let all = self.sources(|place| self.rows[place].duty == Duty::Exact);
        self.move_to(start.to_vec());
        self.rescale();
        let suspects = if self.restore(200) { self.neighbours(&self.collapsed()) } else { self.compromise() };
        let mut guilty = if self.only(&suspects, start).satisfy() { all } else { suspects };
        if guilty.len() <= MOST_TRIALS {
            for source in guilty.clone() {
                let others: Vec<usize> = guilty.iter().copied().filter(|&other| other != source).collect();
                if !self.only(&others, start).satisfy() {
                    guilty = others;
                }
            }
        }
        match self.only(&guilty, start).restore(200) {
            true => Failure::Collapse(guilty),
            false => Failure::Contradiction(guilty),
        }
    }

    /// The sources of the rows that bear a force.
    pub(super) fn strained(&self) -> Vec<usize> {
        let most = self.strain();
        self.sources(|place| self.rows[place].multiplier.abs() >= 1e-4 * most)
    }

    /// The sources that are left with a misfit when all exact rows give way equally.
    fn compromise(&mut self) -> Vec<usize> {
        self.rows.iter_mut().filter(|row| row.duty == Duty::Exact).for_each(|row| row.duty = Duty::Weighted(1.0));
        self.descend(&Goal::fit(self.x.len(), 1.0, Precision::Double), 40);
        let misfit = |place: usize| if self.rows[place].duty == Duty::Off { 0.0 } else { self.rows[place].misfit() };
        let most = largest((0..self.rows.len()).map(misfit));
        self.sources(|place| misfit(place).abs() > (1e-4 * most).max(0.1 * TOLERANCE))
    }

    /// The exact sources that share an unknown with one of these.
    fn neighbours(&self, sources: &[usize]) -> Vec<usize> {
        let own = self.equations.iter().filter(|equation| sources.contains(&equation.source));
        let unknowns: BTreeSet<usize> = own.flat_map(|equation| equation.formula.unknowns()).collect();
        let shares = |equation: &Equation| equation.formula.unknowns().any(|unknown| unknowns.contains(&unknown));
        self.sources(|place| self.equations[place].sigma.is_none() && shares(&self.equations[place]))
    }

    pub(super) fn sources(&self, chosen: impl Fn(usize) -> bool) -> Vec<usize> {
        let sources = (0..self.rows.len()).filter(|&place| chosen(place)).map(|place| self.equations[place].source);
        sources.collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// `sources` is in order.
    fn only(&self, sources: &[usize], start: &[f64]) -> Self {
        let equations = self.equations.iter().filter(|equation| sources.binary_search(&equation.source).is_ok());
        let mut system = Self::new(start.len(), equations.cloned().collect());
        system.move_to(start.to_vec());
        system
    }
}
