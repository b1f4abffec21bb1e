//! The commands that vary a scenario's settings.

use std::ops::RangeInclusive;

use clap::Args;
use indexmap::IndexSet;

use super::flags::{SameDiscountArgs, ScenarioArgs};
use super::progress::with_bar;
use crate::data::{Files, parse_number};
use crate::error::Result;
use crate::report::{Document, pages};
use crate::scenario::{Method, Scenario};
use crate::scheme::Projection;
use crate::study::{self, AtEachPoint, Axis, Comparison, Metric, Sampling, Variants};

#[derive(Debug, Args)]
pub struct SolveArgs {
    #[command(flatten)]
    pub input: ScenarioArgs,
    /// The numeric key to move; end it in .YEAR to move it from that year on
    #[arg(long = "for", value_name = "KEY")]
    pub key: String,
    /// A field of the summary, or a yearly one as FIELD@YEAR, and its target: a number, or another scenario to match
    #[arg(long, value_name = "METRIC=VALUE", value_parser = parse_target)]
    pub until: (String, String),
    /// Look only in this range [default: all that the key allows]
    #[arg(long, value_name = "LOW:HIGH", allow_hyphen_values = true, value_parser = parse_range)]
    pub between: Option<RangeInclusive<f64>>,
    #[command(flatten)]
    pub discount: SameDiscountArgs,
}

fn parse_target(text: &str) -> Result<(String, String), &'static str> {
    // No scenario's name is all digits and signs.
    let is_target = |value: &str| parse_number(value).is_some() || value.contains(char::is_alphabetic);
    let target = text.split_once('=').filter(|(_, value)| is_target(value));
    target
        .map(|(metric, value)| (metric.to_owned(), value.trim().to_owned()))
        .ok_or("write a metric and a number or a scenario, as in benefit_ratio@2050=50% or latent_debt=italy")
}

fn parse_range(text: &str) -> Result<RangeInclusive<f64>, &'static str> {
    let range = text.split_once(':').and_then(|(low, high)| Some(parse_number(low)?..=parse_number(high)?));
    range
        .filter(|range| range.start() < range.end())
        .ok_or("write two numbers from low to high, as in 0.25:0.4")
}

pub fn solve(arguments: SolveArgs, files: &Files) -> Result<Document> {
    let scenario = arguments.input.load(files)?;
    let variants = Variants::new(&scenario, files, arguments.discount.same_discount)?;
    let metric = Metric::parse(&arguments.until.0, &variants.before)?;
    let (target, doubts) = match parse_number(&arguments.until.1) {
        Some(number) => (number, Vec::new()),
        None => study::target_from(Scenario::load(&arguments.until.1, &[], files)?, &metric, &variants)?,
    };
    let solution = study::solve(&variants, &arguments.key, &metric, target, arguments.between)?;
    let mut document = pages::solve(&solution, &variants.before);
    document.warn(&doubts);
    Ok(document)
}

/// The figures that a study reports unless others are asked for.
fn usual_metrics(scenario: &Scenario) -> &'static [&'static str] {
    if scenario.scheme.lives_on_its_fund() {
        &["closing_fund", "net_latent_debt_ratio", "lowest_benefit_ratio"]
    } else {
        &["latent_debt", "closing_balance_ratio", "lowest_benefit_ratio"]
    }
}

/// Balancing clears the latent debt, so what is of interest is the price paid.
const BALANCED_METRICS: &[&str] =
    &["penalty", "closing_balance_ratio", "lowest_benefit_ratio", "highest_contribution_rate"];

/// The risk to the scheme, and that to its members.
const SIMULATED_METRICS: &[&str] = &[
    "net_latent_debt_ratio.p95",
    "pension_at_risk",
    "cumulated_pension_cut.p95",
    "highest_contribution_rate.p95",
];

#[derive(Debug, Args)]
pub struct MetricsArgs {
    /// A field of the summary, or a yearly one as FIELD@YEAR (repeatable)
    /// [default: latent debt, closing balance ratio and lowest benefit ratio]
    #[arg(long, value_delimiter = ',')]
    pub metric: Vec<String>,
}

