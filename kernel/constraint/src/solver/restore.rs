//! Meeting the exact equations by the shortest steps: Newton's method, damped as by Levenberg and Marquardt.

use super::system::{Bends, Duty, RIGID, System, largest, norm};

/// The misfit that is aimed for, relative to the drawing's size.
pub const ROUNDING: f64 = 1e-14;

/// The misfit that is accepted where no step lessens it.
pub const TOLERANCE: f64 = 1e-11;

impl System {
    /// Whether it succeeded. If not, the unknowns are left where the misfit is least.
    pub fn restore(&mut self, most_steps: usize) -> bool {
        let duties: Vec<Duty> = self.rows.iter().map(|row| row.duty).collect();
        let multipliers: Vec<f64> = self.rows.iter().map(|row| row.multiplier).collect();
        self.rows.iter_mut().filter(|row| row.duty != Duty::Exact).for_each(|row| row.duty = Duty::Off);
        self.iterate(most_steps);
        for ((row, duty), multiplier) in self.rows.iter_mut().zip(duties).zip(multipliers) {
            (row.duty, row.multiplier) = (duty, multiplier);
        }
        self.holds(TOLERANCE)
    }

    /// Corrects with the factors at hand, for as long as that works well.
    pub fn coast(&mut self, tolerance: f64) {
        while !self.holds(tolerance) {
            let misfit = norm(self.violations());
            let before = self.move_by(&self.correction());
            match norm(self.violations()) / misfit {
                ..0.2 => {}
                ..1.0 => return,
                _ => return drop(self.move_to(before)),
            }
        }
    }

    pub fn holds(&self, tolerance: f64) -> bool {
        largest(self.violations()) <= tolerance * self.reach()
    }

    fn iterate(&mut self, most_steps: usize) {
        let no_force = vec![0.0; self.x.len()];
        let (mut caution, mut least, mut idle) = (1e-6_f64, f64::INFINITY, 0);
        for _ in 0..most_steps {
            let misfit = norm(self.violations());
            (least, idle) = if misfit < 0.98 * least { (misfit, 0) } else { (least, idle + 1) };
            if self.holds(ROUNDING) || idle > if self.holds(TOLERANCE) { 0 } else { 20 } {
                return;
            }
            self.linearise(Bends::None);
            self.rows.iter_mut().for_each(|row| row.binds |= row.value < 0.0);
            let compliance = RIGID.max(caution * misfit.min(1.0).powi(2));
            let Some(step) = self.step(|_| 1.0, &no_force, compliance, |row| -row.value) else {
                caution = caution.max(RIGID / misfit.min(1.0).powi(2)) * 30.0;
                continue;
            };
            let before = self.move_by(&step);
            // A long lever may swing to the right place and leave a greater misfit, which a short step then mends.
            let nearer = || idle < 3 && norm(self.correction().into_iter()) < 0.3 * norm(step.iter().copied());
            if norm(self.violations()) < misfit || nearer() {
                caution /= 5.0;
                self.coast(ROUNDING);
            } else {
                caution = (caution * 30.0).max(1e-3);
                self.move_to(before);
            }
        }
    }
}
