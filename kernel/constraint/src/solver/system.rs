//! The equations at one value of the unknowns, and the linear system that gives a step from there.
//!
//! Every step solves `[H Jᵀ; J -C] [d; λ] = [-g; -r]`. `C` is each row's compliance: its variance, or next to nothing
//! for an exact row. That little keeps redundant rows from making the matrix singular.

use super::Equation;
use super::formula::Scratch;
use super::ldlt::{Ldlt, Precision};

/// The second derivatives of a row with more unknowns than this are left out, because they would fill the matrix.
const MOST_CURVED_UNKNOWNS: usize = 24;

/// The least compliance that double precision can tell from none, beside a stiffness of 1.
pub const RIGID: f64 = 1e-13;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Duty {
    Off,
    Exact,
    Weighted(f64),
}

/// The second derivatives of the rows that go into `H`.
#[derive(Clone, Copy)]
pub enum Bends {
    None,
    Exact,
    /// Their squares, which measure how far a step turns a row's gradient, and never make a saddle. They count by this
    /// firmness, and by the force in the row.
    Resisting(f64),
}

/// An equation, scaled so that its gradient is about 1 long.
#[derive(Clone)]
pub struct Row {
    pub duty: Duty,
    /// Whether the value may also be positive.
    pub one_sided: bool,
    /// Whether it takes part in the next step. A one-sided row does only while it binds.
    pub binds: bool,
    pub scale: f64,
    /// The formula's value that counts as zero.
    pub target: f64,
    pub value: f64,
    /// What the value would be after the last step, if the formula were linear.
    pub foreseen: f64,
    pub multiplier: f64,
}

impl Row {
    pub fn misfit(&self) -> f64 {
        if self.one_sided && self.value > 0.0 { 0.0 } else { self.value }
    }

    pub fn is_active(&self) -> bool {
        self.duty != Duty::Off && (self.binds || !self.one_sided)
    }
}

pub struct System {
    pub equations: Vec<Equation>,
    pub rows: Vec<Row>,
    /// Displacements from the start, in units of the drawing's size.
    pub x: Vec<f64>,
    /// Unknowns that no step changes.
    pub pinned: Vec<bool>,
    /// Whether steps heed second derivatives.
    pub curved: bool,
    pub precision: Precision,
    jacobian: Vec<f64>,
    /// Where each row starts in `jacobian`.
    starts: Vec<usize>,
    hessian: Vec<f64>,
    pub ldlt: Ldlt,
    scratch: Scratch,
}

impl System {
    pub fn new(unknowns: usize, equations: Vec<Equation>) -> Self {
        let size = unknowns + equations.len();
        let (mut entries, mut starts): (Vec<_>, _) = ((0..size).map(|place| [place; 2]).collect(), vec![0]);
        for (row, equation) in equations.iter().enumerate() {
            entries.extend(equation.formula.unknowns().map(|unknown| [unknown, unknowns + row]));
            starts.push(entries.len() - size);
        }
        for columns in equations.iter().map(|equation| equation.formula.unknowns()) {
            if columns.len() <= MOST_CURVED_UNKNOWNS {
                for (place, a) in columns.clone().enumerate() {
                    entries.extend(columns.clone().take(place + 1).map(|b| [a, b]));
                }
            }
        }
        let row = |equation: &Equation| Row {
            duty: if equation.sigma.is_some() { Duty::Off } else { Duty::Exact },
            one_sided: equation.one_sided,
            binds: false,
            scale: 1.0,
            target: 0.0,
            value: 0.0,
            foreseen: 0.0,
            multiplier: 0.0,
        };
        let mut system = Self {
            rows: equations.iter().map(row).collect(),
            equations,
            x: vec![0.0; unknowns],
            pinned: vec![false; unknowns],
            curved: false,
            precision: Precision::Double,
            jacobian: Vec::new(),
            starts,
            hessian: Vec::new(),
            ldlt: Ldlt::new(size, &entries),
            scratch: Scratch::default(),
        };
        system.rescale();
        system
    }

