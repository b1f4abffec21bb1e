//! Symmetric matrices that are zero away from the diagonal, as those of B-splines are.
//! Keeping to the band makes a solve, and the trace that BIC needs, linear in the size.

use crate::number::dot;

/// The lower band of a symmetric matrix, row by row.
#[derive(Debug, Clone)]
pub struct Banded {
    size: usize,
    /// How far from the diagonal an entry can be.
    reach: usize,
    entries: Vec<f64>,
}

/// The Cholesky factor L of a banded matrix, which has the same band.
#[derive(Debug)]
pub struct Factor(Banded);

impl Banded {
    pub fn zeros(size: usize, reach: usize) -> Self {
        Self { size, reach, entries: vec![0.0; size * (reach + 1)] }
    }

    fn position(&self, row: usize, column: usize) -> usize {
        (row.max(column) + 1) * self.reach + row.min(column)
    }

    fn at(&self, row: usize, column: usize) -> f64 {
        self.entries[self.position(row, column)]
    }

    /// The entries of `row` from the column `from` up to, but without, the column `to`.
    fn run(&self, row: usize, from: usize, to: usize) -> &[f64] {
        &self.entries[self.position(row, from)..self.position(row, to)]
    }

    /// Adds to an entry, and so to its mirror image.
    pub fn add(&mut self, row: usize, column: usize, value: f64) {
        let position = self.position(row, column);
        self.entries[position] += value;
    }

    /// The trace of this matrix times another with the same band.
    pub fn trace_with(&self, other: &Self) -> f64 {
        let diagonal: f64 = (0..self.size).map(|row| self.at(row, row) * other.at(row, row)).sum();
        2.0 * dot(&self.entries, &other.entries) - diagonal
    }

    /// `None` unless the matrix is positive definite.
    pub fn factor(mut self) -> Option<Factor> {
        for row in 0..self.size {
            let first = row.saturating_sub(self.reach);
            for column in first..=row {
                let position = self.position(row, column);
                let rest = self.entries[position]
                    - dot(self.run(row, first, column), self.run(column, first, column));
                self.entries[position] = if column < row {
                    rest / self.at(column, column)
                } else {
                    (rest > 0.0 && rest.is_finite()).then(|| rest.sqrt())?
                };
            }
        }
        Some(Factor(self))
    }
}

impl Factor {
    fn below(&self, row: usize) -> std::ops::Range<usize> {
        row + 1..self.0.size.min(row + self.0.reach + 1)
    }

    pub fn solve(&self, mut values: Vec<f64>) -> Vec<f64> {
        let lower = &self.0;
        for row in 0..lower.size {
            let first = row.saturating_sub(lower.reach);
            values[row] =
                (values[row] - dot(lower.run(row, first, row), &values[first..row])) / lower.at(row, row);
        }
        for row in (0..lower.size).rev() {
            let known: f64 = self.below(row).map(|later| lower.at(later, row) * values[later]).sum();
            values[row] = (values[row] - known) / lower.at(row, row);
        }
        values
    }

    /// The entries of the inverse that lie within the band, by Takahashi's recursion.
    pub fn inverse_in_band(&self) -> Banded {
        let (lower, mut inverse) = (&self.0, Banded::zeros(self.0.size, self.0.reach));
        for column in (0..lower.size).rev() {
            let pivot = lower.at(column, column);
            for row in (column..self.below(column).end).rev() {
                let known: f64 =
                    self.below(column).map(|later| lower.at(later, column) * inverse.at(later, row)).sum();
                inverse.add(row, column, (if row == column { 1.0 / pivot } else { 0.0 } - known) / pivot);
            }
        }
        inverse
    }
}
