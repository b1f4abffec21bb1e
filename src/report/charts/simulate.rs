//! Fan charts: the median and the central 90% of the random paths.

use super::projection::{BENEFIT, CONTRIBUTION, DEFICIT, DEPENDENCY, FUND, Measure};
use crate::report::drawing::{Band, Chart, Kind, Line, Lines};
use crate::report::glossary::letter;
use crate::scenario::Scenario;
use crate::study::Simulation;

pub fn simulate(simulation: &Simulation) -> Vec<Chart> {
    let scenarios: Vec<&Scenario> = simulation.scenarios.iter().map(|results| &results.scenario).collect();
    let fan = |key: &str, measure: Measure| {
        let mut lines = Lines::over_years(measure.axis, Vec::new());
        for (position, (scenario, results)) in scenarios.iter().zip(&simulation.scenarios).enumerate() {
            let years = scenario.horizon.calendar().zip(&results.years);
            let years =
                years.filter_map(|(year, estimates)| Some((f64::from(year), (*estimates.get(key)?)?)));
            let (line, band) = match scenarios[..] {
                [_] => ("Median".to_owned(), "90% of paths"),
                _ => (format!("{}: {}", letter(position), scenario.name), ""),
            };
            lines.lines.push(Line::new(line, years.clone().map(|(year, at)| (year, at.p50))));
            let points = years.map(|(year, at)| (year, at.p5, at.p95)).collect();
            lines.bands.push(Band { name: band.to_owned(), points });
        }
        lines.lines.extend(measure.threshold(&scenarios));
        let key = if scenarios.len() > 1 { ": median and 90% of paths" } else { "" };
        Chart::new(format!("{}{key}", measure.title), measure.units, Kind::Lines(lines))
    };
    let mut charts = vec![fan("benefit_ratio", BENEFIT), fan("real_fund", FUND)];
    if !scenarios.iter().any(|scenario| scenario.scheme.lives_on_its_fund()) {
        charts.insert(0, fan("dependency_ratio", DEPENDENCY));
        charts.insert(2, fan("deficit_ratio", DEFICIT));
    }
    let years = simulation.scenarios.iter().flat_map(|results| &results.years);
    let mut rates = years.filter_map(|estimates| *estimates.get("contribution_rate")?);
    if rates.any(|rate| rate.p95 - rate.p5 > 1e-6) {
        charts.push(fan("contribution_rate", CONTRIBUTION));
    }
    charts
}
