//! Makes forecasts for one age group add up: over causes within a sex, and over the sexes in
//! proportion to their exposure.

use nalgebra::{DMatrix, DVector};

use crate::mortality::svd::svd;

/// A series whose residuals are this small beside its rate is constant but for rounding.
const ROUNDING: f64 = 1e-12;

/// How the gaps between separate forecasts are closed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Method {
    Unreconciled,
    BottomUp,
    TopDown,
    Ols,
    Mint,
}

impl Method {
    pub const ALL: [Self; 5] = [Self::Unreconciled, Self::BottomUp, Self::TopDown, Self::Ols, Self::Mint];

    pub fn name(self) -> &'static str {
        match self {
            Self::Unreconciled => "unreconciled",
            Self::BottomUp => "bottom-up",
            Self::TopDown => "top-down",
            Self::Ols => "ols",
            Self::Mint => "mint",
        }
    }

    pub fn parse(text: &str) -> Result<Self, &'static str> {
        let named = Self::ALL.into_iter().find(|method| method.name().eq_ignore_ascii_case(text));
        named.ok_or("choose mint, ols, bottom-up, top-down or unreconciled")
    }
}

/// One series, by the positions of its sex and cause; `None` stands for all of them.
#[derive(Debug, Clone, Copy)]
pub struct Node {
    pub sex: Option<usize>,
    pub cause: Option<usize>,
}

impl Node {
    /// The total, each sex, and then each cause within each sex.
    pub fn all(sexes: usize, causes: usize) -> Vec<Self> {
        let totals = [None].into_iter().chain((0..sexes).map(Some)).map(|sex| Self { sex, cause: None });
        let of_sex = |sex| (0..causes).map(move |cause| Self { sex: Some(sex), cause: Some(cause) });
        totals.chain((0..sexes).flat_map(of_sex)).collect()
    }

    /// 0 for the total, 1 for a sex and 2 for a cause.
    pub fn level(self) -> usize {
        usize::from(self.sex.is_some()) + usize::from(self.cause.is_some())
    }
}

/// A series' deaths and exposures in consecutive years.
#[derive(Debug)]
pub struct History {
    pub deaths: Vec<f64>,
    pub exposures: Vec<f64>,
}

/// The fitted series of one age group, in the order of [`Node::all`].
#[derive(Debug)]
pub struct Hierarchy<'a> {
    nodes: &'a [Node],
    /// Each series' own rates, in the fitted years and on.
    base: Vec<Vec<f64>>,
    /// Each series' deaths over all the fitted years.
    died: Vec<f64>,
    covariance: DMatrix<f64>,
    /// For each sex, its log exposure in the last fitted year and the mean yearly change in that.
    exposures: Vec<(f64, f64)>,
    years: usize,
}

impl<'a> Hierarchy<'a> {
    /// `base` was fitted to the first `years` years, which are at least two.
    pub fn fit(nodes: &'a [Node], series: &[History], base: Vec<Vec<f64>>, years: usize) -> Self {
        let residuals = DMatrix::from_fn(years, nodes.len(), |time, node| {
            let observed = series[node].deaths[time] / series[node].exposures[time];
            let residual = observed - base[node][time];
            if residual.abs() > ROUNDING * observed { residual } else { 0.0 }
        });
        let sexes = nodes.iter().zip(series).filter(|(node, _)| node.level() == 1);
        let walk = |past: &History| {
            let (first, last) = (past.exposures[0].ln(), past.exposures[years - 1].ln());
            (last, (last - first) / (years - 1) as f64)
        };
        Self {
            nodes,
            base,
            died: series.iter().map(|past| past.deaths[..years].iter().sum()).collect(),
            covariance: shrunk_covariance(residuals),
            exposures: sexes.map(|(_, past)| walk(past)).collect(),
            years,
        }
    }

    /// Each sex's share of exposure, `ahead` years after the last fitted one.
    pub fn shares(&self, ahead: usize) -> Vec<f64> {
        let logs: Vec<f64> = self.exposures.iter().map(|(last, drift)| last + drift * ahead as f64).collect();
        let share = |own: &f64| logs.iter().map(|other| (other - own).exp()).sum::<f64>().recip();
        logs.iter().map(share).map(|share| share.max(f64::EPSILON)).collect()
    }

