//! The balancing problem: the penalty's terms and the constraints, as readings of the ledger.

use super::generation::Generation;
use super::layout::Layout;
use super::linear::Band;
use crate::number::{Dual, Money, Number};
use crate::scenario::Targets;
use crate::scheme::{Baseline, Flows, Ledger};

/// What a condition reads from the ledger.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Reading {
    BenefitRatio,
    ContributionRate,
    /// The deficit beyond its limit, over the year's scale. Unlike the deficit ratio, it is linear in the
    /// contribution lever.
    ExcessDeficit,
    /// The deficit beyond what the state covers, or below 0 the room that it has left, over the year's scale.
    Uncovered,
    /// The latent debt less the opening fund, over the first year's contributions.
    NetLatentDebt,
    /// The fund less this many years of benefits, discounted, over the first year's contributions.
    Reserve(f64),
    /// Closing assets less this multiple of the liability, over the liability without balancing.
    ClosingCover(f64),
    /// The mean old-age pension of some birth years, over what it is without balancing, less 1.
    PensionChange(Generation),
}

/// A reading in one year and its band: soft for a term of the penalty, hard for a constraint.
#[derive(Debug, Clone, Copy)]
pub struct Condition {
    pub reading: Reading,
    pub step: usize,
    pub band: Band,
}

/// What to minimise, subject to what, over which variables.
#[derive(Debug, Clone)]
pub struct Problem<'a> {
    pub baseline: &'a Baseline<'a>,
    pub layout: Layout,
    pub targets: Targets,
    /// In the order of their years.
    pub conditions: Vec<Condition>,
    /// The size of each year's flows: its contributions without balancing or, where those vanish, the first
    /// year's with interest.
    pub scales: Vec<f64>,
    /// The last year's liability without balancing.
    pub closing_liability: f64,
}

impl<'a> Problem<'a> {
    pub fn new(baseline: &'a Baseline<'a>, layout: Layout, targets: Targets, allow_surplus: bool) -> Self {
        let (horizon, scheme) = (baseline.scenario.horizon, &baseline.scenario.scheme);
        let tolerance = targets.latent_debt_tolerance;
        let mut conditions: Vec<Condition> = Vec::new();
        let mut last_ceiling = None;
        for step in horizon.steps() {
            let (year, stage) = (horizon.year(step), &baseline.stages[step]);
            let (has_pensions, has_wages) = (stage.census.pensioners > 0.0, stage.terms.wage_bill > 0.0);
            if let Some(low) = targets.floor_in(year).filter(|_| has_pensions && has_wages) {
                let band = Band { low, high: f64::INFINITY, weight: targets.adequacy_weight };
                conditions.push(Condition { reading: Reading::BenefitRatio, step, band });
            }
            if let Some(high) = targets.ceiling_in(year) {
                // Years of one block with the same rate and ceiling are one term, weighted by them all.
                let same = (layout.block(step), scheme.contribution_rate.at(year), high);
                let (_, index) = *last_ceiling.insert(
                    last_ceiling.filter(|(last, _)| *last == same).unwrap_or((same, conditions.len())),
                );
                if index == conditions.len() {
                    let band = Band { low: f64::NEG_INFINITY, high, weight: 0.0 };
                    conditions.push(Condition { reading: Reading::ContributionRate, step, band });
                }
                conditions[index].band.weight += targets.contribution_weight;
            }
            if step < layout.first_step {
                continue;
            }
            let mut require = |reading, low, high| {
                conditions.push(Condition { reading, step, band: Band::hard(low, high) })
            };
            match targets.reserve_years.filter(|_| has_pensions) {
                Some(years) => require(Reading::Reserve(years), 0.0, f64::INFINITY),
                None if scheme.is_funded => require(Reading::Reserve(0.0), -tolerance, f64::INFINITY),
                None => {}
            }
            if scheme.transfer_limit.at(year) > 0.0 {
                require(Reading::Uncovered, f64::NEG_INFINITY, 0.0);
            } else if !scheme.is_funded && has_wages {
                require(Reading::ExcessDeficit, f64::NEG_INFINITY, 0.0);
            }
        }
        let band = Band::hard(if allow_surplus { f64::NEG_INFINITY } else { -tolerance }, tolerance);
        // Years that the state covers in full add no debt.
        if baseline.scenario.fund.initial < 0.0
            || horizon.steps().any(|step| scheme.transfer_limit.at(horizon.year(step)) == 0.0)
        {
            conditions.push(Condition { reading: Reading::NetLatentDebt, step: horizon.years, band });
        }
        let mut scales: Vec<f64> = Vec::new();
        let last = baseline.walk(
            |step, _| layout.factors(step, |_| 1.0),
            |step, ledger, _| {
                if let Some(limit) = targets.pension_change_limit.filter(|_| step >= layout.first_step) {
                    let band = Band::hard(-limit, limit);
                    let readings =
                        Generation::all(&baseline.stages[step], ledger).map(Reading::PensionChange);
                    conditions.extend(readings.map(|reading| Condition { reading, step, band }));
                }
                let carried = scales.first().filter(|_| scheme.is_closed());
                scales.push(carried.map_or(ledger.flows.contributions, |first| {
                    first / baseline.stages[step].terms.discount
                }));
            },
        );
        let closing_liability = last.sheet(&baseline.valuations[horizon.years]).liability;
        conditions.extend(targets.closing_balance_ratio_floor.filter(|_| !scheme.is_closed()).map(|ratio| {
            Condition {
                reading: Reading::ClosingCover(ratio),
                step: horizon.years,
                band: Band::hard(0.0, f64::INFINITY),
            }
        }));
        conditions.retain(|condition| condition.band.weight > 0.0);
        conditions.sort_by_key(|condition| condition.step);
        Self { baseline, layout, targets, conditions, scales, closing_liability }
    }

