//! Forecasts by cause and sex that add up, their errors on the last years, and the life tables
//! that they imply.

mod accuracy;
mod base;
mod exposures;
mod hierarchy;
mod trend;

use std::ops::RangeInclusive;

use serde::Serialize;

use super::closure::{CLOSING_AGE, closed};
use super::forecast::checked_end;
use super::ungroup::spread;
use super::{LifeTable, Link};
use crate::data::{AgeSpan, CauseDeaths, Sex, Source};
use crate::error::{Diagnostic, Result, quoted};
use crate::number::words::{count, span};
use crate::number::{Age, ByAge, Year};
pub use accuracy::Miss;
pub use base::CauseModel;
pub use hierarchy::Method;
use hierarchy::{Hierarchy, Node};

/// Fewer years than this leave too few residuals for a covariance.
const FEWEST_FITTED: usize = 4;
/// The usual length of a forecast, and the longest.
const USUAL_YEARS: Year = 10;
const FURTHEST: Year = 100;
/// Stands in for a rate of zero where a logarithm is needed.
const LOWEST_RATE: f64 = 1e-12;

/// What is asked of a reconciliation.
#[derive(Debug)]
pub struct Request {
    pub years: Option<RangeInclusive<Year>>,
    pub test_years: Option<usize>,
    pub to: Option<Year>,
    pub model: CauseModel,
    pub method: Method,
    pub age: Option<Age>,
}

/// The forecast of one series in one year.
#[derive(Debug, Serialize)]
pub struct Rate {
    year: Year,
    #[serde(flatten)]
    ages: AgeSpan,
    sex: &'static str,
    cause: String,
    mx: f64,
    unreconciled_mx: f64,
    exposure_share: f64,
}

/// How long and how unequally people live, by one method or as observed.
#[derive(Debug, Serialize)]
pub struct Lifespan {
    method: &'static str,
    pub year: Year,
    pub sex: &'static str,
    age: Age,
    pub ex: f64,
    e_dagger: f64,
    entropy: f64,
    #[serde(skip)]
    table: LifeTable,
}

/// The test of every method, and the forecast by the chosen one.
#[derive(Debug)]
pub struct Reconciliation {
    pub model: CauseModel,
    pub method: Method,
    pub causes: Vec<String>,
    pub age: Age,
    pub oldest: AgeSpan,
    pub tested: RangeInclusive<Year>,
    /// For all ages and then for each band, a row for each method.
    pub misses: Vec<Vec<Miss>>,
    /// In the last test year: as observed, and then by each method.
    pub tested_lifespans: Vec<Lifespan>,
    pub lifespans: Vec<Lifespan>,
    pub rates: Vec<Rate>,
    pub warnings: Vec<Diagnostic>,
}

impl Reconciliation {
    /// The forecast death probabilities by single age, as a scenario's `table` reads them.
    pub fn life_tables_csv(&self) -> String {
        let mut text = "year,sex,age,qx\n".to_owned();
        for Lifespan { year, sex, table, .. } in &self.lifespans {
            text.extend(table.q().iter().map(|(age, qx)| format!("{year},{sex},{age},{qx}\n")));
        }
        text
    }
}

