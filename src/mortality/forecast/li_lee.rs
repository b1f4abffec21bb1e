//! Li and Lee's (2005) coherent forecast of several populations: log m = a + B·K + b·k.
//!
//! B·K is Lee-Carter on them all together, and K a random walk with drift. Each population's own k returns to a mean,
//! so the ratios of their rates settle.

use nalgebra::DMatrix;

use super::{Assumptions, Forecast, JumpOff, Outlook, Path, Process, shock_covariance};
use crate::error::{Diagnostic, Result, quoted};
use crate::mortality::{Experience, Fit, Model};
use crate::number::{ByAge, Year};

/// An index that returned more slowly than this would let the populations drift apart for centuries.
const MOST_PERSISTENCE: f64 = 0.95;

/// The common trend, and each population's departure from it.
pub struct Coherent {
    pub names: Vec<String>,
    pub forecasts: Vec<Forecast>,
    /// The common index and then each population's own, each with its effect by age.
    indices: Vec<(Path, Vec<f64>)>,
}

impl Coherent {
    pub fn new(experience: &Experience, assumptions: &Assumptions, end: Year) -> Result<Self> {
        if experience.peers.is_empty() {
            let problem = Diagnostic::new("`li-lee` needs at least two populations");
            return Err(problem.help("choose one sex from files that have both, or name others with --with, or `with` in a scenario").into());
        }
        let fit = |experience: &Experience| Fit::new(Model::lee_carter(), experience)?.converged();
        let common =
            Outlook::new(fit(&experience.pooled()?)?, &Assumptions { jump_off: None, ..*assumptions }, end)?;
        let trend = common.forecast();
        let of = |outlook: &Outlook| (outlook.period[0].clone(), outlook.fit.terms.period[0].by_age.clone());
        let mut coherent = Self { names: Vec::new(), forecasts: Vec::new(), indices: vec![of(&common)] };
        for population in experience.with_peers() {
            // With the common deaths in the place of exposures, Lee-Carter fits what the common trend leaves.
            let mut relative = population.clone();
            relative.cells.iter_mut().for_each(|cell| cell.exposure *= trend.at_cell(population, cell).exp());
            for (counts, rate) in
                relative.last_year.iter_mut().zip(trend.central[population.years.len() - 1].values())
            {
                counts.iter_mut().for_each(|(_, exposure)| *exposure *= rate.exp());
            }
            let plain = Assumptions { period: Process::RandomWalk, lookback: None, ..*assumptions };
            let departure = fit(&relative).map_err(|error| {
                let problem = format!(
                    "the departure of {} from the common trend cannot be fitted: {}",
                    quoted(&population.name),
                    error.reason()
                );
                Diagnostic::new(problem).help("choose ages with more deaths, or use `lc`")
            })?;
            let mut own = Outlook::new(departure, &plain, end)?;
            revert(&mut own.period[0]);
            let mut forecast = own.forecast();
            forecast.central.iter_mut().zip(&trend.central).for_each(|(own, common)| own.add(common));
            forecast.warnings = trend.warnings.iter().chain(&population.warnings).cloned().collect();
            let start = if assumptions.jump_off == Some(JumpOff::Observed) { "observed" } else { "fitted" };
            forecast.description = format!(
                "Li-Lee fitted to {}{}, from the {start} rates",
                experience.extent(),
                experience.company()
            );
            coherent.names.push(population.name.clone());
            coherent.forecasts.push(forecast);
            coherent.indices.push(of(&own));
        }
        for (position, year) in trend.years().enumerate() {
            for (population, shifts) in coherent.shifts(year).into_iter().enumerate() {
                let variance = |age| shifts.iter().map(|shift: &ByAge<f64>| shift[age].powi(2)).sum();
                let each = coherent.forecasts[population].variance.iter_mut();
                each.for_each(|own| own[position] = ByAge::from_fn(experience.ages.clone(), variance));
            }
        }
        Ok(coherent)
    }

    /// For each population, how its log rates in `year` move with each of some independent standard normal shocks.
    pub fn shifts(&self, year: Year) -> Vec<Vec<ByAge<f64>>> {
        let (first, size) = (&self.forecasts[0], self.indices.len());
        let ahead = (year - first.jump_off).max(0) as usize;
        let paths = Vec::from_iter(self.indices.iter().map(|(path, _)| (0, path)));
        let covariance = shock_covariance(&paths).map_with_location(|row, column, shock| {
            let lasting = paths[row].1.responses.iter().zip(&paths[column].1.responses).take(ahead);
            let covariance = shock * lasting.map(|(a, b)| a * b).sum::<f64>();
            // Indices that move as one, or not at all, leave the covariance only just positive.
            if row == column { covariance * (1.0 + 1e-9) + 1e-300 } else { covariance }
        });
        let factor =
            covariance.cholesky().map_or_else(|| DMatrix::zeros(size, size), |cholesky| cholesky.l());
        let shift = |own: usize, shock: usize| {
            let effects = self.indices[0].1.iter().zip(&self.indices[own].1);
            let values =
                effects.map(|(common, effect)| common * factor[(0, shock)] + effect * factor[(own, shock)]);
            ByAge::new(first.central[0].first_age(), values.collect())
        };
        (1..size).map(|own| (0..size).map(|shock| shift(own, shock)).collect()).collect()
    }
}

/// Replaces a path's future by that of k(t) = c + φ·k(t − 1), fitted by least squares.
fn revert(path: &mut Path) {
    let (past, future) = path.values.split_at_mut(path.last_known + 1);
    let (before, after) = (&past[..past.len() - 1], &past[1..]);
    let [mean_before, mean_after] =
        [before, after].map(|values| values.iter().sum::<f64>() / values.len() as f64);
    let spread: f64 = before.iter().map(|value| (value - mean_before).powi(2)).sum();
    let shared: f64 = before.iter().zip(after).map(|(a, b)| (a - mean_before) * (b - mean_after)).sum();
    let persistence = (shared / spread.max(f64::MIN_POSITIVE)).clamp(0.0, MOST_PERSISTENCE);
    let next = |value: f64| mean_after + persistence * (value - mean_before);
    let freedom = (before.len().max(3) - 2) as f64;
    path.shocks = (1..past.len()).map(|at| (at, (past[at] - next(past[at - 1])) / freedom.sqrt())).collect();
    let mut value = past[past.len() - 1];
    for slot in future.iter_mut() {
        value = next(value);
        *slot = value;
    }
    path.responses = (0..future.len()).map(|ahead| persistence.powi(ahead as i32)).collect();
}
