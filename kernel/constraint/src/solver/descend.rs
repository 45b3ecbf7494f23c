//! Least squares among the drawings that meet the exact equations.
//!
//! Each step is a damped Newton step along those equations, and is then brought back onto them. So the search can stop
//! at any time with a valid drawing, and redundant equations are only ever linearised where they agree.

use super::ldlt::Precision;
use super::restore::{ROUNDING, TOLERANCE};
use super::system::{Bends, Duty, RIGID, Row, System, largest};

/// What is made least, together with the weighted rows: the distance of some unknowns from given values.
pub struct Goal {
    pub anchors: Vec<Option<f64>>,
    /// The least stiffness of an unknown that has no anchor. It makes steps short where nothing else does.
    pub inertia: f64,
    pub compliance: f64,
}

impl Goal {
    pub fn nearest(to: &[f64]) -> Self {
        Self { anchors: to.iter().copied().map(Some).collect(), inertia: 0.0, compliance: RIGID }
    }

    pub fn pull(unknowns: usize, targets: &[(usize, f64)]) -> Self {
        let mut anchors = vec![None; unknowns];
        targets.iter().for_each(|&(unknown, target)| anchors[unknown] = Some(target));
        Self { anchors, inertia: 1e-6, compliance: RIGID / 1e-6 }
    }

    /// For weights from `lightest` to 1.
    pub fn fit(unknowns: usize, lightest: f64, precision: Precision) -> Self {
        let (inertia, compliance) = match precision {
            Precision::Double => (1e-8, 1e-6),
            Precision::Quadruple => ((1e-12 * lightest).max(1e-24), (1e-16 / lightest).clamp(1e-12, 1e-5)),
        };
        Self { anchors: vec![None; unknowns], inertia, compliance }
    }

    /// From each unknown to its anchor.
    pub fn offsets(&self, x: &[f64]) -> Vec<f64> {
        self.anchors.iter().zip(x).map(|(anchor, x)| anchor.map_or(0.0, |anchor| anchor - x)).collect()
    }

    /// `least` is that of an unknown without an anchor.
    pub fn stiffness(&self, unknown: usize, least: f64) -> f64 {
        if self.anchors[unknown].is_some() { 1.0 } else { least }
    }
}

impl System {
    /// Whether it arrived at a least. The exact rows must hold at the start.
    pub fn descend(&mut self, goal: &Goal, most_steps: usize) -> bool {
        self.curved = false;
        self.rows.iter_mut().for_each(|row| row.multiplier = 0.0);
        let arrived = self.follow_slope(goal, most_steps);
        if !arrived || !self.is_on_saddle(goal) {
            return arrived;
        }
        let (saddle, cost) = (self.x.clone(), self.cost(goal));
        self.jiggle(1e-3);
        if !(self.restore(20) && self.follow_slope(goal, most_steps) && self.cost(goal) < cost * (1.0 - 1e-9)) {
            self.move_to(saddle);
        }
        true
    }

