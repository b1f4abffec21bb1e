//! What is kept of each year of a path.

use crate::number::{Age, Batch, Number, sum};
use crate::scenario::{Lever, Method, Scenario, State};
use crate::scheme::{Factors, Ledger, Stage};

/// Each birth year's pension is measured at this age, by which nearly all have retired.
pub const PENSION_AGE: Age = 75;
/// Without balancing, the balance sheet is drawn up this seldom, since it takes as long as the rest of a year.
const SHEET_EVERY: usize = 5;

/// One year of a batch of paths.
pub struct Glimpse<'a> {
    pub scenario: &'a Scenario,
    pub stage: &'a Stage<Batch>,
    pub ledger: &'a Ledger<Batch>,
    pub levers: Factors<Batch>,
    pub balance_ratio: Batch,
}

/// A yearly figure: its name, the steps at which a scenario has it, and its value.
type Figure = (&'static str, fn(&Scenario, usize) -> bool, fn(&Glimpse<'_>) -> Batch);

/// So many of the first are numbers in every year of every path of an open scheme.
pub const VITAL: usize = 8;

pub const YEARLY: [Figure; 19] = [
    ("dependency_ratio", always, |now| now.stage.census.pensioners.over(now.stage.census.actives)),
    ("benefit_ratio", always, |now| now.benefit_ratio()),
    ("deficit_ratio", always, |now| now.deficit_ratio()),
    ("equilibrium_rate", always, |now| now.ledger.flows.benefits.over(now.stage.terms.wage_bill)),
    ("contribution_rate", always, |now| now.ledger.flows.contribution_rate),
    ("contributions", always, |now| now.ledger.flows.contributions),
    ("benefits", always, |now| now.ledger.flows.benefits),
    ("fund", always, |now| now.ledger.fund),
    ("real_fund", always, |now| now.ledger.fund / now.stage.terms.price_level),
    ("balance_ratio", has_sheet, |now| now.balance_ratio),
    ("contribution_factor", is_balanced, |now| now.levers[Lever::Contribution]),
    ("return_factor", is_balanced, |now| now.levers[Lever::Return]),
    ("indexation_factor", is_balanced, |now| now.levers[Lever::Indexation]),
    ("retirement_added", is_balanced, |now| now.levers[Lever::Retirement]),
    ("benefits_gdp_ratio", has_gdp, |now| now.of_gdp(now.ledger.flows.benefits)),
    ("contributions_gdp_ratio", has_gdp, |now| now.of_gdp(now.ledger.flows.contributions)),
    ("deficit_gdp_ratio", has_gdp, |now| now.of_gdp(now.ledger.flows.deficit())),
    ("transfers_needed_gdp_ratio", has_gdp, |now| {
        now.of_gdp((now.ledger.flows.deficit() + now.ledger.flows.transfers).at_least(Batch::zero()))
    }),
    (PENSION, always, |now| now.real_pension()),
];

/// The figure that belongs to a birth year.
pub const PENSION: &str = "real_pension_at_75";

fn always(_: &Scenario, _: usize) -> bool {
    true
}

fn is_balanced(scenario: &Scenario, _: usize) -> bool {
    !matches!(scenario.balancing.method, Method::None)
}

pub fn has_sheet(scenario: &Scenario, step: usize) -> bool {
    is_balanced(scenario, step) || step.is_multiple_of(SHEET_EVERY) || step == scenario.horizon.years
}

fn has_gdp(scenario: &Scenario, _: usize) -> bool {
    scenario.economy.gdp.is_some()
}

/// The step and the position in [`YEARLY`] of each figure that is kept, in order.
pub fn kept(scenario: &Scenario) -> Vec<(usize, usize)> {
    let all =
        (0..=scenario.horizon.years).flat_map(|step| (0..YEARLY.len()).map(move |figure| (step, figure)));
    all.filter(|(step, figure)| YEARLY[*figure].1(scenario, *step)).collect()
}

impl Glimpse<'_> {
    /// NaN where nobody earns.
    pub fn benefit_ratio(&self) -> Batch {
        self.stage.terms.wage_bill.if_above(
            Batch::zero(),
            self.ledger.flows.benefit_ratio,
            Batch::from(f64::NAN),
        )
    }

    pub fn deficit_ratio(&self) -> Batch {
        self.ledger.flows.deficit().over(self.ledger.flows.contributions)
    }

    fn of_gdp(&self, amount: Batch) -> Batch {
        amount / (self.stage.terms.gdp_level * self.scenario.economy.gdp.unwrap_or(f64::NAN))
    }

    fn real_pension(&self) -> Batch {
        let pensions = sum(self.ledger.accounts.iter().map(|own| own[State::Retired].at(PENSION_AGE)));
        let retirees =
            sum(self.stage.census.groups.iter().map(|own| own.people[State::Retired].at(PENSION_AGE)));
        pensions.over(retirees * self.stage.terms.price_level)
    }
}