/// Tests every method on the last years, and then forecasts from all the years by the chosen one.
pub fn reconcile(deaths: &CauseDeaths, exposures: &Source, request: &Request) -> Result<Reconciliation> {
    let (years, fitted) = chosen_years(deaths, request)?;
    let (ages, last) = (&deaths.ages[..], years[years.len() - 1]);
    let end = checked_end(request.to.unwrap_or(last + USUAL_YEARS), last, FURTHEST, "file of deaths")?;
    let (age, oldest) = (request.age.unwrap_or(ages[0].first), ages[ages.len() - 1]);
    if !(ages[0].first..=oldest.first).contains(&age) {
        let problem = Diagnostic::new(format!("--age is {age}, which is outside the file's age groups"));
        return Err(problem.help(format!("choose an age from {} to {}", ages[0].first, oldest.first)).into());
    }
    let nodes = Node::all(deaths.sexes.len(), deaths.causes.len());
    let mut warnings = deaths.warnings.clone();
    let histories = exposures::histories(deaths, exposures, &nodes, &years, &mut warnings)?;
    let sex = |node: &Node| node.sex.map_or(Sex::Total, |sex| deaths.sexes[sex]).name();
    let name = |node: &Node| {
        let cause = node.cause.map_or("all causes".to_owned(), |cause| quoted(&deaths.causes[cause]));
        format!("{} deaths from {cause}", sex(node))
    };
    let names: Vec<String> = nodes.iter().map(name).collect();
    let mut fit = |years: &[Year], end| -> Result<Vec<_>> {
        let separate = request.model.forecast(ages, &histories, &names, years, end)?;
        warnings.extend(separate.warnings);
        let groups = histories.iter().zip(separate.rates);
        Ok(groups.map(|(series, base)| Hierarchy::fit(&nodes, series, base, years.len())).collect())
    };
    let trial = fit(&years[..fitted], last)?;
    let whole = fit(&years, end)?;

    let lifespan = |method, year, sex, rates: Vec<f64>| {
        let table = life_table(ages, &rates);
        let (ex, e_dagger, entropy) = (table.expectancy(age), table.e_dagger(age), table.entropy(age));
        Lifespan { method, year, sex, age, ex, e_dagger, entropy, table }
    };
    // With one sex the total would only repeat it.
    let first_shown = usize::from(deaths.sexes.len() == 1);
    let (shown_sex, last_time) = (sex(&nodes[first_shown]), years.len() - 1);
    let observed =
        histories.iter().map(|series| series[0].deaths[last_time] / series[0].exposures[last_time]);
    let mut tested_lifespans = vec![lifespan("observed", last, shown_sex, observed.collect())];
    for method in Method::ALL {
        let rates = trial.iter().map(|group| group.forecast(method, years.len() - fitted)[0]);
        tested_lifespans.push(lifespan(method.name(), last, shown_sex, rates.collect()));
    }

    let (mut lifespans, mut rates) = (Vec::new(), Vec::new());
    for (year, ahead) in (last + 1..=end).zip(1..) {
        let by = |method| whole.iter().map(|group| group.forecast(method, ahead)).collect::<Vec<_>>();
        let (reconciled, base) = (by(request.method), by(Method::Unreconciled));
        for (position, node) in nodes.iter().enumerate().skip(first_shown) {
            if node.cause.is_none() {
                let own = reconciled.iter().map(|rates| rates[position]).collect();
                lifespans.push(lifespan(request.method.name(), year, sex(node), own));
            }
            rates.extend(ages.iter().enumerate().map(|(group, ages)| Rate {
                year,
                ages: *ages,
                sex: sex(node),
                cause: node.cause.map_or("all", |cause| &deaths.causes[cause]).to_owned(),
                mx: reconciled[group][position],
                unreconciled_mx: base[group][position],
                exposure_share: node.sex.map_or(1.0, |sex| whole[group].shares(ahead)[sex]),
            }));
        }
    }
    let lost = || rates.iter().filter(|rate: &&Rate| rate.mx == 0.0 && rate.unreconciled_mx > 0.0);
    warnings.extend(lost().next().map(|first| {
        let problem = format!("reconciling takes {} of the causes' rates to zero, first in {}", lost().count(), first.year);
        Diagnostic::new(problem).help("small causes bear the gap between trends that diverge: use --method bottom-up, or an earlier --to")
    }));
    let misses = accuracy::misses(ages, &nodes, &histories, &trial, fitted);
    Ok(Reconciliation {
        model: request.model,
        method: request.method,
        causes: deaths.causes.clone(),
        age,
        oldest,
        tested: years[fitted]..=last,
        misses,
        tested_lifespans,
        lifespans,
        rates,
        warnings,
    })
}

/// The years to use, and how many of them come before the test.
fn chosen_years(deaths: &CauseDeaths, request: &Request) -> Result<(Vec<Year>, usize), Diagnostic> {
    let is_chosen = |year: &Year| request.years.as_ref().is_none_or(|years| years.contains(year));
    let years: Vec<Year> = deaths.years.iter().copied().filter(is_chosen).collect();
    if let Some(pair) = years.windows(2).find(|pair| pair[1] > pair[0] + 1) {
        let gap = Diagnostic::new(format!("there are no deaths for {}", span(pair[0] + 1, pair[1] - 1)));
        return Err(gap.help("add them, or choose an unbroken run with --years"));
    }
    let tested = request.test_years.unwrap_or((years.len() / 4).max(1));
    if years.len() < FEWEST_FITTED + tested {
        let have = count(years.len(), "year");
        let problem = format!("{have} of deaths cannot give {FEWEST_FITTED} to fit and {tested} to test");
        return Err(Diagnostic::new(problem).help("give more years, widen --years or lower --test-years"));
    }
    let fitted = years.len() - tested;
    Ok((years, fitted))
}

/// The life table of rates by age group. An open last group keeps its rate to the closing age.
fn life_table(ages: &[AgeSpan], rates: &[f64]) -> LifeTable {
    let hazard =
        |(ages, rate): (&AgeSpan, &f64)| ages.last.map(|_| (ages.width(), rate * ages.width() as f64));
    let groups: Vec<(usize, f64)> = ages.iter().zip(rates).filter_map(hazard).collect();
    let mut single = if groups.is_empty() { Vec::new() } else { spread(&groups) };
    if let Some(open) = rates.get(groups.len()) {
        single.resize((CLOSING_AGE + 1).saturating_sub(ages[0].first).max(single.len() + 1), *open);
    }
    let logs = ByAge::new(ages[0].first, single).map(|rate| rate.max(LOWEST_RATE).ln());
    LifeTable::new(&closed(&logs, Link::Log).map(|log| Link::Log.probability(log)))
}
