//! A lower bound on the penalty of every lever path, or a proof that none is feasible.
//!
//! Each year's benefits rise with every lever and are linear in the contribution lever. So for a
//! given contribution path they lie between two linear functions of it: their values with the
//! other levers on their lowest and on their highest reachable paths. Letting the benefits be
//! anything in between leaves a linear program that contains every real path. With the
//! contribution lever alone the two functions coincide, and the bound is the optimum.
//!
//! Indexation brackets bend that line, so with them only the two extreme paths themselves are used.
//! A rate of its own on debt bends the fund too, and then there is no bound; nor is there with the
//! retirement lever. Where the state covers
//! deficits, the conditions on the fund are left out, which only lowers the bound. So is a limit on
//! the change in pensions.

use super::course::Course;
use super::layout::Layout;
use super::linear::{Band, Failure, Program, Row, Simplex};
use super::problem::{Condition, Problem, Reading};
use crate::number::Dual;
use crate::scenario::Lever;
use crate::scheme::Flows;

/// What the relaxed problem shows.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Bound {
    /// No feasible path has a lower penalty.
    AtLeast(f64),
    Infeasible,
    Unknown,
}

/// Each year's benefits, over its scale, along one extreme path.
/// The closing liability, which also rises with every lever, comes with its slopes.
struct Extreme {
    benefits: Vec<f64>,
    /// With respect to the contribution factors, which on this path are `factors`.
    slopes: Vec<Vec<f64>>,
    factors: Vec<f64>,
    liability: (f64, Vec<f64>),
}

pub fn lower_bound(problem: &Problem<'_>) -> Bound {
    if !problem.course.scenario.fund.debt_rate.is_empty() || problem.layout.moves_people() {
        return Bound::Unknown;
    }
    let program = relaxation(problem);
    match Simplex::new(&program, &[]).solve(&program) {
        Ok(solution) => Bound::AtLeast(program.proven_bound(&solution.prices).max(0.0)),
        Err(Failure::Infeasible) => Bound::Infeasible,
        Err(Failure::OutOfPivots) => Bound::Unknown,
    }
}