    pub fn rescale(&mut self) {
        for (row, equation) in self.rows.iter_mut().zip(&self.equations) {
            let slope = equation.formula.sensitivity(&self.x, &mut self.scratch);
            row.scale = if slope.is_normal() { 1.0 / slope } else { row.scale };
        }
        self.move_to(self.x.clone());
    }

    /// Gives back the former unknowns.
    pub fn move_to(&mut self, x: Vec<f64>) -> Vec<f64> {
        for (row, equation) in self.rows.iter_mut().zip(&self.equations) {
            row.value = row.scale * (equation.formula.value(&x, &mut self.scratch) - row.target);
        }
        std::mem::replace(&mut self.x, x)
    }

    pub fn move_by(&mut self, step: &[f64]) -> Vec<f64> {
        self.move_to(self.x.iter().zip(step).map(|(x, step)| x + step).collect())
    }

    /// The size of the drawing as it now is, to which rounding errors are proportional.
    pub fn reach(&self) -> f64 {
        1.0 + largest(self.x.iter().copied())
    }

    /// The misfits of the exact rows.
    pub fn violations(&self) -> impl Iterator<Item = f64> {
        self.rows.iter().filter(|row| row.duty == Duty::Exact).map(Row::misfit)
    }

    pub fn linearise(&mut self, bends: Bends) {
        self.jacobian.clear();
        self.hessian.clear();
        let mut own = Vec::new();
        for (row, Equation { formula, .. }) in self.rows.iter().zip(&self.equations) {
            let slopes = formula.gradient(&self.x, &mut self.scratch).zip(formula.unknowns());
            self.jacobian.extend(slopes.map(|(slope, at)| if self.pinned[at] { 0.0 } else { row.scale * slope }));
            let count = formula.unknowns().len();
            match bends {
                _ if count > MOST_CURVED_UNKNOWNS => {}
                Bends::None => {}
                Bends::Exact if row.multiplier == 0.0 => {
                    self.hessian.extend(std::iter::repeat_n(0.0, count * (count + 1) / 2))
                }
                Bends::Exact => {
                    formula.hessian(row.scale * row.multiplier, &mut self.scratch, &mut own);
                    (0..count).for_each(|a| self.hessian.extend(&own[a * count..][..=a]));
                }
                Bends::Resisting(firmness) => {
                    formula.hessian(row.scale, &mut self.scratch, &mut own);
                    let size = norm(own.iter().copied());
                    let weight = if size > 0.0 { firmness + row.multiplier.abs() / size } else { 0.0 };
                    let line = |a: usize| own[a * count..][..count].iter();
                    let square = |a, b| line(a).zip(line(b)).map(|(a, b)| a * b).sum::<f64>();
                    (0..count).for_each(|a| self.hessian.extend((0..=a).map(|b| weight * square(a, b))));
                }
            }
        }
    }

    /// How far `step` changes a row, to first order.
    pub fn change(&self, row: usize, step: &[f64]) -> f64 {
        let slopes = &self.jacobian[self.starts[row]..];
        self.equations[row].formula.unknowns().zip(slopes).map(|(unknown, slope)| slope * step[unknown]).sum()
    }

    /// Gives the number of positive eigenvalues. `compliance` is that of the exact rows.
    pub fn factor(&mut self, stiffness: impl Fn(usize) -> f64, compliance: f64) -> Option<usize> {
        let stiffness = |unknown| if self.pinned[unknown] { 1e60 } else { stiffness(unknown) };
        let mut values: Vec<f64> = (0..self.x.len()).map(stiffness).collect();
        values.extend(self.rows.iter().map(|row| match row.duty {
            Duty::Weighted(weight) => -1.0 / weight,
            _ => -compliance,
        }));
        for (row, ends) in self.rows.iter().zip(self.starts.windows(2)) {
            values
                .extend(self.jacobian[ends[0]..ends[1]].iter().map(|&slope| if row.is_active() { slope } else { 0.0 }));
        }
        values.extend(&self.hessian);
        self.ldlt.factor(&values, self.precision)
    }

