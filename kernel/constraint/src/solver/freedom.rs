//! What the equations leave free, and which of them say again what others have said.

use super::system::{Bends, Duty, RIGID, System, scatter};

pub struct Freedom {
    /// The number of independent ways to move.
    pub count: usize,
    /// The number of equations that follow from the others.
    pub redundancy: usize,
    /// Motions that change no equation, each a blend of all such motions, with parts of about 1.
    pub motions: [Vec<f64>; 3],
    /// The sources of the equations that take part in a redundancy.
    pub redundant: Vec<usize>,
}

impl System {
    /// Inequalities take no freedom away, and a weighted equation takes as much as an exact one.
    pub fn freedom(&mut self) -> Freedom {
        self.rows.iter_mut().for_each(|row| row.duty = if row.one_sided { Duty::Off } else { Duty::Exact });
        self.linearise(Bends::None);
        let (unknowns, size) = (self.x.len(), self.x.len() + self.rows.len());
        // By Sylvester's law of inertia, this counts the singular values of the Jacobian above 1e-6.
        let rank = [1.0, 1.3, 1.7].into_iter().find_map(|shift| self.factor(|_| -shift, 10.0 * RIGID)).unwrap_or(0);
        let compliance = [RIGID, 1e-11, 1e-6].into_iter().find(|&each| self.factor(|_| 1.0, each).is_some());
        let compliance = compliance.unwrap_or(RIGID);
        // Solving projects the first part of a vector onto the free motions, and the second onto the redundancies.
        let projected = |part: std::ops::Range<usize>, gain: f64, seed: usize| {
            let within = |place: usize, value: f64| if part.contains(&place) { value } else { 0.0 };
            let start: Vec<f64> = (0..size).map(|place| within(place, scatter(seed * size + place))).collect();
            let again = |vector: Vec<f64>, _| {
                self.ldlt.solve(&vector).iter().enumerate().map(|(place, value)| within(place, gain * value)).collect()
            };
            (0..4).fold(start, again)[part].to_vec()
        };
        let blends = [0, 1].map(|seed| projected(unknowns..size, -compliance, seed));
        let repeats = |&row: &usize| self.rows[row].is_active() && blends.iter().any(|blend| blend[row].abs() > 1e-5);
        let mut redundant: Vec<usize> =
            (0..self.rows.len()).filter(repeats).map(|row| self.equations[row].source).collect();
        redundant.dedup();
        let equations = self.rows.iter().filter(|row| row.is_active()).count();
        Freedom {
            count: unknowns.saturating_sub(rank),
            redundancy: equations.saturating_sub(rank),
            motions: [0, 1, 2].map(|seed| projected(0..unknowns, 1.0, seed)),
            redundant,
        }
    }
}
