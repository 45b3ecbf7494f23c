//! Sparse LDLᵀ on faer. Its generics are slow to compile, so they stay in this file.

use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::sparse::linalg::amd;
use faer::sparse::linalg::cholesky::simplicial::{self, SimplicialLdltRef, SymbolicSimplicialCholesky};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMat};
use faer::traits::ComplexField;
use faer::{Conj, MatMut, Par, fx128};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Precision {
    Double,
    /// Twice the digits, at about ten times the cost.
    Quadruple,
}

/// A symmetric matrix whose pattern is analysed once and whose values change.
pub struct Ldlt {
    /// Where each row went in the order of elimination.
    places: Vec<usize>,
    pattern: SymbolicSparseColMat<usize>,
    /// Where each entry went in the pattern.
    slots: Vec<usize>,
    symbolic: SymbolicSimplicialCholesky<usize>,
    factors: Factors,
}

enum Factors {
    Double(Vec<f64>),
    Quadruple(Vec<fx128>),
}

impl Ldlt {
    /// Entries may lie in either triangle, and those in one place add up. The diagonal must be among them.
    pub fn new(size: usize, entries: &[[usize; 2]]) -> Self {
        let (mut order, mut places) = (vec![0; size], (0..size).collect::<Vec<_>>());
        let (pattern, _) = upper_pattern(entries, &places);
        let mut memory = MemBuffer::new(StackReq::any_of(&[
            amd::order_scratch::<usize>(size, entries.len()),
            simplicial::factorize_simplicial_symbolic_cholesky_scratch::<usize>(size),
        ]));
        let stack = MemStack::new(&mut memory);
        amd::order(&mut order, &mut places, pattern.as_ref(), Default::default(), stack).expect("enough memory");
        let (pattern, slots) = upper_pattern(entries, &places);
        let (mut parents, mut counts) = (vec![0; size], vec![0; size]);
        let tree = simplicial::prefactorize_symbolic_cholesky(&mut parents, &mut counts, pattern.as_ref(), stack);
        let symbolic = simplicial::factorize_simplicial_symbolic_cholesky(pattern.as_ref(), tree, &counts, stack);
        Self {
            places,
            pattern,
            slots,
            symbolic: symbolic.expect("enough memory"),
            factors: Factors::Double(Vec::new()),
        }
    }

    /// Of the factors.
    pub fn entries(&self) -> usize {
        self.symbolic.len_val()
    }

    /// Takes a value for each entry. Gives the number of positive eigenvalues, or `None` at a zero pivot.
    pub fn factor(&mut self, values: &[f64], precision: Precision) -> Option<usize> {
        let mut sums = vec![0.0; self.pattern.row_idx().len()];
        self.slots.iter().zip(values).for_each(|(&slot, value)| sums[slot] += value);
        self.factors = match precision {
            Precision::Double => Factors::Double(self.factors_of(&sums)?),
            Precision::Quadruple => Factors::Quadruple(self.factors_of(&widened(&sums))?),
        };
        let pivots = self.symbolic.col_ptr()[..self.places.len()].iter().map(|&start| match &self.factors {
            Factors::Double(factors) => factors[start],
            Factors::Quadruple(factors) => factors[start].0,
        });
        Some(pivots.filter(|&pivot| pivot > 0.0).count())
    }

    pub fn solve(&self, right: &[f64]) -> Vec<f64> {
        let mut ordered = vec![0.0; right.len()];
        self.places.iter().zip(right).for_each(|(&place, &value)| ordered[place] = value);
        let solution = match &self.factors {
            Factors::Double(factors) => self.solved(factors, ordered),
            Factors::Quadruple(factors) => self.solved(factors, widened(&ordered)).iter().map(|x| x.0).collect(),
        };
        self.places.iter().map(|&place| solution[place]).collect()
    }

    fn factors_of<T: ComplexField>(&self, values: &[T]) -> Option<Vec<T>> {
        let mut factors = vec![T::zero_impl(); self.symbolic.len_val()];
        let scratch = simplicial::factorize_simplicial_numeric_ldlt_scratch::<usize, T>(self.places.len());
        let (matrix, mut memory) = (SparseColMatRef::new(self.pattern.as_ref(), values), MemBuffer::new(scratch));
        let stack = MemStack::new(&mut memory);
        simplicial::factorize_simplicial_numeric_ldlt(&mut factors, matrix, Default::default(), &self.symbolic, stack)
            .ok()?;
        Some(factors)
    }

    fn solved<T: ComplexField>(&self, factors: &[T], mut right: Vec<T>) -> Vec<T> {
        let column = MatMut::from_column_major_slice_mut(&mut right, self.places.len(), 1);
        let factors = SimplicialLdltRef::new(&self.symbolic, factors);
        factors.solve_in_place_with_conj(Conj::No, column, Par::Seq, MemStack::new(&mut []));
        right
    }
}

fn widened(values: &[f64]) -> Vec<fx128> {
    values.iter().map(|&value| fx128::from_f64(value)).collect()
}

/// The upper triangle after reordering, and the slot of each entry in it.
fn upper_pattern(entries: &[[usize; 2]], places: &[usize]) -> (SymbolicSparseColMat<usize>, Vec<usize>) {
    let size = places.len();
    let mut columns = vec![Vec::new(); size];
    for (entry, ends) in entries.iter().enumerate() {
        let [a, b] = ends.map(|end| places[end]);
        columns[a.max(b)].push((a.min(b), entry));
    }
    let (mut starts, mut rows, mut slots) = (vec![0], Vec::new(), vec![0; entries.len()]);
    for mut column in columns {
        column.sort_unstable();
        for same in column.chunk_by(|a, b| a.0 == b.0) {
            same.iter().for_each(|&(_, entry)| slots[entry] = rows.len());
            rows.push(same[0].0);
        }
        starts.push(rows.len());
    }
    (SymbolicSparseColMat::new_checked(size, size, starts, None, rows), slots)
}
