//! Combining relations: a beam search that takes or leaves each in turn.
//!
//! A relation is taken with the least movement that the freedom still left allows. One that needs no freedom is implied
//! by the others or contradicts them. A combination's score is its rewards less its movement, as log-likelihoods.

use super::propose::{MOST_ROWS, Proposal};
use super::unknowns::Unknowns;
use crate::dense::{add_scaled, dot};

/// While searching, a relation holds if it is this near to true.
const NEARLY: f64 = 1e-7;
/// The share of its reward that a relation earns if others imply it.
const IMPLIED: f64 = 0.35;
/// Beam width, times proposals, times unknowns squared.
const WORK: usize = 26_000;
const WIDEST_BEAM: usize = 28;

#[derive(Clone)]
pub(super) struct Combination {
    pub x: Vec<f64>,
    /// Orthonormal rows, end to end, that span the freedom used up.
    used: Vec<f64>,
    /// The proposals that used up freedom.
    pub taken: Vec<usize>,
    pub implied: Vec<usize>,
    reward: f64,
    pub score: f64,
}

pub(super) struct Search<'a> {
    pub unknowns: &'a Unknowns,
    pub proposals: &'a [Proposal<'a>],
    /// The standard deviation of the hand.
    pub spread: f64,
    /// Whether this is the best reading of the stroke. The others get less work.
    pub is_first: bool,
}

impl Search<'_> {
    pub fn untouched(&self) -> Combination {
        let x = self.unknowns.drawn.clone();
        Combination { x, used: Vec::new(), taken: Vec::new(), implied: Vec::new(), reward: 0.0, score: 0.0 }
    }

    /// Best first.
    pub fn combinations(&self) -> Vec<Combination> {
        let size = self.proposals.len() * self.unknowns.drawn.len().pow(2);
        let width = ((WORK / size.max(1)).min(WIDEST_BEAM) / if self.is_first { 1 } else { 4 }).max(2);
        let mut beam = vec![self.untouched()];
        for proposal in 0..self.proposals.len() {
            let grown: Vec<Combination> = beam.iter_mut().filter_map(|old| self.grow(old, proposal)).collect();
            for new in grown {
                let is_same = |old: &&mut Combination| {
                    old.used.len() == new.used.len() && old.x.iter().zip(&new.x).all(|(a, b)| (a - b).abs() < 1e-6)
                };
                match beam.iter_mut().find(is_same) {
                    Some(old) if old.score < new.score => *old = new,
                    Some(_) => {}
                    None => beam.push(new),
                }
            }
            beam.sort_by(|a, b| b.score.total_cmp(&a.score));
            beam.truncate(width);
        }
        beam
    }

    /// The combination with one more relation. If that holds already, `old` itself gains it.
    fn grow(&self, old: &mut Combination, index: usize) -> Option<Combination> {
        let (proposal, count) = (&self.proposals[index], old.x.len());
        let holds = proposal.error(&old.x) < NEARLY;
        let is_rigid = old.used.len() == count * count;
        if is_rigid && !holds {
            return None;
        }
        let mut step = Step { amounts: vec![0.0; old.used.len() / count], used: old.used.clone() };
        if !is_rigid {
            step.require(self.unknowns, proposal, &old.x);
        }
        let gained = (step.used.len() - old.used.len()) / count;
        let is_second = old.taken.iter().chain(&old.implied).any(|&other| self.proposals[other].slot == proposal.slot);
        let share = match (gained, is_second) {
            (0, true) => 0.0,
            (0, false) => IMPLIED,
            _ => (gained as f64 / proposal.freedoms as f64).clamp(IMPLIED, 1.0) * if is_second { 0.6 } else { 1.0 },
        };
        let reward = share * proposal.reward;
        if holds {
            (if gained == 0 { &mut old.implied } else { &mut old.taken }).push(index);
            (old.used, old.reward, old.score) = (step.used, old.reward + reward, old.score + reward);
            return None;
        }
        // A step that costs much more than it earns is not worth finishing.
        if gained == 0 || self.cost(dot(&step.amounts, &step.amounts)) > reward + 3.5 {
            return None;
        }
        let mut new = Combination { reward: old.reward + reward, ..old.clone() };
        new.taken.push(index);
        step.apply(self.unknowns, &mut new);
        let is_solved = self.settle(&mut new, NEARLY);
        new.score = new.reward - self.cost(self.unknowns.movement(&new.x));
        (is_solved && new.score > old.score - 4.0).then_some(new)
    }

    fn cost(&self, movement: f64) -> f64 {
        movement / (2.0 * self.spread * self.spread)
    }

    /// Newton's method on the relations taken. Whether they then hold to `tolerance`.
    pub fn settle(&self, combination: &mut Combination, tolerance: f64) -> bool {
        let mut before = f64::INFINITY;
        for _ in 0..8 {
            let errors = combination.taken.iter().map(|&index| self.proposals[index].error(&combination.x));
            let error: f64 = errors.sum();
            if error < tolerance || error.is_nan() || error > 0.6 * before {
                return error < tolerance;
            }
            let mut step = Step { used: Vec::with_capacity(combination.used.len()), amounts: Vec::new() };
            for &index in &combination.taken {
                step.require(self.unknowns, &self.proposals[index], &combination.x);
            }
            step.apply(self.unknowns, combination);
            before = error;
        }
        false
    }
}

/// The shortest move that satisfies linearised relations, by Gram-Schmidt, in coordinates where length is movement.
struct Step {
    used: Vec<f64>,
    /// How far to go along each row.
    amounts: Vec<f64>,
}

impl Step {
    fn require(&mut self, unknowns: &Unknowns, proposal: &Proposal, x: &[f64]) {
        const NUDGE: f64 = 1e-8;
        const DEPENDENT: f64 = 5e-3;
        let (count, errors) = (x.len(), (proposal.errors)(x));
        let mut scratch = vec![0.0; count * (MOST_ROWS + 1)];
        let (nudged, rows) = scratch.split_at_mut(count);
        nudged.copy_from_slice(x);
        for &unknown in &proposal.involves {
            nudged[unknown] += NUDGE;
            for (row, (after, before)) in (proposal.errors)(nudged).into_iter().zip(errors).enumerate() {
                rows[row * count + unknown] = (after - before) / NUDGE;
            }
            nudged[unknown] = x[unknown];
        }
        for (row, mut error) in rows.chunks_mut(count).zip(errors).take(proposal.rows) {
            unknowns.metric.forward(row);
            let whole = dot(row, row).sqrt();
            for (used, amount) in self.used.chunks(count).zip(&self.amounts) {
                let overlap = dot(row, used);
                add_scaled(row, -overlap, used);
                error += overlap * amount;
            }
            let rest = dot(row, row).sqrt();
            if rest > (DEPENDENT * whole).max(1e-5) && self.amounts.len() < count {
                self.used.extend(row.iter().map(|value| value / rest));
                self.amounts.push(-error / rest);
            }
        }
    }

    fn apply(self, unknowns: &Unknowns, combination: &mut Combination) {
        let mut change = vec![0.0; combination.x.len()];
        for (row, &amount) in self.used.chunks(change.len()).zip(&self.amounts) {
            add_scaled(&mut change, amount, row);
        }
        unknowns.metric.backward(&mut change);
        add_scaled(&mut combination.x, 1.0, &change);
        combination.used = self.used;
    }
}
