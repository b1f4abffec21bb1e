//! The `[risk]` section: how the economy, the population and mortality may stray from the assumptions.

use nalgebra::Matrix4;

use super::settings::Section;
use super::settings::keys::{
    CORRELATION, EMPLOYMENT_RISK, FERTILITY_RISK, FUND_RETURN_RISK, INFLATION_RISK, MIGRATION_RISK,
    MORTALITY_RISK, PANDEMIC, RECESSION, VariableKeys, WAGE_GROWTH_RISK,
};

/// The economic variables that can be random, in the order used everywhere.
const VARIABLES: [VariableKeys; 4] = [WAGE_GROWTH_RISK, INFLATION_RISK, EMPLOYMENT_RISK, FUND_RETURN_RISK];

/// What is random in a simulation.
#[derive(Debug, Clone)]
pub struct Risk {
    /// For wage growth, inflation, employment and the fund's return: the share of last year's
    /// deviation that remains, and the matrix that turns independent normals into this year's shocks.
    pub persistence: [f64; 4],
    pub shocks: Matrix4<f64>,
    /// For fertility and for migration: the persistence, and the standard deviation of a year's shock.
    pub demography: [(f64, f64); 2],
    pub recession_probability: f64,
    /// What a recession takes off each of the four.
    pub recession_losses: [f64; 4],
    pub pandemic_probability: f64,
    pub pandemic_excess: f64,
    /// A factor on the shocks of fitted mortality models.
    pub mortality_scale: f64,
    pub parameter_uncertainty: bool,
}

impl Risk {
    pub(super) fn read(section: &Section<'_>) -> Self {
        let persistence = VARIABLES.map(|keys| section.number(keys.persistence));
        let volatility = VARIABLES.map(|keys| section.number(keys.volatility));
        let correlation = Matrix4::from_fn(|row, column| match (row.min(column), row.max(column)) {
            (0, 1) => section.number(CORRELATION.wage_growth_inflation),
            (0, 2) => section.number(CORRELATION.wage_growth_employment),
            (0, 3) => section.number(CORRELATION.wage_growth_fund_return),
            (1, 2) => section.number(CORRELATION.inflation_employment),
            (1, 3) => section.number(CORRELATION.inflation_fund_return),
            (2, 3) => section.number(CORRELATION.employment_fund_return),
            _ => 1.0 + 1e-12,
        });
        let factor = correlation.cholesky().map(|cholesky| cholesky.l()).unwrap_or_else(|| {
            section.refuse(
                CORRELATION,
                "holds values that cannot all be true at once",
                "bring them nearer to 0",
            );
            Matrix4::zeros()
        });
        let risk = Self {
            persistence,
            shocks: factor.map_with_location(|row, _, entry| {
                entry * volatility[row] * (1.0 - persistence[row].powi(2)).sqrt()
            }),
            demography: [FERTILITY_RISK, MIGRATION_RISK].map(|keys| {
                let persistence = section.number(keys.persistence);
                (persistence, section.number(keys.volatility) * (1.0 - persistence.powi(2)).sqrt())
            }),
            recession_probability: section.number(RECESSION.probability),
            recession_losses: [
                section.number(RECESSION.wage_loss),
                0.0,
                section.number(RECESSION.employment_loss),
                section.number(RECESSION.fund_loss),
            ],
            pandemic_probability: section.number(PANDEMIC.probability),
            pandemic_excess: section.number(PANDEMIC.excess_mortality),
            mortality_scale: section.number(MORTALITY_RISK.volatility_factor),
            parameter_uncertainty: section.flag(MORTALITY_RISK.parameter_uncertainty),
        };
        section.idle_unless(
            section.is_set(RECESSION.probability),
            RECESSION,
            "there is no `risk.recession.probability`",
        );
        section.idle_unless(
            section.is_set(PANDEMIC.probability),
            PANDEMIC,
            "there is no `risk.pandemic.probability`",
        );
        risk
    }

    /// Whether anything but mortality's trend is random.
    pub fn has_shocks(&self) -> bool {
        self.shocks != Matrix4::zeros()
            || self.demography.iter().any(|(_, shock)| *shock > 0.0)
            || self.recession_probability + self.pandemic_probability > 0.0
    }
}