    /// False where the state covers every year, so that no plan can repay what earlier years left.
    pub fn limits_debt(&self) -> bool {
        self.conditions.iter().any(|condition| condition.reading == Reading::NetLatentDebt)
    }

    /// What 1 at `step` is worth in the first year, over that year's contributions.
    pub fn worth(&self, step: usize) -> f64 {
        self.baseline.stages[step].terms.discount / self.scales[0]
    }

    pub fn deficit_limit(&self, step: usize) -> f64 {
        self.targets.deficit_limit.at(self.baseline.scenario.horizon.year(step))
    }

    pub fn uncovered<N: Number>(&self, step: usize, flows: &Flows<N>) -> N {
        let slack = self.targets.transfer_slack * self.baseline.stages[step].terms.transfer_base;
        (flows.gap() - flows.cover_limit - slack) / self.scales[step]
    }

    /// The deficit beyond its limit, over the year's scale.
    pub fn excess_deficit<N: Number>(&self, step: usize, flows: &Flows<N>) -> N {
        (flows.deficit() - flows.contributions * self.deficit_limit(step)) / self.scales[step]
    }

    pub fn read<N: Money<f64>>(&self, Condition { reading, step, .. }: Condition, ledger: &Ledger<N>) -> N {
        let flows = &ledger.flows;
        match reading {
            Reading::BenefitRatio => flows.benefit_ratio,
            Reading::ContributionRate => flows.contribution_rate,
            Reading::ExcessDeficit => self.excess_deficit(step, flows),
            Reading::Uncovered => self.uncovered(step, flows),
            Reading::Reserve(years) => (ledger.fund - flows.benefits * years) * self.worth(step),
            Reading::ClosingCover(ratio) => {
                let sheet = ledger.sheet(&self.baseline.valuations[step]);
                (sheet.assets - sheet.liability * ratio) / self.closing_liability
            }
            Reading::PensionChange(generation) => generation.change(&self.baseline.stages[step], ledger),
            Reading::NetLatentDebt => {
                (ledger.latent_debt - self.baseline.scenario.fund.initial) / self.scales[0]
            }
        }
    }