impl MetricsArgs {
    fn names<'a>(&'a self, usual: &[&'a str]) -> IndexSet<&'a str> {
        let asked: IndexSet<&str> = self.metric.iter().map(|name| name.trim()).collect();
        if asked.is_empty() { usual.iter().copied().collect() } else { asked }
    }

    fn or(&self, usual: &[&str], example: &Projection) -> Result<Vec<Metric>> {
        self.names(usual).into_iter().map(|name| Metric::parse(name, example)).collect()
    }
}

#[derive(Debug, Args)]
#[command(mut_arg("paths", |paths| paths.requires("simulate").help("How many random paths to run at each point [default: 256]")), mut_arg("seed", |seed| seed.requires("simulate")))]
pub struct SweepArgs {
    #[command(flatten)]
    pub input: ScenarioArgs,
    /// A key and its values, as KEY=a,b,c or KEY=from:to:step (repeatable)
    #[arg(long, required = true, value_name = "KEY=VALUES", value_parser = Axis::parse)]
    pub vary: Vec<Axis>,
    /// Find the optimal plan at each point, and report its penalty
    #[arg(long)]
    pub balance: bool,
    /// Simulate each point; a --metric is then a mean, or a percentile as in penalty.p95
    #[arg(long, conflicts_with = "balance")]
    pub simulate: bool,
    #[command(flatten)]
    pub sampling: super::simulate::SamplingArgs,
    #[command(flatten)]
    pub metrics: MetricsArgs,
    #[command(flatten)]
    pub discount: SameDiscountArgs,
}

pub fn sweep(arguments: SweepArgs, files: &Files) -> Result<Document> {
    let mut scenario = arguments.input.load(files)?;
    // The points keep the method, which is in the settings. Only they need to be balanceable.
    // A path stays, since its retirement ages move the rates of discount.
    if !matches!(scenario.balancing.method, Method::Path(_)) {
        scenario.balancing.method = Method::None;
    }
    let variants = Variants::new(&scenario, files, arguments.discount.same_discount)?;
    let (task, metrics) = if arguments.simulate {
        let sampling = arguments.sampling.chosen();
        let names = arguments.metrics.names(SIMULATED_METRICS).into_iter();
        let metrics = names.map(|name| study::parse_figure(name, scenario.horizon)).collect();
        (AtEachPoint::Simulate(Sampling { paths: sampling.paths.or(Some(256)), ..sampling }), metrics)
    } else if arguments.balance {
        (AtEachPoint::Balance, arguments.metrics.or(BALANCED_METRICS, &variants.before))
    } else {
        (AtEachPoint::Project, arguments.metrics.or(usual_metrics(&scenario), &variants.before))
    };
    let sweep = with_bar(|progress| study::sweep(&variants, arguments.vary, metrics?, task, progress))?;
    Ok(pages::sweep(&scenario, &sweep))
}

#[derive(Debug, Args)]
pub struct SensitivityArgs {
    #[command(flatten)]
    pub input: ScenarioArgs,
    /// Move a key down and up by this much, not by its usual step (repeatable)
    #[arg(long, value_name = "KEY=SIZE", value_parser = parse_step)]
    pub step: Vec<(String, f64)>,
    #[command(flatten)]
    pub metrics: MetricsArgs,
    #[command(flatten)]
    pub discount: SameDiscountArgs,
}

fn parse_step(text: &str) -> Result<(String, f64), &'static str> {
    let step =
        text.split_once('=').and_then(|(key, size)| Some((key.trim().to_owned(), parse_number(size)?)));
    step.filter(|(_, size)| *size > 0.0)
        .ok_or("write a key and a size above 0, as in economy.wage_growth=0.25%")
}

pub fn sensitivity(arguments: &SensitivityArgs, files: &Files) -> Result<Document> {
    let scenario = arguments.input.load(files)?;
    let variants = Variants::new(&scenario, files, arguments.discount.same_discount)?;
    let metrics = arguments.metrics.or(usual_metrics(&scenario), &variants.before)?;
    let effects = with_bar(|progress| study::sensitivity(&variants, metrics, &arguments.step, progress))?;
    Ok(pages::sensitivity(&scenario, &effects))
}

#[derive(Debug, Args)]
pub struct ExplainArgs {
    /// Split each change among the assumptions that differ, by Shapley values
    #[arg(long)]
    pub explain: bool,
    #[command(flatten)]
    pub metrics: MetricsArgs,
}

impl ExplainArgs {
    /// The comparison, with any further figures and explanations that were asked for.
    pub fn compare(
        &self,
        first: Scenario,
        others: Vec<Scenario>,
        discount: &SameDiscountArgs,
        files: &Files,
    ) -> Result<Comparison> {
        let mut comparison = study::compare(first, others, discount.same_discount)?;
        let example = &comparison.scenarios[0].1;
        let explained = self.metrics.or(usual_metrics(&comparison.scenarios[0].0), example)?;
        comparison.metrics = self.metrics.or(&[], example)?;
        if self.explain {
            with_bar(|progress| comparison.explain(&explained, files, progress))?;
        }
        Ok(comparison)
    }
}