    /// The rate of every series, `ahead` years after the last fitted one.
    pub fn forecast(&self, method: Method, ahead: usize) -> Vec<f64> {
        let (size, shares) = (self.nodes.len(), self.shares(ahead));
        let base = DVector::from_fn(size, |node, _| self.base[node][self.years - 1 + ahead]);
        let has_deaths = |node: usize| self.died[node] > 0.0;
        let rates = match method {
            Method::Unreconciled => return base.as_slice().to_vec(),
            Method::BottomUp => base,
            Method::TopDown => DVector::from_fn(size, |node, _| match self.nodes[node].sex {
                Some(sex) if has_deaths(node) => base[0] * self.died[node] / self.died[0] / shares[sex],
                _ => 0.0,
            }),
            Method::Ols => {
                // A cause that has never killed anyone in this group takes no part of the gap.
                let movable = DVector::from_fn(size, |node, _| f64::from(has_deaths(node)));
                self.projected(base, &DMatrix::from_diagonal(&movable), &shares)
            }
            Method::Mint => self.projected(base, &self.covariance, &shares),
        };
        self.added_up(&rates, &shares)
    }

    /// y − W·Cᵀ·(C·W·Cᵀ)⁺·C·y, where C·y are the gaps between totals and their parts. This equals
    /// the usual S·(Sᵀ·W⁻¹·S)⁻¹·Sᵀ·W⁻¹·y, but needs no inverse of W, which a constant series denies it.
    fn projected(&self, base: DVector<f64>, covariance: &DMatrix<f64>, shares: &[f64]) -> DVector<f64> {
        let gaps = DMatrix::from_fn(1 + shares.len(), self.nodes.len(), |total, part| {
            f64::from(total == part)
                - self.parent(part, shares).filter(|(to, _)| *to == total).map_or(0.0, |p| p.1)
        });
        let spread = covariance * gaps.transpose();
        let variance = &gaps * &spread;
        let scale = variance.amax().max(f64::MIN_POSITIVE);
        match svd(variance / scale, true).and_then(|svd| svd.pseudo_inverse(ROUNDING).ok()) {
            Some(inverse) => &base - (spread / scale) * (inverse * (gaps * &base)),
            None => base,
        }
    }

    /// The position of the total that a series is part of, and its weight there.
    fn parent(&self, node: usize, shares: &[f64]) -> Option<(usize, f64)> {
        let Node { sex, cause } = self.nodes[node];
        sex.map(|sex| if cause.is_some() { (1 + sex, 1.0) } else { (0, shares[sex]) })
    }

    /// The causes' rates, with negative ones raised to zero, and the totals that follow from them.
    fn added_up(&self, rates: &DVector<f64>, shares: &[f64]) -> Vec<f64> {
        let own = |(node, rate): (&Node, &f64)| if node.cause.is_some() { rate.max(0.0) } else { 0.0 };
        let mut rates: Vec<f64> = self.nodes.iter().zip(rates).map(own).collect();
        for node in (0..rates.len()).rev() {
            if let Some((total, weight)) = self.parent(node, shares) {
                rates[total] += weight * rates[node];
            }
        }
        rates
    }
}

/// The covariance of the columns, with correlations shrunk towards zero by Schäfer and Strimmer's
/// rule: the sum of their sampling variances over the sum of their squares.
fn shrunk_covariance(mut residuals: DMatrix<f64>) -> DMatrix<f64> {
    let years = residuals.nrows() as f64;
    let mut deviations = Vec::new();
    for mut column in residuals.column_iter_mut() {
        column.add_scalar_mut(-column.mean());
        let deviation = column.norm() / years.sqrt();
        column /= deviation.max(f64::MIN_POSITIVE);
        deviations.push(deviation);
    }
    let squares = residuals.component_mul(&residuals);
    let (correlations, fourth) = (residuals.tr_mul(&residuals) / years, squares.tr_mul(&squares) / years);
    let (mut noise, mut signal) = (0.0, 0.0);
    for pair in (0..deviations.len()).flat_map(|row| (0..row).map(move |column| (row, column))) {
        noise += (fourth[pair] - correlations[pair].powi(2)) / (years - 1.0);
        signal += correlations[pair].powi(2);
    }
    let kept = if noise < signal { 1.0 - noise.max(0.0) / signal.max(f64::MIN_POSITIVE) } else { 0.0 };
    correlations.map_with_location(|row, column, correlation| {
        deviations[row] * deviations[column] * correlation * if row == column { 1.0 } else { kept }
    })
}
