//! ARIMA models of one series, by exact Gaussian maximum likelihood.

use std::str::FromStr;

use crate::number::dot;

/// Partial autocorrelations are kept within this, so that the process stays stationary.
const STRONGEST: f64 = 0.995;
/// The search stops when its steps in them are this small.
const PRECISION: f64 = 1e-7;

/// ARIMA(p, d, q). With d of 0 or 1 the differences have a mean, which for d = 1 is the drift.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Order {
    pub p: usize,
    pub d: usize,
    pub q: usize,
}

impl FromStr for Order {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parts: Option<Vec<usize>> = text.split(',').map(|part| part.trim().parse().ok()).collect();
        match parts.as_deref() {
            Some(&[p @ 0..=3, d @ 0..=2, q @ 0..=3]) => Ok(Self { p, d, q }),
            _ => Err("an order is p,d,q, as in 1,1,0, with p and q up to 3 and d up to 2"),
        }
    }
}

/// A fitted model, with the series that it continues.
#[derive(Debug, Clone)]
pub struct Arima {
    pub order: Order,
    series: Vec<f64>,
    /// The partial autocorrelations of the autoregressive part, then of the moving average.
    partials: Vec<f64>,
    mean: f64,
    /// The one-step errors, rescaled to the variance of the shocks.
    pub residuals: Vec<f64>,
    /// −2 log-likelihood, up to a constant.
    deviance: f64,
}

impl Arima {
    /// `None` if the series is too short for the order.
    pub fn fit(series: &[f64], order: Order) -> Option<Self> {
        if series.len() < order.p + order.d + order.q + 3 {
            return None;
        }
        let mut best = Self::with(series, order, vec![0.0; order.p + order.q]);
        let mut step = 0.4;
        // A compass search: there are at most six bounded unknowns, and each trial is cheap.
        for _ in 0..400 {
            let before = best.deviance;
            for (unknown, sign) in
                (0..best.partials.len()).flat_map(|unknown| [(unknown, 1.0), (unknown, -1.0)])
            {
                let mut partials = best.partials.clone();
                partials[unknown] = (partials[unknown] + sign * step).clamp(-STRONGEST, STRONGEST);
                let trial = Self::with(series, order, partials);
                if trial.deviance < best.deviance {
                    best = trial;
                }
            }
            step *= if best.deviance < before { 1.0 } else { 0.4 };
            if step < PRECISION {
                break;
            }
        }
        Some(best)
    }

    /// The once-differenced model with p and q up to 2 that has the least corrected AIC.
    pub fn choose(series: &[f64]) -> Option<Self> {
        let orders = (0..3).flat_map(|p| (0..3).map(move |q| Order { p, d: 1, q }));
        let score = |model: &Self| {
            let (count, parameters) = (model.residuals.len() as f64, model.partials.len() as f64 + 2.0);
            model.deviance + 2.0 * parameters * count / (count - parameters - 1.0).max(1e-9)
        };
        orders.filter_map(|order| Self::fit(series, order)).min_by(|a, b| score(a).total_cmp(&score(b)))
    }

    /// The model with these partial autocorrelations, and the best mean given them.
    fn with(series: &[f64], order: Order, partials: Vec<f64>) -> Self {
        let changes = differenced(series, order.d);
        let (mut errors, mut of_ones, mut log_variances) = (Vec::new(), Vec::new(), 0.0);
        each_predictor(&autocovariances(&partials, order.p, changes.len()), |weights, variance| {
            errors.push((changes[weights.len()] - predict(weights, &changes)) / variance.sqrt());
            of_ones.push((1.0 - weights.iter().sum::<f64>()) / variance.sqrt());
            log_variances += variance.ln();
        });
        let mean = if order.d < 2 { dot(&errors, &of_ones) / dot(&of_ones, &of_ones) } else { 0.0 };
        let residuals: Vec<f64> =
            errors.iter().zip(of_ones).map(|(error, of_one)| error - mean * of_one).collect();
        let deviance = residuals.len() as f64 * dot(&residuals, &residuals).max(1e-300).ln() + log_variances;
        Self { order, series: series.to_vec(), partials, mean, residuals, deviance }
    }

    /// The expected values of the next `steps` years.
    pub fn forecast(&self, steps: usize) -> Vec<f64> {
        let mut changes: Vec<f64> =
            differenced(&self.series, self.order.d).iter().map(|change| change - self.mean).collect();
        let known = changes.len();
        each_predictor(&autocovariances(&self.partials, self.order.p, known + steps), |weights, _| {
            if weights.len() >= known {
                changes.push(predict(weights, &changes));
            }
        });
        let mut future: Vec<f64> = changes[known..].iter().map(|change| change + self.mean).collect();
        for level in (0..self.order.d).rev() {
            accumulate(&mut future, differenced(&self.series, level).last().copied().unwrap_or_default());
        }
        future
    }