/// The program's variables are the contribution factors, then each year's scaled benefits.
fn relaxation(problem: &Problem<'_>) -> Program {
    let contributions = problem.layout.only(|lever| lever == Lever::Contribution);
    let [lowest, highest] = [0.0, f64::INFINITY].map(|towards| extreme(problem, &contributions, towards));
    let benefit_limits = lowest.benefits.iter().copied().zip(highest.benefits.iter().copied());
    let mut program = Program::new(
        (0..contributions.len()).map(|variable| contributions.range(variable)).chain(benefit_limits),
    );
    program.rows.extend(contributions.step_rows());
    let size = program.variables;
    let benefit = |step: usize| contributions.len() + step - 1;

    for (extreme, band) in
        [(&lowest, Band::hard(0.0, f64::INFINITY)), (&highest, Band::hard(f64::NEG_INFINITY, 0.0))]
    {
        for (year, slopes) in
            extreme.slopes.iter().enumerate().filter(|(_, slopes)| slopes.iter().any(|slope| *slope != 0.0))
        {
            let mut coefficients: Vec<f64> = slopes.iter().map(|slope| -slope).collect();
            let constant: f64 =
                slopes.iter().zip(&extreme.factors).map(|(slope, factor)| slope * factor).sum();
            coefficients.resize(size, 0.0);
            coefficients[benefit(year + 1)] = 1.0;
            program.rows.push(Row::new(0, &coefficients, band.less(constant - extreme.benefits[year])));
        }
    }
    let Course { scenario, stages, .. } = problem.course;
    // Each year's flows as linear functions of its scaled benefits and its contribution factor.
    let linear = |(stage, scale): (_, &f64)| {
        Flows::new(scenario, stage, Dual::variable(0.0, 1), Dual::variable(0.0, 0) * *scale)
    };
    let flows: Vec<Flows<Dual>> = stages.iter().zip(&problem.scales).map(linear).collect();
    let reads_fund =
        |reading| matches!(reading, Reading::NetLatentDebt | Reading::Reserve(_) | Reading::ClosingCover(_));
    let is_linear =
        |condition: &&Condition| !(scenario.scheme.covers_deficits() && reads_fund(condition.reading));
    for &Condition { reading, step, band } in problem.conditions.iter().filter(is_linear) {
        let mut coefficients = vec![0.0; size];
        let mut constant = 0.0;
        let mut add = |step: usize, figure: Dual| {
            constant += figure.value();
            coefficients[benefit(step)] += figure.slopes()[0];
            match contributions.block(step).filter(|_| contributions.len() > 0) {
                Some(block) => coefficients[block] += figure.slopes()[1],
                None => constant += figure.slopes()[1],
            }
        };
        let mut add_net_debt = |times: f64| {
            add(step, Dual::from(-times * scenario.fund.initial));
            for step in 1..=step {
                add(step, flows[step].deficit() * (times * stages[step].terms.discount));
            }
        };
        match reading {
            Reading::BenefitRatio => add(step, flows[step].benefit_ratio),
            Reading::PensionChange(_) | Reading::RetirementAdded => continue,
            Reading::ContributionRate => add(step, flows[step].contribution_rate),
            Reading::ExcessDeficit => add(step, problem.excess_deficit(step, &flows[step])),
            Reading::Uncovered => add(step, problem.uncovered(step, &stages[step], &flows[step])),
            Reading::NetLatentDebt => add_net_debt(1.0 / problem.scales[0]),
            Reading::Reserve(years) => {
                add_net_debt(-1.0 / problem.scales[0]);
                add(step, flows[step].benefits * (-years * problem.worth(&stages[step])));
            }
            Reading::ClosingCover(ratio) => {
                // The closing fund is the net latent debt, reversed and carried to the last year.
                let per_liability = 1.0 / problem.closing_liability;
                add_net_debt(-per_liability / stages[step].terms.discount);
                add(
                    step,
                    problem.course.closing_valuation(stages).contribution_asset(&flows[step]) * per_liability,
                );
                constant -= ratio * per_liability * lowest.liability.0;
                for ((coefficient, slope), factor) in
                    coefficients.iter_mut().zip(&lowest.liability.1).zip(&lowest.factors)
                {
                    *coefficient -= ratio * per_liability * slope;
                    constant += ratio * per_liability * slope * factor;
                }
            }
        }
        program.rows.push(Row::new(0, &coefficients, band.less(constant)));
    }
    program
}

/// The benefits when every lever moves as far and as fast as it can `towards` a value.
fn extreme(problem: &Problem<'_>, contributions: &Layout, towards: f64) -> Extreme {
    let (path, factors) =
        (problem.layout.nearest_allowed(|_| towards), contributions.nearest_allowed(|_| towards));
    let mut benefits = Vec::new();
    let stages = &problem.course.stages;
    let last = problem.course.walk(stages, problem.levers(&path), |step, ledger| {
        benefits.extend((step > 0).then(|| ledger.flows.pensions() / problem.scales[step]))
    });
    let mut slopes = vec![vec![0.0; factors.len()]; benefits.len()];
    let closing = &problem.course.closing_valuation(stages);
    let mut liability = (last.sheet(closing).liability, vec![0.0; factors.len()]);
    if problem.course.scenario.scheme.indexation.has_brackets() {
        return Extreme { benefits, slopes, factors, liability };
    }
    problem.through_the_ledger(contributions, stages, &path, |step, first, ledger| {
        copy_slopes(ledger.flows.pensions() / problem.scales[step], &mut slopes[step - 1][first..]);
        if step == benefits.len() {
            copy_slopes(ledger.sheet(closing).liability, &mut liability.1[first..]);
        }
    });
    Extreme { benefits, slopes, factors, liability }
}

/// Writes as many of the slopes of `number` as `slopes` has room for.
fn copy_slopes(number: Dual, slopes: &mut [f64]) {
    slopes.iter_mut().zip(number.slopes()).for_each(|(slot, slope)| *slot = *slope);
}
