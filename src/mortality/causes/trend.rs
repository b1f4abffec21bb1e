//! The forecast of one series of death rates on its own: a log-linear trend, fitted to Poisson deaths.

/// The steepest yearly change in the log rate. A handful of deaths could otherwise imply any slope.
const STEEPEST: f64 = 0.15;
/// Enough halvings to find the slope to the last digit.
const HALVINGS: usize = 60;

/// rate = level × exp(slope × years since the first), up to a ceiling.
#[derive(Debug, Clone, Copy)]
pub struct Trend {
    level: f64,
    slope: f64,
    ceiling: f64,
}

impl Trend {
    /// Fits consecutive years. The likelihood peaks where fitted and observed deaths have the same
    /// total and the same mean date.
    pub fn fit(deaths: &[f64], exposures: &[f64]) -> Self {
        let died: f64 = deaths.iter().sum();
        let dated: f64 = deaths.iter().enumerate().map(|(time, deaths)| time as f64 * deaths).sum();
        let moments = |slope: f64| {
            exposures.iter().enumerate().fold((0.0, 0.0), |(total, dated), (time, exposure)| {
                let expected = exposure * (slope * time as f64).exp();
                (total + expected, dated + time as f64 * expected)
            })
        };
        let (mut low, mut high) = (-STEEPEST, STEEPEST);
        for _ in 0..HALVINGS {
            let middle = f64::midpoint(low, high);
            let (expected, expected_dated) = moments(middle);
            *(if expected_dated * died < dated * expected { &mut low } else { &mut high }) = middle;
        }
        Self { level: died / moments(low).0, slope: low, ceiling: ceiling(deaths, exposures) }
    }

    pub fn rate(self, time: usize) -> f64 {
        (self.level * (self.slope * time as f64).exp()).min(self.ceiling)
    }
}

/// The highest rate that a forecast may reach: 1, or the highest seen.
pub fn ceiling(deaths: &[f64], exposures: &[f64]) -> f64 {
    deaths.iter().zip(exposures).map(|(deaths, exposure)| deaths / exposure).fold(1.0, f64::max)
}
