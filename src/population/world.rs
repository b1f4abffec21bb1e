//! What happens outside the scheme: the economy and mortality, as assumed or as drawn at random.

use crate::number::{ByAge, Year};
use crate::scenario::Scenario;

/// The growth rates of one year.
#[derive(Debug, Clone, Copy)]
pub struct Growth<P> {
    pub prices: P,
    /// Above prices.
    pub wages: P,
    /// Not a rate of growth, but the number in work over the number assumed.
    pub employed: P,
    /// The factor by which prices, wages and jobs together have grown more than assumed.
    pub surprise: P,
    /// `None` when the fund earns the notional return.
    pub fund: Option<P>,
    /// The factor by which the fund does better than that.
    pub fund_surprise: P,
    /// The share of the fund's assets that a crash takes.
    pub fund_loss: P,
    /// The factor on last year's births, if they are random.
    pub births: Option<P>,
    /// Last year's net migrants beyond those assumed, as a share of the population.
    pub migrants: P,
}

impl<P> Growth<P> {
    pub fn map<Q>(self, convert: impl Fn(P) -> Q) -> Growth<Q> {
        Growth {
            prices: convert(self.prices),
            wages: convert(self.wages),
            employed: convert(self.employed),
            surprise: convert(self.surprise),
            fund: self.fund.map(&convert),
            fund_surprise: convert(self.fund_surprise),
            fund_loss: convert(self.fund_loss),
            births: self.births.map(&convert),
            migrants: convert(self.migrants),
        }
    }
}

/// The outside world, as known in the year being projected.
pub trait World<P>: Sync {
    fn growth(&self, year: Year) -> Growth<P>;

    /// The death probabilities of one of the scenario's tables: as they are in this year or were in
    /// a recent one, or as they are now expected to be in a later one.
    fn mortality(&self, table: usize, year: Year) -> &ByAge<P>;
}

/// The world in which every assumption comes true.
impl World<f64> for Scenario {
    fn growth(&self, year: Year) -> Growth<f64> {
        Growth {
            prices: self.economy.inflation.at(year),
            wages: self.economy.wage_growth.at(year),
            employed: 1.0,
            surprise: 1.0,
            fund: self.fund.rate_of_return.get(year),
            fund_surprise: 1.0,
            fund_loss: 0.0,
            births: None,
            migrants: 0.0,
        }
    }

    #[inline]
    fn mortality(&self, table: usize, year: Year) -> &ByAge<f64> {
        self.mortality[table].surface.year(year)
    }
}