    fn follow_slope(&mut self, goal: &Goal, most_steps: usize) -> bool {
        let mut damping = 0.0_f64;
        for _ in 0..most_steps {
            let (cost, reach, strain) = (self.cost(goal), self.reach(), self.strain());
            let force = goal.offsets(&self.x);
            let weighted = self.rows.iter().filter(|row| matches!(row.duty, Duty::Weighted(_)));
            if largest(force.iter().copied().chain(weighted.map(Row::misfit))) <= ROUNDING * reach {
                self.curved = false;
                return true;
            }
            let wanted = |row: &Row| match row.duty {
                Duty::Exact if row.value.abs() <= TOLERANCE * reach => -goal.compliance * row.multiplier,
                Duty::Exact => -goal.compliance * row.multiplier - row.value,
                _ => -row.value,
            };
            let least = goal.inertia.max(1e-10 * strain);
            // Near a saddle the second derivatives give no least, and the way down is found sooner without them.
            let attempts =
                [(Bends::Exact, damping), (Bends::Exact, damping.max(1e-2 * strain)), (Bends::None, damping)];
            let step = attempts[if self.curved { 0 } else { 2 }..].iter().find_map(|&(bends, damping)| {
                self.linearise(bends);
                self.step(|unknown| damping + goal.stiffness(unknown, least), &force, goal.compliance, wanted)
            });
            let Some(step) = step else {
                damping = (10.0 * damping).max(10.0 * least).max(1e-4 * strain);
                continue;
            };
            let (length, useful) = (largest(step.iter().copied()), self.useful_part(goal, &step));
            let rounding = ROUNDING * reach;
            let forces: f64 = self.rows.iter().map(|row| row.multiplier.abs()).sum();
            let bound = cost + 1e-14 * cost + rounding * (rounding + forces);
            let before = self.advance(&step, goal, least + damping, bound);
            let accepted = self.restore(8) && self.cost(goal) <= bound;
            // Where the misfits do not vanish, leaving out second derivatives makes the search crawl or swing.
            self.curved = !accepted || self.cost(goal) > 0.5 * cost;
            if !accepted {
                self.move_to(before);
            }
            let idle = length <= 1e-6 * reach && useful <= 1e-6 * length + ROUNDING * reach;
            if (length <= 1e-11 * reach || idle) && (damping <= least.max(1e-3 * strain) || !accepted) {
                return true;
            }
            damping = match accepted {
                true => 0.1 * damping,
                false => (10.0 * damping).max(10.0 * least).max(1e-2 * self.strain()),
            };
        }
        false
    }

    /// Takes a step, and gives back the former unknowns. A straight step leaves the curved valley of a heavy row at a
    /// cost that no light row can make up for, so it is led back until the cost is within `bound`.
    fn advance(&mut self, step: &[f64], goal: &Goal, stiffness: f64, bound: f64) -> Vec<f64> {
        let is_weighted = |row: &Row| matches!(row.duty, Duty::Weighted(_));
        for place in 0..self.rows.len() {
            let row = &self.rows[place];
            self.rows[place].foreseen = if is_weighted(row) { row.value + self.change(place, step) } else { 0.0 };
        }
        let before = self.move_by(step);
        self.coast(ROUNDING);
        for _ in 0..if self.rows.iter().any(is_weighted) { 6 } else { 0 } {
            let is_over = self.cost(goal) > bound;
            let Some(step) = is_over.then(|| self.step_to_foreseen(stiffness, goal.compliance)).flatten() else {
                break;
            };
            self.move_by(&step);
        }
        before
    }

    fn cost(&self, goal: &Goal) -> f64 {
        let anchored = goal.anchors.iter().zip(&self.x).filter_map(|(anchor, x)| Some((x - (*anchor)?).powi(2)));
        let weighted = self.rows.iter().filter_map(|row| match row.duty {
            Duty::Weighted(weight) => Some(weight * row.misfit().powi(2)),
            _ => None,
        });
        0.5 * anchored.chain(weighted).sum::<f64>()
    }

    /// The greatest force in any row.
    pub(super) fn strain(&self) -> f64 {
        largest(self.rows.iter().map(|row| row.multiplier))
    }

    /// How much of a step the goal can tell from no step.
    fn useful_part(&self, goal: &Goal, step: &[f64]) -> f64 {
        let anchored = goal.anchors.iter().zip(step).filter_map(|(anchor, &part)| anchor.map(|_| part));
        let weighted = (0..self.rows.len()).filter(|&row| matches!(self.rows[row].duty, Duty::Weighted(_)));
        largest(anchored.chain(weighted.map(|row| self.change(row, step))))
    }

    pub(super) fn is_on_saddle(&mut self, goal: &Goal) -> bool {
        let least = goal.inertia.max(1e-5 * self.strain());
        if self.strain() < 1e-9 * goal.inertia.max(1e-6) {
            return false;
        }
        self.linearise(Bends::Exact);
        self.factor(|unknown| goal.stiffness(unknown, least), goal.compliance)
            .is_some_and(|positive| positive < self.x.len())
    }
}
