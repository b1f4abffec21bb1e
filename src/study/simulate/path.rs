//! A batch of paths through the ordinary population and ledger, and what is kept of each.

use super::draws::Paths;
use super::world::{Ensemble, RandomWorld};
use crate::balancing::Rule;
use crate::number::{Batch, Number, vectorized};
use crate::scheme::{Ledger, ROUNDING, Stage, Tally, Valuation};

/// What is kept of a path as a whole, in order. The last five are 1 for trouble and else 0.
pub const OVERALL: [&str; 14] = [
    "latent_debt",
    "latent_debt_ratio",
    "net_latent_debt_ratio",
    "worst_deficit_ratio",
    "lowest_benefit_ratio",
    "closing_benefit_ratio",
    "highest_contribution_rate",
    "closing_balance_ratio",
    "penalty",
    "unsustainable",
    "illiquid",
    "inadequate",
    "fund_in_debt",
    "short_of_reserve",
];

/// What is kept of each year, in order.
pub const YEARLY: [&str; 9] = [
    "dependency_ratio",
    "benefit_ratio",
    "deficit_ratio",
    "equilibrium_rate",
    "contribution_rate",
    "contributions",
    "benefits",
    "fund",
    "real_fund",
];

/// Runs one batch, and gives `keep` each figure with its number: the overall ones, then each year's.
pub fn run(ensemble: &Ensemble<'_>, paths: Paths, mut keep: impl FnMut(usize, &Batch)) {
    let (scenario, targets) = (ensemble.scenario, &ensemble.scenario.targets);
    let mut world = RandomWorld::new(ensemble, paths);
    let mut stage = Stage::first(scenario, &world);
    let mut ledger = Ledger::<Batch>::open(scenario, &stage);
    let (mut rule, mut tally) = (Rule::new(&scenario.balancing.method), Tally::new());
    let (first_contributions, mut balance_ratio, mut deepest_debt) =
        (ledger.flows.contributions, Batch::one(), Batch::zero());
    let mut worst_shortfall = Batch::zero();
    let mut last_sheet = None;
    let is_closed = scenario.scheme.is_closed();
    for step in 0..=scenario.horizon.years {
        if step > 0 {
            world.advance();
            stage.advance(scenario, &world);
            let levers = rule.levers(scenario, &world, &stage, &ledger, last_sheet);
            ledger.advance(scenario, &world, &stage, levers);
        }
        if rule.reads_balance_sheet() || step == scenario.horizon.years {
            let sheet = ledger.sheet(&Valuation::new(scenario, &world, &stage));
            let is_over = is_closed && step == scenario.horizon.years;
            balance_ratio = if is_over { sheet.assets.over(sheet.liability) } else { sheet.ratio() };
            last_sheet = Some(sheet);
        }
        let figures = vectorized(
            #[inline(always)]
            || {
                let (Stage { census, terms, .. }, flows) = (&stage, &ledger.flows);
                let deficit_ratio = flows.deficit().over(flows.contributions);
                if step > 0 {
                    deepest_debt = deepest_debt.at_least(ledger.fund * terms.discount * -1.0);
                    if let Some(years) = targets.reserve_years {
                        let shortfall = (flows.benefits * years - ledger.fund) * terms.discount;
                        worst_shortfall = flows.benefits.if_above(
                            Batch::zero(),
                            worst_shortfall.at_least(shortfall),
                            worst_shortfall,
                        );
                    }
                    let has_ratio = census.pensioners * terms.wage_bill;
                    tally.add(
                        targets,
                        census.year,
                        [deficit_ratio, flows.benefit_ratio, has_ratio, flows.contribution_rate],
                    );
                }
                [
                    census.pensioners.over(census.actives),
                    benefit_ratio(&stage, &ledger),
                    deficit_ratio,
                    flows.benefits.over(terms.wage_bill),
                    flows.contribution_rate,
                    flows.contributions,
                    flows.benefits,
                    ledger.fund,
                    ledger.fund / terms.price_level,
                ]
            },
        );
        for (position, figure) in figures.iter().enumerate() {
            keep(OVERALL.len() + step * YEARLY.len() + position, figure);
        }
    }
    let passes =
        |value: Batch, limit: f64| value.if_above(Batch::from(limit + ROUNDING), Batch::one(), Batch::zero());
    let net_debt = (ledger.latent_debt - scenario.fund.initial) / first_contributions;
    let in_debt = passes(deepest_debt / first_contributions, targets.latent_debt_tolerance);
    let overall = [
        ledger.latent_debt,
        ledger.latent_debt / first_contributions,
        net_debt,
        tally.worst_deficit(),
        tally.lowest_benefit_ratio.if_above(Batch::from(f64::MAX), Batch::zero(), tally.lowest_benefit_ratio),
        benefit_ratio(&stage, &ledger),
        tally.highest_contribution_rate,
        balance_ratio,
        tally.penalty(targets),
        passes(net_debt, targets.latent_debt_tolerance),
        if scenario.scheme.is_funded { in_debt } else { passes(tally.worst_overrun, 0.0) },
        passes(tally.worst_shortfall, 0.0),
        in_debt,
        passes(worst_shortfall / first_contributions, 0.0),
    ];
    overall.iter().enumerate().for_each(|(position, figure)| keep(position, figure));
}

/// NaN where nobody earns.
fn benefit_ratio(stage: &Stage<Batch>, ledger: &Ledger<Batch>) -> Batch {
    stage.terms.wage_bill.if_above(Batch::zero(), ledger.flows.benefit_ratio, Batch::from(f64::NAN))
}
