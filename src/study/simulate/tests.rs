//! What cannot be seen from outside: single paths, and the mortality on them.

use super::estimate::Accumulator;
use super::world::RandomWorld;
use super::*;
use crate::data::Files;
use crate::mortality::score;
use crate::population::World;

fn load(overrides: &[&str]) -> Scenario {
    let overrides: Vec<String> = overrides.iter().map(ToString::to_string).collect();
    Scenario::load("tests/reference/every-rule/base.toml", &overrides, &Files::default()).unwrap()
}

#[test]
fn a_path_depends_only_on_the_seed_and_its_number() {
    let scenario = load(&[
        "risk.wage_growth.volatility=0.02",
        "risk.pandemic.probability=0.1",
        "balancing.method=brake",
    ]);
    let ensemble = Ensemble::new(&scenario).unwrap();
    let figures = |seed, first, lane: usize| {
        let mut figures = Vec::new();
        path::run(&ensemble, Paths { seed, first }, Batch::LANES, |_, values| {
            figures.push(values.0[lane].to_bits())
        });
        figures
    };
    assert_eq!(figures(1, 0, 5), figures(1, 3, 2));
    assert_ne!(figures(1, 0, 5), figures(1, 0, 4));
    assert_ne!(figures(1, 0, 5), figures(2, 0, 5));
}

/// The levers that reviews set in each year, on paths whose shocks come from another seed after the year `fork`.
fn reviewed_levers(scenario: &Scenario, fork: i32) -> Vec<[Batch; 4]> {
    let ensemble = Ensemble::new(scenario).unwrap();
    let mut world = RandomWorld::new(&ensemble, Paths { seed: 1, first: 0 });
    let mut reviewers = known::Reviewers::new(scenario, ensemble.reviews.as_ref().unwrap(), &world, 2);
    let levers = scenario.horizon.calendar().skip(1).map(|year| {
        if year == fork + 1 {
            world.draw_from(Paths { seed: 2, first: 0 });
        }
        let levers = reviewers.levers(&world);
        world.advance();
        reviewers.advance(&world, year);
        levers.0
    });
    levers.collect()
}

#[test]
fn no_review_depends_on_a_later_shock() {
    let risks = ["wage_growth", "employment", "fertility", "migration"]
        .map(|name| format!("risk.{name}.volatility=0.01"));
    let own = [
        "balancing.method=review",
        "balancing.review_every=3",
        "horizon.years=30",
        "risk.pandemic.probability=0.3",
    ];
    let overrides = [own.map(str::to_owned), risks].concat();
    let scenario = Scenario::load("italy-2015", &overrides, &Files::default()).unwrap();
    // The third review knows the first six years, and sets the levers of the next three.
    let [own, forked] =
        [i32::MAX - 1, scenario.horizon.start + 6].map(|fork| reviewed_levers(&scenario, fork));
    assert_eq!(own[..9], forked[..9]);
    assert_ne!(own[9], forked[9]);
}

/// Each path's death probabilities at `age` in 2050, on the first two tables.
fn mortality_in_2050(scenario: &Scenario, age: usize) -> [Vec<f64>; 2] {
    let (ensemble, mut tables) = (Ensemble::new(scenario).unwrap(), [vec![], vec![]]);
    for first in (0..2000).step_by(Batch::LANES) {
        let mut world = RandomWorld::new(&ensemble, Paths { seed: 9, first });
        (2025..2050).for_each(|_| world.advance());
        (0..2).for_each(|table| tables[table].extend(world.mortality(table, 2050)[age].0));
    }
    tables
}

#[test]
fn mortality_percentiles_agree_with_the_forecasts_intervals() {
    for (process, age) in [("random-walk", 70), ("random-walk", 105), ("1,1,0", 85)] {
        let scenario = load(&[&format!("mortality.men.arima={process}")]);
        let mut accumulator = Accumulator::default();
        accumulator.add(&mortality_in_2050(&scenario, age)[0], true);
        let (found, forecast) =
            (accumulator.estimate(), &scenario.mortality[0].model.as_ref().unwrap().forecast);
        for (percentile, value, error) in
            [(0.05, found.p5, found.p5_se), (0.5, found.p50, found.p50_se), (0.95, found.p95, found.p95_se)]
        {
            assert!(
                (value - forecast.probabilities(2050, score(percentile))[age]).abs() < 4.0 * error,
                "{process} {age} {percentile}"
            );
        }
    }
}

#[test]
fn the_sexes_move_together_as_their_indices_did() {
    use statrs::statistics::Statistics;
    let correlation =
        |[a, b]: [Vec<f64>; 2]| a.iter().covariance(b.iter()) / a.iter().std_dev() / b.iter().std_dev();
    let scenario = load(&[]);
    let changes = |table: usize| {
        scenario.mortality[table].model.as_ref().unwrap().outlook.fit.terms.period[0]
            .index
            .windows(2)
            .map(|pair| pair[1] - pair[0])
            .collect()
    };
    let past = correlation([changes(0), changes(1)]);
    assert!(past > 0.5 && (correlation(mortality_in_2050(&scenario, 70)) - past).abs() < 0.03);
}
