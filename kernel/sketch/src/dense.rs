//! Small symmetric positive-definite systems.

/// The lower triangle `L` of a matrix `L Lᵀ`.
pub(crate) struct Cholesky(Vec<Vec<f64>>);

impl Cholesky {
    /// Reads the lower triangle only. `None` if the matrix is not positive definite.
    pub fn new(mut rows: Vec<Vec<f64>>) -> Option<Self> {
        for i in 0..rows.len() {
            for j in 0..=i {
                let rest = rows[i][j] - dot(&rows[i][..j], &rows[j][..j]);
                if i == j && (rest.is_nan() || rest <= 0.0) {
                    return None;
                }
                rows[i][j] = if i == j { rest.sqrt() } else { rest / rows[j][j] };
            }
        }
        Some(Self(rows))
    }

    /// Multiplies by `L⁻¹`.
    pub fn forward(&self, vector: &mut [f64]) {
        for (i, row) in self.0.iter().enumerate() {
            vector[i] = (vector[i] - dot(&row[..i], vector)) / row[i];
        }
    }

    /// Multiplies by `L⁻ᵀ`.
    pub fn backward(&self, vector: &mut [f64]) {
        for (i, row) in self.0.iter().enumerate().rev() {
            vector[i] /= row[i];
            let factor = -vector[i];
            add_scaled(&mut vector[..i], factor, row);
        }
    }
}

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub(crate) fn add_scaled(sum: &mut [f64], factor: f64, vector: &[f64]) {
    sum.iter_mut().zip(vector).for_each(|(sum, value)| *sum += factor * value);
}

/// The `x` for which `row · x` is nearest to `value` over all equations.
pub(crate) fn least_squares<const N: usize>(equations: impl Iterator<Item = ([f64; N], f64)>) -> Option<[f64; N]> {
    let (mut matrix, mut x) = (vec![vec![0.0; N]; N], [0.0; N]);
    for (row, value) in equations {
        matrix.iter_mut().zip(row).for_each(|(sums, factor)| add_scaled(sums, factor, &row));
        add_scaled(&mut x, value, &row);
    }
    let factors = Cholesky::new(matrix)?;
    factors.forward(&mut x);
    factors.backward(&mut x);
    Some(x)
}