    /// The step to the least of the quadratic model, or `None` if it has no least. One-sided rows are taken in and
    /// let go until those that bind agree with the step. `wanted` is the right-hand side of an active row.
    pub fn step(
        &mut self,
        stiffness: impl Fn(usize) -> f64,
        force: &[f64],
        compliance: f64,
        wanted: impl Fn(&Row) -> f64,
    ) -> Option<Vec<f64>> {
        const MOST_ROUNDS: usize = 12;
        let unknowns = self.x.len();
        let mut round = 0;
        loop {
            self.factor(&stiffness, compliance).filter(|&positive| positive == unknowns)?;
            let mut step = self.solve(force, &wanted);
            let multipliers = step.split_off(unknowns);
            let disagrees = |&place: &usize| match &self.rows[place] {
                row if !row.one_sided || row.duty == Duty::Off => false,
                row if row.binds => multipliers[place] > 0.0,
                row => row.value + self.change(place, &step) < -1e-14,
            };
            let changed: Vec<usize> = (0..self.rows.len()).filter(disagrees).collect();
            round += 1;
            if changed.is_empty() || round == MOST_ROUNDS {
                self.rows.iter_mut().zip(multipliers).for_each(|(row, multiplier)| row.multiplier = multiplier);
                return step.iter().all(|part| part.is_finite()).then_some(step);
            }
            // Changing all at once is quick but can cycle.
            let count = if round < MOST_ROUNDS / 2 { changed.len() } else { 1 };
            changed[..count].iter().for_each(|&place| self.rows[place].binds ^= true);
        }
    }

    /// The step toward the exact rows that the last factors give.
    pub fn correction(&self) -> Vec<f64> {
        let mut step =
            self.solve(&vec![0.0; self.x.len()], |row| if row.duty == Duty::Exact { -row.value } else { 0.0 });
        step.truncate(self.x.len());
        step
    }

    /// The step toward the values that were foreseen for the rows.
    pub fn step_to_foreseen(&mut self, stiffness: f64, compliance: f64) -> Option<Vec<f64>> {
        self.linearise(Bends::None);
        self.factor(|_| stiffness, compliance)?;
        let mut step = self.solve(&vec![0.0; self.x.len()], |row| row.foreseen - row.value);
        step.truncate(self.x.len());
        step.iter().all(|part| part.is_finite()).then_some(step)
    }

    fn solve(&self, force: &[f64], wanted: impl Fn(&Row) -> f64) -> Vec<f64> {
        let rows = self.rows.iter().map(|row| if row.is_active() { wanted(row) } else { 0.0 });
        self.ldlt.solve(&force.iter().copied().chain(rows).collect::<Vec<_>>())
    }

    /// Moves off a place of exact symmetry, such as three points in a line, where no first derivative shows the way.
    pub fn jiggle(&mut self, amount: f64) {
        let noise = |(unknown, &pinned): (usize, &bool)| if pinned { 0.0 } else { amount * scatter(unknown) };
        self.move_by(&self.pinned.iter().enumerate().map(noise).collect::<Vec<_>>());
    }
}

pub fn norm(numbers: impl Iterator<Item = f64>) -> f64 {
    numbers.map(|number| number * number).sum::<f64>().sqrt()
}

/// The largest magnitude, which is infinite if one is no number.
pub fn largest(numbers: impl Iterator<Item = f64>) -> f64 {
    numbers.map(|number| if number.is_nan() { f64::INFINITY } else { number.abs() }).fold(0.0, f64::max)
}

/// Between -1 and 1 with no pattern, and the same in every run.
pub fn scatter(index: usize) -> f64 {
    let mix = |bits: u64| (bits ^ (bits >> 31)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    mix(mix(mix(index as u64 + 1))) as i64 as f64 / i64::MAX as f64
}
