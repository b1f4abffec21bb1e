//! The optimiser's derivatives against finite differences, and its bound against feasible paths.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::bound::{Bound, lower_bound};
use super::search::{Goal, search};

use super::course::Course;
use super::layout::Layout;
use super::problem::Problem;
use crate::data::Files;
use crate::scenario::{Lever, Scenario};
use crate::scheme::Baseline;

fn load(scenario: &str, overrides: &[&str]) -> Scenario {
    let overrides: Vec<String> = overrides.iter().map(ToString::to_string).collect();
    Scenario::load(scenario, &overrides, &Files::default()).unwrap()
}

fn course<'a>(baseline: &Baseline<'a>) -> Course<'a> {
    Course::of(baseline, true)
}

fn problem<'a>(course: &'a Course<'a>) -> Problem<'a> {
    let scenario = course.scenario;
    Problem::new(course, Layout::new(&scenario.balancing, scenario.horizon), scenario.targets.clone(), false)
}

fn assert_exact_slopes(scenario: &Scenario) {
    let course = course(&Baseline::new(scenario));
    let problem = problem(&course);
    // The retirement lever keeps clear of the kinks at whole years.
    let value = |variable: usize| match problem.layout.lever(variable) {
        Lever::Retirement => 1.43 + 0.3 * (variable as f64).sin(),
        _ => 1.0 + 0.004 * (variable as f64).sin(),
    };
    let path: Vec<f64> = (0..problem.layout.len()).map(value).collect();
    let slopes = problem.slopes(&path);
    for variable in 0..path.len() {
        let [down, up] = [-1e-6, 1e-6].map(|nudge| {
            let mut path = path.clone();
            path[variable] += nudge;
            problem.readings(&path)
        });
        assert_ne!(down, up, "variable {variable} moves nothing");
        for (condition, slopes) in slopes.iter().enumerate() {
            let difference = (up[condition] - down[condition]) / 2e-6;
            let error = (slopes[variable] - difference).abs();
            assert!(
                error < 1e-6 * (1.0 + difference.abs()),
                "{:?} along {variable}: {error}",
                problem.conditions[condition]
            );
        }
    }
}

#[test]
fn slopes_equal_finite_differences() {
    assert_exact_slopes(&load(
        "tests/reference/every-rule/base.toml",
        &["targets.closing_balance_ratio_floor=1"],
    ));
    assert_exact_slopes(&load("italy-2015", &["targets.closing_balance_ratio_floor=1"]));
    assert_exact_slopes(&load(
        "italy-2015",
        &["balancing.review_every=4", "balancing.levers=['contribution','return']"],
    ));
    assert_exact_slopes(&load("tests/reference/two-groups/reform.toml", &["balancing.review_every=3"]));
}

#[test]
fn slopes_through_the_population_equal_finite_differences() {
    let levers = "balancing.levers=['contribution','indexation','retirement']";
    assert_exact_slopes(&load(
        "italy-2015",
        &[levers, "balancing.review_every=4", "targets.pension_change_limit=0.1"],
    ));
    assert_exact_slopes(&load(
        "tests/reference/every-rule/base.toml",
        &[levers, "targets.closing_balance_ratio_floor=1"],
    ));
}

#[test]
fn no_feasible_path_has_a_penalty_below_the_bound() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(4);
    for levers in
        ["'contribution'", "'return'", "['return','indexation']", "['contribution','return','indexation']"]
    {
        let scenario = load(
            "italy-2015",
            &[&format!("balancing.levers={levers}"), "targets.closing_balance_ratio_floor=0.9"],
        );
        let course = course(&Baseline::new(&scenario));
        let problem = problem(&course);
        let Bound::AtLeast(bound) = lower_bound(&problem) else { panic!("no bound") };
        // Random paths are seldom feasible, so each is moved until it is, or on to a local optimum.
        for goal in [Goal::AnyFeasiblePath, Goal::LeastPenalty].repeat(15) {
            let start: Vec<f64> = (0..problem.layout.len()).map(|_| random.random_range(0.9..1.1)).collect();
            let readings = problem.readings(&search(&problem, &start, goal).path);
            assert!(
                problem.breach(&readings) < 1e-9 && problem.penalty(&readings) >= bound - 1e-9,
                "{levers}"
            );
        }
    }
}