    /// The positions of the conditions that are read at `step`.
    #[inline(always)]
    pub fn due(&self, step: usize) -> std::ops::Range<usize> {
        self.conditions.partition_point(|c| c.step < step)
            ..self.conditions.partition_point(|c| c.step <= step)
    }

    /// Each condition's reading under the lever path `path`.
    pub fn readings(&self, path: &[f64]) -> Vec<f64> {
        let mut readings = Vec::with_capacity(self.conditions.len());
        self.baseline.walk(
            |step, _| self.layout.factors(step, |variable| path[variable]),
            |step, ledger, _| {
                readings.extend(self.due(step).map(|index| self.read(self.conditions[index], ledger)))
            },
        );
        readings
    }

    /// Each condition's exact slope along each variable.
    pub fn slopes(&self, path: &[f64]) -> Vec<Vec<f64>> {
        let mut slopes = vec![vec![0.0; path.len()]; self.conditions.len()];
        self.differentiate(&self.layout, path, path, |step, first, ledger| {
            for index in self.due(step) {
                copy_slopes(self.read(self.conditions[index], ledger), &mut slopes[index][first..]);
            }
        });
        slopes
    }

    /// Runs the ledger along `path` with derivatives for the variables of `moving`, whose values
    /// are `values`. They are taken a batch at a time, each from the year in which it first acts;
    /// `visit` gets the step, the batch's first variable and the ledger.
    pub fn differentiate(
        &self,
        moving: &Layout,
        values: &[f64],
        path: &[f64],
        mut visit: impl FnMut(usize, usize, &Ledger<Dual>),
    ) {
        let Baseline { scenario, stages, .. } = self.baseline;
        let mut batches = (0..moving.len()).step_by(Dual::SLOPES).peekable();
        let levers = |step: usize| self.layout.factors(step, |variable| path[variable]);
        self.baseline.walk(
            |step, _| levers(step),
            |before, plain, _| {
                while let Some(first) = batches.next_if(|first| moving.steps(*first).start == before + 1) {
                    let seed = |variable: usize| match variable
                        .checked_sub(first)
                        .filter(|input| *input < Dual::SLOPES)
                    {
                        Some(input) => Dual::variable(values[variable], input),
                        None => Dual::from(values[variable]),
                    };
                    let mut ledger = plain.lift::<Dual>();
                    for (step, stage) in stages.iter().enumerate().skip(before + 1) {
                        let (mut factors, fixed) = (moving.factors(step, seed), levers(step));
                        for lever in self.layout.levers.iter().filter(|lever| !moving.levers.contains(lever))
                        {
                            factors[*lever] = fixed[*lever].into();
                        }
                        ledger.advance(scenario, *scenario, stage, factors);
                        visit(step, first, &ledger);
                    }
                }
            },
        );
    }

    /// The penalty, given each condition's reading.
    pub fn penalty(&self, readings: &[f64]) -> f64 {
        self.excesses(readings)
            .filter(|(band, _)| !band.is_hard())
            .map(|(band, excess)| band.weight * excess)
            .sum()
    }

    /// The sum of the constraints' breaches, given each condition's reading.
    pub fn breach(&self, readings: &[f64]) -> f64 {
        self.excesses(readings).filter(|(band, _)| band.is_hard()).map(|(_, excess)| excess).sum()
    }

    fn excesses(&self, readings: &[f64]) -> impl Iterator<Item = (Band, f64)> {
        self.conditions
            .iter()
            .zip(readings)
            .map(|(condition, reading)| (condition.band, condition.band.excess(*reading)))
    }
}

/// Writes as many of the slopes of `number` as `slopes` has room for.
pub fn copy_slopes(number: Dual, slopes: &mut [f64]) {
    slopes.iter_mut().zip(number.slopes()).for_each(|(slot, slope)| *slot = *slope);
}
