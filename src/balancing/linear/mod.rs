//! Linear programs in the form that balancing needs, and their solver.
//!
//! Each row is a linear function with a band in which it costs nothing. Outside the band it
//! costs its weight per unit, and an infinite weight makes the band a hard limit. The hinges of
//! the penalty therefore need no slack variables, and the basis is only as large as the number of
//! levers.
//!
//! It is not a crate because a search solves dozens of dense, nearly identical programs, and one of them takes a
//! general solver about as long as the whole search takes here. This one restarts from the last vertex.

mod basis;
mod simplex;
#[cfg(test)]
mod tests;

pub use basis::Edge;
pub use simplex::{Failure, Simplex};

/// A range that costs nothing, and the cost of each unit outside it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Band {
    pub low: f64,
    pub high: f64,
    pub weight: f64,
}

impl Band {
    pub fn hard(low: f64, high: f64) -> Self {
        Self { low, high, weight: f64::INFINITY }
    }

    pub fn is_hard(self) -> bool {
        self.weight == f64::INFINITY
    }

    /// How far `value` lies outside the band.
    pub fn excess(self, value: f64) -> f64 {
        (self.low - value).max(value - self.high).max(0.0)
    }

    /// The band for the change in something that now stands at `value`.
    pub fn less(self, value: f64) -> Self {
        Self { low: self.low - value, high: self.high - value, ..self }
    }
}

/// A linear function of a run of consecutive variables, and its band.
#[derive(Debug, Clone)]
pub struct Row {
    first: usize,
    coefficients: Vec<f64>,
    /// The largest coefficient, in size.
    scale: f64,
    pub band: Band,
}

impl Row {
    /// A row whose coefficients start at the variable `first`.
    pub fn new(first: usize, coefficients: &[f64], band: Band) -> Self {
        let start = coefficients.iter().position(|c| *c != 0.0).unwrap_or(0);
        let end = coefficients.iter().rposition(|c| *c != 0.0).map_or(0, |last| last + 1);
        let scale = coefficients.iter().fold(f64::MIN_POSITIVE, |largest, c| c.abs().max(largest));
        Self { first: first + start, coefficients: coefficients[start..end].to_vec(), scale, band }
    }

    #[inline(always)]
    pub fn at(&self, point: &[f64]) -> f64 {
        dot(&self.coefficients, &point[self.first..])
    }

    #[inline(always)]
    fn add_to(&self, total: &mut [f64], times: f64) {
        add_scaled(&mut total[self.first..], &self.coefficients, times);
    }
}

/// Minimise the cost of all rows. The first `variables` rows are each variable's own hard, finite
/// limits.
#[derive(Debug, Clone)]
pub struct Program {
    pub variables: usize,
    pub rows: Vec<Row>,
}

impl Program {
    pub fn new(limits: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let rows = limits
            .into_iter()
            .enumerate()
            .map(|(variable, (low, high))| Row::new(variable, &[1.0], Band::hard(low, high)));
        let rows: Vec<Row> = rows.collect();
        Self { variables: rows.len(), rows }
    }

    /// The cost of the soft rows at `point`.
    pub fn cost(&self, point: &[f64]) -> f64 {
        self.rows
            .iter()
            .filter(|row| !row.band.is_hard())
            .map(|row| row.band.weight * row.band.excess(row.at(point)))
            .sum()
    }

    /// A cost that no point can beat, by weak duality. It holds for any `prices`, so it does not
    /// rest on the solver having found the best ones.
    pub fn proven_bound(&self, prices: &[f64]) -> f64 {
        let (limits, others) = self.rows.split_at(self.variables);
        let mut slope = vec![0.0; self.variables];
        let mut bound = 0.0;
        for (row, price) in others.iter().zip(&prices[self.variables..]) {
            let price = price.clamp(-row.band.weight, row.band.weight);
            let edge = if price > 0.0 { row.band.high } else { row.band.low };
            if edge.is_finite() {
                bound -= price * edge;
                row.add_to(&mut slope, price);
            }
        }
        bound
            + limits
                .iter()
                .zip(slope)
                .map(|(row, slope)| (slope * row.band.low).min(slope * row.band.high))
                .sum::<f64>()
    }
}

/// The dot product over the length of `a`, in separate partial sums so that it vectorises.
#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_blocks, a_rest), (b_blocks, b_rest)) = (a.as_chunks::<8>(), b[..a.len()].as_chunks::<8>());
    let mut total = 0.0;
    if !a_blocks.is_empty() {
        let mut sums = [0.0; 8];
        for (a, b) in a_blocks.iter().zip(b_blocks) {
            for lane in 0..8 {
                sums[lane] += a[lane] * b[lane];
            }
        }
        total = ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]));
    }
    for (a, b) in a_rest.iter().zip(b_rest) {
        total += a * b;
    }
    total
}

#[inline(always)]
fn add_scaled(total: &mut [f64], part: &[f64], times: f64) {
    for (total, part) in total.iter_mut().zip(part) {
        *total += part * times;
    }
}