    /// How much of a shock is still in the series after 0, 1, 2 … years.
    pub fn responses(&self, steps: usize) -> Vec<f64> {
        let (autoregressive, mut responses) =
            (coefficients(&self.partials[..self.order.p]), moving_average(&self.partials[self.order.p..]));
        responses.resize(steps, 0.0);
        for step in 1..steps {
            responses[step] +=
                autoregressive.iter().zip(responses[..step].iter().rev()).map(|(a, b)| a * b).sum::<f64>();
        }
        (0..self.order.d).for_each(|_| accumulate(&mut responses, 0.0));
        responses
    }

    /// The residuals' degrees of freedom.
    pub fn freedom(&self) -> f64 {
        (self.residuals.len() - self.partials.len() - usize::from(self.order.d < 2)) as f64
    }
}

fn differenced(series: &[f64], times: usize) -> Vec<f64> {
    (0..times).fold(series.to_vec(), |series, _| series.windows(2).map(|pair| pair[1] - pair[0]).collect())
}

fn accumulate(values: &mut [f64], mut total: f64) {
    for value in values {
        total += *value;
        *value = total;
    }
}

/// The next value after the first `weights.len()` of `values`, the latest weighted first.
fn predict(weights: &[f64], values: &[f64]) -> f64 {
    weights.iter().zip(values[..weights.len()].iter().rev()).map(|(weight, value)| weight * value).sum()
}

/// One step of the Durbin-Levinson recursion.
fn lengthen(weights: &[f64], partial: f64) -> Vec<f64> {
    weights
        .iter()
        .zip(weights.iter().rev())
        .map(|(weight, mirror)| weight - partial * mirror)
        .chain([partial])
        .collect()
}

fn coefficients(partials: &[f64]) -> Vec<f64> {
    partials.iter().fold(Vec::new(), |weights, partial| lengthen(&weights, *partial))
}

fn moving_average(partials: &[f64]) -> Vec<f64> {
    [1.0].into_iter().chain(coefficients(partials).into_iter().map(|weight| -weight)).collect()
}

/// The first `count` autocovariances of the process, for shocks of variance 1.
fn autocovariances(partials: &[f64], p: usize, count: usize) -> Vec<f64> {
    let average = moving_average(&partials[p..]);
    let mut variance: f64 = partials[..p].iter().map(|partial| 1.0 / (1.0 - partial * partial)).product();
    let (mut plain, mut weights) = (vec![variance], Vec::new());
    for lag in 0..count + average.len() {
        let partial = partials[..p].get(lag).copied();
        let explained: f64 =
            weights.iter().zip(plain.iter().rev()).map(|(weight, earlier)| weight * earlier).sum();
        plain.push(explained + partial.unwrap_or(0.0) * variance);
        if let Some(partial) = partial {
            (weights, variance) = (lengthen(&weights, partial), variance * (1.0 - partial * partial));
        }
    }
    let pairs = || (0..average.len()).flat_map(|i| (0..average.len()).map(move |j| (i, j)));
    (0..count)
        .map(|lag| pairs().map(|(i, j)| average[i] * average[j] * plain[(lag + i).abs_diff(j)]).sum())
        .collect()
}

/// Shows `visit` the best linear predictor of each value from those before it, and its variance.
fn each_predictor(autocovariances: &[f64], mut visit: impl FnMut(&[f64], f64)) {
    let (mut weights, mut variance) = (Vec::new(), autocovariances[0]);
    visit(&weights, variance);
    for next in &autocovariances[1..] {
        let partial = (next - predict(&weights, &autocovariances[1..])) / variance;
        (weights, variance) = (lengthen(&weights, partial), variance * (1.0 - partial * partial));
        visit(&weights, variance);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The first 30 of R's `Nile` flows. The expected values are from R's `arima` and `predict` on
    /// the differenced series, which makes its likelihood exact too.
    const NILE: [f64; 30] = [
        1120., 1160., 963., 1210., 1160., 1160., 813., 1230., 1370., 1140., 995., 935., 1110., 994., 1020.,
        960., 1180., 799., 958., 1140., 1100., 1210., 1150., 1250., 1260., 1220., 1030., 1100., 774., 840.,
    ];

    #[test]
    fn forecasts_agree_with_r() {
        for (order, expected) in [
            ("1,1,0", [799.307, 799.976, 784.610]),
            ("2,1,0", [871.867, 825.109, 824.312]),
            ("1,0,1", [1033.328, 1073.221, 1076.682]),
            ("1,2,0", [655.014, 630.727, 503.549]),
        ] {
            let found = Arima::fit(&NILE, order.parse().unwrap()).unwrap().forecast(3);
            assert!(
                found
                    .iter()
                    .zip(expected)
                    .all(|(found, expected): (&f64, f64)| (found - expected).abs() < 0.01),
                "{order}: {found:?}"
            );
        }
    }
}
